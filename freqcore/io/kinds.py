"""Telling annual values, events and continuous records apart by their dates."""

import numpy as np
import pandas as pd

from freqcore.io.record import Kind

# The share of values that may repeat a year in a series that is still annual.
REPEATS_ALLOWED = 0.1


def is_continuous(dates: np.ndarray) -> bool:
    """Whether ascending dates come at a regular step of less than a year, or too densely to be events."""
    steps = np.diff(dates).astype("timedelta64[s]").astype(float) / 86400
    steps = steps[steps > 0]
    if not len(steps) or (usual := np.median(steps)) > 190:
        return False
    if usual <= 2:
        return True
    tolerance = 0
    if usual >= 28:  # months and seasons differ in length by up to three days
        tolerance = 3
    elif 9.5 <= usual <= 11:  # thirds of a month
        tolerance = 1
    regular = np.mean(np.abs(steps - usual) <= tolerance) > 0.6
    return bool((regular and (len(steps) > 3 or usual < 32)) or len(steps) > 40 * max(1, steps.sum() / 365))


def repeated_years(stamps: np.ndarray) -> int:
    """How many values share a year with an earlier one, under the start of the year that suits them best."""
    if stamps.dtype.kind != "M":
        return len(stamps) - len(np.unique(stamps))
    months = stamps.astype("datetime64[M]").astype(np.int64)
    return len(months) - max(len(pd.unique((months - start) // 12)) for start in range(12))


def infer_kind(stamps: np.ndarray, all_rows: np.ndarray, spells: bool) -> Kind:
    """The kind of a record whose values have these ascending dates or years.

    `all_rows` also has the dates without a value. `spells` says that the table gives durations.
    """
    dated = stamps.dtype.kind == "M"
    if dated and (is_continuous(all_rows) or is_continuous(stamps)):
        return "continuous"
    repeats = repeated_years(np.unique(stamps) if dated else stamps)
    if spells and dated:
        years = np.ptp(stamps.astype("datetime64[Y]").astype(np.int64)) + 1
        return "events" if repeats or len(stamps) < 0.9 * years else "annual"
    allowed = max(REPEATS_ALLOWED * len(stamps), 1) if len(stamps) >= 5 else 0
    return "annual" if repeats <= allowed else "events"
