"""The mathematics of the joint fit, and the simulation of whole years behind its limits.

Every duration keeps its own mean. All share one L-skewness, and ln L-Cv follows a straight line in ln duration.
"""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from freqcore.distributions.family import Family
from freqcore.estimation.estimator import Summary
from freqcore.estimation.ratio_errors import by_lmoments
from freqcore.moments.linear import lmoment_weights
from freqcore.numerics.arrays import Array, chunks, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.progress import simulated

JOINT_FAMILIES = ("gev", "gum", "glo", "ln3", "pe3", "gpa")
_SKEWNESSES = np.arange(-5, 10) / 10  # at which records are simulated
_SCORE_STEP, _SCORE_REACH = 0.005, 6.0
_STREAM = 28
_FEWEST_SHARED = 5  # years, for the correlation of two durations
_TEST_REPLICATES = 500
_DRAWN_SKEWNESS = (-0.6, 0.95)
# A record of a few decades can seldom show that its durations differ in shape, though real ones do.
_LEAST_REAL = 1 / 3
_LEAST_ERROR = 0.005  # of a ratio; a line through two durations has no scatter at all


class Draws(NamedTuple):
    """Joint models that could have given the record."""

    theta: Array  # by parameter, duration and replicate
    held: int  # replicates whose L-skewness stopped at the end of its range


class Misfit(NamedTuple):
    """How the record compares with records simulated from the joint model."""

    family_chance: float  # the two-sided p-value of the first L-moment ratio that was not fitted
    log_cv: Array  # each duration's departure from the joint fit, in standard errors
    skewness: Array


def _members(family: Family, mean: Array, l_scale: Array, skewness: Array, rough: bool = False) -> Array:
    """Theta, on a new first axis, of the family's members with these L-moments."""
    mean, l_scale, skewness = np.broadcast_arrays(mean, l_scale, skewness)
    summary = Summary(mean.ravel(), l_scale.ravel(), skewness.ravel() if family.shape_count else None)
    return by_lmoments(family).solve(summary, rough).theta.reshape(-1, *mean.shape)


@cache
@quiet
def _standard_values(family: Family) -> Array:
    """Values with a mean of 0 and an L-scale of 1: a row for each normal score, and a column for each L-skewness."""
    scores = np.arange(-_SCORE_REACH, _SCORE_REACH + _SCORE_STEP / 2, _SCORE_STEP)[:, None]
    theta = _members(family, np.zeros(1), np.ones(1), _SKEWNESSES if family.shape_count else np.zeros(1))
    return family.quantile(Probabilities(special.ndtr(scores), special.ndtr(-scores)), theta)


class JointModel:
    """One family fitted to `maxima`, which has a row a year, a column a duration, and NaN where a year is missing."""

    @quiet
    def __init__(self, family: Family, hours: Array, maxima: Array) -> None:
        self.family, self.hours, self._maxima = family, hours, maxima
        self._present = ~np.isnan(maxima)
        columns = (np.sort(column[present]) for column, present in zip(maxima.T, self._present.T, strict=True))
        self.mean, l2, l3, l4 = np.array([each @ lmoment_weights(each.size, 4) for each in columns]).T
        self.own_log_cv, self.own_skewness, self._kurtosis = np.log(l2 / self.mean), l3 / l2, l4 / l2
        # A duration counts as many times as it has years.
        self._weights = self._present.sum(axis=0) / self._present.sum()
        line, root = np.column_stack([np.ones(hours.size), np.log(hours)]), np.sqrt(self._weights)
        self._onto_line = line @ np.linalg.pinv(line * root[:, None]) * root
        self.log_cv, self.skewness = self._onto_line @ self.own_log_cv, float(self._weights @ self.own_skewness)
        self.theta = _members(family, self.mean, self.mean * np.exp(self.log_cv), np.array(self.skewness))

    @cached_property
    def _mixing(self) -> Array:
        """Turns independent normal scores into those of one year, with the correlations of the record's ranks."""
        ranks = pd.DataFrame(self._maxima).rank()
        scores = pd.DataFrame(special.ndtri(((ranks - 0.375) / (ranks.count() + 0.25)).to_numpy()))
        # Durations with too few years in common are taken to go together, which gives the wider limits.
        correlation = scores.corr(min_periods=_FEWEST_SHARED).fillna(0.9).to_numpy()
        sizes, axes = np.linalg.eigh(correlation)
        root = (axes * np.sqrt(sizes.clip(0))) @ axes.T
        return root / np.linalg.norm(root, axis=1, keepdims=True)

    def _simulated(self, replicates: int, seed: int) -> Array:
        """l1, l2, t3 and t4 of standard records with the record's own gaps, by duration, replicate and L-skewness."""
        table, (years, count) = _standard_values(self.family), self._maxima.shape
        generator, found = np.random.default_rng([seed, _STREAM]), np.empty((4, count, replicates, table.shape[1]))
        for part in chunks(replicates, years * max(count, table.shape[1])):
            scores = generator.standard_normal((part.stop - part.start, years, count)) @ self._mixing.T
            rows = np.rint((scores + _SCORE_REACH) / _SCORE_STEP).clip(0, len(table) - 1).astype(np.int32)
            for column, present in enumerate(self._present.T):
                records = table.take(np.sort(rows[:, present, column], axis=1), axis=0)
                found[:, column, part] = (lmoment_weights(records.shape[1], 4).T @ records).swapaxes(0, 1)
            simulated(scores.size)
        found[2:] /= found[1]
        return found

    def _calibrated(self, replicates: int, seed: int) -> tuple[Array, Array, int]:
        """The L-skewness at which each replicate's years give the observed one, and their L-moments there."""
        moments = self._simulated(replicates, seed)
        if not self.family.shape_count:
            return np.zeros(replicates), moments[..., 0], 0
        shared, each = np.tensordot(self._weights, moments[2], 1), np.arange(replicates)
        node = ((shared < self.skewness).sum(axis=1) - 1).clip(0, _SKEWNESSES.size - 2)
        share = (self.skewness - shared[each, node]) / (shared[each, node + 1] - shared[each, node])
        held, share = int(((share < 0) | (share > 1)).sum()), share.clip(0, 1)
        skewness = (1 - share) * _SKEWNESSES[node] + share * _SKEWNESSES[node + 1]
        return skewness, (1 - share) * moments[:, :, each, node] + share * moments[:, :, each, node + 1], held

    def _skewness_departures(self, t3: Array) -> Array:
        """Draws of each duration's true departure from the shared L-skewness.

        The share of its observed departure that sampling cannot explain is taken as real.
        """
        observed, scatter = self.own_skewness - self.skewness, t3 - self._weights @ t3
        expected, found = self._weights @ (scatter**2).mean(axis=1), self._weights @ observed**2
        real = max(1 - expected / found if found else 0, _LEAST_REAL)
        return real * observed[:, None] - np.sqrt(real) * scatter

    @quiet
    def draws(self, replicates: int, seed: int) -> Draws:
        """For each simulated set of years, the curves from which those years give what was observed.

        Each duration is matched to its own L-scale, since limits that trusted the line of L-Cv would be too narrow
        wherever one kind of storm gives way to another.
        """
        skewness, (l1, l2, t3, _), held = self._calibrated(replicates, seed)
        skewness = (skewness + self._skewness_departures(t3)).clip(*_DRAWN_SKEWNESS)
        l_scale = (self.mean * np.exp(self.own_log_cv))[:, None] / l2
        return Draws(_members(self.family, self.mean[:, None] - l_scale * l1, l_scale, skewness, rough=True), held)

    @cached_property
    @quiet
    def misfit(self) -> Misfit:
        """Its seed is fixed, so that a verdict does not follow the band's."""
        _, moments, _ = self._calibrated(_TEST_REPLICATES, 0)
        observed, row = (self._kurtosis, 3) if self.family.shape_count else (self.own_skewness, 2)
        below = np.mean(self._weights @ moments[row] < self._weights @ observed)
        l1, l2, t3, _ = moments
        log_cv = np.log(l2) - np.log(np.maximum(1 + np.exp(self.log_cv)[:, None] * l1, 0.05))
        scatters = log_cv - self._onto_line @ log_cv, t3 - self._weights @ t3
        cv_error, skewness_error = (np.maximum(each.std(axis=1), _LEAST_ERROR) for each in scatters)
        return Misfit(
            float(2 * min(below, 1 - below)),
            (self.own_log_cv - self.log_cv) / cv_error,
            (self.own_skewness - self.skewness) / skewness_error,
        )
