"""Read a table of ratios, such as a paper or another program gives, with a row a station."""

import re

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io.station_tables import read_first_table, station_rows
from freqcore.io.tables.numbers import FILL_VALUES_FROM, MISSING_NUMBERS
from freqcore.io.tables.table import Table, distinct_names
from freqcore.io.wording import left_out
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


def read_ratios(content: bytes) -> tuple[pd.DataFrame, dict[str, str]]:
    """As `ratio_table`, with the reader's notes in the table's `attrs["notes"]`.

    Quantities that the file lacks are NaN; without record lengths, stations weigh the same.
    """
    return read_first_table(content, _ratios)


def _ratios(read: Table) -> tuple[pd.DataFrame, dict[str, str]]:
    cells = read.cells
    columns = ratio_columns(list(cells.columns))
    if not {"t3", "t4"} <= set(columns):
        raise FreqError(
            "A table of ratios needs columns headed t3 and t4 (or L-skewness and L-kurtosis), and may have station, n, "
            f"mean, t2, cv, skew and kurtosis. This one has: {', '.join(cells.columns[:12])}."
        )
    rows = station_rows(read, columns.pop("station", None))
    numbers, notes = {}, list(rows.notes)
    for role, name in columns.items():
        values = rows.numbers[name].to_numpy()
        absent = np.isin(values, MISSING_NUMBERS) | ~(np.abs(values) < FILL_VALUES_FROM)
        numbers[role] = np.where(absent, np.nan, values)
        unread = rows.cells[name][absent & rows.given(name)]
        notes += rows.gap_notes(name)
        notes += left_out("unreadable_values", unread, "cell", f'with text or a missing code under "{name}"')
    table = pd.DataFrame({"n": 1.0} | numbers, index=distinct_names(rows.names)).reindex(columns=COLUMNS)
    usable = (table["t3"].abs() < 1) & (table["t4"].abs() < 1) & (table["n"] >= 1) & ~(table["t2"] <= 0)
    if not usable.any():
        raise FreqError("No row has a t3 and a t4 between −1 and 1. Give the ratios as fractions, not percentages.")
    reason = "Its record length or a ratio is missing or impossible."
    kept = table[usable].assign(n=np.rint(table["n"]))
    kept.attrs["notes"] = tuple(notes)
    return kept, dict.fromkeys(table.index[~usable], reason)
