"""Annual maxima and minima."""

import calendar
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, NoCompleteYear, Note
from freqcore.numerics.arrays import Array, one_of, real, whole
from freqcore.series import days as by_day
from freqcore.wording import figure, listed

Season = tuple[int, int] | None
COMPLETENESS = 0.9
WINDOWS = {"centred": "Centred", "inside": "Inside the season"}


def annual_maxima(
    series: pd.Series,
    start_month: int = 10,
    *,
    days: int = 1,
    season: Season = None,
    completeness: float = COMPLETENESS,
    start_hour: int = 0,
    window: str = "centred",
) -> pd.Series:
    """The largest value of each year of a continuous record.

    Parameters
    ----------
    series : pandas.Series
        The record, indexed by dates. NaN is a gap.
    start_month : int, default 10
        The month in which a year starts, from 1 to 12.
    days : int, default 1
        Above 1, take the largest centred mean of this many days. The means are formed before the record is cut into
        years, so one may reach into the next year.
    season : tuple of two int, optional
        A first and a last month, such as (11, 3). The season then takes the place of the year.
    completeness : float, default 0.9
        A year with values on less than this share of its days is dropped.
    start_hour : int, default 0
        The hour at which days and years start, such as 9 in the United Kingdom.
    window : {"centred", "inside"}, default "centred"
        A "centred" mean of several days belongs to the season or year of its middle day, so it may take days from
        outside. With "inside", only means whose days all lie within the season or year count.

    Returns
    -------
    pandas.Series
        The maxima, indexed by the year in which each period ends. Its `attrs` hold the `dropped` years with the share
        of their days that have values, the `dates` of the maxima by year, and `notes`.

    Raises
    ------
    FreqError
        If the record is not indexed by dates, already has one value a year, or has no year that is complete enough.

    Examples
    --------
    >>> flow = pd.Series(range(1000), pd.date_range("2000-10-01", periods=1000))
    >>> maxima = annual_maxima(flow)
    >>> maxima.to_dict(), list(maxima.attrs["dropped"])
    ({2001: 364.0, 2002: 729.0}, [2003])
    """
    return extremes_of(series, 1, days, start_month, season, completeness, start_hour, window)


def annual_minima(
    series: pd.Series,
    days: int = 7,
    start_month: int = 4,
    *,
    season: Season = None,
    completeness: float = COMPLETENESS,
    start_hour: int = 0,
    window: str = "centred",
) -> pd.Series:
    """The smallest mean of several days in each year of a continuous record.

    Parameters
    ----------
    series : pandas.Series
        The record, indexed by dates. NaN is a gap. It must be daily or finer, unless `days` is 1.
    days : int, default 7
        The length of the centred mean. The means are formed before the record is cut into years, and none is formed
        across a gap.
    start_month : int, default 4
        The month in which a year starts, from 1 to 12. April keeps a dry summer and autumn within one year.
    season : tuple of two int, optional
        A first and a last month, such as (6, 10). The season then takes the place of the year.
    completeness : float, default 0.9
        A year with a mean on less than this share of its days is dropped.
    start_hour : int, default 0
        The hour at which days and years start, such as 9 in the United Kingdom.
    window : {"centred", "inside"}, default "centred"
        A "centred" mean of several days belongs to the season or year of its middle day, so it may take days from
        outside. With "inside", only means whose days all lie within the season or year count.

    Returns
    -------
    pandas.Series
        The minima, indexed by the year in which each period ends. Its `attrs` are those of `annual_maxima`.

    Raises
    ------
    FreqError
        If the record is not indexed by dates, is too coarse, or has no year that is complete enough.

    Examples
    --------
    >>> flow = pd.Series(10.0, pd.date_range("2000-04-01", "2002-03-31"))
    >>> flow["2000-09-01":"2000-09-07"] = 3.0
    >>> annual_minima(flow).to_dict()
    {2001: 3.0, 2002: 10.0}
    """
    return extremes_of(series, -1, days, start_month, season, completeness, start_hour, window)


def extremes_of(
    series: pd.Series,
    sign: int,
    days: int,
    start_month: int,
    season: Season,
    completeness: float,
    start_hour: int,
    window: str = "centred",
    span: tuple[float, float] = (-np.inf, np.inf),
) -> pd.Series:
    """`annual_maxima` for a `sign` of 1, and `annual_minima` for -1.

    `span` is a first and a last year. Days outside it are used only in the means of several days that reach them.
    """
    values = by_day.from_hour(by_day.readings(series), start_hour)
    inside = one_of(window, "window", WINDOWS) == "inside"
    if whole(days, "days", 1, 366) == 1 and (sign > 0 or by_day.step_days(values) > 1.5):
        found = _extremes(values, by_day.observed_days(values), sign, start_month, season, completeness)
        late = pd.Timedelta(hours=start_hour if sign > 0 else 0)
        found.attrs["dates"] = {year: date + late for year, date in found.attrs["dates"].items()}
        return found
    means = by_day.moving_mean(by_day.daily_means(values), days, "days")
    years = period_years(means.index, start_month, season)
    means = means[(years >= span[0]) & (years <= span[1])]
    width = int(days) if inside else 1
    _require_room(width, start_month, season)
    return _extremes(means.dropna(), means.notna(), sign, start_month, season, completeness, width)


def _require_room(width: int, start_month: int, season: Season) -> None:
    first, length = _months(start_month, season)
    room = sum(calendar.monthrange(2001, (first + later - 1) % 12 + 1)[1] for later in range(length))  # no leap year
    if width > room:
        raise FreqError(
            f"{width} days do not fit inside a {'season' if season else 'year'} of {room}. Take fewer days, a longer "
            "season, or centred windows."
        )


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
    years = 1970 + months // 12
    ends_next_year = first + length > 13
    return years + 1 if ends_next_year else years


def periods_over(
    days: pd.DatetimeIndex, start_month: int, season: Season, span: tuple[float, float]
) -> dict[int, pd.DatetimeIndex]:
    """The start and the end of each year or season around these days, by its year, within the `span` of years."""
    first, length = _months(start_month, season)
    years = np.arange(days[0].year - 1, days[-1].year + 1)
    starts = ((years - 1970) * 12 + first - 1).astype("datetime64[M]")
    limits = np.column_stack([starts, starts + np.timedelta64(length, "M")]).astype("datetime64[s]")
    named = period_years(pd.DatetimeIndex(limits[:, 0]), start_month, season).tolist()
    return {year: pd.DatetimeIndex(limits[row]) for row, year in enumerate(named) if span[0] <= year <= span[1]}


def _extremes(
    values: pd.Series,
    observed: pd.Series,
    sign: int,
    start_month: int,
    season: Season,
    completeness: float,
    width: int = 1,
) -> pd.Series:
    """A date counts only if the `width` days centred on it lie within one period."""
    first, length = _months(start_month, season)

    def by_period(series: pd.Series) -> Any:
        dates = pd.DatetimeIndex(series.index)
        opens, closes = dates - pd.Timedelta(days=width // 2), dates + pd.Timedelta(days=(width - 1) // 2)
        one_period = period_years(opens, start_month, season) == period_years(closes, start_month, season)
        inside = series[one_period & ((closes.month - first) % 12 < length)]
        return inside.groupby(period_years(inside.index, start_month, season))

    margin = pd.Timedelta(days=366)
    every_day = pd.date_range(observed.index[0] - margin, observed.index[-1] + margin)
    whole_years = observed.reindex(every_day, fill_value=False)
    shares = by_period(whole_years).mean().reindex(by_period(observed).size().index)
    groups = by_period(sign * values)
    extremes = (sign * groups.max() + 0.0).reindex(shares.index).rename_axis("year")  # adding 0.0 turns -0.0 into 0.0
    return complete_years(extremes, shares, groups.idxmax(), observed, sign, completeness)


def complete_years(
    extremes: pd.Series, shares: pd.Series, dates: pd.Series, observed: pd.Series, sign: int, completeness: float
) -> pd.Series:
    """The extremes of the years whose share of values is enough, with the `attrs` of `annual_maxima`."""
    if not 0 <= real(completeness, "completeness") <= 1:
        raise FreqError(f"completeness is a share from 0 to 1, not {completeness!r}. For 90%, give 0.9.")
    kept = (shares >= completeness - 1e-9) & extremes.notna()
    if not kept.any():
        raise NoCompleteYear(_why_no_year(observed, shares, completeness))
    result = extremes[kept].rename(None)
    dates = dates[result.index]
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
        message = f"A dropped year holds one of the record's most extreme values: {found}."
        notes.append(Note("dropped_extreme", f"{message} Consider a lower completeness."))
    if sign > 0 and len(dry := kept.index[kept == 0]):
        message = f"Every value is zero in {listed(dry)}. If zero stands for no reading, set those years aside."
        notes.append(Note("zero_year", message))
    return notes
