"""Bias and RMSE of chosen estimators, against record length."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from freqcore.distributions.distribution import Distribution, distribution, parts_of
from freqcore.errors import FreqError
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import models_from
from freqcore.fits.fit import fit
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import numbers, quiet
from freqcore.numerics.progress import Progress, stage, unwatched
from freqcore.simulation.errors import checked_run, simulate_errors


def typical_parent(dist: str) -> Distribution:
    """A member of the family that looks like a flood record, as a place to start."""
    floods = distribution("kap", xi=100, alpha=30, k=-0.15, h=-0.3).quantile(plotting_positions(1000))
    return fit(floods, dist).distribution


@quiet
def simulate(
    parent: Distribution,
    estimators: Iterable[Any],
    n: Any,
    T: Any = 100,
    replicates: int = 2000,
    seed: int = 0,
    *,
    tail: str = "upper",
    rate: float = 1.0,
    progress: Progress = unwatched,
) -> pd.DataFrame:
    """Measure the bias and error of estimators, on records drawn from a known distribution.

    All estimators see the same records, so differences between them are more precise than their standard errors
    suggest.

    Parameters
    ----------
    parent : Distribution
        The true distribution, from `distribution` or from a fit.
    estimators : iterable
        Each is `(family, method)`, `(family, method, options)`, or one word such as "ll2:gm:-0.5:0.5".
    n : int or array_like
        Record lengths, from 4 to 100,000.
    T : float or array_like, default 100
        Return periods in years.
    replicates : int, default 2000
        How many records of each length to draw, from 40 to 1,000,000.
    seed : int, default 0
        The same seed gives the same table.
    tail : {"upper", "lower"}, default "upper"
        Whether large or small values are the rare ones.
    rate : float, default 1
        The mean number of values a year.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the run.

    Returns
    -------
    DataFrame
        A row for each `n`, `T` and `estimator`. Errors are over the records that could be fitted.

        - `true`: the parent's design value.
        - `bias`, `rmse`, `median_error`: of the estimate, as shares of `true`.
        - `log_rmse`: the root mean square of ln(estimate/true), NaN unless `true` is positive.
        - `failed`: how many records gave no fit.
        - `shape_bias`, `shape_rmse`: of the shape, NaN unless the family is the parent's and has one. They are shares
        of the true shape where that must be positive, and differences otherwise.
        - Columns that end in `_se`: the Monte Carlo standard errors of these.

    Raises
    ------
    FreqError
        If an estimator or a number is not valid, or a true design value is 0.

    Examples
    --------
    >>> from freqcore import distribution
    >>> table = simulate(distribution("gum", xi=10, alpha=2), [("gum", "lmom"), ("gev", "lmom")], n=30)
    >>> table["rmse"].round(2).tolist()
    [0.08, 0.14]
    """
    family, theta = parts_of(parent)
    models = models_from(estimators)
    periods, lengths = numbers(T, "The return period").ravel(), numbers(n, "n").ravel()
    if not (periods.size and lengths.size):
        raise FreqError("Give at least one record length and one return period.")
    p = Recurrence(tail, rate).probabilities(periods)
    runs = [checked_run(length, replicates, seed) for length in lengths.tolist()]
    tables = []
    costs = lengths + 10 * periods.size  # a design value costs about as much as ten simulated ones
    for index, (length, count, first) in enumerate(runs):
        part = stage(progress, costs[:index].sum(), costs.sum(), costs[index])
        errors = simulate_errors(parent, models, length, p, count, first, part)
        for target, (period, true) in enumerate(zip(periods, np.asarray(family.quantile(p, theta)), strict=True)):
            heading = {"n": length, "T": period, "estimator": [model.code for model in models], "true": true}
            tables.append(pd.DataFrame(heading | errors.columns(target) | errors.shape_columns()))
    return pd.concat(tables, ignore_index=True)
