"""The whole rule, out of sample: take the advice from each record, then fit that record with it.

Log-logistic advice depends on the record only through its length and its fitted β, so it is worked out once for each
β rounded to 4%. LQ-moment advice is worked out for every record.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import freqcore as fc
from benchmarks.publishing import publish
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.series.sample import Sample
from freqcore.simulation.advice import _advice, reference_fit
from freqcore.simulation.papers import lognormal

STEP = 0.04


@cache
def tabulated(model, n, rounded):
    reference = Fitted(model, np.array([0, 1, np.exp(rounded * STEP)]), np.ones(n))
    return replace(_advice(reference, model, 100, 2000, 0), surface=None)


def errors(parent, model, n, trials):
    """Relative errors of the recommended pair, of doing as the advice says, of the usual pair and of the reference."""
    rows, wins = [], 0
    for x in parent.sample((trials, n), seed=n):
        sample = Sample("", pd.Series(x))
        reference = reference_fit(sample, model, "auto")
        if model.dist == "ll2":
            advice = tabulated(model, n, round(np.log(reference.theta[2]) / STEP))
        else:
            advice = _advice(reference, model, 100, 1000, 0)
        pair, usual, benchmark = (
            fc.fit_many([x], each.dist, each.method, **each.options).return_level(100)[0]
            for each in (model.at(*advice.orders) if advice.orders else reference.model, model, reference.model)
        )
        wins += advice.beats_benchmark
        rows.append([pair, pair if advice.beats_benchmark else benchmark, usual, benchmark])
    return np.array(rows) / parent.quantile(0.99) - 1, wins / trials


def rows():
    cases = [
        (f"β = {beta:g}, {method}", fc.distribution("ll2", alpha=1, beta=beta), f"ll2:{method}", n, 2000)
        for method in ("gm", "gpwm")
        for beta, n in ((1.5, 15), (1.5, 30), (3, 15), (3, 30), (3, 60), (6, 30))
    ]
    cases.append(("Cv = 0.5, lqmom", lognormal(0.5), "ln3:lqmom", 30, 400))
    for name, parent, code, n, trials in cases:
        found, wins = errors(parent, Model.parse(code), n, trials)
        for rule, error in zip(("recommended pair", "as advised", "usual pair", "ml"), found.T, strict=True):
            figures = {"rmse": np.sqrt(np.nanmean(error**2)), "median_error": np.nanmedian(error)}
            yield {"parent": name, "n": n, "rule": rule, "said_to_beat_ml": wins} | figures


if __name__ == "__main__":
    publish("advice", rows())
