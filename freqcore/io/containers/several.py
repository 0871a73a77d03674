"""Several files read as one set of stations."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from freqcore.errors import FreqError, Note
from freqcore.io import limits
from freqcore.io.dataset import AmbiguousFile, Dataset, former_first, renamed
from freqcore.io.record import Record
from freqcore.io.tables.table import distinct_names


def joined(files: Iterable[tuple[str, Dataset]], more_notes: Iterable[Note] = (), described: str = "{}") -> Dataset:
    """The layout is the first file's."""
    named: list[tuple[str, str, Record]] = []
    read, notes = [], list(more_notes)
    for file, data in files:
        stem = file.rsplit(".", 1)[0] or file
        named += [(file, _telling_name(record, stem, alone=len(data) == 1), record) for record in data.values()]
        limits.check_stations_in_files(len(named))
        read.append((stem, data))
        notes += [note.about(file) for note in data.notes]
    uses = Counter(name for _, name, _ in named)
    names = distinct_names(f"{name} ({file})" if uses[name] > 1 else name for file, name, _ in named)
    now = {record: name for name, (_, _, record) in zip(names, named, strict=True)}
    former: dict[str, str] = {}
    for stem, data in reversed(read):
        for old in filter(None, data._former_names):
            former |= dict.fromkeys((old, f"{stem}: {old}", *[stem] * (len(data) == 1)), now[data[old]])
        # It was one of several when a column that is no measurement still counted.
        former |= {f"{stem}: {name}": now[record] for name, record in data.items() if len(data) == 1}
    first = read[0][1]
    if former_first(first):
        former[""] = now[first[former_first(first)]]
    formats = "; ".join(dict.fromkeys(data.layout.format for _, data in read))
    layout = replace(first.layout, format=described.format(formats))
    records = [renamed(record, name) for record, name in now.items()]
    return Dataset(records, layout, notes, _former_names=former, _value_column=first._value_column)


@contextmanager
def naming_the_file(file: str) -> Iterator[None]:
    try:
        yield
    except AmbiguousFile as error:
        raise AmbiguousFile(f"{file}: {error}", error.option, error.choices) from error
    except FreqError as error:
        raise FreqError(f"{file}: {error}") from error


def _telling_name(record: Record, stem: str, alone: bool) -> str:
    if record.name != record.variable:
        return record.name
    return stem if alone else f"{stem}: {record.name}"
