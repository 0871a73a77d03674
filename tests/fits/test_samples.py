"""What a sample brings to a fit, and the tables and printing around it."""

import html

import numpy as np
import pytest
from scipy import stats

import freqcore as fc
from tests.parents import PARENTS
from tests.series.test_sample import DAILY
from tests.support import FLOODS, HOSTILE_NAMES, codes, named_stations


def test_a_sample_brings_its_tail_rate_unit_and_notes():
    lows = fc.fit(fc.sample(DAILY, series="minima"), "wei2")
    assert lows.return_level(10) == fc.fit(fc.annual_minima(DAILY.values), "wei2", tail="lower").return_level(10)
    assert (lows.unit, "dropped_years" in codes(lows.notes)) == ("m3/s", True)
    peaks = fc.sample(DAILY, series="peaks", threshold=2)
    assert (fc.fit(peaks, "gev").rate, fc.fit(peaks, "gev").threshold) == (peaks.rate, 2)
    assert fc.fit(peaks, "gev", rate=1).rate == 1


@pytest.mark.parametrize(
    ("values", "given", "code"),
    [
        (fc.annual_minima(DAILY.values), {"tail": "lower"}, "tail"),
        (fc.peaks_over_threshold(DAILY.values, 2), {"rate": 1}, "rate"),
        (fc.deficit_events(DAILY.values, 0.5)["volume"], {"rate": 3.0}, "rate"),
    ],
)
def test_a_forgotten_tail_or_rate_keeps_its_numbers_and_warns(values, given, code):
    fit = fc.fit(values, "wei2")
    assert fit.return_level(10) == fc.fit(values.to_numpy(), "wei2").return_level(10)
    assert [note.severity for note in fit.notes if note.code == code] == ["warning"]
    assert code not in codes(fc.fit(values, "wei2", **given).notes)


def test_the_table():
    fit = fc.fit(FLOODS, "gev")
    table, band = fit.table([2, 100]), fit.band([2, 100])
    assert list(table) == ["return_period", "aep", "estimate", "lower", "upper"]
    assert table.to_numpy().T.tolist() == [[2, 100], [0.5, 0.01], *map(list, (band.estimate, band.lower, band.upper))]


def test_the_annual_chance_of_events_against_simulated_years():
    fit = fc.fit(FLOODS, "gum", rate=3)
    (row,) = fit.table(2).itertuples()
    counts = np.random.default_rng(0).poisson(3, 40_000)
    exceeded = fit.distribution.sample(counts.sum()) > row.estimate
    assert row.aep == pytest.approx(np.unique(np.arange(counts.size).repeat(counts)[exceeded]).size / 40_000, abs=0.008)


def test_a_table_without_a_band_says_why():
    table = fc.fit(fc.sample(DAILY, series="all"), "ln2").table(100)
    assert table[["aep", "lower"]].isna().all(axis=None)
    assert "no_band" in codes(table.attrs["notes"])


def test_plotting_positions():
    table = fc.plotting_positions(FLOODS, "gringorten")
    assert table["value"].tolist() == sorted(FLOODS)
    assert table["F"].tolist() == pytest.approx(stats.mstats.plotting_positions(np.sort(FLOODS), 0.44, 0.44))
    assert table["return_period"].iloc[-1] == pytest.approx(45.12 / 0.56)
    lows = fc.plotting_positions(fc.sample(DAILY, series="minima"), "weibull")
    assert lows["return_period"].iloc[0] == pytest.approx(10)


@pytest.mark.parametrize("code", PARENTS)
def test_the_scipy_form_of_every_family(code):
    ours, F = PARENTS[code], np.array([0.01, 0.5, 0.99])
    theirs, x = ours.to_scipy(), ours.quantile(F)
    assert [*theirs.ppf(F), *theirs.cdf(x), *theirs.sf(x), *theirs.pdf(x)] == pytest.approx(
        [*x, *F, *(1 - F), *ours.pdf(x)]
    )
    assert theirs.support() == pytest.approx(ours.support)


def test_the_scipy_form_works_in_scipy():
    ours, theirs = fc.distribution("gev", xi=9, alpha=2, k=-0.1).to_scipy(), stats.genextreme(-0.1, 9, 2)
    assert ours.mean() == pytest.approx(theirs.mean())
    assert stats.kstest(ours.rvs(500, random_state=1), theirs.cdf).pvalue > 0.05


def test_compare_keeps_a_failure_last_with_its_reason():
    table = fc.compare([*FLOODS, -5], [("ll2", "gm", {"orders": (0, 1)}), "gum:lmom"], T=50)
    assert table["model"].tolist() == ["gum:lmom", "ll2:gm:0:1"]
    assert table["upper"][0] == fc.fit([*FLOODS, -5], "gum").band(50).upper
    assert "needs positive values" in table["notes"][1]


def test_printing():
    record = fc.read(named_stations())[HOSTILE_NAMES[0]]
    sample = fc.sample(record, aside=[1950])
    fit = fc.fit(sample, "gev")
    for thing, words in (
        (record, "1950 to 1994"),
        (sample, "upper tail"),
        (fit, "T (years)"),
        (fit.band([10, 100]), "90%"),
    ):
        assert words in str(thing)
        assert html.escape(words) in thing._repr_html_()
        assert "<script" not in thing._repr_html_()
        assert "\n" not in repr(thing)
    assert "Warning: Set aside by choice" in str(fit)
    assert repr(fc.fit(FLOODS, "gev").band(100)).startswith("<Band 2,545, 90% calibrated limits ")
