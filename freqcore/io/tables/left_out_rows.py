"""Rows that are no observations: summaries, and rows without a date."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.tables.headings import ROLES, SUMMARY, words_of
from freqcore.io.tables.numbers import (
    MISSING_WORDS,
    Numbers,
    is_number,
    matches,
    parse_numbers,
    to_floats,
    without_flags,
)
from freqcore.io.tables.spellings import month_number
from freqcore.io.tables.timeline import TimeColumns
from freqcore.io.wording import left_out

_QUALIFIERS = {"all", "annual", "daily", "monthly", "grand", "overall", "sample", "long", "term", "st", "dev"}
_RUNS_ON = r"[A-Za-z](?:[-_'’][^\W\d_]|[À-ž])"  # into another word, or an accented letter as in Maxéville
_ALSO_PLACES = ("somme", "media")
_DATE_SHAPE = r"[0-9]{1,14}|[0-9]{1,4}[-./ ]\w{1,9}[-./ ][0-9]{1,4}(?:[T ][0-9]{1,2}:[0-9:]+)?|[0-9]{1,2}:[0-9:]+"


def is_summary(label: str) -> bool:
    """Whether a label is like "Total" or "Mean flow", and not a name that only starts so, like "Somme-Vesle"."""
    if not re.fullmatch(SUMMARY, label):
        return False
    first_word = label.split()[0]
    runs_on = re.search(_RUNS_ON, first_word) is not None
    return not runs_on or all(map(_belongs_in_summary, words_of(first_word)))


def _belongs_in_summary(word: str) -> bool:
    return word in ROLES or word in _QUALIFIERS or re.fullmatch(SUMMARY, word) is not None


def without_summaries(cells: pd.DataFrame, times: TimeColumns, station: str | None) -> tuple[pd.DataFrame, list[Note]]:
    """The table without rows such as "Total", and a note on them."""
    summary = np.zeros(len(cells), dtype=bool)
    if station:
        summary = _if_few(cells[station], _summaries_among_stations(cells, times, station))
    elif not times.names:
        # In a dated table a summary has no date and goes for that reason, and "max" beside a dated value is a remark.
        for name in cells.columns:
            summary |= _if_few(cells[name], _labelled_as_summary(cells[name]))
    if cells.shape[1] == 1:
        # In a single column the label stands above its number.
        summary[1:] |= (summary & ~matches(cells.iloc[:, 0], ".*[0-9].*"))[:-1]
    if not summary.any():
        return cells, []
    return cells[~summary], left_out("summary_rows", _row_texts(cells[summary]), "row", "of summary", "info")


def _labelled_as_summary(column: pd.Series) -> np.ndarray:
    found = matches(column, SUMMARY)
    if not found.any():
        return found
    return np.array(column.isin([label for label in column[found].unique() if is_summary(label)]))


def _if_few(column: pd.Series, found: np.ndarray) -> np.ndarray:
    """Labels that repeat through half of a table say what its values are, and mark no summary."""
    few = found.sum() < len(column) / 2 or found.sum() == column[found].nunique()
    return found if few else np.zeros(len(column), dtype=bool)


def _summaries_among_stations(cells: pd.DataFrame, times: TimeColumns, station: str) -> np.ndarray:
    column = cells[station]
    found = _labelled_as_summary(column)
    for label in column[found].unique():
        own = np.array(column == label)
        if label.casefold() in _ALSO_PLACES:
            values = cells.drop(columns=[station, *times.names])
            is_station = own.sum() >= 3 and _has_own_rows(cells, own, times) and not _sums_up(values, own)
        elif times.names:
            is_station = not re.fullmatch(r"\S+(?: [Dd]ev\S*)?", label)
        else:
            is_station = " " in label and _has_own_rows(cells, own, times)
        if is_station:
            found = found & ~own
    return found


def _has_own_rows(cells: pd.DataFrame, own: np.ndarray, times: TimeColumns) -> bool:
    """Whether the rows have dates or, in a table without any, follow one another."""
    if times.names:
        return bool(matches(cells[times.names[0]][own], ".*[0-9].*").mean() > 0.5)
    return bool((own[1:] & own[:-1]).any())


def _sums_up(values: pd.DataFrame, own: np.ndarray) -> bool:
    """Whether these rows hold the total or the mean of the others, in the last column of numbers."""
    for name in reversed(values.columns):
        numbers = pd.Series(to_floats(values[name].str.replace(",", ".", regex=False)))
        mine, others = numbers[own], numbers[~own]
        if mine.notna().any() and others.notna().any():
            return bool(np.isclose([mine.sum(), mine.mean()], [others.sum(), others.mean()], rtol=0.005).any())
    return False


def undated_notes(
    rows: pd.DataFrame,
    dated_lines: pd.Index,
    times: TimeColumns,
    kept: Mapping[str, Numbers],
    marks: Mapping[str, str],
    missing: tuple[str, ...],
) -> list[Note]:
    """The notes on `rows` that have no date: a warning for those that may hold a value, and a remark on padding.

    `kept` and `marks` are the numbers and the decimal mark of each value column, and `missing` the declared codes.
    """
    if rows.empty:
        return []
    values = pd.DataFrame(
        {name: parse_numbers(without_flags(rows[name])[0], marks[name], missing).values for name in kept}
    )
    blank = np.logical_and.reduce([_without_value(rows[name], values[name], missing) for name in kept])
    impossible = np.logical_and.reduce([_shaped_like_dates(rows[name]) for name in times.names])
    # Where days or months run across the page, a blank cell is only a part of its line.
    whole_line = ~rows.index.isin(dated_lines)
    lost = np.flatnonzero(~blank | (whole_line & ~impossible))
    lost = lost[np.lexsort((-values.iloc[lost, 0].fillna(-np.inf).to_numpy(), ~impossible[lost]))]
    notes = left_out("undated_rows", _row_texts(rows.iloc[lost]), "row", "without a readable date")
    if notes and (largest := _above_all_kept(values[impossible], kept)):
        notes = [Note("undated_rows", f"{notes[0]} {largest}")]
    padding = _row_texts(rows[blank & impossible & whole_line])
    return notes + left_out("padding_rows", padding, "row", "with an impossible date and no value", "info")


def _without_value(column: pd.Series, values: pd.Series, missing: tuple[str, ...]) -> np.ndarray:
    """Which cells are blank, or a word or a number that stands for no value."""
    worded = column.str.lower().isin(MISSING_WORDS) | column.isin(missing)
    return np.asarray(worded.to_numpy() | (column.map(is_number).to_numpy(dtype=bool) & values.isna().to_numpy()))


def _shaped_like_dates(column: pd.Series) -> np.ndarray:
    shaped = [cell for cell in column.unique() if re.fullmatch(_DATE_SHAPE, cell) or month_number(cell)]
    return np.asarray(column.isin(shaped))


def _above_all_kept(lost: pd.DataFrame, kept: Mapping[str, Numbers]) -> str:
    for name, numbers in kept.items():
        if (largest := lost[name].max()) > pd.Series(numbers.values).max():
            return f'The value {largest:g} under "{name}" is larger than every value kept. Correct its date to use it.'
    return ""


def _row_texts(rows: pd.DataFrame) -> pd.Series:
    """A text for each row, for a note that quotes a few rows and counts them all.

    Only the first ten are spelled out. The rest repeat the first, so they are counted and never quoted.
    """
    texts = [" ".join(filter(None, row)) for row in rows.iloc[:10].to_numpy().tolist()]
    return pd.Series(texts + texts[:1] * (len(rows) - len(texts)), index=rows.index, dtype=str)
