"""Each method against its paper or a peer, and the notes that it owes the user."""

import warnings

import numpy as np
import pytest
from scipy import special, stats

import freqcore as fc
from freqcore.estimation.model import Model
from tests.parents import PARENTS
from tests.support import FLOODS, SAMPLES, codes


def test_gev_likelihood_where_scipy_fails():
    x = stats.genextreme.rvs(c=-0.25, loc=800, scale=250, size=40, random_state=11)
    result = fc.fit(x, "gev", "ml")
    assert (round(result.params["k"], 3), round(result.return_level(100))) == (-0.243, 2922)


@pytest.mark.parametrize(
    ("dist", "peer", "fixed"),
    [
        ("gev", stats.genextreme, {}),
        ("ll2", stats.fisk, {"floc": 0}),
        ("pe3", stats.pearson3, {}),
        ("ln3", stats.lognorm, {}),
        ("wei", stats.weibull_min, {}),
        ("gpa2", stats.genpareto, {"floc": 0}),
        ("logistic", stats.logistic, {}),
    ],
)
def test_no_lower_likelihood_than_scipy(dist, peer, fixed):
    for x in PARENTS[dist].sample((8, 80), seed=2):
        with warnings.catch_warnings(action="ignore"):
            theirs = peer.logpdf(x, *peer.fit(x, **fixed)).sum()
        assert np.log(fc.fit(x, dist, "ml").distribution.pdf(x)).sum() >= theirs - 1e-8


def test_likelihoods_without_a_regular_maximum():
    with pytest.raises(fc.FreqError, match="unbounded"):
        fc.fit(fc.distribution("wei", m=5, a=1, b=0.5).sample(40), "wei", "ml")
    with pytest.raises(fc.FreqError, match="boundary"):
        fc.fit(np.arange(30.0), "symlam", "ml")
    for dist in ("uni", "exp", "gpa"):
        assert "on_boundary" in codes(fc.fit(FLOODS, dist, "ml").notes)


def test_shabri_and_jemains_polynomial():
    estimator = Model.of("ln3", "lqmom", {"p": 0.2, "alpha": 0.1}).estimator
    assert round(estimator.population(np.array([-1.0])).form.item(), 4) == 0.4439


def test_both_roots_of_the_symmetric_lambda():
    x = np.sort(SAMPLES["short_12"])
    n, rank = x.size, np.arange(1, x.size + 1)
    m0, m1, m2, m3 = (np.mean(x * special.comb(n - rank, k) / special.comb(n - 1, k)) for k in range(4))
    r, j = m1 - m0 / 2, m2 - m3 - m0 / 12
    for root, sign in (("smaller", 1), ("larger", -1)):
        b = (r - 7 * j + sign * np.sqrt(j * j - 10 * j * r + r * r)) / (2 * j)
        expected = {"m": m0, "a": -r * (b + 1) * (b + 2) / b, "b": b}
        assert fc.fit(x, "symlam", "pwm", root=root).params == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("dist", ["wak", "wak4"])
def test_wakeby_matches_its_moments_of_real_order(dist):
    x = PARENTS[dist].quantile((np.arange(200) + 0.5) / 200)
    fitted = fc.fit(x, dist, "gpwm", orders=(0.3, 1.7)).distribution
    for k in (0.3, 1.3, 2.3):
        assert fitted.pwm(1, 0, k) == pytest.approx(np.mean(x * (1 - (np.arange(200) + 0.65) / 200) ** k), rel=1e-8)


def test_kappa_names_the_curve_that_it_cannot_pass():
    with pytest.raises(fc.FreqError, match="generalized logistic curve"):
        fc.fit(stats.t.ppf((np.arange(50) + 0.5) / 50, 2), "kap")


def test_a_wakeby_falls_back_to_the_pareto():
    x = stats.beta.ppf((np.arange(50) + 0.5) / 50, 0.5, 0.7)
    result = fc.fit(x, "wak")
    assert "fallback" in codes(result.notes)
    assert fc.fit_many([x, PARENTS["wak"].quantile((np.arange(50) + 0.5) / 50)], "wak").fallback.tolist() == [
        True,
        False,
    ]
    assert result.return_level(100) == pytest.approx(fc.fit(x, "gpa").return_level(100))


def test_notes_on_datum_support_low_flows_and_extrapolation():
    x = PARENTS["ln3"].sample(30, seed=1) / 10
    assert "datum_dependent" in codes(fc.fit(x + 1000, "ln3", "lqmom").notes)
    assert "datum_dependent" not in codes(fc.fit(x + 1000, "ln3", "lqmom", quantile_estimator="linear").notes)
    assert "datum_dependent" not in codes(fc.fit(SAMPLES["heavy_42"], "ln3", "lqmom").notes)
    assert "outside_support" in codes(fc.fit(FLOODS, "uni").notes)
    low = fc.fit(SAMPLES["heavy_42"], "nor", tail="lower")
    assert "negative_quantile" in codes(low.notes)
    assert codes(low.notes_at(1000)) == {"negative_quantile", "extrapolation"}


def test_tails_rates_and_zeros():
    plain = fc.fit(FLOODS, "wei2")
    assert fc.fit(FLOODS, "wei2", tail="lower").return_level(20) == pytest.approx(plain.quantile(0.05))
    assert fc.fit(FLOODS, "wei2", rate=2.5).return_level(40) == pytest.approx(plain.quantile(0.99))
    dry = fc.fit(np.r_[FLOODS, np.zeros(5)], "wei2", tail="lower")
    assert (dry.zero_share, dry.return_level(20)) == (0.1, 0)
    assert dry.return_level(2) == pytest.approx(plain.quantile(0.4 / 0.9))
    assert dry.return_period(dry.return_level(4)) == pytest.approx(4)


def test_plotting_positions_swamp_a_record_that_varies_little():
    result = fc.fit(FLOODS + 1e6, "ll2", "gpwm")
    assert "false_spread" in codes(result.notes)
    assert "outside_band" in codes(result.band(100).notes)
    assert "false_spread" not in codes(fc.fit(FLOODS, "ll2", "gpwm").notes)


def test_a_tail_too_light_for_the_record_gets_a_note():
    assert "unlikely_extreme" in codes(fc.fit(SAMPLES["heavy_42"], "nor").notes)
    noted = ["unlikely_extreme" in codes(fc.fit(x, "gum").notes) for x in PARENTS["gum"].sample((200, 40))]
    assert np.mean(noted) < 0.03
