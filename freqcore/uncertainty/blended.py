"""The draws behind a blend's band: rivers from the prior whose simulated records look like the one at hand."""

from typing import NamedTuple

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.lenders import SHARING_POWERS
from freqcore.estimation.prior import RatioPrior, drawn_rivers
from freqcore.estimation.ratio_errors import (
    LONGEST_SIMULATED,
    possible,
    sample_ratios,
    simulated_records,
    with_ratios,
)
from freqcore.numerics.arrays import Array, chunks
from freqcore.numerics.progress import simulated

_RIVERS_A_DRAW = 10
_FEWEST_NEAR = 200  # for the regression
_STREAM = 27


class Rivers(NamedTuple):
    """Simulated rivers, each with one record, a row a river."""

    truths: Array  # ln L-Cv, artanh L-skewness, and ln(the record's mean over the river's)
    records: Array  # their ln L-Cv and L-skewness


def simulated_rivers(family: Family, prior: RatioPrior, n: int, replicates: int, seed: int) -> Rivers:
    """Enough for that many draws. A record whose mean is not above zero is like no real one, and has no row."""
    generator, length, parts = np.random.default_rng([seed, _STREAM]), min(n, LONGEST_SIMULATED), []
    rivers = drawn_rivers(prior, family, _RIVERS_A_DRAW * max(replicates, _FEWEST_NEAR), generator)
    for part in chunks(len(rivers), length):
        log_mean, records = simulated_records(family, rivers[part], n, generator)
        parts.append(np.column_stack([rivers[part], log_mean, records]))
        simulated(log_mean.size * length)
    rows = np.concatenate(parts)
    rows = rows[np.isfinite(rows).all(axis=1)]
    rivers, log_mean, records = rows[:, :2], rows[:, 2], rows[:, 3:]
    # Where shared floods have raised a record's ratios, they have raised the prior's too, so its river lies lower.
    errors, overlap = records - rivers, min(n / (prior.record_years or np.inf), 1)
    shared = (errors - errors.mean(axis=0)) * overlap * prior.sharing ** np.diag(SHARING_POWERS)
    log_cv, skewness = possible(rivers - shared).T
    return Rivers(np.column_stack([log_cv, np.arctanh(skewness), log_mean]), records - shared)


def draws_like(family: Family, rivers: Rivers, sample: Array, replicates: int) -> Array:
    """Theta of the rivers whose records are nearest this sorted sample, a column a replicate.

    A linear regression moves each to where it would lie if its record's ratios were exactly the sample's.
    """
    mean, ratios = sample_ratios(sample)
    apart = rivers.records - ratios
    distances = (apart @ np.linalg.inv(np.cov(rivers.records.T)) * apart).sum(axis=1)
    count = max(replicates, _FEWEST_NEAR)
    near = np.sort(np.argpartition(distances, count)[:count])
    slopes = np.linalg.lstsq(np.column_stack([np.ones(count), apart[near]]), rivers.truths[near])[0][1:]
    log_cv, skewness, log_mean = (rivers.truths[near] - apart[near] @ slopes)[:replicates].T
    return with_ratios(family, mean / np.exp(log_mean), possible(np.column_stack([log_cv, np.tanh(skewness)]))).theta


def blended_draws(fitted: Fitted, prior: RatioPrior, replicates: int, seed: int) -> Array:
    rivers = simulated_rivers(fitted.family, prior, fitted.sample.size, replicates, seed)
    return draws_like(fitted.family, rivers, fitted.sample, replicates)
