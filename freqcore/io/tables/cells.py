"""What kind of thing one cell, or one row, holds."""

import re

from freqcore.io.tables.headings import role_of
from freqcore.io.tables.numbers import MISSING_WORDS, is_number, is_qualified
from freqcore.io.tables.spellings import is_clock, is_date

COMMENT = r"(?:#(?:[^NVDR]|.[^/AIEU]|.?$|DCHA|RINVAL|REXCHANGE)|//|%|!).*"
SNIFFED_COLUMNS = 40
# Underlining, and the row of field widths in tab-separated files from the USGS.
RULE = re.compile(r"[-=_+: ]{2,}|[0-9]+[sdn]|")


def cell_at(row: list[str], column: int) -> str:
    """The cell of a row in this column; "" if the row ends before it."""
    return row[column] if column < len(row) else ""


def is_datum(cell: str) -> bool:
    """Whether the cell is a number, a date or a time of day."""
    return any(map(str.isdigit, cell)) and (is_number(cell) or is_date(cell) or is_clock(cell))


def is_comment(cell: str) -> bool:
    """Whether the cell starts with #, //, % or !, and is not a spreadsheet's error such as #N/A."""
    return re.match(COMMENT, cell) is not None


def is_word(cell: str) -> bool:
    """Whether the cell is text, and not a datum, a flagged number or a word for a missing value."""
    return cell.lower() not in MISSING_WORDS and not is_datum(cell) and not is_qualified(cell)


def names_time(row: list[str]) -> bool:
    """Whether a row has a heading for dates or years."""
    return any(role_of(cell) in ("date", "year") for cell in row)
