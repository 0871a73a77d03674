"""Both promises, against what release 2933a3a gave. Like all of this folder, it is never edited to pass."""

import json
from urllib.parse import urlencode

import pytest

from tests.released import cases, cases_2933a3a, test_d938191
from tests.released.test_d938191 import holds

PINNED = json.loads((cases_2933a3a.FOLDER / "pinned.json").read_text(encoding="utf-8"))


def test_every_name_takes_the_arguments_that_it_took(monkeypatch):
    monkeypatch.setattr(test_d938191, "PINNED", PINNED)
    test_d938191.test_every_name_takes_the_arguments_that_it_took()


@pytest.mark.parametrize("name", PINNED["calls"])
def test_calls(name):
    holds(cases.plain(cases_2933a3a.CALLS[name]()), PINNED["calls"][name])


@pytest.mark.parametrize("program", PINNED["flags"])
def test_flags(program):
    holds(cases.flags(*program.split()), PINNED["flags"][program])


@pytest.mark.parametrize("line", PINNED["commands"])
def test_json_of_commands(line):
    holds(cases_2933a3a.command(line), PINNED["commands"][line])


@pytest.mark.parametrize("line", PINNED["reports"])
def test_reports_of_data_files(line, tmp_path):
    file, *flags = line.split()
    holds(cases_2933a3a.reported(tmp_path, cases_2933a3a.FILES[file], *flags), PINNED["reports"][line])


@pytest.mark.parametrize("name", PINNED["saved"])
def test_saved_analyses(name, tmp_path):
    holds(cases_2933a3a.reported(tmp_path, cases_2933a3a.FOLDER / "saved" / name), PINNED["saved"][name])


@pytest.mark.parametrize("query", PINNED["links"])
def test_links(query):
    holds(cases.linked(query), PINNED["links"][query])


def test_the_address_of_the_trend_page():
    app = cases.follow("example=fish-maxima&trend_dist=gum&follows=step&step_year=1998", "trend")
    assert "**Trend**" in " ".join(each.value for each in app.markdown)
    holds(cases.design_values("".join(each.proto.body for each in app.get("html"))), PINNED["trend page"])


def test_every_value_of_every_setting_is_taken_from_a_link():
    values = PINNED["settings"]
    for turn in range(max(map(len, values.values()))):
        query = {name: texts[turn % len(texts)] for name, texts in values.items()}
        assert cases.follow(urlencode(query | {"example": "fish-maxima", "lesson": "1"}), "learn").slider
