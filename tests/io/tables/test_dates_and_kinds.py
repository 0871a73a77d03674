import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from freqcore.io.dataset import AmbiguousFile
from freqcore.io.reader import read

DAY_FORMATS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d-%b-%Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%Y%m%d",
]


def first(text, **overrides):
    return next(iter(read(text.encode(), **overrides).values()))


def dated(dates, spelling="%Y-%m-%d", separator=";", heading=("Date", "Q")):
    rows = [f"{date:{spelling}}{separator}{row + 0.5}" for row, date in enumerate(dates)]
    return "\n".join([separator.join(heading), *rows])


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(
    st.dates(pd.Timestamp("1850-01-01").date(), pd.Timestamp("2020-01-01").date()),
    st.sampled_from(DAY_FORMATS),
    st.sampled_from([";", "\t", "  "]),
)
def test_any_spelling_of_days_round_trips(start, spelling, separator):
    days = pd.date_range(start, periods=30)
    record = first(dated(days, spelling, separator))
    assert (list(record.values.index), record.kind) == (list(days), "continuous")


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    "spelling", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S+02:00", "%m/%d/%y %I:%M %p", "%d.%m.%Y %H:%M:%S", "%Y%m%d%H%M"]
)
def test_times_of_day(spelling, separator):
    times = pd.date_range("1999-12-31 11:30", periods=60, freq="15min")
    assert list(first(dated(times, spelling, separator)).values.index) == list(times)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Day,Q\n1990,1,31,5\n1990,2,1,6",
        "Day,Month,Year,Q\n31,Jan,1990,5\n1,Feb,1990,6",
        "YYYY,MM,DD,Q\n1990,1,31,5\n1990,2,1,6",
        "Year,Month,Day,Q\n1990,1,31,5\n,2,1,6",
        "1990 01 31 5.0\n1990 02 01 6.0",
        "Year,DOY,Q\n1990,31,5\n1990,32,6",
        "Date,Q\n32904,5\n32905,6",
        "Day,Q\n1990-01-31,5\n1990-02-01,6",
        "Date,Time,Q\n1990-01-30,24:00,5\n1990-02-01,00:00,6",
    ],
)
def test_dates_in_parts_and_serials(text):
    assert first(text).values.to_dict() == {pd.Timestamp("1990-01-31"): 5, pd.Timestamp("1990-02-01"): 6}


def test_water_years_end_in_their_second_year():
    record = first("Year,Q\n1998/99,5\n1999-00,6\n2000-2001,7\n2001-02,8")
    assert record.values.to_dict() == {1999: 5, 2000: 6, 2001: 7, 2002: 8}
    assert (record.labels[2000], record.values.index.name) == ("1999-00", "year")


def test_partial_dates_are_kept():
    record = first("Date,Q\n1918-00-00,9\n1920-05-00,7\n1921-06-02,5\n1922-02-30,4")
    assert record.values.tolist() == [9, 7, 5]
    assert record.labels == {pd.Timestamp("1918-01-01"): "1918-00-00", pd.Timestamp("1920-05-01"): "1920-05-00"}
    assert {note.code for note in record.notes} == {"partial_dates", "undated_rows"}


@pytest.mark.parametrize("spelling", ["%Y-%m", "%d/%m/%Y", "%m/%d/%Y", "%b %Y", "%Y%m", "%m/%Y"])
def test_monthly_record_is_continuous(spelling):
    months = pd.date_range("2000-01-01", periods=36, freq="MS")
    record = first(dated(months, spelling))
    assert (list(record.values.index), record.kind) == (list(months), "continuous")


def test_months_across_are_one_monthly_record():
    heading = "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual\n"
    text = heading + "\n".join(f"{year},{','.join(map(str, range(1, 13)))},78" for year in (1990, 1991))
    record = first(text)
    assert (record.kind, len(record.values), record.values["1991-03-01"]) == ("continuous", 24, 3)
    assert first(text, value_column="Annual").values.to_dict() == {1990: 78, 1991: 78}


def test_year_written_once_does_not_make_months_annual():
    rows = [f"{year if month == 1 else ''},{month},{month}.5" for year in (1990, 1991) for month in range(1, 13)]
    record = first("\n".join(["Year,Month,Q", *rows]))
    assert (record.kind, len(record.values)) == ("continuous", 24)


def test_yearly_total_among_months_is_not_a_value():
    assert first("Year,Month,Q\n1990,1,5\n1990,2,6\n1990,3,1\n1990,,12").values.tolist() == [5, 6, 1]


def test_mistyped_year_is_noted():
    assert [note.code for note in first("Year,Q\n1990,5\n1991,6\n1092,7").notes] == ["distant_dates"]


def test_sparse_year_column_does_not_date_the_rows():
    assert first("Date,Q,year_last_pk\n1990-05-01,5,\n1991-05-01,9,1894\n1992-04-01,6,").values.tolist() == [5, 9, 6]


def test_dated_peaks_sharing_a_calendar_year_are_annual():
    peaks = pd.to_datetime(["2000-03-22", "2000-12-17", "2002-04-29", "2003-02-23", "2003-12-12", "2005-03-29"])
    assert first(dated(peaks)).kind == "annual"


def test_peaks_over_a_threshold_are_events():
    days = np.cumsum(np.random.default_rng(0).exponential(150, 80).astype(int) + 5)
    assert first(dated(pd.Timestamp("1970-01-01") + pd.to_timedelta(days, "D"))).kind == "events"


def test_duplicates():
    record = first("Date,Q\n1990-01-01,5\n1990-01-02,6\n1990-01-02,6\n1990-01-03,7\n1990-01-03,8")
    assert (record.values.tolist(), record.excluded.tolist()) == ([5, 6, 7, 8], [6])
    assert {note.code for note in record.notes} == {"duplicate_rows", "duplicate_dates"}


def test_variables_stacked_under_one_heading_are_split():
    rows = [f"{kind},1990-01-0{day},{value}" for kind, value in (("Q", 50), ("H", 2)) for day in (1, 2, 3)]
    data = read("\n".join(["Parameter,Date,Value", *rows]).encode())
    assert {name: record.values.tolist() for name, record in data.items()} == {"Q": [50] * 3, "H": [2] * 3}


def test_mixed_date_orders_are_not_guessed():
    with pytest.raises(AmbiguousFile, match=r"13/01/1990.*01/14/1991"):
        first("Date,Q\n13/01/1990,5\n01/14/1991,6")
