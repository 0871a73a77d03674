"""Several models fitted to one sample, and ranked."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from freqcore.assessment.candidates import field_of
from freqcore.assessment.suggestion import usual_models
from freqcore.assessment.verdict_reasons import faults_of, ruled_out, worst
from freqcore.context import context_of
from freqcore.curves.design_values import BandChoice, design
from freqcore.curves.stationary import Fit, fitted_of, require_independence
from freqcore.errors import FreqError, Note
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.model import Model, models_from
from freqcore.fits.fit import fit_model
from freqcore.numerics.arrays import one_of, quiet, real
from freqcore.numerics.progress import Budget, Halted, Progress, counting, stage, unwatched
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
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
_SHARED_NOTES = ("no_variance", "extrapolation", "excesses", "limits_cut")
_REJECTED = 0.05
_LIGHT_TAIL, _RULES_OUT = _DOUBTED = "Tail may be too light", "Rules out an observation"


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model with its results, or with the reason that it has none among its notes."""

    model: Model
    fit: Fit | None = None
    goodness: Goodness | None = None
    design_value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    notes: tuple[Note, ...] = ()
    standing: str = "Not fitted"

    @property
    def rejected(self) -> bool:
        return self.standing.startswith("Rejected")


def assess(
    sample: Sample, model: Model, zeros: str, T: float, choice: BandChoice, progress: Progress, fit: Fit | None = None
) -> Candidate:
    """Its notes are its own, without those of the sample that all candidates share. `fit` is one already made."""
    n, choice = len(sample.values), replace(choice, predictive=False)
    with counting(progress, choice.simulated_values(model, n) + 2 * n * min(choice.replicates, 999)):
        return _assessed(sample, model, zeros, T, choice, fit)


def assess_each(
    sample: Sample, fits: Mapping[Model, Fit | None], zeros: str, T: float, choice: BandChoice, budget: Budget
) -> Iterator[Candidate]:
    """A model too slow for the time that is left keeps its estimate, and does not hold up the others."""
    for done, (model, fit) in enumerate(fits.items()):
        try:
            yield assess(sample, model, zeros, T, choice, budget.step(done, len(fits)), fit)
        except Halted as reason:
            yield assess(sample, model, zeros, T, replace(choice, withheld=str(reason)), unwatched, fit)


def _assessed(sample: Sample, model: Model, zeros: str, T: float, choice: BandChoice, fit: Fit | None) -> Candidate:
    try:
        fit = fit or fit_model(sample, model, zeros, choice.rate_error)
    except FreqError as error:
        return Candidate(model, notes=(Note("not_fitted", str(error)),))
    values = design(fit, T, choice)
    notes = [note for note in values.notes if note not in sample.notes and note.code not in _SHARED_NOTES]
    if why_untested(sample, choice) or choice.withheld:
        goodness, notes = goodness_of(fitted_of(fit), 0, 0), [note for note in notes if note.code != "no_band"]
        notes += [Note("no_band", f"It has no limits and no p-values. {choice.withheld}")] * bool(choice.withheld)
    else:
        goodness = fit.goodness(drawn := min(choice.replicates, 999), choice.seed)
        if goodness.failed:
            message = f"{goodness.failed:,} of {drawn:,} replicates of the tests could not be fitted."
            notes.append(Note("failed_replicates", message))
    limits = values.estimate[0], values.lower[0], values.upper[0]
    return Candidate(model, fit, goodness, *limits, tuple(notes), _standing(fit, goodness, sample))


@quiet
def _standing(fit: Fit, goodness: Goodness, sample: Sample) -> str:
    """The p-values say little about a fit that rules out an observation, so that is said first."""
    fitted = fitted_of(fit)
    in_tail, elsewhere = ruled_out(fitted)
    if in_tail:
        return "Rejected: rules out an observation"
    if goodness.anderson_darling_p <= _REJECTED:
        return "Rejected by the test"
    tested = not np.isnan(goodness.anderson_darling_p)
    if tested and worst(faults_of(fitted, field_of(context_of(sample)))) == "poor":
        return "Rejected: misses the tail"
    if any(note.code == "unlikely_extreme" for note in fit.notes):
        return _LIGHT_TAIL
    return _RULES_OUT if elsewhere else "Fits" if tested else "Not tested"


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
        value = getattr(candidate.goodness, by) * (-1 if by == "correlation" else 1)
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
    """A row a model, best first: its value at T with limits, its tests and measures of fit, and its notes.

    A model is `(family, method)`, `(family, method, options)` or one word such as "ll2:gm:-0.5:0.5". By default they
    are those that suit the sample. One that cannot be fitted keeps its row, with the reason.
    `attrs["notes"]` holds what applies to all.

    >>> peaks = [310, 455, 290, 620, 380, 505, 720, 340, 410, 950]
    >>> compare(peaks, [("nor", "mom"), ("gev", "lmom")])["dist"].tolist()
    ['gev', 'nor']
    """
    sample, choice = as_sample(sample), BandChoice(level, kind, replicates, seed)
    chosen, T = (
        list(dict.fromkeys(models_from(usual_models(sample) if models is None else models))),
        real(T, "The return period"),
    )
    rank, zeros = one_of(rank, "rank", RANKINGS), one_of(zeros, "zeros", ZERO_RULES)
    candidates: list[Candidate] = []
    for model in chosen:
        candidates.append(assess(sample, model, zeros, T, choice, stage(progress, len(candidates), len(chosen))))
        progress(len(candidates) / len(chosen))
    table = comparison_frame(ranked(candidates, rank))
    table.attrs = {"unit": sample.unit, "notes": sample.notes + shared_notes(sample, candidates, T, choice)}
    return table


def shared_notes(sample: Sample, candidates: Iterable[Candidate], T: float, choice: BandChoice) -> tuple[Note, ...]:
    """What is said once of all the candidates."""
    fits = [each.fit for each in candidates if each.fit][:1]
    notes = tuple(note for fit in fits for note in fit.notes_at(T) if note.code == "extrapolation")
    reason = why_untested(sample, choice)
    return (Note("no_band", f"Nothing is simulated, so there are no p-values. {reason}"), *notes) if reason else notes
