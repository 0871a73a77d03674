"""The parametric bootstrap: refit samples drawn from the fit."""

import numpy as np

from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.fitted import Fitted
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities, sorted_uniforms

STREAM = 1  # of random numbers, apart from the simulations' own


def bootstrap_draws(fitted: Fitted, replicates: int, seed: int) -> Array:
    """Refit records drawn from the fit. Gives theta with a column for each replicate, NaN where the fit failed."""
    uniforms = sorted_uniforms(replicates, fitted.sample.size, seed, STREAM)
    batches = (Batch(fitted.family.quantile(p, fitted.theta)) for p in uniforms)
    return np.hstack([solve_sorted(fitted.model.estimator, batch, rough=True).theta for batch in batches])


def studentized_quantiles(fitted: Fitted, p: Probabilities, draws: Array) -> Array:
    """The true quantile that each replicate's error implies.

    Errors are measured in the slope of the replicate's own curve at F, which stands in for a standard error: it is
    large where the fitted tail is heavy, and always exists.
    """
    above, below = (Probabilities.from_logit(p.logit + shift) for shift in (0.5, -0.5))
    quantile = fitted.family.quantile
    slope, slopes = (quantile(above, theta) - quantile(below, theta) for theta in (fitted.theta, draws))
    estimate = quantile(p, fitted.theta)
    implied = estimate - np.nan_to_num(slope * (quantile(p, draws) - estimate) / slopes, posinf=np.inf, neginf=-np.inf)
    return np.maximum(implied, 0) if fitted.family.positive else implied
