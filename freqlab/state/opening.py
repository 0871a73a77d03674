"""The document for data that have just been loaded: an example, a new file, or the same record read again."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from freqcore import Dataset, FreqError, Record
from freqcore.assessment.verdict_reasons import USUAL_PERIODS
from freqcore.io.dataset import likeliest_record, same_station
from freqcore.profiles import DASHBOARD
from freqcore.regions.published import ratio_columns
from freqcore.series.recipe import SERIES, suggested_choices
from freqcore.series.selection import value_names
from freqcore.series.units import conversions, standard_unit, without_scale
from freqlab.state.changes import anchored, record_at, suits_log_axis, with_starting_orders, with_suggested_model
from freqlab.state.document import Document
from freqlab.state.record_settings import RecordSettings
from freqlab.state.scopes import SCOPES, Place
from freqlab.state.settings import SETTINGS, Settings
from freqlab.state.source import Source

AS_IN_BULLETIN: dict[str, Any] = {"dist": "lp3", "method": "ema", "log": True, "spacing": "normal", "chances": True}
# What suits each example best, over the defaults.
EXAMPLE_SETTINGS: dict[str, dict[str, Any]] = {
    "fish-deficits": {"dist": "ll2", "method": "gm", "log": True},
    "fish-maxima": {"dist": "gev", "method": "lmom", "log": False},
    "arkansas-history": AS_IN_BULLETIN
    | {
        "floods": "1864:41000:60000;1893:20000:25000;1894:35000:40000;1921:80000:103000",
        "thresholds": "1165:1858:150000:;1859:1892:40000:;1893:1894:19900:;1895:1976:0:;1977:2004:20000:",
        "with_history": True,
    },
    "usgs-daily": {"dist": "gpa", "method": "lmom", "log": True, "series": "peaks", "peaks_exceeded": 10.0},
    "simulated-rain": {"dist": "gev", "method": "lmom", "log": False},
    "simulated-region": {"dist": "gev", "method": "lmom", "log": False},
    "nebraska-region": {"dist": "gev", "method": "lmom", "log": False, "shared": True},
}
FIRST_EXAMPLE = "fish-deficits"
SCOPED_DEFAULTS = {name: SETTINGS[name].default for name in SCOPES}
_OWN_FILE = {"rate_error": DASHBOARD.rate_error, "with_history": DASHBOARD.with_history}
_SAME_RECORD = 0.9  # the share of its values that another file must repeat


@cache
def example_choices(code: str) -> Mapping[Place, Mapping[str, Any]]:
    """Those that links to an example start from."""
    return suggested(Source.of_example(code)).with_settings(**SCOPED_DEFAULTS | EXAMPLE_SETTINGS[code]).choices


def example(code: str) -> Document:
    return Document(Source.of_example(code), example_choices(code))


def suggested(source: Source) -> Document:
    """A document with nothing but what suits each column, series and network."""
    shared = {Place(network=code): {"shared": True} for code in Settings.network.options}
    return _with_suggested_columns(Document(source, shared))


def _with_suggested_columns(document: Document) -> Document:
    """A column gets its suggestions when it is first seen, for all its series, so none ever overwrites a choice."""
    for record in document.source.dataset.values():
        column = document.source.columns[record.name]
        if Place(column=column) in document.choices:
            continue
        for series in SERIES if record.kind == "continuous" else [""]:
            values = suggested_choices(record, {"series": series}, DASHBOARD)
            if "start_month" in values:
                values[f"{series}_start"] = values.pop("start_month")
            if series == "minima" or values.get("tail") == "lower":
                values |= {"T": USUAL_PERIODS["lower"], "log": suits_log_axis(record)}
            place = Place(column=column, series=series)
            document = document.with_settings_at(place, **values, to_unit=without_scale(record.unit))
    return document


def load(before: Document, source: Source) -> Document:
    """With other data. Choices that describe a record are kept only if it is the same record."""
    if {"t3", "t4"} <= set(ratio_columns(list(source.dataset.layout.columns))):
        raise FreqError("It is a table of ratios, not a record. Load it under Stations on the Diagrams page.")
    if continues(before, source):
        return _carried_over(anchored(before), source)
    general = {
        name: value for name, value in before.choices.get(Place(), {}).items() if name not in RecordSettings.table
    }
    networks = {place: own for place, own in before.choices.items() if place.network not in (None, "loaded")}
    document = Document(source, {**suggested(source).choices, **networks, Place(): general}, before.tables)
    likeliest = likeliest_record(source.dataset)
    document = document.with_settings(network="loaded", station="" if likeliest is document.record else likeliest.name)
    if source.example:
        return document.with_settings(**EXAMPLE_SETTINGS[source.example], own_model=False)
    document = document.with_settings(**_OWN_FILE)
    if document.settings.colour == Settings.colour.default:
        document = document.with_settings(colour="rivers")
    return with_starting_orders(document) if document.settings.own_model else with_suggested_model(document)


def continues(before: Document, source: Source) -> bool:
    """Whether these data are the user's loaded ones, read in another way or with a few values changed or added."""
    if source.example or before.source.example:
        return False
    return source.files == before.source.files or _successor(before.record, source.dataset) is not None


def _successor(record: Record, data: Dataset) -> Record | None:
    """The record of other data that repeats nearly all of this one's values."""
    found = same_station(data, record.name) or next(iter(data.values()))
    dated = record.values.index.name != "row"
    old, new = (pd.util.hash_pandas_object(each.values, index=dated).value_counts() for each in (record, found))
    repeated = old.clip(upper=new.reindex(old.index, fill_value=0)).sum()
    return found if len(record.values) and repeated >= _SAME_RECORD * len(record.values) else None


def _carried_over(before: Document, source: Source) -> Document:
    """Choices follow their record under any new name. Those of a column that is no longer read wait for it."""
    stations: dict[str | None, str] = {}
    columns: dict[str | None, str] = {}
    for place in (before.here, *before.choices):
        record = before.source.dataset.get(place.station) if place.station else record_at(before, place)
        if record and record.name not in stations and (successor := _successor(record, source.dataset)):
            stations[record.name] = successor.name
            columns[before.source.columns[record.name]] = source.columns[successor.name]
    choices = {
        place._replace(
            station=stations.get(place.station, place.station), column=columns.get(place.column, place.column)
        ): own
        for place, own in before.choices.items()
    }
    chosen = same_station(source.dataset, stations.get(before.record.name, before.record.name))
    document = Document(source, choices, before.tables).with_settings(station=chosen.name if chosen else "")
    if document.here.column == columns.get(before.here.column, before.here.column):
        document = _in_new_unit(_with_rows_moved(document, before), before.record.unit)
    document = _with_suggested_columns(document)
    return document if document.settings.own_model else with_suggested_model(document)


def _with_rows_moved(document: Document, before: Document) -> Document:
    """A value without a date is set aside by its row, which changes if another is put in above it."""
    old, new = before.record, document.record
    if old.values.index.name != "row" or new.values.index.name != "row" or not before.settings.aside:
        return document
    values = dict(zip(value_names(old.values, old), old.values, strict=True))
    rows = dict(zip(value_names(new.values, new), new.values, strict=True))
    moved: list[str] = []
    for name in before.settings.aside:
        alike = [row for row, value in rows.items() if value == values.get(name) and row not in moved]
        moved += [name] if name in alike else alike[:1]
    return document.with_settings(aside=moved)


def _in_new_unit(document: Document, former: str) -> Document:
    """When the file's unit is corrected, a threshold typed in that unit keeps its number."""
    unit = document.record.unit
    for place, own in document.choices.items() if unit != former else ():
        if place.column != document.here.column:
            continue
        if own.get("to_unit", "") not in ("", *conversions(unit)):
            document = document.with_settings_at(place, to_unit="")
        typed_in = own.get("threshold_unit")
        if typed_in and (typed_in == standard_unit(former) or typed_in not in conversions(unit)):
            document = document.with_settings_at(place, threshold_unit=standard_unit(unit) or "")
    return document
