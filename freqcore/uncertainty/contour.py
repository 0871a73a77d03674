"""Profile-likelihood limits of a quantile, for any smooth likelihood, such as one with a trend or historic floods.

The limits are the least and greatest quantile inside a contour of the likelihood. They are found by an interior-point
search: it maximises the quantile plus a barrier that falls to −inf at the contour, and then weakens the barrier.

The first parameters are the location and the ln scale of the distribution in question, and the last is any shape.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.matching import intersect
from freqcore.numerics.arrays import Array, chunks, joined
from freqcore.numerics.newton import Surface, maximise, newton_step
from freqcore.numerics.probabilities import Probabilities

_STEP = 1e-4
_BARRIERS = (0.3, 0.03, 0.003)  # in standard errors; each search falls short of the contour by about as much
_SHAPE_BARRIER = 0.1  # the weight of the barrier at the ends of the shape's range, beside that at the contour
_PLAIN_TRIALS, _MOST_TRIALS, _RESTARTS = 40, 200, 3
_NEAREST, _FURTHEST, _SHAPE_ROOM = 0.4, 6.0, 2.0  # where a plain search is trusted; an ellipse reaches to 1
_SCOUTS = Probabilities.from_logit(np.array([-7.0, -2.0, 0.0, 2.0, 7.0]))  # searched too, whatever is asked
_MOST_SHARED = 500  # probabilities; the work of comparing every point at each grows as their square


def _quantile(family: Family, p: Probabilities, point: Array) -> tuple[Array, Array, Array]:
    """The quantile at each point, with its gradient and its Hessian."""
    gradient, hessian = np.zeros(point.shape), np.zeros((len(point), *point.shape))
    scale, shapes = np.exp(point[1]), point[len(point) - family.shape_count :]
    reach = scale * family.standard_quantile(p, *shapes)
    gradient[0], gradient[1], hessian[1, 1] = 1, reach, reach
    if family.shape_count:
        left, right = (scale * family.standard_quantile(p, point[-1] + step) for step in (-_STEP, _STEP))
        gradient[-1] = hessian[1, -1] = hessian[-1, 1] = (right - left) / (2 * _STEP)
        hessian[-1, -1] = (right - 2 * reach + left) / _STEP**2
    return point[0] + reach, gradient, hessian


class _Region:
    """The parameters whose log-likelihood is within `drop` of that at `peak`."""

    def __init__(self, family: Family, likelihood: Callable[[Array], Surface], peak: Array, drop: float) -> None:
        self.family, self.likelihood, self.peak, self.radius = family, likelihood, peak, np.sqrt(2 * drop)
        highest, _, information = likelihood(peak[:, None])
        self.contour, self.covariance = highest - drop, np.linalg.inv(information[..., 0])
        self.shape_ends = np.array(intersect(family.bounded_likelihood, family.shape_limits))

    @property
    def nears_end_of_shapes(self) -> bool:
        reach = _SHAPE_ROOM * self.radius * np.sqrt(self.covariance[-1, -1])
        return bool(self.family.shape_count and np.abs(self.shape_ends - self.peak[-1]).min() < reach)


class _Search:
    """The searches for the lower limits at p, and then for the upper ones, as the rows of one batch.

    Each maximises the asinh of the quantile. A plain search measures that from the estimate, in its standard errors.
    In a heavy tail such an error dwarfs the lower limit, so a `careful` one measures from the location, in scales.
    """

    def __init__(self, region: _Region, p: Probabilities, careful: bool) -> None:
        self._region, self._family, count = region, region.family, p.below.size
        self._p, sign = p[np.tile(np.arange(count), 2)], np.repeat([-1.0, 1.0], count)
        self.rows, self.start = np.arange(2 * count), np.tile(region.peak[:, None], 2 * count)
        self._slides = careful and region.family.shape_count > 0
        centre, slopes, _ = _quantile(region.family, self._p, self.start)
        error = np.sqrt((slopes * (region.covariance @ slopes)).sum(axis=0))
        self._origin, self._width = centre, error
        if careful:
            location, log_scale = self.start[:2]
            self._origin, self._width = location, np.sqrt(np.exp(2 * log_scale) + region.covariance[0, 0])
        self._weight = sign * np.hypot(self._width, centre - self._origin) / error  # to the measure's standard errors

    def measured(self, at: Array, rows: Array) -> tuple[Array, Array, Array]:
        """What these rows maximise, with its gradient and its Hessian."""
        value, gradient, hessian = _quantile(self._family, self._p[rows], at)
        width, weight = self._width[rows], self._weight[rows]
        t = (value - self._origin[rows]) / width
        root = np.hypot(1, t)
        gradient, hessian = gradient / (width * root), hessian / (width * root)
        return weight * np.arcsinh(t), weight * gradient, weight * (hessian - t / root * gradient * gradient[:, None])

    def quantiles(self, measure: Array) -> Array:
        return (self._origin + self._width * np.sinh(measure / self._weight)).reshape(2, -1)

    def _objective(self, barrier: float, chosen: Array, at: Array, rows: Array) -> Surface:
        value, gradient, hessian = self.measured(at, chosen[rows])
        height, rise, curvature = self._region.likelihood(at)
        room = height - self._region.contour
        wall, push, stiffness = np.log(room), rise / room, curvature / room + rise * rise[:, None] / room**2
        if self._slides:
            # The region may reach the end of the shapes, along which the search must be able to slide.
            gaps = at[-1] - self._region.shape_ends[:, None]
            wall += _SHAPE_BARRIER * np.log(-gaps.prod(axis=0))
            push[-1] += _SHAPE_BARRIER * (1 / gaps).sum(axis=0)
            stiffness[-1, -1] += _SHAPE_BARRIER * (1 / gaps**2).sum(axis=0)
        return Surface(value + barrier * wall, gradient + barrier * push, barrier * stiffness - hessian)

    def run(
        self, point: Array, rows: Array, barriers: tuple[float, ...], trials: int = _MOST_TRIALS
    ) -> tuple[Array, Array]:
        """Where these rows' searches end, and whether each is a maximum."""
        for barrier in barriers:
            objective, longest = partial(self._objective, barrier, rows), np.full(len(point), 0.5)
            point, _, converged = maximise(objective, point, longest, tolerance=1e-3 * barrier, most_trials=trials)
        return point, converged

    def onto_contour(self, point: Array) -> Array:
        """Each row's point, moved as it would be if the last barrier were taken away."""
        rows = np.arange(point.shape[1])
        _, gradient, information = self._objective(_BARRIERS[-1], rows, point, rows)
        push = gradient - self.measured(point, rows)[1]
        moved = point - 0.995 * newton_step(push, information)[0]  # a full step could pass the end of the shapes
        return np.where(self._region.likelihood(moved).value > self._region.contour - 1e-3, moved, point)

    def best_of(self, points: Array) -> tuple[Array, Array]:
        """For each row, which of these points gives it the greatest measure, and that measure."""
        shapes, parts = points[len(points) - self._family.shape_count :], []
        for part in chunks(self.rows.size, points.shape[1]):
            values = points[0] + np.exp(points[1]) * self._family.standard_quantile(self._p[part, None], *shapes)
            measures = self._weight[part, None] * np.arcsinh(
                (values - self._origin[part, None]) / self._width[part, None]
            )
            parts.append((measures.argmax(axis=1), measures.max(axis=1)))
        which, best = joined(parts)
        return which, best


def contour_limits(
    family: Family, likelihood: Callable[[Array], Surface], peak: Array, drop: float, p: Probabilities
) -> Array:
    """The least and the greatest quantile where the log-likelihood is within `drop` of that at `peak`.

    Raises `NoBand` if a search does not reach its limit, since where it stopped would make the band too narrow.
    """
    region = _Region(family, likelihood, peak, drop)
    limits = None if region.nears_end_of_shapes else _plain_limits(region, p)
    return _careful_limits(region, p) if limits is None else limits


def _plain_limits(region: _Region, p: Probabilities) -> Array | None:
    """None unless the limits lie near enough to those of an ellipse to be trusted."""
    search = _Search(region, p, careful=False)
    point, converged = search.run(search.start, search.rows, _BARRIERS, _PLAIN_TRIALS)
    reached = search.measured(point, search.rows)[0] + _BARRIERS[-1]
    radii = np.sinh(reached) / region.radius
    return search.quantiles(reached) if (converged & (radii > _NEAREST) & (radii < _FURTHEST)).all() else None


def _careful_limits(region: _Region, p: Probabilities) -> Array:
    family, count = region.family, p.below.size
    if family.shape_count:
        p = Probabilities(np.append(p.below, _SCOUTS.below), np.append(p.above, _SCOUTS.above))
    search = _Search(region, p, careful=True)
    rows = search.rows
    point, converged = search.run(search.start, rows, _BARRIERS)
    # A short record's region has arms, each with an extreme of its own. A row that a scout beats starts again there.
    scouts = rows.reshape(2, -1)[:, count:].ravel()
    for _ in range(_RESTARTS if scouts.size else 0):
        which, best = search.best_of(point[:, scouts])
        if not (beaten := np.flatnonzero(best > search.measured(point, rows)[0] + _BARRIERS[-1] / 3)).size:
            break
        point[:, beaten], converged[beaten] = search.run(point[:, scouts[which[beaten]]], beaten, _BARRIERS[-1:])
    if not converged.reshape(2, -1)[:, :count].all():
        raise NoBand(
            "The likelihood is too irregular for its limits to be found. Choose a model with fewer parameters."
        )
    point = search.onto_contour(point)
    # Extremes over one set of curves cannot fall as F rises, even where a limit is level to within the search's error.
    shared = not family.slow_quantile and count <= _MOST_SHARED
    reached = search.best_of(point)[1] if shared else search.measured(point, rows)[0]
    return search.quantiles(reached)[:, :count]
