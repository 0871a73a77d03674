"""One request answered at each pair of a grid of orders, so that each has its own band, verdict and notes."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore import FreqError, Note
from freqcore.answers.answer import Answer
from freqcore.assessment.verdict import Verdict, unsaid
from freqcore.curves.curve import fitted_of
from freqcore.estimation.estimator import Axis, Pair
from freqcore.memo import Memo
from freqcore.uncertainty.band import band_name
from freqcore.wording import amount

Orders = tuple[float, float]
_STRIDES = (16, 8, 4, 2, 1)  # in steps of the page's sliders
_MOST_STEPS = 51  # along one axis, which bounds the size of the file


class AtPair(NamedTuple):
    """What is shown of one fit. The fit itself is not kept, since its band holds thousands of draws."""

    curve: np.ndarray  # three rows: the estimates, the lower limits and the upper ones
    weights: dict[str, np.ndarray]
    table: pd.DataFrame
    value: float  # at the period of most interest
    headline: str
    band: str  # its level and kind; empty if there is none
    verdict: Verdict
    notes: list[Note]

    @property
    def standing(self) -> str:
        """The verdict's level, or "warned" for a good one that comes with a warning."""
        warned = any(note.severity == "warning" for note in self.notes)
        return "warned" if warned and self.verdict.level == "good" else self.verdict.level


@dataclass(frozen=True)
class Sweep:
    """`results` has each distinct pair of the `grids`: its fit, or why it has none."""

    pair: Pair
    grids: list[np.ndarray]
    results: dict[Orders, AtPair | str]
    thinned: bool  # whether time ran out before the finest grid

    def at(self, first: float, second: float) -> AtPair | str:
        """The result at these values of the two grids."""
        return self.results[_key(self.pair, first, second)]

    @property
    def places(self) -> np.ndarray:
        """For each position of the two sliders, the number of its result."""
        numbers = {orders: number for number, orders in enumerate(self.results)}
        firsts, seconds = (grid.tolist() for grid in self.grids)
        return np.array([[numbers[_key(self.pair, a, b)] for b in seconds] for a in firsts])


def _key(pair: Pair, first: float, second: float) -> Orders:
    return (second, first) if pair.unordered and second < first else (first, second)


def _at_pair(answer: Answer, orders: Orders, periods: np.ndarray, ranks: np.ndarray) -> AtPair:
    answer = answer.with_model(answer.model.at(*orders))
    design, fitted = answer.design, fitted_of(answer.fit)
    curve = np.full((3, periods.size), np.nan)
    curve[0] = answer.fit.return_level(periods)
    row = design.periods.tolist().index(answer.request.period)
    limits = "no limits"
    if design.band:
        band = answer.request.band.band(answer.fit, periods)
        curve[1:] = band.lower, band.upper
        limits = f"{band_name(design.band)} limits {design.span(row)}"
    weights = fitted.model.estimator.observation_weights(fitted.sample)
    return AtPair(
        curve,
        {name: each[ranks] for name, each in weights.items()},
        design.labelled(),
        float(design.estimate[row]),
        f"{amount(design.estimate[row], answer.fit.unit)}, with {limits}",
        band_name(design.band) if design.band else "",
        design.verdict,
        unsaid(dict.fromkeys(answer.notes), design.verdict),
    )


def _steps(axis: Axis, stride: int) -> np.ndarray:
    values = axis.slider_values()
    while values[::stride].size > _MOST_STEPS:
        stride *= 2
    return np.union1d(values[::stride], values[-1:])


def _finer_grids(pair: Pair, own: Orders, named: Iterable[Orders]) -> Iterator[list[np.ndarray]]:
    """Each holds the one before it. The first has only the `own` pair and the ends of the sliders."""
    kept = np.array([own, *named], dtype=float)

    def holding(pairs: np.ndarray, place: int) -> np.ndarray:
        return pairs.ravel() if pair.unordered else pairs[:, place]

    yield [np.union1d([axis.low, axis.high], holding(kept[:1], i)) for i, axis in enumerate(pair.axes)]
    for stride in _STRIDES:
        yield [np.union1d(_steps(axis, stride), holding(kept, i)) for i, axis in enumerate(pair.axes)]


def sweep(
    answer: Answer, pair: Pair, named: Iterable[Orders], periods: np.ndarray, ranks: np.ndarray, seconds: float
) -> Sweep:
    """Answer the request on the finest grid that the time allows.

    Parameters
    ----------
    answer : Answer
        Its model has orders, and its table has the request's period of most interest.
    pair : Pair
        The axes of the sliders.
    named : iterable of pairs
        Pairs that the grid should hold exactly, as it does the model's own.
    periods, ranks : numpy.ndarray
        Where the curve is drawn, and the places in the sorted sample whose weights are.
    seconds : float
        Of this thread's processor time. They decide which pairs there are, and never a pair's numbers.

    Returns
    -------
    Sweep
    """
    answer = replace(answer, memo=Memo())  # so that a session's own results are not pushed out
    results: dict[Orders, AtPair | str] = {}
    reached: list[np.ndarray] = []
    start = time.thread_time()
    for grids in _finer_grids(pair, (answer.model.orders[0], answer.model.orders[1]), named):
        wanted = sorted({_key(pair, a, b) for a, b in product(*(grid.tolist() for grid in grids))})
        fitted = sum(isinstance(result, AtPair) for result in results.values())
        used = time.thread_time() - start
        new = [orders for orders in wanted if orders not in results]
        if results and new and used + len(new) * used / max(fitted, 1) > seconds:
            return Sweep(pair, reached, results, thinned=True)
        for orders in new:
            try:
                results[orders] = _at_pair(answer, orders, periods, ranks)
            except FreqError as reason:
                results[orders] = str(reason)
        reached = grids
    return Sweep(pair, reached, results, thinned=False)
