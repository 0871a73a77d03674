import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.regions.attributes import attributes_of, read_attributes
from freqcore.regions.groups import by_list, by_prefix, clusters, nearest

NAMES = ["06191500 Yellowstone River at Corwin Springs, MT", "06214500", "06803000", "Avon at Bath", "12"]


@pytest.mark.parametrize(
    "text", ["6191500, 06803000", "06803000\r\n06191500\r\n", "USGS-06191500 6803000", "0619*;0680*"]
)
def test_a_list_as_people_paste_it(text):
    assert by_list(NAMES, text) == [NAMES[0], NAMES[2]]


def test_names_and_prefixes():
    assert by_list(NAMES, "avon at bath\n12") == NAMES[3:]
    assert by_prefix(NAMES, "061, 62") == NAMES[:2]
    with pytest.raises(fc.FreqError, match="No station here matches 999"):
        by_list(NAMES, "6214500 999")


@pytest.mark.parametrize(
    "content",
    [
        b"Name,Site no,Area,Lon\nUpper,06214500,1200.5,-99\nLower,6803000,,-96.5\n",
        "Basins\n\nName;Site no;Area;Lon\nUpper;6214500;1200,5;-99\nLower;06803000;NA;-96,5\n".encode("utf-16"),
    ],
)
def test_attributes_as_people_save_them(content):
    table = read_attributes(content)
    assert table.attrs["unused"] == ["Name"]
    np.testing.assert_equal(attributes_of(NAMES[:3], table).to_numpy(), [[np.nan] * 2, [1200.5, -99], [np.nan, -96.5]])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1001,5,40\n1002,big,41\n1003,7,42", 'Row 3: "big" under "area" is not a number'),
        ("1001,5,40\n01001,6,41", "Row 3 repeats station 01001 of row 2"),
        ("1001,5,40\n,6,41", "Row 3 has no station"),
        ("1001,5,140\n1002,6,41", 'Row 2: "140" under "lat" is not a latitude'),
    ],
)
def test_a_bad_table_names_the_row_and_the_cause(rows, cause):
    with pytest.raises(fc.FreqError, match=cause):
        read_attributes(f"station,area,lat\n{rows}\n".encode())


def test_a_missing_code_is_no_value_and_is_named():
    table = read_attributes(b"station,area,lat\n1001,5,40\n1002,-9999,41\n1003,7,-999\n")
    assert table.isna().to_numpy().tolist() == [[False, False], [True, False], [False, True]]
    assert '-9999 under "area" was taken as no value, for 1002.' in map(str, table.attrs["notes"])


def test_distance_is_on_the_globe_and_free_of_units():
    places = pd.DataFrame({"lon": [179.9, -179.9, 178, 177.9], "lat": [-17.0] * 4}, index=list("ABCD"))
    assert nearest(places, "B", 2) == ["B", "A"]
    basins = places.assign(area=[10, 12, 900, 1000.0])
    assert clusters(basins, 2) == clusters(basins.assign(area=basins["area"] * 1e6), 2) == [["A", "B"], ["C", "D"]]


def test_groups_of_like_basins_are_homogeneous_where_the_whole_is_not():
    areas = pd.DataFrame({"area": [20.0, 5000] * 8}) * np.linspace(1, 2, 16)[:, None]
    samples = {i: fc.distribution("gum", xi=100, alpha=15 if i % 2 else 50).sample(50, i) for i in range(17)}
    groups = fc.group_stations(samples, areas, 2)
    assert sorted(groups["stations"]) == [list(range(0, 16, 2)), list(range(1, 16, 2))]
    assert groups["H1"].max() < 2 < fc.regional(samples, 200).H[0]
    assert list(groups.attrs["left_out"]) == [16]
