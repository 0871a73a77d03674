"""What a curve's design value is called."""

from freqcore.curves.kind import CurveKind
from freqcore.series.naming import design_name


def name_at(curve: CurveKind, T: float) -> str:
    """`design_name` for the curve's own sample, tail and way of counting."""
    return design_name(curve._sample, T, curve._fitted.recurrence.tail, curve._period_unit)
