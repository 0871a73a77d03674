"""Expected moments for log-Pearson III: the estimator of Bulletin 17C. All values here are log10 of flow."""

from typing import NamedTuple

import numpy as np

from freqcore.distributions.censored_pearson import expected_powers, moved
from freqcore.estimation.estimator import Estimates, Estimator, Method, NoVariance, Summary, located_theta
from freqcore.moments.batch import Batch
from freqcore.moments.low_outliers import low_outlier_counts
from freqcore.numerics.arrays import Array, Value

LOWEST_SKEW = -1.41
_TOLERANCE, _MOST_CYCLES, _EXTRAPOLATED_CYCLES = 1e-10, 3000, 60


class Sums(NamedTuple):
    """Records reduced to what the iteration needs, one a row.

    The exact values are held as sums. `counts` years lie between each `lower` and `upper`; padding has a count of 0.
    """

    exact: Array  # how many values are known
    mean: Array
    squares: Array  # about that mean
    cubes: Array
    lower: Array
    upper: Array
    counts: Array

    @classmethod
    def of(cls, values: Array, known: Array, lower: Array, upper: Array, counts: Array) -> "Sums":
        """From rows of values, of which only the `known` ones count, and from the intervals."""
        exact = known.sum(axis=1)
        mean = np.where(known, values, 0).sum(axis=1) / exact
        deviations = np.where(known, values - mean[:, None], 0)
        return cls(exact, mean, (deviations**2).sum(axis=1), (deviations**3).sum(axis=1), lower, upper, counts)

    @property
    def n(self) -> Array:
        return self.exact + self.counts.sum(axis=1)


def _step(sums: Sums, theta: Array, regional: float, weight: Value) -> Array:
    """One iteration: the moments of the record, with each interval's powers replaced by their expectation at theta."""
    mean, deviation, skew = theta[:, :, None]
    powers = expected_powers((sums.lower - mean) / deviation, (sums.upper - mean) / deviation, skew)
    m, n = sums.exact, sums.n
    new_mean = (m * sums.mean + (sums.counts * (mean + deviation * powers[0])).sum(axis=1)) / n
    _, squares, cubes = (sums.counts * moved(powers, mean - new_mean[:, None], deviation)).sum(axis=2)
    shift = sums.mean - new_mean
    variance = (m / (m - 1) * (sums.squares + m * shift**2) + squares) / n
    cubes = m * m / ((m - 1) * (m - 2)) * (sums.cubes + 3 * shift * sums.squares + m * shift**3) + cubes
    share = 1 / (1 + weight / n)
    new_skew = share * cubes / (n * variance**1.5) + (1 - share) * regional
    return np.stack([new_mean, np.sqrt(variance), np.where(share > 0, np.maximum(new_skew, LOWEST_SKEW), regional)])


def expected_moments(sums: Sums, regional: float = 0.0, weight: float = 0.0) -> Array:
    """The mean, deviation and skew of each record, NaN where the iteration does not converge.

    The `regional` skew is averaged with the station's as if it came from `weight` years of record.
    """
    theta = np.stack([sums.mean, np.sqrt(sums.squares / (sums.exact - 1)), np.zeros(len(sums.mean))])
    active = np.arange(theta.shape[1])
    for cycle in range(_MOST_CYCLES):
        part = Sums(*(each[active] for each in sums))
        start = theta[:, active]
        units = np.stack([start[1], start[1], np.ones(active.size)])
        once = _step(part, start, regional, weight)
        theta[:, active] = twice = _step(part, once, regional, weight)
        moving = (np.abs(twice - once) / units).max(axis=0) > _TOLERANCE
        if 0 < cycle < _EXTRAPOLATED_CYCLES:
            # Convergence is linear and can take thousands of steps, so two steps are extrapolated (SQUAREM).
            change, bend = once - start, twice - 2 * once + start
            reach = (np.linalg.norm(change / units, axis=0) / np.linalg.norm(bend / units, axis=0)).clip(1, 30)
            leap = start + 2 * reach * change + reach * reach * bend
            safe = moving & ((np.abs(leap - twice) / units).max(axis=0) < 0.2)
            theta[:, active[safe]] = leap[:, safe]
        active = active[moving]
        if not active.size:
            return theta
    theta[:, active] = np.nan
    return theta


class ExpectedMoments(Estimator):
    """Bulletin 17C for gauged records alone, with the multiple Grubbs-Beck test and the station's skew."""

    censors_zeros = True
    minimum_size = 10

    def summarise(self, batch: Batch) -> Summary:
        logs = batch.values
        counts = low_outlier_counts(logs).clip(0, batch.n - 1)
        least = np.take_along_axis(logs, counts[:, None], axis=1)
        known = logs >= least
        sums = Sums.of(logs, known, np.full_like(least, -np.inf), least, (~known).sum(axis=1, keepdims=True))
        return Summary(*expected_moments(sums))

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        return located_theta(self.family, *self.summarise(batch))

    def covariance(self, theta: Array, sample: Array) -> Array:
        raise NoVariance("Bulletin 17C gives confidence limits, and no standard errors.")

    def why_no_solution(self, sample: Array) -> str:
        return "Too few values differ, once the low outliers are censored. Use a longer record, or another method."


METHOD = Method("ema", "Bulletin 17C", ExpectedMoments)
