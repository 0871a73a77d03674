"""Annual extremes of a window that slides over a record finer than daily, one step at a time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.durations import duration_label
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array, one_of, whole
from freqcore.series import annual
from freqcore.series.recipe import Recipe
from freqcore.wording import listed

DAY = 86400  # seconds
MOST_STEPS = 60_000_000
_ON_STEP = 0.8  # the share of the intervals between readings that must fit the step, for a record to have one


@dataclass(frozen=True, eq=False)
class Steps:
    """A record with an entry for every step from its first to its last, which is NaN in a gap."""

    first: int  # seconds since 1970
    step: int  # seconds
    values: Array
    notes: tuple[Note, ...] = ()

    def position(self, seconds: Array) -> Array:
        """Of the first step at or after each of these times. It may lie outside the record."""
        return -((self.first - seconds) // self.step)

    def width(self, duration: pd.Timedelta) -> int:
        """How many steps make the duration."""
        count, rest = divmod(round(duration.total_seconds()), self.step)
        if rest:
            step, nearest = (duration_label(pd.Timedelta(seconds=n * self.step)) for n in (1, count + 1))
            raise FreqError(
                f"The record has a step of {step}, so it cannot give {duration_label(duration)}. Take a multiple of "
                f"the step, such as {nearest}."
            )
        return count

    @cached_property
    def days(self) -> tuple[pd.DatetimeIndex, Array]:
        """The days of the record, and the position at which each starts."""
        midnights = np.arange(self.first // DAY, (self.first + (self.values.size - 1) * self.step) // DAY + 1) * DAY
        return pd.DatetimeIndex(midnights.astype("datetime64[s]"), name="date"), self.position(midnights).clip(0)


def seconds_of(index: pd.Index) -> Array:
    """The times of an index as seconds since 1970."""
    return index.to_numpy().astype("datetime64[s]", copy=False).view(np.int64)


def _commonest(numbers: Array) -> int:
    return int(pd.Series(numbers).mode().iloc[0])


def usual_step(seconds: Array) -> int:
    """The commonest time between these ascending times, in seconds; 0 if they keep to no step."""
    intervals = np.diff(seconds)
    intervals = intervals[intervals > 0]
    if not intervals.size:
        return 0
    intervals = intervals[:: intervals.size // 100_000 + 1]
    if np.median(intervals) >= 120:  # a logger's clock may be a few seconds out
        intervals = np.maximum((intervals + 30) // 60, 1) * 60
    step = _commonest(intervals)
    return step if ((intervals % step == 0) | (step % intervals == 0)).mean() >= _ON_STEP else 0


def is_finer_than_daily(record: Record) -> bool:
    """Whether it has a regular step of less than a day."""
    return record.kind == "continuous" and 0 < usual_step(seconds_of(record.values.index)) < DAY


def on_steps(seconds: Array, step: int) -> tuple[int, Array]:
    """The time of the first step, and the number of the step that is nearest to each of these ascending times."""
    phase = _commonest(seconds[:: seconds.size // 100_000 + 1] % step)
    numbers = (seconds + (step // 2 - phase)) // step
    first = int(numbers[0])
    if numbers[-1] - first >= MOST_STEPS:
        raise FreqError(f"The record spans over {MOST_STEPS:,} steps, the limit. Check its dates, or split it.")
    numbers -= first
    return first * step + phase, numbers


def steps_of(values: pd.Series, amounts: bool) -> Steps:
    """Lay out readings that are in order. Those within one step are summed if they are `amounts`, or else averaged."""
    seconds = seconds_of(values.index)
    if (seconds[1:] == seconds[:-1]).any():
        values = values.groupby(level=0).mean()
        seconds = seconds_of(values.index)
    if not (step := usual_step(seconds)):
        raise FreqError("The readings come at no regular step, so no window can slide over them. Take whole days.")
    first, numbers = on_steps(seconds, step)
    counts = np.bincount(numbers)
    laid_out = np.bincount(numbers, values.to_numpy())
    laid_out[counts == 0] = np.nan
    if not (shared := np.count_nonzero(counts > 1)):
        return Steps(first, step, laid_out)
    message = (
        f"The usual step is {duration_label(pd.Timedelta(seconds=step))}. In {shared:,} steps there are several "
        f"readings, which are {'summed' if amounts else 'averaged'}."
    )
    return Steps(first, step, laid_out if amounts else laid_out / counts.clip(1), (Note("uneven_steps", message),))


def _windows(steps: Steps, start: int, stop: int, width: int) -> tuple[Array, Array]:
    """For the windows around the steps from `start` to `stop`: the sum of what each holds, and whether it has a gap."""
    low, high = start - width // 2, stop + (width - 1) // 2
    values = np.full(high - low + 1, np.nan)  # the first is spare, for the running sums to start from
    held = steps.values[max(low, 0) : max(high, 0)]
    values[1 + max(-low, 0) :][: held.size] = held
    gaps = np.isnan(values)
    values[gaps] = 0
    sums, missing = values.cumsum(), gaps.cumsum(dtype=np.int32)
    return sums[width:] - sums[:-width], missing[width:] > missing[:-width]


def sliding_extremes(steps: Steps, width: int, sign: int, recipe: Recipe, scale: float, totals: bool) -> pd.Series:
    """As `annual.extremes_of`, for the sum of `width` steps times `scale`. A window with a gap counts as a gap.

    Its `attrs` also hold `daily`: each day's most extreme window. `totals` says that a part of one is a lower limit.
    """
    inside = one_of(recipe.window, "window", annual.WINDOWS) == "inside"
    days, day_starts = steps.days
    late = 3600 * whole(recipe.start_hour, "start_hour", 0, 23)
    periods = annual.periods_over(days, recipe.chosen("start_month"), recipe.season, recipe.span)
    signed, found, cut_short = np.full(steps.values.size, np.nan), {}, []
    for year, limits in periods.items():
        start, stop = steps.position(seconds_of(limits) + late)
        if inside:
            start, stop = start + width // 2, stop - (width - 1) // 2
        if start >= stop:
            raise FreqError("The duration does not fit inside the season. Take a shorter one, or centred windows.")
        first, last = max(start, 0), min(stop, signed.size)
        if first >= last:
            continue
        sums, gapped = _windows(steps, first, last, width)
        signed[first:last] = np.where(gapped, np.nan, sign * sums)
        if gapped.all():
            found[year] = (np.nan, 0.0, 0)
            continue
        best = first + int(np.nanargmax(signed[first:last]))
        # Summed afresh, so that the value does not depend on the rounding of all that came before it.
        total = steps.values[best - width // 2 :][:width].sum()
        found[year] = (scale * total, np.count_nonzero(~gapped) / (stop - start), steps.first + best * steps.step)
        if totals and sign > 0 and sums.max() > 1.000001 * total > 0:
            cut_short.append(year)
    table = pd.DataFrame(list(found.values()), pd.Index(list(found), name="year"), ["value", "share", "time"])
    daily = pd.Series(sign * scale * np.fmax.reduceat(signed, day_starts) + 0.0, days)
    times = pd.to_datetime(table["time"], unit="s")
    result = annual.complete_years(table["value"], table["share"], times, daily.notna(), sign, recipe.completeness)
    notes = [*steps.notes, *result.attrs["notes"]]
    if years := [year for year in cut_short if year in result.index]:
        message = f"A window with a gap holds more than the year's maximum, which is thus too low: {listed(years)}."
        notes.append(Note("storm_at_gap", message))
    result.attrs |= {"notes": tuple(notes), "daily": daily}
    return result
