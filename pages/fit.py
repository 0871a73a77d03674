"""The Fit page."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqlab.ui import controls, fit_panels, guidance, history, shell, working_panel
from freqlab.ui.explorer.station import send_table
from freqlab.ui.parts import part

with shell.page("fit") as analysis:
    left, middle, right = st.columns([21, 52, 27], gap="medium")
    with left:
        controls.model_controls()
        with st.container():
            controls.order_controls(analysis.model)
            history.fit_controls(analysis)
        guidance.suggestion(analysis)
        fit_panels.pin_buttons(analysis)
        fit_panels.rarity_box(analysis)
    with middle:
        with st.container(horizontal=True, vertical_alignment="center"):
            controls.segments("view")
            controls.switch("log")
            fit_panels.chart_options()
            fit_panels.band_options(analysis)
        with st.container(gap=None, key="fit-chart"):
            fit_panels.prepare_band(analysis, st.empty())
            part("chart", fit_panels.chart, analysis)
        with st.container(key="settled-notes"):
            part("notes", fit_panels.notes, analysis)
        working_panel.panel(analysis)
    with right:
        controls.periods()
        part("results", fit_panels.results, analysis)
        fit_panels.parameters_panel(analysis)
    with left:
        if analysis.settings.plain("magnitude"):
            part("rarity", fit_panels.rarity, analysis)
        if analysis.model.pair:
            with suppress(FreqError):  # said beside the chart
                send_table(analysis, analysis.model, analysis.curve_periods, analysis.settings.table_periods, False)
