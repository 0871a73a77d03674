"""Lessons on ratio diagrams: why they are drawn with L-moments, and how to read one."""

from functools import cache, lru_cache

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.distributions import FAMILIES
from freqcore.simulation.lesson_moments import greatest_skew
from freqcore.simulation.lessons import (
    DIAGRAM_FAMILIES,
    kurtosis_on_curves,
    nearest_family,
    scattered_ratios,
    with_largest_scaled,
)
from freqcore.wording import listed
from freqlab.figures.lessons import SHORT_NAMES, moved_figure, scatter_figure
from freqlab.state.settings import Settings
from freqlab.ui import controls, show
from freqlab.ui.lessons.lesson import Lesson, Link, chart_over_sliders, example, formulas, symbols
from freqlab.ui.lessons.questions import Calculation, Choice, Question


@lru_cache(maxsize=64)
def _daily_ratios(factor: float) -> pd.DataFrame:
    slider = Settings.lesson_largest
    factors = {"Changed": factor, "As observed": 1.0, "least": slider.low, "most": slider.high}
    return with_largest_scaled(example("usgs-daily", series="all").values.to_numpy(), factors)


def _why_lmoments(stage: DeltaGenerator) -> Link:
    with stage:
        charts = st.columns(2, gap="xsmall")
        table = _daily_ratios(controls.slider("lesson_largest"))
    now, before = table.iloc[0], table.iloc[1]
    st.markdown(
        "Skew cubes each value's distance from the mean, so one flood can outweigh ten years of days. L-moments are "
        f"linear in the values, and barely notice. Change the largest of these {now['n']:,.0f} daily flows, and watch "
        "the station move among the families' curves on each diagram."
    )
    formulas(r"G = \frac{\frac1n \sum_i (x_i-\bar x)^3}{s^3} \qquad t_3 = \frac{l_3}{l_2}")
    st.markdown("Skew has a second fault. However skewed the river, the skew of a sample cannot pass a bound.")
    formulas(r"|G| \le \frac{n-2}{\sqrt{n-1}}")
    symbols(
        {
            r"x_i,\ n": "the values, and their number.",
            r"\bar x,\ s": r"their mean and standard deviation, with n as the divisor. Cv is $s/\bar x$.",
            "G": "their skew.",
            r"l_2,\ l_3": r"their second and third L-moments. L-Cv is $l_2/\bar x$.",
            "t_3": "their L-skewness.",
        }
    )
    stage.markdown(
        f"Skew goes from {before['skew']:.1f} to **{now['skew']:.1f}**, and L-skewness from {before['t3']:.3f} to "
        f"**{now['t3']:.3f}**."
    )
    for column, diagram in zip(charts, ("l-cv", "cv"), strict=True):
        with column:
            show.chart(moved_figure(diagram, table), f"{diagram} diagram")
    return "diagrams", {"example": "usgs-daily", "series": "all", "diagram": "cv", "drop_largest": True}


@cache
def _why_lmoments_questions() -> list[Question]:
    return [
        Calculation(
            "A river's true skew is 6. What is the largest skew G that a record of 20 years can show?",
            greatest_skew(20),
            2,
            "The bound is 18/√19, so every such record understates the skew. L-skewness has no bound of this kind: a "
            "short sample can reach any value up to 1.",
        )
    ]


def _reading(stage: DeltaGenerator) -> Link:
    st.markdown(
        "The **L-moment diagram** plots L-kurtosis against L-skewness. Neither depends on the location or the scale, "
        "so a family with one shape parameter is a curve, and a record is a point. A family suits the records that "
        "lie about its curve."
    )
    formulas(r"t_3 = l_3 / l_2 \qquad t_4 = l_4 / l_2", r"l_4 = 20b_3 - 30b_2 + 12b_1 - b_0")
    st.markdown("Each curve comes from its family's own L-moments. That of the generalized logistic is a parabola.")
    formulas(r"\tau_4 = (1 + 5\tau_3^2)/6")
    symbols(
        {
            r"b_r,\ l_r": "the sample's unbiased PWMs and L-moments.",
            r"t_3,\ t_4": "its L-skewness and its L-kurtosis, which grows with the weight of the tails.",
            r"\tau_3,\ \tau_4": "the same ratios of a distribution.",
        }
    )
    st.markdown(
        "The curves are " + listed(f"{SHORT_NAMES[code]} ({FAMILIES[code].label})" for code in DIAGRAM_FAMILIES) + "."
        "\n\nEvery grey point is a simulated record from one and the same GEV. They scatter across all the curves, so "
        "one station seldom settles the family. The mean of many stations lies much nearer the truth."
    )
    chart, (n,) = chart_over_sliders(stage, "lesson_length")
    scatter = scattered_ratios(n, 0)
    stage.markdown(
        f"Of {len(scatter.ratios)} simulated GEV records of {n} years, **{scatter.share_right:.0%}** lie nearest the "
        "GEV's curve."
    )
    with chart:
        show.chart(scatter_figure(scatter), "L-moment diagram")
    return "diagrams", {"example": "nebraska-region"}


@cache
def _reading_questions() -> list[Question]:
    t3, t4 = 0.3, 0.14
    heights = kurtosis_on_curves(t3)
    return [
        Calculation(
            f"What is the L-kurtosis of a generalized logistic whose L-skewness is {t3}?",
            heights["glo"],
            3,
            f"It is (1 + 5 × {t3}²)/6. One ratio fixes the other, since the family has only one shape parameter.",
        ),
        Choice(
            f"The stations of a region have a mean $t_3$ of {t3} and a mean $t_4$ of {t4}. Which curve is nearest?",
            {code: FAMILIES[code].label for code in DIAGRAM_FAMILIES},
            nearest_family(t3, t4),
            "At that L-skewness the curves stand at "
            + listed(f"{height:.3f} ({SHORT_NAMES[code]})" for code, height in heights.items())
            + ".",
        ),
    ]


WHY_LMOMENTS = Lesson("See what one flood does to skew and to L-skewness.", _why_lmoments, _why_lmoments_questions)
READING = Lesson("Choose a family on the L-moment diagram, and know how far to trust it.", _reading, _reading_questions)
