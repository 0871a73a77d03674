"""Readings of a continuous record that look like slips of the pen, and days that a user leaves out."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.record import Record
from freqcore.series import days as by_day
from freqcore.series.quantities import is_rain
from freqcore.series.sample import Sample
from freqcore.series.sliding import DAY, seconds_of, usual_step
from freqcore.wording import figure, listed

# Times the larger neighbour. A lost decimal point gives 100 in steady flow, and somewhat less on a rise or a fall.
_SLIP, _JUMP = 50, 10
# A stream that is dry for this share of the time, or has this many lesser jumps, can truly rise and fall in a day.
_OFTEN_DRY, _MANY_JUMPS = 0.01, 3
# Times the median of the wettest steps of the years, of which there must be this many.
_DOWNPOUR, _FEWEST_YEARS = 4, 5


def likely_slips(record: Record) -> pd.DataFrame:
    """The readings far above both their neighbours, by time: each `value`, with those `before` and `after` it.

    Flashy streams, daily rain and records coarser than daily have none, since such a jump is no sign of a fault there.
    """
    if is_rain(record.variable or record.name, record.unit):
        return _lone_downpours(record.values)
    values = by_day.readings(record.values)
    step = by_day.step_days(values)
    adjacent = np.diff(by_day.day_numbers(values.index)) <= 1.5 * step
    before = values.shift(1).where(np.append(False, adjacent))
    after = values.shift(-1).where(np.append(adjacent, False))
    table = pd.DataFrame({"value": values, "before": before, "after": after})
    larger = np.fmax(before, after)  # beside a gap, the one neighbour that there is
    times = values / np.where(larger > 0, larger, np.nan)
    flashy = (values <= 0).mean() >= _OFTEN_DRY or times.between(_JUMP, _SLIP).sum() >= _MANY_JUMPS
    if flashy or step > 1.5 or values.min() < 0:
        return table.iloc[:0]
    return table[times > _SLIP]


def _lone_downpours(values: pd.Series) -> pd.DataFrame:
    """Steps of under a day with far more rain than a year's wettest usually has, and with hardly any beside them."""
    seconds, depths, rows = seconds_of(values.index), values.to_numpy(), {}
    step = usual_step(seconds)
    years = np.unique(np.searchsorted(seconds, np.arange(seconds[0], seconds[-1], by_day.DAYS_A_YEAR * DAY)))
    if 0 < step < DAY and years.size >= _FEWEST_YEARS and (usual := np.median(np.maximum.reduceat(depths, years))) > 0:
        for row in np.flatnonzero(depths > _DOWNPOUR * usual).tolist():
            beside = [
                depths[other] if 0 <= other < depths.size and abs(seconds[other] - seconds[row]) <= 1.5 * step else 0.0
                for other in (row - 1, row + 1)
            ]
            if depths[row] > _JUMP * max(beside):
                rows[values.index[row]] = [depths[row], *beside]
    return pd.DataFrame(list(rows.values()), pd.DatetimeIndex(list(rows)), ["value", "before", "after"])


def with_slips_named(taken: Sample, slips: pd.DataFrame, unit: str, start_hour: int) -> Sample:
    """With a warning on those of the record's `likely_slips` that enter the sample's values. `unit` is the record's."""
    if slips.empty:
        return taken
    used = pd.DatetimeIndex(taken.values.index if taken.times is None else taken.times)
    enters = np.array([_enters(time, used, taken, start_hour) for time in slips.index])
    if taken.rain and not enters.all():  # a dropped year may hold it, and invite a lower completeness
        message = f"Probably a slip, though it enters no value of this sample: {_described(slips[~enters], unit)}."
        taken = replace(taken, notes=(*taken.notes, Note("slip_unused", message)))
    if not enters.any():
        return taken
    message = (
        f"Far above the readings on either side, and probably a slip: {_described(slips[enters], unit)}. "
        "Check the source, or leave the day out."
    )
    days = tuple(dict.fromkeys(_day_names(slips.index[enters])))
    return replace(taken, slips=days, notes=(*taken.notes, Note("slip", message)))


def _described(slips: pd.DataFrame, unit: str) -> str:
    described = []
    for day, (value, *beside) in zip(_day_names(slips.index), slips.to_numpy(), strict=True):
        known = [figure(each) for each in beside if not np.isnan(each)]
        where = "between" if len(known) == 2 else "beside"
        described.append(f"{day} ({figure(value)} {unit}".strip() + f" {where} {' and '.join(known)})")
    return listed(described, 8)


def _enters(time: pd.Timestamp, used: pd.DatetimeIndex, taken: Sample, start_hour: int) -> bool:
    """Whether the reading at this time lies in the days behind any of the values, which stand at the times `used`."""
    if taken.duration and not taken.days:  # a sliding window
        return bool(((used >= time - taken.duration / 2) & (used <= time + taken.duration / 2)).any())
    days = taken.days or 1
    if days == 1 and taken.totals is None and taken.series != "all":
        return time in used
    offset = ((time - pd.Timedelta(hours=start_hour)).normalize() - used.normalize()).days
    return bool(((offset >= -(days // 2)) & (offset <= (days - 1) // 2)).any())


def _day_names(times: pd.Index) -> list[str]:
    return list(pd.DatetimeIndex(times).strftime("%Y-%m-%d"))


def _days(names: Iterable[str]) -> pd.DatetimeIndex:
    names = list(names)
    days = pd.to_datetime(names, format="%Y-%m-%d", errors="coerce")
    for name, unread in zip(names, days.isna(), strict=True):
        if unread or not re.fullmatch(r"\d{4}-\d\d-\d\d", name):
            raise FreqError(f"“{name}” is not a day to leave out. Write each day like 1999-04-11.")
    return days


def without_days(record: Record, names: Iterable[str]) -> Record:
    """The continuous record with a gap on each of these days, which are written like "1999-04-11"."""
    if (days := _days(names)).empty:
        return record
    kept = ~pd.DatetimeIndex(record.values.index).tz_localize(None).normalize().isin(days)
    return replace(record, values=record.values[kept])


def with_skipped_named(taken: Sample, record: Record, names: tuple[str, ...], factor: float) -> Sample:
    """With the days left out of the record listed, each with its largest reading times the `factor` of the unit."""
    if not names:
        return taken
    values = by_day.readings(record.values)
    gone = values[pd.DatetimeIndex(values.index).normalize().isin(_days(names))] * factor
    largest = {str(day): float(value) for day, value in gone.groupby(np.array(_day_names(gone.index))).max().items()}
    notes = list(taken.notes)
    if largest:
        shown = listed((f"{day}: {figure(value)}" for day, value in largest.items()), 200)
        notes.append(Note("days_skipped", f"Days left out by choice, which count as gaps: {shown}."))
    if absent := [name for name in names if name not in largest]:
        notes.append(Note("skip_absent", f"The record has no value to leave out on {listed(absent)}. Check the date."))
    return replace(taken, skipped_days=largest, set_aside={**taken.set_aside, **largest}, notes=tuple(notes))
