"""Is the sample fit for frequency analysis? Tests of trend, change, independence and outliers."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from freqcore.errors import FreqError
from freqcore.moments.low_outliers import logs_of, low_outlier_counts
from freqcore.numerics.arrays import Array, quiet
from freqcore.series.days import DAYS_A_YEAR, day_numbers
from freqcore.series.sample import Sample, without_estimates
from freqcore.series.sampling import as_sample
from freqcore.wording import figure, listed

SIGNIFICANCE = 0.05
_FEWEST, _MOST = 10, 3000


class Finding(NamedTuple):
    """The result of one test: a row of the table that `screen` returns."""

    question: str
    test: str
    statistic: float
    p_value: float
    doubtful: bool
    verdict: str


@quiet
def screen(sample: Any) -> pd.DataFrame:
    """Test whether a sample suits frequency analysis, which assumes independent values from one distribution.

    The tests are Mann-Kendall's for a trend, Pettitt's for a change point, Wald and Wolfowitz's for independence, and
    Grubbs and Beck's for outliers. Annual maxima also get the multiple Grubbs-Beck test for low floods.

    Parameters
    ----------
    sample : Sample, Record, pandas.Series or sequence of float
        From 10 to 3,000 values in order of time, such as annual maxima. Of an extended sample only the gauged values
        are tested, and a note in `attrs["notes"]` says so.

    Returns
    -------
    pandas.DataFrame
        A row for each test, indexed by its question: "Trend", "Change point", "Independence", "Outliers" and perhaps
        "Low floods". The columns are the name of the `test`, its `statistic`, its `p_value` (NaN for the last two),
        whether the sample is `doubtful`, and a `verdict` in words. A p-value below 0.05 is doubtful. The statistic
        of the trend is Sen's slope.

    Raises
    ------
    FreqError
        If the values are too few, too many or all equal, or are the consecutive values of a continuous record.

    Examples
    --------
    >>> findings = screen([3, 5, 4, 6, 8, 7, 9, 12, 11, 14])
    >>> bool(findings.loc["Trend", "doubtful"])
    True
    """
    sample = without_estimates(as_sample(sample), "Screening")
    x = sample.values.to_numpy()
    if not sample.independent:
        raise FreqError("Consecutive values of a continuous record are not independent, so the tests do not apply.")
    if not _FEWEST <= x.size <= _MOST or np.ptp(x) == 0:
        raise FreqError(f"Screening needs from {_FEWEST} to {_MOST:,} values that are not all equal.")
    findings = [_trend(sample, x), _change(sample, x), _independence(x), _outliers(sample, x)]
    annual = sample.series in ("annual", "maxima", "undated") and not sample.observed_years
    if annual and sample.tail == "upper" and x.min() >= 0:
        findings.append(_low_floods(sample, x))
    table = pd.DataFrame(findings).set_index("question")
    table.attrs["notes"] = tuple(note for note in sample.notes if note.code == "estimates_unused")
    return table


def _trend(sample: Sample, x: Array) -> Finding:
    index = sample.values.index
    time = day_numbers(index) / DAYS_A_YEAR if isinstance(index, pd.DatetimeIndex) else index.to_numpy(dtype=float)
    if np.ptp(time) == 0:
        return Finding("Trend", "Mann-Kendall", np.nan, np.nan, False, "All values share one date.")
    p = _mann_kendall(time, x)
    slope = stats.theilslopes(x, time).slope
    amount = f"{figure(slope, 3)} {sample.unit}".strip()
    change = f"Sen's slope is {amount} a {'row' if index.name == 'row' else 'year'}"
    verdict = f"No clear trend. {change}."
    if p < SIGNIFICANCE:
        verdict = f"The values drift with time, so the past may not describe the future. {change}."
    return Finding("Trend", "Mann-Kendall", slope, p, p < SIGNIFICANCE, verdict)


def _mann_kendall(time: Array, x: Array) -> float:
    """The two-sided p-value of a trend, allowing for ties in both, with the continuity correction |S| − 1.

    SciPy gives Kendall's tau without that correction, so the score S is recovered from tau and the untied pairs.
    """
    tau, p = stats.kendalltau(time, x, method="asymptotic")
    untied_times, untied_values = ((x.size**2 - (np.unique_counts(each).counts ** 2).sum()) / 2 for each in (time, x))
    score = round(abs(tau) * np.sqrt(untied_times * untied_values))
    return float(2 * special.ndtr(special.ndtri(p / 2) * (score - 1) / score)) if score > 1 else 1.0


def break_scores(x: Array) -> Array:
    """Pettitt's statistic for a break after each value."""
    return np.abs(np.cumsum(2 * stats.rankdata(x) - (x.size + 1)))[:-1]


def _change(sample: Sample, x: Array) -> Finding:
    n, sums = x.size, break_scores(x)
    last = int(sums.argmax())
    p = min(1.0, 2 * np.exp(-6 * sums[last] ** 2 / (n**3 + n**2)))
    verdict = "No clear break."
    if p < SIGNIFICANCE:
        verdict = (
            f"The median moves from {figure(np.median(x[: last + 1]), 3)} to {figure(np.median(x[last + 1 :]), 3)} "
            f"after {sample.dates()[last]}. Look for a dam, a new rating or a moved gauge."
        )
    return Finding("Change point", "Pettitt", sums[last], p, p < SIGNIFICANCE, verdict)


def _independence(x: Array) -> Finding:
    n, z = x.size, (x - x.mean()) / x.std()
    # The permutation moments of Σ z(i)·z(i + 1), simplified by Σz = 0 and Σz² = n.
    fourth, mean = (z**4).sum(), -n / (n - 1)
    variance = (n * n - fourth) / (n - 1) + (n * n - 2 * fourth) / ((n - 1) * (n - 2)) - mean * mean
    score = (z @ np.roll(z, 1) - mean) / np.sqrt(variance) if variance > 1e-9 else 0.0
    p = 2 * special.ndtr(-abs(score))
    verdict = "Successive values look independent."
    if p < SIGNIFICANCE:
        verdict = "Successive values are related, so the bands may not hold their level."
    return Finding("Independence", "Wald-Wolfowitz", score, p, p < SIGNIFICANCE, verdict)


def _outliers(sample: Sample, x: Array) -> Finding:
    logs = np.log(x[x > 0])
    if x.min() < 0 or logs.size < _FEWEST or np.ptp(logs) == 0:
        verdict = "Outliers are not tested: that needs 10 values above zero, and none below."
        return Finding("Outliers", "Grubbs-Beck", np.nan, np.nan, True, verdict)
    # Grubbs' critical value, one-sided at 10%, which is the level of Bulletin 17B.
    n = logs.size
    t = stats.t.isf(0.1 / n, n - 2)
    reach = (n - 1) * t / np.sqrt(n * (n - 2 + t * t))
    low, high = np.exp(logs.mean() + np.array([-reach, reach]) * logs.std(ddof=1))
    came = "came on" if isinstance(sample.values.index, pd.DatetimeIndex) else "came in"
    found = []
    for side, outside in (("low", (x > 0) & (x < low)), ("high", x > high)):
        if outside.any():
            subject = f"An unusually {side} value" if outside.sum() == 1 else f"Unusually {side} values"
            found.append(f"{subject} {came} {listed(sample.dates(np.flatnonzero(outside)), 8)}.")
    verdict = f"{' '.join(found)} Look for an error, but keep a real extreme." if found else "No outliers."
    return Finding("Outliers", "Grubbs-Beck", reach, np.nan, bool(found), verdict)


def _low_floods(sample: Sample, x: Array) -> Finding:
    ordered = np.sort(x)
    count = min(int(low_outlier_counts(logs_of(ordered)[None])[0]), x.size - 1)
    low = np.flatnonzero(x < ordered[count])
    verdict = "No low floods distort the upper tail."
    if low.size:
        verdict = (
            f"Floods below {figure(ordered[count])} ({listed(sample.dates(low))}) may distort the upper tail. "
            "Bulletin 17C censors them."
        )
    return Finding("Low floods", "Multiple Grubbs-Beck", low.size, np.nan, bool(low.size), verdict)
