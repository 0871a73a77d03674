"""A text or a workbook to its records, in an agency's layout where it has one and otherwise as a general table."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io import first_release, limits
from freqcore.io.agencies.formats import find_format, read_in_format
from freqcore.io.containers.archive import read_archive
from freqcore.io.containers.decoding import decode
from freqcore.io.containers.source import File, stem_of
from freqcore.io.containers.unpacking import is_archive
from freqcore.io.containers.workbook import Sheet, Workbook, is_workbook
from freqcore.io.dataset import AmbiguousFile, Dataset, Layout, Options, Origins, Reading, renamed
from freqcore.io.duration_tables import with_durations
from freqcore.io.origins import joined_origins, origins_of
from freqcore.io.record import Record
from freqcore.io.tables.columns import NoSuchName, match_name
from freqcore.io.tables.delimited import read_delimited
from freqcore.io.tables.headings import remembering_roles
from freqcore.io.tables.station_lists import may_list_stations, station_lists
from freqcore.io.tables.table import SNIFFED_ROWS, NoNumbers, distinct_names
from freqcore.io.tables.table_reader import interpret
from freqcore.io.wording import listed


class _SheetRecord(NamedTuple):
    sheet: str
    record: Record
    name: str
    order: tuple[bool, int]


@remembering_roles()
def read_file(file: File, options: Options) -> Dataset:
    """The records of an archive, a workbook or a text."""
    if is_archive(file.content):
        return read_archive(file, lambda member: read_file(member, options))
    if is_workbook(file.content):
        return _read_workbook(Workbook(file.content), options)
    decoded = decode(file.content, options.encoding)

    def as_table() -> Reading:
        return interpret(read_delimited(decoded.text, options), options)

    known = find_format(decoded.text)
    reading = with_durations(read_in_format(known, decoded.text, options, as_table) if known else as_table(), options)
    records, former = reading.records, dict(reading.former_names)
    if file.name and len(records) == 1 and not reading.layout.header_row and not reading.layout.format:
        stem = stem_of(file.name)
        if records[0].name.startswith("Column "):
            records = [renamed(records[0], stem)]
        former = first_release.names_without_headings(reading, records[0].name, stem)
    layout = replace(reading.layout, format=reading.layout.format or "Delimited text", encoding=decoded.encoding)
    names = {before.name: now.name for before, now in zip(reading.records, records, strict=True)}
    origins = joined_origins([(origins_of(reading), names, "")])
    return _dataset(records, layout, [*decoded.notes, *reading.notes], former, reading.value_column, origins)


def _read_sheet(sheet: Sheet, options: Options) -> tuple[Reading, pd.DataFrame | None]:
    """What a sheet gave, and its cells if it may be a list of stations."""
    listing = None

    def as_table() -> Reading:
        nonlocal listing
        table = sheet.table(options.header_row)
        reading = interpret(table, options)
        listing = table.cells if may_list_stations(table.cells, reading) else None
        return reading

    known = find_format(sheet.text(SNIFFED_ROWS))
    reading = with_durations(read_in_format(known, sheet.text(), options, as_table) if known else as_table(), options)
    return replace(reading, notes=[*sheet.notes, *reading.notes]), listing


def _read_workbook(book: Workbook, options: Options) -> Dataset:
    chosen = match_name(options.sheet, list(book.sheets), "sheet")
    if not chosen and {"Design values", "Parameters", "Choices", "Source"} <= set(book.sheets):
        raise AmbiguousFile(
            "This workbook is a result exported by Freqlab, not data. Load the original file or the saved analysis.",
            "sheet",
            {name: "Read the sample that it lists" for name in book.sheets if name == "Values"},
        )
    readings: dict[str, Reading] = {}
    listings: dict[str, pd.DataFrame] = {}
    notes, failures = [], list[FreqError]()
    for sheet in [chosen] if chosen else book.sheets:
        if sheet in book.hidden and not chosen:
            notes.append(Note("sheet_skipped", f'Sheet "{sheet}" is hidden. Set the sheet to read it.'))
            continue
        try:
            readings[sheet], listing = _read_sheet(book.sheet(sheet), options)
            if listing is not None:
                listings[sheet] = listing
        except AmbiguousFile:
            raise
        except NoSuchName as error:
            failures.append(error)
            notes.append(Note.info("sheet_skipped", f'Sheet "{sheet}" was not read, as it has no {error.missing}.'))
        except FreqError as error:
            failures.append(error)
            notes.append(Note("sheet_skipped", f'Sheet "{sheet}" was not read. {error}'))
    if not readings:
        raise min(failures, key=lambda error: isinstance(error, NoNumbers), default=NoNumbers())
    # A list counts as a sheet in the names of the records, so that these do not depend on its being recognised.
    several = len(readings) > 1
    for sheet in station_lists(listings, readings):
        del readings[sheet]
        message = f'Sheet "{sheet}" lists stations, so it was not read as data. Set the sheet to read it.'
        notes.append(Note.info("station_list", message))
    return _joined_sheets(book, readings, notes, several)


def _joined_sheets(book: Workbook, readings: dict[str, Reading], notes: list[Note], several: bool) -> Dataset:
    """The records of all the sheets that were read, the likeliest first, under names that tell them apart."""
    found = []
    for sheet, reading in readings.items():
        notes += [note.about(f'Sheet "{sheet}"') if several else note for note in reading.notes]
        from_agency = bool(reading.layout.format)
        alone = len(reading.records) == 1 and not reading.layout.station_column
        for rank, record in zip(reading.ranks, reading.records, strict=True):
            name = sheet if alone else f"{sheet}: {record.name}"
            if not several or (from_agency and record.name != record.variable):
                name = record.name
            # A cover sheet with a few loose numbers must not come before the data.
            is_cover = len(record.values) < 3 and not from_agency
            found.append(_SheetRecord(sheet, record, name, (is_cover, rank)))
    limits.check_limit(len(found), limits.MAX_STATIONS, "stations")
    found.sort(key=lambda each: each.order)
    records, names = [], {}
    for each, name in zip(found, distinct_names(each.name for each in found), strict=True):
        records.append(renamed(each.record, name))
        names[each.sheet, each.record.name] = name
    best = found[0].sheet
    layout = readings[best].layout
    described = f"{layout.format} in an {book.format}" if layout.format else book.format
    layout = replace(layout, format=described, sheet=None if several else best, sheets=book.sheets)
    former = first_release.names_in_workbook(readings, names, best)
    origins = joined_origins(
        (
            origins_of(reading, sheet),
            {record.name: names[sheet, record.name] for record in reading.records},
            f'Sheet "{sheet}"' if several else "",
        )
        for sheet, reading in readings.items()
    )
    dated = dict.fromkeys(each.sheet for each in found if each.record.kind != "undated" and each.sheet != best)
    if dated and records[0].kind == "undated":
        message = f'Sheet "{best}" was taken, though it has no dates. Check it against these sheets: {listed(dated)}.'
        notes.append(doubt := Note("sheet_guessed", message))
        concerned = {name for (sheet, _), name in names.items() if sheet == best}
        origins = replace(origins, subjects={**origins.subjects, doubt: concerned})
    return _dataset(records, layout, notes, former, readings[best].value_column, origins)


def _dataset(
    records: list[Record], layout: Layout, notes: list[Note], former: dict[str, str], column: str, origins: Origins
) -> Dataset:
    held = {True: "intensities", False: "depths", None: None}[records[0].intensity]
    layout = replace(layout, unit=records[0].unit, kind=records[0].kind, by_duration=held)
    return Dataset(records, layout, notes, _former_names=former, _value_column=column, _origins=origins)
