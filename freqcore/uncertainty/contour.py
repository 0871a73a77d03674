"""Profile-likelihood limits of a quantile, for any smooth likelihood, such as one with a trend or historic floods.

The limits are the least and greatest quantile inside a contour of the likelihood. They are found by an interior-point
search: it maximises the quantile plus a barrier that falls to −inf at the contour, and then weakens the barrier.

The first parameters are the location and the ln scale of the distribution in question, and the last is any shape.
"""

from collections.abc import Callable

import numpy as np

from freqcore.distributions.family import Family
from freqcore.numerics.arrays import Array
from freqcore.numerics.newton import Surface, maximise
from freqcore.numerics.probabilities import Probabilities

_STEP = 1e-4
_BARRIERS = (0.3, 0.03, 0.003)  # in standard errors; the limit falls short of the contour by about as much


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


def contour_limits(
    family: Family, likelihood: Callable[[Array], Surface], peak: Array, drop: float, p: Probabilities
) -> Array:
    """The least and the greatest quantile where the log-likelihood is within `drop` of that at `peak`."""
    count = p.below.size
    both, sign = p[np.tile(np.arange(count), 2)], np.repeat([-1.0, 1.0], count)  # lower limits, then upper ones
    highest, _, information = likelihood(peak[:, None])
    point = np.tile(peak[:, None], 2 * count)
    centre, slopes, _ = _quantile(family, both, point)
    error = np.sqrt(np.vecdot(slopes.T, np.linalg.solve(information[..., 0], slopes).T))

    def measured(at: Array, rows: Array) -> tuple[Array, Array, Array]:
        """The quantile in standard errors, through asinh, since a heavy tail's may be thousands of them away."""
        value, gradient, hessian = _quantile(family, both[rows], at)
        t, gradient, hessian = (each * sign[rows] / error[rows] for each in (value - centre[rows], gradient, hessian))
        slope = 1 / np.hypot(1, t)
        return np.arcsinh(t), slope * gradient, slope * hessian - t * slope**3 * gradient * gradient[:, None]

    for barrier in _BARRIERS:

        def objective(at: Array, rows: Array, barrier: float = barrier) -> Surface:
            value, gradient, hessian = measured(at, rows)
            height, rise, curvature = likelihood(at)
            room = height - (highest - drop)
            walls = curvature / room + rise * rise[:, None] / room**2
            return Surface(value + barrier * np.log(room), gradient + barrier * rise / room, barrier * walls - hessian)

        point = maximise(objective, point, np.full(len(peak), 0.5), tolerance=1e-3 * barrier, most_trials=80).point
    reached = measured(point, np.arange(2 * count))[0] + barrier
    return (centre + sign * error * np.sinh(reached)).reshape(2, count)
