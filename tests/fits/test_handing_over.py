"""A sample's tail and rate are the same by every route."""

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from tests.support import codes

DAYS = pd.date_range("1980-01-01", "2009-12-31")
FLOWS = {
    name: pd.Series(np.random.default_rng(seed).lognormal(3, 0.8, len(DAYS)), DAYS) for seed, name in enumerate("ABC")
}


@pytest.mark.parametrize("choices", [{"series": "minima"}, {"series": "peaks", "threshold": 200}])
def test_a_region_takes_the_tail_and_rate_of_its_samples(choices):
    samples = {name: fc.sample(flow, **choices) for name, flow in FLOWS.items()}
    region, own = fc.regional(samples, 50), samples["B"]
    chance = 1 / (20 * own.rate)
    expected = own.values.mean() * region.growth("gev").quantile(chance if own.tail == "lower" else 1 - chance)
    assert region.band("gev", 20, station="B").estimate == pytest.approx(expected)
    assert region.band("gev", 20, tail="upper", rate=1).estimate == pytest.approx(region.growth("gev").quantile(0.95))


@pytest.mark.parametrize(
    ("take", "code", "told"),
    [(fc.annual_minima, "tail", "lower"), (lambda flow: fc.peaks_over_threshold(flow, 200), "rate", 1)],
)
def test_a_series_without_its_tail_or_rate_is_warned_of_everywhere(take, code, told):
    series = {name: take(flow) for name, flow in FLOWS.items()}
    for given, expected in (({}, [code]), ({code: told}, [])):
        assert list(codes(fc.fit_many(series, "gev", **given).notes)) == expected
        assert list(codes(fc.plotting_positions(series["A"], **given).attrs["notes"])) == expected
        assert list(codes(fc.regional(series, 50).band("gev", 20, **given).notes)) == expected


def test_a_chronology_where_values_are_needed_is_named():
    with pytest.raises(fc.FreqError, match="not a Chronology"):
        fc.screen(fc.Chronology([(1990, 5, 5), (1991, 7, 7)], []))
