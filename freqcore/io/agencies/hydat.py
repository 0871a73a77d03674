"""HYDAT's annual statistics and instantaneous peaks, stacked in one column as the R package tidyhydat gives them."""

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
    grid, *more = read_grids(text, HEADING)
    statistics, parameters = grid.column("sum_stat", "peak_code").str.lower(), grid.column("parameter").str.lower()
    if more:
        raise OtherLayout
    years, symbols, series = grid.find("year"), grid.find("symbol"), []
    for (parameter, statistic), rows in grid.cells.groupby([parameters, statistics], sort=False).indices.items():
        if statistic not in STATISTICS:
            raise OtherLayout
        word, variable = STATISTICS[statistic], PARAMETERS.get(parameter, Variable(parameter, "", 40))
        timing = "" if word == "mean" else "daily " if grid.find("peak_code") is None else "instantaneous "
        if years is None:
            stamps = parse_any_dates(grid.column("date", "datetime").iloc[rows], options.date_order)
        else:
            stamps = parse_years(years.iloc[rows])
        name = f"Annual {word} {timing}{variable.name.lower()}"
        series.append(
            Series(
                cells=grid.column("value").iloc[rows],
                stamps=stamps,
                stations=grid.column("station_number").iloc[rows],
                variable=Variable(name, variable.unit, variable.rank + RANKS[word]),
                kind="annual",
                flags=() if symbols is None else ((symbols.iloc[rows], SYMBOLS),),
            )
        )
    return Found(
        "Water Survey of Canada annual statistics", series, tuple(grid.cells.columns), separator=grid.separator
    )
