"""Whole fits from PeakFQ's own files, against PeakFQ's results. The files may not be redistributed."""

import json
from functools import cache

import numpy as np
import pytest

import freqcore as fc
from freqcore.io.specification import read_specification
from tests.support import SHARED, codes, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "peakfq"
SETS = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.exists() else {}
RUNS = [run for each in SETS.values() for run in each["runs"]]
PRINTED = 0.05  # PeakFQ prints one decimal


@cache
def records(peaks):
    return {name.split()[0]: record for name, record in fc.read(FOLDER / peaks).items()}


def fitted(run, station):
    return fc.fit(fc.chronology(records(run["peaks"])[station], specification=FOLDER / run["psf"]), "lp3", "ema")


def run_of(name):
    return next(run for run in RUNS if run["psf"].endswith(f"/{name}.psf"))


def assert_agrees(fit, expected, level=0.9):
    band = fit.band([float(T) for T in expected["quantiles"]], level)
    values, *limits = np.array(list(expected["quantiles"].values()), dtype=float).T
    assert (fit.n, fit.low_outliers) == (expected.get("years", fit.n), expected["low_count"])
    assert fit.low_outlier_threshold == pytest.approx(expected["low_threshold"], abs=PRINTED * 1.001)
    assert band.estimate == pytest.approx(values, rel=0.002, abs=PRINTED)
    given = np.array(limits) > 0
    if "rough_limits" not in codes(band.notes):
        assert np.array([band.lower, band.upper])[given] == pytest.approx(
            np.array(limits)[given], rel=0.01, abs=PRINTED
        )


@pytest.mark.parametrize(
    ("run", "station"),
    [
        pytest.param(run, station, id=f"{run['psf']}-{station}")
        for run in RUNS
        for station in run["stations"]
        if not run.get("version_differs")
    ],
)
def test_a_fit_agrees(run, station):
    assert_agrees(fitted(run, station), run["stations"][station], read_specification(FOLDER / run["psf"]).level)


@pytest.mark.parametrize("code", ["code4", "code8"])
def test_a_bounded_peak_is_an_interval_as_in_version_8(code):
    ((station, expected),) = run_of(f"{code}_interval_only")["stations"].items()
    assert_agrees(fitted(run_of(f"{code}_no_interval"), station), expected)


def test_a_regional_skew_needs_its_error_as_in_version_8():
    with pytest.raises(fc.FreqError, match="needs two numbers"):
        fitted(run_of("regional_no_se"), "01329490")
