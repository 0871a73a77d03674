"""CAMELS (United States) streamflow: gauge, year, month, day, cubic feet per second and a USGS code."""

from dataclasses import replace

from freqcore.io.agencies.grid import BETWEEN, read_cells, separator_of
from freqcore.io.agencies.series import DISCHARGE, Found, Series
from freqcore.io.agencies.usgs_codes import DAILY_CODES, site_numbers
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_date_parts

# The layout has no headings, so a file that has some is another's, perhaps in another unit.
SIGNATURE = (
    rf'\A[\s,;]*"?[0-9]{{7,9}}{BETWEEN}[12][0-9]{{3}}(?:{BETWEEN}[0-9]{{1,2}}){{2}}{BETWEEN}-?[0-9.,]+{BETWEEN}[APM]\b'
)


def read(text: str, options: Options) -> Found:
    """The daily flows in the text of a CAMELS file."""
    first_line = text[:10_000].lstrip("\n ,;\t").partition("\n")[0]
    separator = separator_of(first_line.rstrip(",;\t"))
    if separator == "," and text[:200].split(",")[0].count(" ") > 3:  # the comma is inside a cell
        separator = " "
    cells = read_cells(text, 1, separator, ["gauge", "year", "month", "day", "discharge", "code"])
    sites, notes = site_numbers(cells["gauge"])
    series = Series(
        cells=cells["discharge"],
        stamps=parse_date_parts(cells["year"], cells["month"], cells["day"]),
        stations=sites,
        variable=replace(DISCHARGE, unit="cfs"),
        flags=((cells["code"], DAILY_CODES),),
    )
    return Found("CAMELS daily streamflow", [series], notes=notes, separator=separator)
