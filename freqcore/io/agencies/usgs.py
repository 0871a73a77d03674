"""USGS peaks, daily and instantaneous values: RDB, its CSV forms, and the tables of the Water Data API."""

import re
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.agencies.grid import BETWEEN, Grid, OtherLayout, read_grids, tidy
from freqcore.io.agencies.series import LEVEL, Found, Series, Variable
from freqcore.io.agencies.usgs_codes import DAILY_CODES, PEAK_CFS, site_numbers, with_peak_codes
from freqcore.io.assembly import SetApart, in_use
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import Stamps, parse_any_dates, parse_date_parts, parse_years
from freqcore.io.tables.headings import role_of
from freqcore.io.tables.numbers import matches, to_floats
from freqcore.io.tables.unit_words import unit_of
from freqcore.io.wording import counted

HEADING = (
    rf"\bpeak[ _]va\b|\bagency[ _]cd{BETWEEN}site[ _]no\b|\bmonitoring[ _]location[ _]id\b"
    r"|\bsite[ _]no\b.*[0-9]{5}\w*_cd\b|[0-9]{5}\w*_cd\b.*\bsite[ _]no\b"
)
SIGNATURE = rf'(?im)^(?!"?#).*?(?:{HEADING})'
OTHER_RANK = 40
PARAMETERS = {
    "00060": Variable("Discharge", "cfs"),
    "00061": Variable("Instantaneous discharge", "cfs", 3),
    "30208": Variable("Discharge", "m3/s", 3),
    "72137": Variable("Tidally filtered discharge", "cfs", 6),
    "00045": Variable("Precipitation", "in", LEVEL.rank + 10),
    "00065": Variable("Gage height", "ft", LEVEL.rank),
    "00010": Variable("Water temperature", "°C", OTHER_RANK),
}
# What renameNWISColumns, in R, calls them.
RENAMED = {"Flow": "00060", "GH": "00065", "Precip": "00045", "Wtemp": "00010"}
STATISTICS = {"00001": "maximum", "Max": "maximum", "00002": "minimum", "Min": "minimum", "00008": "median"}
STATISTICS |= {name.capitalize(): name for name in STATISTICS.values()}


def read(text: str, options: Options) -> Found:
    """The series in the text of a USGS download, which may hold several tables."""
    grids = [_without_widths(grid) for grid in read_grids(text, HEADING)]
    titles = _site_names("\n".join(grid.preamble for grid in grids))
    series: list[Series] = []
    notes: list[Note] = []
    for grid in grids:
        sites, site_notes = _sites(grid)
        notes += site_notes
        if grid.has("monitoring_location_id"):
            series += _api_series(grid, sites, options)
        elif grid.has("peak_va"):
            series.append(_peaks(grid, sites, options))
            if grid.has("gage_ht"):
                message = 'These are the peak flows. For the gauge heights, choose the value column "gage_ht".'
                notes.append(Note.info("other_columns", message))
        else:
            series += _time_series(grid, sites, options)
    if not series and any(len(grid.cells) for grid in grids):
        raise OtherLayout
    content = "annual peaks" if series and series[0].kind == "annual" else "daily or instantaneous values"
    form = "RDB" if grids[0].separator == "\t" else "CSV"
    if grids[0].has("monitoring_location_id"):
        form = "Water Data API"
    named = [replace(each, titles=titles) for each in series]
    return Found(f"USGS {content} ({form})", named, grids[0].headings, tuple(notes), grids[0].separator)


def _without_widths(grid: Grid) -> Grid:
    """The grid without the row of field widths, such as "5s 15s 10d", that RDB has under its headings."""
    widths = len(grid.cells) and all(re.fullmatch("[0-9]*[sdnSDN]|", cell) for cell in grid.cells.iloc[0])
    return replace(grid, cells=grid.cells.iloc[1:]) if widths else grid


def _site_names(comments: str) -> dict[str, str]:
    return {site: tidy(name) for site, name in re.findall(r'(?m)^"?# +[A-Z]\w{2,4} +([0-9]{8,15}) +(.*)', comments)}


def _sites(grid: Grid) -> tuple[pd.Series | str, tuple[Note, ...]]:
    if (located := grid.find("monitoring_location_id")) is not None:
        return located.str.removeprefix("USGS-"), ()
    if (written := grid.find("site_no")) is not None:
        return site_numbers(written)
    # Under another heading, the stations are for the general reader to find.
    if any(re.search("(?i)site|station|sta?id", name) for name in grid.headings):
        raise OtherLayout
    return "", ()


def _peaks(grid: Grid, sites: pd.Series | str, options: Options) -> Series:
    dates = grid.find("peak_dt", "datetime", "date")
    if dates is not None:
        stamps = parse_any_dates(dates, options.date_order)
    else:
        stamps = parse_years(grid.column("water_year", "water_yr", "wy", "year"))
    series = Series(cells=grid.column("peak_va"), stamps=stamps, stations=sites, variable=PEAK_CFS)
    return with_peak_codes(series, grid.find("peak_cd"), grid.find("year_last_pk"))


def _time_series(grid: Grid, sites: pd.Series | str, options: Options) -> list[Series]:
    stamps = parse_any_dates(grid.column("datetime", "date", "dv_dt"), options.date_order)
    stamps = _in_standard_time(stamps, grid.find("tz_cd"))
    series = []
    for heading in grid.headings:
        codes = grid.find(f"{heading.lower()}_cd")
        # Without its codes beside it, a column called Flow is the user's own, perhaps in another unit.
        own = unit_of(heading) or (codes is None and not re.search("[0-9]{5}", heading))
        if own or heading.lower().endswith(("_cd", " cd")):
            continue
        if variable := _variable_of(heading, grid.preamble):
            numbered = re.match(r"X?_?([0-9]+)_[0-9]{5}(?:_[0-9]{5}|$)", heading)
            each = Series(cells=grid.cells[heading], stamps=stamps, stations=sites, variable=variable)
            series.append(replace(each, flags=((codes, DAILY_CODES),), number=numbered[1] if numbered else heading))
    has_flow = any(role_of(heading) == "flow" and not heading.startswith("Precip") for heading in grid.headings)
    if has_flow and all(each.variable.rank >= LEVEL.rank for each in series):
        raise OtherLayout
    return series


def _in_standard_time(stamps: Stamps, zones: pd.Series | None) -> Stamps:
    """Move daylight saving times back an hour, since on the clock an hour of each autumn comes twice."""
    if zones is None or zones.nunique() < 2 or not (summer := matches(zones, "[A-Z]{1,2}DT")).any():
        return stamps
    message = f"Moved {counted(int(summer.sum()), 'time')} from daylight saving to standard time, an hour earlier."
    moved = np.where(summer, stamps.values - np.timedelta64(1, "h"), stamps.values)
    return replace(stamps, values=moved, notes=(*stamps.notes, Note.info("standard_time", message)))


def _variable_of(heading: str, comments: str) -> Variable | None:
    """A heading joins a series number, a parameter and a statistic, of which only the parameter is always there."""
    parts = re.split("[_ ]", heading)
    codes = [RENAMED.get(part.capitalize(), RENAMED.get(part, part)) for part in parts]
    fives = [position for position, code in enumerate(codes) if re.fullmatch("[0-9]{5}", code)]
    if not fives:
        return None
    # The series number may have five digits too. It then stands first, and does not look like a parameter.
    unlike_parameter = not codes[0].startswith("0") and codes[0] not in PARAMETERS
    numbered = fives[0] == 0 and (len(fives) > 2 or (len(fives) == 2 and unlike_parameter))
    at = fives[1] if numbered else fives[0]
    described = re.search(rf"(?m)^#.* {codes[at]} +(?:[0-9]{{5}} +)?([A-Za-z].*)", comments)
    variable = _variable(codes[at], parts[at + 1] if at + 1 < len(parts) else "")
    return replace(variable, name=tidy(described[1])) if described and codes[at] not in PARAMETERS else variable


def _variable(parameter: str, statistic: str) -> Variable:
    variable = PARAMETERS.get(parameter, Variable(f"Parameter {parameter}", "", OTHER_RANK))
    if word := STATISTICS.get(statistic):
        return replace(variable, name=f"{variable.name} (daily {word})", rank=variable.rank + 1)
    return variable


def _api_series(grid: Grid, sites: pd.Series | str, options: Options) -> list[Series]:
    keys = pd.DataFrame({"parameter": grid.column("parameter_code").str.zfill(5)})
    for key, heading in (("statistic", "statistic_id"), ("unit", "unit_of_measure"), ("sensor", "time_series_id")):
        keys[key] = "" if (column := grid.find(heading)) is None else column
    peaks = grid.has("peak_since", "time_of_day") or (grid.has("water_year") and not grid.has("statistic_id"))
    # A site may measure one parameter with several sensors, which must not be interleaved.
    keys["sensor"] = pd.factorize(keys["sensor"])[0]
    keys["sensor"] = keys.assign(site=sites).groupby(["site", "parameter", "statistic"])["sensor"].rank(method="dense")
    series = []
    groups = cast(dict[tuple[str, str, str, float], np.ndarray], keys.groupby(list(keys.columns)).indices)
    for (parameter, statistic, unit, sensor), rows in groups.items():
        part = replace(grid, cells=grid.cells.iloc[rows])
        variable = _variable(parameter, statistic.zfill(5))
        variable = replace(variable, unit=unit_of(f"({unit})") or unit or variable.unit)
        if peaks and part.has("year"):
            stamps = parse_date_parts(part.column("year"), part.column("month"), part.column("day"))
        else:
            stamps = parse_any_dates(part.column("time"), options.date_order)
        stations = sites if isinstance(sites, str) else sites.iloc[rows]
        each = Series(
            cells=part.column("value"), stamps=stamps, stations=stations, variable=variable, number=f"{sensor:.0f}"
        )
        if peaks:
            each = replace(each, variable=replace(variable, name=f"Peak {variable.name.lower()}"))
            each = with_peak_codes(each, part.find("qualifier"), part.find("peak_since"))
            series.append(_largest_of_each_year(each, part.find("water_year")))
        else:
            approval, qualifier = part.find("approval_status", "approvals_status"), part.find("qualifier")
            series.append(replace(each, flags=((approval, DAILY_CODES), (qualifier, DAILY_CODES))))
    return series


def _largest_of_each_year(series: Series, water_years: pd.Series | None) -> Series:
    """Set apart all but the largest peak of each water year, since at some sites the API lists lesser peaks too."""
    known = series.stamps.known
    if water_years is None:
        years = (series.stamps.values.astype("datetime64[M]").astype(np.int64) + 3) // 12
    else:
        years = parse_years(water_years).values
        known = known & (years != 0)
    sites = series.stations if isinstance(series.stations, str) else series.stations.to_numpy()
    values = to_floats(series.cells)
    peaks = pd.DataFrame({"site": sites, "year": years, "value": values})[known & in_use(values, series.apart)]
    lesser = np.zeros(len(years), dtype=bool)
    ranked = peaks.sort_values("value", ascending=False, kind="stable")
    lesser[ranked.index[ranked.duplicated(["site", "year"])]] = True
    apart = SetApart(lesser, "lesser_peaks", "below the largest peak of the same water year")
    return replace(series, apart=(*series.apart, apart))
