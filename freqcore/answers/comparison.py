"""Several models fitted to one sample, and ranked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from freqcore.answers.answer import Answer
from freqcore.answers.request import request_for
from freqcore.assessment.candidates import field_of
from freqcore.assessment.suggestion import usual_models
from freqcore.assessment.verdict_reasons import faults_of, ruled_out, worst
from freqcore.context import context_of
from freqcore.curves.curve import Fit, fitted_of
from freqcore.curves.design_values import BandChoice, design
from freqcore.curves.kind import require_independence
from freqcore.errors import FreqError, Note
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.model import Model, models_from
from freqcore.fits.fit import fit_model
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.numerics.arrays import one_of, quiet, real
from freqcore.numerics.progress import Budget, Halted, Progress, counting, stage, unwatched
from freqcore.profiles import LIBRARY
from freqcore.series.recipe import checked_recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample, with_file_notes
from freqcore.uncertainty.band import DEFAULT_KIND
from freqcore.uncertainty.goodness import Goodness, goodness_of

# After the first, a field of Goodness and its name. Only for the correlation is more better.
RANKINGS = {
    "evidence": "Standing, then p-value",
    "anderson_darling": "Anderson-Darling",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
    "correlation": "Plot correlation",
    "tail_error": "Tail error",
    "aic": "AIC",
    "bic": "BIC",
}
_SHARED_NOTES = ("no_variance", "extrapolation", "excesses", "limits_cut", "history_unused")
_REJECTED = 0.05
_MOST_KEPT = 32  # candidates


class Standing(StrEnum):
    FITS = "Fits"
    NOT_TESTED = "Not tested"
    LIGHT_TAIL = "Tail may be too light"
    RULES_OUT_ELSEWHERE = "Rules out an observation"
    RULES_OUT = "Rejected: rules out an observation"
    FAILS_TEST = "Rejected by the test"
    MISSES_TAIL = "Rejected: misses the tail"
    NOT_FITTED = "Not fitted"


_DOUBTED = (Standing.LIGHT_TAIL, Standing.RULES_OUT_ELSEWHERE)
_REFUSED = (Standing.RULES_OUT, Standing.FAILS_TEST, Standing.MISSES_TAIL)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model with its results, or with the reason that it has none among its notes."""

    model: Model
    fit: Fit | None = None
    goodness: Goodness | None = None
    design_value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    notes: tuple[Note, ...] = ()  # its own, without those that all candidates share
    standing: Standing = Standing.NOT_FITTED

    @property
    def rejected(self) -> bool:
        return self.standing in _REFUSED


def assess(
    sample: Sample, model: Model, fit_of: Callable[[Model], Fit], T: float, choice: BandChoice, progress: Progress
) -> Candidate:
    """One model's value at T, with its limits and its tests."""
    try:
        fit = fit_of(model)
    except FreqError as error:
        return Candidate(model, notes=(Note("not_fitted", str(error)),))
    n, choice, drawn = len(sample.values), replace(choice, predictive=False), min(choice.replicates, 999)
    with counting(progress, choice.simulated_values(model, n) + 2 * n * drawn):
        values = design(fit, T, choice)
        tested = not (why_untested(sample, choice) or choice.withheld)
        goodness = fit.goodness(drawn, choice.seed) if tested else goodness_of(fitted_of(fit), 0, 0)
        standing = _standing(fit, goodness, sample)
    notes = [note for note in values.notes if note not in sample.notes and note.code not in _SHARED_NOTES]
    if not tested:
        notes = [note for note in notes if note.code != "no_band"]
    if choice.withheld:
        notes.append(Note("no_band", f"It has no limits and no p-values. {choice.withheld}"))
    if goodness.failed:
        notes.append(
            Note("failed_replicates", f"{goodness.failed:,} of {drawn:,} replicates of the tests could not be fitted.")
        )
    return Candidate(model, fit, goodness, values.estimate[0], values.lower[0], values.upper[0], tuple(notes), standing)


def assess_each(answer: Answer, models: Sequence[Model], T: float, budget: Budget) -> list[Candidate]:
    """A model too slow for the time that is left keeps its estimate, and does not hold up the others."""
    answer = replace(answer, request=replace(answer.request, periods=(T,), design_period=None))
    return [
        answer.memo(_within_time, answer.with_model(model), keep=_MOST_KEPT, progress=budget.step(done, len(models)))
        for done, model in enumerate(models)
    ]


def _within_time(answer: Answer, progress: Progress) -> Candidate:
    assessed = partial(assess, answer.sample, answer.model, lambda _: answer.fit, answer.request.period)
    try:
        return assessed(answer.request.band, progress)
    except Halted as reason:
        return assessed(replace(answer.request.band, withheld=str(reason)), unwatched)


@quiet
def _standing(fit: Fit, goodness: Goodness, sample: Sample) -> Standing:
    """The p-values say little about a fit that rules out an observation, so that is said first."""
    fitted = fitted_of(fit)
    in_tail, elsewhere = ruled_out(fitted)
    if in_tail:
        return Standing.RULES_OUT
    if goodness.anderson_darling_p <= _REJECTED:
        return Standing.FAILS_TEST
    tested = not np.isnan(goodness.anderson_darling_p)
    if tested and worst(faults_of(fitted, field_of(context_of(sample)))) == "poor":
        return Standing.MISSES_TAIL
    if any(note.code == "unlikely_extreme" for note in fit.notes):
        return Standing.LIGHT_TAIL
    if elsewhere:
        return Standing.RULES_OUT_ELSEWHERE
    return Standing.FITS if tested else Standing.NOT_TESTED


def why_untested(sample: Sample, choice: BandChoice) -> str:
    """Why nothing can be simulated for this sample; empty if it can."""
    try:
        require_independence(sample)
        choice.require_room(len(sample.values))
    except NoBand as reason:
        return str(reason)
    return ""


def ranked(candidates: Iterable[Candidate], by: str) -> list[Candidate]:
    """Best first; those without that measure follow, and those that failed come last."""
    candidates = list(candidates)
    zero_share = max((candidate.fit.zero_share for candidate in candidates if candidate.fit), default=0)

    def comparable(candidate: Candidate) -> Candidate:
        if not (candidate.fit and candidate.goodness) or candidate.fit.zero_share == zero_share:
            return candidate
        # A density at zero and a probability of zero are in different units, so their likelihoods do not compare.
        return replace(candidate, goodness=replace(candidate.goodness, aic=np.nan, bic=np.nan))

    def key(candidate: Candidate) -> tuple[float, ...]:
        if not candidate.goodness:
            return (4,)
        if by == "evidence":
            group = 2 if candidate.rejected else int(candidate.standing in _DOUBTED)
            return (group, -np.nan_to_num(candidate.goodness.anderson_darling_p), candidate.goodness.anderson_darling)
        value = -candidate.goodness.correlation if by == "correlation" else getattr(candidate.goodness, by)
        return (1, candidate.goodness.anderson_darling) if np.isnan(value) else (0, value)

    return sorted(map(comparable, candidates), key=key)


def comparison_frame(candidates: Iterable[Candidate]) -> pd.DataFrame:
    measures = [field.name for field in fields(Goodness) if field.name != "failed"]
    return pd.DataFrame(
        {
            "model": each.model.code,
            "dist": each.model.dist,
            "method": each.model.method,
            "standing": str(each.standing),
            "estimate": each.design_value,
            "lower": each.lower,
            "upper": each.upper,
            **{name: getattr(each.goodness, name, np.nan) for name in measures},
            "notes": " ".join(map(str, each.notes)),
        }
        for each in candidates
    )


def compare(
    sample: Any,
    models: Iterable[Any] | None = None,
    T: float = 100,
    *,
    rank: str = "evidence",
    zeros: str = "auto",
    level: float = 0.9,
    kind: str = DEFAULT_KIND,
    replicates: int = 2000,
    seed: int = 0,
    progress: Progress = unwatched,
) -> pd.DataFrame:
    """Fit several models to one sample, and rank them.

    Parameters
    ----------
    sample : Sample, Record, Dataset or sequence of numbers
        As for `fit`, Bulletin 17C takes a record with its historic peaks and codes.
    models : iterable, optional
        Each is `(family, method)`, `(family, method, options)` or one word such as "ll2:gm:-0.5:0.5". Unless given,
        they are those that suit the sample.
    T : float
        The return period at which they are compared.
    rank : str
        "evidence" orders them by standing and then by p-value. Any measure among the columns will do too.
    zeros
        As for `fit`.
    level, kind, replicates, seed
        As for `Fit.band`.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    pandas.DataFrame
        A row a model, best first: its value at T with limits, its tests and measures of fit, and its notes. One that
        cannot be fitted keeps its row, with the reason. `attrs["notes"]` holds what applies to all.

    Examples
    --------
    >>> peaks = [310, 455, 290, 620, 380, 505, 720, 340, 410, 950]
    >>> compare(peaks, [("nor", "mom"), ("gev", "lmom")])["dist"].tolist()
    ['gev', 'nor']
    """
    band: dict[str, Any] = {"level": level, "kind": kind, "replicates": replicates, "seed": seed}
    zeros = one_of(zeros, "zeros", ZERO_RULES)
    if isinstance(sample, Record | Dataset):
        record = with_file_notes(sample) if isinstance(sample, Dataset) else sample
        request = request_for(LIBRARY, checked_recipe(record, {}, LIBRARY), None, band, zeros=zeros)
        return compare_answers(Answer(record, request), models, T, rank, progress)
    taken = as_sample(sample)
    return _compared(
        taken, partial(fit_model, context_of(taken), zeros=zeros), BandChoice(**band), models, T, rank, progress
    )


def compare_answers(
    answer: Answer, models: Iterable[Any] | None, T: float, rank: str, progress: Progress
) -> pd.DataFrame:
    """`compare`, with each model fitted as this request would fit it."""
    return _compared(
        answer.sample, lambda model: answer.with_model(model).fit, answer.request.band, models, T, rank, progress
    )


def _compared(
    sample: Sample,
    fit_of: Callable[[Model], Fit],
    choice: BandChoice,
    models: Iterable[Any] | None,
    T: float,
    rank: str,
    progress: Progress,
) -> pd.DataFrame:
    chosen = list(dict.fromkeys(models_from(usual_models(sample) if models is None else models)))
    T, rank = real(T, "The return period"), one_of(rank, "rank", RANKINGS)
    candidates: list[Candidate] = []
    for model in chosen:
        candidates.append(assess(sample, model, fit_of, T, choice, stage(progress, len(candidates), len(chosen))))
        progress(len(candidates) / len(chosen))
    table = comparison_frame(ranked(candidates, rank))
    table.attrs = {"unit": sample.unit, "notes": sample.notes + shared_notes(sample, candidates, T, choice)}
    return table


def shared_notes(sample: Sample, candidates: Iterable[Candidate], T: float, choice: BandChoice) -> tuple[Note, ...]:
    """What is said once of all the candidates."""
    fits = [each.fit for each in candidates if each.fit]
    notes = [note for note in fits[0].notes_at(T) if note.code == "extrapolation"] if fits else []
    if any(note.code == "history_unused" for fit in fits for note in fit.notes):
        message = "Only Bulletin 17C and likelihood with history use the historic floods; the others cannot."
        notes.append(Note("history_unused", message))
    if reason := why_untested(sample, choice):
        notes.insert(0, Note("no_band", f"Nothing is simulated, so there are no p-values. {reason}"))
    return tuple(notes)
