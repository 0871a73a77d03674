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
_MOST_TRIALS, _RESTARTS = 200, 3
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


class _Search:
    """The searches for the lower limits at p, and then for the upper ones, as the rows of one batch."""

    def __init__(
        self, family: Family, likelihood: Callable[[Array], Surface], peak: Array, drop: float, p: Probabilities
    ) -> None:
        self._family, self._likelihood, self._origin = family, likelihood, peak[0]
        count = p.below.size
        self._p, self._sign = p[np.tile(np.arange(count), 2)], np.repeat([-1.0, 1.0], count)
        highest, _, information = likelihood(peak[:, None])
        self._contour, covariance = highest - drop, np.linalg.inv(information[..., 0])
        self._width = np.sqrt(np.exp(2 * peak[1]) + covariance[0, 0])
        self._weight = self._sign
        slopes = self.measured(np.tile(peak[:, None], 2 * count), np.arange(2 * count))[1]
        self._weight = self._sign / np.sqrt((slopes * (covariance @ slopes)).sum(axis=0))

    def measured(self, at: Array, rows: Array) -> tuple[Array, Array, Array]:
        """What each row maximises, with its derivatives: the asinh of the quantile, in its own standard errors.

        In a heavy tail, the quantile's own error dwarfs its lower limit and is dwarfed by its upper one.
        """
        value, gradient, hessian = _quantile(self._family, self._p[rows], at)
        t = (value - self._origin) / self._width
        root, weight = np.hypot(1, t), self._weight[rows]
        gradient, hessian = gradient / (self._width * root), hessian / (self._width * root)
        return weight * np.arcsinh(t), weight * gradient, weight * (hessian - t / root * gradient * gradient[:, None])

    def quantiles(self, measure: Array) -> Array:
        return self._origin + self._width * np.sinh(measure / self._weight)

    def _objective(self, barrier: float, chosen: Array, at: Array, rows: Array) -> Surface:
        value, gradient, hessian = self.measured(at, chosen[rows])
        height, rise, curvature = self._likelihood(at)
        room = height - self._contour
        wall, push, stiffness = np.log(room), rise / room, curvature / room + rise * rise[:, None] / room**2
        if self._family.shape_count:
            # The region may reach the end of the shapes, along which the search must be able to slide.
            gaps = at[-1] - np.array(intersect(self._family.bounded_likelihood, self._family.shape_limits))[:, None]
            wall += _SHAPE_BARRIER * np.log(-gaps.prod(axis=0))
            push[-1] += _SHAPE_BARRIER * (1 / gaps).sum(axis=0)
            stiffness[-1, -1] += _SHAPE_BARRIER * (1 / gaps**2).sum(axis=0)
        return Surface(value + barrier * wall, gradient + barrier * push, barrier * stiffness - hessian)

    def run(self, point: Array, rows: Array, barriers: tuple[float, ...]) -> tuple[Array, Array]:
        """Where these rows' searches end, and whether each is a maximum."""
        for barrier in barriers:
            objective, longest = partial(self._objective, barrier, rows), np.full(len(point), 0.5)
            point, _, converged = maximise(
                objective, point, longest, tolerance=1e-3 * barrier, most_trials=_MOST_TRIALS
            )
        return point, converged

    def onto_contour(self, point: Array) -> Array:
        """Each row's point, moved as it would be if the last barrier were taken away."""
        rows = np.arange(point.shape[1])
        _, gradient, information = self._objective(_BARRIERS[-1], rows, point, rows)
        push = gradient - self.measured(point, rows)[1]
        moved = point - 0.995 * newton_step(push, information)[0]  # a full step could pass the end of the shapes
        return np.where(self._likelihood(moved).value > self._contour - 1e-3, moved, point)

    def best_of(self, points: Array) -> tuple[Array, Array]:
        """For each row, which of these points gives it the greatest measure, and that measure."""
        shapes, parts = points[len(points) - self._family.shape_count :], []
        for part in chunks(self._sign.size, points.shape[1]):
            values = points[0] + np.exp(points[1]) * self._family.standard_quantile(self._p[part, None], *shapes)
            measures = self._weight[part, None] * np.arcsinh((values - self._origin) / self._width)
            parts.append((measures.argmax(axis=1), measures.max(axis=1)))
        which, best = joined(parts)
        return which, best


def contour_limits(
    family: Family, likelihood: Callable[[Array], Surface], peak: Array, drop: float, p: Probabilities
) -> Array:
    """The least and the greatest quantile where the log-likelihood is within `drop` of that at `peak`.

    Raises `NoBand` if a search does not reach its limit, since where it stopped would make the band too narrow.
    """
    count = p.below.size
    if family.shape_count:
        p = Probabilities(np.append(p.below, _SCOUTS.below), np.append(p.above, _SCOUTS.above))
    search, rows = _Search(family, likelihood, peak, drop, p), np.arange(2 * p.below.size)
    point, converged = search.run(np.tile(peak[:, None], rows.size), rows, _BARRIERS)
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
    return search.quantiles(reached).reshape(2, -1)[:, :count]
