"""Peak flow files of the UK National River Flow Archive: annual maxima (.AM) and peaks over a threshold (.PT)."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.agencies.grid import read_cells, separator_of, tidy
from freqcore.io.agencies.series import PEAK_DISCHARGE, Found, Series
from freqcore.io.assembly import SetApart
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_any_dates
from freqcore.io.tables.separators import split_line
from freqcore.io.tables.spellings import month_number
from freqcore.io.wording import counted

SIGNATURE = r'(?im)^[" ]*\[(?:AM|POT) (?:Details|Values)\]'
DAY = np.timedelta64(1, "D")
# The water day, and with it the water year, begins at 09:00.
DAY_START = np.timedelta64(9, "h")

Section = dict[int, str]
Sections = dict[str, Section]


def read(text: str, options: Options) -> Found:
    """The annual maxima and the peaks of each station in the text of a .AM or .PT file."""
    series = []
    for sections in _stations(text):
        station = tidy(next(iter(sections.get("station number", {}).values()), ""))
        if "am values" in sections:
            series.append(_annual_maxima(_peaks(sections["am values"], station, options), sections))
        if "pot values" in sections:
            series.append(_over_threshold(_peaks(sections["pot values"], station, options), sections, options))
    content = "peaks over a threshold" if series and series[0].kind == "events" else "annual maxima"
    return Found(f"NRFA {content}", series)


def _stations(text: str) -> list[Sections]:
    """Each station's sections by title. A section holds its lines by number."""
    stations: list[Sections] = [{}]
    section: Section = {}
    for line, written in enumerate(text.split("\n"), 1):
        if title := re.fullmatch(r"\[(.*)\]", tidy(written).lower()):
            if title[1] in stations[-1]:
                stations.append({})
            section = {}
            if title[1] != "end":
                stations[-1][title[1]] = section
        elif tidy(written):
            section[line] = written
    if section and any(section is each for each in stations[-1].values()):
        raise FreqError("The NRFA file does not close with [END], so it may be cut short. Download it again.")
    return stations


def _rows(sections: Sections, title: str) -> dict[int, list[str]]:
    lines = sections.get(title, {}).items()
    return {line: [cell for cell in split_line(text, separator_of(text)) if cell] for line, text in lines}


def _detail(sections: Sections, title: str, label: str) -> tuple[int, list[str]]:
    """The number of the line with this label in a section, and the cells after the label; 0 if there is none."""
    rows = _rows(sections, title).items()
    return next(((line, row[1:]) for line, row in rows if row and tidy(row[0]).lower() == label), (0, []))


def _peaks(section: Section, station: str, options: Options) -> Series:
    first, last = min(section, default=1), max(section, default=0)
    body = "\n".join(section.get(line, "") for line in range(first, last + 1))
    cells = read_cells(body, first, separator_of(section.get(first, "")), ["date", "flow", "stage"])
    stamps = parse_any_dates(cells["date"], options.date_order)
    return Series(cells=cells["flow"], stamps=stamps, stations=station, variable=PEAK_DISCHARGE, kind="annual")


def _unreadable(line: int, what: str) -> FreqError:
    return FreqError(f"Line {line} should give {what}, and cannot be read. Download the file again, or mend the line.")


def _annual_maxima(series: Series, sections: Sections) -> Series:
    _, year_type = _detail(sections, "am details", "year type")
    first_month = 10
    if year_type:
        usual = 1 if "calendar" in year_type[0].lower() else 10
        first_month = month_number(year_type[-1]) or usual
    years = _water_years(series.stamps.values, first_month)
    spans: list[tuple[str, str]] = []
    for line, row in _rows(sections, "am rejected").items():
        bounds = re.findall("[0-9]+", " ".join(row))
        if len(bounds) % 2 or not bounds or any(len(bound) != 4 for bound in bounds):
            raise _unreadable(line, "the first and last of some rejected years")
        spans += zip(bounds[::2], bounds[1::2], strict=True)
    reason = "from water years that the NRFA rejects as unfit for flood estimation"
    return replace(series, apart=(SetApart(_within(years, np.array(spans, dtype=int)), "rejected_years", reason),))


def _water_years(dates: np.ndarray, first_month: int) -> np.ndarray:
    """The water year of each date, named for the calendar year in which it starts."""

    def year_of(moments: np.ndarray) -> np.ndarray:
        return (moments.astype("datetime64[M]").astype(np.int64) - first_month + 1) // 12 + 1970

    years, before_nine = year_of(dates), year_of(dates - DAY_START)
    # Without a time, a peak on the first day belongs to the year before if the new year has its own.
    timed = dates != dates.astype("datetime64[D]")
    return np.where(timed | pd.Series(years).duplicated(keep=False).to_numpy(), before_nine, years)


def _periods(rows: dict[int, list[str]], options: Options) -> np.ndarray:
    """The first and last day of the period on each row, as an array of two columns."""
    for line, row in rows.items():
        if len(row) != 2:
            raise _unreadable(line, "a first and a last date")
    cells = pd.Series([cell for row in rows.values() for cell in row], index=np.repeat(list(rows), 2), dtype=str)
    periods = parse_any_dates(cells, options.date_order).values.astype("datetime64[D]").reshape(-1, 2)
    if not (sound := periods[:, 0] <= periods[:, 1]).all():
        raise _unreadable(list(rows)[int(sound.argmin())], "a first and a last date")
    return periods


def _within(days: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """Which of these days, or years, lie in any of the periods, each of which is a first and a last."""
    inside = np.zeros(len(days), dtype=bool)
    for first, last in periods:
        inside |= (days >= first) & (days <= last)
    return inside


def _over_threshold(series: Series, sections: Sections, options: Options) -> Series:
    options = replace(options, date_order=options.date_order or series.stamps.order)
    gaps, rejected = (_periods(_rows(sections, title), options) for title in ("pot gaps", "pot rejected"))
    moments = series.stamps.values
    timed = moments != moments.astype("datetime64[D]")
    peak_days = np.where(timed, moments - DAY_START, moments).astype("datetime64[D]")
    reason = "from periods that the NRFA rejects, which are not counted as observed time either"
    series = replace(series, kind="events", apart=(SetApart(_within(peak_days, rejected), "rejected_years", reason),))
    _, threshold = _detail(sections, "pot details", "threshold")
    if re.fullmatch(r"\d*\.?\d+", stated := ".".join(threshold).strip().replace(",", ".")):
        series = replace(series, threshold=float(stated))
    line, bounds = _detail(sections, "pot details", "record period")
    if not line:
        return replace(series, notes=(Note("no_record_period", "The file does not state its period of record."),))
    period = _periods({line: bounds}, options)
    first_day, last_day = period[0]
    days = np.arange(first_day, last_day + DAY)
    unobserved = int((_within(days, gaps) | _within(days, rejected)).sum())
    years = (len(days) - unobserved) / 365.25
    message = (
        f"Observed for {years:.2f} years: {days[0]} to {days[-1]}, less {counted(unobserved, 'day')} of gaps and "
        "rejected periods."
    )
    if threshold:
        message += f" The threshold is {threshold[0]} m3/s."
    notes = [Note.info("observed_period", message)]
    if outside := int((series.stamps.known & ~_within(peak_days, period)).sum()):
        message = f"Kept {counted(outside, 'peak')} from outside the stated period, so the rate of events is too high."
        notes.append(Note("outside_period", message))
    return replace(series, observed_years=years or None, notes=tuple(notes))
