"""Whatever a user can reach from `freqcore.__all__` is described, and the reference page says the same."""

import ast
import dataclasses
import inspect
import textwrap

import pytest

import freqcore as fc
from tools import reference
from tools.reference import docstring_of, entries, function_of, is_property, parameters, sections

CLASSES = {cls.__name__: cls for cls in reference.classes()}
MEMBERS = {f"{name}.{key}": each for name, cls in CLASSES.items() for key, each in reference.members(cls).items()}
CALLED = {function.__name__: function for function in reference.FUNCTIONS}
CALLED |= {name: member for name, member in MEMBERS.items() if not is_property(member)}
EVERYTHING = CLASSES | MEMBERS | CALLED


def named_under(item, *titles):
    found = sections(docstring_of(item))
    headings = [name for title in titles for name, _, _ in entries(found.get(title, ""))]
    return {name.strip(" *\\") for heading in headings for name in heading.split(",")}


def returns_something(function):
    if inspect.signature(function).return_annotation in (None, "None"):
        return False
    # An override that only refuses keeps its base's annotation.
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    return any(isinstance(node, ast.Return) and node.value for node in ast.walk(tree))


def test_results_that_are_not_exported_are_reached_too():
    floods = fc.distribution("gev", xi=100, alpha=30, k=-0.1).sample(30, seed=1)
    results = fc.fit(floods, "lp3", "ema"), fc.fit_trend(floods, "gum", covariate=range(30), replicates=20).at(15)
    for result in results:
        described = {name for cls in CLASSES.values() if isinstance(result, cls) for name in reference.members(cls)}
        offered = inspect.getmembers_static(type(result), function_of)
        assert described == {name for name, _ in offered if not name.startswith("_")}


@pytest.mark.parametrize("name", EVERYTHING)
def test_it_has_a_docstring(name):
    assert sections(docstring_of(EVERYTHING[name]))[""]


@pytest.mark.parametrize("name", CALLED)
def test_each_parameter_is_described(name):
    given, described = parameters(CALLED[name]), named_under(CALLED[name], "Parameters", "Other Parameters")
    names = {each.name for each in given}
    assert not names - described
    if not any(each.kind is each.VAR_KEYWORD for each in given):
        assert not described - names


@pytest.mark.parametrize("name", [name for name, each in CALLED.items() if returns_something(function_of(each))])
def test_the_result_is_described(name):
    assert entries(sections(docstring_of(CALLED[name])).get("Returns", ""))


@pytest.mark.parametrize("name", [name for name, cls in CLASSES.items() if dataclasses.is_dataclass(cls)])
def test_each_field_is_described(name):
    fields = {field.name for field in dataclasses.fields(CLASSES[name]) if not field.name.startswith("_")}
    assert not fields - named_under(CLASSES[name], "Parameters", "Attributes")


def test_the_class_that_users_build_describes_its_parameters():
    assert named_under(fc.Chronology, "Parameters") == {each.name for each in parameters(fc.Chronology)}


def test_a_docstring_becomes_markdown():
    docstring = """Scale a flow.

    Parameters
    ----------
    x, y : float, default 1
        The flows,
        in any unit.

        Never negative.
    **options
        Passed on.

    Returns
    -------
    float
        The result.

    Examples
    --------
    In words.

    >>> scale(2)
    4

    >>> scale(3)
    6
    """
    assert reference.markdown(inspect.cleandoc(docstring)) == [
        "Scale a flow.",
        "**Parameters**",
        "- `x, y` (float, default 1): The flows,\n  in any unit.\n\n  Never negative.\n- `**options`: Passed on.",
        "**Returns**",
        "- `float`: The result.",
        "**Examples**",
        "In words.\n\n```python\n>>> scale(2)\n4\n```\n\n```python\n>>> scale(3)\n6\n```",
    ]


def test_the_reference_page_is_current():
    is_current = reference.PAGE.read_text(encoding="utf-8") == reference.page()
    assert is_current, f"docs/reference.md is stale. Write it again with: {reference.COMMAND}"
