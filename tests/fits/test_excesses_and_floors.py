import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import freqcore as fc
from freqcore import cli
from freqcore.fits.thresholds import threshold_table
from freqcore.uncertainty.band import KINDS
from tests.support import CASES, ROOT, annual_csv, codes

RECORD = next(iter(fc.read(CASES / "pot_threshold50.csv").values()))
PEAKS = RECORD.values.to_numpy()
LOWS = fc.sample(fc.read(CASES / "report_low_flows.csv"), tail="lower")


@pytest.mark.parametrize("dist", ["gpa", "gpa2"])
def test_excesses_agree_with_scipy(dist):
    fit = fc.fit(PEAKS, dist, "ml", threshold=50, rate=3)
    peer = stats.genpareto(*stats.genpareto.fit(PEAKS, floc=50))
    assert fit.params == pytest.approx({"alpha": 10.4656, "k": -0.3523}, rel=2e-4)
    assert fit.return_level(100) == pytest.approx(241.87, rel=1e-4)
    for ours in (fit, fit.distribution, fit.distribution.to_scipy()):
        assert ours.cdf(90) == pytest.approx(peer.cdf(90), rel=1e-4)
    assert fit.distribution.support[0] == 50


# Excesses and bare peaks have different candidates, so their bands across families differ.
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("across_families", "ema")])
def test_every_band_is_that_of_the_excesses_moved_to_the_threshold(kind):
    moved, bare = fc.fit(PEAKS, "gpa2", "ml", threshold=50, rate=3), fc.fit(PEAKS - 50, "gpa2", "ml", rate=3)
    ours, theirs = (fit.band([2, 100], kind=kind, replicates=100) for fit in (moved, bare))
    assert [*ours.lower, *ours.upper] == pytest.approx(50 + np.append(theirs.lower, theirs.upper))
    rarity = moved.return_period_band(120, kind=kind, replicates=100)
    assert rarity.lower == pytest.approx(bare.return_period_band(70, kind=kind, replicates=100).lower)


def test_the_command_fits_the_excesses_of_a_table(capsys):
    flags = "--dist gpa --method ml --threshold 50 --observed-years 20 --return-periods 100 --json"
    cli.main(["fit", str(CASES / "pot_threshold50.csv"), *flags.split()])
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert (station["threshold"], station["rate"]) == (50, 3)
    assert station["design_values"][0]["value"] == pytest.approx(241.87, rel=1e-4)
    assert station["design_values"][0]["aep"] == pytest.approx(1 - np.exp(-0.01))


def test_values_below_a_threshold_are_never_dropped_unsaid():
    with pytest.raises(fc.FreqError, match="lie below the threshold"):
        fc.fit(PEAKS, "gpa2", threshold=60)
    sample = fc.sample(RECORD, threshold=60, observed_years=20)
    assert sample.rate == (PEAKS >= 60).sum() / 20
    assert "below_threshold" in codes(sample.notes)


def test_a_threshold_that_a_file_states_is_used():
    sample = fc.sample(fc.read(ROOT / "tests/io/samples/nrfa.PT"))
    assert sample.excess and 0 < sample.threshold <= sample.values.min()


def test_the_fit_against_the_threshold():
    sample = fc.sample(RECORD, threshold=50, observed_years=20)
    table = threshold_table(RECORD, sample.threshold, sample.observed_years, 7)
    level, row = table.index[5], table.iloc[5]
    fit = fc.fit(PEAKS[level < PEAKS], "gpa2", threshold=level, rate=(level < PEAKS).sum() / 20)
    assert [row["shape"], row["value"]] == pytest.approx([fit.params["k"], fit.return_level(100)])
    assert row["mean_excess"] == pytest.approx(PEAKS[level < PEAKS].mean() - level)
    assert (table["shape_lower"] < table["shape_upper"]).all()


def test_low_flows_and_their_limits_are_cut_at_zero():
    band = fc.fit(LOWS, "gev").band([10, 20, 50])
    assert band.estimate == pytest.approx([0.1026, 0, 0], abs=1e-4)
    assert band.lower.tolist() == [0, 0, 0]
    assert {"negative_quantile", "limits_cut"} <= codes(band.notes)
    assert fc.fit(LOWS, "wei2").band(50, kind="asymptotic").lower == 0
    assert fc.fit_many([LOWS.values], "gev", tail="lower").return_level(50).tolist() == [0]


def test_stages_and_records_with_negative_values_are_not_cut():
    stages = fc.sample(fc.read(annual_csv(LOWS.values, "Year,Lowest stage (m)")), tail="lower")
    assert fc.fit(stages, "gev").return_level(50) == pytest.approx(-0.1532, abs=1e-4)
    assert fc.fit(LOWS.values - 0.2, "gev", tail="lower").return_level(50) == pytest.approx(-0.3532, abs=1e-4)


def test_a_year_can_start_at_nine():
    flow = pd.Series(5.0, pd.date_range("2000-10-01 15:00", "2002-10-01 03:00", freq="12h"))
    flow[["2001-02-01 03:00", "2001-10-01 03:00", "2002-03-01 15:00"]] = [40, 90, 30]
    assert fc.annual_maxima(flow).to_dict() == {2001: 40, 2002: 90}
    maxima = fc.annual_maxima(flow, start_hour=9)
    assert maxima.to_dict() == fc.sample(flow, start_hour=9).values.to_dict() == {2001: 90, 2002: 30}
    assert maxima.attrs["dates"][2001] == pd.Timestamp("2001-10-01 03:00")
    with pytest.raises(fc.FreqError, match="no times of day"):
        fc.annual_maxima(flow.resample("D").max(), start_hour=9)


def test_mann_kendall_has_its_continuity_correction():
    trend = fc.screen(fc.read(CASES / "report_mann_kendall.csv")).loc["Trend"]
    assert trend["p_value"] == pytest.approx(2 * stats.norm.sf(43 / np.sqrt(493.3333)), rel=1e-6)
    assert not trend["doubtful"]
