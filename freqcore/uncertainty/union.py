"""The band of a union of seasons, its predictive values, and its test against the annual extremes."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.union import SeasonCurves, from_hazard, hazard_of, union_quantile
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, chunks
from freqcore.numerics.probabilities import Probabilities, uniforms
from freqcore.uncertainty.band import tails
from freqcore.uncertainty.draws import Draws

_SEEDS_APART = 1_000_003
_TEST_STREAM, _TEST_REPLICATES = 29, 399


def season_seed(seed: int, index: int) -> int:
    """Seasons of one length would otherwise get the same random numbers, and so err together."""
    return seed + _SEEDS_APART * index


def union_limits(draws: Sequence[Draws], level: float, p: Probabilities) -> Array:
    """Percentiles over the unions of the seasons' first draws, their second draws, and so on."""
    count, tail = min(each.count for each in draws), draws[0].fitted.recurrence.tail
    seasons = [SeasonCurves(each.fitted, each.theta, np.broadcast_to(each.zero_shares, each.count)) for each in draws]
    unions = partial(union_quantile, seasons, tail, which=np.arange(count))
    return np.hstack([tails(unions(p[part, None]), level) for part in chunks(p.below.size, 8 * count)])


class _Predictive(NamedTuple):
    """A season's mean curve over its draws."""

    draws: Draws

    def quantile(self, p: Probabilities, which: Array) -> Array:
        return self.draws.predictive(p)

    def cdf(self, x: Array, which: Array) -> Probabilities:
        fitted = self.draws.fitted
        return fitted.recurrence.from_rarity(self.draws.mean_rarity(x - fitted.origin))


def union_predictive(draws: Sequence[Draws], p: Probabilities) -> Array:
    """The seasons' draws are independent, so the mean of their product is the product of their means."""
    return union_quantile([_Predictive(each) for each in draws], draws[0].fitted.recurrence.tail, p)


def anderson_darling(p: Probabilities) -> Array:
    """A² for each row of sorted values, from their probabilities. One value beyond a bound must not decide it."""
    n = p.below.shape[-1]
    weights, floor = (2 * np.arange(n) + 1) / n, 0.05 / n
    return -n - np.log(np.maximum(p.below, floor)) @ weights - np.log(np.maximum(p.above, floor)) @ weights[::-1]


def simulated_misfits(seasons: Sequence[Fitted], years: int) -> Array:
    """A² between the annual extremes and the refitted union, in records of independent seasons drawn from the fits.

    Each season keeps its length, and they share this many `years`. Records that cannot be refitted are left out.
    """
    generator, tail = np.random.default_rng([_TEST_STREAM, years]), seasons[0].recurrence.tail
    records = [
        each.family.quantile(Probabilities(uniforms(generator, (_TEST_REPLICATES, each.n))), each.theta)
        for each in seasons
    ]
    annual = np.sort((np.max if tail == "upper" else np.min)([each[:, :years] for each in records], axis=0))
    hazard = np.zeros_like(annual)
    usable = np.ones(_TEST_REPLICATES, dtype=bool)
    for each, values in zip(seasons, records, strict=True):
        theta = solve_sorted(each.model.estimator, Batch(np.sort(values)), rough=True).theta
        usable &= np.isfinite(theta).all(axis=0)
        hazard += hazard_of(each.family.cdf(annual, theta[..., None]), tail)
    return anderson_darling(from_hazard(hazard[usable], tail))
