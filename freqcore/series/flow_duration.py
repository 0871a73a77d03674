"""The flow-duration curve of a continuous record: its percentiles and its harmonic mean."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array, numbers
from freqcore.printing import mixed
from freqcore.series import days as by_day
from freqcore.series.quantities import has_datum, is_rain
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_record, chosen_record, sample, sample_of
from freqcore.wording import exact, listed, titled

USUAL_PERCENTAGES = (10.0, 25.0, 50.0, 75.0, 90.0, 95.0, 99.0)
_OF_RECORD = ("first_year", "last_year", "to_unit", "restored", "skip_days", "absent_dry")
_MANY_GAPS = 0.1
_NOT_CONTINUOUS = "A flow-duration curve needs a continuous record, such as daily flows. Load one."


def checked_percentages(given: Any) -> tuple[float, ...]:
    """A user's percentages of time."""
    found = numbers(given, "The percentage of time").ravel()
    if not found.size or found.min() < 0 or found.max() > 100:
        raise FreqError("A percentage of time must be from 0 to 100. Give at least one, such as 95 for Q95.")
    return tuple(found.tolist())


@dataclass(frozen=True, eq=False)
class FlowDuration:
    """`sample` has every value of a record, by the day if the record is finer."""

    sample: Sample
    percentages: tuple[float, ...] = USUAL_PERCENTAGES

    @property
    def values(self) -> Array:
        return self.sample.values.to_numpy()

    @property
    def is_flow(self) -> bool:
        """Unless the record is named as something else."""
        variable, unit = self.sample.variable, self.sample.unit
        return not (is_rain(variable, unit) or has_datum(variable, unit))

    @cached_property
    def flows(self) -> Array:
        """Those exceeded for the `percentages` of time, with the i-th largest of n at i/(n + 1)."""
        return np.percentile(self.values, 100 - np.array(self.percentages), method="weibull")

    @property
    def zeros(self) -> int:
        return int((self.values == 0).sum())

    @cached_property
    def gaps(self) -> int:
        """The days, or longer steps, that have no value between the first and the last."""
        times = np.unique(np.floor(by_day.day_numbers(self.sample.values.index)))
        step = 1 if self.sample.period_unit == "days" else np.median(np.diff(times))
        return int(np.maximum(np.rint(np.diff(times) / step) - 1, 0).sum())

    @cached_property
    def harmonic_mean(self) -> float:
        """That of the flows above zero, times their share of all: the US EPA's correction. NaN if it has no meaning."""
        if not self.is_flow or self.values.min() < 0:
            return math.nan
        flowing = self.values[self.values > 0]
        return float(flowing.size / self.values.size / np.mean(1 / flowing)) if flowing.size else 0.0

    @property
    def sentence(self) -> str:
        """What was counted."""
        n, (first, last) = self.values.size, self.sample.dates(np.array([0, -1]))
        counted = f"The curve rests on {n:,} {self.sample.period_unit} from {first} to {last}."
        zeros = f"Zeros: {self.zeros:,} ({self.zeros / n:.1%})." if self.zeros else "None is zero."
        gaps = f"Missing, and left out: {self.gaps:,}." if self.gaps else "None is missing."
        return f"{counted} {zeros} {gaps}"

    @property
    def notes(self) -> tuple[Note, ...]:
        n, notes = self.values.size, []
        if self.gaps > _MANY_GAPS * (n + self.gaps):
            message = (
                f"The record lacks {self.gaps / (n + self.gaps):.0%} of its {self.sample.period_unit}. If the gaps "
                "fall mostly in one season, the flow-duration curve describes the others."
            )
            notes.append(Note("many_gaps", message))
        if beyond := [each for each in self.percentages if 0 < min(each, 100 - each) < 100 / (n + 1)]:
            message = f"The record is too short for {listed(map(exact, beyond))}% of the time, so its extreme is given."
            notes.append(Note("beyond_record", message))
        if self.is_flow and self.values.min() < 0:
            message = f"There is no harmonic mean, since the record has negative flows: {(self.values < 0).sum():,}."
            notes.append(Note("no_harmonic_mean", message))
        elif self.is_flow and self.zeros:
            message = (
                "The harmonic mean has the US EPA's correction for zero flows: it is that of the flows above zero, "
                f"times their share of the record ({1 - self.zeros / n:.1%})."
            )
            notes.append(Note.info("harmonic_zeros", message))
        return tuple(notes)

    @property
    def counts(self) -> dict[str, Any]:
        """With the harmonic mean, for programs."""
        return {"harmonic_mean": self.harmonic_mean, "n": self.values.size, "zeros": self.zeros, "gaps": self.gaps}

    def name_at(self, percentage: float) -> str:
        return f"Q{exact(percentage)}" if self.is_flow else f"{exact(percentage)}%"

    def labelled(self) -> pd.DataFrame:
        """The table for people."""
        rows = [[self.name_at(each), flow] for each, flow in zip(self.percentages, self.flows.tolist(), strict=True)]
        rows += [["Harmonic mean", self.harmonic_mean]] if self.is_flow else []
        headings = ["Statistic" if self.is_flow else "Time exceeded", titled("Value", self.sample.unit)]
        return mixed([*rows, ["Mean", float(self.values.mean())]], headings)


def duration_of(record: Record, recipe: Recipe, percentages: tuple[float, ...]) -> FlowDuration:
    """Of the recipe's years and days, in its unit, whichever series it takes. Its years are calendar years here."""
    if record.kind != "continuous":
        raise FreqError(_NOT_CONTINUOUS)
    kept = {name: getattr(recipe, name) for name in _OF_RECORD}
    return FlowDuration(sample_of(record, Recipe(series="all", **kept)), percentages)


def flow_duration(
    record: Any, percentages: Any = USUAL_PERCENTAGES, *, station: str | None = None, **choices: Any
) -> pd.Series:
    """Give the flows that are equalled or exceeded for given percentages of the time, and the harmonic mean.

    The i-th largest of n days is exceeded for i/(n + 1) of the time, with straight lines between. Zeros count as
    days, and gaps do not. A record finer than daily is averaged by day first.

    Parameters
    ----------
    record : Record, Dataset or pandas.Series
        A continuous record. A Series is indexed by dates, and NaN is a gap.
    percentages : float or sequence of float
        From 0 to 100. 95 gives Q95, a low flow.
    station : str, optional
        Which record of a Dataset. The likeliest unless given.
    **choices
        `first_year`, `last_year`, `to_unit` and `skip_days`, as for `sample`.

    Returns
    -------
    pandas.Series
        The flows, by the percentage of time exceeded. Its `attrs` hold the `harmonic_mean`, with the US EPA's
        correction for zero flows; the counts `n`, `zeros` and `gaps`; the `unit`; and `notes`.

    Raises
    ------
    FreqError
        If the record is not continuous, or a percentage is out of range.

    Examples
    --------
    >>> flows = flow_duration(pd.Series(np.arange(999.0), pd.date_range("2000-01-01", periods=999)), [50, 95])
    >>> flows.round(1).to_dict(), flows.attrs["zeros"]
    ({50.0: 499.0, 95.0: 49.0}, 1)
    """
    if "series" in choices:
        raise FreqError("A flow-duration curve takes all the values of a record. Leave out series.")
    if (chosen_record(record, station) if isinstance(record, Dataset) else as_record(record)).kind != "continuous":
        raise FreqError(_NOT_CONTINUOUS)
    asked = checked_percentages(percentages)
    found = FlowDuration(sample(record, station=station, series="all", **choices), asked)
    flows = pd.Series(found.flows, pd.Index(asked, name="exceeded"), name=found.sample.station or None)
    notes = (*found.sample.notes, Note.info("counted", found.sentence), *found.notes)
    flows.attrs = found.counts | {"unit": found.sample.unit, "notes": notes}
    return flows
