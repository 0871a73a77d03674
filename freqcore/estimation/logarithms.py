"""Fit x = scale·exp(sy) as the location and scale of ln x."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.estimator import Estimates, Estimator, Summary
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array


class OnLogarithms(Estimator):
    """Fits an `Exponentiated` family by giving ln x to an `inner` estimator of location and scale."""

    def __init__(self, family: Family, inner: Estimator) -> None:
        super().__init__(family)
        self.inner = inner

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        (location, spread), status = self.inner.estimate(Batch(batch.log_ratios), rough)
        return Estimates(np.stack([np.zeros(batch.rows), batch.middle * np.exp(location), spread]), status)

    def summarise(self, batch: Batch) -> Summary:
        return Summary(*self.estimate(batch).theta)

    def covariance(self, theta: Array, sample: Array) -> Array:
        _, scale, spread = theta
        slopes = np.array([[0, 0], [scale, 0], [0, 1]])
        return slopes @ self.inner.covariance(np.array([0, spread]), np.log(sample / scale)) @ slopes.T
