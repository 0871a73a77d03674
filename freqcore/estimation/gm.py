"""Generalized moments: two moments of real order (Ashkar & Mahdi 2006)."""

from dataclasses import replace
from functools import cache

import numpy as np

from freqcore.distributions.family import Family
from freqcore.errors import Note
from freqcore.estimation.estimator import Axis, Estimates, Method, NoVariance, Pair, Summary, located_theta
from freqcore.estimation.matching import Matching, intersect
from freqcore.estimation.orders import LARGEST_ORDER, ascending, held_shape_note
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, Value
from freqcore.working import by_generalized_moments


class GeneralizedMoments(Matching):
    """Matches K(l) = ln(mean(x^l))/l at two orders l. Unlike the moments themselves, K is informative at l = 0."""

    form_name = "spread of logarithms, K(l2) − K(l1),"

    def __init__(self, family: Family, orders: tuple[float, float]) -> None:
        self.orders = ascending(orders, family.power_order_floor, family)
        super().__init__(family, intersect(*map(family.moment_limits, self.orders)))
        self.order_limits = self.limits
        # The scale comes from the order nearer 0, whose moment is the further from becoming infinite.
        self._anchor = int(np.abs(self.orders).argmin())

    def summarise(self, batch: Batch) -> Summary:
        means = [batch.log_power_mean(order) for order in self.orders]
        return Summary(0.0, batch.middle * np.exp(means[self._anchor]), means[1] - means[0])

    def population(self, *shapes: Value) -> Summary:
        means = [self.family.log_power_mean(order, shapes[0][..., 0]) for order in self.orders]
        return Summary(0.0, np.exp(means[self._anchor]), means[1] - means[0])

    def solve(self, observed: Summary, rough: bool = False) -> Estimates:
        shape = self.inverse(observed.form, rough)
        anchor = self.family.log_power_mean(self.orders[self._anchor], shape)
        return located_theta(self.family, 0.0, observed.spread * np.exp(-anchor), shape)

    def at_pairs(self, batch: Batch, pairs: Array) -> Array:
        """Solve all pairs together by bisection. It covers the same shapes as `Inverse`, so the same pairs fail."""
        family, orders = self.family, np.sort(pairs, axis=1).T
        distinct, places = np.unique(orders, return_inverse=True)
        places = places.reshape(orders.shape)
        means = np.array([batch.log_power_mean(order)[0] for order in distinct.tolist()])[places]
        limits = np.arcsinh([family.moment_limits(order) for order in distinct.tolist()])[places]
        low, high = limits[..., 0].max(axis=0), limits[..., 1].min(axis=0)

        def shape_at(coordinate: Value) -> Array:
            return np.sinh(low + (high - low) / (1 + np.exp(-coordinate)))

        def excess(coordinate: Value) -> Array:
            found = family.log_power_mean(orders, shape_at(coordinate)) - means
            return found[1] - found[0]

        coordinate, first, last = np.zeros(len(pairs)), excess(-18.0), excess(18.0)
        for step in 9.0 / 2 ** np.arange(40):
            coordinate -= step * np.sign(excess(coordinate) * (last - first))
        solved = (first * last < 0) & (orders[0] > family.power_order_floor) & (orders[1] - orders[0] >= 1e-6)
        shape = np.where(solved, shape_at(coordinate), np.nan)
        anchor = np.abs(orders).argmin(axis=0), np.arange(len(pairs))
        scale = batch.middle * np.exp(means[anchor] - family.log_power_mean(orders[anchor], shape))
        return np.stack([0 * scale, scale, shape])

    def expected(self, location: float, scale: float, *shapes: Value) -> Array:
        return np.log(scale) + np.concatenate([self.family.log_power_mean(order, *shapes) for order in self.orders])

    def statistic_covariance(self, *shapes: Value) -> Array:
        (shape,) = shapes
        for order in self.orders:
            low, high = self.family.moment_limits(2 * order)
            if not low < shape < high or 2 * order <= self.family.power_order_floor:
                raise NoVariance(
                    f"There is no standard error: the variance of a moment of order {order:g} needs the moment of "
                    f"order {2 * order:g}, which the fitted distribution lacks. Choose orders nearer 0, or use a band "
                    "by simulation."
                )

        def log_moment(order: float) -> Array:
            return order * self.family.log_power_mean(order, np.float64(shape))

        def covariance(first: float, second: float) -> Array:
            return np.expm1(log_moment(first + second) - log_moment(first) - log_moment(second)) / (first * second)

        # Order 0 is the limit from both sides; the step keeps rounding and truncation near 1e-8.
        step = 1e-4
        sides = [(order - step, order + step) if abs(order) < step / 2 else (order,) for order in self.orders]
        return np.array([[np.mean([covariance(a, b) for a in row for b in col]) for col in sides] for row in sides])

    def observation_weights(self, sample: Array) -> dict[str, Array]:
        logs = np.log(sample)
        powers = {order: np.exp(order * logs - (order * logs).max()) for order in self.orders}
        return {f"Order {order:g}": power / power.sum() for order, power in powers.items()}

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        free = _unconstrained(self.family).estimate(Batch(sample[None])).theta[2, 0]
        return held_shape_note(self.family, self.limits, theta, free, "Orders nearer 0 leave it free.")


@cache
def _unconstrained(family: Family) -> GeneralizedMoments:
    """The estimator whose orders are so near 0 that they limit no shape. It is cached for the sake of its table."""
    return GeneralizedMoments(family, (-0.01, 0.01))


def _suited(pair: Pair, sample: Array) -> Pair:
    """Widen the sliders for a record that varies little, where only large orders make a difference.

    They reach past the β of the log-logistic whose logarithms have the same spread, and always hold the named pairs.
    """
    beta = np.pi / np.sqrt(3) / (np.log(sample).std() or 1) if sample.size else 1
    reach = next((each for each in (2.0, 4.0, 10.0) if each >= 1.2 * beta), LARGEST_ORDER)
    first, second = (
        replace(axis, low=-reach, high=reach, step=reach / 40, mapped=(-reach, reach, reach / 20)) for axis in pair.axes
    )
    return replace(pair, axes=(first, second))


def _pair(family: Family) -> Pair:
    help_text = "The power of x in this moment. Negative orders weigh small values, positive orders large ones."
    first, second = (
        Axis(name, label, help_text, -LARGEST_ORDER, LARGEST_ORDER, 0.05, default, (-0.95, 0.95, 0.05))
        for name, label, default in (("l1", "First order", -0.5), ("l2", "Second order", 0.5))
    )
    pairs = [(-0.5, 0.5), (-0.65, 0.15), (-1.0, 0.5), (-1.0, 1.0), (0.0, 1.0)]
    presets = {f"GM({a:g}, {b:g})": (a, b) for a, b in pairs if a > family.power_order_floor}
    classical = "GM(1, 2), classical moments"
    return Pair((first, second), presets | {classical: (1.0, 2.0)}, ("GM(0, 1)", classical), suited=_suited)


METHOD = Method("gm", "Generalized moments", GeneralizedMoments, _pair, steps=by_generalized_moments.STEPS)
