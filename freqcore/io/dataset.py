"""What `read` returns, and the question it asks when a file can be read in two ways."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from freqcore.errors import FreqError, Note
from freqcore.io.record import Kind, Record
from freqcore.io.tables.headings import names_maxima, names_rain, role_of
from freqcore.io.tables.unit_words import FLOW_UNITS

FIRST = ""  # among former names, stands for the record that came first; see `first_release`


class AmbiguousFile(FreqError):
    """Raised by `read` when a file can be read in more than one way.

    Read the file again, with one key of `choices` as the keyword that `option` names.

    Parameters
    ----------
    message : str
        What is in doubt, and how to settle it.
    option : str
        The keyword of `read` that settles it, such as "date_order".
    choices : mapping of str to str
        Each value that the keyword may take, and what it means.

    Attributes
    ----------
    option : str
        As given.
    choices : dict of str to str
        As given.

    Examples
    --------
    >>> import freqcore
    >>> content = b"Date,Flow\\n01/02/1990,12\\n03/04/1991,8"
    >>> try:
    ...     freqcore.read(content)
    ... except freqcore.AmbiguousFile as doubt:
    ...     print(doubt.option, list(doubt.choices))
    date_order ['dmy', 'mdy']
    >>> freqcore.read(content, date_order="dmy")["Flow"].values.index[0]
    Timestamp('1990-02-01 00:00:00')
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)
        # A traceback shows this, and a page, which shows the message alone, does not.
        self.add_note(f"Give read the keyword {option}, as one of: {', '.join(map(repr, choices))}.")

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
    by_duration: str | None = None


@dataclass(frozen=True, kw_only=True)
class Layout(Options):
    """What was understood: each override as it was resolved, or None where it does not apply.

    Attributes
    ----------
    encoding, separator, decimal, date_order, header_row, sheet, missing, unit, kind, by_duration
        As the keywords of `read`.
    date_column, value_column, station_column
        The headings that were read as such.
    format : str
        The agency's format, or the kind of table.
    columns, sheets : tuple of str
        All that the file has.
    """

    format: str
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True)
class Origins:
    """Where records came from.

    Attributes
    ----------
    layouts
        The layout of each record's own table, by the record's name.
    subjects
        For each note that is true of some records only, their names.
    """

    layouts: Mapping[str, Layout] = field(default_factory=dict)
    subjects: Mapping[Note, set[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Reading:
    """What one table gave.

    Attributes
    ----------
    records, ranks
        The records, and a rank for each. A lower rank marks a likelier record.
    layout, notes
        What was understood, and the notes on the table as a whole.
    former_names
        See `first_release`.
    value_column
        The column of values in an agency's file, whose layout leaves that unset.
    origins
        Only where the records come from tables that stand side by side.
    """

    records: list[Record]
    ranks: list[int]
    layout: Layout
    notes: list[Note]
    former_names: Mapping[str, str] = field(default_factory=dict)
    value_column: str = ""
    origins: Origins | None = None


def renamed(record: Record, name: str) -> Record:
    """A copy of the record, and of its values, under another name."""
    return replace(record, name=name, values=record.values.rename(name))


class Dataset(Mapping[str, Record]):
    """The records of a file, as `read` returns them: a read-only mapping from name to `Record`.

    A record is named for its station or its column, and the likeliest comes first. It also answers to any name that
    an earlier release gave it.

    Parameters
    ----------
    records : iterable of Record
        The records in order, with distinct names.
    layout : Layout
        How the file was read.
    notes : iterable of Note, optional
        Notes on the file as a whole. One that is repeated is kept once.

    Examples
    --------
    >>> import freqcore
    >>> data = freqcore.read(b"Station,Year,Flow\\nAvon,1990,12\\nAvon,1991,8\\nWye,1990,30\\nWye,1991,41")
    >>> list(data)
    ['Avon', 'Wye']
    >>> data["Wye"].values.tolist()
    [30.0, 41.0]
    >>> data.layout.station_column
    'Station'
    """

    def __init__(
        self,
        records: Iterable[Record],
        layout: Layout,
        notes: Iterable[Note] = (),
        *,
        _former_names: Mapping[str, str] | None = None,
        _value_column: str = "",
        _origins: Origins | None = None,
    ) -> None:
        self._records = {record.name: record for record in records}
        self._layout = layout
        self._notes = tuple(dict.fromkeys(notes))
        self._former_names = dict(_former_names or {})
        self._value_column = _value_column or layout.value_column or ""
        self._origins = _origins or Origins()

    @property
    def layout(self) -> Layout:
        """How the file was read: its `format`, `columns` and `sheets`, and each keyword of `read` as resolved."""
        return self._layout

    @property
    def notes(self) -> tuple[Note, ...]:
        """Notes on the file as a whole; each record has its own as well."""
        return self._notes

    def __getitem__(self, name: str) -> Record:
        if name not in self._records and name != FIRST:
            name = self._former_names.get(name, name)
        return self._records[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)

    def __repr__(self) -> str:
        return f"Dataset({list(self)!r}, format={self.layout.format!r})"


def former_first(data: Dataset) -> str:
    """The name of the record that came first in earlier releases; "" unless that is known to be a measurement."""
    return data._former_names.get(FIRST, "")


def likeliest_record(data: Dataset) -> Record:
    """The record to open on.

    That is the first, with two exceptions. Where annual means or minima stand before the maxima, it is the maxima.
    Where rain stands before flow, it is the flow, in a unit of discharge if there is a choice.
    """
    records = list(data.values())
    if any(note.code == "several_statistics" for note in data.notes):
        return next((each for each in records if names_maxima(each.variable)), records[0])
    if not any(note.code == "rain_and_flow" for note in data.notes) or records[0].unit in FLOW_UNITS:
        return records[0]
    flows = [each for each in records if role_of(each.variable) == "flow" and not names_rain(each.variable)]
    return max(flows, key=lambda record: record.unit in FLOW_UNITS, default=records[0])


def station_key(name: object) -> str:
    """A form of a station's name by which to match it across files.

    A station's number is the same without its leading zeros, which spreadsheets drop, or the title that follows it.
    """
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
    """The heading of the column that the first record's values came from."""
    return data._value_column
