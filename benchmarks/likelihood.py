"""Over thousands of seeded samples, maximum likelihood must never end below SciPy's optimum where that is regular."""

import warnings

import numpy as np
from scipy import stats

import freqcore as fc
from tests.parents import PARENTS

SAMPLES = 250  # at each length
# The peer, its fixed parameters, and whether its optimum is regular: elsewhere the likelihood has no maximum.
PEERS = {
    "gev": (stats.genextreme, {}, lambda c, *_: -1 < c < 0.5),
    "ll2": (stats.fisk, {"floc": 0}, lambda *_: True),
    "gpa2": (stats.genpareto, {"floc": 0}, lambda c, *_: c > -0.5),
    "ln3": (stats.lognorm, {}, lambda s, *_: s < 2),
    "pe3": (stats.pearson3, {}, lambda skew, *_: abs(skew) < 2**0.5),
    "wei": (stats.weibull_min, {}, lambda b, *_: 2 < b < 100),
}


def main():
    warnings.simplefilter("ignore")
    print("| Family | Regular optima | Ours lower | Ours higher by 0.01 | No maximum reported |\n|---|---|---|---|---|")
    for dist, (peer, fixed, regular) in PEERS.items():
        gains = []
        for x in (x for n in (20, 40, 100) for x in PARENTS[dist].sample((SAMPLES, n), seed=n)):
            theirs = peer.fit(x, **fixed)
            if regular(*theirs):
                try:
                    ours = np.log(fc.fit(x, dist, "ml").distribution.pdf(x)).sum()
                except fc.FreqError:
                    ours = np.nan
                gains.append(ours - peer.logpdf(x, *theirs).sum())
        gains = np.array(gains)
        counts = (gains < -1e-7).sum(), (gains > 0.01).sum(), np.isnan(gains).sum()
        print(f"| `{dist}` | {gains.size} | {' | '.join(map(str, counts))} |")


if __name__ == "__main__":
    main()
