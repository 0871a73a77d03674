"""HidroWeb exports of Brazil's water agency: a row for each month, with 31 columns of days."""

from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.agencies.codes import ESTIMATED, Code, CodeBook
from freqcore.io.agencies.grid import Grid, OtherLayout, read_grids
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series, Variable
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import NO_DATE, Stamps, add_seconds, map_distinct, parse_any_dates
from freqcore.io.tables.numbers import to_floats
from freqcore.io.tables.reshaping import stack_columns
from freqcore.io.tables.spellings import parse_clock
from freqcore.io.wording import counted, left_out

HEADING = r"\bEstacao[ _]?Codigo\b"
SIGNATURE = f"(?i){HEADING}"
VARIABLES = {"vazao": DISCHARGE, "cota": replace(LEVEL, unit="cm"), "chuva": Variable("Rainfall", "mm", LEVEL.rank)}
STATUS = {"0": None, "1": None, "2": ESTIMATED, "3": Code("marked as doubtful", "doubtful_values")}
GAUGE_STATUS = CodeBook(STATUS | {"4": Code("read with the gauge dry", "doubtful_values")})
RAIN_STATUS = CodeBook(STATUS | {"4": Code("accumulated over several days", "doubtful_values")})
CONSISTENCY = CodeBook({"1": Code("raw, not yet checked for consistency", "provisional_values"), "2": None})
DAYS = range(1, 32)


def read(text: str, options: Options) -> Found:
    """The daily series in the text of a HidroWeb export."""
    grids = read_grids(text, HEADING)
    return Found("HidroWeb daily values", [_series(grid, options) for grid in grids], grids[0].headings)


def _series(grid: Grid, options: Options) -> Series:
    prefix = next((prefix for prefix in VARIABLES if grid.has(f"{prefix}01")), None)
    if prefix is None:
        raise OtherLayout
    months = _months(grid.column("data"), options.date_order)
    best, notes = _best_rows(grid, months)
    grid, months = replace(grid, cells=grid.cells[best]), months[best]

    def repeated(heading: str) -> pd.Series:
        return stack_columns([grid.column(heading)] * len(DAYS))

    cells = stack_columns([grid.column(f"{prefix}{day:02}") for day in DAYS])
    flags = [(repeated("nivelconsistencia"), CONSISTENCY)]
    if grid.has(f"{prefix}01status"):
        status = stack_columns([grid.column(f"{prefix}{day:02}status") for day in DAYS])
        flags.append((status, RAIN_STATUS if prefix == "chuva" else GAUGE_STATUS))
        if prefix != "chuva":
            notes += left_out("dry_gauge", cells[(status == "4") & (cells == "")], "day", "on which the gauge was dry")
    return Series(
        cells=cells,
        stamps=Stamps(_days(months, grid.find("hora"))),
        stations=repeated("estacaocodigo"),
        variable=VARIABLES[prefix],
        flags=tuple(flags),
        notes=tuple(notes),
    )


def _months(written: pd.Series, order: str | None) -> np.ndarray:
    """Rows are dated the first of the month, which shows whether a spreadsheet has swapped day and month."""
    for candidate in [order] if order else ["dmy", "mdy"]:
        dates = parse_any_dates(written, candidate).values
        months = dates.astype("datetime64[M]")
        if 2 * (dates.astype("datetime64[D]") == months).sum() >= len(written):
            return months
    raise FreqError(
        f'Rows of a HidroWeb file are dated the first of the month, and these are not: "{written.iloc[0][:40]}" (line '
        f"{written.index[0]}). Download the file again, or set another date order."
    )


def _best_rows(grid: Grid, months: np.ndarray) -> tuple[np.ndarray, list[Note]]:
    """Which rows to keep, and a note on the rest.

    Of a month's rows, those checked for consistency beat the raw ones, and then daily means beat readings at an hour.
    """
    means = grid.find("mediadiaria")
    merit = 2 * np.nan_to_num(to_floats(grid.column("nivelconsistencia")))
    if means is not None:
        merit = np.where(means == "1", merit + 1, merit)
    rows = pd.DataFrame({"station": grid.column("estacaocodigo"), "month": months.astype(np.int64), "merit": merit})
    best = (rows["merit"] == rows.groupby(["station", "month"])["merit"].transform("max")).to_numpy()
    if best.all():
        return best, []
    message = (
        f"Left out {counted(int((~best).sum()), 'row')} of raw values or single readings, for months that the file "
        "also gives as consisted (level 2) values or daily means."
    )
    return best, [Note.info("consisted_preferred", message)]


def _days(months: np.ndarray, hours: pd.Series | None) -> np.ndarray:
    """The time of each of the 31 cells of each row; NaT for a day that the month lacks."""
    days = months.astype("datetime64[D]")[:, None] + np.arange(len(DAYS))
    dates = np.where(days.astype("datetime64[M]") == months[:, None], days.astype("datetime64[s]"), NO_DATE)
    if hours is not None:
        # An hour may come with a dummy date in front.
        dates = add_seconds(dates, map_distinct(hours, lambda cell: parse_clock(cell.rpartition(" ")[2]))[:, None])
    return dates.ravel()
