"""The values to be fitted, with what a fit must know about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from freqcore.moments.linear import lmoments
from freqcore.moments.product import product_moments
from freqcore.numerics.arrays import Array, quiet
from freqcore.trouble import Note


@dataclass(frozen=True, eq=False)
class Sample:
    station: str
    values: pd.Series
    variable: str = ""
    unit: str = ""
    tail: str = "upper"
    rate: float = 1.0
    period_unit: str = "years"  # what a return period counts
    notes: tuple[Note, ...] = ()
    labels: Mapping[object, str] = field(default_factory=dict)
    independent: bool = True
    # Where the values lie on a continuous record: times, or intervals for deficits.
    times: pd.Index | None = None
    threshold: float | None = None

    @property
    def quantity(self) -> str:
        return quantity(self.variable, self.unit)

    def dates(self, positions: Array | slice = slice(None)) -> list[str]:
        return index_labels(self.values.index[positions], self.labels)


def quantity(variable: str, unit: str) -> str:
    """An axis title: the variable with its unit."""
    name = variable or "Value"
    return f"{name} ({unit})" if unit and unit not in name else name


def index_labels(index: pd.Index, labels: Mapping[object, str]) -> list[str]:
    if isinstance(index, pd.DatetimeIndex):
        texts = np.datetime_as_string(index.to_numpy(), "D" if index.is_normalized else "m").tolist()
        texts = [text.replace("T", " ") for text in texts]
    else:
        texts = [f"row {entry}" if index.name == "row" else str(entry) for entry in index]
    return [labels.get(entry, text) for entry, text in zip(index, texts, strict=True)] if labels else texts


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
