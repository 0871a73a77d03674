"""Which rows and sheets belong to which station, on simulated files."""

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.io.tables.left_out_rows import is_summary
from freqcore.io.tables.station_codes import changing_where_dates_restart
from tests.io.containers.test_workbooks import workbook
from tests.support import codes

YEARS = range(1980, 1992)
FLOWS = np.random.default_rng(2).lognormal(4, 0.5, (3, len(YEARS))).round(1).tolist()
NUMBERS = [(3, 14), (3, 22), (8, 14)]


def read(headings, row, stations=NUMBERS, **overrides):
    """Each station's peaks in turn, on days of their own. `row` is the pattern of a line."""
    rows = [
        row.format(*station, date=f"{year}-05-1{place}", year=year, flow=flow)
        for place, station in enumerate(stations)
        for year, flow in zip(YEARS, FLOWS[place], strict=True)
    ]
    return fc.read("\n".join([headings, *rows]).encode(), **overrides)


def values(data):
    return {name: record.values.tolist() for name, record in data.items()}


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("regine,main,date,flow", "{0},{1},{date},{flow}"),
        ("regine,main,date,flow", "{0}.0,{1}.0,{date},{flow}"),
        ("regine,main,year,XY", "{0},{1},{year},{flow}"),
        ("Region,Station,date,flow", "{0},{1},{date},{flow}"),
        ("date,flow,regine,main", "{date},{flow},{0},{1}"),
    ],
)
def test_numbers_in_two_parts_name_stations_together(headings, row):
    data = read(headings, row)
    assert values(data) == dict(zip(["3.14", "3.22", "8.14"], FLOWS, strict=True))
    assert list(values(read(headings, row, station_column=data.layout.station_column)).values()) == FLOWS
    assert (
        len(next(iter(read(headings, row, station_column="", value_column=data["3.14"].variable).values())).values)
        == 36
    )


def test_two_parts_in_a_table_sorted_by_year():
    rows = [f"{a},{b},{year},{FLOWS[n][year - 1980]}" for year in YEARS for n, (a, b) in enumerate(NUMBERS)]
    data = fc.read("\n".join(["regine,main,year,flow", *rows]).encode())
    assert values(data) == dict(zip(["3.14", "3.22", "8.14"], FLOWS, strict=True))


def test_one_column_that_tells_the_series_apart_still_names_them():
    assert list(read("regine,main,year,flow", "{0},{1},{year},{flow}", [(3, 14), (3, 22), (8, 15)])) == [
        "14",
        "22",
        "15",
    ]


@pytest.mark.parametrize(
    "days", [[(15, 3), (15, 9)], [(31, 3), (30, 6), (30, 9)], [(1, 6), (15, 6), (1, 7), (15, 7)], [(30, 6), (1, 7)]]
)
def test_the_same_days_of_observation_each_year_are_no_stations(days):
    rows = [f"{day},{month},{year},{FLOWS[0][year - 1980] + month}" for year in YEARS for day, month in days]
    (record,) = fc.read("\n".join(["dzien,miesiac,rok,Q", *rows]).encode()).values()
    assert record.values.index.tolist() == [pd.Timestamp(year, month, day) for year in YEARS for day, month in days]


def test_a_doubtful_column_warns_and_splits_nothing():
    data = read("date,flow,Fluss", "{date},{flow},{0}", [["Ach"], ["Ill"]])
    assert [(note.code, note.severity) for note in data.notes] == [("stations_mixed", "warning")] and len(data) == 1


def test_the_largest_floods_of_each_year_by_rank_are_one_station():
    assert len(read("Rank,date,flow", "{0},{date},{flow}", [[1], [2], [3]])["flow"].values) == 36


@pytest.mark.parametrize(
    ("years", "found"),
    [([*range(1980, 1990), *range(1984, 1994)], ["code"]), ([*range(1980, 1990), *range(1880, 1890)], [])],
)
def test_codes_name_stations_only_if_their_years_overlap(years, found):
    table = pd.DataFrame({"code": ["1"] * 10 + ["2"] * 10, "quality": list("ab" * 10)})
    assert changing_where_dates_restart(table, np.array(years), np.zeros(20, dtype=int)) == found


@pytest.mark.parametrize("label", ["Total", "Somme:", "Mean flow", "Max-Wert", "Sum_total", "St.dev", "Long-term mean"])
def test_labels_of_summaries(label):
    assert is_summary(label)


@pytest.mark.parametrize("name", ["SOMME-VESLE", "Somme", "Maxéville", "Media_Luna", "Somme à Abbeville"])
@pytest.mark.parametrize(("headings", "row"), [("Station,Year,Q", "{0},{year},{flow}"), ("Station,Q", "{0},{flow}")])
@pytest.mark.parametrize("place", [0, 2])
def test_a_station_named_like_a_total_is_kept(name, headings, row, place):
    names = ["REIMS", "TROYES"]
    names.insert(place, name)
    assert values(read(headings, row, [[each] for each in names])) == dict(zip(names, FLOWS, strict=True))


@pytest.mark.parametrize("label", ["Somme", "Total"])
def test_a_total_for_each_year_is_no_station(label):
    rows = [
        f"REIMS,{year},{a}\nTROYES,{year},{b}\n{label},{year},{a + b:.1f}"
        for year, a, b in zip(YEARS, *FLOWS[:2], strict=True)
    ]
    assert list(fc.read("\n".join(["Station,Year,Q", *rows]).encode())) == ["REIMS", "TROYES"]


PEAKS = [["Year", "Avon", "Wye", "Usk"], *zip(YEARS, *FLOWS, strict=True)]
LISTS = [
    [
        ["Station", "Lat", "Lon", "Mean flow"],
        ["A1", 51.2, -2.1, 12.5],
        ["B2", 52.3, -2.7, 40.5],
        ["C3", 51.7, -3.1, 7.5],
    ],
    [["Name", "Area", "Altitude (m)", "Q"], ["A1", 250, 12, 2.5], ["B2", 410, 71, 4.5], ["C3", 95, 33, 1.5]],
    [["Fluss", "First year", "Rain (mm)"], ["Avon", 1961, 850], ["Wye", 1935, 1210], ["Usk", 1957, 1370]],
]


@pytest.mark.parametrize("listing", LISTS)
def test_a_sheet_that_lists_stations_is_not_the_data(listing):
    content = workbook(Sites=listing, Peaks=PEAKS)
    data = fc.read(content)
    assert values(data) == dict(zip(["Peaks: Avon", "Peaks: Wye", "Peaks: Usk"], FLOWS, strict=True))
    assert "station_list" in codes(data.notes)
    assert len(next(iter(fc.read(content, sheet="Sites").values())).values) == 3


def test_stations_with_their_years_across_and_named_floods_are_data():
    across = [["Station", "Lat", *YEARS], *([name, 50.5 + n, *FLOWS[n]] for n, name in enumerate(PEAKS[0][1:]))]
    floods = [
        ["Name", "Year", "Flow", "Area"],
        *([f"Storm {y}", y, q, q / 3] for y, q in zip(YEARS, FLOWS[0], strict=True)),
    ]
    data = fc.read(workbook(Across=across, Floods=floods, Peaks=PEAKS))
    assert {"Across: Usk", "Floods: Flow", "Peaks: Usk"} <= set(data)
