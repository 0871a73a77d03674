"""Tables of what is known of stations besides their records: area, coordinates, rainfall, any number."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.dataset import station_key
from freqcore.io.station_tables import StationRows, read_first_table, station_rows
from freqcore.io.tables.table import Table
from freqcore.wording import listed

_STATION = r"(station|site|gauge|gage|id|name|staid|code)[\W_]*(no|id|name|number|code)?\.?"
_MISSING_CODES = (-999, -9999, -99999)
_LATITUDE, _LONGITUDE = r"(\b|_)lat(itude)?(\b|_)", r"(\b|_)(lon|long|lng|longitude)(\b|_)"
_NORTH, _EAST = r"^(y|north(ing)?)(\b|_)", r"^(x|east(ing)?)(\b|_)"


def _heading(headings: Iterable[Any], pattern: str) -> Any:
    return next((name for name in headings if re.search(pattern, str(name).casefold())), None)


def coordinates(headings: Iterable[Any]) -> tuple[Any, Any, bool] | None:
    """The headings of east and north, and whether they are in degrees."""
    names = list(headings)
    for patterns, degrees in (((_LONGITUDE, _LATITUDE), True), ((_EAST, _NORTH), False)):
        east, north = (_heading(names, pattern) for pattern in patterns)
        if east is not None and north is not None:
            return east, north, degrees
    return None


def read_attributes(content: bytes) -> pd.DataFrame:
    """A row a station and a column an attribute.

    Columns of text are named in `attrs["unused"]`, and `attrs["notes"]` has the reader's notes.
    """
    return read_first_table(content, _attributes)


def _attributes(read: Table) -> pd.DataFrame:
    cells = read.cells
    titled = [name for name in cells.columns if re.fullmatch(_STATION, name.casefold())]
    station = min(titled, key=lambda name: "name" in name.casefold()) if titled else cells.columns[0]
    rows = station_rows(read, station)
    names, seen = rows.names, dict[str, object]()
    for line, name in names.items():
        if not name:
            raise FreqError(f'Row {line} has no station under "{station}". Fill it in, or delete the row.')
        if (first := seen.setdefault(station_key(name), line)) != line:
            raise FreqError(f"Row {line} repeats station {name} of row {first}. Keep one of the two.")
    columns = {name: _numbers(rows, name) for name in rows.cells.columns}
    table = pd.DataFrame({name: values for name, values in columns.items() if values is not None}, names.tolist())
    if table.empty:
        raise FreqError("It has no column of numbers. Give a heading row, then a row a station, such as station,area.")
    table.attrs["unused"] = [name for name in columns if name not in table]
    gaps = [note for name in table.columns for note in (*rows.gap_notes(name), *_code_notes(rows, name))]
    table.attrs["notes"] = (*rows.notes, *gaps)
    return table


def _code_notes(rows: StationRows, heading: str) -> list[Note]:
    coded = rows.numbers[heading].isin(_MISSING_CODES)
    if not coded.any():
        return []
    code, names = rows.cells[heading][coded].iloc[0], listed(rows.names[coded], 8)
    return [Note("missing_values", f'{code} under "{heading}" was taken as no value, for {names}.')]


def _numbers(rows: StationRows, heading: str) -> np.ndarray | None:
    """A column's values, or None if it holds text. A value that is impossible there is refused."""
    cells, values = rows.cells[heading], rows.numbers[heading].to_numpy()
    given, read = rows.given(heading), np.isfinite(values)
    if not read.any() or read.sum() < given.sum() / 2:
        return None
    faults = [(given & ~read, "is not a number")]
    values = np.where(np.isin(values, _MISSING_CODES), np.nan, values)
    if _heading([heading], _LATITUDE):
        faults.append((np.abs(values) > 90, "is not a latitude in degrees"))
    if _heading([heading], _LONGITUDE):
        faults.append((np.abs(values) > 360, "is not a longitude in degrees"))
    if _heading([heading], r"\barea|area\b|area_"):
        faults.append((values <= 0, "is not an area"))
    for wrong, cause in faults:
        if wrong.any():
            line, text = next(cells[wrong].items())
            raise FreqError(f'Row {line}: "{text[:40]}" under "{heading}" {cause}. Correct it, or leave it empty.')
    return values


def attributes_of(names: Iterable[Any], attributes: pd.DataFrame) -> pd.DataFrame:
    """The rows of these stations, under their own names; NaN for a station that the table lacks."""
    stations, keyed = list(names), attributes.set_axis([station_key(name) for name in attributes.index])
    if keyed.index.has_duplicates:
        raise FreqError(f"The attributes repeat {listed(attributes.index[keyed.index.duplicated()], 4)}. Keep one row.")
    found = keyed.reindex([station_key(name) for name in stations]).set_axis(stations)
    if found.isna().all(axis=None):
        raise FreqError(
            f"The attributes are for {listed(attributes.index, 3)}, but the stations are {listed(stations, 3)}. "
            "Name them alike."
        )
    return found
