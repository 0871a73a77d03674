"""The plain blocks that a report is written in. The HTML, the Word file and the page only render them."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from freqcore.numerics.progress import Progress, stage, unwatched

MOST_ROWS = 400
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Heading(NamedTuple):
    text: str
    level: int = 1
    new_page: bool = False


class Paragraph(NamedTuple):
    """`strong` is a part of the text, to be set in bold. `tone` is "answer", "field", "formula" or a verdict level."""

    text: str
    strong: str = ""
    tone: str = ""

    @property
    def runs(self) -> tuple[str, str, str]:
        """What comes before the bold part, that part, and the rest."""
        return self.text.partition(self.strong) if self.strong else (self.text, "", "")


class Items(NamedTuple):
    """A list with bullets."""

    items: Sequence[Paragraph]


class Table(NamedTuple):
    """`name` is short, and names its sheet in a workbook. `detail` goes on from it in the caption."""

    name: str
    rows: pd.DataFrame
    detail: str = ""

    @property
    def shown(self) -> pd.DataFrame:
        """The rows that are printed. A workbook has them all."""
        return self.rows.iloc[:MOST_ROWS]

    @property
    def caption(self) -> str:
        cut = f" (the first {MOST_ROWS} of {len(self.rows):,} rows)" if len(self.rows) > MOST_ROWS else ""
        return f"{self.name} {self.detail}".strip() + cut


class Figure(NamedTuple):
    name: str
    chart: go.Figure
    caption: str


Block = Heading | Paragraph | Items | Table | Figure


class Chapter(NamedTuple):
    """Its blocks are written only when they are wanted, since some take seconds."""

    code: str
    title: str
    write: Callable[[Progress], Sequence[Block]]
    new_page: bool = False


class Study(NamedTuple):
    """A whole report. `fields` are the lines under its title, by their labels."""

    title: str
    fields: dict[str, str]
    chapters: Sequence[Chapter]
    paper: str = "a4"

    @property
    def front(self) -> list[Paragraph]:
        return field_lines(self.fields)

    def blocks(self, progress: Progress = unwatched) -> list[Block]:
        """All that follows the title."""
        found: list[Block] = [*self.front]
        for index, chapter in enumerate(self.chapters):
            found.append(Heading(chapter.title, new_page=chapter.new_page))
            found += chapter.write(stage(progress, index, len(self.chapters)))
        return found


def field_lines(fields: dict[str, str]) -> list[Paragraph]:
    return [Paragraph(f"{label}: {text}", f"{label}:", "field") for label, text in fields.items()]


def printable(text: str) -> str:
    """With a mark in place of each character that XML forbids."""
    return _FORBIDDEN.sub("\ufffd", text)
