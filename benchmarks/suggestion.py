"""The error of the record's own model, and the verdict's false alarms and power. Name some parts, or none."""

import sys
import time
from contextlib import suppress

import numpy as np
import pandas as pd

import freqcore as fc
from benchmarks.publishing import publish
from freqcore.assessment.candidates import kind_of
from freqcore.assessment.suggestion import CONVINCING, by_margin
from freqcore.context import context_of, solved
from freqcore.estimation.model import Model
from tests.support import SHARED

parent = fc.distribution
FLOODS = {
    "gev": parent("gev", xi=100, alpha=35, k=-0.15),
    "glo": parent("glo", xi=110, alpha=25, k=-0.25),
    "ln3": parent("ln3", xi=110, alpha=50, k=-0.6),
    "pe3": parent("pe3", mu=120, sigma=55, gamma=1.2),
    "lp3": parent("lp3", mu=2, sigma=0.4, gamma=-0.4),
    "gum": parent("gum", xi=100, alpha=35),
}
LOW_FLOWS = {
    "wei": parent("wei", m=2, a=6, b=2),
    "wei2": parent("wei2", a=8, b=2.5),
    "ln2": parent("ln2", mu=2, sigma=0.5),
    "lp3": parent("lp3", mu=1, sigma=0.25, gamma=-0.6),
}
SIZES = {
    "wei2": parent("wei2", a=10, b=0.7),
    "gpa2": parent("gpa2", alpha=10, k=-0.2),
    "gam": parent("gam", alpha=0.6, beta=20),
    "ln2": parent("ln2", mu=2, sigma=1.1),
}
# Kind: its parents, the return period, and the sample that some values make.
KINDS = {
    "floods": (FLOODS, 100, lambda x: fc.sample(x)),
    "low flows": (LOW_FLOWS, 10, lambda x: fc.sample(x, tail="lower")),
    "excesses": (SIZES, 100, lambda x: fc.sample(x, threshold=0)),
    "deficits": (SIZES, 100, lambda x: fc.Sample("", fc.sample(x).values, series="deficits")),
}
RULES = {"best supported": 0, "suggested": CONVINCING}
GEV = Model.of("gev", "lmom")


def by_each_rule(sample, T):
    context, values = context_of(sample), {}
    models = {name: by_margin(context, margin).model for name, margin in RULES.items()}
    models |= {"customary": kind_of(context).models[0], "always GEV": GEV}
    for name, model in models.items():
        values[name] = solved(model, context, "auto").level(context.recurrence.probabilities(T))
    return values


def simulated(records=300):
    for kind, (parents, T, sample_of) in KINDS.items():
        for code, truth in parents.items():
            for n in (30, 70):
                found = pd.DataFrame(by_each_rule(sample_of(x), T) for x in truth.sample((records, n), n)).astype(float)
                true = truth.quantile(1 / T if kind == "low flows" else 1 - 1 / T)
                errors = np.log(np.maximum(found / true, 0.01))
                yield {"kind": kind, "parent": code, "n": n} | np.sqrt((errors**2).mean()).to_dict()


def nebraska_splits(splits=6):
    """25 random years of each station with 50 peaks or more, and its other years."""
    generator = np.random.default_rng(0)
    for record in fc.read(SHARED / "files/usgs_csv/Nebraska_1960_2020.csv").values():
        for _ in range(splits * (len(record.values) >= 50)):
            x = generator.permutation(record.values.to_numpy())
            yield x[:25], x[25:]


def nebraska():
    """The quantile score, in station means, is least in expectation for the true quantile."""
    periods, rows = np.array([10, 100]), []
    for fitted, later in nebraska_splits():
        for rule, levels in by_each_rule(fc.sample(fitted), periods).items():
            for T, level in zip(periods, levels, strict=True):
                score = ((later - level) * ((later > level) - 1 / T)).sum() / np.append(fitted, later).mean()
                rows.append(
                    {"rule": rule, "T": T, "score": score, "exceeded": (later > level).sum(), "years": later.size}
                )
    for (T, rule), sums in pd.DataFrame(rows).groupby(["T", "rule"]).sum().iterrows():
        yield {"T": T, "rule": rule} | (sums[["score", "exceeded"]] / sums["years"]).to_dict()


RIGHT = [
    *(("floods", FLOODS[code], f"{code}:{'mom' if code == 'lp3' else 'lmom'}") for code in FLOODS),
    ("floods", FLOODS["gev"], "gev:ml"),
    ("floods", parent("gev", xi=100, alpha=35, k=0.2), "gev:lmom"),
    ("floods", FLOODS["ln3"], "ln3:lqmom"),
    *(("deficits", parent("ll2", alpha=1, beta=beta), "ll2:gm") for beta in (1.5, 3)),
    *(("low flows", LOW_FLOWS[code], f"{code}:lmom") for code in LOW_FLOWS),
    ("excesses", SIZES["gpa2"], "gpa2:lmom"),
    ("deficits", SIZES["wei2"], "wei2:lmom"),
]
WRONG = [
    ("deficits", SIZES["wei2"], "ll2:gm"),
    ("deficits", SIZES["gam"], "ln2:ml"),
    ("deficits", SIZES["wei2"], "gum:lmom"),
    ("floods", FLOODS["glo"], "gum:ml"),
    ("floods", FLOODS["ln3"], "nor:mom"),
    ("floods", FLOODS["glo"], "gev:lmom"),
]


def verdicts(records=300):
    for kind, truth, code in RIGHT + WRONG:
        for n in (15, 30, 70):
            levels = []
            for x in truth.sample((records, n), n):
                with suppress(fc.FreqError):  # counted below
                    levels.append(fc.fit(KINDS[kind][2](x), *code.split(":")).verdict.level)
            shares = {level: levels.count(level) / len(levels) for level in ("poor", "doubtful")}
            case = {"kind": kind, "parent": repr(truth)[13:-1], "model": code, "right": (kind, truth, code) in RIGHT}
            yield case | {"n": n, "fitted": len(levels)} | shares


def untouched(records=300):
    """The verdict on the own model of 50 dated years, which are screened too."""
    for code, truth in FLOODS.items():
        samples = (fc.sample(pd.Series(x, range(1970, 2020))) for x in truth.sample((records, 50), 50))
        levels = [fc.fit(sample).verdict.level for sample in samples]
        yield {"parent": code} | {level: levels.count(level) / records for level in ("good", "doubtful", "poor")}


def speed():
    for kind, (parents, _, sample_of) in KINDS.items():
        times = []
        for x in next(iter(parents.values())).sample((20, 100), 1):
            start = time.perf_counter()
            assert fc.fit(sample_of(pd.Series(x, range(1900, 2000)) if kind != "excesses" else x)).verdict
            times.append(time.perf_counter() - start)
        yield {"kind": kind, "median_s": np.median(times), "longest_s": max(times)}


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, simulated, nebraska, verdicts, untouched)}
    for name in sys.argv[1:] or parts:
        publish(f"suggestion-{name}", parts[name](), decimals=4)
