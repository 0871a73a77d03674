"""One station's values as they were read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.printing import Printed, Summary, mixed

Kind = Literal["annual", "events", "continuous", "undated"]


def no_values() -> pd.Series:
    """An empty series of floats."""
    return pd.Series([], dtype=float)


@dataclass(frozen=True, eq=False, repr=False)
class Record(Printed):
    """One station's values, as `read` found them.

    Attributes
    ----------
    name : str
        The station, or the heading of the column.
    values : pandas.Series
        The values to analyse, all finite. The index is ascending and is named for what it holds: "date" (a
        DatetimeIndex without time zone), "year" (integers) or "row" (1, 2, ...).
    excluded : pandas.Series
        Values that were set apart, such as historic peaks, rejected years and repeated rows. Indexed like `values`.
    unit : str
        The unit of the values; "" if it is not known.
    notes : tuple of Note
        What was left out or is doubtful.
    kind : {"annual", "events", "continuous", "undated"}
        "annual" is one value a year. "events" are dated peaks or spells, any number a year. "continuous" is a monthly,
        daily or finer record, from which a sample must be taken before a fit. "undated" is bare values.
    variable : str
        What was measured, in the file's words.
    observed_years : float or None
        For a record of events, the years of observation, including those without an event, if the file states them.
    labels : mapping
        How to show an entry of the index that the file wrote otherwise: a partial date, or a water year like 1975/76.
    threshold : float or None
        For a record of peaks, the level that all of them exceed, if the file states it.
    peak_codes : mapping or None
        For annual peaks from the USGS, the codes that `chronology` heeds, by entry of the index. A peak that is the
        highest since some year also has a code such as "since 1862".
    duration : pandas.Timedelta or None
        In a table of annual maxima by duration, that of this record.
    intensity : bool or None
        In such a table, True for rates (rain per hour, or mean flows) and False for depths or volumes. None if the file
        leaves that open, and for any other record.

    Examples
    --------
    >>> import freqcore
    >>> record = freqcore.read(b"Year,Peak (cfs)\\n1990,120\\n1991,NA\\n1992,95")["Peak (cfs)"]
    >>> record.values.to_dict()
    {1990: 120.0, 1992: 95.0}
    >>> [note.code for note in record.notes]
    ['missing_values']
    """

    name: str
    values: pd.Series
    excluded: pd.Series = field(default_factory=no_values)
    unit: str = ""
    notes: tuple[Note, ...] = ()
    kind: Kind = "undated"
    variable: str = ""
    observed_years: float | None = None
    labels: Mapping[object, str] = field(default_factory=dict)
    threshold: float | None = None
    peak_codes: Mapping[object, tuple[str, ...]] | None = None
    duration: pd.Timedelta | None = None
    intensity: bool | None = None
    _gaps: pd.Index | None = field(default=None, kw_only=True)

    def _headline(self) -> str:
        kind = "events" if self.kind == "events" else f"{self.kind} values"
        return f"{self.name}: {len(self.values):,} {kind}{extent(self.values, self.labels, self.unit)}"

    def _summary(self) -> Summary:
        apart = f", and {len(self.excluded):,} set apart" if len(self.excluded) else ""
        return Summary(self._headline() + apart, range_table(self.values), self.notes)


def listed_gaps(record: Record) -> pd.Index:
    """The times that the file of a continuous record lists without a value."""
    return pd.DatetimeIndex([]) if record._gaps is None else record._gaps


def extent(values: pd.Series, labels: Mapping[object, str], unit: str) -> str:
    """The unit and the dates, to follow a count of values."""
    words = f" in {unit}" if unit else ""
    if len(values) and values.index.name != "row":
        first, last = index_labels(values.index[[0, -1]], labels)
        words += f", {first} to {last}"
    return words


def range_table(values: pd.Series) -> pd.DataFrame:
    """A table of one row: the least, median, mean and greatest value."""
    return mixed([[values.min(), values.median(), values.mean(), values.max()]], ["min", "median", "mean", "max"])


def index_labels(index: pd.Index, labels: Mapping[object, str]) -> list[str]:
    """Each date, year or row of an index as text. An entry that is in `labels` is shown as it is there."""
    if isinstance(index, pd.DatetimeIndex):
        texts = np.datetime_as_string(index.to_numpy(), "D" if index.is_normalized else "m").tolist()
        texts = [text.replace("T", " ") for text in texts]
    else:
        texts = [f"row {entry}" if index.name == "row" else str(entry) for entry in index]
    return [labels.get(entry, text) for entry, text in zip(index, texts, strict=True)] if labels else texts
