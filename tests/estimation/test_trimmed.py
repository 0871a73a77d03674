from itertools import combinations

import numpy as np
import pytest

import freqcore as fc
from freqcore.distributions import FAMILIES
from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.model import Model
from freqcore.moments.batch import Batch
from freqcore.numerics.probabilities import Probabilities
from tests.support import EXTENSIONS, FLOODS


@pytest.mark.parametrize("case", EXTENSIONS["trimmed"], ids=lambda case: f"{case['dist']}{case['trim']}")
def test_reference_cases(case):
    moments = fc.lmoments(case["x"], trim=case["trim"])
    assert moments[:2] == pytest.approx(case["lmoments"][:2], rel=1e-8)
    assert moments[2:] == pytest.approx(case["lmoments"][2:], abs=1e-8)
    fit = fc.fit(case["x"], case["dist"], "tlmom", orders=case["trim"])
    assert fit.quantile(EXTENSIONS["F"]) == pytest.approx(case["quantiles"], rel=1e-6)


def test_the_moments_are_means_over_subsamples():
    x = np.sort(FLOODS[:9])
    l1 = np.mean([part[1] for part in combinations(x, 4)])
    l2 = np.mean([part[2] - part[1] for part in combinations(x, 5)]) / 2
    assert fc.lmoments(x, 2, trim=(1, 2)) == pytest.approx([l1, l2])


@pytest.mark.parametrize("dist", ["gev", "glo", "gpa", "gpa2", "gum", "ln3"])
def test_no_trim_is_the_method_of_lmoments(dist):
    assert fc.fit(FLOODS, dist, "tlmom", orders=(0, 0)).params == pytest.approx(fc.fit(FLOODS, dist).params, rel=1e-8)


def test_a_trimmed_value_has_no_say():
    wild = np.where(FLOODS.max() == FLOODS, 1e9, FLOODS)
    one, other = (fc.fit(x, "gev", "tlmom", orders=(0, 1)) for x in (FLOODS, wild))
    assert other.params == pytest.approx(one.params)


@pytest.mark.parametrize("orders", [(0.5, 1), (-1, 0)])
def test_a_trim_is_whole(orders):
    with pytest.raises(fc.FreqError, match="whole numbers"):
        fc.fit(FLOODS, "gev", "tlmom", orders=orders)


@pytest.mark.parametrize("dist", [code for code, family in FAMILIES.items() if "tlmom" in family.methods])
def test_the_quick_solution_of_simulations_is_the_exact_one(dist):
    records = Batch(np.sort(fc.distribution("ll2", alpha=100, beta=2).sample((300, 20), 1)))
    for trim in ((0, 0), (2, 0), (0, 1), (6, 4)):
        model = Model.of(dist, "tlmom", {"orders": trim})
        with np.errstate(all="ignore"):
            thetas = [solve_sorted(model.estimator, records, rough=rough).theta for rough in (True, False)]
            quick, exact = (model.family.quantile(Probabilities(np.array([0.99])), theta) for theta in thetas)
        assert quick == pytest.approx(exact, rel=1e-3, nan_ok=True)
