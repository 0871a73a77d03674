"""The Orders page."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqcore.curves.curve import fitted_of
from freqcore.curves.plotting import period_grid
from freqlab.figures.base import stamp
from freqlab.figures.frequency import frequency_figure
from freqlab.figures.orders import weights_figure
from freqlab.report import tables
from freqlab.text import for_markdown
from freqlab.ui import fit_panels, order_panels, shell, show
from freqlab.ui.explorer.download import explorer_button
from freqlab.ui.explorer.station import send_table

with shell.page("orders") as analysis:
    left, main = st.columns([21, 79], gap="medium")
    with left:
        model = order_panels.model_controls(analysis)
        fit_panels.pin_buttons(analysis, model, "Shortlist")
        if model != analysis.model:
            st.info(for_markdown(f"The fit is now {analysis.label}, which has no orders. A pair here replaces it."))
        if analysis.combined:
            st.info("This page studies one curve through the annual values. On Fit, both seasons take its orders.")
    with main:
        sample, T, study = analysis.sample, analysis.settings.T, order_panels.OrderStudy(analysis, model)
        with show.early_on_phone(4), st.container(horizontal=True, vertical_alignment="bottom"):
            order_panels.map_controls(study)
        middle, right = st.columns([48, 52], gap="medium")
        advice = show.early_on_phone(7)
        below, beside = st.columns([48, 52], gap="medium")
    with right, show.early_on_phone(1):
        with st.container(), show.in_place():
            analysis.one_curve  # noqa: B018 (its reason shows above the data if there is none)
        fits, grid = fit_panels.single_curves(analysis), period_grid(len(sample.values), sample.rate, T)
        curve = frequency_figure(sample, fits, grid, analysis.settings, height=400, **stamp("curve", model.orders))
        show.chart(curve, "Frequency curve")
    with beside, show.early_on_phone(3), suppress(FreqError):  # said above the curve
        fitted = fitted_of(analysis.fit_of(model))
        _ = fitted.theta  # raises for a curve that has no family, and so no weights
        weights = fitted.model.estimator.observation_weights(fitted.sample)
        show.chart(weights_figure(weights, 170, **stamp("weights", model.orders)), "Weights of the observations")
    with middle, show.early_on_phone(5), show.in_place():
        order_panels.order_map(study)
        with below, show.early_on_phone(6):
            order_panels.map_caption(study)
    with left:
        send_table(analysis, model, grid, [T], with_weights=True)
    surface = None
    # A simulated map has already said why there is no simulation.
    with advice, suppress(FreqError) if study.colouring.endswith(("rmse", "bias")) else show.in_place():
        order_panels.advice(study)
        surface = study.advice.surface
        with below:
            order_panels.errors(study)
    with beside, suppress(FreqError):  # said above the chart
        if fits:
            show.table(tables.shortlist_table(sample, fits, T, study.fitted_model, surface), "Shortlist", f"T = {T:g}")
        show.notes(analysis.one_curve.notes)
    with beside:  # under the charts, so that on a phone it does not part them from the sliders
        explorer_button(analysis, model)
