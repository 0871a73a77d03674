"""What the fits to a chronology share, and maximum likelihood with historic floods."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special, stats

from freqcore.assessment import fit_notes
from freqcore.assessment.candidates import field_of
from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault, disagreement, judged_periods, too_large
from freqcore.context import Context, context_of, solved
from freqcore.curves.curve import Fit, fitted_of
from freqcore.curves.design_values import BandChoice
from freqcore.curves.historic_tables import chronology_tables, quantile_table
from freqcore.curves.kind import Section
from freqcore.curves.method_words import METHOD_WORDS
from freqcore.curves.stationary import SampleFit
from freqcore.errors import FreqError, Note, TooFewPeaks
from freqcore.estimation import censored
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.newton import Surface
from freqcore.numerics.probabilities import Probabilities
from freqcore.series.chronology import Chronology, gap_notes, threshold_notes, years_of
from freqcore.series.sample import Sample, with_estimates_of
from freqcore.uncertainty.band import Limits
from freqcore.uncertainty.contour import contour_limits
from freqcore.wording import figure

BULLETIN = Model.of("lp3", "ema")
_SHORTEST_TESTED = 10  # a shorter period was drawn around its floods


def uses_history(model: Model) -> bool:
    """Whether the model can take historic floods and intervals."""
    return model == BULLETIN or (model.method == "ml" and model.dist in censored.FAMILIES_WITH_HISTORY)


def gauged_sample(chronology: Chronology) -> Sample:
    """The exact peaks of the gauged years."""
    years = years_of(chronology)
    gauged = years.exact & ~years.historic
    if not gauged.any():
        raise FreqError("The chronology has no gauged value. Give at least some years an exact peak.")
    values = pd.Series(years.lower[gauged], pd.Index(years.year[gauged], name="year"))
    return Sample(chronology.station, values, chronology.variable, chronology.unit, series="annual")


class HistoricFit(Fit):
    """A fit to a chronology, in which `n` counts every year that says something, the quiet ones too."""

    _kind_name = "A fit to a chronology"

    def __init__(self, model: Model, theta: Array, chronology: Chronology, context: Context) -> None:
        self.chronology = self._chronology = chronology
        self._years = years_of(chronology)
        values = context.values[context.values > 0] if model.family.positive else context.values
        super().__init__(Fitted(model, theta, np.sort(values), floor=context.floor), context)

    @property
    def n(self) -> int:
        return self._years.year.size

    def _own_notes(self) -> list[Note]:
        return [
            *gap_notes(self.chronology),
            *threshold_notes(self.chronology),
            *(Note("unlikely_extreme", fault.reason) for fault in self._faults),
            Note.info("no_variance", f"{self._kind_name} has no standard errors. Use its band."),
        ]

    @cached_property
    def _faults(self) -> list[Fault]:
        """The tests of fit assume a complete sample, so these ask only what a chronology can answer."""
        years, faults = self._years, []
        largest = float(years.lower.max())
        chance = float(self._fitted.cdf(np.array(largest)).above)
        if not chance:
            bound = figure(float(self._fitted.quantile(Probabilities(np.array(1.0)))))
            faults.append(
                Fault(
                    "doubtful",
                    f"It calls anything above {bound} impossible, yet {figure(largest)} was seen.",
                    "unlikely_extreme",
                )
            )
        elif -np.expm1(self.n * np.log1p(-chance)) < fit_notes.UNLIKELY:
            faults.append(
                Fault(
                    "doubtful",
                    f"By this fit, a flood of {figure(largest)} is unlikely in {self.n:,} years.",
                    "unlikely_extreme",
                )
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
                faults.append(
                    Fault(
                        "doubtful",
                        f"{seen}, where the fit expects {expected}. Check that threshold.",
                        "unlikely_extreme",
                    )
                )
        return faults

    def _examined(self) -> Findings:
        shared, ways_out = sample_faults(self._context)
        apart = self._faults_at(judged_periods(self._fitted))
        good = "Its largest floods are in line with the curve, and other families that fit the gauged peaks agree."
        return Findings([*self._faults, *too_large(self._fitted, "year"), *apart, *shared], good, ways_out)

    def _faults_at(self, periods: Array) -> list[Fault]:
        """History rightly moves the curve, so other families are compared with the fit to the gauged peaks alone."""
        alone = self.without_history if self.chronology.has_history else self
        if alone is None:
            return []
        fitted = fitted_of(alone)
        followed = periods[fitted.level(fitted.recurrence.probabilities(periods)) >= self._censored_below]
        faults = disagreement(fitted, field_of(context_of(gauged_sample(self.chronology))), followed, "year")
        where = "" if alone is self else "Without the history: "
        return [Fault("doubtful", where + fault.reason, fault.code) for fault in faults]

    @cached_property
    @quiet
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

    def _method_sentences(self) -> list[str]:
        family, how = self._fitted.family, METHOD_WORDS[self.method].how
        return [
            f"The {family.label} family was fitted to a chronology of {self.n:,} years by {how}.",
            family.convention,
        ]

    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        tables = chronology_tables(self.chronology) | {"Quantiles": quantile_table(self, choice)} if full else {}
        return [Section("history", "The chronology", self._history_sentences(choice.level, T), tables)]

    def _history_sentences(self, level: float, T: float) -> list[str]:
        """What the history changed in the value and its band."""
        if not self.without_history:
            return []

        def told(fit: Fit) -> str:
            found = BandChoice(level, self._band_kinds[0]).design(fit, T)
            limits = f" ({found.span()})" if found.band else ""
            return figure(found.estimate[0]) + limits

        alone = told(self.without_history)
        return [f"With the history, the {T:,g}-year value is {told(self)}. From the gauged peaks alone it is {alone}."]


class LikelihoodFit(HistoricFit):
    """Maximum likelihood, with a term for each year that is known only to lie in an interval."""

    _band_kinds = ("profile",)

    def __init__(self, model: Model, chronology: Chronology, context: Context) -> None:
        self._data = observations_of(chronology)
        exact = self._data.values[0]
        if exact.size < model.estimator.minimum_size or not np.ptp(exact):
            raise TooFewPeaks(
                f"Too few values: this fit needs {model.estimator.minimum_size} exact peaks, not all equal."
            )
        if (exact == 0).sum() > 1:
            raise FreqError("Several peaks are zero, which this likelihood cannot explain. Use Bulletin 17C.")
        (theta, _), likelihood = censored.maximise(model.family, self._data)
        if not np.isfinite(theta).all():
            raise FreqError(
                f"The {model.family.label} likelihood has no regular maximum for this chronology. Check the "
                "thresholds, or use the Gumbel or Bulletin 17C."
            )
        self.log_likelihood = float(likelihood[0])
        super().__init__(model, theta[:, 0], chronology, context)

    def _refitted(self, chronology: Chronology) -> Fit:
        return gauged_fit(chronology, self._fitted.model)

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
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


def gauged_fit(chronology: Chronology, model: Model, made_from: Sample | None = None) -> Fit:
    """The plain fit, for a chronology that holds nothing but gauged peaks."""
    context = context_of(with_estimates_of(gauged_sample(chronology), made_from))._replace(notes=chronology.notes)
    return SampleFit(solved(model, context, "auto"), context)


def with_history(model: Model) -> Model:
    """The nearest model that can use historic floods."""
    if model.dist == "lp3":
        return BULLETIN
    return Model.of(model.dist if model.dist in censored.FAMILIES_WITH_HISTORY else "gev", "ml")
