"""The model for someone who chooses none: the customary one, unless the data speak against it."""

from typing import NamedTuple

from freqcore.assessment.candidates import KINDS_OF_SAMPLE, PLAUSIBLE, Rival, field_of, kind_of
from freqcore.assessment.verdict_reasons import LEVELS, Level, faults_of, worst
from freqcore.context import Context, context_of
from freqcore.estimation.model import METHODS, Model
from freqcore.numerics.arrays import quiet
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


def suggest(sample: Sample) -> Suggestion:
    return suggestion_for(context_of(sample))


def suggestion_for(context: Context) -> Suggestion:
    return context.remember("suggestion", lambda: by_margin(context, CONVINCING))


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


def suggested_rival(context: Context) -> Rival | None:
    """The suggested model among the candidates; None if none could be fitted."""
    model = suggestion_for(context).model
    return next((each for each in field_of(context).rivals if each.model == model), None)


def usual_models(sample: Sample) -> tuple[Model, ...]:
    return kind_of(context_of(sample)).models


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
