"""pyproject.toml declares the dependencies; the pinned lists must stay in step with it."""

import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def pins(file):
    lines = [Requirement(line) for line in (ROOT / file).read_text().splitlines() if not line.startswith("#")]
    assert all(specifier.operator == "==" for line in lines for specifier in line.specifier)
    return {(canonicalize_name(line.name), next(iter(line.specifier)).version) for line in lines}


@pytest.mark.parametrize(
    ("file", "declared"),
    [("requirements.txt", PROJECT["dependencies"]), ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"])],
)
def test_every_dependency_is_pinned_within_its_range(file, declared):
    for requirement in map(Requirement, declared):
        versions = [version for name, version in pins(file) if name == canonicalize_name(requirement.name)]
        assert versions, requirement
        assert all(version in requirement.specifier for version in versions)


@pytest.mark.parametrize("name", ["streamlit", "plotly"])
def test_only_the_minor_version_that_the_browser_tests_run_on_is_allowed(name):
    (pinned,) = (Version(version) for each, version in pins("requirements-dev.txt") if each == name)
    (allowed,) = (each.specifier for each in map(Requirement, PROJECT["dependencies"]) if each.name == name)
    assert allowed == f">={pinned.major}.{pinned.minor},<{pinned.major}.{pinned.minor + 1}"
    assert metadata.version(name) in allowed


def test_the_tests_run_on_the_users_versions():
    assert pins("requirements.txt") <= pins("requirements-dev.txt")
