"""The numbers behind the Learn page."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import special

from freqcore.distributions.distribution import distribution
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit
from freqcore.moments.linear import lmoment_weights, plotting_pwm_weights
from freqcore.moments.lq_moments import DEFAULT_P, lq_weights
from freqcore.moments.trimmed import trimmed_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.regions.ratios import ratio_table
from freqcore.simulation.trials import band_trials

FLOODS = distribution("gev", xi=100, alpha=30, k=-0.2)
TRUE_FLOOD = FLOODS.quantile(0.99)


def encounter_chance(T: float, years: Value) -> Value:
    """The chance that the T-year value is passed at least once in this many years."""
    return 1 - (1 - 1 / T) ** years


def chance_words(chance: float) -> str:
    """A chance as a percentage, which is never rounded to impossible or to certain."""
    if chance < 0.0005:
        return "under 0.1%"
    if chance >= 0.9995:
        return "over 99.9%"
    return f"{chance:.0%}" if 0.1 <= chance <= 0.99 else f"{chance:.1%}"


def with_largest_scaled(values: Array, factors: dict[str, float]) -> pd.DataFrame:
    """The ratios of the sample with its largest value multiplied by each factor."""
    ordered = np.sort(values)
    return ratio_table({name: np.append(ordered[:-1], ordered[-1] * factor) for name, factor in factors.items()})[0]


def pwm_weights(n: int, order: float) -> dict[str, Array]:
    """The weights of n sorted values in the mean and in a PWM of this order, by label."""
    mean, chosen = plotting_pwm_weights(n, (0.0, order), 1).T
    return {"Order 0, the mean": mean, f"PWM of order {order:g}": chosen}


def skew_weights(n: int, alpha: float) -> dict[str, Array]:
    """The weights of n sorted values in the third L-moment and the third LQ-moment, by label."""
    quick = lq_weights(n, DEFAULT_P, alpha, "wkq-normalized", 3)[:, 2]
    return {"Third L-moment": lmoment_weights(n, 3)[:, 2], f"LQ, α = {alpha:g}": quick}


def trimmed_skew_weights(n: int, trimmed: float) -> dict[str, Array]:
    """The weights of n sorted values in the third L-moment, without and with the largest values trimmed."""
    weights = trimmed_weights(n, 3, (0, int(trimmed)))[:, 2]
    return {"Third L-moment": lmoment_weights(n, 3)[:, 2], f"With {trimmed:g} trimmed": weights}


@lru_cache(maxsize=64)
def hundred_bands(n: int, seed: int, kind: str) -> Array:
    """`band_trials` for the same hundred records, whatever the kind."""
    return band_trials(FLOODS, Model.of("gev", "lmom"), n, 100, seed, kind=kind, replicates=399)


@lru_cache(maxsize=32)
def true_chances(n: int, seed: int) -> dict[str, Array]:
    """For each of 200 records, the true chance in a year of passing its fitted and its predictive 100-year value."""
    fits = [fit(record, "gev") for record in FLOODS.sample((200, n), seed)]
    levels = {
        "Fitted": [each.return_level(100) for each in fits],
        "Predictive": [each.predictive_level(100, 399, seed) for each in fits],
    }
    return {name: 1 - FLOODS.cdf(values) for name, values in levels.items()}


@lru_cache(maxsize=32)
def false_trends(n: int, persistence: float, seed: int) -> tuple[float, Array, Array]:
    """Simulate 5,000 records with no trend, and this correlation between the normal scores of successive years.

    Gives the share in which the Mann-Kendall test finds a trend at the 5% level, the record with the strongest apparent
    trend, and its least-squares line.
    """
    scores = np.random.default_rng(seed).standard_normal((5000, n))
    for year in range(1, n):
        scores[:, year] = persistence * scores[:, year - 1] + np.sqrt(1 - persistence**2) * scores[:, year]
    sums = np.abs(sum(np.sign(scores[:, lag:] - scores[:, :-lag]).sum(axis=1) for lag in range(1, n)))
    drifting = (sums - 1) / np.sqrt(n * (n - 1) * (2 * n + 5) / 18) > special.ndtri(0.975)
    worst, years = FLOODS.quantile(special.ndtr(scores[sums.argmax()])), np.arange(n)
    return float(drifting.mean()), worst, np.polyval(np.polyfit(years, worst, 1), years)
