"""Warnings for a chronology that says less than the user entered, or other than the file does."""

from collections.abc import Sequence

import pandas as pd

from freqcore.errors import FreqError, Note, RegulatedLeftOut
from freqcore.io.record import Record
from freqcore.io.wording import counted
from freqcore.series.annual import period_years
from freqcore.series.chronology import Chronology, Period, years_of
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.years import year_start, years_from
from freqcore.wording import listed


def with_peaks_left_out(refusal: str, notes: Sequence[Note], way_out: str = "") -> FreqError:
    """The error for too few peaks. It names any that their codes left out, among a chronology's `notes`."""
    causes = [note for note in notes if note.code in ("unfit_peaks", "regulated_peaks")]
    if any(note.code == "regulated_peaks" for note in causes):
        return RegulatedLeftOut(" ".join([refusal, *causes]))
    return FreqError(" ".join([refusal, *causes, way_out]).strip())


def cut_notes(historic: set[int], periods: Sequence[Period], first: int, last: int) -> list[Note]:
    """A warning if the chosen years, `first` to `last`, leave out historic floods or periods."""
    floods = sorted(year for year in historic if not first <= year <= last)
    spans = [f"{p.first} to {p.last}" for p in periods if p.lower and (p.first < first or p.last > last)]
    lost = []
    if floods:
        lost.append(f"the historic floods of {listed(floods, 12)}")
    if spans:
        lost.append(f"some or all of the historic periods ({listed(spans, 12)})")
    message = f"The chosen years leave out {' and '.join(lost)}. To keep that history, choose years that hold it."
    return [Note("history_cut", message)] if lost else []


def excluded_notes(years: Sequence[int], peaks: int) -> list[Note]:
    """A warning for the `years` whose peaks an infinite threshold leaves out. Raises if that is all the `peaks`."""
    if len(years) == peaks:
        raise FreqError("No peak is left, since every one lies in a period with an infinite threshold. Shorten it.")
    message = (
        f"Left out {counted(len(years), 'peak')} in years with an infinite threshold, which is how a specification "
        f"file excludes them: {listed(years, 12)}."
    )
    return [Note("excluded_peaks", message)] if years else []


def level_notes(level: float | None) -> list[Note]:
    """A warning for a specification's confidence level, which a chronology cannot pass on to a band."""
    if level in (None, 0.9):
        return []
    message = f"The specification file asks for a confidence level of {level:g}. Ask for that level with the limits."
    return [Note("specified_level", message)]


def contradictions(floods: Chronology, record: Record, sample: Sample, recipe: Recipe) -> list[Note]:
    """A warning for years that count as below their threshold, though the file has a larger value.

    That happens when the value was set aside, rejected, or dropped with an incomplete year.
    """
    years = years_of(floods)
    quiet = pd.Series(years.upper[~years.listed], years.year[~years.listed])
    if quiet.empty or record.values.index.name == "row":
        return []
    seen = pd.concat([record.values, record.excluded]) if len(record.excluded) else record.values
    if record.kind == "continuous":
        if recipe.total or recipe.duration or recipe.chosen("days") > 1:  # single readings do not compare with these
            return []
        named = period_years(seen.index, recipe.chosen("start_month"), recipe.season)
    elif isinstance(seen.index, pd.DatetimeIndex):
        start = year_start(pd.DatetimeIndex(sample.values.index)) if record.peak_codes is None else 10
        named = years_from(seen.index, start)
    else:
        named = seen.index.to_numpy()
    above = quiet.index[seen.groupby(named).max().reindex(quiet.index) > quiet]
    message = (
        f"These years count as having stayed below their threshold, yet the file holds a larger value that is not "
        f"used: {listed(above, 12)}. Enter it as a flood, or add a row for that year with a threshold of 0."
    )
    return [Note("not_quiet", message)] if len(above) else []
