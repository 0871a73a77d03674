"""The year that each of a record's dated peaks belongs to."""

import numpy as np
import pandas as pd

from freqcore.series.annual import period_years


def years_from(index: pd.Index, start_month: int | None = None) -> np.ndarray:
    """A year is named for its end."""
    if not isinstance(index, pd.DatetimeIndex):
        return index.to_numpy()
    return period_years(index.tz_localize(None), start_month or year_start(index), None)


def year_start(dates: pd.DatetimeIndex) -> int:
    """The month that starts the years which the fewest of these dates share."""
    return max((1, 10, *range(2, 13)), key=lambda month: len(np.unique(years_from(dates, month))))
