"""Bands that allow for the choice of family, a counted rate and shared floods; and the predictive value."""

import csv
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

import freqcore as fc
from freqcore.uncertainty.band import WEAK_BANDS
from tests.support import FLOODS, ROOT, codes

GEV = fc.distribution("gev", xi=100, alpha=35, k=-0.15)
PEAKS = 50 + fc.distribution("exp", xi=0, alpha=10).sample(30, 1)
GML = json.loads((ROOT / "tests/reference/extensions.json").read_text())["gml"]


def test_the_normals_predictive_value_is_students():
    x = fc.distribution("nor", mu=100, sigma=10).sample(12, 1)
    reach = x.std(ddof=1) * np.sqrt(1 + 1 / 12) * stats.t.ppf([0.9, 0.99], 11)
    for tail, sign in (("upper", 1), ("lower", -1)):
        found = fc.fit(x, "nor", "mom", tail=tail).predictive_level([10, 100], 40_000)
        assert sign * (found - x.mean()) == pytest.approx(reach, rel=0.01)


@settings(derandomize=True, max_examples=10, deadline=None, database=None)
@given(st.integers(0, 1000), st.floats(0.01, 1e4), st.integers(0, 4))
def test_the_predictive_value_rises_and_follows_the_unit(seed, unit, zeros):
    x = np.append(np.abs(GEV.sample(25, seed)), np.zeros(zeros))
    levels, scaled = (fc.fit(each, "ln2", "ml").predictive_level([10, 100], 200) for each in (x, unit * x))
    assert levels[1] > levels[0] and levels[1] > fc.fit(x, "ln2", "ml").return_level(100)
    assert scaled == pytest.approx(unit * levels, rel=1e-6)


def test_a_family_without_calibrated_draws_says_why_it_has_no_predictive_value():
    table = fc.fit(FLOODS, "wak").table([100], replicates=200, predictive=True)
    assert table["predictive"].isna().all() and "no_predictive" in codes(table.attrs["notes"])


def test_the_band_across_families_is_the_envelope_of_those_that_it_names():
    band = fc.fit(FLOODS, "gev").band([10, 100], kind="across_families")
    models = [("gev", "lmom"), ("glo", "lmom"), ("ln3", "lmom"), ("pe3", "lmom"), ("lp3", "mom")]
    named = [fit for model in models if (fit := fc.fit(FLOODS, *model))._fitted.family.label in band.notes[0].message]
    bands = [fit.band([10, 100]) for fit in named]
    assert len(bands) > 2 and band.kind == "across_families"
    assert band.lower == pytest.approx(np.min([each.lower for each in bands], axis=0))
    assert band.upper == pytest.approx(np.max([each.upper for each in bands], axis=0))


def test_a_counted_rate_widens_the_band_as_theory_says():
    """Exponential excesses: x = u + α·ln(λT), where α is 2Σy over a χ², and λ a gamma variable over the years."""
    generator, excess = np.random.default_rng(0), PEAKS - 50
    alpha, rate = 2 * excess.sum() / generator.chisquare(60, 10**5), generator.gamma(30.5, 1 / 20, 10**5)
    counted, known = (fc.fit(PEAKS, "gam", "ml", threshold=50, **told) for told in ({"years": 20}, {"rate": 1.5}))
    assert counted.return_level(2) == known.return_level(2)
    exact = np.diff(np.quantile(alpha * np.log(2 * rate), [0.05, 0.95])) / np.diff(
        np.quantile(alpha * np.log(3), [0.05, 0.95])
    )
    for kind in ("calibrated", "asymptotic", "profile"):
        wide, narrow = (fit.band(2, kind=kind) for fit in (counted, known))
        assert (wide.upper - wide.lower) / (narrow.upper - narrow.lower) == pytest.approx(exact[0], rel=0.12)


def test_the_period_of_the_threshold_itself_has_the_limits_of_a_poisson_rate():
    band = fc.fit(PEAKS, "gpa2", threshold=50, years=20).return_period_band(50.01, replicates=20_000)
    assert [band.upper, band.lower] == pytest.approx(20 / stats.gamma.ppf([0.05, 0.95], 30.5), rel=0.02)


def test_years_and_a_rate_are_not_both_taken():
    with pytest.raises(fc.FreqError, match="not both"):
        fc.fit(PEAKS, "gpa2", threshold=50, years=20, rate=1.5)


@pytest.mark.parametrize("case", GML)
def test_generalized_likelihood(case):
    fit = fc.fit(case["x"], "gev", "gml")
    assert fit.params == pytest.approx(case["params"], rel=1e-5, abs=1e-6)
    assert fit.quantile([0.5, 0.9, 0.99]) == pytest.approx(case["quantiles"], rel=1e-5)


def test_a_weak_band_states_the_coverage_that_was_measured():
    with (ROOT / "docs/validation/coverage-others.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["kind"] == "calibrated" and row["parent"] == row["dist"]]
    measured = {(row["dist"], row["method"]): float(row["coverage"]) for row in rows}
    assert {model for model, held in measured.items() if not 87 <= held <= 97} <= set(WEAK_BANDS)
    assert all(abs(measured[model] - held) <= 0.5 for model, held in WEAK_BANDS.items())
    assert "held the truth 85%" in " ".join(map(str, fc.fit(FLOODS, "wak4").band(100, replicates=200).notes))


def shared_region(correlation, years=40, stations=15, seed=0):
    z = np.random.default_rng(seed).standard_normal((stations + 1, years))
    values = GEV.quantile(special.ndtr(np.sqrt(correlation) * z[0] + np.sqrt(1 - correlation) * z[1:]))
    return {place: pd.Series(row, 1800 + np.arange(years)) for place, row in enumerate(values)}


def test_the_correlation_comes_from_concurrent_years_however_they_are_indexed():
    stations = shared_region(0.6, 200)
    region = fc.regional(stations, 200, correlation=None)
    assert region.correlation == pytest.approx(0.6, abs=0.06)
    # Some peaks of a water year fall in the autumn before it.
    months = {name: np.random.default_rng(name).choice([-2, 2, 6], 200) for name in stations}
    dated = {
        name: each.set_axis(
            pd.DatetimeIndex((12 * (each.index - 1970).to_numpy() + months[name]).astype("datetime64[M]"))
        )
        for name, each in stations.items()
    }
    assert fc.regional(dated, 200, correlation=None).correlation == pytest.approx(region.correlation)
    bare = fc.regional({name: each.to_numpy() for name, each in stations.items()}, 200, correlation=None)
    assert bare.correlation == 0 and "no_concurrent_years" in codes(bare.notes)


def test_shared_floods_widen_the_bounds_and_are_never_ignored_in_silence():
    stations = shared_region(0.6)
    apart, shared, alike = (fc.regional(stations, 500, correlation=each) for each in (0, None, 0.99))
    widths = [np.ptp([band.lower, band.upper]) for band in (each.band("gev", 100) for each in (apart, shared))]
    assert widths[1] > 1.5 * widths[0] and shared.H[0] > apart.H[0]
    assert "shared_floods" in codes(apart.notes) and not shared.notes
    assert apart.effective_stations == 15 and alike.effective_stations == pytest.approx(1, abs=0.05)
    with pytest.raises(fc.FreqError, match="from 0 to"):
        fc.regional(stations, correlation=1.2)


@pytest.mark.parametrize("dist", ["gev", "pe3"])
def test_a_region_that_is_one_station_many_times_has_that_stations_band(dist):
    x = GEV.sample(60, 2)
    pooled = fc.regional(dict.fromkeys("ABCDE", x), 4000, correlation=0.99).band(dist, 50, station="A")
    alone = fc.fit(x, dist).band(50, replicates=4000)
    assert [pooled.lower, pooled.upper] == pytest.approx([alone.lower, alone.upper], rel=0.04)
