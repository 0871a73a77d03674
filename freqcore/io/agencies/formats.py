"""Which agency's layout a text is in, and what becomes of the overrides when it is."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import pyarrow as pa

from freqcore.errors import FreqError, Note
from freqcore.io import limits
from freqcore.io.agencies import (
    bom,
    camels,
    grdc,
    hidroweb,
    hydat,
    idf_report,
    mlit,
    nrfa_daily,
    nrfa_peaks,
    usgs,
    watstore,
    wsc,
)
from freqcore.io.agencies.grid import OtherLayout, commented_rows, head_of
from freqcore.io.agencies.series import Found, to_reading
from freqcore.io.dataset import Options, Reading

TABLE_OVERRIDES = ("separator", "header_row", "date_column", "value_column", "station_column")


@dataclass(frozen=True)
class Format:
    """An agency's layout: the pattern that gives it away (`signature`), and the function that reads it.

    `is_table` is False where the reader of general tables would get wrong numbers from such a file.
    """

    agency: str
    signature: str
    read: Callable[[str, Options], Found]
    is_table: bool = True


def _changed(text: str, options: Options) -> Found:
    raise OtherLayout


FORMATS = (
    Format("NRFA", nrfa_peaks.SIGNATURE, nrfa_peaks.read),
    Format("NRFA", nrfa_daily.SIGNATURE, nrfa_daily.read),
    Format("GRDC", grdc.SIGNATURE, grdc.read),
    Format("BoM", bom.SIGNATURE, bom.read),
    Format("HidroWeb", hidroweb.SIGNATURE, hidroweb.read),
    Format("Water Survey of Canada", hydat.SIGNATURE, hydat.read),
    Format("Water Survey of Canada", wsc.SIGNATURE, wsc.read),
    Format("USGS", usgs.SIGNATURE, usgs.read),
    Format("WATSTORE", watstore.SIGNATURE, watstore.read, is_table=False),
    Format("CAMELS", camels.SIGNATURE, camels.read),
    Format("MLIT", mlit.SIGNATURE, mlit.read),
    Format("Environment Canada", idf_report.CANADA, idf_report.read),
    Format("rainfall report", idf_report.SIGNATURE, idf_report.read),
    # Marks of an agency's file that has been changed too much for its own reader.
    Format("USGS", r"(?im)\b(?:agency_cd|peak_cd|tz_cd)\b|_00060(?:_|\b)|^# +U\.S\. Geological Survey", _changed),
    Format("WATSTORE", r"(?m)^Z\S+ +USGS\s*\n[HNY]\S", _changed),
    Format("Water Survey of Canada", r"\(PARAM = [12]\)", _changed),
    Format("GRDC", r"GRDC-No", _changed),
    Format("HidroWeb", r"(?i)\bNivelConsistencia\b", _changed),
)


def find_format(text: str) -> Format | None:
    """The first agency's layout whose signature is near the top of the text; None for a general table."""
    head = head_of(text)
    return next((each for each in FORMATS if re.search(each.signature, head)), None)


def read_in_format(known: Format, text: str, options: Options, as_table: Callable[[], Reading]) -> Reading:
    """Read a text in the `known` layout.

    If the user set a column or the like, or the file has been rearranged, `as_table` is called in its place to read the
    text as a general table, and each record gets a warning.
    """
    limits.check_limit(text.count("\n") + 1, limits.MAX_ROWS, "rows")
    given = [option.replace("_", " ") for option in TABLE_OVERRIDES if getattr(options, option) is not None]
    if given and not known.is_table:
        raise FreqError(f"A {known.agency} file has fixed columns, so the {given[0]} cannot be set. Leave it unset.")
    if not given:
        try:
            found = known.read(text, options)
            pa.default_memory_pool().release_unused()  # the columns that were not wanted
            return to_reading(replace(found, notes=(*found.notes, *commented_rows(text))), options)
        except OtherLayout:
            pass
    cause = f"the {given[0]} is set" if given else "its columns are not the usual ones"
    note = Note(
        "read_as_table",
        f"This {known.agency} file was read as a plain table because {cause}. Its codes were not interpreted, so "
        "historic, rejected or raw values may be included. Check the variable and the unit.",
    )
    reading = as_table()
    return replace(reading, records=[replace(record, notes=(note, *record.notes)) for record in reading.records])
