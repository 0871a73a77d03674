"""Columns of codes that name stations together, such as a basin's number and a gauge's number within it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.tables.columns import FRACTION, holds_numbers
from freqcore.io.tables.dates import Stamps, map_distinct
from freqcore.io.tables.headings import role_of, words_of
from freqcore.io.tables.timeline import Samples, TimeColumns, mostly, whole_number, without_point_zero
from freqcore.io.tables.unit_words import unit_of
from freqcore.io.wording import listed

_SHORTEST_RUN = 3  # rows, on average


class StationCodes(NamedTuple):
    """The `columns` that tell stations apart. They are `certain` if they stand or are headed where names would be."""

    columns: list[str]
    certain: bool


def find_station_codes(
    cells: pd.DataFrame, free: Samples, times: TimeColumns, stamps: Stamps, stations: pd.Series | None
) -> StationCodes | None:
    """Those of the `free` columns that tell apart rows which `stations` still mixes, if there are any."""
    free = {name: [without_point_zero(cell) for cell in sample] for name, sample in free.items()}
    codes = [name for name in free if _may_be_code(name, free[name])]
    if not codes:
        return None
    names = list(cells.columns)
    leading = [name for name in codes if names.index(name) < min(map(names.index, times.names))]
    numbered = [name for name in codes if mostly(free[name], str.isdecimal, 0.95)]
    groups = np.zeros(len(cells), dtype=np.int64) if stations is None else pd.factorize(stations)[0]
    found = changing_where_dates_restart(cells[codes], stamps.values, groups)
    found = found or _resolving_shared_dates(cells[[name for name in leading if name in numbered]], stamps, groups)
    if not found:
        return None
    if set(found) & set(leading):
        # A part that all the stations share still belongs to their number.
        shared = [name for name in leading if name in numbered and cells[name].groupby(groups).nunique().max() == 1]
        return StationCodes([name for name in leading if name in found or name in shared], True)
    two_numbers = (len(found) > 1 or stations is not None) and set(found) <= set(numbered)
    return StationCodes(found, two_numbers or any(role_of(name) == "station" for name in found))


def _may_be_code(name: str, sample: list[str]) -> bool:
    headed = role_of(name) in ("", "station", "counter") or (role_of(name) == "flag" and "code" in words_of(name))
    # The largest, second largest and third largest floods of each year are one station's.
    if {"rank", "order"} & set(words_of(name)):
        return False
    return bool(sample) and headed and not unit_of(name) and not mostly(sample, FRACTION.fullmatch, 0.2)


def changing_where_dates_restart(codes: pd.DataFrame, when: np.ndarray, groups: np.ndarray) -> list[str]:
    """The columns of `codes` that are constant in runs of rows, between which the dates of a group start again."""
    order = np.argsort(groups, kind="stable")
    same_group = np.diff(groups[order]) == 0
    steps = np.sign(np.diff(when[order].astype(np.int64))) * same_group
    restarts = steps == (-1 if steps.sum() >= 0 else 1)
    if not restarts.any():
        return []
    changes = {}
    for name in codes:
        changed = (np.diff(pd.factorize(codes[name])[0][order]) != 0) & same_group
        in_runs = 0 < changed.sum() < len(when) / _SHORTEST_RUN
        # A station may open after the one above it has closed, so not every change is a restart.
        if in_runs and restarts[changed].mean() >= 0.5 and (codes[name] != "").all():
            changes[str(name)] = changed
    if not changes or np.logical_or.reduce(list(changes.values()))[restarts].mean() < 0.5:
        return []
    return list(changes) if _overlap(codes[list(changes)], when, groups) else []


def _overlap(codes: pd.DataFrame, when: np.ndarray, groups: np.ndarray) -> bool:
    """Whether rows under different codes cover the same time, and share more than one year if there are several.

    Historic floods under a code of their own also start the dates again, as do seasons listed from last to first.
    """
    years = when.astype("datetime64[Y]").astype(np.int64) if when.dtype.kind == "M" else when
    rows = pd.DataFrame({"group": groups, "code": codes.groupby(list(codes)).ngroup().to_numpy(), "year": years})
    spans = rows.assign(when=when).groupby(["group", "code"])["when"].agg(["min", "max"]).sort_values("min")
    at_once = (spans["min"] <= spans.groupby("group")["max"].shift()).any()
    shared_years = rows.drop_duplicates().duplicated(["group", "year"]).sum()
    return bool(at_once and shared_years >= min(2, rows["year"].nunique()))


def _resolving_shared_dates(codes: pd.DataFrame, stamps: Stamps, groups: np.ndarray) -> list[str]:
    """In a table sorted by date the codes have no runs, but together they explain why the dates repeat."""
    if codes.shape[1] < 2:
        return []
    rows = pd.DataFrame({"group": groups, "when": stamps.values})
    repeats = rows.duplicated().sum()
    if repeats <= 0.1 * len(rows):
        return []
    rows["code"] = codes.groupby(list(codes)).ngroup().to_numpy()
    resolved = rows["code"].nunique() <= len(rows) / _SHORTEST_RUN and rows.duplicated().sum() <= 0.02 * repeats
    return [str(name) for name in codes if codes[name].nunique() > 1] if resolved else []


def only_pass_for_dates(parts: pd.DataFrame, years: np.ndarray) -> bool:
    """Whether two columns before the years, as in "3, 14, 1990", number stations and are no month and day.

    Both may come again every year. But days of observation follow a pattern, and are listed year by year.
    """
    pairs = parts.drop_duplicates()
    counts = pairs.nunique()
    if not 2 <= len(pairs) <= len(parts) / 5 or counts.max() >= 28:
        return False
    numbers = [set(map_distinct(pairs[name], whole_number)) for name in pairs]
    if set(range(1, 13)) in numbers or any(each <= {28, 29, 30, 31} for each in numbers):
        return False
    if changing_where_dates_restart(parts, years, np.zeros(len(parts), dtype=np.int64)):
        return True
    same_days_each_month = len(pairs) == counts.prod()
    every_year = len(parts) >= 0.8 * len(pairs) * len(np.unique(years))
    return bool(len(pairs) < 12 and every_year and not same_days_each_month and not _run_on_daily(numbers))


def _run_on_daily(numbers: list[set[float]]) -> bool:
    """Whether the days cross the end of a month, as a week of observation may."""
    return any({1, 30} <= each or {1, 28} <= each or {1, 31} <= each for each in numbers)


def leaves_values(codes: StationCodes, free: Samples) -> bool:
    """Whether a column of numbers is left. If not, the "codes" are the values, and the table is sorted by them."""
    return any(holds_numbers(name, sample) for name, sample in free.items() if name not in codes.columns)


def joined_names(parts: list[pd.Series]) -> pd.Series:
    """The name of each row's station: "3.14" from numbers, and "North 14" from anything else."""
    parts = [part.map({cell: without_point_zero(cell) for cell in part.unique()}) for part in parts]
    mark = "." if all(cell.isdecimal() for part in parts for cell in part.unique()) else " "
    names = parts[0]
    for part in parts[1:]:
        names = names + mark + part
    return names


def mixes(stations: pd.Series | None, codes: pd.DataFrame) -> bool:
    """Whether any one of the `stations` has rows under different codes."""
    groups = np.zeros(len(codes)) if stations is None else pd.factorize(stations)[0]
    return bool((codes.groupby(groups).nunique() > 1).any(axis=None))


def codes_note(codes: StationCodes) -> Note:
    """That the rows were split by these columns, or a warning that they may need to be."""
    columns = listed(f'"{name}"' for name in codes.columns)
    if codes.certain:
        message = f"The table holds several stations, told apart by {columns}, so its rows were split."
        return Note.info("split_by_codes", f"{message} To join them, choose to have no station column.")
    message = f"The dates start again where {columns} changes, so several stations may be mixed in one record."
    return Note("stations_mixed", f"{message} If so, set the station column.")
