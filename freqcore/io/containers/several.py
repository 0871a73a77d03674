"""Several files read as one set of stations."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from freqcore.errors import FreqError, Note
from freqcore.io import first_release, limits
from freqcore.io.containers.source import stem_of
from freqcore.io.dataset import AmbiguousFile, Dataset, renamed, value_column_of
from freqcore.io.origins import joined_origins, origins_in
from freqcore.io.record import Record
from freqcore.io.tables.table import distinct_names


def joined(files: Iterable[tuple[str, Dataset]], more_notes: Iterable[Note] = (), described: str = "{}") -> Dataset:
    """One dataset from pairs of a file's name and its records, with the layout of the first file.

    `described` words the format, with {} standing for the formats of the files.
    """
    named: list[tuple[str, str, Record]] = []
    read, by_file, notes = [], [], list(more_notes)
    for file, data in files:
        stem = stem_of(file)
        named += [(file, _telling_name(record, stem, alone=len(data) == 1), record) for record in data.values()]
        limits.check_stations_in_files(len(named))
        read.append((stem, data))
        by_file.append((file, data))
        notes += [note.about(file) for note in data.notes]
    uses = Counter(name for _, name, _ in named)
    distinct = distinct_names(f"{name} ({file})" if uses[name] > 1 else name for file, name, _ in named)
    names = {record: name for name, (_, _, record) in zip(distinct, named, strict=True)}
    _, first = read[0]
    formats = "; ".join(dict.fromkeys(data.layout.format for _, data in read))
    layout = replace(first.layout, format=described.format(formats))
    records = [renamed(record, name) for record, name in names.items()]
    former = first_release.names_in_files(read, names)
    origins = joined_origins(
        (origins_in(data), {name: names[record] for name, record in data.items()}, file) for file, data in by_file
    )
    return Dataset(records, layout, notes, _former_names=former, _value_column=value_column_of(first), _origins=origins)


@contextmanager
def naming_the_file(file: str) -> Iterator[None]:
    """Put the file's name in front of any error that is raised within."""
    try:
        yield
    except AmbiguousFile as error:
        raise AmbiguousFile(f"{file}: {error}", error.option, error.choices) from error
    except FreqError as error:
        raise FreqError(f"{file}: {error}") from error


def _telling_name(record: Record, stem: str, alone: bool) -> str:
    """A record's name among several files. One that has only a heading for a name takes its file's."""
    if record.name != record.variable:
        return record.name
    return stem if alone else f"{stem}: {record.name}"
