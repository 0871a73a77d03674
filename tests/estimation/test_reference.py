"""Fits against R's lmom, SciPy's likelihoods and the Ashkar-Mahdi paper."""

import numpy as np
import pytest

import freqcore as fc
from freqcore.context import context_of
from freqcore.curves.stationary import SampleFit
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from tests.support import DEFICITS, REFERENCE, SAMPLES, codes

CASES = REFERENCE["cases"]


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['sample']}-{c['dist']}-{c['method']}")
def test_reference_fit(case):
    sample, expected = SAMPLES[case["sample"]], np.array(case["quantiles"])
    quantiles = fc.fit(sample, case["dist"], case["method"], **case["options"]).quantile(REFERENCE["F"])
    assert (np.abs(quantiles - expected) <= case["rtol"] * (np.abs(expected) + sample.std(ddof=1))).all()


def test_every_reference_case_is_run():
    assert len(CASES) == 256


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_lmoments(name):
    assert fc.lmoments(SAMPLES[name], nmom=5) == pytest.approx(REFERENCE["lmoments"][name], rel=1e-11)


@pytest.mark.parametrize(
    ("method", "orders", "alpha", "beta"),
    [
        ("ml", None, 97.893, 1.4204),
        ("logmom", None, 91.507, 1.4957),
        ("gm", (0, 1), 91.507, 1.7699),
        ("gm", (-1, 1), 81.282, 1.6375),
        ("gm", (-1, 0.5), 89.507, 1.5536),
        ("gm", (-0.5, 0.5), 88.440, 1.5288),
        ("gm", (-0.65, 0.15), 90.981, 1.4816),
        ("gpwm", (-1.5, -0.5), 58.951, 1.3728),
        ("gpwm", (-1, 0), 79.420, 1.6157),
        ("gpwm", (-0.5, 0.5), 90.582, 1.7683),
        ("gpwm", (0, 1), 99.550, 1.8930),
        ("gpwm", (0.5, 1.5), 107.491, 2.0033),
    ],
)
def test_fish_river(method, orders, alpha, beta):
    params = fc.fit(DEFICITS, "ll2", method, orders=orders).params
    assert (round(params["alpha"], 3), round(params["beta"], 4)) == (alpha, beta)


def at_parameters(alpha, beta, n, orders):
    return Fitted(Model.of("ll2", "gm", {"orders": orders}), np.array([0, alpha, 1 / beta]), np.ones(n))


def test_worked_example():
    fitted = at_parameters(90.564, 1.56, 42, (-0.5, 0.5))
    result = SampleFit(fitted, context_of(fitted.sample))
    errors = result.param_errors()
    assert round(errors["alpha"] ** 2, 1) == 338.2
    assert round(errors["beta"] ** 2, 4) == 0.0604
    assert fitted.covariance[1, 2] == pytest.approx(0, abs=1e-8)
    assert round(result.return_level(100), 1) == 1722.7
    assert round(result.standard_error(100), 1) == 872.5


def test_order_zero_has_the_corrected_covariance():
    covariance = Model.of("ll2", "gm", {"orders": (0, 1)}).estimator.statistic_covariance(1 / 3)
    mean = fc.distribution("ll2", alpha=2, beta=3).pwm(1, 0, 0)
    assert round(covariance[0, 1] * mean, 5) == 0.95624
    assert covariance[0, 0] == pytest.approx(np.pi**2 / 27, rel=1e-7)


def test_the_pair_is_unordered_and_smooth_through_zero():
    def beta(orders):
        return fc.fit(DEFICITS, "ll2", "gm", orders=orders).params["beta"]

    assert beta((0.5, -0.5)) == beta((-0.5, 0.5))
    assert beta((1e-9, 1)) == pytest.approx(beta((0, 1)), rel=1e-8)
    assert beta((-1e-4, 1e-4)) == pytest.approx(fc.fit(DEFICITS, "ll2", "logmom").params["beta"], rel=1e-7)


def test_no_standard_error_beyond_half_the_shape():
    result = fc.fit(DEFICITS, "ll2", "gm", orders=(0, 1))
    assert "no_variance" in codes(result.notes)
    with pytest.raises(fc.FreqError, match="moment of order 2"):
        result.standard_error(100)


@pytest.mark.parametrize(("method", "orders", "bound"), [("gm", (1, 2), "above 2"), ("gpwm", (-1.5, -0.5), "below 2")])
def test_a_shape_held_by_its_orders_gets_a_note(method, orders, bound):
    notes = fc.fit(DEFICITS, "ll2", method, orders=orders).notes
    assert bound in next(note.message for note in notes if note.code == "shape_held")


def test_the_papers_pair_needs_no_note():
    assert fc.fit(DEFICITS, "ll2", "gm", orders=(-0.5, 0.5)).notes == ()
