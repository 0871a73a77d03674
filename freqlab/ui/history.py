"""Historic floods on the Data page, and the choices of Bulletin 17C on the Fit page."""

from contextlib import suppress

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.curves.historic import BULLETIN, uses_history
from freqcore.series.history import is_annual_floods, rows_from_file
from freqcore.wording import titled
from freqlab.figures.chronology import chronology_figure
from freqlab.state.analysis import Analysis
from freqlab.state.setting_types import Rows
from freqlab.state.settings import SETTINGS
from freqlab.text import for_markdown
from freqlab.ui import controls, session, show

_HEADINGS = {"floods": ["Year", "Lower", "Upper"], "thresholds": ["From", "To", "Lower", "Upper"]}


def _editor(analysis: Analysis, name: str, from_file: Rows) -> None:
    """The widget reports changes to the rows that it started from, so those stay until something else alters them."""
    setting, headings, state = SETTINGS[name], _HEADINGS[name], st.session_state
    own = analysis.settings[name]
    rows = setting.check(from_file) if own is None else own
    start, shown, version = state.get(f"{name}-rows", ((), None, 0))
    if shown != rows or f"{name}-{version}" not in state:
        start, shown, version = state[f"{name}-rows"] = rows, rows, version + 1
    key = f"{name}-{version}"

    def store() -> None:
        changes, table = state[key], [dict(zip(headings, row, strict=True)) for row in start]
        for place, cells in changes["edited_rows"].items():
            table[int(place)] |= cells
        table = [row for place, row in enumerate(table) if place not in changes["deleted_rows"]] + changes["added_rows"]
        typed = [[row.get(heading) for heading in headings] for row in table]
        session.change(**{name: [row for row in typed if any(cell is not None for cell in row)][:1000]})
        state[f"{name}-rows"] = start, session.current().settings[name], version

    st.markdown(f"**{setting.label}**", help=setting.help)
    columns = {each: st.column_config.NumberColumn(format="%.8g", width=62) for each in headings}
    table = pd.DataFrame(list(start), columns=headings, dtype=float)
    st.data_editor(
        table,
        key=key,
        on_change=store,
        num_rows="dynamic",
        hide_index=True,
        column_config=columns,
        placeholder="",
        row_height=28,
        alt=setting.label,
    )


def panel(analysis: Analysis) -> None:
    answer, sample, settings = analysis.document.answer, analysis.sample, analysis.settings
    if not is_annual_floods(sample) or sample.values.index.name == "row":
        return
    label = "Historic floods: add them, or change what was assumed"
    with st.expander(label, answer.has_history, key="history", on_change="rerun"):
        if not st.session_state["history"]:
            return
        with st.container(), show.in_place():
            show.chart(chronology_figure(answer.chronology), "Chronology")
            show.notes(note for note in answer.chronology.notes if note not in sample.notes)
        from_file = rows_from_file(analysis.record, sample, settings.recipe, settings.regulated)
        for place, name, rows in zip(st.columns([44, 56]), _HEADINGS, from_file, strict=True):
            with place:
                _editor(analysis, name, rows)
        unit = for_markdown(analysis.record.unit or "the file's unit")
        st.caption(f"Flows are in {unit}. To use a PeakFQ specification file, upload it beside the data.")
        if settings.floods is not None or settings.thresholds is not None:
            st.button("Go back to the file's", on_click=lambda: session.change(floods=None, thresholds=None))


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
            controls.select("weighting")
            if controls.select("low_outliers") == "fixed":
                controls.text("low_threshold", label=for_markdown(titled("Threshold", analysis.record.unit)))
    elif not (known and uses_history(model) and controls.switch("with_history")):
        return
    if coded & {"6", "C"}:
        controls.switch("regulated")
