"""The Wakeby distribution, with a free lower bound or one at 0."""

from typing import ClassVar

import numpy as np

from freqcore.distributions.family import Family
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.special import bend


class Wakeby(Family):
    """x(F) = ξ + α(1 − (1 − F)^β)/β − γ(1 − (1 − F)^−δ)/δ, from ξ upwards.

    This is Hosking's form: δ > 0 is a heavy upper tail. If δ < 0 or γ = 0, with β > 0, the upper bound is ξ + α/β −
    γ/δ. The scale in theta is α + 2γ, which is positive in every valid case. The shapes are β, γ's share of that scale,
    and δ.
    """

    code, label = "wak", "Wakeby"
    bounded_form = "wak4"
    parameters: ClassVar = {"xi": "lower bound", "alpha": "scale", "beta": "shape", "gamma": "scale", "delta": "shape"}
    methods = ("lmom", "pwm", "gpwm")
    convention = "Hosking's form: δ > 0 is the heavy upper tail. Greenwood's a, b, c, d are α/β, β, γ/δ, δ."
    conditions = "γ, α + γ and β + δ must not be negative"
    pwm_side = -1

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        xi, scale, beta, share, delta = theta
        return super().to_params(xi, scale * (1 - 2 * share), beta, scale * share, delta)

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        xi, alpha, beta, gamma, delta = super().from_params(*params)
        return xi, alpha + 2 * gamma, beta, gamma / (alpha + 2 * gamma), delta

    def admits(self, *shapes: Value) -> Value:
        beta, share, delta = shapes
        return (share >= 0) & (share <= 1) & ((beta + delta >= 0) | (share == 0) | (share == 0.5))

    def has_mean(self, *shapes: Value) -> Value:
        beta, share, delta = shapes
        return ((delta < 1) | (share == 0)) & ((beta > -1) | (share == 0.5))

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        beta, share, delta = shapes
        y = -p.log_above
        first = np.where(share == 0.5, 0, (1 - 2 * share) * bend(y, beta))
        second = np.where(share == 0, 0, share * bend(y, -delta))
        return np.where(second == np.inf, second, first + second)

    def standard_slope(self, p: Probabilities, *shapes: Value) -> Array:
        beta, share, delta = shapes
        return (1 - 2 * share) * p.above ** (beta - 1) + share * p.above ** (-delta - 1)

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        beta, share, delta = shapes
        u = 1 + orders
        return ((1 - 2 * share) / (u + beta) + share / (u - delta)) / u


class ZeroBoundedWakeby(Wakeby):
    """The Wakeby with ξ = 0: x(F) = α(1 − (1 − F)^β)/β − γ(1 − (1 − F)^−δ)/δ. δ > 0 is a heavy upper tail."""

    code, label = "wak4", "Wakeby, bound 0"
    parameters: ClassVar = {"alpha": "scale", "beta": "shape", "gamma": "scale", "delta": "shape"}
    located = False
