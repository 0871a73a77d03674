"""The parts of the Orders page."""

from contextlib import suppress
from typing import Any

import streamlit as st

from freqcore import Advice, FreqError, Sample, advise
from freqcore.advice.study import reference_fit
from freqcore.distributions import FAMILIES
from freqcore.estimation.model import METHODS, Model
from freqcore.numerics.progress import Progress, unwatched
from freqcore.simulation.printed import nearest_ashkar_pair
from freqcore.simulation.station import station_surface
from freqcore.simulation.surface import mapped_pairs, measure_of, rivals
from freqlab.figures.orders import Layer, Point, map_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.settings import COLOURINGS, FAMILY_NAMES, METHOD_NAMES, settings_of
from freqlab.text import for_markdown, symbol
from freqlab.ui import controls, session, show, work

_SIMULATED = {"log_rmse": "RMS log error, %", "rmse": "RMSE, %", "bias": "Bias, %"}


def _paired_methods(dist: str) -> list[str]:
    return [code for code in FAMILIES[dist].methods if METHODS[code].pair]


def model_controls(analysis: Analysis) -> Model:
    """The current model if it has orders, or else the nearest that has. Any change here makes it current."""
    settings = analysis.settings
    dist = settings.dist if _paired_methods(settings.dist) else "ll2"
    methods = _paired_methods(dist)
    model = settings.changed(dist=dist, method=settings.method if settings.method in methods else methods[0]).model

    def choose_family(code: str) -> None:
        offered = _paired_methods(code)
        session.change(dist=code, method=model.method if model.method in offered else offered[0])

    families = {code: label for code, label in FAMILY_NAMES.items() if _paired_methods(code)}
    controls.select("dist", families, **controls.bound("paired-dist", dist, choose_family))
    binding = controls.bound("paired-method", model.method, lambda code: session.change(dist=dist, method=code))
    controls.select("method", {code: METHOD_NAMES[code] for code in methods}, **binding)
    controls.order_controls(model, settings.T)
    return model


def _advice(sample: Sample, model: Model, T: float, options: dict[str, Any], progress: Progress = unwatched) -> Advice:
    return advise(sample, model.dist, model.method, T, progress=progress, **model.options | options)


class OrderStudy:
    """The maps of one record, family and method. They are kept while only the pair changes."""

    def __init__(self, analysis: Analysis, model: Model) -> None:
        assert model.pair
        self.analysis, self.model, self.pair, self.T = analysis, model, analysis.pair_of(model), analysis.settings.T
        sample, zeros, usual = analysis.sample, analysis.settings.zeros, model.at(*model.pair.default)
        self.fitted_model = usual = usual.bounded if sample.excess else usual
        # Other families have other shapes, so a map of the shape's error trusts this one.
        self.trusting = analysis.settings.trust_family or analysis.settings.colour.startswith("shape")
        self.reference = analysis.memo(reference_fit, sample, usual, zeros)

    @property
    def advice(self) -> Advice:
        sample, settings = self.analysis.sample, self.analysis.settings
        settings.request.band.require_room(len(sample.values))
        options = {"zeros": settings.zeros, "replicates": settings.replicates, "seed": settings.seed}
        usual = self.model.at(*self.pair.default)
        return work.kept(
            "Simulating every pair", _advice, sample, usual, self.T, options | {"trust_family": self.trusting}
        )

    def layer(self, colouring: str) -> Layer:
        family, unit = self.model.family, self.analysis.sample.unit
        if colouring.startswith("shape"):
            if not family.shape_count:
                raise FreqError(f"The {family.label} family has no shape. Colour by something else.")
            measure = colouring.removeprefix("shape_").replace("rmse", "RMSE").replace("bias", "Bias")
            title = f"{measure} of {symbol(family.shape_parameter)}{', %' if family.shape_limits[0] == 0 else ''}"
            return Layer(self.advice.surface, colouring, title, "shape_near_best")
        if colouring in _SIMULATED:
            column = measure_of(self.advice.surface) if colouring == "log_rmse" else colouring
            return Layer(self.advice.surface, column, _SIMULATED[column], "best_safe", "safe")
        with_errors = colouring == "standard_error"
        table = self.analysis.memo(station_surface, self.reference, self.fitted_model, self.T, with_errors)
        if colouring in ("value", "standard_error"):
            return Layer(table, colouring, COLOURINGS[colouring] + (f" ({unit})" if unit else ""))
        return Layer(table, colouring, "Anderson-Darling distance")

    def marks(self) -> dict[str, list[Point]]:
        presets, classical = self.pair.presets, self.pair.classical
        papers = [at for name, at in presets.items() if name not in classical]
        if (self.model.dist, self.model.method) == ("ll2", "gm"):
            papers.append(nearest_ashkar_pair(self.reference.sample.size, 1 / self.reference.theta[2]))
        recommended = []
        with suppress(FreqError):  # the advice says why there is none
            recommended = [self.advice.orders] if self.advice.orders else []
        return {
            "Classical": [at for name, at in presets.items() if name in classical],
            "Paper's": papers,
            "Best safe": recommended,
            "Yours": [self.model.orders] if self.model == self.analysis.model else [],
        }


def order_map(study: OrderStudy) -> None:
    first, second = study.model.orders
    refused = mapped_pairs(study.fitted_model, study.reference.sample)[1]
    figure = map_figure(
        study.pair, study.layer(study.analysis.settings.colour), refused, study.marks(), (first, second)
    )
    show.chart(figure, "Map of order pairs", "map")


def _use(label: str, model: Model, primary: bool = False) -> None:
    kind: Any = "primary" if primary else "secondary"
    st.button(for_markdown(label), type=kind, on_click=lambda: session.change(**settings_of(model)))


def advice(study: OrderStudy) -> None:
    given, rival = study.advice, rivals(study.model)[0]
    words, buttons = st.columns([64, 36], vertical_alignment="center")
    words.markdown(f"**Advice.** {for_markdown(' '.join(given.reasons[:2]))}")
    words.caption(for_markdown(" ".join(given.reasons[2:])))
    with buttons.container(horizontal=True, gap="xsmall"):
        if given.orders:
            _use("Use the best safe pair", study.model.at(*given.orders), given.beats_benchmark)
        if not given.beats_benchmark:
            _use(f"Use {rival.method_label}", rival, primary=True)
        if other := better_family(given):
            _use(f"Use {other.family.label}", other)


def errors(study: OrderStudy) -> None:
    source = f"the {study.reference.model.method_label} fit" if study.trusting else "the plausible families"
    detail = f"records of {study.reference.sample.size} values, drawn from {source}"
    show.table(tables.error_table(study.advice.figures), "Simulated errors", detail)
    st.caption("A pair chosen from this record makes its band a little too narrow, and its gain smaller than shown.")
