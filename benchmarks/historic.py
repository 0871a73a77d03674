"""Coverage and speed of Bulletin 17C and of likelihood with historic floods. Give `coverage`, `speed` or nothing."""

import sys
import time
from contextlib import suppress

import numpy as np
from scipy import stats

import freqcore as fc
from benchmarks.honest import ends, held
from benchmarks.publishing import publish
from benchmarks.timing import report, seconds
from freqcore.distributions import FAMILIES
from freqcore.estimation import censored
from tests.support import SHARED

GEV = fc.distribution("gev", xi=100, alpha=35, k=-0.15)
CASES = [
    *((fc.distribution("lp3", mu=3, sigma=0.3, gamma=skew), "ema") for skew in (-0.5, 0.0, 0.5)),
    (GEV, "ml"),
    (fc.distribution("gum", xi=100, alpha=35), "ml"),
    (fc.distribution("glo", xi=110, alpha=25, k=-0.25), "ml"),
    (fc.distribution("ln3", xi=110, alpha=50, k=-0.6), "ml"),
]


def chronology(x, gauged, threshold):
    """The last years are gauged, and of the others only the floods above the threshold are known."""
    older = len(x) - gauged
    peaks = [(year, flood, flood) for year, flood in enumerate(x.tolist()) if year >= older or flood > threshold]
    periods = [(0, older - 1, threshold, None)] if older else []
    return fc.Chronology(peaks, periods, [year for year, _, _ in peaks if year < older])


def coverage():
    for parent, method in CASES:
        for gauged, older in ((30, 100), (60, 100), *[(40, 0)] * (method == "ema")):
            limits, records = [], parent.sample((1000, gauged + older), gauged)
            for x in records:
                with suppress(fc.FreqError):
                    limits.append(
                        ends(fc.fit(chronology(x, gauged, parent.quantile(0.98)), parent.dist, method).band(100))
                    )
            case = {
                "dist": parent.dist,
                "shape": str(list(parent.params.values())[2:]),
                "gauged": gauged,
                "older": older,
            }
            yield case | held(limits, parent.quantile(0.99)) | {"no_band": len(records) - len(limits)}


def speed():
    periods, x = [2, 5, 10, 25, 50, 100, 200, 500], CASES[0][0].sample(100, 0)
    print(f"100 years with the test and limits: {seconds(lambda: fc.fit(x, 'lp3', 'ema').band(periods), 3):.3f} s")
    start, done = time.perf_counter(), 0
    for record in (data := fc.read(SHARED / "files/usgs_csv/Nebraska_1960_2020.csv")).values():
        with suppress(fc.FreqError):
            fc.fit(fc.chronology(record, regulated=True), "lp3", "ema").band(periods)
            done += 1
    print(f"Nebraska, {done} of {len(data)} stations: {time.perf_counter() - start:.1f} s")

    records, level = GEV.sample((2000, 150), 0), GEV.quantile(0.98)
    older = np.sort(records[:, :100], axis=1)[:, -12:]
    values, weights = (
        np.hstack([records[:, 100:], np.maximum(older, level)]),
        np.hstack([np.ones((2000, 50)), older > level]),
    )
    quiet = 150 - weights.sum(axis=1, keepdims=True)
    batch = censored.Observations(values, weights, np.full((2000, 1), -np.inf), np.full((2000, 1), level), quiet)
    with np.errstate(all="ignore"):
        ours = seconds(lambda: censored.maximise(FAMILIES["gev"], batch), 3) / 2000
    told = [stats.CensoredData(values[row][weights[row] > 0], left=[level] * int(quiet[row, 0])) for row in range(10)]
    theirs = seconds(lambda: [stats.genextreme.fit(each, 0, loc=100, scale=35) for each in told], 1) / 10
    report(
        f"Batched likelihood, {1e6 * ours:.0f} µs a fit, faster than SciPy's censored fit", theirs / ours, at_least=100
    )


if __name__ == "__main__":
    for part in sys.argv[1:] or ("coverage", "speed"):
        speed() if part == "speed" else publish("historic-coverage", coverage(), decimals=1)
