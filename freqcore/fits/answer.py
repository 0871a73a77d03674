"""A whole analysis of one record, as the commands and the report ask for it."""

from dataclasses import dataclass
from functools import cached_property

from freqcore.estimation.model import Model
from freqcore.fits.design import BandChoice, Design, design
from freqcore.fits.single import Fit, fit_model
from freqcore.fits.suggestion import suggest
from freqcore.io.record import Record
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.taking import sample_of


@dataclass(frozen=True)
class Request:
    recipe: Recipe
    model: Model | None  # None: the suggested one
    zeros: str
    periods: tuple[float, ...]
    band: BandChoice


@dataclass(frozen=True, eq=False)
class Answer:
    record: Record
    request: Request
    sample: Sample
    fit: Fit

    @property
    def model(self) -> Model:
        return self.request.model or suggest(self.sample).model

    @cached_property
    def design(self) -> Design:
        return design(self.fit, self.request.periods, self.request.band)


def answer_to(record: Record, request: Request) -> Answer:
    sample = sample_of(record, request.recipe)
    return Answer(record, request, sample, fit_model(sample, request.model, request.zeros, request.band.rate_error))
