import csv
import hashlib
import html
import io
import json

import openpyxl
import pandas as pd
import plotly.graph_objects as go
import pytest

import freqcore as fc
from freqcore import cli
from freqcore.examples import EXAMPLES
from freqcore.printing import as_csv
from freqcore.wording import figure
from freqlab import launcher
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.result import frequency_chart
from freqlab.report.script import script
from freqlab.report.workbook import workbook
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.support import FLOODS, HOSTILE_NAMES, annual_csv, named_stations


def analysis_of(content, **settings):
    analysis = Analysis.of_example()
    analysis.load(Source((("creek.csv", content),)))
    analysis.apply(Document.with_settings, **settings)
    return analysis


def loaded(content, **settings):
    return Report.of(analysis_of(content, **settings))


def test_the_report_holds_what_a_reviewer_needs():
    content = annual_csv(FLOODS)
    page = html.unescape(
        html_report(loaded(content, aside=("1953",), seed=12, dist="ll2", method="gm", l2=2.0)).decode()
    )
    fit = fc.fit(pd.Series(FLOODS).drop(3), "ll2", "gm", orders=(-0.5, 2))
    band = fit.band(100, seed=12)
    expected = [hashlib.sha256(content).hexdigest(), "by choice", "Mann-Kendall", "Generalized moments (−0.5, 2)"]
    expected += [figure(fit.params["beta"]), figure(band.upper), "Ashkar", fc.__version__, "<td>12</td>"]
    assert [
        text
        for text in [*expected, *(note.message.split(". ")[0] for note in (*fit.notes, *band.notes))]
        if text not in page
    ] == []


@pytest.mark.parametrize(
    ("example", "settings"),
    [
        *((code, {}) for code in EXAMPLES),
        ("usgs-daily", {"series": "minima", "dist": "ln3", "method": "lqmom", "level": 80, "seed": 3}),
        ("usgs-daily", {"series": "all"}),
    ],
)
def test_the_script_and_the_workbook_give_the_pages_numbers(example, settings, capsys):
    analysis = Analysis.of_example(example)
    analysis.apply(Document.with_settings, **settings)
    names = {}
    exec(script(Report.of(analysis)), names)
    sheet = pd.read_excel(io.BytesIO(workbook(Report.of(analysis))), "Design values", engine="openpyxl")
    levels = analysis.fit.return_level(analysis.settings.periods)
    assert names["fit"].params == analysis.fit.params
    assert f"T = 100: {levels[-1]:.6g}" in capsys.readouterr().out
    assert sheet.iloc[:, 1].tolist() == pytest.approx(levels, rel=1e-14)
    if analysis.sample.independent:
        assert names["band"].upper.tolist() == analysis.answer.design.upper.tolist()
        assert sheet["Upper"].tolist() == pytest.approx(names["band"].upper, rel=1e-14)


@pytest.mark.parametrize("name", HOSTILE_NAMES)
def test_station_names_stay_text(name):
    report, names = loaded(named_stations(), station=name), {}
    assert f"<h1>{html.escape(name)}</h1>" in html_report(report).decode()
    book = openpyxl.load_workbook(io.BytesIO(workbook(report)))
    assert book["Source"]["B2"].value == name
    formulas = [(sheet.title, cell.value) for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert all(title == "Working" and name not in formula for title, formula in formulas)
    exec(script(report), names)
    assert names["station"] == name
    assert not as_csv(pd.DataFrame({"Station": [name]})).splitlines()[1].lstrip('"').startswith("=")


def test_the_command_takes_a_data_file_or_a_saved_analysis(tmp_path):
    daily, kept, output = tmp_path / "daily.csv", tmp_path / "kept.json", tmp_path / "report.html"
    daily.write_bytes(EXAMPLES["usgs-daily"].content)
    flags = ["--series", "minima", "--days", "30", "--dist", "wei2", "--return-periods", "10", "1000"]
    assert launcher.main(["report", str(daily), "-o", str(output), *flags]) == 0
    minima = fc.annual_minima(next(iter(fc.read(daily).values())).values, days=30)
    assert f">{figure(fc.fit(minima, 'wei2', tail='lower').return_level(1000))}<" in output.read_text(encoding="utf-8")

    kept.write_bytes(saved.save(Analysis.of_example()))
    assert launcher.main(["report", str(kept), "-o", str(output)]) == 0
    assert ">3,012<" in output.read_text(encoding="utf-8")


def test_the_command_refuses_clearly(tmp_path, capsys):
    kept = tmp_path / "kept.json"
    kept.write_bytes(saved.save(Analysis.of_example()))
    for words, cause in (
        ([tmp_path / "absent.csv"], "absent.csv"),
        ([kept, "-o", kept], "overwrite"),
        ([kept, "--dist", "gum"], "its own choices"),
        ([kept, "-o", tmp_path / "no" / "report.html"], "No such file"),
    ):
        assert launcher.main(["report", *map(str, words)]) == 1
        assert cause in capsys.readouterr().err


@pytest.mark.parametrize("flags", [["--band", "asymptotic"], ["--level", "0.995", "--dist", "gum"]])
def test_the_report_of_a_long_sample_has_the_commands_limits(flags, tmp_path, capsys):
    file, output = tmp_path / "long.csv", tmp_path / "report.html"
    file.write_text("\n".join(map(str, fc.distribution("gev", xi=100, alpha=30, k=-0.1).sample(6000))))
    assert cli.main(["fit", str(file), "--json", *flags]) == 0
    row = json.loads(capsys.readouterr().out)["stations"][0]["design_values"][-1]
    assert launcher.main(["report", str(file), "-o", str(output), *flags]) == 0
    page = output.read_text(encoding="utf-8")
    assert f">{figure(row['lower'])}</td><td class=number>{figure(row['upper'])}<" in page
    assert f"with {'99.5' if '--level' in flags else '90'}% " in page


def test_a_name_like_markup_survives_the_workbook():
    name = "<r>A & B</r>"
    report = loaded(annual_csv(FLOODS, f"Year,{name}"))
    assert openpyxl.load_workbook(io.BytesIO(workbook(report)))["Source"]["B2"].value == name


def test_a_chart_is_sent_as_plotly_would_send_it_after_its_checks():
    quick = frequency_chart(loaded(annual_csv(FLOODS)))
    traces, layout, _ = quick.parts()
    del layout["xaxis"]["meta"]  # read only by the picture for print
    checked = go.Figure({"data": traces, "layout": layout})
    assert json.loads(quick.to_json(validate=False)) == json.loads(checked.to_json())


def test_a_table_longer_than_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr("freqlab.report.workbook._SHEET_ROWS", 30)
    sheets = pd.read_excel(io.BytesIO(workbook(Report.of(Analysis.of_example()))), None, engine="calamine")
    assert [len(sheets[f"Values, {part} of 2"]) for part in (1, 2)] == [30, 12]


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_of_a_csv_is_a_formula_however_it_is_split(separator):
    text = as_csv(pd.DataFrame({"a": ["x", "y"], "b": ["x;=2+2", "x\t@SUM(1)"], "c": [" =1", 'x;"+1']}))
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "@"))] == []


def test_the_report_opens_with_the_answer_the_verdict_and_the_figure():
    page = html_report(Report.of(Analysis.of_example("fish-maxima"))).decode()
    parts = (
        "The 100-year annual maximum daily flow is <b>522.3 m³/s</b>, with 90% limits 419.2 to 1,074",
        "Verdict: good",
        'id="frequency"',
    )
    places = [page.index(part) for part in (*parts, "<table")]
    assert places == sorted(places)


def test_warnings_are_marked_and_come_before_notes_that_only_inform():
    report = loaded(annual_csv(FLOODS) + b"1990,-9999\n1950,77\n")
    warnings = [note for note in report.notes if note.severity == "warning"]
    doubts = html.unescape(html_report(report).decode()).split("<h2>Assumptions and doubts</h2>")[1]
    items = doubts.split("</ul>")[0].split("<li>")[1:]
    assert 0 < len(warnings) < len(items)
    assert items[: len(warnings)] == [f"<b>Warning.</b> {note}</li>" for note in warnings]


def test_the_report_and_the_script_say_how_rare_the_typed_value_is(capsys):
    analysis = analysis_of(annual_csv(FLOODS), dist="gum", method="lmom")
    Report.of(analysis)
    analysis.change(magnitude="900")
    report, period = Report.of(analysis), fc.fit(FLOODS, "gum").return_period(900)
    assert f"once in {figure(period, 3)} years" in html_report(report).decode()
    exec(script(report), {})
    assert figure(period) in capsys.readouterr().out


def test_a_report_without_its_band_describes_only_what_it_holds():
    analysis = analysis_of(annual_csv(FLOODS), dist="gev", method="lmom", predictive=True)
    analysis.halted_band = (analysis.band_request, "You stopped this work.")
    report = Report.of(analysis)
    assert "no_tests" in [note.code for note in report.notes]
    assert "predictive" not in report.methods
