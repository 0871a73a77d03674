"""Run an estimator over many samples, so that one bad row spoils no other."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from freqcore.distributions.family import Family, Theta
from freqcore.estimation.estimator import Estimates, Estimator, Status, has_failed
from freqcore.moments.batch import Batch
from freqcore.moments.low_outliers import LOG_OF_ZERO
from freqcore.numerics.arrays import Array, Value, chunks, joined
from freqcore.numerics.probabilities import Probabilities

ZERO_RULES = {
    "auto": "Automatic",
    "conditional": "Fit the positive values, and add the share of zeros",
    "keep": "Treat zeros as ordinary values",
}
_BATCH_VALUES = 1 << 18


class Solutions(NamedTuple):
    """`Estimates` of samples that may hold zeros."""

    theta: Array
    status: Array
    zeros: Array  # how many zeros each row had set apart


def solve_sorted(estimator: Estimator, batch: Batch, rough: bool = False) -> Estimates:
    """Fit a batch of sorted rows, with no rule for zeros. A row that fails has NaN, and its status says why."""
    family = estimator.family
    if batch.n < estimator.minimum_size:
        return Estimates(_unsolved(family, batch.rows), np.full(batch.rows, Status.TOO_FEW.value))
    lowest, highest = batch.values[:, 0], batch.values[:, -1]
    span = highest - lowest  # NaN sorts last, so any value that is not finite shows here
    usable = (span > 0) & (span < np.inf)
    if family.positive:
        usable &= lowest > 0
    if usable.all():
        theta, status = estimator.estimate(batch.decimal_logs if family.logarithmic else batch, rough)
        if (failed := has_failed(status)).any():
            theta[:, failed] = np.nan
        return Estimates(theta, status)
    theta = _unsolved(family, batch.rows)
    status = np.select([~np.isfinite(span), span == 0], [Status.NOT_FINITE, Status.CONSTANT], Status.NOT_POSITIVE)
    if usable.any():
        theta[:, usable], status[usable] = solve_sorted(estimator, Batch(batch.values[usable]), rough)
    return Estimates(theta, status)


def solve(estimator: Estimator, samples: Array, zeros: str) -> Solutions:
    """Fit unsorted rows, treating zeros by one of `ZERO_RULES`. It works in chunks, to bound memory."""
    parts = [
        _solve_with_zeros(estimator, np.sort(samples[part], axis=1), zeros)
        for part in chunks(len(samples), samples.shape[1], _BATCH_VALUES)
    ]
    return parts[0] if len(parts) == 1 else Solutions(*joined(parts))


def solve_ragged(estimator: Estimator, samples: list[Array], zeros: str) -> Solutions:
    """As `solve`, for samples of unequal length. Those of one length make a batch."""
    family, lengths = estimator.family, np.array([sample.size for sample in samples], dtype=int)
    result = Solutions(_unsolved(family, lengths.size), np.zeros_like(lengths), np.zeros_like(lengths))
    batches, places = [], []
    for length in np.unique(lengths):
        rows = np.flatnonzero(lengths == length)
        block = np.concatenate([samples[row] for row in rows.tolist()]).reshape(rows.size, length)
        block.sort(axis=1)
        if length >= estimator.minimum_size and _is_ordinary(block):
            batches.append(Batch(block).decimal_logs if family.logarithmic else Batch(block))
            places.append(rows)
        else:
            result.theta[:, rows], result.status[rows], result.zeros[rows] = solve(estimator, block, zeros)
    if batches:
        theta, status = estimator.estimate_all(batches)
        rows = np.concatenate(places)
        result.theta[:, rows], result.status[rows] = np.where(has_failed(status), np.nan, theta), status
    return result


def _is_ordinary(rows: Array) -> bool:
    """Positive, finite and varied, so that no rule about zeros or failures applies."""
    return bool(((rows[:, 0] > 0) & (rows[:, 0] < rows[:, -1]) & (rows[:, -1] < np.inf)).all())


def _solve_with_zeros(estimator: Estimator, rows: Array, rule: str) -> Solutions:
    counts = np.zeros(len(rows), dtype=int)
    if estimator.censors_zeros:
        rows = np.where(rows == 0, 10**LOG_OF_ZERO, rows)
    if rule != "keep" and rows.shape[1] > 1:
        # A family that reaches zero can explain one zero. No continuous family can explain two, so those are set apart.
        fewest = 1 if rule == "conditional" or estimator.family.positive else 2
        set_apart = (rows[:, 0] == 0) & (rows[:, fewest - 1] == 0)
        if set_apart.any():
            counts[set_apart] = (rows[set_apart] == 0).sum(axis=1)
    if not counts.any():
        theta, status = solve_sorted(estimator, Batch(rows))
    else:
        theta, status = _unsolved(estimator.family, len(rows)), np.zeros_like(counts)
        for count in np.unique(counts):
            group = counts == count
            theta[:, group], status[group] = solve_sorted(estimator, Batch(rows[group, count:]))
    if rule == "conditional" and rows.shape[1]:
        negative = rows[:, 0] < 0
        theta[:, negative], status[negative] = np.nan, Status.NOT_POSITIVE
    return Solutions(theta, status, counts)


def _unsolved(family: Family, rows: int) -> Array:
    return np.full((2 + family.shape_count, rows), np.nan)


def quantile_with_zeros(family: Family, p: Probabilities, theta: Theta, zero_share: Value) -> Array:
    """The quantiles of a fit whose zeros were set apart; see `with_zeros`."""
    return with_zeros(lambda conditional: family.quantile(conditional, theta), p, zero_share)


def with_zeros(quantile: Callable[[Probabilities], Array], p: Probabilities, zero_share: Value) -> Array:
    """x(F) where F = p0 + (1 − p0)·G(x). p0 is the share of zeros, and `quantile` is the inverse of G."""
    if not np.any(zero_share):
        return quantile(p)
    rest = 1 - zero_share
    conditional = Probabilities(np.maximum(p.below - zero_share, 0) / rest, np.minimum(p.above / rest, 1))
    x = quantile(conditional)
    dry = (p.below <= zero_share) & ~np.isnan(x)
    return np.where(zero_share > 0, np.where(dry, 0, np.maximum(x, 0)), x)


def cdf_with_zeros(family: Family, x: Array, theta: Theta, zero_share: Value) -> Probabilities:
    """F = p0 + (1 − p0)·G(x), where p0 is the share of zeros and G is the family's cdf."""
    p, rest = family.cdf(x, theta), 1 - zero_share
    if not np.any(zero_share):
        return p
    return Probabilities(np.where(x < 0, 0, zero_share + rest * p.below), np.where(x < 0, 1, rest * p.above))


def explain(status: int, estimator: Estimator, sample: Array, zeros: int) -> str:
    """Why a row failed, and a way out. `sample` is sorted, without the zeros that were set apart."""
    family = estimator.family
    besides = f" besides its {zeros} zeros" if zeros else ""
    match status:
        case Status.TOO_FEW if zeros > sample.size:
            return (
                f"Too few values are above zero to fit: {sample.size} of {sample.size + zeros}. As a low flow, the "
                f"design value is zero at any return period from {1 + sample.size / zeros:.3g} up; to fit a curve, "
                "average over more days."
            )
        case Status.TOO_FEW:
            return (
                f"Too few values: the {family.label} family needs at least {estimator.minimum_size}, and the sample "
                f"has {sample.size}{besides}. Use a longer record or, for events, a threshold that gives more."
            )
        case Status.NOT_FINITE:
            return "The sample holds missing or infinite values (NaN or infinity). Remove or correct them."
        case Status.CONSTANT:
            return (
                f"All values{besides} are equal ({sample[0]:g}), so there is no spread to fit. "
                "Check that this is the right column."
            )
        case Status.NOT_POSITIVE:
            needs = f"The {family.label} family" if family.positive else "Treating zeros by conditional probability"
            return (
                f"{needs} needs positive values, but {(sample <= 0).sum()} are at or below zero (the lowest is "
                f"{sample[0]:g}). Remove them if they are missing-value codes, or choose a family with a free "
                "location, such as the generalized extreme value."
            )
        case Status.UNBOUNDED:
            return (
                f"The {family.label} likelihood {family.likelihood_edge} for this sample: it keeps growing as the "
                "distribution's bound closes on an extreme value, so no regular maximum exists. Use L-moments."
            )
        case Status.NOT_CONVERGED:
            return (
                f"No maximum of the {family.label} likelihood was found for this sample. Check for ties or a stray "
                "value, or use L-moments."
            )
    return estimator.why_no_solution(np.log10(sample) if family.logarithmic else sample)
