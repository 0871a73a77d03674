"""Which columns of a table say when each row was."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.tables import dates
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.headings import role_of, words_of
from freqcore.io.tables.numbers import MISSING_WORDS, is_number
from freqcore.io.tables.spellings import COMPACT, is_clock, is_date, month_number, parse_clock, parse_year, short_year
from freqcore.io.tables.unit_words import unit_of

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


def _is_spelled_date(cell: str) -> bool:
    is_compact = re.fullmatch(f"(?:1[89]|20)[0-9]{{6}}|{COMPACT}", cell) is not None
    return is_date(cell) and (is_compact or not is_number(cell))


def _are_rising_epochs(sample: list[str]) -> bool:
    return len(sample) > 2 and dates.are_epochs(sample) and all(map(is_number, sample)) and _rises(sample)


def _rises(sample: list[str]) -> bool:
    counts = [int(cell) for cell in sample if re.fullmatch("-?[0-9]{1,18}", cell)]
    return len(counts) > 2 and bool(abs(np.sign(np.diff(counts)).mean()) > 0.8)


def holds_stamps(sample: list[str]) -> bool:
    """Whether a sample of cells is dates or Unix times."""
    return (mostly(sample, _is_spelled_date, 0.9) and not _holds_years(sample)) or _are_rising_epochs(sample)


def _within(sample: list[str], low: int, high: int) -> bool:
    return mostly(sample, lambda cell: cell.isdecimal() and len(cell) < 9 and low <= int(cell) <= high, 0.95)


def _holds_years(sample: list[str]) -> bool:
    """Whether a sample of cells is years. In "2001-02" only the neighbours tell a water year from a month."""
    dated = [cell for cell in sample if is_date(cell) or re.fullmatch(dates.DECIMAL_YEAR, cell)]
    return mostly(sample, parse_year) and mostly(dated, parse_year, 0.8)


def _says_only_year(name: str) -> bool:
    return len([word for word in words_of(name) if word != "water"]) == 1 and name.lower() != "years"


def _holds_short_years(sample: list[str]) -> bool:
    """Whether a sample is years of two digits. Years that run 1, 2, 3 are a count, and no dates."""
    return _within(sample, 0, 99) and len(sample[0]) == 2


def _holds_short_spans(sample: list[str]) -> bool:
    """Whether a sample is water years like 81/82. Months or classes of size would not all end one above their start."""
    spans = {cell for cell in sample if len(cell) > 2 and short_year(cell) is not None}
    return len(spans) > 2 and mostly(sample, lambda cell: cell in spans, 0.8)


def _could_be_years(sample: list[str]) -> bool:
    years = [parse_year(cell) or 0 for cell in sample if is_date(cell) or is_number(cell)]
    return _holds_years(sample) and all(1700 <= year <= 2200 for year in years)


def _could_be_serials(sample: list[str]) -> bool:
    days = [int(cell) for cell in sample if cell.isdecimal() and len(cell) == 5]
    steps = np.diff(days)
    even = len(days) >= 8 and (steps > 0).all() and steps.max() < 3 * np.median(steps)
    return bool(even and len(days) > 0.9 * len(sample) and days[-1] < 60_000)


def find_time_columns(samples: Samples, chosen: str | None, reserved: set[str | None]) -> TimeColumns:
    """The columns that give each row's time, found by their headings and a sample of their cells.

    `chosen` is the user's date column: "" for none, or None to have it found. The `reserved` columns are not looked at.
    """
    if chosen == "":
        return TimeColumns()
    names = [name for name in samples if samples[name] and name not in reserved]

    def named(*roles: str) -> list[str]:
        return [name for name in names if role_of(name) in roles]

    def first(candidates: list[str], test: Callable[[list[str]], bool]) -> str | None:
        return next((name for name in candidates if test(samples[name])), None)

    unnamed = named("") if len(names) > 1 else []
    leading = [name for name in unnamed if name in names[:3] and name != names[-1]]
    if not named("date", "month", "day") and (parts := _unheaded_parts(names, samples, chosen)):
        return parts
    calendar_first = sorted(named("year"), key=lambda name: len(words_of(name)))
    year = first(calendar_first + named("date", "clock"), _holds_years) or first(leading, _could_be_years)
    year = year or first([name for name in calendar_first if _says_only_year(name)], _holds_short_years)
    year = year or first(calendar_first + named("date") + leading, _holds_short_spans)
    dated = [name for name in named(*TIME_ROLES) + named("", "station", "minor", "peak", "flow") if name != year]
    # A "representative" day is the one that a total belongs to, so it comes before other dates.
    representative = [name for name in dated if name.lower().startswith("representativ")]
    dated.sort(key=lambda name: name not in representative)
    date = first(dated, lambda sample: mostly(sample, _is_spelled_date) and not _holds_years(sample))
    if date and role_of(date) not in TIME_ROLES and _is_another_time(date, year, names, samples):
        date = None
    if not date and not year:
        numbered = representative + named("date") + named("clock", "day", "month")
        date = first(numbered, lambda sample: mostly(sample, lambda cell: re.match(r"[0-9]{5}", cell)))
        date = date or first([name for name in leading if name == names[0]], _could_be_serials)
        date = date or first(unnamed, _are_rising_epochs)
        # Dates that cannot be read must stop the reading, or a daily record would pass as bare values.
        date = date or first(named("date", "year"), lambda sample: len(names) > 1)
    if chosen:
        yearly = _holds_years(samples[chosen]) or _holds_short_spans(samples[chosen])
        date, year = (None, chosen) if yearly else (chosen, None)
    month = day = None
    if year and not date:
        month = first(named("month") + [n for n in names if n.lower() in ("m", "mm")], lambda s: mostly(s, _month))
        day = first(named("day") + [n for n in names if n.lower() == "d" and month], lambda s: mostly(s, str.isdecimal))
        if not month and not day and year in names:
            month, day = _unheaded_month_and_day(names[names.index(year) + 1 : -1], samples)
    clock = first(named("clock", ""), lambda sample: mostly(sample, is_clock))
    clock = clock or first([n for n in named("clock") if n not in (date, year)], lambda s: _within(s, 0, 2400))
    minute = next((name for name in names if clock and name != clock and name.lower() in ("minute", "min")), None)
    return TimeColumns(date, year, month, day, clock, minute)


def _is_another_time(date: str, year: str | None, names: list[str], samples: Samples) -> bool:
    """Whether stamps under an unknown heading, such as when a row was written, follow the row's own time."""
    before = names[: names.index(date)]
    if year in before and any(role_of(name) in ("month", "day") for name in before):
        return not _in_year(samples[date][0], samples[year or ""][0])
    return not year and any(_are_rising_epochs(samples[name]) for name in before)


def _in_year(stamp: str, year: str) -> bool:
    written = re.search("(?:1[789]|20)[0-9]{2}", stamp)
    return not written or abs(int(written[0]) - (parse_year(year) or 0)) <= 1


def _unheaded_parts(names: list[str], samples: Samples, chosen: str | None) -> TimeColumns | None:
    """Neighbours that together count through the calendar, under no headings or unknown ones."""
    spelled = [place for place, name in enumerate(names[:8]) if holds_stamps(samples[name])]
    found = []
    for place, year in enumerate(names[:8]):
        if role_of(year) not in ("", "year") or chosen not in (None, year) or not _could_be_years(samples[year]):
            continue
        if any(other < place or _in_year(samples[names[other]][0], samples[year][0]) for other in spelled):
            continue
        repeats = len(set(samples[year])) <= len(samples[year]) / 2

        def small(other: int, most: int, least: int = 1, repeats: bool = repeats) -> str | None:
            """The column at place `other`, if it has no telling heading and holds whole numbers in this range."""
            name = names[other] if 0 <= other < len(names) else ""
            untold = name.startswith("Column ") or (repeats and name and not role_of(name) and not unit_of(name))
            return name if untold and _within(samples[name], least, most) else None

        def timed(columns: TimeColumns, last: int) -> TimeColumns:
            """Add any hour and minute that follow the `last` place of the date."""
            hour = small(last + 1, 24, 0) if last + 2 < len(names) and _cycles(samples[names[last + 1]]) else None
            minute = small(last + 2, 59, 0) if hour and last + 3 < len(names) else None
            clock = next((name for name in names if mostly(samples[name], is_clock)), hour)
            return replace(columns, clock=clock, minute=minute if clock == hour else None)

        before = small(place - 2, 31), small(place - 1, 31)
        if (month := small(place + 1, 12)) and (day := small(place + 2, 31)) and len(names) > 3:
            if place + 3 < len(names) or place:
                found.append(timed(TimeColumns(year=year, month=month, day=day), place + 2))
        elif all(before) and (small(place - 2, 12) or small(place - 1, 12)) and len(names) > 3:
            found.append(timed(TimeColumns(None, year, *before, swappable=True), place))
        elif repeats and place + 2 < len(names) and small(place + 1, 366) and _counts_days(samples[names[place + 1]]):
            found.append(TimeColumns(year=year, day=names[place + 1]))
        elif repeats and place + 1 < len(names) and (month := small(place - 1, 12)) and len(set(samples[month])) > 3:
            found.append(TimeColumns(year=year, month=month))
    # A station's number may look like a year, but it stands first and never changes.
    return max(reversed(found), key=lambda each: len(set(samples[each.year or ""])) > 1, default=None)


def _cycles(sample: list[str]) -> bool:
    """Whether a sample steps evenly round the hours of the day."""
    hours = [int(cell) for cell in sample if cell.isdecimal() and len(cell) < 3]
    steps = np.diff(hours) % 24
    return len(steps) > 4 and len(set(hours)) > 1 and np.mean(steps == np.median(steps)) > 0.7


def _counts_days(sample: list[str]) -> bool:
    return max(int(cell) for cell in sample if cell.isdecimal()) > 31 and _rises(sample[: max(3, len(sample) // 8)])


def _unheaded_month_and_day(following: list[str], samples: Samples) -> tuple[str | None, str | None]:
    """Without headings, month and day are known by following the year and by their range."""
    following = [name for name in following if name.startswith("Column ")]
    if not following or not (_within(samples[following[0]], 1, 12) or mostly(samples[following[0]], month_number)):
        return None, None
    if len(following) > 1 and _within(samples[following[1]], 1, 31):
        return following[0], following[1]
    return following[0], None


def _month(cell: str) -> int | None:
    return int(cell) if cell.isdecimal() and len(cell) < 3 else month_number(cell) or None


def _whole(cell: str) -> int | None:
    return int(cell) if cell.isdecimal() and len(cell) < 5 else None


def read_stamps(
    cells: pd.DataFrame, columns: TimeColumns, stations: pd.Series | None, order: str | None
) -> tuple[Stamps, str] | None:
    """The time of each row and the column that it chiefly came from; None for a table without one."""
    if columns.year:
        written = cells[columns.year]
        if columns.month or columns.day:
            # People write the year once, on the first row of its block.
            written = _filled_down(written, cells[columns.month or columns.day] != "")
        years = dates.parse_years(written)
        pairs = pd.DataFrame({"year": years.values, "station": "" if stations is None else stations.to_numpy()})
        parts = (columns.month, columns.day)
        if columns.swappable:
            columns, order = _in_order(cells, columns, years, order)
        once_a_year = not pairs[years.known].duplicated().any()
        if not columns.date and (all(parts) or (any(parts) and not once_a_year)):
            stamps = _from_columns(cells, columns, years)
            if stamps.labels is not None and pairs.duplicated().mean() > 0.5:
                # Among daily or monthly rows, one without its day or month is a summary and not a partial date.
                full_dates = np.where(stamps.labels == "", stamps.values, dates.NO_DATE)
                stamps = replace(stamps, values=full_dates, labels=None)
            stamps = replace(stamps, order=order if columns.swappable else None)
            return _with_clock(stamps, cells, columns), columns.year or ""
        # A sparse column of years beside the dates, such as "highest since", does not date the rows.
        if not columns.date or (once_a_year and years.known.sum() >= 0.9 * (cells[columns.date] != "").sum()):
            return years, columns.year or ""
    if not columns.date:
        return None
    column = cells[columns.date]
    if _decimal_years(column):
        stamps = dates.parse_decimal_years(column)
    elif role_of(columns.date) == "year":
        stamps = dates.parse_dates(column, order)
    else:
        stamps = dates.parse_any_dates(column, order)
    if not stamps.known.any() or stamps.known.sum() < 0.5 * (column != "").sum():
        unread = column[~stamps.known & (column != "")]
        example = f', such as "{unread.iloc[0][:40]}" on line {unread.index[0]},' if len(unread) else ""
        raise FreqError(
            f'Most dates in column "{columns.date}"{example} cannot be read. Write them as 1990-12-31, or set the date '
            "order or another date column, or choose to have none."
        )
    return _with_clock(stamps, cells, columns), columns.date


def _in_order(cells: pd.DataFrame, columns: TimeColumns, years: Stamps, order: str | None) -> tuple[TimeColumns, str]:
    if not order:
        first, second = (dates.map_distinct(cells[name], _whole) for name in (columns.month, columns.day))
        written = cells[columns.month] + " " + cells[columns.day] + " " + cells[columns.year]
        known = years.known & ~np.isnan(first + second)
        order = dates.date_order(written[known].rename(columns.month), years.values[known], first[known], second[known])
    return (replace(columns, month=columns.day, day=columns.month) if order == "dmy" else columns), order


def _filled_down(column: pd.Series, wanted: pd.Series) -> pd.Series:
    """A column that is largely blank, with each blank of the `wanted` rows filled from the row above."""
    blank = column == ""
    if blank.mean() < 0.4:
        return column
    return column.mask(blank).ffill().fillna("").where(wanted | ~blank, "")


def _decimal_years(column: pd.Series) -> bool:
    spread = column.iloc[:: len(column) // 200 + 1].tolist()
    fractional = any(parse_year(cell) is None and is_number(cell) for cell in spread)
    return fractional and mostly(spread, re.compile(dates.DECIMAL_YEAR).fullmatch, 0.9)


def _from_columns(cells: pd.DataFrame, columns: TimeColumns, years: Stamps) -> Stamps:
    ones = np.ones(len(cells))
    day = dates.map_distinct(cells[columns.day], lambda cell: _whole(cell or "0")) if columns.day else ones
    if not columns.month:
        return Stamps(dates.from_day_of_year(years.values, day), notes=years.notes)
    months = _filled_down(cells[columns.month], cells[columns.day] != "") if columns.day else cells[columns.month]
    month = dates.map_distinct(months, lambda cell: _month(cell or "0"))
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
    whole = dates.map_distinct(clock, _whole)
    if np.isfinite(whole).any() and np.nanmax(whole) <= 24:
        seconds = whole * 3600 + (dates.map_distinct(cells[columns.minute], _whole) * 60 if columns.minute else 0)
    else:
        seconds = dates.map_distinct(clock, lambda cell: parse_clock(cell.zfill(4)))
    at_midnight = stamps.values == stamps.values.astype("datetime64[D]")
    return replace(stamps, values=dates.add_seconds(stamps.values, np.where(at_midnight, seconds, 0)))
