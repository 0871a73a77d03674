"""The manual's commands run, and its tables and links match the project."""

import re
import shlex

import pytest

from freqcore import cli
from freqcore.distributions import FAMILIES
from freqlab import launcher
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = re.findall(r"(?m)^\$ (.*)", (ROOT / "docs/library.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    program, *words = (str(ROOT / word) if word.endswith(".csv") else word for word in shlex.split(command))
    assert {"freqcore": cli, "freqlab": launcher}[program].main(words) == 0
    assert capsys.readouterr().out


@pytest.mark.parametrize("code", FAMILIES)
def test_the_table_of_families_matches_the_registry(code):
    row = re.search(rf"(?m)^\| `{code}`.*", (ROOT / "docs/methods.md").read_text(encoding="utf-8"))[0].split(" | ")
    assert re.findall(r"`(\w+)`", row[1]) == list(FAMILIES[code].parameters)
    assert tuple(re.findall(r"`(\w+)`", row[-1])) == FAMILIES[code].methods


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
