"""What each agency's module hands over, and how it becomes records."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io import first_release, limits
from freqcore.io.agencies.codes import CodeBook
from freqcore.io.assembly import SetApart, assemble, in_use
from freqcore.io.dataset import AmbiguousFile, Layout, Options, Reading, renamed
from freqcore.io.kinds import is_continuous
from freqcore.io.record import Kind, Record, no_values
from freqcore.io.tables.columns import group_rows
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.numbers import Numbers, decimal_mark, matches, parse_numbers, proven_marks, without_flags
from freqcore.io.tables.table import NoNumbers, distinct_names
from freqcore.io.wording import left_out, listed, stand_in_note


@dataclass(frozen=True)
class Variable:
    """What a series measures. Records are listed by `rank`, so that flow comes before level."""

    name: str
    unit: str
    rank: int = 0


_IS_STATION = re.compile("[0-9]{3}")
DISCHARGE = Variable("Discharge", "m3/s")
PEAK_DISCHARGE = Variable("Peak discharge", "m3/s")
LEVEL = Variable("Water level", "m", 20)


@dataclass(frozen=True, kw_only=True)
class Series:
    """One variable at one station or many. Every column and array here has one entry for each of the `cells`.

    Attributes
    ----------
    cells, stamps
        The values as they are written, indexed by line, and their times.
    stations
        The station of each row, or the one station of all.
    titles
        The names of stations, by their numbers.
    flags
        Columns of quality codes, each with the book that explains it. A column that the file lacks is None.
    apart
        The rows that the agency says do not belong in a sample.
    number
        Tells this series from another of the same variable at a station.
    peak_codes
        A tuple of codes for each row. This and the other fields become those of `Record`.
    """

    cells: pd.Series
    stamps: Stamps
    stations: pd.Series | str
    variable: Variable
    kind: Kind = "continuous"
    titles: Mapping[str, str] = field(default_factory=dict)
    flags: tuple[tuple[pd.Series | None, CodeBook], ...] = ()
    apart: tuple[SetApart, ...] = ()
    observed_years: float | None = None
    threshold: float | None = None
    notes: tuple[Note, ...] = ()
    number: str = ""
    peak_codes: np.ndarray | None = None

    def name_at(self, station: str) -> str:
        """The station's number, followed by its title if the file gives one."""
        return f"{station} {self.titles.get(station, '')}".strip()


@dataclass(frozen=True)
class Found:
    """What an agency's module found in a text: the name of the format, its series, and the table's headings."""

    format: str
    series: list[Series]
    columns: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    separator: str | None = None


class _Made(NamedTuple):
    record: Record
    station: str
    series: Series


def to_reading(found: Found, options: Options) -> Reading:
    """A record for each series at each station, the likeliest first."""
    made: list[_Made] = []
    blank: dict[str, _Made] = {}
    nothing = no_values().set_axis(pd.DatetimeIndex([], name="date"))
    stations_with_values, notes = set(), list(found.notes)
    empty, marks, stray_rows = [], [], []
    for series in sorted(found.series, key=lambda series: series.variable.rank):
        try:
            numbers, mark = _numbers(series, found, options)
        except AmbiguousFile as doubt:
            if not made or series.variable.rank < LEVEL.rank:
                raise
            notes.append(Note("doubtful_column", f"Left out {series.variable.name}. {doubt}"))
            continue
        marks.append(mark)
        _refuse_unread_dates(series, numbers)
        known = series.stamps.known
        for station, rows in _stations(series).items():
            name = series.name_at(station)
            if station in stations_with_values or series.variable.rank >= LEVEL.rank or not name:
                name = f"{name}, {series.variable.name}".removeprefix(", ")
            if record := _record(name, series, numbers, rows, options):
                stations_with_values.add(station)
                made.append(_Made(record, station, series))
                limits.check_limit(len(made), limits.MAX_STATIONS, "stations")
            elif len(rows) and not known[rows].any() and not _IS_STATION.search(station):  # a total, or a row of units
                stray_rows.append((f"{station} " + series.cells.iloc[rows]).str.strip())
            else:
                empty.append(name)
                unit = series.variable.unit if options.unit is None else options.unit
                record = Record(name, nothing, nothing, unit=unit, kind=series.kind, variable=series.variable.name)
                blank.setdefault(station, _Made(record, station, series))
    if not made:
        raise NoNumbers(
            f"The file ({found.format}) has no values: every cell for them is empty, text or a missing code. Download "
            "another period or station, or set the value column."
        )
    # A station with nothing at all still gets a record, so that tables of stations keep its row.
    made += [each for station, each in blank.items() if station not in stations_with_values]
    made.sort(key=lambda each: (each.record.values.empty, _rank(each)))
    names = distinct_names(each.record.name for each in made)
    made = [each._replace(record=renamed(each.record, name)) for name, each in zip(names, made, strict=True)]
    made, numbered, twin_notes = _told_apart(made)
    if stray_rows:
        strays = pd.concat(stray_rows)
        notes += left_out("undated_rows", strays[~strays.index.duplicated()], "row", "with no station or date")
    if empty:
        notes.append(Note.info("empty_records", f"The file has no value for {len(empty):,}: {listed(empty)}."))
    if made[0].series.variable.rank >= LEVEL.rank:
        flows = [each.variable.name for each in found.series if each.variable.rank < LEVEL.rank and len(each.cells)]
        notes += stand_in_note(flows, made[0].series.variable.name)
    order = next((series.stamps.order for series in found.series if series.stamps.order), None)
    layout = Layout(
        format=found.format, decimal=marks[0], date_order=order, missing=options.missing, columns=found.columns
    )
    records, ranks = [each.record for each in made], [_rank(each) // 10 for each in made]
    former = first_release.names_of_numbered_series(numbered, came_first=names[0])
    return Reading(records, ranks, layout, notes + twin_notes, former, str(made[0].series.cells.name))


def _rank(made: _Made) -> int:
    return made.series.variable.rank if len(made.record.values) + len(made.record.excluded) else LEVEL.rank


def _told_apart(made: list[_Made]) -> tuple[list[_Made], dict[str, str], list[Note]]:
    """Add their numbers to the names of series of one variable at one station, and put the longest first.

    Returns the records, the new name of each that was renamed, and notes.
    """
    places: dict[tuple[str, Variable], list[int]] = {}
    for place, each in enumerate(made):
        if each.series.number and len(each.record.values):
            places.setdefault((each.station, each.series.variable), []).append(place)
    result, numbered, notes = list(made), {}, []
    for (station, variable), twins in places.items():
        if len({made[place].series.number for place in twins}) == len(twins) > 1:
            longest_first = sorted((made[place] for place in twins), key=lambda each: -len(each.record.values))
            for place, each in zip(twins, longest_first, strict=True):
                name = f"{each.series.name_at(station)}, {variable.name} {each.series.number}"
                result[place] = each._replace(record=renamed(each.record, name))
                numbered[each.record.name] = name
            numbers = listed(result[place].series.number for place in twins)
            message = f"{station} has {len(twins)} series of {variable.name.lower()}: {numbers}. The longest is first."
            notes.append(Note("several_series", message))
    return result, numbered, notes


def _numbers(series: Series, found: Found, options: Options) -> tuple[Numbers, str]:
    bare, written = without_flags(series.cells)
    mark = options.decimal or _decimal_mark(bare, found)
    return parse_numbers(bare, mark, options.missing or (), mixed=not options.decimal, written=written), mark


def _decimal_mark(cells: pd.Series, found: Found) -> str:
    """Agencies write 34.995 with a decimal point; only a sign of a spreadsheet's work puts that in doubt."""
    proven = proven_marks(cells)
    if not proven and not cells.str.contains(",", regex=False).any() and not matches(cells, "[1-9][0-9]{2}").any():
        return "."
    separator = "," if found.separator == "," else None
    try:
        return decimal_mark(cells, proven, proven, separator)
    except AmbiguousFile:
        in_file = set().union(*(proven_marks(series.cells) for series in found.series))
        return decimal_mark(cells, proven, in_file, separator)


def _refuse_unread_dates(series: Series, numbers: Numbers) -> None:
    valued = ~np.isnan(numbers.values)
    undated = valued & ~series.stamps.known
    if undated.sum() > valued.sum() / 2:
        raise FreqError(
            f"Most dates cannot be read, beginning with line {series.cells.index[undated][0]}. Download the file "
            "again, write the dates as 1990-12-31, or set the date order."
        )


def _stations(series: Series) -> dict[str, np.ndarray]:
    if isinstance(series.stations, str):
        return {series.stations: np.arange(len(series.cells))}
    groups = group_rows(series.stations)
    limits.check_limit(len(groups), limits.MAX_STATIONS, "stations")
    return groups


def _record(name: str, series: Series, numbers: Numbers, rows: np.ndarray, options: Options) -> Record | None:
    """The record in these rows of a series; None if none of them has both a date and a value."""
    dated = series.stamps.known[rows]
    undated = series.cells.iloc[rows[~dated]]
    rows = rows[dated]
    whole = len(rows) == len(series.cells)  # copies of a century of readings are large
    own, stamps = (numbers, series.stamps) if whole else (numbers.take(rows), series.stamps.take(rows))
    if np.isnan(own.values).all():
        return None
    apart = [replace(each, rows=each.rows[rows]) for each in series.apart]
    kept = rows[in_use(own.values, apart)]
    notes = [*series.notes, *own.notes(), *stamps.notes]
    notes += left_out("undated_rows", undated[undated != ""], "value", "without a readable date")
    for flags, book in series.flags:
        if flags is not None:
            notes += book.notes(flags if len(kept) == len(flags) else flags.iloc[kept])
    # Someone may have cut a daily file down to its annual maxima.
    thinned = series.kind == "continuous" and len(rows) > 2 and not is_continuous(np.sort(stamps.values))
    kind = None if thinned else series.kind
    record = assemble(
        name,
        own.values,
        stamps,
        unit=series.variable.unit if options.unit is None else options.unit,
        variable=series.variable.name,
        kind=options.kind or kind,
        apart=apart,
        notes=notes,
    )
    if series.peak_codes is not None:
        peaks = in_use(own.values, [each for each in apart if each.note != "historic_peaks"])
        coded = zip(pd.Index(stamps.values[peaks]), series.peak_codes[rows[peaks]], strict=True)
        record = replace(record, peak_codes={when: codes for when, codes in coded if codes})
    return replace(record, observed_years=series.observed_years, threshold=series.threshold)
