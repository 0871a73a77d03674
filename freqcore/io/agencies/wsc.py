"""Water Survey of Canada: Wateroffice and Data Explorer downloads, and the daily tables of HYDAT."""

import re
from dataclasses import replace

import pandas as pd

from freqcore.io.agencies.codes import ESTIMATED, ICE, PROVISIONAL, REVISED, Code, CodeBook
from freqcore.io.agencies.grid import Grid, OtherLayout, read_grids
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series, Variable
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import Stamps, from_day_of_year, parse_any_dates, parse_date_parts, parse_years
from freqcore.io.tables.numbers import matches, to_floats
from freqcore.io.tables.reshaping import stack_columns
from freqcore.io.tables.spellings import fold, month_number

HEADING = r'(?<![^\n\t;,|])[" ]*PARAM[" ]*(?![^\n\t;,|])|\bParameter/Param|\b(?:FLOW|LEVEL)_SYMBOL31\b'
# A station number such as 08MG026 must follow, since anyone's table may have a column PARAM.
SIGNATURE = rf"(?is)(?:{HEADING}).*?\b[0-9]{{2}}[A-Z]{{2}}[0-9A-Z]{{3}}\b"
PARAMETERS = {
    **dict.fromkeys(("1", "6", "47", "discharge", "flow"), DISCHARGE),
    **dict.fromkeys(("2", "3", "46", "water level", "level"), LEVEL),
}
# HYDAT's own words for its symbols, which tidyhydat writes in place of the letters.
_SYMBOL_WORDS = {
    "A": ("Partial Day", "Journée incomplète"),
    "B": ("Ice Conditions", "Conditions à glace"),
    "D": ("Dry", "Sec"),
    "E": ("Estimated", "Estimé"),
    "R": ("Revised", "Révisé"),
    "S": ("Sample(s) collected this day", "échantillons prélevés ce jour-là"),
}
_LETTERS = {fold(words): letter for letter, spellings in _SYMBOL_WORDS.items() for words in spellings}
SYMBOLS = CodeBook(
    {"A": Code("from part of a day"), "B": ICE, "D": Code("from a dry channel"), "E": ESTIMATED}
    | {"R": REVISED, "S": Code("with a sample taken that day")},
    lambda cell: [_LETTERS.get(fold(cell), cell)] if cell else [],
)
APPROVAL = CodeBook(
    {"Provisional": PROVISIONAL, "Final": None, "Approved": None}, lambda cell: [cell.split("/")[0]] if cell else []
)
EXTREMES = {"max": ("maximum", 0), "min": ("minimum", 1)}


def read(text: str, options: Options) -> Found:
    """The series in the text of a download, one for each parameter and each kind of annual extreme."""
    grids = read_grids(text, HEADING)
    series = []
    for grid in grids:
        for variable, part in _by_parameter(grid):
            if part.has("max", "min") and not part.has("value", "date", "flow1", "level1") and not _months(part):
                series += _extremes(part, variable)
            else:
                series.append(_time_series(part, variable, options))
    content = "annual extremes" if series and series[0].kind == "annual" else "time series"
    return Found(f"Water Survey of Canada {content}", series, grids[0].headings, separator=grids[0].separator)


def _by_parameter(grid: Grid) -> list[tuple[Variable, Grid]]:
    codes = grid.find("param", *(fold(name) for name in grid.headings if name.lower().startswith("parameter/")))
    if codes is None:
        return [(DISCHARGE if grid.has("flow1") else LEVEL, grid)]
    parts = []
    # A row that the user added, such as a total, has no parameter. It goes with the first, where it gets its note.
    coded = matches(codes, r"[0-9.,]+|(?i:discharge|flow|level|water|stage).*")
    if coded.any():
        codes = codes.where(coded | matches(grid.cells.iloc[:, 0], "[0-9]{2}[A-Z]{2}.*"), codes[coded].iloc[0])
    for code in codes.unique():
        known = PARAMETERS.get(re.sub(r"/.*|[.,]0+$", "", code.lower()))
        variable = known or Variable(f"Parameter {code}"[:40], "", 2 * LEVEL.rank)
        parts.append((variable, replace(grid, cells=grid.cells[codes == code])))
    return parts


def _months(grid: Grid) -> list[str]:
    return [name for name in grid.headings if month_number(name)]


def _symbols_of(grid: Grid, name: str) -> pd.Series:
    """The symbols that go with a column: HYDAT's FLOW_SYMBOL1 for FLOW1, or else a column of them that comes next."""
    hydat_name = re.sub("(?=[0-9])", "_symbol", name.lower(), count=1)
    if name[-1].isdigit() and grid.has(hydat_name):
        return grid.column(hydat_name)
    following = grid.headings[grid.headings.index(name) + 1 :]
    if following and following[0].lower().startswith("sym"):
        return grid.cells[following[0]]
    return pd.Series("", index=grid.cells.index, dtype=str)


def _time_series(grid: Grid, variable: Variable, options: Options) -> Series:
    stations = grid.column("id", "station_number")
    if _months(grid) or grid.has("flow1", "level1"):
        return _from_wide(grid, variable, stations)
    if (dates := grid.find("date")) is not None:
        stamps = parse_any_dates(dates, options.date_order)
    elif (months := grid.find("mm--yyyy")) is not None:
        stamps = parse_any_dates(months.str.replace("--", "-"), None)
    else:
        stamps = Stamps(from_day_of_year(parse_years(grid.column("year")).values, to_floats(grid.column("dd"))))
    return Series(
        cells=grid.column("value", "value/valeur", "flow", "level"),
        stamps=stamps,
        stations=stations,
        variable=variable,
        flags=((grid.find("sym", "symbol/symbole"), SYMBOLS), (grid.find("approval/approbation"), APPROVAL)),
    )


def _from_wide(grid: Grid, variable: Variable, stations: pd.Series) -> Series:
    """A column for each month of the year, or for each day of the month."""
    prefix = "flow" if variable is DISCHARGE else "level"
    names = _months(grid) or [str(grid.column(f"{prefix}{day}").name) for day in range(1, 32)]

    def repeated(column: pd.Series) -> pd.Series:
        return stack_columns([column] * len(names))

    def constant(number: int) -> pd.Series:
        return pd.Series(str(number), index=grid.cells.index, dtype=str)

    if _months(grid):
        months = stack_columns([constant(month_number(name)) for name in names])
        days = grid.find("dd", "day")
        days = repeated(constant(1) if days is None else days)
    else:
        months, days = repeated(grid.column("month")), stack_columns([constant(day) for day in range(1, 32)])
    return Series(
        cells=stack_columns([grid.cells[name] for name in names]),
        stamps=parse_date_parts(repeated(grid.column("year")), months, days),
        stations=repeated(stations),
        variable=variable,
        flags=((stack_columns([_symbols_of(grid, name) for name in names]), SYMBOLS),),
    )


def _extremes(grid: Grid, variable: Variable) -> list[Series]:
    names = grid.headings
    timed = any(name.upper().startswith("HH:MM") for name in names) or "instant" in grid.preamble.lower()
    dates = [name for name in names if re.match("(?i)MM-+DD", name)]
    extremes = [name for name in names if name.lower() in EXTREMES]
    if dates and len(dates) != len(extremes):
        raise OtherLayout
    series = []
    for position, name in enumerate(extremes):
        word, rank = EXTREMES[name.lower()]
        label = f"Annual {word} {'instantaneous' if timed else 'daily'} {variable.name.lower()}"
        years = grid.column("year")
        series.append(
            Series(
                cells=grid.cells[name],
                stamps=_dates_in_years(years, grid.cells[dates[position]]) if dates else parse_years(years),
                stations=grid.column("id"),
                variable=Variable(label, variable.unit, variable.rank + rank),
                kind="annual",
                flags=((_symbols_of(grid, name), SYMBOLS),),
            )
        )
    return series


def _dates_in_years(years: pd.Series, written: pd.Series) -> Stamps:
    parts = written.str.extract("^([0-9]{1,2})-+([0-9]{1,2})$").fillna("")
    if (parts[0] == "")[written.str.contains("[0-9]")].any():
        # A spreadsheet has turned the days into dates of its own; the year still places each value.
        return parse_years(years)
    return parse_date_parts(years, parts[0], parts[1])
