"""The changing model that a document asks for."""

from freqcore import Dataset, FreqError
from freqcore.answers.request import TrendChoice
from freqcore.io.preview import preview
from freqcore.io.tables.headings import role_of
from freqcore.series.covariates import covariate_overrides, read_covariate
from freqlab.state import opening
from freqlab.state.document import Document
from freqlab.state.source import Source

_CHOICES = (
    *("trend_dist", "changes", "follows", "step_year", "covariate", "design_year", "extrapolate", "life", "risk"),
    *("level", "seed"),
)


def covariate_names(document: Document) -> list[str]:
    """The columns that hold numbers, with those that only label the rows last."""
    source, seen, taken = document.source, None, []
    if document.settings.follows == "column":
        seen, taken = source.preview, [document.value_column, source.dataset.layout.station_column]
    elif file := document.tables.get("covariate_file"):
        _, content = file
        seen = source.memo(preview, content, {})
    names = [name for name in seen.numeric if name not in (*seen.dates, *taken)] if seen else []
    return sorted(names, key=lambda name: role_of(name) in ("station", "flag", "counter"))


def _read_for(source: Source, column: str) -> Dataset:
    if len(source.files) > 1:  # each may have its own decimal mark
        return Source(source.files, {**source.overrides, "value_column": column}).dataset
    ((_, content),) = source.files
    return Source(source.files, covariate_overrides(content, column, source.overrides)).dataset


def _read_table(name: str, content: bytes, column: str | None) -> Dataset:
    return read_covariate(content, column, name)


def _covariates(document: Document) -> Dataset:
    """The table that holds the covariate, read for its column."""
    names, settings, source = covariate_names(document), document.settings, document.source
    column = settings.covariate if settings.covariate in names else next(iter(names), None)
    if settings.follows == "column":
        if column is None:
            raise FreqError("The file has no other column of numbers. Upload a table that has the covariate.")
        return source.memo(_read_for, source, column)
    if "covariate_file" not in document.tables:
        raise FreqError("Upload a table with a column of years and a column for the covariate.")
    return source.memo(_read_table, *document.tables["covariate_file"], column)


def trend_choice(document: Document) -> TrendChoice:
    settings = document.settings
    if settings.follows == "step" and settings.step_year is None:
        raise FreqError("Enter the year of the step.")
    return TrendChoice(
        dist=settings.trend_dist,
        changes=("location", "scale") if settings.changes == "both" else ("location",),
        step=settings.step_year if settings.follows == "step" else None,
        covariates=_covariates(document) if settings.follows in ("column", "table") else None,
        own_file=document.source.dataset if settings.follows == "column" else None,
        year=settings.design_year,
        extrapolate=settings.extrapolate,
        life=settings.life,
        risk=settings.risk / 100,
    )


def stand_in(document: Document) -> Document | None:
    """An example with annual values and the same choices, where the loaded example has none."""
    if not document.source.example or document.answer.sample.series in ("annual", "maxima", "minima"):
        return None
    other = document.source.memo(opening.example, "fish-maxima")
    choices = {name: document.settings.plain(name) for name in _CHOICES}
    return Document(other.source, other.choices, document.tables).with_settings(**choices)
