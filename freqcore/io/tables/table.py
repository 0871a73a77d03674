"""A grid of text cells to a table: where the data start and what the columns are called."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.tables.blocks import Rows, columns_beside, is_labelled, top_of_table, without_block_below
from freqcore.io.tables.cells import COMMENT, is_comment, is_datum, is_word, names_time
from freqcore.io.tables.headings import SUMMARY, role_of
from freqcore.io.tables.spellings import parse_year
from freqcore.io.tables.unit_words import is_unit, split_measure
from freqcore.io.wording import left_out, listed

SNIFFED_ROWS = 400
SNIFFED_COLUMNS = 40
SHEET_ERROR = r"#(?:REF!|N/A|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)"
# Underlining, and the row of field widths in tab-separated files from the USGS.
RULE = re.compile(r"[-=_+: ]{2,}|[0-9]+[sdn]|")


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
        The line of the headings, or 0 if there are none, and the headings.
    first_data_line
        Where the data start.
    title
        The last line above the headings that is no comment.
    above, notes
        The rows above the data that are no part of the headings, and the notes on them.
    """

    line: int
    names: list[str]
    first_data_line: int
    notes: tuple[Note, ...] = ()
    title: str = ""
    above: tuple[list[str], ...] = ()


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


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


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
    start, filled = _find_data({line: row for line, row in rows.items() if line >= top})
    above = {line: row for line, row in rows.items() if line < start}
    line = header_row
    if line is None:
        line = _choose_header({number: row for number, row in above.items() if number >= top}, filled)
        if not line and len(rows) > 1 and years_across(rows[start]):
            line, start = start, start + 1
    names, used = [], {line}
    if line:
        names = [rows[line][0].lstrip("#%/! "), *rows[line][1:]]
        given = [name for name in names if name]
        previous = above.get(line - 1, [])
        if len(set(given)) < len(given) and sum(map(bool, previous)) > 1:
            names = _under_groups(previous, names)
            used.add(line - 1)
        for below in (number for number in above if number > line):
            if _is_unit_row(rows[below]):
                units = [_cell(rows[below], column).strip("()[]-– ") for column in range(len(names))]
                names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]
            elif not all(RULE.fullmatch(cell) for cell in rows[below]):
                start = below
                break
            used.add(below)
    skipped = {number: " ".join(filter(None, row)) for number, row in above.items() if number < start}
    preamble = pd.Series({number: text for number, text in skipped.items() if number not in used}, dtype=str)
    title = next((text for number, text in reversed(skipped.items()) if number < line and not is_comment(text)), "")
    notes += left_out("lines_above_table", preamble, "line", "above the table", "info")
    return Header(line, names, start, tuple(notes), title, tuple(rows[number] for number in preamble.index))


def _find_data(rows: Rows) -> tuple[int, list[int]]:
    """The first line that looks like those in the body of the table, and the columns that the body fills."""
    rows = {line: row[:SNIFFED_COLUMNS] for line, row in rows.items() if not is_comment(row[0])}
    data = {line: [column for column, cell in enumerate(row) if is_datum(cell)] for line, row in rows.items()}
    if not any(data.values()):
        data = {line: [place for place, cell in enumerate(row) if split_measure(cell)] for line, row in rows.items()}
        rows = {line: [(split_measure(cell) or [cell])[0] for cell in row] for line, row in rows.items()}
    lines = [line for line in rows if data[line]]
    if not lines:
        raise NoNumbers
    body = [line for line in lines if not re.fullmatch(SUMMARY, rows[line][0])] or lines
    body = body[len(body) // 3 :]
    counts = Counter(column for line in body for column in data[line])
    typical = sorted(column for column, count in counts.items() if 2 * count > max(counts.values()))
    key = typical[0]
    always_keyed = counts[key] == len(body)

    def fits(line: int) -> bool:
        cell = _cell(rows[line], key)
        if cell or not data[line]:
            return bool(cell) and not is_word(cell) and not (RULE.fullmatch(cell) or is_unit(cell))
        return not always_keyed and not any(is_word(_cell(rows[line], column)) for column in typical)

    fitting = [line for line in rows if fits(line) and (data[line] or len(typical) == 1)] or lines
    # A line such as "Area, 2252" can look like data; the header that follows it gives it away.
    for line, row in rows.items():
        before = [earlier for earlier in fitting if earlier < line]
        if not before or line >= fitting[-1] or not all(is_word(_cell(row, column)) for column in typical):
            continue
        labelled = all(any(map(is_word, rows[earlier])) for earlier in before) and len(before) < len(fitting) / 2
        repeated = any(rows[earlier] == row for earlier in rows if earlier < line)
        titled = sum(bool(role_of(cell)) for cell in row) >= min(2, len(row)) and not re.fullmatch(SUMMARY, row[0])
        if titled and not repeated and (labelled or all(sum(map(bool, rows[e])) < len(typical) for e in before)):
            fitting = fitting[len(before) :]
    filled = Counter(column for line in body for column, cell in enumerate(rows[line]) if cell)
    return fitting[0], sorted(column for column, count in filled.items() if 2 * count >= len(body)) or typical


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    units = sum(map(is_unit, cells))
    others_are_labels = all(is_unit(cell) or role_of(cell) in ("date", "year", "clock") for cell in cells)
    return units > 0 and others_are_labels and not any(map(is_datum, cells))


def _choose_header(above: Rows, filled: list[int]) -> int:
    """The line of headings among the rows `above` the data, which fill these columns; 0 if there is none.

    Of the lines that could be headings, the best is no row of units, then no comment, then free of numbers, and then
    the nearest to the data.
    """
    scores: dict[int, tuple[bool, bool, bool, int]] = {}
    for nearness, (line, row) in enumerate(list(above.items())[-8:]):
        named = [cell for column in filled if (cell := _cell(row, column))]
        known = sum(bool(role_of(cell.lstrip("#%/! "))) for cell in named)
        commented = is_comment(row[0]) and row[0] != "#"
        if not named or all(RULE.fullmatch(cell) for cell in row) or (commented and not known):
            continue
        if len(filled) > 1 and row[0].endswith(":") and not names_time(row) and not named[-1].endswith(":"):
            continue
        if len(named) < 0.6 * len(filled) and not (row[0] == "" and len(named) == len(filled) - 1):
            continue
        # Above lines such as "Area, 2252" stands more metadata, unless it heads a column of dates.
        if any(is_datum(cell) for below in above if below > line for cell in above[below]) and not names_time(row):
            continue
        # Numbers head columns only as station numbers or years, beside a blank or a known heading.
        has_numbers, role = any(map(is_datum, named)), role_of(row[0])
        if has_numbers and row[0] and role not in ("date", "year", "month", "clock", "station"):
            continue
        if has_numbers and (row[0].endswith(":") or (role == "station" and len(named) == 2)):
            continue
        scores[line] = (not _is_unit_row(row), not commented, not has_numbers or line == max(above), nearness)
    if not scores:
        return 0
    last = [cell for cell in above[max(above)] if cell]
    if len(filled) > 1 and len(last) == 1 and last[0].endswith(":"):  # as "Values:", which ends a description
        return max((line for line in scores if names_time(above[line]) and not is_labelled(above[line])), default=0)
    best = max(scores, key=lambda line: scores[line])
    # A second row of words under the headings, such as a description, does not replace them.
    if best - 1 in scores and not any(map(role_of, above[best])) and names_time(above[best - 1]) and len(filled) > 1:
        return best - 1 if not any(map(is_datum, above[best - 1])) else best
    return best


def _under_groups(groups: list[str], names: list[str]) -> list[str]:
    """Repeated headings, told apart by the row of (merged) station names above them."""
    group, joined = "", []
    for column, name in enumerate(names):
        group = _cell(groups, column) or group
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
    filled = body != ""
    first = body.iloc[:, 0]
    comments = first.str.match(COMMENT).to_numpy(dtype=bool)
    keep = filled.any(axis=1).to_numpy() & ~comments
    notes = [*header.notes, *left_out("comment_lines", first[comments], "line", "of comment", "info")]
    if not keep.all():
        body, filled = body[keep], filled[keep]
    if body.empty:
        raise NoNumbers
    names = [" ".join(_cell(header.names, column).split()) for column in range(body.shape[1])]
    around = [*header.above, *([cell] for cell in first[comments].iloc[:SNIFFED_ROWS])]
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
