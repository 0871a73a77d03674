"""Special functions in forms that stay exact where a shape or an order passes through 0."""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from scipy import special

from freqcore.numerics.arrays import Array, Value

_TINY = 1e-100
_POWERS = np.arange(2, 11)
_LOG_GAMMA_SERIES = np.concatenate([[-np.euler_gamma], -((-1.0) ** (_POWERS - 1)) * special.zeta(_POWERS) / _POWERS])
_STIRLING_SERIES = np.array([1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188])
_DIGAMMA_SERIES = np.array([0, 1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132])


def bend(y: Value, k: Value) -> Array:
    """(1 − exp(−ky))/k, which is y at k = 0."""
    bent = np.expm1(y * -k) / -k
    flat = np.abs(k) < _TINY
    return np.where(flat, y, bent) if flat.any() else bent


def unbend(z: Value, k: Value) -> Array:
    """The inverse of `bend`; infinite beyond the bound 1/k."""
    return np.where(np.abs(k) < _TINY, z, np.log1p(np.maximum(z * -k, -1)) / -k)


def log_gamma_ratio(x: Value) -> Array:
    """ln Γ(1 + x)/x."""
    x = np.asarray(x, dtype=float)
    ratio = np.asarray(special.gammaln(1 + x) / x)
    small = np.abs(x) < 0.02
    if small.any():
        ratio[small] = polyval(x[small], _LOG_GAMMA_SERIES)
    return ratio


def log_sinc_ratio(x: Value) -> Array:
    """ln(πx/sin πx)/x."""
    angle = np.asarray(np.pi * x, dtype=float)
    with np.errstate(invalid="ignore"):  # 0 takes the series
        ratio = np.asarray(np.log(angle / np.sin(angle)) / x)
    small = np.abs(angle) < 0.02
    if small.any():
        square = angle[small] ** 2
        ratio[small] = np.pi * angle[small] * (1 / 6 + square * (1 / 180 + square / 2835))
    return ratio


def log_remainder(u: Array, degree: int, derivatives: int = 0) -> list[Array]:
    """Σ (−u)^j/(j + degree) and its derivatives: ln(1 + u)/u for degree 1, (u − ln(1 + u))/u² for degree 2."""
    u = np.asarray(u, dtype=float)
    reciprocal = 1 / u
    value = np.log1p(u) * reciprocal
    if degree == 2:
        value = (1 - value) * reciprocal
    results = [np.asarray(value)]
    if derivatives:
        inverse = 1 / (1 + u)
        first = (inverse - degree * value) * reciprocal
        results += [first, (inverse * inverse + (degree + 1) * first) * -reciprocal]
    small = np.abs(u) < 1e-3
    if small.any():
        near_zero = u[small]
        series = (-1.0) ** np.arange(6) / (np.arange(6) + degree)
        for order, result in enumerate(results):
            result[small] = polyval(near_zero, polyder(series, order))
    return results


def stirling_error(inverse: Value) -> Array:
    """ln Γ(a) less Stirling's approximation to it, where `inverse` is 1/a."""
    a = 1 / np.asarray(inverse, dtype=float)
    direct = special.gammaln(a) - (a - 0.5) * np.log(a) + a - 0.5 * np.log(2 * np.pi)
    return np.where(a > 15, inverse * polyval(inverse * inverse, _STIRLING_SERIES), direct)


def gamma_log_power_mean(order: Value, inverse: Value) -> Array:
    """ln E[G^order]/order for a gamma variable G with mean 1 and shape 1/inverse; E[ln G] at order 0."""
    u = np.asarray(order * inverse, dtype=float)
    (remainder,) = log_remainder(u, 2)
    stirling = stirling_error(inverse / (1 + u)) - stirling_error(inverse)
    general = (order - 0.5) * inverse * (1 - u * remainder) - u * remainder + stirling / order
    small = np.abs(order) * np.maximum(inverse, 1) < 1e-5
    if not small.any():
        return general
    # The difference of log-gammas cancels here; the digamma at the midpoint is its limit.
    shifted = inverse / (1 + u / 2)
    series = -shifted / 2 - polyval(shifted * shifted, _DIGAMMA_SERIES)
    digamma = np.where(shifted < 1 / 15, series, special.digamma(1 / shifted) + np.log(shifted))
    return np.where(small, digamma + np.log1p(u / 2), general)
