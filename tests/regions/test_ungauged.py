"""A site with no gauge: its mean flood by each way, its band, and what it refuses."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import freqcore as fc
import freqlab
from tests.support import codes

_RANDOM = np.random.default_rng(3)
NAMES = [f"S{number}" for number in range(30)]
TABLE = pd.DataFrame({"area": np.geomspace(10, 2000, 30), "rain": _RANDOM.uniform(600, 2000, 30)}, NAMES)
_MEANS = 1e-4 * TABLE["area"] ** 0.8 * TABLE["rain"] ** 1.3 * _RANDOM.lognormal(0, 0.3, 30)
_GROWTH = fc.distribution("glo", xi=0.93, alpha=0.19, k=-0.2)
FLOODS = {name: _MEANS[name] * _GROWTH.sample(40, seed) for seed, name in enumerate(NAMES)}  # simulated
SITE = {"area": 120, "rain": 900}


def test_the_regression_and_its_error_against_refitting_without_each_station():
    logs = np.log([each.mean() for each in FLOODS.values()])
    design, site = np.column_stack([np.ones(30), np.log(TABLE)]), np.append(1, np.log([120, 900]))
    misses, leverages = [], []
    for row in range(30):
        others = np.delete(design, row, 0)
        misses.append(logs[row] - design[row] @ np.linalg.lstsq(others, np.delete(logs, row))[0])
        leverages.append(design[row] @ np.linalg.inv(others.T @ others) @ design[row])
    error = np.sqrt(np.mean(np.square(misses)) * (1 + site @ np.linalg.inv(design.T @ design) @ site))
    error /= np.sqrt(1 + np.mean(leverages))
    centre = site @ np.linalg.lstsq(design, logs)[0]
    fit = fc.ungauged(FLOODS, TABLE, SITE)
    band = fit.mean_flood()
    assert [band.lower, band.estimate, band.upper] == pytest.approx(
        np.exp(stats.t(27, centre, error).ppf([0.05, 0.5, 0.95]))
    )
    assert fit.distribution.lmoments()[0] == pytest.approx(band.estimate)
    assert fit.return_level(100) / band.estimate == pytest.approx(_GROWTH.quantile(0.99), rel=0.05)
    assert (fit.n, fit.verdict.level) == (1200, "doubtful")


def test_the_band_carries_both_errors():
    def width(error):
        band = fc.ungauged(FLOODS, mean=50, error=error).band(100, replicates=20_000)
        return np.log(band.upper / band.lower)

    assert width(0) > 0.02
    assert width(0.1) == pytest.approx(np.hypot(width(0), 2 * 1.645 * 0.1), rel=0.03)


def test_an_area_ratio():
    mean = FLOODS["S9"].mean()
    typed = fc.ungauged(FLOODS, gauge="S9", area=150, gauge_area=100, exponent=0.7)
    from_table = fc.ungauged(FLOODS, TABLE, {"area": 1.5 * TABLE["area"]["S9"]}, gauge="S9")
    assert typed.mean_flood().estimate == pytest.approx(mean * 1.5**0.7)
    assert from_table.mean_flood().estimate == pytest.approx(mean * 1.5**0.8)
    assert "outside_range" not in codes(typed.notes)
    assert fc.ungauged(FLOODS, gauge="S9", area=5, gauge_area=100).verdict.level == "poor"


def test_a_site_outside_the_range_is_warned_of():
    assert "outside_range" not in codes(fc.ungauged(FLOODS, TABLE, SITE).notes)
    near, far = (fc.ungauged(FLOODS, TABLE, SITE | {"area": area}) for area in (2100, 50_000))
    assert "outside_range" in codes(near.notes) & codes(far.notes)
    assert (near.verdict.level, far.verdict.level) == ("doubtful", "poor")


@pytest.mark.parametrize(
    ("column", "value"), [(TABLE["area"] / 2.59, 120 / 2.59), (7.0, 7.0), (np.append(np.zeros(29), 0.4), 0)]
)
def test_an_attribute_that_adds_nothing_is_left_out_and_named(column, value):
    fit = fc.ungauged(FLOODS, TABLE.assign(other=column), SITE | {"other": value})
    assert fit.mean_flood().upper == pytest.approx(fc.ungauged(FLOODS, TABLE, SITE).mean_flood().upper)
    assert "attribute_unused" in codes(fit.notes)


def test_coordinates_and_attributes_with_zeros_take_no_logarithm():
    east, north, lakes = np.random.default_rng(4).uniform(0, 1, (3, 30))
    table = TABLE.assign(easting=1 + east, northing=1 + north, lakes=(lakes - 0.3).clip(0))
    site = SITE | {"easting": 1.5, "northing": 1.5, "lakes": 0}
    moved = fc.ungauged(FLOODS, table.assign(easting=table["easting"] + 1e6), site | {"easting": 1e6 + 1.5})
    assert moved.mean_flood().estimate == pytest.approx(fc.ungauged(FLOODS, table, site).mean_flood().estimate)


def test_stations_in_another_unit_are_converted():
    def sample(name, unit, factor):
        return fc.Sample(name, pd.Series(factor * FLOODS[name]), "Peak flow", unit)

    mixed = {name: sample(name, *(("cfs", 0.3048**-3) if at % 2 else ("m3/s", 1))) for at, name in enumerate(NAMES)}
    fit = fc.ungauged(mixed, TABLE, SITE)
    assert fit.unit == "m3/s"
    assert fit.return_level(100) == pytest.approx(fc.ungauged(FLOODS, TABLE, SITE).return_level(100))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"site": None}, "needs a mean flood"),
        ({"site": {"area": 0}}, "has no logarithm"),
        ({"site": {"slope": 3}}, "no attribute slope"),
        ({"attributes": None}, "Give a table"),
        ({"samples": dict(list(FLOODS.items())[:6])}, "needs 7 stations"),
        ({"samples": dict(list(FLOODS.items())[:4])}, "at least 5 stations"),
        ({"samples": {name: fc.sample(x, tail="lower") for name, x in FLOODS.items()}}, "not being annual maxima"),
        ({"mean": 50}, "needs its standard error"),
        ({"mean": 50, "error": 0.2, "gauge": "S1"}, "Give one of them"),
        ({"gauge": "Z"}, "not among the stations"),
        ({"exponent": 0.7}, "Name the gauge"),
        ({"dist": "wak"}, "cannot be a site's growth curve"),
    ],
)
def test_each_refusal_says_why(arguments, words):
    with pytest.raises(fc.FreqError, match=words):
        fc.ungauged(**{"samples": FLOODS, "attributes": TABLE, "site": SITE} | arguments)


def test_it_is_a_fit_like_any_other_but_draws_no_floods():
    fit = fc.ungauged(FLOODS, TABLE, SITE, "gev")
    assert pickle.loads(pickle.dumps(fit)).table().equals(fit.table())
    assert fit.return_period_band(fit.band(100).upper).lower == pytest.approx(100, rel=0.01)
    assert [trace.mode for trace in freqlab.plot(fit).data] == ["lines", "lines"]
    with pytest.raises(fc.FreqError, match="no values to test"):
        fit.goodness()
