"""The Durations page, and its curves in the report, the script, the saved file and links."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.examples import EXAMPLES, load_example
from freqcore.wording import figure
from freqlab import launcher
from freqlab.report.contents import Report
from freqlab.report.outline import station_study
from freqlab.report.script import script
from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.durations import one_duration
from freqlab.state.pins import other_pins
from freqlab.state.source import Source
from tests.pages.driving import change, charts, click, open_page, said, table

RAIN, DAILY = EXAMPLES["simulated-rain"].content, EXAMPLES["usgs-daily"].content
CURVES = fc.fit_durations(load_example("simulated-rain"))


@pytest.fixture(autouse=True)
def stay_on_the_page(monkeypatch):
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)


def loaded(content):
    analysis = Analysis.of_example()
    analysis.load(Source((("record.csv", content),)))
    return analysis


def test_it_opens_with_the_answer_and_hands_it_to_the_report():
    app, band = open_page("durations", RAIN), CURVES["1h"].band(100)
    assert table(app, "Design values")["1 h"] == [figure(each) for each in (band.estimate, band.lower, band.upper)]
    assert "100" in table(app, "Formula")
    assert "Fitted alone, its 100-year depth is" in said(app.caption)
    change(app, allowance=20, durations="1h 90 min", durations_view="amount")
    assert table(app, "Design values")["90 min"][-1] == figure(1.2 * CURVES["90min"].return_level(100))
    report = open_page("report", analysis=click(app, "Next: Report").session_state["analysis"])
    assert "An allowance of 20% for climate change" in " ".join(
        [said(report.markdown), *(each.proto.body for each in report.get("html"))]
    )


def test_the_report_of_a_table_leads_with_the_joint_curves_under_the_name_of_its_file():
    analysis = click(open_page("durations", RAIN), "Next: Report").session_state["analysis"]
    study = station_study(Report.of(analysis))
    assert (study.title, study.chapters[1].title) == ("record.csv", "One series, fitted alone")
    (answer,) = [block.text for block in study.blocks() if getattr(block, "tone", "") == "answer"]
    assert figure(CURVES["5min"].return_level(100)) in answer


def test_a_pin_keeps_its_column_of_a_table_also_when_saved():
    app = click(open_page("fit", RAIN, dist="gev", method="lmom"), "Pin curve")
    analysis = app.session_state["analysis"]
    first, other = analysis.record.name, list(analysis.source.dataset)[4]
    pinned = analysis.fit.return_level(100)
    assert other_pins(analysis.document) == [] and analysis.settings.pinned_models == (analysis.model,)
    assert f"Pinned: {first}, Generalized extreme value" in charts(change(app, station=other))
    (pin,) = other_pins(saved.restore(saved.save(analysis))[0].document)
    assert pin.fit.return_level(100) == pinned < analysis.fit.return_level(100)
    assert analysis.settings.pinned_models == ()


def test_data_that_do_not_suit_get_the_reason_and_an_example():
    app = open_page("durations")
    assert "need a daily or finer record" in said(app.info) and "(simulated)" in said(app.info)
    assert len(table(app, "Design values")) == 9
    assert not click(app, "Next: Report").session_state["analysis"].settings.report_durations
    assert not click(app, "Load this example").info


@pytest.mark.parametrize(
    ("typed", "words"), [("2 d", "outside the fitted"), ("soon", "not a duration"), ("1,5 h", "with a point")]
)
def test_a_duration_that_cannot_be_had_leaves_the_controls(typed, words):
    app = open_page("durations", example="simulated-rain", durations=typed)
    assert words in said(app.error)
    assert typed in [box.value for box in app.text_input]


def test_a_flow_record_has_volumes_or_low_flows_as_its_series_suggests():
    app = open_page("durations", DAILY, durations_view="amount", volume_unit="ML", replicates=200)
    expected = fc.fit_durations(fc.read(DAILY)).table(100, replicates=200, volume_unit="ML")
    assert table(app, "Design values")["7 d"][0] == figure(expected["volume"][2])
    assert table(change(app, series="minima"), "Low flows")
    assert click(app, "Next: Report").session_state["analysis"].settings.report_low_flows
    assert table(change(app, durations_task="high"), "Design values")


def hourly_rain():
    times = pd.date_range("2000-01-01", "2006-01-01", freq="h", inclusive="left", name="Time")
    return pd.Series(np.random.default_rng(2).gamma(0.05, 4, times.size).round(1), times, name="Rain (mm)")


@pytest.mark.parametrize(
    ("content", "duration", "choices"),
    [(RAIN, "2h", {}), (DAILY, "7d", {}), (hourly_rain().to_csv().encode(), "3h", {"start_month": 1})],
    ids=["table", "daily", "hourly"],
)
def test_one_curve_opens_on_fit_with_sliders(content, duration, choices):
    analysis = loaded(content)
    analysis.apply(one_duration, pd.Timedelta(duration.replace("d", "D")))
    alone = fc.fit_durations(fc.read(content), joint=False, **choices)[duration]
    assert analysis.model.pair
    assert analysis.fit.return_level(100) == pytest.approx(alone.return_level(100), rel=1e-5)


@pytest.mark.parametrize(
    ("example", "choices"),
    [
        ("simulated-rain", {"durations": "2 min, 90 min, 1 d", "durations_beyond": True}),
        (
            "usgs-daily",
            {"durations_joint": False, "durations_dist": "lp3", "durations_method": "mom", "volume_unit": "ML"},
        ),
    ],
)
def test_the_script_the_saved_file_and_the_link_repeat_the_table(example, choices, capsys):
    analysis = Analysis.of_example(example)
    analysis.change(report_durations=True, allowance=12.5, replicates=200, **choices)
    expected, names = analysis.reported.durations.frame, {}
    exec(script(Report.of(analysis)), names)
    restored, messages = saved.restore(saved.save(analysis))
    linked, refusals = address.analysis_at(address.query_of(analysis.document))
    assert not messages and not refusals
    for found in (names["by_duration"], restored.reported.durations.frame, linked.reported.durations.frame):
        pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize(("ending", "part"), [("docx", "word/document.xml"), ("xlsx", "xl/sharedStrings.xml")])
def test_the_report_command_names_the_allowance(ending, part, tmp_path):
    (tmp_path / "rain.csv").write_bytes(RAIN)
    output = tmp_path / f"study.{ending}"
    words = ["--allowance", "20", "--durations", "1h", "1d", "--sections", "durations", "-o", str(output)]
    assert launcher.main(["report", str(tmp_path / "rain.csv"), *words]) == 0
    text = zipfile.ZipFile(io.BytesIO(output.read_bytes())).read(part).decode()
    assert "An allowance of 20% for climate change" in text and figure(CURVES["1h"].return_level(100)) in text


def test_the_data_page_suggests_it_even_beside_a_mistyped_year():
    app = open_page("data", DAILY, first_year="soon")
    assert "Flood volumes and low flows by duration" in [each.proto.label for each in app.get("page_link")]
    assert "by duration" not in " ".join(each.proto.label for each in open_page("data").get("page_link"))
