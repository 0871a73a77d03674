"""A rain gauge that lists only the steps in which it rained."""

from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note, WetStepsOnly
from freqcore.io.record import Record, listed_gaps
from freqcore.numerics.arrays import Array
from freqcore.series.quantities import is_flow, is_rain
from freqcore.series.sliding import DAY, on_steps, seconds_of, usual_step
from freqcore.wording import listed

_FEWEST = 30  # readings, to tell from
_MOST_ZEROS, _MOST_LISTED, _FEWEST_BREAKS = 0.1, 0.7, 0.05  # as shares of the readings, the steps and the intervals
# A silence is a gap if it lasts this long while this many wet days are usual in it, or if it lasts a year.
_LONG_DAYS, _WET_DAYS_MISSED = 60, 15
_MARKED_MONTHS = 0.9

_FINDING = "The gauge seems to list only its wet steps, and the absent ones count as gaps."
_OFFER = "If they were dry, count absent steps as dry."
WET_STEPS_NOTE = Note("wet_steps", f"{_FINDING} {_OFFER}")


def lists_wet_steps(record: Record) -> bool:
    """Whether it is rain on a regular step with almost no zeros, and with many of its steps absent."""
    values = record.values.to_numpy()
    if record.kind != "continuous" or values.size < _FEWEST or not is_rain(record.variable or record.name, record.unit):
        return False
    if np.mean(values <= 0) > _MOST_ZEROS:
        return False
    seconds = np.union1d(seconds_of(record.values.index), seconds_of(listed_gaps(record)))
    if not 0 < (step := usual_step(seconds)) <= DAY:
        return False
    sparse = seconds.size * step < _MOST_LISTED * (seconds[-1] - seconds[0])
    return bool(sparse and np.mean(np.diff(seconds) > 1.5 * step) >= _FEWEST_BREAKS)


def wet_steps_error() -> WetStepsOnly:
    """In place of the error that no year is complete enough."""
    error, keyword = WetStepsOnly(f"{_FINDING} So no year is complete enough. {_OFFER}"), "absent_dry"
    error.add_note(f"Give sample the keyword {keyword}, as True.")  # a traceback shows this, and a page does not
    return error


def with_dry_steps(record: Record) -> Record:
    """The record with a zero for each absent step, but for those that the file marks as missing and for outages."""
    values = record.values
    seconds, wet = seconds_of(values.index), values.to_numpy() > 0
    step = _checked_step(record, seconds, wet)
    first, numbers = on_steps(seconds, step)
    before = first % DAY // step  # the first day and the last are filled out
    times = np.arange(first - before * step, (max(seconds[-1], first + numbers[-1] * step) // DAY + 1) * DAY, step)
    dry = np.ones(times.size, dtype=bool)
    dry[numbers + before] = False
    for unknown in (listed_gaps(record), record.excluded.index) if len(record.excluded) else (listed_gaps(record),):
        marked = (seconds_of(unknown) - times[0] + step // 2) // step
        dry[marked[(marked >= 0) & (marked < times.size)]] = False
    days = pd.date_range(*pd.to_datetime(times[[0, -1]], unit="s").normalize())
    dates = pd.DatetimeIndex(values.index)
    silent = _long_silences(days, dates[wet]) | _unmarked_months(days, dates, wet)
    dry &= ~silent[times // DAY - times[0] // DAY]
    zeros = pd.Series(0.0, pd.DatetimeIndex(times[dry].astype("datetime64[s]"), name="date"))
    filled = pd.concat([values, zeros]).sort_index(kind="stable").rename(values.name)
    notes = [Note.info("absent_dry", f"By choice, {len(zeros):,} steps that the file does not list count as dry.")]
    return replace(
        record,
        values=filled,
        notes=(*record.notes, *notes, *_silence_notes(days, dates.append(listed_gaps(record)), silent)),
    )


def _checked_step(record: Record, seconds: Array, wet: Array) -> int:
    if is_flow(record.variable, record.unit):
        raise FreqError("Only in a record of rain can absent steps count as dry. Leave that choice out.")
    if not wet.size or wet.mean() < 0.5:
        raise FreqError("This record lists its dry steps, so an absent one is a gap. Do not count absent steps as dry.")
    if not 0 < (step := usual_step(seconds)) <= DAY:
        raise FreqError("The readings keep to no step of a day or less, so absent steps cannot count as dry.")
    return step


def _long_silences(days: pd.DatetimeIndex, wet_times: pd.DatetimeIndex) -> Array:
    """Which days lie in a spell without rain that is too long for this gauge at that time of year."""
    rained = days.isin(wet_times.normalize())
    spell = rained.cumsum()
    lengths = np.bincount(spell, ~rained)[spell]
    running = rained | (lengths < 365)
    usual = pd.Series(rained[running]).groupby(days.month[running]).mean().reindex(days.month, fill_value=0)
    missed = np.bincount(spell, usual.to_numpy() * ~rained)[spell]
    return ~running | (~rained & (lengths >= _LONG_DAYS) & (missed >= _WET_DAYS_MISSED))


def _months(times: pd.Index) -> Array:
    return times.to_numpy().astype("datetime64[M]")


def _unmarked_months(days: pd.DatetimeIndex, times: pd.DatetimeIndex, wet: Array) -> Array:
    """Which days lie in a month with no entry, if the gauge shows that it runs by a zero at the start of each."""
    with_entries, marked = np.unique(_months(times)), np.unique(_months(times[~wet & (times.day == 1)]))
    return ~np.isin(_months(days), with_entries) & (marked.size >= _MARKED_MONTHS * with_entries.size)


def _silence_notes(days: pd.DatetimeIndex, times: pd.Index, silent: Array) -> list[Note]:
    notes = []
    if silent.any():
        starts, stops = np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2).T
        spells = (f"{first.date()} to {last.date()}" for first, last in zip(days[starts], days[stops - 1], strict=True))
        message = f"The gauge was probably out of order in these spells, which remain gaps: {listed(spells, 12)}."
        notes.append(Note("gauge_silent", message))
    if (empty := np.setdiff1d(_months(days[~silent]), np.union1d(_months(times), _months(days[silent])))).size:
        message = f"Months with no entry count as dry, though the gauge may have been out: {listed(empty, 12)}."
        notes.append(Note("empty_months", message))
    return notes
