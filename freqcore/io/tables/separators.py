"""Finding what separates the cells of a text table."""

import csv
import re
from collections import Counter

from freqcore.io.dataset import AmbiguousFile
from freqcore.io.tables.cells import SNIFFED_COLUMNS, is_comment, is_datum
from freqcore.io.tables.numbers import is_number
from freqcore.io.tables.spellings import is_date, parse_year
from freqcore.io.tables.unit_words import split_measure

ONE_COLUMN = ""
SPACES = " "
MONTH_WORD = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-zA-Z]{0,6}\.?"
# Between spaces, these stay one cell: quoted text, a date with a month's name, and a time with AM or PM.
SPACED_CELL = re.compile(
    rf'"[^"]*"|[0-9]{{1,2}} {MONTH_WORD} [0-9]{{4}}\b|{MONTH_WORD} [0-9]{{1,2}}, [0-9]{{4}}\b|\S+:\S+ [AP]M\b|[^ \t]+'
)


def split_line(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line; at least one."""
    if separator == ONE_COLUMN:
        cells = [line.strip().strip('"')]
    elif separator == SPACES:
        cells = [cell.strip('"') for cell in SPACED_CELL.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells] or [""]


def find_separator(lines: list[str]) -> str:
    """What separates the cells of these lines: a character, `SPACES` or `ONE_COLUMN`."""
    lines = [line for line in lines if line.strip() and not is_comment(line.lstrip())]
    numeric = [line for line in lines if re.search("[0-9]", line)]
    body = numeric[len(numeric) // 3 :][-60:]
    if not body:
        return ONE_COLUMN
    for separator in "\t;|":
        if 2 * sum(len(split_line(line, separator)) > 1 for line in body) > len(body):
            return separator
    if sum(bool(split_measure(line.strip())) and not re.match("[0-9]{4},", line) for line in body) > 0.7 * len(body):
        return ONE_COLUMN
    separator = max(",", SPACES, key=lambda candidate: _share_of_data(body, candidate))
    bare = [line.strip().strip('"') for line in body]
    if len(body) > 1 and sum(map(is_number, bare)) > 0.7 * len(body):
        return _number_or_two_cells(lines, separator)
    return separator


def _share_of_data(lines: list[str], separator: str) -> float:
    rows = [[cell for cell in split_line(line, separator)[:SNIFFED_COLUMNS] if cell] for line in lines]
    shares = [sum(map(is_datum, row)) / len(row) for row in rows if len(row) > 1]
    # Cells that end in a comma show that the spaces only follow the real separator.
    if separator == SPACES and any(cell.endswith(",") for row in rows for cell in row[:3]):
        return sum(shares) / 2
    return sum(shares)


def _number_or_two_cells(lines: list[str], separator: str) -> str:
    """Each line reads as one number; but "1990,125" is a year and a value."""
    first = next(position for position, line in enumerate(lines) if is_number(line.strip().strip('"')))
    rows = [split_line(line, separator) for line in lines[first:] if is_number(line.strip().strip('"'))]
    widths = Counter(map(len, rows))
    if set(widths) == {1}:
        return ONE_COLUMN
    leading = [row[0] for row in rows]
    if all(parse_year(cell) or (len(cell) == 8 and is_date(cell)) for cell in leading) and widths[2] > len(rows) / 2:
        return separator
    if first and separator == ",":
        heading = split_line(lines[first - 1], separator)
        if len(heading) == 1:
            return ONE_COLUMN
        if widths[1] <= len(rows) / 10 and not lines[first - 1].count(", "):
            return separator
    if leading == [str(count) for count in range(1, len(rows) + 1)]:
        return separator
    if widths[1]:
        return ONE_COLUMN
    raise AmbiguousFile(
        f'The line "{lines[first].strip()}" may be one number or two. Set the separator, or choose to have none.',
        "separator",
        {ONE_COLUMN: "One number on each line", separator: "Separate columns"},
    )
