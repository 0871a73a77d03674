"""How long computations say how far they have come."""

from collections.abc import Callable

# Told the share done. It may raise, which cancels the run.
Progress = Callable[[float], object]


def unwatched(share: float) -> None:
    """Progress that goes nowhere."""


def stage(progress: Progress, index: int, count: int) -> Progress:
    return lambda share: progress((index + share) / count)
