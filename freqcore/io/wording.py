"""Pieces of the sentences in notes and errors."""

from collections.abc import Iterable
from itertools import islice

import pandas as pd

from freqcore.errors import Note, Severity

SHOWN = 4


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], limit: int = SHOWN) -> str:
    """The first `limit` items with commas between them, and "…" if there are more."""
    first = [str(item) for item in islice(items, limit + 1)]
    return ", ".join(first if len(first) <= limit else [*first[:limit], "…"])


def quoted_cells(cells: pd.Series) -> str:
    """A few distinct cells of a column indexed by line number, each with its line."""
    examples = cells.iloc[:1000].drop_duplicates()
    return listed(f'"{text[:50]}" (line {line})' if text else f"empty (line {line})" for line, text in examples.items())


def left_out(code: str, cells: pd.Series, noun: str, reason: str, severity: Severity = "warning") -> list[Note]:
    """The note owed for cells or rows that are not analysed; none if there are none."""
    if cells.empty:
        return []
    return [Note(code, f"Left out {counted(len(cells), noun)} {reason}: {quoted_cells(cells)}.", severity)]


def stand_in_note(empty: list[str], taken: str) -> list[Note]:
    """A warning if the column `taken`, such as a level, comes first only because the flow or the rain is `empty`."""
    if not empty:
        return []
    message = f'"{empty[0]}" has no values, so "{taken}" was read instead. Check that it is what you want.'
    return [Note("lesser_column", message)]
