"""Following the advice for the log-logistic by generalized moments: on simulated records, and on real rivers.

Name a part, or none. To follow the advice is to take its better model if it has one, and otherwise its pair.
"""

import sys
from collections import Counter

import numpy as np
import pandas as pd

import freqcore as fc
from benchmarks import rivers
from benchmarks.publishing import publish
from freqcore.advice.advice import Question, advice_on
from freqcore.backtesting import pair_scores
from freqcore.backtesting.backtest import scored
from freqcore.backtesting.held_out import YARDSTICK, HeldOut
from freqcore.estimation.model import Model

RECORDS, SPLITS = 150, 4
PARENTS = {
    "log-logistic, β = 3": fc.distribution("ll2", alpha=1, beta=3),
    "GEV, k = −0.1": fc.distribution("gev", xi=100, alpha=30, k=-0.1),
    "lognormal, σ = 0.6": fc.distribution("ln2", mu=0, sigma=0.6),
    "gamma, shape 3": fc.distribution("gam", alpha=3, beta=1),
    "Weibull, shape 0.9": fc.distribution("wei2", a=1, b=0.9),
}
ASKED = Model.of("ll2", "gm")


def followed(sample, scores):
    advice = advice_on(Question(sample, ASKED, 100.0), scores, with_map=False)
    return Model.parse(advice.better_model) if advice.better_model else ASKED.at(*advice.orders)


def simulated():
    """Records of 40 values. A false low value is the smallest divided by 20."""
    for false_low in (False, True):
        for seed, (name, parent) in enumerate(PARENTS.items()):
            records = np.sort(parent.sample((RECORDS // (1 + false_low), 40), seed))
            records[:, 0] /= 20 if false_low else 1
            advised = [followed(fc.sample(x), pair_scores.river_scores(ASKED, 40)) for x in records]
            for rule, models in (("likelihood", [Model.of("ll2", "ml")] * len(records)), ("advice", advised)):
                fits = (
                    fc.fit(x, each.dist, each.method, **each.options) for x, each in zip(records, models, strict=True)
                )
                ratio = np.array([fit.return_level(100) for fit in fits]) / parent.quantile(0.99)
                figures = {"log_rmse": np.sqrt(np.mean(np.log(ratio) ** 2)), "median_error": np.median(ratio) - 1}
                yield {"parent": name, "false_low": false_low, "records": len(records), "rule": rule} | figures


def real():
    """At n = 25. Each network is advised, and gets its best fixed pair, from the scores of the other three alone."""
    periods, rows = np.array([2.0, 10.0, 100.0]), []
    for network in rivers.NETWORKS:
        relative = rivers.scores(ASKED, 25, [each for each in rivers.NETWORKS if each != network])
        others = pair_scores.PairScores(pair_scores.pairs_of(ASKED), relative, pair_scores.PERIODS, 25, "")
        held = HeldOut(rivers.long_records(network), 25, SPLITS, seed=1)
        # As bare values, so that no prior that has seen this network is advised.
        models = [followed(fc.sample(x), others) for x in held.fitted]
        print(" ", network, Counter(f"{each.dist}:{each.method}" for each in models).most_common())
        levels = {
            "GEV": held.levels(YARDSTICK, periods),
            "best fixed pair": held.levels(ASKED.at(*others.pairs[np.nanargmin(others.at(100))].tolist()), periods),
            "advice": held.levels_by_row(models, periods),
        }
        for against in ("GEV", "best fixed pair"):
            found = scored(held, {against: levels[against]} | levels, periods)
            rows += [{"network": network, "against": against} | row for row in found if row["model"] != against]
    table = pd.DataFrame(rows).query("model != 'GEV'").drop(columns=["score", "failed"])
    yield from table.to_dict("records")
    for (against, model, T), each in table.groupby(["against", "model", "return_period"]):
        error = np.sqrt((each["standard_error"] ** 2).sum()) / len(each)
        mean = {"relative": each["relative"].mean(), "standard_error": error, "exceeded": each["exceeded"].mean()}
        yield {"network": "mean", "against": against, "model": model, "return_period": T} | mean


if __name__ == "__main__":
    parts = {"simulated": ("advice", simulated), "real": ("advice-real", real)}
    for name in sys.argv[1:] or parts:
        publish(parts[name][0], parts[name][1](), decimals=4)
