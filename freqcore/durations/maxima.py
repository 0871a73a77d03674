"""The annual maxima of several durations: taken from a continuous record, or read from a table by duration."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.duration_tables import holds_flows
from freqcore.io.durations import LENGTH, SECONDS
from freqcore.io.record import Record
from freqcore.io.tables.spellings import fold
from freqcore.numerics.arrays import Array
from freqcore.series.durations import duration_label, maxima_by_duration, parse_duration
from freqcore.series.quantities import has_datum, is_flow, is_minimum, is_rain, names_quantity
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample_of
from freqcore.series.sliding import seconds_of, usual_step
from freqcore.series.units import is_amount
from freqcore.series.years import years_from
from freqcore.wording import listed

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
MOST_DURATIONS, FEWEST_YEARS = 30, 5
WHAT_SUITS = (
    "Curves across durations need a daily or finer record of rain or flow, or a table of annual maxima with a column "
    "for each duration, under headings such as 5 min, 1 h and 24 h."
)
_USUAL_FOR_RAIN = {  # by the longest step that each list is for
    pd.Timedelta(minutes=30): "5min 10min 15min 30min 1h 2h 3h 6h 12h 24h",
    pd.Timedelta(hours=12): "1h 2h 3h 6h 12h 24h 2d 3d",
    DAY: "1d 2d 3d 5d 7d 10d",
}
_USUAL_FOR_FLOW = {pd.Timedelta(hours=12): "1h 6h 12h 1d 3d 7d 15d 30d", DAY: "1d 3d 7d 15d 30d 60d"}
_PER_HOUR = re.compile(r" ?/ ?h(r|our)?$")
_STEPS_SEEN = 100_000
# Notes that differ between durations only in their figures, so that one duration's stands for the rest.
_ONE_FOR_ALL = ("series", "window", "sliding", "fixed_steps", "dropped_extreme", "imprecise")
_SHARE_OF_YEAR = re.compile(r" \(\d+%\)")


@dataclass(frozen=True, eq=False)
class Maxima:
    """A sample for each duration, the shortest first. They are `depths` over the duration, or else mean rates."""

    samples: Mapping[pd.Timedelta, Sample]
    depths: bool
    station: str
    notes: tuple[Note, ...] = ()

    @cached_property
    def hours(self) -> Array:
        return np.array([each / HOUR for each in self.samples])

    @property
    def to_amount(self) -> Array:
        """For each duration, the factor from its values to amounts that grow with the duration."""
        return np.ones(self.hours.size) if self.depths else self.hours

    @property
    def unit(self) -> str:
        return next(iter(self.samples.values())).unit

    def variable_at(self, duration: pd.Timedelta) -> str:
        return f"Annual maximum {'depth' if self.depths else 'mean flow'} in {duration_label(duration)}"

    def by_year(self) -> Array:
        """A row a year and a column a duration, with NaN where a year is missing."""
        columns = []
        for sample in self.samples.values():
            index = sample.values.index
            years = pd.Series(years_from(index) if isinstance(index, pd.DatetimeIndex) else index)
            # Dated maxima of water years may fall twice in one calendar year.
            columns.append(pd.Series(sample.values.to_numpy(), [years, years.groupby(years).cumcount()]))
        return pd.concat(columns, axis=1).sort_index().to_numpy(dtype=float)


def in_hours(durations: pd.Series) -> pd.Series:
    return durations.dt.total_seconds() / 3600


def as_durations(given: Any) -> tuple[pd.Timedelta, ...]:
    """Each once, and the shortest first."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    found = tuple(sorted({parse_duration(each) for each in (given if several else [given])}))
    if not 0 < len(found) <= MOST_DURATIONS:
        raise FreqError(f"Give from 1 to {MOST_DURATIONS} durations, not {len(found):,}.")
    return found


def by_subject(said: Mapping[pd.Timedelta, Iterable[Note]], fitted: Iterable[pd.Timedelta]) -> list[Note]:
    """Each note once. Unless it holds for every `fitted` duration, it names those that it holds for."""
    alike: dict[object, dict[pd.Timedelta, Note]] = defaultdict(dict)
    for duration, notes in said.items():
        for note in notes:
            # A longer window leaves a year a little less complete, which is not worth a note of its own.
            wording = "" if note.code in _ONE_FOR_ALL else _SHARE_OF_YEAR.sub("", note.message)
            alike[note.code, wording].setdefault(duration, note)
    every, found = said.keys() & set(fitted), []
    for group in alike.values():
        note, (first, *others) = next(iter(group.values())), map(duration_label, group)
        if len(set(group.values())) > 1:
            found.append(note.about(f"At {first}, and likewise at {listed(others)}"))
        else:
            found.append(note if every and every <= group.keys() else note.about(f"At {listed([first, *others])}"))
    return found


def step_of(record: Record) -> pd.Timedelta:
    """The usual time between two values of a continuous record."""
    seconds = seconds_of(record.values.index[:_STEPS_SEEN])
    if seconds.size < 2:
        return pd.Timedelta.max
    return pd.Timedelta(seconds=usual_step(seconds) or max(np.median(np.diff(seconds)), DAY.total_seconds()))


def columns_beside(record: Record, records: Iterable[Record]) -> list[Record]:
    """The records of the table by duration that this one is a column of; none if it is no such column."""
    if record.duration is None:
        return []
    alike = [each for each in records if each.duration is not None and each.unit == record.unit]
    if len({each.duration for each in alike}) == len(alike):
        return alike
    return [each for each in alike if _besides_duration(each) == _besides_duration(record)]


def _besides_duration(record: Record) -> str:
    """What tells one station's columns from another's, where a file has several."""
    return LENGTH.sub(lambda found: "" if found[2] in (*SECONDS, "m") else found[0], fold(record.name))


def suits_durations(record: Record, records: Iterable[Record]) -> bool:
    """Whether this record, among those of its file, can give curves across durations."""
    if record.kind != "continuous":
        return len(columns_beside(record, records)) > 1 and not is_minimum(record.variable)
    return step_of(record) <= DAY and not has_datum(record.variable, record.unit)


def _variable(record: Record) -> str:
    """A pandas Series has only a name, which may be that of its quantity or of its station."""
    return record.variable or (record.name if names_quantity(record.name) else "")


def is_totalled(record: Record, recipe: Recipe) -> bool:
    """Whether a continuous record gives depths. A flow gives means, from which its volumes follow."""
    variable = _variable(record)
    return is_rain(variable, record.unit) or (recipe.total and not is_flow(variable, record.unit))


def usual_durations(record: Record, recipe: Recipe) -> tuple[pd.Timedelta, ...]:
    """Those that suit a continuous record's step, and what it measures."""
    step, totalled = step_of(record), is_totalled(record, recipe)
    lists = _USUAL_FOR_RAIN if totalled else _USUAL_FOR_FLOW
    words = next((words for longest, words in lists.items() if step <= longest), lists[DAY])
    usual = [each for each in map(parse_duration, words.split()) if not each % step]
    return as_durations([*usual, step] if totalled else usual or [step, 2 * step])


def of_continuous(record: Record, recipe: Recipe, durations: Sequence[pd.Timedelta]) -> Maxima:
    """A duration that is no multiple of the step is left to be interpolated, between the multiples on either side."""
    step, totalled = step_of(record), is_totalled(record, recipe)
    if step > DAY or has_datum(record.variable, record.unit):
        raise FreqError(f"This record is {'coarser than daily' if step > DAY else 'not an amount'}. {WHAT_SUITS}")
    steps = {count for each in durations for count in (max(each // step, 1), -(-each // step))}
    recipe = replace(recipe, series="maxima", total=totalled, days=None, duration="")
    steps |= {2} if steps == {1} and min(durations) < step else set()
    samples = maxima_by_duration(record, recipe, [count * step for count in sorted(steps)])
    maxima = _checked(samples, totalled, record.name)
    if totalled or is_flow(_variable(record), record.unit) or not is_amount(record.unit):
        return maxima
    message = "The record is not named as rain or flow, so it is averaged like a flow. For depths, choose the total."
    return replace(maxima, notes=(Note("mean_rain", message), *maxima.notes))


def of_table(columns: Sequence[tuple[Record, Recipe]]) -> Maxima:
    """From the columns of a table by duration, each with its own recipe."""
    samples: dict[pd.Timedelta, Sample] = {}
    for record, recipe in columns:
        assert record.duration is not None
        if record.intensity is None:
            raise FreqError(
                "The table does not show whether it holds depths or intensities. Say which when the file is read, or "
                "give its unit."
            )
        if record.duration in samples:
            raise FreqError(f"Two columns are for {duration_label(record.duration)}. Keep one of them in the file.")
        samples[record.duration] = sample_of(record, recipe)
    first, last = columns[0][0], columns[-1][0]
    station = _shared_start(first.name, last.name) or f"{first.name} to {last.name}"
    if first.intensity and not holds_flows(first):
        return _checked(_as_depths(samples), True, station)
    return _checked(samples, not first.intensity, station)


def _shared_start(first: str, second: str) -> str:
    """The whole words that two columns' names start with, which name their station or their quantity."""
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(first.split()[:-1], second.split(), strict=False))
    return " ".join(word for word, _ in shared).rstrip(":,")


def of_samples(samples: Mapping[pd.Timedelta, Sample], depths: bool | None) -> Maxima:
    """If it is not said whether they are `depths`, their unit tells, or else whether they grow with the duration."""
    if depths is not None or len(samples) < 2:
        return _checked(samples, bool(depths))
    shortest, longest = samples[min(samples)], samples[max(samples)]
    if shortest.rain and _PER_HOUR.search(shortest.unit):
        return _checked(_as_depths(samples), True)
    if shortest.unit:
        return _checked(samples, is_amount(shortest.unit))
    if longest.values.mean() > shortest.values.mean():
        return _checked(samples, True)
    of_rain = min(samples) < DAY
    maxima = _checked(_as_depths(samples), True) if of_rain else _checked(samples, False)
    taken = "intensities of rain per hour" if of_rain else "mean flows"
    guess = Note("taken_as_rates", f"The values have no unit and fall with the duration, so they are taken as {taken}.")
    return replace(maxima, notes=(guess, *maxima.notes))


def _as_depths(intensities: Mapping[pd.Timedelta, Sample]) -> dict[pd.Timedelta, Sample]:
    note = Note.info("from_intensities", "The depths are worked out from intensities per hour.")
    return {
        duration: replace(
            each,
            values=each.values * (duration / HOUR),
            unit=_PER_HOUR.sub("", each.unit),
            variable=f"Annual maximum depth of rain in {duration_label(duration)}",
            notes=(*each.notes, note),
        )
        for duration, each in intensities.items()
    }


def _checked(samples: Mapping[pd.Timedelta, Sample], depths: bool, station: str = "") -> Maxima:
    if len(units := {each.unit for each in samples.values()}) > 1:
        raise FreqError(f"The durations are in different units: {listed(each or 'none' for each in units)}. Use one.")
    kept, notes = {}, []
    for duration, sample in sorted(samples.items()):
        values, name = sample.values.to_numpy(), duration_label(duration)
        if sample.tail != "upper" or sample.rate != 1 or not sample.independent or sample.excess:
            raise FreqError(f"The values for {name} are not annual maxima. Give the largest value of each year.")
        if (values < 0).any():
            raise FreqError(f"A value for {name} is below zero ({values.min():g}). Correct it, or mark it as missing.")
        if values.size >= FEWEST_YEARS and np.ptp(values) > 0:
            kept[duration] = sample
        else:
            cause = f"it has only {values.size} of the {FEWEST_YEARS} years needed"
            cause = cause if values.size < FEWEST_YEARS else "its values are all equal"
            notes.append(Note("duration_left_out", f"{name} is not fitted, since {cause}."))
    if len(kept) < 2:
        way_out = f"{notes[0]} Use a longer record." if notes else "Give more durations."
        raise FreqError(f"Curves across durations need at least two that can be fitted. {way_out}")
    return Maxima(kept, depths, station, tuple(notes))
