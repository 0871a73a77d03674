"""Two stations' annual values by the same years, though one may give dates and the other only years."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.series.days import MONTHS
from freqcore.series.sample import Sample
from freqcore.series.years import years_from
from freqcore.wording import listed

_START_MONTHS = (10, 1, *range(2, 10), 11, 12)  # the water year wins a tie, and then the calendar year
_MOST_MISPLACED = 0.1  # of a record's values; beyond it, its years are not the other's


class Paired(NamedTuple):
    """Two Series by year, the month in which those years start, and notes on how they were matched."""

    short: pd.Series
    long: pd.Series
    start_month: int
    notes: list[Note]


def paired_years(short: Sample, long: Sample) -> Paired:
    """The year starts in the month that suits the short record best and, after that, the long one."""
    own, other = _misplaced(short), _misplaced(long)
    month = min(_START_MONTHS, key=lambda month: (own[month], other[month]))
    if other[month] > _MOST_MISPLACED * len(long.values):
        raise FreqError(
            f"The years of this record start in {MONTHS[month]} and those of {long.station} do not, so their values "
            "cannot be paired. Take both by water years, or both by calendar years."
        )
    notes = []
    if any(_is_dated(each) for each in (short, long)):
        message = f"The records are paired by years that start in {MONTHS[month]}, each named for its end."
        if bare := [each.station for each in (short, long) if not _is_dated(each) and each.times is None]:
            message += f" The years of {bare[0]} have no dates, and are taken to be the same."
        notes.append(Note.info("paired_years", message))
    by_year = []
    for each in (short, long):
        years = pd.Index(years_from(each.values.index, month), name="year")
        by_year.append(each.values.set_axis(years).groupby("year").max())
        if years.has_duplicates:
            twice = listed(years[years.duplicated()].unique(), 12)
            notes.append(Note("lesser_peaks", f"Only the largest value of {each.station} is used in {twice}."))
    return Paired(by_year[0], by_year[1], month, notes)


def _is_dated(sample: Sample) -> bool:
    return isinstance(sample.values.index, pd.DatetimeIndex)


def _misplaced(sample: Sample) -> dict[int, int]:
    """For each month, how many values would share a year, or leave their own, if the year started then."""
    dates = sample.values.index if _is_dated(sample) else sample.times
    if not isinstance(dates, pd.DatetimeIndex):
        return dict.fromkeys(_START_MONTHS, 0)
    years = {month: years_from(dates, month) for month in _START_MONTHS}
    if _is_dated(sample):
        return {month: each.size - np.unique(each).size for month, each in years.items()}
    return {month: int((each != sample.values.index).sum()) for month, each in years.items()}


def years_set_aside(sample: Sample, start_month: int) -> set[int]:
    """The sample knows these values by their labels only."""
    entries = {label: entry for entry, label in sample.labels.items()}
    labels = (re.sub(r" \(\d+\)$", "", label) for label in sample.set_aside)
    found = [entries.get(label, label) for label in labels]
    return years_in([pd.DatetimeIndex(found) if _is_dated(sample) else pd.Index(found, dtype=int)], start_month)


def years_in(indexes: Iterable[pd.Index], start_month: int) -> set[int]:
    """Every year that these dates or years fall in."""
    return {int(year) for index in indexes if len(index) for year in years_from(index, start_month)}
