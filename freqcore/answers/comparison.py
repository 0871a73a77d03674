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
from freqcore.assessment.candidates import PLAUSIBLE, field_of
from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.suggestion import suggest, usual_models
from freqcore.assessment.verdict_reasons import LEVELS, Fault, span_of, worst
from freqcore.context import context_of
from freqcore.curves.curve import Fit, chronology_in, fitted_of
from freqcore.curves.design_values import BandChoice, Design, design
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
from freqcore.wording import listed

# After the first, a field of Goodness and its name. Only for the correlation is more better.
RANKINGS = {
    "evidence": "All the evidence",
    "anderson_darling": "Anderson-Darling",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
    "correlation": "Plot correlation",
    "tail_error": "Tail error",
    "aic": "AIC",
    "bic": "BIC",
}
_SHARED_NOTES = ("no_variance", "extrapolation", "excesses", "limits_cut", "history_unused", "off_scale")
_REJECTED = 0.05
_MOST_KEPT = 32  # candidates


class Standing(StrEnum):
    FITS = "Fits"
    NOT_TESTED = "Not tested"
    LESS_LIKELY = "Fits less well"
    LIGHT_TAIL = "Tail may be too light"
    HEAVY_TAIL = "Tail may be too heavy"
    DOUBTED_BY_TEST = "Doubted by the test"
    APART = "Fits, but others differ"
    DOUBTED = "Doubtful"
    RULES_OUT = "Rules out an observation"
    REJECTED = "Rejected"
    NOT_FITTED = "Not fitted"


# By the code of a fit's gravest fault.
_STANDINGS = {
    "light_tail": Standing.LIGHT_TAIL,
    "unlikely_extreme": Standing.LIGHT_TAIL,
    "heavy_tail": Standing.HEAVY_TAIL,
    "too_large": Standing.HEAVY_TAIL,
    "test": Standing.DOUBTED_BY_TEST,
    "untested": Standing.NOT_TESTED,
    "apart": Standing.APART,
    "outside_support": Standing.RULES_OUT,
}
_REJECTIONS = {
    "light_tail": "tail too light",
    "heavy_tail": "tail too heavy",
    "too_large": "tail too heavy",
    "test": "fails the test",
    "apart": "far from the others",
}


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model with its results, or with the reason that it has none among its notes."""

    model: Model
    design: Design | None = None
    goodness: Goodness | None = None
    notes: tuple[Note, ...] = ()  # its own, without those that all candidates share
    faults: Sequence[Fault] = ()  # those that its verdict finds in the fit itself, the gravest first
    behind: float = 0.0  # half the amount by which its AIC exceeds the best candidate's
    suggested: bool = False
    suggested_alone: bool = False  # from the record alone, where the suggestion borrows from other rivers
    name: str = ""  # of a curve that does not rest on the same values as the others

    @property
    def label(self) -> str:
        return self.name or self.model.label

    @property
    def fit(self) -> Fit | None:
        return self.design.fit if self.design else None

    @property
    def values(self) -> tuple[float, float, float]:
        """The design value and its limits."""
        found = self.design
        return (found.estimate[0], found.cells(found.lower)[0], found.cells(found.upper)[0]) if found else (np.nan,) * 3

    @property
    def rejected(self) -> bool:
        return worst(list(self.faults)) == "poor"

    @property
    def standing(self) -> str:
        if not self.design:
            return Standing.NOT_FITTED.value
        if self.behind > PLAUSIBLE and not self.rejected and all(fault.code == "apart" for fault in self.faults):
            return Standing.LESS_LIKELY.value
        if not self.faults:
            return Standing.FITS.value
        words = _STANDINGS.get(self.faults[0].code, Standing.DOUBTED).value
        return f"{Standing.REJECTED}: {_REJECTIONS.get(self.faults[0].code, words.lower())}" if self.rejected else words


def assess(
    sample: Sample, model: Model, fit_of: Callable[[Model], Fit], T: float, choice: BandChoice, progress: Progress
) -> Candidate:
    """One model's value at T, with its limits and its tests."""
    try:
        fit = fit_of(model)
        _ = fit.distribution  # raises for a curve that has no family to compare
    except FreqError as error:
        return Candidate(model, notes=(Note("not_fitted", str(error)),))
    n, choice, drawn = len(sample.values), replace(choice, predictive=False), min(choice.replicates, 999)
    with counting(progress, choice.simulated_values(model, n) + 2 * n * drawn):
        values = design(fit, T, choice)
        tested = not (why_untested(sample, choice) or choice.withheld)
        goodness = fit.goodness(drawn, choice.seed) if tested else goodness_of(fitted_of(fit), 0, 0)
        faults = own_faults(fit, sample) if tested else [Fault("doubtful", "It was not tested.", "untested")]
    notes = [note for note in values.notes if note not in sample.notes and note.code not in _SHARED_NOTES]
    if not tested:
        notes = [note for note in notes if note.code != "no_band"]
    if choice.withheld:
        notes.append(Note("no_band", f"It has no limits and no p-values. {choice.withheld}"))
    if goodness.failed:
        notes.append(
            Note("failed_replicates", f"{goodness.failed:,} of {drawn:,} replicates of the tests could not be fitted.")
        )
    context = context_of(sample)
    fails = any(fault.code == "test" for fault in faults)
    if not np.isnan(goodness.anderson_darling_p) and fails != (goodness.anderson_darling_p <= _REJECTED):
        message = f"Its p-value is a close call: the verdict's quicker test just {'rejects' if fails else 'passes'} it."
        notes.append(Note.info("close_call", message))
    # A blend gives up some likelihood on purpose, so its family is judged as the record alone fits it.
    alone = fitted_of(fit).unblended
    behind = 0.0 if chronology_in(fit) or alone is None else field_of(context).behind(alone)
    suggested = model in (usual := suggest(sample).model, usual.bounded if sample.excess else usual)
    suggested = suggested and fitted_of(fit).model.prior == usual.prior
    own = model == suggest(sample, borrow=False).model
    return Candidate(model, values, goodness, tuple(notes), faults, behind, suggested, own)


@quiet
def own_faults(fit: Fit, sample: Sample) -> list[Fault]:
    shared, _ = sample_faults(context_of(sample))
    own = (fault for fault in fit._findings.faults if fault not in shared)
    return sorted(own, key=lambda fault: -LEVELS.index(fault.level))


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


def why_untested(sample: Sample, choice: BandChoice) -> str:
    """Why nothing can be simulated for this sample; empty if it can."""
    try:
        require_independence(sample)
        choice.require_room(len(sample.values))
    except NoBand as reason:
        return str(reason)
    return ""


def _by_evidence(candidate: Candidate) -> tuple[float, ...]:
    """As the suggestion and the verdict weigh it. A sound fit that uses historic floods knows more than any other."""
    chronology = candidate.fit and chronology_in(candidate.fit)
    if chronology and chronology.has_history and not candidate.rejected:
        return (-2, len(candidate.faults))
    favoured = candidate.suggested or candidate.suggested_alone
    if favoured and not candidate.rejected:
        return (-1, not candidate.suggested)
    return (
        candidate.rejected,
        candidate.behind > PLAUSIBLE,
        bool(candidate.faults),
        not favoured,
        candidate.behind,
    )


def recommendation(sample: Sample, candidates: Iterable[Candidate], T: float) -> tuple[Candidate | None, str]:
    """Which of these to take, and sentences that say why."""
    fitted = sorted((each for each in candidates if each.design and not each.name), key=_by_evidence)
    if not fitted:
        return None, "None of these models can be fitted."
    best, (suggested, reason) = fitted[0], suggest(sample)
    chronology = best.fit and chronology_in(best.fit)
    if best.rejected:
        sentences = [f"None of these fits well; {best.model.label} is the nearest."]
    elif chronology and chronology.has_history:
        sentences = [f"Take {best.model.label}, since it uses the historic floods."]
    elif best.suggested:
        sentences = [f"Take {best.model.label}.", reason]
    else:
        sentences = [f"Of these, take {best.model.label}: the record speaks least against it."]
    if not any(each.suggested for each in fitted):
        sentences.append(f"The suggested model, {suggested.label}, is not among them.")
    if best.design and (verdict := best.design.verdict).level != "good":
        sentences.append(f"Its verdict is still {verdict.level}. {verdict.reasons[0]}")
    sound = np.array([each.values[0] for each in fitted if not each.rejected and each.behind <= PLAUSIBLE])
    if sound.size > 1 and not (best.faults and best.faults[0].code == "apart"):
        sentences.append(f"At T = {T:,.7g}, the models that the record allows give {span_of(sound)}.")
    return best, " ".join(sentences)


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
            return _by_evidence(candidate)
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
            "standing": each.standing,
            **dict(zip(("estimate", "lower", "upper"), map(float, each.values), strict=True)),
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
        "evidence" orders them as the suggestion and the verdict judge them. Any measure among the columns will do too.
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
        cannot be fitted keeps its row, with the reason. `attrs["notes"]` holds what applies to all, and first
        which model to take and why.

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
    _, advice = recommendation(sample, candidates, T)
    notes = (Note.info("recommended", advice), *sample.notes, *shared_notes(sample, candidates, T, choice))
    table.attrs = {"unit": sample.unit, "notes": notes}
    return table


def own_notes(candidates: Sequence[Candidate]) -> list[Note]:
    """Each note once, with the ranks of the fits that have it."""
    ranks: dict[Note, list[int]] = {}
    for rank, each in enumerate(candidates, 1):
        for note in each.notes:
            ranks.setdefault(note, []).append(rank)
    return [note.about(f"{'Fits' if len(found) > 1 else 'Fit'} {listed(found)}") for note, found in ranks.items()]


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
