"""The time of each row, from the columns that give it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.tables import dates
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.headings import role_of, words_of
from freqcore.io.tables.numbers import is_number
from freqcore.io.tables.spellings import parse_clock, parse_year
from freqcore.io.tables.timeline import TimeColumns, filled_down, month_of, mostly, whole_number


def read_stamps(
    cells: pd.DataFrame, columns: TimeColumns, stations: pd.Series | None, order: str | None
) -> tuple[Stamps, str] | None:
    """The time of each row and the column that it chiefly came from; None for a table without one."""
    if year := columns.year:
        years = read_years(cells, columns)
        pairs = pd.DataFrame({"year": years.values, "station": "" if stations is None else stations.to_numpy()})
        if columns.swappable:
            columns, order = _in_order(cells, columns, years, order)
        once_a_year = not pairs[years.known].duplicated().any()
        if _parts_give_dates(columns, once_a_year):
            stamps = _without_summary_dates(_from_columns(cells, columns, years), pairs)
            return _with_clock(replace(stamps, order=order if columns.swappable else None), cells, columns), year
        if not columns.date or (once_a_year and _years_cover_dates(years, cells[columns.date])):
            return years, year
    if not columns.date:
        return None
    return _with_clock(_from_date_column(cells[columns.date], order), cells, columns), columns.date


def read_years(cells: pd.DataFrame, columns: TimeColumns) -> Stamps:
    """The year of each row. Beside months or days, people write it once, on the first row of its block."""
    part = columns.month or columns.day
    return dates.parse_years(filled_down(cells[columns.year], cells[part] != "") if part else cells[columns.year])


def read_months(cells: pd.DataFrame, columns: TimeColumns) -> np.ndarray:
    """The month of each row: 0 if it is blank, and NaN if it cannot be read."""
    months = filled_down(cells[columns.month], cells[columns.day] != "") if columns.day else cells[columns.month]
    return dates.map_distinct(months, lambda cell: month_of(cell or "0"))


def _parts_give_dates(columns: TimeColumns, once_a_year: bool) -> bool:
    """A month or a day alone, in a table with one row a year, only remarks on that year."""
    parts = (columns.month, columns.day)
    return not columns.date and (all(parts) or (any(parts) and not once_a_year))


def _years_cover_dates(years: Stamps, written_dates: pd.Series) -> bool:
    """A sparse column of years beside the dates, such as "highest since", does not date the rows."""
    return bool(years.known.sum() >= 0.9 * (written_dates != "").sum())


def _without_summary_dates(stamps: Stamps, years_and_stations: pd.DataFrame) -> Stamps:
    """Among daily or monthly rows, one without its day or month is a summary and not a partial date."""
    if stamps.labels is None or years_and_stations.duplicated().mean() <= 0.5:
        return stamps
    return replace(stamps, values=np.where(stamps.labels == "", stamps.values, dates.NO_DATE), labels=None)


def _from_date_column(column: pd.Series, order: str | None) -> Stamps:
    if _decimal_years(column):
        stamps = dates.parse_decimal_years(column)
    elif role_of(str(column.name)) == "year":
        stamps = dates.parse_dates(column, order)
    else:
        stamps = dates.parse_any_dates(column, order)
    if not stamps.known.any() or stamps.known.sum() < 0.5 * (column != "").sum():
        unread = column[~stamps.known & (column != "")]
        example = f', such as "{unread.iloc[0][:40]}" on line {unread.index[0]},' if len(unread) else ""
        raise FreqError(
            f'Most dates in column "{column.name}"{example} cannot be read. Write them as 1990-12-31, or set the date '
            "order or another date column, or choose to have none."
        )
    return stamps


def _in_order(cells: pd.DataFrame, columns: TimeColumns, years: Stamps, order: str | None) -> tuple[TimeColumns, str]:
    if not order:
        first, second = (dates.map_distinct(cells[name], whole_number) for name in (columns.month, columns.day))
        written = cells[columns.month] + " " + cells[columns.day] + " " + cells[columns.year]
        known = years.known & ~np.isnan(first + second)
        order = dates.date_order(written[known].rename(columns.month), years.values[known], first[known], second[known])
    return (replace(columns, month=columns.day, day=columns.month) if order == "dmy" else columns), order


def _decimal_years(column: pd.Series) -> bool:
    spread = column.iloc[:: len(column) // 200 + 1].tolist()
    fractional = any(parse_year(cell) is None and is_number(cell) for cell in spread)
    return fractional and mostly(spread, re.compile(dates.DECIMAL_YEAR).fullmatch, 0.9)


def _from_columns(cells: pd.DataFrame, columns: TimeColumns, years: Stamps) -> Stamps:
    ones = np.ones(len(cells))
    day = dates.map_distinct(cells[columns.day], lambda cell: whole_number(cell or "0")) if columns.day else ones
    if not columns.month:
        return Stamps(dates.from_day_of_year(years.values, day), notes=years.notes)
    month = read_months(cells, columns)
    year = years.values
    notes: tuple[Note, ...] = ()
    if years.labels is not None or {"water", "wy", "hydrological"} & set(words_of(columns.year or "")):
        year, notes = _calendar_years(year, month)
    return replace(dates.label_partial(year, month, day), notes=years.notes + notes)


def _calendar_years(water_years: np.ndarray, month: np.ndarray) -> tuple[np.ndarray, tuple[Note, ...]]:
    """The calendar year of each row, from its water year and month, and a note on what was assumed.

    The water year is taken to start in the month in which its number goes up.
    """
    starts = month[1:][np.diff(water_years) == 1]
    if len(set(starts)) != 1 or not starts[0] >= 1:
        return water_years, (Note("water_year_dates", "Water years were taken as the calendar years of the dates."),)
    start = starts[0]
    message = f"The water year was taken to start in month {start:.0f} and to be named for the year in which it ends."
    in_year_before = (month >= start) & (start > 1)
    return np.where(in_year_before, water_years - 1, water_years), (Note("water_year_dates", message),)


def _with_clock(stamps: Stamps, cells: pd.DataFrame, columns: TimeColumns) -> Stamps:
    if not columns.clock:
        return stamps
    clock = cells[columns.clock]
    whole = dates.map_distinct(clock, whole_number)
    if np.isfinite(whole).any() and np.nanmax(whole) <= 24:
        seconds = whole * 3600 + (dates.map_distinct(cells[columns.minute], whole_number) * 60 if columns.minute else 0)
    else:
        seconds = dates.map_distinct(clock, lambda cell: parse_clock(cell.zfill(4)))
    at_midnight = stamps.values == stamps.values.astype("datetime64[D]")
    return replace(stamps, values=dates.add_seconds(stamps.values, np.where(at_midnight, seconds, 0)))
