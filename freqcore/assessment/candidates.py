"""The models that suit each kind of sample, and which of them its values allow."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from freqcore.context import Context, context_of, solved
from freqcore.errors import FreqError
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, quiet
from freqcore.series.quantities import is_deficit
from freqcore.series.sample import Sample

PLAUSIBLE = 2.0  # in log-likelihood less a unit a parameter, so an AIC within 4 of the best
# A fit by moments may rule out a value at the end that is of no interest. That must not decide alone.
_DEAREST_VALUE = 3.0


class Kind(NamedTuple):
    words: str
    models: tuple[Model, ...]  # the customary one first


def _kind(words: str, codes: str) -> Kind:
    return Kind(words, tuple(map(Model.parse, codes.split())))


KINDS_OF_SAMPLE = {
    "floods": _kind("annual maxima", "gev:lmom glo:lmom ln3:lmom pe3:lmom lp3:mom"),
    "rain": _kind("rainfall maxima", "gev:lmom gum:lmom glo:lmom ln3:lmom pe3:lmom"),
    "dry floods": _kind("maxima with zeros", "gev:lmom lp3:lmom ln2:lmom gam:lmom wei2:lmom"),
    "signed": _kind("maxima with negative values", "gev:lmom glo:lmom ln3:lmom pe3:lmom"),
    "low flows": _kind("low flows", "lp3:lmom wei:lmom wei2:lmom gam:lmom ln2:lmom"),
    "dry low flows": _kind("low flows with zeros", "wei2:lmom gam:lmom ln2:lmom lp3:lmom"),
    "signed lows": _kind("minima with negative values", "pe3:lmom gev:lmom ln3:lmom glo:lmom"),
    "excesses": _kind("peaks over a threshold", "gpa:lmom wei:lmom gam:lmom ln2:lmom"),
    "peaks": _kind("peaks", "gpa:lmom wei:lmom pe3:lmom ln3:lmom gev:lmom"),
    "deficits": _kind("deficits", "wei2:lmom gpa2:lmom gam:lmom ln2:lmom ll2:lmom"),
    "all": _kind("the values of a continuous record", "ln3:lmom gpa:lmom lp3:lmom gev:lmom"),
}


def kind_of(context: Context) -> Kind:
    return KINDS_OF_SAMPLE[_name_of_kind(context)]


def is_river_floods(sample: Sample) -> bool:
    """Whether these are annual floods with a true zero and none at it, which is all that real rivers have scored."""
    context = context_of(sample)
    return _name_of_kind(context) == "floods" and context.floor == 0 and sample.threshold is None


def _name_of_kind(context: Context) -> str:
    sample, lowest = context.sample, context.values.min(initial=np.inf)
    series = sample.series if sample else "" if context.series is None else context.series.attrs.get("series", "")
    if context.threshold is not None:
        return "excesses"
    if not context.independent:
        return "all"
    if context.recurrence.tail == "lower":
        return "signed lows" if lowest < 0 else "low flows" if lowest else "dry low flows"
    # A table of events tells only by its heading. Annual values are left out, since floods have volumes too.
    listed = sample and series in ("events", "undated") and is_deficit(sample.variable)
    if lowest >= 0 and (series == "deficits" or listed):
        return "deficits"
    if (
        series in ("peaks", "events")
        or (sample and sample.observed_years)
        or context.recurrence.rate != 1
        or context.recurrence.events
    ):
        return "peaks"
    if lowest <= 0:
        return "signed" if lowest else "dry floods"
    return "rain" if sample and sample.rain else "floods"


class Rival(NamedTuple):
    model: Model  # as a user would choose it; a fit to excesses may use its bounded form
    fitted: Fitted
    behind: float  # the best candidate's support less its own


class Field(NamedTuple):
    """The candidates that could be fitted, in their own order."""

    rivals: list[Rival]
    least_density: Array  # the log density below which a value counts no further
    best: float

    @property
    def plausible(self) -> list[Rival]:
        return [rival for rival in self.rivals if rival.behind <= PLAUSIBLE]

    @quiet
    def behind(self, fitted: Fitted) -> float:
        """0 for a fit that treats zeros otherwise, since likelihoods then do not compare."""
        return self.best - _support(fitted, self.least_density) if fitted.sample.size == self.least_density.size else 0


def _support(fitted: Fitted, least_density: Array) -> float:
    density = np.maximum(fitted.family.logpdf(fitted.sample, fitted.theta), least_density)
    return float(density.sum() - len(fitted.family.parameters))


def field_of(context: Context) -> Field:
    return context.remember("field", lambda: _field(context))


@quiet
def _field(context: Context) -> Field:
    fits = {}
    for model in kind_of(context).models:
        with suppress(FreqError):
            fits[model] = solved(model, context, "conditional" if context.values.min(initial=0) == 0 else "auto")
    if not fits:
        return Field([], np.empty(0), 0.0)
    densities = np.array([each.family.logpdf(each.sample, each.theta) for each in fits.values()])
    best = np.where(np.isfinite(densities), densities, -np.inf).max(axis=0)
    least = np.where(np.isfinite(best), best, best[np.isfinite(best)].min(initial=np.inf)) - _DEAREST_VALUE
    supports = [_support(each, least) for each in fits.values()]
    rivals = [Rival(*pair, max(supports) - support) for pair, support in zip(fits.items(), supports, strict=True)]
    return Field(rivals, least, max(supports))
