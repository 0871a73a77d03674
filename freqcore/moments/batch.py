"""Sorted samples of one length, a sample a row."""

from functools import cached_property

import numpy as np

from freqcore.numerics.arrays import Array


class Batch:
    """Sorted samples of one length, one a row.

    It keeps what several estimators share, so that a map of all pairs of orders takes each power of the data once.
    """

    def __init__(self, sorted_rows: Array) -> None:
        self.values = sorted_rows
        self.rows, self.n = sorted_rows.shape
        self._power_means: dict[float, Array] = {}

    @cached_property
    def middle(self) -> Array:
        """A central value of each row, which other values are measured from to save precision."""
        return np.ascontiguousarray(self.values[:, self.n // 2])

    @cached_property
    def log_ratios(self) -> Array:
        """ln(x/middle): free of the unit, and precise when the values barely differ."""
        return np.log(self.values / self.middle[:, None])

    @cached_property
    def decimal_logs(self) -> "Batch":
        return Batch(np.log10(self.values))

    def log_power_mean(self, order: float) -> Array:
        """K(l) = ln(mean(x^l))/l of x/middle, with K(0) the mean logarithm."""
        if order not in self._power_means:
            self._power_means[order] = self.power_mean_once(order)
        return self._power_means[order]

    def power_mean_once(self, order: float) -> Array:
        """`log_power_mean`, without keeping it."""
        share = np.full(self.n, 1 / self.n)
        if order == 0:
            return self.log_ratios @ share
        # Measured from the value with the largest power, no power can overflow.
        extreme = self.log_ratios[:, -1 if order > 0 else 0]
        powers = self.log_ratios - extreme[:, None]
        powers *= order
        # The quicker exp loses digits only where all the powers are near 1.
        if (powers[:, 0 if order > 0 else -1] < -0.1).all():
            return extreme + np.log(np.exp(powers, out=powers) @ share) / order
        return extreme + np.log1p(np.expm1(powers, out=powers) @ share) / order
