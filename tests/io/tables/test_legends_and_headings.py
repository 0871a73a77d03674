"""Units keep their scale, and headings stay over their own columns. All values are invented."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.io.tables import alignment, legends
from freqcore.io.tables.unit_words import unit_of
from tests.support import SHARED, codes, needs_shared

RAIN = [0, 155, 4, 0, 13, 67, 94, 61, 6, 0, 212, 38]
OTHER = [499, 423, 850, 2575, 1978, 1422, 1397, 414, 1452, 1475, 2234, 760]
DAYS = [f"2001-01-{day:02}" for day in range(1, 13)]


def rows(*columns, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def first(text):
    data = fc.read(text.encode())
    record = next(iter(data.values()))
    return record, {*codes(data.notes), *codes(record.notes)}


@pytest.mark.parametrize(
    "words",
    ["tiende millimeters", "Zehntel-mm", "dixièmes de mm", "décimas de mm", "10ths of mm", "1/10th mm", "0.1mm"],
)
def test_tenths_in_other_words(words):
    assert unit_of(f"RR in {words}") == "0.1 mm"


@pytest.mark.parametrize(
    ("legend", "unit"),
    [
        ("RR = neerslag in tiende millimeters, om 08.00/\n     precipitation in 0.1 mm", "0.1 mm"),
        ("RR = rain of the day,\n     in 0.1 mm", "0.1 mm"),
        ("# RR : rain of the day\n#      in tenths of a mm", "0.1 mm"),
        ("RR = Niederschlag in 0,1 mm", "0.1 mm"),
        ("RR = rain (-1 for <0.05 mm) in 0.1 mm", "0.1 mm"),
        ("RR = rain in mm, to the nearest 0.1 mm", "mm"),
        ("RR = rain in mm (0.1 mm resolution)", "mm"),
        ("RR = rain in mm\nEV = evaporation in mm", "mm"),
        ("Rain in mm\nDays with less than 0.1 mm are dry", "mm"),
    ],
)
def test_a_legend_gives_the_unit_with_its_scale(legend, unit):
    record, said = first(f"{legend}\n\nDate,RR\n{rows(DAYS, RAIN)}")
    assert (record.unit, record.values.tolist()) == (unit, RAIN) and "doubtful_scale" not in said


@pytest.mark.parametrize(
    ("legend", "heading", "unit"),
    [
        ("RR = sade, kymmenesosa mm/\n     rain in 0.1 mm, or else mm", "RR", ""),
        ("RR = rain in mm (tenths)", "RR", ""),
        ("RR = rain in 0.2 mm", "RR", ""),
        ("RR = rain in mm, multiplied by 10", "RR", ""),
        ("Daily rain in mm\nAll values are in tenths", "Rain", ""),
        ("All values in 0.1 mm", "Rain (mm)", "mm"),
        ("RR = rain in 0.1 mm", "RR (mm)", "0.1 mm"),
    ],
)
def test_a_scale_in_doubt_is_never_dropped_in_silence(legend, heading, unit):
    record, said = first(f"{legend}\n\nDate,{heading}\n{rows(DAYS, RAIN)}")
    assert record.unit == unit and "doubtful_scale" in said


def test_an_entry_ends_at_the_next_or_where_the_indent_does():
    lines = ["RR = rain", "in 0.1 mm", "Q = flow", "Checked in 1990"]
    assert legends.run_on(lines, [0, 5, 1, 0]) == ["RR = rain in 0.1 mm", "Q = flow", "Checked in 1990"]


@pytest.mark.parametrize(
    "entry", ["global radiation (in J/cm2)", "Precipitation duration (in 0.1 hour)", "wind speed", "quality code"]
)
def test_a_legend_outranks_an_abbreviation(entry):
    legend = f"Q  = {entry}\nNS = precipitation (in 0.1 mm) (-1 for <0.05 mm)\n"
    record, said = first(f"{legend}\nDate,Q,NS\n{rows(DAYS, OTHER, [-1, *RAIN[1:]])}")
    assert (record.variable, record.unit, record.values.tolist()) == ("NS", "0.1 mm", RAIN)
    assert "repeated_code" in said and "rain_and_flow" not in said


@pytest.mark.parametrize(
    "entry", ["discharge, corrected for temperature", "estimated from stage", "preceding day's flow"]
)
def test_a_flow_stays_a_flow(entry):
    record, said = first(f"Q = {entry}\n\nDate,XY,Q\n{rows(DAYS, RAIN, OTHER)}")
    assert record.values.tolist() == OTHER and "column_guessed" not in said


def test_a_code_holds_for_the_column_whose_entry_explains_it():
    legend = "TM = temperature\nNS = rain in mm (-1 = trace, -2 = dew)\n"
    data = fc.read(f"{legend}\nDate,TM,NS\n{rows(DAYS, [-1, *OTHER[1:]], [-1, -2, *RAIN[2:]])}".encode())
    assert data["NS"].values.tolist()[:2] == [0, -2] and data["TM"].values.iloc[0] == -1


@pytest.mark.parametrize("units", ["\t\t(mm)\t(cm)", "\t(mm)\t(cm)", "(mm)\t(cm)"])
@pytest.mark.parametrize("headings", ["Date\t\tRain\tEvap", "Date\t\t\tRain\tEvap", "\tDate\tRain\tEvap"])
def test_padding_among_headings_is_closed_up(headings, units):
    data = fc.read((f"{headings}\n{units}\n" + rows(DAYS, RAIN, OTHER, separator="\t")).encode())
    assert {name: record.values.tolist() for name, record in data.items()} == {"Rain (mm)": RAIN, "Evap (cm)": OTHER}
    assert "headings_moved" in codes(data.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Date,,Rain,Evap\n" + rows(DAYS, RAIN, OTHER, [""] * 12),
        "Date,Rain,Evap\n" + rows(DAYS, [""] * 12, RAIN, OTHER),
        "Date,Rain,Evap\n" + rows(DAYS, RAIN, OTHER).replace(",212", ",,212"),
    ],
)
def test_a_shift_that_is_not_certain_gets_a_warning(text):
    assert "headings_doubtful" in first(text.replace(",", ";"))[1]


@pytest.mark.parametrize("headings", [["", "Avon", "Wye"], ["Date", "", "Remarks"], ["Date", "Flow", ""]])
def test_an_empty_corner_or_last_column_is_no_padding(headings):
    assert not alignment.padding_in(headings, [["1990", "5"], ["1991", "7"]])


@pytest.mark.parametrize("gap", ["", "-", "---", "dry"])
@pytest.mark.parametrize("count", [1, 2])
def test_first_rows_without_their_first_number_are_data(gap, count):
    stages = [gap] * count + [f"{flow / 100}" for flow in OTHER[count:]]
    record, _ = first("Station,Stage (m),Peak flow (m3/s)\n" + rows(["Mill"] * 12, stages, OTHER))
    assert (record.unit, record.values.tolist()) == ("m3/s", OTHER)


def test_a_first_row_without_a_year_or_a_value_is_no_heading():
    record, said = first("Year,Flow\n,9900\n" + rows(range(1990, 2002), OTHER))
    assert record.name == "Flow" and "undated_rows" in said
    record, _ = first("Station,River,Flow\nA,Avon,\n" + rows("BCDEFGHIJKLM", "NOPQRSTUVWXY", OTHER))
    assert (record.name, record.values.tolist()) == ("Flow", OTHER)


@pytest.mark.parametrize("above", ["", ",Flow,Flow\n", "River,Avon,Wye\n"])
def test_station_numbers_beside_an_empty_corner_are_still_headings(above):
    assert list(fc.read(f"{above},54002,55001\n{rows(DAYS, RAIN, OTHER)}".encode())) == ["54002", "55001"]


def aligned(*lines):
    return "".join("".join(f"{cell:>12}" for cell in line).rstrip() + "\n" for line in lines)


@pytest.mark.parametrize("remark", ["Provisional", "Moved to site 2"])
@pytest.mark.parametrize("remarked", [1, 4, 12])
def test_short_units_and_remarks_in_aligned_text(remark, remarked):
    body = aligned(*zip(DAYS, OTHER, RAIN, strict=True)).splitlines()
    body[-remarked:] = [f"{line}  {remark}" for line in body[-remarked:]]
    record, said = first(aligned(["Date", "sun", "rain"], ["", "", "mm"]) + "\n".join(body))
    assert (record.name, record.values.tolist()) == ("rain (mm)", RAIN) and "remarks" in said


def test_a_remark_does_not_hide_a_gap():
    body = [[*row, ""] for row in zip(DAYS, OTHER, RAIN, strict=True)]
    body[-2][3] = body[-1][3] = "Provisional"
    body[-1][1] = ""
    assert first(aligned(["Date", "sun", "rain"], *body))[0].values.tolist() == RAIN


def test_a_seldom_filled_column_with_a_heading_is_no_remark():
    body = [[day, rain, "E" if rain > 100 else ""] for day, rain in zip(DAYS, RAIN, strict=True)]
    data = fc.read(aligned(["Date", "Rain", "Flag"], *body).encode())
    assert data.layout.columns == ("Date", "Rain", "Flag") and "remarks" not in codes(data.notes)


def test_dates_may_have_nothing_over_them():
    record, _ = first(aligned(["", "sun", "rain"], *zip(DAYS, OTHER, RAIN, strict=True)))
    assert (record.name, record.values.tolist()) == ("rain", RAIN)


@pytest.mark.parametrize("separator", [",", " "])
def test_units_that_cannot_be_placed_are_not_used(separator):
    record, said = first(f"Date,Rain,Evap\nmm\n{rows(DAYS, RAIN, OTHER)}".replace(",", separator))
    assert (record.name, record.unit) == ("Rain", "") and "units_unmatched" in said


@needs_shared
@pytest.mark.parametrize(
    ("name", "count", "mean", "unit"),
    [
        ("legend_scale.txt", 365, 18.52329, "0.1 mm"),
        ("legend_columns.txt", 365, 18.52329, "0.1 mm"),
        ("doubled_tab_heading.txt", 4383, 2.411111, "mm"),
        ("first_number_blank.csv", 13, 15694 / 13, "m3/s"),
        ("short_unit_row.txt", 120, 58.89, "mm"),
    ],
)
def test_the_shared_cases(name, count, mean, unit):
    record = next(iter(fc.read(SHARED / "cases" / name).values()))
    assert (len(record.values), record.values.mean(), record.unit) == (count, pytest.approx(mean, rel=1e-6), unit)


NEIGHBOURS = {"Q": ("global radiation", "W/m2"), "TM": ("air temperature", "degC"), "SQ": ("sunshine", "hours")}


@settings(derandomize=True, max_examples=80, deadline=None, database=None)
@given(
    seed=st.integers(0, 10**6),
    neighbours=st.lists(st.sampled_from(list(NEIGHBOURS)), min_size=1, unique=True),
    separator=st.sampled_from([",", ";", "\t", " "]),
    unit=st.sampled_from([("mm", "mm"), ("0.1 mm", "0.1 mm"), ("tenths of a mm", "0.1 mm")]),
    unit_in=st.sampled_from(["entry", "next line", "row", "short row"]),
    time=st.sampled_from(["Date", "Station"]),
    padded=st.booleans(),
    first_blank=st.booleans(),
    remarks=st.integers(0, 5),
)
def test_rain_comes_back_in_its_unit(seed, neighbours, separator, unit, unit_in, time, padded, first_blank, remarks):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(20, 60))
    rain = rng.gamma(0.7, 60, count).round(1).tolist()
    names = [str(name) for name in rng.permutation([*neighbours, "RR"])]
    written, expected = unit if unit_in in ("entry", "next line") else ("mm", "mm")
    ending = {"entry": f" in {written}", "next line": f"\n     in {written}"}.get(unit_in, "")
    legend = [f"{name} = {NEIGHBOURS[name][0]}" for name in neighbours] + [f"RR = precipitation of the day{ending}"]
    leading = pd.date_range("1990-01-01", periods=count).strftime("%Y-%m-%d") if time == "Date" else ["Mill"] * count
    columns = [rain if name == "RR" else rng.uniform(1, 900, count).round(1) for name in names]
    body = [list(map(str, row)) for row in zip(leading, *columns, strict=True)]
    if first_blank and names[0] != "RR":
        body[0][1] = ""
    for row in body[count - remarks :]:
        row.append("Provisional")
    top = [[time, *[""] * (padded and separator != " " and not remarks), *names]]
    if "row" in unit_in:
        corner = [""] * (unit_in == "row" or separator == " ")
        top.append(corner + ["mm" if name == "RR" else NEIGHBOURS[name][1] for name in names])
    table = aligned(*top, *body) if separator == " " else "\n".join(separator.join(row) for row in [*top, *body])
    text = "\n".join([*legend, "", table])
    record, _ = first(text)
    assert (record.unit, record.values.tolist()) == (expected, rain), text[:500]
