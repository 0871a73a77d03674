"""One user's session: the document, those before it, and the answers that the pages read."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from freqcore import Fit, FreqError, Record, Sample
from freqcore.answers.answer import Answer
from freqcore.answers.request import RegionChoice, TrendChoice
from freqcore.curves.design_values import BandChoice
from freqcore.curves.plotting import period_grid
from freqcore.estimation.estimator import Pair
from freqcore.estimation.model import Model
from freqcore.memo import Memo
from freqlab.state import changes, opening
from freqlab.state.document import Document
from freqlab.state.durations import reported_durations
from freqlab.state.low_flows import reported_low_flows
from freqlab.state.seasons import seasons_choice
from freqlab.state.settings import Settings
from freqlab.state.site import site_choice
from freqlab.state.source import Source
from freqlab.state.stations import region_choice, stations_of
from freqlab.state.trend import trend_choice

_MOST_UNDONE, _MOST_SOURCES = 100, 3


def _pair_for(pair: Pair, sample: Sample) -> Pair:
    values = sample.values.to_numpy() - ((sample.threshold or 0) if sample.excess else 0)
    return pair.for_sample(values[values > 0])


class Analysis:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.earlier: list[Document] = []
        self.halted_band: tuple[Hashable, str] = (None, "")  # its request, and why it is not made

    @classmethod
    def of_example(cls, code: str = opening.FIRST_EXAMPLE) -> "Analysis":
        return cls(opening.example(code))

    def apply(self, change: Callable[..., Document], /, *arguments: Any, **settings: Any) -> None:
        """Make a change that can be undone. If it raises, nothing changes."""
        document = change(self.document, *arguments, **settings)
        if document == self.document:
            return
        earlier = [*self.earlier, self.document][-_MOST_UNDONE:]
        while len({each.source for each in (*earlier, document)}) > _MOST_SOURCES:  # data are what takes memory
            del earlier[0]
        self.earlier = earlier
        self._show(document)

    def change(self, **settings: Any) -> None:
        self.apply(changes.change, **settings)

    def load(self, source: Source) -> None:
        self.apply(opening.load, source)

    def undo(self) -> None:
        if self.earlier:
            self._show(self.earlier.pop())

    def _show(self, document: Document) -> None:
        if document.source is not self.source:
            self.memo.clear()
        self.document = document

    @property
    def source(self) -> Source:
        return self.document.source

    @property
    def memo(self) -> Memo:
        return self.source.memo

    @property
    def settings(self) -> Settings:
        return self.document.settings

    @property
    def record(self) -> Record:
        return self.document.record

    @property
    def sample(self) -> Sample:
        return self.document.answer.sample

    @property
    def model(self) -> Model:
        return Model.of(self.settings.growth, "lmom") if self.settings.pooled else self.settings.model

    @property
    def label(self) -> str:
        """The name of the current fit, with what it borrows from other stations."""
        with suppress(FreqError):
            return self.document.answer.label
        return self.model.label

    @property
    def fit(self) -> Fit:
        return self.document.answer.fit

    @property
    def combined(self) -> bool:
        """Whether the current fit is the union of two seasons."""
        with suppress(FreqError):
            return self.settings.combined and self.document.request.combined is not None
        return False

    @property
    def explored(self) -> tuple[float, ...]:
        """The orders of a fit that the browser can redraw at other orders. It knows only the annual sample's fits."""
        return self.model.orders if self.model.pair and not self.combined else ()

    @property
    def one_curve(self) -> Fit:
        """The current fit or, in place of a union, the model's fit to the annual values."""
        return self.fit_of(self.model) if self.combined else self.fit

    def fit_of(self, model: Model) -> Fit:
        return self.document.answer.with_model(model).fit

    def pair_of(self, model: Model) -> Pair:
        """The model's orders, on axes that suit the sample."""
        assert model.pair
        with suppress(FreqError):
            return self.memo(_pair_for, model.pair, self.sample)
        return model.pair.for_sample(np.array([1.0, 9.0]))

    @property
    def overlays(self) -> tuple[str, ...]:
        return self.settings.overlays(self.fit)

    @property
    def band_request(self) -> Hashable:
        return self.fit, self.settings.request.band, self.overlays

    @property
    def band_choice(self) -> BandChoice:
        """With no band if the work on it was halted."""
        request, reason = self.halted_band
        band = self.settings.request.band
        return replace(band, withheld=reason) if reason and request == self.band_request else band

    def answer_with(self, trend: TrendChoice | None = None, region: RegionChoice | None = None) -> Answer:
        parts: dict[str, Any] = {"periods": self.settings.table_periods, "trend": trend, "region": region}
        return replace(self.document.answer, request=replace(self.document.request, **parts))

    @property
    def answer(self) -> Answer:
        """With the table of design values."""
        return self.with_band(self.answer_with())

    def with_band(self, answer: Answer) -> Answer:
        return replace(answer, request=replace(answer.request, band=self.band_choice))

    @property
    def reported(self) -> Answer:
        """With the parts that were added to the report. A pooled fit or a union is one, beside the model's own."""
        document, answer, trend, region = self.document, self.answer, None, None
        answer = replace(answer, request=replace(answer.request, low_flows=reported_low_flows(document)))
        answer = replace(answer, request=replace(answer.request, durations=reported_durations(document)))
        try:
            if self.settings.report_trend:
                trend = trend_choice(document)
        except FreqError as error:
            raise FreqError(f"The changing model cannot be reported; mend it or take it out. {error}") from None
        if self.settings.report_region or self.settings.pooled:
            region = region_choice(document, stations_of(document, "loaded").network, "loaded")
        try:
            site = site_choice(document, "loaded") if self.settings.report_ungauged else None
        except FreqError as error:
            raise FreqError(f"The site with no gauge cannot be reported; mend it or take it out. {error}") from None
        seasons = seasons_choice(self.settings) if self.combined or self.settings.report_two_seasons else None
        request = replace(answer.request, two_seasons=seasons, combined=None)
        return replace(answer, request=replace(request, trend=trend, region=region, ungauged=site, pooled=None))

    @property
    def curve_periods(self) -> np.ndarray:
        longest, n = 100.0, len(self.sample.values)
        with suppress(FreqError):
            longest = self.settings.table_periods[-1]
        with suppress(FreqError):
            n = n if self.settings.pooled else self.fit.n  # the other stations' values are not drawn
        return period_grid(n, self.sample.rate, longest)
