"""Neighbouring columns that together count through the calendar, under no headings or unknown ones."""

from dataclasses import dataclass, replace

import numpy as np

from freqcore.io.tables.headings import role_of
from freqcore.io.tables.spellings import is_clock, month_number
from freqcore.io.tables.timeline import (
    Samples,
    TimeColumns,
    could_be_years,
    holds_stamps,
    in_year,
    mostly,
    rises,
    within,
)
from freqcore.io.tables.unit_words import unit_of

_FIRST_COLUMNS = 8  # the year is looked for among these


@dataclass(frozen=True)
class Around:
    """The columns on either side of one that may hold years, which is at `place` among the `names`."""

    names: list[str]
    samples: Samples
    place: int

    @property
    def year(self) -> str:
        """The heading of the years."""
        return self.names[self.place]

    @property
    def years_repeat(self) -> bool:
        """Whether there are several rows to a year."""
        return len(set(self.samples[self.year])) <= len(self.samples[self.year]) / 2

    def has(self, offset: int) -> bool:
        """Whether there is a column this far to the right of the years."""
        return 0 <= self.place + offset < len(self.names)

    def counting(self, offset: int, low: int, high: int) -> str | None:
        """The column at this offset, if it has no telling heading and holds whole numbers in this range."""
        if not self.has(offset):
            return None
        name = self.names[self.place + offset]
        untold = name.startswith("Column ") or (self.years_repeat and not role_of(name) and not unit_of(name))
        return name if untold and within(self.samples[name], low, high) else None


def unheaded_parts(names: list[str], samples: Samples, chosen: str | None) -> TimeColumns | None:
    """The columns of the date, if those around a column of years fit one of the usual orders."""
    found = []
    for place in _places_of_years(names, samples, chosen):
        around = Around(names, samples, place)
        orders = (year_month_day, day_and_month_before_year, year_and_day_of_year, month_before_year)
        found.append(next(filter(None, (order(around) for order in orders)), None))
    # A station's number may look like a year, but it stands first and never changes.
    last_first = [columns for columns in reversed(found) if columns]
    return max(last_first, key=lambda columns: len(set(samples[columns.year or ""])) > 1, default=None)


def _places_of_years(names: list[str], samples: Samples, chosen: str | None) -> list[int]:
    """Columns that may be years, unless whole dates stand before them or tell of the same year."""
    first = names[:_FIRST_COLUMNS]
    spelled = {place: samples[name][0] for place, name in enumerate(first) if holds_stamps(samples[name])}
    return [
        place
        for place, name in enumerate(first)
        if role_of(name) in ("", "year")
        and chosen in (None, name)
        and could_be_years(samples[name])
        and not any(other < place or in_year(stamp, samples[name][0]) for other, stamp in spelled.items())
    ]


def year_month_day(around: Around) -> TimeColumns | None:
    """1990 12 31."""
    month, day = around.counting(1, 1, 12), around.counting(2, 1, 31)
    if month and day and len(around.names) > 3:
        return _with_time_of_day(TimeColumns(year=around.year, month=month, day=day), around, 3)
    return None


def day_and_month_before_year(around: Around) -> TimeColumns | None:
    """31 12 1990, or 12 31 1990."""
    first, second = around.counting(-2, 1, 31), around.counting(-1, 1, 31)
    if first and second and (around.counting(-2, 1, 12) or around.counting(-1, 1, 12)) and len(around.names) > 3:
        return _with_time_of_day(TimeColumns(year=around.year, month=first, day=second, swappable=True), around, 1)
    return None


def year_and_day_of_year(around: Around) -> TimeColumns | None:
    """1990 365, with values after them."""
    day = around.counting(1, 1, 366) if around.years_repeat and around.has(2) else None
    return TimeColumns(year=around.year, day=day) if day and _counts_days(around.samples[day]) else None


def month_before_year(around: Around) -> TimeColumns | None:
    """12 1990, with values after them."""
    month = around.counting(-1, 1, 12) if around.years_repeat and around.has(1) else None
    return TimeColumns(year=around.year, month=month) if month and len(set(around.samples[month])) > 3 else None


def _with_time_of_day(columns: TimeColumns, around: Around, offset: int) -> TimeColumns:
    """Add an hour at this offset and a minute after it, if values follow them, or else any column of clock times."""
    hour = around.counting(offset, 0, 24) if around.has(offset + 1) else None
    if hour and not _cycles(around.samples[hour]):
        hour = None
    minute = around.counting(offset + 1, 0, 59) if hour and around.has(offset + 2) else None
    clock = next((name for name in around.names if mostly(around.samples[name], is_clock)), hour)
    return replace(columns, clock=clock, minute=minute if clock == hour else None)


def _cycles(sample: list[str]) -> bool:
    """Whether a sample steps evenly round the hours of the day."""
    hours = [int(cell) for cell in sample if cell.isdecimal() and len(cell) < 3]
    steps = np.diff(hours) % 24
    return len(steps) > 4 and len(set(hours)) > 1 and np.mean(steps == np.median(steps)) > 0.7


def _counts_days(sample: list[str]) -> bool:
    return max(int(cell) for cell in sample if cell.isdecimal()) > 31 and rises(sample[: max(3, len(sample) // 8)])


def unheaded_month_and_day(following: list[str], samples: Samples) -> tuple[str | None, str | None]:
    """Without headings, month and day are known by following the year and by their range."""
    following = [name for name in following if name.startswith("Column ")]
    if not following or not (within(samples[following[0]], 1, 12) or mostly(samples[following[0]], month_number)):
        return None, None
    if len(following) > 1 and within(samples[following[1]], 1, 31):
        return following[0], following[1]
    return following[0], None
