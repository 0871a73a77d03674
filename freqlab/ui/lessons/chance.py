"""Lessons on chance: the return period, and plotting positions."""

from functools import cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.io.wording import counted
from freqcore.moments import positions
from freqcore.simulation.lesson_moments import TEN_FLOODS, ranked
from freqcore.simulation.lessons import chance_words, encounter_chance
from freqcore.wording import listed
from freqlab.figures.lessons import encounter_figure, positions_figure
from freqlab.ui import show
from freqlab.ui.lessons.lesson import Lesson, Link, chart_over_sliders, formulas, symbols
from freqlab.ui.lessons.questions import Calculation, Question

_GRINGORTEN, _WEIBULL = (positions.POSITIONS[code][1] for code in ("gringorten", "weibull"))


def _return_period(stage: DeltaGenerator) -> Link:
    st.markdown(
        "A 100-year flood is not due once a century. It has a 1% chance in every year, however recent the last one. "
        "A structure escapes it only by escaping in every year of its life, so the risk grows with that life."
    )
    formulas(r"P = 1 - (1 - 1/T)^N")
    symbols(
        {
            "T": "the return period. The T-year flood is passed with a chance of 1/T in any year.",
            "N": "the design life, in years, which are taken as independent.",
            "P": "the chance that it is passed at least once in those years.",
        }
    )
    chart, (T, life) = chart_over_sliders(stage, "lesson_period", "lesson_life")
    chance = chance_words(encounter_chance(T, life))
    stage.markdown(f"The chance of at least one {T:,}-year event in {counted(life, 'year')} is **{chance}**.")
    with chart:
        show.chart(encounter_figure(T, life), "Chance of meeting the event")
    return "fit", {"example": "fish-maxima", "periods": f"2, 10, {T}"}


@cache
def _return_period_questions() -> list[Question]:
    return [
        Calculation(
            "A culvert is sized for the 25-year flood. What is the chance that this is passed in the next 10 years?",
            100 * encounter_chance(25, 10),
            1,
            "It escapes one year with a chance of 24/25, and all ten with (24/25)¹⁰. The risk is the rest.",
            {"Chances of separate years do not add: that counts twice the decades with two floods.": 100 * 10 / 25},
            "%",
        ),
        Calculation(
            "The 50-year flood came last year. What is the chance that it is passed next year?",
            100 * encounter_chance(50, 1),
            1,
            "The river keeps no count. The chance is 1/T in every year.",
            unit="%",
        ),
    ]


def _positions(stage: DeltaGenerator) -> Link:
    st.markdown(
        f"Here are ten invented annual floods, in m³/s: {listed(TEN_FLOODS)}. How rare is each? Sort them, and "
        "estimate from its rank the chance that a year stays below it. The share i/n will not do, since it says that "
        "the largest can never be passed. A **plotting position** leaves room at both ends."
    )
    formulas(r"F_i = \frac{i - a}{n + 1 - 2a} \qquad T_i = \frac{1}{1 - F_i}")
    symbols(
        {
            "n": "the number of values.",
            "x_{(i)}": "the value of rank i, where rank 1 is the smallest.",
            "F_i": "its plotting position: the estimated chance that a year's flood is no larger.",
            "T_i": "its return period, in years.",
            "a": f"a constant. Weibull's is {_WEIBULL:g}, and Gringorten's, which Freqlab draws with, {_GRINGORTEN:g}.",
        }
    )
    chart, (a,) = chart_over_sliders(stage, "lesson_position")
    table, weibull = ranked(TEN_FLOODS, a), ranked(TEN_FLOODS, _WEIBULL)
    show.table(table.set_axis(["Rank i", "Flood (m³/s)", "F", "T (years)"], axis=1), "Positions", f"a = {a:g}")
    st.markdown(
        "The constant hardly moves the middle of the record, and moves its ends a lot. So the return period of the "
        "largest flood is a convention more than a measurement, and design values come from a fitted distribution."
    )
    stage.markdown(
        f"With a = {a:g}, the largest flood is plotted at **{table['T'].max():.1f} years**. Weibull's formula puts it "
        f"at {weibull['T'].max():.0f}."
    )
    with chart:
        show.chart(positions_figure({f"a = {a:g}": table, "Weibull, a = 0": weibull}), "Plotted floods")
    return "fit", {"example": "fish-maxima", "position": "weibull"}


@cache
def _positions_questions() -> list[Question]:
    gringorten, weibull = (ranked(range(30), a).set_index("i") for a in (_GRINGORTEN, _WEIBULL))
    return [
        Calculation(
            "A record has 30 annual floods. What is Gringorten's position F of the third largest?",
            gringorten["F"][28],
            3,
            "From the smallest its rank is 28, so F = (28 − 0.44)/(30 + 1 − 0.88).",
            {
                "Ranks count from the smallest value, so the third largest is not rank 3.": gringorten["F"][3],
                "That is Weibull's position. Use a = 0.44.": weibull["F"][28],
            },
        ),
        Calculation(
            "At what return period, in years, does Gringorten's formula plot the largest of the 30?",
            gringorten["T"][30],
            1,
            "1 − F = 0.56/30.12, and T is its inverse. That is well beyond the length of the record.",
            {"That is Weibull's, n + 1. Use a = 0.44.": weibull["T"][30]},
        ),
    ]


RETURN_PERIOD = Lesson(
    "Turn a return period into the risk over a structure's life.", _return_period, _return_period_questions
)
POSITIONS = Lesson("Give each flood a probability from its rank alone.", _positions, _positions_questions)
