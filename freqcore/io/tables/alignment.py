"""Which column a heading or a unit belongs to, where its row is longer or shorter than those of the data."""

import pandas as pd

from freqcore.errors import Note
from freqcore.io.tables.cells import cell_at
from freqcore.io.tables.headings import role_of
from freqcore.io.tables.numbers import ANY_NUMBER, is_number, matches
from freqcore.io.tables.unit_words import whole_unit
from freqcore.io.wording import counted, listed

Span = tuple[int, int]
_NOT_MEASURED = ("date", "year", "month", "day", "clock", "station", "flag")


def with_units(headings: list[str], units: list[str]) -> list[str]:
    """The headings, each with the unit at its own place in brackets."""
    bare = [cell_at(units, column).strip("()[]-– ") for column in range(len(headings))]
    return [f"{name} ({unit})" if unit else name for name, unit in zip(headings, bare, strict=True)]


def _length(row: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(row) if cell), default=0)


def _holds_numbers(rows: list[list[str]], column: int) -> bool:
    return 2 * sum(is_number(cell_at(row, column)) for row in rows) > len(rows)


def padding_in(headings: list[str], rows: list[list[str]]) -> list[int]:
    """The places of empty headings that seem to push the others to the right of their columns.

    The sign is that as many headings stand beyond the last of the data `rows` as there are empty ones.
    """
    length = _length(headings)
    blanks = [place for place in range(length) if not headings[place]]
    if not blanks or not rows:
        return []
    surplus = length - max(map(_length, rows))
    # The corner over the dates is often empty, and so is a last column for remarks.
    if blanks[0] == 0 and role_of(next(filter(None, headings))) not in ("date", "year", "station"):
        blanks = blanks[1:]
    if surplus != len(blanks) or role_of(headings[length - 1]) == "flag":
        return []
    return blanks if any(place == 0 or _holds_numbers(rows, place) for place in blanks) else []


def without_places(row: list[str], places: list[int]) -> list[str]:
    """The row less its cells at these places, if they are all empty."""
    if any(cell_at(row, place) for place in places):
        return row
    return [cell for place, cell in enumerate(row) if place not in places]


def padding_note(line: int, headings: list[str], closed: bool) -> Note:
    """The warning for padding among the headings, which was `closed` up or else left as it is."""
    names = listed((f'"{name}"' for name in headings if name), 8)
    if closed:
        message = f"The headings on line {line} have a gap that the rows lack, so they were given to the columns"
        return Note("headings_moved", f"{message} in order: {names}. Check that each is over its own values.")
    message = f"On line {line} a column of numbers has no heading, and the last heading has no values, so the headings"
    return Note("headings_doubtful", f"{message} may be shifted: {names}. If so, close the gap in the file.")


def overflow_note(body: pd.DataFrame, headings: list[str]) -> list[Note]:
    """A warning if numbers stand beyond the last heading just in the rows that have an empty cell."""
    length = _length(headings)
    if not 1 < length < body.shape[1]:
        return []
    beyond = body[matches(body.iloc[:, length], ANY_NUMBER.pattern)]
    if beyond.empty or not (beyond.iloc[:, 1:length] == "").any(axis=1).all() or (beyond.iloc[:, 0] == "").all():
        return []
    message = (
        f"An empty cell and a number beyond the last heading stand together in {counted(len(beyond), 'row')}, first on "
        f"line {beyond.index[0]}. If a separator is doubled there, the values are under the wrong headings: remove it."
    )
    return [Note("headings_doubtful", message)]


def _misplaced(headings: list[str], units: list[str]) -> bool:
    """Whether a unit of measure stands under the dates."""
    pairs = zip(headings, units, strict=False)
    return any(role_of(name) in ("date", "year") and whole_unit(unit) for name, unit in pairs)


def units_in_order(headings: list[str], units: list[str]) -> list[str] | None:
    """A unit for each heading, if there are just as many as headings of measurements."""
    given = [unit for unit in units if unit]
    measured = [place for place, name in enumerate(headings) if name and role_of(name) not in _NOT_MEASURED]
    if len(given) != len(measured):
        return None
    placed = dict(zip(measured, given, strict=True))
    return [placed.get(place, "") for place in range(len(headings))]


def units_by_cell(headings: list[str], units: list[str]) -> list[str] | None:
    """A unit for each heading of a table with separators; None if the row cannot be matched to them."""
    if _length(units) > _length(headings) and (placed := units_in_order(headings, units)):
        return placed
    if _length(units) < _length(headings) and _misplaced(headings, units):
        return units_in_order(headings, units)
    return units


def columns_under(spans: list[Span], columns: list[Span]) -> list[int] | None:
    """The column that each piece of a line stands over; None unless each has one, and one of its own."""
    found = []
    for start, end in spans:
        touched = [place for place, (left, right) in enumerate(columns) if start < right and left < end]
        if len(touched) != 1 or touched[0] in found:
            return None
        found += touched
    return found


def units_by_position(headings: list[str], units: list[str], places: list[int] | None) -> list[str] | None:
    """A unit for each heading of aligned text, given the `places` that they stand under, if those are clear."""
    if len(units) == len(headings):
        return units
    if places:
        under = dict(zip(places, units, strict=True))
        placed = [under.get(place, "") for place in range(len(headings))]
        if not _misplaced(headings, placed):
            return placed
    return units_in_order(headings, units)


def unmatched_units_note(line: int) -> Note:
    """The warning for a row of units that was not used."""
    message = f"The units on line {line} cannot be matched to the headings, so they were not used. Set the unit."
    return Note("units_unmatched", message)
