"""Peaks over a threshold, and deficits below one."""

from collections.abc import Hashable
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
    """The independent peaks of a continuous record above a threshold.

    Values above the threshold are grouped into clusters, and the largest of each cluster is its peak.

    Parameters
    ----------
    series : pandas.Series
        The record, indexed by dates. NaN is a gap.
    threshold : float
        The level that a value must exceed, in the unit of the record.
    separation_days : float, default 7
        A new cluster starts when more than this many days lie between two values above the threshold. Readings that
        follow one another always belong to one cluster.

    Returns
    -------
    pandas.Series
        The peaks, indexed by date. Its `attrs` hold the `rate` of peaks a year to pass to `fit`, the `observed_years`
        behind that rate, the `threshold` and `notes`.

    Raises
    ------
    FreqError
        If the record is not indexed by dates, or never exceeds the threshold.

    Examples
    --------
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
    days = observed.index.get_indexer(pd.DatetimeIndex(above.index).normalize())
    first, last = days[starts], days[_ends(starts, len(above))]
    notes = _event_notes(observed, first, last, peaks.index, "so the true peak may have been missed")
    peaks.attrs = _event_facts("peaks", level, len(peaks), observed, notes)
    return peaks


def _clusters(above: pd.Series, separation: float) -> tuple[Array, Array]:
    """The row at which each cluster starts, and the row of its peak."""
    new = np.diff(by_day.day_numbers(above.index), prepend=-np.inf) > separation + 1e-6
    return np.flatnonzero(new), pd.Series(above.to_numpy()).groupby(new.cumsum()).idxmax().to_numpy()


def _ends(starts: Array, count: int) -> Array:
    """The last row of each of the groups that start at these rows, among `count` rows."""
    return np.append(starts[1:], count) - 1


def peaks_by_threshold(series: pd.Series, separation_days: float, count: int) -> dict[float, Array]:
    """The declustered peaks over each of about `count` thresholds."""
    values = by_day.readings(series)
    separation, found = max(separation_days, 1.5 * by_day.step_days(values)), {}
    for level in np.unique(np.quantile(values, 1 - np.geomspace(0.2, min(0.1, 8 / len(values)), count))):
        if len(above := values[values > level]):
            _, tops = _clusters(above, separation)
            found[float(level)] = above.to_numpy()[tops]
    return found


def deficit_events(
    series: pd.Series, threshold: float, smooth_days: int = 1, pool_days: int = 0, min_days: int = 1
) -> pd.DataFrame:
    """The droughts of a daily or finer record: the spells in which the flow lies below a threshold.

    Parameters
    ----------
    series : pandas.Series
        The record, indexed by dates. NaN is a gap. Finer readings are averaged by day.
    threshold : float
        The flow below which there is a deficit, in the unit of the record.
    smooth_days : int, default 1
        The flow is first smoothed by a centred mean of this many days.
    pool_days : int, default 0
        Spells at most this many days apart are pooled into one event, unless a day between them is missing. The days
        between count in the duration, and add no volume.
    min_days : int, default 1
        Events shorter than this are left out, with a note.

    Returns
    -------
    pandas.DataFrame
        A row for each event: its `start`, `end`, `duration` in days, `volume` in the record's unit times days, and
        `intensity`, which is volume over duration. Its `attrs` are those of `peaks_over_threshold`.

    Raises
    ------
    FreqError
        If the record is coarser than daily, never falls below the threshold, or has no event that is long enough.

    Examples
    --------
    >>> flow = pd.Series([9, 4, 3, 9, 4, 9, 9, 9], pd.date_range("2000-01-01", periods=8))
    >>> deficit_events(flow, 5, pool_days=1)[["duration", "volume"]].to_numpy().tolist()
    [[4.0, 4.0]]
    """
    level = real(threshold, "The threshold")
    pool = whole(pool_days, "pool_days", 0)
    shortest = whole(min_days, "min_days", 1)
    daily = by_day.daily_means(by_day.readings(series))
    flow = by_day.moving_mean(daily, smooth_days, "smooth_days")
    # A mean that equals the threshold but for rounding is not below it.
    low = np.flatnonzero(flow < level - 1e-12 * abs(level))
    if not low.size:
        raise NoEvents(f"No flow is below the threshold of {level:.5g}; the lowest is {flow.min():.5g}. Raise it.")
    missing = flow.isna().to_numpy().cumsum()[low]
    starts = np.flatnonzero(np.append(True, (np.diff(low) > pool + 1) | (np.diff(missing) > 0)))
    first, last = low[starts], low[_ends(starts, low.size)]
    duration = last - first + 1
    volume = np.add.reduceat(level - flow.to_numpy()[low], starts)
    long = duration >= shortest
    if not long.any():
        raise FreqError(
            f"No deficit lasts {shortest} days; the longest lasts {duration.max()}. Shorten the minimum duration, or "
            "raise the threshold."
        )
    columns = {"start": flow.index[first], "end": flow.index[last], "duration": duration, "volume": volume}
    events = pd.DataFrame(columns | {"intensity": volume / duration})[long].reset_index(drop=True)
    notes = _event_notes(flow.notna(), first[long], last[long], flow.index[first[long]], "so they may be cut short")
    if not long.all():
        notes.append(Note.info("short_events", f"{(~long).sum():,} spells shorter than {shortest} days are left out."))
    events.attrs = _event_facts("deficits", level, len(events), daily.notna(), notes)
    return events


def _event_facts(series: str, level: float, count: int, observed: pd.Series, notes: list[Note]) -> dict[Hashable, Any]:
    """The `attrs` of `count` events. `observed` says whether each day of the record was observed."""
    years, _ = by_day.observed_years(observed)
    return {"observed_years": years, "rate": count / years, "notes": tuple(notes), "series": series, "threshold": level}


def _event_notes(observed: pd.Series, first: Array, last: Array, dates: pd.Index, consequence: str) -> list[Note]:
    """Notes on a seasonal station, and on the events that have a missing day within or beside them.

    `first` and `last` are each event's days, as positions in `observed`. With a missing day added at each end of the
    record, the day before an event is at `first`, and the day after it at `last + 2`.
    """
    missing = np.pad(~observed.to_numpy(), 1, constant_values=True)
    missing_before = np.append(0, missing.cumsum())
    touching = missing_before[last + 3] > missing_before[first]
    _, notes = by_day.observed_years(observed)
    if touching.any():
        message = f"{touching.sum():,} of {first.size:,} events touch a gap or an end of the record, {consequence}"
        notes.append(Note("event_at_gap", f"{message}: {listed(pd.DatetimeIndex(dates[touching]).date, 8)}."))
    return notes
