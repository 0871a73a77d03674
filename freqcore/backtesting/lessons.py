"""What real rivers say of the orders, for the Learn page: the log-logistic by generalized moments."""

from functools import cache

import numpy as np

from freqcore.backtesting.pair_scores import PairScores, river_scores
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array

PAPERS_PAIR = (-0.5, 0.5)
_YEARS_FITTED = 25


@cache
def lesson_scores() -> PairScores:
    """The scores that ship with Freqlab, for records of a usual length."""
    scores = river_scores(Model.of("ll2", "gm"), _YEARS_FITTED)
    assert scores
    return scores


@cache
def score_grid(T: float) -> tuple[Array, Array]:
    """The orders that were scored, and a square of the scores at T in percent. Equal orders have NaN."""
    scores = lesson_scores()
    orders = np.unique(scores.pairs)
    first, second = np.searchsorted(orders, scores.pairs.T)
    grid = np.full((orders.size, orders.size), np.nan)
    grid[first, second] = grid[second, first] = 100 * scores.at(T)
    return orders, grid


def score_of(pair: tuple[float, float], T: float) -> float:
    """By how many percent the nearest scored pair does worse at T than the GEV by L-moments; NaN for equal orders."""
    orders, grid = score_grid(T)
    first, second = (np.abs(orders - order).argmin() for order in pair)
    return float(grid[first, second])
