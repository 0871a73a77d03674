"""From a record, or bare values, to the sample that is fitted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, NoCompleteYear, Note
from freqcore.io.dataset import Dataset
from freqcore.io.kinds import infer_kind
from freqcore.io.origins import file_notes
from freqcore.io.record import Kind, Record
from freqcore.numerics.arrays import finite_sample, one_of
from freqcore.profiles import LIBRARY
from freqcore.series import days as by_day
from freqcore.series.aside import absent_names, without_aside
from freqcore.series.extraction import extract, shown_unit, steps_for, threshold_of
from freqcore.series.quantities import is_minimum
from freqcore.series.recipe import Recipe, checked_recipe
from freqcore.series.sample import Sample
from freqcore.series.selection import completed, readings_needed, time_observed, value_names, within_years
from freqcore.series.slips import likely_slips, with_skipped_named, with_slips_named, without_days
from freqcore.series.units import unit_factor
from freqcore.series.wet_steps import WET_STEPS_NOTE, lists_wet_steps, wet_steps_error
from freqcore.wording import figure, listed


def sample(record: Any, *, station: str | None = None, **choices: Any) -> Sample:
    """Take the values to fit from a record, with their tail, rate, threshold, unit and notes.

    Parameters
    ----------
    record : Record, Dataset, pandas.Series or sequence of numbers
        What `read` gave, or values of your own. A Series may be indexed by year or by date.
    station : str, optional
        Which record of a Dataset. The likeliest unless given.
    **choices
        The flags of `freqcore fit`, such as `series="minima", days=7` or `duration="3h", total=True`; docs/series.md
        lists them. Peaks with a known threshold are fitted as excesses unless `excess=False`.

    Returns
    -------
    Sample

    Raises
    ------
    FreqError
        If a choice would have no effect on this record, or leaves no value.

    Examples
    --------
    >>> flow = pd.Series(np.arange(1096.0), pd.date_range("2000-04-01", periods=1096))
    >>> lows = sample(flow, series="minima", days=1)
    >>> lows.values.to_dict(), lows.tail
    ({2001: 0.0, 2002: 365.0, 2003: 730.0}, 'lower')
    """
    if isinstance(record, Dataset):
        record = with_file_notes(record, station)
    elif station is not None:
        raise FreqError("station chooses among the records of a file. Pass the result of read, or leave it out.")
    if isinstance(record, Sample):
        raise FreqError("This is a sample already. Fit it, or take another from its record.")
    facts = record.attrs if isinstance(record, pd.Series) else {}
    if not isinstance(record, Record):
        record = _record_of(record, facts)
    if facts.get("series") == "minima" and choices.get("tail") is None:
        choices["tail"] = "lower"
    recipe = checked_recipe(record, choices, LIBRARY)
    taken = sample_of(record, recipe)
    if "series" in facts:
        level = facts.get("threshold") if taken.threshold is None else taken.threshold
        taken = replace(taken, series=facts["series"], threshold=level)
    _require_named(recipe, taken, record)
    return taken


def with_file_notes(data: Dataset, station: str | None = None) -> Record:
    """That record, or the likeliest, with the notes on its file before its own."""
    record = chosen_record(data, station)
    return replace(record, notes=(*file_notes(data, record), *record.notes))


def as_sample(values: Any) -> Sample:
    return values if isinstance(values, Sample) else sample(values)


def as_record(values: Any) -> Record:
    """A record as it is, or one of a user's own values."""
    return values if isinstance(values, Record) else _record_of(values, getattr(values, "attrs", {}))


def chosen_record(data: Dataset, name: str | None) -> Record:
    """The record of that name, or for None the likeliest."""
    if name is not None and name not in data:
        raise FreqError(f"The file has no station or column {name!r}. It has: {listed(data, 20)}.")
    return data[next(iter(data)) if name is None else name]


def _require_named(recipe: Recipe, taken: Sample, record: Record) -> None:
    """A mistyped date would otherwise leave its value where it was, unsaid."""
    excluded = value_names(record.excluded, record) if recipe.restored else []
    unknown = {
        "aside": absent_names(sample_of(record, replace(recipe, aside=())), record, recipe) if recipe.aside else [],
        "restored": [name for name in recipe.restored if name not in excluded],
    }
    if absent := [day for day in recipe.skip_days if day not in taken.skipped_days]:
        raise FreqError(f"The record has no value on a day that is to be left out: {listed(absent)}. Check the date.")
    for choice, names in unknown.items():
        if names:
            example = taken.dates(slice(1))[0]
            raise FreqError(f"{choice} names no such value: {listed(names)}. Write each like {example!r}.")


def _record_of(values: Any, facts: dict[Any, Any]) -> Record:
    """`facts` are what `annual_minima` and its like left on their result."""
    index = values.index if isinstance(values, pd.Series) else pd.Index([])
    name = str(values.name) if isinstance(values, pd.Series) and values.name is not None else ""
    notes, years = tuple(facts.get("notes", ())), facts.get("observed_years")
    kind: Kind = "undated"
    if isinstance(index, pd.DatetimeIndex) and not index.hasnans:
        index = index.tz_localize(None).rename("date")
        stamps = np.sort(index.to_numpy())
        kind = "events" if years else infer_kind(stamps, stamps, False)
    elif len(index) and index.dtype.kind in "iu" and (index.name == "year" or 1000 < index.min() <= index.max() < 2300):
        index, stamps = index.rename("year"), np.sort(index.to_numpy())
        kind = "events" if years else infer_kind(stamps, stamps, False)
    missing = None
    if kind == "continuous":
        series, missing = by_day.readings(values), index[values.isna().to_numpy()]
        if gaps := len(values) - len(series):
            notes += (Note.info("missing_values", f"{gaps:,} missing values are taken as gaps."),)
    else:
        numbers = finite_sample(values)
        rows = pd.RangeIndex(1, numbers.size + 1, name="row")
        series = pd.Series(numbers, rows if kind == "undated" else index).sort_index(kind="stable")
    level = facts.get("threshold") if facts.get("series") == "peaks" else None
    if series.empty:
        raise FreqError("There are no values. Pass a record, or a sequence of numbers.")
    return Record(name, series, notes=notes, kind=kind, observed_years=years, threshold=level, _gaps=missing)


def sample_of(record: Record, recipe: Recipe) -> Sample:
    """The sample that a checked recipe takes from a record."""
    sliding = recipe.duration and record.kind == "continuous" and recipe.series in ("maxima", "minima")
    return next(samples_of(record, recipe, [recipe.duration] if sliding else []))


def samples_of(record: Record, recipe: Recipe, durations: Sequence[str]) -> Iterator[Sample]:
    """The sample at each of these durations, which share all the work that they can; with none, the one sample."""
    recipe = replace(recipe, duration=durations[0] if durations else "")
    as_read = completed(record, recipe)
    whole = without_days(as_read, recipe.skip_days) if record.kind == "continuous" else as_read
    record = within_years(whole, recipe)
    if record.values.empty:
        apart = len(record.excluded)
        restore = f", besides {apart:,} set apart, which can be restored" if apart else ""
        raise FreqError(f"The file has no value for this station{restore}. Choose another station.")
    tail, notes = one_of(recipe.tail, "tail", ("upper", "lower")), (*record.notes, *recipe.notes)
    if recipe.to_unit:
        notes += (Note.info("converted", f"The values are converted from {record.unit} to {recipe.to_unit}."),)
    taken = Sample(record.name, record.values, record.variable, record.unit, tail, notes=notes, labels=record.labels)
    if record.kind != "continuous":
        taken = _as_listed(replace(taken, duration=record.duration), whole, recipe)
        yield _counted(without_aside(taken, record, recipe), recipe)
        return
    wet_only = not recipe.absent_dry and lists_wet_steps(as_read)
    notes += (WET_STEPS_NOTE,) if wet_only else ()
    readings = replace(taken, values=readings_needed(whole, record, recipe), notes=notes)
    steps = steps_for(readings, recipe.total) if durations else None
    slips = cache(lambda: likely_slips(whole))
    for each in [replace(recipe, duration=duration) for duration in durations] or [recipe]:
        try:
            taken = without_aside(extract(readings, each, steps), record, each)
        except NoCompleteYear as error:
            raise (wet_steps_error() if wet_only else error) from None
        factor = unit_factor(record.unit, recipe.to_unit) if recipe.to_unit else 1.0
        taken = with_skipped_named(taken, as_read, recipe.skip_days, factor)
        if taken.series not in ("minima", "deficits"):
            taken = with_slips_named(taken, slips(), record.unit, recipe.start_hour if taken.days else 0)
        yield _counted(taken, recipe)


def _as_listed(taken: Sample, whole: Record, recipe: Recipe) -> Sample:
    """A record of annual values or events is its own sample."""
    factor, unit = shown_unit(taken, recipe)
    years, notes = (None, []) if whole.kind == "annual" else time_observed(whole, recipe)
    if recipe.tail == "upper" and is_minimum(taken.variable):
        notes.append(Note("tail", "These look like minima, yet large values are taken as rare. Choose the lower tail."))
    level, values = whole.threshold, taken.values
    if excess := recipe.excess and whole.kind != "annual":
        level = _listed_threshold(taken, whole, recipe)
        if (low := values < level).all():
            raise FreqError(f"No peak reaches the threshold; the largest is {figure(values.max() * factor)}. Lower it.")
        if low.any():
            years, values = years or float(len(values)), values[~low]
            notes.append(Note("below_threshold", f"{low.sum():,} values lie below the threshold, and are left out."))
        elif whole.threshold is not None and level < whole.threshold:
            message = f"The file lists no peak below {figure(whole.threshold * factor)}, so this threshold is too low."
            notes.append(Note("below_threshold", message))
    taken = replace(taken, values=values * factor, unit=unit, series=whole.kind, observed_years=years, excess=excess)
    return replace(taken, threshold=None if level is None else level * factor, notes=(*taken.notes, *notes))


def _listed_threshold(taken: Sample, whole: Record, recipe: Recipe) -> float:
    if recipe.threshold is None and whole.threshold is not None:
        return whole.threshold
    return threshold_of(taken, replace(recipe, threshold_rule="value"))


def _counted(taken: Sample, recipe: Recipe) -> Sample:
    """With the rate of its events, if it has any."""
    if not (years := taken.observed_years):
        return taken
    rate, counted = len(taken.values) / years, "events, as Ashkar & Mahdi do" if recipe.per_event else "years"
    message = f"{len(taken.values):,} events in {years:.4g} years is {rate:.3g} a year. Return periods count {counted}."
    if not recipe.per_event:
        message += (
            " A T-year value is exceeded once in T years on average. Its chance in any one year is 1 − exp(−1/T): "
            "39% for T = 2, 9.5% for T = 10, and close to 1/T beyond."
        )
    taken = replace(taken, notes=(*taken.notes, Note.info("event_rate", message)))
    return replace(taken, period_unit="events") if recipe.per_event else replace(taken, rate=rate)
