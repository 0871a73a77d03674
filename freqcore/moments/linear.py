"""L-moments and probability weighted moments as weights on the sorted sample: one column a moment."""

from functools import lru_cache
from math import comb
from typing import Any

import numpy as np

from freqcore.errors import FreqError
from freqcore.moments.trimmed import checked_trim, trimmed_weights
from freqcore.numerics.arrays import Array, finite_sample, whole

MOST_LMOMENTS = 12


@lru_cache(maxsize=32)
def legendre_matrix(count: int) -> Array:
    """Turns E[X F^j], j = 0, 1, ..., into L-moments."""
    return np.array([[(-1.0) ** (r - j) * comb(r, j) * comb(r + j, j) for r in range(count)] for j in range(count)])


@lru_cache(maxsize=32)
def complement_pwm_matrix(count: int) -> Array:
    """Turns L-moments into M_k = E[X (1 − F)^k], k = 0, 1, ..."""
    return np.linalg.inv(legendre_matrix(count) * (-1.0) ** np.arange(count))


@lru_cache(maxsize=256)
def lmoment_weights(n: int, count: int) -> Array:
    """The weights that turn n sorted values into the first `count` unbiased L-moments.

    They are the discrete Legendre polynomials, computed by their recurrence.
    """
    position = 2.0 * np.arange(n) - (n - 1)
    columns = [np.ones(n), position / max(n - 1, 1)]
    for r in range(2, count):
        columns.append(((2 * r - 1) * position * columns[-1] - (r - 1) * (n + r - 1) * columns[-2]) / (r * (n - r)))
    return np.stack(columns[:count], axis=1) / n


def plotting_pwm_weights(n: int, orders: tuple[float, ...], side: int) -> Array:
    """E[X F^r] (side 1) or E[X (1 − F)^r] (side −1) at real orders, with F = (i − 0.35)/n."""
    position = (np.arange(1, n + 1) - 0.35) / n
    return (position if side > 0 else 1 - position)[:, None] ** np.array(orders) / n


def with_ratios(moments: Array) -> Array:
    """l1, l2, t3, t4, ... from l1, l2, l3, l4, ... along the last axis."""
    return np.concatenate([moments[..., :2], moments[..., 2:] / moments[..., 1:2]], axis=-1)


def lmoments(x: Any, nmom: int = 4, *, trim: tuple[int, int] = (0, 0)) -> Array:
    """The unbiased sample L-moments and their ratios.

    L-moments describe location, spread and shape as ordinary moments do, but they are linear in the sorted values, so
    one extreme value sways them less. The second, for example, is half the mean difference between two values.

    Parameters
    ----------
    x : array_like
        The sample, in any order. Every value must be finite.
    nmom : int, default 4
        How many to give, from 1 to 12.
    trim : tuple of two int, default (0, 0)
        For trimmed L-moments: how many of the smallest and of the largest values get no weight, up to 20 each.

    Returns
    -------
    ndarray
        The mean l1, the L-scale l2, and then the ratios t3 = l3/l2 (L-skewness), t4 = l4/l2 (L-kurtosis) and so on.

    Raises
    ------
    FreqError
        If a value is missing, there are too few values, or ratios are asked of values that are all equal.

    Examples
    --------
    >>> lmoments([1, 2, 4, 8, 16], nmom=3).round(3).tolist()
    [6.2, 3.6, 0.444]
    """
    count = whole(nmom, "nmom", 1, MOST_LMOMENTS)
    values = np.sort(finite_sample(x))
    trim = checked_trim(trim)
    if values.size < (needed := count + sum(trim)):
        raise FreqError(f"{count} L-moments need at least {needed} values, not {values.size}. Ask for fewer.")
    if count > 2 and values[trim[0]] == values[-1 - trim[1]]:
        raise FreqError("All values are equal, so L-moment ratios are undefined. Check that this is the right column.")
    middle = values[values.size // 2]
    weights = trimmed_weights(values.size, count, trim) if any(trim) else lmoment_weights(values.size, count)
    moments = (values - middle) @ weights
    moments[0] += middle
    return with_ratios(moments)
