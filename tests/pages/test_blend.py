"""Every route gives a blend the same prior, and so the library's numbers."""

import json

import pandas as pd
import pytest

import freqcore as fc
from freqcore import cli
from freqcore.examples import EXAMPLES
from freqcore.wording import figure
from freqlab import launcher
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.blending import blend_with_region
from freqlab.state.changes import form_region, with_suggested_model
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.pages.driving import charts, click, open_page, run, said, table
from tests.support import FLOODS, ROOT, annual_csv

FILE = ROOT / "freqcore/examples" / EXAMPLES["nebraska-region"].file
DATA = fc.read(FILE)
NAMES = list(DATA)
# An invented attribute that follows each station's L-Cv, so that the prior takes it.
ATTRIBUTES = pd.DataFrame(
    {"index": [round(each.values.std() / each.values.mean(), 1) for each in DATA.values()]}, NAMES
)
ATTRIBUTE_FILE = ATTRIBUTES.to_csv(index_label="station").encode()
TYPED = {"prior_l_cv": 0.4, "prior_l_skewness": 0.3, "prior_log_cv_sd": 0.2, "prior_skewness_sd": 0.05}


def by_library(prior):
    return fc.fit(DATA[NAMES[0]], "glo", "blend", prior=prior)


def blended(**settings):
    analysis = Analysis.of_example("nebraska-region")
    analysis.change(dist="glo", method="blend", replicates=200, **settings)
    return analysis


@pytest.mark.parametrize(
    ("settings", "flags", "make"),
    [
        ({}, ["--prior", "shipped"], lambda: None),
        ({"prior_source": "network", "outside": NAMES[9:]}, ["--prior", "network"], lambda: fc.ratio_prior(DATA)),
        (
            {"prior_source": "region", "outside": NAMES[9:]},
            ["--prior-stations", *NAMES[:9]],
            lambda: fc.ratio_prior({name: DATA[name] for name in NAMES[:9]}),
        ),
        (
            {"prior_source": "typed"} | TYPED,
            ["--prior-ratios", "0.4", "0.3", "0.2", "0.05", "0"],
            lambda: fc.RatioPrior(0.4, 0.3, 0.2, 0.05),
        ),
    ],
)
def test_links_files_scripts_and_commands_agree(settings, flags, make, capsys):
    fit, analysis = by_library(make()), blended(**settings)
    expected = pytest.approx(fit.return_level(100))
    linked, _ = address.analysis_at(address.query_of(analysis.document))
    restored, messages = saved.restore(saved.save(analysis))
    assert [each.answer.fit.return_level(100) for each in (analysis, linked, restored)] == [expected] * 3
    assert not messages
    exec(script(Report.of(analysis)), found := {})
    assert found["band"].upper[-1] == pytest.approx(fit.band(100, replicates=200).upper)
    capsys.readouterr()
    assert (
        cli.main(["fit", str(FILE), "--station", NAMES[0], "--dist", "glo", "--method", "blend", "--json", *flags]) == 0
    )
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert station["design_values"][-1]["value"] == expected
    assert station["blend"]["record_alone"] == pytest.approx(fc.fit(DATA[NAMES[0]], "glo").return_level(100))


def test_attributes_reach_the_prior_and_the_report(tmp_path):
    fit = by_library(fc.ratio_prior(DATA, ATTRIBUTES))
    assert fit.options["prior"].attributes == ("index",)
    analysis = blended(prior_source="region")
    analysis.apply(Document.with_table, "attribute_file", ("traits.csv", ATTRIBUTE_FILE))
    assert analysis.fit.return_level(100) == pytest.approx(fit.return_level(100))
    analysis.change(outside=NAMES[:1])  # a station outside the region still borrows at its own attributes
    assert analysis.fit.options["prior"].attributes == ("index",)
    (traits := tmp_path / "traits.csv").write_bytes(ATTRIBUTE_FILE)
    flags = ["--station", NAMES[0], "--dist", "glo", "--method", "blend", "--prior", "network"]
    output = tmp_path / "study.html"
    assert launcher.main(["report", str(FILE), *flags, "--prior-attributes", str(traits), "-o", str(output)]) == 0
    markup = output.read_text(encoding="utf-8")
    for words in (figure(fit.return_level(100)), "19 other stations, allowing for index", "traits.csv", "blend-0"):
        assert words in markup


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--prior", "network"], "Add --method blend"), (["--method", "blend", "--prior-attributes", "x"], "Add --prior")],
)
def test_an_idle_flag_is_refused(flags, cause, capsys):
    assert cli.main(["fit", str(FILE), *flags]) == 1
    assert cause in capsys.readouterr().err


def test_the_region_becomes_the_prior_of_the_current_fit():
    analysis = Analysis.of_example("nebraska-region")
    analysis.apply(form_region, NAMES, NAMES[:3])
    with pytest.raises(fc.FreqError, match="at least 5 stations"):
        analysis.apply(blend_with_region)
    analysis.apply(form_region, NAMES, NAMES[:7])
    analysis.apply(blend_with_region, "kap")
    assert (analysis.model.code, analysis.fit.options["prior"].stations) == ("glo:blend", 6)
    assert with_suggested_model(analysis.document).settings.prior_source == "shipped"
    analysis.load(Source((("other.csv", annual_csv(FLOODS)),)))
    assert analysis.fit.options == {}


def test_the_fit_page_shows_the_blend_and_the_way_back():
    app = open_page("fit", analysis=blended(prior_source="network"))
    assert table(app, "Design values")["100"][0] == figure(by_library(fc.ratio_prior(DATA)).return_level(100))
    assert "the other rivers are worth about" in said(app.caption)
    app.session_state["blend"] = True
    assert "Records of 19 stations" in charts(run(app))
    click(app, "Use the record's own curve")
    assert table(app, "Design values")["100"][0] == figure(fc.fit(DATA[NAMES[0]], "glo").return_level(100))
