"""What kind of thing one cell, or one row, holds."""

import re

from freqcore.io.tables.headings import role_of
from freqcore.io.tables.numbers import MISSING_WORDS, is_number, is_qualified
from freqcore.io.tables.spellings import is_clock, is_date

COMMENT = r"(?:#(?:[^NVDR]|.[^/AIEU]|.?$|DCHA|RINVAL|REXCHANGE)|//|%|!).*"


def is_datum(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and (is_number(cell) or is_date(cell) or is_clock(cell))


def is_comment(cell: str) -> bool:
    return re.match(COMMENT, cell) is not None


def is_word(cell: str) -> bool:
    return cell.lower() not in MISSING_WORDS and not is_datum(cell) and not is_qualified(cell)


def names_time(row: list[str]) -> bool:
    return any(role_of(cell) in ("date", "year") for cell in row)
