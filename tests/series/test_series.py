"""Samples from continuous records, against the Fish River files and plain loops."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import freqcore as fc
from freqcore.curves import plotting
from freqcore.examples import load_example
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import sample_of
from freqcore.series.units import unit_factor
from tests.support import ROOT, codes

FISH = ROOT.parent / "shared/files/camels/01013500_streamflow_qc.txt"
needs_fish = pytest.mark.skipif(not FISH.exists(), reason="the agencies' files are not beside this checkout")


def days(values, start="2000-01-01", freq="D"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq), dtype=float)


def river(years=6):
    return days(np.random.default_rng(1).lognormal(size=round(365.25 * years)))


def fish_river():
    return replace(next(iter(fc.read(FISH).values())), unit="cfs")


@needs_fish
def test_fish_river_deficits():
    rule = {"threshold": 13.237, "smooth_days": 3, "pool_days": 3, "min_days": 9}
    expected = pd.read_csv(ROOT / "freqcore/examples/fish_river_deficits.csv", parse_dates=["start"])
    events = fc.deficit_events(fish_river().values["1981":"1999"] * 0.3048**3, **rule)
    assert events["start"].tolist() == expected["start"].tolist()
    assert events["duration"].tolist() == expected["duration_days"].tolist()
    assert events["volume"].tolist() == pytest.approx(expected["volume_m3s_days"], abs=0.00501)
    recipe = Recipe(series="deficits", threshold_rule="value", to_unit="m³/s", first_year=1981, last_year=1999, **rule)
    assert sample_of(fish_river(), recipe).rate == pytest.approx(42 / 19, rel=1e-3)


@needs_fish
def test_fish_river_maxima():
    maxima = fc.annual_maxima(fish_river().values * 0.3048**3)
    assert maxima.round(1).to_dict() == next(iter(load_example("fish-maxima").values())).values.to_dict()
    assert list(maxima.attrs["dropped"]) == [1980]


@pytest.mark.parametrize("month", [1, 4, 10, 12])
def test_a_year_is_named_by_its_end(month):
    flow = river()
    expected = flow[f"{2002 + (month == 1)}-{month}" :].iloc[:365].max()
    assert fc.annual_maxima(flow, month)[2003] == expected


def test_a_season_may_cross_the_new_year():
    flow = river()
    assert fc.annual_maxima(flow, season=(11, 2))[2003] == flow["2002-11":"2003-02"].max()
    assert fc.annual_minima(flow, days=1, season=(6, 11))[2003] == flow["2003-06":"2003-11"].min()


def test_averaging_comes_before_cutting_into_years():
    flow = river() + 10
    flow["2002-03-29":"2002-04-04"] = 0
    minima = fc.annual_minima(flow)
    assert minima[2003] == 0
    assert minima[2002] == pytest.approx(flow["2002-03-28"] / 7)


def test_a_dropped_year_with_a_great_flood_is_called_out():
    flow = river().drop(pd.date_range("2002-01-01", "2002-04-01"))
    flow["2002-06-01"] = 1000
    maxima = fc.annual_maxima(flow, 1)
    assert maxima.attrs["dropped"] == {2002: pytest.approx(274 / 365)}
    assert codes(maxima.attrs["notes"]) == {"dropped_years", "dropped_extreme"}
    assert fc.annual_maxima(flow, 1, completeness=0.7)[2002] == 1000


def test_a_year_of_zeros():
    flow = river()
    flow["2002"] = 0
    assert "zero_year" in codes(fc.annual_maxima(flow, 1).attrs["notes"])


def test_a_seasonal_station():
    flow = river()
    flow = flow[flow.index.month.isin(range(4, 11))]
    with pytest.raises(fc.FreqError, match=r"seasonal.*January"):
        fc.annual_maxima(flow)
    assert len(fc.annual_maxima(flow, season=(4, 10))) == 6
    assert fc.peaks_over_threshold(flow, 8).attrs["observed_years"] == pytest.approx(6, rel=0.01)


def test_finer_and_coarser_records():
    hourly = days(np.random.default_rng(2).lognormal(size=24 * 731), freq="h")
    assert fc.annual_maxima(hourly, 1)[2001] == hourly["2001"].max()
    assert fc.annual_minima(hourly, 1, 1)[2001] == pytest.approx(hourly["2001"].resample("D").mean().min())
    assert fc.annual_maxima(hourly.tz_localize("UTC"), 1).equals(fc.annual_maxima(hourly, 1))
    monthly = days(range(36), freq="MS")
    assert fc.annual_maxima(monthly, 1).to_dict() == {2000: 11, 2001: 23, 2002: 35}
    with pytest.raises(fc.FreqError, match="daily or finer"):
        fc.deficit_events(monthly, 5)


flows = st.lists(st.sampled_from([1.0, 2.0, 7.0, 8.0, 9.0]), min_size=4, max_size=60).map(lambda v: [8.0, 1.0, *v])


@given(flows)
def test_unpooled_events_are_the_runs(values):
    runs = [(low, list(run)) for low, run in groupby(values, lambda value: value < 5)]
    assert fc.deficit_events(days(values), 5)["volume"].tolist() == [5 * len(r) - sum(r) for low, r in runs if low]
    assert fc.peaks_over_threshold(days(values), 5, 0).tolist() == [max(run) for low, run in runs if not low]


@given(flows, st.integers(0, 9))
def test_pooling_keeps_the_volume_and_declustering_the_largest_peak(values, apart):
    assert fc.deficit_events(days(values), 5, pool_days=apart)["volume"].sum() == sum(max(5 - v, 0) for v in values)
    peaks = fc.peaks_over_threshold(days(values), 5, apart)
    assert peaks.max() == max(values)
    assert (np.diff(peaks.index) > pd.Timedelta(days=apart)).all()


def test_no_event_spans_a_gap_unnoticed():
    flow = days([9, 9, 1, np.nan, 1, 9, 9, 9, 9, 9, 1, 9, 9])
    events = fc.deficit_events(flow, 5, pool_days=3)
    assert events["duration"].tolist() == [1, 1, 1]
    assert "2 of 3 events touch a gap" in events.attrs["notes"][0].message
    assert "1 of 2 events touch a gap" in fc.peaks_over_threshold(-flow, -5, 3).attrs["notes"][0].message


def test_the_rate_counts_eventless_years_but_not_gaps():
    flow = days(np.ones(3653))
    flow.iloc[[100, 200]] = 9
    flow["2008":"2008"] = np.nan
    assert fc.peaks_over_threshold(flow, 5).attrs["rate"] == pytest.approx(2 / 9, rel=1e-3)


def test_thresholds_without_events():
    with pytest.raises(fc.FreqError, match="Lower it"):
        fc.peaks_over_threshold(river(), 1e6)
    with pytest.raises(fc.FreqError, match="Raise it"):
        fc.deficit_events(river(), 0)
    with pytest.raises(fc.FreqError, match="indexed by dates"):
        fc.annual_maxima([1, 2, 3])


def test_the_tail_and_the_rate_pass_to_the_sample():
    record = fc.Record("A", river(), unit="m3/s", kind="continuous")
    assert sample_of(record, Recipe(series="minima")).tail == "lower"
    peaks = sample_of(record, Recipe(series="peaks", threshold_rule="month", month=3))
    assert peaks.threshold == river()[river().index.month == 3].median()
    assert peaks.rate == pytest.approx(len(peaks.values) / 6, rel=1e-3)
    per_event = sample_of(record, Recipe(series="peaks", per_event=True))
    assert (per_event.rate, per_event.period_unit) == (1, "events")


def test_values_are_restored_set_aside_and_converted():
    record = fc.Record("A", pd.Series({2000: 1.0, 2001: 2.0}), pd.Series({1900: 9.0}), "m3/s", kind="annual")
    sample = sample_of(record, Recipe(restored=("1900",), aside=("2001",), to_unit="L/s"))
    assert sample.values.to_dict() == {1900: 9000, 2000: 1000}
    assert codes(sample.notes) == {"restored", "set_aside", "converted"}
    assert unit_factor("ML/day", "cfs") == pytest.approx(0.408735, rel=1e-5)
    with pytest.raises(fc.FreqError, match="cannot be converted"):
        unit_factor("cfs", "mm")


def test_a_daily_series_given_to_fit_gets_a_note():
    assert "continuous_record" in codes(fc.fit(river(), "gev").notes)
    assert "continuous_record" not in codes(fc.fit(fc.peaks_over_threshold(river(), 8), "gpa").notes)


def test_thinning_keeps_every_years_extremes_and_shows_gaps():
    flow = days(np.random.default_rng(3).lognormal(size=200_000), freq="h").drop(
        pd.date_range("2005", "2006", freq="h")
    )
    drawn = plotting.thinned(flow)
    assert len(drawn) < 4100
    assert drawn.isna().sum() == 1
    assert set(flow.nlargest(10)) | {flow.min()} <= set(drawn)


def test_chosen_years_are_whole_water_years():
    sample = sample_of(fc.Record("A", river(), kind="continuous"), Recipe(first_year=2002, last_year=2004))
    assert sample.values.to_dict() == fc.annual_maxima(river()).loc[2002:2004].to_dict()
    assert "dropped_years" not in codes(sample.notes)
