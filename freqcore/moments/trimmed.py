"""Trimmed L-moments (Elamir & Seheult 2003), as weights on the sorted sample and on the quantile function."""

from collections.abc import Callable
from functools import lru_cache
from math import comb
from typing import Any

import numpy as np
from scipy import special

from freqcore.errors import FreqError
from freqcore.numerics.arrays import Array, floats
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.quadrature import NODES, WEIGHTS

Trim = tuple[int, int]  # how many of the smallest and of the largest values of each subsample are left out
MOST_TRIMMED = 20


def checked_trim(trim: Any) -> Trim:
    """A user's trim as two whole numbers."""
    pair = floats(trim, "The trim")
    if pair.shape != (2,) or not ((pair >= 0) & (pair <= MOST_TRIMMED) & (pair % 1 == 0)).all():
        raise FreqError(f"The trim must be two whole numbers from 0 to {MOST_TRIMMED}, such as (0, 1), not {trim!r}.")
    return int(pair[0]), int(pair[1])


def _combined(expected: Callable[[int, int], Array], count: int, trim: Trim) -> Array:
    """The first `count` trimmed L-moments along a new last axis, from `expected(rank, size)` = E[X(rank : size)]."""
    columns = []
    for r in range(1, count + 1):
        columns.append(sum((-1) ** j * comb(r - 1, j) / r * expected(r + trim[0] - j, r + sum(trim)) for j in range(r)))
    return np.stack(columns, axis=-1)


@lru_cache(maxsize=256)
def trimmed_weights(n: int, count: int, trim: Trim) -> Array:
    """The weights that turn n sorted values into the first `count` unbiased trimmed L-moments.

    For E[X(rank : size)], each value counts by its chance of having that rank in a subsample of that size.
    """
    smaller, larger = np.arange(n), np.arange(n)[::-1]

    def chance(rank: int, size: int) -> Array:
        return special.comb(smaller, rank - 1) * special.comb(larger, size - rank) / special.comb(n, size)

    return _combined(chance, count, trim)


def trimmed_kernels(p: Probabilities, count: int, trim: Trim) -> Array:
    """J(F) for each trimmed L-moment, such that its population value is ∫x(F)J(F)dF."""

    def density(rank: int, size: int) -> Array:
        return size * comb(size - 1, rank - 1) * p.below ** (rank - 1) * p.above ** (size - rank)

    return _combined(density, count, trim)


@lru_cache(maxsize=128)
def _quadrature(count: int, trim: Trim) -> Array:
    return WEIGHTS[:, None] * trimmed_kernels(NODES, count, trim)


def trimmed_moments(quantiles: Array, count: int, trim: Trim) -> Array:
    """Population trimmed L-moments, from the quantiles at `NODES`.

    A quantile that overflows is left out: it lies so far into a tail that J(F) makes its term negligible.
    """
    return np.where(np.isfinite(quantiles), quantiles, 0) @ _quadrature(count, trim)
