"""The same values, saved in the ways people save them."""

import codecs
import gc
import weakref

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from freqcore.errors import FreqError
from freqcore.io.dataset import AmbiguousFile
from freqcore.io.reader import read
from freqcore.io.tables.headings import remembering_roles, role_of

PEAKS = {1990: 1234.5, 1991: 87.25, 1992: 640.0}
CLEAN = "Year,Débit (m³/s)\n1990,1234.5\n1991,87.25\n1992,640\n"


def first(text, **overrides):
    return next(iter(read(text.encode(), **overrides).values()))


def notes(record):
    return {note.code: note.message for note in record.notes}


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")
        ),
        codecs.BOM_UTF8 * 2 + CLEAN.encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", "\r\n").encode() + b"\x1a",
    ],
)
def test_encodings(content):
    record = read(content)["Débit (m³/s)"]
    assert (record.values.to_dict(), record.unit, record.kind) == (PEAKS, "m3/s", "annual")


def test_cyrillic_code_page():
    text = "Год;Максимальный расход воды\n1990;12,5\n1991;8\n"
    assert read(text.encode("cp1251"))["Максимальный расход воды"].values.to_dict() == {1990: 12.5, 1991: 8}


@pytest.mark.parametrize(
    "text",
    [
        "YEAR;FLOW\n1990;1234,5\n1991;87,25\n1992;640",
        "Year;Flow\n1990;1.234,5\n1991;87,25\n1992;640",
        "Year\tFlow\n1990\t1 234,5\n1991\t87,25\n1992\t640",
        "Year|Flow\n1990|1'234.5\n1991|87.25\n1992|6.4e2",
        "| Year | Flow |\n|---|---|\n| 1990 | 1234.5 |\n| 1991 | 87.25 |\n| 1992 | 640 |",
        'Year,Flow\n1990,"1,234.5"\n1991,87.25\n1992,640',
        'Year,Flow\n1990,"1234,5"\n1991,"87,25"\n1992,640',
        "sep=;\nYear;Flow\n1990;1234.5\n1991;87.25\n1992;640",
        "Water year   Peak flow (cfs)\n1990   1234.5\n1991     87.25\n1992    640",
        "Year Peak flow (cfs)\n1990 1234,5\n1991 87,25\n1992 640",
        "# year flow\n1990 1234.5\n1991 87.25\n1992 640\nMean 653.9",
        "1990,1234.5\n1991,87.25\n1992,640",
        "1990, 1234.5\n1991, 87.25\n1992, 640",
        "River, 1990 to 1992\nArea,2252\n\nYear,Flow\n,m3/s\n1990,1234.5\n\n1991,87.25,\n1992,640\nMean,653.9\nEnd",
        ",,\n,Year,Flow\n,1992,640\n,1990,1234.5\n,1991,87.25\n,Total,1961.75",
        "Year,Flow,Remark\n1990,1234.5,max\n# checked\n1991,87.25\nYear,Flow,Remark\n1992,640,ok",
        'Year,"Peak\nflow"\n1990,1234.5\n1991,87.25\n1992,640',
        '"Year","Flow"\n"1",1990,1234.5\n"2",1991,87.25\n"3",1992,640',
        ",year,x\n0,1990,1234.5\n1,1991,87.25\n2,1992,640",
        "Year,01013500\n1990,1234.5\n1991,87.25\n1992,640",
        "Year,Flow\n1989,Ice\n1990,1234.5\n1991,87.25\n1992,640\n1993",
        "Year,Flow\nunknown,55\n1990,1234.5\n1991,87.25\n1992,640",
        "Year,1990,1991,1992,1993\nFlow,1234.5,87.25,640,",
        "Year,Max 1-day rain\n1990,1234.5\n1991,87.25\n1992,640",
        "Station,Fish River\nArea,2252\n1990,1234.5\n1991,87.25\n1992,640",
        "Year;Maximum flow of the year\n1990*;1234.5\n1991;87,25\n1992;６４０",
        "Flow,Year\n1234.5,1990\n87.25,1991\n640,1992",
    ],
)
def test_layouts(text):
    assert first(text).values.to_dict() == PEAKS


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n8\n30.25",
        "12,5\n8\n30,25",
        "Flow\n12,5\n8,0\n30,25",
        "Floods of 1990\nFlow\nm3/s\nNA\n12.5\n\n8\n30.25\nMean\n16.9",
        "12.5, 8, 30.25",
        "12.5 8 30.25",
        "12,5 8 30,25",
        "12,5;8;30,25",
        "Flow\t12.5\t8\t30.25",
        "No,Flow\n1,12.5\n2,8\n3,30.25\nTotal,50.75",
        "1,12.5\n2,8\n3,30.25",
        "Name,Flow\na,12.5\nb,8\nc,30.25\nAverage,16.9",
        "Data\n12.5\n8\n30.25",
    ],
)
def test_undated_values(text):
    record = first(text)
    assert (record.values.to_dict(), record.kind) == ({1: 12.5, 2: 8, 3: 30.25}, "undated")


def test_values_that_look_like_years_are_values():
    assert first("1850\n2010\n1999").values.tolist() == [1850, 2010, 1999]
    assert first("Year,A,B\n1990,1850,3\n1991,2010,9").values.to_dict() == {1990: 1850, 1991: 2010}


def test_what_is_not_a_value_is_accounted_for():
    cells = ["5", "-999", "-9999.0", "NA", "Ice", "inf", "", "<0.1", "broken", "0", "777", "1e999"]
    record = first("Year,Q\n" + "\n".join(f"{1990 + i},{cell}" for i, cell in enumerate(cells)), missing=[777])
    assert record.values.to_dict() == {1990: 5, 1999: 0}
    assert "6 cells" in notes(record)["missing_values"]
    assert '"<0.1" (line 9)' in notes(record)["censored_values"]
    assert "3 cells" in notes(record)["unreadable_values"]


def test_footer_is_reported():
    assert '"Mean 7" (line 4)' in notes(first("Year,Q\n1990,5\n1991,9\nMean,7"))["undated_rows"]


def test_gap_in_aligned_columns_does_not_shift_values():
    data = read(b"Year    A     B\n1990  1.5  20.5\n1991       30.5\n1992  2.5  40.5")
    assert data["A"].values.to_dict() == {1990: 1.5, 1992: 2.5}
    assert data["B"].values.to_dict() == {1990: 20.5, 1991: 30.5, 1992: 40.5}


@pytest.mark.parametrize(
    ("text", "option", "outcomes"),
    [
        ("Year;Q\n1990;1,234\n1991;2,500", "decimal", {".": [1234, 2500], ",": [1.234, 2.5]}),
        ("Year\tQ\n1990\t1.234\n1991\t987", "decimal", {".": [1.234, 987], ",": [1234, 987]}),
        ("Date,Q\n01/02/1990,5\n02/01/1990,6", "date_order", {"dmy": [6, 5], "mdy": [5, 6]}),
        ("12,5\n8,25\n30,5", "separator", {"": [12.5, 8.25, 30.5], ",": [12, 8, 30]}),
    ],
)
def test_ambiguity_is_asked_and_each_choice_settles_it(text, option, outcomes):
    with pytest.raises(AmbiguousFile) as raised:
        first(text)
    assert raised.value.option == option
    assert {choice: first(text, **{option: choice}).values.tolist() for choice in raised.value.choices} == outcomes


def test_another_column_settles_the_decimal_mark():
    assert first("Year;Q;Stage\n1990;1,234;2,5\n1991;2,500;3").values.tolist() == [1.234, 2.5]


def test_stacked_stations_keep_leading_zeros():
    data = read(b"Site no,Year,Stage,Flow\n007,1990,1,5\n007,1991,2,6\n012,1990,3,7\n012,1991,4,8")
    assert {name: record.values.tolist() for name, record in data.items()} == {"007": [5, 6], "012": [7, 8]}
    assert (data.layout.station_column, data.layout.value_column) == ("Site no", "Flow")


def test_stations_with_one_value_are_not_joined_to_others():
    data = read(b"Station,Year,Flow\nA,1990,5\nA,1991,6\nB,1990,7")
    assert {name: record.values.tolist() for name, record in data.items()} == {"A": [5, 6], "B": [7]}


def test_stations_in_rows_with_years_across():
    data = read(b"Station,1990,1991,1992,1993\nAvon,1,5,3,9\nWye,8,6,,2")
    assert data["Wye"].values.to_dict() == {1990: 8, 1991: 6, 1993: 2}


def test_ranking_and_units():
    data = read(b"No,Year,Lat,Peak stage (ft),Duration,Discharge [ML/d]\n1,1990,4.5,3,2,70\n2,1991,4.5,4,9,80")
    assert [(name, record.unit) for name, record in data.items()] == [
        ("Discharge [ML/d]", "ML/day"),
        ("Peak stage (ft)", "ft"),
        ("Duration", ""),
        ("No", ""),
    ]
    assert first("Year,Q (1000 cfs)\n1990,5").unit == "1000 cfs"


def test_layout_given_back_as_overrides_changes_nothing():
    content = b"Title\nDate;Q (l/s)\n13/01/1990;1,5\n02/03/1991;2,5"
    layout = vars(read(content).layout)
    overrides = {key: value for key, value in layout.items() if key not in ("format", "columns", "sheets")}
    assert (overrides["header_row"], overrides["decimal"], overrides["date_order"]) == (2, ",", "dmy")
    assert vars(read(content, **overrides).layout) == layout


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.integers(0, 10**9), min_size=2, max_size=20),
    st.sampled_from([";", "\t", "|", "   "]),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ",")]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.booleans(),
)
def test_any_spelling_of_numbers_round_trips(hundredths, separator, marks, encoding, headed):
    spelling = str.maketrans({",": marks[0], ".": marks[1]})
    lines = [f"{1950 + i}{separator}{f'{n / 100:,.2f}'.translate(spelling)}" for i, n in enumerate(hundredths)]
    headings = [f"Année{separator}Débit"] if headed else []
    data = read("\n".join(headings + lines).encode(encoding))
    assert next(iter(data.values())).values.to_dict() == {1950 + i: n / 100 for i, n in enumerate(hundredths)}


def test_flag_after_a_number():
    record = first("Year;Q\n1990;120 E\n1991;8,5e\n1992;64*\n1993;2k\n1994;7")
    assert record.values.to_dict() == {1990: 120, 1991: 8.5, 1992: 64, 1994: 7}
    assert "3 values" in notes(record)["flagged_values"]
    assert first("120 E\n8\n64").values.tolist() == [120, 8, 64]
    with pytest.raises(AmbiguousFile):
        first("Year;Q\n1990;1,234 E\n1991;7")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Avon\nYear,Q\n1990,5\n1991,6\n\nWye\nYear,Q\n1992,7\n1993,8", ["Avon", "Wye"]),
        ("Year,Q\n1990,5\n1991,6\nYear,Q\n1990,7\n1991,8", ["Table 1", "Table 2"]),
        ("Avon\nYear Q\n1990 5\n1991 6\nWye\nYear Q\n1990 7\n1991 8", ["Avon", "Wye"]),
    ],
)
def test_tables_under_repeated_headings_stay_apart(text, names):
    data = read(text.encode())
    assert {name: record.values.tolist() for name, record in data.items()} == {names[0]: [5, 6], names[1]: [7, 8]}
    assert len(first(text, station_column="").values) == 4


def test_second_table_of_another_variable_is_refused():
    with pytest.raises(FreqError, match="Line 4"):
        first("Year,Flow\n1990,5\n1991,6\nYear,Stage\n1992,7\n1993,8")


def test_short_and_decimal_years():
    assert first("Year,Q\n98,5\n99,6\n00,7\n01,8").values.to_dict() == {1998: 5, 1999: 6, 2000: 7, 2001: 8}
    monthly = first("Year,Q\n" + "\n".join(f"{1990 + month / 12:.3f},{month}" for month in range(24)))
    assert (monthly.kind, str(monthly.values.index[6].date())) == ("continuous", "1990-07-02")
    with pytest.raises(FreqError, match="cannot be read"):
        first("Year,Q\n1990.01,5\n1990.02,6\n1990.12,7")


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_daily_record_of_mostly_blank_days_is_continuous(separator):
    days = pd.date_range("1990-01-01", periods=1200).strftime("%Y-%m-%d")
    rows = [f"{day}{separator}{count if count % 360 == 7 else ''}" for count, day in enumerate(days)]
    record = first("\n".join([f"Date{separator}Q", *rows]))
    assert (record.kind, len(record.values)) == ("continuous", 4)


def test_no_heading_outlives_its_reading():
    class Heading(str):
        pass

    heading = Heading("Secret creek flow")
    with remembering_roles():
        assert role_of(heading) == "flow"
    role_of(heading)
    kept = weakref.ref(heading)
    del heading
    gc.collect()
    assert kept() is None


def test_a_long_text_reads_the_same_in_pieces(monkeypatch):
    rows = [f"{1500 + year}, {year % 97}.5" for year in range(480)]
    rows[120], rows[250], rows[400] = "", "1750,3.5,a remark", "1900"
    content = "\n".join(["Year,Q", *rows]).encode()
    whole = read(content)["Q"]
    monkeypatch.setattr("freqcore.io.tables.splitting.PIECE", 300)
    pieced = read(content)["Q"]
    assert pieced.values.equals(whole.values) and pieced.notes == whole.notes and len(whole.values) == 478
