"""The multiple Grubbs-Beck test for low outliers, as USGS PeakFQ computes it (Cohn et al., 2013)."""

from functools import lru_cache

import numpy as np
from scipy import special

from freqcore.numerics.arrays import Array

LOG_OF_ZERO = -88.0
FEWEST, MOST = 10, 5000
_OUTWARD, _INWARD = 0.005, 0.10  # significance of the two sweeps
_EXACT_UP_TO = 20  # degrees of freedom; PeakFQ approximates Student's t beyond, which can change the count
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


@lru_cache(maxsize=256)
def _student(n: int) -> Array:
    """The noncentral t distribution that approximates ω, given where the tested value lies.

    Gives its degrees of freedom and noncentrality, and the shift λ and the scale that turn ω into t. Each has a row for
    each rank and a column for each node of the quadrature.
    """
    rank = np.arange(1, n // 2 + 1)[:, None]
    k = n - rank
    cut = special.ndtri(special.betaincinv(rank, k + 1, (_NODES + 1) / 2))
    m1 = np.exp(-cut * cut / 2) / np.sqrt(2 * np.pi) / special.ndtr(-cut)
    m2, m3, m4 = 1 + cut * m1, (2 + cut**2) * m1, 3 + (3 * cut + cut**3) * m1
    c2, c3 = m2 - m1**2, m3 - 3 * m1 * m2 + 2 * m1**3
    c4 = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
    alpha = c2**2 / ((c4 - c2**2) / k + 2 * c2**2 / (k * (k - 1)))
    deviation = np.sqrt(c2 / alpha) * special.poch(alpha, 0.5)
    covariance = c3 / (2 * deviation * np.sqrt(k * (k - 1)))
    slope = covariance / (c2 - deviation**2)
    variance = c2 / k - slope * covariance
    return np.stack([2 * alpha, (m1 - slope * deviation - cut) / np.sqrt(variance), slope, np.sqrt(c2 / variance)])


def p_values(n: int, scores: Array) -> Array:
    """The p-value of the statistic ω at each rank up to the median, in a normal sample of n."""
    freedom, centre, slope, scale = _student(n)
    t = -(scores[:, None] + slope) * scale
    chance = special.ndtr((centre - t * (1 - 1 / (4 * freedom))) / np.sqrt(1 + t * t / (2 * freedom)))
    if (exact := (freedom <= _EXACT_UP_TO) & (np.abs(t) < 1e3)).any():
        found = 1 - special.nctdtr(freedom[exact], centre[exact], t[exact])
        chance[exact] = np.where(np.isnan(found), chance[exact], found)
    return np.where(np.isneginf(scores), 0, np.nan_to_num(chance, nan=1) @ _WEIGHTS / 2)


@lru_cache(maxsize=64)
def _critical(n: int, level: float) -> Array:
    """The ω at each rank whose p-value is `level`, by bisection. A large batch is compared with these."""
    low, high = np.full(n // 2, -60.0), np.zeros(n // 2)
    for _ in range(36):
        middle = (low + high) / 2
        beyond = p_values(n, middle) < level
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    return low


def scores_of(logs: Array) -> Array:
    """ω for each value in the lower half of each sorted row.

    It is the distance from the mean of the larger values, in their standard deviations.
    """
    n = logs.shape[1]
    centred, above = logs - logs[:, [3 * n // 4]], n - np.arange(1, n // 2 + 1)
    first, second = (np.cumsum(each[:, ::-1], axis=1)[:, ::-1][:, 1 : n // 2 + 1] for each in (centred, centred**2))
    deviation = np.sqrt(np.maximum(second - first**2 / above, 0) / (above - 1))
    return np.nan_to_num((centred[:, : n // 2] - first / above) / deviation, neginf=-np.inf)


def low_outlier_counts(logs: Array) -> Array:
    """How many low outliers each sorted row of log10 values has. Zeros, given as LOG_OF_ZERO, always count.

    The outward sweep starts at the median and stops at the first value that is significant: it and all below are
    outliers. The inward sweep starts at the smallest value and goes on while they are significant. The larger count
    holds.
    """
    rows, n = logs.shape
    zeros = (logs <= LOG_OF_ZERO).sum(axis=1)
    if n < FEWEST:
        return zeros
    scores = scores_of(logs)
    if rows == 1:
        chances = p_values(n, scores[0])[None]
        outward, inward = chances < _OUTWARD, chances < _INWARD
    else:
        outward, inward = (scores < _critical(n, level) for level in (_OUTWARD, _INWARD))
    highest_outward = np.where(outward, np.arange(1, n // 2 + 1), 0).max(axis=1)
    counts = np.maximum(highest_outward, np.logical_and.accumulate(inward, axis=1).sum(axis=1))
    for row in np.flatnonzero(zeros >= n // 2):
        kept = logs[row, zeros[row] :]
        counts[row] = zeros[row] + (kept < single_test_limit(kept)).sum()
    return np.maximum(counts, zeros)


def single_test_limit(logs: Array) -> float:
    """The limit of Bulletin 17B's single Grubbs-Beck test, for log10 of the values above zero. Five give none."""
    if logs.size <= 5:
        return -np.inf
    size = np.log10(logs.size)
    return float(logs.mean() - (3.345 * np.sqrt(size) - 0.4046 * size - 0.9043) * logs.std(ddof=1))


def logs_of(values: Array) -> Array:
    """log10 of flows, with LOG_OF_ZERO for a zero."""
    return np.log10(np.maximum(values, 10**LOG_OF_ZERO))
