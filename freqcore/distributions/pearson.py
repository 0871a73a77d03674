"""The gamma, Pearson III and log-Pearson III distributions."""

from typing import ClassVar

import numpy as np
from scipy import special

from freqcore.distributions.family import DensityTerms, Family, Limits, ZeroBounded
from freqcore.numerics import gamma
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.special import gamma_log_power_mean, log_remainder, stirling_error


class Pearson(Family):
    """x(F) = μ + σ(G(F) − 1)/c, where c is half the skew γ.

    G is the quantile of a gamma variable with mean 1 and coefficient of variation |c|, taken at 1 − F if γ < 0. μ −
    2σ/γ is a lower bound if γ > 0, and an upper bound if γ < 0. γ = 0 is the normal.
    """

    code, label = "pe3", "Pearson III"
    parameters: ClassVar = {"mu": "mean", "sigma": "standard deviation", "gamma": "skew"}
    methods: tuple[str, ...] = ("lmom", "lqmom", "mom", "ml", "blend")
    convention = "A positive skew γ has a lower bound at μ − 2σ/γ; a negative one has an upper bound there."
    slow_quantile = True
    shape_limits = (-100.0, 100.0)
    bounded_likelihood = (-2.0, 2.0)
    regular_likelihood = (-np.sqrt(2), np.sqrt(2))

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        c = np.where(np.abs(shapes[0]) < 1e-100, 1e-100, shapes[0]) / 2
        z = np.expm1(gamma.log_quantile(_mirrored(p, c < 0), np.abs(c))) / c
        return np.where(np.abs(z) > 1e99, z * np.inf, z) if np.any(np.abs(c) < 1e-99) else z

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        c = shapes[0] / 2
        return _mirrored(gamma.probabilities(1 + c * z, np.where(c < 0, -z, z), np.abs(c)), c < 0)

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        c = shapes[0] / 2
        return -z * z * log_remainder(c * z, 2)[0] - np.log1p(c * z) - _log_constant(c)

    def density_terms(self, z: Array, *shapes: Value) -> DensityTerms:
        c, step = shapes[0] / 2, 1e-4
        u, square = c * z, z * z
        remainder, slope, curvature = log_remainder(u, 2, derivatives=2)
        inverse = 1 / (1 + u)
        inverse_square = inverse * inverse
        left, centre, right = (_log_constant(c + move) for move in (-step, 0, step))
        return DensityTerms(
            value=-square * remainder - np.log1p(u) - centre,
            z=-(z + c) * inverse,
            zz=(c * c - 1) * inverse_square,
            k=-(z * (square * slope + inverse) + (right - left) / (2 * step)) / 2,
            zk=(square - 1) * inverse_square / 2,
            kk=(square * (inverse_square - square * curvature) - (right - 2 * centre + left) / step**2) / 4,
        )

    def lmoments(self, count: int, *shapes: Value) -> Array:
        if count > 3:
            return super().lmoments(count, *shapes)
        c = shapes[0] / 2
        l2 = np.exp(gamma_log_power_mean(0.5, c * c) / 2) / np.sqrt(np.pi)
        moments = [np.zeros_like(c), l2]
        if count == 3:
            a = 1 / np.maximum(c * c, 1e-4)
            series = c / np.sqrt(3 * np.pi) * (1 + 11 * c * c / 216)
            moments.append(l2 * np.where(c * c < 1e-4, series, np.sign(c) * (6 * special.betainc(a, 2 * a, 1 / 3) - 3)))
        return np.concatenate(moments[:count], axis=-1)

    def product_moments(self, count: int, *shapes: Value) -> Array:
        (skew,) = shapes
        return np.concatenate([0 * skew, 0 * skew + 1, skew, 3 + 1.5 * skew * skew][:count], axis=-1)


class LogPearson(Pearson):
    """x(F) = 10^y(F), where y is Pearson III with the mean μ, deviation σ and skew γ of log10 x.

    x is positive. 10^(μ − 2σ/γ) is a lower bound if γ > 0, and an upper bound if γ < 0.
    """

    code, label = "lp3", "Log-Pearson III"
    parameters: ClassVar = {"mu": "mean of log₁₀ x", "sigma": "s.d. of log₁₀ x", "gamma": "skew of log₁₀ x"}
    methods = ("mom", "lmom", "ml", "ema")
    convention = "Only Bulletin 17C applies a regional skew, a low-outlier test or a historic period."
    logarithmic = True


class Gamma(ZeroBounded):
    """x(F) = β·P⁻¹(α, F), from 0 upwards, where P is the regularized incomplete gamma function.

    α and β are positive, and a smaller α is a larger skew. Theta holds the mean and the coefficient of variation.
    """

    code, label = "gam", "Gamma"
    parameters: ClassVar = {"alpha": "shape", "beta": "scale"}
    methods = ("lmom", "gm", "mom", "ml")
    convention = "The mean is αβ and the skew 2/√α."
    shape_limits = (0.0, 30.0)
    sufficient_orders = (0.0, 1.0)
    shape_parameter = "alpha"

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        return 1 / theta[2] ** 2, theta[1] * theta[2] ** 2

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        return 0.0, params[0] * params[1], 1 / np.sqrt(params[0])

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return np.exp(gamma.log_quantile(p, *shapes))

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        return gamma.probabilities(z, (z - 1) / shapes[0], *shapes)

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        (c,) = shapes
        return (np.log(z) - (z - 1)) / (c * c) - np.log(c * z) - _log_constant(c)

    def moment_limits(self, order: float) -> Limits:
        highest = self.shape_limits[1]
        return 0.0, min((-order) ** -0.5, highest) if order < 0 else highest

    def lmoments(self, count: int, *shapes: Value) -> Array:
        (c,) = shapes
        return c * Pearson().lmoments(count, 2 * c) + np.eye(count)[0]

    def product_moments(self, count: int, *shapes: Value) -> Array:
        (c,) = shapes
        return np.concatenate([0 * c + 1, c, 2 * c, 3 + 6 * c * c][:count], axis=-1)

    def log_power_mean(self, order: Value, shape: Value) -> Array:
        return gamma_log_power_mean(order, shape * shape)


def _log_constant(c: Value) -> Array:
    return stirling_error(c * c) + np.log(2 * np.pi) / 2


def _mirrored(p: Probabilities, where: Value) -> Probabilities:
    """The probabilities with F and 1 − F exchanged `where` the skew is negative."""
    if np.size(where) == 1:
        return p.flipped if where else p
    return Probabilities(np.where(where, p.above, p.below), np.where(where, p.below, p.above))
