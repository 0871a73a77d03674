"""Pages, commands and reports keep to the one route. Each name is followed to its definition."""

import ast
import importlib
import re
from types import ModuleType

import pytest

import freqcore as fc
from freqcore.answers.request import Request
from tests.support import ROOT

SOURCE = [
    ROOT / "app.py",
    *(path for folder in ("pages", "freqcore", "freqlab") for path in (ROOT / folder).rglob("*.py")),
]
ROUTES = [path for path in SOURCE if path.relative_to(ROOT).parts[0] != "freqcore" or path.parent.name == "cli"]
# The lessons show textbook cases, and no result of the user's.
ROUTES = [path for path in ROUTES if path.parent != ROOT / "freqlab/ui/lessons"]


def imported(tree):
    """What each imported name is."""
    found = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found |= {each.asname or each.name: importlib.import_module(each.name) for each in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = importlib.import_module(node.module)
            for each in node.names:
                thing = getattr(module, each.name, None)
                found[each.asname or each.name] = (
                    thing if hasattr(module, each.name) else importlib.import_module(f"{node.module}.{each.name}")
                )
    return found


def used(source):
    """Every imported thing that the code names, directly or as an attribute, with the node that names it."""
    tree = ast.parse(source)
    names = imported(tree)

    def resolved(node):
        if isinstance(node, ast.Attribute):
            owner = resolved(node.value)
            return getattr(owner, node.attr, None) if isinstance(owner, ModuleType) else None
        return names.get(node.id) if isinstance(node, ast.Name) else None

    called = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return [(thing, id(node) in called) for node in ast.walk(tree) if (thing := resolved(node)) is not None]


def strays(source):
    """What a route uses that would let it fit for itself, or ask what kind of curve it holds."""
    fitting = ("freqcore.fits.fit", "freqcore.context", "freqcore.estimation.engine", "freqcore.curves.trend")
    found = set()
    for thing, called in used(source):
        if thing is fc.Trend and not called:  # a result, which freqlab.plot tells from the others
            continue
        kind_of_curve = isinstance(thing, type) and issubclass(thing, fc.Fit) and thing is not fc.Fit
        fits = callable(thing) and getattr(thing, "__module__", "") in fitting and thing.__name__ != "named_model"
        if kind_of_curve or fits or thing is fc.regional:
            found.add(thing.__name__)
    return found


def test_no_route_fits_for_itself_or_asks_what_kind_of_curve_it_holds():
    found = {path.name: names for path in ROUTES if (names := strays(path.read_text(encoding="utf-8")))}
    assert not found


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("import freqcore as fc\nfc.fit([1, 2])", "fit"),
        ("from freqcore.answers.answer import fit_model as quietly\nquietly()", "fit_model"),
        ("from freqcore.fits.fit import BulletinFit\nisinstance(1, BulletinFit)", "BulletinFit"),
    ],
)
def test_a_re_export_does_not_hide_a_stray(source, name):
    assert strays(source) == {name}


def test_a_request_is_made_in_one_place():
    makers = [
        path
        for path in SOURCE
        if any(thing is Request and called for thing, called in used(path.read_text(encoding="utf-8")))
    ]
    assert not makers
    assert (ROOT / "freqcore/answers/request.py").read_text(encoding="utf-8").count(" Request(") == 1


def test_the_dashboard_reads_no_private_attribute_of_a_result():
    private = [
        f"{path.name}: {ast.unparse(node)}"
        for path in ROUTES
        if path.parent.name != "cli"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.startswith("__")
        and node.attr not in ("_replace", "_asdict")
        and ast.unparse(node.value) != "self"
    ]
    assert not private


def test_a_page_imports_the_library_whole_before_any_of_its_modules():
    """A thread that starts at a module holds its lock while it waits for the package's, which needs that module."""
    for path in (ROOT / "app.py", *(ROOT / "pages").glob("*.py")):
        first = re.search(r"(?m)^(?:import|from) (freq\S+)", path.read_text(encoding="utf-8"))
        assert first[1] == "freqcore", path.name
