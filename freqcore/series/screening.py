"""Is the sample fit for frequency analysis? Tests of trend, change, independence and outliers."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from freqcore.errors import FreqError
from freqcore.moments.low_outliers import logs_of, low_outlier_counts
from freqcore.numerics.arrays import Array, quiet
from freqcore.series.days import DAYS_A_YEAR, day_numbers
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.wording import figure, listed

SIGNIFICANCE = 0.05
_FEWEST, _MOST = 10, 3000


class Finding(NamedTuple):
    question: str
    test: str
    statistic: float
    p_value: float
    doubtful: bool
    verdict: str


@quiet
def screen(sample: Any) -> pd.DataFrame:
    """A row a test, indexed by its question: `test`, `statistic`, `p_value`, `doubtful` and a `verdict` in words.

    >>> bool(screen([3, 5, 4, 6, 8, 7, 9, 12, 11, 14]).loc["Trend", "doubtful"])
    True
    """
    sample = as_sample(sample)
    x = sample.values.to_numpy()
    if not sample.independent:
        raise FreqError("Consecutive values of a continuous record are not independent, so the tests do not apply.")
    if not _FEWEST <= x.size <= _MOST or np.ptp(x) == 0:
        raise FreqError(f"Screening needs from {_FEWEST} to {_MOST:,} values that are not all equal.")
    findings = [_trend(sample, x), _change(sample, x), _independence(x), _outliers(sample, x)]
    if (
        sample.tail == "upper"
        and sample.series in ("annual", "maxima", "undated")
        and not sample.observed_years
        and x.min() >= 0
    ):
        findings.append(_low_floods(sample, x))
    return pd.DataFrame(findings).set_index("question")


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
    """Two-sided, with ties in both allowed for, and with the continuity correction |S| − 1."""
    tau, p = stats.kendalltau(time, x, method="asymptotic")
    untied = [(x.size**2 - (np.unique(each, return_counts=True)[1] ** 2).sum()) / 2 for each in (time, x)]
    score = round(abs(tau) * np.sqrt(untied[0] * untied[1]))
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
        return Finding(
            "Outliers",
            "Grubbs-Beck",
            np.nan,
            np.nan,
            True,
            "Outliers are not tested: that needs 10 values above zero, and none below.",
        )
    # Grubbs' critical value, one-sided at 10%, which is the level of Bulletin 17B.
    n = logs.size
    t = stats.t.isf(0.1 / n, n - 2)
    reach = (n - 1) * t / np.sqrt(n * (n - 2 + t * t))
    low, high = np.exp(logs.mean() + np.array([-reach, reach]) * logs.std(ddof=1))
    came = "came on" if isinstance(sample.values.index, pd.DatetimeIndex) else "came in"
    found = [
        f"{'An unusually' if outside.sum() == 1 else 'Unusually'} {side} value{'s' * int(outside.sum() > 1)} {came} "
        f"{listed(sample.dates(np.flatnonzero(outside)), 8)}."
        for side, outside in (("low", (x > 0) & (x < low)), ("high", x > high))
        if outside.any()
    ]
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
