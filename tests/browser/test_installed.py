"""The wheel and a git URL, installed in turn outside the checkout, with the dependencies that pip finds today."""

import os
import subprocess
import sys
import venv
import zipfile

import docx
import openpyxl
import pytest
from playwright.sync_api import expect

import freqcore as fc
from freqcore.wording import figure
from freqlab.ui.site import PAGES
from tests.browser.driving import ROOT, go_to, serve, visit

PIP = [sys.executable, "-m", "pip", "--quiet"]
PEAKS = ROOT.parent / "shared/files/usgs_rdb_peaks/usgs_06191500_annual_peak_flow.rdb"
FILE = PEAKS if PEAKS.exists() else ROOT / "freqcore/examples/fish_river_annual_maxima.csv"


def html_holds(report, value):
    return f">{figure(value)}<" in report.read_text(encoding="utf-8")


def document_holds(report, value):
    rows = (row for table in docx.Document(report).tables for row in table.rows)
    return any(cell.text == figure(value) for row in rows for cell in row.cells)


def workbook_holds(report, value):
    rows = (row for sheet in openpyxl.load_workbook(report) for row in sheet.values)
    return any(cell == pytest.approx(value, rel=1e-9) for row in rows for cell in row if isinstance(cell, float))


FORMATS = {"html": html_holds, "docx": document_holds, "xlsx": workbook_holds}


def faults_of_reports(command, stem):
    """Each format must hold the library's 100-year value."""
    value, faults = fc.fit(fc.read(FILE), "gev").return_level(100), []
    for ending, holds in FORMATS.items():
        report = stem.with_suffix(f".{ending}")
        run = subprocess.run([command, "report", FILE, "-o", report.name], capture_output=True, text=True)
        if run.returncode:
            faults.append(f"{report.name} was not written: {run.stderr}")
        elif ending != "html" and not zipfile.is_zipfile(report):
            faults.append(f"{report.name} is in another format")
        elif not holds(report, value):
            faults.append(f"{report.name} lacks the 100-year value")
    return faults


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty environment, beside the working folder. Nothing can reach it from the checkout or from our own."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "environment"
    venv.create(folder)
    small = ["download", "--no-deps", "--retries", "1", "--timeout", "15", "xlsxwriter"]
    if (asked := subprocess.run([*PIP, *small], capture_output=True, text=True)).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"pip reaches no package index: {asked.stderr[-200:]}")
    return folder


def pip_in(home, *words):
    subprocess.run([*PIP, "--python", home, *words], check=True)


def expect_every_committed_file(home):
    (packages,) = (found.parent for found in home.glob("**/site-packages/freqcore"))
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD", "freqcore", "freqlab", "app.py", "pages", ".streamlit"]
    committed = subprocess.check_output(listing, cwd=ROOT, text=True).split()
    assert "freqcore/py.typed" in committed
    places = (packages, packages / "freqlab/dashboard")
    assert [name for name in committed if not any((place / name).exists() for place in places)] == []


def test_a_wheel_and_then_a_git_url_give_every_format_and_page(home, page, tmp_path):
    """One test, so that the dependencies are installed once however the tests are shared out."""
    command = home / ("Scripts" if os.name == "nt" else "bin") / "freqlab"
    subprocess.run([*PIP, "wheel", "--no-deps", "--no-build-isolation", ROOT], check=True)
    pip_in(home, "install", "--no-compile", *tmp_path.glob("freqlab-*.whl"))
    faults = faults_of_reports(command, tmp_path / "wheel")
    with serve(lambda port: [command, "--port", str(port), "--no-browser"], cwd=tmp_path) as (address, _):
        visit(page, address)
        for title, *_ in PAGES.values():
            go_to(page, title)
            expect(page.locator(".st-key-heading")).to_contain_text("Fish River deficits")
            expect(page.locator(".js-plotly-plot").first).to_be_visible()

    if (ROOT / ".git").exists():  # an unpacked archive has no URL
        pip_in(home, "uninstall", "--yes", "freqlab")
        pip_in(home, "install", "--no-compile", f"git+{ROOT.as_uri()}")
        expect_every_committed_file(home)
        faults += faults_of_reports(command, tmp_path / "git")
    assert faults == []
