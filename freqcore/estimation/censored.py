"""Maximum likelihood where some years are known only by an interval. A point is location, ln scale and any shape."""

from typing import NamedTuple

import numpy as np

from freqcore.distributions.family import DensityTerms, Family
from freqcore.estimation.climbing import Surface, climb
from freqcore.estimation.estimator import Estimates, Status
from freqcore.numerics.arrays import Array, chunks

FAMILIES_WITH_HISTORY = ("gev", "gum", "glo", "ln3")
LONGEST_STEP = np.array([1.0, 1.0, 0.3])
_STEP = 1e-4

Slopes = tuple[list[Array], list[list[Array]]]


class Observations(NamedTuple):
    """A row a record. Both the values and the intervals are padded with copies that count 0."""

    values: Array
    weights: Array
    lower: Array
    upper: Array
    counts: Array

    def take(self, rows: Array | slice) -> "Observations":
        return Observations(*(each[rows] for each in self))

    def standardised(self) -> tuple["Observations", Array, Array]:
        """With the mean and the deviation of the exact values, which were taken out."""
        total = self.weights.sum(axis=1, keepdims=True)
        mean = np.vecdot(self.values, self.weights)[:, None] / total
        unit = np.sqrt(np.vecdot((self.values - mean) ** 2, self.weights)[:, None] / total)
        values, lower, upper = ((each - mean) / unit for each in (self.values, self.lower, self.upper))
        return self._replace(values=values, lower=lower, upper=upper), mean[:, 0], unit[:, 0]


def density_slopes(z: Array, terms: DensityTerms) -> Slopes:
    """Derivatives of each ln f by location (in units of the scale), ln scale and shape; the second as a triangle."""
    scaled, curved = z * terms.z, z * terms.zz
    first, second = [-terms.z, -scaled - 1], [[terms.zz], [terms.z + curved, scaled + z * curved]]
    if terms.k is None:
        return first, second
    return [*first, terms.k], [*second, [-terms.zk, -z * terms.zk, terms.kk]]


def _interval_slopes(family: Family, ends: Array, shapes: Array) -> tuple[Array, Slopes]:
    """As `density_slopes`, for the log of the chance between each pair of ends; and that log itself."""

    def chance(*moved: Array) -> Array:
        p = family.standard_cdf(ends, *moved)
        below, above = np.where(np.isinf(ends), ends > 0, p.below), np.where(np.isinf(ends), ends < 0, p.above)
        return np.where(below[0] > 0.5, above[0] - above[1], below[1] - below[0])

    terms = family.density_terms(ends, *shapes)
    inside = np.isfinite(terms.value + terms.z) & (terms.value > -700)
    z, f, slope = (np.where(inside, each, 0) for each in (ends, np.exp(terms.value), terms.z))
    mixed, total = f + z * f * slope, chance(*shapes)

    def share(change: Array) -> Array:
        return (change[1] - change[0]) / total

    first, second = [share(-f), share(-z * f)], [[share(f * slope)], [share(mixed), share(z * mixed)]]
    if len(shapes):
        by_shape, (left, right) = f * np.where(inside, terms.k, 0), (chance(shapes[0] + h) for h in (-_STEP, _STEP))
        first.append((right - left) / (2 * _STEP * total))
        second.append([share(-by_shape), share(-z * by_shape), (right - 2 * total + left) / (_STEP**2 * total)])
    second = [[each - first[i] * first[j] for j, each in enumerate(row)] for i, row in enumerate(second)]
    return np.log(total), (first, second)


def _surface(family: Family, data: Observations, point: Array) -> Surface:
    location, scale, shapes = point[0, :, None], np.exp(point[1, :, None]), point[2:, :, None]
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
    value = np.vecdot(terms.value - point[1, :, None], data.weights) + np.vecdot(logs, data.counts)
    return value, gradient * units, -hessian * units * units[:, None]


def surface(family: Family, data: Observations, point: Array) -> Surface:
    """The log-likelihood of each row; −inf where a value is ruled out or the shape has no regular maximum."""
    parts = chunks(point.shape[1], data.values.shape[1], 24_000)
    value, gradient, information = (
        np.concatenate(each, axis=-1)
        for each in zip(*(_surface(family, data.take(p), point[:, p]) for p in parts), strict=True)
    )
    return within_shapes(family, point[2:], value), gradient, information


def within_shapes(family: Family, shapes: Array, value: Array) -> Array:
    low, high = family.bounded_likelihood
    return np.where(((shapes > low) & (shapes < high)).all(axis=0) & np.isfinite(value), value, -np.inf)


def neutral_start(family: Family, rows: int) -> Array:
    """For standardised values. A shape of 0 rules none out."""
    mean, deviation = family.product_moments(2, *[np.zeros(1)] * family.shape_count).ravel()
    return np.tile([[-mean / deviation], [-np.log(deviation)], [0.0]], rows)[: 2 + family.shape_count]


def maximise(family: Family, data: Observations) -> tuple[Estimates, Array]:
    """Theta of each row, and its log-likelihood."""
    scaled, mean, unit = data.standardised()
    start = neutral_start(family, len(mean))
    point, best, arrived = climb(
        lambda at, rows: surface(family, scaled.take(rows), at), start, LONGEST_STEP[: len(start)]
    )
    theta = np.vstack([mean + unit * point[0], unit * np.exp(point[1]), point[2:]])
    status = np.where(arrived, Status.OK.value, Status.NOT_CONVERGED.value)
    return Estimates(np.where(arrived, theta, np.nan), status), best - data.weights.sum(axis=1) * np.log(unit)
