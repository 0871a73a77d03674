"""The logistic and the generalized logistic distributions."""

import numpy as np

from freqcore.distributions.family import Limits
from freqcore.distributions.reduced import Bent, LogisticVariate, Plain
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.special import bend, log_sinc_ratio, unbend


class Logistic(Plain):
    """x(F) = ξ + α·ln(F/(1 − F)), on the whole line. It is symmetric and has no shape."""

    code, label = "logistic", "Logistic"
    methods = ("lmom", "pwm", "mom", "ml")
    variate = LogisticVariate()


class GeneralizedLogistic(Bent):
    """x(F) = ξ + α(1 − ((1 − F)/F)^k)/k.

    k has Hosking's sign, and is minus the L-skewness. With k < 0 the upper tail is the heavier and ξ + α/k is a lower
    bound. With k > 0 it is an upper bound.
    """

    code, label, aliases = "glo", "Generalized logistic", ("ll3",)
    variate = LogisticVariate()
    bounded_likelihood = (-1.0, 1.0)
    regular_likelihood = (-0.5, 0.5)

    def moment_limits(self, order: float) -> Limits:
        return -1 / order, 1 / order

    def lmoments(self, count: int, *shapes: Value) -> Array:
        (k,) = shapes
        # The expected maximum of r values has the factor Γ(1 + k)Γ(r − k)/Γ(r) = (πk/sin πk)·Π(1 − k/j), j < r.
        steps = unbend(1 / np.arange(1.0, count), k)
        reduced = np.concatenate([np.zeros_like(k), np.cumsum(steps, axis=-1)], axis=-1) - log_sinc_ratio(k)
        return self.lmoments_from_pwms(bend(reduced, k) / np.arange(1.0, count + 1))
