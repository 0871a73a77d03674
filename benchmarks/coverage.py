"""How often nominal 90% bands for the 100-year value hold the truth.

Give `main`, `others` or `tests`, or nothing. Each part writes its table to docs/validation.
"""

import sys

import numpy as np

import freqcore as fc
from benchmarks.publishing import publish
from freqcore.estimation.model import Model
from freqcore.simulation.trials import band_trials, misses
from tests.parents import PARENTS
from tests.support import MODELS

REPLICATES = 999
HEAVY = PARENTS | {
    "ll2": fc.distribution("ll2", alpha=90, beta=3),
    "gev": fc.distribution("gev", xi=80, alpha=20, k=-0.25),
    "glo": fc.distribution("glo", xi=80, alpha=9, k=-0.25),
    "gpa": fc.distribution("gpa", xi=30, alpha=20, k=-0.1),
    "ln3": fc.distribution("ln3", xi=80, alpha=20, k=-0.7),
}
MAIN = [
    *(("ll2", method) for method in ("gm", "gpwm", "ml")),
    *((dist, "lmom") for dist in ("gev", "glo", "gpa", "ln3", "pe3", "gum")),
    ("lp3", "mom"),
    ("ln3", "lqmom"),
]


def cell(parent, model, n, kind, trials=2000):
    """In percent of the records that have a band: the truth inside, below and above it."""
    results = band_trials(parent, model, n, trials, seed=1000 * n, kind=kind, replicates=REPLICATES)
    count, below, above = misses(results, parent.quantile(0.99))
    shares = np.array([count - below - above, below, above]) * 100 / (count or np.nan)
    case = {"dist": model.dist, "method": model.method, "parent": parent.dist, "n": n, "kind": kind, "records": trials}
    return (
        case
        | dict(zip(("coverage", "below", "above"), shares, strict=True))
        | {"no_band": round(100 - 100 * count / trials)}
    )


def main_models():
    for dist, method in MAIN:
        for n in (15, 30, 60):
            for kind, trials in (("calibrated", 5000), ("bootstrap", 2000), ("asymptotic", 2000)):
                yield cell(HEAVY[dist], Model.of(dist, method), n, kind, trials)


def other_models():
    for dist, method in MODELS:
        model = Model.of(dist, method)
        # A blend's band holds over rivers and not at one parent, so `benchmarks.blend` measures it.
        if (dist, method) in MAIN or method == "blend" or (method == "pwm" and not model.family.pwm_combinations):
            continue
        rivals = ["profile"] if method == "ml" else ["bootstrap"] if model.family.shape_count > 1 else []
        for kind in ("calibrated", *rivals):
            yield cell(HEAVY[dist], model, 30, kind, 300 if dist in ("gld", "mielke", "symlam") else 2000)
    for parent, dist in (("glo", "gev"), ("gev", "gum")):
        yield cell(HEAVY[parent], Model.of(dist, "lmom"), 30, "calibrated")


def rejection_rates():
    for dist, method in [*MAIN, ("gev", "ml")]:
        records = HEAVY[dist].sample((2000, 30), seed=7)
        records = records[fc.fit_many(records, dist, method).ok]
        tests = [fc.fit(x, dist, method).goodness(199, seed) for seed, x in enumerate(records)]
        rejected = np.array([[test.anderson_darling_p, test.kolmogorov_smirnov_p] for test in tests]) <= 0.05
        shares = dict(zip(("anderson_darling", "kolmogorov_smirnov"), 100 * rejected.mean(axis=0), strict=True))
        yield {"dist": dist, "method": method, "n": 30} | shares


if __name__ == "__main__":
    parts = {"main": main_models, "others": other_models, "tests": rejection_rates}
    for name in sys.argv[1:] or parts:
        publish(f"coverage-{name}", parts[name](), decimals=1)
