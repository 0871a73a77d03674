"""HYDAT's annual statistics and instantaneous peaks, stacked in one column as the R package tidyhydat gives them."""

from dataclasses import replace
from typing import cast

import numpy as np

from freqcore.io.agencies.grid import OtherLayout, read_grids
from freqcore.io.agencies.series import Found, Series, Variable
from freqcore.io.agencies.wsc import PARAMETERS, SYMBOLS
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_any_dates, parse_years

HEADING = r"\bSTATION_NUMBER\b.*\b(?:Sum_stat|PEAK_CODE)\b"
SIGNATURE = f"(?i){HEADING}"
STATISTICS = {"max": "maximum", "h": "maximum", "min": "minimum", "l": "minimum", "mean": "mean"}
RANKS = {"maximum": 0, "minimum": 1, "mean": 2}


def read(text: str, options: Options) -> Found:
    """A series for each parameter and statistic in the text of a HYDAT table."""
    grid, *more = read_grids(text, HEADING)
    statistics, parameters = grid.column("sum_stat", "peak_code").str.lower(), grid.column("parameter").str.lower()
    if more:
        raise OtherLayout
    groups = grid.cells.groupby([parameters, statistics], sort=False).indices
    series = []
    for (parameter, statistic), rows in cast(dict[tuple[str, str], np.ndarray], groups).items():
        if statistic not in STATISTICS:
            raise OtherLayout
        part = replace(grid, cells=grid.cells.iloc[rows])
        word, variable = STATISTICS[statistic], PARAMETERS.get(parameter, Variable(parameter, "", 40))
        timing = "instantaneous" if grid.has("peak_code") else "daily"
        name = "Annual mean" if word == "mean" else f"Annual {word} {timing}"
        if grid.has("year"):
            stamps = parse_years(part.column("year"))
        else:
            stamps = parse_any_dates(part.column("date", "datetime"), options.date_order)
        series.append(
            Series(
                cells=part.column("value"),
                stamps=stamps,
                stations=part.column("station_number"),
                variable=Variable(f"{name} {variable.name.lower()}", variable.unit, variable.rank + RANKS[word]),
                kind="annual",
                flags=((part.find("symbol"), SYMBOLS),),
            )
        )
    return Found("Water Survey of Canada annual statistics", series, grid.headings, separator=grid.separator)
