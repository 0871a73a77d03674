"""Change the workbook's live formulas, let LibreOffice recalculate them, and compare with freqcore.

`python -m benchmarks.workbook` needs `soffice` on the path; Debian has it in libreoffice-calc-nogui.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import openpyxl
import xlsxwriter

import freqcore as fc
from benchmarks.publishing import publish
from freqcore.estimation.model import METHODS
from freqcore.working.working import worksheet_of
from freqcore.working.worksheet import Role
from freqlab.report.contents import Report
from freqlab.report.workbook import workbook
from freqlab.report.working_sheet import SOLVED, UNSOLVED, write_working
from freqlab.state.analysis import Analysis

TOLERANCE = 1e-8
FLOODS = fc.distribution("mielke", m=50, a=100, b=0.7, c=6).sample(40, seed=1)
NEW_ORDERS = {"gm": {"orders": (0, 0.8)}, "gpwm": {"orders": (0.2, 1.1)}, "lqmom": {"p": 0.25, "alpha": 0.1}}


class Case(NamedTuple):
    """The fit that a sheet is written for, and the fit that it must match once it is changed."""

    name: str
    before: fc.Fit
    after: fc.Fit


def changed(values):
    """One value grows by a quarter, which also changes its rank."""
    values = sorted(values)
    values[3 * len(values) // 4] *= 1.25
    return values


def case(name, values, dist, method, **options):
    after = fc.fit(changed(values), dist, method, **options | NEW_ORDERS.get(method, {}))
    return Case(name, fc.fit(values, dist, method, **options), after)


def cases():
    symmetric = fc.distribution("logistic", xi=300, alpha=20).sample(40, seed=1)
    for method in METHODS.values():
        for dist in method.steps.families if method.steps else ():
            yield case(f"{dist} {method.code}", symmetric if dist == "symlam" else FLOODS, dist, method.code)
    for estimator in ("wkq-normalized", "linear"):
        yield case(f"ln3 lqmom {estimator}", FLOODS, "ln3", "lqmom", quantile_estimator=estimator)
    wakeby = fc.distribution("wak", xi=10, alpha=200, beta=5, gamma=30, delta=0.2).sample(80, seed=1)
    yield case("wak pwm, another sample", wakeby, "wak", "pwm")
    yield case("zeros", [0, 0, 0, *FLOODS], "lp3", "mom")
    yield case("lower tail and a rate", FLOODS, "wei", "pwm", tail="lower", rate=2.5)
    yield case("negative skew", 1000 - FLOODS, "pe3", "mom")
    yield case("from a shape of 0", range(1, 21), "glo", "lmom")


def edit(sheet, fit, with_shapes):
    """Type this fit's values and orders into the sheet, and perhaps its iterated parameters."""
    source = worksheet_of(fit.working(100))
    lines = [line for _, lines in source.steps for line in lines]
    first = next(cell.row for cell in sheet["A"] if cell.value == "Step") + 1
    for row, line in enumerate(lines, first):
        if line.role is Role.CHOSEN or (with_shapes and line.role is Role.ITERATED):
            assert sheet.cell(row, 3).data_type == "n", (sheet.title, line.name)
            sheet.cell(row, 3).value = line.value
    first = next(cell.row for cell in sheet["A"] if cell.value == "The ranked values") + 1
    for row, value in enumerate(fit.working(100).ranks["value"][::-1], first):
        sheet.cell(row, 2).value = value


def recalculated(content, chosen, folder):
    """The workbook after each kind of edit. openpyxl keeps no results, so every number is LibreOffice's."""
    files = []
    for with_shapes in (False, True):
        book = openpyxl.load_workbook(io.BytesIO(content))
        for each in chosen:
            edit(book[each.name], each.after, with_shapes)
        files.append(folder / f"{with_shapes}.xlsx")
        book.save(files[-1])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "done", *files]
    subprocess.run(command, check=True, capture_output=True)
    return [openpyxl.load_workbook(folder / "done" / file.name, data_only=True) for file in files]


def compared(content, chosen, folder):
    stale, solved = recalculated(content, chosen, folder)
    for name, before, after in chosen:
        iterated, found = stale[name]["D2"].value is not None, solved[name]["C2"].value
        statuses = stale[name]["D2"].value, solved[name]["D2"].value
        error = abs(found / after.return_level(100) - 1) if isinstance(found, int | float) else float("inf")
        yield {
            "sheet": name,
            "iterated": iterated,
            "before": before.return_level(100),
            "freqcore": after.return_level(100),
            "error_per_billion": 1e9 * error,
            "passed": error < TOLERANCE and (not iterated or statuses == (UNSOLVED, SOLVED)),
        }


def rows(folder):
    analysis = Analysis.of_example()
    fit, values = analysis.fit, analysis.sample.values
    after = fc.fit(changed(values), fit.dist, fit.method, rate=fit.rate, **NEW_ORDERS[fit.method])
    yield from compared(workbook(Report.of(analysis)), [Case("Working", fit, after)], folder)
    file, chosen = io.BytesIO(), list(cases())
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for each in chosen:
            write_working(book, book.add_worksheet(each.name), each.before, 100)
    yield from compared(file.getvalue(), chosen, folder)


def main():
    if not shutil.which("soffice"):
        sys.exit("This benchmark needs LibreOffice: soffice is not on the path.")
    with tempfile.TemporaryDirectory() as folder:
        table = publish("workbook", rows(Path(folder)))
    print(f"{table.passed.sum()} of {len(table)} passed; largest error {table.error_per_billion.max():.3f} per billion")
    sys.exit(0 if table.passed.all() else 1)


if __name__ == "__main__":
    main()
