"""Redraw only the parts of a page that an order slider changes, in one fragment that draws in all their places."""

import threading
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqlab.ui import session

_PARTS, _UNDO = "parts", "undo-part"
_LONGEST_WAIT = 0.3  # seconds
_latest: deque[threading.Thread] = deque(maxlen=1)


def _wait_for_turn() -> None:
    """Redraws that share the interpreter all end late, so they go in turn. A session's thread ends with its run."""
    earlier, own = list(_latest), threading.current_thread()
    _latest.append(own)
    for thread in earlier:
        if thread is not own:
            thread.join(_LONGEST_WAIT)


def begin_page(in_parts: bool) -> None:
    """A page that is not `in_parts` is always redrawn whole. So is any page until its run is complete."""
    st.session_state.update(in_parts=in_parts, undrawn=[], complete=False, offered=set())


def part(draw: Callable[..., object], *arguments: Any, place: DeltaGenerator | None = None) -> None:
    """Keep a place, which `draw_parts` fills.

    `draw` must handle its own FreqError, and its widgets must make their changes through `change_all`.
    """
    if st.session_state["in_parts"]:
        st.session_state["undrawn"].append((place or st.container(), partial(draw, *arguments)))
        return
    with place or st.container():
        draw(*arguments)


def draw_parts() -> None:
    if undrawn := st.session_state["undrawn"]:
        st.session_state["undrawn"] = []
        with st.container(key="unseen-parts"):
            st.fragment(_fill, key=_PARTS)(undrawn)


def _fill(places: list[tuple[DeltaGenerator, Callable[[], object]]]) -> None:
    for place, draw in places:
        with place:
            draw()
            if not redrawing():
                st.empty()  # a fragment may return only to places that it has written to


def end_page() -> None:
    st.session_state["complete"] = True


def undo_part(draw: Callable[..., object], *arguments: Any) -> None:
    """Apart from the rest, since only a user's first change alters it."""
    st.fragment(draw, key=_UNDO)(*arguments)


def change_parts(**settings: Any) -> None:
    """For a widget that is itself in a part."""
    _wait_for_turn()
    first = not session.current().earlier
    session.change(**settings)
    if st.session_state["in_parts"] and (first or not redrawing()):
        st.rerun([_PARTS, _UNDO] if redrawing() else "app")


def redrawing() -> bool:
    """Whether this run is of the parts only."""
    return st.session_state["in_parts"] and st.session_state["complete"]


def change_all(**settings: Any) -> None:
    session.change(**settings)
    st.rerun()
