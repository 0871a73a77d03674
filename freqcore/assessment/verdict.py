"""How far a fit's design values can be trusted, and the way out where they cannot."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from freqcore.assessment.candidates import PLAUSIBLE, field_of
from freqcore.assessment.suggestion import level_of, suggestion_for
from freqcore.assessment.verdict_reasons import LEVELS, Fault, Level, worst
from freqcore.context import Context
from freqcore.errors import FreqError
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.series.screening import break_scores, screen

_SHORT, _TOO_SHORT = 10, 5  # years, or values
_ENOUGH_LEFT = 20  # values after a break


class Remedy(NamedTuple):
    """Another model, or other choices of the sample."""

    words: str
    model: Model | None = None
    choices: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Verdict:
    """How far to trust the design values of a fit. It is a judgement, and may improve in a later release.

    Attributes
    ----------
    level : {"good", "doubtful", "poor"}
        The worst of what was found.
    reasons : tuple of str
        Sentences, the gravest first.
    """

    level: Level
    reasons: tuple[str, ...]
    _remedies: tuple[Remedy, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return " ".join([f"{self.level.capitalize()}.", *self.reasons])


def remedies(verdict: Verdict) -> tuple[Remedy, ...]:
    """What might give a better verdict."""
    return verdict._remedies


def verdict_keys(verdict: Verdict) -> dict[str, Any]:
    """As the commands print it in JSON."""
    return {"level": verdict.level, "reasons": verdict.reasons}


def verdict_from(faults: Iterable[Fault], good: str, ways_out: Iterable[Remedy] = ()) -> Verdict:
    """The verdict on a fit with these faults. `good` is the reason given where there are none."""
    gravest_first = sorted(faults, key=lambda fault: -LEVELS.index(fault.level))
    if not gravest_first:
        return Verdict("good", (good,))
    return Verdict(worst(gravest_first), tuple(fault.reason for fault in gravest_first), tuple(ways_out))


def sample_faults(context: Context) -> tuple[list[Fault], list[Remedy]]:
    """What speaks against any fit to these values, and the ways out."""
    return context.remember("sample-faults", lambda: _of_sample(context))


def better_model(fitted: Fitted, context: Context, own: list[Fault]) -> list[Remedy]:
    """The suggested model, or else the likeliest other, if it has lesser faults than the fit's `own`."""
    if not own:
        return []
    first, level = suggestion_for(context).model, LEVELS.index(worst(own))
    for each in sorted(field_of(context).rivals, key=lambda each: -1 if each.model == first else each.behind):
        if (each.model == first or each.behind <= PLAUSIBLE) and LEVELS.index(level_of(each, context)) < level:
            return [] if each.fitted.model == fitted.model else [Remedy(f"Use {each.model.label}", each.model)]
    return []


def _of_sample(context: Context) -> tuple[list[Fault], list[Remedy]]:
    faults, ways, sample, n = [], [], context.sample, context.values.size
    if any(note.code == "tail" for note in context.notes):
        faults.append(Fault("poor", "These are minima, but large values are taken as the rare ones."))
        ways.append(Remedy("Use the lower tail", choices={"tail": "lower"}))
    if any(note.code == "rate" for note in context.notes):
        faults.append(Fault("poor", "These are events, but return periods ignore their rate."))
    years = (sample and sample.observed_years) or n / context.recurrence.rate
    if min(years, n) < _SHORT:
        length = f"{n} values" if n <= years else f"{years:.1f} years"
        level: Level = "poor" if min(years, n) < _TOO_SHORT else "doubtful"
        faults.append(Fault(level, f"It rests on only {length}.", "short"))
    if sample and sample.series != "deficits" and sample.threshold is not None and context.threshold is None:
        reason = "The peaks are not fitted as excesses, so the fit ignores their threshold."
        faults.append(Fault("doubtful", reason, "no_excess"))
        ways.append(Remedy("Fit the excesses", choices={"excess": True}))
    with suppress(FreqError):  # too few or too many to screen
        dated = sample or (None if context.series is None else as_sample(context.series))
        if dated and dated.values.index.name != "row":  # undated values may have been sorted
            found, further = _screened(dated)
            faults, ways = faults + found, ways + further
    return faults, ways


def _screened(sample: Sample) -> tuple[list[Fault], list[Remedy]]:
    doubtful, faults, ways = screen(sample)["doubtful"], [], []
    if doubtful["Trend"] or doubtful["Change point"]:
        years = np.asarray(getattr(sample.values.index, "year", sample.values.index))
        year = int(years[break_scores(sample.values.to_numpy()).argmax() + 1])
        after = replace(sample, values=sample.values[years >= year])
        change = "drift with time" if doubtful["Trend"] else f"shift around {year}"
        faults.append(Fault("doubtful", f"The values {change}, so the past may not describe the future.", "change"))
        if len(after.values) >= _ENOUGH_LEFT and not screen(after)["doubtful"][["Trend", "Change point"]].any():
            ways.append(Remedy(f"Use the years from {year}", choices={"first_year": year}))
    elif doubtful["Independence"]:
        faults.append(Fault("doubtful", "Successive values are related, so the limits are too narrow."))
    return faults, ways
