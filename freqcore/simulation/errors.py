"""Fit several models to the same simulated records, and summarise their errors."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from freqcore.distributions.distribution import Distribution, parts_of
from freqcore.errors import FreqError
from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.model import Model
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import CHUNK, Array, chunks, joined, quiet, whole
from freqcore.numerics.probabilities import Probabilities, sorted_uniforms
from freqcore.numerics.progress import Progress, unwatched

MOST_REPLICATES, LONGEST_RECORD = 1_000_000, 100_000
# Errors of different models are paired within these blocks of records, which is what tells close models apart.
_BLOCKS = 40
_LEAST_RATIO = 0.01  # an estimate at or below zero has no logarithm, and counts as this share of the truth
_RECORDS_HELD, _ERRORS_HELD = 1 << 19, 1 << 22  # in values


def checked_run(n: Any, replicates: Any, seed: Any) -> tuple[int, int, int]:
    """A user's record length, number of replicates and seed, as whole numbers within their limits."""
    length = whole(n, "The record length n", 4, LONGEST_RECORD)
    return length, whole(replicates, "replicates", _BLOCKS, MOST_REPLICATES), whole(seed, "seed", 0)


class Errors(NamedTuple):
    """Statistics of simulated errors, over the records that each model could fit.

    Each field has a row for each model and a column for each target, that is, each quantity that is estimated. The
    `_se` fields are Monte Carlo standard errors, and `failed` counts the records that gave no fit.
    """

    bias: Array
    bias_se: Array
    rmse: Array
    rmse_se: Array
    median_error: Array
    failed: Array
    log_rmse: Array  # RMS of ln(estimate/truth), which counts half as much like twice as much
    blocks: Array  # mean squared errors, with blocks of records along a third axis

    @classmethod
    @quiet
    def of(cls, errors: Array) -> "Errors":
        """Summarise errors whose axes are model, target and record, with NaN where a fit failed."""
        fitted = ~np.isnan(errors)
        starts = np.linspace(0, errors.shape[-1], _BLOCKS, endpoint=False).astype(int)
        ordered = errors.astype(np.float32)
        if fitted.all():  # the usual case, in which the statistics must not cost more than the fits
            counts = np.broadcast_to(np.diff(starts, append=errors.shape[-1]), (*errors.shape[:-1], _BLOCKS))
            ordered.partition(errors.shape[-1] // 2)
        else:
            errors = np.where(fitted, errors, 0)
            counts = np.add.reduceat(fitted, starts, axis=-1, dtype=int)
            ordered.sort()
        squares = errors * errors
        count, sums = counts.sum(axis=-1), np.add.reduceat(squares, starts, axis=-1)
        middle = np.take_along_axis(ordered, count[..., None] // 2, axis=-1)[..., 0].astype(float)
        bias, mse = errors.sum(axis=-1) / count, sums.sum(axis=-1) / count
        bias_se = np.sqrt((mse - bias * bias) / count)
        rmse_se = np.sqrt((np.vecdot(squares, squares) / count - mse * mse) / count / (4 * mse))
        logs = np.log1p(np.maximum(errors, _LEAST_RATIO - 1), dtype=np.float32)
        log_rmse, failed = np.sqrt(np.vecdot(logs, logs) / count), errors.shape[-1] - count
        return cls(bias, bias_se, np.sqrt(mse), rmse_se, middle, failed, log_rmse, sums / counts)

    def columns(self, target: int) -> dict[str, Array]:
        """The statistics of one target, as the columns of a table with a row for each model."""
        return {name: getattr(self, name)[:, target] for name in self._fields if name != "blocks"}

    def shape_columns(self) -> dict[str, Array]:
        """The bias and RMSE of the shape, which is the last target, as columns of that table."""
        return {f"shape_{name}": getattr(self, name)[:, -1] for name in ("bias", "bias_se", "rmse", "rmse_se")}

    @quiet
    def worse_than(self, model: int, target: int) -> Array:
        """Which models have a mean squared error above this one's by more than twice the Monte Carlo error."""
        excess = self.blocks[:, target] - self.blocks[model, target]
        paired = excess.mean(axis=-1) <= 2 * excess.std(axis=-1, ddof=1) / np.sqrt(_BLOCKS)
        # One wild estimate inflates a model's Monte Carlo error as much as its RMSE, which must not excuse it.
        near = self.rmse[:, target] <= self.rmse[model, target] + 2 * np.sqrt(2) * self.rmse_se[model, target]
        return ~(paired & near)


def require_nonzero(truths: Array, least: float = 0.0) -> None:
    """Refuse true design values whose size is not above `least`, since errors are divided by them."""
    if not (np.abs(truths) > least).all():
        raise FreqError("A true design value is 0, so errors relative to it have no meaning. Choose another period.")


@quiet
def simulate_errors(
    parent: Distribution,
    models: Sequence[Model],
    n: int,
    p: Probabilities,
    replicates: int,
    seed: int,
    progress: Progress = unwatched,
) -> Errors:
    """Draw `replicates` records of n values from `parent`, fit every model to each, and summarise the errors.

    The targets are the quantiles at p, whose errors are relative to their true size, and last the shape. The shape's
    error is relative where the shape must be positive, and NaN for a family other than the parent's.
    """
    family, theta = parts_of(parent)
    truth = family.quantile(p, theta)[:, None]
    require_nonzero(truth, 1e-12 * theta[1])
    true_shape = family.shape_of(theta) if family.shape_count else np.nan
    units = np.append(np.abs(truth), true_shape if family.shape_limits[0] == 0 else 1)[:, None]
    truths, column = np.append(truth, true_shape)[:, None], p[:, None]

    def draw() -> Iterator[Batch]:
        return (Batch(family.quantile(uniforms, theta)) for uniforms in sorted_uniforms(replicates, n, seed))

    # A few records are kept for all models. Many are drawn again for each large group, which bounds memory.
    kept = list(draw()) if replicates * n <= _RECORDS_HELD else None
    parts = []
    for group in chunks(len(models), replicates * len(units), CHUNK // 2 if kept else _ERRORS_HELD):
        members, done = models[group], 0
        estimates = np.full((len(members), len(units), replicates), np.nan)
        for batch in kept or draw():
            rows = slice(done, done + batch.rows)
            for index, model in enumerate(members):
                found = solve_sorted(model.estimator, batch, rough=True).theta
                estimates[index, :-1, rows] = model.family.quantile(column, found)
                if model.dist == family.code and family.shape_count:
                    estimates[index, -1, rows] = family.shape_of(found)
                progress((group.start + (done * len(members) + (index + 1) * batch.rows) / replicates) / len(models))
            done += batch.rows
        estimates -= truths
        estimates /= units
        parts.append(Errors.of(estimates))
    errors = Errors(*joined(parts, axis=0))
    errors.log_rmse[:, ~np.append(truth > 0, False)] = np.nan
    return errors
