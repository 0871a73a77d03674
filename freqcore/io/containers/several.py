"""Several files read as one set of stations."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from freqcore.io import limits
from freqcore.io.dataset import AmbiguousFile, Dataset, renamed
from freqcore.io.reader import read
from freqcore.io.record import Record
from freqcore.io.tables.table import distinct_names
from freqcore.trouble import FreqError


def read_many(files: Sequence[tuple[str, bytes]], **overrides: Any) -> Dataset:
    """Read (name, content) pairs with the same overrides. The layout is the first file's; one file reads as in `read`.

    >>> list(read_many([("avon.csv", b"Year,Q\\n1990,5"), ("wye.csv", b"Year,Q\\n1990,7")]))
    ['avon', 'wye']
    """
    if not files:
        raise FreqError("No file was given. Choose at least one.")
    if len(files) == 1:
        return read(files[0][1], name=files[0][0], **overrides)
    limits.check_stations_in_files(len(files))
    if sum(len(content) for _, content in files) > limits.MAX_TOTAL_BYTES:
        raise FreqError(f"The files hold over {limits.MAX_TOTAL_BYTES / 1e9:g} GB, which is the limit. Choose fewer.")
    named: list[tuple[str, str, Record]] = []
    layouts, notes = [], []
    for file, content in files:
        data = _read_naming_the_file(file, content, overrides)
        stem = file.rsplit(".", 1)[0] or file
        named += [(file, _telling_name(record, stem, alone=len(data) == 1), record) for record in data.values()]
        limits.check_stations_in_files(len(named))
        layouts.append(data.layout)
        notes += [note.about(file) for note in data.notes]
    uses = Counter(name for _, name, _ in named)
    names = distinct_names(f"{name} ({file})" if uses[name] > 1 else name for file, name, _ in named)
    records = [renamed(record, name) for name, (_, _, record) in zip(names, named, strict=True)]
    formats = "; ".join(dict.fromkeys(layout.format for layout in layouts))
    return Dataset(records, replace(layouts[0], format=formats), notes)


def _read_naming_the_file(file: str, content: bytes, overrides: dict[str, Any]) -> Dataset:
    try:
        return read(content, name=file, **overrides)
    except AmbiguousFile as error:
        raise AmbiguousFile(f"{file}: {error}", error.option, error.choices) from error
    except FreqError as error:
        raise FreqError(f"{file}: {error}") from error


def _telling_name(record: Record, stem: str, alone: bool) -> str:
    if record.name != record.variable:
        return record.name
    return stem if alone else f"{stem}: {record.name}"
