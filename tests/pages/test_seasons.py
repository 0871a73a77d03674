"""Two seasons by every route, and pins that keep their season and duration."""

import io
import json

import numpy as np
import openpyxl
import pytest

import freqcore as fc
import freqlab
from freqcore import cli
from freqcore.examples import EXAMPLES, load_example
from freqlab import launcher
from freqlab.report.contents import Report
from freqlab.report.script import script
from freqlab.report.workbook import workbook
from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.pins import other_pins, with_pin
from freqlab.state.settings import MOST_PINS
from freqlab.state.source import Source
from tests.pages.driving import change, charts, click, open_page, run, said, table
from tests.support import FLOODS, ROOT, annual_csv, codes

DAILY = load_example("usgs-daily")
FILE = str(ROOT / "freqcore/examples" / EXAMPLES["usgs-daily"].file)
SPLIT = {"combined": True, "split_first": 6, "split_last": 10}
GUMBEL = "Gumbel · L-moments"


def fit_of(dist="gum", **choices):
    return fc.fit(fc.sample(DAILY, **choices), dist)


UNION = fc.combine([fit_of(season=(6, 10)), fit_of(season=(11, 5))])


def river(**settings):
    analysis = Analysis.of_example("usgs-daily")
    analysis.change(series="maxima", dist="gum", method="lmom", replicates=200)
    analysis.change(**settings)
    return analysis


def reopened(analysis):
    found = saved.restore(saved.save(analysis)), address.analysis_at(address.query_of(analysis.document))
    assert [messages for _, messages in found] == [[], []]
    return [each for each, _ in found]


def sheets(analysis):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Report.of(analysis))))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_fit_draws_the_seasons_their_union_and_the_annual_fit():
    analysis = river(split_first=6, split_last=10)
    app = click(open_page("fit", analysis=analysis), "Split into two seasons")
    assert analysis.fit.return_level(100) == pytest.approx(UNION.return_level(100))
    names = ("two seasons", "June to October", "November to May", "through the annual maxima", "band", "Observed")
    assert all(name in charts(app) for name in names)
    assert f"annual maxima gives {fit_of().return_level(100):.1f}" in said(app.caption)
    for view in ("density", "qq"):
        assert "two seasons" in charts(change(app, view=view))
    click(app, "Back to one curve for the year")
    assert analysis.fit.return_level(100) == pytest.approx(fit_of().return_level(100))


def test_the_browser_does_not_redraw_a_union_as_an_annual_fit():
    app = open_page("fit", analysis=river(dist="ll2", method="gm", **SPLIT))
    assert '"layer"' not in charts(app) and not any("<div data-orders" in each.proto.body for each in app.get("html"))


def test_the_union_in_the_report_the_script_the_saved_file_and_a_link():
    analysis, expected = river(**SPLIT, predictive=True), UNION.table([100], replicates=200, predictive=True).iloc[0]
    for each in reopened(analysis):
        assert each.fit.return_level(100) == pytest.approx(expected["estimate"])
    book, names = sheets(analysis), {}
    assert book["Design values"][-1][1:] == pytest.approx(tuple(expected[["estimate", "lower", "upper", "predictive"]]))
    assert [row[0] for row in book["Estimates"][1:]] == [f"Adopted: {GUMBEL}, two seasons", GUMBEL]
    assert {"Seasons", "Design values by season", "Parameters of the seasons"} <= book.keys()
    exec(script(Report.of(analysis)), names)
    assert names["of_union"].iloc[-1].tolist() == pytest.approx(expected.tolist())
    analysis.change(adopted="gev:lmom")
    assert sheets(analysis)["Estimates"][-1][:2] == (f"{GUMBEL}, two seasons", pytest.approx(expected["estimate"]))


@pytest.mark.parametrize("page", ["data", "compare", "report", "simulate"])
def test_other_pages_with_a_union(page):
    app = open_page(page, analysis=river(**SPLIT, compared=["gev:lmom"]))
    assert not app.error
    assert page != "compare" or f"{GUMBEL}, two seasons" in charts(app)


def test_the_commands_and_plot(capsys, tmp_path):
    flags = [FILE, "--dist", "gum", "--two-seasons", "6", "10"]
    assert cli.main(["fit", *flags, "--json"]) == 0
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert station["design_values"][-1]["upper"] == pytest.approx(UNION.band(100).upper)
    assert station["two_seasons"]["annual_fit"] == pytest.approx(fit_of().return_level(100))
    assert launcher.main(["report", *flags, "-o", str(tmp_path / "study.html")]) == 0
    assert "two seasons" in capsys.readouterr().out
    assert {"June to October", "November to May"} <= {trace.name for trace in freqlab.plot(UNION).data}


def test_annual_peaks_say_what_they_cannot_tell(capsys, tmp_path):
    rows = (f"{1950 + at}-{5 if at % 3 else 11:02}-{1 + at % 28:02},{x}" for at, x in enumerate(FLOODS))
    content = "\n".join(["Date,Peak flow (m3/s)", *rows]).encode()
    app = open_page("data", content)
    assert "Day of the year" not in charts(app)
    app.session_state["flood-days"] = True
    assert "Day of the year" in charts(run(app)) and "maximum in that year is unknown" in said(app.caption)
    assert "Split into two seasons" not in [each.label for each in open_page("fit", content).button]
    (file := tmp_path / "peaks.csv").write_bytes(content)
    assert cli.main(["fit", str(file), "--two-seasons", "4", "8"]) == 1
    assert "maximum in that year is unknown" in capsys.readouterr().err


def test_a_year_set_aside_leaves_only_its_own_season():
    analysis = river(**SPLIT)
    before, largest = analysis.document.answer.season_samples, analysis.sample.values.idxmax()
    analysis.change(aside=[str(largest)])
    gone = [value for each in analysis.document.answer.season_samples for value in each.set_aside.values()]
    assert gone == [max(each.values.max() for each in before)]


def test_a_blend_is_not_applied_to_a_season_and_a_season_suspends_the_split():
    analysis = river(dist="glo", method="blend", **SPLIT)
    assert analysis.fit.method == "lmom" and "seasons_not_blended" in codes(analysis.answer.notes)
    analysis.change(method="lmom", season_first=6, season_last=10)
    assert not analysis.combined and analysis.fit.params == pytest.approx(fit_of("glo", season=(6, 10)).params)


def test_a_pin_outlasts_a_change_of_season_and_duration():
    analysis = river(season_first=6, season_last=10)
    app = click(open_page("fit", analysis=analysis), "Pin curve")
    assert "Pinned" not in charts(app)
    click(change(app, season_first=0, maxima_days=3), "Pin curve")
    change(app, maxima_days=1)
    assert all(f"Pinned: {words} maximum" in charts(app) for words in ("June to October", "Annual 3-day"))
    expected = [fit_of(season=(6, 10)).return_level(100), fit_of(days=3).return_level(100)]
    for each in (analysis, *reopened(analysis)):
        assert [pin.fit.return_level(100) for pin in other_pins(each.document)] == pytest.approx(expected)
    assert [row[1] for row in sheets(analysis)["Estimates"][2:]] == pytest.approx(expected)
    assert analysis.settings.request.orders.shortlist == ()
    for other, words in ({"view": "qq"}, "other values"), ({"view": "curve", "total": True}, "It is of means in"):
        assert "Pinned" not in charts(change(app, **other)) and words in said(app.caption)
    assert "Pinned" not in charts(change(app, total=False, series="minima")) and "another quantity" in said(app.caption)


def test_a_pin_keeps_a_typed_duration():
    analysis = river(duration="5 d")
    analysis.apply(with_pin, analysis.model, False)
    analysis.change(duration="2 d")
    for each in reopened(analysis):
        (pin,) = other_pins(each.document)
        assert "5-day" in pin.label and pin.fit.params == pytest.approx(fit_of(days=5).params)


def test_the_shortlist_has_only_the_pins_of_its_sample():
    analysis = river(dist="ll2", method="gm", maxima_days=3)
    analysis.apply(with_pin, analysis.model, False)
    analysis.change(maxima_days=1)
    analysis.apply(with_pin, analysis.model.at(0, 1), False)
    assert len(table(open_page("orders", analysis=analysis), "Shortlist")) == 2


def test_a_pinned_union_stays_one():
    analysis = river(**SPLIT)
    analysis.apply(with_pin, analysis.model, True)
    assert not other_pins(analysis.document)
    analysis.change(combined=False, split_first=2, dist="gev")
    for each in (analysis, *reopened(analysis)):
        assert other_pins(each.document)[0].fit.return_level(100) == pytest.approx(UNION.return_level(100))


def test_an_older_pin_is_still_a_model_of_the_sample_shown():
    analysis, _ = address.analysis_at(
        {"example": "usgs-daily", "series": "maxima", "pins": "gum:lmom", "maxima_days": "3"}
    )
    (model,) = analysis.settings.pinned_models
    assert analysis.fit_of(model).params == pytest.approx(fit_of(days=3).params)


def test_five_pins_stay_and_a_list_of_peaks_has_no_seasons():
    analysis = river(pins=["gev:lmom"])
    for days in np.arange(2, 8):
        analysis.change(maxima_days=days)
        analysis.apply(with_pin, analysis.model, False)
    assert (analysis.settings.pins, len(analysis.settings.sample_pins)) == ((), MOST_PINS)
    analysis.load(Source((("peaks.csv", annual_csv(FLOODS)),)))
    assert all("continuous record" in pin.refusal for pin in other_pins(analysis.document))


@pytest.mark.parametrize("code", ["gev:lmom;station=1", "gev:lmom;maxima_days=0", "gev:lmom;series=peaks", ";total=1"])
def test_a_wrong_pin_in_a_link_is_refused(code):
    analysis, (message,) = address.analysis_at({"sample_pins": code})
    assert "was not used" in message and not analysis.settings.sample_pins
