"""Coverage where the family is chosen, the rate is estimated, stations share floods or the orders follow the advice.

Name any of the parts at the foot of this file, or none. Each writes its table to docs/validation.
"""

import sys

import numpy as np
import pandas as pd
from scipy import special

import freqcore as fc
from benchmarks.publishing import publish
from benchmarks.timing import report, seconds
from tests.support import SHARED

REPLICATES = 999
PARENTS = {
    "floods": {
        "gev": fc.distribution("gev", xi=100, alpha=35, k=-0.15),
        "glo": fc.distribution("glo", xi=110, alpha=25, k=-0.25),
        "ln3": fc.distribution("ln3", xi=110, alpha=50, k=-0.6),
        "pe3": fc.distribution("pe3", mu=120, sigma=55, gamma=1.2),
        "lp3": fc.distribution("lp3", mu=2, sigma=0.25, gamma=-0.3),
        "gum": fc.distribution("gum", xi=100, alpha=35),
    },
    "low flows": {"wei2": fc.distribution("wei2", a=8, b=2.5), "ln2": fc.distribution("ln2", mu=2, sigma=0.5)},
    "excesses": {"gpa2": fc.distribution("gpa2", alpha=10, k=-0.2), "gam": fc.distribution("gam", alpha=0.8, beta=10)},
    "deficits": {"wei2": fc.distribution("wei2", a=10, b=0.7), "ln2": fc.distribution("ln2", mu=1, sigma=1.2)},
}


def held(limits, truth):
    """In percent, from a row of lower and upper limits for each record."""
    lower, upper = np.array(limits).T
    shares = {"coverage": (lower <= truth) & (truth <= upper), "above": truth > upper}
    return {"records": len(lower)} | {name: 100 * share.mean() for name, share in shares.items()}


def ends(band):
    return band.lower, band.upper


def families():
    for kind, parents in PARENTS.items():
        tail, T = ("lower", 20) if kind == "low flows" else ("upper", 100)
        told = {"excesses": {"threshold": 0.0, "excess": True}, "deficits": {"series": "deficits"}}.get(kind, {})
        for name, parent in parents.items():
            for n in (30, 70):
                found = {"calibrated": [], "across_families": []}
                for index, x in enumerate(parent.sample((500 if kind == "floods" else 250, n), n)):
                    fit = fc.fit(fc.Sample("", pd.Series(x), tail=tail, **told))
                    for band, limits in found.items():
                        limits.append(ends(fit.band(T, kind=band, replicates=REPLICATES, seed=index // 250)))
                truth = parent.quantile(1 / T if tail == "lower" else 1 - 1 / T)
                for band, limits in found.items():
                    yield {"sample": kind, "parent": name, "n": n, "band": band} | held(limits, truth)


def nebraska_splits(length, splits=6):
    """Random years to fit and the others, of the stations with 50 peaks or more."""
    generator = np.random.default_rng(0)
    for record in fc.read(SHARED / "files/usgs_csv/Nebraska_1960_2020.csv").values():
        for _ in range(splits * (len(record.values) >= 50)):
            yield np.split(generator.permutation(record.values.to_numpy()), [length])


def predictive():
    for dist, method in (("gev", "lmom"), ("glo", "lmom"), ("ln3", "lmom"), ("pe3", "lmom"), ("lp3", "mom")):
        counts = np.zeros(3)
        for fitted, others in nebraska_splits(25):
            fit = fc.fit(fitted, dist, method)
            counts += others.size, (others > fit.return_level(100)).sum(), (others > fit.predictive_level(100)).sum()
        shares = dict(zip(("fitted", "predictive"), 100 * counts[1:] / counts[0], strict=True))
        yield {"dist": dist, "method": method, "years": int(counts[0])} | shares


def rate():
    parent, true_rate, years = PARENTS["excesses"]["gpa2"], 1.5, 20
    periods, generator = np.array([1.5, 2, 10, 100]), np.random.default_rng(0)
    found = {"known": [], "estimated": []}
    for index in range(3000):
        x = 50 + parent.sample(generator.poisson(true_rate * years), index)
        if len(x) > years / periods[0]:
            for limits, told in zip(found.values(), ({"rate": len(x) / years}, {"years": years}), strict=True):
                band = fc.fit(x, "gpa2", threshold=50, **told).band(periods, replicates=REPLICATES, seed=index // 1000)
                limits.append(ends(band))
    for name, limits in found.items():
        for place, T in enumerate(periods):
            truth = 50 + parent.quantile(1 - 1 / (true_rate * T))
            yield {"rate": name, "T": T} | held(np.array(limits)[:, :, place], truth)


def shared_region(parent, correlation, seed, stations=15, years=40):
    z = np.random.default_rng(seed).standard_normal((stations + 1, years))
    values = parent.quantile(special.ndtr(np.sqrt(correlation) * z[0] + np.sqrt(1 - correlation) * z[1:]))
    return {f"S{place}": pd.Series(row, 1981 + np.arange(years)) for place, row in enumerate(values)}


def regions():
    parent = PARENTS["floods"]["gev"]
    truth = parent.quantile(0.99)
    for true in (0, 0.3, 0.6):
        for told in (0.0, None):
            growth, station = [], []
            for seed in range(1500):
                region = fc.regional(shared_region(parent, true, seed), 500, seed, correlation=told)
                growth.append(ends(region.band("gev", 100)))
                station.append(ends(region.band("gev", 100, station="S0")))
            case = {"correlation": true, "simulated": "independent" if told == 0 else "estimated"}
            yield case | {"of": "growth"} | held(growth, truth / parent.lmoments(2)[0])
            yield case | {"of": "station"} | held(station, truth)


def gml():
    for k in (-0.4, -0.25, -0.1, 0.1, 0.25):
        parent = fc.distribution("gev", xi=100, alpha=35, k=k)
        for n in (15, 40):
            records, truth = parent.sample((1000, n), n), parent.quantile(0.99)
            bands = (
                fc.fit(x, "gev", "gml").band(100, replicates=REPLICATES, seed=i // 250) for i, x in enumerate(records)
            )
            errors = {
                f"log_rmse_{method}": 100
                * np.sqrt(np.mean(np.log(fc.fit_many(records, "gev", method).return_level(100) / truth) ** 2))
                for method in ("gml", "lmom")
            }
            yield {"k": str(k), "n": n} | held(list(map(ends, bands)), truth) | errors


def gml_nebraska():
    for length in (15, 25):
        for method in ("gml", "lmom"):
            passed, scores = [], []
            for fitted, others in nebraska_splits(length):
                gaps = (others - fc.fit(fitted, "gev", method, zeros="keep").return_level(100)) / others.mean()
                passed += (gaps > 0).tolist()
                scores += (gaps * (0.99 - (gaps < 0))).tolist()
            yield {"n": length, "method": method, "exceeded": 100 * np.mean(passed), "score": 100 * np.mean(scores)}


def advised():
    for beta in (1.5, 3):
        parent, found = fc.distribution("ll2", alpha=1, beta=beta), []
        for index, x in enumerate(parent.sample((300, 40), 1)):
            if orders := fc.advise(x, "ll2", "gm", replicates=600).orders:
                found.append(
                    ends(fc.fit(x, "ll2", "gm", orders=orders).band(100, replicates=REPLICATES, seed=index // 100))
                )
        yield {"beta": beta, "n": 40} | held(found, parent.quantile(0.99))


def speed():
    x, seeds = PARENTS["floods"]["gev"].sample(50, 3), iter(range(1000))
    for name, seed in (("tables to build", lambda: next(seeds)), ("tables kept", lambda: 0)):
        one, across = (
            seconds(lambda kind=kind, seed=seed: fc.fit(x, "gev").band(100, kind=kind, seed=seed()), 5)
            for kind in ("calibrated", "across_families")
        )
        report(f"Across families, {across:.3f} s, against one band ({name})", across / one, at_most=10)
    stations = shared_region(PARENTS["floods"]["gev"], 0.6, 0)
    print(
        f"A region of 15 stations: {seconds(lambda: fc.regional(stations, correlation=None).band('gev', 100), 3):.2f} s"
    )


if __name__ == "__main__":
    parts = {each.__name__: each for each in (families, predictive, rate, regions, gml, gml_nebraska, advised)}
    for part in sys.argv[1:] or [*parts, "speed"]:
        speed() if part == "speed" else publish(f"honest-{part.replace('_', '-')}", parts[part](), decimals=1)
