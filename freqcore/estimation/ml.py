"""Maximum likelihood."""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.distributions.reduced import Exponentiated, Plain
from freqcore.distributions.uniform import Uniform
from freqcore.errors import Note
from freqcore.estimation import newton
from freqcore.estimation.estimator import Estimates, Estimator, Method, NoVariance, Status, Summary, located_theta
from freqcore.estimation.gm import GeneralizedMoments
from freqcore.estimation.linear import LMoments
from freqcore.estimation.logarithms import OnLogarithms
from freqcore.moments.batch import Batch
from freqcore.moments.linear import lmoment_weights
from freqcore.numerics.arrays import Array


class MaximumLikelihood(Estimator):
    def __init__(self, family: Family, prior: newton.Prior | None = None) -> None:
        super().__init__(family)
        self._prior, self._start_limits = prior, family.bounded_likelihood
        self._start = LMoments(family)
        fixed_location = family.starts_at_location or not family.located
        self.free = list(range(int(fixed_location), 2 + family.shape_count))

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        theta, status = self._climb(batch)
        if self.family.shape_count:
            low, high = self.family.shape_limits
            status[(status == Status.OK.value) & ((theta[2] <= low) | (theta[2] >= high))] = Status.NO_SOLUTION
        return Estimates(theta, status)

    def _climb(self, batch: Batch) -> Estimates:
        family = self.family
        if family.located:
            origin = batch.values[:, 0] if family.starts_at_location else batch.middle
        else:
            origin = np.zeros(batch.rows)
        values = batch.values - origin[:, None]
        unit = values @ lmoment_weights(batch.n, 2)[:, 1]
        values /= unit[:, None]
        start = self._start.estimate(Batch(values), rough=True).theta
        neutral = self._neutral_start(values)
        start = np.where(np.isfinite(start).all(axis=0), start, neutral)
        if 0 not in self.free:
            start[0] = 0
        start[2:] = start[2:].clip(*(0.85 * np.array(self._start_limits)))
        theta, status = newton.maximise(family, values, start, self.free, self._prior)
        again = np.flatnonzero((status != Status.OK.value) & np.isfinite(unit) & (unit > 0))
        if again.size and family.shape_count:
            second = newton.maximise(family, values[again], neutral[:, again], self.free, self._prior)
            rescued = second.status == Status.OK.value
            theta[:, again[rescued]], status[again[rescued]] = second.theta[:, rescued], Status.OK
        theta[:2] *= unit
        theta[0] += origin
        return Estimates(theta, status)

    def _neutral_start(self, values: Array) -> Array:
        """The L-moment fit with the shape held at 0, to values whose l2 is 1."""
        shapes = [np.zeros(1)] * self.family.shape_count
        l1, l2 = self.family.lmoments(2, *shapes)
        start = np.zeros((2 + len(shapes), len(values)))
        start[0], start[1] = (values.mean(axis=1) - l1 / l2 if 0 in self.free else 0), 1 / l2
        return start

    def summarise(self, batch: Batch) -> Summary:
        # A climb that ran off keeps its place in the order of shapes, which is all that calibration needs of it.
        return Summary(*self._climb(batch).theta)

    def covariance(self, theta: Array, sample: Array) -> Array:
        """The inverse of the observed information. A location on the smallest value counts as known."""
        low, high = self.family.regular_likelihood
        if self.family.shape_count and not low < theta[2] < high:
            raise NoVariance(
                "There is no standard error: at this shape the density falls so steeply at its bound that the usual "
                "likelihood theory fails. A band by simulation still applies."
            )
        _, _, information = newton.derivatives(self.family, sample[None], theta[:, None], self.free, self._prior)
        covariance = np.zeros((theta.size, theta.size))
        covariance[np.ix_(self.free, self.free)] = np.linalg.inv(information[..., 0])
        units = np.array([theta[1], theta[1], 1])[: theta.size]
        return covariance * np.outer(units, units)

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        if not (self.family.located and self.family.starts_at_location):
            return []
        message = "The likelihood peaks on a boundary: the lower bound sits on the smallest value, which is too high."
        return [Note("on_boundary", message)]

    def why_no_solution(self, sample: Array) -> str:
        return (
            f"The likelihood has no maximum inside the {self.family.label} family: it keeps rising towards the "
            "boundary where the shape is infinite. Try the generalized extreme value or Pearson III family."
        )


class SampleRange(Estimator):
    """The uniform's likelihood is greatest with its bounds on the extreme values."""

    def summarise(self, batch: Batch) -> Summary:
        return Summary(batch.values[:, 0], batch.values[:, -1] - batch.values[:, 0])

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        return located_theta(self.family, *self.summarise(batch)[:2])

    def covariance(self, theta: Array, sample: Array) -> Array:
        raise NoVariance("There is no standard error for estimates on a boundary. A band by simulation still applies.")

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        message = "The likelihood peaks on a boundary: the bounds sit on the extreme values, which is too narrow."
        return [Note("on_boundary", message)]


def _build(family: Family) -> Estimator:
    if isinstance(family, Uniform):
        return SampleRange(family)
    if family.sufficient_orders:
        return GeneralizedMoments(family, family.sufficient_orders)
    if isinstance(family, Exponentiated):
        return OnLogarithms(family, MaximumLikelihood(Plain(family.variate)))
    return MaximumLikelihood(family)


METHOD = Method("ml", "Maximum likelihood", _build)
