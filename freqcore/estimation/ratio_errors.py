"""How far a record's ln L-Cv and L-skewness stray from its river's, found by simulation.

"Ratios" here are always that pair, along the last axis. A river with a mean of 1 has the floods 1 + L-Cv·u, where u has
a mean of 0, an L-scale of 1 and the river's L-skewness. So one table of u serves every river of a family.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from freqcore.distributions.family import Family
from freqcore.estimation.estimator import Estimates
from freqcore.estimation.linear import LMoments
from freqcore.moments.linear import lmoment_weights
from freqcore.numerics.arrays import Array, Value, chunks, quiet
from freqcore.numerics.probabilities import Probabilities

LONGEST_SIMULATED = 100  # values. The errors of a longer record are those of this one, scaled by the root of n
_LOWEST, _HIGHEST = np.array([-np.inf, -0.95]), np.array([np.log(0.98), 0.95])
_SKEWNESS_STEP, _SCORE_STEP = 0.01, 0.05
_SKEWNESSES = np.arange(-60, 91) * _SKEWNESS_STEP
_SCORES = np.arange(-120, 121) * _SCORE_STEP
# The nodes of the table of errors.
_LENGTHS = np.array([5, 8, 12, 20, 35, 60, LONGEST_SIMULATED])
_LOG_CVS = np.log([0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9])
_TENTHS = (-6, 9)
_RECORDS, _SEED = 2000, 27


class Errors(NamedTuple):
    """Of the ratios of a record, with a leading axis if several lengths were asked for."""

    bias: Array
    covariance: Array


@cache
def by_lmoments(family: Family) -> LMoments:
    return LMoments(family)


def sample_ratios(rows: Array) -> tuple[Array, Array]:
    """The mean and the ratios of each sorted row. They are NaN where the mean is not above zero."""
    l1, l2, l3 = (rows @ lmoment_weights(rows.shape[-1], 3)).T
    return l1, np.stack([np.log(l2 / l1), l3 / l2], axis=-1)


def possible(ratios: Array) -> Array:
    """Held just within the limit of 1 that both ratios have for values above zero."""
    return ratios.clip(_LOWEST, _HIGHEST)


def with_ratios(family: Family, mean: Value, ratios: Array) -> Estimates:
    """The members of the family with these means and rows of ratios."""
    l2 = mean * np.exp(ratios[:, 0])
    return by_lmoments(family).from_lmoments(np.column_stack([mean + 0 * l2, l2, l2 * ratios[:, 1]]))


@cache
@quiet
def _standard_floods(family: Family) -> Array:
    """u, with a row for each L-skewness and a column for each normal score."""
    location, scale, shape = with_ratios(family, 1.0, np.column_stack([0 * _SKEWNESSES, _SKEWNESSES])).theta[..., None]
    p = Probabilities(special.ndtr(_SCORES), special.ndtr(-_SCORES))
    return location - 1 + scale * family.standard_quantile(p, shape)


def _standard_records(family: Family, skewness: Array, n: int, generator: np.random.Generator) -> Array:
    """Simulate a record of u for each L-skewness. Gives rows of their l1, their l2 and the error of their t3."""
    table, weights, parts = _standard_floods(family).ravel(), lmoment_weights(n, 3), []
    rows = np.rint((skewness - _SKEWNESSES[0]) / _SKEWNESS_STEP).clip(0, _SKEWNESSES.size - 1).astype(int)
    for part in chunks(rows.size, n):
        scores = np.sort(generator.standard_normal((part.stop - part.start, n)), axis=1)
        place = ((scores - _SCORES[0]) / _SCORE_STEP).clip(0, _SCORES.size - 1.001)
        node = place.astype(int)
        place -= node
        node += rows[part, None] * _SCORES.size
        left = table.take(node)
        parts.append((left + place * (table.take(node + 1) - left)) @ weights)
    l1, l2, l3 = np.concatenate(parts).T
    return np.stack([l1, l2, l3 / l2 - _SKEWNESSES[rows]])


def _errors(log_cv: Value, standard: Array) -> Array:
    """Rows of the errors of ln(mean), ln L-Cv and L-skewness; NaN for a record whose mean is not above zero."""
    l1, l2, skewness_error = standard
    log_mean = np.log1p(np.exp(log_cv) * l1)
    # Values above zero cannot have an L-Cv over 1, though a simulated record with negative values can.
    return np.stack([log_mean, np.minimum(np.log(l2) - log_mean, -log_cv), skewness_error])


@quiet
def simulated_records(family: Family, rivers: Array, n: int, generator: np.random.Generator) -> tuple[Array, Array]:
    """Simulate n years of each river, which is a row of ratios. Gives ln(record's mean/river's), and their ratios."""
    length = min(n, LONGEST_SIMULATED)
    errors = _errors(rivers[:, 0], _standard_records(family, rivers[:, 1], length, generator)) * np.sqrt(length / n)
    return errors[0], rivers + errors[1:].T


@cache
@quiet
def _table(family: Family, tenths: int) -> Array:
    """n times the two biases and the four covariances at one L-skewness, by L-Cv and then by length."""
    table = np.empty((_LOG_CVS.size, _LENGTHS.size, 6))
    for column, n in enumerate(_LENGTHS.tolist()):
        standard = _standard_records(family, np.full(_RECORDS, tenths / 10), n, np.random.default_rng([_SEED, n]))
        for row, log_cv in enumerate(_LOG_CVS):
            errors = _errors(log_cv, standard)[1:]
            errors = errors[:, np.isfinite(errors).all(axis=0)]
            table[row, column] = n * np.append(errors.mean(axis=1), np.cov(errors))
    return table


def errors_of(family: Family, ratios: Array, n: Value) -> Errors:
    """Of records of n years from the river with these ratios. They are interpolated, so they change smoothly."""
    tenths = float(np.clip(10 * ratios[1], *_TENTHS))
    below = min(int(np.floor(tenths)), _TENTHS[1] - 1)
    table = (below + 1 - tenths) * _table(family, below) + (tenths - below) * _table(family, below + 1)
    place = np.interp(ratios[0], _LOG_CVS, np.arange(_LOG_CVS.size))
    by_length = np.tensordot(np.maximum(1 - np.abs(np.arange(_LOG_CVS.size) - place), 0), table, 1)
    found = np.stack([np.interp(np.log(n), np.log(_LENGTHS), each) / n for each in by_length.T], axis=-1)
    return Errors(found[..., :2], found[..., 2:].reshape(*np.shape(n), 2, 2))
