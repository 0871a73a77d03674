"""Delimited text to a table."""

import csv
import io
import re
import statistics
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.containers.source import SAVE_AS_TABLE
from freqcore.io.dataset import Options
from freqcore.io.tables.cells import COMMENT, is_comment, is_datum
from freqcore.io.tables.headings import SUMMARY
from freqcore.io.tables.numbers import matches
from freqcore.io.tables.separators import ONE_COLUMN, SPACED_CELL, SPACES, find_separator, split_line
from freqcore.io.tables.spellings import is_clock
from freqcore.io.tables.splitting import open_quote, parse_cells
from freqcore.io.tables.table import SNIFFED_ROWS, Header, Table, build_table, find_header
from freqcore.io.tables.unit_words import is_unit

SNIFFED_CHARACTERS = 2_000_000
LONGEST_LINE = 130_000
TWO_WORD_HEADINGS = ("water year", "peak flow", "peak discharge", "water level", "gage height", "station id")


def read_delimited(text: str, options: Options) -> Table:
    """Split a text into a table, finding the separator and the headings unless `options` gives them."""
    if not text.strip():
        raise FreqError("The file is empty. Choose a file that holds a table of values.")
    if re.match(r'\s*(?:<[?!a-zA-Z]|\{\s*"|\[\s*[\[{])', text[:1000]):
        raise FreqError(f"The file is a web page, XML or JSON, not a table. {SAVE_AS_TABLE}")
    line_count = text.count("\n") + 1
    limits.check_limit(line_count, limits.MAX_ROWS, "rows")
    lines = _first_lines(text, options.header_row or 0)
    limits.check_limit(max(map(len, lines)), LONGEST_LINE, "characters on one line")
    separator = options.separator
    sniffed = lines
    if declared := re.fullmatch(r'(?i)"?sep=(.)"?[,;\t]*', lines[0]):
        sniffed = ["", *lines[1:]]
    if separator is None:
        separator = declared[1] if declared else find_separator(sniffed)
    if separator == SPACES:
        return _read_spaced(text, sniffed, options)
    rows = _first_rows(sniffed, separator)
    header = find_header(rows, options.header_row)
    start = header.first_data_line
    width = max([len(header.names), *(len(row) for line, row in rows.items() if line >= start)])
    limits.check_shape(line_count - start + 1, width)
    offset = sum(len(line) + 1 for line in lines[: start - 1])
    body = parse_cells(text[offset:], start, separator, width)
    header = _allow_for_row_names(header, body)
    if separator == ",":
        _refuse_split_numbers(body, header)
    return build_table(body, header, separator)


def _first_lines(text: str, header_row: int) -> list[str]:
    """Enough lines to get past a long preamble of comments and see the table."""
    lines, wanted = [], SNIFFED_ROWS + header_row
    for line in io.StringIO(text[:SNIFFED_CHARACTERS]):
        lines.append(line.removesuffix("\n"))
        if line.strip() and not is_comment(line):
            wanted -= 1
        if not wanted:
            break
    return lines


def _first_rows(lines: list[str], separator: str) -> dict[int, list[str]]:
    if separator == ONE_COLUMN:
        return {number: split_line(line, separator) for number, line in enumerate(lines, 1)}
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, number = {}, 1
    try:
        for row in reader:
            rows[number] = [cell.strip() for cell in row]
            number = reader.line_num + 1
    except csv.Error as error:
        raise open_quote(number) from error
    return rows


def _allow_for_row_names(header: Header, body: pd.DataFrame) -> Header:
    """R writes a column of row numbers with no heading."""
    first = body.iloc[:50]
    numbered = first[0].tolist() == [str(count + 1) for count in range(len(first))]
    if header.line and numbered and body.shape[1] == len(header.names) + 1 and (first.iloc[:, -1] != "").all():
        return replace(header, names=["row", *header.names])
    return header


def _refuse_split_numbers(body: pd.DataFrame, header: Header) -> None:
    """An unquoted 1,234 or 12,5 in a comma-separated file would be read as 1 or 12."""
    width = len(header.names)
    if not header.line:
        filled = (body.iloc[:SNIFFED_ROWS] != "").to_numpy()
        row_widths = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
        width = int(np.bincount(row_widths).argmax())
    if width >= body.shape[1]:
        return
    rows = body[(body[width] != "") & ~body[0].str.match(COMMENT)]
    split = np.zeros(len(rows), dtype=bool)
    for column in range(width):
        # A number that split further left pushes the row's last cell, whatever that is, over the edge.
        fraction = r"[0-9]+(?:\.[0-9]+)?" if column == width - 1 else r"[0-9]{3}(?:\.[0-9]+)?"
        whole = "-?[0-9]+" if column == width - 1 else "-?[0-9]{1,3}"
        split |= matches(rows[column], whole) & matches(rows[column + 1], fraction)
    if split.any():
        line = rows.index[split][0]
        raise FreqError(
            f'Line {line} ("{",".join(body.loc[line]).rstrip(",")[:80]}") has more cells than the table has columns, '
            "so a comma inside a number may have split it. Name every column, or put such numbers in quotation marks."
        )


def _read_spaced(text: str, sniffed: list[str], options: Options) -> Table:
    rows = {number: split_line(re.sub(r"^(#+) +", r"\1", line), SPACES) for number, line in enumerate(sniffed, 1)}
    header = find_header(rows, options.header_row)
    start = header.first_data_line
    limits.check_shape(text.count("\n") - start + 2, len(rows.get(start, ())))
    lines = text.split("\n")[start - 1 :]
    plain = not re.search('[A-Za-z"]{3}|"|[AP]M', "\n".join(lines))
    cells = [line.split() for line in lines] if plain else [split_line(line, SPACES) for line in lines]
    if len(set(map(len, cells))) > 1:
        cells = _even_out(lines, cells, start)
    width = max(map(len, cells))
    limits.check_shape(len(cells), width)
    padded = [row if len(row) == width else row + [""] * (width - len(row)) for row in cells]
    body = pd.DataFrame(padded, index=range(start, start + len(cells)), dtype=str)
    if header.line and len(header.names) != width:
        header = _allow_for_row_names(header, body)
    if header.line and len(header.names) != len(rows[start]):
        header = _spaced_header(header, sniffed[header.line - 1], cells[0])
    return build_table(body, header, SPACES)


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


def _spaced_header(header: Header, line: str, row: list[str]) -> Header:
    """Headings may hold spaces themselves, and one heading may cover both a date and a time."""
    line = line.strip().lstrip("#%/! ")
    joined: list[str] = []
    for word in re.findall(r'"[^"]*"|\(.*?\)|\[.*?\]|\S+', line):
        if joined and (is_unit(word) or word.isdigit() or f"{joined[-1]} {word}".lower() in TWO_WORD_HEADINGS):
            joined[-1] += f" {word}"
        else:
            joined.append(word.strip('"'))
    clocks = [column for column, cell in enumerate(row) if is_clock(cell)]
    for names in (header.names, re.split(r"\s{2,}|\t", line), joined):
        if clocks and len(names) == len(row) - 1:
            names = [*names[: clocks[0]], "time", *names[clocks[0] :]]
        if len(names) == len(row):
            return replace(header, names=names)
    if len(row) == 2 and len(joined) > 2:
        return replace(header, names=[joined[0], " ".join(joined[1:])])
    if len(joined) > len(row) and joined == header.names:
        return header
    raise FreqError(
        f"The headings on line {header.line} cannot be matched to the {len(row)} columns below them. Put two spaces "
        "between headings, save the table as CSV, or set the header row to 0."
    )
