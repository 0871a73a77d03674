"""Annual values beside what may explain their change: time, a step, or another series joined by year."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.containers.source import Source, load
from freqcore.io.dataset import Dataset, same_station
from freqcore.io.origins import file_notes
from freqcore.io.preview import preview
from freqcore.io.reader import read
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array, floats, real
from freqcore.series.days import MONTHS
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.years import year_start, years_from
from freqcore.wording import listed, listed_runs

_FEWEST_BESIDE_STEP = 3
_BESIDE_THE_POINT = ("negative_values", "read_as_table", "unlikely_values")  # warnings that a covariate does not need


def _by_year(values: pd.Series, what: str, start_month: int | None = None) -> pd.Series:
    found = values.set_axis(pd.Index(years_from(values.index, start_month), name="year"))
    if found.index.has_duplicates:
        years = listed(found.index[found.index.duplicated()].unique())
        raise FreqError(f"{what} repeats these years: {years}. Keep one value a year.")
    return found


def yearly(record: Record, start_month: int = 1) -> pd.Series:
    """A record as a covariate. A daily or monthly one gives the mean of each year, which is named for its end."""
    values = record.values
    if values.index.name == "row":
        raise FreqError(f'"{record.name}" has no years, so it cannot be joined to the record. Add a column of years.')
    if record.kind != "continuous":
        return values.copy()
    return values.groupby(years_from(values.index, start_month)).mean()


def is_dated(index: pd.Index) -> bool:
    """Whether an index holds dates, or whole numbers that can be years."""
    whole = pd.api.types.is_integer_dtype(index) and len(index) and 1000 < index.min() <= index.max() < 3000
    return isinstance(index, pd.DatetimeIndex) or (bool(whole) and index.name != "row")


def _starts(own: pd.Index, other: pd.Index | None) -> tuple[int | None, int | None]:
    """The month that starts the record's years, and the covariate's if it is dated by the same events."""
    if not isinstance(own, pd.DatetimeIndex):
        return None, None
    if isinstance(other, pd.DatetimeIndex):
        days, others = own.normalize(), other.normalize()
        if 2 * others.isin(days).sum() > min(len(days), len(others)):
            start = year_start(days.union(others))
            return start, start
    return year_start(own), None


def paired(sample: Sample, covariate: Any, step: float | None) -> tuple[Sample, Array, pd.Series | None]:
    """Join annual values to a `covariate`, to a `step` in some year or, given neither, to time.

    Returns the sample without the years that have no match, the covariate of each value, and the covariate by year,
    which is None if the years are not known.
    """
    if not sample.independent or sample.observed_years or sample.series in ("peaks", "deficits"):
        raise FreqError("A changing model needs one value a year. Choose annual maxima or minima.")
    dated = sample.values.index.name != "row"
    start, its_start = _starts(sample.values.index, covariate.index if isinstance(covariate, pd.Series) else None)
    values = _by_year(sample.values, "The record", start) if dated else sample.values
    known = None
    if step is not None and covariate is not None:
        raise FreqError("Give either a covariate or the year of a step, not both.")
    if covariate is None:
        if not dated:
            raise FreqError("These values have no years. Load a file with years or dates, or give a covariate.")
        years = values.index.to_numpy(dtype=float)
        z = years if step is None else (years >= real(step, "The year of the step")).astype(float)
        if step is not None and min(z.sum(), z.size - z.sum()) < _FEWEST_BESIDE_STEP:
            raise FreqError(
                f"A step needs {_FEWEST_BESIDE_STEP} years on each side, and the record runs from {years[0]:.0f} to "
                f"{years[-1]:.0f}. Choose another year."
            )
    elif dated and isinstance(covariate, pd.Series) and is_dated(covariate.index):
        given = pd.Series(floats(covariate, "The covariate"), covariate.index)
        known = _by_year(given, "The covariate", its_start).dropna()
        z = known.reindex(values.index).to_numpy()
    elif (z := floats(covariate, "The covariate")).shape != values.shape:
        raise FreqError(
            f"The covariate has {z.size:,} values and the record {values.size:,}. Give one for each, or a Series "
            "indexed by year."
        )
    matched = np.isfinite(z)
    notes = (*sample.notes, *getattr(covariate, "attrs", {}).get("notes", ()))
    if not matched.any():
        raise FreqError("The covariate has no value for any year of the record. Check its years.")
    if not matched.all():
        which = f"{(~matched).sum():,} {'years' if dated else 'rows'} have no value of the covariate, and are left out"
        notes += (Note("unmatched_years", f"{which}: {listed_runs(values.index[~matched], 200)}."),)
    if start and start > 1:
        message = f"Here a year starts in {MONTHS[start]}, so that each has one value, and is named for its end."
        notes += (Note.info("year_start", message),)
    if known is None and dated:
        known = pd.Series(z, values.index)[matched]
    return replace(sample, values=values[matched], notes=notes, labels={}, times=None), z[matched], known


def covariate_overrides(content: bytes, column: str | None, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `read` that give one column of a file, with the decimal mark that its other columns settle."""
    wanted = {**overrides, "value_column": column}
    if column and not overrides.get("decimal") and (seen := preview(content, wanted)):
        marks = {name.casefold(): mark for name, mark in seen.settled_marks.items()}
        wanted["decimal"] = marks.get(column.strip().casefold())
    return wanted


def read_covariate(source: Source, column: str | None, name: str | None = None, /, **overrides: Any) -> Dataset:
    """A table read for the covariate in this column, or else in its likeliest."""
    file = load(source, name)
    return read(file.content, name=file.name, **covariate_overrides(file.content, column, overrides))


def _has_stations(data: Dataset, like: Record) -> bool:
    return sum(record.variable == like.variable for record in data.values()) > 1


def covariate_in(data: Dataset, of: Record, recipe: Recipe, own: Dataset | None = None) -> pd.Series:
    """The covariate by year for the record `of`, from a table (`data`) that was read for it.

    A table of one station serves any record; among several stations, only the record's own will do. `own` is the
    dataset that holds the record, if that came from the same file.
    """
    record, first = same_station(data, of.name), next(iter(data.values()))
    if record is None and (_has_stations(data, first) or (own and _has_stations(own, of))):
        raise FreqError(
            f'There is no "{first.variable}" for station {of.name}, only for {listed(data, 5)}. Choose another '
            "covariate or station."
        )
    record = record or first
    start = recipe.chosen("start_month") if recipe.series in ("maxima", "minima") else 1
    found = yearly(record, recipe.season[0] if recipe.season else start).rename(record.variable or record.name)
    # What the reader says of the record's own file is shown with the record.
    warnings = [note for note in record.notes if note.severity == "warning"]
    notes = warnings if own else [*file_notes(data, record), *record.notes]
    found.attrs["notes"] = tuple(note.about("The covariate") for note in notes if note.code not in _BESIDE_THE_POINT)
    return found
