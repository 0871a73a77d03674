"""What the members of an archive are: records, descriptions of them, or PeakFQ's specifications."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from freqcore.errors import FreqError, Note
from freqcore.io.containers.several import joined, naming_the_file
from freqcore.io.containers.source import File, load
from freqcore.io.containers.unpacking import GZIP, is_archive, members_of
from freqcore.io.dataset import AmbiguousFile, Dataset
from freqcore.io.specification import is_specification
from freqcore.io.tables.headings import names_rain, role_of
from freqcore.io.tables.table import NoNumbers
from freqcore.io.wording import counted, listed

SPECIFICATION_INSIDE = "specification_in_archive"  # the code of a note
_DESCRIPTION = re.compile(
    r"(?i)metadat|read.?me|licen[cs]e|terms|disclaimer|(?:^|/)(?:stations?|sources|elements|catalog\w*)\.\w+$"
    r"|\.(?:html?|xml|pdf|docx?|\w*json|shp|shx|dbf|prj|png|jpe?g|md)$"
)
_TABLE = re.compile(r"(?i)\.(?:[ct]sv|xlsx?|ods)$")
_FEWEST_IN_SERIES, _MOST_PLAIN_COLUMNS = 10, 3

Reader = Callable[[File], Dataset]


@dataclass
class _Sorted:
    """The members that gave records, the names of those that hold none, and why others could not be read."""

    found: list[tuple[str, Dataset]] = field(default_factory=list)
    described: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)

    def add(self, member: File, read: Reader) -> None:
        try:
            with naming_the_file(member.name):
                self.found.append((member.name, read(load(member.content, member.name))))
        except AmbiguousFile:
            raise
        except FreqError as error:
            self.failed.append(str(error))

    def add_if_series(self, member: File, read: Reader) -> None:
        """For a member that is named like a description. No fault in it stops the others from being read."""
        try:
            data = read(load(member.content, member.name))
        except FreqError as error:
            if isinstance(error, AmbiguousFile) or (_TABLE.search(member.name) and not isinstance(error, NoNumbers)):
                self.failed.append(f"{member.name}: {error}")
            else:
                self.described.append(member.name)
            return
        if _is_series(data):
            self.found.append((member.name, data))
        else:
            self.described.append(member.name)

    def notes(self) -> list[Note]:
        notes = []
        if self.described:
            which = f"{counted(len(self.described), 'file')} of the archive with no record"
            notes.append(Note.info("members_left_out", f"Left out {which}: {listed(self.described, 20)}."))
        if self.failed:
            message = f"{counted(len(self.failed), 'file')} of the archive could not be read. {listed(self.failed)}"
            notes.append(Note("members_not_read", message))
        return notes


def read_archive(archive: File, read: Reader) -> Dataset:
    """The records of the members that hold some. The others are listed."""
    members, specifications = _parted(members_of(archive))
    if archive.content.startswith(GZIP) and len(members) == 1 and not specifications:
        return read(load(members[0].content, members[0].name))
    names = listed(file.name for file in specifications)
    if specifications and not members:
        raise FreqError(f"The archive holds a PeakFQ specification ({names}) but no peaks. Load it with its peak file.")
    outcome = _Sorted()
    likely = [member for member in members if not _DESCRIPTION.search(member.name)]
    for member in likely or members:
        outcome.add(member, read)
    for member in members if likely else ():
        if _DESCRIPTION.search(member.name):
            outcome.add_if_series(member, read)
    if not outcome.found:
        raise FreqError(f"No file in the archive holds a record. {' '.join(outcome.failed[:2]) or 'It is empty.'}")
    # A list of stations has numbers too, but no dates.
    if any(_is_record(data) for _, data in outcome.found):
        outcome.described += [name for name, data in outcome.found if not _is_record(data)]
        outcome.found = [(name, data) for name, data in outcome.found if _is_record(data)]
    notes = outcome.notes()
    if specifications:
        notes.append(Note.info(SPECIFICATION_INSIDE, f"The archive also holds a PeakFQ specification: {names}."))
    return joined(outcome.found, notes, "{} in a zip archive" if archive.content[:2] == b"PK" else "{} in an archive")


def _is_record(data: Dataset) -> bool:
    first = next(iter(data.values()))
    return first.kind != "undated" or role_of(first.variable) in ("flow", "peak")


def _is_series(data: Dataset) -> bool:
    """Stricter than `_is_record`, since a station's history has dates and numbers too, in a few wide rows."""
    first = next(iter(data.values()))
    measured = role_of(first.variable) in ("flow", "peak", "level") or names_rain(first.variable)
    long = len(first.values) >= _FEWEST_IN_SERIES
    regular = first.kind in ("annual", "continuous")
    narrow = len(data.layout.columns) <= _MOST_PLAIN_COLUMNS
    return _is_record(data) and (measured or long) and (regular or narrow)


def _parted(members: list[File]) -> tuple[list[File], list[File]]:
    """The members that may hold data, and the specifications."""
    data, specifications = list[File](), list[File]()
    for member in members:
        specifies = is_specification(member.content) or member.name.lower().endswith(".psf")
        (specifications if specifies else data).append(member)
    return data, specifications


def data_and_specifications(file: File) -> tuple[list[File], list[File]]:
    """What a file or an archive holds: the files that may be data, the likeliest first, and the specifications."""
    if not is_archive(file.content):
        return ([], [file]) if is_specification(file.content) else ([file], [])
    data, specifications = _parted(members_of(file))
    return sorted(data, key=lambda member: bool(_DESCRIPTION.search(member.name))), specifications
