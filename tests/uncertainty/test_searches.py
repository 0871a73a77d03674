"""A search gives its answer or says that it has none. The records are annual peaks in cfs, from the USGS."""

import numpy as np
import pytest
from scipy import optimize, special, stats

import freqcore as fc
from freqcore.distributions import FAMILIES
from freqcore.estimation.fitted import Recurrence
from freqcore.uncertainty.band import Limits
from freqcore.uncertainty.ema import BulletinLimits
from freqcore.uncertainty.rarity import period_limits
from tests.support import FLOODS

PERIODS = np.array([2, 10, 100, 500, 1000, 10_000])
DROP = stats.chi2.ppf(0.9, 1) / 2
PEAKS_06463080 = np.array([
    340, 395, 159, 507, 375, 172, 450, 360, 395, 127, 352, 507,
])  # fmt: skip
PEAKS_06791800 = np.array([
    2880, 2640, 2070, 702, 3780, 3820, 55000,
])  # fmt: skip
PEAKS_06827500 = np.array([
    2020, 3470, 4930, 2030, 2490, 3170, 3510, 3040, 490, 580, 194, 1330, 4700, 5820, 260, 5930, 181, 516, 1320,
    5330, 770, 3740, 960, 176, 268, 799, 949, 139, 125, 295, 45, 274, 1900, 166, 70, 323, 1330, 63, 150, 178, 28,
    19, 16.9, 16, 31, 109, 277, 164, 35, 32, 224, 63, 19.5, 19.8, 21.2, 5300,
])  # fmt: skip
YEARS_06827500 = np.array([
    1960, 1961, 1962, 1963, 1964, 1965, 1966, 1967, 1968, 1969, 1970, 1971, 1972, 1973, 1974, 1975, 1976, 1977,
    1978, 1979, 1980, 1981, 1982, 1983, 1984, 1985, 1986, 1987, 1988, 1989, 1990, 1991, 1992, 1993, 1994, 1995,
    1996, 1997, 1998, 1999, 2000, 2001, 2002, 2003, 2007, 2008, 2009, 2010, 2011, 2012, 2015, 2016, 2017, 2018,
    2019, 2020,
])  # fmt: skip
PEAKS_07185500 = np.array([
    1430, 482, 1000, 1440, 593, 357, 357, 788, 332, 1050, 766, 1140, 1250, 1190, 478, 634,
])  # fmt: skip
YEARS_07185500 = np.array([
    1961, 1962, 1963, 1964, 1965, 1966, 1967, 1968, 1969, 1970, 1971, 1972, 1973, 1974, 1975, 1976,
])  # fmt: skip
PEAKS_06798300 = np.array([
    710, 145, 216, 319, 239, 186, 762, 527, 770, 662, 358, 323, 1510, 135, 104, 546, 137, 332, 700,
])  # fmt: skip
YEARS_06798300 = np.array([
    1962, 1963, 1964, 1978, 1979, 1980, 1981, 1982, 1983, 1984, 1985, 1986, 1987, 1988, 1989, 1990, 1991, 1992,
    1993,
])  # fmt: skip
PEAKS_06781600 = np.array([
    973, 163, 83, 79, 280, 126, 130, 740, 402, 1430, 142,
])  # fmt: skip
PEAKS_06796978 = np.array([
    202, 489, 62, 562, 474, 468, 236, 657, 948, 254, 43,
])  # fmt: skip


def mean_chance_above(fit, x):
    """Over the fit's own draws of log-Pearson III, by SciPy."""
    mean, deviation, skew = fit._limits(0.9, "calibrated", 2000, 0).draws.theta
    shape = 4 / skew**2
    g = shape * (1 + skew / 2 * ((np.log10(x) - mean) / deviation))
    return np.where(skew > 0, stats.gamma.sf(g, shape), stats.gamma.cdf(g, shape)).mean()


@pytest.mark.parametrize("peaks", [PEAKS_06463080, PEAKS_06791800, FLOODS])
@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_predictive_values_have_their_chance_or_lie_beyond_every_float(peaks, tail):
    fit = fc.fit(peaks, "lp3", "mom", tail=tail)
    values = fit.predictive_level(PERIODS)
    assert list(values) == sorted(values, reverse=tail == "lower")
    for value, chance in zip(values, 1 / PERIODS if tail == "upper" else 1 - 1 / PERIODS, strict=True):
        if value == np.inf:
            assert mean_chance_above(fit, 1e307) > chance
        elif value == 0:
            assert mean_chance_above(fit, 1e-307) < chance
        else:
            assert mean_chance_above(fit, value * (1 - 1e-8)) > chance > mean_chance_above(fit, value * (1 + 1e-8))


def test_a_predictive_value_among_the_zeros_is_zero():
    fit = fc.fit(np.r_[FLOODS, np.zeros(15)], "gev", tail="lower")
    wet, dry = fit.predictive_level([2, 10])
    assert dry == 0 < wet


def reduced(dist, F, k):
    y = -np.log(-np.log(F)) if dist == "gev" else special.logit(F)
    return -np.expm1(-k * y) / k


def log_likelihood(dist, x, location, log_scale, k):
    z = (x - location) / np.exp(log_scale)
    if (k * z >= 1).any() or k >= 1 or (dist == "glo" and k <= -1):
        return -1e9
    y = -np.log1p(-k * z) / k
    return ((stats.gumbel_r if dist == "gev" else stats.logistic).logpdf(y) + k * y - log_scale).sum()


def direct_limits(dist, x, z, params, T):
    """The extremes of the quantile at z = 0 on the contour, by SciPy's constrained search."""
    unit, slope = params["alpha"], params.get("location_slope", 0)

    def height(v):
        return log_likelihood(dist, x / unit, v[0] + v[3] * z, v[1], v[2])

    def measure(v, sign):
        return sign * np.log(max(v[0] + np.exp(v[1]) * reduced(dist, 1 - 1 / T, v[2]), 1e-9))

    peak = np.array([params["xi"] / unit, 0, params["k"], 100 * slope / unit])
    contour, limits = height(peak) - DROP, []
    for sign in (1, -1):
        inside = {"type": "ineq", "fun": lambda v: height(v) - contour}
        start = optimize.minimize(
            lambda v, s=sign: measure(v, s) - 0.01 * np.log(height(v) - contour) if height(v) > contour else 1e9,
            peak,
            method="Nelder-Mead",
            options={"maxfev": 2000},
        )
        found = optimize.minimize(measure, start.x, (sign,), "SLSQP", constraints=inside, tol=1e-10)
        assert height(found.x) == pytest.approx(contour, abs=1e-4)
        limits.append(unit * np.exp(sign * found.fun))
    return limits


@pytest.mark.parametrize("T", [100, 10_000])
def test_the_limits_of_a_heavy_tailed_trend_against_a_direct_search(T):
    trend = fc.fit_trend(PEAKS_06827500, "gev", YEARS_06827500)
    band = trend.at(2020).band(T)
    expected = direct_limits("gev", PEAKS_06827500, (YEARS_06827500 - 2020) / 100, trend.params, T)
    assert [band.lower, band.upper] == pytest.approx(expected, rel=1e-3)


def test_the_profile_limits_of_a_long_bent_region_against_a_direct_search():
    fit = fc.fit(PEAKS_06781600, "gev", "ml")
    band = fit.band(100, kind="profile")
    assert [band.lower, band.upper] == pytest.approx(direct_limits("gev", PEAKS_06781600, 0, fit.params, 100), rel=1e-3)


@pytest.mark.parametrize("changes", [("location",), ("location", "scale")])
@pytest.mark.parametrize(
    ("dist", "peaks", "years"), [("gev", PEAKS_06827500, YEARS_06827500), ("glo", PEAKS_07185500, YEARS_07185500)]
)
def test_the_limits_of_a_trend_rise_and_hold_the_estimate(dist, peaks, years, changes):
    fit = fc.fit_trend(peaks, dist, years, changes).at(years[-1])
    band = fit.band(PERIODS)
    assert (np.diff([band.lower, band.upper]) >= 0).all()
    assert ((band.lower < band.estimate) & (band.estimate < band.upper)).all()
    assert fit.band(500).lower == pytest.approx(band.lower[3], rel=1e-3)


def test_limits_that_were_not_reached_are_withheld_with_a_note():
    table = fc.fit_trend(PEAKS_06798300, "gev", YEARS_06798300, ("location", "scale")).at(YEARS_06798300[-1]).table(100)
    assert table[["lower", "upper"]].isna().all(axis=None)
    assert "no_band" in [note.code for note in table.attrs["notes"]]


@np.errstate(all="ignore")
def test_a_bulletin_limit_is_held_where_its_formula_turns_back():
    fit, periods = fc.fit(PEAKS_06796978, "lp3", "ema"), np.geomspace(2, 10_000, 400)
    p = Recurrence().probabilities(periods)
    formula = BulletinLimits(fit.bulletin.errors, fit.bulletin.theta)._by_formula(p, 0.9)
    band = fit.band(periods)
    assert formula[0, -1] < 0.8 * formula[0].max()
    assert np.array([band.lower, band.upper]) == pytest.approx(np.maximum.accumulate(formula, axis=1), rel=1e-5)
    assert fit.band(10_000).lower == band.lower[-1]


def test_the_shortest_period_of_a_very_rare_value_is_finite():
    fit = fc.fit(FLOODS, "gum")
    value = fit.return_level(1e20)
    periods = fit.return_period_band(value)
    assert 1e11 < periods.lower < periods.estimate
    assert fit.band(periods.lower).upper == pytest.approx(value, rel=1e-4)


def test_a_band_that_gives_out_is_not_taken_to_cross_the_value():
    limits = Limits(lambda p: np.tile(np.where(p.logit < 5, p.logit, np.nan), (2, 1)), 0.9, "asymptotic")
    with pytest.raises(fc.FreqError, match="cannot be computed"):
        period_limits(limits, Recurrence(), 10)


@np.errstate(all="ignore")
def test_a_numerical_cdf_of_nothing_is_nothing():
    assert np.isnan(FAMILIES["wak"].standard_cdf(np.array([np.nan, 1]), np.array([2, np.nan]), 0.3, 0.1).below).all()


def test_a_design_life_level_whose_years_span_many_decades():
    trend, years = fc.fit_trend(PEAKS_06827500, "ln2", YEARS_06827500, tail="lower"), np.array([1500, 2000, 2500])
    level = trend.design_life_level(years, 0.1)
    assert 1 - np.prod([1 - trend.at(year).cdf(level) for year in years]) == pytest.approx(0.1, rel=1e-8)
