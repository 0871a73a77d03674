"""The Gumbel and the generalized extreme value distributions."""

import numpy as np

from freqcore.distributions.family import Limits
from freqcore.distributions.reduced import Bent, GumbelVariate, Plain
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.special import bend, log_gamma_ratio


class Gumbel(Plain):
    """x(F) = ξ − α·ln(−ln F), on the whole line. It has no shape, and is the GEV at k = 0."""

    code, label = "gum", "Gumbel"
    methods = ("lmom", "pwm", "gpwm", "tlmom", "lqmom", "mom", "ml")
    variate = GumbelVariate()

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        return (np.log1p(orders) + np.euler_gamma) / (1 + orders)


class GeneralizedExtremeValue(Bent):
    """x(F) = ξ + α(1 − (−ln F)^k)/k.

    k has Hosking's sign. With k < 0 the upper tail is heavy and ξ + α/k is a lower bound. With k > 0 it is an upper
    bound.
    """

    code, label = "gev", "Generalized extreme value"
    methods = ("lmom", "tlmom", "lqmom", "mom", "ml", "gml", "blend")
    variate = GumbelVariate()
    shape_limits = (-10.0, 12.0)
    bounded_likelihood = (-5.0, 1.0)
    regular_likelihood = (-np.inf, 0.5)

    def moment_limits(self, order: float) -> Limits:
        return -1 / order, self.shape_limits[1]

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        (k,) = shapes
        return bend(np.log1p(orders) - log_gamma_ratio(k), k) / (1 + orders)
