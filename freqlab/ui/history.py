"""Historic floods on the Data page, and the choices of Bulletin 17C on the Fit page."""

from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.curves.bulletin_steps import WEIGHTINGS
from freqcore.curves.historic import BULLETIN, uses_history
from freqcore.series.history import UNSTATED, is_annual_floods, rows_from_file
from freqcore.wording import titled
from freqlab.figures.chronology import chronology_figure
from freqlab.state.analysis import Analysis
from freqlab.state.setting_types import MOST_ROWS, Grid, Rows
from freqlab.state.settings import SETTINGS
from freqlab.text import for_markdown
from freqlab.ui import controls, session, show

_HEADINGS = {"floods": ["Year", "Lower", "Upper"], "thresholds": ["From", "To", "Lower", "Upper"]}


def _store(name: str, typed: list[list[Any]]) -> bool:
    """Whether the rows were taken. Blank ones at the end are dropped; others stay, so that rows keep their numbers."""
    while typed and not any(Grid.cell_text(cell).strip() for cell in typed[-1]):
        typed = typed[:-1]
    if len(typed) > MOST_ROWS:
        refusal = f"The table “{SETTINGS[name].label}” holds at most {MOST_ROWS:,} rows, so that change is not used."
        st.session_state[f"{name}-refused"] = f"{refusal} Delete some rows."
        return False
    st.session_state.pop(f"{name}-refused", None)
    session.change(**{name: typed})
    return True


def _new_row(name: str, rows: Rows) -> None:
    """A form sends nothing until Enter, so the page stays still while a row is typed."""
    keys = {heading: f"{name}-new-{heading}" for heading in _HEADINGS[name]}

    def add() -> None:
        typed = [st.session_state[key] for key in keys.values()]
        if "".join(typed).strip() and _store(name, [*map(list, rows), typed]):
            st.session_state.update(dict.fromkeys(keys.values(), ""))

    form = st.form(f"{name}-new", border=False)
    with form, st.container(horizontal=True, vertical_alignment="bottom", gap="xxsmall", key=f"new-row-{name}"):
        for heading, key in keys.items():
            st.text_input(heading, key=key, autocomplete="off")
        st.form_submit_button("Add", f"Add this row to the {SETTINGS[name].label.lower()}. So does Enter.", add)


def _editor(name: str, rows: Rows) -> None:
    """The widget reports changes to the rows that it started from, so those stay until something else alters them."""
    headings, state = _HEADINGS[name], st.session_state
    start, shown, version = state.get(f"{name}-rows", ((), None, 0))
    if shown != rows or f"{name}-{version}" not in state:
        start, shown, version = state[f"{name}-rows"] = rows, rows, version + 1
        state.pop(f"{name}-refused", None)
    key, texts = f"{name}-{version}", [list(map(Grid.cell_text, row)) for row in start]

    def store() -> None:
        changes, table = state[key], [dict(zip(headings, row, strict=True)) for row in texts]
        for place, cells in changes["edited_rows"].items():
            table[int(place)] |= cells
        table = [row for place, row in enumerate(table) if place not in changes["deleted_rows"]] + changes["added_rows"]
        if _store(name, [[row.get(heading) for heading in headings] for row in table]):
            state[f"{name}-rows"] = start, session.current().settings[name], version

    # A column of numbers would drop what it cannot read before the server saw it.
    columns = {each: st.column_config.TextColumn(width=62, alignment="right") for each in headings}
    st.data_editor(
        pd.DataFrame(texts, columns=headings, dtype="string"),
        key=key,
        on_change=store,
        num_rows="dynamic",
        hide_index=True,
        column_config=columns,
        placeholder="",
        row_height=28,
        alt=SETTINGS[name].label,
    )
    if refusal := state.get(f"{name}-refused"):
        show.problem(refusal)


def _table(analysis: Analysis, name: str, from_file: Rows) -> None:
    setting, own = SETTINGS[name], analysis.settings[name]
    rows = setting.check(from_file) if own is None else own
    st.markdown(f"**{setting.label}**", help=setting.help)
    _new_row(name, rows)
    _editor(name, rows)


def _open_for_history(known: bool) -> None:
    """Through the panel's state: a change of its `expanded` would make a new panel, and lose the cursor's place."""
    state = st.session_state
    if known and (state["new-widgets"] or "history" not in state or not state.get("history-known")):
        state["history"] = True
    state["history-known"] = known


def panel(analysis: Analysis) -> None:
    answer, sample, settings = analysis.document.answer, analysis.sample, analysis.settings
    if not is_annual_floods(sample) or sample.values.index.name == "row":
        return
    label = "Historic floods: add them, or change what was assumed"
    _open_for_history(answer.has_history or bool(settings.floods or settings.thresholds))
    with st.expander(label, key="history", on_change="rerun"):
        if not st.session_state["history"]:
            return
        from_file = rows_from_file(analysis.record, sample, settings.recipe, settings.regulated)
        for place, name, rows in zip(st.columns([44, 56]), _HEADINGS, from_file, strict=True):
            with place:
                _table(analysis, name, rows)
        # Below the tables, since its height changes with every row that is typed.
        with st.container(key="chronology-place"), show.in_place():
            show.chart(chronology_figure(answer.chronology), "Chronology")
            show.notes(note for note in answer.chronology.notes if note not in sample.notes)
        unit = for_markdown(analysis.record.unit or "the file's unit")
        st.caption(f"Flows are in {unit}. To use a PeakFQ specification file, upload it beside the data.")
        if settings.floods is not None or settings.thresholds is not None:
            as_read = {"floods": None, "thresholds": None, "periods_stated": False, "unfollowed": ()}
            st.button("Go back to the file's", on_click=lambda: session.change(**as_read))


def fit_controls(analysis: Analysis) -> None:
    model, known = analysis.model, False
    with suppress(FreqError):  # the chart says why there is no sample
        known = analysis.document.answer.has_history
    coded = {code for codes in (analysis.record.peak_codes or {}).values() for code in codes}
    if model == BULLETIN:
        with st.container(horizontal=True, gap="xsmall"):
            controls.text("regional_skew", width=125)
            controls.text("regional_mse", width=100)
        with st.popover("Skew and low outliers", icon=":material/tune:"):
            controls.select("skew")
            controls.select("weighting", None if analysis.settings.weighting == UNSTATED else WEIGHTINGS)
            if controls.select("low_outliers") == "fixed":
                controls.text("low_threshold", label=for_markdown(titled("Threshold", analysis.record.unit)))
    elif not (known and uses_history(model) and controls.switch("with_history")):
        return
    if coded & {"6", "C"}:
        controls.switch("regulated")
