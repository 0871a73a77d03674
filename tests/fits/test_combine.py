"""The union of seasons, against SciPy's distributions and root-finding."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import freqcore as fc
from freqcore.assessment.verdict import faults_in
from freqcore.curves.curve import companions_of
from freqcore.curves.design_values import BandChoice
from freqcore.series.flood_days import flood_days, proposed_split, timing_sentence
from freqcore.uncertainty.union import season_seed
from tests.support import SHARED, codes, needs_shared
from tests.test_docs import measured, row, says, span

MELT = stats.genextreme(0.1, 100, 20).rvs(40, 1)
RAIN = stats.genextreme(-0.25, 60, 25).rvs(40, 2)


def season(values, months, first=1980, **facts):
    by_year = pd.Series(values, pd.Index(range(first, first + len(values)), name="year"))
    return fc.Sample(
        "River", by_year, **{"variable": "flow", "unit": "m3/s", "series": "maxima"} | facts, season=months
    )


def fits(melt=MELT, rain=RAIN, dist="gev", method="lmom", **facts):
    """In the order of the year."""
    return [fc.fit(season(x, months, **facts), dist, method) for x, months in ((rain, (9, 3)), (melt, (4, 8)))]


def in_scipy(fit):
    return stats.genextreme(fit.params["k"], fit.params["xi"], fit.params["alpha"])


def root(function, target):
    return optimize.brentq(lambda x: function(x) - target, -500, 1e7, xtol=1e-12, rtol=1e-13)


def faults(fit):
    return {fault.code for fault in faults_in(fit.verdict)}


@pytest.mark.parametrize("T", [1.01, 2, 100, 1e6])
def test_floods_multiply_the_distribution_functions(T):
    union, (a, b) = fc.combine(fits()), map(in_scipy, fits())
    expected = root(lambda x: a.sf(x) + b.sf(x) - a.sf(x) * b.sf(x), 1 / T)
    assert union.return_level(T) == pytest.approx(expected, rel=1e-9)
    assert union.return_period(expected) == pytest.approx(T, rel=1e-8)


@pytest.mark.parametrize("T", [2, 10, 100])
def test_low_flows_multiply_the_chances_of_staying_above(T):
    seasons = fits(MELT, RAIN + 40, tail="lower", series="minima")
    a, b = map(in_scipy, seasons)
    assert fc.combine(seasons).return_level(T) == pytest.approx(root(lambda x: 1 - a.sf(x) * b.sf(x), 1 / T), rel=1e-9)


def test_three_seasons_of_different_families():
    parts = [(MELT, (4, 6), "gum"), (RAIN, (7, 10), "ln2"), (RAIN[::-1], (11, 3), "pe3")]
    seasons = [fc.fit(season(x, months), dist) for x, months, dist in parts]
    union = fc.combine(seasons)
    assert np.prod([each.cdf(union.return_level(50)) for each in seasons]) == pytest.approx(0.98, abs=1e-11)
    assert (union.dist, union.method) == ("pe3+gum+ln2", "lmom")


def test_a_dry_season_keeps_its_share_of_zeros():
    dry = np.where(np.arange(40) % 4, RAIN, 0)
    lows = fc.combine(fits(MELT, dry, "ln2", tail="lower", series="minima"))
    assert lows.cdf(0) == pytest.approx(0.25)
    assert lows.return_level(5) == lows.band(50, replicates=200).upper == 0
    assert lows.cdf(lows.return_level(2)) == pytest.approx(0.5)
    assert "test" not in faults(lows)


def test_the_density_is_the_slope_of_the_distribution_function():
    union = fc.combine(fits())
    assert integrate.quad(union.distribution.pdf, 90, 200)[0] == pytest.approx(union.cdf(200) - union.cdf(90))


@np.errstate(all="ignore")
def test_the_band_and_the_predictive_value_come_from_independent_draws():
    seasons, union = fits(), fc.combine(fits())
    draws = [each._limits(0.9, "calibrated", 99, season_seed(3, at)).draws.theta for at, each in enumerate(seasons)]
    assert abs(stats.spearmanr(draws[0][2], draws[1][2]).statistic) < 0.3

    def chances(x, which=slice(None)):
        return np.prod([stats.genextreme.cdf(x, k[which], xi[which], alpha[which]) for xi, alpha, k in draws], axis=0)

    # The 5th and the 95th of the 99 unions pass the 100-year value at the limits.
    band = union.band(100, replicates=99, seed=3)
    assert [np.sort(chances(band.lower))[-5], np.sort(chances(band.upper))[4]] == pytest.approx([0.99, 0.99], abs=1e-10)
    means = [stats.genextreme.cdf(union.predictive_level(100, 99, 3), k, xi, alpha).mean() for xi, alpha, k in draws]
    assert np.prod(means) == pytest.approx(0.99, abs=1e-9)
    assert union.return_period_band(band.upper, replicates=99, seed=3).lower == pytest.approx(100, rel=0.03)


def test_the_order_of_the_seasons_and_pickling_change_nothing():
    union = fc.combine(fits())
    table = union.table(replicates=200)
    for other in (fc.combine(fits()[::-1]), pickle.loads(pickle.dumps(union))):
        pd.testing.assert_frame_equal(other.table(replicates=200), table)


@pytest.mark.parametrize(
    ("dist", "method", "words"), [("lp3", "ema", "no simulated"), ("wak", "lmom", "several shapes")]
)
def test_a_missing_band_is_explained(dist, method, words):
    table = fc.combine(fits(dist=dist, method=method)).table(100, replicates=50)
    assert table["lower"].isna().all() and words in " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (season(RAIN, (8, 3)), "overlap in August"),
        (season(RAIN, (10, 3)), "No season holds September"),
        (season(RAIN, (9, 3), unit="cfs"), "different units"),
        (season(RAIN, (9, 3), variable="3-day flow"), "different things"),
        (season(RAIN, (9, 3), tail="lower"), "one tail"),
        (season(RAIN, (9, 3), rate=2.0), "one extreme a year"),
        (season(RAIN, None, times=pd.date_range("1980", periods=40, freq="YS")), "whole year"),
        ([1, 2, 3], "a fit or a sample"),
    ],
)
def test_what_is_not_one_year_is_refused(second, words):
    with pytest.raises(fc.FreqError, match=words):
        fc.combine([fits()[1], second])


def test_bare_values_say_what_could_not_be_checked():
    union = fc.combine([fc.fit(MELT, "gev"), fc.fit(RAIN, "gev")])
    assert {"seasons_unchecked", "no_annual"} <= codes(union.notes) and "seasons_untested" in faults(union)
    with pytest.raises(fc.FreqError, match="at least two"):
        fc.combine(fits()[:1])


def test_seasons_are_paired_within_one_year():
    """October to December of 1980 opens the year that January to September of 1981 closes."""
    related = MELT + np.random.default_rng(0).normal(0, 10, 40)
    union = fc.combine([fc.fit(season(MELT, (1, 9), 1981), "gev"), fc.fit(season(related, (10, 12), 1980), "gev")])
    (section,) = BandChoice().sections(union, 100)
    (pair,), expected = section.keys["two_seasons"]["dependence"], stats.spearmanr(MELT, related)
    assert (pair["years"], pair["correlation"], pair["p_value"]) == pytest.approx((40, *expected), rel=1e-6, abs=0)
    assert {"seasons_related", "test"} <= faults(union)
    annual = list(companions_of(union).values())[-1]
    assert annual.params == pytest.approx(fc.fit(np.maximum(MELT, related), "gev").params)


@np.errstate(all="ignore")
def test_the_test_on_annual_maxima_seldom_rejects_independent_seasons():
    records = stats.genextreme(-0.1, 100, 30).rvs((60, 2, 30), 5)
    assert sum(fc.combine(fits(*record))._is_rejected() for record in records) <= 7  # 3 are expected


@needs_shared
def test_a_river_of_snowmelt_and_rain():
    data = fc.read(SHARED / "files/wsc/08MG026_daily.csv")
    seasons = [fc.fit(fc.sample(data, season=months), "gev") for months in ((4, 8), (9, 3))]
    annual = fc.fit(fc.sample(data), "gev")
    assert [each.return_level(100) for each in seasons] == pytest.approx([43.5, 43.5], abs=0.4)
    assert [round(each.return_level(100), 1) for each in (fc.combine(seasons, annual), annual)] == [52.9, 46.5]


def test_the_measured_coverage_is_as_the_manual_says():
    for name, rows in measured("seasons-coverage").groupby("seasons"):
        says(
            "validation.md",
            row(name.capitalize(), " and ".join(map(str, rows.years.unique())), span(rows.coverage), span(rows.above)),
        )
        assert "related" in name or rows.coverage.between(87, 93).all()


def dated(days):
    dates = [pd.Timestamp(1950 + at, 1, 1) + pd.Timedelta(days=int(day)) for at, day in enumerate(days)]
    return flood_days(fc.sample(pd.Series(100.0 + np.arange(len(days)), pd.DatetimeIndex(dates))))


def test_a_split_is_proposed_in_the_lulls_and_not_through_one_cluster():
    generator = np.random.default_rng(1)
    two = dated(np.concatenate([generator.normal(150, 15, 30), generator.normal(320, 15, 20)]))
    split = proposed_split(two)
    assert split.distinct and two.within(split.season).tolist() == [True] * 30 + [False] * 20
    one = dated(generator.normal(152, 12, 80))
    assert proposed_split(one) is None and "do not fall into two seasons" in timing_sentence(one, None)
