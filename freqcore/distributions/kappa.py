"""Hosking's four-parameter kappa, and Mielke's kappa, which is its quarter with k < 0 and h < 0."""

from typing import ClassVar

import numpy as np

from freqcore.distributions.family import HOSKING_SIGN, ShapeSearch, shape_grid
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.special import bend, gamma_log_power_mean, log_gamma_ratio, unbend


class Kappa(ShapeSearch):
    """x(F) = ξ + α(1 − ((1 − F^h)/h)^k)/k.

    k has Hosking's sign: k < 0 is a heavy upper tail, and k > 0 gives the upper bound ξ + α/k. The lower bound is ξ +
    α(1 − h^−k)/k if h > 0, and ξ + α/k if h ≤ 0 and k < 0. Otherwise there is none.
    """

    code, label = "kap", "Kappa, 4 parameters"
    parameters: ClassVar = {"xi": "location", "alpha": "scale", "k": "shape", "h": "second shape"}
    methods: tuple[str, ...] = ("lmom",)
    convention = f"{HOSKING_SIGN} h = −1, 0 and 1 are the generalized logistic, extreme value and Pareto."
    reach = "It has no solution above the generalized logistic curve, nor near the lower bound of all distributions."

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        k, h = shapes
        return bend(-np.log(bend(-p.log_below, h)), k)

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        k, h = shapes
        return Probabilities.from_log_below(-unbend(np.exp(-unbend(z, k)), h))

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        k, h = shapes
        y = unbend(z, k)
        exponent = unbend(np.exp(-y), h)
        return np.where(np.isfinite(y + exponent), (k - 1) * y + (h - 1) * exponent, -np.inf)

    def has_mean(self, *shapes: Value) -> Value:
        k, h = shapes
        return (k > -1) & ((h >= 0) | (k * h > -1))

    def lmoments(self, count: int, *shapes: Value) -> Array:
        k, h = shapes
        r = np.arange(1.0, count + 1)
        rise = np.maximum(h, 0)
        # The expected maximum of r values is bend(y, k). Measuring each from the first avoids cancellation.
        y = np.log(r + rise) + gamma_log_power_mean(np.where(h > 0, k, -k), np.abs(h) / (r + rise)) - log_gamma_ratio(k)
        first = y[..., :1]
        moments = np.exp(-k * first) * self.lmoments_from_pwms(bend(y - first, k) / r)
        moments[..., :1] = bend(first, k)
        return moments

    def starts(self) -> list[Array]:
        return [shape_grid(np.expm1(np.linspace(-3.5, 3.4, 90)), np.expm1(np.linspace(0.01, 3, 60)) - 1)]

    def can_match(self, ratios: Array) -> Value:
        return ratios[..., 1] < (1 + 5 * ratios[..., 0] ** 2) / 6

    def is_estimate(self, *shapes: Value) -> Value:
        return shapes[1] >= -1


class Mielke(Kappa):
    """x(F) = m + a(bF^b/(1 − F^b))^(1/bc), from m upwards.

    a, b and c are positive, and a smaller product bc is a heavier upper tail. Theta is that of the kappa.
    """

    code, label = "mielke", "Mielke's kappa"
    parameters: ClassVar = {"m": "lower bound", "a": "scale", "b": "shape", "c": "second shape"}
    methods = ("lmom", "pwm")
    convention = "A smaller product bc is a heavier upper tail; moments exist only for orders below it."
    reach = "It needs a heavy upper tail: most of it lies between the extreme value and generalized logistic curves."

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        xi, alpha, k, h = theta
        return xi + alpha / k, -alpha / k, -h, 1 / (h * k)

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        m, a, b, c = params
        return m + a, a / (b * c), -1 / (b * c), -b

    def admits(self, *shapes: Value) -> Value:
        return (shapes[0] < 0) & (shapes[1] < 0)

    def starts(self) -> list[Array]:
        # Different shapes can share their L-moment ratios, so three ranges of h are searched separately.
        k = -np.linspace(0.01, 0.98, 40)
        return [shape_grid(k, -np.geomspace(low, high, 20)) for low, high in ((0.02, 1), (1, 3), (3, 40))]

    def can_match(self, ratios: Array) -> Value:
        return np.True_

    def is_estimate(self, *shapes: Value) -> Value:
        return self.admits(*shapes)
