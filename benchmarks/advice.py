"""The advice for the log-logistic by generalized moments, out of sample: each record is fitted as it advises.

Records have 40 values, and the target is the 100-year value. A false low value is the smallest divided by 20.
"""

import numpy as np

import freqcore as fc
from benchmarks.publishing import publish

RECORDS = 150
PARENTS = {
    "log-logistic, β = 3": fc.distribution("ll2", alpha=1, beta=3),
    "GEV, k = −0.1": fc.distribution("gev", xi=100, alpha=30, k=-0.1),
    "lognormal, σ = 0.6": fc.distribution("ln2", mu=0, sigma=0.6),
    "gamma, shape 3": fc.distribution("gam", alpha=3, beta=1),
    "Weibull, shape 0.9": fc.distribution("wei2", a=1, b=0.9),
}


def estimates(x):
    orders = fc.advise(x, "ll2", "gm", replicates=600).orders
    likelihood = fc.fit(x, "ll2", "ml").return_level(100)
    return likelihood, fc.fit(x, "ll2", "gm", orders=orders).return_level(100) if orders else likelihood


def rows():
    for false_low in (False, True):
        for seed, (name, parent) in enumerate(PARENTS.items()):
            records = np.sort(parent.sample((RECORDS // (1 + false_low), 40), seed))
            records[:, 0] /= 20 if false_low else 1
            ratios = np.array([estimates(x) for x in records]).T / parent.quantile(0.99)
            for rule, ratio in zip(("likelihood", "advised pair"), ratios, strict=True):
                figures = {"log_rmse": np.sqrt(np.mean(np.log(ratio) ** 2)), "median_error": np.median(ratio) - 1}
                yield {"parent": name, "false_low": false_low, "records": len(records), "rule": rule} | figures


if __name__ == "__main__":
    publish("advice", rows())
