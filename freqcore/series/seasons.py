"""Samples of several seasons: whether they make up one year, and how they go together from year to year."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from freqcore.errors import FreqError, Note
from freqcore.series.days import MONTHS
from freqcore.series.naming import season_name
from freqcore.series.recipe import USUAL
from freqcore.series.sample import Sample, gauged_part
from freqcore.wording import listed, listed_runs

Season = tuple[int, int]  # its first and its last month
FEWEST_PAIRS = 8  # years, for a rank correlation
_ONE_EVENT = pd.Timedelta(days=7)


def months_of(season: Season) -> list[int]:
    first, last = season
    return [(first + later - 1) % 12 + 1 for later in range((last - first) % 12 + 1)]


def rest_of_year(season: Season) -> Season:
    """The other months, or a FreqError if there are none."""
    if len(months_of(season)) == 12:
        raise FreqError(f"{season_name(season)} is the whole year, which leaves no second season. Shorten it.")
    return season[1] % 12 + 1, (season[0] - 2) % 12 + 1


def quantity_words(sample: Sample) -> str:
    """Its variable without the season or the year, as in "3-day maximum flow"."""
    return sample.variable.removeprefix(season_name(sample.season) if sample.season else "Annual").strip()


def checked_cover(samples: Sequence[Sample | None]) -> list[Note]:
    """Refuses seasons that share a month or leave one out. A note says if their months are not known."""
    if any(each and not each.season and each.times is not None for each in samples):
        raise FreqError("One of these samples is of the whole year. Take each from its own season.")
    seasons = [each.season for each in samples if each and each.season]
    counts = {name: sum(month in months_of(each) for each in seasons) for month, name in MONTHS.items()}
    if twice := [name for name, count in counts.items() if count > 1]:
        raise FreqError(f"The seasons overlap in {listed(twice)}, which would count twice. Give each month to one.")
    if len(seasons) < len(samples):
        message = "The months of some seasons are not known, so it was not checked that they cover the year once."
        return [Note("seasons_unchecked", message)]
    if missing := [name for name, count in counts.items() if not count]:
        raise FreqError(f"No season holds {listed(missing)}, so their union is not a year. Give each month to one.")
    return []


def checked_quantity(samples: Sequence[Sample]) -> list[Note]:
    """Refuses samples of different units or quantities, and notes those of different stations."""
    if len(units := dict.fromkeys(each.unit for each in samples if each.unit)) > 1:
        raise FreqError(f"The seasons are in different units: {listed(units)}. Convert them to one.")
    if len(kinds := dict.fromkeys(quantity_words(each) for each in samples if each.season)) > 1:
        raise FreqError(f"The seasons measure different things: {listed(kinds)}. Take each in the same way.")
    if len(stations := dict.fromkeys(each.station for each in samples if each.season)) > 1:
        return [Note("seasons_stations", f"The seasons come from different records: {listed(stations)}.")]
    return []


def year_order(seasons: Sequence[Season], tail: str) -> list[int]:
    """Their positions in the order of the year, which opens with the season that starts nearest the usual month."""
    usual = USUAL["maxima" if tail == "upper" else "minima"]["start_month"]
    opening = min((first for first, _ in seasons), key=lambda month: (6 - abs((month - usual) % 12 - 6), month))
    return sorted(range(len(seasons)), key=lambda index: (seasons[index][0] - opening) % 12)


def by_year(samples: Sequence[Sample]) -> pd.DataFrame | None:
    """The gauged values, a column a season and a row a year, with NaN for a gap. None if they have no years.

    The samples are in the order of the year. A year is named for the end of its last season.
    """
    columns = []
    for sample in map(gauged_part, samples):
        values, last = sample.values, samples[-1].season
        if values.index.name != "year" or not values.index.is_unique:
            return None
        ends_year_before = bool(sample.season and last and sample.season[1] > last[1])
        columns.append(values.set_axis(values.index + ends_year_before))
    return pd.concat(columns, axis="columns", ignore_index=True).sort_index().rename_axis("year")


def annual_sample(samples: Sequence[Sample], table: pd.DataFrame, tail: str) -> Sample:
    """The extreme of each year in which every season is known. `table` is their `by_year`."""
    first, whole = samples[0], table.dropna()
    values = whole.max(axis="columns") if tail == "upper" else whole.min(axis="columns")
    variable = f"Annual {quantity_words(first)}" if first.season else first.variable
    notes: tuple[Note, ...] = ()
    if len(partial := table.index.difference(whole.index)):
        message = f"These years lack a season, and so have no annual value to draw or test: {listed_runs(partial)}."
        notes = (Note.info("seasons_partial", message),)
    unit = next((each.unit for each in samples if each.unit), "")
    taken = Sample(first.station, values, variable, unit, tail, notes=notes, series=first.series)
    return replace(taken, days=first.days)


class Dependence(NamedTuple):
    """Spearman's correlation between two seasons, which `first` and `second` number."""

    first: int
    second: int
    years: int
    correlation: float
    p_value: float  # two-sided


def dependence_of(table: pd.DataFrame) -> list[Dependence]:
    """For each pair of columns of `by_year` that shares enough years, and varies in them."""
    found = []
    for first, second in combinations(range(table.shape[1]), 2):
        pairs = table.iloc[:, [first, second]].dropna()
        if (years := len(pairs)) >= FEWEST_PAIRS and (pairs.nunique() > 1).all():
            r = float(np.corrcoef(pairs.rank().to_numpy().T)[0, 1])
            p_value = float(special.betainc((years - 2) / 2, 0.5, max(1 - r * r, 0)))  # Student's t
            found.append(Dependence(first, second, years, r, p_value))
    return found


def shared_event_notes(samples: Sequence[Sample]) -> list[Note]:
    """On extremes of two seasons that lie so close that they may be one event."""
    times = [each.times for each in samples if isinstance(each.times, pd.DatetimeIndex)]
    if len(times) < len(samples):
        return []
    every = pd.DatetimeIndex(np.concatenate(times)).sort_values()
    if not len(close := every[:-1][every[1:] - every[:-1] <= _ONE_EVENT]):
        return []
    days = listed((f"{day:%Y-%m-%d}" for day in close), 5)
    message = f"One event may give the extreme of two seasons, and so count twice, near {days}."
    return [Note("seasons_straddled", message, "warning" if len(close) > len(times[0]) / 10 else "info")]
