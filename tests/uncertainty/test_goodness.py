import numpy as np
import pytest
from scipy import stats

import freqcore as fc
from tests.parents import PARENTS
from tests.support import FLOODS


def test_statistics_against_scipy():
    result = fc.fit(FLOODS, "gum", "ml")
    ours, twin = result.goodness(), stats.gumbel_r(*result.params.values())
    theirs = stats.goodness_of_fit(stats.gumbel_r, FLOODS, n_mc_samples=999, rng=0)
    assert ours.anderson_darling == pytest.approx(theirs.statistic, rel=1e-6)
    assert ours.anderson_darling_p == pytest.approx(theirs.pvalue, abs=0.06)
    assert ours.kolmogorov_smirnov == pytest.approx(stats.kstest(FLOODS, twin.cdf).statistic)
    assert ours.aic == pytest.approx(4 - 2 * twin.logpdf(FLOODS).sum())
    assert ours.bic - ours.aic == pytest.approx(2 * np.log(45) - 4)


@pytest.mark.parametrize(("dist", "method"), [("ll2", "gm"), ("gev", "lmom"), ("ln3", "lqmom")])
def test_the_true_model_is_rejected_one_time_in_twenty(dist, method):
    tests = [fc.fit(x, dist, method).goodness(99, seed) for seed, x in enumerate(PARENTS[dist].sample((800, 30)))]
    for p_values in ([t.anderson_darling_p for t in tests], [t.kolmogorov_smirnov_p for t in tests]):
        assert abs(np.mean(np.array(p_values) <= 0.05) - 0.05) < 3 * np.sqrt(0.05 * 0.95 / 800)


def test_a_wrong_model_is_rejected():
    assert fc.fit(PARENTS["exp"].sample(80), "nor").goodness().anderson_darling_p < 0.01
