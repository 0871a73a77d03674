"""What holds for a curve of any kind."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.examples import load_example
from freqcore.regions.growth import GROWTH_FAMILIES
from tests.released.cases import run
from tests.support import CASES, FLOODS, SHARED, codes, needs_shared

YEARLY = pd.Series(FLOODS, range(1950, 1995))
STATIONS = {name: fc.sample(record) for name, record in load_example("simulated-region").items()}
HISTORIC = CASES / "route_historic.rdb"
CURVES = {
    "plain": lambda: fc.fit(fc.sample(YEARLY), "gev"),
    "Bulletin 17C": lambda: fc.fit(fc.read(HISTORIC), "lp3", "ema"),
    "likelihood with history": lambda: fc.fit(fc.chronology(fc.read(HISTORIC)), "gev", "ml"),
    "trend": lambda: fc.fit_trend(YEARLY, "gum").at(1990),
    "pooled": lambda: fc.regional(STATIONS, 200).at("Simulated 03", "gev"),
}
every_curve = pytest.mark.parametrize("make", CURVES.values(), ids=CURVES)


@every_curve
def test_it_has_a_table_a_verdict_and_the_rarity_of_a_value(make):
    curve = make()
    row = curve.table([100]).iloc[0]
    assert isinstance(curve, fc.Fit)
    assert row["lower"] < row["estimate"] < row["upper"]
    assert (row["estimate"], row["aep"]) == (pytest.approx(curve.distribution.quantile(0.99)), 0.01)
    # The value at the lower limit is at most a 100-year one, and that at the upper limit at least.
    assert curve.return_period_band(row["lower"]).upper == pytest.approx(100, rel=0.03)
    assert curve.return_period_band(row["upper"]).lower == pytest.approx(100, rel=0.03)
    assert f"Verdict: {curve.verdict}" in str(curve)
    assert "extrapolation" in codes(curve.table([1e5]).attrs["notes"])


@every_curve
def test_it_can_be_pickled_after_a_band(make):
    curve = make()
    band, verdict = curve.band(100), curve.verdict
    copy, copied_band = pickle.loads(pickle.dumps((curve, band)))
    assert (copy.band(100).upper, copied_band.upper, copy.verdict, copy.notes) == (
        band.upper,
        band.upper,
        verdict,
        curve.notes,
    )


@every_curve
def test_its_notes_do_not_depend_on_what_was_read_first(make):
    first, later = make(), make()
    later.table(), later.verdict, later.goodness(19)
    assert first.notes == later.notes


def test_a_trends_notes_do_not_depend_on_what_was_read_first():
    first, later = (fc.fit_trend(YEARLY[:16], "gev", changes=("location", "scale"), replicates=199) for _ in range(2))
    notes = first.notes
    assert 0 < later.p_value <= 1
    assert notes == later.notes == pickle.loads(pickle.dumps(later)).notes
    assert "test_at_limit" in codes(notes)


def daily():
    return next(iter(load_example("usgs-daily").values())).values


@pytest.mark.parametrize(
    "make",
    [
        *(lambda make=make: make().table([10, 1e5]) for make in CURVES.values()),
        lambda: fc.compare(FLOODS[:9], ["gev:lmom", "lp3:ema"], replicates=50),
        lambda: fc.screen(fc.sample(YEARLY)),
        lambda: fc.plotting_positions(fc.annual_minima(daily())),
        lambda: fc.peaks_over_threshold(daily(), 5).to_frame("flow"),
        lambda: fc.deficit_events(daily(), 0.5),
        lambda: fc.chronology(fc.read(HISTORIC)).table(),
        lambda: fc.regional(STATIONS, 50).ratios,
    ],
)
def test_tables_can_be_written_to_parquet(make):
    table = make()
    again = pd.read_parquet(io.BytesIO(table.to_parquet()))
    pd.testing.assert_frame_equal(again, table, check_index_type=False, check_dtype=False)
    assert list(again.attrs.get("notes", ())) == [note.message for note in table.attrs.get("notes", ())]


@pytest.mark.parametrize("dist", GROWTH_FAMILIES)
def test_a_pooled_curve_is_the_growth_curve_times_the_mean(dist):
    region = fc.regional(STATIONS, 20)
    expected = STATIONS["Simulated 03"].values.mean() * region.growth(dist).quantile([0.5, 0.99])
    assert region.at("Simulated 03", dist).quantile([0.5, 0.99]) == pytest.approx(expected)


def test_a_station_unlike_its_region_is_doubted():
    parent = fc.distribution("gev", xi=100, alpha=20, k=-0.1)
    stations = {name: parent.sample(50, name) for name in range(12)}
    assert fc.regional(stations, 500).at(3).verdict.level == "good"
    stations[3] = fc.distribution("gev", xi=100, alpha=70, k=-0.1).sample(50, 3).clip(1)
    assert "rare values may be too low" in str(fc.regional(stations, 500).at(3).verdict)


def test_a_true_trend_is_good_within_the_record_and_doubted_beyond_it():
    years = np.arange(1941, 2021)
    trends = [
        fc.fit_trend(pd.Series(fc.distribution("gum", xi=100, alpha=20).sample(80, seed) + years - 1941, years), "gum")
        for seed in range(10)
    ]
    assert sum(trend.at(2020).verdict.level == "good" for trend in trends) >= 7
    assert all("beyond the record" in str(trend.at(2050).verdict) for trend in trends)


@needs_shared
def test_an_absurd_trend_is_poor():
    file = SHARED / "files/usgs_csv/Nebraska_1960_2020.csv"
    trend = fc.fit_trend(fc.read(file)["06827500"])
    curve = trend.at(trend.covariate[-1])
    assert curve.verdict.level == "poor"
    assert "30 times the largest on record" in str(curve.verdict)
    _, printed, _ = run("freqcore", "trend", file, "--station", "06827500")
    assert "809,100" in printed and "Warning: The stationary fit beside it is poor" in printed
