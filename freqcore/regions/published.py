"""Read a table of ratios, such as a paper or another program gives, with a row a station."""

import re

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io.containers.decoding import decode
from freqcore.io.containers.source import load
from freqcore.io.containers.workbook import Workbook, is_workbook
from freqcore.io.dataset import Options
from freqcore.io.limits import MAX_STATIONS, check_limit
from freqcore.io.tables.delimited import read_delimited
from freqcore.io.tables.numbers import parse_numbers, proven_marks
from freqcore.io.tables.table import distinct_names
from freqcore.regions.ratios import COLUMNS

_HEADINGS = {
    "station": r"(station|site|gauge|gage|name|id)(no|id|name|number)?",
    "n": r"n|nyears|years|length|recordlength",
    "mean": r"l1|mean.*|indexflood",
    "t2": r"t|t2|tau2?|lcv",
    "t3": r"t3|tau3|lskew(ness)?|lca|lcs",
    "t4": r"t4|tau4|lkurt(osis)?|lck",
    "t5": r"t5|tau5",
    "cv": r"cv",
    "skew": r"skew(ness)?|g|cs",
    "kurtosis": r"kurt(osis)?|ck",
}


def ratio_columns(headings: list[str]) -> dict[str, str]:
    """The heading that holds each quantity."""
    plain = {name: re.sub(r"[^a-z0-9]", "", name.lower().replace("τ", "t")) for name in reversed(headings)}
    return {
        role: name for name, text in plain.items() for role, known in _HEADINGS.items() if re.fullmatch(known, text)
    }


def station_cells(content: bytes) -> pd.DataFrame:
    """The text of a table with a row a station, by line number."""
    content = load(content, None).content
    if is_workbook(content):
        book = Workbook(content)
        cells = book.sheet(book.sheets[0]).table(None).cells
    else:
        cells = read_delimited(decode(content).text, Options()).cells
    check_limit(len(cells), MAX_STATIONS, "stations")
    return cells


def read_ratios(content: bytes) -> tuple[pd.DataFrame, dict[str, str]]:
    """As `ratio_table`. Quantities that the file lacks are NaN; without record lengths, stations weigh the same."""
    cells = station_cells(content)
    columns = ratio_columns(list(cells.columns))
    if not {"t3", "t4"} <= set(columns):
        raise FreqError(
            "A table of ratios needs columns headed t3 and t4 (or L-skewness and L-kurtosis), and may have station, n, "
            f"mean, t2, cv, skew and kurtosis. This one has: {', '.join(cells.columns[:12])}."
        )
    names = cells[columns.pop("station")] if "station" in columns else [f"Line {line}" for line in cells.index]
    mark = "," if proven_marks(pd.concat([cells[columns["t3"]], cells[columns["t4"]]])) == {","} else "."
    numbers = {role: parse_numbers(cells[name], mark).values for role, name in columns.items()}
    table = pd.DataFrame({"n": 1.0} | numbers, index=distinct_names(names)).reindex(columns=COLUMNS)
    usable = (table["t3"].abs() < 1) & (table["t4"].abs() < 1) & (table["n"] >= 1) & ~(table["t2"] <= 0)
    if not usable.any():
        raise FreqError("No row has a t3 and a t4 between −1 and 1. Give the ratios as fractions, not percentages.")
    reason = "Its record length or a ratio is missing or impossible."
    return table[usable].assign(n=np.rint(table["n"])), dict.fromkeys(table.index[~usable], reason)
