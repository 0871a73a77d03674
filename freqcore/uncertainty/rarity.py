"""Limits for the return period of a given value: where each edge of the band reaches it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Recurrence
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.band import Limits

_REACH = 24.0  # in logit F; a longest period beyond it has no bound
_FURTHEST = 690.0  # as rare as a float can say
_POINTS, _ZOOMS = 17, 3


def period_limits(limits: Limits, recurrence: Recurrence, value: float) -> Array:
    """The shortest and the longest return period of `value` that the band allows."""
    sign = 1 if recurrence.tail == "upper" else -1
    # The band's outer edge reaches the value first, and so gives the shorter period.
    edges = (1, 0) if sign > 0 else (0, 1)
    # If events come more often than was counted, a value may recur sooner than the mean time between them.
    stretch = 4.0 if recurrence.events and limits.replicates else 1.0

    def asked(logits: Array) -> Probabilities:
        p = Probabilities.from_logit(sign * logits)
        return p if stretch == 1 else recurrence.from_rarity(stretch * recurrence.rarity(p))

    def excess(edge: int, logits: Array) -> Array:
        return sign * (limits.at(asked(logits))[edge] - value)

    shortest, longest = (_first_crossing(partial(excess, edge), -_REACH, _REACH) for edge in edges)
    if shortest == np.inf:  # to call this one "never" would rule out every finite period
        shortest = max(_first_crossing(partial(excess, edges[0]), _REACH, _FURTHEST), _REACH)
    return recurrence.period(asked(np.array([shortest, longest])))


def _first_crossing(excess_at: Callable[[Array], Array], low: float, high: float) -> float:
    """Where the excess first rises through 0: inf if it stays short of that, and −inf if it is never short."""
    crossing = None
    for _ in range(_ZOOMS):
        logits = np.linspace(low, high, _POINTS)
        excess = excess_at(logits)
        # Far on the common side a symmetric band flares out past any value, so the search starts where it is short.
        short = excess < 0
        crossings = np.flatnonzero(short[:-1] & ~short[1:])
        if not crossings.size:
            break
        index = crossings[0]
        (low, high), (before, after) = logits[index : index + 2], excess[index : index + 2]
        crossing = low + (high - low) * np.nan_to_num(before / (before - after), nan=0.5)
    if np.isnan(excess).all() or (crossings.size and np.isnan(after)):
        raise NoBand("The band cannot be computed as far out as this value. Choose another kind of band.")
    if crossing is None:
        return np.inf if short.any() else -np.inf
    return crossing
