"""Recommend a pair of orders for a record, by simulation from the families that it allows."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.assessment.candidates import PLAUSIBLE, field_of
from freqcore.assessment.suggestion import suggested_rival
from freqcore.context import Context, context_of, solved
from freqcore.curves.kind import require_independence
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
_FLAT = 1.4  # the choice hardly matters if the usual pairs' error is under this many times the least


@dataclass(frozen=True, eq=False)
class Advice:
    """A recommended pair of orders with the evidence for it, made by `advise`.

    The benchmark is the same family fitted by maximum likelihood, or by L-moments where it has no such fit. Advice is a
    judgement, and may improve from one release to the next.

    Attributes
    ----------
    orders : tuple of two float, or None
        The best safe pair, or None if no pair is safe.
    beats_benchmark : bool
        Whether that pair's error is over 5% less than the benchmark's. If not, use the benchmark.
    reasons : tuple of str
        Sentences for a reader. The first two are the advice, and the rest is background.
    figures : DataFrame
        Simulated errors, indexed by the model's code: the recommended pair if there is one, then the benchmark, then
        any other rival. The errors of the design value are named as in `simulate`. Unless the family is trusted,
        `if_right` and `if_wrong` give the RMS log error when the family is the true one and when another is.
    surface : DataFrame
        The errors at every pair, as `order_surface` gives them. The columns on the shape are there only if the family
        is trusted.
    """

    orders: tuple[float, float] | None
    beats_benchmark: bool
    reasons: tuple[str, ...]
    figures: pd.DataFrame
    surface: pd.DataFrame
    _better_family: Model | None = field(default=None, repr=False)


class _Run(NamedTuple):
    """What to simulate. `models` holds every pair, then the benchmark at position `benchmark`, then other rivals."""

    models: list[Model]
    benchmark: int
    p: Probabilities
    records: int
    seed: int
    progress: Progress


class _Study(NamedTuple):
    errors: Errors
    records: int
    safe: Array
    parents: list[Parent]  # the plausible ones; none where the family is trusted
    if_right: Array | None = None  # each model's RMS log error, if the family is right
    if_wrong: Array | None = None  # the same, if one of the other families is


def better_family(advice: Advice) -> Model | None:
    """The model of another family that the advice found to fit the record better, or None."""
    return advice._better_family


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
    """Recommend the pair of orders that best estimates this sample's design value.

    Records of the same length are simulated, and each is fitted at every pair. The advice is the pair with the least
    error among the safe ones: those that seldom fail, and do not tend to underestimate a flood or overestimate a low
    flow by much.

    Parameters
    ----------
    sample : Sample, Series or array_like
        The station's values. A `Sample` brings its tail and rate.
    dist : str
        The code of the family to be fitted, such as "ll2".
    method : {"gm", "gpwm", "tlmom", "lqmom"}
        A method that has a pair of orders.
    T : float, default 100
        The return period of the design value, in years.
    trust_family : bool, default False
        If true, draw records from `dist` alone. Otherwise draw them from every family that fits the sample about as
        well as the best (an AIC within 4), in proportion to its Akaike weight.
    zeros : {"auto", "conditional", "keep"}, default "auto"
        How zeros are treated, as in `fit`.
    replicates : int, default 2000
        How many records to draw if the family is trusted. Otherwise the best family gives a quarter as many, but at
        least 40, and the others fewer.
    seed : int, default 0
        The same seed gives the same advice.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the run.
    **options
        The method's other options, such as `quantile_estimator`.

    Returns
    -------
    Advice
        The pair, the reasons and the simulated errors.

    Raises
    ------
    FreqError
        If the method has no orders, the sample cannot be fitted or is not of independent values, or the design value is
        zero.

    Examples
    --------
    >>> from freqcore import distribution
    >>> peaks = distribution("gev", xi=100, alpha=30, k=-0.1).sample(40, seed=1)
    >>> advice = advise(peaks, "gev", "tlmom", T=100, replicates=200)
    >>> len(advice.orders), advice.figures.index[1]
    (2, 'gev:ml')
    """
    sample, model = as_sample(sample), Model.of(dist, method, options)
    model = model.bounded if sample.excess else model
    require_independence(sample)
    mapped_pairs(model)  # refuses a method without orders
    _, replicates, seed = checked_run(max(len(sample.values), 4), replicates, seed)
    reference = reference_fit(sample, model, zeros)
    pairs, _ = mapped_pairs(model, reference.sample)
    p = design_probability(reference, real(T, "The return period"))
    run = _Run([*pairs, *rivals(model)], len(pairs), p, replicates, seed, progress)
    study = _trusting(reference, run) if trust_family else _doubting(parents_of(context_of(sample), reference), run)
    return _concluded(study, run.models, run.benchmark, reference, _other_family(context_of(sample), reference))


def _trusting(reference: Fitted, run: _Run) -> _Study:
    """Draw all records from the reference fit. A pair's median and mean errors must both be safe."""
    parent, tail = Distribution(reference.family, reference.theta), reference.recurrence.tail
    errors = simulate_errors(parent, run.models, reference.sample.size, run.p, run.records, run.seed, run.progress)
    median, bias = errors.median_error[:, 0], errors.bias[:, 0]
    free = ~np.array([_holds_shape(each, reference) for each in run.models])
    safe = errs_safely(median, median[run.benchmark], tail) & errs_safely(bias, bias[run.benchmark], tail)
    return _Study(errors, run.records, safe & free, [])


def _holds_shape(model: Model, reference: Fitted) -> bool:
    """Whether the orders confine the shape to near the reference fit's.

    Such a pair scores well only because the simulation takes that shape to be the true one.
    """
    family, theta = reference.family, reference.theta
    return bool(family.shape_count and held_shape_note(family, model.estimator.order_limits, theta, theta[2], ""))


def _doubting(parents: list[Parent], run: _Run) -> _Study:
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
    return _Study(pooled(weights), size, safe, plausible, if_right, if_wrong)


def _concluded(study: _Study, models: list[Model], benchmark: int, reference: Fitted, better: Model | None) -> Advice:
    surface = surface_table(models[:benchmark], study.errors, study.records, study.safe)
    figures = pd.DataFrame(study.errors.columns(0), index=pd.Index([each.code for each in models], name="model"))
    if study.parents:  # other families have other shapes
        surface = surface.drop(columns=surface.filter(like="shape_"))
        figures = figures.assign(if_right=study.if_right, if_wrong=np.nan if study.if_wrong is None else study.if_wrong)
    error = figures[measure_of(surface)].to_numpy()
    name = "maximum likelihood" if models[benchmark].method == "ml" else models[benchmark].method_label
    wrong = "underestimate" if reference.recurrence.tail == "upper" else "overestimate"
    doubt = (
        [f"The suggested {better.family.label} fits this record better than {reference.family.label}."]
        if better
        else []
    )
    if not surface["safe"].any():
        reason = f"No pair is recommended: each fails too often, holds the shape or tends to {wrong}."
        return Advice(None, False, (reason, f"Use {name}.", *doubt), figures.iloc[benchmark:], surface, better)
    choice = int(np.where(surface["safe"], error[:benchmark], np.inf).argmin())
    pair = models[0].pair
    assert pair
    for index in np.flatnonzero(surface["best_safe"]).tolist():
        if models[index].orders == pair.default:  # the usual pair is as good as the best, so keep to it
            choice = index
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
        count = len(study.parents)
        return f"Records were drawn from the {count} plausible {'family' if count == 1 else 'families'}."
    wrong, right = (
        f"from {_percent(each[benchmark])} to {_percent(each[choice])}" for each in (study.if_wrong, study.if_right)
    )
    return f"If the family is wrong, the pair takes the error {wrong}; if it is right, {right}."


def _other_family(context: Context, reference: Fitted) -> Model | None:
    """The suggested model, if the record speaks against the family that was asked about."""
    suggested = suggested_rival(context)
    if suggested is None or suggested.fitted.family is reference.family:
        return None
    return suggested.model if field_of(context).behind(reference) > PLAUSIBLE else None


def _how_much_it_matters(surface: pd.DataFrame, pair: Pair) -> str:
    """Judged over the span of the named pairs: far enough from them, every map has wild corners."""
    named, orders = np.array(list(pair.presets.values())), surface[["order1", "order2"]].to_numpy()
    start, end = (named.min(), named.max()) if pair.unordered else (named.min(axis=0), named.max(axis=0))
    errors = surface[measure_of(surface)].dropna()
    usual = errors[((orders >= start) & (orders <= end)).all(axis=1)[errors.index]]
    least, most = float(errors.min()), float((usual if len(usual) > 1 else errors).quantile(0.9))
    low, high = _percent(least), _percent(most)
    if most < _FLAT * least:
        return f"The choice hardly matters for this station: the usual pairs err by {low} to {high}."
    return f"The choice matters for this station: the error is {low} at best, and {high} at some usual pairs."
