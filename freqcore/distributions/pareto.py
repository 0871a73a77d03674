"""The exponential and the generalized Pareto distributions."""

from typing import ClassVar

import numpy as np

from freqcore.distributions.family import Limits
from freqcore.distributions.reduced import Bent, ExponentialVariate, Plain
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.special import gamma_log_power_mean, log_gamma_ratio


class Exponential(Plain):
    """x(F) = ξ − α·ln(1 − F), from ξ upwards. It has no shape, and is the generalized Pareto at k = 0."""

    code, label = "exp", "Exponential"
    methods = ("lmom", "mom", "ml")
    variate = ExponentialVariate()
    starts_at_location = True


class GeneralizedPareto(Bent):
    """x(F) = ξ + α(1 − (1 − F)^k)/k, from ξ upwards.

    k has Hosking's sign, the opposite of SciPy's `genpareto`: k < 0 is a heavy upper tail, and k > 0 gives the upper
    bound ξ + α/k.
    """

    code, label = "gpa", "Generalized Pareto"
    bounded_form = "gpa2"
    variate = ExponentialVariate()
    shape_limits = (-10.0, 100.0)
    bounded_likelihood = (-10.0, 1.0)
    regular_likelihood = (-np.inf, 0.5)
    starts_at_location = True
    pwm_side = -1

    def moment_limits(self, order: float) -> Limits:
        lowest, highest = self.shape_limits
        return (max(-1 / order, lowest) if order > 0 else lowest), highest

    def pwm_limits(self, order: float) -> Limits:
        return -1 - order, self.shape_limits[1]

    def product_limits(self, order: int) -> Limits:
        return self.moment_limits(order)

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        return 1 / ((1 + orders) * (1 + orders + shapes[0]))

    def product_moments(self, count: int, *shapes: Value) -> Array:
        (k,) = shapes
        root = np.sqrt(1 + 2 * k)
        skew = 2 * (1 - k) * root / (1 + 3 * k)
        kurtosis = 3 * (1 + 2 * k) * (3 - k + 2 * k * k) / ((1 + 3 * k) * (1 + 4 * k))
        return np.concatenate([1 / (1 + k), 1 / ((1 + k) * root), skew, kurtosis][:count], axis=-1)


class ZeroBoundedPareto(GeneralizedPareto):
    """x(F) = α(1 − (1 − F)^k)/k, from 0 upwards. k < 0 is a heavy upper tail; k > 0 gives the upper bound α/k."""

    code, label = "gpa2", "Generalized Pareto, bound 0"
    parameters: ClassVar = {"alpha": "scale", "k": "shape"}
    methods = ("lmom", "gm", "gpwm", "tlmom", "mom", "ml")
    located = False
    power_order_floor = -1.0

    def log_power_mean(self, order: Value, shape: Value) -> Array:
        # z is a ratio of gamma variables: a scaled beta for k > 0, a scaled beta prime for k < 0.
        heavy, light = np.maximum(-shape, 0), np.maximum(shape, 0)
        tail = gamma_log_power_mean(-order, heavy) + gamma_log_power_mean(order, light / (1 + light))
        return log_gamma_ratio(order) - tail - np.log1p(light)
