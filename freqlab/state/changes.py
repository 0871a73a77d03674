"""What follows from a user's choice. Each change is a pure function from a document to a document.

Suggestions are written as settings, as a user would write them, so no default ever changes.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from freqcore import FreqError, Record, Sample
from freqcore.assessment.suggestion import suggest
from freqcore.assessment.verdict_reasons import USUAL_PERIODS
from freqcore.backtesting.pair_scores import at_river_pair
from freqcore.estimation.model import Model
from freqcore.series.aside import event_names, is_label
from freqcore.series.quantities import has_datum
from freqcore.series.sampling import sample_of
from freqcore.series.units import standard_unit, unit_factor, without_scale
from freqlab.state.borrowing import while_pooled
from freqlab.state.document import Document
from freqlab.state.record_settings import RecordSettings
from freqlab.state.scopes import SCOPES, Place
from freqlab.state.settings import Settings, settings_of

# A change of one of these makes another kind of sample, or takes a slip out of it, so it may want another model.
_KIND_SETTINGS = {"series", "tail", "measure", "excess", "skip_days"}
# And after one of these, a value that was typed would mean something else.
_QUANTITY_SETTINGS = {"to_unit", "total", "measure"}


def change(before: Document, **chosen: Any) -> Document:
    """The document after a user has chosen these settings."""
    chosen = while_pooled(before.settings, chosen)
    settings = _implied(before.settings, chosen) | chosen
    if before.with_settings(**settings) == before:
        return before
    changed = {name for name, value in chosen.items() if Settings.checked(name, value) != before.settings.held(name)}
    document = anchored(before) if changed & RecordSettings.table.keys() else before
    document = document.with_settings(**settings)
    for name in changed & _QUANTITY_SETTINGS if "magnitude" not in chosen else ():
        document = document.without("magnitude", document.here.widened(SCOPES[name]))
    for name in changed & _QUANTITY_SETTINGS if "site_mean" not in chosen else ():
        document = document.without("site_mean", document.here.widened(SCOPES[name]))
    # A time observed belongs to the years that it was entered for, so it is asked for again.
    if document.record.kind == "events" and "observed_years" not in chosen:
        if changed & {"first_year", "last_year"}:
            document = document.without("observed_years", Place())
        elif "station_from" in changed:
            document = document.with_settings(observed_years=None)
    if "tail" in changed and not document.settings.own_period:
        document = document.with_settings(T=USUAL_PERIODS[document.settings.tail])
    if "tail" in changed and document.settings.tail == "lower" and "log" not in chosen:
        document = document.with_settings(log=document.settings.log or suits_log_axis(document.record))
    model = document.settings.model
    if model.pair and (names := {axis.name for axis in model.pair.axes}) & chosen.keys():
        document = document.with_settings(tuned=True) if names & changed else document
    elif changed & {"dist", "method"}:
        document = with_starting_orders(document)
    if document.settings.own_model or chosen.keys() & {"dist", "method"}:
        return document
    other_station = "station" in changed and not document.source.example
    if changed & _KIND_SETTINGS or other_station or _sample(before) is None:
        return with_suggested_model(document)
    if changed & RecordSettings.table.keys() and _starts_or_stops_borrowing(before, document):
        return with_suggested_model(document)
    return document


def _starts_or_stops_borrowing(before: Document, after: Document) -> bool:
    """Whether the suggested model was in force, and the sample now differs in whether it should borrow."""
    old, new, model = _sample(before), _sample(after), before.settings.model
    if old is None or new is None or not (model.prior or model == suggest(old).model):
        return False
    return suggest(new).model.prior != model.prior


def _implied(now: Settings, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that go with these without saying."""
    implied: dict[str, Any] = {}
    if (chosen.get("dist", now.dist), chosen.get("method", now.model.method)) != (now.dist, now.model.method):
        implied["own_model"] = True
    if chosen.get("prior_source", "shipped") != "shipped":
        implied["own_model"] = True
    if "T" in chosen:
        implied["own_period"] = True
    elif "periods" in chosen and now.own_period:
        with suppress(FreqError):  # said beside the table
            implied["own_period"] = now.T in now.changed(periods=chosen["periods"]).periods
    if "threshold" in chosen:
        implied["threshold_unit"] = ""  # it is typed in the unit shown
    # Suggested as a season is chosen, and not as data are opened, so that older links and files keep their numbers.
    if "season_first" in chosen:
        seasonal = bool(Settings.checked("season_first", chosen["season_first"]))
        if seasonal != bool(now.season_first):
            implied["window"] = "inside" if seasonal else "centred"
    if "first_year" in chosen:
        implied["station_from"] = None
    return implied


def suits_log_axis(record: Record | Sample) -> bool:
    """Whether its low values are best seen on a log axis, as flows are and stages or temperatures are not."""
    values = record.values
    return bool(values.min() >= 0 and values.max() > 0) and not has_datum(record.variable, record.unit)


def _sample(document: Document) -> Sample | None:
    """The page says why there is none."""
    with suppress(FreqError):
        return document.answer.sample
    return None


def with_suggested_model(document: Document) -> Document:
    """Unchanged while there is no sample."""
    if (sample := _sample(document)) is None:
        return document
    return document.with_settings(**settings_of(suggest(sample).model), own_model=False, prior_source="shipped")


def with_starting_orders(document: Document) -> Document:
    """On a user's own floods the sliders start where real rivers favour, unless the user has set them."""
    sample = None if document.source.example or document.settings.tuned else _sample(document)
    return document.with_settings(**settings_of(at_river_pair(document.settings.model, sample))) if sample else document


def model_with(document: Document, dist: str, method: str) -> Model:
    """The model that a choice of this family and method would lead to."""
    return change(document, dist=dist, method=method).settings.model


def start_station_at(document: Document, year: int) -> Document:
    """A break in one station's record says nothing of the others."""
    if len(document.stations) == 1:
        return change(document, first_year=year)
    return change(document, station_from=year)


def form_region(document: Document, names: Iterable[str], members: Iterable[str], by_ratios: bool = False) -> Document:
    """Of the `members` among the stations with these `names`."""
    kept = set(members)
    return document.with_settings(outside=[name for name in names if name not in kept], picked_by_ratios=by_ratios)


def anchored(document: Document) -> Document:
    """With each choice written so that it keeps its meaning when the sample is taken another way.

    A value set aside is named by its event, and a threshold has its unit.
    """
    for place, own in document.choices.items():
        labelled = any(is_label(name, place.series or "") for name in own.get("aside", ()))
        unitless = isinstance(own.get("threshold"), float) and "threshold_unit" not in own
        if (labelled or unitless) and (record := record_at(document, place)):
            settings = document.settings_at(place._replace(station=record.name))
            with suppress(FreqError):  # there is no sample to find the events in
                anchor = _events_set_aside if labelled else _threshold_with_unit
                document = document.with_settings_at(place, **anchor(document, record, settings))
    return document


def shown_threshold(document: Document) -> str:
    """In the unit shown, whichever it was typed in."""
    settings = document.settings
    with suppress(FreqError):
        if settings.threshold is not None and settings.threshold_unit not in ("", standard_unit(document.unit)):
            return f"{settings.threshold / unit_factor(document.unit, settings.threshold_unit):.6g}"
    return settings.plain("threshold")


def record_at(document: Document, place: Place) -> Record | None:
    """A record at this place, the chosen one for preference; None if the data as now read have none."""
    records, columns = (document.record, *document.source.dataset.values()), document.source.columns
    return next(
        (each for each in records if place.station in (None, each.name) and place.column == columns[each.name]), None
    )


def _events_set_aside(document: Document, record: Record, settings: Settings) -> dict[str, Any]:
    whole = document.source.memo(sample_of, record, replace(settings.recipe, aside=()), keep=3)
    return {"aside": event_names(whole, record, settings.recipe)}


def _threshold_with_unit(document: Document, record: Record, settings: Settings) -> dict[str, Any]:
    shown = settings.to_unit or record.unit
    if plain := without_scale(shown):  # no setting names a unit such as 0.1 mm
        return {"threshold": f"{settings['threshold'] * unit_factor(shown, plain):.12g}", "threshold_unit": plain}
    return {"threshold_unit": standard_unit(shown) or ""}
