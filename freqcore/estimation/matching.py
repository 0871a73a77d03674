"""Estimation by equating sample statistics to their population values."""

from functools import cached_property

import numpy as np

from freqcore.distributions.family import Family, Limits
from freqcore.estimation.estimator import Estimates, Estimator, NoVariance, Summary, located_theta
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, Value, quiet
from freqcore.numerics.inverse import Inverse
from freqcore.numerics.quadrature import FINE_WEIGHTS, has_converged

INFINITE_VARIANCE = (
    "There is no standard error: at the fitted shape this method's statistics have an infinite variance, or one too "
    "nearly so to compute. A band by simulation still applies."
)
_UNDETERMINED = "There is no standard error: at this fit the moments barely determine the parameters."


class Matching(Estimator):
    """A method that equates sample statistics to their population values, for shapes within `limits`.

    With one shape, the `form` of a `Summary` depends on that shape alone. Inverting it gives the shape, and the scale
    and the location then follow from the spread and the centre.
    """

    form_name = "shape statistic"

    def __init__(self, family: Family, limits: Limits) -> None:
        super().__init__(family)
        self.limits = limits

    def expected(self, location: float, scale: float, *shapes: Value) -> Array:
        """Population values of the statistics, along the last axis."""
        raise NotImplementedError

    def population(self, *shapes: Value) -> Summary:
        """The summary of the standard distribution, one entry a shape."""
        raise NotImplementedError

    def influence(self, *shapes: Value) -> Array:
        """How one observation at each of `FINE_NODES` moves each statistic, up to a constant; NaN where unknown."""
        raise NotImplementedError

    def observed(self, batch: Batch) -> Summary:
        """The sample's counterpart of `population`."""
        return self.summarise(batch)

    @cached_property
    def inverse(self) -> Inverse:
        """The shape as a function of the form, tabulated at first use."""
        return Inverse(lambda shape: self.population(shape[:, None]).form, *self.limits)

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        return self.solve(self.observed(batch), rough)

    def estimate_all(self, batches: list[Batch]) -> Estimates:
        if self.family.shape_count > 1:
            return super().estimate_all(batches)
        # Only the summary depends on the length, so one solution serves every batch.
        parts = zip(*map(self.observed, batches), strict=True)
        return self.solve(Summary(*(np.concatenate(part) if np.ndim(part[0]) else part[0] for part in parts)))

    def solve(self, observed: Summary, rough: bool = False) -> Estimates:
        """The parameters whose population summary equals the observed one."""
        shapes = [self.inverse(observed.form, rough)] if self.family.shape_count else []
        standard = self.population(*(shape[:, None] for shape in shapes))
        scale = observed.spread / standard.spread
        return located_theta(self.family, observed.centre - scale * standard.centre, scale, *shapes)

    @quiet
    def why_no_solution(self, sample: Array) -> str:
        if self.family.shape_count != 1:
            return super().why_no_solution(sample)
        form = self.observed(Batch(sample[None])).form[0]
        low, high = self.inverse.range
        if low <= form <= high:
            return super().why_no_solution(sample)
        return (
            f"This sample's {self.form_name} is {form:.4g}, outside the range {round(low, 5) + 0:.4g} to {high:.4g} "
            f"that the {self.family.label} family can match. Check for ties or a stray value, or try another family, "
            "method or orders."
        )

    def statistic_covariance(self, *shapes: Value) -> Array:
        """n times the covariance of the statistics, for the standard distribution."""
        influence = self.influence(*shapes)
        weighted = influence * np.sqrt(FINE_WEIGHTS)[:, None]
        if not all(has_converged(column**2, 1e-4) for column in weighted.T):
            raise NoVariance(INFINITE_VARIANCE)
        weighted = np.nan_to_num(weighted, nan=0, posinf=0, neginf=0)
        mean = np.sqrt(FINE_WEIGHTS) @ weighted
        return weighted.T @ weighted - np.outer(mean, mean)

    def sensitivity(self, *shapes: float) -> Array:
        """Derivatives of the standard theta with respect to the statistics."""
        standard = np.array([0.0, 1.0, *shapes])
        free = np.arange(0 if self.family.located else 1, standard.size)
        # A shape that is itself a spread may be tiny, and must stay positive.
        steps = 1e-5 * np.where((standard > 0) & (self.limits[0] >= 0), standard, 1)

        def statistics(theta: Array) -> Array:
            return self.expected(theta[0], theta[1], *theta[2:, None])

        moves = np.diag(steps)[free]
        slopes = [(statistics(standard + move) - statistics(standard - move)) / (2 * move.sum()) for move in moves]
        sensitivity = np.zeros((standard.size, free.size))
        if not np.isfinite(slopes).all() or not np.linalg.cond(slopes * steps[free, None]) < 1e9:
            raise NoVariance(_UNDETERMINED)
        sensitivity[free] = np.linalg.inv(np.transpose(slopes))
        return sensitivity

    def covariance(self, theta: Array, sample: Array) -> Array:
        shapes = theta[2:]
        statistics = self.statistic_covariance(*shapes)
        sensitivity = self.sensitivity(*shapes)
        sensitivity[:2] *= theta[1]
        covariance = sensitivity @ statistics @ sensitivity.T / sample.size
        if not (np.isfinite(covariance).all() and (np.diag(covariance) >= 0).all()):
            raise NoVariance(_UNDETERMINED)
        return covariance


def intersect(*limits: Limits) -> Limits:
    """The range of shapes that lies within all of these."""
    return max(low for low, _ in limits), min(high for _, high in limits)
