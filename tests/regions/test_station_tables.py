"""Attributes, ratios and covariates are read as records are."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.regions.attributes import read_attributes
from freqcore.regions.network import published_network
from freqcore.series.covariates import covariate_in, read_covariate
from freqcore.series.recipe import Recipe
from tests.support import FLOODS, annual_csv, codes, zipped

BASINS = b"station;area;lat;lon;height\nAvon;637,2;40,874;-96,530;1,250\nWye;48,5;41,466;-99,000;2,125\n"


@pytest.mark.parametrize(
    "content",
    [
        BASINS,
        BASINS.replace(b";", b"\t"),
        BASINS.replace(b",", b".").replace(b";", b","),
        gzip.compress(BASINS),
        zipped({"readme.txt": "About these basins", "basins.csv": BASINS}),
    ],
    ids=range(5),
)
def test_all_columns_settle_the_decimal_mark(content):
    table = read_attributes(content)
    assert table.to_numpy().tolist() == [[637.2, 40.874, -96.53, 1.25], [48.5, 41.466, -99, 2.125]]
    assert all(note.severity == "info" for note in table.attrs["notes"])


@pytest.mark.parametrize(
    ("text", "area"), [("station;area\nA;1,250\nB;2,500", 1.25), ("id\tarea\nA\t1,250\nB\t30", 1250)]
)
def test_a_mark_that_nothing_settles_gets_a_warning(text, area):
    table = read_attributes(text.encode())
    (note,) = table.attrs["notes"]
    assert (table.loc["A", "area"], note.code, note.severity) == (area, "decimal_guessed", "warning")


def test_a_blank_in_the_first_row_of_attributes_is_named():
    table = read_attributes(b"station,area,rain\nA,,900\nB,20,800\nC,30,700\nD,25,600\n")
    assert table["rain"].to_dict() == {"A": 900, "B": 800, "C": 700, "D": 600}
    assert list(map(str, table.attrs["notes"])) == ['There is no value under "area" for A.']


def test_a_blank_in_the_first_row_of_ratios_is_named():
    network = published_network(b"station,mean,n,t3,t4\nA,,30,0.2,0.15\nB,20,30,0.21,0.16\nC,big,40,0.18,0.12\n")
    np.testing.assert_equal(network.published["mean"].to_dict(), {"A": np.nan, "B": 20, "C": np.nan})
    assert codes(network.notes) == {"missing_values", "unreadable_values"}


def test_a_row_of_means_is_no_station_but_a_river_may_sound_like_one():
    network = published_network(
        b"Ratios\n\nsite;mean;t3;t4\nSOMME-VESLE;1,250;0,2;0,1\nMax Creek;3;0,4;0,3\nMean;2;0,3;0,2"
    )
    assert network.published["mean"].to_dict() == {"SOMME-VESLE": 1.25, "Max Creek": 3}
    assert codes(network.notes) == {"lines_above_table", "summary_rows"}


def test_the_sheet_that_holds_the_table_is_found():
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        pd.DataFrame({"About": ["Basins of the north"]}).to_excel(book, sheet_name="Cover", index=False)
        pd.DataFrame({"station": [3.14, 3.22], "area": [1.234, 20]}).to_excel(book, sheet_name="Basins", index=False)
    table = read_attributes(file.getvalue())
    assert table["area"].to_dict() == {"3.14": 1.234, "3.22": 20}
    assert codes(table.attrs["notes"]) == {"table_chosen"}


def test_a_unit_in_the_cells_does_not_make_them_text():
    assert read_attributes(b"station,area,rain\nA,5,900 mm\nB,20,800 mm\nC,7,750 mm")["rain"].tolist() == [
        900,
        800,
        750,
    ]


def test_a_table_with_no_numbers_is_refused():
    with pytest.raises(fc.FreqError, match="no column of numbers"):
        read_attributes(b"station,river\nA,Avon\nB,Wye")


def test_a_covariate_takes_the_files_decimal_mark_and_brings_its_notes():
    content = b"Land use\n\nYear;Urban;Storage\n1950;0,5;1,250\n1951;0,75;2,125\n1952;0,8;\n"
    record = fc.read(annual_csv(FLOODS))["Peak flow (m3/s)"]
    found = covariate_in(read_covariate(content, "storage"), record, Recipe())
    assert found.to_dict() == {1950: 1.25, 1951: 2.125}
    assert codes(found.attrs["notes"]) == {"lines_above_table", "missing_values"}
