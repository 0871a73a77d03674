"""Columns of dates or years to an index. Each distinct day and time of day is parsed once."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from freqcore.errors import Note
from freqcore.io.dataset import AmbiguousFile
from freqcore.io.tables.numbers import MISSING_WORDS, matches, to_floats
from freqcore.io.tables.spellings import (
    COMPACT,
    FIRST_YEAR,
    LAST_YEAR,
    TIME_SUFFIX,
    Day,
    parse_clock,
    parse_day,
    parse_year,
    short_year,
)
from freqcore.io.wording import quoted_cells

ISO = r"[12][0-9]{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[1-3][0-9])(?:[T ](?:[01][0-9]|2[0-3]):[0-9]{2}(?::[0-9]{2})?)?"
DECIMAL_YEAR = r"(?:1[89]|20)[0-9]{2}(?:[.,][0-9e]+)?"
ORDER_CHOICES = {"dmy": "Day first: 01/02 is 1 February", "mdy": "Month first: 01/02 is 2 January"}
EXCEL_EPOCH = np.datetime64("1899-12-30", "s")
NO_DATE = np.datetime64("NaT", "s")


@dataclass(frozen=True)
class Stamps:
    """When each row was.

    Attributes
    ----------
    values
        Dates as datetime64, with NaT for an unknown one; or years as integers, with 0 for an unknown one.
    labels
        The file's own text for each partial date or water year, and "" for the other rows. None if there is none.
    order
        "dmy" or "mdy", if the order of day and month had to be settled.
    notes
        What was assumed in reading them.
    """

    values: np.ndarray
    labels: np.ndarray | None = None
    order: str | None = None
    notes: tuple[Note, ...] = ()

    @property
    def are_dates(self) -> bool:
        """Whether the values are dates, and not years."""
        return self.values.dtype.kind == "M"

    @property
    def known(self) -> np.ndarray:
        """Which rows have a date or a year."""
        return ~np.isnat(self.values) if self.are_dates else self.values > 0

    def take(self, rows: np.ndarray) -> "Stamps":
        """The stamps of these rows."""
        return replace(self, values=self.values[rows], labels=None if self.labels is None else self.labels[rows])


def map_distinct(cells: pd.Series, parse: Callable[[str], float | None]) -> np.ndarray:
    """The result of `parse` for each cell, with NaN for None. It is called once for each distinct cell."""
    codes, texts = pd.factorize(cells)
    return np.array([parse(text) for text in texts.tolist()], dtype=float)[codes]


def parse_years(cells: pd.Series) -> Stamps:
    """A column of years, which may have two digits or be water years such as 1975/76."""
    spans = matches(cells, ".*[0-9] ?[-/–_].*")
    labels = np.where(spans, cells.to_numpy(dtype=object), "") if spans.any() else None
    endings = map_distinct(cells, short_year)
    short = ~np.isnan(endings)
    if 2 * short.sum() > (cells != "").sum():
        years = np.zeros(len(cells), dtype=np.int64)
        years[short] = _full_years(endings[short].astype(np.int64))
        return Stamps(years, labels, notes=(_short_years_note(years[short]),))
    return Stamps(np.nan_to_num(map_distinct(cells, parse_year)).astype(np.int64), labels)


def from_parts(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Dates from numbers. A month or day of 0 stands on the first; an impossible date is NaT."""
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 0) & (month <= 12) & (day >= 0) & (day <= 31)
    year, month, day = (np.where(valid, np.maximum(part, 1), 1).astype(np.int64) for part in (year, month, day))
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    return np.where(valid & (days.astype("datetime64[M]") == months), days.astype("datetime64[s]"), NO_DATE)


def add_seconds(dates: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """The dates moved on by whole seconds. NaN adds none."""
    return dates + np.nan_to_num(seconds).round().astype("timedelta64[s]")


def parse_serials(cells: pd.Series) -> Stamps:
    """A column of Excel's serial dates, to the nearest minute."""
    days = to_floats(cells.str.replace(",", ".", regex=False))
    valid = (days >= 1) & (days < 110_000)
    # Excel counts a 29 February 1900 that never was; and a serial cut to five decimals is only good to a second.
    days = np.where(days < 60, days + 1, days)
    minutes = np.round(np.where(valid, days, 0) * 1440)
    dates = np.where(valid, add_seconds(np.full(len(cells), EXCEL_EPOCH), minutes * 60), NO_DATE)
    message = f'The numbers in "{cells.name}" were read as Excel dates, counted in days from 1900.'
    return Stamps(dates, notes=(Note.info("excel_dates", message),))


def are_serials(cells: pd.Series) -> bool:
    """Whether a column of dates holds Excel's serial numbers."""
    sample = cells.iloc[:: len(cells) // 200 + 1]
    serials = matches(sample, r"[0-9]{3,5}(?:[.,][0-9e]+)?") & ~matches(sample, DECIMAL_YEAR)
    # Below a long run of dates before 1900, they may be few.
    after_text = serials.any() and matches(sample.iloc[:1], ".*1[78][0-9]{2}.*")[0] and not matches(sample, "[0-9]+")[0]
    return 2 * int(serials.sum()) > len(sample) or bool(after_text and serials[-1])


def parse_epochs(cells: pd.Series) -> Stamps:
    """A column of Unix times, in seconds or milliseconds."""
    counts = to_floats(cells)
    seconds = counts / 1000 if np.nanmedian(np.abs(counts)) > 2e10 else counts
    dates = add_seconds(np.full(len(cells), np.datetime64(0, "s")), np.where(np.abs(seconds) < 2e10, seconds, 0))
    message = f'The numbers in "{cells.name}" were read as Unix times, counted from 1970 in UTC.'
    return Stamps(np.where(np.abs(seconds) < 2e10, dates, NO_DATE), notes=(Note.info("unix_times", message),))


def are_epochs(sample: list[str]) -> bool:
    """Whether a sample of cells looks like Unix times that fall on whole minutes."""
    counts = [int(cell) for cell in sample if re.fullmatch(r"-?[0-9]{1,13}", cell)]
    long = sum(abs(count) >= 1e8 for count in counts) > 0.5 * len(sample)
    compact = sum(re.fullmatch(COMPACT, cell) is not None for cell in sample) > 0.5 * len(sample)
    return long and not compact and sum(count % 60 == 0 for count in counts) > 0.9 * len(sample)


def parse_any_dates(cells: pd.Series, order: str | None) -> Stamps:
    """Dates as written or as a computer counts them. Excel leaves those before 1900, and partial ones, as text."""
    if are_epochs([cell for cell in cells.iloc[:: len(cells) // 200 + 1].tolist() if cell]):
        return parse_epochs(cells)
    if not are_serials(cells):
        return parse_dates(cells, order)
    serials, spelled = parse_serials(cells), parse_dates(cells.mask(matches(cells, "[0-9]*[.,]?[0-9e]*"), ""), order)
    values = np.where(serials.known, serials.values, spelled.values)
    return replace(spelled, values=values, notes=serials.notes + spelled.notes)


def parse_date_parts(years: pd.Series, months: pd.Series, days: pd.Series) -> Stamps:
    """Dates from columns of years, months and days. An empty month or day makes a partial date."""

    def number(cell: str) -> int | None:
        whole = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", cell)
        if whole:
            return int(whole[1])
        return 0 if cell.lower() in MISSING_WORDS else None

    return label_partial(*(map_distinct(cells, number) for cells in (years, months, days)))


def label_partial(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> Stamps:
    """Dates from numbers, with a label such as 1918-05-00 for each whose month or day is 0."""
    dates = from_parts(year, month, day)
    labels = np.full(len(dates), "", dtype=object)
    for row in np.flatnonzero(((month == 0) | (day == 0)) & ~np.isnat(dates)):
        labels[row] = f"{year[row]:.0f}-{month[row]:02.0f}-{day[row]:02.0f}"
    return Stamps(dates, labels if labels.any() else None)


def from_day_of_year(year: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Dates from years and days counted from 1; NaT for a day that the year lacks."""
    starts = from_parts(year, np.ones(len(year)), np.ones(len(year)))
    days = add_seconds(starts, (day - 1) * 86400)
    return np.where((days.astype("datetime64[Y]") == starts.astype("datetime64[Y]")) & (day >= 1), days, NO_DATE)


def parse_decimal_years(cells: pd.Series) -> Stamps:
    """Years with a fraction, such as 1990.5, to the nearest day.

    No date is known if two would fall on one day, or if no fraction passes .1231, since 1990.12 may then mean December.
    """
    written = np.where(matches(cells, DECIMAL_YEAR), to_floats(cells.str.replace(",", ".", regex=False)), np.nan)
    year, fraction = np.divmod(written, 1)
    is_leap = ~np.isnat(from_day_of_year(year, np.full(len(year), 366)))
    length = np.where(is_leap, 366, 365)
    dates = from_day_of_year(year, np.minimum(np.round(fraction * length) + 1, length))
    known = ~np.isnat(dates)
    if not (fraction > 0.1232).any() or len(np.unique(dates[known])) < len(np.unique(written[known])):
        return Stamps(np.full(len(cells), NO_DATE))
    message = f'The numbers in "{cells.name}" were read as years with a fraction: 1990.5 is 2 July 1990.'
    return Stamps(dates, notes=(Note.info("decimal_years", message),))


def parse_dates(cells: pd.Series, order: str | None = None) -> Stamps:
    """Dates written as text. `order` is "dmy" or "mdy", or None to work it out."""
    iso = matches(cells, ISO)
    dates = np.full(len(cells), NO_DATE)
    dates[iso] = _from_iso(cells if iso.all() else cells[iso])
    if iso.all():
        return Stamps(dates)
    rest = _parse_spelled(cells[~iso], order)
    dates[~iso] = rest.values
    labels = None
    if rest.labels is not None:
        labels = np.full(len(cells), "", dtype=object)
        labels[~iso] = rest.labels
    return replace(rest, values=dates, labels=labels)


def _from_iso(cells: pd.Series) -> np.ndarray:
    try:
        return np.asarray(pa.array(cells, pa.large_string()).cast(pa.timestamp("s")))
    except pa.ArrowInvalid:  # a 30 February, say; pandas needs a Python object for each cell
        return pd.to_datetime(cells, format="ISO8601", errors="coerce", cache=False).to_numpy()


def _parse_spelled(cells: pd.Series, order: str | None) -> Stamps:
    day_cells, seconds = _split_times(cells)
    codes, texts = pd.factorize(day_cells)
    parts = np.array([parse_day(text) or Day(-1, 0, 0) for text in texts.tolist()], dtype=np.int64)[codes]
    year, month, day = parts[:, :3].T
    swappable, is_short = parts[:, 3:].T.astype(bool)
    notes = []
    if is_short.any():
        year[is_short] = _full_years(year[is_short])
        notes.append(_short_years_note(year[is_short]))
    if not swappable.any():
        order = None
    else:
        order = order or date_order(cells[swappable], year[swappable], month[swappable], day[swappable])
        if order == "dmy":
            month, day = np.where(swappable, day, month), np.where(swappable, month, day)
    dates = np.where(np.isnan(seconds), NO_DATE, add_seconds(from_parts(year, month, day), seconds))
    partial = ((month == 0) | (day == 0)) & ~np.isnat(dates)
    labels = np.where(partial, cells.to_numpy(dtype=object), "") if partial.any() else None
    return Stamps(dates, labels, order, tuple(notes))


def _split_times(cells: pd.Series) -> tuple[pd.Series, np.ndarray]:
    if matches(cells.iloc[:50], f"[0-9]{{10,14}}|{COMPACT}").any():
        cells = cells.str.replace("[/T_: Z-]", "", regex=True)
        padded = cells.str.pad(14, side="right", fillchar="0")
        return cells.str.slice(0, 8), map_distinct(padded.str.slice(8, 12), parse_clock)
    timed = cells.str.contains("[0-9][:h][0-9]")
    if not timed.any():
        return cells, np.zeros(len(cells))
    days = cells.str.replace(TIME_SUFFIX, "", regex=True)
    clocks = cells.str.replace(f"^.*?{TIME_SUFFIX}", r"\1", regex=True).where(timed, "00:00")
    return days, map_distinct(clocks, parse_clock)


def _short_years_note(years: np.ndarray) -> Note:
    return Note("two_digit_years", f"Years written with two digits were read as {years.min()} to {years.max()}.")


def _full_years(short: np.ndarray) -> np.ndarray:
    """No year lies in the future, and a record in date order that passes 99 goes on into the next century."""
    this_year = datetime.date.today().year
    steps = np.diff(short, prepend=short[0])
    for direction in (1, -1):
        running = short + direction * 100 * np.cumsum(direction * steps < -50)
        if (direction * np.diff(running) >= 0).all() and np.ptp(running) < 200:
            return running + (this_year - running.max()) // 100 * 100
    return short + (this_year - short) // 100 * 100


def date_order(cells: pd.Series, year: np.ndarray, first: np.ndarray, second: np.ndarray) -> str:
    """The order, "dmy" or "mdy", given the `first` and `second` number of each date. Raises if in doubt."""
    day_first, month_first = first > 12, second > 12
    if day_first.any() and month_first.any():
        examples = quoted_cells(pd.concat([cells[day_first].iloc[:1], cells[month_first].iloc[:1]]))
        problem = f"The dates have the day first in some rows and the month first in others: {examples}."
    elif day_first.any() or month_first.any():
        return "dmy" if day_first.any() else "mdy"
    elif order := _implied_order(cells, year, first, second):
        return order
    else:
        problem = f"The date {quoted_cells(cells[first != second].iloc[:1])} may have the day or the month first."
    raise AmbiguousFile(f"{problem} Set the date order.", "date_order", ORDER_CHOICES)


def _implied_order(cells: pd.Series, year: np.ndarray, first: np.ndarray, second: np.ndarray) -> str | None:
    if re.search(r"(?i)\bmm?\W?dd?\W?yy", str(cells.name)):
        return "mdy"
    if re.search(r"(?i)\bdd?\W?mm?\W?yy", str(cells.name)) or (first == second).all():
        return "dmy"
    # The first of each month, year after year, and not 1 to 12 January of each year.
    for order, day, month in (("dmy", first, second), ("mdy", second, first)):
        if (day == 1).all() and len(np.unique(month)) == 12 and np.ptp(year) > 0:
            return order
    # Readings through the day that run on past midnight, and not on the same day of each month.
    for order, day, month in (("dmy", first, second), ("mdy", second, first)):
        days = np.unique(from_parts(year, month, day))
        if 4 * len(days) <= cells.nunique() and (np.diff(days) == np.timedelta64(1, "D")).all():
            return order
    return None
