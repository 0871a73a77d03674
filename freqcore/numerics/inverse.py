"""Invert a monotone function of one shape for a whole batch, from a table."""

from collections.abc import Callable

import numpy as np

from freqcore.numerics.arrays import Array, Value

_DEGREE = 5
_GRID = np.linspace(-18, 18, 577)


class Inverse:
    """The inverse of a monotone function of a shape between `low` and `high`, interpolated from a table.

    The table is even in a coordinate that crowds its nodes towards both limits, where moments blow up or level off.
    """

    def __init__(self, function: Callable[[Array], Array], low: float, high: float) -> None:
        self._function = function
        self._start, self._span = np.arcsinh(low), np.arcsinh(high) - np.arcsinh(low)
        values = function(self.shape_at(_GRID))
        run, self._sign = _longest_monotone_run(values)
        self._nodes, self._coordinates = self._sign * values[run], _GRID[run]
        # Newton's divided differences, for the stencil that starts at each node.
        self._differences = [self._coordinates]
        for gap in range(1, _DEGREE + 1):
            last = self._differences[-1]
            self._differences.append((last[1:] - last[:-1]) / (self._nodes[gap:] - self._nodes[:-gap]))

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest value of the function that can be inverted."""
        low, high = sorted(self._sign * self._nodes[[0, -1]])
        return low, high

    def __call__(self, target: Array, rough: bool = False) -> Array:
        """Shapes at which the function equals `target`, NaN outside its range. `rough` stops at about 7 digits."""
        if self._nodes.size <= _DEGREE:
            return np.full(target.shape, np.nan)
        goal = self._sign * target
        first = self._interpolate(np.where((goal >= self._nodes[0]) & (goal <= self._nodes[-1]), goal, np.nan))
        if rough:
            return self.shape_at(first)
        # The table errs by almost the same amount at a neighbouring point, where the exact answer is known.
        correction = first - self._interpolate(self._sign * self._function(self.shape_at(first)))
        return self.shape_at(first + correction)

    def coordinate_of(self, shape: Array) -> Array:
        """Where shapes lie in the table's coordinate: the inverse of `shape_at`."""
        share = (np.arcsinh(shape) - self._start) / self._span
        return np.log(share / (1 - share))

    def shape_at(self, coordinate: Value) -> Array:
        """The shapes at these coordinates. Every coordinate gives one within the limits."""
        return np.sinh(self._start + self._span / (1 + np.exp(-coordinate)))

    def _interpolate(self, goal: Array) -> Array:
        start = self._nodes[_DEGREE // 2 + 1 : -_DEGREE // 2].searchsorted(goal)
        result = self._differences[_DEGREE].take(start)
        for order in range(_DEGREE - 1, -1, -1):
            result *= goal - self._nodes[order:].take(start)
            result += self._differences[order].take(start)
        return result


def _longest_monotone_run(values: Array) -> tuple[slice, float]:
    """The longest stretch of values that only rises or only falls, and 1 or −1 to say which.

    This leaves out the ends, where the function overflows or its steps sink into rounding error.
    """
    steps = values[1:] - values[:-1]
    clear = np.isfinite(steps) & (np.abs(steps) > 1e-10 * np.abs(values[1:]))
    signs = np.where(clear, np.sign(steps), 0)
    edges = np.concatenate([[0], np.flatnonzero(signs[1:] != signs[:-1]) + 1, [signs.size]])
    longest = np.argmax((edges[1:] - edges[:-1]) * np.abs(signs[edges[:-1]]))
    return slice(edges[longest], edges[longest + 1] + 1), float(signs[edges[longest]])
