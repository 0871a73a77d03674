"""One table to its records."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io import first_release, limits
from freqcore.io.dataset import Layout, Options, Reading
from freqcore.io.origins import joined_origins, origins_of
from freqcore.io.tables import columns
from freqcore.io.tables.column_quantities import meanings_of, with_plain_cells
from freqcore.io.tables.facts import read_facts
from freqcore.io.tables.headings import SUMMARY, VALUE_RANKS, role_of
from freqcore.io.tables.numbers import is_number, matches
from freqcore.io.tables.records import Parts, build_records, lesser_statistic_leads, maxima_first, named_for_station
from freqcore.io.tables.reshaping import run_down, split_side_by_side
from freqcore.io.tables.stacking import name_stacked_tables
from freqcore.io.tables.table import NoNumbers, Table, distinct_names
from freqcore.io.tables.timeline import Samples, TimeColumns, find_time_columns, mostly, read_stamps
from freqcore.io.tables.value_columns import LAST, Judged, choice_notes, judge_columns, maxima_note
from freqcore.io.tables.values import read_numbers
from freqcore.io.wording import counted, left_out, listed, stand_in_note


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


def _interpret_block(table: Table, options: Options) -> Reading:
    """Find the columns of times, stations and values of one table, in that order, and make its records."""
    table, samples, units_in_cells = with_plain_cells(run_down(table, options.value_column))
    facts = read_facts(table.around, table.separator)
    cells, notes = table.cells, list(table.notes)
    names = list(cells.columns)
    date = columns.match_name(options.date_column, names, "column")
    value = columns.match_name(options.value_column, names, "column")
    station = columns.match_name(options.station_column, names, "column")
    meanings = meanings_of(names, facts, units_in_cells)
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
    free = {name: sample for name, sample in samples.items() if name not in taken}
    judged = Judged({value: 0}, {}) if value else judge_columns(cells, free, meanings, stamps, stations)
    ranks = judged.ranks
    if not ranks:
        raise NoNumbers
    judged_names = {*ranks, *judged.passed_over}
    unused = [name for name in free if name not in judged_names and columns.holds_numbers(name, samples[name])]
    if unused and not value:
        message = "These columns do not look like measurements, but can be chosen as the value column"
        notes.append(Note.info("unused_columns", f"{message}: {listed(unused, 10)}."))
    if stamps and not stamps.known.all():
        known = stamps.known
        if not known.any():
            raise FreqError(f'No date can be read from "{date}". Set another date column, or choose to have none.')
        lost = cells[~known]
        lost = lost[(lost[list(ranks)] != "").any(axis=1) | ~lost.index.isin(cells.index[known])]
        row_notes += left_out("undated_rows", _row_texts(lost), "row", "without a readable date")
        cells, stamps = cells[known], stamps.take(known)
        stations = None if stations is None else stations[known]
    if stamps and options.station_column != "":
        naming = [name for name in free if name != next(iter(ranks)) and _may_name_series(name)]
        if series := columns.find_series_column(cells, naming, stamps, stations):
            message = f'The table holds several series, so its rows were split by column "{series}".'
            notes.append(Note.info("split_by_column", message))
            stations = cells[series] if stations is None else stations + f", {series} " + cells[series]
            station = station or series
            ranks.pop(series, None)
            judged.passed_over.pop(series, None)

    notes += choice_notes(judged, meanings, bool(table.header_row))
    groups: Mapping[str, np.ndarray | None] = {"": None} if stations is None else columns.group_rows(stations)
    if len(groups) > 1 and len(ranks) > 1:
        best, *others = ranks
        ranks = {best: ranks[best]}
        message = f'The values are those under "{best}". You can choose another value column: {listed(others)}.'
        notes.append(Note.info("other_columns", message))
    limits.check_limit(len(groups) * len(ranks), limits.MAX_STATIONS, "stations")
    numbers, marks, doubts = read_numbers(cells, ranks, table.separator, options, facts)
    shared_notes = [*row_notes, *(stamps.notes if stamps else ()), *_unread_dates(free, times)]
    parts = Parts(cells, samples, numbers, {name: ranks[name] for name in numbers}, meanings, facts, stamps, groups)
    built, empty = build_records(parts, options, shared_notes, bool(judged.passed_over or doubts))
    first, records, came_first = built[0], built, judged.first_by_heading
    if len(built) == 1:
        records = [named_for_station(first, parts, bool(judged.passed_over))]
    elif lesser_statistic_leads(built):
        records, came_first = maxima_first(built), first.name
    notes += [*doubts, *empty, *maxima_note(records), *_layout_notes(table, samples, ranks, times, bool(facts.unit))]
    if not value and ranks[first.variable] > VALUE_RANKS["peak"]:
        headed = [name for name in free if VALUE_RANKS.get(meanings[name].role, LAST) <= VALUE_RANKS["peak"]]
        notes += stand_in_note([name for name in headed if not samples[name] or name in numbers], first.variable)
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
    former = first_release.names_in_table(built, records, came_first)
    return Reading(records, [ranks[record.variable] for record in built], layout, notes, former)


def _may_name_series(name: str) -> bool:
    return role_of(name) in ("", "station", "flag", "counter", "minor")


def _row_texts(rows: pd.DataFrame) -> pd.Series:
    """A text for each row, for a note that quotes a few rows and counts them all.

    Only the first ten are spelled out. The rest repeat the first, so they are counted and never quoted.
    """
    texts = [" ".join(filter(None, row)) for row in rows.iloc[:10].to_numpy().tolist()]
    return pd.Series(texts + texts[:1] * (len(rows) - len(texts)), index=rows.index, dtype=str)


def _without_summaries(cells: pd.DataFrame, times: TimeColumns, station: str | None) -> tuple[pd.DataFrame, list[Note]]:
    # In a dated table a summary has no date and goes for that reason, while "max" beside a dated value is a remark.
    labelling = [] if times.names else list(cells.columns)
    if station:
        labelling = [station]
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
