"""Peaks over a threshold, and deficits below one."""

from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import Array, real, whole
from freqcore.series import days as by_day
from freqcore.wording import listed


class NoEvents(FreqError):
    """The record never crosses the threshold."""


def peaks_over_threshold(series: pd.Series, threshold: float, separation_days: float = 7) -> pd.Series:
    """The largest value of each cluster above `threshold`, indexed by its date.

    Values above the threshold belong to one cluster until more than `separation_days` lie between two of them. The
    result's `attrs` hold the `rate` to pass to `fit`, the `observed_years` behind it, and `notes`.

    >>> flow = pd.Series([1, 5, 1, 6, 1, 1, 1, 4, 1], pd.date_range("2000-01-01", periods=9))
    >>> peaks_over_threshold(flow, 3, separation_days=2).tolist()
    [6.0, 4.0]
    """
    values, level = by_day.readings(series), real(threshold, "The threshold")
    if real(separation_days, "separation_days") < 0:
        raise FreqError(f"separation_days must not be negative, not {separation_days!r}.")
    observed, above = by_day.observed_days(values), values[values > level]
    if above.empty:
        raise NoEvents(f"No value exceeds the threshold of {level:.5g}; the largest is {values.max():.5g}. Lower it.")
    starts, tops = _clusters(above, max(separation_days, 1.5 * by_day.step_days(values)))
    peaks = above.iloc[tops].rename(None)
    first, last = (
        observed.index.get_indexer(above.index[rows].normalize()) for rows in (starts, np.append(starts[1:], 0) - 1)
    )
    peaks.attrs = _event_facts(observed, first, last, peaks.index, "so the true peak may have been missed")
    peaks.attrs |= {"series": "peaks", "threshold": level}
    return peaks


def _clusters(above: pd.Series, separation: float) -> tuple[Array, Array]:
    """The row at which each cluster starts, and the row of its peak."""
    new = np.diff(by_day.day_numbers(above.index), prepend=-np.inf) > separation + 1e-6
    return np.flatnonzero(new), pd.Series(above.to_numpy()).groupby(new.cumsum()).idxmax().to_numpy()


def peaks_by_threshold(series: pd.Series, separation_days: float, count: int) -> dict[float, Array]:
    """The declustered peaks over each of about `count` thresholds."""
    values = by_day.readings(series)
    separation, found = max(separation_days, 1.5 * by_day.step_days(values)), {}
    for level in np.unique(np.quantile(values, 1 - np.geomspace(0.2, min(0.1, 8 / len(values)), count))):
        if len(above := values[values > level]):
            found[float(level)] = above.to_numpy()[_clusters(above, separation)[1]]
    return found


def deficit_events(
    series: pd.Series, threshold: float, smooth_days: int = 1, pool_days: int = 0, min_days: int = 1
) -> pd.DataFrame:
    """Spells in which the centred mean of `smooth_days` days lies below `threshold`.

    Spells at most `pool_days` apart are pooled, unless a day between them is missing; the days between count in the
    `duration` and add no `volume`. Events shorter than `min_days` are left out. Volume is in the record's unit times
    days, and `intensity` is volume over duration. `attrs` are as for `peaks_over_threshold`.

    >>> flow = pd.Series([9, 4, 3, 9, 4, 9, 9, 9], pd.date_range("2000-01-01", periods=8))
    >>> deficit_events(flow, 5, pool_days=1)[["duration", "volume"]].to_numpy().tolist()
    [[4.0, 4.0]]
    """
    level, pool, shortest = (
        real(threshold, "The threshold"),
        whole(pool_days, "pool_days", 0),
        whole(min_days, "min_days", 1),
    )
    daily = by_day.daily_means(by_day.readings(series))
    flow = by_day.moving_mean(daily, smooth_days, "smooth_days")
    # A mean that equals the threshold but for rounding is not below it.
    low = np.flatnonzero(flow < level - 1e-12 * abs(level))
    if not low.size:
        raise NoEvents(f"No flow is below the threshold of {level:.5g}; the lowest is {flow.min():.5g}. Raise it.")
    missing = flow.isna().to_numpy().cumsum()[low]
    starts = np.flatnonzero(np.append(True, (np.diff(low) > pool + 1) | (np.diff(missing) > 0)))
    first, last = low[starts], low[np.append(starts[1:], 0) - 1]
    duration, volume = last - first + 1, np.add.reduceat(level - flow.to_numpy()[low], starts)
    long = duration >= shortest
    if not long.any():
        raise FreqError(
            f"No deficit lasts {shortest} days; the longest lasts {duration.max()}. Shorten the minimum duration, or "
            "raise the threshold."
        )
    columns = {"start": flow.index[first], "end": flow.index[last], "duration": duration, "volume": volume}
    events = pd.DataFrame(columns | {"intensity": volume / duration})[long].reset_index(drop=True)
    events.attrs = _event_facts(
        flow.notna(), first[long], last[long], flow.index[first[long]], "so they may be cut short"
    )
    events.attrs |= _rate(daily.notna(), len(events)) | {"series": "deficits", "threshold": level}
    if not long.all():
        note = Note.info("short_events", f"{(~long).sum():,} spells shorter than {shortest} days are left out.")
        events.attrs["notes"] += (note,)
    return events


def _rate(observed: pd.Series, events: int) -> dict[str, float]:
    years, _ = by_day.observed_years(observed)
    return {"observed_years": years, "rate": events / years}


def _event_facts(observed: pd.Series, first: Array, last: Array, dates: pd.Index, consequence: str) -> dict[str, Any]:
    """`first` and `last` are each event's days, as positions in `observed`."""
    missing = np.concatenate([[0, 1], 1 + (~observed.to_numpy()).cumsum()])
    missing = np.append(missing, missing[-1] + 1)
    touching = missing[last + 3] > missing[first]
    _, notes = by_day.observed_years(observed)
    if touching.any():
        message = (
            f"{touching.sum():,} of {first.size:,} events touch a gap or an end of the record, {consequence}: "
            f"{listed(dates[touching].date, 8)}."
        )
        notes.append(Note("event_at_gap", message))
    return _rate(observed, first.size) | {"notes": tuple(notes)}
