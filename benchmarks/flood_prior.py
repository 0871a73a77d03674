"""Derive the prior that ships for river floods, and score the suggestion on each network with the others' prior.

Name any of the parts at the foot of this file, or none. Each writes its table to docs/validation.
"""

import sys
from functools import cache

import numpy as np
import pandas as pd

from benchmarks.publishing import publish
from benchmarks.rivers import NETWORKS, held_out, long_records
from freqcore.assessment.borrowing import BORROWING, LONGEST_BORROWER
from freqcore.assessment.candidates import field_of
from freqcore.assessment.suggestion import suggest, with_borrowing
from freqcore.assessment.verdict_reasons import faults_of, worst
from freqcore.backtesting.backtest import scored
from freqcore.backtesting.held_out import YARDSTICK
from freqcore.context import context_of, solved
from freqcore.distributions import FAMILIES
from freqcore.estimation.lenders import own_ratios
from freqcore.estimation.model import Model
from freqcore.estimation.prior import NUMBERS, RatioPrior
from freqcore.estimation.ratio_errors import errors_of
from freqcore.numerics.arrays import quiet

PERIODS, LENGTHS = np.array([10.0, 100.0, 1000.0]), (12, 25, LONGEST_BORROWER)
# Four temperate networks cannot show how steady or how flashy rivers get, so the spread of ln L-Cv is widened by this.
WIDENING = 1.5
LOG_LOGISTIC = Model.of("ll2", "lmom")


@cache
def spread_of(network):
    """The mean of ln L-Cv and L-skewness, their covariance less sampling error, and each record's length."""
    lengths, ratios = map(
        np.array, zip(*(own_ratios(each.values.to_numpy()) for each in long_records(network).values()), strict=True)
    )
    mean = ratios.mean(axis=0)
    return mean, np.cov(ratios.T) - errors_of(FAMILIES["gev"], mean, lengths).covariance.mean(axis=0), lengths


def prior_of(networks):
    """For a river of some other network. Each of these counts the same."""
    means, within, lengths = zip(*map(spread_of, networks), strict=True)
    # A new network's mean strays from the true centre, and so does the mean of these few.
    covariance = np.mean(within, axis=0) + (1 + 1 / len(networks)) * np.cov(np.transpose(means))
    # L-skewness follows L-Cv along the same line as before, with the same scatter about it.
    covariance += (WIDENING**2 - 1) * np.outer(covariance[0], covariance[0]) / covariance[0, 0]
    (log_cv, skewness), deviations, lengths = np.mean(means, axis=0), np.sqrt(np.diag(covariance)), np.hstack(lengths)
    numbers = np.round([np.exp(log_cv), skewness, *deviations, covariance[0, 1] / deviations.prod()], 3)
    return RatioPrior(*numbers, kind="floods", stations=lengths.size, record_years=round(np.median(lengths)))


def without(network):
    return prior_of([each for each in NETWORKS if each != network])


def numbers():
    for left_out in ("none", *NETWORKS):
        prior = without(left_out)
        yield {"left_out": left_out} | {name: getattr(prior, name) for name in (*NUMBERS, "stations", "record_years")}


def network_scores(network, n):
    held, prior = held_out(network, n), without(network)
    blend, samples = BORROWING.with_prior(prior), [held.sample_of(row) for row in range(len(held.fitted))]
    chosen = {"suggestion": [with_borrowing(context_of(each), blend).model for each in samples]}
    if n < LONGEST_BORROWER:
        chosen["own model"] = [suggest(each, borrow=False).model for each in samples]
    named = {
        "log-logistic": LOG_LOGISTIC,
        "blend, gev": Model.of("gev", "blend").with_prior(prior),
        "blend, glo": blend,
    }
    levels = {"GEV": held.levels(YARDSTICK, PERIODS)}
    levels |= {name: held.levels_by_row(models, PERIODS) for name, models in chosen.items()}
    levels |= {name: held.levels(model, PERIODS) for name, model in named.items()}
    borrowed = np.mean([model == blend for model in chosen["suggestion"]])
    for row in scored(held, levels, PERIODS):
        over_gev = (levels[row["model"]] / levels["GEV"])[:, PERIODS.tolist().index(row["return_period"])]
        found = {name: row[name] for name in ("model", "return_period", "relative", "standard_error", "exceeded")}
        share = borrowed if row["model"] == "suggestion" else np.nan
        yield {"network": network, "n": n} | found | {"over_gev": np.nanmedian(over_gev), "borrowed": share}


def scores():
    """`over_gev` is the median ratio of a design value to the GEV's. The mean counts each network the same."""
    rows = pd.DataFrame(row for n in LENGTHS for network in NETWORKS for row in network_scores(network, n))
    cases = rows.drop(columns="network").groupby(["n", "model", "return_period"], sort=False)
    # The networks' errors are taken as independent.
    means = cases.mean().assign(standard_error=cases.standard_error.agg(np.linalg.norm) / len(NETWORKS))
    return pd.concat([rows, means.reset_index().assign(network="mean")]).to_dict("records")


@quiet
def long_ones():
    """On whole long records: how often a fit is poor, and its 1,000-year value over 1.5 times all plausible ones."""
    rows = []
    for network in NETWORKS:
        blend = BORROWING.with_prior(without(network))
        for sample in long_records(network).values():
            context = context_of(sample)
            field, p = field_of(context), context.recurrence.probabilities(1000.0)
            highest = max(rival.fitted.level(p) for rival in field.plausible)
            models = {"own model": suggest(sample, borrow=False).model, "log-logistic": LOG_LOGISTIC, "blend": blend}
            for name, model in models.items():
                fitted = solved(model, context, "auto")
                poor = np.nan if model.prior else float(worst(faults_of(fitted, field)) == "poor")
                rows.append({"model": name, "poor": poor, "far_above": fitted.level(p) > 1.5 * highest})
    return pd.DataFrame(rows).groupby("model", sort=False).mean().reset_index().to_dict("records")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (numbers, long_ones, scores)}
    for name in sys.argv[1:] or parts:
        publish(f"flood-prior-{name.replace('_', '-')}", parts[name](), decimals=4)
