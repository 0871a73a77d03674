"""The parts of the Fit page."""

from contextlib import suppress
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import Band, Fit, FreqError, Sample
from freqcore.assessment.verdict import unsaid
from freqcore.curves.curve import companions_of
from freqcore.curves.design_values import BandChoice, curve_bands, predictive_curve
from freqcore.estimation.model import Model
from freqcore.numerics.progress import Halted, within
from freqcore.uncertainty.band import KINDS, band_name
from freqlab.figures import base
from freqlab.figures.frequency import CURVE_SETTINGS, density_figure, frequency_figure, qq_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.pins import other_pins, with_pin
from freqlab.state.settings import MOST_PINS, Settings
from freqlab.text import TWO_BANDS, band_assumptions, for_markdown, headline_of, rarity_sentence
from freqlab.ui import controls, guidance, parts, show, work
from freqlab.ui.saving import Shown

_QUICK = 0.4  # seconds


def pin_buttons(analysis: Analysis, model: Model | None = None, label: str = "Pin curve") -> None:
    """With no `model`, it pins the one that is current at the click."""

    def pin() -> None:
        analysis.apply(with_pin, model or analysis.model, analysis.combined and not model)

    with st.container(horizontal=True):
        hint = f"Keep this curve on the chart, to compare with the next. The last {MOST_PINS} stay."
        if model or not analysis.settings.pooled:  # a pin is a model of the station's own record
            st.button(label, icon=":material/push_pin:", help=hint, on_click=pin)
        if analysis.settings.pins or analysis.settings.sample_pins:
            st.button("Clear pins", on_click=lambda: analysis.change(pins=(), sample_pins=()))


def chart_options() -> None:
    with st.popover("Chart", icon=":material/tune:", key="chart-options", on_change="rerun"):
        if st.session_state["chart-options"]:
            controls.select("position")
            controls.select("spacing")
            controls.switch("chances")


def band_options(analysis: Analysis) -> None:
    with st.popover("Band", icon=":material/tune:", key="band-options", on_change="rerun"):
        if st.session_state["band-options"]:
            controls.select("band")
            controls.several("overlay", KINDS)
            controls.switch("across")
            controls.switch("predictive")
            if analysis.record.kind in ("events", "continuous"):
                controls.switch("rate_error")
            controls.slider("level")
            controls.number("replicates")
            controls.number("seed")
            controls.select("zeros")


def curves(analysis: Analysis, of_sample_shown: bool = False) -> dict[str, Fit]:
    """The current fit and the pinned ones, less any that cannot be made, or that the chart has no place for."""
    fits, others = {}, []
    with suppress(FreqError):
        fits[analysis.label] = analysis.fit
    fits |= pinned_models(analysis, analysis.settings.pooled or analysis.combined)
    with suppress(FreqError):  # said above the chart
        others = other_pins(analysis.document) if analysis.settings.sample_pins else []
    for pin in others:
        if pin.fit and (pin.of_sample_shown or not of_sample_shown):
            fits[f"Pinned: {pin.label}"] = pin.fit
        else:
            _not_drawn(pin.label, pin.refusal or "It is of other values than these, so see the frequency curve.")
    return fits


def pinned_models(analysis: Analysis, with_current: bool) -> dict[str, Fit]:
    """The pinned single curves through the sample shown."""
    fits = {}
    for model in analysis.settings.pinned_models:
        if model != analysis.model or with_current:
            try:
                fits[f"Pinned: {model.label}"] = analysis.fit_of(model)
            except FreqError as error:
                _not_drawn(model.label, error)
    return fits


def _not_drawn(label: str, reason: object) -> None:
    st.caption(for_markdown(f"The pinned {label} is not drawn. {reason}"))


def single_curves(analysis: Analysis) -> dict[str, Fit]:
    """For the study of a model's orders: the current fit, or its annual one, and the shortlist for this sample."""
    fits = {}
    with suppress(FreqError):
        fits[analysis.model.label if analysis.combined else analysis.label] = analysis.one_curve
    fits |= pinned_models(analysis, analysis.settings.pooled)
    if any(not pin.is_model_of(analysis.settings) for pin in analysis.settings.sample_pins):
        st.caption("Curves pinned for other seasons or durations are on the Fit page.")
    return fits


def prepare_band(analysis: Analysis, place: DeltaGenerator | None = None) -> None:
    """Before anything asks for the band, so that a slow one shows its progress, and the curve alone in `place`."""
    if not _has_fit(analysis):
        return
    settings, request = analysis.settings, analysis.band_request

    def draw_curve_alone() -> None:
        waiting = {f"{analysis.label} (working out the band…)": analysis.fit}
        figure = frequency_figure(
            analysis.sample, waiting, analysis.curve_periods, settings, **_stamp(analysis, "curve")
        )
        with place or st.empty():
            show.chart(figure, "Frequency curve", "curve-alone", Shown())  # too brief to be saved

    try:
        with work.watched("Working out the band", request, meanwhile=draw_curve_alone if place else None) as progress:
            settings.request.band.prepare(analysis.fit, analysis.overlays, progress)
        analysis.halted_band = (None, "")
    except Halted as reason:
        analysis.halted_band = (request, str(reason))
    if place:
        place.empty()


def _require_quick_band(analysis: Analysis) -> None:
    """Work in a part cannot be stopped, so a slow band is left to a run of the whole page."""
    try:
        if parts.redrawing() and _has_fit(analysis):
            analysis.band_choice.prepare(analysis.fit, analysis.overlays, within(_QUICK, lambda _: None, ""))
    except Halted:
        st.rerun()


def _stamp(analysis: Analysis, layer: str) -> dict[str, Any]:
    return base.stamp(layer, analysis.explored) if analysis.explored else {}


@show.in_place()
def chart(analysis: Analysis, shown: Shown) -> None:
    sample, settings = analysis.sample, analysis.settings
    _require_quick_band(analysis)
    with show.in_place():
        analysis.fit  # noqa: B018 (its reason shows above the data if there is none)
    fits, grid = curves(analysis, of_sample_shown=settings.view != "curve"), analysis.curve_periods
    if settings.view == "density" and fits:
        show.chart(density_figure(sample, fits, **_stamp(analysis, "density")), "Density", shown=shown)
    elif settings.view == "qq" and fits:
        show.chart(qq_figure(sample, fits, settings, **_stamp(analysis, "qq")), "Q-Q plot", shown=shown)
    else:
        fit = analysis.fit if _has_fit(analysis) else None
        if fit:
            fits = {analysis.label: fit, **companions_of(fit), **fits}
        view = tuple((name, settings[name]) for name in CURVE_SETTINGS)
        banded = (fit, analysis.band_choice, analysis.overlays) if fit else None
        draw = analysis.document.answer.shared(_curve_chart)
        drawn, said = draw(sample, tuple(fits.items()), tuple(grid), view, banded, analysis.explored)
        show.chart(drawn, "Frequency curve", shown=shown)
        remarks = list(said)
        with suppress(FreqError):  # said above the chart, or beside the design values
            remarks += [sentence for section in analysis.answer.sections() for sentence in section.sentences]
        for remark in remarks:
            st.caption(for_markdown(remark))


def _curve_chart(
    sample: Sample,
    fits: tuple[tuple[str, Fit], ...],
    periods: tuple[float, ...],
    view: tuple[tuple[str, Any], ...],
    banded: tuple[Fit, BandChoice, tuple[str, ...]] | None,
    orders: tuple[float, float] | None,
) -> tuple[go.Figure, tuple[str, ...]]:
    """The chart and the remarks under it. The arguments are hashable, so that a class on one example shares it."""
    grid, bands, refusals, predictive = np.array(periods), list[Band](), list[str](), None
    if banded:
        fit, choice, overlays = banded
        bands, refusals = curve_bands(fit, grid, choice, overlays)
        predictive = predictive_curve(fit, grid, choice) if bands else None
    stamp = base.stamp("curve", orders) if orders else {}
    drawn = frequency_figure(sample, dict(fits), grid, Settings(dict(view)), bands, predictive=predictive, **stamp)
    two_bands = [TWO_BANDS] if any(band.kind == "across_families" for band in bands[1:]) else []
    return drawn, (*two_bands, *refusals)


def _has_fit(analysis: Analysis) -> bool:
    """The chart says why when there is none."""
    with suppress(FreqError):
        return bool(analysis.fit)
    return False


def rarity_box(analysis: Analysis) -> None:
    unit = ""
    with suppress(FreqError):  # said beside the chart
        unit = analysis.sample.unit
    controls.text("magnitude", placeholder=unit)


@show.in_place()
def rarity(analysis: Analysis) -> None:
    if _has_fit(analysis) and (value := analysis.settings.magnitude) is not None:
        st.markdown(for_markdown(rarity_sentence(analysis.fit, analysis.band_choice, value)))


def notes(analysis: Analysis) -> None:
    if not _has_fit(analysis):
        return
    found, band = analysis.fit.notes, None
    with suppress(FreqError):  # the design values say why
        answer = analysis.answer
        found, band = answer.notes, answer.design.band
        if band and "across_families" in analysis.overlays:
            found += answer.across_notes
        found = tuple(unsaid(found, answer.design.verdict))
    show.notes(found, band_assumptions(band, analysis.document.answer) if band else "")


def results(analysis: Analysis) -> None:
    if not _has_fit(analysis):
        return
    design = None
    with show.in_place():
        design = analysis.answer.design
        limits = f"{band_name(design.band)} limits" if design.band else ""
        show.table(design.labelled(), "Design values", limits, analysis.explored)
    guidance.verdict(analysis, design or analysis.with_band(analysis.document.answer).headline)


def parameters_panel(analysis: Analysis) -> None:
    with st.expander("Parameters", key="settled-parameters", on_change="rerun"):
        if st.session_state["settled-parameters"]:
            parts.part(_parameters, analysis)


def _parameters(analysis: Analysis) -> None:
    if not _has_fit(analysis):
        st.caption("There is no fit, and so no parameters.")
        return
    show.table(tables.parameter_table(analysis.fit, analysis.sample.independent), "Parameters")
    if convention := analysis.model.family.convention:
        st.caption(convention)
    with suppress(FreqError):  # said above
        for section in analysis.answer.sections():
            for name, table in section.tables.items():
                show.table(table, name)


def headline(analysis: Analysis) -> None:
    prepare_band(analysis)
    design = analysis.with_band(analysis.document.answer).headline
    found = headline_of(design)
    st.metric(for_markdown(found.name), for_markdown(found.value))
    st.caption(for_markdown(found.limits.capitalize()))
    guidance.verdict(analysis, design)
    guidance.borrowing(analysis)
    show.notes(note for note in design.notes if note.code == "history_unused")
