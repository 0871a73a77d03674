"""Each kind of misreading, in layouts other than those in which it was found."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.io.dataset import likeliest_record
from freqcore.io.preview import preview
from freqcore.io.tables.unit_words import unit_of
from freqcore.series.units import conversions
from tests.support import codes

FLOWS = [12.5, 8.25, 31.5, 7.75, 19.5, 22.25, 9.5, 14.75, 41.5, 11.25, 6.5, 17.75, 13.5, 27.25, 10.5]
ROWS = "".join(f"{1990 + place},{flow}\n" for place, flow in enumerate(FLOWS))


def only(text, **overrides):
    data = fc.read(text.encode(), **overrides)
    (record,) = data.values()
    return record, {*codes(data.notes), *codes(record.notes)}


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Rain (0.1 mm)", "0.1 mm"),
        ("Rain in tenths of a mm", "0.1 mm"),
        ("RR [1/10 mm]", "0.1 mm"),
        ("Rain (mm/10)", "0.1 mm"),
        ("Rain (mm x 10)", "mm x 10"),
        ("Rain (0.01 in)", "0.01 in"),
        ("Q (100 m3/s)", "100 m3/s"),
        ("Gauge 10 m3/s", "m3/s"),
        ("Volume_ac_ft", "acre-ft"),
        ("Area_sq_ft", ""),
        ("Velocity_ft_s", ""),
        ("Yield (cfs per sq mi)", ""),
        ("Volume (cubic feet)", "ft3"),
        ("Volume (million cubic metres)", "million m3"),
        ("Flow, cubic metres/sec", "m3/s"),
        ("Rain (millimetres)", "mm"),
    ],
)
def test_a_unit_is_read_whole(heading, unit):
    assert unit_of(heading) == unit


def test_scaled_units_convert():
    assert conversions("0.1 mm")["in"] == pytest.approx(1 / 254)
    assert conversions("10^3 cfs")["ft³/s"] == pytest.approx(1000)
    assert not conversions("mm x 10")


@pytest.mark.parametrize(
    ("above", "heading", "unit"),
    [
        ("Units: cfs", "Flow", "cfs"),
        ("Unit,L/s", "Avon", "L/s"),
        ("# units = m3 s-1", "Value", "m3/s"),
        ("Annual peak flows (cfs)", "Avon", "cfs"),
        ("Unit: mm\nScale factor: 0.1", "Rain", "0.1 mm"),
        ("Bankfull flow 120 cfs", "Flow", ""),
        ("Mean annual rainfall (mm),850", "Flow", ""),
        ("Station: Avon\nGauge level (m),12", "Flow", ""),
        ("Unit: m", "Flow", ""),
        ("Units: cfs", "Flow (m3/s)", "m3/s"),
    ],
)
def test_a_unit_above_the_table_holds_if_it_is_the_columns(above, heading, unit):
    record, _ = only(f"{above}\nYear,{heading}\n{ROWS}")
    assert (record.unit, record.values.tolist()) == (unit, FLOWS)


@pytest.mark.parametrize(
    "text",
    [
        f"Date,Shift\n1985-03-01,0.2\n1999-05-01,0.1\n\nYear,Flow\n{ROWS}",
        f"Year,Flow\n{ROWS}\nYear,Datum shift\n1991,0.2\n2010,0.1\n",
        f"Year,Flow\n{ROWS}\nReturn period,Flow\n10,35\n2000,90\n",
        "Year,Flow,,Area,250\n" + ROWS.replace("\n", ",,Altitude,412\n", 2),
    ],
)
def test_short_blocks_are_not_data(text):
    record, noted = only(text)
    assert record.values.tolist() == FLOWS and "block_left_out" in noted


@pytest.mark.parametrize("remark", ["gauge moved,new rating", "\nGauge moved,new rating", "New gauge:"])
@pytest.mark.parametrize("year", ["1992", "2003"])
def test_a_remark_among_the_rows_cuts_nothing_off(remark, year):
    assert only("Year,Flow\n" + ROWS.replace(year, f"{remark}\n{year}"))[0].values.tolist() == FLOWS


@pytest.mark.parametrize(
    ("above", "cells", "overrides", "kept"),
    [
        ("", ("-1", "-1"), {}, []),
        ("", ("-777", "-777"), {}, []),
        ("", ("-1", "-1"), {"missing": "none"}, [-1, -1]),
        ("", ("-1", "-2"), {}, [-1, -2]),
        ("", ("-0.25", "-0.25"), {}, [-0.25, -0.25]),
        ("Missing values are shown as 8888\n", ("8888", "3"), {}, [3]),
        ("Missing values: 3\n", ("3", "3"), {}, [3, 3]),
        ("-1 = trace\n", ("-1", "-1"), {}, [0, 0]),
        ("-1 = reverse flow\n", ("-1", "-1"), {}, [-1, -1]),
    ],
)
def test_codes_for_missing_values(above, cells, overrides, kept):
    record, _ = only(f"{above}Year,Flow\n{ROWS}2005,{cells[0]}\n2006,{cells[1]}\n", **overrides)
    assert record.values.tolist() == FLOWS + kept


def test_a_guess_among_unknown_headings_warns():
    data = fc.read(
        ("Year,AA,BB\n" + "".join(f"{1990 + n},{flow},{flow / 2}\n" for n, flow in enumerate(FLOWS))).encode()
    )
    assert [(note.code, note.severity) for note in data.notes] == [("column_guessed", "warning")]


def test_dates_that_cannot_be_read_are_not_dropped_in_silence():
    record, noted = only("When,Flow\n" + "".join(f"1990-W{10 + n}-3,{flow}\n" for n, flow in enumerate(FLOWS)))
    assert record.kind == "undated" and "no_dates" in noted


def test_stacked_statistics_are_separate_records_with_the_maxima_first():
    rows = (f"{1990 + n}-08-13,MIN,{flow / 5}\n{1990 + n}-03-14,MAX,{flow}\n" for n, flow in enumerate(FLOWS))
    most, least = fc.read(("Date,Statistic,Flow\n" + "".join(rows)).encode()).values()
    assert most.values.tolist() == FLOWS and len(least.values) == len(FLOWS)


def test_units_in_cells():
    assert only("Rain\n" + "".join(f"{flow} mm\n" for flow in FLOWS))[0].unit == "mm"
    with pytest.raises(fc.FreqError, match=r"mixes units \(in, mm\)"):
        fc.read(b"Year,Rain\n1990,5 mm\n1991,2 in\n1992,7 mm")


def test_the_preview_of_a_refused_file_has_its_columns():
    seen = preview(b"Title\nDate,Q\nspring,5\nsummer,6", {})
    assert seen.cells.to_dict("index") == {3: {"Date": "spring", "Q": "5"}, 4: {"Date": "summer", "Q": "6"}}
    assert (seen.dates, seen.numeric) == (("Date",), ("Q",))
    assert not preview(b"no numbers\nat all", {}).is_table


SPELLINGS = [
    ["%Y-%m-%d"],
    ["%d.%m.%Y"],
    ["%m/%d/%Y"],
    ["%Y%m%d"],
    ["%Y%m%d%H%M"],
    ["%Y%m%d/%H%M"],
    ["%Y%m%dT%H%M%S"],
    ["%d-%b-%Y"],
    ["%Y%m%d%H"],
    ["epoch"],
    ["%Y", "%m", "%d"],
    ["%d", "%m", "%Y"],
    ["%m", "%d", "%Y"],
    ["%Y", "%j"],
    ["%Y", "%m", "counted day"],
    ["counted day", "%m", "%Y"],
    ["%Y.0", "%m.0", "%d.0"],
]
PART_HEADINGS = {"%Y": "Year", "%m": "Month", "%d": "Day", "%j": "DOY", "counted day": "TG"}
DECOYS = {
    "QF": lambda rng, n: rng.choice([0, 1, 9], n),
    "Z": lambda rng, n: np.full(n, 412.5),
    "Pos": lambda rng, n: rng.permutation(n) + 1,
    "Rec": lambda rng, n: 5001 + np.arange(n),
    "SRC": lambda rng, n: np.where(np.arange(n) < n / 2, 990114, 990115),
    "Written": lambda rng, n: 202001011200 + np.arange(n) % 60,
    "Grad": lambda rng, n: rng.choice([10, 20, 30, 40, 50, 255], n),
}
BLOCKS = [
    [],
    [["Invented record"], []],
    [["Station:", "Avon"], ["Area:", "250"], []],
    [["From", "To", "Height", "Lat"], ["1971-08-01", "1975-08-31", "112.5", "58.4"], []],
    [["# made 2020-01-01"], ["# 3 columns"]],
]


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    seed=st.integers(0, 10**6),
    spelling=st.sampled_from(SPELLINGS),
    decoys=st.lists(st.sampled_from(list(DECOYS)), max_size=3, unique=True),
    block=st.sampled_from(BLOCKS),
    heading=st.sampled_from(["Flow", "XY", "Value", None]),
    code=st.sampled_from(["", "NA", "-9999", "-1", "-777"]),
    separator=st.sampled_from([",", ";", "\t", ", ", " "]),
)
def test_a_known_record_comes_back_or_a_question(seed, spelling, decoys, block, heading, code, separator):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(45, 120))
    days = pd.date_range(pd.Timestamp("1975-01-01") + pd.Timedelta(days=int(rng.integers(15000))), periods=count)
    flows = pd.Series(rng.lognormal(3, 1, count).round(2), days)
    gaps = rng.choice(count, 3, replace=False)
    cells = [f"{flow:.2f}".replace(".", "," if separator == ";" else ".") for flow in flows]
    for gap in gaps:
        cells[gap] = code or ("NA" if separator == " " else "")
    times = [
        (
            PART_HEADINGS[part.removesuffix(".0")] if len(spelling) > 1 else "Date",
            days.as_unit("s").asi8 if part == "epoch" else days.strftime(part.replace("counted day", "%d")),
        )
        for part in spelling
    ]
    others = [(heading, cells), *((name, DECOYS[name](rng, count)) for name in decoys)]
    columns = times + [others[place] for place in rng.permutation(len(others))]
    rows = [
        *block,
        *([[name for name, _ in columns]] if heading else []),
        *zip(*(each for _, each in columns), strict=True),
    ]
    text = "\n".join(separator.join(map(str, row)) for row in rows)
    try:
        record = next(iter(fc.read(text.encode()).values()))
    except fc.AmbiguousFile:
        return
    assert record.values.to_dict() == flows.drop(days[gaps]).to_dict(), text[:400]


STATIONS = {
    "two parts": (["regine", "main"], [["3", "14"], ["3", "22"], ["8", "14"]]),
    "a part headed as the station": (["Region", "Station"], [["3", "14"], ["3", "22"], ["8", "14"]]),
    "three parts": (["A", "B", "C"], [["3", "14", "0"], ["3", "14", "1"], ["8", "14", "0"]]),
    "named like totals": (["Station"], [["SOMME-VESLE"], ["Somme"], ["Maxéville"]]),
    "one named like a total": (["Station"], [["REIMS"], ["TROYES"], ["SOMME-VESLE"]]),
}


@settings(derandomize=True, max_examples=80, deadline=None, database=None)
@given(
    seed=st.integers(0, 10**6),
    naming=st.sampled_from(list(STATIONS)),
    timing=st.sampled_from(["years", "peaks", "days", "padded days"]),
    day_heading=st.sampled_from(["Day", "TG", "Date", "Nr"]),
    block=st.sampled_from(BLOCKS),
    padding=st.sampled_from(["NA", "-9999"]),
    separator=st.sampled_from([",", ";", "\t", " "]),
)
def test_known_stations_come_back_apart(seed, naming, timing, day_heading, block, padding, separator):
    rng = np.random.default_rng(seed)
    headings, stations = STATIONS[naming]
    rows, expected = [*block, [*headings, "Year", *([] if timing == "years" else ["Month", day_heading]), "Flow"]], []
    if timing == "peaks":
        rows[-1][-4:-1] = ["Date"]
    for station in stations:
        years = range(1970 + int(rng.integers(8)), 1995)
        when = {
            "years": [[year] for year in years],
            "peaks": [[f"{year}-05-{rng.integers(10, 29)}"] for year in years],
        }.get(timing, [[1990, month, day] for month in (1, 2, 3, 4) for day in range(1, 32)])
        expected.append([])
        for time in when:
            if len(time) < 3 or time[2] <= pd.Timestamp(1990, time[1], 1).days_in_month:
                expected[-1].append(round(float(rng.lognormal(3, 1)), 2))
                rows.append([*station, *time, f"{expected[-1][-1]:.2f}"])
            elif timing == "padded days":
                rows.append([*station, *time, padding])
    text = "\n".join(separator.join(map(str, row)) for row in rows)
    data = fc.read(text.encode())
    assert [record.values.tolist() for record in data.values()] == expected, text[:400]
    assert not any("undated_rows" in codes(record.notes) for record in data.values())


def test_a_lesser_column_never_stands_in_for_values_that_cannot_be_read():
    rows = "".join(f"{1990 + place},~{flow},{place % 9 + 0.5}\n" for place, flow in enumerate(FLOWS))
    with pytest.raises(fc.FreqError, match=r'under "Rain", such as "~12\.5"'):
        fc.read(f"Year,Rain,Duration\n{rows}".encode())


def beside_flows(headings, other):
    rows = "".join(f"{1990 + place},{other(place, flow)},{flow}\n" for place, flow in enumerate(FLOWS))
    return fc.read(f"Year,{headings}\n{rows}".encode())


@pytest.mark.parametrize("derived", ["log Q", "Sorted Q", "Flow uncertainty (%)"])
def test_a_derived_column_comes_last(derived):
    assert list(beside_flows(f"{derived},Peak", lambda place, _: sorted(FLOWS)[place] / 7)) == ["Peak", derived]


def test_means_before_maxima_keep_their_place_with_a_warning_and_the_pages_take_the_maxima():
    data = beside_flows("Mean flow,Annual max", lambda _, flow: flow / 9)
    assert next(iter(data)) == "Mean flow" and "several_statistics" in codes(data.notes)
    assert likeliest_record(data).name == "Annual max"


def test_a_switch_of_minus_one_and_one_is_no_missing_code():
    rows = "".join(f"{1990 + place},{1 if place > 6 else -1}\n" for place in range(15))
    assert len(only(f"Year,Dam\n{rows}")[0].values) == 15


@pytest.mark.parametrize("blank", ["", "NA", "-9999"])
@pytest.mark.parametrize("heading", ["Flow (cfs)", "Rain (mm)", "Peak"])
def test_a_level_does_not_stand_in_for_blank_values_unsaid(heading, blank):
    text = f"Year,{heading},Stage (ft)\n" + ROWS.replace(",", f",{blank},")
    record, said = only(text)
    assert record.values.tolist() == FLOWS
    assert "lesser_column" in said
    assert "lesser_column" not in only(text, value_column="Stage (ft)")[1]


def test_a_blank_column_beside_the_flow_needs_no_warning():
    assert "lesser_column" not in only("Year,Rain (mm),Flow (cfs)\n" + ROWS.replace(",", ",,"))[1]


@pytest.mark.parametrize("heading", ["Water year,Flow\n", "Season,Flow\n", "Date,Flow\n", ""])
@pytest.mark.parametrize("mark", ["/", "-"])
def test_split_years_of_two_digits_are_named_for_their_end(heading, mark):
    rows = [f"{(90 + place) % 100:02}{mark}{(91 + place) % 100:02},{flow}\n" for place, flow in enumerate(FLOWS)]
    record, said = only(heading + "".join(rows))
    assert record.values.to_dict() == dict(zip(range(1991, 2006), FLOWS, strict=True))
    assert "two_digit_years" in said


def test_months_with_a_short_year_are_no_split_years():
    rows = [f"{place % 12 + 1:02}/{2 + place // 12:02},{flow}\n" for place, flow in enumerate(FLOWS)]
    with pytest.raises(fc.FreqError, match="cannot be read"):
        only("Date,Flow\n" + "".join(rows))
