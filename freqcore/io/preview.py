"""The first rows of a file as the reader splits them, for someone who wants to check or correct its choice."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from freqcore.errors import FreqError
from freqcore.io.containers.archive import data_and_specifications
from freqcore.io.containers.decoding import decode
from freqcore.io.containers.source import load
from freqcore.io.containers.workbook import Workbook, is_workbook
from freqcore.io.dataset import Options
from freqcore.io.tables.column_quantities import with_plain_cells
from freqcore.io.tables.delimited import read_delimited
from freqcore.io.tables.headings import remembering_roles, role_of
from freqcore.io.tables.numbers import EITHER_WAY, is_number, matches, proven_marks
from freqcore.io.tables.table import Table
from freqcore.io.tables.time_columns import find_time_columns
from freqcore.io.tables.timeline import mostly

ROWS, COLUMNS, CELL_LENGTH, LINE_LENGTH = 5, 30, 40, 160
_HEAD_CHARACTERS, _RAW_LINES = 400_000, 12


@dataclass(frozen=True)
class Preview:
    """The first `cells` of a file by line number, and which columns hold `dates` and which are `numeric`.

    If no table was found, `is_table` is False and there is one column, of whole lines. `settled_marks` has the
    decimal mark of each column that reads in two ways alone, but in one beside the others.
    """

    cells: pd.DataFrame
    is_table: bool = False
    dates: tuple[str, ...] = ()
    numeric: tuple[str, ...] = ()
    settled_marks: Mapping[str, str] = field(default_factory=dict)


@remembering_roles()
def preview(content: bytes, overrides: Mapping[str, Any]) -> Preview | None:
    """The first rows of a file under these keywords of `read`; None for what is neither text nor a workbook."""
    options = Options(**overrides)
    lines: list[str] = []
    with suppress(FreqError):
        data, specifications = data_and_specifications(load(content, ""))
        content = next((file.content for file in (*data, *specifications)), b"")
        if is_workbook(content):
            book = Workbook(content)
            name = options.sheet if options.sheet in book.sheets else next(iter(book.sheets), "")
            sheet = book.sheet(name)
            lines = sheet.text(_RAW_LINES).split("\n")
            return _of_table(sheet.table(options.header_row), options)
        text = decode(content, options.encoding).text
        head = text if len(text) <= _HEAD_CHARACTERS else text[:_HEAD_CHARACTERS].rpartition("\n")[0]
        lines = head.split("\n", 10 * _RAW_LINES)[: 10 * _RAW_LINES]
        return _of_table(read_delimited(head, options), options)
    shown = {number: line[:LINE_LENGTH] for number, line in enumerate(lines, 1) if line.strip()}
    return Preview(pd.DataFrame({"Text": pd.Series(shown, dtype=str)}).head(_RAW_LINES)) if shown else None


def _of_table(table: Table, options: Options) -> Preview:
    plain, samples, _ = with_plain_cells(table)
    chosen = options.date_column if options.date_column in ("", *samples) else None
    dates = find_time_columns(plain.cells, samples, chosen, {options.value_column, options.station_column}).names
    cells = table.cells.iloc[:ROWS, :COLUMNS].map(lambda cell: cell.removesuffix("e0")[:CELL_LENGTH])
    numeric = [name for name in cells.columns if mostly(samples[name], is_number, 0.3)]
    measured = [name for name in numeric if name not in dates and role_of(name) != "station"]
    return Preview(cells, True, tuple(dates), tuple(numeric), _settled_marks(table.cells[measured]))


def _settled_marks(cells: pd.DataFrame) -> dict[str, str]:
    proven = {name: proven_marks(cells[name]) for name in cells.columns}
    in_file = set().union(*proven.values())
    doubtful = [name for name in proven if not proven[name] and matches(cells[name], EITHER_WAY).any()]
    return dict.fromkeys(doubtful, in_file.pop()) if len(in_file) == 1 else {}
