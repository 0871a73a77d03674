"""The report as a Word document, with real headings, editable tables and numbered captions."""

import io
from collections import Counter
from datetime import UTC, datetime
from numbers import Real
from typing import Any

import numpy as np
from docx.shared import Cm

from freqcore.numerics.progress import Progress, unwatched
from freqcore.printing import cell_text
from freqlab.figures.picture import picture
from freqlab.report.blocks import Block, Figure, Heading, Items, Paragraph, Study, Table, printable
from freqlab.report.compilation import Compilation, study_of
from freqlab.report.contents import Report
from freqlab.report.word_styles import (
    CELL,
    CELL_AFTER_NUMBER,
    NUMBER_CELL,
    TABLE_STYLE,
    TEXT_WIDTH,
    TONES,
    add_field,
    blank_document,
    element,
)

_UNBROKEN_ROWS = 16  # a table of no more stays on one page
_TALLEST = 21.0  # cm, so that a figure and its caption fit on either paper
_LETTER, _PADDING, _LONGEST_WORD = 0.185, 0.4, 18  # cm, cm and letters, in a table
_LONGEST_PROPERTY = 255


def _widths(lines: list[list[str]], styles: list[str]) -> list[float]:
    """Each column has room for its longest word, and those with long texts share the rest."""
    columns = list(zip(*lines, strict=True))
    words = [max((len(word) for text in column for word in text.split()), default=1) for column in columns]
    padding = np.array([2 * _PADDING if style == CELL_AFTER_NUMBER else _PADDING for style in styles])
    least = np.minimum(words, _LONGEST_WORD) * _LETTER + padding
    whole = np.array([max(map(len, column)) for column in columns]) * _LETTER + padding
    whole = np.maximum(whole, least)
    if whole.sum() <= TEXT_WIDTH:
        return (whole + (TEXT_WIDTH - whole.sum()) / len(columns)).tolist()
    if least.sum() >= TEXT_WIDTH:
        return (least * TEXT_WIDTH / least.sum()).tolist()
    return (least + (whole - least) * (TEXT_WIDTH - least.sum()) / (whole - least).sum()).tolist()


def _row_element(row: Any) -> Any:
    """python-docx has no way to repeat a heading row, or to keep a row on one page."""
    return row.cells[0].paragraphs[0].paragraph_format.element.getparent().getparent()


class _Writer:
    def __init__(self, study: Study) -> None:
        running = " · ".join(filter(None, [study.fields.get("Project"), study.title]))
        running = " ".join(printable(running).split())
        self.document = blank_document(study.paper, running if len(running) <= 90 else f"{running[:89]}…")
        self._numbers: Counter[str] = Counter()
        self._styles = {style.name: style.style_id for style in self.document.styles}
        properties = self.document.core_properties
        properties.title = printable(study.title)[:_LONGEST_PROPERTY]
        properties.author = printable(study.fields.get("Author", ""))[:_LONGEST_PROPERTY]
        properties.comments = properties.last_modified_by = ""
        properties.created = properties.modified = datetime.now(UTC)
        self._paragraph("Title").add_run(printable(study.title))

    def _styled(self, paragraph: Any, style: str) -> Any:
        # By its id, since python-docx searches every style for a name, which is most of the time of a long table.
        paragraph.paragraph_format.element.style = self._styles[style]
        return paragraph

    def _paragraph(self, style: str) -> Any:
        return self._styled(self.document.add_paragraph(), style)

    def _text(self, block: Paragraph, style: str) -> None:
        paragraph = self._paragraph(style)
        for text, bold in zip(block.runs, (None, True, None), strict=True):
            if text:
                paragraph.add_run(printable(text)).bold = bold

    def _caption(self, kind: str, text: str) -> Any:
        self._numbers[kind] += 1
        paragraph = self._paragraph("Caption")
        paragraph.add_run(f"{kind} ")
        add_field(paragraph, f"SEQ {kind} \\* ARABIC", str(self._numbers[kind]))
        paragraph.add_run(f". {printable(text)}")
        return paragraph

    def _table(self, block: Table) -> None:
        self._caption("Table", block.caption).paragraph_format.keep_with_next = True
        cells = block.shown.to_numpy(dtype=object).tolist()
        lines = [[printable(cell_text(cell)) for cell in row] for row in (block.shown.columns, *cells)]
        numeric = [any(isinstance(row[column], Real) for row in cells) for column in range(len(lines[0]))]
        styles = [
            NUMBER_CELL if is_number else CELL_AFTER_NUMBER if after_number else CELL
            for is_number, after_number in zip(numeric, [False, *numeric], strict=False)
        ]
        table = self.document.add_table(0, len(numeric), TABLE_STYLE)
        table.autofit = False
        for column, width in zip(table.columns, _widths(lines, styles), strict=True):
            column.width = Cm(width)
        for index, line in enumerate(lines):
            row = table.add_row()
            properties = _row_element(row).get_or_add_trPr()
            properties.append(element("cantSplit"))
            if not index:
                properties.append(element("tblHeader"))
            held = index < len(lines) - 1 and (len(cells) <= _UNBROKEN_ROWS or index < 2 or index == len(lines) - 2)
            for cell, text, style in zip(row.cells, line, styles, strict=True):
                paragraph = self._styled(cell.paragraphs[0], style)
                paragraph.add_run(text)
                if held:
                    paragraph.paragraph_format.keep_with_next = True

    def _figure(self, block: Figure) -> None:
        image = io.BytesIO(picture(block.chart, "png", TEXT_WIDTH))
        run = self._paragraph("Figure").add_run()
        shape = run.add_picture(image, width=Cm(TEXT_WIDTH))
        if shape.height > Cm(_TALLEST):
            shape.width, shape.height = round(shape.width * Cm(_TALLEST) / shape.height), Cm(_TALLEST)
        run.element.xpath(".//wp:docPr")[0].set("descr", printable(block.caption))
        self._caption("Figure", block.caption)

    def add(self, block: Block) -> None:
        match block:
            case Heading(text, level, new_page):
                heading = self._paragraph(f"Heading {level}")
                heading.add_run(printable(text))
                heading.paragraph_format.page_break_before = new_page or None
            case Paragraph(tone=tone):
                self._text(block, TONES.get(tone, "Normal"))
            case Items(items):
                for item in items:
                    self._text(item, "List Bullet")
            case Table():
                self._table(block)
            case Figure():
                self._figure(block)


def word_report(subject: Report | Compilation, progress: Progress = unwatched) -> bytes:
    study, file = study_of(subject), io.BytesIO()
    writer, blocks = _Writer(study), study.blocks()
    for done, block in enumerate(blocks):
        progress(done / len(blocks))
        writer.add(block)
    writer.document.save(file)
    return file.getvalue()
