"""Time per fit in a batch, beside lmoments3 and SciPy, and how it grows with the batch."""

from functools import partial

import numpy as np
from lmoments3 import distr
from scipy import stats

import freqcore as fc
from benchmarks.timing import report, seconds

ROWS, N = 20_000, 50
GEV = fc.distribution("gev", xi=800, alpha=250, k=-0.1)


def per_fit(samples, dist, method):
    time = seconds(lambda: fc.fit_many(samples, dist, method)) / len(samples)
    print(f"  {dist} by {method}: {time * 1e6:.2f} µs a fit")
    return time


def peer(samples, fit):
    time = seconds(lambda: [fit(x) for x in samples], 2) / len(samples)
    print(f"  peer: {time * 1e6:,.0f} µs a fit")
    return time


def main():
    floods, deficits = GEV.sample((ROWS, N)), fc.distribution("ll2", alpha=90, beta=3).sample((ROWS, N))
    ours, theirs = per_fit(floods, "gev", "lmom"), peer(floods[:2000], distr.gev.lmom_fit)
    report("GEV by L-moments, faster than lmoments3", theirs / ours, at_least=100)
    report("GEV by L-moments, over sorting", ours * ROWS / seconds(lambda: np.sort(floods, axis=1)), at_most=5)
    report("One fit, over lmoments3", peer(floods[:2000], lambda x: fc.fit(x, "gev", "lmom")) / theirs, at_most=5)
    ratio = peer(deficits[:100], lambda x: stats.fisk.fit(x, floc=0)) / per_fit(deficits, "ll2", "ml")
    report("Log-logistic by ML, faster than SciPy", ratio, at_least=500)
    ratio = peer(floods[:100], stats.genextreme.fit) / per_fit(floods, "gev", "ml")
    report("GEV by ML, faster than SciPy", ratio, at_least=500)
    for name, sizes in (("rows", [(ROWS, N), (10 * ROWS, N)]), ("n", [(100, 5000), (100, 50_000)])):
        small, large = map(GEV.sample, sizes)
        actions = {"sorting alone": np.sort} | {
            f"GEV by {method}": partial(fc.fit_many, dist="gev", method=method) for method in ("lmom", "ml")
        }
        for label, action in actions.items():
            growth = seconds(partial(action, large)) / seconds(partial(action, small))
            print(f"Ten times the {name}, {label}: {growth:.1f} times the time")


if __name__ == "__main__":
    main()
