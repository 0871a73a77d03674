import numpy as np
import pytest

import freqcore as fc
from tests.support import FLOODS, MODELS, codes


@pytest.mark.parametrize(("dist", "method"), MODELS)
@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([], "Too few"),
        ([3.0, 4.0, 6.0], "Too few"),
        ([5.0] * 20, "are equal"),
        ([*FLOODS, np.nan], "NaN"),
        ([*FLOODS, np.inf], "infinite"),
        ([*FLOODS, "flood"], "text"),
        ([FLOODS, FLOODS], "one sequence"),
    ],
)
def test_bad_samples(dist, method, values, cause):
    with pytest.raises(fc.FreqError, match=cause):
        fc.fit(values, dist, method)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"dist": "cauchy"}, "must be one of ll2"),
        ({"method": "guess"}, "must be one of lmom"),
        ({"dist": "gev"}, "Use one of: lmom"),
        ({"orders": (0.5, 0.5)}, "orders are equal"),
        ({"orders": (1,)}, "two numbers"),
        ({"orders": (np.nan, 1)}, "two numbers"),
        ({"method": "gpwm", "orders": (-2, 0)}, "above -2"),
        ({"method": "ml", "orders": (0, 1)}, "leave out orders"),
        ({"tail": "left"}, "upper, lower"),
        ({"rate": 0}, "above 0"),
        ({"x": [*FLOODS, -999]}, "at or below zero"),
        ({"x": [*FLOODS, 0], "zeros": "keep"}, "at or below zero"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(fc.FreqError, match=cause):
        fc.fit(**{"x": FLOODS, "dist": "ll2", "method": "gm"} | arguments)


def test_a_zero_in_a_positive_family_is_announced():
    assert "zeros" in codes(fc.fit([*FLOODS, 0], "ll2", "gm").notes)


@pytest.mark.parametrize("period", [1, 0.5, 0, -10, np.inf, [10, 1]])
@pytest.mark.parametrize("question", ["return_level", "standard_error", "band"])
def test_bad_return_periods(question, period):
    with pytest.raises(fc.FreqError, match="greater than 1"):
        getattr(fc.fit(FLOODS, "gev"), question)(period)


@pytest.mark.parametrize("arguments", [{"level": 90}, {"kind": "wide"}, {"replicates": 3}, {"seed": -1}])
def test_bad_band_arguments(arguments):
    with pytest.raises(fc.FreqError, match="must be"):
        fc.fit(FLOODS, "gev").band(100, **arguments)


@pytest.mark.parametrize("params", [{"alpha": 1}, {"alpha": -1, "beta": 2}, {"alpha": 1, "beta": 0}])
def test_bad_parameters(params):
    with pytest.raises(fc.FreqError, match="Log-logistic"):
        fc.distribution("ll2", **params)
