"""What someone gets who touches no setting."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore import cli
from freqcore.assessment.verdict import remedies
from freqcore.series.recipe import SERIES
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source
from tests.support import DEFICITS, FLOODS, SHARED, annual_csv, codes, needs_shared

GEV = fc.distribution("gev", xi=100, alpha=35, k=-0.15)


def deficits(x):
    return fc.Sample("", pd.Series(x).rename_axis("row"), series="deficits")


@pytest.mark.parametrize(
    ("sample", "dist", "words"),
    [
        (fc.sample(FLOODS), "gev", "annual maxima"),
        (fc.sample(FLOODS, tail="lower"), "lp3", "low flows"),
        (fc.sample([0, 0, 0, *DEFICITS], tail="lower"), "wei2", "low flows with zeros"),
        (fc.sample(DEFICITS + 50, threshold=50), "gpa2", "peaks over a threshold"),
        (deficits(DEFICITS), "wei2", "deficits"),
        (fc.sample(fc.read(annual_csv(FLOODS, "Year,Rain (mm)"))), "gev", "rainfall"),
    ],
)
def test_each_kind_of_sample_gets_its_customary_family(sample, dist, words):
    fit = fc.fit(sample)
    assert fit.dist == dist
    assert words in next(note.message for note in fit.notes if note.code == "suggested")


def test_the_customary_family_gives_way_to_clear_evidence():
    fit = fc.fit(deficits(fc.distribution("ln2", mu=2, sigma=1.5).sample(200, 1)))
    assert fit.dist in ("ln2", "ll2")
    assert "clearly better than the usual Weibull" in fit.notes[0].message


def test_a_method_without_a_family_is_refused():
    with pytest.raises(fc.FreqError, match="Name a family"):
        fc.fit(FLOODS, method="ml")


@pytest.mark.parametrize(
    ("parent", "method", "tail"),
    [
        (GEV, "lmom", "upper"),
        (fc.distribution("ll2", alpha=1, beta=1.5), "gm", "upper"),
        (fc.distribution("wei2", a=8, b=2), "lmom", "lower"),
    ],
)
def test_the_right_model_is_seldom_called_poor(parent, method, tail):
    levels = [fc.fit(x, parent.dist, method, tail=tail).verdict.level for x in parent.sample((120, 30), 5)]
    assert levels.count("poor") <= 6


def test_a_wrong_tail_is_called_poor_and_the_way_out_is_better():
    x = fc.distribution("wei2", a=10, b=0.7).sample(80, 3)
    verdict = fc.fit(deficits(x), "ll2", "gm").verdict
    assert verdict.level == "poor"
    assert "other families that fit" in " ".join(verdict.reasons)
    model = remedies(verdict)[0].model
    assert fc.fit(deficits(x), model.dist, model.method).verdict.level == "good"


def test_a_drift_makes_a_good_fit_doubtful():
    x = pd.Series(GEV.sample(70, 4) + 60 * (np.arange(70) > 30), range(1950, 2020))
    verdict = fc.fit(x, "gev").verdict
    assert verdict.level == "doubtful"
    assert "drift with time" in verdict.reasons[-1]
    assert 1975 < remedies(verdict)[-1].choices["first_year"] < 1987
    assert "drift" not in str(fc.fit(np.sort(x), "gev").verdict)


@settings(max_examples=10)
@given(st.integers(0, 999), st.sampled_from([0.0283168, 35.3147, 1000.0]))
def test_no_unit_changes_the_suggestion_or_the_verdict(seed, factor):
    one, other = (fc.fit(GEV.sample(35, seed) * scale) for scale in (1, factor))
    assert (one.dist, one.verdict.level) == (other.dist, other.verdict.level)


def test_the_command_suggests_and_judges(tmp_path, capsys):
    (path := tmp_path / "lows.csv").write_bytes(annual_csv(FLOODS, "Year,Minimum flow"))
    assert cli.main(["fit", str(path), "--dist", "auto", "--json"]) == 0
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    fit = fc.fit(fc.sample(fc.read(path), tail="lower"))
    assert (station["tail"], station["dist"], station["verdict"]["level"]) == ("lower", fit.dist, fit.verdict.level)
    cli.main(["fit", str(path)])
    assert "Verdict: Poor. These are minima" in (text := capsys.readouterr().out)
    assert "--tail lower" in text


@needs_shared
@pytest.mark.parametrize("path", sorted((SHARED / "files").glob("*/*")), ids=lambda path: path.name)
def test_every_real_file_gives_a_believable_value_or_a_poor_verdict(path):
    analysis = Analysis.of_example()
    analysis.load(Source(((path.name, path.read_bytes()),)))
    for series in SERIES if analysis.record.kind == "continuous" else ["maxima"]:
        analysis.change(series=series)
        try:
            fit, x = analysis.fit, analysis.sample.values
        except fc.FreqError as error:  # the file does not allow this series
            assert any(cause in str(error) for cause in ("Too few values", "No year has", "No flow is below"))
            continue
        believable = (x.quantile(0.8), 2.5 * x.max()) if fit.tail == "upper" else (0, x.median())
        assert fit.verdict.level == "poor" or believable[0] <= fit.return_level(100) <= believable[1]
        assert "suggested" not in codes(fit.notes)  # it was written into the settings


def test_a_fit_that_warns_of_a_light_tail_is_not_called_good():
    records = fc.distribution("gev", xi=100, alpha=35, k=-0.15).sample((200, 34), 0)
    fits = [fc.fit(x, "gum") for x in records]
    warned = [fit for fit in fits if "unlikely_extreme" in [note.code for note in fit.notes]]
    assert len(warned) > 5
    assert all("very unlikely in a record this long" in str(fit.verdict) for fit in warned)
