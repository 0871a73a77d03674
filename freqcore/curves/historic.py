"""Fits to a chronology: Bulletin 17C, and maximum likelihood with historic floods."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

from freqcore.assessment import fit_notes
from freqcore.assessment.verdict import Verdict, verdict_from
from freqcore.assessment.verdict_reasons import Fault, too_large
from freqcore.context import Context, context_of, solved
from freqcore.curves import bulletin_steps
from freqcore.curves.stationary import Fit
from freqcore.errors import FreqError, Note
from freqcore.estimation import censored
from freqcore.estimation.estimator import NoBand, NoVariance
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, Value, quiet
from freqcore.numerics.newton import Surface
from freqcore.numerics.probabilities import Probabilities
from freqcore.series.chronology import Chronology, gap_notes, years_of
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import Limits
from freqcore.uncertainty.contour import contour_limits
from freqcore.uncertainty.ema import BulletinLimits
from freqcore.uncertainty.goodness import Goodness, goodness_of
from freqcore.wording import figure, listed

BULLETIN = Model.of("lp3", "ema")
_SHORTEST_TESTED = 10  # a shorter period was drawn around its floods
_NO_ERRORS = "A fit to a chronology has no standard errors. Use its band."


def uses_history(model: Model) -> bool:
    return model == BULLETIN or (model.method == "ml" and model.dist in censored.FAMILIES_WITH_HISTORY)


def gauged_sample(chronology: Chronology) -> Sample:
    years = years_of(chronology)
    gauged = years.exact & ~years.historic
    if not gauged.any():
        raise FreqError("The chronology has no gauged value. Give at least some years an exact peak.")
    values = pd.Series(years.lower[gauged], pd.Index(years.year[gauged], name="year"))
    return Sample(chronology.station, values, chronology.variable, chronology.unit, series="annual")


class HistoricFit(Fit):
    """`n` counts every year that says something, the quiet ones too."""

    own_band: str

    def __init__(self, model: Model, theta: Array, chronology: Chronology, context: Context) -> None:
        self.chronology, self._years = chronology, years_of(chronology)
        values = context.values[context.values > 0] if model.family.positive else context.values
        super().__init__(Fitted(model, theta, np.sort(values), floor=context.floor), context)

    @property
    def n(self) -> int:
        return self._years.year.size

    @cached_property
    @quiet
    def notes(self) -> tuple[Note, ...]:
        doubts = (Note("unlikely_extreme", fault.reason) for fault in self._faults)
        return (
            *self.chronology.notes,
            *gap_notes(self.chronology),
            *self._own_notes(),
            *doubts,
            Note.info("no_variance", _NO_ERRORS),
        )

    def _own_notes(self) -> list[Note]:
        return []

    def _period_notes(self, periods: Array) -> tuple[Note, ...]:
        return fit_notes.period_notes(self._fitted, periods, self.n)

    @cached_property
    def _faults(self) -> list[Fault]:
        """The tests of fit assume a complete sample, so these ask only what a chronology can answer."""
        years, faults = self._years, []
        largest = float(years.lower.max())
        chance = float(self._fitted.cdf(np.array(largest)).above)
        if not chance:
            bound = figure(float(self._fitted.quantile(Probabilities(np.array(1.0)))))
            faults.append(
                Fault("doubtful", f"It calls anything above {bound} impossible, yet {figure(largest)} was seen.")
            )
        elif -np.expm1(self.n * np.log1p(-chance)) < fit_notes.UNLIKELY:
            faults.append(
                Fault("doubtful", f"By this fit, a flood of {figure(largest)} is unlikely in {self.n:,} years.")
            )
        for level in np.unique(years.seen_from[years.seen_from > 0])[-5:]:
            period = years.seen_from == level
            count, span = int((years.lower[period] >= level).sum()), int(period.sum())
            chance = float(self._fitted.cdf(np.array(level)).above)
            if (
                span >= _SHORTEST_TESTED
                and min(stats.binom.cdf(count, span, chance), stats.binom.sf(count - 1, span, chance)) < 0.005
            ):
                seen, expected = f"{count:,} floods passed {figure(level)} in {span:,} years", f"{span * chance:.1f}"
                faults.append(Fault("doubtful", f"{seen}, where the fit expects {expected}. Check that threshold."))
        return faults

    @cached_property
    @quiet
    def verdict(self) -> Verdict:
        own = [*self._faults, *filter(None, [too_large(self._fitted, "year")])]
        good = "The record shows no change, and its largest floods are in line with the curve."
        return verdict_from(own, self._context, good)

    @cached_property
    def without_history(self) -> Fit | None:
        """The same model on the gauged values alone; None if there is no history, or no such fit."""
        sample = gauged_sample(self.chronology)
        try:
            plain = Chronology([(year, x, x) for year, x in sample.values.items()], (), unit=sample.unit)
            return self._refitted(plain) if self.chronology.has_history else None
        except FreqError:
            return None

    def _refitted(self, chronology: Chronology) -> Fit:
        raise NotImplementedError

    def _own_limits(self, level: float) -> Limits:
        raise NotImplementedError

    def _prepared(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        if kind not in ("calibrated", self.own_band):
            raise NoBand("A fit to a chronology has only its own kind of band. Choose the default kind.")
        return self._own_limits(level)

    def predictive_level(self, T: Any, replicates: int = 2000, seed: int = 0) -> Value:
        raise NoBand("A fit to a chronology has no calibrated draws. Fit the gauged values by another method.")

    def standard_error(self, T: Any) -> Value:
        raise NoVariance(_NO_ERRORS)

    def param_errors(self) -> dict[str, float]:
        raise NoVariance(_NO_ERRORS)

    @quiet
    def goodness(self, replicates: int = 999, seed: int = 0) -> Goodness:
        """Measures of the gauged values alone, without p-values."""
        return replace(goodness_of(self._fitted, 0, 0), aic=np.nan, bic=np.nan)


class BulletinFit(HistoricFit):
    own_band = "ema"

    def __init__(self, chronology: Chronology, context: Context, options: dict[str, Any]) -> None:
        if unknown := set(options) - set(bulletin_steps.OPTIONS):
            raise FreqError(
                f"Bulletin 17C takes {', '.join(bulletin_steps.OPTIONS)}, so leave out {listed(sorted(unknown))}."
            )
        self._options = chronology.options | options
        self.bulletin = bulletin_steps.analyse(years_of(chronology), **self._options)
        super().__init__(BULLETIN, self.bulletin.theta, chronology, context)

    @property
    def options(self) -> dict[str, Any]:
        found = self.bulletin
        low = {"mgbt": "mgbt", "none": None, "fixed": found.low_threshold}[found.test]
        return {
            "regional_skew": found.regional_skew,
            "skew": found.skew,
            "weighting": found.weighting,
            "low_outliers": low,
        }

    @property
    def low_outliers(self) -> int:
        return int(self.bulletin.low.sum())

    @property
    def low_outlier_threshold(self) -> float:
        return self.bulletin.low_threshold

    @property
    def station_skew(self) -> float:
        return float(self.bulletin.station_theta[2])

    @property
    def station_skew_mse(self) -> float:
        return self.bulletin.station_skew_mse

    def _own_notes(self) -> list[Note]:
        notes = []
        if self.low_outliers:
            message = f"Low outliers, counted only as below {figure(self.low_outlier_threshold)}: {self.low_outliers:,}"
            notes.append(Note.info("low_outliers", f"{message} ({listed(self._years.year[self.bulletin.low], 40)})."))
        if self.bulletin.regional_skew is None:
            message = (
                "The skew is the station's alone. Bulletin 17C weights it with a regional skew, where one is known."
            )
            notes.append(Note.info("station_skew", message))
        return notes

    def _period_notes(self, periods: Array) -> tuple[Note, ...]:
        censored_share = float(self._fitted.cdf(np.array(self.low_outlier_threshold)).below)
        if not (frequent := periods[1 - 1 / periods < censored_share]).size:
            return super()._period_notes(periods)
        message = f"Values up to T = {frequent.max():.3g} lie among the low outliers, which the curve does not follow."
        return (Note("among_low_outliers", message), *super()._period_notes(periods))

    def _refitted(self, chronology: Chronology) -> Fit:
        return fit_chronology(chronology, BULLETIN, self._options)

    def _own_limits(self, level: float) -> Limits:
        try:
            limits = BulletinLimits(self.bulletin.errors, self.bulletin.theta)
        except np.linalg.LinAlgError:
            limits = None
        if not limits or not limits.exist:
            raise NoBand("Bulletin 17C's limits do not exist for a record so short or so much censored.")
        message = (
            "The record is so short or so much censored that these limits are rough, and may differ from PeakFQ's."
        )
        return Limits(
            partial(limits.at, level=level), level, "ema", notes=(Note("rough_limits", message),) * limits.bent
        )


class LikelihoodFit(HistoricFit):
    own_band = "profile"

    def __init__(self, model: Model, chronology: Chronology, context: Context) -> None:
        self._data = observations_of(chronology)
        exact = self._data.values[0]
        if exact.size < model.estimator.minimum_size or not np.ptp(exact):
            raise FreqError(
                f"Too few values: this fit needs {model.estimator.minimum_size} exact peaks, not all equal."
            )
        if (exact == 0).sum() > 1:
            raise FreqError(
                "Several peaks are zero, which this likelihood cannot explain. Use Bulletin 17C (lp3, ema)."
            )
        (theta, _), likelihood = censored.maximise(model.family, self._data)
        if not np.isfinite(theta).all():
            raise FreqError(
                f"The {model.family.label} likelihood has no regular maximum for this chronology. Check the "
                "thresholds, or use the Gumbel or Bulletin 17C."
            )
        self.log_likelihood = float(likelihood[0])
        super().__init__(model, theta[:, 0], chronology, context)

    def _refitted(self, chronology: Chronology) -> Fit:
        return fit_chronology(chronology, self._fitted.model, {})

    def _own_limits(self, level: float) -> Limits:
        family, (location, scale, *shapes) = self._fitted.family, self._fitted.theta
        data, (mean,), (unit,) = self._data.standardised()
        peak = np.array([(location - mean) / unit, np.log(scale / unit), *shapes])

        def likelihood(point: Array) -> Surface:
            return censored.surface(family, data.take(np.zeros(point.shape[1], dtype=int)), point)

        drop = special.ndtri((1 + level) / 2) ** 2 / 2
        return Limits(lambda p: mean + unit * contour_limits(family, likelihood, peak, drop, p), level, "profile")


def observations_of(chronology: Chronology) -> censored.Observations:
    years = years_of(chronology)
    values, rest = years.lower[years.exact], ~years.exact
    # "Below the threshold" reaches all the way down, though it is written as from 0.
    lower = np.where(years.lower[rest] == 0, -np.inf, years.lower[rest])
    ends, counts = np.unique([lower, years.upper[rest]], axis=1, return_counts=True)
    return censored.Observations(
        values[None], np.ones((1, values.size)), ends[:1], ends[1:], counts[None].astype(float)
    )


@quiet
def fit_chronology(chronology: Chronology, model: Model, options: dict[str, Any], sample: Sample | None = None) -> Fit:
    """`sample` is the one that the chronology was made from, if any."""
    if chronology.has_history and not uses_history(model):
        raise FreqError(
            f"{model.label} cannot use historic floods or intervals. Use Bulletin 17C (lp3, ema), or maximum "
            f"likelihood (ml) with {', '.join(censored.FAMILIES_WITH_HISTORY)}; or fit the gauged values alone."
        )
    context = context_of(sample or gauged_sample(chronology))._replace(notes=chronology.notes)
    if model == BULLETIN:
        return BulletinFit(chronology, context, options)
    if chronology.has_history:
        return LikelihoodFit(model, chronology, context)
    context = context_of(gauged_sample(chronology))._replace(notes=chronology.notes)
    return Fit(solved(model, context, "auto"), context)


def with_history(model: Model) -> Model:
    """The nearest model that can use historic floods."""
    if model.dist == "lp3":
        return BULLETIN
    return Model.of(model.dist if model.dist in censored.FAMILIES_WITH_HISTORY else "gev", "ml")
