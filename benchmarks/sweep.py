"""Every station of three states, by the suggested model, Bulletin 17C and a trend, out to T = 10,000."""

from collections import Counter

import numpy as np

import freqcore as fc
from benchmarks.publishing import publish
from freqcore.curves.design_values import BandChoice
from tests.support import SHARED

NETWORKS = {
    "Nebraska": "files/usgs_csv/Nebraska_1960_2020.csv",
    "Iowa": "networks/iowa_1960_2020.csv",
    "Missouri": "networks/missouri_1960_2020.csv",
}
PERIODS = np.array([2, 5, 10, 25, 50, 100, 200, 500, 1000, 10_000])
CURVES = {
    "suggested": fc.fit,
    "Bulletin 17C": lambda record: fc.fit(record, "lp3", "ema"),
    "trend": lambda record: (trend := fc.fit_trend(record)).at(trend.covariate[-1]),
}
BREACHES = ("falls", "outside unwarned", "missing unwarned", "good but vague")


def falls(values):
    with np.errstate(invalid="ignore"):  # infinite limits
        return (np.diff(values) < -1e-6 * np.abs(values[:-1])).any()


def breaches(curve):
    """What is wrong with a curve's table, by the names in BREACHES."""
    table = BandChoice(predictive=True).design(curve, PERIODS)
    warned = {note.code for note in table.notes if note.severity == "warning"}
    found = {
        "falls": any(map(falls, (table.estimate, table.lower, table.upper, table.predictive))),
        "outside unwarned": any(
            ((values < table.lower) | (values > table.upper)).any() and code not in warned
            for values, code in ((table.estimate, "outside_band"), (table.predictive, "predictive_outside"))
        ),
        "missing unwarned": np.isnan([table.lower, table.upper]).any() and "no_band" not in warned,
        "good but vague": curve.verdict.level == "good" and table.upper[5] > 10 * table.estimate[5],
    }
    return [name for name, is_so in found.items() if is_so]


def sweep():
    for network, path in NETWORKS.items():
        data = fc.read(SHARED / path)
        for kind, make in CURVES.items():
            counts = Counter()
            for name, record in data.items():
                try:
                    curve = make(record)
                except fc.FreqError:
                    counts["refused"] += 1
                    continue
                if found := breaches(curve):
                    print(" ", name, kind, found)
                counts.update([curve.verdict.level, *found])
            columns = ("refused", "good", "doubtful", "poor", *BREACHES)
            yield {"network": network, "curve": kind, "stations": len(data)} | {name: counts[name] for name in columns}


if __name__ == "__main__":
    publish("sweep", sweep())
