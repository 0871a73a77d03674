"""The working on the Fit page and in the workbook. `benchmarks.workbook` recalculates the sheet in LibreOffice."""

import io

import openpyxl
import pytest
import xlsxwriter

import freqcore as fc
from freqcore.working.notation import number_text
from freqlab.report.working_sheet import MOST_VALUES, SOLVED, write_working
from tests.pages.driving import change, open_page, run, said, table
from tests.support import FLOODS


def sheet_of(fit, data_only=False):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        write_working(book, book.add_worksheet("Working"), fit, 100)
    return openpyxl.load_workbook(file, data_only=data_only)["Working"]


def test_the_sheet_has_inputs_formulas_and_a_residual_beside_the_shape():
    fit = fc.fit(FLOODS, "gev", "lmom")
    sheet, stored = sheet_of(fit), sheet_of(fit, data_only=True)
    rows = {row[1].value: row for row in sheet}
    at = {symbol: f"$C${row[2].row}" for symbol, row in rows.items()}
    assert rows["l₂"][2].value == f"=2*{at['b₁']} - {at['b₀']}"
    assert rows["k"][2].value == pytest.approx(fit.params["k"], rel=1e-14)
    assert rows["k"][2].fill.fgColor.rgb not in (rows["T"][2].fill.fgColor.rgb, rows["α"][2].fill.fgColor.rgb)
    assert rows["k"][3].value == f"=1000000*{at['residual']}"
    assert sheet["C2"].value == f"={at['x_T']}"
    assert (stored["C2"].value, stored["D2"].value) == (pytest.approx(fit.return_level(100)), SOLVED)
    assert [cell.value for cell in sheet["B"][-FLOODS.size :]] == sorted(FLOODS)


@pytest.mark.parametrize(
    ("values", "method", "reason"), [(FLOODS, "ml", "The working covers"), (range(MOST_VALUES + 1), "lmom", "up to")]
)
def test_a_sheet_without_formulas_says_why(values, method, reason):
    assert reason in sheet_of(fc.fit(values, "gum", method))["A2"].value


def test_the_page_works_it_out_only_when_opened(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(fc.Fit, "working", lambda *_: pytest.fail("It was computed while folded away."))
        app = open_page("fit", example="fish-maxima", dist="gum", method="lmom", band="asymptotic")
    assert table(app, "Ranked values") is None
    app.session_state["working"] = True
    fit = app.session_state["analysis"].fit
    assert f"= {number_text(fit.return_level(100))}$" in said(run(app).markdown)
    app.session_state["working"] = True
    assert "The working covers" in said(change(app, method="ml").info)
