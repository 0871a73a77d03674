"""The wheel and a git URL, each installed outside the checkout. Dependencies are borrowed, so no network is needed."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from freqlab.ui.site import PAGES
from tests.browser.driving import ROOT, go_to, serve, visit

PIP = [sys.executable, "-m", "pip", "--quiet"]


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_freqlab_serves_every_page(page, tmp_path, origin):
    if origin == "git" and not (ROOT / ".git").exists():
        pytest.skip("this copy is not a git checkout")
    project = str(ROOT) if origin == "wheel" else f"git+{ROOT.as_uri()}"
    subprocess.run([*PIP, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, project], check=True)
    home = tmp_path / "environment"
    venv.create(home)
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    wheel = next(tmp_path.glob("*.whl"))
    subprocess.run([*PIP, "--python", home, "install", "--no-deps", wheel], check=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": str(home)}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    with serve(lambda port: [scripts / "freqlab", "--port", str(port), "--no-browser"], cwd=tmp_path) as (address, _):
        visit(page, address)
        for title, *_ in PAGES.values():
            go_to(page, title)
            expect(page.locator(".st-key-heading")).to_contain_text("Fish River deficits")
            expect(page.locator(".js-plotly-plot").first).to_be_visible()
