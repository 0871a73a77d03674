"""The curves that one answer holds, any of which a report may adopt."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from freqcore.answers.answer import Answer
from freqcore.curves.combined import band_sentence
from freqcore.curves.curve import label_of
from freqcore.curves.design_values import Design
from freqcore.distributions import find_family
from freqcore.errors import Note
from freqcore.estimation.model import Model

_COLES = "Coles, S. (2001), An introduction to statistical modeling of extreme values."
_HOSKING = "Hosking, J. R. M. and Wallis, J. R. (1997), Regional frequency analysis: an approach based on L-moments."


class Estimate(NamedTuple):
    """One curve's design values. Any but a model of the record alone says how it was made, in `method`."""

    label: str
    design: Design
    notes: Sequence[Note]
    method: Sequence[str] = ()
    references: Sequence[str] = ()
    when: str = ""  # for a curve that holds at one time only, as in "in 2030"

    def at(self, T: float) -> Design:
        """Its value and limits at one return period."""
        return self.design.choice.design(self.design.fit, T)


def with_model(answer: Answer, model: Model) -> Answer:
    """The same request by another model. Unlike `Answer.with_model`, it keeps the further curves."""
    return replace(answer, request=replace(answer.request, model=model, pooled=None, combined=None))


def model_estimate(answer: Answer) -> Estimate:
    """That of the answer's model, on the record alone."""
    return Estimate(answer.label, answer.design, answer.notes)


def _of_trend(answer: Answer) -> Estimate:
    outlook = answer.outlook
    change, section = outlook.change, outlook.section
    family, moving = find_family(change.trend.dist).label, " and ".join(change.trend.changes)
    method = [
        f"The {family} family was fitted by maximum likelihood to {change.years.size:,} annual values, with its "
        f"{moving} following {change.follows}.",
        f"The design values are those of {outlook.year}, with limits from the profile likelihood.",
        "T is 1 over the chance in that one year, and is no waiting time.",
        change.finding,
    ]
    label = f"{family}, changing with {change.follows}, in {outlook.year}"
    return Estimate(label, outlook.design, section.notes, method, [_COLES], f"in {outlook.year}")


def _of_region(answer: Answer) -> Estimate:
    pooling = answer.pooling()
    design = pooling.design(pooling.curve)
    return Estimate(label_of(design.fit), design, pooling.section.notes, design.method_sentences, [_HOSKING])


def _of_site(answer: Answer) -> Estimate:
    design = answer.site.design
    return Estimate(label_of(design.fit), design, design.notes, design.method_sentences, [_HOSKING])


def _of_seasons(answer: Answer) -> Estimate:
    union = answer.by_seasons
    design = union.design
    method = [*design.method_sentences, *([band_sentence(design.band.kind)] if design.band else [])]
    return Estimate(union.label, design, union.notes, method)


class Further(NamedTuple):
    """A kind of curve that a request may ask for besides its model."""

    title: str
    of: Callable[[Answer], Estimate]
    elsewhere: bool = False  # whether it is for another place than the station, whose values then say nothing of it


# By the field of the request that asks for each. The same word names its section.
FURTHER = {
    "trend": Further("The trend, at its year", _of_trend),
    "region": Further("The pooled curve", _of_region),
    "two_seasons": Further("The union of two seasons", _of_seasons),
    "ungauged": Further("The site with no gauge", _of_site, elsewhere=True),
}


def further_in(answer: Answer) -> list[str]:
    """The codes of the further curves that were asked for."""
    return [code for code in FURTHER if getattr(answer.request, code)]
