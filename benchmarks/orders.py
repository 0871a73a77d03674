"""The order map beside a loop over SciPy's root finder, and Ashkar & Mahdi's whole study."""

import resource
import time

import numpy as np
from scipy import optimize

import freqcore as fc
from benchmarks.timing import report, seconds


def one_fit(x, first=-0.5, second=0.5):
    def h(order, s):
        return np.log(np.pi * order * s / np.sin(np.pi * order * s)) / order

    k1, k2 = (np.log(np.mean(x**order)) / order for order in (first, second))
    s = optimize.brentq(lambda s: h(second, s) - h(first, s) - (k2 - k1), 1e-9, 1 / max(-first, second) - 1e-9)
    return np.exp(k1 - h(first, s)) * 99**s


def main():
    parent = fc.distribution("ll2", alpha=1, beta=3)
    start = time.perf_counter()
    fits = 2000 * len(fc.order_surface(parent, "gm", n=50))
    first = time.perf_counter() - start
    later = seconds(lambda: fc.order_surface(parent, "gm", n=50, seed=1))
    records = parent.sample((2000, 50))
    loop = seconds(lambda: [one_fit(x) for x in records]) / len(records)
    print(f"  {fits:,} fits: {first:.2f} s at first, then {later:.2f} s; the loop takes {loop * 1e6:.0f} µs a fit")
    report("First map, faster than the loop", loop * fits / first, at_least=300)
    report("Later maps, faster than the loop", loop * fits / later, at_least=300)

    start, fits = time.perf_counter(), 0
    for beta in (1.5, 3, 6):
        for n in (10, 15, 30, 60, 120, 240, 480, 960):
            replicates = 5000 if n <= 15 else 1000
            parent = fc.distribution("ll2", alpha=1, beta=beta)
            fits += replicates * len(fc.order_surface(parent, "gm", n, replicates=replicates))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"The paper's study: {fits:,} fits in {time.perf_counter() - start:.0f} s, peak memory {peak:.0f} MB")


if __name__ == "__main__":
    main()
