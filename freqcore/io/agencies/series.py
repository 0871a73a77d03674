"""What each agency's module hands over, and how it becomes records."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from freqcore.io import limits
from freqcore.io.agencies.codes import CodeBook
from freqcore.io.assembly import SetApart, assemble
from freqcore.io.dataset import Layout, Options, Reading, renamed
from freqcore.io.kinds import is_continuous
from freqcore.io.record import Kind, Record, no_values
from freqcore.io.tables.columns import group_rows
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.numbers import Numbers, decimal_mark, matches, parse_numbers, proven_marks, without_flags
from freqcore.io.tables.table import NoNumbers, distinct_names
from freqcore.io.wording import left_out, listed
from freqcore.trouble import FreqError, Note


@dataclass(frozen=True)
class Variable:
    name: str
    unit: str
    # Records are listed by rank, so that flow comes before level.
    rank: int = 0


DISCHARGE = Variable("Discharge", "m3/s")
PEAK_DISCHARGE = Variable("Peak discharge", "m3/s")
LEVEL = Variable("Water level", "m", 20)


@dataclass(frozen=True, kw_only=True)
class Series:
    """One variable at one station or many. The cells, stamps, stations, flags and masks run row for row."""

    cells: pd.Series
    stamps: Stamps
    stations: pd.Series | str
    variable: Variable
    kind: Kind = "continuous"
    titles: Mapping[str, str] = field(default_factory=dict)
    flags: tuple[tuple[pd.Series, CodeBook], ...] = ()
    apart: SetApart | None = None
    observed_years: float | None = None
    threshold: float | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Found:
    format: str
    series: list[Series]
    columns: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()


def to_reading(found: Found, options: Options) -> Reading:
    ranked: list[tuple[int, Record]] = []
    blank: dict[str, Record] = {}
    nothing = no_values().set_axis(pd.DatetimeIndex([], name="date"))
    empty, marks, seen = [], [], set()
    for series in sorted(found.series, key=lambda series: series.variable.rank):
        bare, written = without_flags(series.cells)
        marks.append(options.decimal or _decimal_mark(bare))
        numbers = parse_numbers(bare, marks[-1], options.missing or (), mixed=not options.decimal, written=written)
        _refuse_unread_dates(series, numbers)
        for station, rows in _stations(series):
            name = f"{station} {series.titles.get(station, '')}".strip()
            if station in seen or series.variable.rank >= LEVEL.rank or not name:
                name = f"{name}, {series.variable.name}".removeprefix(", ")
            if record := _record(name, series, numbers, rows, options):
                seen.add(station)
                ranked.append((series.variable.rank, record))
                limits.check_limit(len(ranked), limits.MAX_STATIONS, "stations")
            else:
                empty.append(name)
                unit = series.variable.unit if options.unit is None else options.unit
                blank.setdefault(
                    station, Record(name, nothing, nothing, unit=unit, kind=series.kind, variable=series.variable.name)
                )
    if not ranked:
        raise NoNumbers(
            f"The file ({found.format}) has no values: every cell for them is empty, text or a missing code. Download "
            "another period or station, or set the value column."
        )
    # A station with nothing at all still gets a record, so that tables of stations keep its row.
    ranked += [(LEVEL.rank, record) for station, record in blank.items() if station not in seen]
    ranked.sort(key=lambda pair: (pair[1].values.empty, pair[0]))
    names = distinct_names(record.name for _, record in ranked)
    notes = list(found.notes)
    if empty:
        notes.append(Note.info("empty_records", f"The file has no value for {len(empty):,}: {listed(empty)}."))
    order = next((series.stamps.order for series in found.series if series.stamps.order), None)
    layout = Layout(
        format=found.format, decimal=marks[0], date_order=order, missing=options.missing, columns=found.columns
    )
    records = [renamed(record, name) for name, (_, record) in zip(names, ranked, strict=True)]
    return Reading(records, [rank // 10 for rank, _ in ranked], layout, notes)


def _decimal_mark(cells: pd.Series) -> str:
    """Agencies write 34.995 with a decimal point; only a sign of a spreadsheet's work puts that in doubt."""
    proven = proven_marks(cells)
    if not proven and not cells.str.contains(",", regex=False).any() and not matches(cells, "[1-9][0-9]{2}").any():
        return "."
    return decimal_mark(cells, proven, proven, None)


def _refuse_unread_dates(series: Series, numbers: Numbers) -> None:
    valued = ~np.isnan(numbers.values)
    undated = valued & ~series.stamps.known
    if undated.sum() > valued.sum() / 2:
        raise FreqError(
            f"Most dates cannot be read, beginning with line {series.cells.index[undated][0]}. Download the file "
            "again, write the dates as 1990-12-31, or set the date order."
        )


def _stations(series: Series) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(series.stations, str):
        yield series.stations, np.arange(len(series.cells))
    else:
        groups = group_rows(series.stations)
        limits.check_limit(len(groups), limits.MAX_STATIONS, "stations")
        yield from groups.items()


def _record(name: str, series: Series, numbers: Numbers, rows: np.ndarray, options: Options) -> Record | None:
    dated = series.stamps.take(rows).known
    undated = series.cells.iloc[rows[~dated]]
    rows = rows[dated]
    own, stamps = numbers.take(rows), series.stamps.take(rows)
    valued = ~np.isnan(own.values)
    if not valued.any():
        return None
    apart = replace(series.apart, rows=series.apart.rows[rows]) if series.apart else None
    kept = rows[valued & ~apart.rows if apart else valued]
    notes = [*series.notes, *own.notes(), *stamps.notes]
    notes += left_out("undated_rows", undated[undated != ""], "value", "without a readable date")
    for flags, book in series.flags:
        notes += book.notes(flags if len(kept) == len(flags) else flags.iloc[kept])
    # Someone may have cut a daily file down to its annual maxima.
    thinned = series.kind == "continuous" and len(rows) > 2 and not is_continuous(np.sort(stamps.values))
    record = assemble(
        name,
        own.values,
        stamps,
        unit=series.variable.unit if options.unit is None else options.unit,
        variable=series.variable.name,
        kind=options.kind or (None if thinned else series.kind),
        apart=apart,
        notes=notes,
    )
    return replace(record, observed_years=series.observed_years, threshold=series.threshold)
