"""What the import contracts in pyproject.toml cannot say."""

import ast
import importlib
import inspect

from tests.support import ROOT


def test_the_dashboard_reaches_freqcore_through_at_most_a_dozen_submodules():
    reached = set()
    for file in [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "freqlab").rglob("*.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                reached |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module.startswith("freqcore"):
                things = (getattr(importlib.import_module(node.module), alias.name) for alias in node.names)
                reached |= {node.module, *(thing.__name__ for thing in things if inspect.ismodule(thing))}
    submodules = {name for name in reached if name.startswith("freqcore.")}
    assert 0 < len(submodules) <= 12, sorted(submodules)
