"""A national network: 10,000 stations of unequal length, beside a loop over lmoments3."""

import numpy as np
from lmoments3 import distr

import freqcore as fc
from benchmarks.timing import report, seconds

if __name__ == "__main__":
    parent = fc.distribution("gev", xi=800, alpha=250, k=-0.1)
    stations = [parent.sample(n, seed) for seed, n in enumerate(np.random.default_rng(0).integers(10, 121, 10_000))]
    ours = seconds(lambda: fc.fit_many(stations, "gev", "lmom"))
    theirs = seconds(lambda: [distr.gev.lmom_fit(x) for x in stations], 3)
    print(f"  {ours * 1e3:.1f} ms, against {theirs * 1e3:.0f} ms")
    report("10,000 stations, faster than lmoments3", theirs / ours, at_least=20)
