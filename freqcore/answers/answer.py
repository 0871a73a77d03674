"""The results of one request. Each is worked out when it is first read."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import TypeVar

import numpy as np

from freqcore.answers.by_duration import DurationAnswer, duration_answer
from freqcore.answers.low_flow_rows import low_flow_table
from freqcore.answers.low_flow_table import LowFlowTable, low_flow_section
from freqcore.answers.neighbours import extended_sample, extension_section
from freqcore.answers.pooling import HISTORY_UNUSED, Pooling, pooled_curve, region_of
from freqcore.answers.priors import LendingStations
from freqcore.answers.request import OrdersChoice, Request
from freqcore.answers.seasons import (
    NOT_BLENDED,
    SEASONS_WITHOUT_HISTORY,
    season_model,
    season_samples,
    union_of,
    union_section,
)
from freqcore.answers.site import SiteAnswer, site_curve
from freqcore.answers.trend_outlook import Outlook, change_of
from freqcore.assessment.suggestion import suggest
from freqcore.assessment.verdict_reasons import judged_period
from freqcore.context import context_of
from freqcore.curves.curve import Fit, fitted_of
from freqcore.curves.design_values import Design, across_notes, design
from freqcore.curves.dry import COUNTED, counts_dry_years
from freqcore.curves.historic import BULLETIN, uses_history
from freqcore.curves.kind import Section
from freqcore.errors import FreqError, Note
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_chronology, fit_model
from freqcore.io.record import Record
from freqcore.memo import Memo
from freqcore.numerics.arrays import Array
from freqcore.numerics.progress import Progress, unwatched
from freqcore.series.chronology import Chronology
from freqcore.series.extended_history import chronology_with_estimates
from freqcore.series.flow_duration import FlowDuration, duration_of
from freqcore.series.history import History, has_history
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample, extension_of, gauged_part
from freqcore.series.sampling import sample_of
from freqcore.series.selection import prepared

_FITS_KEPT = 8  # the current one, and those pinned beside it
_COMMON_KEPT = 128  # results of each step, for all users together
_NO_HISTORY = History()
T = TypeVar("T")


@cache
def _common(function: Callable[..., T]) -> Callable[..., T]:
    return lru_cache(_COMMON_KEPT)(function)


@dataclass(frozen=True)
class Answer:
    """Answers that share a `memo` share every step that their requests have in common.

    Those on a `public` record, such as an example, share its samples, fits and design values throughout the process.
    """

    record: Record
    request: Request
    memo: Memo = field(default_factory=Memo, compare=False, repr=False)
    public: bool = False

    def shared(self, function: Callable[..., T]) -> Callable[..., T]:
        """Floods or a prior that a user has chosen are that user's data, whatever the record."""
        plain = self.request.history == _NO_HISTORY and self.request.prior is None
        return _common(function) if self.public and plain else function

    def with_model(self, model: Model) -> "Answer":
        """The same sample, history and band, by another model."""
        request = replace(self.request, model=model, trend=None, region=None, orders=OrdersChoice())
        return replace(self, request=replace(request, pooled=None, ungauged=None, two_seasons=None, combined=None))

    @property
    def prepared(self) -> Record:
        """The record as it is drawn."""
        return self.memo(prepared, self.record, self.request.recipe)

    @property
    def gauged(self) -> Sample:
        """The record's own values."""
        return self.memo(self.shared(sample_of), self.record, self.request.recipe, keep=3)

    @property
    def sample(self) -> Sample:
        """With any years that a neighbour adds."""
        request = self.request
        if request.neighbour is None:
            return self.gauged
        choices = request.recipe, self.gauged, request.neighbour, request.history.floods
        return self.memo(self.shared(extended_sample), self.record, *choices)

    @property
    def alone(self) -> "Answer":
        """The same request with no neighbour, and neither pooled nor split into seasons."""
        return replace(self, request=replace(self.request, neighbour=None, pooled=None, combined=None))

    @property
    def by_seasons(self) -> "Answer":
        """The answer whose fit is the union that this one has as a further curve."""
        choice = self.request.two_seasons
        assert choice
        return replace(self, request=replace(self.alone.request, model=choice.model, combined=choice, two_seasons=None))

    @property
    def whole_sample(self) -> Sample:
        """With the values that the user set aside."""
        return self.memo(self.shared(sample_of), self.record, replace(self.request.recipe, aside=()), keep=3)

    @property
    def has_history(self) -> bool:
        """Whether more is known than the gauged peaks."""
        return has_history(self.record, self.gauged, self.request.history)

    @property
    def chronology(self) -> Chronology:
        return self.memo(chronology_with_estimates, self.record, self.sample, self.request.recipe, self.request.history)

    @property
    def model(self) -> Model:
        if self.request.pooled:
            return Model.of(self.request.pooled.dist, "lmom")
        if self.request.combined:
            return season_model(self.request.combined, self.sample, self.request.borrow)
        return self.request.model or suggest(self.sample, self.request.borrow).model

    @property
    def label(self) -> str:
        """The name of the fit, with what it borrows from other stations."""
        if self.request.pooled:
            return f"{self.model.family.label} · Pooled with the region"
        if self.request.combined:
            return f"{self.model.label}, two seasons"
        with suppress(FreqError):  # said where the fit is shown
            if self.sample.tail == "lower" and not self.sample.values.all() and counts_dry_years(self.fit):
                return COUNTED
        return f"{self.model.label}, extended record" if self.request.neighbour else self.model.label

    @property
    def _with_prior(self) -> Model | None:
        """The model that was asked for. A blend takes the request's prior, unless it names its own."""
        model, prior = self.request.model, self.request.prior
        if not (model and model.prior and prior) or model.options:
            return model
        if isinstance(prior, LendingStations):
            prior = self.memo(LendingStations.prior_for, prior, self.sample)
        return model.with_prior(prior)

    @property
    def fit(self) -> Fit:
        request = self.request
        if request.pooled:
            return self.memo(pooled_curve, self.pooling().region, self.record.name, request.pooled.dist)
        if request.combined:
            return self.memo(union_of, self.season_samples, self.model, request.zeros, self._annual)
        choices = self._with_prior, request.zeros, request.band.rate_error, request.history, request.with_history
        fit = self.shared(_fit)
        return self.memo(fit, self.record, self.sample, request.recipe, *choices, request.borrow, keep=_FITS_KEPT)

    @property
    def season_samples(self) -> tuple[Sample, ...]:
        """Those of the two seasons whose union is the fit."""
        assert self.request.combined
        return self.memo(season_samples, self.record, self.request.recipe, self.request.combined.season)

    @property
    def _annual(self) -> Fit | Sample:
        """What stands beside a union. If the model cannot be fitted to the annual values, their own model is."""
        with suppress(FreqError):
            return self.alone.fit
        return self.gauged

    @property
    def design(self) -> Design:
        return self.memo(self.shared(design), self.fit, self.request.periods, self.request.band)

    @property
    def across_notes(self) -> tuple[Note, ...]:
        """On the band across families, where that is drawn."""
        return self.shared(across_notes)(self.fit, self.request.band, self.request.period)

    @property
    def headline(self) -> Design:
        """The one design value that stands for the fit: the user's, or else that at which the verdict is given."""
        return design(self.fit, self.request.design_period or judged_period(fitted_of(self.fit)), self.request.band)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Those of the design values, and on how the rate of events enters their limits."""
        request, sample, notes = self.request, self.sample, self.design.notes
        if request.pooled and self.has_history:
            notes = (*notes, HISTORY_UNUSED)
        if request.combined and self.alone.model.prior:
            notes = (*notes, NOT_BLENDED)
        if request.combined and self.has_history:
            notes = (*notes, SEASONS_WITHOUT_HISTORY)
        if not (sample.observed_years and sample.period_unit == "years"):
            idle = Note("idle_flag", "--rate-error has no effect, since no rate of events enters these design values.")
            return (*notes, idle) if request.rate_error_asked else notes
        if self.design.band and not request.band.rate_error:
            return (
                *notes,
                Note.info("rate_known", "The limits take the rate of events as known, and leave out its error."),
            )
        return notes

    @property
    def outlook(self) -> Outlook:
        """The changing model."""
        request, trend = self.request, self.request.trend
        assert trend
        model = trend.dist, trend.changes, trend.step, trend.covariates, trend.own_file, request.band.seed
        change = self.memo(change_of, self.record, request.recipe, self.sample, self.has_history, *model)
        return self.memo(Outlook, change, trend, request.periods, request.band.level)

    def low_flows(self, progress: Progress = unwatched) -> LowFlowTable:
        """The table of low flows. Its bands are its own, whatever became of that of the current fit."""
        request = self.request
        assert request.low_flows
        choices = request.low_flows, replace(request.band, withheld=""), request.zeros
        return self.memo(low_flow_table, *choices, asking=self, progress=progress)

    @property
    def flow_duration(self) -> FlowDuration:
        assert self.request.low_flows
        return self.memo(duration_of, self.record, self.request.recipe, self.request.low_flows.percentages)

    @property
    def low_flow_section(self) -> Section:
        table = self.low_flows()
        try:
            return low_flow_section(table, self.flow_duration)
        except FreqError as reason:
            return low_flow_section(table, reason)

    def pooling(self, station: str | None = None, progress: Progress = unwatched) -> Pooling:
        """The region, and the record's curve in it or that of another `station`."""
        request, choice = self.request, self.request.region or self.request.pooled
        assert choice
        members = choice.network, choice.outside, choice.fewest, choice.correlation, choice.most_values
        region = self.memo(region_of, *members, request.band.replicates, request.band.seed, progress=progress)
        station = station or self.record.name
        has_history = station == self.record.name and self.has_history
        return self.memo(Pooling, region, choice, station, request.periods, request.band.level, has_history)

    @property
    def durations(self) -> DurationAnswer:
        """The curves across durations."""
        request = self.request
        assert request.durations
        return duration_answer(request.durations, request.periods, request.period, request.band, self.memo)

    @property
    def site(self) -> SiteAnswer:
        """The curve of the site that has no gauge."""
        request = self.request
        assert request.ungauged
        return self.memo(SiteAnswer, self.memo(site_curve, request.ungauged), request.periods, request.band)

    @property
    def gauged_values(self) -> Array:
        """The design values of the model on the record's own values; NaN if it cannot be fitted to them."""
        with suppress(FreqError):
            return np.ravel(self.alone.fit.return_level(self.request.periods))
        return np.full(len(self.request.periods), np.nan)

    def sections(self, full: bool = False) -> list[Section]:
        """All that is shown besides the design values. Only a report wants them in `full`."""
        request = self.request
        found = request.band.sections(self.fit, request.period, full)
        if extension := extension_of(self.sample):
            found.append(extension_section(extension, self.design, self.gauged_values))
        if request.low_flows:
            found.append(self.low_flow_section)
        try:
            if request.trend:
                found.append(self.outlook.section)
        except FreqError as error:
            raise FreqError(f"The changing model cannot be reported; mend it or take it out. {error}") from None
        try:
            if request.region:
                found.append(self.pooling().section)
        except FreqError as error:
            raise FreqError(f"The pooled curve cannot be reported; mend it or take it out. {error}") from None
        try:
            if request.two_seasons:
                found.append(
                    union_section(self.by_seasons.design, request.period)._replace(notes=self.by_seasons.notes)
                )
        except FreqError as error:
            raise FreqError(f"The two seasons cannot be reported; mend them or take them out. {error}") from None
        try:
            if request.durations:
                found.append(self.durations.section)
        except FreqError as error:
            raise FreqError(f"The durations cannot be reported; mend them or take them out. {error}") from None
        return [*found, self.site_section] if request.ungauged else found

    @property
    def site_section(self) -> Section:
        try:
            return self.site.section
        except FreqError as error:
            raise FreqError(f"The site with no gauge cannot be reported; mend it or take it out. {error}") from None


def _fit(
    record: Record,
    sample: Sample,
    recipe: Recipe,
    model: Model | None,
    zeros: str,
    rate_error: bool,
    history: History,
    with_history: bool,
    borrow: bool,
) -> Fit:
    known, able = has_history(record, gauged_part(sample), history), bool(model and uses_history(model))
    if model and (model == BULLETIN or (known and able and with_history)):
        return fit_chronology(chronology_with_estimates(record, sample, recipe, history), model, {}, sample)
    context = context_of(sample) if rate_error else context_of(sample).with_rate_known
    if known:
        cause = "is not set to use" if able else "cannot use"
        message = (
            f"This fit {cause} the historic floods or intervals. Bulletin 17C and maximum likelihood with history do."
        )
        context = context._replace(notes=(*context.notes, Note("history_unused", message)))
    return fit_model(context, model, zeros, borrow)
