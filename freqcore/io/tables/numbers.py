"""Text cells to numbers: decimal marks, thousands separators and missing codes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.dataset import AmbiguousFile
from freqcore.io.wording import counted, left_out, quoted_cells

MISSING_NUMBERS = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -999.999),
    *(-9999, -9999.9, -9999.99, -99999, -999999, -8888, -32767, -32768),
)
FILL_VALUES_FROM = 1e20
MISSING_WORDS = frozenset(
    {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "missing", "ice", "eqp", "inf", "-inf"}
    | {"lücke", "m", "-", "--", "---", "–", "—", ".", "?", "*", "***"}
)
SPACERS = "[ '’\u00a0\u202f\u2009]"
TO_ASCII = str.maketrans("−－．０１２３４５６７８９", "--.0123456789")
CENSORED = r"[<>≤≥]=?\s*[-+]?[.,]?[0-9].*"
# Letters that mark quality, as in "120 E". K and M are not among them, since they may multiply.
FLAG = r"(?: ?[ABEPRe]| ?\([A-Za-z]\)| ?\*{1,2})"
FLAGGED = rf"[-+]?[0-9.,]*[0-9]{FLAG}"
# Cells such as 1,234, which are a number under either mark.
EITHER_WAY = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"
DECIMAL_CHOICES = {".": "Decimal point: 1,234 is over a thousand", ",": "Decimal comma: 1.234 is over a thousand"}
# With an exponent the mark can only be decimal.
SCIENTIFIC = r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)[eE][-+]?[0-9]+"


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _plain(mark: str) -> str:
    return rf"[-+]?(?:[0-9]+[{mark}]?[0-9]*|[{mark}][0-9]+)"


def _grouped(mark: str) -> str:
    western = rf"[1-9][0-9]{{0,2}}(?:(?:[{_other(mark)}]|{SPACERS})[0-9]{{3}})+"
    indian = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if mark == "." else ""
    return rf"[-+]?(?:{western}{indian})(?:[{mark}][0-9]*)?"


def _number(mark: str) -> str:
    return f"(?:{_plain(mark)}|{_grouped(mark)})"


ANY_NUMBER = re.compile(f"(?:{_number('.')}|{_number(',')}|{SCIENTIFIC})")


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return len(cell) < 60 and ANY_NUMBER.fullmatch(cell.translate(TO_ASCII)) is not None


def is_qualified(cell: str) -> bool:
    """Whether the cell is a number with a bound in front or a flag behind."""
    return re.fullmatch(f"{CENSORED}|{FLAGGED}", cell) is not None


def without_flags(cells: pd.Series) -> tuple[pd.Series, pd.Series | None]:
    """The cells with their flags cut off, and the same as written if any had one."""
    flagged = matches(cells, FLAGGED)
    if not flagged.any():
        return cells, None
    return cells.mask(flagged, cells.str.replace(f"{FLAG}$", "", regex=True)), cells


def matches(cells: pd.Series, pattern: str) -> np.ndarray:
    """Which cells match the pattern in full."""
    return cells.str.fullmatch(f"(?:{pattern})").to_numpy(dtype=bool, copy=True)


def proven_marks(cells: pd.Series) -> set[str]:
    """The decimal marks that the cells prove: those under which some cell is a number that under the other is not."""
    proven = set()
    for mark in ".,":
        for part in (cells.iloc[:200], cells.iloc[200:]):
            marked = part[part.str.contains(mark, regex=False)]
            if len(marked) and (matches(marked, _number(mark)) & ~matches(marked, _number(_other(mark)))).any():
                proven.add(mark)
                break
    return proven


def decimal_mark(cells: pd.Series, own: set[str], in_file: set[str], separator: str | None) -> str:
    """The mark of one column, given the marks proven in it and in all the file's value columns."""
    if len(own) == 1:
        return next(iter(own))
    if not own and len(in_file) == 1:
        return next(iter(in_file))
    doubtful = cells[matches(cells, EITHER_WAY)]
    if doubtful.empty:
        return "," if matches(cells, _number(",")).sum() > matches(cells, _number(".")).sum() else "."
    if not own:
        # -999.000 is a missing code, never minus 999 thousand.
        if len(codes := doubtful[matches(doubtful, "-999[.,]000")]):
            return "," if "," in codes.iloc[0] else "."
        commas = doubtful.str.contains(",", regex=False)
        hundreds_too = matches(cells, "[1-9][0-9]{2}").any()
        # A point is decimal unless the file is continental or 987 stands beside 1.234.
        if not commas.any() and separator != ";" and not hundreds_too:
            return "."
        if commas.all() and separator == "," and hundreds_too:
            return "."
    raise AmbiguousFile(
        f'In column "{cells.name}" the mark in {quoted_cells(doubtful.iloc[:1])} may be a decimal mark or a thousands '
        "separator. Set the decimal mark.",
        "decimal",
        DECIMAL_CHOICES,
    )


def to_floats(cells: pd.Series, mark: str = ".") -> np.ndarray:
    """The number in each cell; NaN wherever a cell is not a number under this decimal mark."""
    plain = matches(cells, _plain(mark))
    values = np.full(len(cells), np.nan)
    values[plain] = _convert(cells if plain.all() else cells[plain], mark)
    rest = np.flatnonzero(~plain & (cells != "").to_numpy())
    if len(rest):
        others = cells.iloc[rest]
        if not others.str.isascii().all():
            others = others.str.translate(TO_ASCII)
        scientific, grouped = matches(others, SCIENTIFIC), matches(others, _number(mark))
        values[rest[scientific]] = _convert(others[scientific], ",")
        ungrouped = others[grouped].str.replace(f"[{_other(mark)}]|{SPACERS}", "", regex=True)
        values[rest[grouped]] = _convert(ungrouped, mark)
    return values


def _convert(cells: pd.Series, mark: str) -> np.ndarray:
    cells = cells.str.replace(",", ".", regex=False) if mark == "," else cells
    # Arrow converts its own strings several times faster than numpy can through Python objects.
    in_arrow = getattr(cells.dtype, "storage", "") == "pyarrow"
    return cells.astype("float64[pyarrow]" if in_arrow else "float64").to_numpy(dtype=float)


@dataclass(frozen=True)
class Numbers:
    """A column of `cells`, indexed by line, and its `values`: finite, or NaN where a cell holds no value.

    `flagged` marks the rows whose cell has a flag after its number.
    """

    cells: pd.Series
    values: np.ndarray
    flagged: np.ndarray

    def take(self, rows: np.ndarray) -> "Numbers":
        """The numbers of these rows."""
        return Numbers(self.cells.iloc[rows], self.values[rows], self.flagged[rows])

    def notes(self) -> list[Note]:
        """An account of every cell that gave no value, or lost a flag."""
        absent = np.isnan(self.values)
        notes = []
        if (flagged := self.flagged & ~absent).any():
            message = f"Kept {counted(int(flagged.sum()), 'value')} with a flag: {quoted_cells(self.cells[flagged])}."
            notes.append(Note.info("flagged_values", message))
        if not absent.any():
            return notes
        gaps = self.cells[absent]
        censored = matches(gaps, CENSORED)
        coded = gaps.str.lower().isin(MISSING_WORDS).to_numpy() | matches(gaps, r"[-−]9[9.,0]*(?:e0)?")
        return [
            *notes,
            *left_out("missing_values", gaps[coded], "cell", "with no value", "info"),
            *left_out("censored_values", gaps[censored], "censored value", "(this biases the tail concerned)"),
            *left_out("unreadable_values", gaps[~coded & ~censored], "cell", "with text or a missing code"),
        ]


def parse_numbers(
    cells: pd.Series, mark: str, missing: Iterable[str] = (), *, mixed: bool = False, written: pd.Series | None = None
) -> Numbers:
    """The numbers in a column under the decimal `mark`, less the usual missing codes and those in `missing`.

    `mixed` allows the other mark where a cell is no number under `mark`. If flags were cut off the cells, `written` is
    the column that still has them.
    """
    values = to_floats(cells, mark)
    if mixed and (unread := np.isnan(values)).any():
        values[unread] = to_floats(cells[unread], _other(mark))
    flagged = np.zeros(len(cells), dtype=bool) if written is None else (written != cells).to_numpy()
    cells = cells if written is None else written
    codes = [float(code) for code in MISSING_NUMBERS]
    for code in missing:
        if re.fullmatch(f"{_plain('.')}|{SCIENTIFIC}", code.replace(",", ".")):
            codes.append(float(code.replace(",", ".")))
        values[(cells == code).to_numpy()] = np.nan
    values[np.isin(values, codes) | (np.abs(values) >= FILL_VALUES_FROM)] = np.nan
    return Numbers(cells, values, flagged)
