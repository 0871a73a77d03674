"""The table of low flows that a document describes, and the changes that start from it."""

from dataclasses import replace

from freqcore import FreqError, Record
from freqcore.answers.answer import Answer
from freqcore.answers.request import LowFlowChoice
from freqcore.estimation.model import Model
from freqcore.series.annual import Season
from freqcore.series.flow_duration import checked_percentages
from freqcore.series.low_flow_names import USUAL_STATISTICS, Statistic
from freqcore.series.recipe import Recipe
from freqlab.state.changes import anchored, change, with_suggested_model
from freqlab.state.document import Document
from freqlab.state.settings import SETTINGS, settings_of

_CUSTOMARY = USUAL_STATISTICS[1]  # 7Q10
# Each of these would make the current fit another curve than the row's.
_NOT_OF_A_ROW = ("total", "duration", "neighbour", "pooled", "combined")
_SIGNS_OF_WORK = (*_NOT_OF_A_ROW, "own_model", "own_period", "adopted", "report_trend", "report_region")


def like_records(document: Document) -> list[Record]:
    """Those that measure what the one shown does."""
    columns = document.source.columns
    return [record for name, record in document.source.dataset.items() if columns[name] == document.here.column]


def _recipe(document: Document, record: Record) -> Recipe:
    """With the choices made for the record's minima, whichever series is shown."""
    return document.settings_at(document.place_of(record)._replace(series="minima")).recipe


def _model(document: Document) -> Model | None:
    return Model.parse(code) if (code := document.settings.low_flow_model) else None


def low_flow_choice(document: Document) -> LowFlowChoice:
    """Values that were set aside are named by their events, as they will be once a row is opened."""
    settings, document = document.settings, anchored(document)
    records = like_records(document) if settings.low_flow_every else [document.record]
    return LowFlowChoice(
        tuple((record, _recipe(document, record)) for record in records),
        settings.low_flow_statistics,
        settings.low_flow_seasons,
        _model(document),
        checked_percentages(settings.low_flow_percentages),
    )


def reported_low_flows(document: Document) -> LowFlowChoice | None:
    """If the table was added to the report, and the record shown can have one."""
    if not document.settings.report_low_flows or document.record.kind != "continuous":
        return None
    try:
        return low_flow_choice(document)
    except FreqError as error:
        raise FreqError(f"The table of low flows cannot be reported; mend it or take it out. {error}") from None


def low_flow_answer(document: Document) -> Answer:
    answer = document.answer
    return replace(answer, request=replace(answer.request, low_flows=low_flow_choice(document)))


def open_row(document: Document, station: str, season: Season, statistic: Statistic) -> Document:
    """With that row of the table as the current fit."""
    first, last = season or (0, document.settings_at(document.here._replace(series="minima")).season_last)
    document = change(anchored(document), station=station, series="minima")
    document = change(
        document,
        minima_days=statistic.days,
        season_first=first,
        season_last=last,
        window="inside" if season else Recipe.window,
        T=statistic.period,
        **{name: setting.default for name, setting in SETTINGS.items() if name in _NOT_OF_A_ROW},
    )
    if model := _model(document):
        return document.with_settings(**settings_of(model), own_model=True)
    return with_suggested_model(document)


def led_by_low_flows(document: Document) -> Document:
    """For a report of the table. Unless the current fit is the user's own work, the 7Q10 takes its place."""
    settings = document.settings
    worked_on = any(settings[name] for name in SETTINGS if name in _SIGNS_OF_WORK)
    if settings.series != "all" and (settings.series != "maxima" or worked_on):
        return document
    statistic = _CUSTOMARY if _CUSTOMARY in settings.low_flow_statistics else settings.low_flow_statistics[0]
    opened = open_row(document, document.record.name, settings.low_flow_seasons[0], statistic)
    try:
        _ = opened.answer.fit
    except FreqError:  # its row says why
        return document
    return opened
