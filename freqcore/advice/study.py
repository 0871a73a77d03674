"""Every pair of orders, tried on records simulated from the families that a station allows."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from freqcore.assessment.candidates import PLAUSIBLE
from freqcore.context import context_of, solved
from freqcore.distributions.distribution import Distribution
from freqcore.errors import FreqError
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.estimation.orders import held_shape_note
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.progress import Progress
from freqcore.series.sample import Sample
from freqcore.simulation.errors import Errors, simulate_errors
from freqcore.simulation.parents import Parent, errors_by_parent
from freqcore.simulation.surface import errs_safely, rivals

# A pair must be safe for each plausible family, but only up to this many times their typical design value. Guarding
# against the wildest in full would make the advice as wild; see `benchmarks.advice`.
GUARDED = 1.35
_WILD = 0.5  # a mean error so large is no safety, on whichever side it lies


class Run(NamedTuple):
    """What to simulate. `models` holds every pair, then the benchmark at position `benchmark`, then other rivals."""

    models: list[Model]
    benchmark: int
    p: Probabilities
    records: int
    seed: int
    progress: Progress


class Study(NamedTuple):
    errors: Errors
    records: int
    safe: Array
    parents: list[Parent]  # the plausible ones; none where the family is trusted
    if_right: Array | None = None  # each model's RMS log error, if the family is right
    if_wrong: Array | None = None  # the same, if one of the other families is


@quiet
def reference_fit(sample: Sample, model: Model, zeros: str) -> Fitted:
    """The model's family fitted by likelihood, or failing that by L-moments, or failing that by the model itself.

    Simulations start from it because, unlike the fit at a pair of orders, it does not change as the sliders move.
    """
    context = context_of(sample)
    for rival in rivals(model):
        with suppress(FreqError):
            return solved(rival, context, zeros)
    return solved(model, context, zeros)


def design_probability(reference: Fitted, T: float) -> Probabilities:
    """Where the design value lies in the distribution of the values that are not zero."""
    p, share = reference.recurrence.probabilities([T]), reference.zero_share
    if p.below[0] <= share:
        raise FreqError("At this return period the design value is zero at every pair. Choose another return period.")
    return Probabilities((p.below - share) / (1 - share), p.above / (1 - share))


def trusting(reference: Fitted, run: Run) -> Study:
    """Draw all records from the reference fit. A pair's median and mean errors must both be safe."""
    parent, tail = Distribution(reference.family, reference.theta), reference.recurrence.tail
    errors = simulate_errors(parent, run.models, reference.sample.size, run.p, run.records, run.seed, run.progress)
    median, bias = errors.median_error[:, 0], errors.bias[:, 0]
    free = ~np.array([_holds_shape(each, reference) for each in run.models])
    safe = errs_safely(median, median[run.benchmark], tail) & errs_safely(bias, bias[run.benchmark], tail)
    return Study(errors, run.records, safe & free & _not_wild(errors), [])


def _holds_shape(model: Model, reference: Fitted) -> bool:
    """Whether the orders confine the shape to near the reference fit's.

    Such a pair scores well only because the simulation takes that shape to be the true one.
    """
    family, theta = reference.family, reference.theta
    return bool(family.shape_count and held_shape_note(family, model.estimator.order_limits, theta, theta[2], ""))


def doubting(parents: list[Parent], run: Run) -> Study:
    """Draw records from the reference fit, which comes first, and from each other plausible parent.

    Errors are pooled by Akaike weight. A pair's median error must be safe for every plausible parent.
    """
    own, count = parents[0], max(run.records // 4, 40)
    parents = [own, *(each for each in parents[1:] if each.behind <= PLAUSIBLE)]
    fits = [each.fitted for each in parents]
    errors, truths = errors_by_parent(fits, run.models, run.p, count, run.seed, run.progress)
    weights = np.array([np.exp(-each.behind) if each.behind <= PLAUSIBLE else 0.0 for each in parents])

    def pooled(shares: Array) -> Errors:
        taken = np.rint(count * shares / shares.max()).astype(int)
        found = Errors.of(np.hstack([errors[:, index, :size] for index, size in enumerate(taken)])[:, None])
        return found if (truths > 0).all() else found._replace(log_rmse=found.log_rmse * np.nan)

    tail = own.fitted.recurrence.tail
    medians = np.take_along_axis(np.sort(errors), (~np.isnan(errors)).sum(axis=-1, keepdims=True) // 2, -1)[..., 0]
    if (truths > 0).all():
        typical = np.exp(np.average(np.log(truths), weights=weights))
        guarded = np.minimum(truths, GUARDED * typical) if tail == "upper" else np.maximum(truths, typical / GUARDED)
        medians = (1 + medians) * truths / guarded - 1
    safe = np.asarray(errs_safely(medians, medians[run.benchmark], tail)[:, weights > 0].all(axis=1))
    is_own = np.arange(len(parents)) == 0
    if_right = pooled(np.where(is_own, 1.0, 0)).log_rmse[:, 0]
    if_wrong = pooled(np.where(is_own, 0, weights)).log_rmse[:, 0] if len(parents) > 1 else None
    plausible = [each for each, weight in zip(parents, weights, strict=True) if weight]
    size = int(np.rint(count * weights / weights.max()).sum())
    overall = pooled(weights)
    return Study(overall, size, safe & _not_wild(overall), plausible, if_right, if_wrong)


def _not_wild(errors: Errors) -> Array:
    return np.abs(errors.bias[:, 0]) <= _WILD
