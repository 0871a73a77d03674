"""Tables of annual maxima with a column a duration."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.series.durations import duration_label, parse_duration
from tests.support import SHARED, codes, needs_shared

REPORT = Path(__file__).parents[1] / "cases/idf_report.txt"
MINUTES = np.array([15, 60, 360, 1440])
DEPTHS = (np.random.default_rng(0).gumbel(20, 5, (30, 1)) * (MINUTES / 60) ** 0.3).round(1)
INTENSITIES = (DEPTHS * 60 / MINUTES).round(1)
JUMBLED = np.random.default_rng(1).gumbel(20, 5, DEPTHS.shape).round(1)


def table(headings, values=DEPTHS):
    rows = (";".join(map(str, [1980 + row, *each])) for row, each in enumerate(values))
    return "\n".join([f"Year;{headings}", *rows]).encode()


def minutes_of(data):
    return [each.duration and each.duration / pd.Timedelta(minutes=1) for each in data.values()]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("15min", "15 min"),
        ("1.5 H", "90 min"),
        ("24hr", "1 d"),
        ("3 días", "3 d"),
        ("1/2 h", "30 min"),
        ("2 Std.", "2 h"),
    ],
)
def test_a_duration_is_read(text, label):
    assert duration_label(parse_duration(text)) == label
    assert parse_duration(label) == parse_duration(text) == parse_duration(parse_duration(text))


@pytest.mark.parametrize("text", ["3", 3, "", "0 h", "-1 h", "5 m", "2 years", "400 d", "1,440 min", "1h30", None])
def test_what_is_no_duration_is_refused(text):
    with pytest.raises(fc.FreqError, match="not a duration"):
        parse_duration(text)


@pytest.mark.parametrize(
    "headings",
    [
        "15min;1h;6h;24hr",
        "15 min (mm);1 h (mm);6 h (mm);1 day (mm)",
        "15;60;360;1440",
        "D15;D60;D360;D1440",
        "15minuti;1ora;6ore;1giorno",
        "15 mn;1 heure;6 heures;1 jour",
        "15 Min;1 Std;6 Std;1 Tag",
        "15 minutos;1 hora;6 horas;1 día",
        "max_15m;max_1h;max_6h;max_24h",
        "P15min;P1h;P6h;P1d",
        "15分;1時間;6時間;24時間",
    ],
)
def test_headings(headings):
    data = fc.read(table(headings))
    assert sorted(minutes_of(data)) == MINUTES.tolist()
    assert {each.intensity for each in data.values()} == {False} and codes(data.notes) == {"by_duration"}
    for record in data.values():
        assert record.values.tolist() == DEPTHS[:, record.duration.total_seconds() == MINUTES * 60].ravel().tolist()


def test_bare_hours_and_a_long_table():
    assert minutes_of(fc.read(table("1;3;6;24"))) == [60, 180, 360, 1440]
    rows = (f"{1980 + row},{length},{each[at]}" for at, length in enumerate(MINUTES) for row, each in enumerate(DEPTHS))
    assert minutes_of(fc.read("\n".join(["Year,Duration,Rain (mm)", *rows]).encode())) == MINUTES.tolist()


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ("1;2;3;4", DEPTHS),
        ("2;10;50;100", DEPTHS),
        ("27001;27002;27003;27004", DEPTHS),
        ("1440;1800;1920;2160", DEPTHS),
        ("15;60;360;1440", JUMBLED),
        ("Q15;Q30;Q60;Q90", INTENSITIES),
        ("1D;2D;3H;4H", JUMBLED),
        ("1-day min;3-day min;7-day min;30-day min", DEPTHS),
        ("Stage 1h (m);Stage 2h (m);Stage 6h (m);Stage 9h (m)", INTENSITIES),
    ],
)
def test_other_numbers_are_no_durations(headings, values):
    assert minutes_of(fc.read(table(headings, values))) == [None] * 4


def test_intensities_are_told_by_unit_or_values_and_otherwise_asked():
    assert fc.read(table("15min;1h;6h;24h", INTENSITIES))["1h"].intensity is True
    assert fc.read(table("15min;1h;6h;24h", JUMBLED), unit="mm/h")["1h"].intensity is True
    for values, unit in ((JUMBLED, None), (INTENSITIES, "mm"), (DEPTHS, "mm/h"), (INTENSITIES, "mm/min")):
        data = fc.read(table("15min;1h;6h;24h", values), unit=unit)
        assert data["1h"].intensity is None and "depths_or_intensities" in codes(data.notes)
    told = fc.read(table("15min;1h;6h;24h", JUMBLED), by_duration="depths")
    assert told["1h"].intensity is False and told.layout.by_duration == "depths"
    assert minutes_of(fc.read(table("15;60;360;1440"), by_duration="none")) == [None] * 4
    with pytest.raises(fc.FreqError, match="cannot be 'rain'"):
        fc.read(table("15;60;360;1440"), by_duration="rain")


def test_years_out_of_order_are_named_but_not_for_rounding():
    values = INTENSITIES.copy()
    values[2, 2:], values[5, 2:] = (4.1, 1.0), (4.1, 0.8)  # 24.6 mm in 6 h, and 24 or 19.2 in a day
    values[[2, 5], :2] = 40, 20
    (note,) = (
        each for each in fc.read(table("15min;1h;6h;24h", values)).notes if each.code == "durations_out_of_order"
    )
    assert "in 1985 (1 d under 6 h)." in note


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_report(encoding):
    data = fc.read(REPORT.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert minutes_of(data) == [5, 30, 120, 1440] and data.layout.format == "Environment Canada IDF report"
    assert [(len(each.values), each.values.mean()) for each in data.values()] == [(5, 8), (6, 16), (6, 25), (6, 50)]
    assert {(each.unit, each.kind, each.intensity) for each in data.values()} == {("mm", "annual", False)}
    said = " ".join(data.notes)
    assert "MILL POND A ZZ 999A001" in said and "2005 (1 d under 2 h)" in said


def test_a_report_with_a_hole_or_a_second_station():
    text = REPORT.read_text(encoding="utf-8")
    with pytest.raises(fc.FreqError, match="Line 18 has 3 values"):
        fc.read(text.replace("2003  -99.9", "2003       ").encode())
    twice = fc.read((text + text).encode())
    assert len(twice["24 h"].values) == 6 and "second_table" in codes(twice.notes)


@needs_shared
def test_the_shared_reports():
    data = fc.read(SHARED / "cases/durations_report.txt")
    assert [len(each.values) for each in data.values()] == [29, 29, 30, 30, 30]
    means = [each.values.mean() for each in data.values()]
    assert means == pytest.approx([8.165517, 13.87931, 23.70333, 37.60667, 57.09667], rel=1e-6)
    montreal = fc.read(SHARED / "durations/montreal_idf_report.txt")
    published = [8.5, 12.1, 14.7, 19.1, 23.3, 28.2, 36.5, 44.9, 52.7]
    assert [each.values.mean() for each in montreal.values()] == pytest.approx(published, abs=0.05)
    assert all(each.intensity for each in fc.read(SHARED / "durations/toronto_intensities.csv").values())


def test_it_is_rain_at_one_station():
    data = fc.read(table("Max 15min;Max 1h;Max 6h;Max 24h"))
    samples = {name: fc.sample(data, station=name) for name in data}
    hourly = samples["Max 1h"]
    assert (hourly.rain, hourly.variable, hourly.duration) == (True, "1-hour rainfall", pd.Timedelta(hours=1))
    assert fc.fit(hourly, "auto").method != "blend"
    for pooling in (
        lambda: fc.regional(samples),
        lambda: fc.ratio_prior(data),
        lambda: fc.backtest(data, ["gev:lmom"], n=10),
        lambda: fc.ungauged(data, pd.DataFrame({"area": [1, 2, 3, 4]}, list(data)), site={"area": 2}),
    ):
        with pytest.raises(fc.FreqError, match="not so many stations"):
            pooling()


def test_flows_by_duration_are_not_rain():
    data = fc.read(table("1-day (cfs);3-day (cfs);7-day (cfs);15-day (cfs)", INTENSITIES))
    assert minutes_of(data) == [1440, 4320, 10080, 21600] and not fc.sample(data).rain
