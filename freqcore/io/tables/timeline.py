"""What a sample of a column's cells says about time: whether it holds dates, years or parts of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from freqcore.io.tables import dates
from freqcore.io.tables.numbers import MISSING_WORDS, is_number
from freqcore.io.tables.spellings import COMPACT, is_date, month_number, parse_year, short_year

Samples = dict[str, list[str]]
TIME_ROLES = ("date", "year", "month", "day", "clock")


@dataclass(frozen=True)
class TimeColumns:
    """The headings of the columns that give each row's time; None for a part that the table lacks.

    `swappable` says that the month and the day have no headings and stand before the year, so they may be the reverse.
    """

    date: str | None = None
    year: str | None = None
    month: str | None = None
    day: str | None = None
    clock: str | None = None
    minute: str | None = None
    swappable: bool = False

    @property
    def names(self) -> list[str]:
        """The headings of all these columns."""
        return [name for name in (self.date, self.year, self.month, self.day, self.clock, self.minute) if name]


def sample_columns(cells: pd.DataFrame, size: int = 60) -> Samples:
    """Some of the filled cells of each column, in order, from top to bottom."""
    samples = {}
    for name, column in cells.items():
        spread = column.iloc[:: len(column) // 1000 + 1].tolist()
        filled = [cell for cell in spread if cell.lower() not in MISSING_WORDS]
        if len(filled) < 3 and len(spread) < len(column):
            filled = column[~column.str.lower().isin(MISSING_WORDS)].iloc[:1000].tolist()
        samples[str(name)] = filled[:: len(filled) // size + 1]
    return samples


def mostly(sample: list[str], test: Callable[[str], object], share: float = 0.5) -> bool:
    """Whether more than this `share` of the sample passes the test."""
    return sum(bool(test(cell)) for cell in sample) > share * len(sample)


def is_spelled_date(cell: str) -> bool:
    """Whether a cell is a date that cannot be mistaken for a measurement."""
    is_compact = re.fullmatch(f"(?:1[89]|20)[0-9]{{6}}|{COMPACT}", cell) is not None
    return is_date(cell) and (is_compact or not is_number(cell))


def are_rising_epochs(sample: list[str]) -> bool:
    """Whether a sample is Unix times in order."""
    return len(sample) > 2 and dates.are_epochs(sample) and all(map(is_number, sample)) and rises(sample)


def rises(sample: list[str]) -> bool:
    """Whether a sample is whole numbers that nearly always rise, or nearly always fall."""
    counts = [int(cell) for cell in sample if re.fullmatch("-?[0-9]{1,18}", cell)]
    return len(counts) > 2 and bool(abs(np.sign(np.diff(counts)).mean()) > 0.8)


def holds_stamps(sample: list[str]) -> bool:
    """Whether a sample of cells is dates or Unix times."""
    return (mostly(sample, is_spelled_date, 0.9) and not holds_years(sample)) or are_rising_epochs(sample)


def within(sample: list[str], low: int, high: int) -> bool:
    """Whether nearly all of a sample is whole numbers from `low` to `high`."""
    return mostly(sample, lambda cell: cell.isdecimal() and len(cell) < 9 and low <= int(cell) <= high, 0.95)


def holds_years(sample: list[str]) -> bool:
    """Whether a sample of cells is years. In "2001-02" only the neighbours tell a water year from a month."""
    dated = [cell for cell in sample if is_date(cell) or re.fullmatch(dates.DECIMAL_YEAR, cell)]
    return mostly(sample, parse_year) and mostly(dated, parse_year, 0.8)


def holds_short_years(sample: list[str]) -> bool:
    """Whether a sample is years of two digits. Years that run 1, 2, 3 are a count, and no dates."""
    return within(sample, 0, 99) and len(sample[0]) == 2


def holds_short_spans(sample: list[str]) -> bool:
    """Whether a sample is water years like 81/82. Months or classes of size would not all end one above their start."""
    spans = {cell for cell in sample if len(cell) > 2 and short_year(cell) is not None}
    return len(spans) > 2 and mostly(sample, lambda cell: cell in spans, 0.8)


def could_be_years(sample: list[str]) -> bool:
    """Whether a sample is years so plausible that they need no heading."""
    years = [parse_year(cell) or 0 for cell in sample if is_date(cell) or is_number(cell)]
    return holds_years(sample) and all(1700 <= year <= 2200 for year in years)


def could_be_serials(sample: list[str]) -> bool:
    """Whether a sample is Excel's serial dates, rising so evenly that they need no heading."""
    days = [int(cell) for cell in sample if cell.isdecimal() and len(cell) == 5]
    steps = np.diff(days)
    even = len(days) >= 8 and (steps > 0).all() and steps.max() < 3 * np.median(steps)
    return bool(even and len(days) > 0.9 * len(sample) and days[-1] < 60_000)


def in_year(stamp: str, year: str) -> bool:
    """Whether a date lies within one year of `year`, or does not show its century."""
    written = re.search("(?:1[789]|20)[0-9]{2}", stamp)
    return not written or abs(int(written[0]) - (parse_year(year) or 0)) <= 1


def month_of(cell: str) -> int | None:
    """The month that a cell gives by number or by name."""
    return int(cell) if cell.isdecimal() and len(cell) < 3 else month_number(cell) or None


def without_point_zero(cell: str) -> str:
    """A whole number without the ".0" that some programs add; any other cell as it is."""
    return cell[:-2] if cell.endswith((".0", ",0")) and cell[:-2].isdecimal() else cell


def whole_number(cell: str) -> int | None:
    """The number in a cell of at most four digits."""
    cell = without_point_zero(cell)
    return int(cell) if cell.isdecimal() and len(cell) < 5 else None


def filled_down(column: pd.Series, wanted: pd.Series) -> pd.Series:
    """A column that is largely blank, with each blank of the `wanted` rows filled from the row above."""
    blank = column == ""
    if blank.mean() < 0.4:
        return column
    return column.mask(blank).ffill().fillna("").where(wanted | ~blank, "")
