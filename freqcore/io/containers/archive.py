"""Zip archives, unpacked in memory."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from freqcore.errors import FreqError, Note
from freqcore.io import limits
from freqcore.io.containers.several import joined, naming_the_file
from freqcore.io.containers.source import File, load
from freqcore.io.containers.workbook import UNPACKING_ERRORS, ZIP
from freqcore.io.dataset import AmbiguousFile, Dataset
from freqcore.io.tables.headings import role_of
from freqcore.io.wording import counted, listed

DAMAGED = "The archive is damaged or protected by a password. Download it again, or unpack it and load its files."
_PACKAGES = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.DS_Store$|Thumbs\.db$|\._)")
_DESCRIPTION = re.compile(
    r"(?i)metadat|read.?me|licen[cs]e|terms|disclaimer|(?:^|/)(?:stations?|sources|elements|catalog\w*)\.\w+$"
    r"|\.(?:html?|xml|pdf|docx?|\w*json|shp|shx|dbf|prj|png|jpe?g|md)$"
)


def is_archive(content: bytes) -> bool:
    """Whether the bytes are a zip archive of files, and not a workbook or a document, which are zipped too."""
    if not content.startswith((ZIP, b"PK\x05\x06")):
        return False
    # Listing a million members would itself be slow.
    limits.check_limit(content.count(b"PK\x01\x02"), 2 * limits.MAX_MEMBERS, "members")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            return not _PACKAGES & set(package.namelist())
    except UNPACKING_ERRORS:
        return b"[Content_Types].xml" not in content and not re.search(b"xl/|mimetype", content[:2000])


@dataclass
class _Budget:
    """The bytes and members unpacked so far, from an archive and all that are packed inside it."""

    size: int = 0
    members: int = 0

    def spend(self, package: zipfile.ZipFile) -> None:
        self.size += sum(member.file_size for member in package.infolist())
        self.members += len(package.infolist())
        limits.check_limit(self.size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        limits.check_limit(self.members, limits.MAX_MEMBERS, "members")


def members_of(content: bytes, budget: _Budget | None = None, depth: int = 1) -> list[File]:
    """The files in an archive and in the archives that it holds. `budget` and `depth` serve that recursion."""
    if depth > limits.MAX_NESTING:
        raise FreqError(
            f"The file has archives more than {limits.MAX_NESTING} deep, which is the limit. Unpack it first."
        )
    budget = budget or _Budget()
    files = []
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            budget.spend(package)
            for member in package.infolist():
                if member.is_dir() or _LITTER.search(member.filename):
                    continue
                # Other methods unpack without regard to the size that a member declares.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise FreqError("The archive is packed by an unusual method. Unpack it, and load its files.")
                with package.open(member) as stream:
                    inner = stream.read(member.file_size + 1)
                if is_archive(inner):
                    files += members_of(inner, budget, depth + 1)
                    continue
                if inner.startswith(ZIP):
                    with zipfile.ZipFile(io.BytesIO(inner)) as workbook:
                        budget.spend(workbook)
                files.append(File(inner, member.filename.replace("\\", "/")))
    except FreqError:
        raise
    except UNPACKING_ERRORS as error:
        raise FreqError(DAMAGED) from error
    if depth > 1:
        return files
    # A folder is named only where it tells two files apart.
    short_names = [file.name.rpartition("/")[2] for file in files]
    uses = Counter(short_names)
    return [
        File(file.content, name) if uses[name] == 1 else file for file, name in zip(files, short_names, strict=True)
    ]


def read_archive(content: bytes, read: Callable[[File], Dataset]) -> Dataset:
    """The records of the members that hold some. The others are listed."""
    found, described, failed = [], [], []
    members = members_of(content)
    has_others = not all(_DESCRIPTION.search(member.name) for member in members)
    for member in members:
        if _DESCRIPTION.search(member.name) and has_others:
            described.append(member.name)
            continue
        try:
            with naming_the_file(member.name):
                found.append((member.name, read(load(member.content, member.name))))
        except AmbiguousFile:
            raise
        except FreqError as error:
            failed.append(str(error))
    if not found:
        raise FreqError(f"No file in the archive holds a record. {' '.join(failed[:2]) or 'It is empty.'}")
    # A list of stations has numbers too, but no dates.
    if any(_is_record(data) for _, data in found):
        described += [name for name, data in found if not _is_record(data)]
        found = [(name, data) for name, data in found if _is_record(data)]
    notes = []
    if described:
        message = f"Left out {counted(len(described), 'file')} of the archive with no record: {listed(described, 20)}."
        notes.append(Note.info("members_left_out", message))
    if failed:
        message = f"{counted(len(failed), 'file')} of the archive could not be read. {listed(failed)}"
        notes.append(Note("members_not_read", message))
    return joined(found, notes, "{} in a zip archive")


def _is_record(data: Dataset) -> bool:
    first = next(iter(data.values()))
    return first.kind != "undated" or role_of(first.variable) in ("flow", "peak")


def first_member(content: bytes) -> bytes:
    """The content of the first file in an archive that is likely to hold a record."""
    members = sorted(members_of(content), key=lambda member: bool(_DESCRIPTION.search(member.name)))
    return members[0].content if members else b""
