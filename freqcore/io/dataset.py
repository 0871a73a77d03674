"""What `read` returns, and the question it asks when a file can be read in two ways."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from freqcore.errors import FreqError, Note
from freqcore.io.record import Kind, Record
from freqcore.io.tables.headings import names_maxima, names_rain, role_of
from freqcore.io.tables.unit_words import FLOW_UNITS


class AmbiguousFile(FreqError):
    """The file reads in more than one way. Passing a key of `choices` as the override `option` settles it."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.option, self.choices)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The overrides of `read`; None leaves the choice to the reader."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    date_column: str | None = None
    value_column: str | None = None
    station_column: str | None = None
    missing: tuple[str, ...] | None = None
    unit: str | None = None
    kind: Kind | None = None


@dataclass(frozen=True, kw_only=True)
class Layout(Options):
    """What was understood: each override as it was resolved, or None where it does not apply."""

    format: str
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """What one table gave. A lower rank marks a likelier record."""

    records: list[Record]
    ranks: list[int]
    layout: Layout
    notes: list[Note]
    former_names: Mapping[str, str] = field(default_factory=dict)  # see `Dataset`
    value_column: str = ""  # of an agency's file, whose layout leaves that unset


def renamed(record: Record, name: str) -> Record:
    return replace(record, name=name, values=record.values.rename(name))


class Dataset(Mapping[str, Record]):
    """The records of one file by station or column name, the likeliest first.

    A record also answers to any name that an earlier release gave it.
    """

    def __init__(
        self,
        records: Iterable[Record],
        layout: Layout,
        notes: Iterable[Note] = (),
        *,
        _former_names: Mapping[str, str] | None = None,
        _value_column: str = "",
    ) -> None:
        self._records = {record.name: record for record in records}
        self._layout = layout
        self._notes = tuple(dict.fromkeys(notes))
        self._former_names = dict(_former_names or {})  # "" stands for the first record
        self._value_column = _value_column or layout.value_column or ""

    @property
    def layout(self) -> Layout:
        return self._layout

    @property
    def notes(self) -> tuple[Note, ...]:
        """Notes on the file as a whole; each record has its own as well."""
        return self._notes

    def __getitem__(self, name: str) -> Record:
        return self._records[name if name in self._records or not name else self._former_names.get(name, name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)

    def __repr__(self) -> str:
        return f"Dataset({list(self)!r}, format={self.layout.format!r})"


def former_first(data: Dataset) -> str:
    """The name of the record that came first in earlier releases, where that is known to be a real measurement."""
    return data._former_names.get("", "")


def likeliest_record(data: Dataset) -> Record:
    """The first; but flow as a volume where the first is rain, and the maxima where the first are means or minima."""
    records = list(data.values())
    if any(note.code == "several_statistics" for note in data.notes):
        return next((each for each in records if names_maxima(each.variable)), records[0])
    if not any(note.code == "rain_and_flow" for note in data.notes) or records[0].unit in FLOW_UNITS:
        return records[0]
    flows = [each for each in records if role_of(each.variable) == "flow" and not names_rain(each.variable)]
    return max(flows, key=lambda record: record.unit in FLOW_UNITS, default=records[0])


def station_key(name: object) -> str:
    """A number is the same without its leading zeros, which spreadsheets drop, or the name that follows it."""
    text = " ".join(str(name).casefold().split())
    number = re.match(r"(usgs[- ]?)?0*(\d{4,}|\d+$)(\s|$)", text)
    return number[2] if number else text


def same_station(data: Dataset, name: str) -> Record | None:
    """The record of a station that another reading, or another file, calls `name`."""
    if name in data:
        return data[name]
    if stems := [each for each in data if name.startswith((f"{each}: ", f"{each}, "))]:
        return data[max(stems, key=len)]
    key = station_key(name)
    found = [record for each, record in data.items() if station_key(each) == key]
    alike = [record for record in found if record.variable == found[0].variable]
    return found[0] if len(alike) == 1 else None


def value_column_of(data: Dataset) -> str:
    return data._value_column
