"""Maximise many smooth functions at once, by a damped Newton method."""

from collections.abc import Callable

import numpy as np

from freqcore.estimation.newton import ascent
from freqcore.numerics.arrays import Array

Surface = tuple[Array, Array, Array]  # value, gradient and information; the last axis runs over the functions
Objective = Callable[[Array, Array], Surface]  # of the points, a column each, and of which functions they belong to


def climb(
    objective: Objective, start: Array, longest: Array, tolerance: float = 1e-9, most: int = 150
) -> tuple[Array, Array, Array]:
    """The points reached, their values and whether each is a maximum. `longest` bounds a step in each parameter."""
    point, step = start.copy(), np.zeros(start.shape)
    best, arrived = np.full(start.shape[1], -np.inf), np.zeros(start.shape[1], dtype=bool)
    active = np.arange(start.shape[1])
    for _ in range(most):
        trial = point[:, active] + step[:, active]
        value, gradient, information = objective(trial, active)
        better = np.isfinite(value + information.sum(axis=(0, 1))) & (value >= best[active] - 1e-10)
        accepted = active[better]
        step[:, active[~better]] /= 3
        point[:, accepted], best[accepted] = trial[:, better], value[better]
        rise, concave = ascent(gradient[:, better], information[:, :, better])
        excess = (np.abs(rise) / longest[:, None]).max(axis=0)
        step[:, accepted] = rise / np.maximum(excess, 1)
        gain = (rise * gradient[:, better]).sum(axis=0)
        arrived[accepted] = concave & (gain < tolerance) & (excess < min(30 * np.sqrt(tolerance), 0.02))
        best[accepted] += np.where(arrived[accepted], gain / 2, 0)
        active = active[~arrived[active] & (np.abs(step[:, active]).max(axis=0) > 1e-12)]
        if not active.size:
            break
    # The last step is taken on trust: it is tiny, and squares the remaining error.
    return point + step * arrived, best, arrived
