"""The report as a study: its Word form, its choices, its adopted estimate, and many stations."""

import hashlib
import html
import io
import re

import docx
import numpy as np
import openpyxl
import pytest

import freqcore as fc
from freqcore.answers.answer import Answer
from freqcore.curves.kind import Section
from freqcore.printing import mixed
from freqcore.wording import figure
from freqlab import launcher
from freqlab.report.blocks import Heading, Paragraph, Table
from freqlab.report.compilation import Compilation, pages_of, study_of
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.report.script import script
from freqlab.report.word import word_report
from freqlab.report.workbook import workbook
from freqlab.state import address, saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.source import Source
from tests.released.cases import rows
from tests.support import FLOODS, ROOT, SHARED, annual_csv, needs_shared

MARKUP = "<w:t>**A** & </b>"
FLOWS = {name: fc.distribution("gev", xi=100, alpha=30, k=-0.1).sample(30, seed) for seed, name in enumerate("ABCDE")}
FLOWS = {name: flows.round(1) for name, flows in FLOWS.items()}
LINES = [f"{name},{1990 + year},{flow}" for name, flows in FLOWS.items() for year, flow in enumerate(flows)]
NETWORK = "\n".join(["Station,Year,Peak flow (m3/s)", *LINES, "Short,1990,5", "Short,1991,7"]).encode()


def analysis_of(content, **settings):
    analysis = Analysis.of_example()
    analysis.load(Source((("creek.csv", content),)))
    analysis.change(**{"dist": "gev", "method": "lmom", "replicates": 200, "periods": "10, 100"} | settings)
    return analysis


def tables_of(subject):
    return {block.name: block.rows for block in study_of(subject).blocks() if isinstance(block, Table)}


def headings(subject):
    return [block.text for block in study_of(subject).blocks() if isinstance(block, Heading)]


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows[1:]]


def styled(document, style):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == style]


def test_word_has_the_numbers_of_the_html_and_the_library_and_markup_stays_text():
    fields = {"report_project": MARKUP, "report_remarks": "Bell\x07 and \ud800\nSecond", "paper": "letter"}
    report = Report.of(analysis_of(annual_csv(FLOODS, f"Year,{MARKUP}"), **fields))
    document, page = docx.Document(io.BytesIO(word_report(report))), html_report(report).decode()
    band = fc.fit(FLOODS, "gev").band([10, 100], replicates=200)
    expected = [list(map(figure, row)) for row in zip(band.estimate, band.lower, band.upper, strict=True)]
    assert [row[1:] for row in cells(document.tables[0])] == expected
    names = re.findall(r'aria-label="(.*?)"', page)
    assert [cells(table) for table in document.tables] == [rows(page, name) for name in names]

    assert styled(document, "Title") == [MARKUP] and styled(document, "Field") == [f"Project: {MARKUP}"]
    assert styled(document, "Heading 1") == list(map(html.unescape, re.findall("<h2>(.*?)</h2>", page)))
    assert {"Bell\ufffd and \ufffd", "Second"} <= set(styled(document, "Normal"))
    assert MARKUP not in page and f"<h1>{html.escape(MARKUP)}</h1>" in page and "<script" not in page
    captions = [html.unescape(re.sub("</?b>", "", each)) for each in re.findall("<figcaption>(.*?)</figcaption>", page)]
    assert styled(document, "Caption") == captions
    body, section = document.element.xml, document.sections[0]
    assert body.count("SEQ Figure") == len(document.inline_shapes) == 3
    assert body.count("SEQ Table") == body.count("<w:tblHeader") == len(names)
    assert (section.page_width.inches, section.page_height.inches) == (8.5, 11)
    assert "PAGE" in section.footer.paragraphs[0].paragraph_format.element.xml


def test_the_workbook_has_a_chart_of_the_curve_its_limits_and_the_observations():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Report.of(analysis_of(annual_csv(FLOODS))))))
    (chart,) = book["Design values"]._charts

    def numbers(reference):
        return [cell.value for (cell,) in book["Curve"][reference.numRef.f.partition("!")[2].replace("$", "")]]

    *lines, observed = chart.series
    band = fc.fit(FLOODS, "gev").band(numbers(lines[0].xVal), replicates=200)
    assert np.array([numbers(line.yVal) for line in lines]) == pytest.approx(
        np.array([band.estimate, band.lower, band.upper])
    )
    assert numbers(observed.yVal) == pytest.approx(sorted(FLOODS))
    assert max(numbers(observed.xVal)) == pytest.approx((FLOODS.size + 0.12) / 0.56)


@pytest.mark.parametrize("adopted", ["", "gum:ml", "trend", "region"])
def test_the_adopted_estimate_leads_with_its_own_verdict_and_the_others_stand_beside_it(adopted):
    further = {"report_trend": True, "trend_dist": "gum", "report_region": True, "shared": False}
    report = Report.of(analysis_of(NETWORK, pins=["gum:ml"], adopted=adopted, **further))
    curves = {
        "": fc.fit(FLOWS["A"], "gev"),
        "gum:ml": fc.fit(FLOWS["A"], "gum", "ml"),
        "trend": fc.fit_trend(FLOWS["A"], "gum", range(1990, 2020), replicates=20).at(2019),
        "region": fc.regional(FLOWS, 200).at("A", "gev"),
    }
    values, found = {code: curve.return_level(100) for code, curve in curves.items()}, tables_of(report)
    assert found["Design values"].iloc[-1, 1] == pytest.approx(values[adopted])
    others = [value for code, value in values.items() if code != adopted]
    assert found["Estimates"].iloc[:, 1].tolist() == pytest.approx([values[adopted], *others])
    answer, _, verdict, *_ = study_of(report).chapters[0].write(lambda share: None)
    assert answer.strong == f"{figure(values[adopted])} m3/s" and ("in 2019" in answer.text) == (adopted == "trend")
    assert verdict.tone == report.adopted.design.verdict.level == found["Estimates"]["Verdict"][0]
    described = curves[adopted if ":" in adopted else ""]
    assert found["Parameters"]["Estimate"].tolist() == pytest.approx(list(described.params.values()))
    if ":" in adopted:
        exec(script(report), names := {})
        assert names["fit"].params == pytest.approx(described.params)


def test_sections_are_chosen_and_one_that_no_part_claims_is_still_reported(monkeypatch):
    chosen = {"report_with": ["working", "comparison", "diagram"], "report_without": ["data", "screening", "values"]}
    own, season = (
        Answer.sections,
        Section("seasons", "Two seasons", ["Spring rules."], {"By season": mixed([[1]], ["n"])}),
    )
    monkeypatch.setattr(Answer, "sections", lambda answer, full: [*own(answer, full), season])
    found = headings(Report.of(analysis_of(NETWORK, compared=["gum:lmom"], **chosen)))
    assert {"Working", "Comparison of models", "L-moment diagram", "Two seasons"} <= set(found)
    assert not {"Data", "Screening", "Listing of the sample"} & set(found)


def test_the_orders_section_has_the_held_out_scores():
    report = Report.of(analysis_of(annual_csv(FLOODS), dist="ll2", method="gm", l1=1.0, l2=0.5))
    first, rivers = report.defence.held_out("no advice").iloc[0].tolist(), report.defence.rivers
    (row,) = np.flatnonzero(np.isclose(rivers.pairs, [0.5, 1]).all(axis=1))
    assert first[0] == "(0.5, 1)" and first[2:] == pytest.approx(100 * rivers.relative[row])


def test_the_fields_are_saved_and_never_in_a_link():
    analysis, fields = Analysis.of_example("simulated-region"), ("project", "site", "author", "date", "remarks")
    analysis.change(**{f"report_{name}": f"secret {name}" for name in fields}, paper="letter")
    restored, _ = saved.restore(saved.save(analysis))
    assert [restored.settings[f"report_{name}"] for name in fields] == [f"secret {name}" for name in fields]
    analysis.change(station="Simulated 03")
    assert analysis.settings.report_remarks == ""
    query = address.query_of(analysis.document)
    assert query["paper"] == "letter" and "secret" not in str(query)
    opened, (message,) = address.analysis_at({"report_author": "Someone"})
    assert "was not used" in message and not opened.settings.report_author


def test_the_covariates_file_has_its_checksum(tmp_path):
    index = ("Year,Index\n" + "".join(f"{1950 + year},{year % 7}\n" for year in range(45))).encode()
    analysis = analysis_of(annual_csv(FLOODS), follows="table", report_trend=True, trend_dist="gum")
    analysis.apply(Document.with_table, "covariate_file", ("index.csv", index))
    expected = ["Covariate: index.csv", f"SHA-256 {hashlib.sha256(index).hexdigest()}"]
    assert expected in tables_of(Report.of(analysis))["Source"].to_numpy().tolist()
    (tmp_path / "index.csv").write_bytes(index)
    output = command(
        tmp_path, annual_csv(FLOODS), "a.xlsx", "--trend", "gum", "--covariate-file", tmp_path / "index.csv"
    )
    assert tuple(expected) in openpyxl.load_workbook(output)["Source"].values


def command(folder, content, name, *flags, status=0):
    (folder / "input").write_bytes(content)
    assert launcher.main(["report", *map(str, (folder / "input", "-o", folder / name, *flags))]) == status
    return folder / name


def test_many_stations_get_a_summary_and_a_page_each(tmp_path, capsys):
    document = docx.Document(command(tmp_path, NETWORK, "a.DOCX", "--stations", "C", "Short", "A", "--site", "Valley"))
    values = [figure(fc.fit(FLOWS[name], "gev").return_level(100)) for name in "CA"]
    assert [row[2] for row in cells(document.tables[0])] == [values[0], "–", values[1]]
    assert [each.text for each in document.paragraphs if each.paragraph_format.page_break_before] == ["C", "A"]
    assert styled(document, "Field") == ["Site: Valley"] and "Short has no result" in styled(document, "List Bullet")[0]
    assert "Short has no result" in capsys.readouterr().err
    assert round(document.sections[0].page_width.mm) == 210


def test_each_of_many_stations_keeps_its_own_choices(tmp_path):
    analysis = analysis_of(
        NETWORK, aside=["1990"], report_remarks="Of A.", report_covers="chosen", report_stations="A,B"
    )
    expected = [fc.fit(flows, "gev").return_level(100) for flows in (FLOWS["A"][1:], FLOWS["B"])]
    pages = pages_of(analysis.document)
    assert tables_of(Compilation(analysis.source, pages, analysis.settings))["Stations"].iloc[
        :, 2
    ].tolist() == pytest.approx(expected)
    assert [Paragraph("Of A.") in [each for each in page.blocks if isinstance(each, Paragraph)] for page in pages] == [
        True,
        False,
    ]
    book = openpyxl.load_workbook(command(tmp_path, saved.save(analysis), "a.xlsx", "--sections", "values"))
    assert [row[2] for row in book["Stations"].values][1:] == pytest.approx(expected)


def test_another_ending_is_html_and_a_file_of_many_gives_one_station_unless_asked(tmp_path):
    assert "<h1>A</h1>" in command(tmp_path, NETWORK, "report.txt", "--sections").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--adopt", "trend"], "Add --trend"),
        (["--sections", "region"], "Add --region"),
        (["--adopt", "best"], "a model such as"),
        (["--stations", "Z"], "no station or column 'Z'"),
        (["--stations", "Short"], "None of these stations"),
        (["--all", "--station", "A"], "one station"),
        (["--author", "x" * 301], "at most 300"),
    ],
)
def test_the_flags_are_refused_clearly(flags, cause, tmp_path, capsys):
    assert not command(tmp_path, NETWORK, "a.docx", *flags, status=1).exists()
    assert cause in capsys.readouterr().err


@needs_shared
def test_the_worked_study_of_the_guide(tmp_path):
    peaks = (SHARED / "files/usgs_rdb_peaks/usgs_06191500_annual_peak_flow.rdb").read_bytes()
    flags = ["--dist", "lp3", "--method", "ema", "--models", "glo:lmom", "--trend", "gev"]
    _, adopted, *others = openpyxl.load_workbook(command(tmp_path, peaks, "a.xlsx", *flags))["Estimates"].values
    guide = (ROOT / "docs/guide.md").read_text(encoding="utf-8")
    assert [figure(value) for value in (*adopted[1:4], *(row[1] for row in others)) if figure(value) not in guide] == []
