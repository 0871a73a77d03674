"""Which samples may be blended with a prior, and the blends of other families that stand beside one."""

from contextlib import suppress

from freqcore.assessment.candidates import Field, Rival, field_of
from freqcore.context import Context, solved
from freqcore.errors import FreqError
from freqcore.estimation.blend import NEEDS_TRUE_ZERO
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.estimation.prior import KINDS_OF_VALUES, RatioPrior
from freqcore.series.quantities import is_flow


def kind_of_values(context: Context) -> str:
    """A key of `KINDS_OF_VALUES`; empty for annual maxima that do not say what they measure."""
    sample, recurrence = context.sample, context.recurrence
    series = sample.series if sample else "" if context.series is None else context.series.attrs.get("series", "")
    if not context.independent:
        return "all"
    if context.threshold is not None:
        return "excesses"
    if series == "deficits":
        return "deficits"
    if recurrence.tail == "lower" or series == "minima":
        return "lows"
    if series in ("peaks", "events") or recurrence.rate != 1 or recurrence.events or (sample and sample.observed_years):
        return "events"
    if sample and sample.rain:
        return "rain"
    return "floods" if sample and is_flow(sample.variable, sample.unit) else ""


def why_no_true_zero(context: Context) -> str:
    """Empty if the values have one."""
    if context.floor > -float("inf") or not context.values.size:
        return ""
    if (lowest := context.values.min()) < 0:
        return f"These values go below zero, to {lowest:g}."
    return "These values are measured from an arbitrary datum, as stages and temperatures are."


def require_blendable(context: Context, prior: RatioPrior) -> None:
    """Refuses values with no true zero, and those of another kind than the prior describes."""
    if reason := why_no_true_zero(context):
        raise FreqError(f"{NEEDS_TRUE_ZERO} {reason} Fit them by L-moments.")
    if prior.kind and (kind := kind_of_values(context)) not in ("", prior.kind):
        raise FreqError(
            f"This prior describes {KINDS_OF_VALUES[prior.kind]}, and these are {KINDS_OF_VALUES[kind]}. Take the "
            "prior from stations with the same kind of values, or fit them by L-moments."
        )


def blended_field(fitted: Fitted, context: Context) -> Field:
    """The families that the record allows, each blended with this fit's prior. One with no blend is left out."""
    field, rivals = field_of(context), {}
    for rival in field.plausible:
        if "blend" in rival.model.family.methods:
            model = Model.of(rival.model.dist, "blend", fitted.model.options)
            with suppress(FreqError):
                blend = solved(model, context, "conditional" if fitted.zeros else "keep")
                rivals[model] = Rival(model, blend, rival.behind)
    return field._replace(rivals=list(rivals.values()))
