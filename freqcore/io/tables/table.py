"""A grid of text cells to a table: where the data start and what the columns are called."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.tables import alignment
from freqcore.io.tables.blocks import Rows, columns_beside, is_labelled, top_of_table, without_block_below
from freqcore.io.tables.cells import COMMENT, RULE, cell_at, is_comment, is_datum
from freqcore.io.tables.first_row import find_data
from freqcore.io.tables.heading_row import choose_heading_row, gives_units, heading_row_before_remarks
from freqcore.io.tables.spellings import parse_year
from freqcore.io.wording import left_out, listed

SNIFFED_ROWS = 400
SHEET_ERROR = r"#(?:REF!|N/A|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)"


class NoNumbers(FreqError):
    """A table has no column of numbers. In a workbook, any other sheet's error is the more telling."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "No column of numbers was found. The file needs a table with one value a row; if it has one, set the "
            "separator, the header row or the value column."
        )


@dataclass(frozen=True)
class Header:
    """The top of a table.

    Attributes
    ----------
    line, names
        The line of the headings, or 0 if there are none, and the headings without the units under them.
    first_data_line
        Where the data start.
    title
        The last line above the headings that is no comment.
    above, notes
        The rows above the data that are no part of the headings, by line, and the notes on them.
    units
        The rows of units under the headings, by line.
    row_length
        How many cells the longest row of data has, empty ones included; 0 if that is not known.
    """

    line: int
    names: list[str]
    first_data_line: int
    notes: tuple[Note, ...] = ()
    title: str = ""
    above: Rows = field(default_factory=dict)
    units: Rows = field(default_factory=dict)
    row_length: int = 0


@dataclass(frozen=True)
class Table:
    """Trimmed text cells, indexed by line number, under distinct column names.

    `around` has the rows that stand above, beside and below the table.
    """

    cells: pd.DataFrame
    header_row: int
    separator: str | None = None
    notes: tuple[Note, ...] = ()
    title: str = ""
    around: tuple[list[str], ...] = ()


def years_across(row: list[str]) -> bool:
    """Whether a row is mostly years that follow one another, as headings that run across the page are."""
    years = [year for cell in row if (year := parse_year(cell))]
    steps = [later - year for year, later in pairwise(years)]
    return len(years) >= 4 and len(years) >= len(row) - 3 and max(steps.count(1), steps.count(-1)) >= 0.7 * len(steps)


def find_header(rows: Rows, header_row: int | None) -> Header:
    """Find the headings and the first line of data in the first `rows` of a grid, which are by line number.

    `header_row` is the user's choice: a line, 0 for no headings, or None to have them found.
    """
    rows = {line: row for line, row in rows.items() if any(row)}
    if header_row and header_row not in rows:
        raise FreqError(f"Line {header_row} is empty or not near the top, so it is no header. Set another header row.")
    top, notes = (header_row + 1, []) if header_row else top_of_table(rows)
    found = find_data({line: row for line, row in rows.items() if line >= top})
    if not found:
        raise NoNumbers
    start, body = found
    above = {line: row for line, row in rows.items() if line < start}
    line = header_row
    if line is None:
        near = {number: row for number, row in above.items() if number >= top}
        line = choose_heading_row(near, body.filled) or heading_row_before_remarks(near, body.leading)
        if not line and len(rows) > 1 and years_across(rows[start]):
            line, start = start, start + 1
    names, units, used = [], {}, {line}
    if line:
        names = [rows[line][0].lstrip("#%/! "), *rows[line][1:]]
        given = [name for name in names if name]
        previous = above.get(line - 1, [])
        if len(set(given)) < len(given) and sum(map(bool, previous)) > 1:
            names = _under_groups(previous, names)
            used.add(line - 1)
        for below in (number for number in above if number > line):
            if gives_units(rows[below]):
                units[below] = rows[below]
            elif not all(RULE.fullmatch(cell) for cell in rows[below]):
                start = below
                break
            used.add(below)
    skipped = {number: " ".join(filter(None, row)) for number, row in above.items() if number < start}
    preamble = pd.Series({number: text for number, text in skipped.items() if number not in used}, dtype=str)
    title = next((text for number, text in reversed(skipped.items()) if number < line and not is_comment(text)), "")
    notes += left_out("lines_above_table", preamble, "line", "above the table", "info")
    return Header(line, names, start, tuple(notes), title, {number: rows[number] for number in preamble.index}, units)


def allow_for_row_names(header: Header, body: pd.DataFrame) -> Header:
    """The header with a name for the column of row numbers, which R writes with no heading."""
    first = body.iloc[:50]
    numbered = first[0].tolist() == [str(count + 1) for count in range(len(first))]
    if header.line and numbered and body.shape[1] == len(header.names) + 1 and (first.iloc[:, -1] != "").all():
        units = {line: ["", *row] if len(row) < body.shape[1] else row for line, row in header.units.items()}
        return replace(header, names=["row", *header.names], units=units)
    return header


def with_indents(header: Header, lines: list[str]) -> Header:
    """The header with an empty cell before a row above it for each space by which its line is indented.

    That is how a sheet shows an indent, and by it the entry of a legend is seen to run on.
    """
    above = {}
    for number, row in header.above.items():
        line = lines[number - 1][:200].lstrip("#%!/").expandtabs()
        above[number] = [""] * (len(line) - len(line.lstrip())) + row
    return replace(header, above=above)


def _aligned(header: Header, body: pd.DataFrame) -> Header:
    """The header with each heading over its own column, or else a warning, and with the units joined to them."""
    names, notes, units = header.names, [], dict(header.units)
    if "" in names:
        rows = body.iloc[:: len(body) // SNIFFED_ROWS + 1].to_numpy().tolist()
        if padding := alignment.padding_in(names, [row for row in rows if any(row)]):
            # Rows with empty cells at their end, as a spreadsheet writes them, may truly lack the last column.
            closed = 0 < header.row_length <= len(names) - len(padding)
            notes.append(alignment.padding_note(header.line, names, closed))
            if closed:
                names = alignment.without_places(names, padding)
                units = {line: alignment.without_places(row, padding) for line, row in units.items()}
    notes += alignment.overflow_note(body, names)
    headings = names
    for line, row in units.items():
        if (placed := alignment.units_by_cell(headings, row)) is None:
            notes.append(alignment.unmatched_units_note(line))
        names = alignment.with_units(names, placed or [])
    return replace(header, names=names, units={}, notes=(*header.notes, *notes))


def _under_groups(groups: list[str], names: list[str]) -> list[str]:
    """Repeated headings, told apart by the row of (merged) station names above them."""
    group, joined = "", []
    for column, name in enumerate(names):
        group = cell_at(groups, column) or group
        joined.append(f"{group} {name}".strip() if names.count(name) > 1 else name)
    return joined


def distinct_names(names: Iterable[str]) -> list[str]:
    """The names, with " (2)", " (3)" and so on after any that came before."""
    taken: dict[str, None] = {}
    for name in names:
        candidate, copy = name, 1
        while candidate in taken:
            copy += 1
            candidate = f"{name} ({copy})"
        taken[candidate] = None
    return list(taken)


def build_table(body: pd.DataFrame, header: Header, separator: str | None = None) -> Table:
    """A table from its header and `body`, less comments, empty rows and the blocks beside and below it.

    `body` holds the trimmed cells from the first line of data on, in columns numbered from 0.
    """
    header = _aligned(header, body)
    filled = body != ""
    first = body.iloc[:, 0]
    comments = first.str.match(COMMENT).to_numpy(dtype=bool)
    keep = filled.any(axis=1).to_numpy() & ~comments
    notes = [*header.notes, *left_out("comment_lines", first[comments], "line", "of comment", "info")]
    if not keep.all():
        body, filled = body[keep], filled[keep]
    if body.empty:
        raise NoNumbers
    names = [" ".join(cell_at(header.names, column).split()) for column in range(body.shape[1])]
    around = [*header.above.values(), *([cell] for cell in first[comments].iloc[:SNIFFED_ROWS])]
    used = filled.any().to_numpy() | [bool(name) for name in names]
    for block in columns_beside(body, filled, names):
        used[block] = False
        block_rows = body.iloc[:, block][filled.iloc[:, block].any(axis=1)]
        rows = [[names[place] for place in block], *block_rows.to_numpy().tolist()]
        around += rows
        texts = listed(f'"{" ".join(row).strip()[:50]}"' for row in rows if any(row))
        notes.append(Note.info("block_left_out", f"Left out a short block beside the table: {texts}."))
        body = body[filled.loc[body.index, used].any(axis=1)]
        filled = filled.loc[body.index]
    names = [name or f"Column {column + 1}" for column, name in enumerate(names)]
    body, below, more = without_block_below(body.set_axis(distinct_names(names), axis=1).loc[:, used])
    around += [row for row in below if more or is_labelled(row) or not any(map(is_datum, row))]
    return Table(body, header.line, separator, (*notes, *more), header.title, tuple(around))
