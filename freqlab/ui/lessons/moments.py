"""Lessons on moments: from ordinary ones through PWMs to L-moments, and the two ways to estimate a PWM."""

from functools import cache

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.simulation.lesson_moments import (
    ESTIMATORS,
    FOUR_FLOODS,
    TEN_FLOODS,
    Steps,
    ordinary_moments,
    steps,
    ten_floods_up_to,
)
from freqcore.wording import listed
from freqlab.figures.lessons import shift_figure, terms_figure
from freqlab.state.settings import Settings
from freqlab.ui import show
from freqlab.ui.lessons.lesson import Lesson, Link, chart_over_sliders, formulas, symbols
from freqlab.ui.lessons.questions import Calculation, Question, fixed

_RANKED = {"n": "the number of values.", "x_{(i)}": "the value of rank i, where rank 1 is the smallest."}
_ON_FIT: Link = ("fit", {"example": "fish-maxima"})


def _definitions(stage: DeltaGenerator) -> Link:
    chart, (largest,) = chart_over_sliders(stage, "lesson_flood")
    floods = ten_floods_up_to(largest)
    worked, (_, deviation, skew) = steps(floods), ordinary_moments(floods)
    st.markdown(
        "**Moments** describe a distribution by powers of its values: the mean, then squares for the spread and cubes "
        "for the skew. Powers give the largest flood most of the say. **Probability weighted moments** (PWMs) raise "
        "the value's probability to a power instead, and leave the value itself alone."
    )
    formulas(r"\text{Moment: } \operatorname{E}[X^r]", r"\text{PWM: } \beta_r = \operatorname{E}[X \, F(X)^r]")
    st.markdown(
        "In a sample, F is estimated by the share of the other values that lie below, and F² by the share of their "
        "pairs that do. That gives the unbiased PWMs."
    )
    formulas(
        r"b_0 = \frac1n \sum_i x_{(i)}",
        r"b_1 = \frac1n \sum_i \frac{i-1}{n-1}\, x_{(i)}",
        r"b_2 = \frac1n \sum_i \frac{(i-1)(i-2)}{(n-1)(n-2)}\, x_{(i)}",
    )
    st.markdown("PWMs are hard to read. **L-moments** combine them into a location, a spread and a shape.")
    formulas(r"l_1 = b_0 \qquad l_2 = 2b_1 - b_0", r"l_3 = 6b_2 - 6b_1 + b_0 \qquad t_3 = l_3 / l_2")
    symbols(
        {
            r"X,\ F(X)": "a year's flood, and the chance that another is no larger.",
            r"\operatorname{E},\ r": "the mean over all possible years, and the order of the moment.",
            **_RANKED,
            r"\beta_r,\ b_r": "the PWM of order r, and its estimate from the sample.",
            r"l_1,\ l_2,\ l_3": "the sample's L-moments. The first is the mean, and the second is half the mean "
            "difference between two values.",
            "t_3": "the L-skewness, between −1 and 1. It is 0 for a symmetric sample.",
        }
    )
    _working(worked)
    stage.markdown(
        f"The standard deviation is **{deviation:.1f}** and the skew **{skew:.2f}**. Their L-moment counterparts are "
        f"$l_2$ = **{worked.lmoments[1]:.1f}** and $t_3$ = **{worked.t3:.3f}**."
    )
    with chart:
        show.chart(terms_figure(worked), "What each PWM averages")
    return _ON_FIT


def _working(worked: Steps) -> None:
    (b0, b1, b2), (_, l2, l3) = worked.pwms, worked.lmoments
    columns = {"Rank i": range(1, worked.values.size + 1), "Flood (m³/s)": worked.values.astype(int)}
    factors = {"Factor in b₁": worked.factors[:, 1], "Factor in b₂": worked.factors[:, 2]}
    show.table(pd.DataFrame(columns | factors), "Ten invented floods")
    st.markdown(
        f"Multiply each flood by its factor and take the mean: $b_0$ = {b0:.3f}, $b_1$ = {b1:.3f} and $b_2$ = "
        f"{b2:.3f}. Then:\n\n"
        f"- $l_2$ = 2 × {b1:.3f} − {b0:.3f} = {l2:.2f}\n"
        f"- $l_3$ = 6 × {b2:.3f} − 6 × {b1:.3f} + {b0:.3f} = {l3:.2f}\n"
        f"- $t_3$ = {l3:.2f} / {l2:.2f} = **{worked.t3:.3f}**"
    )


@cache
def _definitions_questions() -> list[Question]:
    right, plotted = steps(FOUR_FLOODS), steps(FOUR_FLOODS, "gringorten")
    (b0, b1, b2), (_, l2, l3) = right.pwms, right.lmoments
    other = "That comes from plotting positions, as the next lesson shows. Use the factors above."
    return [
        Calculation(
            f"Four floods are {listed(FOUR_FLOODS)}. What is $l_2$?",
            l2,
            1,
            f"The factors in $b_1$ are 0, 1/3, 2/3 and 1, so $b_1$ = {b1:.3f}. With $b_0$ = {b0:g}, take $2b_1 - b_0$.",
            {"That is $b_1$. One step remains.": b1, other: plotted.lmoments[1]},
        ),
        Calculation(
            "What is their L-skewness $t_3$?",
            right.t3,
            2,
            f"The factors in $b_2$ are 0, 0, 1/3 and 1, so $b_2$ = {b2:.3f} and $l_3$ = {l3:.2f}. Divide by $l_2$.",
            {"That is $l_3$. Divide it by $l_2$.": l3, other: plotted.t3},
        ),
    ]


def _two_estimators(stage: DeltaGenerator) -> Link:
    chart, (shift,) = chart_over_sliders(stage, "lesson_shift")
    worked = {name: steps(TEN_FLOODS, code, shift) for code, name in ESTIMATORS.items()}
    unbiased, plotted = steps(TEN_FLOODS), steps(TEN_FLOODS, "gringorten")
    st.markdown(
        f"For the floods {listed(TEN_FLOODS)}, one student finds an L-skewness of **{unbiased.t3:.3f}** and another "
        f"**{plotted.t3:.3f}**. Neither has slipped. A PWM needs Fʳ for each value, and there are two ways to "
        "estimate it. The first student counted the values below, which is the **unbiased** estimator."
    )
    formulas(r"b_r = \frac1n \sum_i \frac{(i-1)\cdots(i-r)}{(n-1)\cdots(n-r)}\, x_{(i)}")
    st.markdown("The second raised Gringorten's **plotting position** to the power r. The later steps are the same.")
    formulas(
        r"\tilde b_r = \frac1n \sum_i F_i^{\,r}\, x_{(i)}", r"t_3 = \frac{l_3}{l_2} = \frac{6b_2-6b_1+b_0}{2b_1-b_0}"
    )
    symbols(
        {
            **_RANKED,
            "F_i": "its plotting position: Gringorten's (i − 0.44)/(n + 0.12), or Hosking's (i − 0.35)/n.",
            r"b_r,\ \tilde b_r": "the two estimates of the PWM of order r.",
            r"l_2,\ l_3,\ t_3": "the second and third L-moments, and the L-skewness.",
        }
    )
    show.table(_side_by_side(worked), "Each step", f"with {shift:,} added" if shift else "")
    st.markdown(
        "**Why they differ.** The PWMs are close, but $l_3$ is a small difference of large numbers. Written as a "
        f"weighted sum, it gives the largest flood a weight of {unbiased.third_weights[-1]:.3f} by the unbiased "
        f"estimator, and only {plotted.third_weights[-1]:.3f} by Gringorten's positions, which stop short of 0 and 1. "
        f"And the unbiased weights add up to 0, while Gringorten's add up to {fixed(plotted.third_weights.sum(), 4)}. "
        "So a constant added to every value changes the second answer, though the shape is the same. Both gaps close "
        "as the record grows.\n\n"
        "**Which to use.** Freqlab's L-moments are the unbiased ones. It uses Hosking's positions for PWMs of real "
        "order, such as r = 0.5, where values cannot be counted in this way. Gringorten's only place points on a chart."
    )
    stage.markdown("L-skewness: " + ", ".join(f"{name} **{fixed(each.t3, 3)}**" for name, each in worked.items()) + ".")
    with chart:
        show.chart(shift_figure(shift, Settings.lesson_shift.high), "L-skewness by each estimator")
    return _ON_FIT


def _side_by_side(worked: dict[str, Steps]) -> pd.DataFrame:
    rows = ["Largest's factor in b₁", "Largest's factor in b₂", "b₀", "b₁", "b₂", "l₂", "l₃", "t₃"]
    columns = {
        name: [fixed(number, 3) for number in (*each.factors[-1, 1:], *each.pwms, *each.lmoments[1:], each.t3)]
        for name, each in worked.items()
    }
    return pd.DataFrame({"Step": rows} | columns)


@cache
def _two_estimators_questions() -> list[Question]:
    unbiased, plotted = steps(FOUR_FLOODS), steps(FOUR_FLOODS, "gringorten")
    positions = listed(f"{each:.4f}" for each in plotted.factors[:, 1])
    return [
        Calculation(
            rf"Four floods are {listed(FOUR_FLOODS)}. What is $\tilde b_1$ by Gringorten's positions?",
            plotted.pwms[1],
            1,
            f"The positions are {positions}. Multiply each by its flood, and take the mean. The unbiased $b_1$ is "
            f"{unbiased.pwms[1]:.1f}.",
            {"That is the unbiased estimate. Use (i − 0.44)/4.12 as the factor.": unbiased.pwms[1]},
        ),
        Calculation(
            "Add 2,000 to each of the ten floods, as a new datum would for stages. What is the unbiased $t_3$ now?",
            steps(TEN_FLOODS, shift=2000).t3,
            3,
            "It has not changed. The unbiased weights in $l_2$ and in $l_3$ add up to 0, so the constant cancels.",
            {"That is by Gringorten's positions.": steps(TEN_FLOODS, "gringorten", 2000).t3},
        ),
    ]


DEFINITIONS = Lesson("Work out the PWMs and L-moments of a sample by hand.", _definitions, _definitions_questions)
TWO_ESTIMATORS = Lesson(
    "See why two right calculations give two L-skewnesses.", _two_estimators, _two_estimators_questions
)
