"""A whole analysis of one record, as the commands and the report ask for it."""

from dataclasses import dataclass
from functools import cached_property

from freqcore.assessment.suggestion import suggest
from freqcore.curves.design_values import BandChoice, Design, design
from freqcore.curves.historic import BULLETIN, fit_chronology, uses_history
from freqcore.curves.stationary import Fit
from freqcore.errors import Note
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.io.record import Record
from freqcore.series.history import History, chronology_of, has_history
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample_of

_NO_ROWS = History()


@dataclass(frozen=True)
class Request:
    recipe: Recipe
    model: Model | None  # None: the suggested one
    zeros: str
    periods: tuple[float, ...]
    band: BandChoice
    history: History = _NO_ROWS
    with_history: bool = False  # for maximum likelihood; Bulletin 17C always uses it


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
    return Answer(record, request, sample, fit_requested(record, sample, request))


def fit_requested(record: Record, sample: Sample, request: Request) -> Fit:
    model, history = request.model, request.history
    known = has_history(record, sample, history)
    if model and (model == BULLETIN or (known and request.with_history and uses_history(model))):
        return fit_chronology(chronology_of(record, sample, request.recipe, history), model, {}, sample)
    cause = "is not set to use" if model and uses_history(model) else "cannot use"
    unused = Note(
        "history_unused",
        f"This fit {cause} the historic floods or intervals. Bulletin 17C and maximum likelihood with history do.",
    )
    return fit_model(sample, model, request.zeros, request.band.rate_error, (unused,) * known)
