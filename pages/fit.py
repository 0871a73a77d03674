"""The Fit page."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqlab.ui import (
    blend_panel,
    borrowed,
    controls,
    fit_panels,
    guidance,
    history,
    saving,
    seasons_panel,
    shell,
    working_panel,
)
from freqlab.ui.explorer.station import send_table
from freqlab.ui.parts import draw_parts, part

with shell.page("fit") as analysis:
    left, middle, right = st.columns([21, 52, 27], gap="medium")
    with left:
        controls.model_controls()
        with st.container():
            controls.order_controls(analysis.model)
            blend_panel.prior_controls(analysis)
            history.fit_controls(analysis)
            borrowed.origin(analysis)
            seasons_panel.split_controls(analysis)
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
            # The save button is outside the parts, so that a new pair of orders does not redraw it.
            shown, saving_place = saving.Shown(), saving.corner("fit")
            fit_panels.prepare_band(analysis, st.empty())
            part(fit_panels.chart, analysis, shown)
        part(fit_panels.notes, analysis, place=st.container(key="settled-notes"))
        blend_panel.diagram(analysis)
        working_panel.panel(analysis)
    with right:
        controls.periods()
        part(fit_panels.results, analysis)
        fit_panels.parameters_panel(analysis)
    with left:
        if analysis.settings.plain("magnitude"):
            part(fit_panels.rarity, analysis)
        draw_parts()
        with saving_place:
            saving.button(shown, "fit")
        if analysis.explored:
            with suppress(FreqError):  # said beside the chart
                send_table(analysis, analysis.model, analysis.curve_periods, analysis.settings.table_periods, False)
