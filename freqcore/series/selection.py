"""Which of a record's values are used, and the time that they stand for."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.duration_tables import holds_flows
from freqcore.io.durations import duration_words
from freqcore.io.record import Record, index_labels
from freqcore.io.tables.headings import name_of
from freqcore.io.wording import counted
from freqcore.numerics.arrays import Array, real
from freqcore.series import annual, units
from freqcore.series import days as by_day
from freqcore.series.quantities import is_rain
from freqcore.series.recipe import Recipe
from freqcore.series.wet_steps import with_dry_steps
from freqcore.wording import listed

_REACH = pd.Timedelta(days=185)  # of the longest centred mean


def value_names(values: pd.Series, record: Record) -> list[str]:
    """A name for each value, by which it is set aside or restored; a repeated date is numbered."""
    seen: Counter[str] = Counter()
    names = []
    for label in index_labels(values.index, record.labels):
        seen[label] += 1
        names.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return names


def _variable_of(record: Record) -> str:
    """In a table by duration, a heading such as "5min" does not say that it is rain."""
    name = name_of(record.variable, record.unit)
    if record.duration is None or holds_flows(record):
        return name
    if record.intensity is None and not is_rain(name, record.unit) and record.duration.days:
        return name
    in_days = record.duration.days and not re.search(r"\d{2}", name)  # "1 day" may be a fixed one, unlike "24 h"
    length = f"{record.duration.days}-day" if in_days else duration_words(record.duration)
    return f"{length} rainfall{' intensity' if record.intensity else ''}"


def restored(record: Record, recipe: Recipe) -> Record:
    """The record with the chosen values restored, and with its variable named apart from its unit."""
    record = replace(record, variable=_variable_of(record))
    names = np.array(value_names(record.excluded, record) if recipe.restored else [], dtype=object)
    if not (back := np.isin(names, recipe.restored)).any():
        return record
    parts = [record.values, record.excluded[back]] if len(record.values) else [record.excluded[back]]
    note = Note("restored", f"Set apart by the file, but restored by choice as ordinary values: {listed(names[back])}.")
    values = pd.concat(parts).sort_index(kind="stable")
    return replace(record, values=values, excluded=record.excluded[~back], notes=(*record.notes, note))


def completed(record: Record, recipe: Recipe) -> Record:
    """`restored`, and with the dry steps that the file leaves out, if that was chosen."""
    record = restored(record, recipe)
    return with_dry_steps(record) if recipe.absent_dry and record.kind == "continuous" else record


def _years_of(record: Record, recipe: Recipe) -> Array:
    if record.kind == "continuous" and recipe.series in ("maxima", "minima"):
        dates = by_day.from_hour(record.values, recipe.start_hour).index
        return annual.period_years(dates, recipe.chosen("start_month"), recipe.season)
    return np.asarray(getattr(record.values.index, "year", record.values.index))


def within_years(record: Record, recipe: Recipe) -> Record:
    if not (recipe.first_year or recipe.last_year) or record.values.empty or record.values.index.name == "row":
        return record
    (first, last), every = recipe.span, _years_of(record, recipe)
    if first > last:
        raise FreqError(f"The years are reversed: the first, {first:.0f}, is after the last, {last:.0f}. Swap them.")
    inside = (every >= first) & (every <= last)
    if not inside.any():
        raise FreqError(f"No value lies in the chosen years; the record runs from {every.min()} to {every.max()}.")
    if inside.all():
        return record
    span = f"{max(first, every[0]):.0f} to {min(last, every[-1]):.0f}"
    note = Note.info(
        "period", f"Only the years {span} are used, which leaves out {counted(int((~inside).sum()), 'value')}."
    )
    return replace(record, values=record.values[inside], notes=(*record.notes, note))


def readings_needed(whole: Record, chosen: Record, recipe: Recipe) -> pd.Series:
    """A mean of several days reaches beyond the years chosen, and must be the same as in the whole record."""
    if chosen is whole or recipe.series not in ("maxima", "minima"):
        return chosen.values
    if recipe.duration:  # the record's step, too, must not depend on them
        return whole.values
    if recipe.chosen("days") == 1:
        return chosen.values
    times, (first, last) = whole.values.index, chosen.values.index[[0, -1]]
    return whole.values[(times >= first - _REACH) & (times <= last + _REACH)]


def time_observed(whole: Record, recipe: Recipe) -> tuple[float | None, list[Note]]:
    """The years behind a table of events, within the years chosen. `whole` is the record before that choice."""
    given = real(recipe.observed_years, "The years observed", low=0) if recipe.observed_years else None
    if whole.kind == "undated" or whole.values.index.name == "row":
        years = given or whole.observed_years
        assumed = Note.info("undated", "The values have no dates, and are taken as one a year in the order given.")
        return years, [] if years else [assumed]
    every, (first, last) = _years_of(whole, recipe), recipe.span
    start, end = max(first, every[0]), min(last, every[-1])
    span, cut = end - start + 1, every[-1] - every[0] - (end - start)
    # Eventless years may lie beyond an open end, so a figure a little over the span can be right.
    most = min(last - first + 1, span + cut / 2) if cut else np.inf
    if given and given <= most:
        return given, []
    if whole.observed_years and not given and not cut:
        return whole.observed_years, []
    stated = given or whole.observed_years
    reason = f"The {stated:.4g} years observed are not those chosen" if stated else "The time observed is not stated"
    message = f"{reason}, so the years {start:.0f} to {end:.0f} are counted in full."
    return span, [Note("years_assumed", f"{message} If there were gaps or further years, enter the years observed.")]


def prepared(record: Record, recipe: Recipe) -> Record:
    """The record as it is drawn: values restored, within the chosen years, in the chosen unit."""
    record = within_years(completed(record, recipe), recipe)
    if not recipe.to_unit:
        return record
    factor = units.unit_factor(record.unit, recipe.to_unit)
    record = replace(record, threshold=record.threshold and record.threshold * factor, unit=recipe.to_unit)
    return replace(record, values=record.values * factor, excluded=record.excluded * factor)
