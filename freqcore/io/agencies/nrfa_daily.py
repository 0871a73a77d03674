"""Time series of the UK National River Flow Archive: three-cell lines of metadata, then dates and values."""

import re

from freqcore.errors import FreqError, Note
from freqcore.io.agencies.codes import ESTIMATED, CodeBook
from freqcore.io.agencies.grid import BETWEEN, head_of, read_cells, separator_of, stated
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series, Variable
from freqcore.io.dataset import Options
from freqcore.io.record import Kind
from freqcore.io.tables.dates import parse_any_dates
from freqcore.io.tables.unit_words import unit_of

SIGNATURE = rf'(?im)^[" ]*dataType{BETWEEN}(?:id|units){BETWEEN}'
METADATA = rf'(?im)^[" ]*(?:file|database|station|dataType|data){BETWEEN}\w+{BETWEEN}.*'
CODES = CodeBook({"M": None, "E": ESTIMATED})
KINDS: dict[str, Kind] = {"amax": "annual", "pot": "events"}


def read(text: str, options: Options) -> Found:
    """The series in the text of one NRFA download."""
    metadata = list(re.finditer(METADATA, head_of(text)))
    preamble, body = text[: metadata[-1].end()], text[metadata[-1].end() + 1 :]
    stations = re.findall(rf'(?im)^[" ]*station{BETWEEN}id\b', preamble)
    if "National River Flow Archive" in body or len(stations) > 1:
        raise FreqError("The file holds several NRFA downloads joined together. Open them as separate files.")

    def about(group: str, item: str) -> str:
        return stated(preamble, f"{group}{BETWEEN}{item}")

    separator = separator_of(metadata[-1][0])
    cells = read_cells(body, preamble.count("\n") + 2, separator, ["date", "value", "flag"])
    parameter, unit = about("dataType", "parameter"), about("dataType", "units")
    unit = unit_of(f"({unit})") or unit
    flow = parameter.lower() in ("flow", "")
    kind = KINDS.get(about("dataType", "id").lower().partition("-")[0], "continuous")
    message = "This download does not mark the periods that the NRFA rejects; its .AM and .PT files do."
    series = Series(
        cells=cells["value"],
        stamps=parse_any_dates(cells["date"], options.date_order),
        stations=about("station", "id"),
        variable=Variable(DISCHARGE.name, unit) if flow else Variable(parameter, unit, LEVEL.rank),
        kind=kind,
        titles={about("station", "id"): about("station", "name")},
        flags=((cells["flag"], CODES),),
        notes=() if kind == "continuous" else (Note("no_peak_codes", message),),
    )
    return Found(f"NRFA {about('dataType', 'name').lower() or 'time series'} (CSV)", [series], separator=separator)
