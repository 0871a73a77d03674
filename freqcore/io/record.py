"""One station's values as they were read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from freqcore.trouble import Note

# annual: one value a year. events: dated peaks or spells, any number a year. continuous: a daily, monthly or finer
# record, which must be turned into a sample before it is fitted. undated: bare values.
Kind = Literal["annual", "events", "continuous", "undated"]


def no_values() -> pd.Series:
    return pd.Series([], dtype=float)


@dataclass(frozen=True, eq=False)
class Record:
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
