"""The table of low flows on the pages, in links and saved files, and in the report."""

import io
import zipfile

import pytest

from freqcore.answers.stations import station_table
from freqlab import launcher
from freqlab.report.compilation import pages_of
from freqlab.report.contents import Report
from freqlab.report.formats import FORMATS
from freqlab.report.outline import chapters_of
from freqlab.report.script import script
from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.low_flows import low_flow_answer, open_row
from freqlab.state.source import Source
from freqlab.state.stations import station_requests
from tests.pages.driving import change, charts, click, open_page, said, table
from tests.support import daily_csv, daily_flows

CONTENT = daily_csv(River=daily_flows(1), Creek=daily_flows(2, dry_years=22))


def loaded(**settings):
    analysis = Analysis.of_example()
    analysis.load(Source((("flows.csv", CONTENT),)))
    analysis.change(**settings)
    return analysis


def rows_of(analysis):
    return low_flow_answer(analysis.document).low_flows().rows


def low_flow_view(analysis):
    return open_page("durations", analysis=analysis, durations_task="low")


@pytest.mark.parametrize("model", ["", "lp3:mom"])
def test_each_row_opens_on_fit_with_its_own_numbers(model):
    analysis = loaded(series="minima", first_year=1992)
    analysis.change(aside=["2001"])
    analysis.change(duration="3 d")
    analysis.change(series="maxima", total=True, dist="gum", to_unit="L/s", level=80)
    analysis.change(low_flow_statistics="30Q20", low_flow_seasons="Jun-Oct, year", low_flow_model=model)
    for row in rows_of(analysis):
        analysis.apply(open_row, row.station, row.season, row.statistic)
        design = analysis.answer.design
        at = design.periods.tolist().index(20)
        assert (design.estimate[at], design.lower[at], design.upper[at]) == (row.estimate, row.lower, row.upper)
        assert (design.verdict, analysis.label) == (row.verdict, row.label)


def test_the_view_has_the_table_and_the_curve_and_explains_a_slip():
    app = low_flow_view(loaded(station="Creek"))
    assert table(app, "Low flows")["Creek"][:4] == ["30Q5", "0", "0", "0"]
    assert "Harmonic mean" in table(app, "Flow duration") and "Harmonic mean" in charts(app)
    assert "EPA" in said(app.caption)
    assert "not a season" in said(change(app, low_flow_seasons="summer").error)


def test_next_gives_a_report_that_leads_with_the_low_flow():
    analysis = loaded(low_flow_statistics="7Q10")
    click(low_flow_view(analysis), "Next: Report")
    report = Report.of(analysis)
    assert "low_flows" in [chapter.code for chapter in chapters_of(report)]
    assert report.adopted.at(report.period).estimate[0] == rows_of(analysis)[0].estimate


def test_a_dry_stream_has_a_design_value_on_the_main_route():
    analysis = loaded(station="Creek", series="minima")
    assert [each.value for each in open_page("data", analysis=analysis).metric] == ["0 m3\\/s"]
    fit = open_page("fit", analysis=analysis)
    assert not fit.error and table(fit, "Design values")["10"] == ["0", "0", "0"]
    assert "none can be fitted" in said(change(fit, view="density").error)
    every = station_table(station_requests(analysis.document, "loaded"), "m3/s").set_index("Station")
    assert every.loc["Creek", "T = 10"] == 0


def test_all_values_show_percentiles_and_no_design_value():
    app = open_page("data", example="usgs-daily", series="all")
    assert not app.metric and "Poor" not in said(app.warning)
    assert list(table(app, "Flow duration"))[-3:] == ["Q99", "Harmonic mean", "Mean"]


def test_links_and_saved_files_keep_the_table():
    analysis = Analysis.of_example("usgs-daily")
    analysis.change(low_flow_statistics="4q3", low_flow_seasons="year, 11-4", low_flow_model="wei2:lmom")
    analysis.change(report_low_flows=True, low_flow_percentages="80")
    for again, messages in (
        address.analysis_at(address.query_of(analysis.document)),
        saved.restore(saved.save(analysis)),
    ):
        assert not messages
        assert [row.record() for row in again.reported.low_flows().rows] == [row.record() for row in rows_of(analysis)]
        assert again.reported.flow_duration.percentages == (80,)


def test_the_report_and_the_script_have_the_table(capsys):
    analysis = loaded(station="Creek", series="minima", report_low_flows=True, low_flow_statistics="7Q10")
    report, (river, _) = Report.of(analysis), rows_of(analysis)
    with zipfile.ZipFile(io.BytesIO(FORMATS[".xlsx"].write(report))) as book:
        assert b'"Low flows"' in book.read("xl/workbook.xml") and b'"Flow duration"' in book.read("xl/workbook.xml")
    exec(script(report), {})
    printed = capsys.readouterr().out
    assert f"River 7Q10 {river.estimate:.6g} ({river.lower:.6g} to {river.upper:.6g})" in printed
    assert "Creek 7Q10 0 (0 to 0)" in printed
    assert f"Harmonic mean: {report.answer.flow_duration.harmonic_mean:.6g}" in printed
    for page in pages_of(analysis.document.with_settings(report_covers="all")):
        assert [len(block.rows) for block in page.blocks if getattr(block, "name", "") == "Low flows"] == [1]


def test_the_report_command_adds_the_table(tmp_path):
    (data := tmp_path / "flows.csv").write_bytes(CONTENT)
    output = tmp_path / "report.html"
    assert launcher.main(["report", str(data), "--low-flows", "--sections", "low_flows", "-o", str(output)]) == 0
    text = output.read_text(encoding="utf-8")
    assert all(words in text for words in ("low flow (7Q10) is", "30Q5", "The flow-duration curve of River"))
