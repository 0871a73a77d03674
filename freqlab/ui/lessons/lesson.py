"""What every lesson has."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import Sample
from freqlab.state import opening
from freqlab.ui import controls
from freqlab.ui.lessons.questions import Question

Link = tuple[str, dict[str, Any]]  # a page and its settings


class Lesson(NamedTuple):
    """`draw` writes the lesson's words, puts its chart and sliders on the stage that it is given, and returns a link.

    The questions do not depend on the sliders, so an answer stays right while they move.
    """

    aim: str
    draw: Callable[[DeltaGenerator], Link]
    questions: Callable[[], Sequence[Question]]


@cache
def example(code: str, **settings: str) -> Sample:
    """The sample of a built-in example, which all users share."""
    return opening.example(code).with_settings(**settings).answer.sample


def formulas(*lines: str) -> None:
    """A line each, and each short enough for a phone."""
    for line in lines:
        st.latex(line)


def symbols(meanings: Mapping[str, str]) -> None:
    """Define the lesson's symbols, which are given in LaTeX."""
    with st.container(key="lesson-symbols"):
        st.markdown("\n".join(f"- ${symbol}$: {meaning}" for symbol, meaning in meanings.items()))


def chart_over_sliders(stage: DeltaGenerator, *names: str) -> tuple[DeltaGenerator, list[Any]]:
    """The place for a chart, and the values of these sliders, which stand below it so that no hand covers it."""
    chart = stage.container()
    with stage, st.container(horizontal=True):
        return chart, [controls.slider(name) for name in names]
