"""A printed report of rainfall by duration, such as Environment Canada's: the annual maxima, and then its results."""

import re

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.agencies.grid import OtherLayout
from freqcore.io.agencies.series import Found, Series, Variable
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_years
from freqcore.io.tables.unit_words import unit_of

_DURATION = r"[0-9]+ ?(?:min|h|hr|d)\b"
_HEADINGS = rf"^[ \t]*(?:Year|Ann.e)(?:[ \t]+{_DURATION}){{2,}}+[ \t]*$"
_ROW = re.compile(r"\s*[12][0-9]{3}\s")
_STATION = re.compile(r".*\s[A-Z]{2}\s+[0-9]\w{6}")  # its name, province and number
CANADA = r"Short Duration Rainfall Intensity-Duration-Frequency Data"
# The results have a row a duration. Without them the text is a general table.
SIGNATURE = rf"(?ms)\A(?>.*?{_HEADINGS}).*?^[ \t]*{_DURATION}[ \t]+[0-9]"


def read(text: str, options: Options) -> Found:
    """The run of years under the first line of durations."""
    lines = text.split("\n")
    top = next((place for place, line in enumerate(lines) if re.match(_HEADINGS, line)), None)
    if top is None:
        raise OtherLayout
    headings = re.findall(_DURATION, lines[top])
    rows = _run_of_years(lines, top, len(headings))
    table = pd.DataFrame(list(rows.values()), list(rows), ["Year", *headings], dtype=str)
    unit = next(filter(None, (unit_of(line) for line in reversed(lines[:top]) if "(" in line)), "")
    stamps = parse_years(table["Year"])
    series = [
        Series(cells=table.iloc[:, place], stamps=stamps, stations="", variable=Variable(heading, unit), kind="annual")
        for place, heading in enumerate(headings, 1)
    ]
    name = "Environment Canada IDF report" if CANADA in text else "Report of rainfall by duration"
    return Found(name, series, ("Year", *headings), tuple(_notes(lines, top, list(rows), len(headings))))


def _run_of_years(lines: list[str], top: int, durations: int) -> dict[int, list[str]]:
    """The cells of each row, by its line. A second language's heading, a rule or a new page may come between."""
    rows = {}
    for number, line in enumerate(lines[top + 1 :], top + 2):
        if _ROW.match(line):
            if len(cells := line.split()) != durations + 1:
                raise FreqError(
                    f"Line {number} has {len(cells) - 1} values for {durations} durations. Write -99.9 in each gap."
                )
            rows[number] = cells
        elif re.search("[0-9]", line) and not _is_new_page(lines[number - 1 :], lines[top], list(rows.values())):
            break
    if not rows:
        raise OtherLayout
    return rows


def _is_new_page(lines: list[str], headings: str, above: list[list[str]]) -> bool:
    """Whether these lines start with the headings again, and the years then go on from the rows `above`."""
    year = next((line.split()[0] for line in lines if _ROW.match(line)), "")
    return lines[0].split() == headings.split() and all(row[0] < year for row in above)


def _notes(lines: list[str], top: int, rows: list[int], durations: int) -> list[Note]:
    station = next(filter(None, (_STATION.fullmatch(line[:200].strip()) for line in lines[:top])), None)
    whose = f" of {' '.join(station[0].split())}" if station else ""
    message = (
        f"The annual maxima{whose} are on lines {rows[0]} to {rows[-1]}. The summaries and results that follow them "
        "are left out."
    )
    notes = [Note.info("report_results", message)]
    for number, line in enumerate(lines[rows[-1] :], rows[-1] + 1):
        if _ROW.match(line) and len(line.split()) == durations + 1 and not re.search(r"[^\W\d]", line):
            return [*notes, Note("second_table", f"Another table of years, from line {number}, is left out.")]
    return notes
