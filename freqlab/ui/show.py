"""Put charts, tables, notes and problems on a page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import FreqError, Note
from freqcore.curves.kind import Section
from freqcore.printing import OffScale, as_csv, as_html, cell_text
from freqlab.figures.base import for_page
from freqlab.figures.finished import Finished
from freqlab.figures.key import key_html
from freqlab.text import for_markdown
from freqlab.ui import saving
from freqlab.ui.internals import source

_LONG_TABLE = 32


def style(name: str) -> None:
    st.html(f"<style>{source(f'{name}.css')}</style>")


def page_scripts(page: str) -> None:
    """Open a page at its top. Make a swipe on any chart scroll the page, and a click on its key hide a curve."""
    scripts = f'<script data-page="{page}">{source("new_page.js")}{source("charts.js")}</script>'
    st.container(key="unseen-script").html(scripts, unsafe_allow_javascript=True)


def early_on_phone(place: int) -> DeltaGenerator:
    """A container that comes before the rest of the page's columns once a phone has stacked them.

    Parameters
    ----------
    place : int
        Its turn among such containers, from 1 to 7. A page uses each once.

    Returns
    -------
    DeltaGenerator
        The container.
    """
    return st.container(key=f"early-{place}")


def _slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


def chart(figure: go.Figure, name: str, key: str = "", shown: saving.Shown | None = None, **more: Any) -> Any:
    """A chart with its key, and a button that saves it. One that is noted in `shown` has its button elsewhere."""
    assert isinstance(figure, Finished)
    _, layout, aside = figure.parts()
    key = key or _slug(name)
    config = {
        "displaylogo": False,
        "displayModeBar": "hover",
        "modeBarButtonsToRemove": ["toImage", "select2d", "lasso2d", "autoScale2d"],
    }
    # style.css crops a chart with names in its margin, and shortens one that must share a phone with its sliders.
    kind = "named" if aside else "live" if "meta" in layout else "plain"
    with st.container(gap=None, key=f"figure-{kind}-{key}"):
        if shown:
            shown.figure, shown.name = figure, _slug(name)
        else:
            with saving.corner(key):
                saving.button(saving.Shown(figure, _slug(name)), key)
        chosen = st.plotly_chart(for_page(figure), key=key, config=config, alt=name, **more)
        if entries := key_html(figure):
            st.html(entries)
    return chosen


def table_heading(table: pd.DataFrame, name: str, detail: str = "") -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", gap="xxsmall"):
        st.markdown(f"**{name}**" + (f" :gray[{for_markdown(detail)}]" if detail else ""), width="stretch")
        st.download_button(
            "CSV",
            lambda: as_csv(table).encode("utf-8-sig"),
            f"{_slug(name)}.csv",
            "text/csv",
            key=f"csv-{_slug(name)}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def table(table: pd.DataFrame, name: str, detail: str = "", orders: Sequence[float] = ()) -> None:
    """With the `orders` that it was made for, its second column follows the explorer."""
    table_heading(table, name, detail)
    if len(table) > _LONG_TABLE:
        grid(table, name)
    elif orders:
        st.html(f'<div data-orders="{list(map(float, orders))}">{as_html(table, name)}</div>')
    else:
        st.html(as_html(table, name))


def grid(table: pd.DataFrame, name: str, columns: dict[str, Any] | None = None, **more: Any) -> Any:
    """A table that scrolls and sorts."""
    worded = [name for name, cells in table.items() if any(isinstance(cell, OffScale) for cell in cells.head(100))]
    typed = table.assign(**{str(name): table[name].map(cell_text) for name in worded}).infer_objects()
    figures: dict[Any, Any] = {
        column: st.column_config.NumberColumn(format="%.4g") for column in typed.select_dtypes("float")
    }
    for column in figures:
        if typed[column].abs().max() >= 1000:
            typed[column] = [float(f"{value:.4g}") for value in typed[column]]
            figures[column] = st.column_config.NumberColumn(format="localized")
    config = figures | _room_for_long_text(typed) | (columns or {})
    return st.dataframe(typed, hide_index=True, column_config=config, placeholder="–", alt=name, **more)


def _room_for_long_text(table: pd.DataFrame) -> dict[str, Any]:
    """The grid sizes a column for its usual cell, and so cuts off the one remark among short or empty ones."""
    found = {}
    for name, cells in table.select_dtypes(exclude=["number", "bool", "datetime"]).items():
        lengths = cells.fillna("").astype(str).str.len()
        if lengths.max() > max(1.5 * lengths.mean(), len(str(name))):
            found[str(name)] = st.column_config.Column(width=min(int(20 + 6.5 * lengths.max()), 420))
    return found


def notes(items: Iterable[Note], also: str = "") -> None:
    """Warnings share one box. What only informs is folded away, with `also`."""
    found = list(dict.fromkeys(items))
    warnings = [for_markdown(note) for note in found if note.severity == "warning"]
    if warnings:
        st.warning(warnings[0] if len(warnings) == 1 else "\n".join(f"- {text}" for text in warnings))
    if remarks := [*(str(note) for note in found if note.severity == "info"), *filter(None, [also])]:
        with st.expander(f"Notes ({len(remarks)})"):
            st.caption("\n\n".join(map(for_markdown, remarks)))


def section(part: Section) -> None:
    for sentence in part.sentences:
        st.markdown(for_markdown(sentence))
    for name, rows in part.tables.items():
        table(rows, name)


def verdict(doubtful: bool, words: str, **more: Any) -> None:
    icon = ":orange[:material/warning:]" if doubtful else ":green[:material/check:]"
    st.markdown(f"{icon} {for_markdown(words)}", **more)


def problem(error: object) -> None:
    st.error(for_markdown(error))


@contextmanager
def in_place() -> Iterator[None]:
    """Show what cannot be done where it arises, and carry on with the rest of the page."""
    try:
        yield
    except FreqError as error:
        problem(error)
