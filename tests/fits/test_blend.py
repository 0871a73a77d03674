"""The blend and its prior, against plain simulations, Bayes' rule and the two methods that it lies between."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import freqcore as fc
from freqcore.assessment.verdict import remedies
from freqcore.curves.blended import blending_of
from freqcore.estimation.model import Model
from tests.support import FLOODS, codes

UK = fc.RatioPrior(0.20, 0.18, 0.31, 0.11, 0.48)
SHORT = FLOODS[:12]
DAMMED = 100 + 3 * stats.norm.ppf((np.random.default_rng(0).permutation(30) + 0.5) / 30)


def logistic_floods(cv, skewness, F):
    """The generalized logistic with a mean of 1, by Hosking's formulas."""
    k = -skewness
    alpha = cv * np.sinc(k)
    return 1 - alpha * (1 / k - np.pi / np.sin(k * np.pi)) + alpha * (1 - ((1 - F) / F) ** k) / k


def ratios(rows):
    l1, l2, l3 = stats.lmoment(rows, [1, 2, 3], axis=-1, standardize=False)
    return np.stack([np.log(l2 / l1), l3 / l2], axis=-1)


def fitted_ratios(fit):
    l1, l2, t3 = fit.distribution.lmoments(3)
    return np.array([np.log(l2 / l1), t3])


def network(count, n=40, cv=0.15, spread=0.0, correlation=0.0, seed=0):
    generator = np.random.default_rng(seed)
    cvs = cv * np.exp(spread * generator.standard_normal(count))
    common, own = generator.standard_normal(n), generator.standard_normal((count, n))
    F = stats.norm.cdf(np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own)
    floods = 100 * logistic_floods(cvs[:, None], 0.25, F)
    return {f"S{index}": pd.Series(x, range(1980, 1980 + n)) for index, x in enumerate(floods)}


def as_sample(values, variable="Peak flow", unit="m3/s", station="X", **more):
    return fc.Sample(station, pd.Series(values), variable, unit, **more)


def test_the_ratios_follow_the_formula_and_the_mean_is_the_records():
    errors = np.cov(ratios(logistic_floods(0.2, 0.18, np.random.default_rng(1).random((40_000, 12)))).T)
    between = np.array([[0.31**2, 0.48 * 0.31 * 0.11], [0.48 * 0.31 * 0.11, 0.11**2]])
    mean = np.array([np.log(0.2), 0.18])
    expected = mean + between @ np.linalg.solve(between + errors, ratios(SHORT) - mean)
    fit = fc.fit(SHORT, "glo", "blend", prior=UK)
    assert fitted_ratios(fit) == pytest.approx(expected, abs=0.01)  # V comes from 2,000 records
    assert fit.distribution.lmoments(1)[0] == pytest.approx(SHORT.mean())


@pytest.mark.parametrize("dist", ["gev", "glo", "gpa", "ln3", "pe3"])
def test_it_lies_between_the_record_alone_and_the_index_flood(dist):
    tight = fc.fit(FLOODS, dist, "blend", prior=fc.RatioPrior(0.2, 0.18, 1e-5, 1e-5))
    assert fitted_ratios(tight) == pytest.approx([np.log(0.2), 0.18], abs=1e-6)
    vague = fc.fit(FLOODS, dist, "blend", prior=fc.RatioPrior(0.2, 0.18, 4, 0.99))
    assert vague.return_level(100) == pytest.approx(fc.fit(FLOODS, dist).return_level(100), rel=0.01)
    assert blending_of(tight).share < 0.001 < 0.98 < blending_of(vague).share


def test_the_band_and_the_predictive_value_are_those_of_bayes_rule():
    """By plain rejection: rivers whose records have nearly the same two ratios, with no regression."""
    generator, record = np.random.default_rng(2), logistic_floods(0.25, 0.2, (np.arange(12) + 0.6) / 12.2)
    log_cv, skewness = generator.multivariate_normal(UK.mean, UK.covariance, (150_000, 1)).transpose(2, 0, 1)
    floods = logistic_floods(np.exp(log_cv), skewness, generator.random((150_000, 12)))
    with np.errstate(invalid="ignore"):
        near = (np.abs(ratios(floods) - ratios(record)) < [0.06, 0.04]).all(axis=1)
    rivers, scale = (np.exp(log_cv[near]), skewness[near]), record.mean() / floods[near].mean(axis=1, keepdims=True)
    fit = fc.fit(record, "glo", "blend", prior=UK)
    band = fit.band(100)
    assert [band.lower, band.upper] == pytest.approx(
        np.quantile(scale * logistic_floods(*rivers, 0.99), [0.05, 0.95]), rel=0.04
    )
    next_floods = scale * logistic_floods(*rivers, generator.random((near.sum(), 200)))
    assert fit.predictive_level(100) == pytest.approx(np.quantile(next_floods, 0.99), rel=0.03)


def test_a_network_gives_back_the_spread_of_its_rivers():
    prior = fc.ratio_prior(network(300, spread=0.25))
    assert (prior.l_cv, prior.log_cv_sd) == pytest.approx((0.15, 0.25), rel=0.12)
    assert prior.l_skewness == pytest.approx(0.25, abs=0.03)
    assert prior.skewness_sd < 0.05  # all have one L-skewness, and their records scatter by 0.1


def test_few_stations_and_shared_floods_leave_more_doubt():
    assert fc.ratio_prior(network(6)).log_cv_sd > 1.3 * fc.ratio_prior(network(80)).log_cv_sd
    stations = network(80, correlation=0.7)
    sharing, undated = fc.ratio_prior(stations), fc.ratio_prior({name: x.to_numpy() for name, x in stations.items()})
    assert sharing.log_cv_sd > 2 * undated.log_cv_sd  # without their years, the stations seem to agree
    assert sharing.sharing == pytest.approx(0.7, abs=0.15)


def test_a_station_is_left_out_of_its_own_prior():
    stations = {name: x.to_numpy() for name, x in network(8, spread=0.3).items()}
    prior, own = fc.ratio_prior(stations), stations["S0"]
    others = fc.ratio_prior({name: x for name, x in stations.items() if name != "S0"})
    expected = fc.fit(own, "glo", "blend", prior=others).return_level(100)
    assert fc.fit(own * 35.3, "glo", "blend", prior=prior).return_level(100) == pytest.approx(35.3 * expected)
    assert fc.fit_many(stations, "glo", "blend", prior=prior).return_level(100)[0] == pytest.approx(expected)
    assert fc.fit(as_sample(own[:15], station="S0"), "glo", "blend", prior=prior).options["prior"].stations == 7
    assert fc.fit(SHORT, "glo", "blend", prior=prior).options["prior"].stations == 8


def test_the_prior_follows_the_attributes_that_matter():
    areas = np.geomspace(1, 1000, 60)
    stations = network(60, cv=0.2 * areas**-0.15)
    table = pd.DataFrame({"area": areas, "noise": np.random.default_rng(3).random(60)}, index=list(stations))
    table.iloc[30, 0] = np.nan
    prior = fc.ratio_prior(stations, table)
    site = prior.for_site({"area": 300, "noise": 0.9})
    assert (site.attributes, site.l_cv) == (("area",), pytest.approx(0.2 * 300**-0.15, rel=0.1))
    assert site.log_cv_sd < prior.log_cv_sd / 2
    assert prior.for_site({"area": 1e9}).l_cv == pytest.approx(prior.for_site({"area": 1000}).l_cv)
    assert (prior.for_station("S0").attributes, prior.for_station("S30").attributes) == (("area",), ())
    assert "prior_attributes" in codes(prior.notes)
    with pytest.raises(fc.FreqError, match="no attribute slope"):
        prior.for_site({"slope": 1})


def test_stations_that_cannot_lend_are_named():
    prior = fc.ratio_prior(network(5) | {"flat": [3.0] * 9, "brief": [1, 2], "stage": as_sample(FLOODS, "Stage", "m")})
    assert prior.stations == 5
    assert all(name in " ".join(prior.notes) for name in ("flat", "brief", "stage"))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: fc.fit(FLOODS - 900, "glo", "blend"), "true zero.*below zero"),
        (lambda: fc.fit(as_sample(FLOODS, "Stage", "m"), "glo", "blend", prior=UK), "arbitrary datum"),
        (lambda: fc.fit(as_sample(FLOODS, "Rain", "mm"), "glo", "blend"), "these are rainfall"),
        (lambda: fc.fit(FLOODS, "glo", "blend", tail="lower"), "these are low flows"),
        (lambda: fc.fit(FLOODS, "gpa", "blend", rate=2), "these are peaks"),
        (lambda: fc.fit(FLOODS, "gpa", "blend", threshold=10), "these are excesses"),
        (lambda: fc.fit_many([FLOODS], "glo", "blend", tail="lower"), "these are low flows"),
        (lambda: fc.fit(FLOODS, "glo", "lmom", prior=UK), "leave out prior"),
        (lambda: fc.fit(FLOODS, "glo", "blend", prior=(0.2, 0.2)), "must be a RatioPrior"),
        (lambda: fc.fit(FLOODS, "glo", "blend").band(100, kind="bootstrap"), "Choose the default kind"),
        (lambda: fc.fit(FLOODS, "glo", "blend").standard_error(100), "Use its band"),
        (lambda: fc.RatioPrior(-1.6, 0.2, 0.3, 0.1), "L-Cv must be"),
        (lambda: fc.RatioPrior(0.2, 0.2, 0.3, 0.1, 1), "correlation"),
        (lambda: fc.ratio_prior(network(4)), "at least 5 stations"),
        (lambda: fc.ratio_prior(network(5) | {"a": as_sample(FLOODS), "b": as_sample(FLOODS, "Rain")}), "one kind"),
        (lambda: Model.parse("glo:blend:0.2:0.2"), "five numbers"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(fc.FreqError, match=cause):
        make()


def test_a_row_below_zero_fails_as_it_would_alone():
    fits = fc.fit_many([FLOODS, np.r_[FLOODS, -1]], "glo", "blend")
    assert fits.ok.tolist() == [True, False]
    assert "true zero" in fits.reason(1)


def test_rain_borrows_from_rain():
    gauges = {name: as_sample(x, "Rain", "mm", name) for name, x in network(6).items()}
    prior = fc.ratio_prior(gauges)
    assert fc.fit(gauges["S0"], "gev", "blend", prior=prior).options["prior"].stations == 5
    with pytest.raises(fc.FreqError, match="describes rainfall"):
        fc.fit(as_sample(FLOODS), "gev", "blend", prior=prior)


def test_a_river_below_a_dam_is_offered_its_own_curve():
    fit = fc.fit(DAMMED, "glo", "blend", prior=UK)
    assert ("unlike_prior" in codes(fit.notes), fit.verdict.level) == (True, "poor")
    assert remedies(fit.verdict)[0].model == Model.parse("glo:lmom")


def test_rivers_of_the_prior_are_seldom_called_unlike_it():
    generator, blend = np.random.default_rng(4), Model.of("glo", "blend", {"prior": UK}).estimator
    log_cv, skewness = generator.multivariate_normal(UK.mean, UK.covariance, (4000, 1)).transpose(2, 0, 1)
    records = logistic_floods(np.exp(log_cv), skewness, generator.random((4000, 20)))
    assert 0.003 < np.mean(blend.chance_of(ratios(records), 20) < 0.01) < 0.03


def test_it_does_all_that_a_fit_does():
    fit = fc.fit(np.r_[FLOODS, 0, 0, 0], "gev", "blend", prior=fc.ratio_prior(network(6, spread=0.3)))
    inner, outer = (fit.band(100, kind=kind, replicates=200) for kind in ("calibrated", "across_families"))
    assert (fit.zero_share, inner.kind) == (3 / 48, "blended")
    assert outer.lower <= inner.lower < inner.estimate < inner.upper <= outer.upper
    assert fit.return_period_band(inner.upper, replicates=200).lower == pytest.approx(100, rel=0.01)
    assert pickle.loads(pickle.dumps(fit)).band(100, replicates=200).upper == inner.upper
    assert np.isnan(fit.goodness().anderson_darling_p)
    assert fit.working().values["tau3"] == pytest.approx(fitted_ratios(fit)[1])


def test_a_backtest_tells_priors_apart_and_warns_of_one_that_saw_the_years():
    stations = network(12, cv=0.1)
    near, seen = replace(UK, l_cv=0.1, l_skewness=0.25), fc.ratio_prior(stations)
    models = [("glo", "blend", {"prior": prior}) for prior in (near, replace(near, l_cv=0.6, log_cv_sd=0.01), seen)]
    scores = fc.backtest(stations, models, n=12, T=100)
    assert scores["relative"][1] > 0.5
    assert Model.parse(scores["model"][0]).prior == near
    assert "prior_saw_years" in codes(scores.attrs["notes"])


def test_the_shipped_prior_doubts_a_record_more_variable_than_its_rivers():
    chances = (np.arange(25) + 0.6) / 25.2
    flashy, ordinary = (np.exp(spread * stats.norm.ppf(chances)) for spread in (1.15, 0.6))
    shuffled = np.random.default_rng(0).permutation(25)
    verdict = fc.fit(flashy[shuffled], "glo", "blend").verdict
    assert verdict.level != "good" and "upper limit is often too low" in " ".join(verdict.reasons)
    assert "too low" not in " ".join(fc.fit(ordinary[shuffled], "glo", "blend").verdict.reasons)
