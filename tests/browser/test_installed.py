"""The wheel and a git URL, each installed outside the checkout. Dependencies are borrowed, so no network is needed."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

import freqcore as fc
from freqcore.wording import figure
from freqlab.ui.site import PAGES
from tests.browser.driving import ROOT, go_to, serve, visit

PIP = [sys.executable, "-m", "pip", "--quiet"]
PEAKS = ROOT.parent / "shared/files/usgs_rdb_peaks/usgs_06191500_annual_peak_flow.rdb"


def build(project, folder):
    subprocess.run([*PIP, "wheel", "--no-deps", "--no-build-isolation", "-w", folder, project], check=True)
    return next(folder.glob("*.whl"))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is not a git checkout")
def test_a_git_url_gives_the_whole_package(tmp_path):
    packed = zipfile.ZipFile(build(f"git+{ROOT.as_uri()}", tmp_path)).namelist()
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD", "freqcore", "freqlab", "app.py", "pages"]
    committed = subprocess.check_output(listing, cwd=ROOT, text=True).split()
    assert {*committed, "freqcore/py.typed"} <= {name.removeprefix("freqlab/dashboard/") for name in packed}


def test_the_wheel_takes_a_file_to_a_report_and_serves_every_page(page, tmp_path):
    home = tmp_path / "environment"
    venv.create(home)
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([*PIP, "--python", home, "install", "--no-deps", build(ROOT, tmp_path)], check=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": str(home)}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    file = PEAKS if PEAKS.exists() else ROOT / "freqcore/examples/fish_river_annual_maxima.csv"
    subprocess.run([scripts / "freqlab", "report", file], cwd=tmp_path, check=True)
    value = figure(fc.fit(fc.read(file), "gev").return_level(100))
    assert f">{value}<" in (tmp_path / "report.html").read_text(encoding="utf-8")

    with serve(lambda port: [scripts / "freqlab", "--port", str(port), "--no-browser"], cwd=tmp_path) as (address, _):
        visit(page, address)
        for title, *_ in PAGES.values():
            go_to(page, title)
            expect(page.locator(".st-key-heading")).to_contain_text("Fish River deficits")
            expect(page.locator(".js-plotly-plot").first).to_be_visible()
