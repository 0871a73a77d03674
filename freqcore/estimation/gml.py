"""Generalized maximum likelihood: the GEV's likelihood with Martins and Stedinger's prior on the shape."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.errors import Note
from freqcore.estimation.estimator import Method
from freqcore.estimation.ml import MaximumLikelihood
from freqcore.numerics.arrays import Array

_FAR_FROM_PRIOR = (-0.3, 0.1)  # a record pulls the estimate this far only against the prior


def log_prior(k: Array) -> tuple[Array, Array, Array]:
    """The log of a beta(6, 9) density at k + 0.5, less a constant, and its first two derivatives."""
    above, below = 0.5 + k, 0.5 - k
    return 5 * np.log(above) + 8 * np.log(below), 5 / above - 8 / below, -5 / above**2 - 8 / below**2


class GeneralizedLikelihood(MaximumLikelihood):
    """Maximum likelihood with `log_prior` added, which holds the shape between −0.5 and 0.5."""

    def __init__(self, family: Family) -> None:
        super().__init__(family, log_prior)
        self._start_limits = (-0.5, 0.5)
        # Beyond these the estimate hardly moves with the true shape, so calibration has nothing to solve.
        self.band_limits = (-1.2, 1.2)

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        if _FAR_FROM_PRIOR[0] < theta[2] < _FAR_FROM_PRIOR[1]:
            return []
        message = (
            f"The prior pulls the shape towards −0.1, and this record pulls it to {theta[2]:.2f}. The true shape may "
            "lie further out still, so compare with L-moments."
        )
        return [Note("against_prior", message)]


METHOD = Method("gml", "Generalized maximum likelihood", GeneralizedLikelihood)
