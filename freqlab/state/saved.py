"""A whole analysis as one JSON file. Later releases must still open it; docs/architecture.md has the format."""

import base64
import hashlib
import json
import re
import zlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from freqcore import FreqError, __version__
from freqcore.examples import EXAMPLES
from freqcore.io.containers.source import legible
from freqcore.io.limits import MAX_FILE_BYTES, MAX_TOTAL_BYTES
from freqcore.regions.attributes import read_attributes
from freqcore.regions.published import read_ratios
from freqlab.state import older_files
from freqlab.state.analysis import Analysis
from freqlab.state.document import TABLES, Document, File
from freqlab.state.older_files import agree, results_of
from freqlab.state.settings import SETTINGS
from freqlab.state.source import Source

FORMAT, FORMAT_VERSION = "freqlab-analysis", 1
_DIFFERENT = (
    "The design values differ from those saved with this file. Either the file was edited, or this version of "
    "Freqlab corrects a result."
)
_OPENING = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*\{")  # of a JSON object, after any byte-order mark
_MOST_CHOICES = 500_000  # bytes


def save(analysis: Analysis) -> bytes:
    document = analysis.document
    saved = choices_of(document) | {"results": results_of(document)} | files_of(document.source, document.tables)
    saved.pop("differed", None)  # these results are the document's own
    return json.dumps(saved, indent=1, allow_nan=False).encode()


def choices_of(document: Document) -> dict[str, Any]:
    """With `files_of`, all that `restore` needs."""
    shown = {name: document.settings.plain(name) for name in SETTINGS}
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "settings": shown,
        "elsewhere": document.differences(Document(document.source).with_settings(**shown)),
        "record": document.record.name,
        "unit": document.record.unit,
        "example": document.source.example,
        "overrides": dict(document.source.overrides),
    } | ({"differed": True} if document.differed else {})


def files_of(source: Source, tables: Mapping[str, File]) -> dict[str, Any]:
    packed = {name: _packed(*tables[name]) if name in tables else None for name in TABLES}
    return {"files": [_packed(*file) for file in source.files]} | packed


def size_of(source: Source, tables: Mapping[str, File]) -> int:
    """Of the files as they were given, in bytes."""
    return sum(len(content) for _, content in (*source.files, *tables.values()))


def _packed_size(source: Source, tables: Mapping[str, File]) -> int:
    return len(json.dumps(files_of(source, tables)))


def require_openable(document: Document, most: int = MAX_FILE_BYTES) -> None:
    """Refuses, before it is saved, an analysis whose file would be over the `most` bytes that can be opened."""
    most, files = min(most, MAX_FILE_BYTES), (document.source, document.tables)
    room = most - _MOST_CHOICES
    if 1.4 * size_of(*files) > room and (size := document.source.memo(_packed_size, *files)) > room:
        raise FreqError(
            f"Saved, this analysis would take {size / 1e6:,.0f} MB, and no more than {most / 1e6:,.0f} MB can be "
            "opened. Load fewer files, or save workbooks as CSV, which packs smaller."
        )


def looks_saved(content: bytes) -> bool:
    """Whether the bytes are a saved analysis, whole or not. A tool that tidies JSON may have moved any key."""
    if not _OPENING.match(content[:2000].replace(b"\0", b"")):
        return False
    return f'"{FORMAT}'.encode() in content.replace(b"\0", b"")


def restore(content: bytes, with_results: bool = True) -> tuple[Analysis, list[str]]:
    """The analysis, and a message if it no longer gives the numbers that it was saved with."""
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError):
        saved = None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        if looks_saved(content):
            raise _damaged("it is cut short or is not JSON")
        raise FreqError("It is not an analysis saved by Freqlab. Load a data file on the Data page.")
    version = saved.get("format_version")
    if type(version) is int and version > FORMAT_VERSION:
        raise FreqError(
            f"It was saved in format {version} by a newer Freqlab, and this one ({__version__}) reads up to format "
            f"{FORMAT_VERSION}. Update Freqlab to open it."
        )
    try:
        if version != FORMAT_VERSION:
            raise ValueError("it has no valid format version")
        document = _document(saved)
        differs = with_results and not agree(saved["results"], results_of(document))
    except KeyError as error:
        raise _damaged(f"it lacks {error}") from None
    except (ValueError, TypeError, AttributeError, OverflowError, zlib.error) as error:
        raise _damaged(str(error).rstrip(".")) from None
    sentences = [_DIFFERENT] if differs else []
    sentences += older_files.reading_sentences(document, saved, differs)
    document = replace(document, differed=True) if differs or saved.get("differed") is True else document
    return Analysis(document), [" ".join(sentences)] if sentences else []


def _damaged(cause: str) -> FreqError:
    return FreqError(f"The saved analysis is damaged: {cause}. Use another copy, or load the data file again.")


def _packed(name: str, content: bytes) -> dict[str, str]:
    packed = base64.b64encode(zlib.compress(content)).decode()
    return {"name": name, "sha256": hashlib.sha256(content).hexdigest(), "zlib_base64": packed}


def _unpacked(entry: Mapping[str, str], most: int = MAX_FILE_BYTES) -> tuple[str, bytes]:
    content = zlib.decompressobj().decompress(base64.b64decode(entry["zlib_base64"]), max(most, 1))
    if hashlib.sha256(content).hexdigest() != entry["sha256"]:
        raise ValueError("its data do not match their checksum")
    return legible(str(entry["name"])), content


def _document(saved: dict[str, Any]) -> Document:
    files: list[File] = []
    for entry in saved["files"]:
        files.append(_unpacked(entry, min(MAX_FILE_BYTES, MAX_TOTAL_BYTES - sum(len(content) for _, content in files))))
    code = saved["example"]
    example = code if code in EXAMPLES and [content for _, content in files] == [EXAMPLES[code].content] else ""
    source, station = older_files.source_and_station(Source(tuple(files), dict(saved["overrides"]), example), saved)
    shown = saved["settings"] | {"station": station}
    if "elsewhere" in saved:
        document = Document(source).with_differences(saved["elsewhere"]).with_settings(**shown)
    else:
        document = older_files.scoped(source, shown, saved)
    tables = {name: _unpacked(saved[name]) for name in TABLES if saved.get(name)}
    for name, read in (("ratio_file", read_ratios), ("attribute_file", read_attributes)):
        if name in tables:
            read(tables[name][1])
    return replace(document, tables=tables)
