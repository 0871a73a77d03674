"""The gamma variable G with mean 1 and coefficient of variation c, exact down to c = 0."""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special
from scipy.interpolate import CubicSpline

from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities

NEARLY_NORMAL = 0.005
_SCORES, _SPACING = np.linspace(-8.5, 8.5, 2049, retstep=True)
_TABLE_FROM = 8 * _SCORES.size


def log_quantile(p: Probabilities, c: Value) -> Array:
    """The quantiles of ln G.

    SciPy's inverse is slow, so many values at one c are read from a spline, which is good to about 10 digits.
    """
    if np.size(c) == 1 and p.below.size > _TABLE_FROM and np.isfinite(c) and np.abs(p.normal).max() < _SCORES[-1]:
        coefficients = _spline(float(np.ravel(c)[0]))
        piece = ((p.normal - _SCORES[0]) / _SPACING).astype(np.intp)
        offset = p.normal - _SCORES.take(piece)
        result = coefficients[0].take(piece)
        for row in coefficients[1:]:
            result *= offset
            result += row.take(piece)
        return result
    return _exact_log_quantile(p, c)


@lru_cache(maxsize=128)  # calibration asks for the same few shapes, whatever the record
def _spline(c: float) -> Array:
    nodes = Probabilities(special.ndtr(_SCORES), special.ndtr(-_SCORES))
    return CubicSpline(_SCORES, _exact_log_quantile(nodes, np.array([c]))).c


def _exact_log_quantile(p: Probabilities, c: Value) -> Array:
    c = np.maximum(c, 1e-150)
    a, below, above, c = np.broadcast_arrays(1 / (c * c), p.below, p.above, c)
    small, low = c < NEARLY_NORMAL, below < 0.5
    g = np.ones(a.shape)
    for part, inverse, tail in (
        (low & ~small, special.gammaincinv, below),
        (~low & ~small, special.gammainccinv, above),
    ):
        g[part] = inverse(a[part], tail[part])
    result = np.log(g / a)
    if (underflow := g < 1e-250).any():
        result = np.where(underflow, (p.log_below + special.gammaln(a + 1)) / a - np.log(a), result)
    if small.any():
        series = np.log1p(c * _cornish_fisher(p.normal, c))
        result = np.where(small, np.where(np.isinf(p.normal), p.normal, series), result)
    return result


def _cornish_fisher(w: Array, c: Value) -> Array:
    """(G − 1)/c at the normal score w, as a series in a small c."""
    terms = ([-1 / 3, 0, 1 / 3], [0, -7 / 36, 0, 1 / 36], [16 / 810, 0, -7 / 810, 0, -3 / 810])
    last = polyval(w, [0, -433, 0, 256, 0, 9]) / 38880
    return w + c * (polyval(w, terms[0]) + c * (polyval(w, terms[1]) + c * (polyval(w, terms[2]) + c * last)))


def probabilities(g: Array, z: Array, c: Value) -> Probabilities:
    """F at G = g. z is (g − 1)/c, which the caller may know more precisely."""
    a = 1 / np.maximum(c, NEARLY_NORMAL) ** 2
    g = np.maximum(g, 0)
    below, above = special.gammainc(a, a * g), special.gammaincc(a, a * g)
    if np.any(small := c < NEARLY_NORMAL):
        w = z = np.clip(z, -45, 45)
        for _ in range(18):
            w = w + z - _cornish_fisher(w, np.where(small, c, 0))
        below, above = np.where(small, special.ndtr(w), below), np.where(small, special.ndtr(-w), above)
    return Probabilities(below, above)
