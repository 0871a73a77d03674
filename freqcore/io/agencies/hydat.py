"""HYDAT's annual statistics and instantaneous peaks, stacked in one column: its own table, or tidyhydat's."""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from freqcore.io.agencies.grid import OtherLayout, read_grids
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series, Variable
from freqcore.io.agencies.wsc import PARAMETERS, SYMBOLS
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_any_dates, parse_years
from freqcore.io.tables.numbers import matches
from freqcore.io.wording import left_out

HEADING = (
    r"\bSTATION_NUMBER\b.*\b(?:Sum_stat|PEAK_CODE)\b|\bPEAK_CODE\b.*\bSTATION_NUMBER\b"
    r"|\bStation number\b.*\bData type\b.*\bPeak code\b"
)
SIGNATURE = f"(?i){HEADING}"
_STATION = "[0-9]{2}[A-Z]{2}.*"
STATISTICS = {"max": "maximum", "h": "maximum", "min": "minimum", "l": "minimum", "mean": "mean"}
# Under DATA_TYPE, H is a level. Under PEAK_CODE it is a high.
DATA_TYPES = {"q": DISCHARGE, "h": LEVEL}
RANKS = {"maximum": 0, "minimum": 1, "mean": 2}


def read(text: str, options: Options) -> Found:
    """A series for each parameter and statistic in the text of a HYDAT table."""
    grid, *more = read_grids(text, HEADING)
    statistics = grid.column("sum_stat", "peak_code").str.lower()
    parameters = grid.column("parameter", "data_type").str.lower()
    known = PARAMETERS if grid.has("parameter") else DATA_TYPES
    if more:
        raise OtherLayout
    groups = grid.cells.groupby([parameters, statistics], sort=False).indices
    series, strays = [], []
    for (parameter, statistic), rows in cast(dict[tuple[str, str], np.ndarray], groups).items():
        part = replace(grid, cells=grid.cells.iloc[rows])
        if statistic not in STATISTICS:
            # Read as a plain table for the sake of a footer, the highs and lows would be mixed.
            if matches(part.column("station_number"), _STATION).any():
                raise OtherLayout
            strays += rows.tolist()
            continue
        word, variable = STATISTICS[statistic], known.get(parameter, Variable(parameter, "", 40))
        timing = "instantaneous" if grid.has("peak_code") else "daily"
        name = "Annual mean" if word == "mean" else f"Annual {word} {timing}"
        if grid.has("year"):
            stamps = parse_years(part.column("year"))
        else:
            stamps = parse_any_dates(part.column("date", "datetime"), options.date_order)
        series.append(
            Series(
                cells=part.column("value", "peak"),
                stamps=stamps,
                stations=part.column("station_number"),
                variable=Variable(f"{name} {variable.name.lower()}", variable.unit, variable.rank + RANKS[word]),
                kind="annual",
                flags=((part.find("symbol"), SYMBOLS),),
            )
        )
    if not series:
        raise OtherLayout
    texts = {grid.cells.index[row]: " ".join(filter(None, grid.cells.iloc[row])) for row in sorted(strays)}
    notes = left_out("undated_rows", pd.Series(texts, dtype=str), "row", "with no station or date")
    return Found("Water Survey of Canada annual statistics", series, grid.headings, tuple(notes), grid.separator)
