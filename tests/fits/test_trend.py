import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import freqcore as fc
from freqcore.answers.answer import Answer
from freqcore.answers.request import TrendChoice, request_for
from freqcore.profiles import LIBRARY
from freqcore.series.recipe import Recipe
from tests.support import EXTENSIONS, FLOODS, codes

FIRST = EXTENSIONS["trend"][0]
YEARS = np.arange(1950, 1995)
PEAKS = pd.Series(FLOODS, YEARS)


@pytest.mark.parametrize("case", EXTENSIONS["trend"])
def test_reference(case):
    trend = fc.fit_trend(case["x"], case["dist"], case["z"], case["changes"])
    assert trend.log_likelihood == pytest.approx(case["log_likelihood"], abs=1e-5)
    assert trend.stationary_log_likelihood == pytest.approx(case["stationary_log_likelihood"], abs=1e-5)
    for z, quantiles in zip(case["at"], case["quantiles"], strict=True):
        assert trend.at(z).quantile(EXTENSIONS["F"]) == pytest.approx(quantiles, rel=1e-5)


def test_the_band_the_residuals_and_the_design_life_level_that_evd_and_ismev_confirm():
    trend = fc.fit_trend(pd.Series(FIRST["x"], FIRST["z"]), "gev")
    band = trend.at(2020).band(100)
    assert [band.lower, band.estimate, band.upper] == pytest.approx([1082.8, 1320.9, 1935.8], rel=3e-4)
    assert trend.residuals[:3].tolist() == pytest.approx([2.5366, 0.2168, 1.6662], abs=1e-4)
    assert trend.design_life_level(range(2021, 2071), 0.1) == pytest.approx(1793.1, abs=0.06)
    assert "beyond_record" in codes(trend.at(2021).notes) and not band.notes


def test_the_lognormal_is_least_squares_and_its_test_is_the_f_test():
    trend, line = fc.fit_trend(PEAKS, "ln2", replicates=9999), stats.linregress(YEARS, np.log(FLOODS))
    residuals = np.log(FLOODS) - line.intercept - line.slope * YEARS
    assert trend.params["location_slope"] == pytest.approx(line.slope)
    assert trend.at(1970).params == pytest.approx({"mu": line.intercept + 1970 * line.slope, "sigma": residuals.std()})
    assert trend.log_likelihood == pytest.approx(
        stats.norm.logpdf(residuals, 0, residuals.std()).sum() - np.log(FLOODS).sum()
    )
    assert trend.p_value == pytest.approx(line.pvalue, abs=0.015)


@settings(derandomize=True, max_examples=15, deadline=None, database=None)
@given(st.sampled_from(["gev", "gum", "glo", "ln2"]), st.floats(1e-4, 1e5), st.floats(0.01, 100), st.booleans())
def test_the_answer_is_the_same_in_any_unit_and_with_centred_years(dist, unit, pace, scale):
    changes = ("location", "scale")[: 1 + scale]
    raw, moved = (
        fc.fit_trend(PEAKS, dist, changes=changes),
        fc.fit_trend(unit * FLOODS, dist, (YEARS - 1972) * pace, changes),
    )
    ours, theirs = raw.at(1994).band(100), moved.at(22 * pace).band(100)
    assert [theirs.estimate, theirs.upper] == pytest.approx([unit * ours.estimate, unit * ours.upper], rel=1e-4)
    assert moved.deviance == pytest.approx(raw.deviance, abs=1e-6)


def test_minima_work_in_their_own_tail():
    trend = fc.fit_trend(fc.sample(PEAKS, tail="lower"), "ln2")
    assert trend.at(1994).return_level(10) == pytest.approx(trend.at(1994).quantile(0.1))
    level = trend.design_life_level(YEARS[-20:], 0.2)
    assert np.prod([1 - trend.at(year).cdf(level) for year in YEARS[-20:]]) == pytest.approx(0.8)


def test_a_covariate_is_joined_by_year_or_by_row_and_years_without_one_are_listed():
    z = pd.Series(np.sin(YEARS), YEARS)
    joined = fc.fit_trend(PEAKS, "gum", z.drop([1953, 1960])[::-1])
    assert "1953, 1960" in str(joined.notes[-1]) and joined.covariate.size == 43
    backwards = fc.fit_trend(PEAKS[::-1], "gum", z.to_numpy()[::-1])
    assert backwards.log_likelihood == pytest.approx(fc.fit_trend(PEAKS, "gum", z).log_likelihood)


def test_a_step_in_the_lognormal_gives_the_two_means():
    trend = fc.fit_trend(PEAKS, "ln2", step=1970)
    assert [trend.at(z).params["mu"] for z in (0, 1)] == pytest.approx(
        [np.log(part).mean() for part in np.split(FLOODS, [20])]
    )


@pytest.mark.parametrize(
    ("x", "told", "cause"),
    [
        (PEAKS, {"covariate": np.ones(45)}, "constant"),
        (PEAKS, {"covariate": YEARS[:30]}, "has 30 values and the record 45"),
        (PEAKS.set_axis([1951, *YEARS[1:]]), {}, "repeats these years: 1951"),
        (FLOODS, {}, "no years"),
        (PEAKS[:10], {}, "from 15"),
        (PEAKS, {"step": 1994}, "each side"),
        (PEAKS, {"changes": "scale"}, "changes must be"),
        (pd.Series(100 - np.random.default_rng(0).random(45) ** 4, YEARS), {}, "no interior maximum"),
        (pd.Series(2.0 * YEARS, YEARS), {"dist": "gum"}, "no interior maximum"),
    ],
)
def test_the_cause_is_named(x, told, cause):
    with pytest.raises(fc.FreqError, match=cause):
        fc.fit_trend(x, **told)


def outlook(values, dist, **choices):
    sample = fc.sample(pd.Series(values, YEARS[: len(values)]), **choices)
    record = fc.Record("Creek", sample.values, kind="annual")
    request = request_for(LIBRARY, Recipe(tail=sample.tail), None, {}, periods=(10.0,), trend=TrendChoice(dist))
    return Answer(record, request).outlook


def test_the_doubt_about_the_p_value_is_said_before_it_is_asked_for():
    found = outlook(FLOODS[:15], "gev")
    before = codes(found.notes)
    assert found.change.trend.p_value > 0
    assert "test_at_limit" in before and before == codes(found.notes)


def test_a_design_life_level_cut_at_zero_does_not_claim_the_risk_asked_for():
    found = outlook(np.array(FLOODS) - min(FLOODS) + 1, "gum", tail="lower")
    assert 1 - (1 - found.change.trend.at(YEARS[-1]).cdf(0)) ** 50 > 0.1
    assert "the risk of reaching 0 is over 10%" in found.life_sentence
