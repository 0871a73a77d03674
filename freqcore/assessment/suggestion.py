"""The model for someone who chooses none.

A short record of river floods borrows from other rivers. Any other gets its own model: the customary one, unless the
data speak against it.
"""

from typing import NamedTuple

from freqcore.assessment.blend_checks import blended_field
from freqcore.assessment.borrowing import BORROWING, could_borrow, is_named_as_floods
from freqcore.assessment.candidates import KINDS_OF_SAMPLE, PLAUSIBLE, Rival, field_of, kind_of
from freqcore.assessment.verdict_reasons import LEVELS, Fault, Level, faults_of, worst
from freqcore.context import Context, context_of, solved
from freqcore.errors import FreqError
from freqcore.estimation.model import METHODS, Model
from freqcore.numerics.arrays import quiet
from freqcore.series.quantities import names_quantity
from freqcore.series.sample import Sample

# The lead in log-likelihood at which another family displaces the customary one; see `benchmarks.suggestion`.
CONVINCING = PLAUSIBLE

# The start of a format's name: where it is from, and the model usual there for annual floods.
_NATIONAL = {
    ("USGS annual peaks", "WATSTORE"): ("the United States", "lp3:ema"),
    ("USGS", "CAMELS"): ("the United States", "lp3:mom"),
    ("NRFA",): ("the United Kingdom", "glo:lmom"),
    ("BoM",): ("Australia", "gev:lmom"),
    ("Water Survey of Canada",): ("Canada", "gev:lmom"),
    ("HidroWeb",): ("Brazil", "gum:mom"),
}


class Suggestion(NamedTuple):
    model: Model
    reason: str


def suggest(sample: Sample, borrow: bool = True) -> Suggestion:
    return suggestion_for(context_of(sample), borrow)


def suggestion_for(context: Context, borrow: bool = True) -> Suggestion:
    """Unless it may `borrow` from other rivers, this is the record's own model."""
    if borrow:
        return context.remember("suggestion", lambda: with_borrowing(context, BORROWING))
    return context.remember("own model", lambda: by_margin(context, CONVINCING))


def with_borrowing(context: Context, blend: Model) -> Suggestion:
    """This blend where it suits the record, and otherwise the record's own model."""
    assert blend.prior
    faults = _blend_faults(context, blend) if could_borrow(context) and is_named_as_floods(context) else None
    if faults is None:
        return suggestion_for(context, borrow=False)
    if any(fault.code == "unlike_prior" for fault in faults):
        why = "this record is unlike them"
    elif faults and (worst(faults) == "poor" or _own_level(context) == "good"):
        why = "the checks speak against the curve that would"
    else:
        count = context.values.size
        return Suggestion(
            blend,
            f"{count} floods say little of the rarest ones, so the curve borrows part of its spread and skew from "
            f"{blend.prior.source}.",
        )
    model, reason = suggestion_for(context, borrow=False)
    return Suggestion(model, f"{reason} Nothing is borrowed from other rivers, since {why}.")


@quiet
def _blend_faults(context: Context, blend: Model) -> list[Fault] | None:
    """Those that its verdict finds in the fit itself; None if there is no fit."""

    def faults() -> list[Fault] | None:
        try:
            fitted = solved(blend, context, "auto")
        except FreqError:
            return None
        return faults_of(fitted, blended_field(fitted, context))

    return context.remember(blend.code, faults)


def _own_level(context: Context) -> Level:
    model = suggestion_for(context, borrow=False).model
    return next((level_of(each, context) for each in field_of(context).rivals if each.model == model), "poor")


def suggested_level(context: Context) -> Level:
    """The suggested model's verdict, leaving aside what is wrong with the sample."""
    model = suggestion_for(context).model
    return worst(_blend_faults(context, model) or []) if model.prior else _own_level(context)


def blend_if_floods(sample: Sample) -> Model | None:
    """The blend to offer for values that do not say what they measure, in case they are a river's floods."""
    context = context_of(sample)
    unknown = not (sample.unit or names_quantity(sample.variable) or is_named_as_floods(context))
    return BORROWING if unknown and could_borrow(context) else None


def level_of(rival: Rival, context: Context) -> Level:
    """A candidate's verdict, leaving aside what is wrong with the sample."""
    return context.remember(rival.model.code, lambda: worst(faults_of(rival.fitted, field_of(context))))


@quiet
def by_margin(context: Context, convincing: float) -> Suggestion:
    (words, (customary, *_)), field = kind_of(context), field_of(context)
    usual = customary.family.label
    if not field.rivals:  # its fit will say why
        return Suggestion(customary, f"{usual} is the usual family for {words}.")
    ranked = sorted(
        field.rivals, key=lambda each: -1 if each.model == customary and each.behind <= convincing else each.behind
    )
    near = [each for each in ranked if each.behind <= convincing]
    chosen = next((each for each in near if level_of(each, context) == "good"), None)
    chosen = chosen or min(near, key=lambda each: LEVELS.index(level_of(each, context)))
    family = chosen.model.family.label
    if level_of(chosen, context) == "poor":
        reason = f"No usual family for {words} fits well; {family} is among the nearest."
    elif chosen.model == customary:
        reason = f"{usual} is the usual family for {words}, and no other fits these clearly better."
    elif near[0].model == customary:
        reason = f"{family} fits these {words} as well as the usual {usual}, and less speaks against it."
    else:
        reason = f"{family} fits these {words} clearly better than the usual {usual}."
    return Suggestion(chosen.model, reason)


def usual_models(sample: Sample) -> tuple[Model, ...]:
    """The candidates for this kind of sample, after the blend where that is suggested."""
    suggested, candidates = suggest(sample).model, kind_of(context_of(sample)).models
    return (suggested, *candidates) if suggested.prior else candidates


def national_model(sample: Sample, file_format: str) -> tuple[str, Model] | None:
    """The country of a file's agency, and the model usual there, for annual floods."""
    if kind_of(context_of(sample)) not in (KINDS_OF_SAMPLE["floods"], KINDS_OF_SAMPLE["dry floods"]):
        return None
    found = (custom for starts, custom in _NATIONAL.items() if file_format.startswith(starts))
    return next(((country, Model.parse(code)) for country, code in found), None)


def with_orders(model: Model) -> Model:
    """The model itself if it has a pair of orders, or else the nearest that has."""
    if model.pair:
        return model
    for family in (model.family, Model.of(model.family.bounded_form or "ll2", "lmom").family):
        for method in family.methods:
            if METHODS[method].pair:
                # Untrimmed, the curve starts where L-moments left it.
                return Model.of(family.code, method, {"orders": (0, 0)} if method == "tlmom" else {})
    raise AssertionError("the log-logistic has orders")
