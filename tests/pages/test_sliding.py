"""Durations, dry steps and tables by duration, from the Data page to the report, the saved file and the commands."""

import html

import pytest

import freqcore as fc
from freqcore import cli
from freqlab import launcher
from freqlab.report.compilation import stations_in
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.script import script
from freqlab.state import saved
from freqlab.state.stations import has_several_stations, stations_of
from tests.io.tables.test_durations import DEPTHS, JUMBLED, table
from tests.pages.driving import charts, click, control, open_page, run, said
from tests.series.test_durations import RAIN, hourly, record_of

HOURLY = hourly(12)
WET = HOURLY[HOURLY > 0].rename("Rain (mm)").rename_axis("Time").to_csv().encode()
EXPECTED = (fc.sample(record_of(HOURLY), duration="3h", **RAIN).values * 3 / 2.875).tolist()


def test_from_wet_steps_to_a_report():
    app = open_page("data", WET)
    assert "list only its wet steps" in said([*app.error, *app.warning])
    run(control(app.toggle, "data-absent_dry").set_value(True))
    run(control(app.text_input, "data-duration").set_value("soon"))
    assert "not a duration" in said([*app.error, *app.warning])
    run(control(app.text_input, "data-duration").set_value("3h"))
    run(control(app.toggle, "data-sliding_correction").set_value(True))
    analysis = app.session_state["analysis"]
    assert analysis.sample.values.tolist() == pytest.approx(EXPECTED) and "3-hour total" in charts(app)
    reopened, messages = saved.restore(saved.save(analysis))
    assert reopened.sample.values.equals(analysis.sample.values) and not messages
    report = Report.of(analysis)
    words = html.unescape(html_report(report).decode())
    assert all(each in words for each in ("count as dry", "multiplied by 1.043", "3-hour window slides"))
    exec(code := script(report), names := {})
    assert "duration='3h', absent_dry=True, sliding_correction=True" in code
    assert names["sample"].duration == analysis.sample.duration


def test_the_flags(tmp_path, capsys):
    (file := tmp_path / "wet.csv").write_bytes(WET)
    flags = ["fit", str(file), "--duration", "3h", "--total", "--start-month", "1"]
    assert cli.main(flags) != 0 and "Add --absent-dry." in capsys.readouterr().err
    assert cli.main([*flags, "--absent-dry", "--sliding-correction"]) == 0
    assert "multiplied by 1.043" in capsys.readouterr().out
    (file := tmp_path / "table.csv").write_bytes(table("15min;1h;6h;24h"))
    assert cli.main(["backtest", str(file)]) != 0 and cli.main(["fit", str(file), "--region", "gev"]) != 0
    assert launcher.main(["report", str(file), "--all", "-o", str(tmp_path / "all.html")]) != 0
    assert capsys.readouterr().err.count("not so many stations") == 3


def test_an_open_table_is_asked_about():
    app = click(open_page("data", table("15min;1h;6h;24h", JUMBLED)), "Depths of rain")
    assert app.session_state["analysis"].record.intensity is False
    assert "Depths of rain" not in [button.label for button in app.button]


def test_a_table_is_one_station():
    app = open_page("region", table("15min;1h;6h;24h"), station="6h", report_covers="all")
    document = app.session_state["analysis"].document
    assert "hold one station" in said(app.info) and not has_several_stations(document) and not stations_in(document)
    assert stations_of(document, "loaded").network.names == ["6h"] and not document.settings.model.prior


def test_a_file_saved_before_its_first_column_was_read_keeps_its_record():
    analysis = open_page("data", table("1giorno;2giorni;3giorni;5giorni"), station="2giorni").session_state["analysis"]
    older = saved.save(analysis).replace(b'"station": "2giorni"', b'"station": ""', 1)
    reopened, (message,) = saved.restore(older)
    assert reopened.sample.values.tolist() == DEPTHS[:, 1].tolist() and "differ" not in message
