"""Japan's water information system (MLIT): a year on a line, then a row a month with each day's value and flag."""

import re

import pandas as pd

from freqcore.io.agencies.codes import CodeBook
from freqcore.io.agencies.grid import OtherLayout, separator_of, stated
from freqcore.io.agencies.series import DISCHARGE, LEVEL, Found, Series, Variable
from freqcore.io.dataset import Options
from freqcore.io.tables.dates import parse_date_parts
from freqcore.io.tables.separators import split_line
from freqcore.io.wording import left_out

SIGNATURE = r'(?ms)観測所記号.*^[" ]*[0-9]{4}年'
VARIABLES = {"日流量": DISCHARGE, "日水位": LEVEL, "日雨量": Variable("Precipitation", "mm")}
ABSENT = ("$", "-")  # missing, and not registered
FLAGS = CodeBook({})


def read(text: str, options: Options) -> Found:
    """The daily series in the text of an MLIT download."""
    variable = next((each for title, each in VARIABLES.items() if title in text[:2000]), None)
    if not variable:
        raise OtherLayout
    year = station = title = ""
    titles, lines, rows, others = {}, [], [], {}
    for line, written in enumerate(text.split("\n"), 1):
        first, *cells = split_line(written, separator_of(written))
        if first == "観測所名":
            title = stated(written, first)
        elif first == "観測所記号":
            station = stated(written, first)
            titles[station] = title
        elif re.fullmatch("[0-9]{4}年", first):
            year = first[:4]
        elif year and re.fullmatch("[0-9]{1,2}月", first):
            values, flags = cells[:62:2], [*cells[1:62:2], ""]
            for day, (value, flag) in enumerate(zip(values, flags, strict=False), 1):
                if value:
                    lines.append(line)
                    rows.append((station, year, first[:-1], str(day), "" if flag in ABSENT else value, flag))
        elif year and first and not first.startswith("#") and re.search(r"[0-9]\.[0-9]", written):
            others[line] = written
    table = pd.DataFrame(rows, lines, ["station", "year", "month", "day", "value", "flag"], dtype=str)
    series = Series(
        cells=table["value"],
        stamps=parse_date_parts(table["year"], table["month"], table["day"]),
        stations=table["station"],
        variable=variable,
        titles=titles,
        flags=((table["flag"], FLAGS),),
    )
    notes = left_out("undated_rows", pd.Series(others, dtype=str), "row", "with no month")
    return Found("MLIT daily values", [series], notes=tuple(notes))
