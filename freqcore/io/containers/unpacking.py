"""Zip, gzip and tar files, unpacked in memory within the limits."""

import gzip
import io
import re
import tarfile
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.containers.source import File, legible
from freqcore.io.containers.workbook import UNPACKING_ERRORS, ZIP

GZIP = b"\x1f\x8b"
DAMAGED = "The archive is damaged or protected by a password. Download it again, or unpack it and load its files."
_UNUSUAL = "The archive is packed by an unusual method. Unpack it, and load its files."
_PACKAGES = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.DS_Store$|Thumbs\.db$|\._)")
_PIECE = 1 << 22  # bytes


def is_archive(content: bytes) -> bool:
    """Whether the bytes are a zip, gzip or tar file, and not a workbook or a document, which are zipped too."""
    if content.startswith(GZIP) or _is_tar(content):
        return True
    if not content.startswith((ZIP, b"PK\x05\x06")):
        return False
    # Listing a million members would itself be slow.
    limits.check_limit(content.count(b"PK\x01\x02"), 2 * limits.MAX_MEMBERS, "members")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            return not _PACKAGES & set(package.namelist())
    except UNPACKING_ERRORS:
        return b"[Content_Types].xml" not in content and not re.search(b"xl/|mimetype", content[:2000])


def _is_tar(content: bytes) -> bool:
    return content.startswith((b"ustar\0", b"ustar  \0"), 257)


@dataclass
class _Budget:
    """The bytes and members unpacked so far, from an archive and all that are packed inside it."""

    size: int = 0
    members: int = 0

    def spend(self, size: int, members: int) -> None:
        self.size += size
        self.members += members
        limits.check_limit(self.size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        limits.check_limit(self.members, limits.MAX_MEMBERS, "members")

    def spend_on(self, package: zipfile.ZipFile) -> None:
        self.spend(sum(member.file_size for member in package.infolist()), len(package.infolist()))


def members_of(archive: File) -> list[File]:
    """The files in an archive and in the archives that it holds."""
    try:
        files = list(_files_within(archive, _Budget(), 1))
    except FreqError:
        raise
    except (*UNPACKING_ERRORS, tarfile.TarError) as error:
        raise FreqError(DAMAGED) from error
    # A folder is named only where it tells two files apart.
    short_names = [file.name.rpartition("/")[2] for file in files]
    uses = Counter(short_names)
    return [
        File(file.content, name) if uses[name] == 1 else file for file, name in zip(files, short_names, strict=True)
    ]


def _files_within(archive: File, budget: _Budget, depth: int) -> Iterator[File]:
    if depth > limits.MAX_NESTING:
        raise FreqError(
            f"The file has archives more than {limits.MAX_NESTING} deep, which is the limit. Unpack it first."
        )
    for member in _unpacked(archive, budget):
        if is_archive(member.content):
            yield from _files_within(member, budget, depth + 1)
            continue
        if member.content.startswith(ZIP):
            with zipfile.ZipFile(io.BytesIO(member.content)) as workbook:
                budget.spend_on(workbook)
        yield member


def _unpacked(archive: File, budget: _Budget) -> Iterator[File]:
    if archive.content.startswith(GZIP):
        inner = File(_gunzipped(archive.content, budget), re.sub(r"(?i)\.gz(?:ip)?$", "", archive.name))
        return _tar_members(inner.content, budget) if _is_tar(inner.content) else iter([inner])
    return (_tar_members if _is_tar(archive.content) else _zip_members)(archive.content, budget)


def _zip_members(content: bytes, budget: _Budget) -> Iterator[File]:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        budget.spend_on(package)
        for member in package.infolist():
            if member.is_dir() or _LITTER.search(member.filename):
                continue
            # Other methods unpack without regard to the size that a member declares.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FreqError(_UNUSUAL)
            with package.open(member) as stream:
                yield File(stream.read(member.file_size + 1), member.filename.replace("\\", "/"))


def _gunzipped(content: bytes, budget: _Budget) -> bytes:
    """A gzip file declares no size that can be trusted, so it is counted piece by piece."""
    # Such files may be joined end to end, and each start takes time.
    limits.check_limit(content.count(GZIP + b"\x08"), 2 * limits.MAX_MEMBERS, "members")
    whole = io.BytesIO()
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while piece := stream.read(_PIECE):
            budget.spend(whole.write(piece), 0)
    return whole.getvalue()


def _tar_members(content: bytes, budget: _Budget) -> Iterator[File]:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as package:
        for member in package:
            budget.spend(0, 1)
            # Only a sparse member can be larger than the bytes that hold it, which are counted already.
            if member.issparse():
                raise FreqError(_UNUSUAL)
            if member.isfile() and not _LITTER.search(member.name) and (stream := package.extractfile(member)):
                yield File(stream.read(), legible(member.name))
