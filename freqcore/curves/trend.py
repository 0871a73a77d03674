"""A distribution that changes with time or a covariate."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from freqcore.context import NO_TAIL, context_of, given, solved
from freqcore.curves.curve import Fit
from freqcore.curves.stationary import SampleFit
from freqcore.curves.trend_year import TrendAt
from freqcore.distributions import FAMILIES, find_family
from freqcore.errors import FreqError, Note, Severity
from freqcore.estimation import regression
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, Value, chunks, floats, numbers, one_of, quiet, real, whole
from freqcore.numerics.probabilities import Probabilities, uniforms
from freqcore.numerics.progress import simulated
from freqcore.printing import Printed, Summary, mixed
from freqcore.series.covariates import is_dated, paired
from freqcore.series.sample import Sample, without_estimates
from freqcore.series.sampling import as_sample
from freqcore.uncertainty.contour import contour_limits

TREND_FAMILIES = ("gev", "gum", "glo", "ln2")
FEWEST, MOST = 15, 5000
_STREAM = 4


def _standardised(values: Array) -> tuple[Array, Array, Array]:
    mean, unit = values.mean(axis=-1, keepdims=True), values.std(axis=-1, keepdims=True)
    return (values - mean) / unit, mean, unit


class Trend(Printed):
    """A distribution that changes with time or a covariate, made by `fit_trend`.

    Attributes
    ----------
    sample : Sample
        The values fitted, by year.
    covariate : numpy.ndarray
        Its value in each of those years.
    dist : str
        The family's code.
    changes : tuple of str
        What changes: "location", and perhaps "scale".
    log_likelihood, stationary_log_likelihood : float
        Of this model, and of the same family with no change.
    """

    def __init__(self, sample: Sample, covariate: Array, dist: str, slopes: int, replicates: int, seed: int) -> None:
        self.sample, self.covariate, self.dist = sample, covariate, dist
        self.changes = ("location", "scale")[:slopes]
        self._slopes, self._replicates, self._seed, self._context = slopes, replicates, seed, context_of(sample)
        self._logged, x = dist == "ln2", self._context.values
        self._family = FAMILIES["nor" if self._logged else dist]
        self._values, (self._mean,), (self._unit,) = _standardised(np.log(x) if self._logged else x)
        self._covariate, (self._centre,), (self._spread,) = _standardised(covariate)
        still, *_, moving = regression.nested_fits(self._family, self._values[None], self._covariate, slopes)
        _, log_scale, *_ = moving.point[:, 0]
        if not moving.converged[0] or log_scale < np.log(1e-6):
            raise FreqError(
                f"The changing {FAMILIES[dist].label} likelihood has no interior maximum for this record. Try a "
                "simpler model, and check that the covariate is not the record itself."
            )
        if not still.converged[0]:
            raise FreqError(
                f"The stationary {FAMILIES[dist].label} likelihood has no interior maximum, so there is nothing to "
                "test the change against. Choose the Gumbel or the lognormal."
            )
        self._point, self._still = moving.point, still.point
        jacobian = x.size * np.log(self._unit) + (np.log(x).sum() if self._logged else 0)
        self.log_likelihood = float(moving.value[0] - jacobian)
        self.stationary_log_likelihood = float(still.value[0] - jacobian)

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

    @quiet
    def _params_at(self, covariate: float) -> dict[str, float]:
        theta = (float(np.ravel(each)[0]) for each in self._theta(covariate))
        return dict(zip(FAMILIES[self.dist].parameters, theta, strict=True))

    def _profile_limits(self, covariate: float, level: float, p: Probabilities) -> Array:
        # With the covariate centred here, the first two parameters are this year's own.
        here, peak = (covariate - self._centre) / self._spread, self._point[:, 0].copy()
        peak[: self._slopes] += here * peak[2 : 2 + self._slopes]
        likelihood = partial(regression.surface, self._family, self._values, self._covariate - here)
        drop = special.ndtri((1 + level) / 2) ** 2 / 2
        rows = self._mean + self._unit * contour_limits(self._family, likelihood, peak, drop, p)
        return np.exp(rows) if self._logged else rows

    @property
    def params(self) -> dict[str, float]:
        """At the record's last covariate, with the slopes of the location and of the ln scale for each unit of it."""
        slopes = self._point[2 : 2 + self._slopes, 0] * np.array([self._unit, 1])[: self._slopes] / self._spread
        names = ("location_slope", "log_scale_slope")
        return self._params_at(self.covariate[-1]) | dict(zip(names, slopes.tolist(), strict=False))

    @cached_property
    @quiet
    def stationary(self) -> Fit:
        """The same family by likelihood, on the same years."""
        return SampleFit(solved(Model.of(self.dist, "ml"), self._context, "keep"), self._context)

    @property
    def aic(self) -> float:
        """Akaike's information criterion; the lower is better."""
        return 2 * (len(self._point) - self.log_likelihood)

    @property
    def stationary_aic(self) -> float:
        """That of the stationary fit."""
        return 2 * (len(self._still) - self.stationary_log_likelihood)

    @property
    def deviance(self) -> float:
        """Twice the gain in log-likelihood over the stationary fit."""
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
            smaller = 2 * (moving.value - still.value) < self.deviance  # a record with no deviance counts as beyond
            beyond += int((~smaller).sum())
            edge += int((~(moving.converged & still.converged)).sum())
            simulated(records.size)
        return (beyond + 1) / (self._replicates + 1), edge

    @property
    def p_value(self) -> float:
        """The share of records simulated from the stationary fit whose deviance is as large."""
        return self._test[0]

    @property
    def notes(self) -> tuple[Note, ...]:
        """On the sample, and on the simulation behind `p_value`."""
        _, edge = self._test
        if not edge:
            return self._context.notes
        message = f"{edge:,} of {self._replicates:,} simulated records have no maximum, and count as they ended."
        severity: Severity = "warning" if edge > 0.05 * self._replicates else "info"
        return (*self._context.notes, Note("test_at_limit", message, severity))

    @property
    @quiet
    def residuals(self) -> pd.Series:
        """The values by year, on a scale on which they are standard Gumbel if the model is right."""
        return pd.Series(self._cdf(self._context.values, self.covariate).gumbel, self.sample.values.index)

    @quiet
    def levels(self, T: Value, covariate: Any) -> Array:
        """Give the value for one return period at each of several covariates.

        Parameters
        ----------
        T : float
            1 over the chance in a year.
        covariate : float or array
            Such as years.

        Returns
        -------
        numpy.ndarray
        """
        return np.maximum(self._quantile(self._context.recurrence.probabilities(T), covariate), self._context.floor)

    def at(self, covariate: float) -> Fit:
        """Give the frequency curve of a year with this covariate.

        Parameters
        ----------
        covariate : float
            Such as the year itself.

        Returns
        -------
        Fit
            With limits by profile likelihood. Its T is 1 over that year's chance, and is no waiting time.
        """
        return TrendAt(self, real(covariate, "The covariate"))

    def notes_at(self, covariate: Any) -> tuple[Note, ...]:
        """Warn of covariates beyond those of the record.

        Parameters
        ----------
        covariate : float or array
            Such as years.

        Returns
        -------
        tuple of Note
        """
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
        """Give the value that is passed with a given chance at least once in a design life.

        Parameters
        ----------
        z_values : array
            The covariate in each year of that life.
        risk : float
            The chance, between 0 and 1.

        Returns
        -------
        float
        """
        z, risk = numbers(z_values, "The covariate").ravel(), real(risk, "The risk", 0, 1)
        if not z.size or not np.isfinite(z).all():
            raise FreqError("A design life needs a finite covariate for each of its years, and at least one year.")
        recurrence, spared = self._context.recurrence, np.log1p(-risk)
        each = self._quantile(recurrence.from_rarity(-np.expm1(np.array(spared / z.size))), z)

        def excess(x: float) -> float:
            return float(np.maximum(np.log1p(-recurrence.rarity(self._cdf(x, z))), -1e3).sum() - spared)

        # The years' own values bracket the level, once rounding is allowed for.
        margins = 1e-9 * (np.abs(each) + (0 if self._logged else self._unit))
        low, high = (each - margins).min(), (each + margins).max()
        if not (np.isfinite(high - low) and excess(low) * excess(high) <= 0):
            raise FreqError("So far beyond the record the model gives no finite value. Choose nearer years.")
        level = optimize.brentq(excess, low, high, xtol=1e-300, rtol=1e-13, maxiter=5000)  # they may span many decades
        return float(max(level, self._context.floor))


def _slopes(changes: Any) -> int:
    named = set(changes) if isinstance(changes, list | tuple | set) else {str(changes)}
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
    tail: str = NO_TAIL,
    replicates: int = 999,
    seed: int = 0,
) -> Trend:
    """Fit by likelihood a distribution whose location, or that and its ln scale, is linear in a covariate.

    Parameters
    ----------
    x : Sample, Record, pandas.Series or sequence of numbers
        One value a year, for 15 to 5,000 years.
    dist : {"gev", "gum", "glo", "ln2"}
        The family.
    covariate : sequence or pandas.Series, optional
        A value for each of x, or a Series indexed by year. Unless given it is the years of x.
    changes : tuple of str
        ("location",) or ("location", "scale").
    step : float, optional
        The year of a step, in place of a covariate: it is 0 before that year, and 1 from it.
    tail : {"upper", "lower"}, optional
        Whether large or small values are rare. Unless given it is the sample's, and "upper" for bare values.
    replicates, seed : int
        Of the simulation behind `p_value`.

    Returns
    -------
    Trend

    Examples
    --------
    >>> from freqcore import distribution
    >>> years = np.arange(1961, 2021)
    >>> peaks = pd.Series(distribution("gum", xi=100, alpha=20).sample(60, 1) + years - 1961, years)
    >>> trend = fit_trend(peaks, "gum")
    >>> round(trend.params["location_slope"]), trend.p_value < 0.05
    (1, True)
    """
    dist = one_of(find_family(dist).code, "The family of a changing model", TREND_FAMILIES)
    sample = without_estimates(as_sample(x), "A changing model")
    if covariate is not None and isinstance(x, pd.Series) and not x.index.is_monotonic_increasing:
        covariate = _in_order(covariate, x, sample)
    if given(tail) is not None:
        sample = replace(sample, tail=one_of(tail, "tail", ("upper", "lower")))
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
