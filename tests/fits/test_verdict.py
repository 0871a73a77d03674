"""The verdict covers all that is shown, and the suggestion, the ranking and the advice agree with it."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from benchmarks import sweep
from freqcore.assessment.verdict import remedies
from freqcore.curves.design_values import BandChoice
from freqcore.printing import as_text
from tests.pages.driving import open_page, said, table
from tests.support import FLOODS, SHARED, annual_csv, codes, needs_shared

GEV = fc.distribution("gev", xi=100, alpha=35, k=-0.15)
# USGS 06765000, in cfs.
TEN_PEAKS = [906, 4840, 1990, 880, 360, 33800, 982, 1530, 7750, 6840]


@cache
def network(name):
    return fc.read(SHARED / sweep.NETWORKS[name])


def test_a_value_with_no_useful_limit_is_poor_and_the_limit_is_put_in_words():
    fit = fc.fit(TEN_PEAKS, "gev")
    assert fit.band(100).upper > 1e9
    assert fit.verdict.level == "poor"
    assert "has no useful limit. A longer record would help" in fit.verdict.reasons[0]
    assert as_text(BandChoice().design(fit, 100).labelled()).endswith("off scale")
    for page in ("fit", "report"):
        app = open_page(page, annual_csv(TEN_PEAKS), dist="gev", method="lmom")
        assert table(app, "Design values")["100"][2] == "off scale"
        assert "poor." in said(app.warning).lower() and not app.success
    assert "to off scale" in said(open_page("data", annual_csv(TEN_PEAKS), dist="gev", method="lmom").caption)
    assert "off scale" in list(open_page("compare", annual_csv(TEN_PEAKS), replicates=200).dataframe[0].value["Upper"])


def test_a_good_verdict_says_how_well_the_value_is_known():
    fit = fc.fit(GEV.sample(60, 1), "gev")
    band = fit.band(100)
    assert fit.verdict.level == "good"
    assert f"{1 - band.lower / band.estimate:.0%} lower or {band.upper / band.estimate - 1:.0%} higher" in str(
        fit.verdict
    )


def test_a_row_that_the_user_adds_is_judged_too():
    fit = fc.fit(GEV.sample(60, 1), "gev")
    verdict = BandChoice().design(fit, [100, 1e6]).verdict
    assert verdict.level == "doubtful"
    assert "1,000,000-year value" in verdict.reasons[0]
    assert BandChoice().design(fit, [2]).verdict == fit.verdict


def test_a_curve_that_misses_the_common_values_is_not_good():
    app = open_page("fit", l1=-1.9, l2=1.7)
    assert not app.success
    words = said(app.warning)
    assert "2-year value is 151, where other families that fit give" in words
    assert words.count("The orders hold the shape") == 1


def test_a_well_fitted_record_of_fifty_years_is_usually_good():
    levels = [fc.fit(fc.sample(pd.Series(x, range(1970, 2020)))).verdict.level for x in GEV.sample((60, 50), 3)]
    assert levels.count("good") >= 42


def test_a_predictive_value_outside_the_limits_has_a_warning():
    found = fc.fit(GEV.sample(15, 2), "gev").table([10, 10_000], predictive=True)
    assert (found["predictive"] > found["upper"]).tolist() == [False, True]
    assert "predictive_outside" in codes(found.attrs["notes"])


def test_a_long_extrapolation_is_mentioned_once():
    app = open_page("fit", annual_csv(FLOODS[:15]), periods="50, 500")
    assert said(app.caption).count("times the record's length") == 1


@pytest.mark.parametrize("seed", range(12))
def test_the_suggestion_the_verdict_the_ranking_and_the_advice_agree(seed):
    x = fc.distribution("glo", xi=100, alpha=20, k=-0.2).sample(40, seed) * np.where(
        np.arange(40) == 0, 1 + seed / 4, 1
    )
    sample = fc.sample(x)
    fit, ranking = fc.fit(sample), fc.compare(sample, replicates=100)
    assert ranking["dist"][0] == fit.dist
    assert not [way for way in remedies(fit.verdict) if way.model]
    for row in ranking.itertuples():
        verdict = fc.fit(sample, row.dist, row.method).verdict
        assert {way.model.dist for way in remedies(verdict) if way.model} <= {fit.dist}
        assert row.standing in ("Fits", "Fits less well") or verdict.level != "good"
        assert verdict.level == "poor" or not row.standing.startswith("Rejected")
    if seed % 4 == 0:
        assert fc.advise(sample, "wei2", "gm", replicates=160).better_model.startswith(fit.dist)


def test_compare_opens_with_the_model_to_take_and_marks_its_row():
    app = open_page("compare", annual_csv(FLOODS), dist="nor", method="mom", replicates=200)
    assert "Take Generalized logistic · Blended L-moments." in said(app.markdown)
    assert [name.endswith("★") for name in app.dataframe[0].value["Fit"]] == [True] + [False] * 6


def test_orders_shows_no_pairs_value_once_the_fit_has_no_orders():
    app = open_page("orders", example="fish-maxima", dist="ll2", method="ml", replicates=200)
    assert list(table(app, "Shortlist")) == ["Maximum likelihood"]
    sent = "".join(each.proto.json for each in app.get("bidi_component"))
    assert '"caption": ""' in sent or '"caption":""' in sent


@needs_shared
def test_real_stations_on_which_the_pages_disagreed():
    lows = fc.sample(fc.read(SHARED / "files/hidroweb/vazoes_C_79400000.csv"), series="minima")
    assert "where other families that fit give" in str(fc.fit(lows).verdict)
    assert fc.compare(lows, T=10, replicates=100)["dist"][0] == fc.fit(lows).dist
    assert "where other families that fit give" in str(fc.fit(network("Nebraska")["06763500"], "lp3", "ema").verdict)
    floods = fc.sample(fc.read(SHARED / "files/usgs_rdb_peaks/usgs_06191500_annual_peak_flow.rdb"))
    assert fc.compare(floods, replicates=100).loc[0, ["dist", "standing"]].tolist() == [fc.fit(floods).dist, "Fits"]


@needs_shared
@pytest.mark.parametrize("kind", sweep.CURVES)
@pytest.mark.parametrize("name", sweep.NETWORKS)
def test_a_part_of_the_sweep(name, kind):
    data, checked = network(name), 0
    known = ["06765000", "06463080", "06791800", "06827500"] if name == "Nebraska" else []
    for station in (*known, *list(data)[::30]):
        try:
            curve = sweep.CURVES[kind](data[station])
        except fc.FreqError:
            continue
        assert not sweep.breaches(curve), station
        checked += 1
    assert checked >= 3
