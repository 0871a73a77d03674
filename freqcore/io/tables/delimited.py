"""Delimited text to a table."""

import csv
import io
import re
import statistics
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.containers.source import SAVE_AS_TABLE
from freqcore.io.dataset import Options
from freqcore.io.tables.cells import COMMENT, is_comment
from freqcore.io.tables.numbers import matches
from freqcore.io.tables.separators import ONE_COLUMN, SPACES, find_separator, split_line
from freqcore.io.tables.spaced import read_spaced
from freqcore.io.tables.splitting import open_quote, parse_cells
from freqcore.io.tables.table import (
    SNIFFED_ROWS,
    Header,
    Table,
    allow_for_row_names,
    build_table,
    find_header,
    with_indents,
)

SNIFFED_CHARACTERS = 2_000_000
LONGEST_LINE = 130_000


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
        return read_spaced(text, sniffed, options)
    rows = _first_rows(sniffed, separator)
    header = with_indents(find_header(rows, options.header_row), sniffed)
    start = header.first_data_line
    width = max([len(header.names), *(len(row) for line, row in rows.items() if line >= start)])
    row_length = statistics.mode([len(row) for line, row in rows.items() if line >= start and any(row)] or [0])
    limits.check_shape(line_count - start + 1, width)
    offset = sum(len(line) + 1 for line in lines[: start - 1])
    body = parse_cells(text[offset:], start, separator, width)
    header = allow_for_row_names(replace(header, row_length=row_length), body)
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
