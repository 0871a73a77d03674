"""Tables that stand one under another, each beneath its own copy of the headings."""

import re

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.tables.cells import is_datum
from freqcore.io.tables.left_out_rows import is_summary
from freqcore.io.tables.numbers import matches
from freqcore.io.tables.table import Table, distinct_names
from freqcore.io.tables.timeline import TimeColumns
from freqcore.io.wording import counted, listed


def name_stacked_tables(table: Table, times: TimeColumns) -> tuple[pd.Series | None, list[Note]]:
    """The table that each row is in; None if there is one table, even if it repeats its headings on each page."""
    cells = table.cells
    starts = _repeated_headings(cells) if table.header_row and cells.index.is_unique else []
    if not starts:
        return None, []
    titles = [table.title, *(_title(cells.iloc[start - 1].tolist()) if start else "" for start in starts)]
    part = np.searchsorted(starts, np.arange(len(cells)), side="right")
    lines = listed(cells.index[starts])
    if set(titles) <= {"", table.title} and times.names and not _share_times(cells[times.names], part):
        message = f"The headings come again (line {lines}) but no date does, so the parts were read as one record."
        return None, [Note("repeated_headings", message)]
    names = distinct_names(title or f"Table {number}" for number, title in enumerate(titles, 1))
    message = (
        f"The headings come again (line {lines}), so {counted(len(names), 'table')} were read, each as a record. To "
        "join them, choose to have no station column."
    )
    return pd.Series(np.array(names)[part], index=cells.index, dtype=str), [Note.info("tables_stacked", message)]


def _repeated_headings(cells: pd.DataFrame) -> list[int]:
    names = list(cells.columns)
    # Between spaces a heading falls into several cells, and a row of units may have been joined to it.
    openings = {names[0], names[0].split(" ")[0], names[0].partition(" (")[0]}
    words = set(" ".join(names).casefold().split())
    starts = []
    for position in np.flatnonzero(cells.iloc[:-1, 0].isin(openings)).tolist():
        row = cells.iloc[position].tolist()
        if set(" ".join(row).casefold().split()) <= words:
            starts.append(position)
        elif not any(map(is_datum, row)) and all(row[:2]) and any(map(is_datum, cells.iloc[position + 1])):
            raise FreqError(
                f'Line {cells.index[position]} ("{" ".join(row).strip()[:80]}") starts a second table with other '
                "headings. Put each table in a file or on a sheet of its own."
            )
    return starts


def _title(row: list[str]) -> str:
    worded = re.search(r"[^\W\d]", row[0]) and not is_datum(row[0]) and not is_summary(row[0])
    return " ".join(filter(None, row)) if worded else ""


def _share_times(times: pd.DataFrame, part: np.ndarray) -> bool:
    dated = matches(times.iloc[:, 0], ".*[0-9].*")
    distinct = times[dated].assign(_part=part[dated]).drop_duplicates()
    return bool(distinct.duplicated(list(times.columns)).any())
