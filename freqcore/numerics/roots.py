"""Solve many small systems of equations at once."""

from collections.abc import Callable

import numpy as np

from freqcore.numerics.arrays import Array

_MOST_TRIALS = 60
_SOLVED = 1e-10


def solve_system(function: Callable[[Array], Array], target: Array, start: Array) -> Array:
    """x with function(x) = target, a system a row, by a damped Newton method; NaN where it finds none."""
    x, size = start.copy(), start.shape[1]
    residual = function(x) - target
    step, length = np.zeros_like(x), np.ones(len(x))
    moved = active = np.flatnonzero(np.abs(residual).max(axis=1) > _SOLVED / 100)
    for _ in range(_MOST_TRIALS):
        if not active.size:
            break
        here, widths = x[moved], 1e-6 * (1 + np.abs(x[moved]))
        nudged = function((here[:, None] + widths[:, None] * np.eye(size)).reshape(-1, size)).reshape(-1, size, size)
        slopes = ((nudged - (residual + target)[moved, None]) / widths[..., None]).transpose(0, 2, 1)
        invertible = np.isfinite(slopes).all(axis=(1, 2)) & (np.abs(np.linalg.det(np.nan_to_num(slopes))) > 0)
        slopes[~invertible] = np.eye(size)
        full = np.linalg.solve(slopes, -residual[moved, :, None])[..., 0]
        step[moved] = full / np.maximum(1, (np.abs(full) / (1 + np.abs(here))).max(axis=1, keepdims=True))

        trial = x[active] + length[active, None] * step[active]
        new = function(trial) - target[active]
        better = np.vecdot(new, new) < np.vecdot(residual[active], residual[active])
        x[active[better]], residual[active[better]] = trial[better], new[better]
        length[active] = np.where(better, np.minimum(1, 2 * length[active]), length[active] / 4)
        going = (np.abs(residual[active]).max(axis=1) > _SOLVED / 100) & (length[active] > 1e-3)
        moved, active = active[better & going], active[going]
    return np.where((np.abs(residual) <= _SOLVED).all(axis=1, keepdims=True), x, np.nan)
