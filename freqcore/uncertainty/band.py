"""Confidence limits for quantiles, of each kind."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from freqcore.errors import Note
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array, Value, one_of, real, whole
from freqcore.numerics.probabilities import Probabilities
from freqcore.printing import Period, Printed, Summary, mixed
from freqcore.uncertainty.asymptotic import quantile_error
from freqcore.uncertainty.blended import blended_draws
from freqcore.uncertainty.bootstrap import bootstrap_draws, studentized_quantiles
from freqcore.uncertainty.calibrated import calibrated_draws
from freqcore.uncertainty.draws import Draws
from freqcore.uncertainty.profile import LikelihoodRegion
from freqcore.wording import figure, percent

KINDS = {
    "calibrated": "Calibrated",
    "bootstrap": "Percentile bootstrap",
    "studentized": "Studentized bootstrap",
    "asymptotic": "Asymptotic",
    "profile": "Profile likelihood",
    "across_families": "Across-families",
    "ema": "Bulletin 17C",
}
DEFAULT_KIND = "calibrated"
DISTRIBUTION_FREE = "distribution-free"  # that of a curve with no family, which cannot be asked for
SIMULATED_KINDS = ("calibrated", "bootstrap", "studentized", "across_families")
# Percent of 90% bands for the 100-year value that held the truth at n = 30: docs/validation/coverage-others.csv.
WEAK_BANDS = {
    ("gld", "lmom"): 83,
    ("mielke", "lmom"): 86,
    ("wak", "lmom"): 87,
    ("wak", "gpwm"): 86,
    ("wak4", "lmom"): 85,
    ("wak4", "gpwm"): 83,
    ("symlam", "pwm"): 100,
}
MOST_REPLICATES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Band(Printed):
    """Estimates with their confidence limits.

    Attributes
    ----------
    estimate, lower, upper : float or numpy.ndarray
        Shaped like what was asked for.
    level : float
        The share of such bands that should hold the truth, such as 0.9.
    kind : str
        The kind actually used, which may differ from the kind asked for.
    replicates : int
        The simulated records behind it; 0 if there are none.
    failed : int
        How many of those gave no fit, and are left out.
    notes : tuple of Note
        Doubts about these values and limits.
    """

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


def kind_name(kind: str) -> str:
    """Within a sentence."""
    return KINDS[kind] if kind == "ema" else KINDS.get(kind, kind).lower()


def band_name(band: Band) -> str:
    return f"{percent(band.level)} {kind_name(band.kind)}"


class Limits(NamedTuple):
    """A band that is ready to be read at any probabilities, given as a 1-D array."""

    at: Callable[[Probabilities], Array]  # lower and upper, as two rows
    level: float
    kind: str
    replicates: int = 0
    failed: int = 0
    notes: tuple[Note, ...] = ()
    draws: Draws | None = None

    def as_band(
        self, estimate: Value, lower: Value, upper: Value, notes: tuple[Note, ...], asked: tuple[str, Value, str]
    ) -> Band:
        notes = (*self.notes, *notes)
        return Band(estimate, lower, upper, self.level, self.kind, self.replicates, self.failed, notes, _asked=asked)


def checked(level: float, kind: str, replicates: int, seed: int) -> tuple[float, str, int, int]:
    level, kind = real(level, "The confidence level", 0, 1), one_of(kind, "The kind of band", KINDS)
    return level, kind, whole(replicates, "replicates", 20, MOST_REPLICATES), whole(seed, "seed", 0)


def prepare(fitted: Fitted, level: float, kind: str, replicates: int, seed: int) -> Limits:
    """Do the slow part of a band for a fit to a complete sample."""
    if prior := fitted.model.prior:
        if kind != DEFAULT_KIND:  # refitted records would all lean to the prior alike, and hide that error
            raise NoBand("A blend does not have this kind of band. Choose the default kind.")
        return _percentiles(fitted, blended_draws(fitted, prior, replicates, seed), level, "blended", seed, [])
    if kind == "asymptotic":
        return _with_rate_error(fitted, _asymptotic(fitted, level))
    if kind == "profile":
        region = LikelihoodRegion(fitted, level)
        return _with_rate_error(fitted, Limits(lambda p: fitted.origin + region.limits(p), level, kind))
    notes = []
    if kind == "calibrated" and fitted.family.shape_count > 1:
        kind = "studentized"
        message = (
            "A family with several shapes has no calibrated band, so this is a studentized bootstrap, which holds "
            "its level only roughly."
        )
        notes.append(Note.info("band_kind", message))
    if kind != "bootstrap":
        notes += _weakness(fitted, kind)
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


def _weakness(fitted: Fitted, kind: str) -> list[Note]:
    dist, method = fitted.model.dist, fitted.model.method
    held = WEAK_BANDS.get((dist, method)) or (method == "pwm" and WEAK_BANDS.get((dist, "lmom")))
    if not held or (kind == "studentized") != (fitted.family.shape_count > 1):
        return []
    fault = "is too wide to be of use. Fit by L-moments" if held > 90 else "may be too narrow. Compare a simpler family"
    message = (
        f"On simulated records of 30 values, this model's 90% band held the truth {held}% of the time, so it {fault}."
    )
    return [Note("weak_band", message)]


def _with_rate_error(fitted: Fitted, limits: Limits) -> Limits:
    """On each side, the reach of the limit and the shift that the rate's own limit gives add as squares."""
    recurrence = fitted.recurrence
    if not recurrence.events:
        return limits
    tails = np.array([[1 - limits.level], [1 + limits.level]]) / 2
    factors = special.gammaincinv(recurrence.events + 0.5, tails) / recurrence.events

    def at(p: Probabilities) -> Array:
        estimate = fitted.quantile(p)
        shifts = np.sort(fitted.quantile(recurrence.at_rates(p, factors)), axis=0) - estimate
        return estimate + np.array([[-1], [1]]) * np.hypot(limits.at(p) - estimate, shifts)

    return limits._replace(at=at)


def _percentiles(fitted: Fitted, theta: Array, level: float, kind: str, seed: int, notes: list[Note]) -> Limits:
    quantiles = partial(studentized_quantiles, fitted) if kind == "studentized" else fitted.family.quantile
    draws, replicates = Draws.of(fitted, theta, seed, quantiles), theta.shape[1]
    failed = replicates - draws.count
    if draws.count < max(10, replicates / 4):
        raise NoBand(
            f"{failed:,} of {replicates:,} replicates could not be fitted, which leaves too few for a band. "
            "Try another method, or a family with fewer parameters."
        )
    if failed:
        message = f"{failed:,} of {replicates:,} replicates could not be fitted and are left out of the band."
        notes.append(Note("failed_replicates", message))
    if (draws.count + 1) * (1 - level) / 2 < 0.999:
        message = f"{draws.count:,} replicates are too few to reach the {level:.4g} level. Use more."
        notes.append(Note("few_replicates", message))
    at = _remembering(partial(draws.summarised, summary=partial(tails, level=level)))
    return Limits(at, level, kind, replicates, failed, tuple(notes), draws)


def _remembering(at: Callable[[Probabilities], Array]) -> Callable[[Probabilities], Array]:
    """The band across families asks its members for the same probabilities again, at each move of a slider."""

    @lru_cache(maxsize=4)
    def kept(below: bytes, above: bytes) -> Array:
        return at(Probabilities(np.frombuffer(below), np.frombuffer(above)))

    return lambda p: kept(p.below.tobytes(), p.above.tobytes()).copy()


def tails(values: Array, level: float) -> Array:
    """Percentiles at i/(B + 1), which one more draw exceeds with exactly the stated chance."""
    ordered = np.sort(values, axis=1)
    count = ordered.shape[1]
    ranks = np.clip(np.array([1 - level, 1 + level]) / 2 * (count + 1) - 1, 0, count - 1)
    below, above = ordered[:, np.floor(ranks).astype(int)], ordered[:, np.ceil(ranks).astype(int)]
    return np.where(np.isfinite(below) & (above > below), below + (ranks % 1) * (above - below), below).T
