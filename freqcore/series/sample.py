"""The values to be fitted, with what a fit must know about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.record import extent, index_labels, no_values, range_table
from freqcore.moments.linear import lmoments
from freqcore.moments.product import product_moments
from freqcore.numerics.arrays import Array, quiet
from freqcore.printing import Printed, Summary
from freqcore.series.quantities import is_rain
from freqcore.wording import titled


@dataclass(frozen=True, eq=False, repr=False)
class Sample(Printed):
    """The values to be fitted, made by `sample`.

    Attributes
    ----------
    station : str
        The record's name.
    values : pandas.Series
        By year, date or row.
    variable : str
        What the values measure, without its unit.
    unit : str
        Empty if it is not known.
    tail : {"upper", "lower"}
        Whether large or small values are rare.
    rate : float
        Values a year.
    period_unit : str
        What a return period counts: "years", "events", "days" or "time steps".
    notes : tuple of Note
        What was done to get these values, and any doubts.
    labels : mapping
        How to write a date that the file gives only in part.
    series : str
        The series taken from a continuous record, such as "minima"; or else the kind of the record, such as "annual".
    times : pandas.Index or None
        Where the values lie on a continuous record: times, or intervals for deficits.
    threshold : float or None
        What peaks exceed or deficits fall below, in the unit of the flow.
    excess : bool
        Whether peaks are fitted as excesses over that threshold.
    observed_years : float or None
        The time behind a sample of events.
    set_aside : mapping
        The values left out by choice, by their year or date.
    days : int or None
        How many days each annual extreme of a daily or finer record is the mean or total of.
    season : tuple of two int, or None
        The first and the last month that annual extremes were taken from, if not the whole year.
    totals : pandas.Series or None
        If the extremes are totals, the total of that many days around every day of the record. For a sliding
        duration it is the most extreme total of each day.
    slips : tuple of str
        The days behind these values whose readings look like slips.
    skipped_days : mapping
        The days left out of the record by choice, each with its largest reading.
    duration : pandas.Timedelta or None
        The time that each annual extreme is the mean or total of, if that is known.
    """

    station: str
    values: pd.Series
    variable: str = ""
    unit: str = ""
    tail: str = "upper"
    rate: float = 1.0
    period_unit: str = "years"
    notes: tuple[Note, ...] = ()
    labels: Mapping[object, str] = field(default_factory=dict)
    series: str = "undated"
    times: pd.Index | None = None
    threshold: float | None = None
    excess: bool = False
    observed_years: float | None = None
    set_aside: Mapping[str, float] = field(default_factory=dict)
    days: int | None = None
    season: tuple[int, int] | None = None
    totals: pd.Series | None = None
    slips: tuple[str, ...] = ()
    skipped_days: Mapping[str, float] = field(default_factory=dict)
    duration: pd.Timedelta | None = None
    _extension: "Extension | None" = field(default=None, kw_only=True)

    @property
    def added(self) -> pd.Series:
        """Those of the values that `extend` estimated, by year. It is empty for a sample that was all observed."""
        return self._extension.added if self._extension else no_values()

    @property
    def correlation(self) -> float | None:
        """That with the neighbour which extended the sample, in logarithms; None if none did."""
        return self._extension.correlation if self._extension else None

    @property
    def quantity(self) -> str:
        """The variable with its unit, as for an axis."""
        return titled(self.variable, self.unit)

    @property
    def independent(self) -> bool:
        """False for all the values of a continuous record, which give no design value."""
        return self.series != "all"

    @property
    def rain(self) -> bool:
        """Whether the values are of rainfall, as far as their name and unit tell."""
        return self.series != "deficits" and is_rain(self.variable, self.unit)

    def dates(self, positions: Array | slice = slice(None)) -> list[str]:
        """Write the years or dates of the values, as `aside` takes them.

        Parameters
        ----------
        positions : array of int or slice, optional
            Which values. All unless given.

        Returns
        -------
        list of str
        """
        return index_labels(self.values.index[positions], self.labels)

    def _headline(self) -> str:
        rate = f", {self.rate:.3g} a year" if self.rate != 1 else ""
        words = f"{len(self.values):,} values{extent(self.values, self.labels, self.unit)}, {self.tail} tail{rate}"
        if self._extension:
            words += f", {len(self.added):,} of them estimates"
        return ": ".join(filter(None, [self.station, words]))

    def _summary(self) -> Summary:
        return Summary(". ".join(filter(None, [self.variable, self._headline()])), range_table(self.values), self.notes)


@dataclass(frozen=True, eq=False)
class Extension:
    """How a sample was extended from a neighbour's."""

    gauged: Sample  # as it was before
    by_year: pd.Series  # its values
    neighbour: Sample  # by the same years, and only those that took part
    added: pd.Series
    correlation: float

    @property
    def shared(self) -> pd.Index:
        """The years in which both were gauged."""
        return self.by_year.index.intersection(self.neighbour.values.index)


def extension_of(sample: Sample) -> Extension | None:
    """How the sample was extended, for the rest of this project; None if it was all observed."""
    return sample._extension


def is_estimate(sample: Sample) -> Array:
    """Which of its values were estimated from a neighbour's."""
    values = sample.values
    return values.index.isin(sample.added.index) if sample._extension else np.zeros(len(values), dtype=bool)


def gauged_part(sample: Sample) -> Sample:
    """The sample before any extension."""
    return sample._extension.gauged if sample._extension else sample


def with_estimates_of(sample: Sample, other: Sample | None) -> Sample:
    """A sample by year that was remade from the `other`'s values, with the estimates among them still marked."""
    if not (other and other._extension):
        return sample
    estimated = sample.values.index.isin(other.added.index)
    gauged = replace(sample, values=sample.values[~estimated])
    extension = replace(other._extension, gauged=gauged, by_year=gauged.values, added=sample.values[estimated])
    return replace(sample, _extension=extension)


def without_estimates(sample: Sample, user: str) -> Sample:
    """`gauged_part`, with a note that this `user` of the values, such as "Screening", leaves out the estimates."""
    if not sample._extension:
        return sample
    gauged = sample._extension.gauged
    message = f"{user} uses only the {len(gauged.values):,} gauged values, and not the {len(sample.added):,} estimates."
    return replace(gauged, notes=(*gauged.notes, Note.info("estimates_unused", message)))


@quiet
def summary(values: pd.Series) -> dict[str, float]:
    """Summary statistics; NaN where the values are too few or too alike for one."""
    x = values.to_numpy()
    statistics: dict[str, float] = {"Values": x.size}
    if not x.size:
        return statistics
    _, deviation, skew, _ = product_moments(x, corrected=True)
    l1, l2, t3, t4 = lmoments(x) if x.size > 3 and np.ptp(x) > 0 else [np.nan] * 4
    return statistics | {
        "Mean": x.mean(),
        "Median": np.median(x),
        "Standard deviation": deviation,
        "Skew": skew if x.size > 2 else np.nan,
        "Smallest": x.min(),
        "Largest": x.max(),
        "L-Cv": l2 / l1 if l1 > 0 else np.nan,
        "L-skewness": t3,
        "L-kurtosis": t4,
    }
