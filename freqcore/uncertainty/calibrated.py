"""The calibrated (implicit, or fiducial) bootstrap, for any estimator of a family with at most one shape.

For each set of uniforms U it finds the theta at which the estimator, applied to x(U; theta), returns what it returned
for the record. The estimator's `form` depends on U and the shape alone, so it is tabulated over shapes and
interpolated; location and scale then follow from `centre` and `spread`.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from freqcore.distributions.reduced import Exponentiated
from freqcore.estimation.estimator import Estimator
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.gm import GeneralizedMoments
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import sorted_uniforms
from freqcore.uncertainty.bootstrap import STREAM
from freqcore.uncertainty.powers import MOST_VALUES, TabulatedBatch

_STEP = 0.15
_MOST_CACHED_REPLICATES = 10_000
_NO_SHAPE = 0.0
_FORM = 2  # the row of `_summaries` that holds the form
# Turns values at nodes 0, 1, 2, 3 into the coefficients of their cubic.
_CUBIC = np.linalg.inv(np.vander(np.arange(4.0), increasing=True))


class _ShapeGrid:
    """The shapes at which summaries are tabulated, numbered by whole nodes.

    They do not depend on the record, so tables are shared and a band moves smoothly with the estimate.
    """

    def __init__(self, low: float, high: float) -> None:
        self._is_spread = low == 0
        self.first, self.last = int(np.ceil(self.node(low or 1e-12))), int(np.floor(self.node(high)))

    def node(self, shape: float) -> float:
        return (np.log(shape) if self._is_spread else np.arcsinh(shape)) / _STEP

    def shape(self, node: Value) -> Value:
        return np.exp(node * _STEP) if self._is_spread else np.sinh(node * _STEP)


def _simulated(estimator: Estimator, n: int, replicates: int, seed: int, shape: float) -> Iterable[Batch]:
    family = estimator.family
    # Between orders that nearly coincide, the table's error would swamp the difference of their means.
    apart = isinstance(estimator, GeneralizedMoments) and np.ptp(estimator.orders) * shape > 1e-3
    if apart and isinstance(family, Exponentiated) and replicates <= 2000 and n * replicates <= MOST_VALUES:
        return [TabulatedBatch(family, n, replicates, seed, shape)]
    uniforms = sorted_uniforms(replicates, n, seed, STREAM)
    shapes = [shape] if family.shape_count else []
    return (Batch(family.standard_quantile(p, *shapes)) for p in uniforms)


def _summaries(estimator: Estimator, n: int, replicates: int, seed: int, shape: float) -> Array:
    """Rows of centre/spread, ln spread and form, which all vary gently with the shape; a column a replicate."""
    parts = []
    for batch in _simulated(estimator, n, replicates, seed, shape):
        centre, spread, form = estimator.summarise(batch)
        parts.append(np.stack([centre / spread, np.log(spread), np.zeros_like(spread) if form is None else form]))
    return np.concatenate(parts, axis=1)


_remembered_summaries = lru_cache(maxsize=256)(_summaries)


def calibrated_draws(fitted: Fitted, replicates: int, seed: int, negligible: float) -> tuple[Array, int]:
    """Theta for each replicate (NaN where it failed), and how many were held at the end of the range of shapes.

    The search widens until no more than the `negligible` share of replicates lies beyond either end.
    """
    estimator, n = fitted.model.estimator, fitted.sample.size
    centre, spread, form = estimator.summarise(Batch(fitted.working_sample[None]))
    summaries = _remembered_summaries if replicates <= _MOST_CACHED_REPLICATES else _summaries
    shapes, held = [], 0
    if not fitted.family.shape_count:
        offset, log_spread, _ = summaries(estimator, n, replicates, seed, _NO_SHAPE)
    else:
        grid = _ShapeGrid(*estimator.band_limits)

        def at(node: int) -> Array:
            return summaries(estimator, n, replicates, seed, float(grid.shape(node)))

        first = int(np.clip(np.floor(grid.node(fitted.theta[2])) - 1, grid.first, grid.last - 3))
        table = [at(first + index) for index in range(4)]
        change = table[-1][_FORM] - table[0][_FORM]
        sign = 1 if (change > 0).sum() >= (change < 0).sum() else -1  # whether the form rises with the shape
        while first > grid.first and (sign * (table[0][_FORM] - form) > 0).mean() > negligible:
            first -= 1
            table.insert(0, at(first))
        while first + len(table) <= grid.last and (sign * (table[-1][_FORM] - form) < 0).mean() > negligible:
            table.append(at(first + len(table)))
        position, (offset, log_spread, _), held = _crossings(np.array(table), form, sign)
        shapes = [grid.shape(first + position)]
    return np.stack([centre - spread * offset, spread * np.exp(-log_spread), *shapes]), held


def _crossings(table: Array, form: Array, sign: int) -> tuple[Array, Array, int]:
    """Find where along the table each replicate's form equals the record's.

    The table's axes are node, summary and replicate. Gives the positions in nodes, the summaries there, and how many
    replicates never cross. A cubic through four nodes is used where it stays near the straight line between two.
    """
    nodes, _, replicates = table.shape
    columns, excess = np.arange(replicates), sign * (table[:, _FORM] - form)
    # A replicate that never crosses is extreme. Dropping it would cut that tail, so it stays at the table's end.
    passed = excess >= 0
    left = np.where(passed.any(axis=0), passed.argmax(axis=0) - 1, nodes - 2).clip(0, nodes - 2)
    before, after = excess[left, columns], excess[left + 1, columns]
    crosses = (before < 0) & (after >= 0)
    fraction = np.where(crosses, before / (before - after), after < 0)
    straight = table[left, :, columns].T * (1 - fraction) + table[left + 1, :, columns].T * fraction

    start = (left - 1).clip(0, nodes - 4)
    cubics = np.einsum("pn,nrq->pqr", _CUBIC, table[start + np.arange(4)[:, None], :, columns])
    x = left - start + fraction
    f0, f1, f2, f3 = cubics[:, _FORM]
    for _ in range(2):  # Newton's method, from where the straight line crosses
        x = x - (f0 + x * (f1 + x * (f2 + x * f3)) - form) / (f1 + x * (2 * f2 + 3 * x * f3))
    curved = np.polynomial.polynomial.polyval(x, cubics, tensor=False)
    smooth = crosses & (np.abs(start + x - left - fraction) < 0.25) & np.isfinite(curved).all(axis=0)
    held = int((~crosses & np.isfinite(before + after)).sum())
    return np.where(smooth, start + x, left + fraction), np.where(smooth, curved, straight), held
