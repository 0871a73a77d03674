"""Bulletin 17C against PeakFQ and the Bulletin's examples, and likelihood with historic floods."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import freqcore as fc
from freqcore.distributions.censored_pearson import expected_powers
from freqcore.uncertainty.ema import Errors, Ranges
from tests.support import EXTENSIONS, FLOODS, PEAK_FILE, ROOT, SPECIFICATION, codes

SIMULATED, EXAMPLES = (
    json.loads((ROOT / f"tests/reference/bulletin17c_{name}.json").read_text()) for name in ("simulated", "examples")
)
GAUGED = [(1950 + place, x, x) for place, x in enumerate(FLOODS)]


def chronology_of(case):
    return fc.Chronology(case["peaks"], case["thresholds"], case["historic_years"])


def bulletin(case):
    return fc.fit(chronology_of(case), "lp3", "ema", regional_skew=case["regional_skew"], skew=case["skew_option"])


@pytest.mark.parametrize("case", SIMULATED["cases"], ids=lambda case: case["name"])
def test_peakfq(case):
    fit = bulletin(case)
    band = fit.band(1 / np.array(SIMULATED["aep"]), case["level"], "ema")
    assert (fit.low_outliers, fit.low_outlier_threshold) == (case["low_outliers"], case["low_outlier_threshold"])
    assert list(fit.params.values()) == pytest.approx([case["mean"], case["sd"], case["skew"]], abs=1e-5)
    assert [fit.station_skew, fit.station_skew_mse] == pytest.approx(
        [case["station_skew"], case["station_skew_mse"]], abs=1e-5
    )
    assert band.estimate == pytest.approx(case["quantiles"], rel=1e-5)
    assert [*band.lower, *band.upper] == pytest.approx(case["lower"] + case["upper"], rel=1e-3)


@pytest.mark.parametrize("case", EXAMPLES["cases"], ids=lambda case: case["name"])
def test_the_bulletins_examples(case):
    fit = bulletin(case)
    assert list(fit.params.values()) == pytest.approx([case["mean"], case["sd"], case["skew"]], abs=1e-5)
    assert fit.low_outlier_threshold == case.get("low_outlier_threshold", fit.low_outlier_threshold)
    if "quantiles" in case:
        assert fit.return_level(1 / np.array(case["aep"])) == pytest.approx(case["quantiles"], rel=2e-3)
    if "lower" in case:
        band = fit.band(1 / np.array(case["limits_aep"]), case["level"])
        assert [*band.lower, *band.upper] == pytest.approx(case["lower"] + case["upper"], rel=0.01)


def test_halloween_weighting_and_the_regional_skew_alone():
    ranges = Ranges(np.array([1.330844, -np.inf]), np.full(2, np.inf), np.array([90, 10]))
    with np.errstate(all="ignore"):
        assert Errors(ranges, False).information_share(np.array([[0], [1], [0.65]])) == pytest.approx(
            0.311067, rel=1e-3
        )
    case = SIMULATED["cases"][1]
    fit = fc.fit(chronology_of(case), "lp3", "ema", regional_skew=case["regional_skew"], weighting="hwn")
    assert fit.params["gamma"] == pytest.approx(-0.3710, abs=1e-4)
    assert fc.fit(chronology_of(case), "lp3", "ema", regional_skew=(0.2, 0.1), skew="regional").params["gamma"] == 0.2


@pytest.mark.parametrize("skew", [-1.2, -0.01, 0, 1e-4, 0.7])
def test_censored_moments(skew):
    density, low, high = stats.pearson3(skew).pdf, -0.8, 1.3
    chance, *moments = (integrate.fixed_quad(lambda z, j=j: z**j * density(z), low, high, n=40)[0] for j in range(4))
    with np.errstate(all="ignore"):
        assert expected_powers(*map(np.array, (low, high, skew))) == pytest.approx(np.array(moments) / chance, abs=1e-5)


@pytest.mark.parametrize("case", EXTENSIONS["historic"])
def test_likelihood(case):
    fit = fc.fit(chronology_of(case), case["dist"], "ml")
    assert fit.log_likelihood == pytest.approx(case["log_likelihood"], abs=1e-5)
    assert fit.quantile(EXTENSIONS["F"]) == pytest.approx(case["quantiles"], rel=1e-5)


def test_at_a_profile_limit_the_deviance_is_the_chi_squared_point():
    case = EXTENSIONS["historic"][0]
    fit, x = fc.fit(chronology_of(case), "gev", "ml"), [row[1] for row in case["peaks"]]

    def deviance(point, level):
        scale, k = np.exp(point[0]), point[1]
        gev = stats.genextreme(k, level - stats.genextreme.ppf(0.99, k, 0, scale), scale)
        return 2 * (fit.log_likelihood - gev.logpdf(x).sum() - 118 * gev.logcdf(1290))

    band, start = fit.band(100), [np.log(fit.params["alpha"]), fit.params["k"]]
    for level in (band.lower, band.upper):
        assert optimize.minimize(deviance, start, (level,), "Nelder-Mead").fun == pytest.approx(2.7055, abs=0.01)


def test_without_history_the_plain_fits_come_back():
    floods = fc.Chronology(GAUGED, [(1950, 1994, 0, None)])
    assert fc.fit(floods, "lp3", "ema", low_outliers=None).params == pytest.approx(fc.fit(FLOODS, "lp3", "mom").params)
    assert fc.fit(floods, "gev", "ml").params == fc.fit(FLOODS, "gev", "ml").params


@settings(derandomize=True, max_examples=15, deadline=None, database=None)
@given(st.integers(0, 1000), st.floats(0.01, 1e3), st.integers(0, 3))
def test_one_record_and_a_batch_agree_in_any_unit(seed, unit, zeros):
    records = fc.distribution("lp3", mu=3, sigma=0.4, gamma=-0.8).sample((3, 40), seed)
    records[:, :zeros] = 0
    alone = [fc.fit(unit * x, "lp3", "ema").return_level(100) for x in records]
    assert alone == pytest.approx(unit * fc.fit_many(records, "lp3", "ema").return_level(100), rel=1e-7)


def test_plotting_positions():
    table = chronology_of(SIMULATED["cases"][6]).table().set_index("lower")["aep"]
    assert [table[6390], table[3450]] == pytest.approx([0.004658, 0.045894], abs=1e-6)


def test_the_later_period_wins_and_gaps_are_said():
    floods = fc.Chronology(GAUGED, [(1900, 1999, 5000, None), (1950, 1996, 0, None)])
    assert floods.table()["kind"].value_counts().to_dict() == {"quiet": 53, "gauged": 45}
    assert "1995, 1996" in str(next(note for note in fc.fit(floods).notes if note.code == "unknown_years"))


@pytest.mark.parametrize(
    ("peak", "period", "cause"),
    [
        ((1920, 300, 300), (1900, 1949, 5000, None), "1920 .300. lies below the threshold of 5000 in threshold row 1"),
        ((1920, 9000, 7000), (1900, 1949, 5000, None), "Flood row 46 has its lower limit, 9000, above"),
        ((1950, 9000, 9000), (1900, 1949, 5000, None), "Flood row 46 repeats the year 1950"),
        ((1920, 9000, 9000), (1949, 1900, 5000, None), "Threshold row 1 ends in 1900"),
        ((1920, None, 9000), (1900, 1949, 5000, None), "Flood row 46 lacks its lower limit"),
        ((1920, 9000, 9000), (-900_000, 1949, 5000, None), "mistyped year"),
    ],
)
def test_a_wrong_row_is_named(peak, period, cause):
    with pytest.raises(fc.FreqError, match=cause):
        fc.Chronology([*GAUGED, peak], [period], [peak[0]])


def test_a_method_that_cannot_use_the_history_offers_one_that_can():
    with pytest.raises(fc.FreqError, match=r"cannot use historic floods.*ema"):
        fc.fit(chronology_of(SIMULATED["cases"][0]), "gev", "lmom")
    with pytest.raises(fc.FreqError, match="needs the regional skew"):
        fc.fit(FLOODS, "lp3", "ema", skew="weighted")


def test_a_chronology_follows_the_files_codes_and_says_what_it_assumed():
    floods = fc.chronology(fc.read(PEAK_FILE))
    assert floods.historic == (1913, 1936) and floods.thresholds[1] == (1913, 1949, 7000, np.inf)
    assert floods.peaks[2:5] == ((1950, 0, FLOODS[0]), (1951, FLOODS[1], np.inf), GAUGED[4])
    assert {"assumed_threshold", "highest_since", "unfit_peaks", "regulated_peaks"} <= codes(floods.notes)
    assert GAUGED[3] in fc.chronology(fc.read(PEAK_FILE), regulated=True).peaks


def test_a_specification_file():
    floods = fc.chronology(fc.read(PEAK_FILE), specification=SPECIFICATION)
    assert floods.historic == (1890, 1913, 1936) and floods.thresholds[1] == (1880, 1949, 6500, np.inf)
    assert (1960, 777, 777) in floods.peaks and GAUGED[3] in floods.peaks
    fit = fc.fit(floods, "lp3", "ema")
    assert fit.options == {"regional_skew": (-0.3, 0.25), "skew": "weighted", "weighting": "hwn", "low_outliers": 400}
    assert "not used: I ASCI, O Plot, Latitude." in " ".join(map(str, fit.notes))
    with pytest.raises(fc.FreqError, match=r"Line 8 .* needs 3 numbers"):
        fc.chronology(fc.read(PEAK_FILE), specification=SPECIFICATION.replace(b"12000", b""))


def test_what_a_specification_leaves_open_is_said():
    def specified(lines):
        return fc.chronology(fc.read(PEAK_FILE), specification=f"Station 01234500\n{lines}".encode())

    assert "no_threshold" in codes(specified("PCPT_Thresh 1950 1994 0 1E+20").notes)
    for lines, cause in (("GenSkew -0.5", "needs two numbers"), ("LOType FIXED", "threshold is not a number")):
        with pytest.raises(fc.FreqError, match=cause):
            fc.fit(specified(lines), "lp3", "ema")
