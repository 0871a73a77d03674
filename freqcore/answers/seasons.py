"""A record's year as two seasons: which records allow it, the union of the two, and its part in a report."""

from dataclasses import replace

import numpy as np

from freqcore.answers.request import SeasonsChoice
from freqcore.assessment.suggestion import suggest
from freqcore.context import context_of
from freqcore.curves.curve import Fit, companions_of
from freqcore.curves.design_values import Design
from freqcore.curves.kind import Section
from freqcore.errors import FreqError, Note
from freqcore.estimation.model import Model
from freqcore.fits.combine import combine
from freqcore.fits.fit import fit_model
from freqcore.io.record import Record
from freqcore.numerics.arrays import whole
from freqcore.printing import Period, mixed
from freqcore.series.aside import event_names, is_label
from freqcore.series.flood_days import PEAKS_CANNOT_TELL
from freqcore.series.naming import season_name
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample_of
from freqcore.series.seasons import Season, rest_of_year
from freqcore.wording import titled

NOT_BLENDED = Note.info(
    "seasons_not_blended", "A blend's prior describes whole years, so each season is fitted by its own L-moments."
)
SEASONS_WITHOUT_HISTORY = Note(
    "history_unused", "The seasons are fitted to the gauged record alone, without the historic floods or intervals."
)


def why_no_seasons(record: Record, recipe: Recipe) -> str:
    """Why this sample cannot be split into two seasons; empty if it can."""
    if record.kind != "continuous":
        return PEAKS_CANNOT_TELL
    if recipe.series not in ("maxima", "minima"):
        return "Two seasons need annual maxima or minima. Choose one of those series."
    if recipe.season:
        return "The sample is of one season already. Take the whole year, to split it in two."
    return ""


def season_model(choice: SeasonsChoice, annual: Sample, borrow: bool) -> Model:
    """The one that is fitted to each season."""
    model = choice.model or suggest(annual, borrow).model
    return Model.of(model.dist, "lmom") if model.prior else model


def season_samples(record: Record, recipe: Recipe, season: Season) -> tuple[Sample, ...]:
    """Those of this season and of the rest of the year. An annual value that is set aside leaves its own season."""
    if reason := why_no_seasons(record, recipe):
        raise FreqError(reason)
    first, last = (whole(month, "A month of the season", 1, 12) for month in season)
    if recipe.aside:
        events = event_names(sample_of(record, replace(recipe, aside=())), record, recipe)
        recipe = replace(recipe, aside=tuple(name for name in events if not is_label(name, recipe.series)))
    found = []
    for months in ((first, last), rest_of_year((first, last))):
        try:
            # Centred windows give every day of the year to one season. Those inside would leave out the turns.
            sample = sample_of(record, replace(recipe, season=months, window="centred"))
        except FreqError as error:
            raise FreqError(f"{season_name(months)}: {error}") from None
        notes = tuple(note for note in sample.notes if note.code not in ("aside_absent", "window"))
        found.append(replace(sample, notes=notes))
    return tuple(found)


def union_of(samples: tuple[Sample, ...], model: Model, zeros: str, annual: Fit | Sample) -> Fit:
    """The union of these seasons, each by the same model."""
    fits = []
    for sample in samples:
        assert sample.season
        try:
            fits.append(fit_model(context_of(sample), model, zeros))
        except FreqError as error:
            raise FreqError(f"{season_name(sample.season)}: {error}") from None
    return combine(fits, annual)


def union_section(design: Design, T: float) -> Section:
    """The union's own section, with the design values of every curve side by side."""
    (section,), others = design.choice.sections(design.fit, T), companions_of(design.fit)
    values = (np.ravel(each.return_level(design.periods)) for each in others.values())
    limits = design.cells(design.lower), design.cells(design.upper)
    rows = zip(map(Period, design.periods), design.estimate, *limits, *values, strict=True)
    table = mixed(rows, ["T (years)", titled("Union", design.fit.unit), "Lower", "Upper", *others])
    return section._replace(tables={**section.tables, "Design values by season": table})
