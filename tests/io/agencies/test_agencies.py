"""Invented values in each agency's layout."""

import csv
import io
import re
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from freqcore.errors import FreqError
from freqcore.io import limits
from freqcore.io.dataset import AmbiguousFile
from freqcore.io.reader import read

SAMPLES = Path(__file__).parents[1] / "samples"
ALDER = "01234500 Alder Creek near Millbrook, ME"
# For the first record: the format, name, unit, kind, values, values set apart, and notes that it must have.
EXPECTED = {
    "usgs_peaks.rdb": (
        "USGS",
        ALDER,
        "cfs",
        "annual",
        [1250, 870, 2310],
        [9100],
        "historic_peaks regulated_flows bounded_values partial_dates missing_values",
    ),
    "usgs_peaks.csv": ("USGS", "01234500", "cfs", "annual", [1250, 870], [9100], "historic_peaks regulated_flows"),
    "usgs_daily.rdb": (
        "USGS",
        ALDER.upper(),
        "cfs",
        "continuous",
        [120, 98.5],
        [],
        "provisional_values estimated_values",
    ),
    "usgs_instantaneous.rdb": ("USGS", "01234500", "cfs", "continuous", [50, 51, 50, 53], [], "standard_time"),
    "usgs_api_daily.csv": ("USGS", "01234500", "cfs", "continuous", [120, 98.5], [], "ice_affected provisional_values"),
    "usgs_api_peaks.csv": ("USGS", "01234500", "cfs", "annual", [1250, 870], [9100], "regulated_flows partial_dates"),
    "watstore.txt": (
        "WATSTORE",
        ALDER.upper(),
        "cfs",
        "annual",
        [1250, 870, 23.1],
        [9100],
        "daily_mean_peaks regulated_flows",
    ),
    "nrfa.AM": ("NRFA", "099001", "m3/s", "annual", [12.345, 18.125], [20.5, 31.25], "rejected_years"),
    "nrfa.PT": ("NRFA", "099001", "m3/s", "events", [12.345, 31.25], [20.5], "rejected_years observed_period"),
    "nrfa_daily.csv": ("NRFA", "99001 Alder at Millbrook", "m3/s", "continuous", [1.586, 0.75], [], "missing_values"),
    "wsc_daily.csv": ("Canada", "09ZZ001", "m3/s", "continuous", [4.5, 3.25], [], "ice_affected estimated_values"),
    "wsc_months.csv": ("Canada", "09ZZ001", "m3/s", "continuous", [1.5, 1.75, 2, 2.5], [], "ice_affected"),
    "wsc_extremes.csv": ("Canada", "09ZZ001", "m3/s", "annual", [45.5, 61, 38.2], [], "estimated_values partial_dates"),
    "grdc_new.txt": ("GRDC", "9900100 ALDER, MILLBROOK", "m3/s", "continuous", [32.8, 6.25], [], "missing_values"),
    "grdc_old.txt": (
        "GRDC",
        "9900100 ALDER, MILLBROOK",
        "m3/s",
        "continuous",
        [32.8, 20, 6.25],
        [900],
        "calculated_values",
    ),
    "bom_reference.csv": (
        "BoM",
        "999001A Alder Creek at Millbrook",
        "ML/day",
        "continuous",
        [127.322, 110.5, 0],
        [],
        "doubtful_values",
    ),
    "bom_online.csv": (
        "BoM",
        "999001A Alder Creek at Millbrook",
        "m3/s",
        "continuous",
        [1.5, 2.25],
        [],
        "estimated_values",
    ),
    "hidroweb.csv": (
        "HidroWeb",
        "99100000",
        "m3/s",
        "continuous",
        [5.5, 6, 7.25],
        [],
        "consisted_preferred provisional_values",
    ),
    "camels.txt": ("CAMELS", "01234500", "cfs", "continuous", [655, 40.5], [], "estimated_values missing_values"),
}
every_sample = pytest.mark.parametrize("file", EXPECTED)


def text_of(file):
    return (SAMPLES / file).read_text(encoding="utf-8")


def first(text, **overrides):
    return next(iter(read(text.encode(), **overrides).values()))


def notes(holder):
    return {note.code: note.message for note in holder.notes}


def contents(data):
    return [
        (r.unit, r.kind, r.variable, r.values.to_dict(), r.excluded.to_dict(), r.observed_years) for r in data.values()
    ]


def cells_of(file):
    text = text_of(file)
    separator = " " if file == "camels.txt" else "\t" if file == "watstore.txt" else max("\t;,", key=text.count)
    return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))


@every_sample
def test_reading(file):
    agency, name, unit, kind, values, excluded, codes = EXPECTED[file]
    data = read(SAMPLES / file)
    record = next(iter(data.values()))
    assert agency in data.layout.format
    assert (record.name, record.unit, record.kind) == (name, unit, kind)
    assert (record.values.tolist(), record.excluded.tolist()) == (values, excluded)
    assert set(codes.split()) <= set(notes(record))
    assert not {"unknown_codes", "undated_rows", "read_as_table"} & set(notes(record))


@every_sample
@pytest.mark.parametrize(("encoding", "ending"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "\r\n")])
def test_encoding_and_line_ends_change_nothing(file, encoding, ending):
    assert contents(read(text_of(file).replace("\n", ending).encode(encoding))) == contents(read(SAMPLES / file))


@every_sample
@pytest.mark.parametrize(
    ("separator", "quoting"), [(",", csv.QUOTE_MINIMAL), (";", csv.QUOTE_ALL), ("\t", csv.QUOTE_MINIMAL)]
)
def test_saved_as_text_by_a_spreadsheet(file, separator, quoting):
    rows, stream = cells_of(file), io.StringIO()
    width = max(map(len, rows))
    csv.writer(stream, delimiter=separator, quoting=quoting).writerows(row + [""] * (width - len(row)) for row in rows)
    assert contents(read(stream.getvalue().encode())) == contents(read(SAMPLES / file))


@every_sample
def test_saved_as_a_workbook(file):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(cells_of(file)):
            sheet.write_row(number, 0, [float(c) if re.fullmatch(r"-?[0-9]*\.?[0-9]+", c) else c for c in row])
    assert contents(read(stream)) == contents(read(SAMPLES / file))


@every_sample
def test_overrides(file):
    values = EXPECTED[file][4]
    record = first(text_of(file), unit="L/s", kind="events", missing=[values[0]], encoding="utf-8")
    assert (record.unit, record.kind) == ("L/s", "events")
    assert record.values.tolist() == [value for value in values if value != values[0]]
    layout = vars(read(SAMPLES / file).layout)
    given_back = {key: value for key, value in layout.items() if key not in ("format", "columns", "sheets", "unit")}
    assert contents(read(SAMPLES / file, **given_back)) == contents(read(SAMPLES / file))


@every_sample
def test_spaces_at_line_ends_change_nothing(file):
    assert contents(read(text_of(file).replace("\n", " \n").encode())) == contents(read(SAMPLES / file))


def test_retyped_headings_still_set_historic_peaks_apart():
    assert first(text_of("usgs_peaks.csv").replace("peak_", "Peak ")).excluded.tolist() == [9100]


def test_lookalike_tables_get_no_agency_unit():
    assert first("ID,PARAM,Date,Value\nA,1,2001-01-13,5\nA,1,2001-01-14,6").unit == ""
    assert first("Gauge Year Month Day Flow Flag\n" + text_of("camels.txt")).unit == ""


def test_table_override_falls_through_with_a_warning():
    record = first(text_of("usgs_peaks.rdb"), value_column="gage_ht")
    assert record.values.tolist() == [7.1, 6.2, 9.45, 5]
    assert "value column is set" in notes(record)["read_as_table"]
    with pytest.raises(FreqError, match="fixed columns"):
        read(SAMPLES / "watstore.txt", separator=" ")


@pytest.mark.parametrize("station", ["09999902", ""])
def test_an_i_card_gives_its_years_and_lists_what_is_not_used(station):
    lines = (SAMPLES.parent / "cases" / "wat_years.txt").read_text().splitlines()
    assert "unused_options" not in notes(read("\n".join(lines).encode()))
    lines[3] = f"I{station:15}{'0.':>8}{80:8}{5000:8}{0:8}{'':16}{'K':6}19741983"
    data = read("\n".join(lines).encode())
    assert [len(record.values) for record in data.values()] == [10]
    listed = "09999902 (regional skew 0.; historic years 80; historic threshold 5000; codes K)"
    assert listed in notes(data)["unused_options"]


def test_a_level_does_not_stand_in_for_a_blank_discharge_unsaid():
    headings = "agency_cd,site_no,Date,X_00060_00003,X_00060_00003_cd,X_00065_00003,X_00065_00003_cd"
    data = read(f"{headings}\nUSGS,01234500,2001-01-13,,,2.5,A".encode())
    assert '"Discharge" has no values, so "Gage height" was read' in notes(data)["lesser_column"]
    assert "lesser_column" not in notes(read(SAMPLES / "usgs_daily.rdb"))


def test_flow_comes_first_and_level_stays_apart():
    assert [(r.name[:8], r.variable, r.unit, r.values.tolist()) for r in read(SAMPLES / "usgs_daily.rdb").values()] == [
        ("01234500", "Discharge", "cfs", [120, 98.5]),
        ("01234600", "Discharge", "cfs", [0, 1450]),
        ("01234500", "Discharge (daily maximum)", "cfs", [130, 101]),
        ("01234500", "Gage height", "ft", [2.1, 2.05, 2]),
    ]
    assert read(SAMPLES / "wsc_daily.csv")["09ZZ001, Water level"].values.tolist() == [1.204, 1.198]
    minima = read(SAMPLES / "wsc_extremes.csv")["09ZZ001, Annual minimum instantaneous discharge"]
    assert minima.values.to_dict() == {pd.Timestamp("2001-01-20"): 0.25, pd.Timestamp("2003-02-11"): 0.5}


@pytest.mark.parametrize(
    "heading",
    ["X_00060_00003", "00060_Mean", "00060", "00060_00003", "12345_00060", "X_.Left.bank._00060_00003", "Flow"],
)
def test_usgs_headings_of_discharge(heading):
    record = first(f"agency_cd,site_no,Date,{heading},{heading}_cd\nUSGS,1234500,2001-01-13,5,A e")
    assert (record.name, record.variable, record.unit, record.kind) == ("01234500", "Discharge", "cfs", "continuous")


def test_usgs_column_converted_by_its_user_is_not_in_cfs():
    record = first("agency_cd,site_no,Date,Flow_cms\nUSGS,01234500,2001-01-13,5\nUSGS,01234500,2001-01-14,6")
    assert (record.unit, "read_as_table" in notes(record)) == ("m3/s", True)


def test_peak_codes_from_a_data_frame():
    text = "datetime,site_no,peak_va,peak_cd\n1927-11-04 00:00:00+00:00,01234500,9100.0,7.0\n1951-04-13,01234500,5.0,Q"
    record = first(text)
    assert (record.excluded.tolist(), "unknown_codes" in notes(record)) == ([9100], True)


def test_notes_count_in_plain_words():
    record = read(SAMPLES / "usgs_peaks.rdb")[ALDER]
    assert "1 value affected by regulation or diversion (code 6)" in notes(record)["regulated_flows"]
    assert "1 value (1896-00-00)" in notes(record)["historic_peaks"]
    assert record.labels[pd.Timestamp("1951-04-01")] == "1951-04-00"


def test_observed_years_count_overlapping_gaps_once():
    assert first(text_of("nrfa.PT")).observed_years == pytest.approx((1461 - 40) / 365.25)


@pytest.mark.parametrize(("date", "rejected"), [("1983-10-01 08:45:00Z", True), ("1983-10-01 09:00:00Z", False)])
def test_nrfa_water_year_turns_at_nine(date, rejected):
    assert (18.125 in first(text_of("nrfa.AM").replace("17 Oct 1983", date)).excluded.tolist()) == rejected


def test_other_canadian_layouts():
    day_of_year = "ID,PARAM,YEAR,DD,Value,SYM\n09ZZ001,1,2001,32,4.5,"
    service = " ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole\n09ZZ001,2001-02-01,discharge/débit,4.5,"
    days = ",".join(f"FLOW{day},FLOW_SYMBOL{day}" for day in range(1, 32))
    hydat = f"STATION_NUMBER,YEAR,MONTH,MAX,{days}\n09ZZ001,2001,2,4.5,4.5,B"
    for text in (day_of_year, service, hydat):
        assert (first(text).values.to_dict(), first(text).unit) == ({pd.Timestamp("2001-02-01"): 4.5}, "m3/s")


def test_hidroweb_days_and_levels():
    text = text_of("hidroweb.csv")
    for saved in (text, text.replace("01/03/", "3/1/").replace("01/02/", "2/1/")):
        assert first(saved).values.index.strftime("%m-%d").tolist() == ["02-27", "02-28", "03-01"]
    assert first(text.replace("Vazao", "Cota")).unit == "cm"


def test_other_variables_and_steps():
    rain = first(text_of("hidroweb.csv").replace("Vazao", "Chuva"))
    assert (rain.name, rain.unit) == ("99100000, Rainfall", "mm")
    monthly = text_of("grdc_old.txt").replace("DAILY", "MONTHLY").replace("900.000;   99", "700.000;   99")
    assert first(monthly).values.tolist() == [32.8, 20, 6.25, 900]
    maxima = first(text_of("nrfa_daily.csv").replace("gdf", "amax-flow"))
    assert (maxima.kind, "no_peak_codes" in notes(maxima)) == ("annual", True)


def test_level_stays_apart_from_flow_in_a_plain_table():
    text = text_of("wsc_daily.csv").replace(",2,2001", ",2,2005")
    records = read(text.encode(), value_column="Value").values()
    assert sorted(record.values.tolist() for record in records) == [[1.204, 1.198], [4.5, 3.25]]


def test_doubtful_dates_are_asked_about():
    with pytest.raises(AmbiguousFile):
        first("site_no,peak_dt,peak_va\n01234500,1/2/1990,5\n01234500,3/4/1991,6")


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("watstore.txt", "301234500       19510413", "301234500 19510413", "Line 4"),
        ("nrfa.AM", "000\n[END]", "", "cut short"),
        ("nrfa.AM", "1981,1982", "recent", "Line 8"),
        ("nrfa.AM", "12.345,    1.040", "12,345,    1,040", "Line 11"),
        ("nrfa.PT", "30 Jun 1981", "later", "Line 9"),
        ("usgs_peaks.csv", '"2,7"', "2,7", "Line 2"),
        ("usgs_peaks.csv", "01234500", "4.12E+14", "rounded"),
        ("grdc_new.txt", "2001-01-", "Monday ", "dates cannot be read"),
    ],
)
def test_damage_is_named(file, old, new, cause):
    with pytest.raises(FreqError, match=cause):
        first(text_of(file).replace(old, new))


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_STATIONS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(FreqError, match="limit"):
        read(SAMPLES / "usgs_peaks.rdb")


@settings(max_examples=300)
@given(
    st.sampled_from(list(EXPECTED)), st.floats(0, 1), st.integers(0, 400), st.sampled_from(["", "\n", ",", '"', "x"])
)
def test_any_cut_gives_records_or_a_freq_error(file, where, length, filler):
    text = text_of(file)
    start = int(where * len(text))
    try:
        assert read((text[:start] + filler + text[start + length :]).encode())
    except FreqError:
        return
