"""The sampling error of expected moments, and Bulletin 17C's limits, as USGS PeakFQ computes them (Cohn et al., 2001).

Parameters come as rows of mean, deviation and skew of log10 flow, with a column for each point.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from freqcore.distributions import FAMILIES
from freqcore.distributions.censored_pearson import expected_powers, integrals, moved
from freqcore.errors import FreqError
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities

LEAST_SKEW, _GREATEST_SKEW = 0.0632456, 1.41
_STEP = 1e-5
_NEGLIGIBLE = 0.001  # a relative change in a limit
_OUTWARD = np.sinh(np.linspace(0, 4, 14))  # logits from the median, at which a limit is checked for turning back
_U, _V, _W = np.array(list(product((1.0, -1.0), repeat=3))).T


class Ranges(NamedTuple):
    """The perception ranges: in each count of `years`, a flow from `lower` to `upper` would have been measured."""

    lower: Array
    upper: Array
    years: Array

    @property
    def n(self) -> float:
        return float(self.years.sum())


def _tails(ranges: Ranges, theta: Array) -> tuple[Array, Array]:
    """The ends of the two unmeasured tails in z, by tail, point and range."""
    low, high = ((end - theta[0, :, None]) / theta[1, :, None] for end in (ranges.lower, ranges.upper))
    return np.stack([np.full_like(low, -np.inf), high]), np.stack([low, np.full_like(low, np.inf)])


def _feedback(ranges: Ranges, theta: Array, skew: Array) -> Array:
    """The matrix D: the derivatives of the moments expected in the unmeasured tails, by the raw moments."""
    (low, high), g = _tails(ranges, theta), skew[:, None]
    moves = _STEP * np.concatenate([np.eye(3), -np.eye(3)], axis=1)[:, :, None, None, None]
    mean, variance = moves[0], 1 + moves[1] - moves[0] ** 2
    deviation, shape = np.sqrt(variance), (g + moves[2] - 3 * mean * variance - mean**3) / variance**1.5
    powers = moved(expected_powers((low - mean) / deviation, (high - mean) / deviation, shape), mean, deviation)
    chance = integrals(low, high, g, 1)[0]
    slopes = np.where(chance > 0, (powers[:, :3] - powers[:, 3:]) / (2 * _STEP), 0)
    return np.einsum("ijtpr,tpr,r->pij", slopes, chance, ranges.years / ranges.n)


def _covariance(ranges: Ranges, theta: Array) -> Array:
    """The covariance of the estimates of the first three raw moments of z, as a matrix for each point."""
    skew = np.where(theta[2] < 0, -1, 1) * np.abs(theta[2]).clip(LEAST_SKEW, _GREATEST_SKEW)
    (low, high), g = _tails(ranges, theta), skew[:, None]
    seen, powers = integrals(high[0], low[1], g, 6), expected_powers(low, high, g)
    products = seen[np.add.outer(np.arange(1, 4), np.arange(1, 4))]
    products += np.einsum("tpr,itpr,jtpr->ijpr", integrals(low, high, g, 1)[0], powers, powers)
    means = np.stack([0 * skew, 0 * skew + 1, skew], axis=1)
    spread = np.einsum("ijpr,r->pij", products, ranges.years / ranges.n) - means[:, :, None] * means[:, None]
    inverse = np.linalg.inv(np.eye(3) - _feedback(ranges, theta, skew))
    return inverse @ spread @ inverse.mT / ranges.n


class _Points(NamedTuple):
    """A quadrature rule for the sampling error, with a row for each point of theta.

    It is eight weighted estimates whose raw moments have the covariance that `_covariance` gives.
    """

    weights: Array
    mean: Array
    variance: Array
    related: Array  # the part of the skew's error that goes with the mean and the variance
    own_variance: Array  # of the rest; negative where no such points exist

    @property
    def skew_variance(self) -> Array:
        return np.vecdot(self.weights, self.related**2) + np.maximum(self.own_variance, 0)


def _points(ranges: Ranges, theta: Array) -> _Points:
    C = np.moveaxis(_covariance(ranges, theta), 0, -1)[..., None]
    kappa = np.sqrt(C[1, 1])
    for _ in range(12):
        a = C[0, 1] / kappa
        kappa = np.sqrt(C[1, 1] - 4 * a * a * (C[0, 0] - a * a))
    c = kappa / (1 + 2 * a * a)
    root = np.sqrt(1 + c * c)
    u, weights = c + _U * root, (1 - _U * c / root) / 8
    mean, variance = a * u + np.sqrt(C[0, 0] - a * a) * _V, 1 + c * u

    def covariance(x: Array, y: Array) -> Array:
        return np.vecdot(weights, x * y) - np.vecdot(weights, x) * np.vecdot(weights, y)

    cubed, raw = variance**1.5, (mean, variance + mean * mean)
    third = theta[2, :, None] * cubed + 3 * mean * variance + mean**3
    effects = np.array([[covariance(moment, each * cubed) for each in (u, _V)] for moment in raw])
    wanted = np.array([C[row, 2, :, 0] - covariance(moment, third) for row, moment in enumerate(raw)])
    d, e = np.linalg.solve(np.moveaxis(effects, -1, 0), wanted.T[..., None]).transpose(1, 0, 2)
    related = d * u + e * _V
    third = third + related * cubed
    own = (C[2, 2, :, 0] - covariance(third, third)) / np.vecdot(weights, cubed * cubed)
    return _Points(weights, mean, variance, related, own)


def _extrapolated_variance(ranges: Ranges, theta: Array) -> Array:
    """For skews near 0: as PeakFQ extrapolates it from the skew's variances at `LEAST_SKEW` and at its negative."""
    sides = np.tile(theta, 2)
    sides[2] = np.repeat([-LEAST_SKEW, LEAST_SKEW], theta.shape[1])
    negative, positive = _points(ranges, sides).skew_variance.reshape(2, -1)
    return positive + (theta[2] - LEAST_SKEW) / (2 * LEAST_SKEW) * (negative - positive)


def _griffis_mse(n: float, skew: float) -> float:
    """The variance of the skew of n values, by the formula of Griffis et al. (2004) that PeakFQ uses."""
    a = -17.75 / n**2 + 50.06 / n**3
    b = 3.93 / n**0.3 - 30.97 / n**0.6 + 37.1 / n**0.9
    c = -6.16 / n**0.56 + 36.83 / n**1.12 - 66.9 / n**1.68
    return (6 / n + a) * (1 + (9 / 6 + b) * skew**2 + (15 / 48 + c) * skew**4)


def _bulletin_mse(n: float, skew: Array) -> Array:
    """The mean squared error of the skew of n values, by Bulletin 17B's formula."""
    g = np.abs(skew)
    a = np.where(g > 0.9, -0.52 + 0.3 * g, -0.33 + 0.08 * g)
    b = np.where(g > 1.5, 0.55, 0.94 - 0.26 * g)
    return 10 ** (a - b * np.log10(n / 10))


class Errors(NamedTuple):
    """What the sampling error of a Bulletin 17C fit depends on, besides its parameters."""

    ranges: Ranges
    tested_out: bool  # the multiple Grubbs-Beck test censored something
    regional_mse: float | None = None  # None for the station's skew
    regional_only: bool = False
    extrapolates: bool = True  # near a skew of 0, as PeakFQ does

    def skew_mse(self, theta: Array, points: _Points | None = None) -> Array:
        """The mean squared error of the station's skew, which decides its weight against the regional skew.

        It is Bulletin 17B's, scaled by the effect of censoring on the variance unless low outliers were found.
        """
        if self.tested_out:
            return _bulletin_mse(self.ranges.n, theta[2])
        n = min(self.ranges.n, 150)
        whole = Ranges(np.array([-np.inf]), np.array([np.inf]), np.array([n]))
        ratio = (points or _points(self.ranges, theta)).skew_variance / _points(whole, theta).skew_variance
        if self.extrapolates and (near := np.abs(theta[2]) <= LEAST_SKEW).any():
            part = theta[:, near]
            ratio[near] = _extrapolated_variance(self.ranges, part) / _extrapolated_variance(whole, part)
        return _bulletin_mse(n, theta[2]) * ratio

    def length_share(self, theta: Array) -> float:
        """The factor of the "erl" weighting: the record length that the station skew's error implies, over n."""
        n, skew, mse = self.ranges.n, theta[2, 0], _bulletin_mse(self.ranges.n, theta[2])[0]
        length = 20.0
        for _ in range(100):
            excess = _griffis_mse(length, skew) / mse - 1
            if abs(excess) < 1e-9:
                return length / n
            length *= 1 + excess
            if not length > 0:
                break
        raise FreqError("No effective record length fits so short and skewed a record. Choose another weighting.")

    def information_share(self, theta: Array) -> float:
        """The factor W that PeakFQ's "Halloween" skew weighting uses to allow for censoring, at the station's fit."""
        g = theta[2, 0]
        if abs(g) < 0.04:
            return 1.0
        J = np.array([[1, 0, 0], [0, 1, 0], [-3, -1.5 * g, 1]])
        Q = J @ (np.eye(3) - _feedback(self.ranges, theta, theta[2])[0]) @ np.linalg.inv(J)
        return float(np.linalg.det(Q) / np.linalg.det(Q[:2, :2]))

    def scatter(self, theta: Array) -> tuple[Array, Array, bool]:
        """The weights and the parameters of the eight estimates around each point.

        The last result is true if some point's variance of the skew could not be matched, which makes the limits rough.
        """
        clipped = np.vstack([theta[:2], theta[2].clip(-1.5, 1.5)])
        points = _points(self.ranges, clipped)
        share, regional = np.ones(theta.shape[1]), self.regional_mse or 0.0
        if self.regional_only:
            share = np.zeros_like(share)
        elif self.regional_mse is not None:
            share = regional / (regional + self.skew_mse(clipped, points))
        own = np.sqrt(share**2 * np.maximum(points.own_variance, 0) + (1 - share) ** 2 * regional)
        mean, deviation, skew = theta[:, :, None]
        skews = skew + share[:, None] * points.related + own[:, None] * _W
        found = np.stack([mean + deviation * points.mean, deviation * np.sqrt(points.variance), skews])
        return points.weights, found, bool((points.own_variance < 0).any())


class _Turn(NamedTuple):
    """Where a limit turns back."""

    row: int  # 0 for the lower limit, 1 for the upper
    side: int  # 1 above the median, −1 below
    distance: float  # from the median, in logit F
    flow: float


class BulletinLimits:
    """Bulletin 17C's confidence limits for one fit.

    Near a skew of 0 they are interpolated between those at `LEAST_SKEW` and at its negative. Towards the bound of a
    short or skewed record, the Bulletin's formula turns back. A rarer flood is never smaller, so the limit is held at
    the furthest value that it reached on the way out from the median.
    """

    def __init__(self, errors: Errors, theta: Array) -> None:
        near = abs(theta[2]) <= LEAST_SKEW
        skews = np.array([-LEAST_SKEW, LEAST_SKEW]) if near else theta[2:]
        self._shares = (1 + theta[2] / skews) / 2 if near else np.ones(1)
        self._theta = np.stack(np.broadcast_arrays(*theta[:2], skews))
        self._weights, self._first, bent = errors.scatter(self._theta)
        weights, second, bent_again = errors.scatter(self._first.reshape(3, -1))
        self._inner_weights, self._second = weights.reshape(-1, 8, 8), second.reshape(3, -1, 8, 8)
        self.bent, self.exist = bent or bent_again, bool(np.isfinite(second).all())
        self._kept_turns: dict[float, list[_Turn]] = {}

    def at(self, p: Probabilities, level: float) -> Array:
        """The lower and the upper limit of the flow at each probability, as two rows."""
        limits = self._by_formula(p, level)
        if level not in self._kept_turns:
            self._kept_turns[level] = self._turns(level)
        for row, side, distance, flow in self._kept_turns[level]:
            limits[row, (side * p.logit >= distance) & (side * limits[row] < side * flow)] = flow
        return limits

    def held(self, p: Probabilities, level: float) -> Array:
        """At which probabilities a limit is held, and so is not the formula's."""
        return (self.at(p, level) != self._by_formula(p, level)).any(axis=0)

    def _turns(self, level: float) -> list[_Turn]:
        def shortfall(distance: float, row: int, side: int) -> float:
            return -side * self._by_formula(Probabilities.from_logit(np.array([side * distance])), level)[row, 0]

        flows = self._by_formula(Probabilities.from_logit(np.append(-_OUTWARD, _OUTWARD)), level).reshape(2, 2, -1)
        turns = []
        for row, side in product((0, 1), (-1, 1)):
            reach = side * flows[row, int(side > 0)]
            back = np.diff(reach) < -1e-9 * np.abs(reach[:-1])
            for node in np.flatnonzero(back & ~np.append(False, back[:-1])).tolist():
                bounds = _OUTWARD[max(node - 1, 0)], _OUTWARD[node + 1]
                found = optimize.minimize_scalar(shortfall, bounds=bounds, args=(row, side), options={"xatol": 1e-3})
                turns.append(_Turn(row, side, found.x, -side * found.fun))
        return turns

    def _by_formula(self, p: Probabilities, level: float) -> Array:
        def logs(theta: Array) -> Array:
            shape = (-1, *[1] * (theta.ndim - 1))
            return FAMILIES["pe3"].quantile(Probabilities(p.below.reshape(shape), p.above.reshape(shape)), theta)

        def centred(values: Array, weights: Array) -> Array:
            return values - np.vecdot(weights, values)[..., None]

        weights, y = self._weights, centred(logs(self._first), self._weights)
        errors = np.sqrt(np.vecdot(self._inner_weights, centred(logs(self._second), self._inner_weights) ** 2))
        errors, variance = centred(errors, weights), np.vecdot(weights, y * y)
        beta = np.vecdot(weights, y * errors) / variance
        freedom = np.maximum(5, variance / (2 * np.maximum(np.vecdot(weights, errors**2) - beta**2 * variance, 1e-300)))
        z = special.ndtri((1 + level) / 2)
        large = z / np.sqrt((1 - 1 / (4 * freedom)) ** 2 - z * z / (2 * freedom))  # as PeakFQ approximates it
        t = np.where(freedom > 20, large, special.stdtrit(freedom, (1 + level) / 2)) * np.array([-1, 1])[:, None, None]
        return 10 ** ((logs(self._theta) + np.sqrt(variance) * t / np.maximum(0.5, 1 - beta * t)) @ self._shares)


def limits_of(errors: Errors, theta: Array) -> BulletinLimits:
    """The limits of a fit. PeakFQ's extrapolation near a skew of 0 is followed only where it moves them.

    It is no more accurate than doing without, and results that were saved without it then keep their digits.
    """
    limits = BulletinLimits(errors, theta)
    if errors.regional_mse is None or errors.regional_only or errors.tested_out or not limits.exist:
        return limits
    plain = BulletinLimits(errors._replace(extrapolates=False), theta)
    p = Probabilities(np.array([0.5, 0.9, 0.99, 0.998]))
    same = plain.exist and np.allclose(plain._by_formula(p, 0.9), limits._by_formula(p, 0.9), _NEGLIGIBLE, 0)
    return plain if same else limits
