"""Getting the bytes, and turning away what is plainly not data."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from freqcore.errors import FreqError
from freqcore.io import limits

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

SAVE_AS_TABLE = "Save the values as CSV or as an Excel workbook."
FOREIGN_SIGNATURES = (
    ((b"%PDF",), "a PDF document"),
    ((b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*", b"RIFF"), "a picture or media file"),
    ((b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"BZh9"), "a compressed archive, to be unpacked first"),
    ((b"CDF\x01", b"CDF\x02", b"\x89HDF"), "a NetCDF or HDF file"),
    ((b"PAR1", b"SQLite format"), "a database file"),
    ((b"{\\rtf",), "a word-processor document"),
)


@dataclass(frozen=True)
class File:
    """A file's bytes and its name, which may be empty."""

    content: bytes
    name: str


def stem_of(name: str) -> str:
    """A file's name without its extension."""
    return name.rsplit(".", 1)[0] or name


def legible(name: str) -> str:
    """A file's name with a mark in place of each byte that is not UTF-8, since no page or table can hold those."""
    return re.sub(r"[\ud800-\udfff]", "\ufffd", name)


def load(source: Source, name: str | None) -> File:
    """The bytes of a path or a stream, under `name` or else its own. Refuses what is empty, too large or no table."""
    if isinstance(source, str | os.PathLike):
        content, own_name = _read_path(Path(source)), Path(source).name
    elif isinstance(source, bytes | bytearray | memoryview):
        content, own_name = bytes(source), ""
    else:
        content, own_name = _read_stream(source), Path(str(getattr(source, "name", ""))).name
    limits.check_limit(len(content), limits.MAX_FILE_BYTES, "bytes")
    if not content:
        raise FreqError("The file is empty. Choose a file that holds a table of values.")
    for signatures, description in FOREIGN_SIGNATURES:
        if content.startswith(signatures):
            raise FreqError(f"The file is not a table but {description}. {SAVE_AS_TABLE}")
    return File(content, legible(name or own_name))


def _read_path(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise IsADirectoryError
        limits.check_limit(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        with path.open("rb") as stream:
            return _read_stream(stream)
    except FreqError:
        raise
    except IsADirectoryError:
        raise FreqError(f'"{path}" is a folder. Choose one of the files in it.') from None
    except FileNotFoundError:
        raise FreqError(f'There is no file "{str(path)[:200]}". Check the name and the folder.') from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise FreqError(f'"{str(path)[:200]}" cannot be opened ({reason}). Check its name and permissions.') from error


def _read_stream(stream: IO[bytes]) -> bytes:
    try:
        # An upload that is read a second time, with other overrides, must start from the top again.
        if hasattr(stream, "seekable") and stream.seekable():
            stream.seek(0)
        content = stream.read(limits.MAX_FILE_BYTES + 1)
    except (AttributeError, OSError, ValueError) as error:
        raise FreqError(f"The source cannot be read ({error}). Pass a path, bytes or an open binary file.") from error
    if not isinstance(content, bytes):
        raise FreqError('The file was opened as text. Open it in binary mode ("rb"), or pass its path.')
    return content
