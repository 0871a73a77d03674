"""Tables with a row a station, such as attributes or ratios, split and understood as a table of records is."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io import limits
from freqcore.io.containers.archive import data_and_specifications
from freqcore.io.containers.decoding import decode
from freqcore.io.containers.source import File, load
from freqcore.io.containers.workbook import Workbook, is_workbook
from freqcore.io.dataset import AmbiguousFile, Options
from freqcore.io.tables.column_quantities import with_plain_cells
from freqcore.io.tables.delimited import read_delimited
from freqcore.io.tables.headings import SUMMARY, remembering_roles
from freqcore.io.tables.numbers import EITHER_WAY, MISSING_WORDS, decimal_mark, matches, proven_marks, to_floats
from freqcore.io.tables.table import NoNumbers, Table
from freqcore.io.wording import left_out, listed, quoted_cells

T = TypeVar("T")


@dataclass(frozen=True)
class StationRows:
    """The stations' `names`, the `cells` of the other columns and their `numbers`, all indexed by line.

    A number is NaN where its cell holds none. A record's missing codes are kept, since −99 is a longitude.
    """

    names: pd.Series
    cells: pd.DataFrame
    numbers: pd.DataFrame
    notes: tuple[Note, ...]

    def given(self, heading: str) -> np.ndarray:
        """Which cells of a column are neither empty nor a word for a missing value."""
        return ~self.cells[heading].str.casefold().isin(MISSING_WORDS).to_numpy()

    def gap_notes(self, heading: str) -> list[Note]:
        """A note that names the stations with nothing in a column, if there are any."""
        lacking = self.names[~self.given(heading)]
        message = f'There is no value under "{heading}" for {listed(lacking, 8)}.'
        return [Note.info("missing_values", message)] if len(lacking) else []


@remembering_roles()
def read_first_table(content: bytes, understand: Callable[[Table], T]) -> T:
    """What `understand` makes of the first table that it does not refuse, among a file's members and sheets."""
    tables, refusals = list(_tables_in(content)), list[FreqError]()
    for place, table_there in tables:
        try:
            table, _, _ = with_plain_cells(table_there())
            limits.check_limit(len(table.cells), limits.MAX_STATIONS, "stations")
            if others := [other for other, _ in tables if other != place]:
                note = Note.info("table_chosen", f"Read {place}, and not {listed(others)}.")
                table = replace(table, notes=(note, *table.notes))
            return understand(table)
        except AmbiguousFile as doubt:
            refusals.append(FreqError(f"{str(doubt).partition(' Set the ')[0]} Save the table as a workbook."))
        except NoNumbers:
            continue
        except FreqError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0]
    raise FreqError("It has no column of numbers. Give a heading row, then a row a station.")


def _tables_in(content: bytes) -> Iterator[tuple[str, Callable[[], Table]]]:
    """Where each table is, in words, and a function that reads it. Hidden sheets come last."""
    files, _ = data_and_specifications(load(content, None))
    for file in files:
        if not is_workbook(file.content):
            yield file.name, partial(_text_table, file)
            continue
        book = Workbook(file.content)
        for sheet in sorted(book.sheets, key=book.hidden.__contains__):
            yield f'{file.name} sheet "{sheet}"'.strip(), partial(_sheet_table, book, sheet)


def _text_table(file: File) -> Table:
    decoded = decode(load(file.content, file.name).content)
    table = read_delimited(decoded.text, Options())
    return replace(table, notes=(*decoded.notes, *table.notes))


def _sheet_table(book: Workbook, name: str) -> Table:
    sheet = book.sheet(name)
    table = sheet.table(None)
    return replace(table, notes=(*sheet.notes, *table.notes))


def station_rows(table: Table, station: str | None) -> StationRows:
    """The rows of a table whose column `station` names them. Without one, they are named for their lines."""
    cells, notes = table.cells, list(table.notes)
    if not table.header_row:
        notes.append(Note("no_header", "No headings were found, so the columns are numbered. Add a row of headings."))
    if station is None:
        names = pd.Series([f"Line {line}" for line in cells.index], index=cells.index, dtype=str)
    else:
        # A workbook's stored number comes with an exponent.
        names = cells[station].str.replace(r"^([0-9]+\.[0-9]+)e0$", r"\1", regex=True)
        summary = matches(names, SUMMARY) & matches(names, r"[^\W\d_]+\.?:?")
        notes += left_out("summary_rows", names[summary], "row", "of summary")
        names, cells = names[~summary], cells[~summary].drop(columns=station)
    proven = {heading: proven_marks(column) for heading, column in cells.items()}
    in_file, numbers = set().union(*proven.values()), {}
    for heading, column in cells.items():
        try:
            mark = decimal_mark(column, proven[heading], in_file, table.separator)
        except AmbiguousFile:
            mark, guess = _guessed_mark(column, table.separator)
            notes.append(guess)
        numbers[heading] = to_floats(column, mark)
    return StationRows(names, cells, pd.DataFrame(numbers, index=cells.index), tuple(notes))


def _guessed_mark(column: pd.Series, separator: str | None) -> tuple[str, Note]:
    """These tables take no overrides, so where a record's reader would ask, the likelier mark comes with a warning."""
    example = column[matches(column, EITHER_WAY)].iloc[:1]
    mark = "," if separator == ";" and "," in example.iloc[0] else "."
    message = (
        f'Under "{column.name}", {quoted_cells(example)} was read as {to_floats(example, mark)[0]:g}, though its mark '
        "may be a decimal mark or a thousands separator. If that is wrong, save the table as a workbook."
    )
    return mark, Note("decimal_guessed", message)
