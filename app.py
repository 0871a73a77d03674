"""The entry to the dashboard, and its Data page."""

import streamlit as st

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqcore.io.origins import as_read_for
from freqlab.report import tables
from freqlab.text import for_markdown, reading_sentence
from freqlab.ui import (
    borrowed,
    controls,
    data_panels,
    duration_controls,
    duration_panels,
    fit_panels,
    history,
    keeper,
    loading,
    low_flow_panel,
    reading,
    seasons_panel,
    shell,
    show,
)


def data_page() -> None:
    with shell.page("data") as analysis:
        left, middle, right = st.columns([23, 52, 25], gap="medium")
        record = analysis.record
        data = as_read_for(analysis.source.dataset, record)
        with left:
            with st.container():
                if not st.session_state.get("welcome"):
                    loading.source_controls()
            controls.station()
            data_panels.sample_controls(analysis)
            borrowed.origin(analysis)
            if analysis.combined:
                seasons_panel.origin(analysis)
            if analysis.document.has_own_data:
                keeper.forget_button()
        with middle:
            with st.container():
                loading.refusal()
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{for_markdown(analysis.source.label)}**", width="stretch")
                controls.switch("log")
            with st.container():
                data_panels.series_controls(analysis)
                duration_controls.offers(analysis, data)
            with st.container():
                duration_panels.link(analysis)
            with st.container():
                sample = data_panels.charts(analysis)
            st.caption(for_markdown(f"{reading_sentence(data, record)} {analysis.source.credit}"))
            with st.container():
                show.notes([*(sample.notes if sample else ()), *data.notes, *record.notes])
            with st.container():
                if sample:
                    history.panel(analysis)
                    seasons_panel.timing(analysis, sample)
            with st.expander("The values: list them, set some aside, restore others", key="values", on_change="rerun"):
                if st.session_state["values"]:
                    data_panels.value_controls(analysis)
            if not analysis.source.example:
                # Going by the whole file, so that the panel does not close as a column is picked in it.
                doubtful = reading.is_doubtful(analysis.source.dataset)
                with st.expander("How the file was read: change any guess", expanded=doubtful):
                    reading.first_rows(analysis.source, data, loading.load)
                    loading.overrides(analysis.source, data.layout)
        if sample:
            with right:
                with show.early_on_phone(1), show.in_place():
                    if sample.independent:
                        fit_panels.headline(analysis)
                    else:
                        low_flow_panel.all_values(analysis, sample)
                data_panels.screening(analysis)
                with st.expander("Summary of the sample"):
                    show.table(tables.summary_table(sample.values), "Summary", tables.summary_detail(sample))


shell.route(data_page)
