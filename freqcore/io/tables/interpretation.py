"""One table to its records."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.io import limits
from freqcore.io.assembly import assemble
from freqcore.io.dataset import Layout, Options, Reading
from freqcore.io.record import Record
from freqcore.io.tables import columns
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.headings import SUMMARY, VALUE_RANKS, role_of, unit_of, words_of
from freqcore.io.tables.numbers import Numbers, decimal_mark, matches, parse_numbers, proven_marks, without_flags
from freqcore.io.tables.reshaping import run_down, split_side_by_side
from freqcore.io.tables.stacking import name_stacked_tables
from freqcore.io.tables.table import NoNumbers, Table, distinct_names
from freqcore.io.tables.timeline import Samples, TimeColumns, find_time_columns, read_stamps, sample_columns
from freqcore.io.wording import counted, left_out, listed
from freqcore.trouble import FreqError, Note

STATISTICS = ("mean", "max", "min", "maximum", "minimum", "mittelwert")


def interpret(table: Table, options: Options) -> Reading:
    if options.value_column == "":
        raise FreqError("A table needs a value column. Name one, or leave the choice to the reader.")
    wanted = {name for name in (options.date_column, options.value_column, options.station_column) if name}
    blocks = [block for block in split_side_by_side(table) if wanted <= set(block.cells.columns)] or [table]
    readings = [_interpret_block(block, options) for block in blocks]
    ranked = [pair for reading in readings for pair in zip(reading.ranks, reading.records, strict=True)]
    ranked.sort(key=lambda pair: pair[0])
    names = distinct_names(record.name for _, record in ranked)
    records = [replace(record, name=name) for name, (_, record) in zip(names, ranked, strict=True)]
    layout = min(readings, key=lambda reading: reading.ranks[0]).layout
    layout = replace(layout, columns=tuple(dict.fromkeys([*table.cells.columns, *layout.columns])))
    return Reading(records, [rank for rank, _ in ranked], layout, [note for each in readings for note in each.notes])


def _interpret_block(table: Table, options: Options) -> Reading:
    table = run_down(table, options.value_column)
    cells, notes = table.cells, list(table.notes)
    names = list(cells.columns)
    date, value, station = (
        columns.match_name(wanted, names, "column")
        for wanted in (options.date_column, options.value_column, options.station_column)
    )
    samples = sample_columns(cells)
    times = find_time_columns(samples, date, {value, station})
    if station is None:
        station = columns.find_station_column(cells, samples, times, value)

    cells, row_notes = _without_summaries(cells, times, station)
    stations = _station_names(cells[station], notes) if station else None
    if station is None:
        stations, stacking_notes = name_stacked_tables(replace(table, cells=cells), times)
        notes += stacking_notes
    stamps, date = read_stamps(cells, times, stations, options.date_order) or (None, "")
    taken = [*times.names, station or ""]
    ranks = {value: 0} if value else columns.rank_value_columns(cells, samples, taken)
    if not ranks:
        raise NoNumbers
    unused = [n for n in names if n not in taken and n not in ranks and columns.holds_numbers(n, samples[n])]
    if unused and not value:
        message = (
            f"These columns do not look like measurements, but can be chosen as the value column: {listed(unused, 10)}."
        )
        notes.append(Note.info("unused_columns", message))
    if stamps and not stamps.known.all():
        known = stamps.known
        if not known.any():
            raise FreqError(f'No date can be read from "{date}". Set another date column ("" for none).')
        lost = cells[~known]
        lost = lost[(lost[list(ranks)] != "").any(axis=1) | ~lost.index.isin(cells.index[known])]
        row_notes += left_out("undated_rows", _row_texts(lost), "row", "without a readable date")
        cells, stamps, stations = cells[known], stamps.take(known), None if stations is None else stations[known]
    if stamps and options.station_column != "":
        free = [name for name in names if name not in taken and name != next(iter(ranks)) and _may_name_series(name)]
        if series := columns.find_series_column(cells, free, stamps, stations):
            notes.append(
                Note.info(
                    "split_by_column", f'The table holds several series, so its rows were split by column "{series}".'
                )
            )
            stations = cells[series] if stations is None else stations + f", {series} " + cells[series]
            station = station or series
            ranks.pop(series, None)

    groups: Mapping[str, np.ndarray | None] = {"": None} if stations is None else columns.group_rows(stations)
    if len(groups) > 1 and len(ranks) > 1:
        best, *others = ranks
        ranks = {best: ranks[best]}
        notes.append(
            Note.info(
                "other_columns",
                f'The values are those under "{best}". You can choose another value column: {listed(others)}.',
            )
        )
    limits.check_limit(len(groups) * len(ranks), limits.MAX_STATIONS, "stations")
    numbers, marks = _read_numbers(cells, list(ranks), table.separator, options)
    shared_notes = [*row_notes, *(stamps.notes if stamps else ())]
    records = _build_records(cells, numbers, stamps, groups, options, shared_notes, notes)
    first = records[0]
    notes += _layout_notes(table, samples, ranks, times)
    layout = Layout(
        format="",
        separator=table.separator,
        decimal=marks[first.variable],
        date_order=stamps.order if stamps else None,
        header_row=table.header_row,
        date_column=date,
        value_column=first.variable,
        station_column=station or ("" if stations is None else None),
        missing=options.missing,
        columns=tuple(names),
    )
    return Reading(records, [ranks[record.variable] for record in records], layout, notes)


def _may_name_series(name: str) -> bool:
    return role_of(name) in ("", "station", "flag", "counter", "minor")


def _row_texts(rows: pd.DataFrame) -> pd.Series:
    """The first rows in full, for a note to quote; the rest only have to be counted."""
    texts = [" ".join(filter(None, row)) for row in rows.iloc[:10].to_numpy().tolist()]
    return pd.Series(texts + texts[:1] * (len(rows) - len(texts)), index=rows.index, dtype=str)


def _without_summaries(cells: pd.DataFrame, times: TimeColumns, station: str | None) -> tuple[pd.DataFrame, list[Note]]:
    # In a dated table a summary has no date and goes for that reason, while "max" beside a dated value is a remark.
    labelling = [station] if station else [] if times.names else list(cells.columns)
    summary = np.zeros(len(cells), dtype=bool)
    for name in labelling:
        found = matches(cells[name], SUMMARY)
        if name == station and times.names:
            found &= matches(cells[name], r"\S+(?: [Dd]ev\S*)?")
        if found.sum() < len(cells) / 2 or (found.sum() == cells[name][found].nunique()):
            summary |= found
    if cells.shape[1] == 1:
        # In a single column the label stands above its number.
        summary[1:] |= (summary & ~matches(cells.iloc[:, 0], ".*[0-9].*"))[:-1]
    if not summary.any():
        return cells, []
    return cells[~summary], left_out("summary_rows", _row_texts(cells[summary]), "row", "of summary", "info")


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
    cleaned = [name.removesuffix("e0") if "." in name else name for name in distinct]
    merged = np.array([spellings.setdefault(name.casefold(), name) for name in cleaned], dtype=object)
    return pd.Series(merged[codes], index=column.index, dtype=str)


def _read_numbers(
    cells: pd.DataFrame, names: list[str], separator: str | None, options: Options
) -> tuple[dict[str, Numbers], dict[str, str]]:
    bare, written = {}, {}
    for name in names:
        bare[name], written[name] = without_flags(cells[name])
    marks = dict.fromkeys(names, options.decimal or "")
    proven: dict[str, set[str]] = {name: set() for name in names}
    if not options.decimal:
        proven = {name: proven_marks(bare[name]) for name in names}
        in_file = set().union(*proven.values())
        marks = {name: decimal_mark(bare[name], proven[name], in_file, separator) for name in names}
    missing = options.missing or ()
    return {
        name: parse_numbers(bare[name], marks[name], missing, mixed=len(proven[name]) > 1, written=written[name])
        for name in names
    }, marks


def _build_records(
    cells: pd.DataFrame,
    numbers: dict[str, Numbers],
    stamps: Stamps | None,
    groups: Mapping[str, np.ndarray | None],
    options: Options,
    shared_notes: list[Note],
    file_notes: list[Note],
) -> list[Record]:
    spells = any({"duration", "deficit", "dauer", "duree"} & set(words_of(name)) for name in cells.columns)
    unit_column = next((name for name in cells.columns if words_of(name) in (["unit"], ["units"])), None)
    records, empty = [], []
    for variable, column in numbers.items():
        for station, rows in groups.items():
            name = station if station and len(numbers) == 1 else variable
            own = column if rows is None else column.take(rows)
            if np.isnan(own.values).all():
                empty.append(name)
                continue
            unit = unit_of(variable)
            if unit_column and not unit and len(numbers) == 1 and options.unit is None:
                unit = _stated_unit(cells[unit_column] if rows is None else cells[unit_column].iloc[rows], name)
            record = assemble(
                name,
                own.values,
                stamps.take(rows) if stamps and rows is not None else stamps,
                unit=unit if options.unit is None else options.unit,
                variable=variable,
                kind=options.kind,
                spells=spells,
                notes=[*own.notes(), *shared_notes],
            )
            records.append(record)
    if not records:
        raise NoNumbers(
            f"No numbers were found in {listed(numbers)}: every cell is empty, text or a missing code. Set another "
            "value column or decimal mark."
        )
    if empty:
        file_notes.append(Note.info("empty_records", f"Left out {len(empty):,} without any value: {listed(empty)}."))
    return _with_shared_unit(records, list(cells.columns), list(numbers)) if options.unit is None else records


def _stated_unit(column: pd.Series, name: str) -> str:
    units = {unit_of(f"({cell})") or cell for cell in column.unique() if cell}
    if len(units) > 1:
        raise FreqError(f'"{name}" mixes units ({listed(sorted(units))}). Convert the values to one unit in the file.')
    return units.pop() if units else ""


def _with_shared_unit(records: list[Record], headings: list[str], read: list[str]) -> list[Record]:
    """Columns headed only "Mean" or "Maximum" take the unit of the one heading that has a unit but no values."""
    spare = [unit_of(name) for name in headings if name not in read and role_of(name) == "flow" and unit_of(name)]
    bare = [name for name in read if name.lower() in STATISTICS]
    if len(spare) != 1 or len(bare) < 2:
        return records
    return [replace(record, unit=spare[0]) if record.variable in bare else record for record in records]


def _layout_notes(table: Table, samples: Samples, ranks: dict[str, int], times: TimeColumns) -> list[Note]:
    notes = []
    if not table.header_row and len(samples) > 1:
        message = f'The table has no headings. "{next(iter(ranks))}" was taken as the values; check that it is.'
        notes.append(Note("no_header", message))
    if not times.names and any(role_of(name) in ("day", "month", "clock") for name in samples):
        notes.append(Note("no_dates", "The table has days, months or times but no year, so the values are undated."))
    if min(ranks.values()) >= VALUE_RANKS["minor"]:
        notes.append(Note("unlikely_values", f'"{next(iter(ranks))}" does not look like flow, level or rain.'))
    return notes
