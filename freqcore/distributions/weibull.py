"""The Weibull distribution, with a free lower bound or one at 0."""

from typing import ClassVar

import numpy as np

from freqcore.distributions.family import Limits
from freqcore.distributions.reduced import Bent, Exponentiated, ReversedGumbelVariate
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.special import bend, log_gamma_ratio

_CONVENTION = "A smaller b is a heavier upper tail; b = 1 is the exponential."


class Weibull(Bent):
    """x(F) = m + a(−ln(1 − F))^(1/b), from m upwards.

    b is positive, and a smaller one is a heavier upper tail. Theta is in Hosking's form with k = −1/b, which stays well
    scaled as b grows.
    """

    code, label = "wei", "Weibull"
    bounded_form = "wei2"
    parameters: ClassVar = {"m": "lower bound", "a": "scale", "b": "shape"}
    methods = ("lmom", "pwm", "mom", "ml")
    convention = _CONVENTION
    variate = ReversedGumbelVariate()
    shape_limits = (-10.0, 0.0)
    band_limits = (-10.0, 10.0)
    bounded_likelihood = (-1.0, 5.0)
    regular_likelihood = (-0.5, np.inf)
    pwm_side = -1
    pwm_combinations = ((1, 0, 0, 0), (1, -2, 0, 0), (0, 1, 0, -2))

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        xi, alpha, k = theta
        return xi + alpha / k, -alpha / k, -1 / k

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        m, a, b = params
        return m + a, a / b, -1 / b

    def admits(self, *shapes: Value) -> Value:
        return shapes[0] < 0

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        (k,) = shapes
        return bend(log_gamma_ratio(-k) - np.log1p(orders), k) / (1 + orders)


class ZeroBoundedWeibull(Exponentiated):
    """x(F) = a(−ln(1 − F))^(1/b), from 0 upwards.

    b is positive, and a smaller one is a heavier upper tail. The shape in theta is s = 1/b.
    """

    code, label = "wei2", "Weibull, bound 0"
    parameters: ClassVar = {"a": "scale", "b": "shape"}
    methods = ("lmom", "pwm", "gm", "gpwm", "mom", "ml")
    convention = _CONVENTION
    variate = ReversedGumbelVariate()
    pwm_side = -1

    def moment_limits(self, order: float) -> Limits:
        return 0.0, 1 / max(-order, 1 / self.shape_limits[1])

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        (s,) = shapes
        return np.exp(s * (log_gamma_ratio(s) - np.log1p(orders))) / (1 + orders)

    def log_power_mean(self, order: Value, shape: Value) -> Array:
        return shape * log_gamma_ratio(order * shape)
