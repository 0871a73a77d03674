"""Opening what earlier releases saved: settings without scopes, and records that the reader now names otherwise."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from freqcore import AmbiguousFile, Dataset, FreqError
from freqcore.io.dataset import former_first
from freqcore.io.tables.columns import NoSuchName
from freqcore.io.tables.unit_words import unit_of, unscaled
from freqcore.series.units import units_alike
from freqlab.state import opening
from freqlab.state.document import Document
from freqlab.state.scopes import SCOPES
from freqlab.state.source import Source

# What the reader says where it does better than an earlier release.
_CORRECTING_NOTES = {
    *("column_passed_over", "block_left_out", "repeated_code", "split_by_column", "excel_dates", "lesser_peaks"),
    *("rejected_values", "rejected_years", "outside_years", "several_series", "split_by_codes", "station_list"),
}
# These change what a record holds and leave its name, so its saved name is no sign.
_SHIFTING_NOTES = {"headings_moved", "doubtful_scale", "units_unmatched"}
_MOST_TRIED = 50


def results_of(document: Document) -> list[float]:
    """The design values that a file is saved with, so that a change in them can be seen on opening."""
    with suppress(FreqError):
        values = document.answer.fit.return_level(document.settings.periods)
        return [value for value in np.ravel(values).tolist() if math.isfinite(value)]
    return []


def agree(then: list[float], now: list[float]) -> bool:
    return len(then) == len(now) and all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(then, now, strict=True))


def scoped(source: Source, shown: Mapping[str, Any], saved: Mapping[str, Any]) -> Document:
    """From one table of settings, which served every station in a like unit, and the few that each station had."""
    shown = {**opening.SCOPED_DEFAULTS, "own_model": not saved.get("model_suggested"), **shown}
    document, data = opening.suggested(source).with_settings(**shown), source.dataset
    of_column = {name: shown[name] for name, scope in SCOPES.items() if "column" in scope and "station" not in scope}
    for record in {source.columns[name]: record for name, record in data.items()}.values():
        if units_alike(record.unit, document.record.unit):
            document = document.with_settings_at(document.place_of(record), **of_column)
    for name, own in saved["other_stations"].items():
        place = document.place_of(data[name]) if name in data else document.here._replace(station=name)
        if place != document.here:
            document = document.with_settings_at(place, **own)
    return document


def source_and_station(source: Source, saved: Mapping[str, Any]) -> tuple[Source, str]:
    """The source and the station that give the saved record today, or the likeliest successor of a misread one."""
    source = _readable(source)
    if "record" not in saved:
        return _of_first_release(source, saved)
    data, station, record = source.dataset, saved["settings"].get("station", ""), saved["record"]
    if station in data:
        return source, data[station].name
    if station not in ("", record):
        raise ValueError(f"its data have no station {station}")
    if record in data:
        return source, "" if not station and data[record] is next(iter(data.values())) else data[record].name
    if station and (asked := _asked_for(source, station)):
        return asked
    return source, _with_same_results(source, saved) or _with_like_name(data, record) or next(iter(data))


def _readable(source: Source) -> Source:
    """With the answer to a question that has only one, and without the choice of a column that was misnamed."""
    try:
        _ = source.dataset
    except AmbiguousFile as question:
        if len(question.choices) > 1:
            raise
        return replace(source, overrides={**source.overrides, question.option: min(question.choices)})
    except NoSuchName as error:
        kept = {option: name for option, name in source.overrides.items() if error.missing != f'column "{name}"'}
        if len(kept) == len(source.overrides):
            raise
        return _readable(replace(source, overrides=kept))
    return source


def _asked_for(source: Source, station: str) -> tuple[Source, str] | None:
    """A record that the user chose, from a column or a sheet that is no longer read unasked."""
    layout = source.dataset.layout
    sheet = next((name for name in layout.sheets if station == name or station.startswith(f"{name}: ")), None)
    if sheet:
        option, value, name = "sheet", sheet, station.removeprefix(f"{sheet}: ")
    elif station in layout.columns:
        option, value, name = "value_column", station, station
    else:
        return None
    asked = replace(source, overrides={**source.overrides, option: value})
    with suppress(FreqError):
        if name in asked.dataset:
            return asked, asked.dataset[name].name
        if name == sheet and len(asked.dataset) == 1:
            return asked, ""
    return None


def _of_first_release(source: Source, saved: Mapping[str, Any]) -> tuple[Source, str]:
    """Its files do not name their record, and its reader gave other names or another order."""
    data, station = source.dataset, saved["settings"].get("station", "")
    if not station and former_first(data) != next(iter(data)):
        station = former_first(data)
    if not station or station in data:
        return source, station and data[station].name
    if station in data.layout.columns:  # no longer offered unasked
        return replace(source, overrides={**source.overrides, "value_column": station}), ""
    if asked := _asked_for(source, station):
        return asked
    if len(data) == 1:
        return source, next(iter(data))
    # Letters outside ASCII may have been read in another code page.
    successor = ("" if station.isascii() else _with_same_results(source, saved)) or _with_like_name(data, station)
    if not successor:
        raise ValueError(f"its data have no station {station}")
    return source, successor


def _with_same_results(source: Source, saved: Mapping[str, Any]) -> str:
    """The record that gives the saved design values, and so was only renamed; "" if there is none."""
    for name in list(source.dataset)[:_MOST_TRIED] if saved.get("results") else []:
        if agree(saved["results"], results_of(Document(source).with_settings(**saved["settings"] | {"station": name}))):
            return name
    return ""


def _with_like_name(data: Dataset, station: str) -> str:
    """The record whose name ends in the old one, as "3.14" does in "14", or starts much like it; "" if none does."""
    if longer := next((name for name in data if name.endswith((f".{station}", f" {station}"))), ""):
        return longer
    names = {name[: len(station)]: name for name in reversed(list(data))}
    return next((names[start] for start in get_close_matches(station, list(names), 1)), "")


def reading_sentences(document: Document, saved: Mapping[str, Any], results_differ: bool) -> list[str]:
    """How the data read now, if there is a sign that they were read otherwise when the file was saved."""
    data, record = document.source.dataset, document.record
    corrections = [note for note in (*record.notes, *data.notes) if note.code in _CORRECTING_NOTES | _SHIFTING_NOTES]
    if "record" in saved:
        changes, doubted = _changes_of_record(document, saved, results_differ), False
    else:
        station = saved["settings"].get("station", "")
        lost = station not in ("", *data.layout.columns) and station not in data and not _was_asked_for(document, saved)
        changes = [f'The record "{station}" was misread.'] if lost else []
        # Without design values, only the reader's notes can show it. Of a record that is named, only one kind does.
        named = station or former_first(data)
        doubted = not saved.get("results") and any(note.code == "repeated_code" or not named for note in corrections)
    if "unit" not in saved:
        doubted = doubted or any(note.code in _SHIFTING_NOTES for note in corrections)
        changes += _scale_from_legend(document, saved)
    gone = [name for option, name in saved["overrides"].items() if option not in document.source.overrides]
    changes += [f'The column "{name}" was chosen, but no column has that name now.' for name in gone]
    if not (results_differ or changes or doubted):
        return []
    kind = "events" if record.kind == "events" else f"{record.kind} values"
    now = f'Its data now read as {len(record.values):,} {kind} of "{record.variable}", in the record "{record.name}".'
    return [*changes, now, *corrections]


def _scale_from_legend(document: Document, saved: Mapping[str, Any]) -> list[str]:
    """Earlier releases could miss a scale that only the legend gives, and the numbers would not show it."""
    record = document.record
    if record.unit == unscaled(record.unit) or "unit" in saved["overrides"] or unit_of(record.variable) == record.unit:
        return []
    return [
        f"The values are in {record.unit}. Check that nothing made from this file gave them in {unscaled(record.unit)}."
    ]


def _was_asked_for(document: Document, saved: Mapping[str, Any]) -> bool:
    """Whether the saved record was kept by setting its sheet."""
    return document.source.overrides.get("sheet") != saved["overrides"].get("sheet")


def _changes_of_record(document: Document, saved: Mapping[str, Any], results_differ: bool) -> list[str]:
    data, name = document.source.dataset, saved["record"]
    if name not in data and not _was_asked_for(document, saved):
        # A record that had lost its heading may also have had another column's unit.
        renamed_only = saved.get("results") and not results_differ and not name.startswith("Column ")
        return [f'The record "{name}" has another name now.' if renamed_only else f'The record "{name}" was misread.']
    if not saved["settings"].get("station") and document.record.name != (first := next(iter(data))):
        return [f'The record "{first}" now comes first in the data. Check that "{name}" is the one that you want.']
    return []
