"""The Report page shows what will be sent, and the pages before it hand their work on."""

from freqcore.wording import figure
from tests.pages.driving import click, control, open_page, run, said, table
from tests.support import FLOODS, annual_csv


def folds(app):
    return [fold.label for fold in app.expander]


def onward(app):
    """The harness has no other page to switch to, so the Report page is opened on the same analysis."""
    next(button for button in app.button if button.label == "Next: Report").click().run()
    return open_page("report", analysis=app.session_state["analysis"])


def test_next_from_region_gives_a_report_that_has_the_region_and_may_adopt_it():
    region = open_page("region", example="simulated-region", replicates=200)
    pooled = table(region, "Station, pooled")["100"][:3]
    app = onward(region)
    assert "Region" in folds(app) and table(app, "Pooled design values") is None
    app.session_state["chapter-region"] = True
    assert table(run(app), "Pooled design values")["100"][:3] == pooled
    app = run(control(app.selectbox, "report-adopted").select("region"))
    assert table(app, "Design values")["100"] == pooled
    app = run(control(app.checkbox, "report-section-region").uncheck())
    assert "Region" not in folds(app)
    assert table(app, "Design values")["100"][0] == figure(app.session_state["analysis"].fit.return_level(100))


def test_next_from_trend_adds_it_unless_it_cannot_be_made():
    app = onward(open_page("trend", annual_csv(FLOODS), replicates=200, trend_dist="gum"))
    assert "Trend" in folds(app)
    trend = open_page("trend", annual_csv(FLOODS), replicates=200, follows="step")
    app = onward(trend)
    assert "Trend" not in folds(app) and table(app, "Design values")


def test_fields_and_sections_are_shown_as_they_are_chosen():
    app = open_page("report", example="fish-maxima", replicates=200)
    app = run(control(app.text_input, "report-report_project").input("**Dam** <b>"))
    assert "**Project:** **Dam** <b>" in said(app.markdown)
    assert "Working" not in folds(app)
    assert "Working" in folds(run(control(app.checkbox, "report-section-working").check()))


def test_many_stations_have_a_summary_and_their_file_is_made_on_request():
    chosen = {"report_covers": "chosen", "report_stations": ["Simulated 02", "Simulated 03"]}
    app = open_page("report", example="simulated-region", replicates=200, **chosen)
    assert list(table(app, "Stations")) == chosen["report_stations"]
    app = run(click(app, "Make the Excel workbook"))
    assert "Excel workbook" in [button.proto.label for button in app.get("download_button")]
