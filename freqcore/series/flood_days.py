"""When in the year a record's floods come, and where the year might be split into two seasons."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.series.naming import season_name
from freqcore.series.sample import Sample, gauged_part
from freqcore.series.seasons import Season, months_of, rest_of_year

MONTH_STARTS = np.cumsum([1, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])  # as days of the year
PEAKS_CANNOT_TELL = (
    "A list of peaks cannot give two seasons' curves. It holds each year's largest flood, and the other season's "
    "maximum in that year is unknown. The peaks that fell in one season are only those that won their year, so a curve "
    "through them alone is biased. Daily or finer flows would do, or each season's maximum in every year."
)
_FEWEST, _LEAST_SHARE = 3, 0.15  # of the floods, in each season
_SHORTEST = 3  # months
_SMOOTHING = 15.0  # days
_DIP, _LULL = 0.8, 0.5  # at a turn of season, as a share of the lesser season's busiest time
_FEWEST_FOR_LULL = 15


class FloodDays(NamedTuple):
    """The values that have a full date, by that date, and how many others there are."""

    values: pd.Series
    undated: int

    @property
    def days(self) -> np.ndarray:
        """Of the year, as if it had no leap day."""
        dates = pd.DatetimeIndex(self.values.index)
        return MONTH_STARTS[dates.month - 1] + dates.day.to_numpy() - 1

    def within(self, season: Season) -> np.ndarray:
        return np.isin(pd.DatetimeIndex(self.values.index).month, months_of(season))


def flood_days(sample: Sample) -> FloodDays | None:
    """None unless these are the dated floods or storms of whole years."""
    sample = gauged_part(sample)
    if sample.tail != "upper" or sample.season or sample.series not in ("maxima", "peaks", "annual", "events"):
        return None
    dates = sample.values.index if sample.times is None else sample.times
    if not isinstance(dates, pd.DatetimeIndex):
        return None
    full = np.array([date not in sample.labels for date in dates], dtype=bool)
    if len({(date.month, date.day) for date in dates[full]}) < _FEWEST:  # such dates only name the year
        return None
    return FloodDays(sample.values.set_axis(dates)[full], int((~full).sum()))


class Split(NamedTuple):
    """One of two seasons, and whether a lull parts it from the other at both ends."""

    season: Season
    distinct: bool


def proposed_split(floods: FloodDays) -> Split | None:
    """Cut the year at the two month starts with the fewest floods near them. None if the floods form one cluster."""
    every_day, count = np.arange(1, 366), len(floods.values)
    apart = (every_day[:, None] - floods.days + 182) % 365 - 182
    density = np.exp(-0.5 * (apart / _SMOOTHING) ** 2).sum(axis=1)
    months, found = np.searchsorted(MONTH_STARTS, every_day, "right"), []
    for first in range(2, 13):  # the other season holds January
        for last in range(first + _SHORTEST - 1, min(first + 12 - _SHORTEST, 13)):
            inside, days = floods.within((first, last)).sum(), (months >= first) & (months <= last)
            turns = density[MONTH_STARTS[[first - 1, last % 12]] - 1]
            depth = turns.max() / max(min(density[days].max(), density[~days].max()), 1e-9)
            if min(inside, count - inside) >= max(_FEWEST, _LEAST_SHARE * count) and depth < _DIP:
                found.append((turns.sum(), Split((first, last), bool(depth < _LULL and count >= _FEWEST_FOR_LULL))))
    return min(found)[1] if found else None


def timing_sentence(floods: FloodDays, split: Split | None) -> str:
    """How the floods fall between the proposed seasons."""
    undated = f" {floods.undated:,} with no full date are left out." if floods.undated else ""
    if split is None:
        return f"These {len(floods.values):,} values do not fall into two seasons with several in each.{undated}"
    inside, other = floods.within(split.season), rest_of_year(split.season)
    counts = f"{inside.sum():,} came in {season_name(split.season)}, and {(~inside).sum():,} in {season_name(other)}."
    lull = "A lull parts the two." if split.distinct else "They are too few or too spread to show a clear lull."
    return f"Of these values, {counts} {lull}{undated}"
