"""A whole analysis as one JSON file. Later releases must still open it; docs/architecture.md has the format."""

import base64
import hashlib
import json
import math
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from freqcore import AmbiguousFile, FreqError, __version__
from freqcore.examples import EXAMPLES
from freqcore.io.dataset import former_first
from freqcore.io.limits import MAX_FILE_BYTES, MAX_TOTAL_BYTES
from freqcore.regions.attributes import read_attributes
from freqcore.regions.published import read_ratios
from freqlab.state.analysis import Analysis, station_choices
from freqlab.state.record_settings import FIRST_STATION_SETTINGS, STATION_SETTINGS, RecordSettings
from freqlab.state.settings import Settings
from freqlab.state.source import Source

FORMAT, FORMAT_VERSION = "freqlab-analysis", 1
# What the reader says where it does better than the first release.
_CORRECTING_NOTES = {
    *("column_passed_over", "block_left_out", "repeated_code", "split_by_column", "excel_dates", "lesser_peaks"),
    *("rejected_values", "rejected_years", "outside_years", "several_series"),
}
_DIFFERENT = (
    "The design values differ from those saved with this file. Either the file was edited, or this version of "
    "Freqlab corrects a result."
)
_TABLES = ("ratio_file", "attribute_file", "covariate_file")
_MOST_TRIED = 50
_MOST_CHOICES = 500_000  # bytes


def save(analysis: Analysis) -> bytes:
    document = choices_of(analysis) | {"results": _results(analysis)} | files_of(analysis)
    return json.dumps(document, indent=1, allow_nan=False).encode()


def choices_of(analysis: Analysis) -> dict[str, Any]:
    """With `files_of`, all that `restore` needs."""
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "settings": {name: analysis.settings.plain(name) for name in analysis.settings},
        "other_stations": {name: _told(own) for name, own in analysis.other_stations.items()},
        "record": analysis.record.name,
        "model_suggested": not analysis.has_own_model,
        "example": analysis.source.example,
        "overrides": dict(analysis.source.overrides),
    }


def _told(own: RecordSettings) -> dict[str, Any]:
    usual = station_choices(RecordSettings())
    return {
        name: each
        for name, each in station_choices(own).items()
        if name in FIRST_STATION_SETTINGS or each != usual[name]
    }


def files_of(analysis: Analysis) -> dict[str, Any]:
    tables = {name: getattr(analysis, name) for name in _TABLES}
    packed = {name: _packed(*file) if file else None for name, file in tables.items()}
    return {"files": [_packed(*file) for file in analysis.source.files]} | packed


def own_files(analysis: Analysis) -> tuple[tuple[str, bytes], ...]:
    return (*analysis.source.files, *filter(None, (getattr(analysis, name) for name in _TABLES)))


def require_openable(analysis: Analysis, most: int = MAX_FILE_BYTES) -> None:
    """Refuses, before it is saved, an analysis whose file would be over the `most` bytes that can be opened."""
    most = min(most, MAX_FILE_BYTES)
    files, room = own_files(analysis), most - _MOST_CHOICES
    if 1.4 * sum(len(content) for _, content in files) > room:
        size = analysis.remember(
            "packed-size", files, lambda: sum(len(_packed(*each)["zlib_base64"]) for each in files)
        )
        if size > room:
            raise FreqError(
                f"Saved, this analysis would take {size / 1e6:,.0f} MB, and no more than {most / 1e6:,.0f} MB can be "
                "opened. Load fewer files, or save workbooks as CSV, which packs smaller."
            )


def looks_saved(content: bytes) -> bool:
    return FORMAT.encode() in content[:200].replace(b"\0", b"")


def restore(content: bytes, with_results: bool = True) -> tuple[Analysis, list[str]]:
    """The analysis, and a message if it no longer gives the numbers that it was saved with."""
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise (
            _damaged("it is cut short or is not JSON")
            if looks_saved(content)
            else FreqError("It is not an analysis saved by Freqlab. Load a data file on the Data page.")
        )
    version = document.get("format_version")
    if type(version) is int and version > FORMAT_VERSION:
        raise FreqError(
            f"It was saved in format {version} by a newer Freqlab, and this one ({__version__}) reads up to format "
            f"{FORMAT_VERSION}. Update Freqlab to open it."
        )
    try:
        if version != FORMAT_VERSION:
            raise ValueError("it has no valid format version")
        analysis = _analysis(document)
        then, now = (document["results"], _results(analysis)) if with_results else ([], [])
        same = _agree(then, now)
    except KeyError as error:
        raise _damaged(f"it lacks {error}") from None
    except (ValueError, TypeError, AttributeError, OverflowError, zlib.error) as error:
        raise _damaged(str(error).rstrip(".")) from None
    messages = [] if same else [_DIFFERENT]
    # Without design values, only the reader's notes can show that it now reads otherwise.
    station, data = document["settings"].get("station", ""), analysis.source.dataset
    lost = station not in ("", *data.layout.columns) and station not in data
    doubted = not then and _corrections(analysis, {"repeated_code"} if station or former_first(data) else None)
    if "record" not in document and (messages or lost or doubted):
        record = analysis.record
        kind = "events" if record.kind == "events" else f"{record.kind} values"
        reading = (
            f'Its data now read as {len(record.values):,} {kind} of "{record.variable}", in the record "{record.name}".'
        )
        opening = [f'The record "{station}" was misread.'] if lost else []
        messages = [" ".join([*messages, *opening, reading, *_corrections(analysis)])]
    return analysis, messages


def _damaged(cause: str) -> FreqError:
    return FreqError(f"The saved analysis is damaged: {cause}. Use another copy, or load the data file again.")


def _results(analysis: Analysis) -> list[float]:
    with suppress(FreqError):
        return [
            value for value in analysis.fit.return_level(analysis.settings.periods).tolist() if math.isfinite(value)
        ]
    return []


def _packed(name: str, content: bytes) -> dict[str, str]:
    packed = base64.b64encode(zlib.compress(content)).decode()
    return {"name": name, "sha256": hashlib.sha256(content).hexdigest(), "zlib_base64": packed}


def _unpacked(entry: Mapping[str, str], most: int = MAX_FILE_BYTES) -> tuple[str, bytes]:
    content = zlib.decompressobj().decompress(base64.b64decode(entry["zlib_base64"]), max(most, 1))
    if hashlib.sha256(content).hexdigest() != entry["sha256"]:
        raise ValueError("its data do not match their checksum")
    return str(entry["name"]), content


def _analysis(document: dict[str, Any]) -> Analysis:
    files: list[tuple[str, bytes]] = []
    for entry in document["files"]:
        files.append(_unpacked(entry, min(MAX_FILE_BYTES, MAX_TOTAL_BYTES - sum(len(content) for _, content in files))))
    code = document["example"]
    example = code if code in EXAMPLES and [content for _, content in files] == [EXAMPLES[code].content] else ""
    analysis = Analysis(Source(tuple(files), dict(document["overrides"]), example), Settings(**document["settings"]))
    _find_record(analysis, "record" not in document, document.get("results", []))
    data = analysis.source.dataset
    for name, own in document["other_stations"].items():
        own = RecordSettings(
            **{each: own[each] for each in STATION_SETTINGS if each in own or each in FIRST_STATION_SETTINGS}
        )
        analysis.other_stations[data[name].name if name in data else name] = own
    if document["ratio_file"]:
        analysis.ratio_file = _unpacked(document["ratio_file"])
        read_ratios(analysis.ratio_file[1])
    if document.get("attribute_file"):
        analysis.attribute_file = _unpacked(document["attribute_file"])
        read_attributes(analysis.attribute_file[1])
    if document.get("covariate_file"):
        analysis.covariate_file = _unpacked(document["covariate_file"])
    if document.get("model_suggested"):
        analysis.offered = analysis.model
    return analysis


def _find_record(analysis: Analysis, older: bool, results: list[float]) -> None:
    """An `older` file was saved by a release whose reader gave some records other names or another order."""
    source, station = analysis.source, analysis.settings.station
    try:
        data = source.dataset
    except AmbiguousFile as question:
        if len(question.choices) > 1:
            raise
        source = analysis.source = replace(
            source, overrides={**source.overrides, question.option: min(question.choices)}
        )
        data = source.dataset
    if older and not station and former_first(data) != next(iter(data)):
        station = former_first(data)
    if station and station not in data:
        if older and station in data.layout.columns:  # no longer offered unasked
            analysis.source = replace(source, overrides={**source.overrides, "value_column": station})
            station = ""
        elif not older or not (station := _likeliest_successor(analysis, results)):
            raise ValueError(f"its data have no station {analysis.settings.station}")
    analysis.settings.station = station and data[station].name


def _likeliest_successor(analysis: Analysis, results: list[float]) -> str:
    """Of a record whose very name was misread."""
    data, station = analysis.source.dataset, analysis.settings.station
    if len(data) == 1:
        return next(iter(data))
    if not station.isascii() and results:  # read in another code page
        for name in list(data)[:_MOST_TRIED]:
            if _agree(results, _results(Analysis(analysis.source, analysis.settings.changed(station=name)))):
                return name
    names = {name[: len(station)]: name for name in reversed(list(data))}
    return next((names[start] for start in get_close_matches(station, list(names), 1)), "")


def _agree(then: list[float], now: list[float]) -> bool:
    return len(then) == len(now) and all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(then, now, strict=True))


def _corrections(analysis: Analysis, codes: set[str] | None = None) -> list[str]:
    data = analysis.source.dataset
    return [note.message for note in (*analysis.record.notes, *data.notes) if note.code in (codes or _CORRECTING_NOTES)]
