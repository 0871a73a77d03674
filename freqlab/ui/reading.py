"""A file's first rows with the columns that were read marked, and one click to pick others."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from freqcore import Dataset
from freqcore.io.preview import preview
from freqcore.printing import as_html
from freqlab.state.source import Source
from freqlab.text import for_markdown
from freqlab.ui import controls, session

DOUBTS = {
    "column_guessed",
    "sheet_guessed",
    "rain_and_flow",
    "several_statistics",
    "lesser_column",
    "no_header",
    "no_dates",
    "unlikely_values",
    "read_as_table",
}
_NO_DATES = " none"  # no heading starts with a space


def is_doubtful(data: Dataset) -> bool:
    return any(note.code in DOUBTS for note in (*data.notes, *session.current().record.notes))


def first_rows(source: Source, data: Dataset | None, load: Callable[[Source], None]) -> None:
    """`data` is as read for the record that is shown, or None for a file that was refused."""
    sheet = data.layout.sheet if data and len(source.files) == 1 else None
    seen = source.memo(preview, source.files[0][1], {**source.overrides, "sheet": sheet}) if sheet else source.preview
    if seen is None:
        return
    columns = list(seen.cells.columns)
    value = source.overrides.get("value_column")
    if data:
        value = data.layout.value_column or session.current().document.value_column
    marks = dict.fromkeys(seen.dates, "Dates") | {value: "Values"}
    shown = seen.cells.rename(columns=lambda name: f"▼ {marks[name]}: {name}" if name in marks else name)
    name = "First rows" if data else "First rows of the refused file"
    table = as_html(shown.rename_axis(" Line").reset_index(), name)
    st.html(f'<div style="overflow-x:auto;white-space:nowrap">{table}</div>')
    if not seen.is_table:
        return

    def pick(option: str, name: str | None) -> None:
        held = [data[each] for each in (f"{sheet}: {name}", name) if data and each and each in data]
        if option == "value_column" and held and held[0].variable == name:
            session.change(station=held[0].name)
        elif name:
            load(replace(source, overrides={**source.overrides, option: "" if name == _NO_DATES else name}))

    for option, label, names, chosen in (
        ("value_column", "Values", [name for name in seen.numeric if name not in seen.dates] or columns, value),
        ("date_column", "Dates", [*columns, _NO_DATES], next(iter(seen.dates), _NO_DATES)),
    ):
        key, chosen = f"{option}-{id(source)}", chosen if chosen in names else None
        binding = controls.bound(key, chosen, partial(pick, option))
        st.pills(label, names, format_func=lambda name: "None" if name == _NO_DATES else for_markdown(name), **binding)
