"""A family fitted to one sample."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from freqcore.assessment import fit_notes
from freqcore.assessment.verdict import Verdict, verdict_of
from freqcore.context import Context
from freqcore.curves.across_families import across_families
from freqcore.curves.design_values import BandChoice, design
from freqcore.distributions.distribution import Distribution, checked_probabilities
from freqcore.errors import FreqError, Note
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array, Value, numbers, plain, quiet, whole
from freqcore.printing import Printed, Summary, mixed
from freqcore.series.sample import Sample
from freqcore.uncertainty import asymptotic
from freqcore.uncertainty.band import DEFAULT_KIND, KINDS, MOST_REPLICATES, Band, Limits, checked, prepare
from freqcore.uncertainty.goodness import Goodness, goodness_of
from freqcore.uncertainty.rarity import period_limits
from freqcore.wording import titled


class Fit(Printed):
    """A fitted distribution, made by `fit`. Methods take a number or an array, and answer in kind."""

    def __init__(self, fitted: Fitted, context: Context) -> None:
        self._fitted, self._context, self._sample = fitted, context, context.sample
        self._kept_limits: dict[tuple[float, str, int, int], Limits] = {}

    def _headline(self) -> str:
        return f"{self._fitted.model.label}: {', '.join(f'{k}={v:.6g}' for k, v in self.params.items())}"

    def _summary(self) -> Summary:
        periods = [T for T in (2, 10, 100) if T * self.rate > 1]
        rows = zip(periods, self.return_level(periods), strict=True)
        table = mixed(rows, [f"T ({self._period_unit})", titled("Value", self.unit)])
        return Summary(f"{self._headline()}; {self.n:,} values, {self.tail} tail", table, self.notes)

    def _remark(self) -> str:
        return f"Verdict: {self.verdict}"

    @property
    def _period_unit(self) -> str:
        return self._sample.period_unit if self._sample and self.rate == self._sample.rate else "years"

    def _annual_chance(self, periods: Array) -> Array:
        """Of at least one value so extreme. Events come as a Poisson process, so for them it is below 1/T."""
        sample = self._sample
        if sample and not sample.independent:
            return np.full(periods.shape, np.nan)
        if sample and sample.observed_years:
            return -np.expm1(-(self.n / sample.observed_years if self._period_unit == "events" else 1) / periods)
        return 1 / periods if self.rate == 1 and not self._fitted.recurrence.events else -np.expm1(-1 / periods)

    @property
    def unit(self) -> str:
        """The sample's; empty for bare values."""
        return self._sample.unit if self._sample else ""

    @property
    def threshold(self) -> float | None:
        """The one whose excesses were fitted, or else the sample's."""
        if self._fitted.threshold is None and self._sample:
            return self._sample.threshold
        return self._fitted.threshold

    @property
    def dist(self) -> str:
        return self._fitted.model.dist

    @property
    def method(self) -> str:
        return self._fitted.model.method

    @property
    def options(self) -> dict[str, Any]:
        return self._fitted.model.options

    @property
    def n(self) -> int:
        return self._fitted.n

    @property
    def tail(self) -> str:
        return self._fitted.recurrence.tail

    @property
    def rate(self) -> float:
        return self._fitted.recurrence.rate

    @property
    def zero_share(self) -> float:
        """The share of zeros handled by conditional probability; `params` then describe the positive values."""
        return self._fitted.zero_share

    @property
    def distribution(self) -> Distribution:
        return Distribution(self._fitted.family, self._fitted.theta, self._fitted.origin)

    @property
    def params(self) -> dict[str, float]:
        return self.distribution.params

    @cached_property
    @quiet
    def notes(self) -> tuple[Note, ...]:
        return self._context.notes + fit_notes.fit_notes(self._fitted)

    @cached_property
    @quiet
    def verdict(self) -> Verdict:
        """How far to trust the design values: `level` is "good", "doubtful" or "poor", for the `reasons` given."""
        return verdict_of(self._fitted, self._context)

    @quiet
    def notes_at(self, T: Any) -> tuple[Note, ...]:
        """Doubts about the design values at these return periods."""
        return self._period_notes(numbers(T, "The return period").ravel())

    def _period_notes(self, periods: Array) -> tuple[Note, ...]:
        return fit_notes.period_notes(self._fitted, periods)

    @quiet
    def quantile(self, F: Any) -> Value:
        return plain(self._fitted.quantile(checked_probabilities(F)))

    @quiet
    def cdf(self, x: Any) -> Value:
        return plain(self._fitted.cdf(numbers(x, "x")).below)

    @quiet
    def return_level(self, T: Any) -> Value:
        """Never below zero, unless an observation is or the sample is of stages or temperatures."""
        return plain(self._fitted.level(self._fitted.recurrence.probabilities(T)))

    @quiet
    def return_period(self, x: Any) -> Value:
        """Infinite for a value beyond the distribution's bound."""
        return plain(self._fitted.recurrence.period(self._fitted.cdf(numbers(x, "x"))))

    @quiet
    def standard_error(self, T: Any) -> Value:
        """The asymptotic standard error of the return level. Raises FreqError where that variance does not exist."""
        return plain(asymptotic.quantile_error(self._fitted, self._fitted.recurrence.probabilities(T)))

    @quiet
    def param_errors(self) -> dict[str, float]:
        """Asymptotic standard errors of `params`. Raises FreqError where the variance does not exist."""
        return dict(zip(self.params, map(float, asymptotic.parameter_errors(self._fitted)), strict=True))

    @quiet
    def band(self, T: Any, level: float = 0.9, kind: str = DEFAULT_KIND, replicates: int = 2000, seed: int = 0) -> Band:
        """Confidence limits for the return levels at T."""
        periods = numbers(T, "The return period")
        if not periods.size:
            raise FreqError("No return period was given. Give at least one, such as 100.")
        p = self._fitted.recurrence.probabilities(periods.ravel())
        limits = self._limits(level, kind, replicates, seed)
        rows, floor = np.vstack([self._fitted.quantile(p), limits.at(p)]), self._fitted.floor
        estimate, lower, upper = (plain(row.reshape(periods.shape)) for row in np.maximum(rows, floor))
        notes = self.notes_at(periods)
        if (rows[1:] < floor).any():
            notes += (Note.info("limits_cut", f"Limits that would lie below {floor:g} are cut there."),)
        if np.any((estimate < lower) | (estimate > upper)):
            message = "An estimate lies outside its own limits, because the method is biased here. Try another method."
            notes += (Note("outside_band", message),)
        asked = (f"T ({self._period_unit})", periods, titled("Value", self.unit))
        return limits.as_band(estimate, lower, upper, notes, asked)

    @quiet
    def predictive_level(self, T: Any, replicates: int = 2000, seed: int = 0) -> Value:
        """The value passed once in T on average, when the error of the fit is counted (expected probability)."""
        periods = numbers(T, "The return period")
        p = self._fitted.recurrence.probabilities(periods.ravel())
        if not periods.size:
            return np.empty(periods.shape)
        # The level settles how far the search for the draws goes, so the answer must not follow the band's.
        limits = self._limits(0.9, DEFAULT_KIND, replicates, seed)
        if limits.kind != "calibrated" or not limits.draws:
            raise NoBand("A family with several shapes has no predictive value. Choose one with three parameters.")
        return plain(np.maximum(limits.draws.predictive(p), self._fitted.floor).reshape(periods.shape))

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
        """A row a return period: `return_period`, `aep` (the chance in a year), `estimate`, `lower` and `upper`.

        Where no band can be made the limits are NaN. `attrs["notes"]` says why, among the other notes.
        `predictive` adds a column of that name.
        """
        return design(self, T, BandChoice(level, kind, replicates, seed, predictive=predictive)).frame()

    @quiet
    def return_period_band(
        self, x: Any, level: float = 0.9, kind: str = DEFAULT_KIND, replicates: int = 2000, seed: int = 0
    ) -> Band:
        """How rare the values x are: their return periods, with limits. A limit that is never reached is infinite."""
        values, limits = numbers(x, "x"), self._limits(level, kind, replicates, seed)
        pairs = np.array([period_limits(limits, self._fitted.recurrence, value) for value in values.flat])
        lower, upper = (plain(row.reshape(values.shape)) for row in pairs.reshape(-1, 2).T)
        asked = (titled("Value", self.unit), values, f"T ({self._period_unit})")
        return limits.as_band(self.return_period(values), lower, upper, (), asked)

    @quiet
    def goodness(self, replicates: int = 999, seed: int = 0) -> Goodness:
        """Tests and measures of fit. The p-values allow for the fitted parameters."""
        require_independence(self._sample)
        return goodness_of(self._fitted, whole(replicates, "replicates", 19, MOST_REPLICATES), whole(seed, "seed", 0))

    def _limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        """A chart and its table ask for the same replicates, so the last few sets are kept."""
        require_independence(self._sample)
        request = checked(level, kind, replicates, seed)
        if request not in self._kept_limits:
            limits = self._prepared(*request)
            self._kept_limits = dict([*self._kept_limits.items(), (request, limits)][-len(KINDS) - 1 :])
        return self._kept_limits[request]

    def _prepared(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        if kind == "across_families":
            return across_families(
                self._fitted, self._context, self._limits(level, DEFAULT_KIND, replicates, seed), seed
            )
        if kind == "ema":
            raise NoBand("These limits belong to a fit by Bulletin 17C. Choose that, or another kind of band.")
        return prepare(self._fitted, level, kind, replicates, seed)


def fitted_of(result: Fit) -> Fitted:
    """The data behind a fit, for the rest of this project."""
    return result._fitted


def require_independence(sample: Sample | None) -> None:
    if sample and not sample.independent:
        raise NoBand(
            "Consecutive values of a continuous record are not independent, so limits or simulations would "
            "overstate what is known. For design values, choose annual extremes or events."
        )
