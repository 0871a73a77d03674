"""How often nominal 90% bands for the 100-year value hold the truth. Give `main`, `others` or `tests`, or nothing."""

import sys

import numpy as np

import freqcore as fc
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
    """Coverage, then in brackets the share with the truth below and above the band, and the records with no band."""
    results = band_trials(parent, model, n, trials, seed=1000 * n, kind=kind, replicates=REPLICATES)
    count, below, above = misses(results, parent.quantile(0.99))
    if not count:
        return "none"
    without = f", no band {1 - count / trials:.0%}" if count < 0.995 * trials else ""
    return f"{100 * (1 - (below + above) / count):.1f} ({100 * below / count:.1f}, {100 * above / count:.1f}{without})"


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main_models():
    row("Model", "n", "Calibrated", "Percentile bootstrap", "Asymptotic")
    for dist, method in MAIN:
        for n in (15, 30, 60):
            case = HEAVY[dist], Model.of(dist, method), n
            others = (cell(*case, kind) for kind in ("bootstrap", "asymptotic"))
            row(f"`{dist}` `{method}`", n, cell(*case, "calibrated", 5000), *others)


def other_models():
    row("Model, n = 30", "Default band", "Beside it")
    for dist, method in MODELS:
        model = Model.of(dist, method)
        if (dist, method) in MAIN or (method == "pwm" and not model.family.pwm_combinations):
            continue
        trials = 300 if dist in ("gld", "mielke", "symlam") else 2000
        rival = "profile" if method == "ml" else "bootstrap" if model.family.shape_count > 1 else None
        beside = f"{rival}: {cell(HEAVY[dist], model, 30, rival, trials)}" if rival else ""
        row(f"`{dist}` `{method}`", cell(HEAVY[dist], model, 30, "calibrated", trials), beside)
    for parent, dist in (("glo", "gev"), ("gev", "gum")):
        row(f"`{dist}` `lmom` on `{parent}` records", cell(HEAVY[parent], Model.of(dist, "lmom"), 30, "calibrated"), "")


def rejection_rates():
    row("Model, n = 30", "Anderson-Darling rejects (%)", "Kolmogorov-Smirnov rejects (%)")
    for dist, method in [*MAIN, ("gev", "ml")]:
        records = HEAVY[dist].sample((2000, 30), seed=7)
        records = records[fc.fit_many(records, dist, method).ok]
        tests = [fc.fit(x, dist, method).goodness(199, seed) for seed, x in enumerate(records)]
        rejected = np.array([[test.anderson_darling_p, test.kolmogorov_smirnov_p] for test in tests]) <= 0.05
        row(f"`{dist}` `{method}`", *(f"{100 * share:.1f}" for share in rejected.mean(axis=0)))


if __name__ == "__main__":
    parts = {"main": main_models, "others": other_models, "tests": rejection_rates}
    for name in sys.argv[1:] or parts:
        parts[name]()
