"""Text whose cells stand between spaces to a table."""

import re
import statistics
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.dataset import Options
from freqcore.io.tables import alignment
from freqcore.io.tables.alignment import Span
from freqcore.io.tables.cells import SNIFFED_COLUMNS, is_comment, is_datum, is_word
from freqcore.io.tables.headings import SUMMARY
from freqcore.io.tables.separators import SPACED_CELL, SPACES, split_line
from freqcore.io.tables.spellings import is_clock
from freqcore.io.tables.table import (
    SNIFFED_ROWS,
    Header,
    Table,
    allow_for_row_names,
    build_table,
    find_header,
    with_indents,
)
from freqcore.io.tables.unit_words import is_unit
from freqcore.io.wording import left_out

TWO_WORD_HEADINGS = ("water year", "peak flow", "peak discharge", "water level", "gage height", "station id")


def read_spaced(text: str, sniffed: list[str], options: Options) -> Table:
    """Split a text at runs of spaces. `sniffed` are its first lines."""
    rows = {number: split_line(re.sub(r"^(#+) +", r"\1", line), SPACES) for number, line in enumerate(sniffed, 1)}
    header = with_indents(find_header(rows, options.header_row), sniffed)
    start = header.first_data_line
    limits.check_shape(text.count("\n") - start + 2, len(rows.get(start, ())))
    lines = text.split("\n")[start - 1 :]
    plain = not re.search('[A-Za-z"]{3}|"|[AP]M', "\n".join(lines))
    cells = [line.split() for line in lines] if plain else [split_line(line, SPACES) for line in lines]
    if header.line and (remarks := _find_remarks(lines, cells, header, sniffed[header.line - 1])):
        texts = pd.Series({start + place: lines[place][cut:].strip() for place, cut in remarks.items()}, dtype=str)
        noted = left_out("remarks", texts, "remark", "after the values", "info")
        header = replace(header, notes=(*header.notes, *noted))
        for place, cut in remarks.items():
            lines[place] = lines[place][:cut]
            cells[place] = split_line(lines[place], SPACES)
    first_length = len(cells[0])
    if len(set(map(len, cells))) > 1:
        cells = _even_out(lines, cells, start)
    width = max(map(len, cells))
    limits.check_shape(len(cells), width)
    padded = [row if len(row) == width else row + [""] * (width - len(row)) for row in cells]
    body = pd.DataFrame(padded, index=range(start, start + len(cells)), dtype=str)
    if header.line and len(header.names) != width:
        header = allow_for_row_names(header, body)
    if header.line and len(header.names) != first_length:
        header = replace(header, names=_match_headings(header, sniffed[header.line - 1], cells[0], lines[0]))
    return build_table(body, _with_units(header, sniffed), SPACES)


def _spans(line: str) -> list[Span]:
    return [match.span() for match in SPACED_CELL.finditer(line)]


def _headed_row(cells: list[list[str]], header: Header, line: str) -> list[str]:
    """A usual row, less any words at its end that have no heading; [] if the headings do not match it."""
    rows = [row for row in cells[:SNIFFED_ROWS] if any(map(is_datum, row))]
    if not rows:
        return []
    usual = statistics.mode(map(len, rows))
    row = next(row for row in rows if len(row) == usual)
    # One heading more than the usual row has cells is that of a column which is seldom filled.
    seldom = len(_joined_words(line)) == usual + 1 == max(map(len, rows)) == len(_splits(header, line)[1]) + 1
    cuts = [
        len(row),
        *(place for place in range(min(len(row) - 1, SNIFFED_COLUMNS), 0, -1) if _may_start_remark(row, place)),
    ]
    return [] if seldom else next((row[:cut] for cut in cuts if _split_for(row[:cut], header, line)), [])


def _may_start_remark(row: list[str], place: int) -> bool:
    """Whether the rest of a row is words. A number may be among them, but not after a mere flag, as in "5 E 120"."""
    rest = row[place:]
    return all(map(is_word, rest)) or (is_word(rest[0]) and len(rest[0]) > 2 and not is_word(row[place - 1]))


def _find_remarks(lines: list[str], cells: list[list[str]], header: Header, heading_line: str) -> dict[int, int]:
    """Where a remark starts in each line that has one: a word after the last column that has a heading."""
    if {len(row) for row in cells if any(row)} == {len(header.names)} == {len(_joined_words(heading_line))}:
        return {}
    usual = _headed_row(cells, header, heading_line)
    numeric = [column for column, cell in enumerate(usual) if is_datum(cell)]
    if not numeric:
        return {}
    width, remarks = len(usual), {}
    for place, row in enumerate(cells):
        if len(row) > width and is_word(row[width]) and not any(is_word(row[column]) for column in numeric):
            spans = _spans(lines[place])
            if len(spans) == len(row) and is_datum(row[numeric[0]]):
                remarks[place] = spans[width][0]
    # In a row with a gap the remark comes a cell earlier, where it would hide the gap.
    known = {lines[place][cut:].strip() for place, cut in remarks.items()}
    endings = tuple(f" {remark}" for remark in known)
    for place, line in enumerate(lines if known and not is_word(usual[-1]) else ()):
        if line.rstrip().endswith(endings) and len(cells[place]) > numeric[0] and is_datum(cells[place][numeric[0]]):
            cut = next(start for start, _ in _spans(line) if line[start:].strip() in known)
            remarks[place] = min(cut, remarks.get(place, cut))
    return dict(sorted(remarks.items()))


def _even_out(lines: list[str], cells: list[list[str]], start: int) -> list[list[str]]:
    """Between spaces an empty cell leaves no trace, so rows of unequal length are cut by position."""
    first_data = [next((place for place, cell in enumerate(row) if is_datum(cell)), 0) for row in cells[:SNIFFED_ROWS]]
    key = statistics.mode(first_data)
    data = [
        position
        for position, row in enumerate(cells)
        if any(cell[-1:].isdigit() for cell in row[: key + 1])
        and not is_comment(row[0])
        and not (row[0][:1].isalpha() and re.fullmatch(SUMMARY, row[0]))
    ]
    counts = {position: sum(cell[-1:].isdigit() for cell in cells[position]) for position in data}
    widths = {len(cells[position]) for position in data}
    if len(widths) <= 1:
        return cells
    occupied = np.zeros(max(len(lines[position]) for position in data) + 1, dtype=bool)
    for position in data[:: len(data) // 5000 + 1]:
        for match in SPACED_CELL.finditer(lines[position]):
            occupied[match.start() : match.end()] = True
    spans = np.flatnonzero(np.diff(occupied, prepend=False)).reshape(-1, 2)
    edges = [0, *spans[:-1, 1].tolist(), len(occupied)]
    cut = {p: [lines[p][left:right].strip() for left, right in pairwise(edges)] for p in data}
    if all(" ".join(cut[p]).split() == lines[p].split() and sum(map(is_datum, cut[p])) >= counts[p] for p in data):
        return [cut.get(position, row) for position, row in enumerate(cells)]
    most = max(counts.values())
    # A row with its date alone, or with only a word in place of a number, cannot put a value in the wrong column.
    unsure = [p for p in data if len(cells[p]) < max(widths) and 1 < counts[p] < most]
    if unsure:
        raise FreqError(
            f"Line {start + unsure[0]} has fewer values than other lines, and spaces do not show which is missing. "
            "Write NA in the gaps, or save the table as CSV."
        )
    return cells


def _joined_words(line: str) -> list[str]:
    """The words of a line of headings, with units, numbers and well-known pairs joined to the word before."""
    joined: list[str] = []
    for word in re.findall(r'"[^"]*"|\(.*?\)|\[.*?\]|\S+', line.strip().lstrip("#%/! ")):
        if joined and (is_unit(word) or word.isdigit() or f"{joined[-1]} {word}".lower() in TWO_WORD_HEADINGS):
            joined[-1] += f" {word}"
        else:
            joined.append(word.strip('"'))
    return joined


def _splits(header: Header, line: str) -> list[list[str]]:
    """The ways to split a line of headings, which may hold spaces themselves."""
    return [header.names, re.split(r"\s{2,}|\t", line.strip().lstrip("#%/! ")), _joined_words(line)]


def _split_for(row: list[str], header: Header, line: str) -> list[str]:
    """The first split that has a heading for each cell of the row, or []. One may cover both a date and a time."""
    clocks = [column for column, cell in enumerate(row) if is_clock(cell)]
    for names in _splits(header, line):
        if clocks and len(names) == len(row) - 1:
            names = [*names[: clocks[0]], "time", *names[clocks[0] :]]
        if len(names) == len(row):
            return names
    return []


def _match_headings(header: Header, line: str, row: list[str], row_line: str) -> list[str]:
    """The headings of the columns of a `row`, where their `line` has more words or fewer than it has cells."""
    if names := _split_for(row, header, line):
        return names
    joined = _joined_words(line)
    if len(row) == 2 and len(joined) > 2:
        return [joined[0], " ".join(joined[1:])]
    if len(joined) > len(row) and joined == header.names:
        return joined
    # The first columns, such as the dates, may have nothing over them.
    unheaded = len(row) - len(joined)
    if alignment.columns_under(_spans_of(joined, line), _spans(row_line)) == list(range(unheaded, len(row))):
        return [""] * unheaded + joined
    raise FreqError(
        f"The headings on line {header.line} cannot be matched to the {len(row)} columns below them. Put two spaces "
        "between headings, save the table as CSV, or set the header row to 0."
    )


def _spans_of(names: list[str], line: str) -> list[Span]:
    """Where each heading stands in its line. One that is not there takes no room."""
    spans, end = [], 0
    for name in names:
        start = line.find(name, end) if name else -1
        spans.append((0, 0) if start < 0 else (start, end := start + len(name)))
    return spans


def _with_units(header: Header, lines: list[str]) -> Header:
    """The header with each unit joined to the heading that it stands under."""
    names, notes = header.names, []
    for number, units in header.units.items():
        headings = _spans_of(header.names, lines[header.line - 1].expandtabs())
        places = alignment.columns_under(_spans_of(units, lines[number - 1].expandtabs()), headings)
        if (placed := alignment.units_by_position(header.names, units, places)) is None:
            notes.append(alignment.unmatched_units_note(number))
        names = alignment.with_units(names, placed or [])
    return replace(header, names=names, units={}, notes=(*header.notes, *notes))
