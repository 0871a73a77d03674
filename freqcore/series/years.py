"""The year that each of a record's dated peaks belongs to."""

import numpy as np
import pandas as pd

from freqcore.series.annual import period_years


def years_from(index: pd.Index, start_month: int | None = None) -> np.ndarray:
    """The year of each entry of an index. A year is named for its end, and starts as `year_start` finds unless told."""
    if not isinstance(index, pd.DatetimeIndex):
        return index.to_numpy()
    return period_years(index.tz_localize(None), start_month or year_start(index), None)


def year_start(dates: pd.DatetimeIndex) -> int:
    """The month to start the year in so that the fewest of these dates share one. January wins a tie, then October."""
    return max((1, 10, *range(2, 13)), key=lambda month: len(np.unique(years_from(dates, month))))
