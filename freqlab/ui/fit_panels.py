"""The parts of the Fit page."""

from contextlib import suppress

import numpy as np
import streamlit as st

from freqcore import Band, Fit, FreqError
from freqcore.estimation import Model
from freqcore.fits import curve_bands, fit_model
from freqcore.uncertainty import KINDS, band_name
from freqlab.figures.frequency import density_figure, frequency_figure, qq_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.settings import MOST_PINS
from freqlab.text import BAND_ASSUMPTIONS, for_markdown, rarity_sentence
from freqlab.ui import controls, guidance, parts, show


def pin_buttons(analysis: Analysis, model: Model, label: str = "Pin curve") -> None:
    pins = analysis.settings.pins
    with st.container(horizontal=True):
        st.button(
            label,
            icon=":material/push_pin:",
            help=f"Keep this curve on the chart, to compare with the next. The last {MOST_PINS} stay.",
            disabled=model in pins,
            on_click=lambda: parts.change_all(pins=(*pins, model)[-MOST_PINS:]),
        )
        if pins:
            st.button("Clear pins", on_click=lambda: parts.change_all(pins=()))


def chart_options() -> None:
    with st.popover("Chart", icon=":material/tune:", key="chart-options", on_change="rerun"):
        if st.session_state["chart-options"]:
            controls.select("position")
            controls.select("spacing")


def band_options() -> None:
    with st.popover("Band", icon=":material/tune:", key="band-options", on_change="rerun"):
        if st.session_state["band-options"]:
            controls.select("band")
            controls.several("overlay", KINDS)
            controls.slider("level")
            controls.number("replicates")
            controls.number("seed")
            controls.select("zeros")


def curves(analysis: Analysis, current: Model) -> dict[str, Fit]:
    """The current fit and the pinned ones, less any that cannot be made."""
    fits = {}
    with suppress(FreqError):
        fits[current.label] = analysis.fit_of(current)
    for model in analysis.settings.pins:
        if model != current:
            try:
                fits[f"Pinned: {model.label}"] = fit_model(analysis.sample, model, analysis.settings.zeros)
            except FreqError as error:
                st.caption(for_markdown(f"The pinned {model.label} is not drawn. {error}"))
    return fits


@show.in_place()
def chart(analysis: Analysis) -> None:
    sample, settings = analysis.sample, analysis.settings
    with st.container(), show.in_place():
        analysis.fit  # noqa: B018 (its reason shows above the data if there is none)
    fits, grid = curves(analysis, analysis.model), analysis.curve_periods
    if settings.view == "density" and fits:
        show.chart(density_figure(sample, fits), "Density")
    elif settings.view == "qq" and fits:
        show.chart(qq_figure(sample, fits, settings), "Q-Q plot")
    else:
        place = st.empty()

        def draw_curve_alone() -> None:
            with place:
                waiting = {f"{name} (working out the band…)": fit for name, fit in list(fits.items())[:1]}
                show.chart(frequency_figure(sample, waiting, grid, settings), "Frequency curve", "curve-alone")

        bands, refusals = show.meanwhile(lambda: _bands(analysis, grid), draw_curve_alone)
        with place:
            show.chart(frequency_figure(sample, fits, grid, settings, bands), "Frequency curve")
        for refusal in refusals:
            st.caption(for_markdown(refusal))


def _bands(analysis: Analysis, grid: np.ndarray) -> tuple[list[Band], list[str]]:
    settings = analysis.settings
    return curve_bands(analysis.fit, grid, settings.band_choice, settings.overlay) if _has_fit(analysis) else ([], [])


def _has_fit(analysis: Analysis) -> bool:
    """The chart says why when there is none."""
    with suppress(FreqError):
        return bool(analysis.fit)
    return False


@show.in_place()
def rarity(analysis: Analysis) -> None:
    if _has_fit(analysis) and (value := analysis.settings.magnitude) is not None:
        band = analysis.settings.band_choice.rarity(analysis.fit, value)
        st.markdown(for_markdown(rarity_sentence(band, analysis.sample.period_unit)))


def notes(analysis: Analysis) -> None:
    if not _has_fit(analysis):
        return
    found, band = analysis.fit.notes, None
    with suppress(FreqError):  # the design values say why
        found, band = analysis.answer.design.notes, analysis.answer.design.band
    show.notes(found, BAND_ASSUMPTIONS if band else "")


def results(analysis: Analysis) -> None:
    if not _has_fit(analysis):
        return
    with st.container(), show.in_place():
        design = analysis.answer.design
        show.table(design.labelled(), "Design values", f"{band_name(design.band)} limits" if design.band else "")
    guidance.verdict(analysis)
    with st.expander("Parameters"):
        show.table(tables.parameter_table(analysis.fit, analysis.sample.independent), "Parameters")
        if convention := analysis.model.family.convention:
            st.caption(convention)
