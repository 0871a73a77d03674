"""The rules that find a table's times, alone and on simulated files."""

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.io.preview import preview
from freqcore.io.tables import time_columns, unheaded_dates
from freqcore.io.tables.counted_time import counts_days_of_month, counts_minutes
from freqcore.io.tables.timeline import TimeColumns
from tests.support import codes

DAYS = pd.date_range("2003-01-01", "2004-12-31")
RAIN = pd.Series(np.random.default_rng(1).gamma(0.6, 6, len(DAYS)).round(1), DAYS)
YEARS = [str(year) for year in range(1990, 2000)]
VALUES = [f"{value}.5" for value in range(10)]


def candidates(**samples):
    return time_columns.Candidates(list(samples), samples)


def read(headings, rows, **overrides):
    return fc.read("\n".join([headings, *rows]).encode(), **overrides)


def test_the_calendar_year_comes_before_the_water_year():
    assert time_columns.year_column(candidates(water_year=YEARS, year=YEARS, flow=VALUES)) == "year"


def test_years_without_a_heading_must_lead():
    assert time_columns.year_column(candidates(A=YEARS, B=VALUES)) == "A"
    assert time_columns.year_column(candidates(B=VALUES, A=YEARS)) is None


def test_the_time_of_writing_is_not_the_date():
    table = candidates(year=YEARS, month=["5"] * 10, written=["2020-01-01"] * 10, flow=VALUES)
    assert time_columns.spelled_date_column(table, "year") is None
    assert time_columns.spelled_date_column(candidates(written=["2020-01-01"] * 10, flow=VALUES), None) == "written"


def test_a_day_and_a_month_before_the_year_may_be_swapped():
    samples = {"Column 1": ["3", "25"], "Column 2": ["1", "7"], "Column 3": YEARS[:2], "Column 4": VALUES[:2]}
    around = unheaded_dates.Around(list(samples), samples, 2)
    assert unheaded_dates.year_month_day(around) is None
    found = unheaded_dates.day_and_month_before_year(around)
    assert found == TimeColumns(year="Column 3", month="Column 1", day="Column 2", swappable=True)


@pytest.mark.parametrize("days", [DAYS, DAYS[::-1], DAYS[RAIN > 3], DAYS.repeat(4)])
def test_days_are_known_by_the_lengths_of_the_months(days):
    assert counts_days_of_month(days.year.to_numpy(), days.month.to_numpy(), days.day.to_numpy())


@pytest.mark.parametrize("stations", [12, 28, 29, 30, 31])
def test_numbered_stations_are_not_days(stations):
    rows = (f"2003,{month},{number},{number + month}.5" for month in range(1, 13) for number in range(1, stations + 1))
    assert len(read("Year,Month,P,Rain", rows)) == stations


def test_minutes_step_evenly_and_millimetres_do_not():
    assert counts_minutes(np.arange(0, 600, 10.0) % 60) and counts_minutes(np.zeros(9))
    assert not counts_minutes(np.array([0.0] * 50 + [5] + [0] * 50))


@pytest.mark.parametrize("heading", ["TG", "J", "Date", "Nr", "ID"])
@pytest.mark.parametrize("point", ["", ".0"])
def test_a_column_that_counts_the_days_is_the_day(heading, point):
    rows = [f"{day.year};{day.month};{day.day}{point};0;0{point};{rain}" for day, rain in RAIN.items()]
    headings = f"JAHR;MO;{heading};HH;MM;Regen"
    (record,) = read(headings, rows).values()
    assert record.values.to_dict() == RAIN.to_dict()
    assert heading in preview("\n".join([headings, *rows]).encode(), {}).dates


def test_counted_days_with_the_months_across():
    def cell(year, month, day):
        return str(RAIN[pd.Timestamp(year, month, day)]) if day <= pd.Timestamp(year, month, 1).days_in_month else ""

    rows = [
        ",".join([str(year), str(day), *(cell(year, month, day) for month in range(1, 13))])
        for year in (2003, 2004)
        for day in range(1, 32)
    ]
    (record,) = read("Year,TG,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec", rows).values()
    assert record.values.to_dict() == RAIN.to_dict() and not record.notes


def padded(spelling, blank, lost):
    for month in range(1, 13):
        for day in range(1, 32):
            real = day <= pd.Timestamp(2003, month, 1).days_in_month
            value = RAIN[pd.Timestamp(2003, month, day)] if real else lost.get((month, day), blank)
            yield f"{spelling.format(month=month, day=day)},{value}"


@pytest.mark.parametrize("blank", ["", "NA", "-9999", "8888"])
@pytest.mark.parametrize(
    ("headings", "spelling"),
    [("Day,Month,Year", "{day},{month},2003"), ("Date", "2003-{month:02}-{day:02}")],
)
def test_padding_is_only_noted_and_lost_values_come_largest_first(headings, spelling, blank):
    (record,) = read(f"{headings},Rain", padded(spelling, blank, {}), missing="8888").values()
    assert [(note.code, note.severity) for note in record.notes] == [("padding_rows", "info")]
    (record,) = read(
        f"{headings},Rain", padded(spelling, blank, {(2, 30): 1.5, (9, 31): 412.5}), missing="8888"
    ).values()
    warning, remark = record.notes
    assert warning.severity == "warning" and "2 rows" in warning and "5 rows" in remark
    assert warning.index("412.5") < warning.index("1.5") and "larger than every value kept" in warning
    assert record.values.to_dict() == RAIN[:"2003-12-31"].to_dict()


def test_a_row_whose_value_slipped_into_its_date_is_no_padding():
    (record,) = read("Date,Flow", ["2003-01-01,5", "2003-01-02 7.5,", "2003-01-03,6", "2003-01-04,8"]).values()
    assert "undated_rows" in codes(record.notes)
