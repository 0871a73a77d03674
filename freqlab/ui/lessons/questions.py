"""The questions that end a lesson. Answers are checked as they are given, and are kept nowhere."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import streamlit as st

from freqcore import FreqError
from freqlab.state.typed_numbers import read_number
from freqlab.ui import show

_PRECISIONS = ("a whole number", "one decimal", "two decimals", "three decimals", "four decimals")


def fixed(value: float, decimals: int) -> str:
    """A number to so many decimals, with a true minus sign, and none on a zero."""
    return f"{value:z,.{decimals}f}".replace("-", "−")


class Calculation(NamedTuple):
    """A question whose answer is typed. `slips` has the result of each usual mistake, by what to say of it."""

    prompt: str
    answer: float
    decimals: int
    explanation: str
    slips: Mapping[str, float] = {}
    unit: str = ""

    @property
    def solution(self) -> str:
        """The right answer as it is shown."""
        return f"{fixed(self.answer, self.decimals)}{self.unit}"

    def fault(self, typed: str) -> str:
        """What is wrong with an answer; empty if it is right. Raises FreqError if it is no number."""
        given = read_number(typed.strip().removesuffix(self.unit.strip()), "Your answer")
        rounding = 0.5001 * 10.0**-self.decimals  # a tie may be rounded either way
        if abs(given - self.answer) <= rounding:
            return ""
        for remark, result in self.slips.items():
            if abs(given - result) <= rounding:
                return f"Not yet. {remark}"
        if self.unit == "%" and abs(100 * given - self.answer) <= rounding:
            return "Nearly. That is the fraction: give it in percent."
        if abs(given - self.answer) <= 0.02 * abs(self.answer):
            return f"Nearly. Keep more digits as you work, and round to {_PRECISIONS[self.decimals]} at the end."
        return "Not yet. Try again, or look at the answer."


class Choice(NamedTuple):
    """A question whose answer is picked. `options` has the words for each code, and `answer` is a code."""

    prompt: str
    options: Mapping[str, str]
    answer: str
    explanation: str

    @property
    def solution(self) -> str:
        """The right answer as it is shown."""
        return self.options[self.answer]

    def fault(self, picked: str) -> str:
        """What is wrong with an answer; empty if it is right."""
        return "" if picked == self.answer else "Not yet. Try again, or look at the answer."


Question = Calculation | Choice


@st.fragment
def ask(lesson: str, questions: Sequence[Question]) -> None:
    """Put the questions, and mark each that has an answer. An answer redraws nothing else."""
    st.markdown("**Check yourself**")
    for number, question in enumerate(questions, 1):
        with st.container(border=True):
            st.markdown(question.prompt)
            if given := _given(question, f"Answer to question {number}", f"answer-{lesson}-{number}"):
                _mark(question, given)


def _given(question: Question, label: str, key: str) -> str | None:
    if isinstance(question, Choice):
        words = question.options
        return st.radio(label, list(words), None, words.__getitem__, key, label_visibility="collapsed")
    hint = f"{'In percent, to' if question.unit == '%' else 'To'} {_PRECISIONS[question.decimals]}; then Enter"
    return st.text_input(label, key=key, max_chars=30, placeholder=hint, label_visibility="collapsed").strip()


def _mark(question: Question, given: str) -> None:
    explained = f"**{question.solution}.** {question.explanation}"
    try:
        fault = question.fault(given)
    except FreqError as error:
        show.problem(error)
        return
    if fault:
        st.warning(fault)
        st.expander("Show the answer").markdown(explained)
    else:
        st.success(f"Right: {explained}")
