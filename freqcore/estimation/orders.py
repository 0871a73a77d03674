"""What the methods with a pair of real orders share."""

from typing import Any

import numpy as np

from freqcore.distributions.family import Family, Limits
from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import Array, floats

LARGEST_ORDER = 20.0


def checked_orders(orders: Any) -> tuple[float, float]:
    """A user's two orders as floats, rounded so that pairs which differ by rounding error make the same model."""
    pair = floats(orders, "orders")
    if pair.shape != (2,) or not (np.abs(pair) <= LARGEST_ORDER).all():
        raise FreqError(f"orders must be two numbers from −{LARGEST_ORDER:g} to {LARGEST_ORDER:g}, not {orders!r}.")
    first, second = (round(float(order), 12) + 0.0 for order in pair)
    return first, second


def ascending(orders: tuple[float, float], floor: float, family: Family) -> tuple[float, float]:
    """The two orders, the smaller first. They are refused if they are equal, or not above `floor`."""
    low, high = sorted(orders)
    if high - low < 1e-6:
        raise FreqError(
            f"The two orders are equal ({low:g}), which gives one equation where two are needed. Move one of them."
        )
    if low <= floor:
        raise FreqError(f"The {family.label} family has no moment of order {low:g}. Choose orders above {floor:g}.")
    return low, high


def held_shape_note(family: Family, limits: Limits, theta: Array, free: Array, remedy: str) -> list[Note]:
    """A note when the estimate is pressed against a limit that the method, not the family, sets.

    `free` is the shape by an estimator without that limit.
    """
    shape = theta[2]
    for limit, natural, side in zip(limits, family.shape_limits, (-1, 1), strict=True):
        if limit == natural or limit == 0:
            continue
        # Beyond half the limit the statistic has infinite variance; beyond the limit it has no mean.
        near = shape / limit > 0.5 if side * limit > 0 else shape < 2 * limit
        if near or side * (free - limit) > 0:
            fitted, bound = (family.shape_of((0.0, 1.0, np.float64(value))) for value in (shape, limit))
            message = (
                f"The orders hold the shape {family.shape_parameter} {'above' if fitted > bound else 'below'} "
                f"{bound:.3g} whatever the data, and the estimate {fitted:.3g} is near enough to be pulled by that."
            )
            return [Note("shape_held", f"{message} {remedy}")]
    return []
