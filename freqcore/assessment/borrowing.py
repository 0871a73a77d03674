"""When the suggestion borrows from other rivers: only for the kind of record on which that was measured to help."""

from freqcore.assessment.candidates import KINDS_OF_SAMPLE, kind_of
from freqcore.context import Context
from freqcore.estimation.model import Model
from freqcore.series.quantities import is_flood_flow

BORROWING = Model.of("glo", "blend")  # with the prior that ships; `benchmarks.flood_prior` compares it with others
# In years. The gain shrinks with the record's length, and too few records are long enough to measure it further.
LONGEST_BORROWER = 50


def could_borrow(context: Context) -> bool:
    """Whether these are few enough annual maxima, all above a true zero, whatever they are maxima of."""
    sample = context.sample
    if kind_of(context) != KINDS_OF_SAMPLE["floods"] or context.floor != 0 or context.values.size > LONGEST_BORROWER:
        return False
    if sample is None:
        return True
    # Of a continuous record, the highest day or reading of the whole year.
    peaks = sample.series == "maxima" and sample.days == 1 and sample.season is None and sample.totals is None
    return sample.threshold is None and (peaks or sample.series in ("annual", "undated"))


def is_named_as_floods(context: Context) -> bool:
    """Whether a heading or a unit says so. Bare numbers might be stages, rain or wind."""
    return bool(context.sample and is_flood_flow(context.sample.variable, context.sample.unit))
