"""The body of a delimited text to trimmed cells."""

import io
import re
from collections.abc import Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv

from freqcore.errors import FreqError
from freqcore.io import limits

# Stands between cells once they have been split here, and is in no text file.
UNIT_SEPARATOR = "\x1f"
PIECE = 4_000_000  # characters; parsing takes several times the memory of what it keeps


def parse_cells(text: str, first_line: int, separator: str, width: int) -> pd.DataFrame:
    """The cells of a text, indexed by line from `first_line`, in at least `width` columns numbered from 0."""
    # A quoted cell may run over the end of a piece.
    if len(text) <= PIECE or '"' in text:
        return _parse_with_care(text, first_line, separator, width)
    frames: list[pd.DataFrame] = []
    line = first_line
    for piece in _pieces(text):
        even = _parse_even(piece, separator, width)
        frames.append(_parse_with_care(piece + "\n", line, separator, width) if even is None else even)
        line += len(frames[-1])
        width = frames[-1].shape[1]
        limits.check_shape(line - first_line, width)
        pa.default_memory_pool().release_unused()
    whole = pd.concat([frame.reindex(columns=range(width), fill_value="").astype(str) for frame in frames])
    return whole.set_axis(pd.RangeIndex(first_line, line))


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + PIECE)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def _parse_even(text: str, separator: str, width: int) -> pd.DataFrame | None:
    """The cells of a text in which every line has all of them, or else None. This is several times faster."""
    names = [str(column) for column in range(width)]
    try:
        table = pa.csv.read_csv(
            io.BytesIO(text.encode(errors="replace")),
            pa.csv.ReadOptions(column_names=names, use_threads=False),
            pa.csv.ParseOptions(delimiter=separator or UNIT_SEPARATOR),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != text.count("\n") + 1:
        return None
    trimmed = (pd.array(pa.compute.utf8_trim_whitespace(column), dtype="str") for column in table.columns)
    return pd.DataFrame(dict(enumerate(trimmed)))


def open_quote(line: int) -> FreqError:
    """The error for a quotation mark that is never closed."""
    return FreqError(f"A quotation mark at or after line {line} is not closed, and hides the rows below. Remove it.")


def _parse_with_care(text: str, first_line: int, separator: str, width: int) -> pd.DataFrame:
    delimiter = separator or UNIT_SEPARATOR
    line_count = text.count("\n") + 1
    content = text.encode(errors="replace")

    def parse(columns: int) -> pd.DataFrame:
        limits.check_shape(line_count, columns)
        cells = pd.read_csv(
            io.BytesIO(content),
            sep=delimiter,
            header=None,
            names=range(columns),
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            engine="c",
        )
        # Surplus cells in the first row become an index, which would shift every column.
        return cells if isinstance(cells.index, pd.RangeIndex) else parse(columns + cells.index.nlevels)

    try:
        try:
            body = parse(width)
        except pd.errors.ParserError:
            body = parse(max(line.count(delimiter) for line in text.split("\n")) + 1)
    except pd.errors.ParserError as error:
        row = re.search(r"starting at row (\d+)", str(error))
        raise open_quote(first_line + (int(row[1]) if row else 0)) from error
    body.index = pd.RangeIndex(first_line, first_line + len(body))
    if len(body) < line_count:
        for column in body:
            swallowed = body[column].str.contains(f"\n[^\n]*[0-9]{re.escape(separator)} ?[0-9]" if separator else "\n")
            if swallowed.any():
                raise open_quote(first_line + int(swallowed.argmax()))
    return pd.DataFrame({column: body[column].str.strip() for column in body})
