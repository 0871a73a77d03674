"""Where the data of a table start: the first row that is like those in its body."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from freqcore.io.tables.blocks import Rows, is_labelled
from freqcore.io.tables.cells import RULE, SNIFFED_COLUMNS, cell_at, is_comment, is_datum, is_word
from freqcore.io.tables.headings import SUMMARY, role_of
from freqcore.io.tables.spellings import parse_year
from freqcore.io.tables.unit_words import is_unit, split_measure


@dataclass(frozen=True)
class Body:
    """What the rows in the body of a table are like.

    Attributes
    ----------
    rows
        The rows that were looked at.
    typical, filled
        The columns that usually hold a number or a date, and those that usually hold anything.
    always_keyed
        Whether every row has a number or a date in the `key` column.
    """

    rows: list[list[str]]
    typical: list[int]
    filled: list[int]
    always_keyed: bool

    @property
    def key(self) -> int:
        """The first column of numbers or dates."""
        return self.typical[0]

    @property
    def labels(self) -> list[int]:
        """The columns of text before the key, such as the names of stations."""
        return [column for column in self.filled if column < self.key]

    @property
    def leading(self) -> list[int]:
        """The filled columns up to the first text after the key, where remarks may start."""
        return list(takewhile(lambda column: column <= self.key or column in self.typical, self.filled))


def find_data(rows: Rows) -> tuple[int, Body] | None:
    """The first line of data and what the body is like; None if no row holds a number or a date."""
    rows = {line: row[:SNIFFED_COLUMNS] for line, row in rows.items() if not is_comment(row[0])}
    data = _columns_of_data(rows)
    if not data:
        rows = {line: [(split_measure(cell) or [cell])[0] for cell in row] for line, row in rows.items()}
        data = _columns_of_data(rows)
    if not data:
        return None
    body = _describe_body(rows, data)
    fitting = [line for line, row in rows.items() if _fits(row, line in data, body)] or list(data)
    start = _below_metadata(rows, fitting, body)
    return _above_gaps(rows, start, body), body


def _columns_of_data(rows: Rows) -> dict[int, list[int]]:
    found = {line: [column for column, cell in enumerate(row) if is_datum(cell)] for line, row in rows.items()}
    return {line: columns for line, columns in found.items() if columns}


def _describe_body(rows: Rows, data: dict[int, list[int]]) -> Body:
    lines = [line for line in data if not re.fullmatch(SUMMARY, rows[line][0])] or list(data)
    lines = lines[len(lines) // 3 :]
    counts = Counter(column for line in lines for column in data[line])
    typical = sorted(column for column, count in counts.items() if 2 * count > max(counts.values()))
    cells = Counter(column for line in lines for column, cell in enumerate(rows[line]) if cell)
    filled = sorted(column for column, count in cells.items() if 2 * count >= len(lines)) or typical
    return Body([rows[line] for line in lines], typical, filled, counts[typical[0]] == len(lines))


def _fits(row: list[str], has_data: bool, body: Body) -> bool:
    """Whether a row starts as those of the body do."""
    if not has_data and len(body.typical) > 1:
        return False
    cell = cell_at(row, body.key)
    if cell or not has_data:
        return bool(cell) and not is_word(cell) and not (RULE.fullmatch(cell) or is_unit(cell))
    return not body.always_keyed and not any(is_word(cell_at(row, column)) for column in body.typical)


def _has_words_over_data(row: list[str], body: Body) -> bool:
    return all(is_word(cell_at(row, column)) for column in body.typical)


def _below_metadata(rows: Rows, fitting: list[int], body: Body) -> int:
    """The first of the `fitting` lines. One such as "Area, 2252" can look like data, until headings follow it."""
    for line, row in rows.items():
        if not fitting[0] < line < fitting[-1] or not _has_words_over_data(row, body):
            continue
        before = [rows[earlier] for earlier in fitting if earlier < line]
        labelled = all(any(map(is_word, each)) for each in before) and len(before) < len(fitting) / 2
        sparse = all(sum(map(bool, each)) < len(body.typical) for each in before)
        repeated = any(rows[earlier] == row for earlier in rows if earlier < line)
        titled = sum(bool(role_of(cell)) for cell in row) >= min(2, len(row)) and not re.fullmatch(SUMMARY, row[0])
        if titled and not repeated and (labelled or sparse):
            fitting = fitting[len(before) :]
    return fitting[0]


def _above_gaps(rows: Rows, start: int, body: Body) -> int:
    """The line `start`, or an earlier one if the rows from there on lack only their first number."""
    earlier = [line for line in rows if line < start]
    gapped = []
    while earlier and _is_data_but_for_key(rows[earlier[-1]], body):
        gapped.append(earlier.pop())
    headings = next((rows[line] for line in earlier[:-4:-1] if _is_heading(rows[line], body)), None)
    for line in gapped:
        if not (_belongs_under(headings, rows[line], body) if headings else _stands_as_data(rows[line], body)):
            break
        start = line
    return start


def _is_heading(row: list[str], body: Body) -> bool:
    """Whether a row has words over all the data. The corner over a column of dates may be empty."""
    over = body.typical[1:] if body.key == 0 and len(body.typical) > 2 and not row[0] else body.typical
    return all(is_word(cell_at(row, column)) for column in over) and not is_labelled(row)


def _is_data_but_for_key(row: list[str], body: Body) -> bool:
    """Whether a row has the body's labels, and numbers or gaps in all its columns of data after the first."""
    others = [cell_at(row, column) for column in body.typical[1:]]
    labels = [cell_at(row, column) for column in body.labels]
    if any(map(is_word, others)) or not all(labels) or is_labelled(row) or all(map(RULE.fullmatch, row)):
        return False
    if is_word(cell_at(row, body.key)):  # as in "Mill, dry, 990"
        return bool(labels) and any(map(is_datum, others)) and not role_of(cell_at(row, body.key))
    return bool(labels) or any(map(is_datum, others))


def _numbers(row: list[str], body: Body) -> dict[int, str]:
    return {column: cell for column in body.typical if is_datum(cell := cell_at(row, column))}


def _are_years(numbers: dict[int, str]) -> bool:
    return len(numbers) > 2 and all(map(parse_year, numbers.values()))


def _belongs_under(headings: list[str], row: list[str], body: Body) -> bool:
    """Whether a row is data under these headings, and not a second row of them with station numbers or years."""
    numbers = _numbers(row, body)
    names = [cell_at(headings, column) for column in numbers]
    if not numbers or not all(map(str.isdecimal, numbers.values())):
        return True
    if len(set(names)) < len(names) or _are_years(numbers):
        return False
    return bool(body.labels) or any(map(role_of, names)) or any(len(cell) < 4 for cell in numbers.values())


def _stands_as_data(row: list[str], body: Body) -> bool:
    """Whether a row with no headings above it is data: it has a label like the others, and numbers."""
    numbers = _numbers(row, body)
    if not body.labels or not numbers or _are_years(numbers) or is_word(cell_at(row, body.key)):
        return False
    label = row[body.labels[0]]
    return not role_of(label) or any(cell_at(other, body.labels[0]) == label for other in body.rows)
