"""The parametric bootstrap: refit samples drawn from the fit."""

from collections.abc import Iterator

import numpy as np

from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.fitted import Fitted
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import sorted_uniforms

STREAM = 1  # of random numbers, apart from the simulations' own


def refits(fitted: Fitted, replicates: int, seed: int) -> Iterator[tuple[Batch, Array]]:
    """Chunks of simulated samples, each with its estimates of theta; NaN where the fit failed."""
    for p in sorted_uniforms(replicates, fitted.sample.size, seed, STREAM):
        batch = Batch(fitted.family.quantile(p, fitted.theta))
        yield batch, solve_sorted(fitted.model.estimator, batch, rough=True).theta


def bootstrap_draws(fitted: Fitted, replicates: int, seed: int) -> Array:
    return np.concatenate([theta for _, theta in refits(fitted, replicates, seed)], axis=1)
