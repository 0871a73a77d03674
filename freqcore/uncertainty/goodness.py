"""Goodness of fit. P-values come from refitted samples of the fit, so they allow for the fitted parameters."""

from dataclasses import dataclass

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.fitted import Fitted
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.bootstrap import refits

# A value outside the support counts as this improbable, so that such fits can still be ordered.
_FLOOR = 1e-12


@dataclass(frozen=True)
class Goodness:
    """Of the values that the distribution describes. `aic` and `bic` are NaN unless the fit is by likelihood."""

    anderson_darling: float
    anderson_darling_p: float
    kolmogorov_smirnov: float
    kolmogorov_smirnov_p: float
    correlation: float
    tail_error: float
    aic: float
    bic: float
    failed: int


def misfits(family: Family, values: Array, theta: Array) -> dict[str, Array]:
    """Distances between each sorted row and its own theta. The upper and lower parts sum to Anderson-Darling's A²."""
    p, n = family.cdf(values, theta[..., None]), values.shape[-1]
    weights = (2 * np.arange(n) + 1) / n
    total = 2 * p.below.sum(axis=-1)
    lower = total - 1.5 * n - np.log(np.maximum(p.below, _FLOOR)) @ weights
    upper = n / 2 - total - np.log(np.maximum(p.above, _FLOOR)) @ weights[::-1]
    gap = np.abs(p.below - weights / 2).max(axis=-1) + 0.5 / n
    return {"overall": lower + upper, "upper": upper, "lower": lower, "gap": gap}


def goodness(fitted: Fitted, replicates: int, seed: int) -> Goodness:
    family, sample = fitted.family, fitted.sample

    def statistics(values: Array, theta: Array) -> Array:
        found = misfits(family, values, theta)
        return np.stack([found["overall"], found["gap"]])[:, np.isfinite(theta).all(axis=0)]

    observed = statistics(sample[None], fitted.theta[:, None])
    simulated = np.hstack([statistics(batch.values, theta) for batch, theta in refits(fitted, replicates, seed)])
    count = simulated.shape[1]
    p_values = (1 + (simulated >= observed).sum(axis=1)) / (1 + count) if count >= 19 else np.full(2, np.nan)

    expected = family.quantile(Probabilities(plotting_positions(sample.size)), fitted.theta)
    fifth = -(-sample.size // 5)
    tail = slice(-fifth, None) if fitted.recurrence.tail == "upper" else slice(fifth)
    tail_error = np.sqrt(np.mean((expected[tail] - sample[tail]) ** 2)) / np.abs(sample[tail]).mean()
    deviance, size = _deviance(fitted), len(family.parameters) + bool(fitted.zeros)
    numbers = (observed[0, 0], p_values[0], observed[1, 0], p_values[1], np.corrcoef(expected, sample)[0, 1])
    criteria = (deviance + 2 * size, deviance + size * np.log(fitted.n))
    ad, ad_p, ks, ks_p, correlation, error, aic, bic = map(float, (*numbers, tail_error, *criteria))
    return Goodness(ad, ad_p, ks, ks_p, correlation, error, aic, bic, replicates - count)


def _deviance(fitted: Fitted) -> float:
    if fitted.model.method != "ml":
        return np.nan
    total, share = fitted.family.logpdf(fitted.sample, fitted.theta).sum(), fitted.zero_share
    if fitted.zeros:
        total += fitted.zeros * np.log(share) + fitted.sample.size * np.log1p(-share)
    return -2 * total
