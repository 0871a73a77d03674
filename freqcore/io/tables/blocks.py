"""Short blocks above, beside or below a table, which describe it and are no part of it."""

import re
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.tables.cells import is_comment, is_datum, is_word, names_time
from freqcore.io.tables.headings import role_of
from freqcore.io.tables.left_out_rows import is_summary
from freqcore.io.tables.numbers import is_number
from freqcore.io.wording import counted

Rows = Mapping[int, list[str]]
LONGEST_BLOCK = 30
SHORTEST_SERIES = 5  # a block with as many rows of numbers may be what the user came for
_NUMBERS_READ = 40


class _Run(NamedTuple):
    """Lines that follow one another, and that all hold data or all do not."""

    is_data: bool
    lines: list[int]


def _is_short(block: int, table: int) -> bool:
    return block <= min(LONGEST_BLOCK, table / 3)


def is_labelled(row: list[str]) -> bool:
    """Whether the row starts with a label and a colon, as in "Unit: mm", however it was split into cells."""
    text = " ".join(filter(None, row[:6]))
    return re.match(r"[^\W\d][^:]{0,60}:(?![0-9]{2})", text) is not None and not is_datum(row[0])


def _holds_data(row: list[str]) -> bool:
    return any(map(is_datum, row[:_NUMBERS_READ])) and not is_labelled(row)


def _shape(row: list[str]) -> list[bool]:
    """For each filled cell of a row, whether it is a number or a date."""
    return [is_datum(cell) for cell in row[:_NUMBERS_READ] if cell]


def _note(first: int, last: int, rows: int, where: str) -> Note:
    message = f"Left out a short table of {counted(rows, 'row')} {where} the long one (lines {first} to {last})."
    if rows < SHORTEST_SERIES:
        return Note.info("block_left_out", message)
    return Note("block_left_out", f"{message} To read it, put it in a file of its own.")


def _after_unlike_rows(rows: Rows, lines: list[int]) -> int:
    """How many rows come before an empty line, below which dates stand in other columns."""
    for place in range(1, min(LONGEST_BLOCK, len(lines) // 4) + 1):
        if lines[place] - lines[place - 1] > 1:
            above = [cell for cell in rows[lines[place - 1]][:_NUMBERS_READ] if cell]
            below = [cell for cell in rows[lines[place]][:_NUMBERS_READ] if cell]
            pairs = zip(above, below, strict=False)
            unlike = [is_datum(a) and is_datum(b) and is_number(a) != is_number(b) for a, b in pairs]
            if any(unlike[1:]) or (unlike[0] and len(above) != len(below)):
                return place
    return 0


def top_of_table(rows: Rows) -> tuple[int, list[Note]]:
    """The first line below any short tables that stand above the long one, or 0, and a note on them.

    `rows` has no empty row.
    """
    lines = [line for line in rows if not is_comment(rows[line][0])]
    runs = [_Run(is_data, list(run)) for is_data, run in groupby(lines, key=lambda line: _holds_data(rows[line]))]
    if not runs:
        return 0, []
    longest = int(np.argmax([len(run.lines) if run.is_data else 0 for run in runs]))
    table = runs[longest].lines
    if cut := _after_unlike_rows(rows, table):
        return table[cut], [_note(table[0], table[cut - 1], cut, "above")]
    if longest < 2:
        return 0, []
    between = runs[longest - 1].lines
    earlier = [line for run in runs[: longest - 1] if run.is_data for line in run.lines]
    headings = [rows[line] for run in runs[: longest - 1] if not run.is_data for line in run.lines]
    heading = next((line for line in between if names_time(rows[line])), between[-1])
    if not _is_short(len(earlier), len(table)) or rows[heading] in headings or rows[between[-1]] in headings:
        return 0, []
    labels = sum(is_labelled(rows[line]) for line in between)
    headed = sum(map(is_word, rows[heading])) >= max(2, 0.6 * len(_shape(rows[table[-1]])))
    unlike = _shape(rows[earlier[-1]]) != _shape(rows[table[0]])
    parted = between[-1] - earlier[-1] > len(between)
    if labels >= 3 or (headed and names_time(rows[heading])) or (unlike and (labels or (headed and parted))):
        dated = [line for line in earlier if is_datum(next(filter(None, rows[line])))]
        return earlier[-1] + 1, [_note(dated[0], dated[-1], len(dated), "above")] if dated else []
    return 0, []


def without_block_below(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[list[str]], list[Note]]:
    """The table, the rows cut from its foot, and the note on them."""
    tail = cells.iloc[-2 * LONGEST_BLOCK :, :_NUMBERS_READ]
    rows, lines = tail.to_numpy().tolist(), tail.index.tolist()
    own = set(" ".join(cells.columns).casefold().split())
    wordy = [place for place, row in enumerate(rows) if place and not any(map(is_datum, row))]
    if any(set(" ".join(rows[place]).casefold().split()) <= own for place in wordy):
        return cells, [], []  # the headings come again, so these are tables of one kind
    for place in wordy:
        row, below = rows[place], [each for each in rows[place + 1 :] if _holds_data(each)]
        if not below or not _is_short(len(below), len(cells) - len(rows) + place) or sum(map(is_word, row)) < 2:
            continue
        parted = lines[place] - lines[place - 1] > 1 or (place - 1 in wordy)
        titled = any(map(role_of, row)) and not is_summary(row[0])
        if names_time(row) or (parted and (titled or _shape(below[0]) != _shape(rows[0]))):
            return cells.iloc[: place - len(rows)], rows[place:], [_note(lines[place], lines[-1], len(below), "below")]
    return cells, rows[-5:], []


def columns_beside(body: pd.DataFrame, filled: pd.DataFrame, names: list[str]) -> list[list[int]]:
    """The places of short blocks of labels that an empty column parts from the table."""
    counts = filled.sum().to_numpy()
    used = (counts > 0) | np.array([bool(name) for name in names])
    groups = [list(run) for kept, run in groupby(range(len(names)), key=lambda place: used[place]) if kept]
    if len(groups) < 2:
        return []
    blocks = []
    for group in groups:
        if counts[group].max() <= min(LONGEST_BLOCK, counts.max() / 2):
            labels = body.iloc[:, group[0]][filled.iloc[:, group[0]]].tolist()
            if not names_time([names[group[0]]]) and 2 * sum(map(is_word, labels)) >= len(labels):
                blocks.append(group)
    return blocks
