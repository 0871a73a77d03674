"""The parts of the Orders page."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import streamlit as st

from freqcore import Advice, FreqError
from freqcore.advice import papers_pairs
from freqcore.advice.advice import advice_for
from freqcore.advice.reasons import pair_name
from freqcore.advice.study import reference_fit
from freqcore.answers.defence import question_of
from freqcore.assessment.candidates import is_river_floods
from freqcore.backtesting.pair_scores import ORDINARY, PairScores, network_length, network_scores, river_scores
from freqcore.distributions import FAMILIES
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import METHODS, Model
from freqcore.simulation.printed import nearest_ashkar_pair
from freqcore.simulation.station import station_surface
from freqcore.simulation.surface import mapped_pairs
from freqcore.wording import titled
from freqlab.figures.order_maps import SIMULATED, marks_of, river_layer, simulated_layer
from freqlab.figures.orders import Layer, Point, map_figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.changes import model_with
from freqlab.state.settings import COLOURINGS, FAMILY_NAMES, METHOD_NAMES, Settings, settings_of
from freqlab.state.stations import stations_of
from freqlab.text import for_markdown, symbol
from freqlab.ui import controls, session, show, work


def _paired_methods(dist: str) -> list[str]:
    return [code for code in FAMILIES[dist].methods if METHODS[code].pair]


def model_controls(analysis: Analysis) -> Model:
    """The current model if it has orders, or else the nearest that has. Any change here makes it current."""
    settings = analysis.settings
    dist = settings.dist if _paired_methods(settings.dist) else "ll2"
    with suppress(FreqError):  # the chart says why there is no sample
        if not (settings.own_model or analysis.model.pair or analysis.source.example) and is_river_floods(
            analysis.sample
        ):
            dist = "ll2"  # whose orders do best on real rivers
    methods = _paired_methods(dist)
    model = model_with(analysis.document, dist, settings.method if settings.method in methods else methods[0])

    def choose_family(code: str) -> None:
        offered = _paired_methods(code)
        session.change(dist=code, method=model.method if model.method in offered else offered[0])

    families = {code: label for code, label in FAMILY_NAMES.items() if _paired_methods(code)}
    controls.select("dist", families, **controls.bound("paired-dist", dist, choose_family))
    binding = controls.bound("paired-method", model.method, lambda code: session.change(dist=dist, method=code))
    controls.select("method", {code: METHOD_NAMES[code] for code in methods}, **binding)
    with show.early_on_phone(2):
        controls.order_controls(model, settings.T)
    with st.popover("Type the orders", icon=":material/keyboard:"):
        controls.typed_orders(model)
    return model


class OrderStudy:
    """The maps of one record, family and method. They are kept while only the pair changes."""

    def __init__(self, analysis: Analysis, model: Model) -> None:
        assert model.pair
        self.analysis, self.model, self.pair, self.T = analysis, model, analysis.pair_of(model), analysis.settings.T
        sample, settings, usual = analysis.sample, analysis.settings, model.at(*model.pair.default)
        self.fitted_model = usual.bounded if sample.excess else usual
        offered = is_river_floods(sample) and river_scores(model, len(sample.values)) is not None
        self.colourings = {code: words for code, words in COLOURINGS.items() if offered or code != "rivers"}
        self.colouring = settings.colour if settings.colour in self.colourings else "log_rmse"
        # Other families have other shapes, so a map of the shape's error trusts this one.
        self.must_trust = self.colouring.startswith("shape")
        self.trusting = settings.trust_family or self.must_trust

    @property
    def reference(self) -> Fitted:
        return self.analysis.memo(reference_fit, self.analysis.sample, self.fitted_model, self.analysis.settings.zeros)

    @property
    def advice(self) -> Advice:
        answer = self.analysis.document.answer
        answer.request.band.require_room(len(answer.sample.values))
        return work.kept("Simulating every pair", advice_for, question_of(answer, self.model, self.T, self.trusting))

    @cached_property
    def scores(self) -> PairScores:
        """On the user's own network if it has enough long records, and otherwise on the rivers that ship."""
        document, n = self.analysis.document, len(self.analysis.sample.values)
        samples = stations_of(document, "loaded").network.samples if len(document.stations) > 1 else {}
        if years := self.analysis.memo(network_length, samples, n):
            asked = samples, self.fitted_model, years, self.T, document.settings.seed
            return work.kept("Scoring every pair on the loaded stations", network_scores, *asked)
        found = river_scores(self.model, n)
        assert found
        return found

    def layer(self) -> Layer:
        family, unit, colouring = self.model.family, self.analysis.sample.unit, self.colouring
        if colouring == "rivers":
            return river_layer(self.scores, self.model, self.T)
        if colouring in SIMULATED:
            return simulated_layer(self.advice, self.pair, colouring)
        if self.must_trust:
            if not family.shape_count:
                raise FreqError(f"The {family.label} family has no shape. Colour by something else.")
            measure = "Bias" if colouring == "shape_bias" else "RMSE"
            title = f"{measure} of {symbol(family.shape_parameter)}{', %' if family.shape_limits[0] == 0 else ''}"
            return Layer(self.pair, self.advice.surface, colouring, title, "shape_near_best")
        with_errors = colouring == "standard_error"
        table = self.analysis.memo(station_surface, self.reference, self.fitted_model, self.T, with_errors)
        title = (
            titled(COLOURINGS[colouring], unit) if with_errors or colouring == "value" else "Anderson-Darling distance"
        )
        return Layer(self.pair, table, colouring, title)

    def marks(self) -> dict[str, list[Point]]:
        papers, advice = [], None
        if (self.model.dist, self.model.method) == ("ll2", "gm"):
            papers.append(nearest_ashkar_pair(self.reference.sample.size, 1 / self.reference.theta[2]))
        with suppress(FreqError):  # the advice says why there is none
            advice = self.advice
        return marks_of(self.pair, advice, [self.model.orders] if self.model == self.analysis.model else [], papers)


def map_controls(study: OrderStudy) -> None:
    controls.select("colour", study.colourings, width=320)
    controls.period(width=170)
    if study.must_trust:
        st.toggle(Settings.trust_family.label, True, disabled=True, help="A map of the shape's error must trust it.")
    else:
        controls.switch("trust_family")


def order_map(study: OrderStudy) -> None:
    refused = mapped_pairs(study.fitted_model, ORDINARY if study.colouring == "rivers" else study.reference.sample)[1]
    show.chart(map_figure(study.layer(), refused, study.marks(), study.model.orders, 420), "Map of order pairs", "map")


def map_caption(study: OrderStudy) -> None:
    sentences = []
    if study.colouring == "rivers":
        scores, T = study.scores, study.scores.period_near(study.T)
        sentences += [
            f"The {T:g}-year flood from {scores.n} years, scored on the other years of {scores.source}.",
            f"Below 0 is better than the GEV. The best for the whole table is {pair_name(scores.best(T))}.",
            papers_pairs.on_rivers(scores, study.model, T),
        ]
    elif study.colouring in SIMULATED:
        sentences.append(papers_pairs.in_simulation(study.advice, study.reference, study.model))
    st.caption(
        for_markdown(" ".join([*sentences, "With a mouse, drag on the map to zoom and double-click to go back."]))
    )


def _use(label: str, model: Model, primary: bool) -> None:
    kind: Any = "primary" if primary else "secondary"
    st.button(for_markdown(label), type=kind, on_click=lambda: session.change(**settings_of(model)))


def advice(study: OrderStudy) -> None:
    given = study.advice
    words, buttons = st.columns([72, 28], vertical_alignment="center")
    words.markdown(f"**Advice.** {for_markdown(' '.join(given.reasons[:2]))}")
    with buttons.container(horizontal=True, gap="xsmall"):
        if given.better_model:
            better = Model.parse(given.better_model)
            _use(f"Use {better.method_label if better.dist == study.model.dist else better.family.label}", better, True)
        if given.orders:
            label = "Try the best pair" if given.better_model else "Use the advised pair"
            _use(label, study.model.at(*given.orders), not given.better_model)


def errors(study: OrderStudy) -> None:
    source = f"the {study.reference.model.method_label} fit" if study.trusting else "the plausible families"
    detail = f"{study.reference.sample.size} values from {source}"
    show.table(tables.error_table(study.advice.figures), "Simulated errors", detail)
    narrow = "A pair chosen from this record makes its band a little too narrow, and its gain smaller than shown."
    with st.expander("More on the advice"):
        st.caption("\n\n".join(map(for_markdown, [*study.advice.reasons[2:], narrow])))
