"""The changing model of an analysis."""

import pandas as pd

from freqcore import Dataset, FreqError, read
from freqcore.answers.trend_outlook import Change, Outlook, change_of
from freqcore.io.tables.headings import role_of
from freqcore.series.covariates import covariate_in
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source

_CHOICES = (
    *("trend_dist", "changes", "follows", "step_year", "covariate", "design_year", "extrapolate", "life", "risk"),
    *("level", "seed"),
)


def _table(analysis: Analysis, column: str | None) -> Dataset:
    """The one that holds the covariate, read for this column."""
    if analysis.settings.follows == "column":
        return Source(analysis.source.files, {**analysis.source.overrides, "value_column": column}).dataset
    if not analysis.covariate_file:
        raise FreqError("Upload a table with a column of years and a column for the covariate.")
    name, content = analysis.covariate_file
    return read(content, name=name, value_column=column)


def covariate_names(analysis: Analysis) -> list[str]:
    """The columns that hold numbers, with those that only label the rows last."""
    own = analysis.settings.follows == "column"
    source = analysis.source if own else analysis.covariate_file and Source((analysis.covariate_file,))
    seen = analysis.remember("covariates", source and source.files, lambda: source and source.preview)
    taken = (analysis.value_column, analysis.source.dataset.layout.station_column) if own else ()
    names = [name for name in seen.numeric if name not in (*seen.dates, *taken)] if seen else []
    return sorted(names, key=lambda name: role_of(name) in ("station", "flag", "counter"))


def _covariate(analysis: Analysis) -> pd.Series | None:
    if analysis.settings.follows in ("time", "step"):
        return None
    names, wanted = covariate_names(analysis), analysis.settings.covariate
    if not names and analysis.settings.follows == "column":
        raise FreqError("The file has no other column of numbers. Upload a table that has the covariate.")
    table = _table(analysis, wanted if wanted in names else next(iter(names), None))
    own = analysis.source.dataset if analysis.settings.follows == "column" else None
    return covariate_in(table, analysis.record, analysis.recipe, own)


def outlook_of(analysis: Analysis) -> Outlook:
    settings, sample = analysis.settings, analysis.sample
    step = settings.step_year if settings.follows == "step" else None
    if settings.follows == "step" and step is None:
        raise FreqError("Enter the year of the step.")
    changes = ("location", "scale")[: 1 + (settings.changes == "both")]

    def fitted() -> Change:
        return change_of(sample, settings.trend_dist, changes, _covariate(analysis), step, settings.seed)

    key = (sample, settings.trend_dist, changes, settings.follows, step, settings.covariate, settings.seed)
    change = analysis.remember("change", (key, analysis.covariate_file), fitted)
    when = settings.design_year, settings.extrapolate, settings.life, settings.risk / 100
    request = (change, settings.periods, settings.level / 100, *when)
    return analysis.remember("outlook", request, lambda: Outlook(*request))


def reported_outlook(analysis: Analysis) -> Outlook | None:
    if not analysis.settings.report_trend:
        return None
    try:
        return outlook_of(analysis)
    except FreqError as error:
        raise FreqError(
            f"The changing model cannot be reported; mend it or take it out on the Trend page. {error}"
        ) from None


def stand_in(analysis: Analysis) -> Analysis | None:
    """An example with annual values and the same choices, where the loaded example has none."""
    if not analysis.source.example or analysis.sample.series in ("annual", "maxima", "minima"):
        return None
    other = analysis.remember("trend-example", None, lambda: Analysis.of_example("fish-maxima"))
    other.settings.update(**{name: analysis.settings.plain(name) for name in _CHOICES})
    other.covariate_file = analysis.covariate_file
    return other
