"""Which columns hold measurements, judged by their cells as well as their headings."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.first_release import former_role
from freqcore.io.record import Record
from freqcore.io.tables.column_quantities import Meaning
from freqcore.io.tables.columns import FRACTION, STATION_WORDS, holds_numbers
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.headings import VALUE_RANKS, names_lesser_statistic, names_maxima, words_of
from freqcore.io.tables.numbers import MISSING_NUMBERS, is_number, to_floats
from freqcore.io.tables.spellings import parse_year
from freqcore.io.tables.table import NoNumbers
from freqcore.io.tables.timeline import Samples, holds_stamps, mostly
from freqcore.io.tables.unit_words import FLOW_UNITS
from freqcore.io.wording import listed

JUDGED_ROWS = 2000
ACCUMULATION = re.compile(r"(?i)period.*measured|days.*accumul|accumul.*(?:days|period)")
_DERIVED = re.compile(
    r"(?i)%|(?<![a-z])(?:log(?:10)?|ln|sorted|ranked|uncertainty|error|anomaly|cumulative|percent)(?![a-z])"
)
CONSTANT = "one value throughout"
LAST = VALUE_RANKS["counter"]


@dataclass(frozen=True)
class Judged:
    """Which columns of numbers are measurements.

    Attributes
    ----------
    ranks
        The rank of each that is, the likeliest first.
    passed_over
        What each of the others holds, for those whose headings alone would have let them in.
    first_by_heading
        The column that the first release took, which judged by headings alone; "" if that is no likely measurement.
    """

    ranks: dict[str, int]
    passed_over: dict[str, str]
    first_by_heading: str = ""


def judge_columns(
    cells: pd.DataFrame,
    samples: Samples,
    meanings: dict[str, Meaning],
    stamps: Stamps | None,
    stations: pd.Series | None,
) -> Judged:
    """Rank the columns in `samples`, which are those that are not times or stations, as measurements.

    Headings give the first order. Among several columns, the cells then rule out constants, codes and counters, and
    put derived columns, such as logarithms, last.
    """
    numeric = [name for name, sample in samples.items() if holds_numbers(name, sample)]
    by_heading = _ranked({name: former_role(name) for name in numeric}, cells, samples)
    ranks = _ranked({name: meanings[name].role for name in numeric}, cells, samples)
    passed = {name: "codes" for name in by_heading if name not in ranks}
    if len(ranks) > 1:
        rows = np.arange(len(cells))[:: len(cells) // JUDGED_ROWS + 1]
        parts = _date_parts(stamps.take(rows)) if stamps else []
        values = {name: _values(cells[name].iloc[rows]) for name in ranks}
        found = {name: _other_than_measured(name, meanings[name], values[name], samples, parts) for name in ranks}
        found |= {name: CONSTANT for name in ranks if _is_constant(cells[name], values[name], stations, rows)}
        if not all(found.values()):
            # A gauge that is stuck must keep its row in a table of results.
            flows = any(meanings[name].role == "flow" for name in ranks if not found[name])
            for name in [name for name in ranks if found[name] == CONSTANT and flows]:
                if meanings[name].role == "flow" or "stage" in words_of(name):
                    found[name] = ""
                    if name == next(iter(ranks)):
                        ranks[name] = LAST
            passed |= {name: reason for name, reason in found.items() if reason}
            ranks = {name: rank for name, rank in ranks.items() if name not in passed}
        derived = [name for name in ranks if _DERIVED.search(name)]
        if any(name not in derived and ranks[name] < VALUE_RANKS["minor"] for name in ranks):
            ranks |= dict.fromkeys(derived, LAST)
        codelike = [name for name in ranks if not meanings[name].unit and _distinct_codes(values[name]) <= 12]
        if any(name not in codelike and ranks[name] < VALUE_RANKS["minor"] for name in ranks):
            ranks |= {name: LAST for name in codelike if not meanings[name].role or len(name) <= 2}
    ranks = dict(sorted(ranks.items(), key=lambda item: item[1]))
    _refuse_unread_values(samples, meanings, ranks)
    first = next(iter(by_heading), "")
    return Judged(ranks, passed, first if ranks.get(first, LAST) < LAST else "")


def _refuse_unread_values(samples: Samples, meanings: dict[str, Meaning], ranks: dict[str, int]) -> None:
    """A lesser column must not stand in for one that is headed as flow or rain and holds numbers in disguise."""
    if min(ranks.values(), default=LAST) <= VALUE_RANKS["peak"]:
        return
    for name, sample in samples.items():
        disguised = sample and mostly(sample, re.compile(r"\D{0,8}[0-9][0-9.,]*\D{0,12}").fullmatch)
        if name not in ranks and meanings[name].role == "flow" and disguised:
            raise NoNumbers(
                f'The cells under "{name}", such as "{sample[0]}", are not plain numbers. Remove what stands beside '
                "each number, or set another value column."
            )


def _ranked(roles: dict[str, str], cells: pd.DataFrame, samples: Samples) -> dict[str, int]:
    ranks = {}
    for name, role in roles.items():
        sample, words = samples[name], words_of(name)
        # A lone column headed "Data" or "Gauge" can only be the values.
        if role == "station" and len(roles) == 1 and len(set(sample)) > len(sample) / 2:
            role = "station" if {"id", "no", "nr", "number"} & set(words) else ""
        if role == "station" and len(words) == 1 and mostly(sample, FRACTION.fullmatch):
            role = "level"
        if words == ["data"] or (role == "year" and len(words) > 1 and not mostly(sample, parse_year)):
            role = ""
        if role not in VALUE_RANKS or (not role and mostly(sample, re.compile("0[0-9]{4,}$").match, 0.9)):
            continue
        if not role and len(roles) > 1 and (_counts_rows(cells[name]) or len(set(sample)) == 1 < len(sample)):
            role = "counter"
        ranks[name] = VALUE_RANKS[role]
    return dict(sorted(ranks.items(), key=lambda item: item[1]))


def _counts_rows(column: pd.Series) -> bool:
    numbers = [int(cell) for cell in column.iloc[:200].tolist() if cell.isdecimal() and len(cell) < 10]
    return len(numbers) >= 3 and np.mean(np.diff(numbers) == 1) > 0.8


def _values(cells: pd.Series) -> np.ndarray:
    """The numbers in a column, read roughly since the decimal mark is not settled yet."""
    try:
        values = np.array([cell.replace(",", ".") or "nan" for cell in cells.tolist()], dtype=float)
    except ValueError:
        values = to_floats(cells.str.replace(",", ".", regex=False))
    return np.where(np.isin(values, MISSING_NUMBERS) | np.isinf(values), np.nan, values)


def _date_parts(stamps: Stamps) -> list[np.ndarray]:
    if not stamps.are_dates:
        return [stamps.values]
    index = pd.DatetimeIndex(stamps.values)
    parts = [index.year, index.month, index.day, index.day_of_year, index.hour, index.quarter, index.isocalendar().week]
    return [part.to_numpy(dtype=float, na_value=np.nan) for part in parts]


def _is_constant(column: pd.Series, values: np.ndarray, stations: pd.Series | None, rows: np.ndarray) -> bool:
    """Whether each station has one value throughout. `values` are the column's numbers in the sampled `rows`."""
    known = ~np.isnan(values)
    groups = np.zeros(len(rows)) if stations is None else pd.factorize(stations.iloc[rows])[0]
    count = len(np.unique(groups[known]))
    # A river may be dry throughout.
    if known.sum() < 3 * max(count, 1) or not values[known].any():
        return False
    if len(set(zip(groups[known], values[known], strict=True))) > count:
        return False
    return len(rows) == len(column) or sum(map(is_number, column.unique()[: 3 * count + 9])) <= count + 1


def _distinct_codes(values: np.ndarray) -> float:
    """How many small whole numbers a column repeats; infinite if it holds anything else."""
    values = values[~np.isnan(values)]
    distinct = np.unique(values)
    coded = len(values) >= 8 and len(distinct) <= len(values) / 3 and not (distinct % 1).any()
    return len(distinct) if coded and distinct[0] >= -9 and distinct[-1] <= 255 else np.inf


def _other_than_measured(
    name: str, meaning: Meaning, values: np.ndarray, samples: Samples, parts: list[np.ndarray]
) -> str:
    """What the column holds, if that is no measurement."""
    if ACCUMULATION.search(name) and not meaning.unit:
        return "lengths of time"
    known = values[~np.isnan(values)]
    if meaning.unit or len(known) < 3:
        return ""
    if "rank" in words_of(name):
        return "ranks"
    if holds_stamps(samples[name]):
        return "time stamps"
    if (known % 1).any() or not known.any():
        return ""
    flagged = re.fullmatch(r"(?i)q[a-z]?[ _](.+)|(.+?)[ _]?(?:f|q[a-z]?)", name)
    if flagged and (flagged[1] or flagged[2]) in samples and len(np.unique(known)) <= 12 and known.max() <= 255:
        return "quality codes"
    if meaning.role not in ("", "counter"):
        return ""
    distinct = np.unique(known)
    if len(known) >= 5 and known.min() <= 1 and known.max() <= len(known) and len(distinct) >= 0.85 * len(known):
        return "serial numbers or ranks"
    if len(known) >= 5 and np.mean(np.diff(known) == np.median(np.diff(known))) > 0.9 and len(distinct) == len(known):
        return "serial numbers"
    # A water year may differ from the calendar year by one.
    if len(distinct) > 1 and any(
        np.mean(np.abs(values - part) <= np.where(part > 1000, 1, 0)) > 0.95 for part in parts
    ):
        return "part of the date"
    if _distinct_codes(values) <= 4 and len(known) >= 12:
        return "codes"
    if distinct[0] >= 1000 and len(distinct) <= len(known) / 6 and np.count_nonzero(np.diff(known)) < 2 * len(distinct):
        return "identifiers"
    return ""


def choice_notes(judged: Judged, meanings: dict[str, Meaning], headed: bool) -> list[Note]:
    """What was passed over, and a warning if the first column won only by standing further left."""
    notes = []
    if judged.passed_over:
        which = listed((f'"{name}" ({reason})' for name, reason in judged.passed_over.items()), 10)
        notes.append(Note.info("column_passed_over", f"Not measurements, unless set as the value column: {which}."))
    best, *others = judged.ranks
    rivals = [name for name in others if judged.ranks[name] == judged.ranks[best]]
    meaning = meanings[best]
    if unlike := [name for name in rivals if meanings[name].rain != meaning.rain and meaning.role == "flow"]:
        other = max(unlike, key=lambda name: meanings[name].unit in FLOW_UNITS)
        message = f'The table holds both rain and flow, as separate records: first "{best}", then "{other}".'
        notes.append(Note("rain_and_flow", f"{message} Check that you have the one that you want."))
    elif headed and others and not meaning.role and not _head_stations([best, *rivals], meanings):
        message = f'"{best}" was taken as the values, though its heading does not say what it holds.'
        notes.append(Note("column_guessed", f"{message} Check it against the other columns: {listed(others)}."))
    return notes


def _head_stations(names: list[str], meanings: dict[str, Meaning]) -> bool:
    units = {meanings[name].unit for name in names}
    numbered = all(re.search("[0-9]{3}", name) or STATION_WORDS & set(words_of(name)) for name in names)
    return numbered or (len(units) == 1 and "" not in units)


def maxima_note(records: list[Record]) -> list[Note]:
    """A warning if annual means or minima stand before the maxima, where they would pass for floods."""
    first = records[0]
    if first.kind == "continuous" or not names_lesser_statistic(first.variable):
        return []
    if not (peaks := next((each.variable for each in records if names_maxima(each.variable)), "")):
        return []
    message = f'The table has several statistics, as separate records: first "{first.variable}", then "{peaks}".'
    return [Note("several_statistics", f"{message} For floods, choose the maxima.")]
