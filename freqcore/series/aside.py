"""Values that a user sets aside, and how each is found again when the sample is taken another way.

A value is named by its label, such as "2008", or by its event: the date of an annual extreme, or a deficit's first and
last day as "2002-08-03/2002-09-20". A label may pass to another value when the year starts elsewhere or the threshold
moves. An event does not.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.record import Record
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.selection import value_names
from freqcore.wording import figure, listed

# How far an extreme may move and be the same event, besides the days that it is a mean of. Droughts are flat.
_DAYS_ADRIFT = {"maxima": 7, "minima": 30}


def _span(name: str) -> tuple[pd.Timestamp, pd.Timestamp] | None:
    """The first and the last day of an event; None for a label."""
    if not re.fullmatch(r"\d{4}-\d\d-\d\d(/\d{4}-\d\d-\d\d)?", name):
        return None
    days = pd.to_datetime(name.split("/"), format="%Y-%m-%d", errors="coerce")
    return None if days.hasnans else (days[0], days[-1])


def _positions(whole: Sample, record: Record, recipe: Recipe) -> dict[str, list[int]]:
    """Where each name of `recipe.aside` lies in the sample that has nothing set aside."""
    labelled = {label: [position] for position, label in enumerate(value_names(whole.values, record))}
    return {name: labelled.get(name) or _event_positions(whole, recipe, name) for name in recipe.aside}


def _event_positions(whole: Sample, recipe: Recipe, name: str) -> list[int]:
    span, times = _span(name), whole.times
    if span and isinstance(times, pd.IntervalIndex):
        first, last = span
        return np.flatnonzero((times.left < last + pd.Timedelta(days=1)) & (times.right >= first)).tolist()
    if span and isinstance(times, pd.DatetimeIndex) and whole.series in _DAYS_ADRIFT:
        days_off = np.abs((times - span[0]).days.to_numpy())
        if days_off.min() <= _DAYS_ADRIFT[whole.series] + recipe.window_days:
            return [int(days_off.argmin())]
    return []


def absent_names(whole: Sample, record: Record, recipe: Recipe) -> list[str]:
    """The names in `recipe.aside` that no value of the `whole` sample answers to."""
    return [name for name, found in _positions(whole, record, recipe).items() if not found]


def current_names(whole: Sample, record: Record, recipe: Recipe) -> list[str]:
    """`recipe.aside` by the labels of the `whole` sample. A name that no value answers to stays as it is."""
    labels, names = value_names(whole.values, record), []
    for name, found in _positions(whole, record, recipe).items():
        names += [labels[position] for position in found] or [name]
    return list(dict.fromkeys(names))


def is_label(name: str, series: str) -> bool:
    """Whether a name could pass to another value of this series."""
    return "/" not in name if series == "deficits" else series in _DAYS_ADRIFT and name.isdigit()


def event_names(whole: Sample, record: Record, recipe: Recipe) -> tuple[str, ...]:
    """`recipe.aside` with each label replaced by the name of its event, where the two differ."""
    labels, events = value_names(whole.values, record), {}
    if isinstance(whole.times, pd.IntervalIndex):
        events = {
            label: f"{spell.left:%Y-%m-%d}/{spell.right:%Y-%m-%d}"
            for label, spell in zip(labels, whole.times, strict=True)
        }
    elif whole.times is not None and whole.series in _DAYS_ADRIFT:
        events = {label: f"{day:%Y-%m-%d}" for label, day in zip(labels, whole.times, strict=True)}
    return tuple(events.get(name, name) for name in recipe.aside)


def without_aside(whole: Sample, record: Record, recipe: Recipe) -> Sample:
    """The sample less the values that are set aside, with notes that list them."""
    if not recipe.aside:
        return whole
    positions, notes = _positions(whole, record, recipe), list(whole.notes)
    kept = np.ones(len(whole.values), dtype=bool)
    kept[[position for found in positions.values() for position in found]] = False
    if not kept.any():
        raise FreqError("Every value is set aside. Restore some, or choose another station.")
    labels = np.array(value_names(whole.values, record), dtype=object)
    gone = dict(zip(labels[~kept], whole.values[~kept], strict=True))
    if gone:
        shown = listed((f"{label}: {figure(value)}" for label, value in gone.items()), 200)
        notes.append(Note("set_aside", f"Set aside by choice: {shown}."))
    if absent := [name for name, found in positions.items() if not found]:
        notes.append(
            Note.info("aside_absent", f"Set aside by choice, but not in this sample anyway: {listed(absent)}.")
        )
    times = None if whole.times is None else whole.times[kept]
    return replace(whole, values=whole.values[kept], times=times, notes=tuple(notes), set_aside=gone)
