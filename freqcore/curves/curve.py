"""A frequency curve of any kind. Its design values, bands, rarity, notes and verdict are written once, here."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from freqcore.assessment.fit_notes import curve_notes, period_notes
from freqcore.assessment.verdict import Verdict
from freqcore.assessment.verdict_reasons import judged_periods
from freqcore.curves import worked
from freqcore.curves.design_values import MOST_SIMULATED_VALUES, BandChoice, design
from freqcore.curves.kind import CurveKind, require_independence
from freqcore.distributions.distribution import Distribution, checked_probabilities
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Value, numbers, plain, quiet, whole
from freqcore.printing import Printed, Summary, mixed
from freqcore.series.chronology import Chronology
from freqcore.uncertainty import asymptotic
from freqcore.uncertainty.band import DEFAULT_KIND, MOST_REPLICATES, Band
from freqcore.uncertainty.goodness import Goodness, goodness_of
from freqcore.uncertainty.rarity import period_limits
from freqcore.wording import titled


class Fit(CurveKind, Printed):
    """A frequency curve, made by `fit`, `combine`, `Trend.at` or `Region.at`.

    Its methods take a number or an array, and answer in kind.
    """

    _public_name = "Fit"

    def _headline(self) -> str:
        return f"{self._label}: {', '.join(f'{name}={value:.6g}' for name, value in self.params.items())}"

    def _summary(self) -> Summary:
        periods = [T for T in (2, 10, 100) if T * self.rate > 1]
        rows = zip(periods, np.ravel(self.return_level(periods)), strict=True)
        table = mixed(rows, [f"T ({self._period_unit})", titled("Value", self.unit)])
        return Summary(f"{self._headline()}; {self.n:,} values, {self.tail} tail", table, self.notes)

    def _remark(self) -> str:
        return f"Verdict: {self.verdict}"

    @property
    def unit(self) -> str:
        """The sample's unit; empty for bare values."""
        return self._sample.unit if self._sample else ""

    @property
    def threshold(self) -> float | None:
        """The threshold whose excesses were fitted, or else the sample's."""
        if self._fitted.threshold is None and self._sample:
            return self._sample.threshold
        return self._fitted.threshold

    @property
    def dist(self) -> str:
        """The family's code, such as "gev"."""
        return self._fitted.model.dist

    @property
    def method(self) -> str:
        """The method's code, such as "lmom"."""
        return self._fitted.model.method

    @property
    def options(self) -> dict[str, Any]:
        """The method's options, as `fit` takes them."""
        return self._fitted.model.options

    @property
    def n(self) -> int:
        """How many values the curve rests on. A chronology's quiet years count, and so do a region's other stations."""
        return self._fitted.n

    @property
    def tail(self) -> str:
        """Whether large values are rare ("upper") or small ones ("lower")."""
        return self._fitted.recurrence.tail

    @property
    def rate(self) -> float:
        """Values a year."""
        return self._fitted.recurrence.rate

    @property
    def zero_share(self) -> float:
        """The share of zeros handled by conditional probability; `params` then describe the positive values."""
        return self._fitted.zero_share

    @property
    def distribution(self) -> Distribution:
        """The fitted distribution, without any share of zeros."""
        return Distribution(self._fitted.family, self._fitted.theta, self._fitted.origin)

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name; docs/methods.md defines them."""
        return self.distribution.params

    @cached_property
    @quiet
    def notes(self) -> tuple[Note, ...]:
        """What was done to the sample, and doubts about it and the fit."""
        return (*self._context.notes, *self._own_notes(), *curve_notes(self._fitted))

    @cached_property
    @quiet
    def verdict(self) -> Verdict:
        """How far to trust the design values: good, doubtful or poor, with the reasons.

        It covers the rows and the limits of the default `table`.
        """
        return design(self, judged_periods(self._fitted), BandChoice(most_values=MOST_SIMULATED_VALUES)).verdict

    @quiet
    def notes_at(self, T: Any) -> tuple[Note, ...]:
        """Give the doubts about particular design values, such as a long extrapolation.

        Parameters
        ----------
        T : float or array
            Return periods.

        Returns
        -------
        tuple of Note
        """
        periods = numbers(T, "The return period").ravel()
        return (*self._own_notes_at(periods), *period_notes(self._fitted, periods, self.n))

    @quiet
    def quantile(self, F: Any) -> Value:
        """Give the value that is not exceeded with probability F.

        Parameters
        ----------
        F : float or array
            From 0 to 1.

        Returns
        -------
        float or numpy.ndarray
        """
        return plain(self._fitted.quantile(checked_probabilities(F)))

    @quiet
    def cdf(self, x: Any) -> Value:
        """Give the probability that a value is at most x.

        Parameters
        ----------
        x : float or array
            In the sample's unit.

        Returns
        -------
        float or numpy.ndarray
        """
        return plain(self._fitted.cdf(numbers(x, "x")).below)

    @quiet
    def return_level(self, T: Any) -> Value:
        """Give the design value: that which is passed once in T on average, in the rare tail.

        Parameters
        ----------
        T : float or array
            Return periods, in years unless the sample counts events.

        Returns
        -------
        float or numpy.ndarray
            Never below zero, unless an observation is or the sample is of stages or temperatures.
        """
        return plain(self._fitted.level(self._fitted.recurrence.probabilities(T)))

    working = worked.working

    @quiet
    def return_period(self, x: Any) -> Value:
        """Say how rare a value is.

        Parameters
        ----------
        x : float or array
            In the sample's unit.

        Returns
        -------
        float or numpy.ndarray
            Its return period, which is infinite beyond the distribution's bound.
        """
        return plain(self._fitted.recurrence.period(self._fitted.cdf(numbers(x, "x"))))

    @quiet
    def standard_error(self, T: Any) -> Value:
        """Give the asymptotic standard error of the design value, or a FreqError where there is none.

        Parameters
        ----------
        T : float or array
            Return periods.

        Returns
        -------
        float or numpy.ndarray
        """
        self._require_variance()
        return plain(asymptotic.quantile_error(self._fitted, self._fitted.recurrence.probabilities(T)))

    @quiet
    def param_errors(self) -> dict[str, float]:
        """Give the asymptotic standard errors of `params`, or a FreqError where there are none.

        Returns
        -------
        dict of str to float
        """
        self._require_variance()
        return dict(zip(self.params, map(float, asymptotic.parameter_errors(self._fitted)), strict=True))

    @quiet
    def band(self, T: Any, level: float = 0.9, kind: str = DEFAULT_KIND, replicates: int = 2000, seed: int = 0) -> Band:
        """Give design values with confidence limits, or a FreqError where no such band can be made.

        Parameters
        ----------
        T : float or array
            Return periods.
        level : float
            The share of such bands that should hold the true value.
        kind : str
            How the limits are made; docs/bands.md compares the kinds. A curve that has only one kind takes the
            default for it.
        replicates : int
            Simulated records, for the kinds that simulate.
        seed : int
            The same seed gives the same limits.

        Returns
        -------
        Band

        Examples
        --------
        >>> from freqcore import fit
        >>> fit([310, 455, 290, 620, 380, 505, 720, 340, 410, 950], "gum").band(100)
        <Band 1,184, 90% calibrated limits 896.0 to 1,782>
        """
        periods = numbers(T, "The return period")
        if not periods.size:
            raise FreqError("No return period was given. Give at least one, such as 100.")
        p = self._fitted.recurrence.probabilities(periods.ravel())
        limits, floor = self._limits(level, kind, replicates, seed), self._fitted.floor
        ends = limits.at(p)
        estimate = self.return_level(periods)
        lower, upper = (plain(row.reshape(periods.shape)) for row in np.maximum(ends, floor))
        notes = self.notes_at(periods)
        if (ends < floor).any():
            notes += (Note.info("limits_cut", f"Limits that would lie below {floor:g} are cut there."),)
        if np.any((estimate < lower) | (estimate > upper)):
            message = "An estimate lies outside its own limits, because the method is biased here. Try another method."
            notes += (Note("outside_band", message),)
        asked = (f"T ({self._period_unit})", periods, titled("Value", self.unit))
        return limits.as_band(estimate, lower, upper, notes, asked)

    @quiet
    def predictive_level(self, T: Any, replicates: int = 2000, seed: int = 0) -> Value:
        """Give the value passed once in T on average when the error of the fit is counted (expected probability).

        Parameters
        ----------
        T : float or array
            Return periods.
        replicates, seed : int
            As for `band`. A curve with no calibrated or blended band has none, and raises a FreqError.

        Returns
        -------
        float or numpy.ndarray
        """
        periods = numbers(T, "The return period")
        p = self._fitted.recurrence.probabilities(periods.ravel())
        if not periods.size:
            return np.empty(periods.shape)
        return plain(np.maximum(self._predictive(p, replicates, seed), self._fitted.floor).reshape(periods.shape))

    def table(
        self,
        T: Any = (2, 5, 10, 25, 50, 100),
        level: float = 0.9,
        kind: str = DEFAULT_KIND,
        replicates: int = 2000,
        seed: int = 0,
        *,
        predictive: bool = False,
    ) -> pd.DataFrame:
        """Give the table of design values.

        Parameters
        ----------
        T, level, kind, replicates, seed
            As for `band`.
        predictive : bool
            Whether to add a column of that name, from `predictive_level`.

        Returns
        -------
        pandas.DataFrame
            A row a return period: `return_period`, `aep` (the chance in a year), `estimate`, `lower` and `upper`.
            Where no band can be made the limits are NaN, and `attrs["notes"]` says why among the other notes.
        """
        return design(self, T, BandChoice(level, kind, replicates, seed, predictive=predictive)).frame()

    @quiet
    def return_period_band(
        self, x: Any, level: float = 0.9, kind: str = DEFAULT_KIND, replicates: int = 2000, seed: int = 0
    ) -> Band:
        """Say how rare a value is, with confidence limits.

        Parameters
        ----------
        x : float or array
            In the sample's unit.
        level, kind, replicates, seed
            As for `band`.

        Returns
        -------
        Band
            Of return periods. A limit that is never reached is infinite.
        """
        values, limits = numbers(x, "x"), self._limits(level, kind, replicates, seed)
        pairs = np.array([period_limits(limits, self._fitted.recurrence, value) for value in values.flat])
        lower, upper = (plain(row.reshape(values.shape)) for row in pairs.reshape(-1, 2).T)
        asked = (titled("Value", self.unit), values, f"T ({self._period_unit})")
        return limits.as_band(self.return_period(values), lower, upper, (), asked)

    @quiet
    def goodness(self, replicates: int = 999, seed: int = 0) -> Goodness:
        """Test and measure how well the curve fits the gauged values.

        Parameters
        ----------
        replicates : int
            Simulated records behind the p-values, which allow for the fitted parameters.
        seed : int
            The same seed gives the same p-values.

        Returns
        -------
        Goodness
            A curve that rests on more than its sample, such as one with history, has no p-values, AIC or BIC.
        """
        require_independence(self._sample)
        if not self._of_sample:
            return replace(goodness_of(self._fitted, 0, 0), aic=np.nan, bic=np.nan)
        return goodness_of(self._fitted, whole(replicates, "replicates", 19, MOST_REPLICATES), whole(seed, "seed", 0))


def fitted_of(fit: Fit) -> Fitted:
    """The data behind a fit, for the rest of this project."""
    return fit._fitted


def label_of(fit: Fit) -> str:
    """Its name in a chart's key."""
    return fit._label


def companions_of(fit: Fit) -> Mapping[str, Fit]:
    """The curves to draw with it, by name, such as the seasons of a union."""
    return fit._companions


def period_unit_of(fit: Fit) -> str:
    """What its return periods count, such as "years"."""
    return fit._period_unit


def chronology_in(fit: Fit) -> Chronology | None:
    """The floods to draw or list in place of the sample, if the curve was fitted to a chronology."""
    return fit._chronology


def has_band(fit: Fit, kind: str) -> bool:
    """Whether the curve may have this kind of band."""
    return kind in fit._band_kinds and (fit._sample is None or fit._sample.independent)
