"""Annual maxima and minima."""

from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import Array, real, whole
from freqcore.series import days as by_day
from freqcore.wording import figure, listed

Season = tuple[int, int] | None
COMPLETENESS = 0.9


def annual_maxima(
    series: pd.Series,
    start_month: int = 10,
    *,
    days: int = 1,
    season: Season = None,
    completeness: float = COMPLETENESS,
    start_hour: int = 0,
) -> pd.Series:
    """The largest value of each year, indexed by the year in which the period ends.

    With `days` above 1 it is the largest centred mean of that many days, averaged before the record is cut into
    years. A `season` is a first and a last month, such as (11, 3), and takes the place of the year. Days and
    years start at `start_hour`, such as the 9 of the United Kingdom. A year with
    less than the `completeness` share of its days is dropped. The result's `attrs` hold the `dropped` years with
    their shares, the `dates` of the extremes, and `notes`.

    >>> flow = pd.Series(range(1000), pd.date_range("2000-10-01", periods=1000))
    >>> maxima = annual_maxima(flow)
    >>> maxima.to_dict(), list(maxima.attrs["dropped"])
    ({2001: 364.0, 2002: 729.0}, [2003])
    """
    return extremes_of(series, 1, days, start_month, season, completeness, start_hour)


def annual_minima(
    series: pd.Series,
    days: int = 7,
    start_month: int = 4,
    *,
    season: Season = None,
    completeness: float = COMPLETENESS,
    start_hour: int = 0,
) -> pd.Series:
    """The smallest centred mean of `days` days in each year; otherwise as `annual_maxima`."""
    return extremes_of(series, -1, days, start_month, season, completeness, start_hour)


def extremes_of(
    series: pd.Series,
    sign: int,
    days: int,
    start_month: int,
    season: Season,
    completeness: float,
    start_hour: int,
    span: tuple[float, float] = (-np.inf, np.inf),
) -> pd.Series:
    """Maxima for a positive `sign`. Days outside the `span` of years serve only the means that reach them."""
    values = by_day.from_hour(by_day.readings(series), start_hour)
    if whole(days, "days", 1, 366) == 1 and (sign > 0 or by_day.step_days(values) > 1.5):
        found = _extremes(values, by_day.observed_days(values), sign, start_month, season, completeness)
        late = pd.Timedelta(hours=start_hour if sign > 0 else 0)
        found.attrs["dates"] = {year: date + late for year, date in found.attrs["dates"].items()}
        return found
    means = by_day.moving_mean(by_day.daily_means(values), days, "days")
    years = period_years(means.index, start_month, season)
    means = means[(years >= span[0]) & (years <= span[1])]
    return _extremes(means.dropna(), means.notna(), sign, start_month, season, completeness)


def _months(start_month: Any, season: Any) -> tuple[int, int]:
    """The first month of a period, and how many it has."""
    if season is None:
        return whole(start_month, "start_month", 1, 12), 12
    if not isinstance(season, tuple | list) or len(season) != 2:
        raise FreqError(f"season must be a first and a last month, such as (11, 3), not {season!r}.")
    first, last = (whole(month, "A month of the season", 1, 12) for month in season)
    return first, (last - first) % 12 + 1


def period_years(dates: pd.Index, start_month: int, season: Season) -> Array:
    """The year in which each date's period ends. A date between two seasons goes with the earlier."""
    first, length = _months(start_month, season)
    months = dates.to_numpy().astype("datetime64[M]").astype(np.int64) - (first - 1)
    return 1970 + months // 12 + (first + length > 13)


def _extremes(
    values: pd.Series, observed: pd.Series, sign: int, start_month: int, season: Season, completeness: float
) -> pd.Series:
    first, length = _months(start_month, season)
    if not 0 <= real(completeness, "completeness") <= 1:
        raise FreqError(f"completeness is a share from 0 to 1, not {completeness!r}. For 90%, give 0.9.")

    def by_period(series: pd.Series) -> Any:
        inside = series[(series.index.month - first) % 12 < length]
        return inside.groupby(period_years(inside.index, start_month, season))

    margin = pd.Timedelta(days=366)
    whole_years = observed.reindex(
        pd.date_range(observed.index[0] - margin, observed.index[-1] + margin), fill_value=False
    )
    shares = by_period(whole_years).mean().reindex(by_period(observed).size().index)
    groups = by_period(sign * values)
    extremes = (sign * groups.max() + 0.0).reindex(shares.index).rename_axis("year")
    kept = (shares >= completeness - 1e-9) & extremes.notna()
    if not kept.any():
        raise FreqError(_why_no_year(observed, shares, completeness))
    result = extremes[kept].rename(None)
    dates = groups.idxmax()[result.index]
    notes = _notes(result, extremes[~kept], shares[~kept], sign, completeness)
    result.attrs = {"dropped": shares[~kept].to_dict(), "dates": dates.to_dict(), "notes": tuple(notes)}
    result.attrs["series"] = "maxima" if sign > 0 else "minima"
    return result


def _why_no_year(observed: pd.Series, shares: pd.Series, completeness: float) -> str:
    problem = f"No year has values on {completeness:.0%} of its days (the fullest has {max(shares, default=0):.0%})."
    if idle := by_day.idle_months(observed):
        return f"{problem} The station is seasonal, with almost none in {by_day.month_list(idle)}. Choose its season."
    return f"{problem} Use a longer record, another start of the year, or a lower completeness."


def _notes(kept: pd.Series, partial: pd.Series, shares: pd.Series, sign: int, completeness: float) -> list[Note]:
    notes = []
    if len(shares):
        years = listed(f"{year} ({np.floor(100 * share):.0f}%)" for year, share in shares.items())
        message = f"Years dropped for having values on under {completeness:.0%} of their days: {years}."
        notes.append(Note("dropped_years", message))
    if len(notable := partial[sign * partial > (sign * kept).quantile(0.9)]):
        found = listed(f"{figure(value)} in {year}" for year, value in notable.items())
        message = (
            f"A dropped year holds one of the record's most extreme values: {found}. Consider a lower completeness."
        )
        notes.append(Note("dropped_extreme", message))
    if sign > 0 and len(dry := kept.index[kept == 0]):
        message = f"Every value is zero in {listed(dry)}. If zero stands for no reading, set those years aside."
        notes.append(Note("zero_year", message))
    return notes
