"""Confidence limits for quantiles, of each kind."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from freqcore.estimation.engine import with_zeros
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array, Value, chunks, one_of, real, whole
from freqcore.numerics.probabilities import Probabilities
from freqcore.printing import Period, Printed, Summary, mixed
from freqcore.trouble import Note
from freqcore.uncertainty.asymptotic import quantile_error
from freqcore.uncertainty.bootstrap import bootstrap_draws, studentized_quantiles
from freqcore.uncertainty.calibrated import calibrated_draws
from freqcore.uncertainty.profile import LikelihoodRegion
from freqcore.wording import figure, percent

KINDS = {
    "calibrated": "Calibrated",
    "bootstrap": "Percentile bootstrap",
    "studentized": "Studentized bootstrap",
    "asymptotic": "Asymptotic",
    "profile": "Profile likelihood",
}
DEFAULT_KIND = "calibrated"
SIMULATED_KINDS = ("calibrated", "bootstrap", "studentized")
MOST_REPLICATES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Band(Printed):
    """An estimate with its limits. `kind` is the kind actually used; `failed` of its `replicates` gave no fit."""

    estimate: Value
    lower: Value
    upper: Value
    level: float
    kind: str
    replicates: int = 0
    failed: int = 0
    notes: tuple[Note, ...] = ()
    # For printing: the heading and the values of what was asked, and the heading of the estimates.
    _asked: tuple[str, Value, str] | None = field(default=None, kw_only=True)

    def _headline(self) -> str:
        if np.ndim(self.estimate):
            return f"{band_name(self)}, {np.size(self.estimate):,} values"
        return f"{figure(self.estimate)}, {band_name(self)} limits {figure(self.lower)} to {figure(self.upper)}"

    def _summary(self) -> Summary:
        question, asked, answer = self._asked or ("", (), "Estimate")
        columns = {answer: self.estimate, "Lower": self.lower, "Upper": self.upper}
        table = mixed(zip(*map(np.ravel, columns.values()), strict=True), list(columns))
        if np.size(asked) == len(table):
            table.insert(0, question, pd.Series(map(Period, np.ravel(asked)), dtype=object))
        replicates = f", from {self.replicates:,} replicates" if self.replicates else ""
        return Summary(f"{band_name(self)} limits{replicates}", table, self.notes)


def band_name(band: Band) -> str:
    return f"{percent(band.level)} {KINDS.get(band.kind, band.kind).lower()}"


class Limits(NamedTuple):
    """A band that is ready to be read at any probabilities, given as a 1-D array."""

    at: Callable[[Probabilities], Array]  # lower and upper, as two rows
    level: float
    kind: str
    replicates: int = 0
    failed: int = 0
    notes: tuple[Note, ...] = ()


def prepare(fitted: Fitted, level: float, kind: str, replicates: int, seed: int) -> Limits:
    level = real(level, "The confidence level", 0, 1)
    one_of(kind, "The kind of band", KINDS)
    replicates, seed = whole(replicates, "replicates", 20, MOST_REPLICATES), whole(seed, "seed", 0)
    if kind == "asymptotic":
        return _asymptotic(fitted, level)
    if kind == "profile":
        region = LikelihoodRegion(fitted, level)
        return Limits(lambda p: fitted.origin + region.limits(p), level, kind)
    notes = []
    if kind == "calibrated" and fitted.family.shape_count > 1:
        kind = "studentized"
        message = (
            "A family with several shapes has no calibrated band, so this is a studentized bootstrap, which holds "
            "its level only roughly."
        )
        notes.append(Note.info("band_kind", message))
    if kind == "calibrated":
        draws, held = calibrated_draws(fitted, replicates, seed, negligible=(1 - level) / 100)
        if held > replicates * (1 - level) / 2:
            message = (
                f"In {held:,} of {replicates:,} replicates no shape in the family's range gives this estimate, so the "
                "band rests on the end of that range. The record says little about the shape by this method."
            )
            notes.append(Note("band_at_limit", message))
    else:
        draws = bootstrap_draws(fitted, replicates, seed)
    return _percentiles(fitted, draws, level, kind, seed, notes)


def _asymptotic(fitted: Fitted, level: float) -> Limits:
    fitted.covariance  # noqa: B018 (raises now if there is none)
    reach = special.ndtri([[(1 - level) / 2], [(1 + level) / 2]])
    return Limits(lambda p: fitted.quantile(p) + reach * quantile_error(fitted, p), level, "asymptotic")


def _percentiles(fitted: Fitted, draws: Array, level: float, kind: str, seed: int, notes: list[Note]) -> Limits:
    replicates, usable = draws.shape[1], np.isfinite(draws).all(axis=0)
    # Shares are drawn before any replicate is left out, so each keeps its own as a slider moves.
    shares = _zero_shares(fitted, replicates, seed)[usable] if fitted.zeros else 0.0
    draws, failed = draws[:, usable], int((~usable).sum())
    if draws.shape[1] < max(10, replicates / 4):
        raise NoBand(
            f"{failed:,} of {replicates:,} replicates could not be fitted, which leaves too few for a band. "
            "Try another method, or a family with fewer parameters."
        )
    quantiles = partial(studentized_quantiles, fitted) if kind == "studentized" else fitted.family.quantile

    def at(p: Probabilities) -> Array:
        parts = [Probabilities(p.below[part, None], p.above[part, None]) for part in chunks(p.below.size, replicates)]
        levels = (with_zeros(lambda given: quantiles(given, draws), part, shares) for part in parts)
        return fitted.origin + np.concatenate([_tails(values, level) for values in levels], axis=1)

    if failed:
        message = f"{failed:,} of {replicates:,} replicates could not be fitted and are left out of the band."
        notes.append(Note("failed_replicates", message))
    if (draws.shape[1] + 1) * (1 - level) / 2 < 0.999:
        message = f"{draws.shape[1]:,} replicates are too few to reach the {level:.4g} level. Use more."
        notes.append(Note("few_replicates", message))
    return Limits(at, level, kind, replicates, failed, tuple(notes))


def _tails(values: Array, level: float) -> Array:
    """Percentiles at i/(B + 1), which one more draw exceeds with exactly the stated chance."""
    ordered = np.sort(values, axis=1)
    count = ordered.shape[1]
    ranks = np.clip(np.array([1 - level, 1 + level]) / 2 * (count + 1) - 1, 0, count - 1)
    below, above = ordered[:, np.floor(ranks).astype(int)], ordered[:, np.ceil(ranks).astype(int)]
    return np.where(np.isfinite(below) & (above > below), below + (ranks % 1) * (above - below), below).T


def _zero_shares(fitted: Fitted, count: int, seed: int) -> Array:
    """Draws of the share of zeros, from Jeffreys' beta distribution."""
    return np.random.default_rng(seed).beta(fitted.zeros + 0.5, fitted.sample.size + 0.5, count)
