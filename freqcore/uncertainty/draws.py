"""Draws of all that a fit is unsure of: its parameters, its share of zeros and its rate of events."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import elementwise

from freqcore.estimation.engine import cdf_with_zeros, with_zeros
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array, Value, chunks
from freqcore.numerics.probabilities import Probabilities

_RATE_STREAM = 2
_FURTHEST = 709.0  # the logarithm of nearly the largest float
_TOLERANCES = {"xatol": 1e-11, "xrtol": 1e-12}


@dataclass(frozen=True, eq=False)
class Draws:
    """The replicates behind a simulated band. `quantile` turns probabilities and their theta into design values."""

    fitted: Fitted
    theta: Array  # a column a replicate
    zero_shares: Value
    rate_factors: Array | None
    quantile: Callable[[Probabilities, Array], Array]

    @classmethod
    def of(cls, fitted: Fitted, theta: Array, seed: int, quantile: Callable[[Probabilities, Array], Array]) -> "Draws":
        """Add a share of zeros and a rate to each draw of theta, and leave out the draws that failed.

        Shares and rates come from their posteriors under Jeffreys' priors, which are beta and gamma distributions.
        """
        # They are drawn before any replicate is left out, so each keeps its own as a slider moves.
        count, usable = theta.shape[1], np.isfinite(theta).all(axis=0)
        shares: Value = 0.0
        factors = None
        if fitted.zeros:
            shares = np.random.default_rng(seed).beta(fitted.zeros + 0.5, fitted.sample.size + 0.5, (count,))[usable]
        if events := fitted.recurrence.events:
            factors = np.random.default_rng([seed, _RATE_STREAM]).gamma(events + 0.5, 1 / events, (count,))[usable]
        return cls(fitted, theta[:, usable], shares, factors, quantile)

    @property
    def count(self) -> int:
        return self.theta.shape[1]

    def summarised(self, p: Probabilities, summary: Callable[[Array], Array]) -> Array:
        """Apply `summary` to the design values of all replicates at p.

        It is given a row for each probability and a column for each replicate, and must give a column for each
        probability.
        """
        parts = []
        for part in chunks(p.below.size, self.count):
            asked = p[part, None]
            if self.rate_factors is not None:
                asked = self.fitted.recurrence.at_rates(asked, self.rate_factors)
            parts.append(summary(with_zeros(lambda given: self.quantile(given, self.theta), asked, self.zero_shares)))
        return self.fitted.origin + np.concatenate(parts, axis=1)

    def mean_rarity(self, x: Array) -> Array:
        """The mean chance over the draws of a value beyond each x from the origin, in events at the estimated rate."""
        fitted, parts = self.fitted, []
        factors = 1 if self.rate_factors is None else self.rate_factors
        for part in chunks(x.size, self.count):
            p = cdf_with_zeros(fitted.family, x[part, None], self.theta, self.zero_shares)
            parts.append((fitted.recurrence.rarity(p) * factors).mean(axis=1))
        return np.concatenate(parts)

    def predictive(self, p: Probabilities) -> Array:
        """The values that are passed with these chances, once the error of the fit is counted.

        A value beyond the range of a float is infinite, or the family's bound of 0.
        """
        fitted, target = self.fitted, self.fitted.recurrence.rarity(p)
        spread = self.summarised(p, lambda values: np.quantile(values, [0, 0.5, 1], axis=1, method="lower"))
        low, middle, high = np.nan_to_num(spread - fitted.origin)
        axis = _Axis(fitted.family.positive, np.ptp(fitted.sample))
        centre = np.where(np.abs(middle) < 1e3 * np.abs(fitted.sample).max(), middle, 0)
        sign = -1 if fitted.recurrence.tail == "upper" else 1

        def excess(place: Array, centre: Array, target: Array) -> Array:
            """It rises with the place, in either tail."""
            return sign * np.log(self.mean_rarity(axis.value(place, centre)) / target + 1e-12)

        def search(ends: tuple[Value, Value], rows: Array) -> tuple[Array, Array, Array]:
            """The values, NaN where none was found; and the excess at each end of the last bracket."""
            found = elementwise.find_root(excess, ends, args=(centre[rows], target[rows]), tolerances=_TOLERANCES)
            first, last = found.f_bracket
            return np.where(found.success, axis.value(found.x, centre[rows]), np.nan), first, last

        values = np.full(target.shape, np.nan)
        if fitted.zeros:  # the chance jumps at zero flow, so there is no root to find
            values[sign * (self.mean_rarity(np.zeros(1)) - target) >= 0] = 0
        if (rows := np.flatnonzero(np.isnan(values))).size:
            ends = axis.place(low, centre)[rows] - 1e-9, axis.place(high, centre)[rows] + 1e-9
            values[rows] = search(ends, rows)[0]
        # The draws' own values bracket the answer, unless they overflow or their rate is too low to reach the chance.
        if (rows := np.flatnonzero(np.isnan(values))).size:
            found, first, last = search((-_FURTHEST, _FURTHEST), rows)
            beyond = np.select([last < 0, first > 0], [np.inf, 0 if axis.positive else -np.inf], np.nan)
            values[rows] = np.where(np.isnan(found), beyond, found)
        if np.isnan(values).any():
            raise NoBand("The search for them failed for this fit. Try another method, or a simpler family.")
        return fitted.origin + values


class _Axis(NamedTuple):
    """Where the search runs. It is logarithmic far out, since a heavy tail spreads the draws over many decades."""

    positive: bool  # True: logarithmic throughout, so that a value near 0 keeps its digits
    unit: float

    def place(self, value: Array, centre: Array) -> Array:
        place = np.log(np.maximum(value, 0)) if self.positive else np.arcsinh((value - centre) / self.unit)
        return place.clip(-_FURTHEST, _FURTHEST)

    def value(self, place: Array, centre: Array) -> Array:
        return np.exp(place) if self.positive else np.nan_to_num(centre + self.unit * np.sinh(place))
