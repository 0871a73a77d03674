"""What is true of one record, among all that was noted and understood of its file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from freqcore.errors import Note
from freqcore.io.dataset import Dataset, Layout, Origins, Reading
from freqcore.io.record import Record
from freqcore.io.tables.headings import names_maxima

# These notes are about the column that comes first in a table, so they are untrue of the others.
_ON_FIRST_COLUMN = ("column_guessed", "no_header", "unlikely_values", "lesser_column")
_OF_A_TABLE = ("separator", "decimal", "date_order", "header_row", "sheet", "columns", "date_column", "station_column")


def origins_of(reading: Reading, sheet: str | None = None) -> Origins:
    """The origins of the records of one table, or of several that stand side by side."""
    if reading.origins:
        layouts = {name: replace(layout, sheet=sheet) for name, layout in reading.origins.layouts.items()}
        return replace(reading.origins, layouts=layouts) if sheet else reading.origins
    records, subjects = reading.records, {}
    for note in reading.notes:
        if note.code in _ON_FIRST_COLUMN:
            subjects[note] = {each.name for each in records if each.variable == records[0].variable}
        elif note.code == "several_statistics":
            subjects[note] = {each.name for each in records if not names_maxima(each.variable)}
        elif note.code == "no_dates":
            subjects[note] = {each.name for each in records}
    return Origins(dict.fromkeys((each.name for each in records), replace(reading.layout, sheet=sheet)), subjects)


def joined_origins(parts: Iterable[tuple[Origins, Mapping[str, str], str]]) -> Origins:
    """Each part comes with the new name of each of its records, and with what its notes now say that they are about."""
    layouts: dict[str, Layout] = {}
    subjects: dict[Note, set[str]] = {}
    for origins, names, about in parts:
        layouts |= {names[name]: layout for name, layout in origins.layouts.items()}
        for note, concerned in origins.subjects.items():
            subjects.setdefault(note.about(about) if about else note, set()).update(names[name] for name in concerned)
    return Origins(layouts, subjects)


def origins_in(data: Dataset) -> Origins:
    """The origins of a dataset's records."""
    return data._origins


def file_notes(data: Dataset, record: Record) -> tuple[Note, ...]:
    """The notes on the file, without those that speak of other records as if they had been taken."""
    subjects = data._origins.subjects
    return tuple(note for note in data.notes if note not in subjects or record.name in subjects[note])


def layout_of(data: Dataset, record: Record) -> Layout:
    """How this record was read. `Dataset.layout` describes the first, which may come from another column or sheet."""
    own = data._origins.layouts.get(record.name, data.layout)
    column = record.variable if own.value_column and record.variable in own.columns else own.value_column
    found = {name: getattr(own, name) for name in _OF_A_TABLE}
    return replace(data.layout, **found, value_column=column, unit=record.unit, kind=record.kind)


def as_read_for(data: Dataset, record: Record) -> Dataset:
    """The dataset with the layout and the notes that are true of this record, to describe it by."""
    return Dataset(data.values(), layout_of(data, record), file_notes(data, record))
