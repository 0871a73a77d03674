"""Draw records from a known distribution and see where their bands fall."""

from typing import Any

import numpy as np

from freqcore.distributions.distribution import Distribution
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit
from freqcore.numerics.arrays import Array

# Trials that share a band's seed share its tables; changing it now and then averages out its own sampling error.
_TRIALS_A_SEED = 100


def band_trials(
    parent: Distribution, model: Model, n: int, trials: int, seed: int, T: float = 100, **band_options: Any
) -> Array:
    """Fit `trials` records of n values from `parent`, and give each a band for the T-year value.

    The rows are the estimate, the lower limit and the upper limit. A record with no fit or no band has a column of NaN.
    """
    results = np.full((3, trials), np.nan)
    for index, record in enumerate(parent.sample((trials, n), seed)):
        try:
            result = fit(record, model.dist, model.method, **model.options)
            band = result.band(T, seed=seed + index // _TRIALS_A_SEED, **band_options)
        except FreqError:
            continue
        results[:, index] = band.estimate, band.lower, band.upper
    return results


def misses(results: Array, truth: float) -> tuple[int, int, int]:
    """How many records have a band, and in how many the truth lies below it and above it."""
    _, lower, upper = results
    return int((~np.isnan(lower)).sum()), int((truth < lower).sum()), int((truth > upper).sum())
