"""Work that takes time: its progress, its budget, and a way to stop it."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from freqcore import FreqError
from freqcore.numerics.progress import Budget, Halted, Progress, within
from freqlab.ui import session, show

T = TypeVar("T")
PAGE_SECONDS = 15  # of the processor, for anything that starts without a button
_PATIENCE = 0.25  # seconds
_STOPPED = "You stopped this work."
_WAY_OUT = "Use fewer replicates or a quicker method."


def _halted() -> dict[str, tuple[object, str]]:
    """The last request of each kind that was halted, and why. It is not tried again unasked."""
    return st.session_state.setdefault("halted", {})


def _resume(doing: str) -> None:
    _halted().pop(doing, None)


@contextmanager
def watched(
    doing: str,
    request: object,
    seconds: float = PAGE_SECONDS,
    way_out: str = _WAY_OUT,
    meanwhile: Callable[[], object] | None = None,
) -> Iterator[Progress]:
    """A bar and a Stop button appear once the work has taken long enough to need them, after `meanwhile`.

    Any click interrupts the script at its next word of progress. A click in a fragment does not, so call this outside.
    """
    place, (last, reason) = st.empty(), _halted().get(doing, (None, ""))
    if last == request:
        if reason == _STOPPED and doing not in st.session_state["offered"]:
            st.session_state["offered"].add(doing)
            place.button(f"Go on: {doing.lower()}", icon=":material/play_arrow:", on_click=_resume, args=(doing,))
        raise Halted(reason)
    bar, shown = None, time.monotonic()

    def advance(share: float) -> None:
        nonlocal bar, shown
        if time.monotonic() - shown < _PATIENCE:
            return
        if bar is None:
            if meanwhile:
                meanwhile()
            row = place.container(horizontal=True, vertical_alignment="center")
            bar = row.container(width="stretch").empty()
            show.style("stopping")
            row.button("Stop", f"stop-{doing}", on_click=_halted().update, args=({doing: (request, _STOPPED)},))
        bar.progress(min(share, 1.0), f"{doing}: {share:.0%}")
        shown = time.monotonic()

    try:
        yield within(seconds, advance, way_out)
    except Halted as error:
        _halted()[doing] = request, str(error)
        place.empty()
        raise
    except FreqError:
        place.empty()
        raise
    place.empty()


def kept(doing: str, function: Callable[..., T], *arguments: Any) -> T:
    """The result of a function that takes `progress`: from the session's memo, or else worked out under watch."""
    memo = session.current().memo
    if memo.holds(function, *arguments):
        return memo(function, *arguments)
    with watched(doing, arguments) as progress:
        return memo(function, *arguments, progress=progress)


@contextmanager
def shared_out(doing: str, request: object, seconds: float) -> Iterator[Budget]:
    """As `watched`, for steps that are refused one by one."""
    with watched(doing, request, math.inf) as progress:
        yield Budget(seconds, progress, _WAY_OUT)
