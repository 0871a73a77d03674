"""Excel and OpenDocument workbooks to tables, one a sheet."""

import datetime
import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from freqcore.errors import FreqError, Note
from freqcore.io import limits
from freqcore.io.containers import sparse
from freqcore.io.containers.source import SAVE_AS_TABLE
from freqcore.io.tables.table import SNIFFED_ROWS, Table, build_table, find_header
from freqcore.io.wording import counted, listed

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
UNPACKING_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    struct.error,
)
MOST_STRAYS = 10
TO_PLAIN = str.maketrans("\r\n", "  ", '"')
DAMAGED = "The workbook is damaged or protected by a password. Open it in a spreadsheet program and save it again."


def is_workbook(content: bytes) -> bool:
    """Whether the bytes start as those of a workbook do. A zip archive does too, so rule that out first."""
    return content.startswith((ZIP, OLE))


@dataclass(frozen=True)
class Sheet:
    """The cells of a sheet as text. `first_line` is the number of the first of the `rows`."""

    rows: list[list[str]]
    first_line: int
    notes: tuple[Note, ...] = ()

    def table(self, header_row: int | None) -> Table:
        """The sheet as a general table, with its headings on `header_row` if that is given."""
        top = self.first_line
        header = find_header(dict(enumerate(self.rows[: SNIFFED_ROWS + (header_row or 0)], top)), header_row)
        body = pd.DataFrame(self.rows, index=range(top, top + len(self.rows)), dtype=str)
        return build_table(body.loc[header.first_data_line :], header)

    def text(self, row_count: int | None = None) -> str:
        """Tab-separated, a line for each row, for the readers of agency layouts."""
        lines = ("\t".join(cell.translate(TO_PLAIN) for cell in row) for row in self.rows[:row_count])
        return "\n" * (self.first_line - 1) + "\n".join(lines)


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except FreqError:
        raise
    except BaseException as error:
        # A panic in the Rust reader is no Exception.
        if isinstance(error, (CalamineError, *UNPACKING_ERRORS)) or type(error).__name__ == "PanicException":
            raise FreqError(DAMAGED) from error
        raise


class Workbook:
    """An open workbook: its `format` in words, the names of its `sheets`, and those that are `hidden`."""

    def __init__(self, content: bytes) -> None:
        with _damage_explained():
            self.format = _inspect_package(content) if content.startswith(ZIP) else "Excel workbook"
            self._content = sparse.rewritten(content, sparse.closed_up) if content.startswith(ZIP) else content
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def sheet(self, name: str) -> Sheet:
        """The cells of the sheet with this name."""
        with _damage_explained():
            try:
                return self._sheet(name)
            except OverflowError:
                mended = self._content
                if mended.startswith(ZIP):
                    mended = sparse.rewritten(mended, sparse.without_impossible_dates)
                if mended is self._content:
                    raise FreqError(
                        f'Sheet "{name}" has a number too large for its date or time format. Clear that cell, or save '
                        "the sheet as CSV."
                    ) from None
                self._content, self._book = mended, CalamineWorkbook.from_filelike(io.BytesIO(mended))
                return self.sheet(name)

    def _sheet(self, name: str) -> Sheet:
        sheet = self._book.get_sheet_by_name(name)
        limits.check_shape(*(last + 1 for last in sheet.end or (0, 0)))
        blank = [""] * sheet.width
        rows = [blank if row == blank else [_as_text(cell) for cell in row] for row in sheet.to_python()]
        rows, strays = _without_strays(rows)
        message = f"Left out {counted(len(strays), 'stray cell')} far below the table or beside it: {listed(strays)}."
        first_row, _ = sheet.start or (0, 0)
        return Sheet(rows, first_row + 1, (Note("stray_cells", message),) if strays else ())


def _without_strays(rows: list[list[str]]) -> tuple[list[list[str]], list[str]]:
    """The rows up to the last wide gap beyond which lie only a few cells, and those cells."""
    counts = {line: len(row) - row.count("") for line, row in enumerate(rows) if any(row)}
    height = _end_of_table(counts, sparse.ROW_GAP)
    strays = [cell for line in counts if line >= height for cell in rows[line] if cell]
    rows = rows[:height]
    if rows and len(rows[0]) > sparse.COLUMN_GAP:
        filled = [row for row in rows if any(row)]
        widths = (len(column) - column.count("") for column in zip(*filled, strict=True))
        width = _end_of_table({place: count for place, count in enumerate(widths) if count}, sparse.COLUMN_GAP)
        strays += [cell for row in filled for cell in row[width:] if cell]
        rows = [row[:width] for row in rows]
    return rows, [f'"{cell[:40].removesuffix("e0")}"' for cell in strays]


def _end_of_table(counts: dict[int, int], gap: int) -> int:
    """The row or column after the table's last, given the number of cells in each that has any."""
    end, beyond = max(counts, default=-1) + 1, 0
    most = min(MOST_STRAYS, sum(counts.values()) // 5)
    for later, earlier in pairwise(reversed(counts)):
        beyond += counts[later]
        if beyond > most:
            break
        if later - earlier > gap:
            end = earlier + 1
    return end


def _inspect_package(content: bytes) -> str:
    """Names the format, and refuses what would exhaust memory before anything is unpacked."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        names = package.namelist()
        unpacked = sum(member.file_size for member in package.infolist())
    limits.check_limit(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
    if any(name.startswith("xl/") for name in names):
        return "Excel workbook"
    if "content.xml" in names:
        return "OpenDocument spreadsheet"
    raise FreqError(f"The file is a document or an archive, not a workbook. {SAVE_AS_TABLE}")


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        # The exponent keeps a stored 1.234 from being doubted, or from deciding how a typed "1,234" is read.
        return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    if isinstance(cell, datetime.datetime):
        rounded = min(cell, datetime.datetime(9999, 12, 31)) + datetime.timedelta(milliseconds=500)
        return rounded.isoformat(" ", "seconds")
    return str(cell).strip()
