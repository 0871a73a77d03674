"""The cells under a known line of headings, however a spreadsheet has separated, quoted or padded them."""

import re
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io import limits
from freqcore.io.tables.separators import SPACES, split_line
from freqcore.io.tables.spellings import fold
from freqcore.io.tables.splitting import parse_cells
from freqcore.io.tables.table import SHEET_ERROR, SNIFFED_ROWS, distinct_names
from freqcore.io.wording import left_out

# Room for the comments that list several thousand USGS sites, and then for any other preamble and the headings.
LEADING_COMMENTS = re.compile(r'(?:"?#.*\n|[\t ,;]*\n){0,20000}')
HEAD_CHARACTERS = 12_000
# What may stand between two cells, for use in patterns.
BETWEEN = r'(?>"? *[\t;,|] *"? *|"? +"?)'


@dataclass(frozen=True)
class Grid:
    """Trimmed cells indexed by line, and the text above their headings."""

    cells: pd.DataFrame
    preamble: str
    separator: str

    @property
    def headings(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(self.cells.columns)

    def has(self, *headings: str) -> bool:
        """Whether the table has any of these headings."""
        return self.find(*headings) is not None

    def find(self, *headings: str) -> pd.Series | None:
        """The column with the first of these headings that the table has, whatever its case and spacing."""
        names = {_key(name): name for name in reversed(self.cells.columns)}
        return next((self.cells[names[key]] for key in map(_key, headings) if key in names), None)

    def column(self, *headings: str) -> pd.Series:
        """As `find`, for a column that the layout must have. Raises `OtherLayout` if it is absent."""
        if (found := self.find(*headings)) is None:
            raise OtherLayout
        return found


def _key(heading: str) -> str:
    return fold(heading).replace(" ", "").replace("_", "")


class OtherLayout(Exception):
    """The file bears an agency's marks but has been rearranged, so it is left to the reader of general tables."""


def head_of(text: str) -> str:
    """The start of a text: its leading comments, and enough after them to hold the headings."""
    comments = LEADING_COMMENTS.match(text)
    return text[: (comments.end() if comments else 0) + HEAD_CHARACTERS]


def separator_of(line: str) -> str:
    """The first of tab, semicolon, bar and comma that the line has outside quotes; otherwise spaces."""
    bare = re.sub(r'"[^"]*"', "", line)
    return next((separator for separator in "\t;|," if separator in bare), SPACES)


def read_grids(text: str, heading: str) -> list[Grid]:
    """Every table under a line that, like the first, holds the pattern `heading`. Comment lines are no part of one."""
    found = re.search(rf'(?im)^(?!"?#[ ,;\t"]).*?(?:{heading}).*', head_of(text))
    if not found:
        raise OtherLayout
    separator = separator_of(found[0])
    opening = "\n" + separator.join(found[0].split(separator)[:2])
    grids, start, preamble = [], found.start(), text[: found.start()]
    line = preamble.count("\n") + 1
    while start < len(text):
        following = text.find(opening, start) + 1 or len(text)
        end = _before_comments(text, following)
        below = text.find("\n", start, end) + 1 or end
        heading_line = text[start:below].removesuffix("\n")
        names = [name.lstrip("#") for name in split_line(heading_line, separator)]
        rows = text.count("\n", below, end)
        limits.check_shape(rows, sum(map(bool, names)))
        cells = read_cells(text[below:end], line + 1, separator, names)
        grids.append(Grid(cells, preamble, separator))
        line += text.count("\n", start, below) + rows + text.count("\n", end, following)
        start, preamble = following, text[end:following]
    return grids


def _before_comments(text: str, end: int) -> int:
    """Where a table ends, once the comments at its foot are left to the next table, which they describe."""
    comment_or_blank = re.compile(rf'"?(?!{SHEET_ERROR})#(?!Timestamp)|\n')
    while (start := text.rfind("\n", 0, end - 1) + 1) and comment_or_blank.match(text[start:end]):
        end = start
    return end


def read_cells(body: str, first_line: int, separator: str, names: list[str]) -> pd.DataFrame:
    """The cells of `body` under these `names`, indexed by line, without comments and empty rows."""
    headed = len(names)
    while len(names) > 1 and not names[-1]:
        names = names[:-1]
    names = distinct_names(name or f"Column {number}" for number, name in enumerate(names, 1))
    if not body or body.isspace():
        return pd.DataFrame(columns=names, dtype=str)
    width = max(len(names), len(split_line(body[:100_000].partition("\n")[0], separator)))
    cells = parse_cells(body, first_line, separator, width)
    unused = cells[0].str.startswith("#")
    if unused.any():
        errors = unused & cells[0].str.fullmatch(SHEET_ERROR)
        cells[0] = cells[0].mask(errors, "")
        unused &= ~errors
    if (blank := cells[0] == "").any():
        unused |= blank & (cells == "").all(axis=1)
    if unused.any():
        cells = cells[~unused]
    # An empty heading at the end is padding if few rows have a cell under it, and otherwise an unnamed column.
    padding = cells.iloc[:SNIFFED_ROWS, len(names) : headed]
    in_words = padding.apply(lambda column: column.str.contains(r"[^\W\d]{3}")).any(axis=None)
    _refuse_surplus(cells, headed if in_words or (padding != "").any(axis=1).all() else len(names), separator)
    return cells.iloc[:, : len(names)].set_axis(names, axis=1)


def _refuse_surplus(cells: pd.DataFrame, width: int, separator: str) -> None:
    if cells.shape[1] <= width:
        return
    surplus = cells[(cells.iloc[:, width:] != "").any(axis=1)]
    for line, row in surplus.iterrows():
        # A line of prose, such as a disclaimer, is reported later as a row without a date.
        if any(cell.isdecimal() for cell in row):
            raise FreqError(
                f'Line {line} ("{separator.join(row).strip(separator)[:80]}") has more cells than the table has '
                "columns, so a number or a list of codes may have been split. Download the file again, or put such "
                "cells in quotation marks."
            )


def stated(preamble: str, label: str) -> str:
    """What follows a label, given as a pattern, in the lines above a table; "" if it is not there."""
    found = re.search(rf'(?im)^[#",;\t ]*(?:{label})(?:[ ]*:|"?[ ]*[,;\t|])(.*)', preamble)
    return tidy(found[1]) if found else ""


def tidy(text: str) -> str:
    """Free text without the quotes and empty cells that a spreadsheet adds."""
    return " ".join(text.replace('"', "").strip(",;|\t ").split())


def commented_rows(text: str) -> list[Note]:
    """The note owed for rows of data that a # at their start takes out."""
    dated = "[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4}"
    row = rf'\n"?(?!{SHEET_ERROR})# ?((?:[^\s#,;]*[\t,;])*{dated}[^\t,;\n]*[\t,;].*[0-9].*)'
    rows, line, last = {}, 1, 0
    for match in islice(re.finditer(row, text), 1000):
        line, last = line + text.count("\n", last, match.start() + 1), match.start() + 1
        rows[line] = " ".join(match[1].split())
    return left_out("comment_lines", pd.Series(rows, dtype=str), "row", "that a # marks as a comment")
