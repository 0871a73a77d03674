"""Which columns of a table name the stations, or tell series apart."""

import re

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.headings import role_of, words_of
from freqcore.io.tables.numbers import is_number, is_qualified
from freqcore.io.tables.timeline import Samples, TimeColumns, mostly

STATION_WORDS = {"station", "site", "stn", "gauge", "gage", "staid", "stationid", "siteid"}
PARAMETER_HEADINGS = (["param"], ["parameter"], ["parameter", "code"], ["parameter", "cd"])
STATISTICS = ("mean", "max", "min", "maximum", "minimum", "mittelwert")
FRACTION = re.compile(r"-?[0-9]+[.,][0-9e]+")


class NoSuchName(FreqError):
    """The user named a column or a sheet that is not there. `missing` says which, as in 'column "Flow"'."""

    def __init__(self, message: str, missing: str = "") -> None:
        super().__init__(message)
        self.missing = missing


def match_name(wanted: str | None, names: list[str], what: str) -> str | None:
    """The one of `names` that the user means, whatever its letter case. `what` names such things in the error."""
    if not wanted or wanted in names:
        return wanted
    for name in names:
        if name.casefold() == wanted.strip().casefold():
            return name
    missing = f'{what} "{wanted}"'
    raise NoSuchName(f"There is no {missing}. Choose one of: {', '.join(names[:30])}.", missing)


def _is_text(sample: list[str]) -> bool:
    return bool(sample) and not mostly(sample, is_number)


def _may_name_stations(heading: str) -> bool:
    return role_of(heading) in ("", "counter") or (role_of(heading) == "flag" and "code" in words_of(heading))


def find_station_column(cells: pd.DataFrame, samples: Samples, times: TimeColumns, value: str | None) -> str | None:
    """The column that names the station of each row, if any. `value` is the column that the user chose as values."""
    names = list(samples)
    free = [name for name in names if samples[name] and name not in times.names and name != value]
    named = [name for name in free if role_of(name) == "station"]
    # Fractions under "Gauge" are its readings.
    named = [name for name in named if len(words_of(name)) > 1 or not mostly(samples[name], FRACTION.fullmatch)]
    named.sort(key=lambda name: not STATION_WORDS & set(words_of(name)))
    first_time = min(map(names.index, times.names), default=1)
    # Without a telling heading, names or numbers that repeat in front of the dates are stations.
    leading = [name for name in free[:-1] if names.index(name) < first_time and _may_name_stations(name)]
    unnamed = [n for n in leading if _is_text(samples[n]) or mostly(samples[n], re.compile("[0-9]{4,}$").match)]
    for name in named + unnamed:
        filled = cells[name][cells[name] != ""]
        runs = int((filled != filled.shift()).sum())
        # A name written only on the first row of its block does not repeat.
        heads_blocks = name in named and len(filled) <= len(cells) / 2 and cells[name].iloc[0] != ""
        distinct = filled.nunique()
        if name in named:
            repeats = distinct <= len(filled) / 2 or (bool(times.names) and distinct < 0.9 * len(filled))
        else:
            repeats = distinct <= len(filled) / 2 and (bool(times.names) or runs < len(filled) / 2)
        if heads_blocks or repeats:
            return name
    return None


def find_series_column(cells: pd.DataFrame, free: list[str], stamps: Stamps, stations: pd.Series | None) -> str | None:
    """A column of parameter codes, or another that explains why many dates occur more than once."""
    if not free:
        return None
    # Flow and level under one parameter code each may cover different years.
    for name in free:
        if words_of(name) in PARAMETER_HEADINGS and 1 < cells[name].nunique() <= len(cells) / 2:
            return name
    for name in free:
        if cells[name].iloc[0].casefold() in STATISTICS:
            stated = {cell.casefold() for cell in cells[name].unique()}
            if len(stated) > 1 and stated <= set(STATISTICS):
                return name
    keys = pd.DataFrame({"when": stamps.values, "station": 0 if stations is None else pd.factorize(stations)[0]})
    repeats = keys.duplicated().sum()
    if repeats <= 0.1 * len(keys):
        return None
    for name in free:
        codes, distinct = pd.factorize(cells[name])
        few = len(distinct) <= len(cells) / 3 and "" not in distinct
        if few and keys.assign(series=codes).duplicated().sum() <= 0.02 * repeats:
            return name
    return None


def group_rows(stations: pd.Series) -> dict[str, np.ndarray]:
    """The positions of each station's rows, with the stations in the order in which they first appear."""
    codes, names = pd.factorize(stations)
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(names, rows, strict=False))


def holds_numbers(name: str, sample: list[str]) -> bool:
    """Whether enough of a column's sample is numbers. Under a heading such as "Flow", one is enough."""
    share = 0.0 if role_of(name) in ("flow", "peak", "level") else 0.4
    return mostly(sample, lambda cell: is_number(cell) or is_qualified(cell), share)
