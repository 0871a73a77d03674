"""How long computations say how far they have come, and how they are held to a budget."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from freqcore.errors import FreqError

# Told the share done. It may raise, which cancels the run.
Progress = Callable[[float], object]

_PILOT = 1.0  # seconds after which the pace so far is trusted
_COUNTER: ContextVar[Callable[[int], object] | None] = ContextVar("counter", default=None)


class Halted(FreqError):
    """The work was stopped, or would take too long."""


def unwatched(share: float) -> None:
    """Progress that goes nowhere."""


def stage(progress: Progress, index: float, count: float, size: float = 1) -> Progress:
    """Progress for one part of a job. The job has `count` units, and the part covers `size` of them from `index`."""
    return lambda share: progress(float((index + size * share) / count))


def within(seconds: float, progress: Progress, way_out: str) -> Progress:
    """Progress that raises `Halted` as soon as the measured pace shows that the work will take over `seconds`.

    It counts this thread's processor time, so the other users of a server cannot cause a refusal. `way_out` ends the
    message.
    """
    start = time.thread_time()

    def advance(share: float) -> None:
        used = time.thread_time() - start
        expected = used / max(share, 1e-4)
        if used > seconds or (used > _PILOT and expected > 1.5 * seconds):
            raise Halted(f"This would take about {expected:,.0f} s, and a page allows {seconds:g} s. {way_out}")
        progress(share)

    return advance


class Budget:
    """Seconds that several steps share. A step that is halted leaves the rest to those after it."""

    def __init__(self, seconds: float, progress: Progress, way_out: str) -> None:
        self._end, self._progress, self._way_out = time.thread_time() + seconds, progress, way_out

    def step(self, index: int, count: int) -> Progress:
        """Progress for step `index` of `count`, which may use all the time that is left."""
        left = max(round(self._end - time.thread_time()), _PILOT)
        return within(left, stage(self._progress, index, count), self._way_out)


@contextmanager
def counting(progress: Progress, expected: float) -> Iterator[None]:
    """Progress for any work that simulates about this many values, however deep inside it they are drawn."""
    drawn = 0

    def count(values: int) -> None:
        nonlocal drawn
        drawn += values
        progress(min(drawn / expected, 0.99))

    token = _COUNTER.set(count)
    try:
        yield
    finally:
        _COUNTER.reset(token)


def simulated(values: int) -> None:
    """Report that this many values were drawn, to any `counting` that is in force."""
    if count := _COUNTER.get():
        count(values)
