"""Which columns of a table say when each row was. Each rule finds one part, and `find_time_columns` orders them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from freqcore.io.tables.counted_time import with_counted_day, with_counted_minute
from freqcore.io.tables.headings import role_of, words_of
from freqcore.io.tables.spellings import is_clock
from freqcore.io.tables.stamps import read_years
from freqcore.io.tables.station_codes import only_pass_for_dates
from freqcore.io.tables.timeline import (
    TIME_ROLES,
    Samples,
    TimeColumns,
    are_rising_epochs,
    could_be_serials,
    could_be_years,
    holds_short_spans,
    holds_short_years,
    holds_years,
    in_year,
    is_spelled_date,
    month_of,
    mostly,
    within,
)
from freqcore.io.tables.unheaded_dates import unheaded_month_and_day, unheaded_parts


@dataclass(frozen=True)
class Candidates:
    """The `names` of the columns that may give the time, in order, and a sample of every column."""

    names: list[str]
    samples: Samples

    def headed(self, *roles: str) -> list[str]:
        """Those whose headings have one of these roles."""
        return [name for name in self.names if role_of(name) in roles]

    def called(self, *headings: str) -> list[str]:
        """Those with one of these headings, in any letter case."""
        return [name for name in self.names if name.lower() in headings]

    def first(self, names: list[str], test: Callable[[list[str]], bool]) -> str | None:
        """The first of `names` whose sample passes the test."""
        return next((name for name in names if test(self.samples[name])), None)

    @property
    def unknown(self) -> list[str]:
        """Those whose headings say nothing. A lone column is not among them, as it must be the values."""
        return self.headed("") if len(self.names) > 1 else []

    @property
    def leading(self) -> list[str]:
        """Those with unknown headings that stand where dates usually do."""
        return [name for name in self.unknown if name in self.names[:3] and name != self.names[-1]]


def find_time_columns(
    cells: pd.DataFrame, samples: Samples, chosen: str | None, reserved: set[str | None]
) -> TimeColumns:
    """The columns that give each row's time, found by their headings and their cells.

    `chosen` is the user's date column: "" for none, or None to have it found. The `reserved` columns are not looked at.
    """
    if chosen == "":
        return TimeColumns()
    table = Candidates([name for name in samples if samples[name] and name not in reserved], samples)
    unheaded = None if table.headed("date", "month", "day") else unheaded_parts(table.names, samples, chosen)
    if unheaded and unheaded.swappable:
        parts, years = cells[[unheaded.month, unheaded.day]], read_years(cells, unheaded).values
        if only_pass_for_dates(parts, years):
            return TimeColumns(year=unheaded.year)
    columns = unheaded or _by_headings(table, chosen)
    free = {name: samples[name] for name in table.names if name not in columns.names}
    return with_counted_minute(with_counted_day(columns, cells, free), cells, free)


def _by_headings(table: Candidates, chosen: str | None) -> TimeColumns:
    if chosen:
        yearly = holds_years(table.samples[chosen]) or holds_short_spans(table.samples[chosen])
        date, year = (None, chosen) if yearly else (chosen, None)
    else:
        year = year_column(table)
        date = spelled_date_column(table, year)
        if not date and not year:
            date = numbered_date_column(table) or unreadable_date_column(table)
    month, day = month_and_day_columns(table, year) if year and not date else (None, None)
    return TimeColumns(date, year, month, day, *clock_and_minute_columns(table, taken=(date, year)))


def year_column(table: Candidates) -> str | None:
    """The column of years. "Year" comes before "Water year", and four digits before two."""
    headed = sorted(table.headed("year"), key=lambda name: len(words_of(name)))
    return (
        table.first(headed + table.headed("date", "clock"), holds_years)
        or table.first(table.leading, could_be_years)
        or table.first([name for name in headed if _says_only_year(name)], holds_short_years)
        or table.first(headed + table.headed("date") + table.leading, holds_short_spans)
    )


def _says_only_year(name: str) -> bool:
    return len([word for word in words_of(name) if word != "water"]) == 1 and name.lower() != "years"


def _dates_by_likelihood(table: Candidates, year: str | None) -> list[str]:
    names = table.headed(*TIME_ROLES) + table.headed("", "station", "minor", "peak", "flow")
    return sorted((name for name in names if name != year), key=lambda name: not _is_representative(name))


def _is_representative(name: str) -> bool:
    """A "representative" day is the one that a total belongs to, so it comes before other dates."""
    return name.lower().startswith("representativ")


def spelled_date_column(table: Candidates, year: str | None) -> str | None:
    """The column of dates that are written out, such as 1990-12-31."""
    names = _dates_by_likelihood(table, year)
    date = table.first(names, lambda sample: mostly(sample, is_spelled_date) and not holds_years(sample))
    if date and role_of(date) not in TIME_ROLES and _is_another_time(date, year, table.names, table.samples):
        return None
    return date


def _is_another_time(date: str, year: str | None, names: list[str], samples: Samples) -> bool:
    """Whether stamps under an unknown heading, such as when a row was written, follow the row's own time."""
    before = names[: names.index(date)]
    if year in before and any(role_of(name) in ("month", "day") for name in before):
        return not in_year(samples[date][0], samples[year or ""][0])
    return not year and any(are_rising_epochs(samples[name]) for name in before)


def numbered_date_column(table: Candidates) -> str | None:
    """The column of dates as a computer counts them: Excel's serial numbers, or Unix times."""
    headed = [name for name in _dates_by_likelihood(table, None) if _is_representative(name)]
    headed += table.headed("date") + table.headed("clock", "day", "month")
    return (
        table.first(headed, lambda sample: mostly(sample, re.compile("[0-9]{5}").match))
        or table.first([name for name in table.leading if name == table.names[0]], could_be_serials)
        or table.first(table.unknown, are_rising_epochs)
    )


def unreadable_date_column(table: Candidates) -> str | None:
    """A column only headed as dates. It must stop the reading, or a daily record would pass as bare values."""
    return next(iter(table.headed("date", "year")), None) if len(table.names) > 1 else None


def month_and_day_columns(table: Candidates, year: str) -> tuple[str | None, str | None]:
    """The columns that complete a column of years."""
    month = table.first(table.headed("month") + table.called("m", "mm"), lambda sample: mostly(sample, month_of))
    days = table.headed("day") + (table.called("d") if month else [])
    day = table.first(days, lambda sample: mostly(sample, str.isdecimal))
    if month or day or year not in table.names:
        return month, day
    return unheaded_month_and_day(table.names[table.names.index(year) + 1 : -1], table.samples)


def clock_and_minute_columns(table: Candidates, taken: tuple[str | None, ...]) -> tuple[str | None, str | None]:
    """The column of clock times or of hours, and any column of minutes."""
    hours = [name for name in table.headed("clock") if name not in taken]
    clock = table.first(table.headed("clock", ""), lambda sample: mostly(sample, is_clock))
    clock = clock or table.first(hours, lambda sample: within(sample, 0, 2400))
    minutes = [name for name in table.called("minute", "min") if clock and name != clock]
    return clock, next(iter(minutes), None)
