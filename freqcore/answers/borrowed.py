"""A fit that borrows from other stations: where it came from, and how it stands beside the models of the record."""

from dataclasses import replace

import numpy as np

from freqcore.answers.answer import Answer
from freqcore.answers.comparison import Candidate, own_faults
from freqcore.curves.design_values import design
from freqcore.errors import FreqError, Note
from freqcore.io.wording import counted
from freqcore.uncertainty.goodness import Goodness

_NO_MEASURES = Goodness(np.nan, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan, failed=0)


def origin_of(answer: Answer) -> str:
    """One sentence for the top of a page; empty for a fit to the record alone."""
    request = answer.request
    if request.pooled:
        _ = answer.fit  # raises if the station is not in its region
        others = counted(len(answer.pooling().region.ratios) - 1, "other station")
        return f"This curve is pooled with {others}: the region's growth curve times this station's mean."
    if request.neighbour:
        return f"This record is extended by {len(answer.sample.added):,} years estimated from {request.neighbour.name}."
    return ""


def beside_models(answer: Answer, T: float) -> list[Candidate]:
    """What a comparison has besides the sample's models: a pooled curve, a union, or the gauged years alone."""
    if answer.request.pooled:
        return [answer.memo(_candidate, answer, T, answer.label, "It rests on the other stations too")]
    if answer.request.combined:
        return [answer.memo(_candidate, answer, T, answer.label, "It rests on the extremes of each season")]
    if answer.request.neighbour:
        name = f"{answer.model.label}, gauged years alone"
        return [answer.memo(_candidate, answer.alone, T, name, "It rests on fewer values than the others")]
    return []


def _candidate(answer: Answer, T: float, name: str, difference: str) -> Candidate:
    try:
        values = design(answer.fit, T, replace(answer.request.band, predictive=False))
    except FreqError as error:
        return Candidate(answer.model, notes=(Note("not_fitted", str(error)),), name=name)
    note = Note.info("other_values", f"{difference}, so it has no measures of fit, and the advice leaves it out.")
    return Candidate(answer.model, values, _NO_MEASURES, (note,), own_faults(answer.fit, answer.sample), name=name)
