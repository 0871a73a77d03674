"""Bands against exact theory, direct optimisation and simulation."""

import numpy as np
import pytest
from scipy import optimize, stats

import freqcore as fc
from freqcore.curves.curve import fitted_of
from freqcore.estimation.model import Model
from freqcore.numerics.probabilities import sorted_uniforms
from freqcore.simulation.trials import band_trials, misses
from freqcore.uncertainty import calibrated
from freqcore.uncertainty.bootstrap import STREAM
from freqcore.uncertainty.calibrated import calibrated_draws
from tests.parents import PARENTS
from tests.support import DEFICITS, FLOODS, codes


def assert_near_five_percent(count, *tails):
    for tail in tails:
        assert abs(tail - 0.05 * count) < 3.5 * np.sqrt(0.05 * 0.95 * count)


def test_the_normal_gets_its_exact_noncentral_t_limits():
    n = FLOODS.size
    factors = stats.nct.ppf([0.05, 0.95], n - 1, stats.norm.ppf(0.99) * np.sqrt(n)) / np.sqrt(n)
    band = fc.fit(FLOODS, "nor", "mom").band(100, replicates=100_000)
    assert [band.lower, band.upper] == pytest.approx(FLOODS.mean() + factors * FLOODS.std(ddof=1), rel=2e-3)


@pytest.mark.parametrize("code", ["ll2:gm", "ll2:gpwm", "gev:lmom", "gev:ml", "lp3:mom", "gpa2:lmom", "gum:mom"])
def test_each_draw_makes_its_uniforms_give_the_observed_estimate(code):
    model = Model.parse(code)
    result = fc.fit(PARENTS[model.dist].sample(40, seed=1), model.dist, model.method)
    with np.errstate(all="ignore"):
        draws, held = calibrated_draws(fitted_of(result), 200, 0, negligible=0)
        samples = model.family.quantile(next(sorted_uniforms(200, 40, 0, STREAM)), draws[..., None])
    refitted = fc.fit_many(samples, model.dist, model.method).return_level(100)
    assert held == 0
    assert np.percentile(np.abs(refitted / result.return_level(100) - 1), 95) < 1e-3


@pytest.mark.parametrize("code", ["ll2:gm", "ll2:gpwm", "ll2:ml", "gev:lmom", "gpa:lmom", "lp3:mom", "ln3:lqmom"])
def test_coverage(code):
    model = Model.parse(code)
    results = band_trials(PARENTS[model.dist], model, 20, 600, seed=1, replicates=299)
    assert_near_five_percent(*misses(results, PARENTS[model.dist].quantile(0.99)))


def test_the_percentile_bootstrap_misses_on_the_unsafe_side():
    parent = fc.distribution("gev", xi=0, alpha=1, k=-0.25)
    results = band_trials(parent, Model.parse("gev:lmom"), 15, 400, seed=1, kind="bootstrap", replicates=299)
    assert misses(results, parent.quantile(0.99))[2] > 0.15 * 400


def test_coverage_of_a_lower_tail_with_an_uncertain_share_of_zeros():
    parent, generator = PARENTS["wei2"], np.random.default_rng(1)
    records = parent.sample((600, 50), seed=2) * (generator.random((600, 50)) > 0.2)
    truth = parent.quantile((0.4 - 0.2) / 0.8)
    bands = [
        fc.fit(x, "wei2", tail="lower", rate=0.5).band(5, replicates=299, seed=seed) for seed, x in enumerate(records)
    ]
    assert_near_five_percent(600, sum(truth < b.lower for b in bands), sum(truth > b.upper for b in bands))


def test_a_band_repeats_with_its_seed_and_moves_smoothly():
    def upper(order, seed=0):
        return fc.fit(DEFICITS, "ll2", "gm", orders=(-0.5, order)).band(100, seed=seed).upper

    assert upper(0.5) == upper(0.5) != upper(0.5, seed=1)
    assert np.abs(np.diff(np.log([upper(order) for order in np.linspace(0.3, 0.6, 31)]))).max() < 0.015


def test_profile_limits_against_direct_optimisation():
    result = fc.fit(FLOODS, "gev", "ml")
    _, alpha, k = result.params.values()

    def deviance(x100):
        def loss(free):
            scale, shape = alpha * np.exp(free[0]), free[1]
            location = x100 - stats.genextreme.ppf(0.99, shape, 0, scale)
            return min(-2 * stats.genextreme.logpdf(FLOODS, shape, location, scale).sum(), 1e9)

        least = optimize.minimize(loss, [0.3, k], method="Nelder-Mead").fun
        return least + 2 * np.log(result.distribution.pdf(FLOODS)).sum()

    band = result.band(100, kind="profile")
    assert [deviance(band.lower), deviance(band.upper)] == pytest.approx([stats.chi2.ppf(0.9, 1)] * 2, abs=0.01)


def test_zeros_widen_a_profile_band():
    known = fc.fit(FLOODS, "ln2", "ml", tail="lower").band(10, kind="profile")
    dry = fc.fit(np.r_[FLOODS, np.zeros(15)], "ln2", "ml", tail="lower").band(1 / (0.25 + 0.075), kind="profile")
    assert dry.estimate == pytest.approx(known.estimate)
    assert dry.lower < known.lower < known.upper < dry.upper


@pytest.mark.parametrize("code", ["ll2:gm", "ll2:gpwm", "gev:lmom", "gev:ml", "pe3:mom", "wei:pwm", "kap:lmom"])
def test_standard_errors_against_simulation(code):
    dist, method = code.split(":")
    spread = np.nanstd(fc.fit_many(PARENTS[dist].sample((1500, 1000)), dist, method).return_level(100))
    typical = PARENTS[dist].quantile((np.arange(1000) + 0.5) / 1000)
    assert fc.fit(typical, dist, method).standard_error(100) == pytest.approx(spread, rel=0.08)


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("kind", ["calibrated", "asymptotic", "profile", "studentized"])
def test_period_limits_are_where_the_band_meets_the_value(tail, kind):
    result = fc.fit(FLOODS, "ln2", "ml", tail=tail, rate=2)
    value = result.return_level(10)
    periods = result.return_period_band(value, kind=kind)
    band = result.band([periods.lower, periods.upper], kind=kind)
    outer, inner = (band.upper, band.lower) if tail == "upper" else (band.lower, band.upper)
    assert periods.lower < periods.estimate == pytest.approx(10)
    assert [outer[0], inner[1]] == pytest.approx([value, value], rel=1e-3)


def test_a_value_beyond_the_bound_may_never_recur():
    band = fc.fit(FLOODS, "uni").return_period_band(10 * FLOODS.max())
    assert band.estimate == band.upper == np.inf


def test_several_shapes_name_the_kind_used_and_count_failures():
    band = fc.fit(PARENTS["kap"].sample(30, seed=2), "kap").band(100)
    assert band.kind == "studentized"
    assert band.failed > 0
    assert codes(band.notes) >= {"band_kind", "failed_replicates"}


def test_a_profile_band_needs_a_likelihood():
    with pytest.raises(fc.FreqError, match="maximum likelihood"):
        fc.fit(FLOODS, "gev").band(100, kind="profile")


@pytest.mark.parametrize("dist", ["ll2", "wei2", "ln2"])
@pytest.mark.parametrize("orders", [(-0.5, 0.5), (0, 0.05), (1.9, 2), (-8, 12)])
def test_tabulated_power_means_give_the_band_of_the_records_themselves(dist, orders, monkeypatch):
    values = fc.distribution("ll2", alpha=100, beta=3).sample(40, 2)
    quick = fc.fit(values, dist, "gm", orders=orders).band([2, 100], replicates=500)
    monkeypatch.setattr(calibrated, "MOST_VALUES", 0)
    monkeypatch.setattr(calibrated, "_remembered_summaries", calibrated._summaries)
    exact = fc.fit(values, dist, "gm", orders=orders).band([2, 100], replicates=500)
    assert [*quick.lower, *quick.upper] == pytest.approx([*exact.lower, *exact.upper], rel=1e-6)
