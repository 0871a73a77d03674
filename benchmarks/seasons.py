"""How often the 90% band of a union of two seasons holds the truth, on simulated records."""

import numpy as np
import pandas as pd
from scipy import optimize, stats

import freqcore as fc
from benchmarks.publishing import publish

RECORDS, REPLICATES, SEED, PERIODS = 1500, 500, 28, np.array([2, 10, 100])
SEEDS_OF_BANDS = 10  # bands of one seed share their simulations, which saves most of the time
LIKE = stats.genextreme(-0.1, 100, 30), stats.genextreme(-0.1, 100, 30)
UNLIKE = stats.genextreme(0.1, 100, 20), stats.genextreme(-0.25, 60, 25)
# The seasons' distributions, the years of record, and the correlation of the seasons' normal scores.
CASES = [
    ("like", LIKE, 30, 0.0),
    ("like", LIKE, 60, 0.0),
    ("mild and heavy", UNLIKE, 30, 0.0),
    ("mild and heavy", UNLIKE, 60, 0.0),
    ("like, related", LIKE, 30, 0.5),
]


def true_values(parents, correlation):
    normal = stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]], seed=SEED)

    def excess(x, T):
        return normal.cdf(stats.norm.ppf([each.cdf(x) for each in parents]).clip(-8, 8)) - (1 - 1 / T)

    return np.array([optimize.brentq(excess, 80, 2000, (T,)) for T in PERIODS])


def rows(name, parents, years, correlation):
    generator, truth = np.random.default_rng([SEED, years]), true_values(parents, correlation)
    scores = generator.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], (RECORDS, years))
    values = np.stack([each.ppf(stats.norm.cdf(scores[..., at])) for at, each in enumerate(parents)], axis=1)
    below, above = [], []
    for index, record in enumerate(values):
        union = fc.combine([fc.fit(season, "gev", "lmom") for season in record])
        band = union.band(PERIODS, replicates=REPLICATES, seed=index * SEEDS_OF_BANDS // RECORDS)
        below.append(truth < band.lower)
        above.append(truth > band.upper)
    for T, low, high in zip(PERIODS, np.mean(below, axis=0), np.mean(above, axis=0), strict=True):
        held = 1 - low - high
        shares = {"coverage": held, "standard_error": np.sqrt(held * (1 - held) / RECORDS), "below": low, "above": high}
        yield {"seasons": name, "years": years, "T": T, "records": RECORDS} | (100 * pd.Series(shares)).to_dict()


if __name__ == "__main__":
    publish("seasons-coverage", (row for case in CASES for row in rows(*case)), decimals=1)
