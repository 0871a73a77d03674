"""The numbers behind the Learn page."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from freqcore.distributions import FAMILIES
from freqcore.distributions.distribution import distribution
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit
from freqcore.moments.linear import lmoment_weights, plotting_pwm_weights
from freqcore.moments.lq_moments import DEFAULT_P, lq_weights
from freqcore.moments.trimmed import trimmed_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.regions.curves import family_curves, position
from freqcore.regions.ratios import lmoment_ratios, ratio_table
from freqcore.simulation.trials import band_trials

FLOODS = distribution("gev", xi=100, alpha=30, k=-0.2)
TRUE_FLOOD = FLOODS.quantile(0.99)
DIAGRAM_FAMILIES = ("gev", "glo", "gpa", "ln3", "pe3")


class Scatter(NamedTuple):
    """Records from `FLOODS` on the L-moment diagram."""

    ratios: Array  # t3 and t4, a row a record
    mean: Array
    truth: Array
    share_right: float  # of the records that lie nearest the curve of their own family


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


def kurtosis_on_curves(t3: float) -> dict[str, float]:
    """The L-kurtosis of each of `DIAGRAM_FAMILIES` at this L-skewness."""
    return {code: float(np.interp(t3, *family_curves("l-kurtosis")[code])) for code in DIAGRAM_FAMILIES}


def nearest_family(t3: float, t4: float) -> str:
    """The code of the curve that lies nearest above or below this point of the L-moment diagram."""
    heights = kurtosis_on_curves(t3)
    return min(heights, key=lambda code: abs(heights[code] - t4))


@lru_cache(maxsize=32)
def scattered_ratios(n: int, seed: int) -> Scatter:
    """Simulate 200 records of n years, and place them on the L-moment diagram."""
    ratios = lmoment_ratios(np.sort(FLOODS.sample((200, n), seed)))[:, 2:]
    truth = position(FAMILIES["gev"], "l-kurtosis", np.array([[FLOODS.params["k"]]])).ravel()
    right = np.mean([nearest_family(t3, t4) == "gev" for t3, t4 in ratios.tolist()])
    return Scatter(ratios, ratios.mean(axis=0), truth, float(right))


def quantile_score(design: float, flood: float, T: float) -> float:
    """The score of a T-year design value on the flood of one held-out year, in the unit of both."""
    return (1 - 1 / T) * (flood - design) if flood > design else (design - flood) / T


def expected_too_low(records: int, level: float) -> float:
    """How many of so many bands should lie wholly below the truth."""
    return records * (1 - level) / 2


def period_on_average(periods: Sequence[float]) -> float:
    """The return period of the mean yearly chance of structures with these return periods."""
    return float(1 / np.mean(1 / np.array(periods)))


def kendall_sum(records: Sequence[float] | Array) -> Array:
    """The Mann-Kendall statistic S, along the last axis."""
    x = np.asarray(records)
    return np.sum([np.sign(x[..., lag:] - x[..., :-lag]).sum(axis=-1) for lag in range(1, x.shape[-1])], axis=0)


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
    sums = np.abs(kendall_sum(scores))
    drifting = (sums - 1) / np.sqrt(n * (n - 1) * (2 * n + 5) / 18) > special.ndtri(0.975)
    worst, years = FLOODS.quantile(special.ndtr(scores[sums.argmax()])), np.arange(n)
    return float(drifting.mean()), worst, np.polyval(np.polyfit(years, worst, 1), years)
