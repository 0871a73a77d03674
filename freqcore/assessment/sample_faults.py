"""What speaks against any fit to a sample: its length, its tail, slips in its record, and its screening."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from freqcore.assessment.verdict import Remedy
from freqcore.assessment.verdict_reasons import Fault, Level
from freqcore.context import Context
from freqcore.errors import FreqError
from freqcore.series.sample import Sample, gauged_part
from freqcore.series.sampling import as_sample
from freqcore.series.screening import break_scores, screen
from freqcore.wording import listed

_SHORT, _TOO_SHORT = 10, 5  # years, or values
_ENOUGH_LEFT = 20  # values after a break


def sample_faults(context: Context) -> tuple[list[Fault], list[Remedy]]:
    """What speaks against any fit to these values, and the ways out."""
    return context.remember("sample-faults", lambda: _of_sample(context))


def _of_sample(context: Context) -> tuple[list[Fault], list[Remedy]]:
    faults, ways, sample, n = [], [], context.sample, context.values.size
    if any(note.code == "tail" for note in context.notes):
        faults.append(Fault("poor", "These are minima, but large values are taken as the rare ones."))
        ways.append(Remedy("Use the lower tail", choices={"tail": "lower"}))
    if any(note.code == "rate" for note in context.notes):
        faults.append(Fault("poor", "These are events, but return periods ignore their rate."))
    if sample and sample.slips:
        one, days = len(sample.slips) == 1, listed(sample.slips, 3)
        slips = "a likely slip" if one else "likely slips"
        faults.append(Fault("doubtful", f"It rests on {slips} in the record, on {days}.", "slip"))
        words = f"Leave out {days}" if one else f"Leave out these {len(sample.slips):,} days"
        ways.append(Remedy(words, choices={"skip_days": ",".join([*sample.skipped_days, *sample.slips])}))
    years = (sample and sample.observed_years) or n / context.recurrence.rate
    if min(years, n) < _SHORT:
        length = f"{n} values" if n <= years else f"{years:.1f} years"
        level: Level = "poor" if min(years, n) < _TOO_SHORT else "doubtful"
        faults.append(Fault(level, f"It rests on only {length}.", "short"))
    if sample and sample.series != "deficits" and sample.threshold is not None and context.threshold is None:
        reason = "The peaks are not fitted as excesses, so the fit ignores their threshold."
        faults.append(Fault("doubtful", reason, "no_excess"))
        ways.append(Remedy("Fit the excesses", choices={"excess": True}))
    with suppress(FreqError):  # too few or too many to screen
        dated = sample or (None if context.series is None else as_sample(context.series))
        if dated and dated.values.index.name != "row":  # undated values may have been sorted
            found, further = _screened(gauged_part(dated))
            faults, ways = faults + found, ways + further
    return faults, ways


def _screened(sample: Sample) -> tuple[list[Fault], list[Remedy]]:
    doubtful, faults, ways = screen(sample)["doubtful"], [], []
    if doubtful["Trend"] or doubtful["Change point"]:
        years = np.asarray(getattr(sample.values.index, "year", sample.values.index))
        year = int(years[break_scores(sample.values.to_numpy()).argmax() + 1])
        after = replace(sample, values=sample.values[years >= year])
        change = "drift with time" if doubtful["Trend"] else f"shift around {year}"
        faults.append(Fault("doubtful", f"The values {change}, so the past may not describe the future.", "change"))
        if len(after.values) >= _ENOUGH_LEFT and not screen(after)["doubtful"][["Trend", "Change point"]].any():
            ways.append(Remedy(f"Use the years from {year}", choices={"first_year": year}))
    elif doubtful["Independence"]:
        faults.append(Fault("doubtful", "Successive values are related, so the limits are too narrow."))
    return faults, ways
