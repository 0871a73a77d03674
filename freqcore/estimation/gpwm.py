"""Probability weighted moments of real order, estimated with plotting positions."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.distributions.wakeby import Wakeby
from freqcore.errors import Note
from freqcore.estimation import wakeby
from freqcore.estimation.estimator import Axis, Method, Pair
from freqcore.estimation.linear import Linear, LMoments
from freqcore.estimation.matching import intersect
from freqcore.estimation.orders import ascending, held_shape_note
from freqcore.moments.batch import Batch
from freqcore.moments.linear import plotting_pwm_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.working import by_pwms


class RealOrderPwm(Linear):
    """Matches E[X F^r], or E[X (1 − F)^r] if that is the family's closed form, at two real orders r."""

    form_name = "ratio of weighted moments"

    def __init__(self, family: Family, orders: tuple[float, ...]) -> None:
        super().__init__(family, intersect(*map(family.pwm_limits, orders)))
        self.orders, self.depends_on_datum = orders, family.located
        # Only a located family uses the level, and its orders exceed −1.
        self.level = 1 / (1 + np.array(orders)) if family.located else np.zeros(len(orders))
        # All PWM methods need a finite mean, so that limit deserves no warning. Only those that the orders set do.
        usual, natural = family.moment_limits(1), family.shape_limits
        low, high = (natural[end] if self.limits[end] == usual[end] else self.limits[end] for end in (0, 1))
        self.order_limits = low, high

    def weights(self, n: int) -> Array:
        return plotting_pwm_weights(n, self.orders, self.family.pwm_side)

    def weight_function(self, p: Probabilities) -> Array:
        return (p.below if self.family.pwm_side > 0 else p.above)[:, None] ** np.array(self.orders)

    def standard(self, *shapes: Value) -> Array:
        return self.family.pwms(np.array(self.orders), *shapes)

    def observation_weights(self, sample: Array) -> dict[str, Array]:
        weights = self.weights(sample.size).T
        return {f"Order {order:g}": row / row.sum() for order, row in zip(self.orders, weights, strict=True)}

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        if self.depends_on_datum:
            return self.shifted_datum_note(theta, sample)
        free = LMoments(self.family).estimate(Batch(sample[None])).theta[2, 0]
        held = held_shape_note(self.family, self.order_limits, theta, free, "Higher orders leave it free.")
        return held or self._false_spread_note(theta, sample.size)

    def _false_spread_note(self, theta: Array, n: int) -> list[Note]:
        """Plotting positions find a spread even in equal values, which swamps a record that varies little."""
        spurious = self.estimate(Batch(np.ones((1, n)))).theta[2, 0]
        if self.family.shape_limits[0] != 0 or not spurious > theta[2] * max(0.25, 2 / np.sqrt(n)):
            return []
        message = (
            "At these orders the plotting positions add a spread of their own that is large beside this record's, so "
            "the design values are too far from the mean. Use L-moments, or other orders."
        )
        return [Note("false_spread", message)]


def _build(family: Family, orders: tuple[float, float]) -> Linear:
    if isinstance(family, Wakeby):
        return wakeby.WakebyPwm(family, orders)
    return RealOrderPwm(family, ascending(orders, family.pwm_order_floor, family))


def _pair(family: Family) -> Pair:
    if isinstance(family, Wakeby):
        return wakeby.PAIR
    weight, low_end, high_end = ("F", "small", "large") if family.pwm_side > 0 else ("1 − F", "large", "small")
    help_text = f"The power of {weight} in this moment. Negative orders weigh {low_end} values, positive {high_end}."
    lowest = family.pwm_order_floor
    first, second = (
        Axis(name, label, help_text, -2.0, 3.0, 0.1, default, (lowest, 2.0, 0.1))
        for name, label, default in (("r1", "First order", 0.0), ("r2", "Second order", 1.0))
    )
    classical = "GPWM(0, 1), classical"
    pairs = [(-1.5, -0.5), (-1.0, 0.0), (-0.5, 0.5), (0.5, 1.5)]
    presets = {classical: (0.0, 1.0)} | {f"GPWM({a:g}, {b:g})": (a, b) for a, b in pairs if a > lowest}
    return Pair((first, second), presets, (classical,))


METHOD = Method("gpwm", "Generalized PWM", _build, _pair, steps=by_pwms.REAL_ORDER_STEPS)
