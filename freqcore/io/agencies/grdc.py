"""Station files of the Global Runoff Data Centre, with one column of values or, in older ones, two."""

from dataclasses import replace

import pandas as pd

from freqcore.errors import Note
from freqcore.io.agencies.codes import Code, CodeBook
from freqcore.io.agencies.grid import BETWEEN, Grid, read_grids, stated
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series
from freqcore.io.assembly import SetApart
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_any_dates
from freqcore.io.tables.numbers import matches
from freqcore.io.tables.unit_words import unit_of
from freqcore.io.wording import counted

HEADING = rf"YYYY-MM-DD{BETWEEN}hh:mm{BETWEEN}(?:Value|Original)"
SIGNATURE = r'(?im)^[#" ]*(?:GRDC-No|Title: *GRDC)'
ABSENT = r"|-999(?:[.,]0*)?"
DAILY_FLAGS = CodeBook(
    {"-999": None, "0": None, "1": Code("corrected by the GRDC"), "900": Code("calculated from water level")}
)


def read(text: str, options: Options) -> Found:
    """The series in the text of one or more GRDC station files."""
    grids = read_grids(text, HEADING)
    series = [_series(grid, options) for grid in grids]
    return Found("GRDC station file", series, grids[0].headings, separator=grids[0].separator)


def _series(grid: Grid, options: Options) -> Series:
    station, content = stated(grid.preamble, r"GRDC-No\.?"), stated(grid.preamble, "Data Set Content").lower()
    unit = unit_of(f"({stated(grid.preamble, 'Unit(?: of measure)?')})")
    variable = replace(LEVEL, unit=unit) if "level" in content else replace(DISCHARGE, unit=unit or DISCHARGE.unit)
    series = Series(
        cells=grid.column("value", "original"),
        stamps=parse_any_dates(grid.column("yyyy-mm-dd"), options.date_order),
        stations=station,
        variable=variable,
        titles={station: ", ".join(filter(None, (stated(grid.preamble, label) for label in ("River", "Station"))))},
    )
    calculated, flags = grid.find("calculated"), grid.find("flag")
    if calculated is None:
        return series
    # In a monthly file the second column is a mean of days, and the flag the share of days behind it.
    monthly = "monthly" in content
    series = _with_calculated(series, calculated, preferred=not monthly)
    if monthly or flags is None:
        return series
    advised_against = SetApart(DAILY_FLAGS.marks(flags, {"99"}), "rejected_values", "that the provider advises against")
    return replace(series, flags=((flags, DAILY_FLAGS),), apart=(advised_against,))


def _with_calculated(series: Series, calculated: pd.Series, preferred: bool) -> Series:
    """The series with the GRDC's calculated values in its gaps or, if `preferred`, wherever there is one."""
    original = series.cells
    taken = ~matches(calculated, ABSENT) & (calculated != original).to_numpy() & (preferred | matches(original, ABSENT))
    if not taken.any():
        return series
    message = (
        f'Took {counted(int(taken.sum()), "value")} from the column "Calculated", where the GRDC filled or corrected '
        'the provider\'s. Set the value column to "Original" to read those alone.'
    )
    return replace(series, cells=original.mask(taken, calculated), notes=(Note.info("calculated_values", message),))
