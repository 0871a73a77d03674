"""One user's analysis, kept from page to page."""

from typing import Any

import streamlit as st

from freqlab.analysis import Analysis


def current() -> Analysis:
    if "analysis" not in st.session_state:
        st.session_state["analysis"] = Analysis.of_example()
    return st.session_state["analysis"]


def change(**settings: Any) -> None:
    current().settings.update(settings)
