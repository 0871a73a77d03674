"""Sheets that list stations, a row for each, and hold no record of any."""

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from freqcore.io import limits
from freqcore.io.dataset import Reading, station_key
from freqcore.io.tables.headings import role_of, words_of

_SITE_WORDS = {"area", "elevation", "superficie", "surface", "flache", "einzugsgebiet"}


def station_lists(tables: Mapping[str, pd.DataFrame], readings: Mapping[str, Reading]) -> list[str]:
    """The sheets that only list stations, provided that another sheet holds a record. Both mappings are by sheet."""
    if len(readings) < 2:
        return []
    keys = {sheet: _station_keys(sheet, reading) for sheet, reading in readings.items()}
    anywhere = set().union(*keys.values())
    lists = [sheet for sheet in tables if lists_stations(tables[sheet], readings[sheet], anywhere - keys[sheet])]
    others = [record for sheet in readings if sheet not in lists for record in readings[sheet].records]
    return lists if any(len(record.values) >= 3 for record in others) else []


def _station_keys(sheet: str, reading: Reading) -> set[str]:
    return {station_key(name) for name in (sheet, *(record.name for record in reading.records))}


def may_list_stations(cells: pd.DataFrame, reading: Reading) -> bool:
    """Whether a table is short and gave at most one value a row. Stations with their years across give many."""
    values: Counter[str] = Counter()
    for record in reading.records:
        values[record.variable] += len(record.values)
    regular = any(record.kind == "continuous" and len(record.values) > 12 for record in reading.records)
    return not regular and max(values.values()) <= len(cells) <= limits.MAX_STATIONS


def lists_stations(cells: pd.DataFrame, reading: Reading, elsewhere: set[str]) -> bool:
    """Whether each row names another station, and either places it or names one of the stations `elsewhere`."""
    undated = all(record.kind == "undated" for record in reading.records)
    naming = [name for name in cells.columns if role_of(name) == "station" or name == cells.columns[0]]
    naming = [name for name in naming if name != reading.layout.date_column and _differs_by_row(cells[name], 0.9)]
    if any(_names_stations(cells[name], elsewhere) for name in naming):
        return True
    # A table of floods may give each a name and a flooded area, but it has dates.
    placing = [
        name for name in cells.columns if role_of(name) == "place" or (undated and _SITE_WORDS & set(words_of(name)))
    ]
    headed = any(role_of(name) == "station" or "code" in words_of(name) for name in naming)
    return headed and any(_differs_by_row(cells[name], 0.5) for name in placing)


def _differs_by_row(column: pd.Series, share: float) -> bool:
    return bool(column[column != ""].nunique() > max(1, share * len(column)))


def _names_stations(column: pd.Series, stations: set[str]) -> bool:
    return sum(station_key(cell) in stations for cell in column) >= max(2, len(column) / 2)
