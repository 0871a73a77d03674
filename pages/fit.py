"""The Fit page."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqlab.text import BAND_ASSUMPTIONS
from freqlab.ui import controls, fit_panels, shell, show

with shell.page("fit") as analysis:
    left, middle, right = st.columns([21, 52, 27], gap="medium")
    with left:
        controls.model_controls()
        fit_panels.pin_buttons(analysis, analysis.model)
        controls.text("magnitude", placeholder=analysis.record.unit)
    with middle, show.in_place():
        with st.container(horizontal=True, vertical_alignment="center"):
            controls.segments("view")
            controls.switch("log")
            fit_panels.chart_options()
            fit_panels.band_options()
        fit_panels.chart(analysis)
    with right:
        controls.text("periods")
        with suppress(FreqError):  # the chart says why there is no fit
            band = fit_panels.results(analysis)
            with left:
                fit_panels.rarity(analysis)
            with middle:
                show.notes([*analysis.sample.notes, *analysis.fit.notes, *(band.notes if band else ())])
                if band:
                    st.caption(BAND_ASSUMPTIONS)
