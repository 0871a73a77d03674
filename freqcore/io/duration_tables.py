"""A table of annual maxima with a column a duration: which they are, and whether it holds depths or intensities."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.dataset import Options, Reading
from freqcore.io.durations import LENGTH, SECONDS, duration_label, length_of
from freqcore.io.record import Record, index_labels
from freqcore.io.tables.headings import ROLES, names_lesser_statistic, names_rain, words_of
from freqcore.io.tables.spellings import fold
from freqcore.io.tables.unit_words import DEPTH_UNITS, FLOW_UNITS, unscaled
from freqcore.wording import listed

BY_DURATION = {"depths": "Depths of rain", "intensities": "Intensities per hour", "none": "Not durations"}
Durations = dict[Record, pd.Timedelta]

# A bare number is a duration only among those that are customary, and beside one that little else would be.
_MINUTES = {1, 2, 3, 5, 6, 10, 12, 15, 18, 20, 25, 30, 40, 45, 50, 60, 90, 120, 150, 180, 240, 270, 300, 360, 480}
_MINUTES |= {540, 600, 720, 840, 960, 1080, 1200, 1440, 1800, 2160, 2880, 4320, 5760, 7200, 8640, 10080, 14400}
_HOURS = {1, 2, 3, 4, 6, 8, 9, 12, 18, 24, 36, 48, 72, 96}
_BARE = re.compile(r"(?:(?:[dhipr]|min|duration|dauer|duree)[ _]?)?([1-9][0-9]{0,4})(?: ?[(\[].*[)\]])?")
_CLEAR = 0.85  # the share of steps from one duration to the next that must go one way
_NOT_PER_HOUR = re.compile(r"/ ?\(?(?:min|s|ha|d|day)\b")
# These doubt the first column, whose heading turns out to say what it holds.
_SETTLED = ("column_guessed", "unlikely_values", "several_statistics")


def with_durations(reading: Reading, options: Options) -> Reading:
    """The reading with `duration` and `intensity` set on the records of any table by duration. No value changes."""
    if options.by_duration == "none":
        return reading
    marked, notes = dict[Record, Record](), list[Note]()
    for durations in _tables(reading, told=options.by_duration is not None):
        intensity, said = _what_it_holds(durations, options.by_duration)
        marked |= {each: replace(each, duration=length, intensity=intensity) for each, length in durations.items()}
        notes += said + ([] if intensity is None else _order_notes(durations, intensity))
    settled = _SETTLED if reading.records[0] in marked else ()
    notes += [note for note in reading.notes if note.code not in settled]
    return replace(reading, records=[marked.get(each, each) for each in reading.records], notes=notes)


def _tables(reading: Reading, told: bool) -> list[Durations]:
    """Each set of two or more records that differ only in their duration, shortest first."""
    yearly = [each for each in reading.records if each.kind in ("annual", "undated") and len(each.values)]
    # A long table has been split by its column of durations, whose cells name the records.
    is_long = bool({"duration", "dauer", "duree", "durata"} & set(words_of(reading.layout.station_column or "")))
    headings = {each: fold(each.name if is_long else each.variable) for each in yearly}
    has_hours = any(SECONDS.get(word) == 3600 for text in headings.values() for _, word in LENGTH.findall(text))
    by_unit: dict[str, dict[Record, tuple[pd.Timedelta, str]]] = defaultdict(dict)
    for record, heading in headings.items():
        if (found := _in_heading(heading, has_hours)) and _is_rain_or_flow(record, found[1]):
            by_unit[record.unit][record] = found
    tables: dict[tuple[str, str], Durations] = defaultdict(dict)
    for unit, columns in by_unit.items():
        repeated = len({length for length, _ in columns.values()}) < len(columns)
        for record, (length, rest) in columns.items():
            tables[unit, rest if repeated else ""][record] = length
    named = [_in_order(each) for each in tables.values() if len(set(each.values())) == len(each) > 1]
    if named := [each for each in named if told or not _may_be_codes(each, headings)]:
        return named
    bare = _in_order(_of_bare_numbers(headings))
    return [bare] if bare and (told or is_long or _is_like_rain(bare)) else []


def _in_order(durations: Durations) -> Durations:
    return dict(sorted(durations.items(), key=lambda item: item[1]))


def _in_heading(heading: str, has_hours: bool) -> tuple[pd.Timedelta, str] | None:
    """The one duration in a folded heading, and the rest of it. "5m" is in metres, unless hours stand beside it."""
    units = SECONDS | ({"m": 60} if has_hours else {})
    found = [match for match in LENGTH.finditer(heading) if units.get(match[2], 0) >= 60]
    if len(found) != 1 or not (length := length_of(found[0][1], units[found[0][2]])):
        return None
    return length, f"{heading[: found[0].start()]} {heading[found[0].end() :]}"


def _is_rain_or_flow(record: Record, rest: str) -> bool:
    """Whether the record may be of maxima of rain or flow, by its unit and the `rest` of its heading."""
    words = re.sub("total|mean|average", "", rest)  # over the duration
    roles = {ROLES.get(word) for word in words_of(words)}
    if names_lesser_statistic(words) or roles & {"date", "flag", "counter"} or re.search("wind|gust|temp|°", words):
        return False
    if "level" in roles and not names_rain(words):
        return False
    return unscaled(record.unit) in ("", *DEPTH_UNITS, *FLOW_UNITS) or record.unit.startswith(("mm/", "in/"))


def _may_be_codes(durations: Durations, headings: dict[Record, str]) -> bool:
    """Stations may be called 1D and 2H, but their values then follow no order."""
    words = {word for record in durations for _, word in LENGTH.findall(headings[record])}
    return all(len(word) == 1 for word in words) and not _says_rain(durations) and not _is_like_rain(durations)


def _of_bare_numbers(headings: dict[Record, str]) -> Durations:
    numbers = {record: int(match[1]) for record, text in headings.items() if (match := _BARE.fullmatch(text))}
    found = set(numbers.values())
    if len(found) < max(3, len(numbers)) or any(unscaled(each.unit) not in ("", *DEPTH_UNITS) for each in numbers):
        return {}
    if found <= _HOURS and 24 in found:
        return {record: pd.Timedelta(hours=number) for record, number in numbers.items()}
    if found <= _MINUTES and (found & {120, 180, 360, 720, 1440} or {15, 30, 60} <= found):
        return {record: pd.Timedelta(minutes=number) for record, number in numbers.items()}
    return {}


def _side_by_side(durations: Durations) -> pd.DataFrame:
    """A row a year, and a column for each duration in hours."""
    hours = {record: length / pd.Timedelta(hours=1) for record, length in durations.items()}
    return pd.DataFrame({hours[each]: each.values[~each.values.index.duplicated()] for each in durations})


def _direction(table: pd.DataFrame) -> int:
    """1 if the values clearly rise with the duration, -1 if they clearly fall, and otherwise 0."""
    changes = np.diff(table.to_numpy(), axis=1)
    rises, falls = (changes > 0).sum(), (changes < 0).sum()
    if rises + falls < 3 or max(rises, falls) < _CLEAR * (rises + falls):
        return 0
    return 1 if rises > falls else -1


def _is_like_rain(durations: Durations) -> bool:
    """Whether depths rise with the duration while intensities fall, whichever the values are."""
    table = _side_by_side(durations)
    direction = _direction(table)
    return direction != 0 and _direction(table / table.columns.to_numpy() ** direction) == -direction


def _says_rain(records: Iterable[Record]) -> bool:
    return any(names_rain(each.variable) or unscaled(each.unit) in DEPTH_UNITS for each in records)


def holds_flows(record: Record) -> bool:
    """Whether a record of a table by duration is of flows or their volumes, and not of rain."""
    if unscaled(record.unit) in FLOW_UNITS:
        return True
    return not names_rain(record.variable) and any(ROLES.get(word) == "flow" for word in words_of(record.variable))


def _what_it_holds(durations: Durations, told: str | None) -> tuple[bool | None, list[Note]]:
    """Whether the values are rates, or None if that is open, and the note that says so."""
    first = next(iter(durations))
    unit, direction = unscaled(first.unit), _direction(_side_by_side(durations))
    table = f"The table is of one station, by duration: {listed(map(duration_label, durations.values()))}."
    if holds_flows(first) and not told:
        return unit in FLOW_UNITS[:-2] or (not unit and direction < 0), [Note.info("by_duration", table)]
    per_hour = unit.endswith(("/h", "/hr")) or bool(re.search(r"/ ?h(?:r|our)?\b", fold(first.variable)))
    by_unit = True if per_hour else False if unit in ("mm", "cm", "in") else None
    by_values = None if direction == 0 else direction < 0
    doubt = ""
    if by_unit is not None and by_values is not None and by_unit != by_values:
        doubt = f"Its values {'fall' if by_values else 'rise'} with the duration, which does not suit their unit."
    elif by_unit is None and by_values is None:
        doubt = "Neither a unit nor the values show whether it holds depths or intensities."
    elif by_values and not per_hour and _NOT_PER_HOUR.search(f"{fold(first.variable)} {unit}"):
        doubt = "Its values seem to be intensities, but not per hour."
    elif by_values and not _says_rain(durations) and min(durations.values()) >= pd.Timedelta(days=1):
        doubt = "Its values fall with the duration, as intensities of rain do, but so do mean flows."
    if doubt and not told:
        return None, [Note("depths_or_intensities", f"{table} {doubt} Say what it holds, or give its unit.")]
    intensity = told == "intensities" if told else bool(by_values if by_unit is None else by_unit)
    reason = "by choice" if told else "by their unit"
    if not told and by_unit is None:
        reason = f"since they {'fall' if intensity else 'rise'} with the duration"
    message = f"{table} Its values are taken as {'rain per hour' if intensity else 'depths of rain'}, {reason}."
    return intensity, [Note.info("by_duration", message)]


def _rounding(values: pd.Series) -> float:
    """How far the values may be from the truth for having been written with so few decimals."""
    known = values.dropna().to_numpy()
    return next((0.5 / 10**places for places in range(4) if np.allclose(known, known.round(places), 0, 1e-9)), 1e-4)


def _order_notes(durations: Durations, intensity: bool) -> list[Note]:
    """A warning on the years in which a longer duration holds less than a shorter, by more than rounding explains."""
    table, first = _side_by_side(durations), next(iter(durations))
    hours = table.columns.to_numpy() if intensity else np.ones(table.shape[1])
    slack = hours * [_rounding(column) for _, column in table.items()] * intensity
    labels, found = list(map(duration_label, durations.values())), []
    for year, depths in zip(index_labels(table.index, first.labels), table.to_numpy() * hours, strict=True):
        for short, long in pairwise(np.flatnonzero(~np.isnan(depths))):
            if depths[long] + slack[long] < depths[short] - slack[short]:
                found.append(f"{year} ({labels[long]} under {labels[short]})")
    what = "volume" if holds_flows(first) else "rain"
    message = f"A longer duration has less {what} than a shorter in {listed(found)}. The values are kept as they stand."
    return [Note("durations_out_of_order", message)] if found else []


def stations_like(records: Iterable[Record], record: Record) -> list[Record]:
    """Those of the records that may be stations beside this one, itself among them: not its other durations."""
    return [each for each in records if each.duration == record.duration]


def require_stations(given: Iterable[object]) -> None:
    """Refuses records or samples of several durations where stations are wanted."""
    durations = sorted({length for each in given if (length := getattr(each, "duration", None)) is not None})
    if len(durations) > 1:
        raise FreqError(
            f"These records are durations ({listed(map(duration_label, durations), 4)}), and not so many stations. "
            "Give one duration at several stations, or fit the durations together."
        )
