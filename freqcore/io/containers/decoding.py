"""Bytes to text with plain line ends."""

import codecs
import re
from dataclasses import dataclass

import charset_normalizer

from freqcore.errors import FreqError, Note
from freqcore.io.containers.source import SAVE_AS_TABLE
from freqcore.io.tables.headings import ROLES
from freqcore.io.tables.spellings import fold

SNIFFED_BYTES = 200_000
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
LEGACY_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "koi8_r", "cp874", "cp932", "gb18030", "big5", "cp949"]
# A byte-order mark, and the same after a trip through a Western code page.
STRAY_MARKS = ("\ufeff", "ï»¿")


@dataclass(frozen=True)
class Decoded:
    """A file's text, the encoding that it was read in, and a note if that was a guess."""

    text: str
    encoding: str
    notes: tuple[Note, ...] = ()


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """The text in these bytes. Without an `encoding`, it is worked out from them."""
    notes: tuple[Note, ...] = ()
    chosen = encoding or _wide_encoding(content) or "utf-8"
    try:
        text = content.decode(chosen)
    except LookupError:
        raise FreqError(f'"{encoding}" is not a known encoding. Try utf-8, utf-16 or cp1252.') from None
    except UnicodeError as error:
        if encoding or chosen != "utf-8":
            raise FreqError(f"The file is not valid {chosen} text. Set another encoding. {SAVE_AS_TABLE}") from error
        content = content.removeprefix(codecs.BOM_UTF8)
        chosen = _legacy_encoding(content)
        text = content.decode(chosen, errors="replace")
        message = f"The text was read as {chosen}. If names look wrong, set the encoding."
        notes = (Note.info("encoding_guessed", message),)
    for mark in STRAY_MARKS:
        text = text.replace(mark, "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\0\x1a \n")
    # The CSV parser would cut a number short at a NUL without a word.
    if "\0" in text or len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4000])) > 8:
        raise FreqError(f"The file holds binary data, not text, or it is damaged. {SAVE_AS_TABLE}")
    return Decoded(text, chosen, notes)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _known_letters(lines: bytes, page: str) -> int:
    """How many letters of known heading words appear when the lines are read in this code page."""
    text = lines.decode(page, errors="replace")
    if "\ufffd" in text[:-1]:
        return 0
    folded = fold(text)
    return sum(len(word) for word in ROLES if len(word) > 1 and not word.isascii() and word in folded)


def _legacy_encoding(content: bytes) -> str:
    as_utf8 = content[:SNIFFED_BYTES].decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f]", as_utf8)) > 2 * as_utf8.count("\ufffd") > 0:
        return "utf-8"  # with a stray byte or two
    lines = b"\n".join(line for line in content[:SNIFFED_BYTES].splitlines() if not line.isascii())
    # A heading is too short for a detector, but may be a word that is known here.
    known = {page: _known_letters(lines[:5000], page) for page in LEGACY_PAGES}
    if max(known.values()) >= 2:
        return max(known, key=lambda page: known[page])
    # Detectors go astray on a few accents among digits; only whole words of high bytes suggest another script.
    if re.search(rb"[\x80-\xff]{4}", lines):
        match = charset_normalizer.from_bytes(lines, cp_isolation=LEGACY_PAGES).best()
        if match:
            return match.encoding
    try:
        content.decode("cp1252")
    except UnicodeError:
        return "latin-1"
    return "cp1252"
