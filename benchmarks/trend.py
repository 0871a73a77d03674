"""Coverage, the size of the test, and the speed of changing models. Give `coverage`, `speed` or nothing."""

import sys
from contextlib import suppress

import numpy as np
from scipy import optimize

import freqcore as fc
from benchmarks.honest import ends, held
from benchmarks.publishing import publish
from benchmarks.timing import report, seconds
from freqcore.distributions import FAMILIES
from freqcore.estimation.regression import nested_fits

GEV = fc.distribution("gev", xi=0, alpha=1, k=-0.1)
BOTH = ("location", "scale")
CASES = [
    (GEV, BOTH[:1]),
    (GEV, BOTH),
    (fc.distribution("gum", xi=0, alpha=1), BOTH[:1]),
    (fc.distribution("glo", xi=0, alpha=1, k=-0.2), BOTH[:1]),
    (fc.distribution("ln2", mu=0, sigma=0.5), BOTH[:1]),
]


def coverage(trials=2000):
    """Over the record the location rises by one scale, and the scale by 30% where it changes."""
    for parent, changes in CASES:
        for n in (40, 80):
            z, limits, rejected = np.linspace(0, 1, n), [], []

            def moved(x, z, parent=parent, changes=changes):
                growth = 0.3 * (len(changes) - 1)
                return x * np.exp(z / 2) if parent.dist == "ln2" else 10 + z + x * (1 + growth) ** z

            for seed, x in enumerate(parent.sample((trials, n), n)):
                with suppress(fc.FreqError):
                    limits.append(ends(fc.fit_trend(moved(x, z), parent.dist, z, changes).at(1).band(100)))
                with suppress(fc.FreqError):
                    rejected.append(fc.fit_trend(x, parent.dist, z, changes, replicates=99, seed=seed).p_value <= 0.05)
            case = {"dist": parent.dist, "changes": " and ".join(changes), "n": n}
            yield case | held(limits, moved(parent.quantile(0.99), 1)) | {"size": 100 * np.mean(rejected)}


def speed():
    z = np.linspace(-1.7, 1.7, 70)
    records = GEV.sample((2000, 70), 0) + 0.3 * z
    records = (records - records.mean(axis=1, keepdims=True)) / records.std(axis=1, keepdims=True)

    def negative(point, x):
        base = 1 - point[3] * (x - point[0] - point[2] * z) / np.exp(point[1])
        if base.min() <= 0:
            return 1e10
        y = -np.log(base) / point[3]
        return np.sum(point[1] + (1 - point[3]) * y + np.exp(-y))

    with np.errstate(all="ignore"):
        ours = seconds(lambda: nested_fits(FAMILIES["gev"], records, z, 1, rough=True), 3) / len(records)
        rough, fine = (nested_fits(FAMILIES["gev"], records, z, 1, each)[1][1] for each in (True, False))
    print(f"The batch's log-likelihoods are within {np.abs(rough - fine).max():.0e} of the polished ones")
    for method in ("BFGS", "Nelder-Mead"):
        theirs = seconds(
            lambda m=method: [optimize.minimize(negative, [-0.4, -0.3, 0, -0.05], (x,), m) for x in records[:40]], 2
        )
        report(
            f"{1e6 * ours:.0f} µs a fit, with its stationary one; faster than {method}",
            theirs / 40 / ours,
            at_least=100,
        )
    x = 10 + records[0]
    took = seconds(lambda: (trend := fc.fit_trend(x, "gev", z), trend.p_value, trend.at(1.7).band([2, 10, 100])), 3)
    print(f"A fit with its test and band: {took:.2f} s")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("coverage", "speed"):
        speed() if part == "speed" else publish("trend-coverage", coverage(), decimals=1)
