"""A distribution that changes with time or a covariate."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from freqcore.context import UPPER, context_of
from freqcore.curves.stationary import Fit
from freqcore.distributions import FAMILIES, find_family
from freqcore.distributions.distribution import Distribution, checked_probabilities, distribution
from freqcore.errors import FreqError, Note
from freqcore.estimation import regression
from freqcore.fits.fit import fit
from freqcore.numerics.arrays import Array, Value, chunks, floats, numbers, one_of, plain, quiet, real, whole
from freqcore.numerics.probabilities import Probabilities, uniforms
from freqcore.numerics.progress import simulated
from freqcore.printing import Printed, Summary, mixed
from freqcore.series.covariates import is_dated, paired
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.uncertainty.band import Band
from freqcore.uncertainty.contour import contour_limits
from freqcore.wording import figure, titled

TREND_FAMILIES = ("gev", "gum", "glo", "ln2")
FEWEST, MOST = 15, 5000
_STREAM = 4


def _standardised(values: Array) -> tuple[Array, Array, Array]:
    mean, unit = values.mean(axis=-1, keepdims=True), values.std(axis=-1, keepdims=True)
    return (values - mean) / unit, mean, unit


class Trend(Printed):
    """Made by `fit_trend`. `at` gives the distribution of a year with a given covariate."""

    def __init__(self, sample: Sample, covariate: Array, dist: str, slopes: int, replicates: int, seed: int) -> None:
        self.sample, self.covariate, self.dist = sample, covariate, dist
        self.changes = ("location", "scale")[:slopes]
        self._slopes, self._replicates, self._seed, self._context = slopes, replicates, seed, context_of(sample)
        self._logged, x = dist == "ln2", self._context.values
        self._family = FAMILIES["nor" if self._logged else dist]
        self._values, (self._mean,), (self._unit,) = _standardised(np.log(x) if self._logged else x)
        self._covariate, (self._centre,), (self._spread,) = _standardised(covariate)
        still, *_, moving = regression.nested_fits(self._family, self._values[None], self._covariate, slopes)
        if not moving[2][0] or moving[0][1, 0] < np.log(1e-6):
            raise FreqError(
                f"The changing {FAMILIES[dist].label} likelihood has no interior maximum for this record. Try a "
                "simpler model, and check that the covariate is not the record itself."
            )
        if not still[2][0]:
            raise FreqError(
                f"The stationary {FAMILIES[dist].label} likelihood has no interior maximum, so there is nothing to "
                "test the change against. Choose the Gumbel or the lognormal."
            )
        self._point, self._still = moving[0], still[0]
        shift = x.size * np.log(self._unit) + (np.log(x).sum() if self._logged else 0)
        self.log_likelihood, self.stationary_log_likelihood = float(moving[1][0] - shift), float(still[1][0] - shift)

    def _headline(self) -> str:
        changes = " and ".join(self.changes)
        return f"{FAMILIES[self.dist].label} with a changing {changes}, on {self.covariate.size:,} values"

    def _summary(self) -> Summary:
        return Summary(self._headline(), mixed(self.params.items(), ["Parameter", "Value"]), self.notes)

    def _theta(self, covariate: Any) -> list[Array]:
        """In the record's unit, or its logarithm."""
        scaled = (np.asarray(covariate, dtype=float) - self._centre) / self._spread
        location, log_scale = (each[0] for each in regression.along(self._point, self._slopes, scaled))
        shapes = self._point[2 + self._slopes :, 0]
        return [self._mean + self._unit * location, self._unit * np.exp(log_scale), *shapes]

    def _quantile(self, p: Probabilities, covariate: Any) -> Array:
        x = self._family.quantile(p, self._theta(covariate))
        return np.exp(x) if self._logged else x

    def _cdf(self, x: Value, covariate: Any) -> Probabilities:
        return self._family.cdf(np.log(np.maximum(x, 0)) if self._logged else x, self._theta(covariate))

    @property
    def params(self) -> dict[str, float]:
        """At the record's last covariate, with the slopes of the location and of the ln scale for each unit of it."""
        slopes = self._point[2 : 2 + self._slopes, 0] * np.array([self._unit, 1])[: self._slopes] / self._spread
        names = ("location_slope", "log_scale_slope")
        return self.at(self.covariate[-1]).params | dict(zip(names, slopes.tolist(), strict=False))

    @cached_property
    def stationary(self) -> Fit:
        """The same family by likelihood, on the same years."""
        return fit(self.sample, self.dist, "ml", zeros="keep")

    @property
    def aic(self) -> float:
        return 2 * (len(self._point) - self.log_likelihood)

    @property
    def stationary_aic(self) -> float:
        return 2 * (len(self._still) - self.stationary_log_likelihood)

    @property
    def deviance(self) -> float:
        return max(2 * (self.log_likelihood - self.stationary_log_likelihood), 0.0)

    @cached_property
    @quiet
    def _test(self) -> tuple[float, int]:
        """The p-value, and how many replicates ran to the edge. They count with the likelihood that they reached."""
        n, generator = self.covariate.size, np.random.default_rng([self._seed, _STREAM])
        beyond = edge = 0
        for part in chunks(self._replicates, n, 100_000):
            p = Probabilities(uniforms(generator, (part.stop - part.start, n)))
            records = _standardised(self._family.standard_quantile(p, *self._still[2:, 0]))[0]
            still, *_, moving = regression.nested_fits(self._family, records, self._covariate, self._slopes, True)
            beyond += int((~(2 * (moving[1] - still[1]) < self.deviance)).sum())
            edge += int((~(moving[2] & still[2])).sum())
            simulated(records.size)
        return (beyond + 1) / (self._replicates + 1), edge

    @property
    def p_value(self) -> float:
        """The share of records simulated from the stationary fit whose deviance is as large."""
        return self._test[0]

    @property
    def notes(self) -> tuple[Note, ...]:
        """With those on the p-value, once that has been asked for."""
        return self._context.notes + (self._test_notes if "_test" in vars(self) else ())

    @property
    def _test_notes(self) -> tuple[Note, ...]:
        if not (edge := self._test[1]):
            return ()
        message = f"{edge:,} of {self._replicates:,} simulated records have no maximum, and count as they ended."
        return (Note("test_at_limit", message, "warning" if edge > 0.05 * self._replicates else "info"),)

    @property
    @quiet
    def residuals(self) -> pd.Series:
        """Standard Gumbel, if the model is right."""
        return pd.Series(self._cdf(self._context.values, self.covariate).gumbel, self.sample.values.index)

    @quiet
    def levels(self, T: Value, covariate: Any) -> Array:
        """The value for one return period at each of these covariates."""
        return np.maximum(self._quantile(self._context.recurrence.probabilities(T), covariate), self._context.floor)

    def at(self, covariate: float) -> "TrendAt":
        return TrendAt(self, real(covariate, "The covariate"))

    def notes_at(self, covariate: Any) -> tuple[Note, ...]:
        low, high = self.covariate.min(), self.covariate.max()
        if low <= np.min(covariate) and np.max(covariate) <= high:
            return ()
        message = (
            f"This goes beyond the record, whose covariate runs from {low:g} to {high:g}. It assumes that the change "
            "goes on, though a fitted trend may be a long swing."
        )
        return (Note("beyond_record", message),)

    @quiet
    def design_life_level(self, z_values: Any, risk: float = 0.1) -> float:
        """The value that is passed with this chance at least once in years that have these covariates."""
        z, risk = numbers(z_values, "The covariate").ravel(), real(risk, "The risk", 0, 1)
        if not z.size or not np.isfinite(z).all():
            raise FreqError("A design life needs a finite covariate for each of its years, and at least one year.")
        recurrence, spared = self._context.recurrence, np.log1p(-risk)
        each = self._quantile(recurrence.from_rarity(-np.expm1(np.array(spared / z.size))), z)

        def excess(x: float) -> float:
            return float(np.maximum(np.log1p(-recurrence.rarity(self._cdf(x, z))), -1e3).sum() - spared)

        low, high = each.min(), each.max()
        if not np.isfinite(each).all():
            raise FreqError("So far beyond the record the model gives no finite value. Choose nearer years.")
        level = optimize.brentq(excess, low, high, xtol=1e-12 * (high - low)) if excess(low) * excess(high) < 0 else low
        return float(max(level, self._context.floor))


class TrendAt(Printed):
    """The distribution of a year with one covariate. Its T is 1 over that year's chance, and is no waiting time."""

    def __init__(self, trend: Trend, covariate: float) -> None:
        self._trend, self.covariate = trend, covariate

    def _headline(self) -> str:
        return f"At {self.covariate:g}: {', '.join(f'{name}={figure(value)}' for name, value in self.params.items())}"

    def _summary(self) -> Summary:
        rows = zip((2, 10, 100), self.return_level([2, 10, 100]), strict=True)
        return Summary(
            self._headline(), mixed(rows, ["T (years)", titled("Value", self._trend.sample.unit)]), self.notes
        )

    @property
    @quiet
    def params(self) -> dict[str, float]:
        theta = (float(np.ravel(each)[0]) for each in self._trend._theta(self.covariate))
        return dict(zip(FAMILIES[self._trend.dist].parameters, theta, strict=True))

    @property
    def distribution(self) -> Distribution:
        return distribution(self._trend.dist, **self.params)

    @property
    def notes(self) -> tuple[Note, ...]:
        return self._trend.notes_at(self.covariate)

    @quiet
    def quantile(self, F: Any) -> Value:
        p = checked_probabilities(F)
        return plain(self._trend._quantile(p, self.covariate).reshape(p.below.shape))

    @quiet
    def cdf(self, x: Any) -> Value:
        values = numbers(x, "x")
        return plain(self._trend._cdf(values, self.covariate).below.reshape(values.shape))

    def return_level(self, T: Any) -> Value:
        periods = numbers(T, "The return period")
        return plain(self._trend.levels(periods, self.covariate).reshape(periods.shape))

    @quiet
    def band(self, T: Any, level: float = 0.9) -> Band:
        """By profile likelihood."""
        trend, periods, level = self._trend, numbers(T, "The return period"), real(level, "The confidence level", 0, 1)
        if not periods.size:
            raise FreqError("No return period was given. Give at least one, such as 100.")
        # With the covariate centred here, the first two parameters are this year's own.
        here, peak = (self.covariate - trend._centre) / trend._spread, trend._point[:, 0].copy()
        peak[: trend._slopes] += here * peak[2 : 2 + trend._slopes]
        likelihood = partial(regression.surface, trend._family, trend._values, trend._covariate - here)
        p, drop = trend._context.recurrence.probabilities(periods.ravel()), special.ndtri((1 + level) / 2) ** 2 / 2
        rows = trend._mean + trend._unit * contour_limits(trend._family, likelihood, peak, drop, p)
        rows, floor, notes = np.exp(rows) if trend._logged else rows, trend._context.floor, self.notes
        if (rows < floor).any():
            notes += (Note.info("limits_cut", f"Values and limits that would lie below {floor:g} are cut there."),)
        lower, upper = (plain(row.reshape(periods.shape)) for row in np.maximum(rows, floor))
        asked = ("T (years)", periods, titled("Value", trend.sample.unit))
        return Band(self.return_level(periods), lower, upper, level, "profile", notes=notes, _asked=asked)


def _slopes(changes: Any) -> int:
    named = (
        {changes} if isinstance(changes, str) else set(changes) if isinstance(changes, list | tuple | set) else set()
    )
    if named not in ({"location"}, {"location", "scale"}):
        raise FreqError(f'changes must be ("location",) or ("location", "scale"), not {changes!r}.')
    return len(named)


@quiet
def fit_trend(
    x: Any,
    dist: str = "gev",
    covariate: Any = None,
    changes: Any = ("location",),
    *,
    step: float | None = None,
    tail: str = UPPER,
    replicates: int = 999,
    seed: int = 0,
) -> Trend:
    """Fit by likelihood, with the location, or that and the ln scale, linear in a covariate.

    The covariate is the years of x unless given: as a value for each of x, as a Series indexed by year, or as the year
    of a `step`, before which it is 0 and from which it is 1. `replicates` and `seed` serve the p-value.

    >>> from freqcore import distribution
    >>> years = np.arange(1961, 2021)
    >>> peaks = pd.Series(distribution("gum", xi=100, alpha=20).sample(60, 1) + years - 1961, years)
    >>> trend = fit_trend(peaks, "gum")
    >>> round(trend.params["location_slope"]), trend.p_value < 0.05
    (1, True)
    """
    dist = one_of(find_family(dist).code, "The family of a changing model", TREND_FAMILIES)
    sample = as_sample(x)
    if covariate is not None and isinstance(x, pd.Series) and not x.index.is_monotonic_increasing:
        covariate = _in_order(covariate, x, sample)
    sample = sample if tail is UPPER else replace(sample, tail=one_of(tail, "tail", ("upper", "lower")))
    sample, z, _ = paired(sample, covariate, step)
    values = sample.values.to_numpy()
    if not FEWEST <= z.size <= MOST:
        raise FreqError(
            f"A changing model needs from {FEWEST} to {MOST:,} years with a covariate, and there are {z.size:,}."
        )
    if np.ptp(z) <= 1e-12 * np.abs(z).max():
        raise FreqError(f"The covariate is constant ({z[0]:g}), so it can explain no change. Choose another.")
    if not np.ptp(values):
        raise FreqError(f"All values are equal ({values[0]:g}), so there is no spread to fit. Check the column.")
    if dist == "ln2" and values.min() <= 0:
        raise FreqError("The lognormal needs positive values. Choose the GEV, the Gumbel or the generalized logistic.")
    if values.min() == 0 and (values == 0).sum() > 1:
        raise FreqError("Several values are zero, which a changing model cannot explain. Fit a stationary one.")
    return Trend(
        sample, z, dist, _slopes(changes), whole(replicates, "replicates", 19, 100_000), whole(seed, "seed", 0)
    )


def _in_order(covariate: Any, x: pd.Series, sample: Sample) -> Any:
    """A sample is sorted by date, so a covariate given row by row must follow it."""
    if sample.values.index.name == "row" or (isinstance(covariate, pd.Series) and is_dated(covariate.index)):
        return covariate
    z = floats(covariate, "The covariate")
    return z[np.argsort(x.index.to_numpy(), kind="stable")] if z.shape == x.shape else z
