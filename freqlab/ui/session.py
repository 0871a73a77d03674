"""One user's analysis, kept from page to page."""

from typing import Any

import streamlit as st

from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.settings import LESSON_SETTINGS


def current() -> Analysis:
    if "analysis" not in st.session_state:
        start(*address.analysis_at(st.query_params.to_dict()))
        st.session_state["welcome"] = not st.query_params
    return st.session_state["analysis"]


def start(analysis: Analysis, messages: list[str]) -> None:
    """The messages are shown once, at the top of the page."""
    if "analysis" in st.session_state and st.session_state.get("page") == "learn" and st.query_params:
        # The data kept in the tab come back, but the lesson is the one that the address names.
        lesson = {name: current().settings[name] for name in LESSON_SETTINGS}
        analysis.document = analysis.document.with_settings(**lesson)
    st.session_state.update(analysis=analysis, messages=messages, welcome=False)


def open_saved(content: bytes) -> None:
    """In place of the open analysis, which Undo brings back."""
    opened, messages = saved.restore(content)
    current().apply(lambda _: opened.document)
    st.session_state.update(messages=messages, welcome=False)


def change(**settings: Any) -> None:
    current().change(**settings)


def update_address() -> None:
    # After a move of the explorer's, it writes the address itself, without an entry in the history.
    if st.session_state.pop("explored", False):
        return
    query = address.query_of(current().document)
    if st.session_state["page"] == "learn":
        query |= address.lesson_query(current().document)
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)
