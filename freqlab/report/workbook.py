"""The tables as a workbook, with the working as live formulas."""

import io
import math
from collections.abc import Iterator
from numbers import Real

import pandas as pd
import xlsxwriter

from freqcore.printing import cell_text, mixed
from freqlab.report.contents import Report
from freqlab.report.working_sheet import write_working

_SHEET_ROWS = 1_048_575  # under the heading


def _within_sheets(tables: dict[str, pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table that is longer than a sheet goes on in the next, and each says which part it holds."""
    for name, table in tables.items():
        starts = range(0, len(table) or 1, _SHEET_ROWS)
        for number, start in enumerate(starts, 1):
            title = f"{name}, {number} of {len(starts)}" if len(starts) > 1 else name
            yield title, table.iloc[start : start + _SHEET_ROWS]


def workbook(report: Report) -> bytes:
    file = io.BytesIO()
    sheets = report.tables | {
        "Notes": mixed([[note.message] for note in report.notes], ["Note"]),
        "Methods": mixed([[text] for text in (report.methods, *report.references)], ["Methods"]),
    }
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
        for name, table in _within_sheets(sheets):
            sheet = book.add_worksheet(name)
            for column, (heading, cells) in enumerate(table.items()):
                # Written by type, so that no text becomes a formula or a link.
                sheet.write_string(0, column, heading, bold)
                for row, cell in enumerate(cells, 1):
                    if isinstance(cell, Real) and math.isfinite(cell):
                        sheet.write_number(row, column, cell)
                    elif not (isinstance(cell, Real) and math.isnan(cell)):
                        sheet.write_string(row, column, cell_text(cell), wrapped)
                widest = max(len(cell_text(cell)) for cell in (heading, *cells.head(200)))
                sheet.set_column(column, column, min(max(widest + 2, 12), 90))
            sheet.freeze_panes(1, 0)
        write_working(book, book.add_worksheet("Working"), report.answer.fit, report.answer.request.period)
    return file.getvalue()
