"""Trimmed L-moments (Elamir & Seheult 2003), as weights on the sorted sample and on the quantile function."""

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
    pair = floats(trim, "The trim")
    if pair.shape != (2,) or not ((pair >= 0) & (pair <= MOST_TRIMMED) & (pair % 1 == 0)).all():
        raise FreqError(f"The trim must be two whole numbers from 0 to {MOST_TRIMMED}, such as (0, 1), not {trim!r}.")
    return int(pair[0]), int(pair[1])


def _terms(r: int, trim: Trim) -> list[tuple[float, int, int]]:
    """The r-th moment is the sum of share·E[X(rank : size)] over these."""
    return [((-1) ** j * comb(r - 1, j) / r, r + trim[0] - j, r + sum(trim)) for j in range(r)]


@lru_cache(maxsize=256)
def trimmed_weights(n: int, count: int, trim: Trim) -> Array:
    """Unbiased: each sorted value counts by its chance of having that rank in a subsample of that size."""
    smaller, larger = np.arange(n), np.arange(n)[::-1]

    def chance(rank: int, size: int) -> Array:
        return special.comb(smaller, rank - 1) * special.comb(larger, size - rank) / special.comb(n, size)

    columns = [sum(share * chance(rank, size) for share, rank, size in _terms(r, trim)) for r in range(1, count + 1)]
    return np.stack(columns, axis=1)


def trimmed_kernels(p: Probabilities, count: int, trim: Trim) -> Array:
    """J(F) of each moment, which is ∫x(F)J(F)dF."""

    def density(rank: int, size: int) -> Array:
        return size * comb(size - 1, rank - 1) * p.below ** (rank - 1) * p.above ** (size - rank)

    columns = [sum(share * density(rank, size) for share, rank, size in _terms(r, trim)) for r in range(1, count + 1)]
    return np.stack(columns, axis=-1)


@lru_cache(maxsize=128)
def _quadrature(count: int, trim: Trim) -> Array:
    return WEIGHTS[:, None] * trimmed_kernels(NODES, count, trim)


def trimmed_moments(quantiles: Array, count: int, trim: Trim) -> Array:
    """From the quantiles at `NODES`. One that overflows lies where the kernel has long since won."""
    return np.where(np.isfinite(quantiles), quantiles, 0) @ _quadrature(count, trim)
