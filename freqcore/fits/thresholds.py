"""How a Pareto fit to peaks changes with their threshold. Above a good threshold it no longer does."""

from contextlib import suppress

import numpy as np
import pandas as pd

from freqcore.context import Context, solved
from freqcore.errors import FreqError
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.io.record import Record
from freqcore.numerics.arrays import Array, quiet
from freqcore.series.events import peaks_by_threshold
from freqcore.uncertainty.calibrated import calibrated_draws

PERIOD, LEVEL = 100.0, 0.9
_THRESHOLDS, _REPLICATES, _FEWEST, _MOST = 16, 200, 10, 3000
_COLUMNS = [f"{name}{end}" for name in ("mean_excess", "shape", "value") for end in ("", "_lower", "_upper")]


@quiet
def threshold_table(
    record: Record, threshold: float | None, years: float | None, separation_days: float
) -> pd.DataFrame:
    """A row a threshold: the mean excess, and by L-moments the shape and the 100-year value, each with 90% limits.

    `record` is the prepared one, and `threshold` and `years` are the sample's.
    Thresholds that leave fewer than 10 peaks, or more than 3,000, have no row.
    """
    if record.kind == "continuous":
        peaks = peaks_by_threshold(record.values, separation_days, _THRESHOLDS)
    else:
        x = record.values.to_numpy()
        lowest = min(level for level in (record.threshold, threshold, x.min()) if level is not None)
        levels = np.linspace(lowest, np.sort(x)[-min(_FEWEST + 1, x.size)], _THRESHOLDS)
        peaks = {float(level): x[x > level] for level in levels}
    rows, years = {}, years or len(record.values)
    for level, x in peaks.items():
        if _FEWEST <= x.size <= _MOST:
            with suppress(FreqError):  # a gap in the line
                rows[level] = _row(x, level, Recurrence("upper", x.size / years))
    return pd.DataFrame(rows.values(), pd.Index(rows, dtype=float, name="threshold"), _COLUMNS, dtype=float)


def _row(peaks: Array, threshold: float, recurrence: Recurrence) -> list[float]:
    fitted = solved(Model.of("gpa2", "lmom"), Context(peaks, recurrence, threshold=threshold), "auto")
    draws, p = calibrated_draws(fitted, _REPLICATES, 0, negligible=0.01)[0], recurrence.probabilities(PERIOD)
    ends, mean = [(1 - LEVEL) / 2, (1 + LEVEL) / 2], fitted.sample.mean()
    reach = 1.645 * fitted.sample.std(ddof=1) / np.sqrt(peaks.size)
    values = threshold + np.nanquantile(fitted.family.quantile(p, draws), ends)
    shapes = np.nanquantile(draws[2], ends)
    return [mean, max(mean - reach, 0), mean + reach, fitted.theta[2], *shapes, float(fitted.quantile(p)), *values]
