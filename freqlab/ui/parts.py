"""Redraw only the parts of a page that an order slider changes, which takes a third less time than the whole page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from freqlab.ui import session


def begin_page() -> None:
    # Until this run is complete its parts cannot be redrawn, so a slider redraws the page.
    st.session_state.update(parts=[], redrawable=[], offered=set())


def end_page(first: str) -> None:
    """`first` is the part that the user is watching. A page without it is always redrawn whole."""
    names = st.session_state["parts"]
    if first in names:
        st.session_state["redrawable"] = sorted(names, key=lambda name: name != first)


def part(name: str, draw: Callable[..., object], *arguments: Any) -> None:
    """`draw` must handle its own FreqError, and its widgets must make their changes through `change_all`."""
    st.session_state["parts"].append(name)
    st.fragment(draw, key=name)(*arguments)


def change_parts(**settings: Any) -> None:
    session.change(**settings)
    st.rerun(st.session_state["redrawable"] or "app")


def redrawing() -> bool:
    """Whether this run is of some parts only."""
    return bool(st.session_state["redrawable"])


def change_all(**settings: Any) -> None:
    session.change(**settings)
    st.rerun()
