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
    """Tests and measures of how well a fit follows its sample, made by `Fit.goodness`.

    Zeros that were set apart count only in `aic` and `bic`. The p-values come from refitting records drawn from the
    fit, so they allow for the fitted parameters. A small one is evidence against the model. They are NaN if fewer than
    10 records could be refitted.

    Attributes
    ----------
    anderson_darling : float
        The statistic A², a distance between the sample and the fit that gives most weight to the tails.
    anderson_darling_p : float
        Its p-value.
    kolmogorov_smirnov : float
        The statistic D, the largest gap between the sample's and the fit's distribution functions.
    kolmogorov_smirnov_p : float
        Its p-value.
    correlation : float
        Between the sorted values and the fit's quantiles at Gringorten's plotting positions. 1 is a perfect line.
    tail_error : float
        The root mean square difference between those over the rarest fifth of the values, as a share of their mean
        size.
    aic : float
        Akaike's information criterion: lower is better. NaN unless the method is maximum likelihood.
    bic : float
        The Bayesian information criterion, likewise.
    failed : int
        How many simulated records could not be refitted, and were left out of the p-values.

    Examples
    --------
    >>> import freqcore as fc
    >>> peaks = fc.distribution("gum", xi=100, alpha=30).sample(60, seed=1)
    >>> fc.fit(peaks, "gum").goodness(replicates=99).anderson_darling_p > 0.05
    True
    """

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
    """Distances between each sorted row and the distribution with its theta.

    "overall" is Anderson-Darling's A², and "upper" and "lower" are its parts for each tail. "gap" is
    Kolmogorov-Smirnov's D.
    """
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


def _rarest(fitted: Fitted, count: int) -> slice:
    """Where the `count` rarest values lie in a sorted sample."""
    return slice(-count, None) if fitted.recurrence.tail == "upper" else slice(count)


def _tail_surprise(fitted: Fitted, values: Array, theta: Array) -> Array:
    """The mean of −ln(chance of a rarer value) over the rarest values. It is large where the fitted tail is light."""
    n = values.shape[-1]
    p = fitted.family.cdf(values[..., _rarest(fitted, tail_count(n))], theta[..., None])
    return -np.log(np.maximum(fitted.recurrence.rarity(p), 0.005 / n)).mean(axis=-1)


def p_values_of(fitted: Fitted, replicates: int, seed: int) -> tuple[Array, int]:
    """Four p-values, and the number of replicates that could not be fitted.

    The tests are Anderson-Darling, Kolmogorov-Smirnov, that the fitted tail is too light, and that it is too heavy.
    Their statistics' distributions depend on the true shape, for which the estimate must stand in. A second record,
    drawn from each replicate's own fit, shows how much that distorts them and corrects for it (the fast double
    bootstrap).
    """
    if not replicates:
        return np.full(4, np.nan), 0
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
    """The `Goodness` of a fit, with p-values from this many simulated records."""
    family, sample = fitted.family, fitted.sample
    observed = misfits(family, sample, fitted.theta)
    (anderson_darling_p, kolmogorov_smirnov_p, _, _), failed = p_values_of(fitted, replicates, seed)
    expected = family.quantile(Probabilities(plotting_positions(sample.size)), fitted.theta)
    tail = _rarest(fitted, int(np.ceil(sample.size / 5)))
    tail_error = np.sqrt(np.mean((expected[tail] - sample[tail]) ** 2)) / np.abs(sample[tail]).mean()
    deviance = _deviance(fitted)
    size = len(family.parameters) + (1 if fitted.zeros else 0)  # the share of zeros is a parameter too
    return Goodness(
        anderson_darling=float(observed["overall"]),
        anderson_darling_p=float(anderson_darling_p),
        kolmogorov_smirnov=float(observed["gap"]),
        kolmogorov_smirnov_p=float(kolmogorov_smirnov_p),
        correlation=float(np.corrcoef(expected, sample)[0, 1]),
        tail_error=float(tail_error),
        aic=float(deviance + 2 * size),
        bic=float(deviance + size * np.log(fitted.n)),
        failed=failed,
    )


def _deviance(fitted: Fitted) -> float:
    if fitted.model.method != "ml":
        return np.nan
    total, share = fitted.family.logpdf(fitted.sample, fitted.theta).sum(), fitted.zero_share
    if fitted.zeros:
        total += fitted.zeros * np.log(share) + fitted.sample.size * np.log1p(-share)
    return -2 * total
