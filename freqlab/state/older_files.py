"""Opening what earlier releases saved: settings without scopes, and records that the reader now names otherwise."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from freqcore import AmbiguousFile, FreqError
from freqcore.io.dataset import former_first
from freqcore.series.units import units_alike
from freqlab.state import opening
from freqlab.state.document import Document
from freqlab.state.scopes import SCOPES
from freqlab.state.source import Source

# What the reader says where it does better than the first release.
_CORRECTING_NOTES = {
    *("column_passed_over", "block_left_out", "repeated_code", "split_by_column", "excel_dates", "lesser_peaks"),
    *("rejected_values", "rejected_years", "outside_years", "several_series"),
}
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
    """A file without the key `record` is from the first release, whose reader gave other names or another order."""
    first_release, station = "record" not in saved, saved["settings"].get("station", "")
    try:
        data = source.dataset
    except AmbiguousFile as question:
        if len(question.choices) > 1:
            raise
        source = replace(source, overrides={**source.overrides, question.option: min(question.choices)})
        data = source.dataset
    if first_release and not station and former_first(data) != next(iter(data)):
        station = former_first(data)
    if not station or station in data:
        return source, station and data[station].name
    if first_release and station in data.layout.columns:  # no longer offered unasked
        return replace(source, overrides={**source.overrides, "value_column": station}), ""
    if first_release and (successor := _likeliest_successor(source, saved)):
        return source, successor
    raise ValueError(f"its data have no station {station}")


def _likeliest_successor(source: Source, saved: Mapping[str, Any]) -> str:
    """Of a record whose very name was misread."""
    data, station = source.dataset, saved["settings"].get("station", "")
    if len(data) == 1:
        return next(iter(data))
    if not station.isascii() and saved.get("results"):  # read in another code page
        for name in list(data)[:_MOST_TRIED]:
            if agree(
                saved["results"], results_of(Document(source).with_settings(**saved["settings"] | {"station": name}))
            ):
                return name
    names = {name[: len(station)]: name for name in reversed(list(data))}
    return next((names[start] for start in get_close_matches(station, list(names), 1)), "")


def reading_sentences(document: Document, saved: Mapping[str, Any], results_differ: bool) -> list[str]:
    """How the data of a first-release file read now, if there is a sign that they were read otherwise then."""
    station, data, record = saved["settings"].get("station", ""), document.source.dataset, document.record
    lost = station not in ("", *data.layout.columns) and station not in data
    corrections = [note for note in (*record.notes, *data.notes) if note.code in _CORRECTING_NOTES]
    # Without design values, only the reader's notes can show it. Of a record that is named, only one kind does.
    named = station or former_first(data)
    doubted = not saved.get("results") and any(note.code == "repeated_code" or not named for note in corrections)
    if not (results_differ or lost or doubted):
        return []
    kind = "events" if record.kind == "events" else f"{record.kind} values"
    now = f'Its data now read as {len(record.values):,} {kind} of "{record.variable}", in the record "{record.name}".'
    return [f'The record "{station}" was misread.', now, *corrections] if lost else [now, *corrections]
