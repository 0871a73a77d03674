"""The blend: its score on the held-out years of real networks, the coverage of its band, and its speed.

Give `rivers`, `networks`, `shipped` or `speed`, or nothing. Each part writes its table to docs/validation.
"""

import sys
import time

import numpy as np
import pandas as pd
from scipy import special

import freqcore as fc
from benchmarks.flood_prior import without
from benchmarks.publishing import publish
from benchmarks.rivers import NETWORKS, SHORTEST
from freqcore.backtesting.backtest import scored
from freqcore.backtesting.held_out import FEWEST_SCORED, HeldOut
from freqcore.distributions import FAMILIES
from freqcore.estimation import ratio_errors
from freqcore.estimation.blend import UNLIKE, Blend
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.flood_prior import FLOOD_PRIOR, MOST_VARIABLE
from freqcore.estimation.lenders import Lenders
from freqcore.estimation.model import Model
from freqcore.estimation.prior import drawn_rivers, lenders_of, prior_from
from freqcore.estimation.ratio_errors import sample_ratios, with_ratios
from freqcore.numerics.probabilities import Probabilities
from freqcore.regions.sharing import concurrent
from freqcore.uncertainty.band import tails
from freqcore.uncertainty.blended import draws_like, simulated_rivers
from tests.support import SHARED

GLO, PERIODS, CENTURY = FAMILIES["glo"], np.array([10.0, 100.0]), Probabilities(np.array(0.99))
SPLITS, LENT_SHARE, SHORTEST_LENDER = 20, 0.55, 10
LIKE = {"Nebraska": fc.RatioPrior(0.39, 0.38, 0.35, 0.08, 0.37), "UK": fc.RatioPrior(0.20, 0.18, 0.31, 0.11, 0.48)}
SIMULATED_NETWORKS, BORROWERS, REPLICATES, YEARS = 250, 10, 300, 60
PARENTS = {
    "typical": (0.3, 0.27),
    "steady": (0.18, 0.15),
    "flashy": (0.45, 0.4),
    "below a dam": (0.08, -0.05),
    "below a dam that sometimes spills": (0.05, 0.3),
    "desert": (0.7, 0.65),
    "steady, with rare great floods": (0.15, 0.45),
}


class LentYears(HeldOut):
    """A split lends the same years at every station. A long record fits n of those, and is scored on the others."""

    def __init__(self, by_year, splits, n):
        self.n, self.recurrence, self.borrowers = n, Recurrence(), []
        fitted, values, years, stations = [], [], [], []
        for station, (name, x) in enumerate(by_year.items()):
            flows = x.to_numpy() / x.mean()
            for split, order in enumerate(splits if len(x) >= SHORTEST and x.min() > 0 else ()):
                turn = order[x.index]
                later = turn >= LENT_SHARE
                if (~later).sum() >= n and later.sum() >= FEWEST_SCORED:
                    fitted.append(np.sort(flows[turn.argsort()[:n]]))
                    values.append(flows[later])
                    years.append(x.index[later])
                    stations.append(station)
                    self.borrowers.append((split, name))
        self.fitted, self.values, self.years = np.array(fitted), np.concatenate(values), np.concatenate(years)
        self.stations, self._floors = np.array(stations), np.zeros(len(fitted))
        self.rows = np.repeat(np.arange(len(fitted)), list(map(len, values)))

    def at_ratios(self, family, ratios):
        """The design values of each row, from its own mean and these ratios."""
        theta = with_ratios(family, self.fitted.mean(axis=1), np.array(ratios)).theta
        return family.quantile(self.recurrence.probabilities(PERIODS), theta[..., None])

    def blended(self, family, priors):
        """With a prior for each row."""
        own = sample_ratios(self.fitted)[1]
        return self.at_ratios(family, [Blend(family, p).blended(z, self.n) for p, z in zip(priors, own, strict=True)])


def floods_by_year(network):
    records = fc.read(SHARED / NETWORKS[network], kind="annual")
    samples = {name: fc.sample(record) for name, record in records.items() if len(record.values) >= SHORTEST_LENDER}
    return {name: samples[name].values.set_axis(years) for name, years in concurrent(samples).years.items()}


def index_flood(prior):
    """The lenders' mean ratios by record length, as Hosking and Wallis take them."""
    lenders = lenders_of(prior)
    cv, skewness = np.exp(lenders.ratios[:, 0]), lenders.ratios[:, 1]
    return [np.log(np.average(cv, weights=lenders.lengths)), np.average(skewness, weights=lenders.lengths)]


def network_scores(network, by_year, elsewhere):
    splits = np.random.default_rng(0).random((SPLITS, 2100))  # each year's turn
    lent = [{name: x[order[x.index] < LENT_SHARE] for name, x in by_year.items()} for order in splits]
    lent = [{name: x for name, x in each.items() if len(x) >= SHORTEST_LENDER} for each in lent]
    described = network == "United Kingdom"
    attributes = pd.read_csv(SHARED / "networks/uk_attributes.csv", index_col=0) if described else None
    networks, held = (
        [fc.ratio_prior(each, attributes) for each in lent],
        [LentYears(by_year, splits, n) for n in (12, 25)],
    )
    plain, at_site = {}, {}
    for split, name in held[0].borrowers:
        at_site[split, name] = networks[split].for_station(name)
        plain[split, name] = at_site[split, name].for_site({}) if described else at_site[split, name]
    for each in held:
        priors = [plain[key] for key in each.borrowers]
        levels = {"own, GEV": each.levels(Model.parse("gev:lmom"), PERIODS)}
        for name, family in (("GEV", FAMILIES["gev"]), ("GLO", GLO)):
            levels[f"index flood, {name}"] = each.at_ratios(family, list(map(index_flood, priors)))
            levels[f"blend, own network, {name}"] = each.blended(family, priors)
        levels["blend, other networks, GLO"] = each.blended(GLO, [elsewhere] * len(priors))
        if described:
            levels["blend, own network and attributes, GLO"] = each.blended(GLO, map(at_site.get, each.borrowers))
        case = {"network": network, "stations": np.unique(each.stations).size, "n": each.n}
        rivals = {"against_index": "index flood, GLO", "against_others": "blend, other networks, GLO"}
        beside = {key: list(scored(each, {"": levels[name]} | levels, PERIODS))[2:] for key, name in rivals.items()}
        for place, row in enumerate(scored(each, levels, PERIODS)):
            for key, rows in beside.items():
                row |= {key: rows[place]["relative"], f"{key}_error": rows[place]["standard_error"]}
            yield case | row


def rivers():
    """The prior from the other networks is made as the shipped one is. The mean counts each network the same."""
    rows = [row for network in NETWORKS for row in network_scores(network, floods_by_year(network), without(network))]
    table = pd.DataFrame(rows)
    for (n, model, T), each in table.groupby(["n", "model", "return_period"], sort=False):
        if len(each) == len(NETWORKS):
            mean = each.drop(columns=["network", "model"]).mean().to_dict()
            errors = {name: np.hypot.reduce(each[name].to_numpy()) / len(each) for name in each if "error" in name}
            totals = {"stations": each.stations.sum(), "failed": each.failed.sum()}
            rows.append({"network": "mean", "model": model} | mean | errors | totals | {"n": n, "return_period": T})
    return rows


def records_of(rivers, scores):
    """Floods of the generalized logistic with a mean of 1, a row a river, and each one's true 100-year value."""
    theta = with_ratios(GLO, 1.0, rivers).theta
    p = Probabilities(special.ndtr(scores), special.ndtr(-scores))
    return GLO.quantile(p, theta[..., None]), GLO.quantile(CENTURY, theta)


def limits_of(prior, records, seed, replicates=REPLICATES):
    """Rows of the lower and upper 90% limits of the 100-year value, as `Fit.band` makes them.

    The records share one set of simulated rivers. The family has a tail below zero, which a fit would refuse.
    """
    simulated = simulated_rivers(GLO, prior, records.shape[1], replicates, seed)
    return tails(np.array([GLO.quantile(CENTURY, draws_like(GLO, simulated, x, replicates)) for x in records]), 0.9)


def one_network(like, count, correlation, seed):
    """The prior from `count` stations of 20 to 60 years, and further stations that share their floods."""
    generator = np.random.default_rng([seed, count, round(10 * correlation)])
    common, own = generator.standard_normal(YEARS), generator.standard_normal((count + BORROWERS, YEARS))
    scores = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own
    floods, truths = records_of(drawn_rivers(like, GLO, len(scores), generator), scores)
    lengths = generator.integers(20, YEARS + 1, count)
    lent = [x[:n] for x, n in zip(floods, lengths, strict=False)]
    # The first 15 stations tell the correlation well enough, and far sooner than 100.
    sharing = concurrent({name: pd.Series(x, 2020 - np.arange(x.size)) for name, x in enumerate(lent[:15])}).correlation
    ratios = np.array([sample_ratios(np.sort(x))[1] for x in lent])
    lenders = Lenders(np.arange(count), lengths, ratios, sharing, {}).without(np.isnan(ratios[:, 0]))
    return prior_from(lenders, {}, "", ()), floods[count:], truths[count:]


def network_cases(name, count, correlation):
    found = {12: [], 30: []}
    for seed in range(SIMULATED_NETWORKS):
        prior, floods, truths = one_network(LIKE[name], count, correlation, seed)
        for n, results in found.items():
            fitted = floods[:, :n].mean(axis=1) > 0
            records, true = np.sort(floods[fitted, :n], axis=1), truths[fitted]
            lower, upper = limits_of(prior, records, seed)
            own = fc.fit(records[0], "glo").band(100, replicates=REPLICATES)
            widths = np.log([upper[0] / lower[0], own.upper / own.lower])
            results.append([np.mean((lower <= true) & (true <= upper)), np.mean(true > upper), *widths])
    for n, results in found.items():
        held, above, width, own_width = np.transpose(results)
        case = {"like": name, "stations": count, "correlation": correlation, "n": n, "networks": len(held)}
        error = held.std(ddof=1) / np.sqrt(len(held))  # over networks, since their borrowers share a prior
        shares = {"coverage": 100 * held.mean(), "standard_error": 100 * error, "above": 100 * above.mean()}
        widths = {"log_width": np.median(width), "own_log_width": np.median(own_width)}
        yield case | shares | widths | {"width_ratio": widths["log_width"] / widths["own_log_width"]}


def networks():
    for name in LIKE:
        for count in (15, 100):
            for correlation in (0.0, 0.5):
                yield from network_cases(name, count, correlation)


def shipped(sets=10, each=80):
    count, generator = sets * each, np.random.default_rng(1)
    parents = {name: np.tile([np.log(cv), skewness], (count, 1)) for name, (cv, skewness) in PARENTS.items()}
    for name, parent in {"drawn from the prior": drawn_rivers(FLOOD_PRIOR, GLO, count, generator), **parents}.items():
        for n in (12, 30):
            records, true = records_of(parent, np.sort(generator.standard_normal((count, n)), axis=1))
            records, true = (values[records.mean(axis=1) > 0] for values in (records, true))
            parts = enumerate(np.array_split(records, sets))
            lower, upper = np.hstack([limits_of(FLOOD_PRIOR, part, seed, 500) for seed, part in parts])
            held, ratios = (lower <= true) & (true <= upper), sample_ratios(records)[1]
            warned = (Blend(GLO).chance_of(ratios, n) < UNLIKE) | (ratios[:, 0] > np.log(MOST_VARIABLE))
            shares = {
                "coverage": held.mean(),
                "standard_error": held.std() / np.sqrt(held.size),
                "above": np.mean(true > upper),
                "warned": warned.mean(),
                "missed_unwarned": np.mean(~held & ~warned),
            }
            cv, skewness = PARENTS.get(name, (np.nan, np.nan))
            case = {"parent": name, "l_cv": cv, "l_skewness": skewness, "n": n, "records": held.size}
            yield case | {key: 100 * share for key, share in shares.items()}


def cold_seconds(action):
    """Of the processor, with none of the blend's tables made yet. The median of three."""
    times = []
    for _ in range(3):
        for table in (ratio_errors.by_lmoments, ratio_errors._standard_floods, ratio_errors._table):
            table.cache_clear()
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return float(np.median(times))


def speed():
    parent = fc.distribution("gev", xi=100, alpha=40, k=-0.15)
    for dist in ("glo", "pe3"):
        for n in (12, 50, 150):
            taken = cold_seconds(lambda dist=dist, n=n: fc.fit(parent.sample(n, 1), dist, "blend").band(100))
            yield {"task": f"{dist} fit and band", "size": n, "seconds": taken, "target": 0.3}
    lengths = np.random.default_rng(0).integers(10, 100, 1000)
    stations = {name: pd.Series(parent.sample(n, name), np.arange(2020 - n, 2020)) for name, n in enumerate(lengths)}
    attributes = pd.DataFrame(np.random.default_rng(1).lognormal(size=(1000, 5)), columns=list("abcde"))
    taken = cold_seconds(lambda: fc.ratio_prior(stations, attributes).for_station(0))
    yield {"task": "prior with 5 attributes", "size": 1000, "seconds": taken, "target": 3.0}


if __name__ == "__main__":
    parts = {"rivers": (rivers, 4), "networks": (networks, 2), "shipped": (shipped, 2), "speed": (speed, 2)}
    for name in sys.argv[1:] or parts:
        start, (part, decimals) = time.process_time(), parts[name]
        with np.errstate(all="ignore"):
            publish(f"blend-{name}", part(), decimals)
        print(f"{name}: {time.process_time() - start:.0f} s")
