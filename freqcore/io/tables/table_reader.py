"""One table to its records."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io import first_release, limits
from freqcore.io.dataset import Layout, Options, Reading
from freqcore.io.origins import joined_origins, origins_of
from freqcore.io.record import Record
from freqcore.io.tables import columns
from freqcore.io.tables.column_quantities import Meaning, meanings_of, with_plain_cells
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.facts import read_facts
from freqcore.io.tables.headings import VALUE_RANKS, role_of
from freqcore.io.tables.left_out_rows import undated_notes, without_summaries
from freqcore.io.tables.numbers import is_number
from freqcore.io.tables.records import Parts, build_records, lesser_statistic_leads, maxima_first, named_for_station
from freqcore.io.tables.reshaping import run_down, split_side_by_side
from freqcore.io.tables.stacking import name_stacked_tables
from freqcore.io.tables.stamps import read_stamps
from freqcore.io.tables.station_codes import codes_note, find_station_codes, joined_names, leaves_values, mixes
from freqcore.io.tables.table import NoNumbers, Table, distinct_names
from freqcore.io.tables.time_columns import find_time_columns
from freqcore.io.tables.timeline import Samples, TimeColumns, mostly
from freqcore.io.tables.value_columns import LAST, Judged, choice_notes, judge_columns, maxima_note
from freqcore.io.tables.values import read_numbers
from freqcore.io.wording import counted, listed, stand_in_note


def interpret(table: Table, options: Options) -> Reading:
    """The records of a general table, or of several that stand side by side, the likeliest first."""
    if options.value_column == "":
        raise FreqError("A table needs a value column. Name one, or leave the choice to the reader.")
    wanted = {name for name in (options.date_column, options.value_column, options.station_column) if name}
    blocks = [block for block in split_side_by_side(table) if wanted <= set(block.cells.columns)] or [table]
    readings = [_interpret_block(block, options) for block in blocks]
    ranks = [rank for reading in readings for rank in reading.ranks]
    found = [record for reading in readings for record in reading.records]
    found = [found[place] for place in np.argsort(ranks, kind="stable")]
    names = distinct_names(record.name for record in found)
    records = [replace(record, name=name) for name, record in zip(names, found, strict=True)]
    best = min(readings, key=lambda reading: reading.ranks[0])
    layout = replace(best.layout, columns=tuple(dict.fromkeys([*table.cells.columns, *best.layout.columns])))
    notes = [note for each in readings for note in each.notes]
    name_of = dict(zip(found, names, strict=True))
    origins = joined_origins(
        (origins_of(each), {record.name: name_of[record] for record in each.records}, "") for each in readings
    )
    former = first_release.names_side_by_side(readings, best)
    return Reading(records, sorted(ranks), layout, notes, former, origins=origins)


@dataclass(frozen=True)
class _Rows:
    """The rows that are observations, with the time and the station of each.

    `date` and `station` are the columns that these chiefly came from, and `notes` say how the stations were found.
    """

    cells: pd.DataFrame
    stamps: Stamps | None
    stations: pd.Series | None
    date: str
    station: str | None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class _Choice:
    """Which columns hold the values, and the dated rows, split into their series."""

    rows: _Rows
    judged: Judged
    notes: list[Note]


def _interpret_block(table: Table, options: Options) -> Reading:
    """Find the columns of times, stations and values of one table, in that order, and make its records."""
    table, samples, units_in_cells = with_plain_cells(run_down(table, options.value_column))
    facts = read_facts(table.around, table.separator)
    names = list(table.cells.columns)
    options = _with_matched_columns(options, names)
    meanings = meanings_of(names, facts, units_in_cells)
    times = find_time_columns(table.cells, samples, options.date_column, {options.value_column, options.station_column})
    all_rows, row_notes = _observations(table, samples, times, options)
    free = {name: sample for name, sample in samples.items() if name not in (*times.names, all_rows.station)}
    choice = _choose_values(all_rows, free, meanings, options)
    choice = _with_station_codes(choice, all_rows, free, times, meanings, options)
    rows, judged = choice.rows, choice.judged

    groups: Mapping[str, np.ndarray | None] = {"": None} if rows.stations is None else columns.group_rows(rows.stations)
    ranks, rank_notes = _columns_to_read(judged.ranks, len(groups))
    numbers, marks, doubts = read_numbers(rows.cells, ranks, table.separator, options, facts)
    if all_rows.stamps:
        undated, missing = all_rows.cells[~all_rows.stamps.known], (*(options.missing or ()), *facts.missing)
        row_notes += [*undated_notes(undated, rows.cells.index, times, numbers, marks, missing), *all_rows.stamps.notes]
    read_ranks = {name: ranks[name] for name in numbers}
    parts = Parts(rows.cells, samples, numbers, read_ranks, meanings, facts, rows.stamps, groups)
    shared_notes = [*row_notes, *_unread_dates(free, times)]
    built, empty = build_records(parts, options, shared_notes, bool(judged.passed_over or doubts))
    records, came_first = _named_and_ordered(built, parts, judged)

    variable = built[0].variable
    notes = [*table.notes, *rows.notes, *choice.notes, *choice_notes(judged, meanings, bool(table.header_row))]
    notes += [*rank_notes, *doubts, *empty, *maxima_note(records)]
    notes += _layout_notes(table, samples, ranks, times, bool(facts.unit))
    notes += [] if options.value_column else _stand_in_notes(variable, free, parts)
    layout = _layout(table, rows, variable, marks[variable], options)
    former = first_release.names_in_table(built, records, came_first)
    return Reading(records, [ranks[record.variable] for record in built], layout, notes, former)


def _with_matched_columns(options: Options, names: list[str]) -> Options:
    """The options, with each column that the user named spelled as the table spells it."""
    return replace(
        options,
        date_column=columns.match_name(options.date_column, names, "column"),
        value_column=columns.match_name(options.value_column, names, "column"),
        station_column=columns.match_name(options.station_column, names, "column"),
    )


def _observations(table: Table, samples: Samples, times: TimeColumns, options: Options) -> tuple[_Rows, list[Note]]:
    """The rows that are no summaries, and the note on those that are."""
    station, notes = options.station_column, list[Note]()
    if station is None:
        station = columns.find_station_column(table.cells, samples, times, options.value_column)
    cells, row_notes = without_summaries(table.cells, times, station)
    stations = _station_names(cells[station], notes) if station else None
    if station is None:
        stations, notes = name_stacked_tables(replace(table, cells=cells), times)
    stamps, date = read_stamps(cells, times, stations, options.date_order) or (None, "")
    return _Rows(cells, stamps, stations, date, station, tuple(notes)), row_notes


def _choose_values(rows: _Rows, free: Samples, meanings: dict[str, Meaning], options: Options) -> _Choice:
    """Rank the `free` columns as values, and split the dated rows by any other that names series."""
    if options.value_column:
        judged, notes = Judged({options.value_column: 0}, {}), []
    else:
        judged = judge_columns(rows.cells, free, meanings, rows.stamps, rows.stations)
        notes = _unused_columns(free, judged)
    if not judged.ranks:
        raise NoNumbers
    rows = _dated(rows)
    if rows.stamps and options.station_column != "":
        naming = [name for name in free if name != next(iter(judged.ranks)) and _may_name_series(name)]
        if series := columns.find_series_column(rows.cells, naming, rows.stamps, rows.stations):
            message = f'The table holds several series, so its rows were split by column "{series}".'
            notes.append(Note.info("split_by_column", message))
            rows = _split_by(rows, series)
            judged.ranks.pop(series, None)
            judged.passed_over.pop(series, None)
    return _Choice(rows, judged, notes)


def _unused_columns(free: Samples, judged: Judged) -> list[Note]:
    judged_names = {*judged.ranks, *judged.passed_over}
    unused = [name for name in free if name not in judged_names and columns.holds_numbers(name, free[name])]
    message = "These columns do not look like measurements, but can be chosen as the value column"
    return [Note.info("unused_columns", f"{message}: {listed(unused, 10)}.")] if unused else []


def _dated(rows: _Rows) -> _Rows:
    """The rows that have a date, or all those of a table without dates."""
    if not rows.stamps or (known := rows.stamps.known).all():
        return rows
    if not known.any():
        raise FreqError(f'No date can be read from "{rows.date}". Set another date column, or choose to have none.')
    stations = None if rows.stations is None else rows.stations[known]
    return replace(rows, cells=rows.cells[known], stamps=rows.stamps.take(known), stations=stations)


def _split_by(rows: _Rows, series: str) -> _Rows:
    column = rows.cells[series]
    stations = column if rows.stations is None else rows.stations + f", {series} " + column
    return replace(rows, stations=stations, station=rows.station or series)


def _with_station_codes(
    choice: _Choice, all_rows: _Rows, free: Samples, times: TimeColumns, meanings: dict[str, Meaning], options: Options
) -> _Choice:
    """The choice made again with the stations told apart by columns of codes, if it had mixed them."""
    rows = _dated(all_rows)
    if not rows.stamps or options.station_column == "":
        return choice
    unchosen = {name: sample for name, sample in free.items() if name != options.value_column}
    codes = find_station_codes(rows.cells, unchosen, times, rows.stamps, rows.stations)
    if not codes or not leaves_values(codes, free) or not mixes(choice.rows.stations, rows.cells[codes.columns]):
        return choice
    if codes.certain:
        others = {name: sample for name, sample in free.items() if name not in codes.columns}
        choice = _choose_values(_named_by(rows, codes.columns), others, meanings, options)
    return replace(choice, notes=[*choice.notes, codes_note(codes)])


def _named_by(rows: _Rows, codes: list[str]) -> _Rows:
    """The rows with each station named by these columns and by what named it before, from left to right."""
    parts = {name: rows.cells[name] for name in codes}
    if rows.stations is not None:
        parts[rows.station or ""] = rows.stations
    in_order = [parts[name] for name in dict.fromkeys(["", *rows.cells.columns]) if name in parts]
    return replace(rows, stations=joined_names(in_order), station=rows.station or codes[0])


def _columns_to_read(ranks: dict[str, int], stations: int) -> tuple[dict[str, int], list[Note]]:
    """Where stations are stacked, only the likeliest value column is read."""
    notes = []
    if stations > 1 and len(ranks) > 1:
        best, *others = ranks
        ranks = {best: ranks[best]}
        message = f'The values are those under "{best}". You can choose another value column: {listed(others)}.'
        notes.append(Note.info("other_columns", message))
    limits.check_limit(stations * len(ranks), limits.MAX_STATIONS, "stations")
    return ranks, notes


def _named_and_ordered(built: list[Record], parts: Parts, judged: Judged) -> tuple[list[Record], str]:
    """The records as they are handed on, and the one that came first in the first release."""
    if len(built) == 1:
        return [named_for_station(built[0], parts, bool(judged.passed_over))], judged.first_by_heading
    if lesser_statistic_leads(built):
        return maxima_first(built), built[0].name
    return built, judged.first_by_heading


def _stand_in_notes(variable: str, free: Samples, parts: Parts) -> list[Note]:
    """A warning if a lesser column comes first only because the flow or the rain is empty."""
    if parts.ranks[variable] <= VALUE_RANKS["peak"]:
        return []
    headed = [name for name in free if VALUE_RANKS.get(parts.meanings[name].role, LAST) <= VALUE_RANKS["peak"]]
    return stand_in_note([name for name in headed if not free[name] or name in parts.numbers], variable)


def _layout(table: Table, rows: _Rows, variable: str, decimal: str, options: Options) -> Layout:
    return Layout(
        format="",
        separator=table.separator,
        decimal=decimal,
        date_order=rows.stamps.order if rows.stamps else None,
        header_row=table.header_row,
        date_column=rows.date,
        value_column=variable,
        station_column=rows.station or ("" if rows.stations is None else None),
        missing=options.missing,
        columns=tuple(table.cells.columns),
    )


def _may_name_series(name: str) -> bool:
    return role_of(name) in ("", "station", "flag", "counter", "minor")


def _station_names(column: pd.Series, notes: list[Note]) -> pd.Series:
    blank = column == ""
    if blank.any():
        message = f'Took the station from the row above in {counted(int(blank.sum()), "row")} with no "{column.name}".'
        notes.append(Note("stations_filled", message))
        column = column.mask(blank).ffill().fillna("Unnamed")
    codes, distinct = pd.factorize(column)
    limits.check_limit(len(distinct), limits.MAX_STATIONS, "stations")
    spellings: dict[str, str] = {}
    # A workbook's stored number comes with an exponent; and "Avon" and "AVON" are one station.
    cleaned = [_as_seen(name.removesuffix("e0") if "." in name else name) for name in distinct]
    merged = np.array([spellings.setdefault(name.casefold(), name) for name in cleaned], dtype=object)
    return pd.Series(merged[codes], index=column.index, dtype=str)


def _as_seen(name: str) -> str:
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff\u00ad]", "", unicodedata.normalize("NFC", name)).split()) or name


def _may_be_date(cell: str) -> bool:
    return not is_number(cell) and len(re.findall("[0-9]", cell)) >= 4 and len(cell) < 40


def _unread_dates(samples: Samples, times: TimeColumns) -> list[Note]:
    """A warning for a table left without dates, though a column of it may hold them."""
    if times.date or times.year or times.month or times.day:
        return []
    for name, sample in samples.items():
        varied = len(set(sample)) > max(2, len(sample) / 2) and role_of(name) not in ("station", "flag", "place")
        if varied and mostly(sample, _may_be_date):
            message = f'"{name}" may hold dates, such as "{sample[0]}", but they cannot be read'
            return [Note("no_dates", f"{message}, so the values are undated. Write them as 1990-12-31.")]
    return []


def _layout_notes(
    table: Table, samples: Samples, ranks: dict[str, int], times: TimeColumns, described: bool
) -> list[Note]:
    notes = []
    if not table.header_row and len(samples) > 1 and not (described and len(samples) == len(times.names) + 1):
        message = f'The table has no headings. "{next(iter(ranks))}" was taken as the values; check that it is.'
        notes.append(Note("no_header", message))
    if not times.names and any(role_of(name) in ("day", "month", "clock") for name in samples):
        notes.append(Note("no_dates", "The table has days, months or times but no year, so the values are undated."))
    if min(ranks.values()) >= VALUE_RANKS["minor"]:
        notes.append(Note("unlikely_values", f'"{next(iter(ranks))}" does not look like flow, level or rain.'))
    return notes
