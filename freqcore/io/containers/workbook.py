"""Excel and OpenDocument workbooks to tables, one a sheet."""

import datetime
import io
import re
import zipfile
import zlib
from dataclasses import dataclass

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from freqcore.io import limits
from freqcore.io.containers.source import SAVE_AS_TABLE
from freqcore.io.tables.table import SNIFFED_ROWS, Table, build_table, find_header
from freqcore.trouble import FreqError

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
TO_PLAIN = str.maketrans("\r\n", "  ", '"')
DAMAGED = "The workbook is damaged or protected by a password. Open it in a spreadsheet program and save it again."


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLE))


@dataclass(frozen=True)
class Sheet:
    rows: list[list[str]]
    first_line: int

    def table(self, header_row: int | None) -> Table:
        top = self.first_line
        header = find_header(dict(enumerate(self.rows[: SNIFFED_ROWS + (header_row or 0)], top)), header_row)
        body = pd.DataFrame(self.rows, index=range(top, top + len(self.rows)), dtype=str)
        return build_table(body.loc[header.first_data_line :], header)

    def text(self, row_count: int | None = None) -> str:
        """Tab-separated, a line for each row, for the readers of agency layouts."""
        lines = ("\t".join(cell.translate(TO_PLAIN) for cell in row) for row in self.rows[:row_count])
        return "\n" * (self.first_line - 1) + "\n".join(lines)


class Workbook:
    def __init__(self, content: bytes) -> None:
        self.format = _inspect_package(content) if content.startswith(ZIP) else "Excel workbook"
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except (CalamineError, OSError) as error:
            raise FreqError(DAMAGED) from error
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def sheet(self, name: str) -> Sheet:
        try:
            sheet = self._book.get_sheet_by_name(name)
        except (CalamineError, OSError) as error:
            raise FreqError(DAMAGED) from error
        limits.check_shape(*(last + 1 for last in sheet.end or (0, 0)))
        return Sheet([[_as_text(cell) for cell in row] for row in sheet.to_python()], (sheet.start or (0, 0))[0] + 1)


def _inspect_package(content: bytes) -> str:
    """Names the format, and refuses what would exhaust memory before anything is unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            names = package.namelist()
            unpacked = sum(member.file_size for member in package.infolist())
            limits.check_limit(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
            for name in names:
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    with package.open(name) as sheet:
                        _check_extent(sheet.read(4000))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError) as error:
        raise FreqError(DAMAGED) from error
    if any(name.startswith("xl/") for name in names):
        return "Excel workbook"
    if "content.xml" in names:
        return "OpenDocument spreadsheet"
    raise FreqError(f"The file is a zip archive or a document, not a workbook. Unpack it first. {SAVE_AS_TABLE}")


def _check_extent(head: bytes) -> None:
    # A sheet is held as a full rectangle, so one stray cell far away costs as much as a full sheet.
    if corner := re.search(rb'<dimension ref="[A-Z]+[0-9]+:([A-Z]{1,3})([0-9]{1,9})"', head):
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(corner[1])))
        limits.check_limit(int(corner[2]) * columns, limits.MAX_CELLS, "cells on one sheet, empty ones included")


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        # The exponent keeps a stored 1.234 from being doubted, or from deciding how a typed "1,234" is read.
        return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    if isinstance(cell, datetime.datetime):
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(cell).strip()
