"""Recommend a pair of orders for a record, by simulation from the families that it allows."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.assessment.candidates import PLAUSIBLE
from freqcore.context import context_of, solved
from freqcore.curves.stationary import require_independence
from freqcore.distributions.distribution import Distribution
from freqcore.errors import FreqError
from freqcore.estimation.estimator import Pair
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.estimation.orders import held_shape_note
from freqcore.numerics.arrays import Array, quiet, real
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.progress import Progress, unwatched
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.simulation.errors import Errors, checked_run, simulate_errors
from freqcore.simulation.parents import Parent, errors_by_parent, parents_of
from freqcore.simulation.surface import errs_safely, mapped_pairs, measure_of, rivals, surface_table

WORTHWHILE = 0.05  # the least gain in error, as a share, that counts as beating the benchmark
# A pair must be safe for each plausible family, but only up to this many times their typical design value. Guarding
# against the wildest in full would make the advice as wild; see `benchmarks.advice`.
GUARDED = 1.35
_FLAT = 1.4  # the usual pairs' error over the least


@dataclass(frozen=True, eq=False)
class Advice:
    """Made by `advise`. `figures` has a row for the recommended pair and then for each rival, by the model's code."""

    orders: tuple[float, float] | None  # None: no pair qualifies
    beats_benchmark: bool
    reasons: tuple[str, ...]  # the first two are the advice
    figures: pd.DataFrame
    surface: pd.DataFrame
    _better_family: Model | None = field(default=None, repr=False)


class _Study(NamedTuple):
    errors: Errors
    records: int
    safe: Array
    parents: list[Parent]  # the plausible ones; none where the family is trusted
    # RMS log errors if the family is right, and if one of the others is.
    if_right: Array | None = None
    if_wrong: Array | None = None


def better_family(advice: Advice) -> Model | None:
    return advice._better_family


def reference_fit(sample: Sample, model: Model, zeros: str) -> Fitted:
    """The family by likelihood, or else by L-moments. Unlike the fit at a pair, it holds still as the sliders move."""
    context, (*first, last) = context_of(sample), [*rivals(model), model]
    with np.errstate(all="ignore"):
        for each in first:
            try:
                return solved(each, context, zeros)
            except FreqError:
                continue
        return solved(last, context, zeros)


def design_probability(reference: Fitted, T: float) -> Probabilities:
    """Where the design value lies in the distribution of the values that are not zero."""
    p, share = reference.recurrence.probabilities([T]), reference.zero_share
    if p.below[0] <= share:
        raise FreqError("At this return period the design value is zero at every pair. Choose another return period.")
    return Probabilities((p.below - share) / (1 - share), p.above / (1 - share))


@quiet
def advise(
    sample: Any,
    dist: str,
    method: str,
    T: float = 100,
    *,
    trust_family: bool = False,
    zeros: str = "auto",
    replicates: int = 2000,
    seed: int = 0,
    progress: Progress = unwatched,
    **options: Any,
) -> Advice:
    """The best safe pair of orders for this sample's value at T, with the reasons and the simulated errors behind it.

    Records are drawn from every family that the sample allows, or with `trust_family` from `dist` alone.
    """
    sample, model = as_sample(sample), Model.of(dist, method, options)
    model = model.bounded if sample.excess else model
    require_independence(sample)
    mapped_pairs(model)  # refuses a method without orders
    _, replicates, seed = checked_run(max(len(sample.values), 4), replicates, seed)
    reference = reference_fit(sample, model, zeros)
    pairs, p = mapped_pairs(model, reference.sample)[0], design_probability(reference, real(T, "The return period"))
    models = [*pairs, *rivals(model)]
    if trust_family:
        study = _trusting(reference, models, len(pairs), p, replicates, seed, progress)
    else:
        study = _doubting(parents_of(context_of(sample), reference), models, len(pairs), p, replicates, seed, progress)
    return _concluded(study, models, len(pairs), reference)


def _trusting(
    reference: Fitted,
    models: list[Model],
    benchmark: int,
    p: Probabilities,
    records: int,
    seed: int,
    progress: Progress,
) -> _Study:
    parent, tail = Distribution(reference.family, reference.theta), reference.recurrence.tail
    errors = simulate_errors(parent, models, reference.sample.size, p, records, seed, progress)
    median, bias = errors.median_error[:, 0], errors.bias[:, 0]
    free = ~np.array([_holds_shape(each, reference) for each in models])
    safe = errs_safely(median, median[benchmark], tail) & errs_safely(bias, bias[benchmark], tail)
    return _Study(errors, records, safe & free, [])


def _holds_shape(model: Model, reference: Fitted) -> bool:
    """Such a pair can score well as a stopped clock does: only when the reference fit happens to be the truth."""
    family, theta = reference.family, reference.theta
    return bool(family.shape_count and held_shape_note(family, model.estimator.order_limits, theta, theta[2], ""))


def _doubting(
    parents: list[Parent],
    models: list[Model],
    benchmark: int,
    p: Probabilities,
    records: int,
    seed: int,
    progress: Progress,
) -> _Study:
    own, count = parents[0].fitted, max(records // 4, 40)
    parents = [parents[0], *(each for each in parents[1:] if each.behind <= PLAUSIBLE)]
    errors, truths = errors_by_parent([each.fitted for each in parents], models, p, count, seed, progress)
    weights = np.array([np.exp(-each.behind) * (each.behind <= PLAUSIBLE) for each in parents])

    def pooled(shares: Array) -> Errors:
        taken = np.rint(count * shares / shares.max()).astype(int)
        found = Errors.of(np.hstack([errors[:, index, :size] for index, size in enumerate(taken)])[:, None])
        return found if (truths > 0).all() else found._replace(log_rmse=found.log_rmse * np.nan)

    tail = own.recurrence.tail
    medians = np.take_along_axis(np.sort(errors), (~np.isnan(errors)).sum(axis=-1, keepdims=True) // 2, -1)[..., 0]
    if (truths > 0).all():
        typical = np.exp(np.average(np.log(truths), weights=weights))
        guarded = np.minimum(truths, GUARDED * typical) if tail == "upper" else np.maximum(truths, typical / GUARDED)
        medians = (1 + medians) * truths / guarded - 1
    safe = np.asarray(errs_safely(medians, medians[benchmark], tail)[:, weights > 0].all(axis=1))
    is_own = np.arange(len(parents)) == 0
    wrong = pooled(weights * ~is_own).log_rmse[:, 0] if len(parents) > 1 else None
    plausible = [each for each, weight in zip(parents, weights, strict=True) if weight]
    size = int(np.rint(count * weights / weights.max()).sum())
    return _Study(pooled(weights), size, safe, plausible, pooled(1.0 * is_own).log_rmse[:, 0], wrong)


def _concluded(study: _Study, models: list[Model], benchmark: int, reference: Fitted) -> Advice:
    surface = surface_table(models[:benchmark], study.errors, study.records, study.safe)
    figures = pd.DataFrame(study.errors.columns(0), index=pd.Index([each.code for each in models], name="model"))
    if study.parents:  # other families have other shapes
        surface = surface.drop(columns=surface.filter(like="shape_"))
        figures = figures.assign(if_right=study.if_right, if_wrong=np.nan if study.if_wrong is None else study.if_wrong)
    error, name = figures[measure_of(surface)].to_numpy(), models[benchmark].method_label.replace("Max", "max")
    wrong = "underestimate" if reference.recurrence.tail == "upper" else "overestimate"
    better, doubt = _other_family(study, reference)
    if not surface["safe"].any():
        reason = f"No pair is recommended: each fails too often, holds the shape or tends to {wrong}."
        return Advice(None, False, (reason, f"Use {name}.", *doubt), figures.iloc[benchmark:], surface, better)
    choice = int(np.where(surface["safe"], error[:benchmark], np.inf).argmin())
    pair = models[0].pair
    assert pair
    choice = next(
        (int(index) for index in np.flatnonzero(surface["best_safe"]) if models[index].orders == pair.default), choice
    )
    beats = bool(error[choice] < (1 - WORTHWHILE) * error[benchmark])
    named = "({:g}, {:g})".format(*models[choice].orders).replace("-", "−")
    figures_of = f"a typical error of {_percent(error[choice])} against {_percent(error[benchmark])}"
    if beats:
        first = f"Use {named}: of the pairs that do not {wrong} much it does best, with {figures_of} by {name}."
    else:
        first = f"Use {name}: the best pair that does not {wrong} much is {named}, with {figures_of}."
    reasons = (first, _stakes(study, choice, benchmark, reference), *doubt, _how_much_it_matters(surface, pair))
    low, high = models[choice].orders
    return Advice((low, high), beats, reasons, figures.iloc[[choice, *range(benchmark, len(models))]], surface, better)


def _percent(error: float) -> str:
    return f"{error:.1%}" if error < 0.15 else f"{error:.0%}"


def _stakes(study: _Study, choice: int, benchmark: int, reference: Fitted) -> str:
    family = reference.family.label
    if not study.parents:
        return f"This trusts that the {family} family is right."
    if study.if_wrong is None or study.if_right is None or np.isnan(study.if_right[choice]):
        return f"Records were drawn from the {len(study.parents)} plausible famil{'ies' if study.parents[1:] else 'y'}."
    wrong, right = (
        f"from {_percent(each[benchmark])} to {_percent(each[choice])}" for each in (study.if_wrong, study.if_right)
    )
    return f"If the family is wrong, the pair takes the error {wrong}; if it is right, {right}."


def _other_family(study: _Study, reference: Fitted) -> tuple[Model | None, list[str]]:
    if not study.parents or study.parents[0].fitted is reference:
        return None, []
    best = study.parents[0].fitted.model
    return best, [f"{best.family.label} simply fits this record better than {reference.family.label}."]


def _how_much_it_matters(surface: pd.DataFrame, pair: Pair) -> str:
    """Judged over the span of the named pairs: far enough from them, every map has wild corners."""
    named, orders = np.array(list(pair.presets.values())), surface[["order1", "order2"]].to_numpy()
    start, end = (named.min(), named.max()) if pair.unordered else (named.min(axis=0), named.max(axis=0))
    errors = surface[measure_of(surface)].dropna()
    usual = errors[((orders >= start) & (orders <= end)).all(axis=1)[errors.index]]
    least, most = errors.min(), (usual if len(usual) > 1 else errors).quantile(0.9)
    low, high = _percent(least), _percent(most)
    if most < _FLAT * least:
        return f"The choice hardly matters for this station: the usual pairs err by {low} to {high}."
    return f"The choice matters for this station: the error is {low} at best, and {high} at some usual pairs."
