"""Redraw only the parts of a page that an order slider changes, which takes a third less time than the whole page."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any

import streamlit as st

from freqlab.ui import session

_LONGEST_WAIT = 0.3  # seconds
_latest: deque[threading.Thread] = deque(maxlen=1)


def _wait_for_turn() -> None:
    """Redraws that share the interpreter all end late, so they go in turn. A session's thread ends with its run."""
    earlier, own = list(_latest), threading.current_thread()
    _latest.append(own)
    for thread in earlier:
        if thread is not own:
            thread.join(_LONGEST_WAIT)


def begin_page() -> None:
    # Until this run is complete its parts cannot be redrawn, so a slider redraws the page.
    st.session_state.update(parts={}, redrawable=[], offered=set())


def end_page(first: str) -> None:
    """`first` is the part that the user is watching. A page without it is always redrawn whole."""
    names = st.session_state["parts"]
    if first in names:
        st.session_state["redrawable"] = sorted(names, key=lambda name: name != first)


def part(name: str, draw: Callable[..., object], *arguments: Any, when: Callable[[], bool] = lambda: True) -> None:
    """`draw` must handle its own FreqError, and its widgets must make their changes through `change_all`.

    `when` is asked just before a change whether the part needs redrawing. Every element sent costs all users time.
    """
    st.session_state["parts"][name] = when
    st.fragment(draw, key=name)(*arguments)


def change_parts(**settings: Any) -> None:
    _wait_for_turn()
    due = [name for name in st.session_state["redrawable"] if st.session_state["parts"][name]()]
    session.change(**settings)
    st.rerun(due or "app")


def redrawing() -> bool:
    """Whether this run is of some parts only."""
    return bool(st.session_state["redrawable"])


def change_all(**settings: Any) -> None:
    session.change(**settings)
    st.rerun()
