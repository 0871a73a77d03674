"""The lessons. Each puts its words and controls on the left and its chart on the right, and returns a link."""

from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import Sample
from freqcore.estimation import Model
from freqcore.fits import fit_model, fitted_of, period_grid
from freqcore.simulation import (
    TRUE_FLOOD,
    encounter_chance,
    hundred_bands,
    misses,
    pwm_weights,
    skew_weights,
    with_largest_scaled,
)
from freqcore.uncertainty import KINDS
from freqcore.wording import figure
from freqlab.figures.diagrams import diagram_figure
from freqlab.figures.frequency import frequency_figure
from freqlab.figures.lessons import bands_figure, encounter_figure
from freqlab.figures.orders import weights_figure
from freqlab.state.analysis import Analysis
from freqlab.state.settings import Settings
from freqlab.ui import controls, show

Link = tuple[str, dict[str, Any]]  # a page and its settings


@cache
def _example(code: str, **settings: str) -> Sample:
    analysis = Analysis.of_example(code)
    analysis.settings.update(**settings)
    return analysis.sample


def return_period(chart: DeltaGenerator) -> Link:
    st.markdown(
        "A 100-year flood is not due once a century. It has a 1% chance in every year, however recent the last one. "
        "Over the N years that a structure must last, those chances add up."
    )
    st.latex(r"P = 1 - (1 - 1/T)^N")
    T, life = controls.slider("lesson_period"), controls.slider("lesson_life")
    st.markdown(f"The chance of at least one {T}-year event in {life} years is **{encounter_chance(T, life):.0%}**.")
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
    for column, diagram in zip(chart.columns(2), ("l-cv", "cv"), strict=True):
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
    first, second = controls.slider("lesson_l1"), controls.slider("lesson_l2")
    sample, model = _example("fish-deficits"), Model.of("ll2", "gm", {"orders": (first, second)})
    with chart, show.in_place():
        fit, (left, right) = fit_model(sample, model), st.columns(2)
        with left:
            show.chart(weights_figure(model.estimator.observation_weights(fitted_of(fit).sample), 440), "Weights")
        with right:
            grid, name = period_grid(fit.n, fit.rate, 100), f"100-year value {figure(fit.return_level(100))}"
            show.chart(frequency_figure(sample, {name: fit}, grid, Settings(log=True), height=440), "Fit")
    return "orders", {"l1": first, "l2": second}


def weights(chart: DeltaGenerator) -> Link:
    st.markdown(
        "PWMs, L-moments and LQ-moments are all weighted sums of the sorted sample. The weights depend on a value's "
        "rank, never on its size. A higher PWM order leans on the top ranks. LQ-moments use a few quantiles instead, "
        "and a larger α pulls their weight in from the extremes."
    )
    st.latex(r"b_r = \frac1n \sum_i F_i^{\,r}\, x_{(i)}")
    order, alpha = controls.slider("lesson_order"), controls.slider("lesson_alpha")
    shown = {"PWM weights": pwm_weights(34, order), "LQ weights": skew_weights(34, alpha)}
    for column, (name, rows) in zip(chart.columns(2), shown.items(), strict=True):
        with column:
            show.chart(weights_figure(rows, 440), name)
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


LESSONS: dict[str, Callable[[DeltaGenerator], Link]] = {
    "1": return_period,
    "2": diagrams,
    "3": orders,
    "4": weights,
    "5": bands,
}
