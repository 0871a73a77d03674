"""The values to be fitted, with what a fit must know about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.record import extent, index_labels, range_table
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
        If the extremes are totals, the total of that many days around every day of the record.
    slips : tuple of str
        The days behind these values whose readings look like slips.
    skipped_days : mapping
        The days left out of the record by choice, each with its largest reading.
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
        return ": ".join(filter(None, [self.station, words]))

    def _summary(self) -> Summary:
        return Summary(". ".join(filter(None, [self.variable, self._headline()])), range_table(self.values), self.notes)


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
