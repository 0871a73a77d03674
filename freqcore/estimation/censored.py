"""Maximum likelihood where some years are known only by an interval, as with historic floods.

A point of the search is a column of location, ln scale and any shape.
"""

from typing import NamedTuple

import numpy as np

from freqcore.distributions.family import DensityTerms, Family
from freqcore.estimation.estimator import Estimates, Status
from freqcore.estimation.ml import CACHED_VALUES, LONGEST_STEP
from freqcore.numerics import newton
from freqcore.numerics.arrays import Array, chunks, joined

FAMILIES_WITH_HISTORY = ("gev", "gum", "glo", "ln3")
_STEP = 1e-4

Slopes = tuple[list[Array], list[list[Array]]]


class Observations(NamedTuple):
    """Records, one a row: exact `values` with their `weights`, and `counts` of years from `lower` to `upper`.

    Rows are padded to one length with copies whose weight or count is 0.
    """

    values: Array
    weights: Array
    lower: Array
    upper: Array
    counts: Array

    def take(self, rows: Array | slice) -> "Observations":
        """The chosen records."""
        return Observations(*(each[rows] for each in self))

    def standardised(self) -> tuple["Observations", Array, Array]:
        """The records scaled so that their exact values have mean 0 and deviation 1; then that mean and deviation."""
        total = self.weights.sum(axis=1, keepdims=True)
        mean = np.vecdot(self.values, self.weights)[:, None] / total
        unit = np.sqrt(np.vecdot((self.values - mean) ** 2, self.weights)[:, None] / total)
        values, lower, upper = ((each - mean) / unit for each in (self.values, self.lower, self.upper))
        return self._replace(values=values, lower=lower, upper=upper), mean[:, 0], unit[:, 0]


def density_slopes(z: Array, terms: DensityTerms) -> Slopes:
    """First and second derivatives of each ln f, by location (in units of the scale), ln scale and shape.

    The second derivatives are symmetric, so only their lower triangle is given.
    """
    scaled, curved = z * terms.z, z * terms.zz
    first, second = [-terms.z, -scaled - 1], [[terms.zz], [terms.z + curved, scaled + z * curved]]
    if terms.k is None:
        return first, second
    return [*first, terms.k], [*second, [-terms.zk, -z * terms.zk, terms.kk]]


def _interval_slopes(family: Family, ends: Array, shapes: list[Array]) -> tuple[Array, Slopes]:
    """As `density_slopes`, for the log of the chance between each pair of ends; and that log itself."""

    def chance(*moved: Array) -> Array:
        p = family.standard_cdf(ends, *moved)
        below = np.where(np.isinf(ends), ends > 0, p.below)
        above = np.where(np.isinf(ends), ends < 0, p.above)
        return np.where(below[0] > 0.5, above[0] - above[1], below[1] - below[0])

    terms = family.density_terms(ends, *shapes)
    inside = np.isfinite(terms.value + terms.z) & (terms.value > -700)
    z, f, slope = (np.where(inside, each, 0) for each in (ends, np.exp(terms.value), terms.z))
    mixed, total = f + z * f * slope, chance(*shapes)

    def share(change: Array) -> Array:
        return (change[1] - change[0]) / total

    first, second = [share(-f), share(-z * f)], [[share(f * slope)], [share(mixed), share(z * mixed)]]
    if shapes:
        by_shape = f * np.where(inside, terms.k, 0)
        left, right = chance(shapes[0] - _STEP), chance(shapes[0] + _STEP)
        first.append((right - left) / (2 * _STEP * total))
        second.append([share(-by_shape), share(-z * by_shape), (right - 2 * total + left) / (_STEP**2 * total)])
    second = [[each - first[i] * first[j] for j, each in enumerate(row)] for i, row in enumerate(second)]
    return np.log(total), (first, second)


def _surface(family: Family, data: Observations, point: Array) -> newton.Surface:
    location, log_scale, *shapes = point[:, :, None]
    scale = np.exp(log_scale)
    z = (data.values - location) / scale
    terms = family.density_terms(z, *shapes)
    ends = (np.stack([data.lower, data.upper]) - location) / scale
    logs, between = _interval_slopes(family, ends, shapes)
    size = len(point)
    gradient, hessian = np.zeros(point.shape), np.zeros((size, *point.shape))
    for weights, (first, second) in ((data.weights, density_slopes(z, terms)), (data.counts, between)):
        for i in range(size):
            gradient[i] += np.vecdot(first[i], weights)
            for j in range(i + 1):
                hessian[j, i] = hessian[i, j] = hessian[i, j] + np.vecdot(second[i][j], weights)
    units = np.vstack([1 / scale[:, 0], np.ones((size - 1, len(z)))])
    value = np.vecdot(terms.value - log_scale, data.weights) + np.vecdot(logs, data.counts)
    return newton.Surface(value, gradient * units, -hessian * units * units[:, None])


def surface(family: Family, data: Observations, point: Array) -> newton.Surface:
    """The log-likelihood of each row; −inf where a value is ruled out or the shape has no regular maximum."""
    parts = chunks(point.shape[1], data.values.shape[1], 2 * CACHED_VALUES)
    value, gradient, information = joined(_surface(family, data.take(p), point[:, p]) for p in parts)
    return newton.Surface(within_shapes(family, point[2:], value), gradient, information)


def within_shapes(family: Family, shapes: Array, value: Array) -> Array:
    """The log-likelihoods `value`, with −inf where they are not finite or the shape allows no regular maximum."""
    low, high = family.bounded_likelihood
    return np.where(((shapes > low) & (shapes < high)).all(axis=0) & np.isfinite(value), value, -np.inf)


def neutral_start(family: Family, rows: int) -> Array:
    """Starting points that suit any standardised values: at shape 0 the support has no bound to rule one out."""
    mean, deviation = family.product_moments(2, *[np.zeros(1)] * family.shape_count).ravel()
    return np.tile([[-mean / deviation], [-np.log(deviation)], [0.0]], rows)[: 2 + family.shape_count]


def maximise(family: Family, data: Observations) -> tuple[Estimates, Array]:
    """Fit each record. Gives the estimates, NaN where there is no maximum, and the log-likelihoods."""
    scaled, mean, unit = data.standardised()
    start = neutral_start(family, len(mean))
    longest = LONGEST_STEP[: len(start)]
    point, best, converged = newton.maximise(lambda at, rows: surface(family, scaled.take(rows), at), start, longest)
    theta = np.vstack([mean + unit * point[0], unit * np.exp(point[1]), point[2:]])
    status = np.where(converged, Status.OK.value, Status.NOT_CONVERGED.value)
    return Estimates(np.where(converged, theta, np.nan), status), best - data.weights.sum(axis=1) * np.log(unit)
