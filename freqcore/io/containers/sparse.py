"""A sheet is held as a full rectangle, so wide empty stretches are closed up before a workbook is opened."""

import io
import re
import zipfile
from collections.abc import Callable
from itertools import accumulate, pairwise

from freqcore.io import limits

# A gap of this many empty rows or columns parts cells from the table. Closing up leaves one of just this size.
ROW_GAP, COLUMN_GAP = 100, 30
_SMALL = 200_000  # cells
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml|content\.xml")
_FILLED = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Z]{1,3})([0-9]{1,9})["'][^<>]*(?<!/)>(?!</)""")
_EMPTY = re.compile(rb"<(?:\w+:)?c\s[^<>]*(?:/>|></(?:\w+:)?c>)")
_EMPTY_ODS_CELL = rb"<table:(?:covered-)?table-cell[^<>]*/>"
_LAST_DATE = 2_958_465  # 31 December 9999


def rewritten(content: bytes, change: Callable[[str, bytes], bytes]) -> bytes:
    """The package with `change` applied to each sheet; itself if that changes none."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        changed = {}
        for name in filter(_SHEET.fullmatch, package.namelist()):
            before = package.read(name)
            if (after := change(name, before)) != before:
                changed[name] = after
        if not changed:
            return content
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(package.namelist()):
                copy.writestr(name, changed.get(name) or package.read(name))
    return file.getvalue()


def closed_up(name: str, xml: bytes) -> bytes:
    """The XML of the sheet called `name` in its package, with its wide empty stretches narrowed."""
    return _closed_up_ods(xml) if name == "content.xml" else _closed_up_xlsx(xml)


def without_impossible_dates(name: str, xml: bytes) -> bytes:
    """A number too large for its date or time format is left a plain number."""

    def plain(cell: re.Match[bytes]) -> bytes:
        return re.sub(rb'\ss="[0-9]+"', b"", cell[0]) if not 0 <= float(cell[1]) < _LAST_DATE else cell[0]

    number = rb"-?[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?"
    return re.sub(rb"<c\s[^<>]*>(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?<v>(" + number + rb")</v>", plain, xml)


def _column_number(letters: bytes) -> int:
    """The number of a spreadsheet's column: A is 1, and AA is 27."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _letters(number: int) -> bytes:
    """The letters of a spreadsheet's column: 1 is A, and 27 is AA."""
    return _letters((number - 1) // 26) + bytes([65 + (number - 1) % 26]) if number else b""


def _closer(used: set[int], gap: int) -> dict[int, int]:
    """The new number of each used row or column, once no more than `gap` empty ones lie between two."""
    ordered = sorted(used)
    steps = (min(later - earlier, gap + 1) for earlier, later in pairwise([0, *ordered]))
    return dict(zip(ordered, accumulate(steps), strict=True))


def _closed_up_xlsx(xml: bytes) -> bytes:
    letters, numbers, count = set(), set(), 0
    for cell in _FILLED.finditer(xml):
        letters.add(cell[1])
        numbers.add(cell[2])
        count += 1
    used_rows, used_columns = set(map(int, numbers)), set(map(_column_number, letters))
    if max(used_rows, default=0) * max(used_columns, default=0) <= max(_SMALL, 10 * count):
        return xml
    rows, columns = _closer(used_rows, ROW_GAP), _closer(used_columns, COLUMN_GAP)
    extent = max(rows.values()) * max(columns.values())
    limits.check_limit(extent, limits.MAX_SPARSE_CELLS + 10 * count, "cells between its scattered values")

    def moved(cell: re.Match[bytes]) -> bytes:
        place = _letters(columns[_column_number(cell[1])]) + b"%d" % rows[int(cell[2])]
        return cell[0][: cell.start(1) - cell.start()] + place + cell[0][cell.end(2) - cell.start() :]

    return _FILLED.sub(moved, _EMPTY.sub(b"", xml))


def _closed_up_ods(xml: bytes) -> bytes:
    def capped(what: bytes, gap: int) -> Callable[[re.Match[bytes]], bytes]:
        counted = re.compile(rb'(number-%s-repeated=")([0-9]+)' % what)
        return lambda found: counted.sub(lambda each: each[1] + b"%d" % min(int(each[2]), gap), found[0])

    xml = re.sub(_EMPTY_ODS_CELL, capped(b"columns", COLUMN_GAP), xml)
    empty_row = rb"<table:table-row[^<>]*>(?:\s*" + _EMPTY_ODS_CELL + rb")*\s*</table:table-row>"
    xml = re.sub(empty_row, capped(b"rows", ROW_GAP), xml)
    # What is still repeated holds values.
    rows = re.findall(rb'<table:table-row[^<>]*number-rows-repeated="([0-9]{1,18})', xml)
    columns = re.findall(rb'<table:table-cell[^<>]*number-columns-repeated="([0-9]{1,18})', xml)
    limits.check_shape(sum(map(int, rows)), max(map(int, columns), default=1))
    return xml
