"""Historic floods and Bulletin 17C on the pages, in the report, in a saved file and in the command."""

import json

import pytest

import freqcore as fc
from freqcore import cli
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.script import script
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.specification import with_specification
from tests.pages.driving import change, charts, click, open_page, said, table, with_parameters
from tests.support import PEAK_FILE, SPECIFICATION


def apply_specification(analysis, content):
    analysis.document, messages = with_specification(analysis.document, content)
    return messages


def test_the_example_gives_the_bulletins_moments_and_says_what_the_history_changed():
    app = open_page("fit", example="arkansas-history")
    assert list(app.session_state["analysis"].fit.params.values()) == pytest.approx(
        [3.8857772, 0.2459209, 0.8178499], abs=1e-5
    )
    assert table(with_parameters(app), "Moments and skews")["Years"] == ["840"]
    assert "From the gauged peaks alone it is" in said(app.caption)
    assert "Interval" in charts(app) and "Annual exceedance probability" in charts(app)


@pytest.mark.parametrize(
    ("button", "model"), [("Bulletin 17C", ("lp3", "ema")), ("Use the historic floods", ("gev", "ml"))]
)
def test_a_peak_file_offers_a_method_that_uses_its_history(button, model):
    app = open_page("fit", PEAK_FILE, dist="gev", method="lmom")
    assert "cannot use the historic floods" in said(app.warning)
    app = click(app, button)
    expected = fc.fit(fc.chronology(fc.read(PEAK_FILE)), *model)
    assert app.session_state["analysis"].fit.params == pytest.approx(expected.params)
    assert "It was assumed that from 1913 to 1949" in said(app.warning) and "Historic" in charts(app)


def test_a_wrong_row_is_named_and_kept_and_rows_follow_the_unit():
    app = open_page("data", PEAK_FILE, floods="1913:9000:9000;1920:300:300")
    assert "flood of 1920 (300) lies below the threshold of 7000 in threshold row 2" in said(app.error)
    analysis = app.session_state["analysis"]
    assert analysis.settings.floods[1] == (1920, 300, 300)
    change(app, floods="1913:9000:9500", dist="lp3", method="ema")
    before = analysis.fit.return_level(100)
    analysis.change(to_unit="m³/s")
    assert analysis.fit.return_level(100) == pytest.approx(before * 0.3048**3)


def test_a_specification_gives_the_same_numbers_by_every_route(tmp_path, capsys):
    expected = fc.fit(fc.chronology(fc.read(PEAK_FILE), specification=SPECIFICATION), "lp3", "ema").band(100)
    analysis = open_page("data", PEAK_FILE).session_state["analysis"]
    assert "Latitude" in apply_specification(analysis, SPECIFICATION)[0]
    restored, messages = saved.restore(saved.save(analysis))
    assert not messages and restored.answer.design.upper[-1] == pytest.approx(expected.upper)

    report, scope = Report.of(restored), {}
    exec(script(report), scope)
    assert scope["band"].upper[-1] == pytest.approx(expected.upper)
    page = html_report(report).decode()
    assert all(
        words in page for words in ("Low outliers", "</b> Perception thresholds", "by the hwn rule", "not endorsed")
    )

    (tmp_path / "a").write_bytes(PEAK_FILE)
    (tmp_path / "b").write_bytes(SPECIFICATION)
    capsys.readouterr()
    cli.main(["fit", str(tmp_path / "a"), "--psf", str(tmp_path / "b"), "--json"])
    (station,) = json.loads(capsys.readouterr().out)["stations"]
    assert station["design_values"][-1]["upper"] == pytest.approx(expected.upper)


def test_a_specification_for_other_stations_changes_nothing():
    analysis = Analysis.of_example("fish-maxima")
    with pytest.raises(fc.FreqError, match="which the data lack"):
        apply_specification(analysis, SPECIFICATION)
    assert analysis.model.code == "gev:lmom"


def test_a_specification_keeps_typed_rows_or_says_that_it_replaced_them():
    analysis = open_page("data", PEAK_FILE, floods="1920:8000:8000").session_state["analysis"]
    assert not apply_specification(analysis, b"Station 01234500\nSkewOpt Station")
    assert analysis.settings.floods == ((1920, 8000, 8000),)
    assert "replace the earlier ones" in apply_specification(analysis, SPECIFICATION)[-1]
