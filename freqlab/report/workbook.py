"""The report's tables as a workbook, with a chart of the curve and the working as live formulas."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import Any

import pandas as pd
import xlsxwriter

from freqcore.numerics.progress import Progress, unwatched
from freqcore.printing import cell_text, mixed
from freqlab.report import hints, tables
from freqlab.report.blocks import Block, Heading, Items, Paragraph, Study, Table, printable
from freqlab.report.compilation import Compilation, study_of
from freqlab.report.contents import Report
from freqlab.report.curve_sheet import add_chart, curve_table
from freqlab.report.working_sheet import write_working

_SHEET_ROWS = 1_048_575  # under the heading
_LONGEST_NAME = 31


def _within_sheets(tables: dict[str, pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table that is longer than a sheet goes on in the next, and each says which part it holds."""
    for name, table in tables.items():
        starts = range(0, len(table) or 1, _SHEET_ROWS)
        for number, start in enumerate(starts, 1):
            part = f", {number} of {len(starts)}" if len(starts) > 1 else ""
            title = re.sub(r"[][:*?/\\]", " ", name)[: _LONGEST_NAME - len(part)] + part
            yield title, table.iloc[start : start + _SHEET_ROWS]


def _lines(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Heading(text) | Paragraph(text):
                yield text
            case Items(items):
                yield from (item.text for item in items)
            case Table():
                yield f"Table: {block.caption}"


def _sheets(study: Study, progress: Progress) -> dict[str, pd.DataFrame]:
    """A sheet a table, and one of all the words. The like tables of many stations share a sheet."""
    found, words = defaultdict(list), [["", line] for line in (study.title, *_lines(study.front))]
    for done, chapter in enumerate(study.chapters):
        progress(done / len(study.chapters))
        blocks = chapter.write(unwatched)
        words += [[chapter.title, line] for line in _lines(blocks)]
        for block in blocks:
            if isinstance(block, Table):
                found[block.name].append(_of_station(block.rows, chapter.title) if chapter.new_page else block.rows)
    sheets = {name: parts[0] if len(parts) == 1 else pd.concat(parts) for name, parts in found.items()}
    return sheets | {"Text": mixed(words, ["Section", "Text"])}


def _of_station(rows: pd.DataFrame, station: str) -> pd.DataFrame:
    """With the station in a first column. Headings that repeat are numbered, so that tables can be stacked."""
    headings = pd.Series(rows.columns)
    repeats = headings.groupby(headings).cumcount()
    names = [f"{name} ({count + 1})" if count else name for name, count in zip(headings, repeats, strict=True)]
    return mixed(([station, *row] for row in rows.to_numpy(dtype=object)), ["Report of", *names])


def _of_one(report: Report) -> dict[str, pd.DataFrame]:
    """What the workbook of one station has, whichever sections were chosen."""
    verdict = report.adopted.design.verdict
    methods = [*report.adopted.method, *([] if report.elsewhere else [report.methods]), *report.references]
    return {
        **({} if report.elsewhere else {"Values": tables.values_table(report.answer.sample)}),
        "Verdict": mixed([[verdict.level, reason] for reason in hints.reasons(verdict)], ["Verdict", "Reason"]),
        "Notes": mixed([[note.message] for note in report.notes], ["Note"]),
        "Methods": mixed([[text] for text in methods], ["Methods"]),
    }


def _write(book: Any, name: str, table: pd.DataFrame) -> Any:
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
    sheet = book.add_worksheet(name)
    for column, (heading, cells) in enumerate(table.items()):
        # Written by type, so that no text becomes a formula or a link.
        sheet.write_string(0, column, printable(str(heading)), bold)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, Real) and math.isfinite(cell):
                sheet.write_number(row, column, cell)
            elif not (isinstance(cell, Real) and math.isnan(cell)):
                sheet.write_string(row, column, printable(cell_text(cell)), wrapped)
        widest = max(len(cell_text(cell)) for cell in (heading, *cells.head(200)))
        sheet.set_column(column, column, min(max(widest + 2, 12), 90))
    sheet.freeze_panes(1, 0)
    return sheet


def workbook(subject: Report | Compilation, progress: Progress = unwatched) -> bytes:
    file, sheets = io.BytesIO(), _sheets(study_of(subject), progress)
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, table in _within_sheets(sheets | _of_one(subject) if isinstance(subject, Report) else sheets):
            _write(book, name, table)
        if isinstance(subject, Report):
            curve = curve_table(subject)
            add_chart(book, book.worksheets()[0], _write(book, "Curve", curve), curve, subject)
        if isinstance(subject, Report) and not subject.elsewhere:
            write_working(book, book.add_worksheet("Working"), subject.fitted.fit, subject.fitted.request.period)
    return file.getvalue()
