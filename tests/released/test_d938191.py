"""Both promises, against what release d938191 gave.

Nothing in this folder is ever regenerated or edited to pass: it stands for users' programs, links and disks. A later
release adds files of its own.
"""

import json
from urllib.parse import urlencode

import pytest

from tests.released import cases

PINNED = json.loads((cases.HERE / "d938191.json").read_text(encoding="utf-8"))


def holds(now, then, path=""):
    """Everything in `then` is still there. A mapping may have gained keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{path}/{key} is gone"
            holds(now[key], value, f"{path}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), path
        for index, (new, old) in enumerate(zip(now, then, strict=True)):
            holds(new, old, f"{path}/{index}")
    else:
        assert now == (pytest.approx(then, rel=1e-6, abs=1e-12) if isinstance(then, float) else then), path


def test_every_name_takes_the_arguments_that_it_took():
    now = cases.signatures()
    for name, then in PINNED["signatures"].items():
        assert name in now
        if then is None:
            continue
        positional = [each[0] for each in then if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert [each[0] for each in now[name]][: len(positional)] == positional, name
        current = {each[0]: each[1:] for each in now[name]}
        for parameter, kind, default in then:
            new_kind, new_default = current.pop(parameter)
            assert new_kind == kind, (name, parameter)
            assert default in ("required", new_default), (name, parameter)
        assert all(default != "required" or kind.startswith("VAR") for kind, default in current.values()), name


@pytest.mark.parametrize("name", PINNED["calls"])
def test_calls(name):
    holds(cases.plain(cases.CALLS[name]()), PINNED["calls"][name])


@pytest.mark.parametrize("program", PINNED["flags"])
def test_flags(program):
    holds(cases.flags(*program.split()), PINNED["flags"][program])


@pytest.mark.parametrize("line", PINNED["commands"])
def test_json_of_commands(line):
    holds(cases.command(line), PINNED["commands"][line])


@pytest.mark.parametrize("line", PINNED["reports"])
def test_reports_of_data_files(line, tmp_path):
    file, *flags = line.split()
    holds(cases.reported(tmp_path, cases.FILES[file], *flags), PINNED["reports"][line])


@pytest.mark.parametrize("name", PINNED["saved"])
def test_saved_analyses(name, tmp_path):
    holds(cases.reported(tmp_path, cases.HERE / "saved" / name), PINNED["saved"][name])


@pytest.mark.parametrize("query", PINNED["links"])
def test_links(query):
    holds(cases.linked(query), PINNED["links"][query])


@pytest.mark.parametrize("address", cases.ADDRESSES)
def test_addresses(address):
    app = cases.follow("example=fish-maxima&replicates=200&runs=200", address)
    assert f"**{address.title() or 'Data'}**" in " ".join(each.value for each in app.markdown)


def test_every_value_of_every_setting_is_taken_from_a_link():
    values = PINNED["settings"]
    for turn in range(max(map(len, values.values()))):
        query = {name: texts[turn % len(texts)] for name, texts in values.items()}
        assert cases.follow(urlencode(query | {"example": "fish-maxima", "lesson": "1"}), "learn").slider
