"""Values and their times to a Record, with a note on all that was left out or is doubtful."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.kinds import infer_kind, repeated_years
from freqcore.io.record import Kind, Record, no_values
from freqcore.io.tables.dates import Stamps
from freqcore.io.wording import SHOWN, counted, listed

LONGEST_LIKELY_GAP = 100  # years
# Possible values, but often codes.
SUSPECT_MAXIMA = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)


@dataclass(frozen=True)
class SetApart:
    """Rows that the source says do not belong in the sample.

    `rows` is a mask. `note` is the code of the note that reports them, and `reason` completes "Set apart 3 values ...".
    """

    rows: np.ndarray
    note: str
    reason: str


def in_use(values: np.ndarray, apart: Iterable[SetApart]) -> np.ndarray:
    """Which rows have a value and are not set apart."""
    return ~np.logical_or.reduce([np.isnan(values), *(each.rows for each in apart)])


def assemble(
    name: str,
    values: np.ndarray,
    stamps: Stamps | None,
    *,
    unit: str = "",
    variable: str = "",
    kind: Kind | None = None,
    spells: bool = False,
    apart: Iterable[SetApart] = (),
    notes: Iterable[Note] = (),
) -> Record:
    """Make a record: sort the values by time, set apart repeated and rejected rows, and note what is doubtful.

    `values` has at least one number, and NaN for each gap, which `notes` must already account for. `stamps` has a known
    time for every row, or is None for undated values. Without a `kind` it is inferred, for which `spells` says that
    the table gives durations.
    """
    apart, notes = tuple(apart), list(notes)
    if (used := in_use(values, apart)).any():
        notes += _doubts(values[used])
    if kind == "continuous" and not (stamps and stamps.are_dates):
        raise FreqError("A continuous record needs dates, and this table has none. Set the date column or the kind.")
    if stamps is None:
        values = values[~np.isnan(values)]
        series = pd.Series(values, index=pd.RangeIndex(1, len(values) + 1, name="row"), name=name)
        return Record(name, series, unit=unit, notes=tuple(notes), kind=kind or "undated", variable=variable)

    order = np.argsort(stamps.values, kind="stable")
    all_rows, gaps = stamps.values, stamps.values[np.isnan(values)]
    if (all_rows[1:] < all_rows[:-1]).any() or np.isnan(values).any():
        all_rows = stamps.values[order]
        order = order[~np.isnan(values[order])]
        stamps = stamps.take(order)
    index = pd.Index(stamps.values, name="date" if stamps.are_dates else "year")
    series = pd.Series(values[order], index=index, name=name, copy=False)
    labels = {}
    if stamps.labels is not None:
        labelled = stamps.labels != ""
        labels = dict(zip(index[labelled].tolist(), stamps.labels[labelled], strict=True))
    copies = np.zeros(len(series), dtype=bool)
    if (stamps.values[1:] == stamps.values[:-1]).any():
        copies = pd.DataFrame({"when": stamps.values, "value": series.to_numpy()}).duplicated().to_numpy()
    kind = kind or infer_kind(stamps.values[~copies], all_rows, spells)
    # Two events of one year may well be equal.
    copies = copies & (stamps.are_dates or kind == "annual")
    if copies.any():
        rows = counted(int(copies.sum()), "row")
        message = f"Set apart {rows} repeating both the {index.name} and the value of another: {_when(index[copies])}."
        notes.append(Note("duplicate_rows", message))
    unwanted = copies
    for place, each in enumerate(apart):
        if (marked := each.rows[order] & ~unwanted).any():
            which = f"{counted(int(marked.sum()), 'value')} ({_when(index[marked], labels)})"
            notes.insert(place, Note(each.note, f"Set apart {which} {each.reason}."))
            unwanted = unwanted | marked
    excluded = no_values()
    if unwanted.any():
        series, excluded = series[~unwanted], series[unwanted]
    notes += _time_notes(series, kind, labels)
    missing = pd.Index(gaps) if kind == "continuous" else None
    return Record(name, series, excluded, unit, tuple(notes), kind, variable, labels=labels, _gaps=missing)


def _when(index: pd.Index, labels: dict[object, str] | None = None) -> str:
    entries = index.unique()[: SHOWN + 1]
    return listed((labels or {}).get(entry) or str(entry).removesuffix(" 00:00:00") for entry in entries)


def _time_notes(series: pd.Series, kind: Kind, labels: dict[object, str]) -> list[Note]:
    notes = []
    stamps = series.index.to_numpy()
    shared = series.index[1:][stamps[1:] == stamps[:-1]]
    if len(shared):
        message = (
            f"Kept {counted(len(shared), 'value')} with the same {series.index.name} as another: {_when(shared)}. "
            "If the table holds several stations or variables, set the station column."
        )
        notes.append(Note("duplicate_dates", message))
    elif kind == "annual" and len(stamps) and (repeats := repeated_years(stamps)):
        message = f"The record is taken as annual, though it has {counted(repeats, 'value')} in the same year"
        notes.append(Note("repeated_years", f"{message} as another."))
    years = stamps.astype("datetime64[Y]").astype(np.int64) if stamps.dtype.kind == "M" else stamps
    if len(jumps := np.flatnonzero(np.diff(years) > LONGEST_LIKELY_GAP)):
        around = " to ".join(_when(series.index[[row]]) for row in (jumps[0], jumps[0] + 1))
        notes.append(Note("distant_dates", f"The record jumps from {around}. Check for a mistyped year."))
    if labels and series.index.name == "date" and kind != "continuous":
        message = f"Placed {counted(len(labels), 'partial date')} on the first of the month or year"
        notes.append(Note.info("partial_dates", f"{message}: {listed(labels.values())}."))
    return notes


def _doubts(values: np.ndarray) -> list[Note]:
    notes = []
    largest, negative = values.max(), values[values < 0]
    if largest in SUSPECT_MAXIMA:
        times = counted(int((values == largest).sum()), "time")
        message = f"The largest value, {largest:g} ({times}), was kept. If it is a code, add it to the missing codes."
        notes.append(Note("suspect_code", message))
    if len(negative):
        examples = listed(f"{value:g}" for value in pd.unique(negative))
        message = f"Kept {counted(len(negative), 'negative value')}: {examples}. Add any code to the missing codes."
        notes.append(Note("negative_values", message))
    if len(values) > 4 and not len(negative) and largest > 0 and np.isclose(values[-1], values[:-1].sum(), rtol=1e-6):
        message = f"The last value, {values[-1]:g}, is the sum of the others."
        notes.append(Note("suspect_total", f"{message} If it is a total, remove it from the file."))
    return notes
