"""How well the design values are known, as their limits tell."""

import numpy as np

from freqcore.assessment.verdict_reasons import Fault, Level, judged_period, ratio
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array
from freqcore.uncertainty.band import Band
from freqcore.wording import figure

_ROUGH, _UNKNOWN, _USELESS = 5, 100, 1000  # factors between a design value and one of its limits
_TOO_LONG = 1e9  # to be written out in a table. Released reports give the digits of any smaller limit
# Warnings on the band or on single rows that the verdict answers for.
_DOUBTS = ("outside_band", "band_at_limit", "weak_band", "few_replicates", "rough_limits", "negative_quantile")
_MOST_FAILED = 0.05


def off_scale(values: Array, estimate: Array, fitted: Fitted) -> Array:
    """Which limits or predictive values are too far out to mean anything."""
    scale = np.maximum(np.abs(estimate), np.abs(fitted.values).max(initial=0))
    return np.abs(values) > np.maximum(_USELESS * scale, _TOO_LONG)


def _factors(limits: Array, estimate: Array, fitted: Fitted) -> Array:
    """For each return period, the most by which a limit differs. A growth curve has no values to give it a scale."""
    times = ratio(limits, estimate, fitted) if fitted.n else limits / estimate
    return np.fmax.reduce(times if fitted.recurrence.tail == "upper" else np.maximum(times, 1 / times), initial=1)


def precision_faults(fitted: Fitted, periods: Array, band: Band, predictive: Array | None, counted: str) -> list[Fault]:
    """Of a table with these limits. In the upper tail, only what lies above the estimate can be absurd."""
    faults = [Fault("doubtful", note.message, note.code) for note in band.notes if note.code in _DOUBTS]
    if band.failed > _MOST_FAILED * band.replicates:
        faults += [
            Fault("doubtful", note.message, note.code) for note in band.notes if note.code == "failed_replicates"
        ]
    estimate = np.ravel(band.estimate)
    shown = [band.lower, band.upper] if predictive is None else [band.lower, band.upper, predictive]
    factors = _factors(np.array(shown), estimate, fitted)
    if not (factors > _ROUGH).any():
        return faults
    customary = int(np.abs(periods - judged_period(fitted)).argmin())
    row = customary if factors[customary] > _ROUGH else int((factors > _ROUGH).argmax())
    level: Level = "poor" if factors[customary] > _UNKNOWN else "doubtful"
    known = f"is known only to within a factor of {figure(factors[row], 2)}"
    if factors[row] > _USELESS:
        known = "has no useful limit"
    more = (
        "historic floods, or pooling with similar stations" if fitted.recurrence.tail == "upper" else "similar stations"
    )
    reason = f"The {periods[row]:,.7g}-{counted} value {known}. A longer record would help, and so would {more}."
    return [Fault(level, reason, "imprecise"), *faults]


def precision_sentence(fitted: Fitted, periods: Array, band: Band, counted: str) -> str:
    """How well the value at the customary period is known."""
    row = int(np.abs(periods - judged_period(fitted)).argmin())
    value, lower, upper = (float(np.ravel(each)[row]) for each in (band.estimate, band.lower, band.upper))
    if value == 0 == fitted.floor:
        reach = f"may be as high as {figure(upper, 2)}" if upper else "is zero even at its upper limit"
        return f"The {periods[row]:,.7g}-{counted} value {reach}."
    less, more = figure(value - lower, 2), figure(upper - value, 2)
    if value > 0 and fitted.floor >= 0:
        less, more = f"{1 - lower / value:.0%}", f"{upper / value - 1:.0%}"
    return f"The true {periods[row]:,.7g}-{counted} value may be {less} lower or {more} higher."
