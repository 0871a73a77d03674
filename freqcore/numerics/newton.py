"""Maximise many smooth functions at once, by a damped Newton method. Every likelihood is maximised here.

In every array the last axis runs over the functions, so a point is a column.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from freqcore.numerics.arrays import Array


class Surface(NamedTuple):
    """Functions and their derivatives, each at one point. The `information` is the negative of the Hessian."""

    value: Array
    gradient: Array
    information: Array


class Maxima(NamedTuple):
    """Where each search ended, the function's value there, and whether that point is a maximum."""

    point: Array
    value: Array
    converged: Array


def maximise(
    objective: Callable[[Array, Array], Surface],
    start: Array,
    longest_step: Array,
    *,
    tolerance: float = 1e-9,
    rounding: float = 1e-10,
    most_trials: int = 150,
    move: Callable[[Array, Array], Array] = np.add,
    relax: Callable[[Array], Array] | None = None,
    escaped: Callable[[Array], Array] | None = None,
) -> Maxima:
    """Search uphill from each starting point. A step that leads downhill is tried again at a third of its length.

    Parameters
    ----------
    objective : callable
        Takes points and the numbers of the functions that they belong to, and gives the `Surface` there.
    start : ndarray
        The starting points.
    longest_step : ndarray
        The most that one step may change each free parameter.
    tolerance : float
        A search has converged when the surface is concave, and the next step is short and promises less than this.
    rounding : float
        A fall in value of less than this is rounding error, and does not reject a step.
    most_trials : int
        How often each function may be evaluated.
    move : callable
        Takes points and steps, and gives the points reached.
    relax : callable, optional
        Takes starting points at which the function is not finite, and gives others to try. Without it they fail.
    escaped : callable, optional
        Takes points, and tells which lie where there is no maximum to find. Their searches end there.

    Returns
    -------
    Maxima
        A search that failed keeps its last point.
    """
    count = start.shape[1]
    point, step = start.copy(), np.zeros((longest_step.size, count))
    best, converged = np.full(count, -np.inf), np.zeros(count, dtype=bool)
    short_step = min(30 * np.sqrt(tolerance), 0.02)
    active = np.arange(count)
    for _ in range(most_trials):
        trial = move(point[:, active], step[:, active])
        value, gradient, information = objective(trial, active)
        better = np.isfinite(value + information.sum(axis=(0, 1))) & (value >= best[active] - rounding)
        step[:, active[~better]] /= 3

        accepted, gradient = active[better], gradient[:, better]
        point[:, accepted], best[accepted] = trial[:, better], value[better]
        full_step, concave = newton_step(gradient, information[:, :, better])
        length = (np.abs(full_step) / longest_step[:, None]).max(axis=0)
        step[:, accepted] = full_step / np.maximum(length, 1)
        gain = (full_step * gradient).sum(axis=0)
        converged[accepted] = concave & (gain < tolerance) & (length < short_step)
        best[accepted] += np.where(converged[accepted], gain / 2, 0)

        going = ~converged[active] & (np.abs(step[:, active]).max(axis=0) > 1e-12)
        if escaped:
            going &= ~escaped(point[:, active])
        if relax and (unstarted := np.isinf(best[active])).any():
            point[:, active[unstarted]] = relax(point[:, active[unstarted]])
            going |= unstarted
        active = active[going]
        if not active.size:
            break
    # The last step is taken without a trial: it is tiny, and squares the remaining error.
    return Maxima(np.where(converged, move(point, step), point), best, converged)


def newton_step(gradient: Array, information: Array) -> tuple[Array, Array]:
    """Solve information·step = gradient by Gaussian elimination, and tell whether the surface is concave.

    Where it is not, a pivot is negative. Making that positive keeps the step pointing uphill.
    """
    size = len(gradient)
    matrix, step = information.copy(), gradient.copy()
    concave = np.ones(gradient.shape[1], dtype=bool)
    for row in range(size):
        concave &= matrix[row, row] > 0
        matrix[row, row] = np.maximum(np.abs(matrix[row, row]), 1e-12)
        for below in range(row + 1, size):
            factor = matrix[row, below] / matrix[row, row]
            matrix[below, below:] -= factor * matrix[row, below:]
            step[below] -= factor * step[row]
    for row in reversed(range(size)):
        step[row] = (step[row] - (matrix[row, row + 1 :] * step[row + 1 :]).sum(axis=0)) / matrix[row, row]
    return step, concave
