"""MOVE.3, as in appendix 8 of Bulletin 17C. y is the short record and x the long one, both as logarithms."""

import numpy as np

from freqcore.numerics.arrays import Array


def improved_moments(y: Array, x: Array, further: Array) -> tuple[float, float]:
    """Matalas and Jacobs' mean and variance of y, given x in the same years and in `further` ones."""
    n, m, r = y.size, further.size, np.corrcoef(x, y)[0, 1]
    slope, shift, own = r * y.std() / x.std(), further.mean() - x.mean(), y.var(ddof=1)
    squares = (
        (n - 1) * own
        + slope**2 * m * further.var()
        + m * (n - 4) * (n - 1) * (1 - r * r) * own / ((n - 3) * (n - 2))
        + n * m * (slope * shift) ** 2 / (n + m)
    )
    return float(y.mean() + m * slope * shift / (n + m)), float(squares / (n + m - 1))


def years_worth(n: int, m: int, r: float) -> int:
    """How many more years of y would give its variance as precisely as m further years of x do."""
    q = n * m * (n - 4) / ((n - 3) * (n - 2))
    a = (m + 2) * (n - 6) * (n - 8) / (n - 5) + (n - 4) * (q - 2 * m * (n - 4) / (n - 3) - 4)
    b = 6 * (m + 2) * (n - 6) / (n - 5) + 2 * (n * n - n - 14)
    b += (n - 4) * (2 * m * (n - 5) / (n - 3) - 2 * (n + 3) - 2 * q)
    c = 2 * (n + 1) + 3 * (m + 2) / (n - 5) - (n + 1) * (2 * n + m - 2) * (n - 3) / (n - 1)
    c += (n - 4) * (2 * m / (n - 3) + 2 * (n + 1) + q)
    variance = 2 / (n - 1) + m * (a * r**4 + b * r**2 + c) / ((n + m - 1) ** 2 * (n - 3))
    return min(round(1 + 2 / variance) - n, m)


def filled(y: Array, x: Array, mean: float, variance: float) -> Array | None:
    """The values on a line in x that, with y, have this mean and variance. None if no line gives them."""
    total = y.size + x.size
    middle = (total * mean - y.sum()) / x.size
    squares = (total - 1) * variance - ((y - mean) ** 2).sum() - x.size * (middle - mean) ** 2
    if squares <= 0 or np.ptp(x) == 0:
        return None
    return middle + np.sqrt(squares / x.size) * (x - x.mean()) / x.std()
