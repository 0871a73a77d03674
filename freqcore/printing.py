"""Results as text, HTML and CSV. Users' text stays text in each."""

import csv
import html
import io
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.wording import exact, figure


class Period(float):
    """A return period in a table. It keeps its digits, where other numbers are rounded."""


class OffScale(float):
    """A limit too far out to mean anything. People read it in words, and files keep the number."""


class Fixed(float):
    """A number in a table that is read to a decimal place, as log-likelihoods are, and not to significant figures."""

    decimals = 2


def fixed(value: float, decimals: int) -> Fixed:
    number = Fixed(value)
    number.decimals = decimals
    return number


def cell_text(value: object) -> str:
    if isinstance(value, OffScale):
        return "off scale"
    if isinstance(value, Fixed):
        return f"{value:,.{value.decimals}f}".replace("-", "−")
    if isinstance(value, Period):
        if value % 1 == 0 and abs(value) < 1e12:
            return f"{int(value):,}"
        return figure(value) if float(f"{value:.4g}") == value else exact(value)
    if isinstance(value, Integral):
        return f"{int(value):,}"
    return figure(float(value)) if isinstance(value, Real) else "" if value is None else str(value)


def mixed(rows: Iterable[Sequence[object]], columns: Sequence[str]) -> pd.DataFrame:
    """A table in which whole numbers stay whole beside the others."""
    listed = list(map(list, rows))
    cells = np.empty((len(listed), len(columns)), dtype=object)
    for place, row in enumerate(listed):
        if len(row) != len(columns):
            raise ValueError(f"A row has {len(row)} cells, under {len(columns)} headings.")
        for column, cell in enumerate(row):
            cells[place, column] = cell
    return pd.DataFrame(cells, columns=_headings(tuple(columns)).copy(), dtype=object, copy=False)


@lru_cache(maxsize=64)
def _headings(columns: tuple[str, ...]) -> pd.Index:
    """pandas takes longer over these than over a small table's cells."""
    return pd.Index(list(columns))


def _cells(table: pd.DataFrame) -> tuple[list[list[str]], list[bool]]:
    """The headings and then the rows, and which columns hold numbers."""
    rows = table.to_numpy(dtype=object).tolist()
    numeric = [any(isinstance(row[index], Real) for row in rows) for index in range(table.shape[1])]
    return [list(map(cell_text, row)) for row in (table.columns, *rows)], numeric


def as_text(table: pd.DataFrame) -> str:
    rows, numeric = _cells(table)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{'>' if right else '<'}{width}" for right, width in zip(numeric, widths, strict=True)]
    return "\n".join(("  " + "  ".join(map(format, row, formats))).rstrip() for row in rows)


def as_html(table: pd.DataFrame, name: str) -> str:
    def line(tag: str, row: list[str]) -> str:
        cells = zip(map(html.escape, row), styles, strict=True)
        return "<tr>" + "".join(f"<{tag}{style}>{text}</{tag}>" for text, style in cells) + "</tr>"

    (headings, *rows), numeric = _cells(table)
    styles = [" class=number" if is_numeric else "" for is_numeric in numeric]
    body = "".join(line("td", row) for row in rows)
    return f'<table class=results aria-label="{html.escape(name)}"><thead>{line("th", headings)}</thead>{body}</table>'


def _inert(cell: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula, wherever it may split the cell."""
    return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@])", r"\1'", cell) if isinstance(cell, str) else cell


def as_csv(table: pd.DataFrame) -> str:
    text = io.StringIO()
    rows = [table.columns, *table.to_numpy(dtype=object, na_value="").tolist()]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def note_lines(notes: Iterable[Note]) -> list[str]:
    """Warnings first."""
    ordered = sorted(dict.fromkeys(notes), key=lambda note: note.severity != "warning")
    return [f"{'Warning' if note.severity == 'warning' else 'Note'}: {note}" for note in ordered]


class Summary(NamedTuple):
    title: str
    table: pd.DataFrame
    notes: Sequence[Note] = ()

    def as_text(self) -> str:
        return "\n".join([self.title, as_text(self.table), *(f"  {line}" for line in note_lines(self.notes))])


class Printed:
    """`print` and a notebook show the whole summary; `repr` is one line, which names the warnings."""

    _public_name = ""  # for a class that users know by its parent's

    def _headline(self) -> str:
        raise NotImplementedError

    def _summary(self) -> Summary:
        raise NotImplementedError

    def _remark(self) -> str:
        """A last line, which may take some time to make."""
        return ""

    def __repr__(self) -> str:
        warnings = dict.fromkeys(note.code for note in self._summary().notes if note.severity == "warning")
        warned = f"; warnings: {', '.join(warnings)}" if warnings else ""
        return f"<{self._public_name or type(self).__name__} {self._headline()}{warned}>"

    def __str__(self) -> str:
        return f"{self._summary().as_text()}\n  {self._remark()}".rstrip()

    def _repr_html_(self) -> str:
        title, table, notes = self._summary()
        items = "".join(f"<li>{html.escape(line)}</li>" for line in note_lines(notes))
        # Jupyter would otherwise typeset the text between two dollar signs.
        body = f"<b>{html.escape(title)}</b>{as_html(table, title)}<ul>{items}</ul>{html.escape(self._remark())}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
