"""The blend: L-moments, with the record's L-Cv and L-skewness pulled toward those of other rivers."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.errors import Note
from freqcore.estimation.estimator import Estimates, Estimator, Method, NoVariance
from freqcore.estimation.flood_prior import FLOOD_PRIOR
from freqcore.estimation.prior import RatioPrior
from freqcore.estimation.ratio_errors import errors_of, possible, sample_ratios, with_ratios
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array
from freqcore.working import by_blending

UNLIKE = 0.01  # the share of the prior's own rivers that are called unlike it
NEEDS_TRUE_ZERO = "The blend works on the L-Cv, which is the spread over the mean and so needs a true zero."


class Blend(Estimator):
    """With z the record's ln L-Cv and L-skewness, the fit has the ratios m + S(S + V)⁻¹(z − m) and the record's mean.

    m and S are the prior's mean and covariance, and V is the covariance of z's sampling error at m.
    """

    def __init__(self, family: Family, prior: RatioPrior = FLOOD_PRIOR) -> None:
        super().__init__(family)
        self.prior = prior

    def sampling_error(self, n: int) -> Array:
        """V, for a record of n values."""
        return errors_of(self.family, self.prior.mean, n).covariance

    def weights(self, n: int) -> Array:
        """S(S + V)⁻¹: what a record of n values keeps of its own difference from the prior."""
        between = self.prior.covariance
        return np.linalg.solve(between + self.sampling_error(n), between).T

    def blended(self, ratios: Array, n: int) -> Array:
        """Where each row of a record's own ratios lands."""
        return possible(self.prior.mean + (ratios - self.prior.mean) @ self.weights(n).T)

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        mean, ratios = sample_ratios(batch.values)
        return with_ratios(self.family, mean, self.blended(ratios, batch.n))

    def chance_of(self, ratios: Array, n: int) -> Array:
        """The share of the prior's rivers whose records of n values would lie further from it than these ratios."""
        bias, sampling = errors_of(self.family, self.prior.mean, n)
        apart = ratios - self.prior.mean - bias
        squared = (apart @ np.linalg.inv(self.prior.covariance + sampling) * apart).sum(axis=-1)
        return np.exp(-squared / 2)

    def covariance(self, theta: Array, sample: Array) -> Array:
        raise NoVariance("A blend has no standard error, since its error comes from the prior too. Its band has both.")

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        _, ratios = sample_ratios(sample)
        if not self.chance_of(ratios, sample.size) < UNLIKE:
            return []
        message = (
            f"This record is unlike the rivers that it borrows from: its L-Cv and L-skewness are "
            f"{np.exp(ratios[0]):.2f} and {ratios[1]:.2f}, against their {self.prior.l_cv:.2f} and "
            f"{self.prior.l_skewness:.2f}. A dam, a lake or another climate can cause that, and the blend then "
            "misleads. Compare the record's own curve."
        )
        return [Note("unlike_prior", message)]

    def why_no_solution(self, sample: Array) -> str:
        return f"{NEEDS_TRUE_ZERO} These values go below zero, to {sample[0]:g}. Fit them by L-moments."


METHOD = Method("blend", "Blended L-moments", Blend, steps=by_blending.STEPS)
