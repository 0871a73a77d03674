from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from freqcore.series.screening import screen
from tests.support import FLOODS


def findings(values):
    series = pd.Series(values, pd.RangeIndex(1950, 1950 + len(values), name="year"))
    return {finding.Index: finding for finding in screen(series).itertuples()}


def test_sens_slope_and_pettitts_statistic_by_their_definitions():
    found, n = findings(FLOODS), FLOODS.size
    slopes = [(FLOODS[j] - FLOODS[i]) / (j - i) for i, j in permutations(range(n), 2)]
    assert found["Trend"].statistic == pytest.approx(np.median(slopes))
    signs = np.sign(FLOODS[:, None] - FLOODS)
    assert found["Change point"].statistic == max(abs(signs[:cut, cut:].sum()) for cut in range(1, n))


def test_wald_wolfowitz_against_shuffles():
    shuffles = np.random.default_rng(0).permuted(np.tile(FLOODS, (100_000, 1)), axis=1)
    sums = (shuffles * np.roll(shuffles, 1, axis=1)).sum(axis=1)
    score = (FLOODS @ np.roll(FLOODS, 1) - sums.mean()) / sums.std()
    assert findings(FLOODS)["Independence"].statistic == pytest.approx(score, abs=0.02)


@pytest.mark.parametrize(("n", "tabulated"), [(10, 2.036), (20, 2.385), (40, 2.682)])
def test_grubbs_beck_critical_values(n, tabulated):
    assert findings(FLOODS[:n])["Outliers"].statistic == pytest.approx(tabulated, abs=0.012)


def test_each_fault_gets_its_verdict():
    assert "after 1969" in findings(np.r_[FLOODS[:20], FLOODS[20:] * 4])["Change point"].verdict
    assert findings(np.repeat(FLOODS, 2))["Independence"].doubtful
    assert "1995" in findings(np.r_[FLOODS, 1])["Outliers"].verdict


def test_sound_records_are_seldom_doubted():
    records = np.random.default_rng(1).lognormal(0, 0.4, (300, 40))
    rates = np.mean([[finding.doubtful for finding in findings(x).values()] for x in records], axis=0)
    assert (rates[:3] < 0.085).all()
