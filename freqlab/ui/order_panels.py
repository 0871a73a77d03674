"""The parts of the Orders page."""

from contextlib import suppress
from typing import Any

import streamlit as st

from freqcore import Advice, FreqError, advise
from freqcore.estimation import FAMILIES, METHODS, Model
from freqcore.simulation import mapped_pairs, nearest_ashkar_pair, reference_fit, rivals, station_surface
from freqlab.figures.orders import Layer, Point, map_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.settings import COLOURINGS, FAMILY_NAMES, METHOD_NAMES, settings_of
from freqlab.text import for_markdown, symbol
from freqlab.ui import controls, session, show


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
    controls.order_controls(model)
    return model


class OrderStudy:
    """The maps of one record, family and method. They are kept while only the pair changes."""

    def __init__(self, analysis: Analysis, model: Model) -> None:
        assert model.pair
        self.analysis, self.model, self.pair, self.T = analysis, model, model.pair, analysis.settings.T
        sample, zeros, usual = analysis.sample, analysis.settings.zeros, model.at(*model.pair.default)
        self._key = (sample, zeros, usual, self.T)
        self.reference = analysis.remember("reference", self._key, lambda: reference_fit(sample, usual, zeros))

    @property
    def advice(self) -> Advice:
        sample, settings, model = self.analysis.sample, self.analysis.settings, self.model
        settings.band_choice.require_room(len(sample.values))
        options: dict[str, Any] = model.options | {
            "zeros": settings.zeros,
            "replicates": settings.replicates,
            "seed": settings.seed,
        }

        def simulate() -> Advice:
            with show.progress_bar("Simulating every pair") as progress:
                return advise(sample, model.dist, model.method, self.T, progress=progress, **options)

        return self.analysis.remember("advice", (*self._key, settings.replicates, settings.seed), simulate)

    def layer(self, colouring: str) -> Layer:
        family, unit = self.model.family, self.analysis.sample.unit
        if colouring.startswith("shape"):
            if not family.shape_count:
                raise FreqError(f"The {family.label} family has no shape. Colour by something else.")
            measure = colouring.removeprefix("shape_").replace("rmse", "RMSE").replace("bias", "Bias")
            title = f"{measure} of {symbol(family.shape_parameter)}{', %' if family.shape_limits[0] == 0 else ''}"
            return Layer(self.advice.surface, colouring, title, "shape_near_best")
        if colouring in ("rmse", "bias"):
            return Layer(self.advice.surface, colouring, "RMSE, %" if colouring == "rmse" else "Bias, %", "near_best")
        with_errors = colouring == "standard_error"
        table = self.analysis.remember(
            "station-map",
            (*self._key, with_errors),
            lambda: station_surface(self.reference, self.model, self.T, with_errors),
        )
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
            "Yours": [self.model.orders],
        }


def order_map(study: OrderStudy) -> None:
    state, model = st.session_state, study.model
    # Clicking the selected cell again would change nothing, so a slider's move must clear the selection.
    if state.get("clicked-pair", model.orders) != model.orders:
        state["map-number"] = state.get("map-number", 0) + 1
        del state["clicked-pair"]
    key = f"map-{state.get('map-number', 0)}"

    def take_pair() -> None:
        for point in state[key]["selection"]["points"][:1]:
            state["clicked-pair"] = (point["x"], point["y"])
            session.change(**settings_of(model.at(float(point["x"]), float(point["y"]))))

    figure = map_figure(study.pair, study.layer(study.analysis.settings.colour), mapped_pairs(model)[1], study.marks())
    show.chart(figure, "Map of order pairs", key, on_select=take_pair, selection_mode="points")


def advice(study: OrderStudy) -> None:
    given, reference = study.advice, study.reference
    rival = rivals(study.model)[0]
    model = study.model.at(*given.orders) if given.orders else None
    best = model if model and given.beats_benchmark else rival
    st.markdown(f"**Advice: {for_markdown(best.method_label)}**")
    with st.container(horizontal=True):
        if best == rival:
            st.button(f"Use {for_markdown(rival.method_label)}", on_click=lambda: session.change(**settings_of(rival)))
        if model:
            st.button("Use the best safe pair", on_click=lambda: session.change(**settings_of(model)))
    st.markdown(for_markdown(" ".join(given.reasons)))
    detail = f"records of {reference.sample.size} values, drawn from the {reference.model.method_label} fit"
    show.table(tables.error_table(given.figures), "Simulated errors", detail)
    st.caption("A pair chosen from this record makes its band a little too narrow, and its gain smaller than shown.")
