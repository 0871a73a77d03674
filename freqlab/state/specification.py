"""A PeakFQ specification file, written into the settings of the stations that it names."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from freqcore import FreqError
from freqcore.io.containers.source import File
from freqcore.io.specification import NOT_FOLLOWED, not_followed, read_specification
from freqcore.series.history import History, specified
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import sample_of
from freqcore.wording import listed
from freqlab.state.changes import change
from freqlab.state.document import Document
from freqlab.state.opening import AS_IN_BULLETIN
from freqlab.state.record_settings import settings_for
from freqlab.state.setting_types import Sentences

_ROWS = ("floods", "thresholds")


def with_specifications(document: Document, files: Sequence[File]) -> tuple[Document, list[str]]:
    """As `with_specification`, for each file. Rivals for one station are not used, since only the user can choose."""
    covered = [_stations_named(document, file) for file in files]
    times = Counter(name for names in covered for name in names)
    rivals = [file for file, names in zip(files, covered, strict=True) if any(times[name] > 1 for name in names)]
    messages = []
    if rivals:
        names = listed(sorted(file.name for file in rivals), 12)
        messages.append(f"{names} specify the same stations, so none was used. Upload the one that you want, alone.")
    for file in (file for file in files if file not in rivals):
        try:
            document, said = with_specification(document, file.content, file.name)
            messages += said
        except FreqError as error:
            messages.append(f"{file.name} was not used. {error}")
    return document, list(dict.fromkeys(messages))


def _stations_named(document: Document, file: File) -> list[str]:
    with suppress(FreqError):  # said when it is used
        found = read_specification(file.content)
        return [name for name in document.source.dataset if found.block_of(name)]
    return []


def with_specification(document: Document, content: bytes, file_name: str = "unnamed") -> tuple[Document, list[str]]:
    """The document with the file's choices, and what the user must be told."""
    found, data = read_specification(content), document.source.dataset
    blocks = {name: block for name, record in data.items() if len(record.values) and (block := found.block_of(name))}
    if not blocks:
        raise FreqError(f"It specifies {listed(found.stations)}, which the data lack. Upload it with its peak file.")
    replaced, used, origin = [], [], (file_name, hashlib.sha256(content).hexdigest())
    refusals: list[str] = []
    told: dict[str, list[str]] = {}
    for name, block in blocks.items():
        place = document.place_of(data[name])
        before = document.settings_at(place)
        try:
            history = specified(block, data[name], sample_of(data[name], Recipe()), Recipe())
            unfollowed = [str(note) for note in (*found.notes, *history.notes) if note.code == NOT_FOLLOWED][
                : Sentences.MOST
            ]
            document = document.with_settings_at(
                place, **_settings(history), unfollowed=unfollowed, specified_by=origin
            )
        except ValueError as reason:
            refusals.append(f"The block of station {name} cannot be used: {str(reason).rstrip('.')}.")
            continue
        used.append(name)
        for note in history.notes:
            told.setdefault(str(note), []).append(name)
        if any(before[rows] not in (None, document.settings_at(place)[rows]) for rows in _ROWS):
            replaced.append(name)
    if not used:
        raise FreqError(" ".join(refusals[:3]))
    if document.record.name not in used:
        document = document.with_settings(station=used[0])
    document, of_level = _with_level(document, found.level)
    present = set(map(id, blocks.values()))
    absent = [name for name, block in found.stations.items() if id(block) not in present]
    said = {"The data lack these specified stations": absent, "Its rows replace the earlier ones at": replaced}
    messages = [*map(str, found.notes), *of_level, *refusals]
    messages += [f"At {listed(names, 12)}: {note}" for note, names in told.items()]
    messages += [f"{words}: {listed(names, 12)}." for words, names in said.items() if names]
    return change(document, **AS_IN_BULLETIN, with_history=True), messages


def _settings(history: History) -> dict[str, Any]:
    """Rows that a block leaves to the peak file stay as the user typed them."""
    told = {name: value for name, value in settings_for(history).items() if value is not None or name not in _ROWS}
    return {name: value for name, value in told.items() if name != "periods_stated" or "thresholds" in told}


def _with_level(document: Document, level: float | None) -> tuple[Document, list[str]]:
    """The pages offer only some confidence levels."""
    if level is None:
        return document, []
    if (percent := round(100 * level, 6)) % 1 == 0:
        with suppress(ValueError):
            return document.with_settings(level=int(percent)), []
    return document, [str(not_followed(f"O ConfInterval {level:g}", "The pages take whole percentages from 50 to 99."))]
