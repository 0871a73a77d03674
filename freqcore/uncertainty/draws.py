"""Draws of all that a fit is unsure of: its parameters, its share of zeros and its rate of events."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import elementwise

from freqcore.estimation.engine import cdf_with_zeros, with_zeros
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array, Value, chunks
from freqcore.numerics.probabilities import Probabilities

_RATE_STREAM = 2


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

    def _mean_rarity(self, x: Array) -> Array:
        """The chance of a value beyond each x, as a mean over the draws, in events at the estimated rate."""
        fitted, parts = self.fitted, []
        factors = 1 if self.rate_factors is None else self.rate_factors
        for part in chunks(x.size, self.count):
            p = cdf_with_zeros(fitted.family, x[part, None] - fitted.origin, self.theta, self.zero_shares)
            parts.append((fitted.recurrence.rarity(p) * factors).mean(axis=1))
        return np.concatenate(parts)

    def predictive(self, p: Probabilities) -> Array:
        """The values that are passed with these chances, once the error of the fit is counted."""
        low, centre, high = self.summarised(p, lambda values: np.quantile(values, [0, 0.5, 1], axis=1, method="lower"))
        unit, target = np.ptp(self.fitted.sample), self.fitted.recurrence.rarity(p)

        def excess(place: Array, centre: Array, target: Array) -> Array:
            return np.log(self._mean_rarity(centre + unit * np.sinh(place)) / target + 1e-12)

        # A heavy tail spreads the draws over many decades.
        ends = [np.arcsinh((end - centre) / unit).clip(-200, 200) + step for end, step in ((low, -1e-9), (high, 1e-9))]
        found = elementwise.find_root(excess, ends, args=(centre, target), tolerances={"xatol": 1e-10, "xrtol": 1e-9})
        # Where the chance jumps past the target at the lowest value, as at zero flow, the search only comes close.
        inside = found.success & (found.x - ends[0] > 1e-8 * (1 + np.abs(found.x)))
        return np.where(inside, centre + unit * np.sinh(found.x), low)
