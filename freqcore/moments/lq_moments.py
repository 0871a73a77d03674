"""LQ-moments (Mudholkar & Hutson 1998) as weights: on quantiles, and through those on the sorted sample."""

from functools import lru_cache
from math import comb

import numpy as np
from scipy import special

from freqcore.numerics.arrays import Array

QUANTILE_ESTIMATORS = {
    "wkq": "Weighted kernel",
    "wkq-normalized": "Normalized kernel",
    "linear": "Linear interpolation",
}
DEFAULT_P, DEFAULT_ALPHA = 0.2, 0.04


@lru_cache(maxsize=512)
def quantile_mix(p: float, alpha: float, count: int) -> tuple[Array, Array]:
    """Probabilities u, and the matrix that turns the quantiles x(u) into the first `count` LQ-moments."""
    levels, rows = [], []
    for r in range(1, count + 1):
        for k in range(r):
            for level, share in ((alpha, p), (0.5, 1 - 2 * p), (1 - alpha, p)):
                if share:
                    levels.append(special.betaincinv(r - k, k + 1, level))
                    rows.append(np.eye(count)[r - 1] * share * (-1) ** k * comb(r - 1, k) / r)
    return np.array(levels), np.array(rows)


def quantile_weights(n: int, u: Array, estimator: str) -> Array:
    """The weights that estimate the quantiles at u: a row for each sorted value, and a column for each quantile."""
    rank = np.arange(1.0, n + 1)[:, None]
    if estimator == "linear":
        return np.maximum(1 - np.abs(rank - np.clip(u * (n + 1), 1, n)), 0)
    inner = 1 / np.sqrt(n * (n - 1))
    position = np.minimum((1 - (n - 2) * inner) / 2 + (rank - 1) * inner, 1)
    position[-1] = 1
    width = np.sqrt(u * (1 - u) / n)
    exponent = -(((position - u) / width) ** 2) / 2
    if estimator == "wkq":
        return np.exp(exponent) / (n * width * np.sqrt(2 * np.pi))
    return special.softmax(exponent, axis=0)


def lq_weights(n: int, p: float, alpha: float, estimator: str, count: int) -> Array:
    """The weights that turn n sorted values into the first `count` LQ-moments."""
    u, mix = quantile_mix(p, alpha, count)
    return quantile_weights(n, u, estimator) @ mix
