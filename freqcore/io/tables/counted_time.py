"""Days and minutes that are known by how they count, where their headings do not say what they are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.io.tables import dates
from freqcore.io.tables.numbers import MISSING_NUMBERS, is_number, to_floats
from freqcore.io.tables.stamps import read_months, read_years
from freqcore.io.tables.timeline import Samples, TimeColumns, mostly, whole_number, within, without_point_zero

_MINUTE_HEADINGS = ("mm", "mi", "mn")


def with_counted_day(columns: TimeColumns, cells: pd.DataFrame, free: Samples) -> TimeColumns:
    """A year and a month, completed by the one of the `free` columns that counts the days of the month."""
    if columns.date or columns.day or not (columns.year and columns.month):
        return columns
    for name in [name for name in free if _in_range(free[name], 1, 31)]:
        others = [other for other in free if other != name and mostly(free[other], is_number)]
        if not others:
            continue
        completed = replace(columns, day=name)
        year, month = read_years(cells, completed).values, read_months(cells, completed)
        day = dates.map_distinct(cells[name], whole_number)
        # Some tables give every month 31 rows, and leave the spare ones without a value.
        padding = np.isnat(dates.from_parts(year, month, day))
        padding[padding] = _lack_a_value(cells.loc[padding, others])
        if counts_days_of_month(year[~padding], month[~padding], day[~padding]):
            return completed
    return columns


def _in_range(sample: list[str], low: int, high: int) -> bool:
    return within([without_point_zero(cell) for cell in sample], low, high)


def _lack_a_value(rows: pd.DataFrame) -> np.ndarray:
    values = np.column_stack([to_floats(rows[name].str.replace(",", ".", regex=False)) for name in rows])
    return np.asarray((np.isnan(values) | np.isin(values, (0, *MISSING_NUMBERS))).any(axis=1))


def counts_days_of_month(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> bool:
    """Whether `day` runs up to the length of each month.

    Stations numbered 1 to 30 or 31 do not, since they carry on to the same number in February.
    """
    months = dates.from_parts(year, month, np.ones(len(year))).astype("datetime64[M]")
    known = ~np.isnat(months) & (month >= 1) & (day >= 1)
    rows = pd.DataFrame({"month": months[known].astype(np.int64), "day": day[known]})
    days = rows.groupby("month")["day"]
    last = days.max()
    if rows["day"].nunique() < 28 or len(rows) < 3 * len(last):
        return False
    starts = last.index.to_numpy().astype("datetime64[M]")
    lengths = ((starts + 1).astype("datetime64[D]") - starts.astype("datetime64[D]")).astype(np.int64)
    reaches_the_end = last.max() >= lengths.max()
    stops_at_the_end = (last > lengths).sum() <= (lengths < 31).sum() / 5
    steps = days.diff().dropna()
    in_order = abs(np.sign(steps[steps != 0]).mean()) > 0.7
    return bool(reaches_the_end and stops_at_the_end and (in_order or not rows.duplicated().any()))


def with_counted_minute(columns: TimeColumns, cells: pd.DataFrame, free: Samples) -> TimeColumns:
    """An hour, completed by a column such as "MM" that follows it, unless that holds millimetres."""
    names = list(cells.columns)
    if columns.minute or columns.clock not in names[:-2] or not within(cells[columns.clock].iloc[:50].tolist(), 0, 24):
        return columns
    name = names[names.index(columns.clock) + 1]
    headed = name in free and name.lower().split(" ")[0] in _MINUTE_HEADINGS
    if headed and _in_range(free[name], 0, 59) and counts_minutes(dates.map_distinct(cells[name], whole_number)):
        return replace(columns, minute=name)
    return columns


def counts_minutes(numbers: np.ndarray) -> bool:
    """Whether the numbers never change, or step evenly round the hour."""
    steps = np.diff(numbers[~np.isnan(numbers)]) % 60
    if len(steps) < 5:
        return False
    usual = np.median(steps)
    return bool(not steps.any() or (usual > 0 and np.mean(steps == usual) > 0.9))
