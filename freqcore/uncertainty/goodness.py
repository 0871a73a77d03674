"""Goodness of fit. P-values come from refitted samples of the fit, so they allow for the fitted parameters."""

from dataclasses import dataclass

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.moments.batch import Batch
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities, sorted_uniforms
from freqcore.uncertainty.bootstrap import STREAM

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


def misfits(family: Family, values: Array, theta: Array, floor: float = _FLOOR) -> dict[str, Array]:
    """Distances between each sorted row and its own theta. The upper and lower parts sum to Anderson-Darling's A²."""
    p, n = family.cdf(values, theta[..., None]), values.shape[-1]
    weights = (2 * np.arange(n) + 1) / n
    total = 2 * p.below.sum(axis=-1)
    lower = total - 1.5 * n - np.log(np.maximum(p.below, floor)) @ weights
    upper = n / 2 - total - np.log(np.maximum(p.above, floor)) @ weights[::-1]
    gap = np.abs(p.below - weights / 2).max(axis=-1) + 0.5 / n
    return {"overall": lower + upper, "upper": upper, "lower": lower, "gap": gap}


def tail_count(n: int) -> int:
    """How many of the rarest values the test of the tail looks at."""
    return min(n, max(3, round(np.sqrt(n) / 1.5)))


def _tail_surprise(fitted: Fitted, values: Array, theta: Array) -> Array:
    """The mean of −ln(chance of a rarer value) over the rarest values. It is large where the fitted tail is light."""
    n, upper = values.shape[-1], fitted.recurrence.tail == "upper"
    rarest = values[..., -tail_count(n) :] if upper else values[..., : tail_count(n)]
    p = fitted.family.cdf(rarest, theta[..., None])
    return -np.log(np.maximum(p.above if upper else p.below, 0.005 / n)).mean(axis=-1)


def p_values_of(fitted: Fitted, replicates: int, seed: int) -> tuple[Array, int]:
    """Of Anderson-Darling, Kolmogorov-Smirnov, a tail too light and a tail too heavy; and the replicates that failed.

    The statistics' laws depend on the true shape. A second record drawn from each replicate's own fit shows how
    much using the estimate instead distorts them, and corrects for it (the fast double bootstrap).
    """
    family, estimator, n = fitted.family, fitted.model.estimator, fitted.sample.size

    def statistics(values: Array, theta: Array) -> Array:
        # How often a bound cuts off a value depends sharply on the shape, so that must not dominate the test.
        found = misfits(family, values, theta, floor=0.05 / n)
        surprise = _tail_surprise(fitted, values, theta)
        return np.stack([found["overall"], found["gap"], surprise, -surprise])[:, np.isfinite(theta).all(axis=0)]

    def refit(parents: Array, p: Probabilities) -> tuple[Batch, Array]:
        batch = Batch(family.quantile(p, parents[..., None]))
        return batch, solve_sorted(estimator, batch, rough=True).theta

    def as_parent(batch: Batch, theta: Array) -> Array:
        # A fit that depends on the datum can be far from the truth, so records are drawn from the L-moment fit.
        if not estimator.depends_on_datum:
            return theta
        return solve_sorted(Model.of(family.code, "lmom").estimator, batch, rough=True).theta

    parent = as_parent(Batch(fitted.sample[None]), fitted.theta[:, None])
    firsts, seconds = [np.empty((4, 0))], [np.empty((4, 0))]
    for p, q in zip(*(sorted_uniforms(replicates, n, seed, STREAM + level) for level in (0, 1)), strict=True):
        batch, theta = refit(parent, p)
        again, theta_again = refit(as_parent(batch, theta), q)
        firsts.append(statistics(batch.values, theta))
        seconds.append(statistics(again.values, theta_again))
    first, second = np.hstack(firsts), np.hstack(seconds)
    if second.shape[1] < 10:
        return np.full(4, np.nan), replicates - first.shape[1]
    plain = (first >= statistics(fitted.sample[None], fitted.theta[:, None])).mean(axis=1)
    ranks = np.minimum(np.rint(plain * second.shape[1]).astype(int), second.shape[1] - 1)
    thresholds = np.sort(second)[np.arange(4), -1 - ranks]
    return (1 + (first > thresholds[:, None]).sum(axis=1)) / (1 + first.shape[1]), replicates - first.shape[1]


@quiet
def goodness_of(fitted: Fitted, replicates: int, seed: int) -> Goodness:
    family, sample = fitted.family, fitted.sample
    observed, (p_values, failed) = misfits(family, sample, fitted.theta), p_values_of(fitted, replicates, seed)
    expected = family.quantile(Probabilities(plotting_positions(sample.size)), fitted.theta)
    fifth = -(-sample.size // 5)
    tail = slice(-fifth, None) if fitted.recurrence.tail == "upper" else slice(fifth)
    tail_error = np.sqrt(np.mean((expected[tail] - sample[tail]) ** 2)) / np.abs(sample[tail]).mean()
    deviance, size = _deviance(fitted), len(family.parameters) + bool(fitted.zeros)
    numbers = (observed["overall"], p_values[0], observed["gap"], p_values[1], np.corrcoef(expected, sample)[0, 1])
    criteria = (deviance + 2 * size, deviance + size * np.log(fitted.n))
    ad, ad_p, ks, ks_p, correlation, error, aic, bic = map(float, (*numbers, tail_error, *criteria))
    return Goodness(ad, ad_p, ks, ks_p, correlation, error, aic, bic, failed)


def _deviance(fitted: Fitted) -> float:
    if fitted.model.method != "ml":
        return np.nan
    total, share = fitted.family.logpdf(fitted.sample, fitted.theta).sum(), fitted.zero_share
    if fitted.zeros:
        total += fitted.zeros * np.log(share) + fitted.sample.size * np.log1p(-share)
    return -2 * total
