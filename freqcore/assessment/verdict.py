"""How far a fit's design values can be trusted, and the way out where they cannot."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from freqcore.assessment.suggestion import suggested_level, suggestion_for
from freqcore.assessment.verdict_reasons import LEVELS, Fault, Level, worst
from freqcore.context import Context
from freqcore.errors import Note
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model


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
    _faults: tuple[Fault, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return " ".join([f"{self.level.capitalize()}.", *self.reasons])


class Findings(NamedTuple):
    """What can be said of a curve before its band is known."""

    faults: list[Fault]
    good: str  # the reason to give if there are none
    ways_out: Sequence[Remedy] = ()


def unsaid(notes: Iterable[Note], verdict: Verdict) -> list[Note]:
    """The notes to show beside a verdict: those that it does not say itself."""
    said = {fault.code for fault in verdict._faults}
    return [note for note in notes if note.code not in said]


def faults_in(verdict: Verdict) -> tuple[Fault, ...]:
    """The gravest first."""
    return verdict._faults


def remedies(verdict: Verdict) -> tuple[Remedy, ...]:
    """What might give a better verdict."""
    return verdict._remedies


def verdict_keys(verdict: Verdict) -> dict[str, Any]:
    """As the commands print it in JSON."""
    return {"level": verdict.level, "reasons": verdict.reasons}


def verdict_from(findings: Findings, precision: str = "") -> Verdict:
    """The verdict on a curve. A good one ends with the sentence on its `precision`."""
    faults = sorted(findings.faults, key=lambda fault: -LEVELS.index(fault.level))
    if not faults:
        return Verdict("good", (findings.good, precision) if precision else (findings.good,))
    reasons = tuple(dict.fromkeys(fault.reason for fault in faults))
    return Verdict(worst(faults), reasons, tuple(findings.ways_out), tuple(faults))


def better_model(fitted: Fitted, context: Context, own: list[Fault]) -> list[Remedy]:
    """The suggested model, if it has lesser faults than the fit's `own`. No plausible candidate has lesser than it."""
    if not own:
        return []
    suggested = suggestion_for(context).model
    if fitted.model == (suggested if context.threshold is None else suggested.bounded):
        return []
    better = LEVELS.index(suggested_level(context)) < LEVELS.index(worst(own))
    return [Remedy(f"Use {suggested.label}", suggested)] if better else []
