"""How far a fit's design values can be trusted, and the way out where they cannot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from freqcore.assessment.candidates import PLAUSIBLE, field_of
from freqcore.assessment.suggestion import level_of, suggestion_for
from freqcore.assessment.verdict_reasons import LEVELS, Fault, Level, worst
from freqcore.context import Context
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


def better_model(fitted: Fitted, context: Context, own: list[Fault]) -> list[Remedy]:
    """The suggested model, or else the likeliest other, if it has lesser faults than the fit's `own`."""
    if not own:
        return []
    first, level = suggestion_for(context).model, LEVELS.index(worst(own))
    for each in sorted(field_of(context).rivals, key=lambda each: -1 if each.model == first else each.behind):
        if (each.model == first or each.behind <= PLAUSIBLE) and LEVELS.index(level_of(each, context)) < level:
            return [] if each.fitted.model == fitted.model else [Remedy(f"Use {each.model.label}", each.model)]
    return []
