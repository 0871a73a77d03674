"""The Orders page."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqcore.fits import fitted_of, period_grid
from freqlab.figures.frequency import frequency_figure
from freqlab.figures.orders import weights_figure
from freqlab.report import tables
from freqlab.text import for_markdown
from freqlab.ui import controls, fit_panels, order_panels, shell, show

with shell.page("orders") as analysis:
    left, main = st.columns([21, 79], gap="medium")
    with left:
        model = order_panels.model_controls(analysis)
        fit_panels.pin_buttons(analysis, model, "Shortlist")
        if model != analysis.model:
            st.info(for_markdown(f"{analysis.model.label} has no orders. Choosing a pair here changes the fit."))
    with main:
        middle, right = st.columns([53, 47], gap="medium")
        below, beside = st.columns([53, 47], gap="medium")
    with middle:
        controls.select("colour")
    sample = analysis.sample
    with right:
        T = controls.period()
        with st.container(), show.in_place():
            analysis.fit_of(model)  # its reason shows above the data if there is none
        fits, grid = fit_panels.curves(analysis, model), period_grid(len(sample.values), sample.rate, T)
        show.chart(frequency_figure(sample, fits, grid, analysis.settings, height=440), "Frequency curve")
    with middle:
        study = order_panels.OrderStudy(analysis, model)
        with show.in_place():
            order_panels.order_map(study)
    surface = None
    # A simulated map has already said why there is no simulation.
    with below, suppress(FreqError) if analysis.settings.colour.endswith(("rmse", "bias")) else show.in_place():
        order_panels.advice(study)
        surface = study.advice.surface
    with beside, suppress(FreqError):  # said above the chart
        if fits:
            show.table(tables.shortlist_table(sample, fits, T, model, surface), "Shortlist", f"T = {T:g}")
        fitted = fitted_of(analysis.fit_of(model))
        st.markdown("**What these orders weigh**")
        show.chart(weights_figure(model.estimator.observation_weights(fitted.sample)), "Weights of the observations")
        show.notes(fits[model.label].notes)
