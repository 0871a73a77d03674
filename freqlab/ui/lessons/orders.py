"""Lessons on orders: the weights that each kind of moment gives, and which orders real rivers favour."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.advice.reasons import pair_name
from freqcore.backtesting.lessons import PAPERS_PAIR, lesson_scores, score_of
from freqcore.context import context_of
from freqcore.curves.curve import fitted_of
from freqcore.curves.plotting import period_grid
from freqcore.estimation.estimator import Axis, Pair
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.simulation.lesson_moments import FOUR_FLOODS, share_of_largest
from freqcore.simulation.lessons import pwm_weights, quantile_score, skew_weights, trimmed_skew_weights
from freqcore.simulation.station import Lookup
from freqcore.wording import figure, listed
from freqlab.figures.base import stamp
from freqlab.figures.frequency import frequency_figure
from freqlab.figures.lessons import rivers_figure
from freqlab.figures.orders import weights_figure
from freqlab.report.payload import Layer, packed
from freqlab.state.setting_types import Number
from freqlab.state.settings import SETTINGS, Settings
from freqlab.ui import explorer, session, show
from freqlab.ui.explorer.station import payload_of
from freqlab.ui.lessons.lesson import Lesson, Link, chart_over_sliders, example, formulas, symbols
from freqlab.ui.lessons.questions import Calculation, Choice, Question, fixed

_RANKS = 34
_WEIGHTS_SLIDERS = ("lesson_order", "lesson_alpha", "lesson_trim")
_WEIGHTS: dict[str, Callable[[int, float], dict[str, np.ndarray]]] = {
    "PWM weights": pwm_weights,
    "LQ weights": skew_weights,
    "Trimmed weights": trimmed_skew_weights,
}
_SMALL_CHART = 230  # pixels: two of them and their sliders fit on one screen


def _axes(names: Sequence[str]) -> list[Axis]:
    numbers = [each for name in names if isinstance(each := SETTINGS[name], Number)]
    return [Axis(n.name, n.label, n.help, n.low, n.high, n.step, n.default, (n.low, n.high, n.step)) for n in numbers]


def _explored(names: Sequence[str], table: Callable[[], bytes]) -> list[float]:
    def store(orders: list[float]) -> None:
        session.change(**dict(zip(names, orders, strict=True)))
        if not session.current().source.example:  # the explorer writes the address only for an example
            st.session_state.pop("explored", None)

    orders = [session.current().settings[name] for name in names]
    explorer.sliders(_axes(names), orders, store)
    explorer.table(table())
    return orders


@cache
def _orders_table() -> bytes:
    sample, model = example("fish-deficits"), Model.of("ll2", "gm")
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


def _weights(stage: DeltaGenerator) -> Link:
    st.markdown(
        "PWMs, L-moments and LQ-moments are all weighted sums of the sorted sample. The weights depend on a value's "
        "rank, never on its size. The order of a PWM need not be whole, and a higher one leans on the top ranks."
    )
    formulas(r"\tilde b_r = \frac1n \sum_i F_i^{\,r}\, x_{(i)} \qquad F_i = \frac{i - 0.35}{n}")
    st.markdown(
        "LQ-moments use a few quantiles instead, and a larger α pulls their weight in from the extremes. Trimmed "
        "L-moments give the largest values no weight at all, so a false one cannot move the fit."
    )
    symbols(
        {
            "n": f"the number of values, which is {_RANKS} in the charts.",
            "x_{(i)}": "the value of rank i, where rank 1 is the smallest.",
            "F_i": "its plotting position, by Hosking's formula.",
            r"\tilde b_r": "the PWM of order r, in which that value has the weight $F_i^{\\,r}/n$.",
            r"\alpha": "where an L-moment takes the mean of a ranked value, an LQ-moment mixes its median with its "
            "quantiles at α and 1 − α.",
        }
    )
    st.markdown(
        "Do not build L-moments from these PWMs and expect Freqlab's. Those are unbiased, and the lesson “Two "
        "estimators” shows the difference."
    )
    # On a phone the four places stack, which leaves each slider within a screen of its chart.
    (first, sliders), others = stage.columns(2), stage.columns(2)
    with sliders:
        orders = _explored(_WEIGHTS_SLIDERS, _weights_table)
    for column, (name, weigh), order in zip((first, *others), _WEIGHTS.items(), orders, strict=True):
        with column:
            show.chart(weights_figure(weigh(_RANKS, order), _SMALL_CHART, **stamp(name, orders)), name)
    state = {"dist": "ln3", "method": "lqmom", "alpha": orders[1], "quantile_estimator": "wkq-normalized"}
    return "orders", {"example": "fish-maxima"} | state


@cache
def _weights_questions() -> list[Question]:
    _, squared = pwm_weights(10, 2).values()
    plain, trimmed = trimmed_skew_weights(_RANKS, 1).values()
    return [
        Calculation(
            "What weight has the largest of 10 values in the PWM of order 2?",
            squared[-1],
            3,
            "Its position is 9.65/10. Square that, and divide by n.",
            {"That is F². Divide it by n.": 10 * squared[-1]},
        ),
        Calculation(
            f"The largest of {_RANKS} floods is typed 1,000 too high. By how much does that raise the third L-moment, "
            "if one largest value is trimmed?",
            1000 * trimmed[-1],
            0,
            f"Its weight is 0, and its rank has not changed. Without trimming, the rise is {1000 * plain[-1]:.0f}.",
            {"That is without trimming.": 1000 * plain[-1]},
        ),
    ]


def _orders(stage: DeltaGenerator) -> Link:
    st.markdown(
        "A moment of order l averages the l-th powers of the values. High orders listen almost only to the largest, "
        "which in a heavy tail is the least reliable. Negative orders listen to the small values, so a pair either "
        "side of 0 hears the whole record."
    )
    formulas(r"M_l = \frac1n \sum_i x_i^{\,l} \qquad w_i = \frac{x_i^{\,l}}{n M_l}")
    symbols(
        {
            r"x_i,\ n": "the values, and their number.",
            "l": "the order, which may be any real number. Order 0 stands for the mean of the logarithms.",
            "M_l": "the sample's moment of that order.",
            "w_i": "a value's share of it, which the chart of weights shows.",
        }
    )
    st.markdown(
        "The method of **generalized moments** picks two orders, and finds the distribution that has the same two "
        "moments as the sample. Here it fits a log-logistic to the Fish River's deficits, as Ashkar & Mahdi did."
    )
    (weights, sliders), curve = stage.columns(2), stage.container()
    with sliders:
        first, second = _explored(("lesson_l1", "lesson_l2"), _orders_table)
    with curve, show.in_place():
        sample, model = example("fish-deficits"), Model.of("ll2", "gm", {"orders": (first, second)})
        fit = fit_model(context_of(sample), model)
        with weights:
            rows = model.estimator.observation_weights(fitted_of(fit).sample)
            show.chart(weights_figure(rows, _SMALL_CHART, **stamp("weights", model.orders)), "Weights")
        grid, name = period_grid(fit.n, fit.rate, 100), f"100-year value {figure(fit.return_level(100))}"
        marked = stamp("curve", model.orders)
        show.chart(frequency_figure(sample, {name: fit}, grid, Settings(log=True), height=290, **marked), "Fit")
    return "orders", {"l1": first, "l2": second}


@cache
def _orders_questions() -> list[Question]:
    return [
        Calculation(
            f"Four floods are {listed(FOUR_FLOODS)}. What share of the moment of order 2 comes from the largest?",
            100 * share_of_largest(FOUR_FLOODS, 2),
            0,
            "Divide its square by the sum of the four squares. An ordinary variance rests mostly on this one flood.",
            {"That is its share of the mean. Square the values first.": 100 * share_of_largest(FOUR_FLOODS, 1)},
            "%",
        ),
        Calculation(
            "And what share of the moment of order −1?",
            100 * share_of_largest(FOUR_FLOODS, -1),
            0,
            "Divide its inverse by the sum of the four inverses. Now the smallest flood has most of the say.",
            unit="%",
        ),
    ]


def _against_gev(pair: tuple[float, float], T: float) -> str:
    score = score_of(pair, T)
    return f"{abs(score):.1f}% {'worse' if score > 0 else 'better'}" if score else "the same"


def _rivers(stage: DeltaGenerator) -> Link:
    scores = lesson_scores()
    best = scores.best()
    st.markdown(
        "A simulation favours whatever suits the family that it draws from, and real rivers follow none. So try the "
        f"orders on rivers. Fit {scores.n} years of a long record, and score the design value on each of the years "
        "that were held out. The true quantile has the least score on average."
    )
    formulas(r"S = \begin{cases} p\,(y - q) & y > q \\ (1 - p)(q - y) & y \le q \end{cases}")
    symbols(
        {
            "q": "the fitted T-year flood.",
            "y": "the flood of a held-out year.",
            "p": "1 − 1/T, the chance that a year should stay below q.",
            "S": "the quantile score. It is divided by the station's mean, and averaged over years and stations.",
        }
    )
    st.markdown(
        "The map sets the log-logistic by generalized moments against the GEV by L-moments, for the 100-year flood, on "
        f"{scores.source}. Blue is better. Most of a score is the floods' own scatter, so a few percent is a lot.\n\n"
        f"**What they say.** The paper's pair {pair_name(PAPERS_PAIR)} scores {_against_gev(PAPERS_PAIR, 100)} than "
        "the GEV. Its negative order listens to the smallest floods, which say little about the largest. The pair "
        f"{pair_name(best)} scores {_against_gev(best, 100)} at 100 years, and {_against_gev(best, 10)} at 10.\n\n"
        "**How far to trust it.** That pair was picked on these same rivers, though a pair picked without one network "
        "gains about as much on the network left out, on average. The gain shrinks as the record grows. None of this "
        "speaks of low flows, rain, deficits, or tropical and desert rivers."
    )
    chart, (first, second) = chart_over_sliders(stage, "lesson_river_l1", "lesson_river_l2")
    pair = (first, second)
    if math.isnan(score_of(pair, 100)):
        stage.markdown("Two equal orders give one equation for two parameters, so there is no fit. Move one of them.")
    else:
        stage.markdown(
            f"Against the GEV, {pair_name(pair)} scores **{_against_gev(pair, 100)}** at 100 years and "
            f"**{_against_gev(pair, 10)}** at 10."
        )
    with chart:
        show.chart(rivers_figure(pair, PAPERS_PAIR, best), "Scores on real rivers")
    state = {"dist": "ll2", "method": "gm", "l1": first, "l2": second, "colour": "rivers"}
    return "orders", {"example": "fish-maxima"} | state


@cache
def _rivers_questions() -> list[Question]:
    scores = {pair_name(pair): score_of(pair, 100) for pair in (PAPERS_PAIR, (-1.0, 0.5), (-0.1, 0.1), (0.5, 1.0))}
    return [
        Calculation(
            "A fitted 100-year flood is 500 m³/s, and a held-out year brings 600. What is its score S, in m³/s?",
            quantile_score(500, 600, 100),
            0,
            f"It is 0.99 × 100. A year as far below would score only {quantile_score(500, 400, 100):.0f}, "
            "so a design value that is passed often pays dearly.",
            {"That is for a year below the design value.": quantile_score(500, 400, 100)},
        ),
        Choice(
            "Which of these pairs gives the best 100-year flood on real rivers?",
            {name: name for name in scores},
            min(scores, key=scores.__getitem__),
            "Against the GEV they score "
            + listed(f"{fixed(score, 1)}%" for score in scores.values())
            + ", in that order, and less is better. Two positive orders keep the smallest floods out of the fit.",
        ),
    ]


WEIGHTS = Lesson("Read any PWM or L-moment as weights on the ranks.", _weights, _weights_questions)
ORDERS = Lesson("See which values a moment of any order listens to.", _orders, _orders_questions)
RIVERS = Lesson("Judge a pair of orders by floods that the fit never saw.", _rivers, _rivers_questions)
