"""Maximum likelihood."""

from collections.abc import Callable

import numpy as np

from freqcore.distributions.family import Family
from freqcore.distributions.reduced import Exponentiated, Plain
from freqcore.distributions.uniform import Uniform
from freqcore.errors import Note
from freqcore.estimation.estimator import Estimates, Estimator, Method, NoVariance, Status, Summary, located_theta
from freqcore.estimation.gm import GeneralizedMoments
from freqcore.estimation.linear import LMoments
from freqcore.estimation.logarithms import OnLogarithms
from freqcore.moments.batch import Batch
from freqcore.moments.linear import lmoment_weights
from freqcore.numerics.arrays import Array, chunks, joined
from freqcore.numerics.newton import Surface, maximise
from freqcore.working import by_likelihood

Prior = Callable[[Array], tuple[Array, Array, Array]]  # the log density of a shape, and two derivatives

LONGEST_STEP = np.array([1.0, 1.0, 0.3])  # in location (in units of the scale), ln scale and shape
CACHED_VALUES = 12_000  # the density's many temporaries must fit the processor's cache together


class MaximumLikelihood(Estimator):
    """Newton's method from the L-moment fit, for a family with at most one shape. A `prior` penalises the shape."""

    def __init__(self, family: Family, prior: Prior | None = None) -> None:
        super().__init__(family)
        self._prior, self._start_limits = prior, family.bounded_likelihood
        self._start = LMoments(family)
        self._location_is_free = family.located and not family.starts_at_location
        self._free = slice(0 if self._location_is_free else 1, 2 + family.shape_count)  # rows of theta

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        theta, status = self._search(batch)
        if self.family.shape_count:
            low, high = self.family.shape_limits
            status[(status == Status.OK.value) & ((theta[2] <= low) | (theta[2] >= high))] = Status.NO_SOLUTION
        return Estimates(theta, status)

    def _search(self, batch: Batch) -> Estimates:
        """Standardise each row, and search from its L-moment fit. If that fails, search again from shape 0."""
        origin = np.zeros(batch.rows)
        if self.family.located:
            origin = batch.middle if self._location_is_free else batch.values[:, 0]
        values = batch.values - origin[:, None]
        unit = values @ lmoment_weights(batch.n, 2)[:, 1]
        values /= unit[:, None]
        start = self._start.estimate(Batch(values), rough=True).theta
        neutral = self._neutral_start(values)
        start = np.where(np.isfinite(start).all(axis=0), start, neutral)
        if not self._location_is_free:
            start[0] = 0
        start[2:] = start[2:].clip(*(0.85 * np.array(self._start_limits)))
        theta, status = self._search_from(start, values)
        again = np.flatnonzero((status != Status.OK.value) & np.isfinite(unit) & (unit > 0))
        if again.size and self.family.shape_count:
            second = self._search_from(neutral[:, again], values[again])
            rescued = second.status == Status.OK.value
            theta[:, again[rescued]], status[again[rescued]] = second.theta[:, rescued], Status.OK
        theta[:2] *= unit
        theta[0] += origin
        return Estimates(theta, status)

    def _search_from(self, start: Array, values: Array) -> Estimates:
        """A row that fails keeps its last point, with the reason in its status."""
        n = values.shape[1]
        theta, _, converged = maximise(
            lambda at, rows: self._surface(values[rows], at),
            start,
            LONGEST_STEP[self._free],
            tolerance=1e-10 * n,
            rounding=1e-11 * n,
            move=self._moved,
            relax=_relaxed,
            escaped=self._is_unbounded,
        )
        # A search that stalls near a limit is creeping along the ridge where a bound meets the last observation.
        low, high = self.family.bounded_likelihood
        margin = 0.25 * min(-low, high)
        on_ridge = ((theta[2:] < low + margin) | (theta[2:] > high - margin)).any(axis=0)
        status = np.where(converged, Status.OK.value, Status.NOT_CONVERGED.value)
        status[self._is_unbounded(theta) | (on_ridge & ~converged)] = Status.UNBOUNDED
        return Estimates(theta, status)

    def _is_unbounded(self, theta: Array) -> Array:
        low, high = self.family.bounded_likelihood
        return ((theta[2:] <= low) | (theta[2:] >= high)).any(axis=0) | (theta[1] < 1e-12)

    def _moved(self, theta: Array, step: Array) -> Array:
        """Theta after a step in its free parameters: location in units of the scale, ln scale and shape."""
        location = theta[0]
        if self._location_is_free:
            location, step = location + theta[1] * step[0], step[1:]
        return np.concatenate([[location, theta[1] * np.exp(step[0])], theta[2:] + step[1:]])

    def _surface(self, values: Array, theta: Array) -> Surface:
        """The log-likelihood of each row plus any log prior, with derivatives in the free parameters."""
        parts = chunks(len(values), values.shape[1], CACHED_VALUES)
        value, gradient, information = joined(_log_likelihood(self.family, values[p], theta[:, p]) for p in parts)
        if self._prior:
            log_prior, slope, curvature = self._prior(theta[2])
            value += log_prior
            gradient[2] += slope
            information[2, 2] -= curvature
        return Surface(value, gradient[self._free], information[self._free, self._free])

    def _neutral_start(self, values: Array) -> Array:
        """The L-moment fit with the shape held at 0, to values whose l2 is 1."""
        shapes = [np.zeros(1)] * self.family.shape_count
        l1, l2 = self.family.lmoments(2, *shapes)
        start = np.zeros((2 + len(shapes), len(values)))
        start[0] = values.mean(axis=1) - l1 / l2 if self._location_is_free else 0
        start[1] = 1 / l2
        return start

    def summarise(self, batch: Batch) -> Summary:
        # Failed searches are kept: calibration needs only to know that their shape is beyond all the others.
        return Summary(*self._search(batch).theta)

    def covariance(self, theta: Array, sample: Array) -> Array:
        """The inverse of the observed information. A location on the smallest value counts as known."""
        low, high = self.family.regular_likelihood
        if self.family.shape_count and not low < theta[2] < high:
            raise NoVariance(
                "There is no standard error: at this shape the density falls so steeply at its bound that the usual "
                "likelihood theory fails. A band by simulation still applies."
            )
        information = self._surface(sample[None], theta[:, None]).information
        covariance = np.zeros((theta.size, theta.size))
        covariance[self._free, self._free] = np.linalg.inv(information[..., 0])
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


def _log_likelihood(family: Family, values: Array, theta: Array) -> Surface:
    """Of each row, with derivatives in location (in units of the scale), ln scale and any shape."""
    n = values.shape[1]
    z = (values - theta[0, :, None]) * (1 / theta[1, :, None])
    terms = family.density_terms(z, *theta[2:, :, None])
    ones = np.ones(n)  # a product with these is the fastest way to sum short rows
    slope, scaled_slope, scaled_curvature = terms.z @ ones, np.vecdot(z, terms.z), z * terms.zz
    gradient = [-slope, -scaled_slope - n]
    mixed = slope + scaled_curvature @ ones
    hessian = [[terms.zz @ ones, mixed], [mixed, scaled_slope + np.vecdot(z, scaled_curvature)]]
    if terms.k is not None:
        gradient.append(terms.k @ ones)
        last = [-(terms.zk @ ones), -np.vecdot(z, terms.zk), terms.kk @ ones]
        hessian = [[*hessian[0], last[0]], [*hessian[1], last[1]], last]
    return Surface(terms.value @ ones - n * np.log(theta[1]), np.array(gradient), -np.array(hessian))


def _relaxed(theta: Array) -> Array:
    """A start whose support misses a value has no likelihood. A wider scale and a shape nearer 0 may take it in."""
    return np.vstack([theta[0], 1.05 * theta[1], 0.7 * theta[2:]])


class SampleRange(Estimator):
    """The uniform's likelihood is greatest with its bounds on the extreme values."""

    def summarise(self, batch: Batch) -> Summary:
        return Summary(batch.values[:, 0], batch.values[:, -1] - batch.values[:, 0])

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        lowest, span, _ = self.summarise(batch)
        return located_theta(self.family, lowest, span)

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


METHOD = Method("ml", "Maximum likelihood", _build, steps=by_likelihood.STEPS)
