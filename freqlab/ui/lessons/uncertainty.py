"""Lessons on uncertainty: bands, the predictive value, and trends that are not there."""

from functools import cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.simulation.lesson_moments import TEN_FLOODS
from freqcore.simulation.lessons import (
    TRUE_FLOOD,
    chance_words,
    encounter_chance,
    expected_too_low,
    false_trends,
    hundred_bands,
    kendall_sum,
    period_on_average,
    true_chances,
)
from freqcore.simulation.trials import misses
from freqcore.uncertainty.band import KINDS
from freqcore.wording import listed
from freqlab.figures.lessons import bands_figure, chances_figure, drift_figure
from freqlab.ui import controls, show
from freqlab.ui.lessons.lesson import Lesson, Link, chart_over_sliders, formulas, symbols
from freqlab.ui.lessons.questions import Calculation, Question


def _bands(stage: DeltaGenerator) -> Link:
    st.markdown(
        "A 90% band is a promise about the method: of a hundred records from one river, about ninety bands hold the "
        "true 100-year flood, and five miss on each side. The usual bands miss more often, and nearly always by "
        "lying too low. Here the records are simulated, so the truth is known. Each upright line is one record's "
        "band, and the thick red ones miss the dashed truth."
    )
    formulas(r"P(L \le x_{100} \le U) = 0.9")
    symbols(
        {
            "x_{100}": "the true 100-year flood, which is fixed.",
            r"L,\ U": "the lower and upper limits, which change from record to record.",
            "P": "the chance, over all the records that the river could give.",
        }
    )
    st.markdown(
        "The **asymptotic** band is the estimate ± 1.645 standard errors, which suits a very long record. The "
        "**bootstrap** refits records simulated from the fit, and takes the middle 90% of their estimates. The "
        "**calibrated** band, Freqlab's default, asks instead which true parameters could have given this fit."
    )
    chart, (n,) = chart_over_sliders(stage, "lesson_length")
    with stage:
        seed = controls.number("lesson_seed", width=160)
    for kind in ("calibrated", "bootstrap", "asymptotic"):
        results = hundred_bands(n, seed, kind)
        count, below, above = misses(results, TRUE_FLOOD)
        with chart:
            missed = f"{below + above} of {count} miss; {above} too low, {below} too high"
            without = f"; no band for {lacking} more" if (lacking := results.shape[1] - count) else ""
            st.caption(f"**{KINDS[kind]}:** {missed}{without}")
            show.chart(bands_figure(results, TRUE_FLOOD), f"{KINDS[kind]} bands")
    return "fit", {"example": "fish-maxima", "overlay": "bootstrap,asymptotic", "seed": seed}


@cache
def _bands_questions() -> list[Question]:
    too_low = expected_too_low(400, 0.9)
    return [
        Calculation(
            "Of 400 bands that keep the 90% promise, how many should lie wholly below the truth?",
            too_low,
            0,
            "A tenth of them miss, and half of those are too low. That is the side on which a spillway is too small.",
            {"That counts the misses on both sides.": 2 * too_low},
        ),
        Calculation(
            "You give such bands for 8 independent rivers. What is the chance that at least one misses?",
            100 * encounter_chance(10, 8),
            0,
            "All eight hold with a chance of 0.9⁸, and the rest is the chance of a miss. Sound bands do miss.",
            unit="%",
        ),
    ]


def _predictive(stage: DeltaGenerator) -> Link:
    st.markdown(
        "A fitted 100-year flood is too low about as often as too high, but the two errors do not cancel. One that is "
        "too low may be passed in 5% of years, while one that is too high can save no more than 1%. The predictive "
        "value is raised until the chance, averaged over all that the record allows, is 1% again."
    )
    formulas(r"\operatorname{E}_\theta\,[\,1 - F(x \mid \theta)\,] = 1/T")
    symbols(
        {
            r"x,\ T": "the predictive value, and its return period.",
            r"\theta": "the parameters of the distribution, which the record leaves uncertain.",
            r"F(x \mid \theta)": "the chance that a year stays below x, if the parameters are θ.",
            r"\operatorname{E}_\theta": "the mean over the parameters that the record allows.",
        }
    )
    chart, (n,) = chart_over_sliders(stage, "lesson_length")
    chances = true_chances(n, 0)
    fitted, raised = (f"**{each.mean():.1%}**" for each in chances.values())
    stage.markdown(
        f"Over these records the fitted value is passed in {fitted} of years, and the predictive in {raised}."
    )
    with chart:
        show.chart(chances_figure(chances), "True chances")
    return "fit", {"example": "fish-maxima", "predictive": True}


@cache
def _predictive_questions() -> list[Question]:
    return [
        Calculation(
            "Half of a county's “100-year” levees are really 25-year levees, and half are 400-year ones. Once in how "
            "many years is a levee overtopped, on average?",
            period_on_average([25, 400]),
            0,
            "Average the chances, 4% and 0.25%, and take the inverse. Equal factors each way do not cancel.",
            {"Average the yearly chances, and not the return periods.": (25 + 400) / 2},
        )
    ]


def _trends(stage: DeltaGenerator) -> Link:
    st.markdown(
        "These rivers never change, yet a test at the 5% level finds a trend in one record of twenty. If wet years "
        "tend to follow wet years, it finds many more, because a long swing looks like a trend until it turns. The "
        "chart shows the most convincing of 5,000 simulated records."
    )
    formulas(r"S = \sum_{i<j} \operatorname{sign}(x_j - x_i)")
    symbols(
        {
            r"x_i,\ x_j": "the floods of an earlier year i and a later year j.",
            r"\operatorname{sign}": "1 for a rise, −1 for a fall, and 0 for a tie.",
            "S": "the Mann-Kendall statistic. The test finds a trend if it is far from 0.",
        }
    )
    chart, (n, persistence) = chart_over_sliders(stage, "lesson_length", "lesson_memory")
    share, values, line = false_trends(n, persistence, 0)
    stage.markdown(f"The Mann-Kendall test finds a trend in **{chance_words(share)}** of these stationary records.")
    with chart:
        show.chart(drift_figure(values, line), "A false trend")
    return "trend", {"example": "fish-maxima"}


@cache
def _trends_questions() -> list[Question]:
    floods = TEN_FLOODS[:5]
    return [
        Calculation(
            f"Five years in a row have floods of {listed(floods)}. What is S?",
            float(kendall_sum(floods)),
            0,
            "Compare each year with every later one, which makes ten pairs. S is the rises less the falls.",
        )
    ]


BANDS = Lesson("Say what a 90% band promises, and test whether it delivers.", _bands, _bands_questions)
PREDICTIVE = Lesson("See why a fitted 100-year flood is passed too often.", _predictive, _predictive_questions)
TRENDS = Lesson("See how often a river that never changes shows a trend.", _trends, _trends_questions)
