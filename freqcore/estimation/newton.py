"""Maximise the likelihood of many samples at once, by a damped Newton method in location, ln scale and shape."""

from collections.abc import Callable

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.estimator import Estimates, Status
from freqcore.numerics.arrays import Array, chunks

Prior = Callable[[Array], tuple[Array, Array, Array]]  # the log density of a shape, and two derivatives

_MOST_TRIALS = 150
_CACHED_VALUES = 12_000  # the density's many temporaries must fit the processor's cache together
_LONGEST_STEP = np.array([1.0, 1.0, 0.3])


def derivatives(
    family: Family, values: Array, theta: Array, free: list[int], prior: Prior | None = None
) -> tuple[Array, Array, Array]:
    """Log-likelihood, gradient and information of each row. The location is measured in units of the scale."""
    parts = [
        _derivatives(family, values[part], theta[:, part], free)
        for part in chunks(len(values), values.shape[1], _CACHED_VALUES)
    ]
    likelihood, gradient, information = (np.concatenate(pieces, axis=-1) for pieces in zip(*parts, strict=True))
    if prior:
        penalty, slope, curvature = prior(theta[2])
        likelihood = np.where(np.isfinite(penalty), likelihood + penalty, -np.inf)
        gradient[-1] += slope
        information[-1, -1] -= curvature
    return likelihood, gradient, information


def _derivatives(family: Family, values: Array, theta: Array, free: list[int]) -> tuple[Array, Array, Array]:
    n = values.shape[1]
    z = (values - theta[0, :, None]) * (1 / theta[1, :, None])
    terms = family.density_terms(z, *theta[2:, :, None])
    ones = np.ones(n)
    slope, scaled_slope, scaled_curvature = terms.z @ ones, np.vecdot(z, terms.z), z * terms.zz
    gradient = [-slope, -scaled_slope - n]
    mixed = slope + scaled_curvature @ ones
    hessian = [[terms.zz @ ones, mixed], [mixed, scaled_slope + np.vecdot(z, scaled_curvature)]]
    if terms.k is not None:
        gradient.append(terms.k @ ones)
        last = [-(terms.zk @ ones), -np.vecdot(z, terms.zk), terms.kk @ ones]
        hessian = [[*hessian[0], last[0]], [*hessian[1], last[1]], last]
    likelihood = terms.value @ ones - n * np.log(theta[1])
    information = -np.array(hessian)[np.ix_(free, free)]
    usable = np.isfinite(likelihood + information.sum(axis=(0, 1)))
    return np.where(usable, likelihood, -np.inf), np.array(gradient)[free], information


def ascent(gradient: Array, information: Array) -> tuple[Array, Array]:
    """Newton's step by elimination, and whether the surface is concave. Pivots made positive keep the step uphill."""
    size = len(gradient)
    matrix, step = information.copy(), gradient.copy()
    concave = np.ones(gradient.shape[1], dtype=bool)
    for row in range(size):
        concave &= matrix[row, row] > 0
        matrix[row, row] = np.maximum(np.abs(matrix[row, row]), 1e-12)
        for below in range(row + 1, size):
            factor = matrix[row, below] / matrix[row, row]
            matrix[below, below:] -= factor * matrix[row, below:]
            step[below] -= factor * step[row]
    for row in reversed(range(size)):
        step[row] = (step[row] - (matrix[row, row + 1 :] * step[row + 1 :]).sum(axis=0)) / matrix[row, row]
    return step, concave


def _moved(theta: Array, step: Array) -> Array:
    return np.concatenate([[theta[0] + theta[1] * step[0], theta[1] * np.exp(step[1])], theta[2:] + step[2:]])


def maximise(family: Family, values: Array, start: Array, free: list[int], prior: Prior | None = None) -> Estimates:
    """Climb from `start`. A row that fails keeps its last point, with the reason in its status."""
    rows, n = values.shape
    theta, step = start.copy(), np.zeros(start.shape)
    best = np.full(rows, -np.inf)
    status = np.full(rows, Status.NOT_CONVERGED.value)
    active = np.arange(rows)
    low, high = family.bounded_likelihood
    for _ in range(_MOST_TRIALS):
        trial = _moved(theta[:, active], step[:, active])
        likelihood, gradient, information = derivatives(family, values[active], trial, free, prior)
        better = np.isfinite(likelihood) & (likelihood >= best[active] - 1e-11 * n)
        rejected, accepted = active[~better], active[better]
        step[:, rejected] /= 3
        # A start whose support misses a value has no likelihood yet: relax it towards shape 0 and a wider scale.
        outside = rejected[np.isinf(best[rejected])]
        theta[2:, outside] *= 0.7
        theta[1, outside] *= 1.05

        theta[:, accepted], best[accepted] = trial[:, better], likelihood[better]
        rise, concave = ascent(gradient[:, better], information[:, :, better])
        excess = (np.abs(rise) / _LONGEST_STEP[free, None]).max(axis=0)
        step[np.ix_(free, accepted)] = rise / np.maximum(excess, 1)
        # The last step is taken on trust: it is tiny, and squares the remaining error.
        arrived = accepted[concave & (excess < 1e-3) & ((rise * gradient[:, better]).sum(axis=0) < 1e-10 * n)]
        theta[:, arrived] = _moved(theta[:, arrived], step[:, arrived])
        status[arrived] = Status.OK
        escaped = ((theta[2:, accepted] <= low) | (theta[2:, accepted] >= high)).any(axis=0)
        status[accepted[escaped | (theta[1, accepted] < 1e-12)]] = Status.UNBOUNDED

        stuck = np.isfinite(best[active]) & (np.abs(step[:, active]).max(axis=0) < 1e-12)
        active = active[(status[active] == Status.NOT_CONVERGED.value) & ~stuck]
        if not active.size:
            break
    if family.shape_count:
        # A climb that stalls is creeping along the ridge where a bound meets the last observation.
        margin = 0.25 * min(-low, high)
        on_ridge = (theta[2] < low + margin) | (theta[2] > high - margin)
        status[(status == Status.NOT_CONVERGED.value) & on_ridge] = Status.UNBOUNDED
    return Estimates(theta, status)
