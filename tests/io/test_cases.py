"""Invented files in the layouts of agencies and users, each with a fault that a reader may make."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.series.units import conversions
from tests.support import codes

CASES = Path(__file__).parent / "cases"
with (CASES / "layouts.tsv").open(encoding="utf-8") as listing:
    LAYOUTS = list(csv.DictReader(listing, delimiter="\t"))


def first(name):
    data = fc.read(CASES / name)
    return data, next(iter(data.values()))


@pytest.mark.parametrize("case", LAYOUTS, ids=lambda case: case["file"])
def test_layout(case):
    data, record = first(case["file"])
    record = data.get("discharge_vol", record)
    factor = conversions(record.unit)["mm"] if record.unit == "0.1 mm" else 1
    assert record.unit.removeprefix("0.1 ") == case["unit"]
    assert len(record.values) == int(case["n_valid"])
    assert factor * record.values.mean() == pytest.approx(float(case["mean"]), rel=1e-6)
    ends = [int(end) if len(end) == 4 else pd.Timestamp(end) for end in (case["first"], case["last"])]
    assert record.values.index[[0, -1]].tolist() == ends
    assert record.excluded.empty


@pytest.mark.parametrize(
    ("name", "records", "count", "mean", "apart", "notes"),
    [
        ("wat_ids.txt", ["MILL01", "4711"], 12, 1665, 0, "estimated_values regulated_flows daily_mean_peaks"),
        ("wat_codes.txt", ["09999901"], 12, 1575.833, 3, "rejected_values"),
        ("wat_years.txt", ["09999902"], 10, 1725, 5, "outside_years"),
        (
            "api_codes.csv",
            ["09999903"],
            12,
            1665,
            1,
            "historic_peaks quality_codes estimated_values ice_affected partial_dates",
        ),
        ("excel_pre1900.xlsx", ["Slashes", "Points"], 612, 18.22386, 0, "excel_dates"),
        ("excel_duration.xlsx", ["Peak flow"], 12, 166.5, 0, ""),
        ("excel_stray_cell.xlsx", ["Flow"], 20, 223.5, 0, "stray_cells"),
        ("excel_far_format.xlsx", ["Flow"], 20, 223.5, 0, ""),
        ("nrfa_0900.PT", ["99901"], 9, 32.6111, 2, "rejected_years observed_period"),
        ("report_units_in_cells.csv", ["Rain"], 12, 61.9667, 0, ""),
        ("report_station_nbsp.csv", ["Mill Creek", "Stone Brook"], 12, 166.5, 0, ""),
        ("report_cjk_heading.csv", ["流量"], 12, 166.5, 0, "encoding_guessed"),
        ("report_rank_column.csv", ["Mill Creek"], 12, 166.5, 0, "column_passed_over"),
        ("report_elevation_column.csv", ["Mill Creek", "Stone Brook"], 12, 1.665, 0, "column_passed_over"),
        ("report_hydat_annual_stats.csv", ["99ZZ001"] * 3, 12, 166.5, 0, ""),
        ("report_daymet_yday.csv", ["prcp"], 2190, 2.50137, 0, ""),
        (
            "report_usgs_two_series.csv",
            ["09999904, Discharge 1502", "09999904, Discharge 1501"],
            60,
            64.85,
            0,
            "several_series missing_values",
        ),
        (
            "report_usgs_joined_codes.csv",
            ["09999905"],
            10,
            54.5,
            0,
            "estimated_values provisional_values quality_codes",
        ),
        ("report_api_two_peaks.csv", ["09999906"], 12, 1665, 1, "lesser_peaks"),
    ],
)
def test_reading(name, records, count, mean, apart, notes):
    data, record = first(name)
    assert [found[: len(wanted)] for found, wanted in zip(data, records, strict=True)] == records
    assert (len(record.values), len(record.excluded)) == (count, apart)
    assert record.values.mean() == pytest.approx(mean, rel=1e-5)
    assert {*codes(record.notes), *codes(data.notes)} == set(notes.split())


@pytest.mark.parametrize(
    ("name", "flood"),
    [
        ("wat_codes.txt", 4834.7),
        ("wat_years.txt", 4251.9),
        ("report_hydat_annual_stats.csv", 433.3),
        ("report_api_two_peaks.csv", 4333.3),
    ],
)
def test_design_value(name, flood):
    assert fc.fit(fc.sample(first(name)[1]), "gev").return_level(100) == pytest.approx(flood, abs=0.06)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("layout_camels_gb.csv", "rain_and_flow"),
        ("layout_bom_rain.csv", "accumulated_totals"),
        ("layout_smhi.csv", "block_left_out"),
        ("layout_minus_one.csv", "repeated_code"),
        ("variant_doubt_in_other_column.csv", "doubtful_column"),
        ("variant_total_row_agency.csv", "undated_rows"),
    ],
)
def test_what_was_decided_is_said(name, code):
    data, record = first(name)
    assert code in {*codes(data.notes), *codes(record.notes)}


@pytest.mark.parametrize(
    ("name", "now", "before"),
    [("layout_foen_daily.csv", "2987 Hinterwyl / Tobel", "Wert"), ("layout_dws_resaved.csv", "Z9H099", "discharge")],
)
def test_a_record_named_for_its_station_answers_to_its_heading(name, now, before):
    data, record = first(name)
    assert list(data) == [now] and data[before] is record


def test_dates_before_1900_join_the_serials():
    for record in fc.read(CASES / "excel_pre1900.xlsx").values():
        assert record.values.idxmax() == pd.Timestamp("1897-04-01")
        assert set(np.diff(record.values.index.month) % 12) == {1}
