"""The Australian Bureau of Meteorology: Hydrologic Reference Stations and Water Data Online."""

import re

from freqcore.io.agencies.codes import ESTIMATED, Code, CodeBook
from freqcore.io.agencies.grid import BETWEEN, Grid, read_grids, stated, tidy
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series, Variable
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_any_dates
from freqcore.io.tables.unit_words import unit_of

ONLINE_HEADING = r"#Timestamp\b[^\n]*Quality Code|Quality Code[^\n]*#Timestamp"
REFERENCE_HEADING = rf"\bDate{BETWEEN}(?:Flow|Q\b)"
SIGNATURE = rf"(?is){ONLINE_HEADING}|Bureau QCode|Hydrologic Reference Stations.*Daily streamflow"
REFERENCE_CODES = CodeBook(
    {
        "A": None,
        "B": Code("rated good but not best"),
        "C": Code("rated poor", "doubtful_values"),
        "E": Code("rated unreliable", "doubtful_values"),
        "G": Code("filled in by a rainfall-runoff model", "estimated_values"),
    }
)
ONLINE_CODES = CodeBook(
    {
        "10": None,
        "90": Code("of compromised quality", "doubtful_values"),
        "110": ESTIMATED,
        "140": Code("of unknown quality"),
        "210": Code("not of release quality", "doubtful_values"),
    }
)


def read(text: str, options: Options) -> Found:
    """The series in the text of either of the Bureau's downloads."""
    grids = read_grids(text, f"{ONLINE_HEADING}|{REFERENCE_HEADING}")
    if grids[0].has("timestamp"):
        name, series = "BoM Water Data Online", [_online(grid, options) for grid in grids]
    else:
        name, series = "BoM Hydrologic Reference Station", [_reference(grid, options) for grid in grids]
    return Found(name, series, grids[0].headings, separator=grids[0].separator)


def _reference(grid: Grid, options: Options) -> Series:
    named = re.search(r"(?m)^\W*(.*)\(([A-Z]{0,2}[0-9]{5,7}[A-Z]?)\)\W*$", grid.preamble)
    title, station = (tidy(named[1]), named[2]) if named else ("", "")
    dates = grid.column("date")
    return Series(
        cells=grid.column("flow (ml)", "flow (ml/day)", "q"),
        stamps=parse_any_dates(dates, options.date_order),
        stations=station,
        variable=Variable(DISCHARGE.name, "ML/day"),
        titles={station: title},
        flags=((grid.find("bureau qcode", "qcode"), REFERENCE_CODES),),
    )


def _online(grid: Grid, options: Options) -> Series:
    station = stated(grid.preamble, "Station[ _](?:Number|No)")
    parameter = stated(grid.preamble, "(?:Station )?Parameter(?: ?Type)?(?:[ _](?:Long )?Name)?") or "Value"
    unit = stated(grid.preamble, "(?:ts_)?Units?(?: ?Symbol| ?Name)?")
    rank = 0 if re.search("(?i)discharge|flow", parameter) else LEVEL.rank
    return Series(
        cells=grid.column("value"),
        stamps=parse_any_dates(grid.column("timestamp"), options.date_order),
        stations=station,
        variable=Variable(parameter, unit_of(f"({unit})") or unit, rank),
        titles={station: stated(grid.preamble, "Station[ _](?:Long )?Name")},
        flags=((grid.column("quality code"), ONLINE_CODES),),
    )
