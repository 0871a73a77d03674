"""The index-flood procedure of Hosking and Wallis."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from freqcore.context import NO_RATE, NO_TAIL, given
from freqcore.curves.curve import Fit
from freqcore.distributions import find_family
from freqcore.distributions.distribution import Distribution, parts_of
from freqcore.errors import FreqError, Note
from freqcore.estimation.estimator import Status
from freqcore.io.duration_tables import require_stations
from freqcore.numerics.arrays import Array, floats, quiet, whole
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.progress import Progress, unwatched
from freqcore.regions.growth import (
    calibrated_growth,
    flexible_parent,
    from_ratios,
    ratios_at,
    simulated_regions,
    stretched,
)
from freqcore.regions.pooled import PooledFit
from freqcore.regions.ratios import FEWEST_VALUES, ratio_table, weighted_mean
from freqcore.regions.sharing import (
    Concurrent,
    checked_correlation,
    concurrent,
    places_in_time,
    shared_uniforms,
)
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import Band
from freqcore.wording import listed

TESTED_FAMILIES = ("glo", "gev", "gno", "pe3", "gpa")


_NOTABLE_CORRELATION = 0.15


class _Errors(NamedTuple):
    """By simulated region: its estimate of the growth curve or, if floods are shared, the curve calibrated to it."""

    theta: Array
    stretch: Array
    means: Array  # of its stations
    held: int


class _ByFamily(dict[str, float]):
    """Answers to any of a family's codes."""

    def __missing__(self, code: str) -> float:
        family = find_family(code)
        for name in (family.code, *family.aliases):
            if name in self:
                return self[name]
        raise KeyError(code)


def _dispersions(ratios: Array, weights: Array) -> Array:
    """V1, V2 and V3 of L-Cv, t3 and t4, given with a station along the next to last axis."""
    t2, t3, t4 = np.moveaxis(ratios - (weights @ ratios)[..., None, :], -1, 0)
    return np.stack([np.sqrt(t2 * t2 @ weights), np.hypot(t2, t3) @ weights, np.hypot(t3, t4) @ weights], axis=-1)


class Region:
    """Stations that are pooled, made by `regional`. They are weighted by record length."""

    @quiet
    def __init__(
        self,
        table: pd.DataFrame,
        left_out: Mapping[Any, str],
        simulations: int,
        seed: int,
        progress: Progress = unwatched,
        correlation: float | None = 0.0,
        years: Concurrent | None = None,
        samples: Mapping[Any, Any] | None = None,
    ) -> None:
        self._simulations, self._seed = whole(simulations, "simulations", 20, 100_000), whole(seed, "seed", 0)
        usable = table["t2"].notna() & (table["n"] >= FEWEST_VALUES)
        reason = f"It needs an L-Cv, from a positive mean, and a record length of at least {FEWEST_VALUES}."
        self._left_out = dict(left_out) | dict.fromkeys(table.index[~usable], reason)
        self._table = table[usable]
        if len(self._table) < 2:
            reasons = listed((f"{name}: {why}" for name, why in self._left_out.items()), 3)
            raise FreqError(f"A region needs at least 2 stations, and has {len(self._table)}. Add more. {reasons}")
        self._given = {name: samples[name] for name in self._table.index} if samples else {}
        self._lengths = self._table["n"].to_numpy(dtype=int)
        self._weights = self._lengths / self._lengths.sum()
        self._mean = np.append(weighted_mean(self._table, ["t2", "t3", "t4"]), weighted_mean(self._table, ["t5"]))
        self._kept_errors: tuple[str, _Errors] | None = None
        self._parent = flexible_parent(self._mean)
        self._observed = _dispersions(self._table[["t2", "t3", "t4"]].to_numpy(), self._weights)
        self._concurrent = years or Concurrent({}, None)
        self._independent = checked_correlation(correlation) == 0
        self._asked_to_estimate = correlation is None
        self._correlation = (self._concurrent.correlation or 0.0) if correlation is None else float(correlation)
        if self._independent:
            regions = simulated_regions(self._parent, self._lengths, self._simulations, self._seed, progress)
        else:
            regions = (ratios_at(*parts_of(self._parent), each) for each in self._shared(progress))
        parts = [
            (np.column_stack([_dispersions(r[..., 1:4], self._weights), r[..., 3] @ self._weights]), r[..., 1])
            for r in regions
        ]
        # For each simulated region: V1, V2, V3 and the regional t4.
        self._simulated, variation = (np.vstack(each) for each in zip(*parts, strict=True))
        self._usual_cv = np.quantile(variation, [0.005, 0.995], axis=0)  # of each station, were the region homogeneous
        self._efficiency = variation.var(axis=0) @ self._weights**2 / (variation @ self._weights).var()

    def _shared(self, progress: Progress) -> Iterator[list[Probabilities]]:
        places, done = places_in_time(self._table.index, self._lengths, self._concurrent.years), 0
        for stations in shared_uniforms(places, self._correlation, self._simulations, self._seed):
            yield stations
            done += len(stations[0].below)
            progress(done / self._simulations)

    @property
    def correlation(self) -> float:
        """The correlation between stations, as simulated in H, Z and the bounds."""
        return self._correlation

    @property
    def effective_stations(self) -> float:
        """How many independent stations like these would give the regional L-Cv as precisely."""
        return len(self._table) * (float(min(self._efficiency, 1)) if self._correlation else 1.0)

    def __repr__(self) -> str:
        return f"<Region of {len(self._table):,} stations, H1={self.H[0]:.2f}>"

    @property
    def ratios(self) -> pd.DataFrame:
        """Each station's record length, mean (its index flood), L-Cv, t3 and t4."""
        return self._table[["n", "mean", "t2", "t3", "t4"]].astype({"n": int})

    @property
    def left_out(self) -> dict[Any, str]:
        """The stations that could not take part, each with its reason."""
        return dict(self._left_out)

    @cached_property
    def discordancy(self) -> pd.Series:
        """D of each station; NaN with fewer than 5 stations, or where their ratios lie in one plane."""
        u = self._table[["t2", "t3", "t4"]].to_numpy()
        u = u - u.mean(axis=0)
        if len(u) < 5 or np.linalg.matrix_rank(u, tol=1e-9) < 3:
            return pd.Series(np.nan, self._table.index)
        return pd.Series(len(u) / 3 * np.vecdot(u, np.linalg.solve(u.T @ u, u.T).T), self._table.index)

    @property
    def critical_discordancy(self) -> float:
        """The D above which a station is discordant; NaN with fewer than 5 stations."""
        count = len(self._table)
        if count < 5:
            return np.nan
        f = stats.f.isf(0.1 / count, 3, count - 4)
        return float(min(3, (count - 1) * f / (count - 4 + 3 * f)))

    @property
    def H(self) -> Array:
        """H1, H2 and H3: how far the stations' spread exceeds a homogeneous region's, in standard deviations."""
        simulated = self._simulated[:, :3]
        return (self._observed - simulated.mean(axis=0)) / simulated.std(axis=0, ddof=1)

    @property
    @quiet
    def Z(self) -> dict[str, float]:
        """By family. One fits at the 10% level if |Z| ≤ 1.64."""
        t4, scores = self._simulated[:, 3], _ByFamily()
        for code in TESTED_FAMILIES:
            shape = from_ratios(code, self._mean[None]).theta[2]
            _, l2, _, l4 = find_family(code).lmoments(4, shape)
            scores[code] = float((l4 / l2 - self._mean[2] + (t4.mean() - self._mean[2])) / t4.std(ddof=1))
        return scores

    @property
    def notes(self) -> tuple[Note, ...]:
        """Stations left out, and doubts about the simulation."""
        notes = []
        if self._left_out:
            notes.append(Note("left_out", f"Stations left out: {listed(self._left_out, 12)}."))
        if self._parent.dist == "glo":
            message = "No kappa distribution has the regional ratios, so H and Z simulate a generalized logistic."
            notes.append(Note("fallback", message))
        seen = self._concurrent.correlation
        if self._independent and seen and seen > _NOTABLE_CORRELATION:
            message = (
                f"The stations share floods (a correlation of {seen:.2f}) but are taken as independent, so the bounds "
                "are too narrow and H too low. Allow for shared floods."
            )
            notes.append(Note("shared_floods", message))
        if self._asked_to_estimate and seen is None:
            message = "Too few years are known to be concurrent, so the stations are taken as independent."
            notes.append(Note("no_concurrent_years", f"{message} If they share floods, give a correlation."))
        return tuple(notes)

    @quiet
    def growth(self, dist: str) -> Distribution:
        """Give the regional distribution. A station's quantile is its mean times this one's.

        Parameters
        ----------
        dist : str
            The family's code.

        Returns
        -------
        Distribution
            With a mean of 1.
        """
        (theta, status), family = from_ratios(dist, self._mean[None]), find_family(dist)
        if status[0] != Status.OK or (family.code == "wak" and np.isnan(self._mean[3])):
            raise FreqError(f"No {family.label} distribution has the regional ratios. Choose another family.")
        return Distribution(family, theta[:, 0])

    def at(self, station: Any, dist: str = "gev", *, tail: str | None = None, rate: float | None = None) -> Fit:
        """Give a station's pooled curve: the growth curve times its mean.

        Parameters
        ----------
        station
            Its name. None gives the growth curve itself, at the stations' mean rate.
        dist : str
            The family of the growth curve.
        tail, rate : optional
            As for `fit`. Stations that are a `Sample` bring their own.

        Returns
        -------
        Fit
            Its limits come from simulated regions with this one's correlation, whose stations differ in L-Cv by as
            much as the real ones exceed sampling error.
        """
        if station is not None and station not in self._table.index:
            raise FreqError(f"The region has no station {station!r}. It has: {listed(self._table.index, 12)}.")
        return PooledFit(self, find_family(dist).code, station, tail, rate)

    def band(
        self,
        dist: str,
        T: Any,
        level: float = 0.9,
        *,
        station: Any = None,
        tail: str = NO_TAIL,
        rate: float = NO_RATE,
        progress: Progress = unwatched,
    ) -> Band:
        """Give the growth curve with its error bounds, or a station's pooled design values.

        Parameters
        ----------
        dist, station, tail, rate
            As for `at`.
        T : float or array
            Return periods.
        level : float
            The share of such bounds that should hold the true value.
        progress : callable, optional
            Called with the share of the simulation that is done.

        Returns
        -------
        Band
        """
        curve = self.at(station, dist, tail=given(tail), rate=given(rate))
        self._errors(curve.dist, progress)
        band = curve.band(T, level)
        return replace(band, notes=(*(note for note in curve.notes if note.code in ("tail", "rate")), *band.notes))

    @quiet
    def _errors(self, dist: str, progress: Progress = unwatched) -> _Errors:
        """A station's true curve is 1 + stretch·(growth − 1), which changes its L-Cv and nothing else."""
        if self._kept_errors is None or self._kept_errors[0] != dist:
            excess = max(self._observed[0] ** 2 - np.mean(self._simulated[:, 0] ** 2), 0)
            spread, generator = np.sqrt(np.log1p(excess / self._mean[0] ** 2)), np.random.default_rng(self._seed)
            parts, held = [], 0

            def stretches(count: int) -> Array:
                return generator.lognormal(-spread * spread / 2, spread, (count, self._lengths.size))

            if self._independent:
                for ratios in simulated_regions(
                    self.growth(dist), self._lengths, self._simulations, self._seed, progress
                ):
                    means, found = stretched(ratios, stretch := stretches(len(ratios)))
                    parts.append((from_ratios(dist, self._weights @ found).theta.T, stretch, means))
            else:
                for stations in self._shared(progress):
                    stretch = stretches(len(stations[0].below))
                    theta, means, short = calibrated_growth(dist, self._mean, self._weights, stations, stretch)
                    parts.append((theta.T, stretch, means))
                    held += short
            theta, stretch, means = (np.vstack(pieces) for pieces in zip(*parts, strict=True))
            self._kept_errors = dist, _Errors(theta.T, stretch, means, held)
        return self._kept_errors[1]


def regional(
    samples_by_station: Mapping[Any, Any], simulations: int = 2000, seed: int = 0, *, correlation: float | None = 0.0
) -> Region:
    """Pool stations by the index-flood procedure of Hosking and Wallis.

    Parameters
    ----------
    samples_by_station : mapping
        Each station's values or `Sample`, by name. One with fewer than 5 values, or no spread, is left out, and named
        in `left_out` and `notes`.
    simulations : int
        Simulated regions behind H, Z and the bounds.
    seed : int
        The same seed gives the same results.
    correlation : float or None
        Between stations, from 0 to 0.99. None estimates it from concurrent years, where the samples are indexed by
        year or date. Pass None to allow for shared floods when a note says that the stations have them.

    Returns
    -------
    Region

    Examples
    --------
    >>> from freqcore import distribution
    >>> parent = distribution("gev", xi=100, alpha=30, k=-0.1)
    >>> region = regional({name: parent.sample(40, seed) for seed, name in enumerate("ABCDEFGH")})
    >>> bool(region.H[0] < 2), round(region.growth("gev").quantile(0.5), 1)
    (True, 0.9)
    """
    table, left_out = ratios_of(samples_by_station)
    years = concurrent({name: each for name, each in samples_by_station.items() if name not in left_out})
    return Region(table, left_out, simulations, seed, correlation=correlation, years=years, samples=samples_by_station)


def ratios_of(samples_by_station: Mapping[Any, Any]) -> tuple[pd.DataFrame, dict[Any, str]]:
    if not hasattr(samples_by_station, "items"):
        raise FreqError("A region needs a mapping from each station's name to its values, such as a dict.")
    require_stations(samples_by_station.values())
    samples = {}
    for name, values in samples_by_station.items():
        samples[name] = floats(values.values if isinstance(values, Sample) else values, f"Station {name}")
        if samples[name].ndim != 1:
            raise FreqError(f"Station {name} must be one sequence of values. For a record, pass record.values.")
    return ratio_table(samples)
