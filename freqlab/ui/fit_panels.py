"""The parts of the Fit page."""

from contextlib import suppress

import streamlit as st

from freqcore import Band, Fit, FreqError, plotting
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array
from freqlab import tables
from freqlab.analysis import Analysis
from freqlab.figures.frequency import density_figure, frequency_figure, qq_figure
from freqlab.text import band_name, for_markdown
from freqlab.ui import controls, session, show

MOST_PINS = 5


def pin_buttons(analysis: Analysis) -> None:
    pins, code = analysis.settings["pins"], analysis.model.code
    with st.container(horizontal=True):
        st.button(
            "Pin curve",
            icon=":material/push_pin:",
            help=f"Keep this curve on the chart, to compare with the next. The last {MOST_PINS} stay.",
            disabled=code in pins,
            on_click=lambda: session.change(pins=(*pins, code)[-MOST_PINS:]),
        )
        if pins:
            st.button("Clear pins", on_click=lambda: session.change(pins=()))


def chart_options() -> None:
    with st.popover("Chart", icon=":material/tune:", key="chart-options", on_change="rerun"):
        if st.session_state["chart-options"]:
            controls.select("position")
            controls.select("spacing")


def band_options() -> None:
    with st.popover("Band", icon=":material/tune:", key="band-options", on_change="rerun"):
        if st.session_state["band-options"]:
            controls.select("band")
            controls.slider("level")
            controls.number("replicates")
            controls.number("seed")
            controls.select("zeros")


def curve_periods(analysis: Analysis) -> Array:
    longest = 100.0
    with suppress(FreqError):
        longest = analysis.periods[-1]
    return plotting.period_grid(len(analysis.sample.values), analysis.sample.rate, longest)


def curves(analysis: Analysis) -> dict[str, Fit]:
    """The current fit and the pinned ones, less any that cannot be made."""
    fits = {}
    with suppress(FreqError):
        fits[analysis.model.label] = analysis.fit
    for model in map(Model.parse, analysis.settings["pins"]):
        if model != analysis.model:
            try:
                fits[f"Pinned: {model.label}"] = analysis.sample.fit(model, analysis.settings["zeros"])
            except FreqError as error:
                st.caption(for_markdown(f"The pinned {model.label} is not drawn. {error}"))
    return fits


def chart(analysis: Analysis) -> None:
    sample, settings = analysis.sample, analysis.settings
    with st.container(), show.in_place():
        analysis.fit  # noqa: B018 (its reason shows above the data if there is none)
    fits, grid = curves(analysis), curve_periods(analysis)
    if settings["view"] == "density" and fits:
        show.chart(density_figure(sample, fits), "Density")
    elif settings["view"] == "qq" and fits:
        show.chart(qq_figure(sample, fits, settings), "Q-Q plot")
    else:
        bands = []
        with suppress(FreqError):  # the design values say why
            bands.append(analysis.band(grid))
        show.chart(frequency_figure(sample, fits, grid, settings, bands), "Frequency curve")


def results(analysis: Analysis) -> Band | None:
    fit, band = analysis.fit, None
    with st.container(), show.in_place():
        try:
            band = analysis.band(analysis.periods)
        except NoBand as reason:
            st.warning(for_markdown(f"No {analysis.settings['band']} band. {reason}"))
        detail = f"{band_name(band)} limits" if band else ""
        show.table(tables.design_table(analysis.sample, fit, analysis.periods, band), "Design values", detail)
    show.table(tables.parameter_table(fit), "Parameters")
    if convention := analysis.model.family.convention:
        st.caption(convention)
    return band
