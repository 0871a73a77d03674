"""One station's values as they were read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.printing import Printed, Summary, mixed

# annual: one value a year. events: dated peaks or spells, any number a year. continuous: a daily, monthly or finer
# record, which must be turned into a sample before it is fitted. undated: bare values.
Kind = Literal["annual", "events", "continuous", "undated"]


def no_values() -> pd.Series:
    return pd.Series([], dtype=float)


@dataclass(frozen=True, eq=False, repr=False)
class Record(Printed):
    """`values` is what is analysed and `excluded` what was set apart; both hold finite floats only.

    The index is ascending and is named for what it holds: "date" (a DatetimeIndex without time zone), "year"
    (integers) or "row" (1, 2, ...).
    """

    name: str
    values: pd.Series
    excluded: pd.Series = field(default_factory=no_values)
    unit: str = ""
    notes: tuple[Note, ...] = ()
    kind: Kind = "undated"
    variable: str = ""
    # Years of observation behind a record of events, eventless years included, where the source states them.
    observed_years: float | None = None
    # How to show an index entry that the source wrote otherwise: a partial date, or a water year such as 1975/76.
    labels: Mapping[object, str] = field(default_factory=dict)
    # What all of a record of peaks exceed, where the source states it.
    threshold: float | None = None
    # Of annual peaks from the USGS, by index entry: the codes that a chronology heeds, and any "since 1862".
    peak_codes: Mapping[object, tuple[str, ...]] | None = None

    def _headline(self) -> str:
        kind = "events" if self.kind == "events" else f"{self.kind} values"
        return f"{self.name}: {len(self.values):,} {kind}{extent(self.values, self.labels, self.unit)}"

    def _summary(self) -> Summary:
        apart = f", and {len(self.excluded):,} set apart" if len(self.excluded) else ""
        return Summary(self._headline() + apart, range_table(self.values), self.notes)


def extent(values: pd.Series, labels: Mapping[object, str], unit: str) -> str:
    """The unit and the dates, to follow a count of values."""
    dated = len(values) and values.index.name != "row"
    dates = ", {} to {}".format(*index_labels(values.index[[0, -1]], labels)) if dated else ""
    return (f" in {unit}" if unit else "") + dates


def range_table(values: pd.Series) -> pd.DataFrame:
    return mixed([[values.min(), values.median(), values.mean(), values.max()]], ["min", "median", "mean", "max"])


def index_labels(index: pd.Index, labels: Mapping[object, str]) -> list[str]:
    if isinstance(index, pd.DatetimeIndex):
        texts = np.datetime_as_string(index.to_numpy(), "D" if index.is_normalized else "m").tolist()
        texts = [text.replace("T", " ") for text in texts]
    else:
        texts = [f"row {entry}" if index.name == "row" else str(entry) for entry in index]
    return [labels.get(entry, text) for entry, text in zip(index, texts, strict=True)] if labels else texts
