"""The two-parameter log-logistic distribution."""

from typing import ClassVar

from scipy import special

from freqcore.distributions.family import Limits
from freqcore.distributions.reduced import Exponentiated, LogisticVariate
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.special import log_sinc_ratio


class LogLogistic(Exponentiated):
    """x(F) = α(F/(1 − F))^(1/β), from 0 upwards.

    α is the median. β is positive, and a smaller one is a heavier upper tail. The shape in theta is s = 1/β.
    """

    code, label = "ll2", "Log-logistic"
    parameters: ClassVar = {"alpha": "scale", "beta": "shape"}
    methods = ("gm", "gpwm", "logmom", "lmom", "mom", "ml")
    convention = "A smaller β is a heavier upper tail; moments exist only for orders between −β and β."
    variate = LogisticVariate()
    pwm_order_floor = -2.0

    def moment_limits(self, order: float) -> Limits:
        return 0.0, 1 / max(abs(order), 1 / self.shape_limits[1])

    def pwm_limits(self, order: float) -> Limits:
        return max(0.0, -1 - order), 1.0

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        (s,) = shapes
        return special.beta(orders + 1 + s, 1 - s)

    def log_power_mean(self, order: Value, shape: Value) -> Array:
        return shape * log_sinc_ratio(order * shape)
