"""`advise`: a pair of orders for a record, from real rivers where they have been scored, and by simulation."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.advice.reasons import Choice, Evidence, reasons
from freqcore.advice.soundness import Judge
from freqcore.advice.study import Run, design_probability, doubting, reference_fit, trusting
from freqcore.assessment.candidates import is_river_floods
from freqcore.backtesting.pair_scores import PairScores, river_scores
from freqcore.context import context_of
from freqcore.curves.kind import require_independence
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import quiet, real
from freqcore.numerics.progress import Progress, unwatched
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.simulation.errors import checked_run
from freqcore.simulation.parents import parents_of
from freqcore.simulation.surface import mapped_pairs, measure_of, rivals, surface_table

WORTHWHILE = 0.05  # the least gain in error, as a share, that counts as beating the benchmark
# For floods, the pairs in question are those whose merit on real rivers is within this of the best.
_NEAR_ON_RIVERS = 0.015
_CONTENDERS = 16  # spread over those, to be tried at the station
_BEYOND_NOISE = 0.2  # the gain in simulated error, as a share, for which the advice leaves the pair that rivers favour
_WORSE_FAMILY = 0.02  # on real rivers, beside the GEV


@dataclass(frozen=True, eq=False)
class Advice:
    """A recommended pair of orders with the evidence for it, made by `advise`.

    The benchmark is the same family fitted by maximum likelihood, or by L-moments where it has no such fit. Advice is a
    judgement, and may improve from one release to the next.

    Attributes
    ----------
    orders : tuple of two float, or None
        The recommended pair. If there is a `better_model`, it is only the best of the pairs, or None if none is safe.
    beats_benchmark : bool
        Whether that pair's simulated error is over 5% less than the benchmark's.
    reasons : tuple of str
        Sentences for a reader. The first two are the advice, and the rest is background.
    figures : DataFrame
        Simulated errors, indexed by the model's code: the recommended pair if there is one, then the benchmark, then
        any other rival. The errors of the design value are named as in `simulate`. Unless the family is trusted,
        `if_right` and `if_wrong` give the RMS log error when the family is the true one and when another is.
    surface : DataFrame
        The errors at every pair, as `order_surface` gives them. The columns on the shape are there only if the family
        is trusted.
    better_model : str or None
        The code of a model to take instead of any pair, such as "wei2:lmom".
    """

    orders: tuple[float, float] | None
    beats_benchmark: bool
    reasons: tuple[str, ...]
    figures: pd.DataFrame
    surface: pd.DataFrame
    better_model: str | None = None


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

    For annual floods it starts from the pair that did best on the held-out years of real rivers. Otherwise, records
    of the same length are simulated, and it takes the pair with the least error among the safe ones. It never
    recommends a pair whose fit would have a warning or be called poor. docs/orders.md gives the whole rule.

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
    _, replicates, seed = checked_run(max(len(sample.values), 4), replicates, seed)
    question = Question(sample, model, real(T, "The return period"), trust_family, zeros, replicates, seed)
    return advice_for(question, progress)


class Question(NamedTuple):
    """The arguments of `advise`, once they are checked."""

    sample: Sample
    model: Model
    T: float
    trust_family: bool = False
    zeros: str = "auto"
    replicates: int = 2000
    seed: int = 0


def advice_for(question: Question, progress: Progress = unwatched) -> Advice:
    """`advise`, with the scores of real rivers where they apply."""
    sample, model = question.sample, question.model.bounded if question.sample.excess else question.model
    require_independence(sample)
    mapped_pairs(model)  # refuses a method without orders
    on_rivers = not question.trust_family and is_river_floods(sample)
    rivers = river_scores(model, len(sample.values)) if on_rivers else None
    return advice_on(question._replace(model=model), rivers, progress)


@quiet
def advice_on(
    question: Question, rivers: PairScores | None, progress: Progress = unwatched, with_map: bool = True
) -> Advice:
    """With `rivers`, the map plays no part in the choice, so a benchmark may do without it."""
    sample, model, T = question.sample, question.model, question.T
    context, reference = context_of(sample), reference_fit(sample, model, question.zeros)
    mapped = mapped_pairs(model, reference.sample)[0] if with_map else []
    favoured = _favoured(model, rivers, T) if rivers else {}
    judge = Judge(context, question.zeros, question.trust_family, on_rivers=rivers is not None)
    start = judge.first_sound(list(favoured))
    contenders = [*filter(None, [start]), *list(favoured)[:: len(favoured) // _CONTENDERS + 1]]
    models = list(dict.fromkeys([*mapped, *contenders, *rivals(model)]))
    benchmark = models.index(rivals(model)[0])
    run = Run(models, benchmark, design_probability(reference, T), question.replicates, question.seed, progress)
    study = trusting(reference, run) if question.trust_family else doubting(parents_of(context, reference), run)
    surface = surface_table(models[: len(mapped) or benchmark], study.errors, study.records, study.safe)
    figures = pd.DataFrame(study.errors.columns(0), index=pd.Index([each.code for each in models], name="model"))
    if study.parents:  # other families have other shapes
        surface = surface.drop(columns=surface.filter(like="shape_"))
        figures = figures.assign(if_right=study.if_right, if_wrong=np.nan if study.if_wrong is None else study.if_wrong)
    errors = dict(zip(models, figures[measure_of(surface)], strict=True))
    if rivers:
        choice = _by_rivers(start, favoured, {each: errors[each] for each in contenders}, judge)
    else:
        choice = _by_simulation(mapped, surface, errors, judge)
    pair, rival = choice.pair, models[benchmark]
    beats = bool(pair and errors[pair] < (1 - WORTHWHILE) * errors[rival])
    if choice.sound and not (rivers or beats or judge.objection(rival)):
        choice = choice._replace(instead=rival)
    evidence = Evidence(T, figures, errors, rival, study, surface, rivers, favoured)
    shown = figures.loc[[each.code for each in filter(None, [pair, *rivals(model)])]]
    orders = pair.orders if pair else None
    return Advice(
        orders, beats, reasons(choice, evidence, judge), shown, surface, choice.instead.code if choice.instead else None
    )


def _favoured(model: Model, rivers: PairScores, T: float) -> dict[Model, float]:
    """The pairs that do nearly as well as any on real rivers, the best first, each with its score at T."""
    merit = rivers.merit(T)
    near = [index for index in np.argsort(merit, kind="stable") if merit[index] <= merit.min() + _NEAR_ON_RIVERS]
    return {model.at(*rivers.pairs[index].tolist()): float(rivers.at(T)[index]) for index in near}


def _by_rivers(pair: Model | None, favoured: dict[Model, float], errors: dict[Model, float], judge: Judge) -> Choice:
    """`pair` is the first of the `favoured` that is sound here, and `errors` has it and its contenders."""
    first = next(iter(favoured))
    if pair is None:
        # L-moments hold no shape, and on real rivers they do about as well as the best pair.
        plain = [each for each in rivals(first) if each.method == "lmom" and favoured[first] <= _WORSE_FAMILY]
        return Choice(first, False, judge.first_sound(plain) or judge.suggested)
    gainers = sorted(
        (each for each in errors if errors[each] < (1 - _BEYOND_NOISE) * errors[pair]), key=errors.__getitem__
    )
    if moved := judge.first_sound(gainers):
        return Choice(moved, True, None, moved_from=pair)
    return Choice(pair, True, judge.suggested if favoured[pair] > _WORSE_FAMILY else None)


def _by_simulation(mapped: list[Model], surface: pd.DataFrame, errors: dict[Model, float], judge: Judge) -> Choice:
    safe = sorted(
        (model for model, is_safe in zip(mapped, surface["safe"], strict=True) if is_safe), key=errors.__getitem__
    )
    as_good = [model for model, best in zip(mapped, surface["best_safe"], strict=True) if best]
    usual = [model for model in as_good if model.pair and model.orders == model.pair.default]  # so keep to it
    if pair := judge.first_sound([*usual, *safe]):
        return Choice(pair, True, None)
    rival = judge.first_sound(rivals(mapped[0]))
    return Choice(safe[0] if safe else None, False, rival or judge.suggested)
