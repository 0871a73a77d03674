"""Time for a band at n = 50 with 2,000 replicates, beside pyextremes' bootstrap. No run reuses a table."""

import itertools
import time
import warnings

import pandas as pd
from pyextremes import EVA

import freqcore as fc
from benchmarks.timing import report, seconds


def main():
    warnings.simplefilter("ignore")
    floods = fc.distribution("gev", xi=800, alpha=250, k=-0.1).sample(50)
    seeds = itertools.count()
    for method, model, target in (("lmom", "Lmoments", 5), ("ml", "MLE", 50)):
        ours = seconds(lambda m=method: fc.fit(floods, "gev", m).band(100, seed=next(seeds)))
        peer = EVA.from_extremes(pd.Series(floods, pd.date_range("1950", periods=50, freq="YS")), method="BM")
        peer.fit_model(model, "genextreme")
        start = time.perf_counter()
        peer.get_return_value(100, alpha=0.9, n_samples=2000)
        theirs = time.perf_counter() - start
        print(f"  calibrated {ours * 1e3:.0f} ms, pyextremes {theirs:.2f} s")
        report(f"GEV by {method}, faster than pyextremes", theirs / ours, at_least=target)


if __name__ == "__main__":
    main()
