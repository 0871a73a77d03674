"""The lessons' numbers, against hand arithmetic and SciPy."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import freqcore as fc
from freqcore.backtesting.lessons import lesson_scores, score_of
from freqcore.simulation.lesson_moments import TEN_FLOODS, ranked, steps
from freqcore.simulation.lessons import kendall_sum, scattered_ratios

# Of the ten sorted floods: the sums of x, of i·x and of i²·x.
SUM, BY_RANK, BY_SQUARE = 1708, 11453, 90083


def test_the_unbiased_steps_end_in_the_lmoments_of_scipy_and_of_the_library():
    worked = steps(TEN_FLOODS)
    assert worked.pwms == pytest.approx([SUM / 10, (BY_RANK - SUM) / 90, (BY_SQUARE - 3 * BY_RANK + 2 * SUM) / 720])
    assert worked.lmoments == pytest.approx(stats.lmoment(TEN_FLOODS, [1, 2, 3], standardize=False))
    assert worked.lmoments[1] == pytest.approx(np.mean([abs(a - b) for a, b in combinations(TEN_FLOODS, 2)]) / 2)
    assert worked.t3 == pytest.approx(fc.lmoments(TEN_FLOODS)[2])


@pytest.mark.parametrize(
    ("code", "a", "divisor", "t3"), [("gringorten", 0.44, 10.12, 0.171), ("hosking", 0.35, 10, 0.284)]
)
def test_plotting_positions_give_another_skewness(code, a, divisor, t3):
    sums = [SUM, (BY_RANK - a * SUM) / divisor, (BY_SQUARE - 2 * a * BY_RANK + a * a * SUM) / divisor**2]
    worked = steps(TEN_FLOODS, code)
    assert 10 * worked.pwms == pytest.approx(sums)
    assert round(worked.t3, 3) == t3
    assert worked.third_weights @ worked.values == pytest.approx(worked.lmoments[2])


def test_only_the_unbiased_skewness_ignores_the_datum():
    assert steps(TEN_FLOODS, shift=1000).t3 == pytest.approx(steps(TEN_FLOODS).t3)
    assert steps(TEN_FLOODS, "gringorten", 1000).t3 < 0


def test_positions_are_those_of_scipy():
    assert ranked(TEN_FLOODS, 0.3)["F"].tolist() == pytest.approx(
        stats.mstats.plotting_positions(sorted(TEN_FLOODS), 0.3, 0.3).tolist()
    )


def test_records_scatter_about_the_truth_and_long_ones_find_their_family_more_often():
    short, long = scattered_ratios(15, 0), scattered_ratios(100, 0)
    assert long.truth[0] == pytest.approx(2 * (1 - 3**0.2) / (1 - 2**0.2) - 3)
    assert long.mean == pytest.approx(long.truth, abs=0.02)
    assert short.share_right < long.share_right < 0.5


def test_every_pair_has_its_shipped_score_in_either_order():
    scores = lesson_scores()
    for (first, second), score in zip(scores.pairs[::37], scores.at(100)[::37], strict=True):
        assert score_of((first, second), 100) == score_of((second, first), 100) == 100 * score
    assert np.isnan(score_of((0.5, 0.5), 100))


def test_the_kendall_sum_is_tau_times_the_pairs():
    assert kendall_sum(TEN_FLOODS) == pytest.approx(45 * stats.kendalltau(range(10), TEN_FLOODS).statistic)
