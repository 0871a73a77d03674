"""Moments of the standard Pearson III within an interval, by a recurrence that holds down to a skew of 0."""

import numpy as np
from scipy import special

from freqcore.numerics.arrays import Array

_NEARLY_NORMAL = 1e-3
_LOG_ROOT = np.log(2 * np.pi) / 2


def _at_end(z: Array, skew: Array) -> tuple[Array, Array, Array, Array]:
    """At one end z of an interval: z clipped to a safe size, the probabilities below and above it, and h.

    h = (1 + gz/2)·f, for skew g and density f. Its derivative is −z·f, which gives the recurrence in `integrals`.
    """
    near = np.abs(skew) < _NEARLY_NORMAL
    g, z = np.where(near, 1.0, skew), np.where(near, z.clip(-40, 40), z.clip(-1000, 1000))
    shape, u = 4 / (g * g), np.maximum(g * z / 2, -1)
    lower, upper = special.gammainc(shape, shape * (1 + u)), special.gammaincc(shape, shape * (1 + u))
    exact = special.gammaln(shape) - (shape - 0.5) * np.log(shape) + shape - _LOG_ROOT
    remainder = np.where(shape > 100, 1 / (12 * shape) - 1 / (360 * shape**3), exact)
    below, above = np.where(g > 0, lower, upper), np.where(g > 0, upper, lower)
    h = np.exp(shape * (np.log1p(u) - u) - _LOG_ROOT - remainder)
    if near.any():
        w = z - skew * (z * z - 1) / 6  # the normal score of z, to first order in the skew
        below, above = np.where(near, special.ndtr(w), below), np.where(near, special.ndtr(-w), above)
        h = np.where(near, (1 + skew * z / 6) * np.exp(-w * w / 2 - _LOG_ROOT), h)
    return z, below, above, h


def integrals(low: Array, high: Array, skew: Array, order: int) -> Array:
    """The integrals of z^j·f(z) from `low` to `high`, for j from 0 to `order` along the first axis."""
    low, high, skew = np.broadcast_arrays(low, high, skew)
    (a, b), below, above, (left, right) = _at_end(np.stack([low, high]), skew)
    found = [np.where(a > 0, above[0] - above[1], below[1] - below[0]), left - right]
    for j in range(1, order):
        left, right = left * a, right * b
        found.append(j * (found[j - 1] + skew * found[j] / 2) + left - right)
    return np.stack(found)


def expected_powers(low: Array, high: Array, skew: Array) -> Array:
    """E[Z], E[Z²] and E[Z³], given that Z lies in the interval.

    For an interval outside the support, Z is taken to be the end that is nearer the mean.
    """
    chance, *rest = integrals(low, high, skew, 3)
    end = np.where(np.abs(low) < np.abs(high), low, high).clip(-1000, 1000)
    return np.stack([np.where(chance > 1e-280, each / chance, end**j) for j, each in enumerate(rest, 1)])


def moved(powers: Array, location: Array, scale: Array) -> Array:
    """The first three raw moments of location + scale·Z, from those of Z."""
    z1, z2, z3 = powers
    first, second = scale * z1, scale * scale * z2
    third = location**3 + 3 * location * (location * first + second) + scale**3 * z3
    return np.stack([location + first, location * (location + 2 * first) + second, third])
