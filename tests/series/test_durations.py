"""Sliding windows, fixed days, and gauges that list only their wet steps."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.series.durations import maxima_by_duration
from freqcore.series.recipe import Recipe
from tests.support import SHARED, codes, needs_shared

RAIN = {"total": True, "start_month": 1}


def record_of(values, variable="Rain", unit="mm"):
    return fc.Record("Gauge", values.rename_axis("date"), unit=unit, kind="continuous", variable=variable)


def hourly(years=6):
    times = pd.date_range("2000", str(2000 + years), freq="h", inclusive="left")
    random = np.random.default_rng(0)
    wet = np.repeat(random.random(times.size // 4) < 0.06, 4)
    return pd.Series(wet * (0.1 + random.exponential(2, times.size)).round(1), times)


def wet_file(values):
    return fc.read(values.rename("Rain (mm)").rename_axis("Time").to_csv(na_rep="NA").encode())


HOURLY = hourly()
WET = HOURLY[HOURLY > 0]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 10**6),
    minutes=st.sampled_from([5, 60, 180]),
    width=st.integers(1, 30),
    gaps=st.lists(st.tuples(st.integers(1, 190), st.integers(1, 8)), max_size=4),
    total=st.booleans(),
    inside=st.booleans(),
    hour=st.sampled_from([0, 2]),
    series=st.sampled_from(["maxima", "minima"]),
)
def test_sliding_extremes_equal_a_plain_loop(seed, minutes, width, gaps, total, inside, hour, series):
    random, step = np.random.default_rng(seed), pd.Timedelta(minutes=minutes)
    times = pd.date_range(pd.Timestamp("2001-01-01 00:03") - 100 * step, periods=200, freq=step)
    depths = random.exponential(2, 200) * (random.random(200) < 0.6)
    for start, length in gaps:
        depths[start : min(start + length, 199)] = np.nan
    years, found = (times - pd.Timedelta(hours=hour)).year, {}
    for start in range(200 - width + 1):
        window = depths[start : start + width]
        if not np.isnan(window).any() and not (inside and years[start] != years[start + width - 1]):
            found.setdefault(years[start + width // 2], []).append(sum(window) / (1 if total else width))
    expected = {year: (max if series == "maxima" else min)(each) for year, each in found.items()}
    choices = {"series": series, "total": total, "window": "inside" if inside else "centred", "start_hour": hour}
    record = record_of(pd.Series(depths, times).dropna())
    taken = fc.sample(record, duration=width * step, start_month=1, completeness=0, **choices)
    assert taken.values.to_dict() == pytest.approx(expected, rel=1e-12)


def test_several_durations_are_those_of_each_alone():
    record = record_of(HOURLY)
    found = maxima_by_duration(record, Recipe(season=(11, 2), first_year=2002, total=True), ["1d", "3h", "180 min"])
    assert list(found) == [pd.Timedelta(hours=3), pd.Timedelta(days=1)]
    for length, each in found.items():
        sums = HOURLY.rolling(length // pd.Timedelta(hours=1), center=True).sum()
        winters = [sums[f"{year - 1}-11" : f"{year}-02"].max() for year in range(2002, 2006)]
        assert each.values.tolist() == pytest.approx(winters) and each.duration == length
        assert each.values.equals(
            fc.sample(record, duration=length, season=(11, 2), first_year=2002, total=True).values
        )


def test_rates_add_up_to_depths_and_volumes():
    depths = fc.sample(record_of(HOURLY), duration="6h", **RAIN).values
    halves = HOURLY.resample("30min").ffill()
    rain = fc.sample(record_of(halves, unit="mm/h"), duration="6h", **RAIN)
    assert rain.unit == "mm" and rain.values.tolist() == pytest.approx(depths.tolist())
    flow = fc.sample(record_of(HOURLY, "Flow", "m3/s"), duration="6h", **RAIN)
    assert flow.unit == "m3/s·days" and flow.values.tolist() == pytest.approx((depths / 24).tolist())


def test_a_daily_record_gives_its_days():
    daily = record_of(HOURLY.resample("D").sum())
    assert fc.sample(daily, duration="72h", **RAIN).values.equals(fc.sample(daily, days=3, **RAIN).values)


@pytest.mark.parametrize(
    ("step", "choices", "words"),
    [
        ("h", {"duration": "90min"}, "step of 1 h, so it cannot give 90 min.*such as 2 h"),
        ("D", {"duration": "3h"}, "a value a day"),
        ("MS", {"duration": "1d"}, "about every 31 days"),
        ("h", {"duration": "3h", "days": 2}, "Give one of them"),
        ("h", {"duration": "3h", "series": "peaks"}, "no effect"),
        ("h", {"duration": "40d", "season": (6, 6), "window": "inside"}, "does not fit"),
        ("h", {"absent_dry": True}, "lists its dry steps"),
        ("MS", {"sliding_correction": True}, "step of a day or less"),
    ],
)
def test_refusals(step, choices, words):
    with pytest.raises(fc.FreqError, match=words):
        fc.sample(record_of(HOURLY.resample(step).sum()), **choices)


def test_a_gap_is_no_zero_and_a_storm_beside_one_is_named():
    values = HOURLY.copy()
    values["2002-06-01 03:00":"2002-06-01 05:00"] = 30, np.nan, 30
    values["2002-06-01 00:00":"2002-06-01 02:00"] = values["2002-06-01 06:00":"2002-06-01 08:00"] = 0
    values["2004-03":"2004-05"] = np.nan
    taken = fc.sample(record_of(values.dropna()), duration="3h", **RAIN)
    assert taken.values[2002] == 30 and 2004 not in taken.values.index
    assert {"storm_at_gap", "dropped_years"} <= codes(taken.notes)


@pytest.mark.parametrize(
    ("step", "choices", "factor"),
    [("D", {}, 1.13), ("D", {"days": 2}, 16 / 15), ("h", {"days": 1}, 1.13), ("h", {"duration": "4h"}, 32 / 31)],
)
def test_the_shortfall_is_said_and_corrected_only_when_asked(step, choices, factor):
    record = record_of(HOURLY.resample(step).sum())
    plain, raised = (fc.sample(record, **choices, **RAIN, sliding_correction=asked) for asked in (False, True))
    assert "fixed_steps" in codes(plain.notes) - codes(raised.notes) and "corrected" in codes(raised.notes)
    assert (raised.values / plain.values).tolist() == pytest.approx([factor] * 6)


def test_flows_and_long_windows_have_no_shortfall():
    assert "fixed_steps" not in codes(fc.sample(record_of(HOURLY), duration="24h", **RAIN).notes)
    flow = record_of(HOURLY.resample("D").sum(), "Flow", "m3/s")
    assert "fixed_steps" not in codes(fc.sample(flow).notes)
    with pytest.raises(fc.FreqError, match="is for rain"):
        fc.sample(flow, sliding_correction=True)


def test_wet_steps_give_what_the_whole_record_does_but_only_when_asked():
    wet, whole = record_of(WET), record_of(HOURLY)
    with pytest.raises(fc.FreqError, match="list only its wet steps"):
        fc.sample(wet, **RAIN)
    assert "wet_steps" in codes(fc.sample(wet, series="peaks").notes) - codes(fc.sample(whole, series="peaks").notes)
    for choices in ({"duration": "1h"}, {"duration": "12h"}, {"days": 2}):
        taken = fc.sample(wet, absent_dry=True, **choices, **RAIN)
        assert taken.values.tolist() == pytest.approx(fc.sample(whole, **choices, **RAIN).values.tolist())


def test_outages_and_marked_gaps_stay_gaps():
    values = WET.drop(WET["2001"].index).drop(WET["2003-04":"2003-07"].index).drop(WET["2005-02"].index)
    marked = pd.Series(np.nan, pd.date_range("2004-03-01", "2004-04-20", freq="h"))
    values = pd.concat([values[~values.index.isin(marked.index)], marked]).sort_index()
    taken = fc.sample(wet_file(values), absent_dry=True, duration="3h", **RAIN)
    assert taken.values.index.tolist() == [2000, 2002, 2005]
    said = {note.code: note for note in taken.notes}
    assert "2003-07-31" <= said["gauge_silent"][-11:-1] <= "2003-08-10" and said["empty_months"].endswith(": 2005-02.")


def test_a_dry_season_is_no_outage():
    taken = fc.sample(record_of(WET[~WET.index.month.isin([6, 7, 8, 9])]), absent_dry=True, **RAIN)
    assert len(taken.values) == 6 and "gauge_silent" not in codes(taken.notes)


def test_a_month_without_its_mark_is_a_gap():
    values = HOURLY[(HOURLY > 0) | ((HOURLY.index.day == 1) & (HOURLY.index.hour == 0))]
    values[(values.index.day == 1) & (values.index.hour == 0)] = 0
    taken = fc.sample(record_of(values.drop(values["2002-02"].index)), absent_dry=True, completeness=0.95, **RAIN)
    assert 2002 not in taken.values.index and len(taken.values) == 5


def test_a_lone_downpour_is_a_slip():
    values = HOURLY.copy()
    values["2003-05-05 09:00":"2003-05-05 11:00"] = 0, 150, 0
    record = record_of(values)
    assert fc.sample(record, duration="6h", **RAIN).slips == ("2003-05-05",)
    assert fc.sample(record, duration="6h", skip_days="2003-05-05", **RAIN).values.max() < 100
    values["2003-05-05 11:00"] = 40  # a storm
    assert not fc.sample(replace(record, values=values), duration="6h", **RAIN).slips


@needs_shared
@pytest.mark.parametrize(
    ("file", "choices", "means"),
    [
        ("hourly_rain.csv", {}, {"1h": 14.86, "3h": 22.43, "24h": 32.69, None: 29.9}),
        ("wet_steps_only.csv", {"absent_dry": True}, {"15min": 13.93333, "1h": 23.61333, None: 30.02667}),
    ],
)
def test_the_shared_cases(file, choices, means):
    data = fc.read(SHARED / "cases" / file)
    found = {length: fc.sample(data, duration=length, **choices, **RAIN).values.mean() for length in means}
    assert found == pytest.approx(means, rel=1e-6)


@needs_shared
def test_the_real_gauge():
    data = fc.read(SHARED / "durations/alabama_15min_wet_steps.csv")
    taken = fc.sample(data, duration="1h", absent_dry=True, **RAIN)
    assert set(range(1971, 2014)) - set(taken.values.index) == {1971, 1978, 1980, 1984}
    assert any(note.code == "slip_unused" and "1971-09-27 (157.5 mm" in note for note in taken.notes)
