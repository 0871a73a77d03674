"""The lessons. Each puts its words and controls on the left and its chart on the right, and returns a link."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import Sample
from freqcore.context import context_of
from freqcore.curves.curve import fitted_of
from freqcore.curves.plotting import period_grid
from freqcore.estimation.estimator import Axis, Pair
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.io.wording import counted
from freqcore.simulation.lessons import (
    TRUE_FLOOD,
    chance_words,
    encounter_chance,
    false_trends,
    hundred_bands,
    pwm_weights,
    skew_weights,
    trimmed_skew_weights,
    true_chances,
    with_largest_scaled,
)
from freqcore.simulation.station import Lookup
from freqcore.simulation.trials import misses
from freqcore.uncertainty.band import KINDS
from freqcore.wording import figure
from freqlab.figures.base import stamp
from freqlab.figures.diagrams import diagram_figure
from freqlab.figures.frequency import frequency_figure
from freqlab.figures.lessons import bands_figure, chances_figure, drift_figure, encounter_figure
from freqlab.figures.orders import weights_figure
from freqlab.state import opening
from freqlab.state.setting_types import Number
from freqlab.state.settings import SETTINGS, Settings
from freqlab.ui import controls, explorer, session, show
from freqlab.ui.explorer.payload import Layer, packed
from freqlab.ui.explorer.station import payload_of

Link = tuple[str, dict[str, Any]]  # a page and its settings
_RANKS = 34
_WEIGHTS_SLIDERS = ("lesson_order", "lesson_alpha", "lesson_trim")
_WEIGHTS: dict[str, Callable[[int, float], dict[str, np.ndarray]]] = {
    "PWM weights": pwm_weights,
    "LQ weights": skew_weights,
    "Trimmed weights": trimmed_skew_weights,
}


@cache
def _example(code: str, **settings: str) -> Sample:
    return opening.example(code).with_settings(**settings).answer.sample


def _axes(names: Sequence[str]) -> list[Axis]:
    numbers = [each for name in names if isinstance(each := SETTINGS[name], Number)]
    return [Axis(n.name, n.label, n.help, n.low, n.high, n.step, n.default, (n.low, n.high, n.step)) for n in numbers]


def _explored(names: Sequence[str], table: Callable[[], bytes]) -> list[float]:
    orders = [session.current().settings[name] for name in names]
    explorer.sliders(_axes(names), orders, lambda new: session.change(**dict(zip(names, new, strict=True))))
    explorer.table(table())
    return orders


@cache
def _orders_table() -> bytes:
    sample, model = _example("fish-deficits"), Model.of("ll2", "gm")
    first, second = _axes(("lesson_l1", "lesson_l2"))
    grid = period_grid(len(sample.values), sample.rate, 100)
    return payload_of(sample, model, Pair((first, second), {}), "auto", grid.tolist(), "gumbel", [100], 100, True)


@cache
def _weights_table() -> bytes:
    grids, layers = [axis.slider_values() for axis in _axes(_WEIGHTS_SLIDERS)], {}
    for axis, (name, weigh) in enumerate(_WEIGHTS.items()):
        rows = np.array([list(weigh(_RANKS, order).values()) for order in grids[axis].tolist()]).reshape(-1, _RANKS)
        layers[name] = Layer(Lookup(rows, np.arange(len(rows)).reshape(-1, 2)), np.arange(1, _RANKS + 1), (axis,))
    return packed(grids, layers)


def return_period(chart: DeltaGenerator) -> Link:
    st.markdown(
        "A 100-year flood is not due once a century. It has a 1% chance in every year, however recent the last one. "
        "Over the N years that a structure must last, those chances add up."
    )
    st.latex(r"P = 1 - (1 - 1/T)^N")
    T, life = controls.slider("lesson_period"), controls.slider("lesson_life")
    chance = chance_words(encounter_chance(T, life))
    st.markdown(f"The chance of at least one {T:,}-year event in {counted(life, 'year')} is **{chance}**.")
    with chart:
        show.chart(encounter_figure(T, life), "Chance of meeting the event")
    return "fit", {"example": "fish-maxima", "periods": f"2, 10, {T}"}


def diagrams(chart: DeltaGenerator) -> Link:
    st.markdown(
        "Skew cubes each value's distance from the mean, so one flood can outweigh ten years of days. L-moments are "
        "linear in the values, and barely notice. Change the largest of these 3,652 daily flows."
    )
    st.latex(r"G = \frac{\overline{(x-\bar x)^3}}{s^3} \qquad \tau_3 = \frac{\lambda_3}{\lambda_2}")
    factors = {"Changed": controls.slider("lesson_largest"), "As observed": 1.0, "least": 0.5, "most": 4.0}
    table = with_largest_scaled(_example("usgs-daily", series="all").values.to_numpy(), factors)
    now, before = table.iloc[0], table.iloc[1]
    st.markdown(
        f"Skew goes from {before['skew']:.1f} to **{now['skew']:.1f}**, and L-skewness from {before['t3']:.3f} to "
        f"**{now['t3']:.3f}**."
    )
    observed = table.iloc[[1]].set_axis(["Changed"])
    for column, diagram in zip(chart.columns(2, gap=None), ("l-cv", "cv"), strict=True):
        with column:
            drawn = diagram_figure(diagram, table.iloc[:1], "Changed", ("As observed", observed), in_view=table)
            show.chart(drawn, f"{diagram} diagram")
    return "diagrams", {"example": "usgs-daily", "series": "all", "diagram": "cv", "drop_largest": True}


def orders(chart: DeltaGenerator) -> Link:
    st.markdown(
        "A moment of order l averages the l-th powers of the values. High orders listen almost only to the largest, "
        "which in a heavy tail is the least reliable. Negative orders listen to the small values, so a pair either "
        "side of 0 hears the whole record."
    )
    st.latex(r"M_l = \frac1n \sum_i x_i^{\,l}")
    first, second = _explored(("lesson_l1", "lesson_l2"), _orders_table)
    sample, model = _example("fish-deficits"), Model.of("ll2", "gm", {"orders": (first, second)})
    with chart, show.in_place():
        fit, (left, right) = fit_model(context_of(sample), model), st.columns(2)
        with left:
            rows = model.estimator.observation_weights(fitted_of(fit).sample)
            show.chart(weights_figure(rows, 440, **stamp("weights", model.orders)), "Weights")
        with right:
            grid, name = period_grid(fit.n, fit.rate, 100), f"100-year value {figure(fit.return_level(100))}"
            marked = stamp("curve", model.orders)
            show.chart(frequency_figure(sample, {name: fit}, grid, Settings(log=True), height=440, **marked), "Fit")
    return "orders", {"l1": first, "l2": second}


def weights(chart: DeltaGenerator) -> Link:
    st.markdown(
        "PWMs, L-moments and LQ-moments are all weighted sums of the sorted sample. The weights depend on a value's "
        "rank, never on its size. A higher PWM order leans on the top ranks. LQ-moments use a few quantiles instead, "
        "and a larger α pulls their weight in from the extremes. Trimmed L-moments give the largest values no "
        "weight at all, so a false one cannot move the fit."
    )
    st.latex(r"b_r = \frac1n \sum_i F_i^{\,r}\, x_{(i)}")
    orders = _explored(_WEIGHTS_SLIDERS, _weights_table)
    alpha = orders[1]
    for column, (name, weigh), order in zip(chart.columns(3), _WEIGHTS.items(), orders, strict=True):
        with column:
            show.chart(weights_figure(weigh(_RANKS, order), 440, **stamp(name, orders)), name)
    state = {"dist": "ln3", "method": "lqmom", "alpha": alpha, "quantile_estimator": "wkq-normalized"}
    return "orders", {"example": "fish-maxima"} | state


def bands(chart: DeltaGenerator) -> Link:
    st.markdown(
        "A 90% band is a promise about the method: of a hundred records from one river, about ninety bands hold the "
        "true 100-year flood, and five miss on each side. The usual bands miss more often, and nearly always by "
        "lying too low. Here the truth is known; red bands miss it."
    )
    st.latex(r"P(\text{lower} \le x_{100} \le \text{upper}) = 0.9")
    n, seed = controls.slider("lesson_length"), controls.number("lesson_seed")
    for kind in ("calibrated", "bootstrap", "asymptotic"):
        results = hundred_bands(n, seed, kind)
        count, below, above = misses(results, TRUE_FLOOD)
        with chart:
            st.markdown(f"**{KINDS[kind]}:** {below + above} of {count} miss; {above} too low, {below} too high")
            show.chart(bands_figure(results, TRUE_FLOOD), f"{KINDS[kind]} bands")
    return "fit", {"example": "fish-maxima", "overlay": "bootstrap,asymptotic", "seed": seed}


def predictive(chart: DeltaGenerator) -> Link:
    st.markdown(
        "A fitted 100-year flood is too low about as often as too high, but the two errors do not cancel. One that is "
        "too low may be passed in 5% of years, while one that is too high can save no more than 1%. The predictive "
        "value is raised until the chance, averaged over all that the record allows, is 1% again."
    )
    st.latex(r"\operatorname{E}_\theta\,[\,1 - F(x \mid \theta)\,] = 1/T")
    chances = true_chances(controls.slider("lesson_length"), 0)
    fitted, raised = (f"**{each.mean():.1%}**" for each in chances.values())
    st.markdown(f"Over these records the fitted value is passed in {fitted} of years, and the predictive in {raised}.")
    with chart:
        show.chart(chances_figure(chances), "True chances")
    return "fit", {"example": "fish-maxima", "predictive": True}


def trends(chart: DeltaGenerator) -> Link:
    st.markdown(
        "These rivers never change, yet a test at the 5% level finds a trend in one record of twenty. If wet years "
        "tend to follow wet years, it finds many more, because a long swing looks like a trend until it turns. The "
        "chart shows the most convincing of 5,000 records."
    )
    st.latex(r"S = \sum_{i<j} \operatorname{sign}(x_j - x_i)")
    n, persistence = controls.slider("lesson_length"), controls.slider("lesson_memory")
    share, values, line = false_trends(n, persistence, 0)
    st.markdown(f"The Mann-Kendall test finds a trend in **{chance_words(share)}** of these stationary records.")
    with chart:
        show.chart(drift_figure(values, line), "A false trend")
    return "trend", {"example": "fish-maxima"}


LESSONS: dict[str, Callable[[DeltaGenerator], Link]] = {
    "1": return_period,
    "2": diagrams,
    "3": orders,
    "4": weights,
    "5": bands,
    "6": predictive,
    "7": trends,
}
