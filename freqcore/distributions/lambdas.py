"""Tukey's symmetric lambda and the generalized lambda."""

from typing import ClassVar

import numpy as np
from scipy import special

from freqcore.distributions.family import DensityTerms, Family, Limits, ShapeSearch, shape_grid
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.special import bend, unbend

_TURN = np.sqrt(6) - 1  # the b of least L-kurtosis


def _power_ratios(count: int, b: Array) -> Array:
    """λr/λ2 of the quantile function F^b, for r from 2 to `count`."""
    r = np.arange(1.0, count - 1)
    return np.concatenate([np.ones_like(b), np.cumprod((b - r) / (b + r + 2), axis=-1)], axis=-1)[..., : count - 1]


def _nonzero(b: Value) -> Value:
    """Greenwood's parameters divide by the exponent; this keeps them finite in its logarithmic limit."""
    return np.where(b == 0, 1e-100, b)


class SymmetricLambda(Family):
    """x(F) = m + a(F^b − (1 − F)^b), where a and b have the same sign.

    With b > 0 it runs from m − a to m + a. With b < 0 it has no bounds and both tails are heavy. The scale in theta is
    ab, so that b = 0 is the logistic.
    """

    code, label = "symlam", "Symmetric lambda"
    parameters: ClassVar = {"m": "location", "a": "scale", "b": "shape"}
    methods = ("lmom", "pwm", "mom", "ml")
    convention = "b < 0 gives heavy tails, and a then has b's sign; b = 0.14 is nearly normal and b = 1 uniform."
    conditions = "a and b must have the same sign"
    symmetric = True
    shape_limits = (-10.0, 100.0)
    roots: ClassVar = {"smaller": (-10.0, _TURN), "larger": (_TURN, 100.0)}
    bounded_likelihood = (-5.0, 1.0)
    regular_likelihood = (-np.inf, 0.5)
    likelihood_edge = "peaks on a boundary"
    pwm_combinations = ((1, 0, 0, 0), (1, -2, 0, 0), (1 / 12, 0, -1, 1))

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        return theta[0], theta[1] / _nonzero(theta[2]), _nonzero(theta[2])

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        return params[0], params[1] * params[2], params[2]

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return bend(-p.log_above, *shapes) - bend(-p.log_below, *shapes)

    def standard_slope(self, p: Probabilities, *shapes: Value) -> Array:
        return p.below ** (shapes[0] - 1) + p.above ** (shapes[0] - 1)

    def moment_limits(self, order: float) -> Limits:
        return -1 / order, self.shape_limits[1]

    def lmoments(self, count: int, *shapes: Value) -> Array:
        (b,) = shapes
        higher = 2 * _power_ratios(count, b) / ((b + 1) * (b + 2)) * (np.arange(2, count + 1) % 2 == 0)
        return np.concatenate([np.zeros_like(b), higher], axis=-1)

    def density_terms(self, z: Array, *shapes: Value) -> DensityTerms:
        """By implicit differentiation through t = logit F. l is the log density, and l_t its derivative by t."""
        (b,) = shapes
        goal = unbend(np.abs(z), b)
        t = 1.5 * goal
        for _ in range(7):  # Newton's method; unbend(z(t)) is nearly straight for the b below 1 that ML visits
            log_below = -np.log1p(np.exp(-t))
            now = bend(t - log_below, b) - bend(-log_below, b)
            z_t = np.exp((b + 1) * log_below) * (np.exp(-t) + np.exp(-b * t))
            t = t - (unbend(now, b) - goal) * (1 - b * now) / z_t
        t = np.copysign(t, z)
        p, e, step = Probabilities.from_logit(t), b - 1, 1e-4
        below, weight = p.below, special.expit(e * t)
        spread = weight * (1 - weight)
        value = -e * p.log_above - np.logaddexp(0, e * t)
        l_t, l_b = e * (below - weight), -p.log_above - t * weight
        l_tt = e * (below * p.above - e * spread)
        l_tb, l_bb = below - weight - e * t * spread, -t * t * spread
        left, centre, right = (self.standard_quantile(p, b + move) for move in (-step, 0, step))
        t_z = np.exp(value) / (below * p.above)
        t_b = (left - right) / (2 * step) * t_z
        bow = p.above - below - l_t
        t_bb = -((right - 2 * centre + left) / step**2 * t_z - 2 * l_b * t_b + bow * t_b * t_b)
        return DensityTerms(
            value=value,
            z=l_t * t_z,
            zz=(l_tt - l_t * bow) * t_z * t_z,
            k=l_t * t_b + l_b,
            zk=(l_tt * t_b + l_tb - l_t * (bow * t_b - l_b)) * t_z,
            kk=l_tt * t_b * t_b + 2 * l_tb * t_b + l_bb + l_t * t_bb,
        )


class GeneralizedLambda(ShapeSearch):
    """x(F) = m + aF^b − c(1 − F)^d.

    b < 0 is a heavy lower tail, and d < 0 a heavy upper one. With both positive it runs from m − c to m + a. Theta is m
    + a − c, the L-scale λ2, b, d, and the first term's share of λ2.
    """

    code, label = "gld", "Generalized lambda"
    parameters: ClassVar = {"m": "location", "a": "scale", "b": "shape", "c": "scale", "d": "shape"}
    methods = ("lmom", "pwm")
    convention = "d < 0 is a heavy upper tail and b < 0 a heavy lower one."
    conditions = "b and d must exceed −1, and x(F) must rise"
    reach = "No root with a rising x(F) was found."

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        location, scale, b, d, share = theta
        first, second = _slopes(b, d, share)
        a, c = scale * first / _nonzero(b), scale * second / _nonzero(d)
        return location - a + c, a, b, c, d

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        m, a, b, c, d = params
        first, second = a * b / ((b + 1) * (b + 2)), c * d / ((d + 1) * (d + 2))
        return m + a - c, first + second, b, d, first / (first + second)

    def admits(self, *shapes: Value) -> Value:
        b, d, share = shapes
        first, second = _slopes(b, d, share)
        # Where one term falls, its slope over the other's peaks at a known F and must stay below 1.
        falling, rising = np.where(first < 0, [b - 1, 1 - d], [d - 1, 1 - b])
        peak = special.xlogy(falling, falling) + special.xlogy(rising, rising)
        peak -= special.xlogy(falling + rising, falling + rising)
        outweighed = np.exp(peak) * -np.minimum(first, second) <= np.maximum(first, second)
        return self.has_mean(*shapes) & (((first >= 0) & (second >= 0)) | outweighed)

    def has_mean(self, *shapes: Value) -> Value:
        return (shapes[0] > -1) & (shapes[1] > -1)

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        first, second = _slopes(*shapes)
        upper = np.where(second == 0, 0, second * bend(-p.log_above, shapes[1]))
        return upper - np.where(first == 0, 0, first * bend(-p.log_below, shapes[0]))

    def standard_slope(self, p: Probabilities, *shapes: Value) -> Array:
        first, second = _slopes(*shapes)
        return first * p.below ** (shapes[0] - 1) + second * p.above ** (shapes[1] - 1)

    def lmoments(self, count: int, *shapes: Value) -> Array:
        b, d, share = shapes
        mirror = (-1.0) ** np.arange(count - 1)
        higher = share * _power_ratios(count, b) + (1 - share) * mirror * _power_ratios(count, d)
        return np.concatenate([(1 - share) * (d + 2) - share * (b + 2), higher], axis=-1)

    def starts(self) -> list[Array]:
        ranges = [np.expm1(np.linspace(low, high, 10)) for low, high in ((-2, 0.6), (0.75, 1.9), (2.05, 5))]
        return [shape_grid(b, d, np.linspace(-0.42, 1.42, 24)) for b in ranges for d in ranges]

    def is_estimate(self, *shapes: Value) -> Value:
        return self.admits(*shapes) & (np.maximum(shapes[0], shapes[1]) < 1000)


def _slopes(b: Value, d: Value, share: Value) -> tuple[Value, Value]:
    """The factors of F^(b − 1) and of (1 − F)^(d − 1) in the generalized lambda's dz/dF."""
    return share * (b + 1) * (b + 2), (1 - share) * (d + 1) * (d + 2)
