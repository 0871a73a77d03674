"""An extended record, a pooled curve and a site with no gauge, from the Region page to every other route."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import freqcore as fc
from freqcore import cli
from freqcore.examples import EXAMPLES, load_example
from freqlab import launcher
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.report.workbook import workbook
from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.borrowing import way_back
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.pages.driving import charts, click, control, open_page, run, said, table
from tests.series.test_extension import dated, pair
from tests.support import ROOT, codes

SHORT, LONG = "06803080", "06803000"
RIVERS = load_example("nebraska-region")
FILE = str(ROOT / "freqcore/examples" / EXAMPLES["nebraska-region"].file)
LONGER = fc.extend(RIVERS[SHORT], RIVERS[LONG])
# Invented, so that the mean flood has something to follow.
AREAS = pd.DataFrame({"area": [round(each.values.mean() / 20) + 9 * at for at, each in enumerate(RIVERS.values())]})
AREAS.index = pd.Index(list(RIVERS), name="station")


def nebraska(**settings):
    analysis = Analysis.of_example("nebraska-region")
    analysis.change(station=SHORT, replicates=200, **settings)
    return analysis


def sheets(analysis):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Report.of(analysis))))
    return {sheet.title: list(sheet.values) for sheet in book}


def by_script(analysis):
    names = {}
    exec(script(Report.of(analysis)), names)
    return names


def test_an_extension_from_the_region_page_to_the_report():
    analysis, expected = nebraska(task="extend"), fc.fit(LONGER, "gev").return_level(100)
    app = open_page("region", analysis=analysis)
    assert f"The neighbour {LONG} adds 15 estimated years to the 26 gauged ones." in said(app.markdown)
    click(app, "Use the extended record")
    assert analysis.fit.return_level(100) == pytest.approx(expected)
    for reopened in (saved.restore(saved.save(analysis)), address.analysis_at(address.query_of(analysis.document))):
        assert (reopened[0].fit.return_level(100), reopened[1]) == (pytest.approx(expected), [])
    assert by_script(analysis)["fit"].return_level(100) == pytest.approx(expected)
    book = sheets(analysis)
    assert [row[-1] for row in book["Values"][1:]] == ["estimate"] * 15 + ["gauged"] * 26
    assert "Estimated from the neighbour" in book["Curve"][0]
    assert all(words in str(book["Text"]) for words in ("by MOVE.3", "Screening uses only the 26 gauged values"))
    assert "gauged years alone" in charts(open_page("compare", analysis=analysis, compared=["gum:lmom"]))
    app = open_page("fit", analysis=analysis)
    assert "Estimated from the neighbour" in charts(app)
    assert f"extended by 15 years estimated from {LONG}" in said(app.info)
    click(app, "Back to the gauged years alone")
    assert analysis.fit.n == 26


def test_the_neighbour_holds_for_its_station_and_has_a_way_back_when_it_fails():
    analysis = nebraska(neighbour=LONG)
    analysis.change(station="06803093")
    assert analysis.sample.added.empty
    analysis.change(station=SHORT, last_year=2000)
    app = open_page("fit", analysis=analysis)
    assert f"cannot be extended from {LONG}. This record shares" in said(app.error)
    assert not click(app, "Back to the gauged years alone").error


def test_historic_floods_stay_as_they_are_in_an_extended_record():
    short, long = pair()
    rows = [("01111100", when, x, "") for when, x in dated(short, [11, 3, 9]).items()]
    rows += [("02222200", when, x, "") for when, x in dated(long, [12, 9]).items()]
    rows.append(("01111100", pd.Timestamp("1995-04-01"), 2000, "7"))
    lines = [f"USGS,{site},{when:%Y-%m-%d},{x:.1f},{code}" for site, when, x, code in sorted(rows)]
    analysis = Analysis.of_example()
    analysis.load(Source((("peaks.csv", "\n".join(["agency_cd,site_no,peak_dt,peak_va,peak_cd", *lines]).encode()),)))
    analysis.change(station="01111100", neighbour="02222200", dist="lp3", method="ema")
    years, added = analysis.answer.chronology.table(), analysis.sample.added
    assert (years["kind"][1995], years["lower"][1995], 1995 in added) == ("historic", 2000, False)
    assert years.query("kind == 'estimated'")["lower"].to_dict() == added.to_dict()
    assert by_script(analysis)["fit"].return_level(100) == pytest.approx(analysis.fit.return_level(100))
    analysis.change(thresholds=f"1950:1999:{added.max() - 1}:;2000:2019:0:")
    assert analysis.answer.chronology.table()["kind"][added.idxmax()] == "quiet"
    assert "estimates_overruled" in codes(analysis.fit.notes)


def test_the_pooled_curve_as_the_current_fit():
    analysis = nebraska(dist="gum", method="ml")
    region = fc.regional({name: fc.sample(each) for name, each in RIVERS.items()}, 200, correlation=None)
    expected = region.at(SHORT, "gev").band(100)
    click(open_page("region", analysis=analysis), "Use the pooled curve")
    assert analysis.answer.design.upper[-1] == pytest.approx(expected.upper)
    report = Report.of(analysis)
    assert report.adopted.at(100).upper == pytest.approx([expected.upper])
    assert [model.code for model in report.other_models] == ["gum:ml"]
    assert saved.restore(saved.save(analysis))[0].fit.return_level(100) == pytest.approx(expected.estimate)
    compared = open_page("compare", analysis=analysis, compared=["gum:lmom"]).dataframe[0].value
    assert compared.query("Use == 'Current'")["Fit"].str.endswith("Pooled with the region").tolist() == [True]
    app = open_page("fit", analysis=analysis)
    assert "pooled with 19 other stations" in said(app.info)
    run(control(app.selectbox, "fit-growth").select("glo"))
    assert analysis.fit.return_level(100) == pytest.approx(region.at(SHORT, "glo").return_level(100))
    assert way_back(analysis.document).answer.model.code == "gum:ml"
    run(control(app.selectbox, "fit-method").select("lmom"))
    assert analysis.fit.params == fc.fit(RIVERS[SHORT], "glo").params


def test_the_blend_takes_the_place_of_the_pooled_curve():
    analysis = nebraska(pooled=True)
    click(open_page("region", analysis=analysis), "Use the blend")
    assert analysis.fit.params == pytest.approx(
        fc.fit(RIVERS[SHORT], "gev", "blend", prior=fc.ratio_prior(RIVERS)).params
    )


def test_a_site_is_reported_under_its_own_name_and_without_the_stations_floods():
    analysis = nebraska(task="site", site_name="Mill <b>bridge</b>")
    app = open_page("region", analysis=analysis)
    assert "times the mean" in said(app.markdown)
    analysis.apply(Document.with_table, "attribute_file", ("areas.csv", AREAS.to_csv().encode()))
    app = run(control(run(app).text_input, "region-attribute-area").set_value("1,200.5"))
    expected = fc.ungauged(RIVERS, AREAS, {"area": 1200.5}).band(100, replicates=200)
    assert table(app, "Design values at the site")
    assert "Observed" not in charts(app)
    click(app, "Report this site")
    analysis, _ = saved.restore(saved.save(analysis))
    book = sheets(analysis)
    assert book["Design values"][-1][1:4] == pytest.approx((expected.estimate, expected.lower, expected.upper))
    assert book["Text"][1][1] == "Mill <b>bridge</b>"
    assert not {"Values", "Working", "Estimates", "Screening"} & set(book)
    assert SHORT not in str(book)
    assert by_script(analysis)["at_site"]["upper"].iloc[-1] == pytest.approx(expected.upper)
    assert "Mill" not in str(address.query_of(analysis.document))
    analysis.change(adopted="")
    assert {"Values", "Design values at the site"} <= set(sheets(analysis))


def test_the_flags(tmp_path, capsys):
    def printed(*flags):
        assert cli.main(["fit", FILE, "--station", SHORT, "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)["stations"][0]

    (areas := tmp_path / "areas.csv").write_text(AREAS.to_csv())
    (other := tmp_path / "upstream.csv").write_text(RIVERS[LONG].values.rename("Peak flow (cfs)").to_csv())
    for flags in (["--neighbour", LONG], ["--neighbour-file", str(other)]):
        assert [each["value"] for each in printed(*flags)["extension"]["added"]] == pytest.approx(LONGER.added.tolist())
    site = ["--ungauged", "glo", "--attributes", str(areas), "--site-attributes", "area=300", "--site-name", "Weir"]
    found = printed(*site)["ungauged"]["design_values"][-1]
    assert found["upper"] == pytest.approx(fc.ungauged(RIVERS, AREAS, {"area": 300}).band(100).upper)
    scaled = printed("--ungauged", "gev", "--gauge", LONG, "--area", "3", "--gauge-area", "2", "--exponent", "1")
    assert scaled["ungauged"]["mean_flood"]["value"] == pytest.approx(1.5 * np.mean(RIVERS[LONG].values))
    assert launcher.main(["report", FILE, *site, "--adopt", "ungauged", "-o", str(tmp_path / "site.html")]) == 0
    assert "at Weir is" in (tmp_path / "site.html").read_text(encoding="utf-8")
    assert cli.main(["fit", FILE, "--gauge", LONG]) == 1
    assert "--gauge would have no effect" in capsys.readouterr().err


def test_a_typed_mean_flood_is_asked_for_again_in_another_unit():
    analysis = nebraska(site_from="typed", site_mean="3000", site_error="30", report_ungauged=True)
    assert analysis.reported.site.fit.distribution.lmoments()[0] == pytest.approx(3000)
    analysis.change(to_unit="m³/s")
    with pytest.raises(fc.FreqError, match="Enter the site's mean flood"):
        _ = analysis.reported


def test_a_record_that_no_neighbour_can_extend_is_told_why():
    app = open_page("region", example="simulated-region", task="extend")
    assert "No other station here would add years" in said(app.markdown)
    assert set(app.dataframe[0].value["Why none"]) <= {"Correlation under 0.8", "Under 10 shared years"}
    assert not app.error
