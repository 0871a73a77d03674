"""The order that curves across durations must keep, and values between two durations.

An amount is a depth of rain or a volume of flow. A longer duration holds at least the amount of a shorter one, and at
most the same intensity. Arrays here have a duration in each place of their first axis, the shortest first.
"""

import numpy as np

from freqcore.numerics.arrays import Array, quiet

SLACK = 1e-9  # relative differences below this are rounding


def in_order(amounts: Array, hours: Array) -> Array:
    """The least amounts that are in order and nowhere below these, or below zero.

    Each is the largest of several curves that rise with the return period, so it rises too.
    """
    found = np.maximum(amounts, 0)
    for longer in range(1, len(hours)):
        found[longer] = np.maximum(found[longer], found[longer - 1])
    for shorter in reversed(range(len(hours) - 1)):
        found[shorter] = np.maximum(found[shorter], found[shorter + 1] * (hours[shorter] / hours[shorter + 1]))
    return found


def crossings(amounts: Array, hours: Array) -> tuple[Array, Array]:
    """For each pair of neighbours: where the longer has the smaller amount, and where it has the higher intensity."""
    intensities = (amounts.T / hours).T
    return amounts[1:] < amounts[:-1] * (1 - SLACK), intensities[1:] > intensities[:-1] * (1 + SLACK)


@quiet
def between(shorter: Array, longer: Array, share: float) -> Array:
    """The value this `share` of the way along a straight line on log axes. It keeps the order of its two ends."""
    return shorter ** (1 - share) * longer**share
