import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import freqcore as fc
from freqcore.distributions import FAMILIES
from freqcore.distributions.family import Family
from tests.parents import PARAMS, PARENTS, QUANTILES

F = np.array([1e-4, 0.01, 0.3, 0.5, 0.9, 0.9999])
every_family = pytest.mark.parametrize("code", FAMILIES)


@every_family
def test_quantile_cdf_and_density(code):
    d, quantile = PARENTS[code], QUANTILES[code]
    assert d.params == pytest.approx(PARAMS[code])
    assert d.quantile(F) == pytest.approx(quantile(F), rel=1e-9)
    assert d.cdf(quantile(F)) == pytest.approx(F, rel=1e-8)
    step = 1e-4 * F * (1 - F)
    assert d.pdf(quantile(F)) == pytest.approx(2 * step / (quantile(F + step) - quantile(F - step)), rel=1e-5)


@every_family
def test_outside_the_support(code):
    d = PARENTS[code]
    low, high = d.support
    assert low < d.quantile(1e-6) < d.quantile(1 - 1e-6) < high
    assert d.cdf([low - 1, high + 1]).tolist() == [0, 1]
    assert d.pdf([low - 1, high + 1]).tolist() == [0, 0]


@every_family
def test_moments_against_quadrature(code):
    def integral(weight):
        return integrate.quad(lambda u: QUANTILES[code](u) * weight(u), 0, 1, epsabs=1e-9, epsrel=1e-9, limit=300)[0]

    expected = np.array([integral(lambda u, r=r: special.eval_sh_legendre(r, u)) for r in range(5)])
    expected[2:] /= expected[1]
    for count in (1, 2, 3, 5):
        assert PARENTS[code].lmoments(count) == pytest.approx(expected[:count], rel=1e-7, abs=1e-7)
    assert PARENTS[code].pwm(1, 0.5, 2) == pytest.approx(integral(lambda u: u**0.5 * (1 - u) ** 2), rel=1e-7)


@every_family
def test_sampling(code):
    d = PARENTS[code]
    assert stats.kstest(d.sample(2000, seed=1), d.cdf).pvalue > 0.01
    assert (d.sample(5, seed=1) == d.sample(5, seed=1)).all()


@pytest.mark.parametrize(
    ("code", "limit"), [("gev", "gum"), ("glo", "logistic"), ("gpa", "exp"), ("ln3", "nor"), ("pe3", "nor")]
)
@pytest.mark.parametrize("shape", [0, 1e-13, -1e-13])
def test_a_shape_of_zero(code, limit, shape):
    bent, flat = (
        fc.distribution(c, **dict(zip(FAMILIES[c].parameters, (3, 2, shape), strict=False))) for c in (code, limit)
    )
    x = flat.quantile(F)
    assert bent.quantile(F) == pytest.approx(x, rel=1e-10)
    assert bent.cdf(x) == pytest.approx(F, rel=1e-9)
    assert bent.pdf(x) == pytest.approx(flat.pdf(x), rel=1e-9)
    for count in (3, 4):
        assert bent.lmoments(count) == pytest.approx(flat.lmoments(count), abs=1e-10)
    assert shape or bent.support == flat.support


@pytest.mark.parametrize("skew", [-6, -0.0099, 0.0099, 0.0101, 2, 9])
def test_pearson_across_its_series_and_its_table(skew):
    d = fc.distribution("pe3", mu=0, sigma=1, gamma=skew)
    many = np.linspace(1e-4, 1 - 1e-4, 20_000)
    assert d.quantile(many) == pytest.approx(stats.pearson3.ppf(many, skew), abs=1e-8)
    assert d.cdf([-0.1, 0.2]) == pytest.approx(stats.pearson3.cdf([-0.1, 0.2], skew), abs=1e-10)


@pytest.mark.parametrize("code", ["gev", "glo", "ln3", "wei", "pe3", "symlam"])
@pytest.mark.parametrize("shape", [-0.4, 0.0, 0.2, 0.55])
def test_likelihood_derivatives_against_differences(code, shape):
    family, z = FAMILIES[code], np.array([-1.3, -0.2, 0.0, 0.4, 1.4])
    with np.errstate(all="ignore"):
        closed, numerical = (
            terms(family, z, np.array([shape])) for terms in (type(family).density_terms, Family.density_terms)
        )
    assert np.array(closed) == pytest.approx(np.array(numerical), rel=1e-4, abs=1e-4)


@given(st.floats(-0.9, 6), st.floats(-0.9, 6), st.floats(-2, 3))
def test_a_generalized_lambda_is_admitted_only_if_it_rises(b, d, share):
    u = special.expit(np.linspace(-30, 30, 2001))
    slope = share * (b + 1) * (b + 2) * u ** (b - 1) + (1 - share) * (d + 1) * (d + 2) * (1 - u) ** (d - 1)
    with np.errstate(all="ignore"):
        assert not FAMILIES["gld"].admits(b, d, share) or slope.min() > -1e-9
