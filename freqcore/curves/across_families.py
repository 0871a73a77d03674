"""The band across families: the envelope of the bands of the fit and of every candidate that the sample allows."""

from collections.abc import Mapping

import numpy as np

from freqcore.assessment.candidates import field_of
from freqcore.context import Context
from freqcore.errors import Note
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.band import Limits, prepare
from freqcore.wording import listed


def _rivals(context: Context, own: Model, level: float, replicates: int, seed: int) -> dict[Model, Limits | str]:
    """The limits of each plausible candidate but `own`, or why it has none."""
    kept: dict[tuple[object, ...], Limits | str] = context.remember("rival limits", dict)
    request, found = (level, replicates, seed), {}
    for key in [key for key in kept if key[1:] != request]:
        del kept[key]
    for fitted in (rival.fitted for rival in field_of(context).plausible if rival.fitted.model != own):
        if (key := (fitted.model, *request)) not in kept:
            try:
                kept[key] = prepare(fitted, level, "calibrated", replicates, seed)
            except NoBand as reason:
                kept[key] = str(reason)
        found[fitted.model] = kept[key]
    return found


def across_families(fitted: Fitted, context: Context, own: Limits, seed: int) -> Limits:
    return envelope(fitted.model, own, _rivals(context, fitted.model, own.level, own.replicates, seed))


def envelope(own_model: Model, own: Limits, rivals: Mapping[Model, Limits | str]) -> Limits:
    """The outermost of these limits. A rival that has none gives the reason in their place."""
    members = {own_model: own} | {model: each for model, each in rivals.items() if isinstance(each, Limits)}
    names = listed(dict.fromkeys(model.family.label for model in members), 8)
    notes = [Note.info("across_families", f"The band across families spans the bands of: {names}."), *own.notes]
    for model, each in rivals.items():
        if isinstance(each, str):
            notes.append(Note("family_left_out", f"The band across families leaves out {model.label}. {each}"))
        else:
            notes += [Note.info(note.code, f"{model.label}: {note.message}") for note in each.notes]

    def at(p: Probabilities) -> Array:
        lower, upper = np.stack([each.at(p) for each in members.values()], axis=1)
        return np.stack([lower.min(axis=0), upper.max(axis=0)])

    failed = max(each.failed for each in members.values())
    return Limits(at, own.level, "across_families", own.replicates, failed, tuple(notes))
