import io
import json

import pandas as pd
import pytest

from freqcore import cli
from freqcore.printing import as_csv
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.script import script
from freqlab.state import saved
from freqlab.state.document import Document
from tests.pages.driving import change, open_page, outlook_of, run, said, table
from tests.support import EXTENSIONS, ROOT

CASE = EXTENSIONS["trend"][0]
ROWS = list(zip(CASE["z"], CASE["x"], strict=True))
FILE = ("Year,Peak (cfs),Paved (%)\n" + "".join(f"{year},{x},{(year - 1900) / 8}\n" for year, x in ROWS)).encode()


def test_the_screening_leads_to_the_page():
    links = [each.proto.label for each in open_page("data", FILE).get("page_link")]
    assert "Model the change" in links


def test_the_covariate_is_held_beyond_the_record_unless_the_user_says_otherwise():
    app = open_page("trend", FILE)
    assert "earns its place" in said(app.markdown) and "long swing" in said(app.markdown)
    assert table(app, "Design values")["100"][:3] == ["1,321", "1,083", "1,936"]
    change(app, design_year="2050")
    assert table(run(app), "Design values")["100"][0] == "1,321" and "extrapolated" not in said(app.warning)
    change(app, design_year="", extrapolate=True)
    assert "10% risk of passing 1,793 cfs" in said(run(app).markdown) and "extrapolated" in said(app.warning)


def test_a_column_that_is_linear_in_time_gives_the_same_values():
    app = open_page("trend", FILE, follows="column")
    assert "with Paved (%) earns" in said(app.markdown) and table(app, "Design values")["100"][0] == "1,321"


def test_a_record_of_events_is_told_what_to_choose():
    assert "one value a year" in said(open_page("trend", (ROOT / "tests/io/samples/nrfa.PT").read_bytes()).error)
    assert "Fish River annual maxima" in said(open_page("trend").info)


def test_an_uploaded_covariate_is_saved_reported_and_agrees_with_the_command(tmp_path, capsys):
    covariates = ("Year,Index\n" + "".join(f"{year},{year % 7 + year / 9:.2f}\n" for year, _ in ROWS[2:])).encode()
    analysis = open_page("data", FILE, follows="table", report_trend=True, changes="both").session_state["analysis"]
    analysis.apply(Document.with_table, "covariate_file", ("index.csv", covariates))
    restored = saved.restore(saved.save(analysis))[0]
    upper, report, scope = outlook_of(restored).design.upper[-1], Report.of(restored), {}
    assert f"left out: {ROWS[0][0]}, {ROWS[1][0]}." in html_report(report).decode()
    exec(script(report), scope)
    assert scope["trend"].log_likelihood == pytest.approx(report.answer.outlook.change.trend.log_likelihood)

    (tmp_path / "a").write_bytes(FILE)
    (tmp_path / "b").write_bytes(covariates)
    capsys.readouterr()
    cli.main(
        [
            "trend",
            str(tmp_path / "a"),
            "--covariate-file",
            str(tmp_path / "b"),
            "--changes",
            "location",
            "scale",
            "--json",
        ]
    )
    assert json.loads(capsys.readouterr().out)["stations"][0]["design_values"][-1]["upper"] == pytest.approx(
        upper, rel=1e-4
    )


def test_the_models_are_numbers_on_the_page_and_in_a_spreadsheet():
    app = open_page("trend", FILE)
    models = outlook_of(app.session_state["analysis"]).change.models()
    exported = pd.read_csv(io.StringIO(as_csv(models)))
    assert exported["AIC"].tolist() == pytest.approx(2 * exported["Parameters"] - 2 * exported["Log-likelihood"])
    assert table(app, "Models")["Stationary"][1] == f"−{-exported['Log-likelihood'][0]:.2f}"


def test_a_table_in_use_is_named_and_a_run_of_unmatched_years_is_short():
    analysis = open_page("data", FILE, follows="table").session_state["analysis"]
    analysis.apply(
        Document.with_table,
        "covariate_file",
        ("index.csv", ("Year,Index\n" + "".join(f"{y},{y / 9}\n" for y, _ in ROWS[8:])).encode()),
    )
    app = open_page("trend", analysis=analysis)
    assert "In use: index.csv" in said(app.caption)
    assert f"left out: {ROWS[0][0]} to {ROWS[7][0]}." in said(app.warning)


def test_the_lesson_finds_one_false_trend_in_twenty_and_more_with_persistence():
    shares = [said(open_page("learn", lesson="7", lesson_memory=memory).markdown) for memory in (0.0, 0.6)]
    calm, persistent = (float(text.split("a trend in **")[1].split("%")[0]) for text in shares)
    assert 3 <= calm <= 7 and persistent > 20


def test_holding_a_covariate_that_swings_gets_a_warning():
    content = ("Year,Peak,Index\n" + "".join(f"{year},{x},{year % 7 - 3.5}\n" for year, x in ROWS)).encode()
    app = open_page("trend", content, follows="column")
    assert "swings from year to year" in said(app.warning) and "if all stays as in 2020" in said(app.markdown)
