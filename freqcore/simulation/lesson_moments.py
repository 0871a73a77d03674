"""Plotting positions, PWMs and L-moments of a few values, in the steps that a student takes by hand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.estimation.model import Model
from freqcore.moments.linear import legendre_matrix, plotting_pwm_weights
from freqcore.moments.positions import plotting_positions
from freqcore.moments.product import product_moments
from freqcore.numerics.arrays import Array, one_of

# Both are invented: the first is worked in the lessons, and the second is left to the student.
TEN_FLOODS = (120, 95, 210, 160, 340, 88, 145, 180, 260, 110)
FOUR_FLOODS = (10, 20, 40, 90)
ESTIMATORS = {"unbiased": "Unbiased", "gringorten": "Gringorten", "hosking": "Hosking"}


class Steps(NamedTuple):
    """From a sample to its L-skewness, by one estimator of the PWMs.

    Attributes
    ----------
    values : ndarray
        The sample, from the smallest value.
    factors : ndarray
        What stands for F⁰, F¹ and F²: a row a value, and a column a power.
    """

    values: Array
    factors: Array

    @property
    def terms(self) -> Array:
        """Each value times its factors. The mean of a column is a PWM."""
        return self.values[:, None] * self.factors

    @property
    def pwms(self) -> Array:
        """The PWMs b0, b1 and b2."""
        return self.terms.mean(axis=0)

    @property
    def lmoments(self) -> Array:
        """The L-moments l1, l2 and l3."""
        return self.pwms @ legendre_matrix(3)

    @property
    def t3(self) -> float:
        """The L-skewness."""
        return float(self.lmoments[2] / self.lmoments[1])

    @property
    def third_weights(self) -> Array:
        """The weight of each value in l3."""
        return self.factors @ legendre_matrix(3)[:, 2] / self.values.size


def steps(values: Sequence[float], estimator: str = "unbiased", shift: float = 0) -> Steps:
    """Estimate the first three PWMs and L-moments.

    Parameters
    ----------
    values : sequence of float
        At least three, in any order.
    estimator : {"unbiased", "gringorten", "hosking"}
        The last two take powers of a plotting position: (i − 0.44)/(n + 0.12) and (i − 0.35)/n.
    shift : float
        Added to every value, as a change of datum would.

    Returns
    -------
    Steps

    Examples
    --------
    >>> [round(steps(TEN_FLOODS, estimator).t3, 3) for estimator in ESTIMATORS]
    [0.305, 0.171, 0.284]
    """
    n = len(values)
    if one_of(estimator, "The estimator", ESTIMATORS) == "unbiased":
        below = np.arange(n)
        factors = np.column_stack([np.ones(n), below / (n - 1), below * np.maximum(below - 1, 0) / ((n - 1) * (n - 2))])
    elif estimator == "gringorten":
        factors = plotting_positions(n)[:, None] ** np.arange(3)
    else:
        factors = n * plotting_pwm_weights(n, (0.0, 1.0, 2.0), 1)
    return Steps(np.sort(values) + float(shift), factors)


def ranked(values: Sequence[float], a: float) -> pd.DataFrame:
    """Rank annual floods and give each its plotting position.

    Parameters
    ----------
    values : sequence of float
        In any order.
    a : float
        The constant of F = (i − a)/(n + 1 − 2a).

    Returns
    -------
    DataFrame
        The rank i from the smallest, the value x, its position F and its return period T.
    """
    ranks = np.arange(1, len(values) + 1)
    F = (ranks - a) / (ranks.size + 1 - 2 * a)
    return pd.DataFrame({"i": ranks, "x": np.sort(values), "F": F, "T": 1 / (1 - F)})


def ten_floods_up_to(largest: float) -> list[float]:
    """`TEN_FLOODS`, with another value in place of the largest."""
    return [*sorted(TEN_FLOODS)[:-1], largest]


def ordinary_moments(values: Sequence[float]) -> Array:
    """The mean, the standard deviation and the skew, with no correction for the size of the sample."""
    return product_moments(np.array(values, dtype=float), corrected=False)[:3]


def greatest_skew(n: int) -> float:
    """The most that the uncorrected skew of n values can be, which is when all but one are equal."""
    return float(ordinary_moments([0] * (n - 1) + [1])[2])


def share_of_largest(values: Sequence[float], order: float) -> float:
    """The largest value's share of the moment of this order, which must not be 0."""
    estimator = Model.of("ll2", "gm", {"orders": (0.0, order)}).estimator
    return float(estimator.observation_weights(np.sort(values).astype(float))[f"Order {order:g}"][-1])
