"""The forms that a report is written in."""

from collections.abc import Callable
from typing import NamedTuple

from freqlab.report.page import html_report
from freqlab.report.word import word_report
from freqlab.report.workbook import workbook


class Format(NamedTuple):
    label: str
    write: Callable[..., bytes]  # of a Report or a Compilation, and perhaps a Progress
    purpose: str


# By the ending of the file's name.
FORMATS = {
    ".docx": Format("Word report", word_report, "To edit: real headings, tables and numbered figures."),
    ".html": Format("HTML report", html_report, "One file that opens offline and prints well."),
    ".xlsx": Format("Excel workbook", workbook, "The tables at full precision, a chart, and the working as formulas."),
}
