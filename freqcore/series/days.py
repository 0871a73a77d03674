"""A continuous record laid out by days, with its gaps in plain sight."""

import calendar
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import Array, floats, whole

DAYS_A_YEAR = 365.25
MONTHS = dict(enumerate(calendar.month_name[1:], start=1))
_LONGEST_DAYS = 500_000
# A day of a finer record needs this share of the readings that are usual in its year.
_FULL_DAY = 0.75


def readings(series: Any) -> pd.Series:
    """The values that are present, in order of clock time."""
    if not (isinstance(series, pd.Series) and isinstance(series.index, pd.DatetimeIndex)):
        raise FreqError("The record must be a pandas Series indexed by dates, such as record.values of a daily file.")
    values = pd.Series(floats(series, "The record"), series.index.tz_localize(None).rename("date"))
    if np.isinf(values).any() or values.index.hasnans:
        raise FreqError("The record holds an infinite value or a missing date. Remove or correct it.")
    values = values.dropna().sort_index(kind="stable")
    if len(values) < 2 or values.index[0] == values.index[-1]:
        raise FreqError("The record has values at fewer than two times. Check that this is the right column.")
    if (values.index[-1].year - values.index[0].year) * DAYS_A_YEAR > _LONGEST_DAYS:
        raise FreqError(f"The record runs from {values.index[0].year} to {values.index[-1].year}. Check its dates.")
    return values


def from_hour(values: pd.Series, hour: Any) -> pd.Series:
    """The readings moved back by `hour` hours, so that days and years that start at that hour start at midnight."""
    if not (hours := whole(hour, "start_hour", 0, 23)):
        return values
    times = pd.DatetimeIndex(values.index)
    if times.is_normalized:
        raise FreqError("The record has no times of day, so a year cannot start at an hour. Leave the hour at 0.")
    return values.set_axis(times - pd.Timedelta(hours=hours))


def day_numbers(index: pd.Index) -> Array:
    """The times of an index as days, with a fraction, since 1970."""
    return index.to_numpy().astype("datetime64[s]").astype(np.int64) / 86400


def step_days(values: pd.Series) -> float:
    """The usual (median) time between two readings, in days."""
    steps = np.diff(day_numbers(values.index))
    return float(np.median(steps[steps > 0]))


def daily_means(values: pd.Series) -> pd.Series:
    """One entry for every day from the first to the last; NaN for a day that is missing or too thinly read."""
    step = step_days(values)
    if step > 1.5:
        raise FreqError(
            f"This needs a daily or finer record, but the values come about every {step:.0f} days. "
            "Take annual extremes of single values instead."
        )
    if not values.index.is_unique:
        values = values.groupby(level=0).mean()
    time = day_numbers(values.index)
    day = (np.floor(time) - np.floor(time[0])).astype(int)
    days = pd.date_range(values.index[0].normalize(), periods=day[-1] + 1, name="date")
    counts = pd.Series(np.bincount(day), days)
    if counts.max() == 1:
        return pd.Series(values.to_numpy(), days[day]).reindex(days)
    # A logger may read more often in a flood, so each reading stands for the time until the next.
    weights = np.minimum(np.append(time[1:], np.inf), np.floor(time) + 1) - time
    means = pd.Series(np.bincount(day, weights * values.to_numpy()), days) / np.bincount(day, weights)
    return means.where(counts >= _FULL_DAY * counts.where(counts > 0).groupby(days.year).transform("median"))


def daily_sums(values: pd.Series) -> pd.Series:
    """As `daily_means`, for readings that are amounts, such as each hour's rain."""
    means = daily_means(values)
    return values.groupby(level=0).mean().resample("D").sum().reindex(means.index).where(means.notna())


def observed_days(values: pd.Series) -> pd.Series:
    """Whether each day was observed. In a record coarser than daily, a value stands for the days until the next."""
    step = step_days(values)
    if step <= 1.5:
        return daily_means(values).notna()
    if step > 190:
        raise FreqError("The record already has about one value a year. Fit it as it stands.")
    marked = pd.Series(1.0, pd.DatetimeIndex(values.index).normalize().unique())
    days = pd.date_range(marked.index[0], marked.index[-1] + pd.Timedelta(days=round(step) - 1))
    return marked.reindex(days).ffill(limit=int(np.ceil(step))).notna()


def moving_mean(daily: pd.Series, days: Any, name: str) -> pd.Series:
    """The centred mean of `days` days, or NaN where that touches a gap. `name` is what an error calls `days`.

    Each window is summed afresh, since a running sum would not leave a dry spell at exactly zero.
    """
    width = whole(days, name, 1, 366)
    padded = np.pad(daily.to_numpy(), (width // 2, (width - 1) // 2), constant_values=np.nan)
    return pd.Series(np.lib.stride_tricks.sliding_window_view(padded, width).mean(axis=1), daily.index)


def idle_months(observed: pd.Series) -> list[int]:
    """The months in which a seasonal station hardly ever runs."""
    if len(observed) < DAYS_A_YEAR:
        return []
    shares = observed.groupby(pd.DatetimeIndex(observed.index).month).mean()
    return [month for month in MONTHS if shares[month] < 0.2 * shares.max()]


def month_list(months: list[int]) -> str:
    """The names of these months, with commas between them."""
    return ", ".join(MONTHS[month] for month in months)


def observed_years(observed: pd.Series) -> tuple[float, list[Note]]:
    """The time behind a rate of events. At a seasonal station a whole season counts as a year."""
    idle = idle_months(observed)
    years = observed.sum() / (DAYS_A_YEAR * (1 - len(idle) / 12))
    message = (
        f"The station is seasonal, with almost no values in {month_list(idle)}. Each season counts as a year, so "
        "return periods describe events within that season only."
    )
    return float(years), [Note("seasonal", message)] if idle else []
