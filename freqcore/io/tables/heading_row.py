"""Which of the rows above the data holds the headings, and which hold units."""

from freqcore.io.tables.blocks import Rows, is_labelled
from freqcore.io.tables.cells import RULE, cell_at, is_comment, is_datum, is_word, names_time
from freqcore.io.tables.headings import role_of
from freqcore.io.tables.unit_words import is_unit

_ROWS_TRIED = 8


def is_unit_row(row: list[str]) -> bool:
    """Whether a row holds only units, and perhaps words for the time."""
    cells = [cell for cell in row if cell]
    only_units = all(is_unit(cell) or role_of(cell) in ("date", "year", "clock") for cell in cells)
    return any(map(is_unit, cells)) and only_units and not any(map(is_datum, cells))


def gives_units(row: list[str]) -> bool:
    """Whether a row under the headings gives their units, of which half may be unknown."""
    cells = [cell for cell in row if cell]
    if any(map(is_datum, cells)) or all(map(RULE.fullmatch, cells)):
        return is_unit_row(row)
    return is_unit_row(row) or 2 * sum(is_unit(cell) and len(cell) > 1 for cell in cells) >= len(cells)


def choose_heading_row(above: Rows, filled: list[int]) -> int:
    """The line of headings among the rows `above` the data, which fill these columns; 0 if there is none."""
    candidates = [line for line in list(above)[-_ROWS_TRIED:] if _may_head(line, above, filled)]
    if not candidates:
        return 0
    if len(filled) > 1 and _ends_description(above[max(above)]):
        return max((line for line in candidates if names_time(above[line]) and not is_labelled(above[line])), default=0)
    best = max(candidates, key=lambda line: _merit(line, above, filled))
    if len(filled) > 1 and best - 1 in candidates and _only_describes(above[best], above[best - 1]):
        return best - 1
    return best


def heading_row_before_remarks(above: Rows, leading: list[int]) -> int:
    """The line that names the time and just the `leading` columns, where remarks fill many more; 0 if there is none."""
    line = choose_heading_row(above, leading)
    return line if line and names_time(above[line]) and sum(map(bool, above[line])) == len(leading) else 0


def _names(row: list[str], filled: list[int]) -> list[str]:
    return [cell for column in filled if (cell := cell_at(row, column))]


def _is_commented(row: list[str]) -> bool:
    return is_comment(row[0]) and row[0] != "#"


def _may_head(line: int, above: Rows, filled: list[int]) -> bool:
    row = above[line]
    names = _names(row, filled)
    return (
        _covers_columns(row, names, len(filled))
        and not _is_decoration(row, names)
        and not (len(filled) > 1 and _is_label_and_value(row, names))
        and not _stands_over_metadata(line, above)
        and not _has_stray_numbers(row, names)
    )


def _covers_columns(row: list[str], names: list[str], count: int) -> bool:
    cells = [cell for cell in row if cell]
    if len(cells) == count and names_time(cells) and all(map(is_word, cells)):  # though padding may have moved them
        return True
    return bool(names) and (len(names) >= 0.6 * count or (row[0] == "" and len(names) == count - 1))


def _is_decoration(row: list[str], names: list[str]) -> bool:
    """Whether a row is underlining, or a comment with no known heading."""
    known = any(role_of(cell.lstrip("#%/! ")) for cell in names)
    return all(map(RULE.fullmatch, row)) or (_is_commented(row) and not known)


def _is_label_and_value(row: list[str], names: list[str]) -> bool:
    return row[0].endswith(":") and not names_time(row) and not names[-1].endswith(":")


def _stands_over_metadata(line: int, above: Rows) -> bool:
    """Above lines such as "Area, 2252" stands more metadata, unless it heads a column of dates."""
    numbers_below = any(is_datum(cell) for below in above if below > line for cell in above[below])
    return numbers_below and not names_time(above[line])


def _has_stray_numbers(row: list[str], names: list[str]) -> bool:
    """Numbers head columns only as station numbers or years, beside a blank or a known heading."""
    if not row[0] or not any(map(is_datum, names)):
        return False
    role = role_of(row[0])
    beside_known = role in ("date", "year", "month", "clock") or (role == "station" and len(names) != 2)
    return row[0].endswith(":") or not beside_known


def _merit(line: int, above: Rows, filled: list[int]) -> tuple[bool, bool, bool, int]:
    """The best line is no row of units, then no comment, then free of numbers, and then the nearest to the data."""
    row = above[line]
    has_numbers = any(map(is_datum, _names(row, filled)))
    return not is_unit_row(row), not _is_commented(row), not has_numbers or line == max(above), line


def _ends_description(row: list[str]) -> bool:
    """Whether a row is a lone label, such as "Values:"."""
    cells = [cell for cell in row if cell]
    return len(cells) == 1 and cells[0].endswith(":")


def _only_describes(row: list[str], headings: list[str]) -> bool:
    """A second row of words under the headings, such as a description, does not replace them."""
    return not any(map(role_of, row)) and names_time(headings) and not any(map(is_datum, headings))
