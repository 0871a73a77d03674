"""What is known of each year's flood: its value, an interval, or only that none passed a threshold."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.wording import counted
from freqcore.moments.positions import threshold_positions
from freqcore.numerics.arrays import Array
from freqcore.printing import Printed, Summary, mixed
from freqcore.wording import exact, listed

LONGEST_SPAN, MOST_PEAKS, MOST_PERIODS = 100_000, 5000, 1000


class Flood(NamedTuple):
    """A year's flood, known to lie from `lower` to `upper`. The two are equal if it was measured."""

    year: int
    lower: float
    upper: float


class Period(NamedTuple):
    """Years in which any flood from `lower` to `upper` would have been recorded."""

    first: int
    last: int
    lower: float
    upper: float


class Years(NamedTuple):
    """The years of which something is known, as arrays with an entry for each.

    Attributes
    ----------
    lower, upper
        The limits of the year's flood.
    seen_from, seen_to
        The range within which a flood would have been recorded.
    listed
        Whether the year has a peak. One that has none is *quiet*: its flood stayed below the threshold.
    historic
        Whether its peak is a historic one.
    """

    year: Array
    lower: Array
    upper: Array
    seen_from: Array
    seen_to: Array
    listed: Array
    historic: Array

    @property
    def exact(self) -> Array:
        """Which years have a measured flood, and not an interval."""
        return self.lower == self.upper

    @property
    def below_threshold(self) -> Array:
        """Which years have a gauged flood that is smaller than their threshold."""
        return (self.upper < self.seen_from) & (self.exact | (self.lower > 0))


def _cell(cell: Any, what: str, heading: str, table: str) -> float:
    """NaN for a blank."""
    try:
        return math.nan if cell is None else float(cell)
    except (TypeError, ValueError):
        advice = "Write decimals with a point" if "," in str(cell) else "Write digits with no unit"
        raise FreqError(
            f"{what} has “{str(cell)[:40]}” as its {heading}, which is not a plain number. {advice}, as in 1250.5, "
            f"in the table of {table}."
        ) from None


def _numbers(row: Any, what: str, headings: tuple[str, ...], table: str) -> list[float]:
    """The checked numbers of one row: its years, a lower limit, and an upper limit that is infinite if blank."""
    cells = list(row) if np.iterable(row) else []
    if len(cells) != len(headings):
        raise FreqError(f"{what} must be {len(headings)} numbers: {', '.join(headings)}.")
    values = [_cell(cell, what, heading, table) for cell, heading in zip(cells, headings, strict=True)]
    if blank := [heading for heading, value in zip(headings, values[:-1], strict=False) if math.isnan(value)]:
        raise FreqError(f"{what} lacks its {' and '.join(blank)}. Fill in or delete that row of the table of {table}.")
    *years, lower, upper = values
    if not all(abs(year) < 1e6 and year % 1 == 0 for year in years):
        raise FreqError(f"{what} has a year that is not a whole number. Correct it.")
    upper = math.inf if math.isnan(upper) else upper
    if lower > upper:
        raise FreqError(f"{what} has its lower limit, {exact(lower)}, above its upper, {exact(upper)}. Swap them.")
    return [*years, lower, upper]


def floods_from(rows: Iterable[Any], table: str = "historic floods") -> tuple[Flood, ...]:
    """Checked floods from rows of a year, a lower limit and an upper limit. Errors name the `table`."""
    floods: dict[int, Flood] = {}
    for number, row in enumerate(rows, 1):
        year, lower, upper = _numbers(row, f"Flood row {number}", ("year", "lower limit", "upper limit"), table)
        if int(year) in floods:
            raise FreqError(f"Flood row {number} repeats the year {year:.0f}. Keep only that year's largest flood.")
        if math.isinf(lower):
            raise FreqError(f"Flood row {number} ({year:.0f}) needs a finite lower limit. Give 0 if there is none.")
        floods[int(year)] = Flood(int(year), lower, upper)
    return tuple(floods.values())


def periods_from(rows: Iterable[Any]) -> tuple[Period, ...]:
    """Checked periods from rows of a first year, a last year, a lower limit and an upper limit."""
    periods = []
    for number, row in enumerate(rows, 1):
        what = f"Threshold row {number}"
        headings = ("first year", "last year", "lower limit", "upper limit")
        first, last, lower, upper = _numbers(row, what, headings, "perception thresholds")
        if first > last:
            raise FreqError(f"{what} ends in {last:.0f}, before it starts in {first:.0f}. Swap the years.")
        if lower < 0:
            raise FreqError(f"{what} has a threshold below zero. Give 0 for years in which every flood was gauged.")
        periods.append(Period(int(first), int(last), lower, upper))
    return tuple(periods)


class Chronology(Printed):
    """What is known of each year's flood, for a fit that uses historic floods as well as gauged ones.

    Each year's flood is a measured value, an interval, or known only to have stayed below a threshold. Pass a
    chronology to `fit`. To make one from an agency's file, use `chronology`.

    Parameters
    ----------
    peaks : iterable of (year, lower, upper)
        The limits of the flood of each year that has one. They are equal for a measured flood. An upper limit of None
        or infinity means that there is none.
    thresholds : iterable of (first year, last year, lower, upper)
        Periods in which any flood within these limits would have been recorded. Give 0 and None for gauged years. A
        year of a period that has no peak stayed below the lower limit or, if that is 0, is a gap. Where periods
        overlap, the later row wins.
    historic : iterable of int, optional
        The years of the peaks that are historic. They take no part in the test for low outliers.
    station, variable, unit : str, optional
        What results call the station, the quantity and its unit.
    notes : iterable of Note, optional
        Notes to pass on to a fit.
    options : mapping, optional
        Options of Bulletin 17C, such as `regional_skew`, that `fit` takes where it is given none.
    estimated : iterable of int, optional
        The years whose peaks are estimates, as from `extend`. They are fitted as gauged ones, and marked apart.

    Attributes
    ----------
    peaks : tuple of Flood
        The floods in order of year, with the fields `year`, `lower` and `upper`.
    thresholds : tuple of Period
        The periods, with the fields `first`, `last`, `lower` and `upper`.
    historic : tuple of int
        The historic years in order.
    estimated : tuple of int
        The estimated years in order.
    station, variable, unit, notes, options
        As given.

    Raises
    ------
    FreqError
        If a row is incomplete, a year has two peaks, a historic flood lies below its period's threshold, or any flood
        lies above its period's upper limit.

    Examples
    --------
    Two gauged years, and a flood in 1927 that was the only one above 800 from 1900 to 1989:

    >>> peaks = [(1927, 900, 1100), (1990, 310, 310), (1991, 455, 455)]
    >>> floods = Chronology(peaks, [(1900, 1989, 800, None), (1990, 1991, 0, None)], historic=[1927])
    >>> floods.table()["kind"].value_counts().to_dict()
    {'quiet': 89, 'gauged': 2, 'historic': 1}
    """

    def __init__(
        self,
        peaks: Iterable[Any],
        thresholds: Iterable[Any],
        historic: Iterable[int] = (),
        *,
        station: str = "",
        variable: str = "",
        unit: str = "",
        notes: Iterable[Note] = (),
        options: Mapping[str, Any] | None = None,
        estimated: Iterable[int] = (),
    ) -> None:
        try:
            self.peaks = tuple(sorted(floods_from(peaks, "peaks")))
            self.thresholds = periods_from(thresholds)
            self.historic = tuple(sorted(set(map(int, historic))))
            self.estimated = tuple(sorted(set(map(int, estimated))))
        except TypeError:
            raise FreqError("Peaks and thresholds must be lists of rows, and historic a list of years.") from None
        self.station, self.variable, self.unit, self.notes = station, variable, unit, tuple(notes)
        self.options = dict(options or {})
        if not self.peaks:
            raise FreqError("Too few values: a chronology needs peaks. Give a row for each year with a flood.")
        if unknown := sorted(set(self.historic) - {peak.year for peak in self.peaks}):
            raise FreqError(f"These historic years have no peak: {listed(unknown)}. Add the peaks, or leave them out.")
        self._years = self._each_year()

    def _each_year(self) -> Years:
        """Lay the periods and then the peaks over a calendar, and keep the years of which something is known."""
        ends = [peak.year for peak in self.peaks]
        ends += [year for period in self.thresholds for year in (period.first, period.last)]
        start, span = min(ends), max(ends) - min(ends) + 1
        if span > LONGEST_SPAN or len(self.peaks) > MOST_PEAKS or len(self.thresholds) > MOST_PERIODS:
            raise FreqError(
                f"A chronology may have {LONGEST_SPAN:,} years, {MOST_PEAKS:,} peaks and {MOST_PERIODS:,} periods. "
                "Look for a mistyped year."
            )
        row, seen_from, seen_to = np.zeros(span, dtype=int), np.zeros(span), np.full(span, np.inf)
        for number, (first, last, low, high) in enumerate(self.thresholds, 1):
            part = slice(first - start, last - start + 1)
            row[part], seen_from[part], seen_to[part] = number, low, high
        lower, upper, is_listed = np.zeros(span), seen_from.copy(), np.zeros(span, dtype=bool)
        for year, low, high in self.peaks:
            at = year - start
            below = seen_from[at] > 0 and high < seen_from[at] and (low > 0 or high == 0)
            # A gauge may catch a peak below its period's threshold, and PeakFQ accepts that.
            below = below and (year in self.historic or np.isinf(seen_from[at]))
            if below or low > seen_to[at]:
                size = exact(low) if low == high else f"{exact(low)} to {exact(high)}"
                limit = f"below the threshold of {exact(seen_from[at])}" if below else "above the upper limit"
                raise FreqError(
                    f"The flood of {year} ({size}) lies {limit} in threshold row {row[at]}, so it could not have been "
                    "recorded. Change that row's years or its limits, or add a later row for this year."
                )
            lower[at], upper[at], is_listed[at] = low, high, True
            if low == 0 < high < np.inf:  # less than stated
                seen_from[at] = high if np.isinf(seen_from[at]) else max(seen_from[at], high)
            elif high == np.inf and not seen_from[at]:  # greater than stated
                seen_to[at] = min(seen_to[at], low)
        years = start + np.arange(span)
        kept = np.where(is_listed, (lower != 0) | (upper < np.inf), (upper > 0) & (upper < np.inf))
        self._gaps = years[(row > 0) & ~kept]
        every = (years, lower, upper, seen_from, seen_to, is_listed, np.isin(years, self.historic))
        return Years(*(each[kept] for each in every))

    @property
    def has_history(self) -> bool:
        """Whether it says more than a list of gauged values would."""
        years = self._years
        return bool((~years.exact | (years.seen_from > 0) | years.historic).any())

    @cached_property
    def _positions(self) -> Array:
        years = self._years
        quiet = (years.lower == 0) & (years.upper > 0)
        sizes = np.where(years.exact | np.isinf(years.upper), years.lower, np.sqrt(np.abs(years.lower * years.upper)))
        chances = np.full(quiet.size, np.nan)
        if not quiet.all():
            seen_from = np.where(years.below_threshold, 0, years.seen_from)
            chances[~quiet] = threshold_positions(sizes[~quiet], years.upper[quiet], seen_from)
        return chances

    def table(self) -> pd.DataFrame:
        """What is known of each year, and where its flood plots.

        Returns
        -------
        pandas.DataFrame
            A row for each year of which something is known. `lower` and `upper` are the limits of its flood, and
            `threshold` is the least flood that would have been recorded. `kind` is "gauged", "historic", "estimated",
            or "quiet" for a year that stayed below its threshold. `aep` is the annual exceedance probability by Hirsch
            and Stedinger's plotting positions, and is NaN for a flood that is known only to lie below some value.
        """
        years = self._years
        estimated = np.isin(years.year, self.estimated)
        kind = np.select([~years.listed, years.historic, estimated], ["quiet", "historic", "estimated"], "gauged")
        columns = {"lower": years.lower, "upper": years.upper, "threshold": years.seen_from, "kind": kind}
        return pd.DataFrame(columns | {"aep": self._positions}, pd.Index(years.year, name="year"))

    def _headline(self) -> str:
        years = self._years
        words = f"{len(self.peaks):,} peaks, {len(self.historic):,} of them historic, in {years.year.size:,} years"
        return ": ".join(filter(None, [self.station, words]))

    def _summary(self) -> Summary:
        return Summary(self._headline(), mixed(self.thresholds, ["From", "To", "Lower", "Upper"]), self.notes)


def years_of(chronology: Chronology) -> Years:
    """The data behind a chronology, for the rest of this project."""
    return chronology._years


def threshold_notes(chronology: Chronology) -> tuple[Note, ...]:
    """A warning for gauged peaks below their threshold, which may show that a period reaches too far."""
    years = chronology._years.year[chronology._years.below_threshold]
    message = (
        f"These gauged peaks lie below their period's threshold, and are used as they stand: {listed(years, 12)}. "
        "Check that the period is meant to hold those years."
    )
    return (Note("below_threshold", message),) if years.size else ()


def gap_notes(chronology: Chronology) -> tuple[Note, ...]:
    """A note on the years within a chronology's periods of which nothing is known, if there are any."""
    gaps = chronology._gaps
    message = f"Nothing is known of {counted(gaps.size, 'year')}, so the fit does without: {listed(gaps, 12)}."
    return (Note.info("unknown_years", message),) if gaps.size else ()
