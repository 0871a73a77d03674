"""Plain JavaScript that runs in the page."""

from functools import cache
from typing import Any

import streamlit as st

from freqlab.ui.internals import source


@cache
def _script(name: str) -> str:
    """One module, since a component can import no other."""
    guard, own = source("fresh.js"), source(f"{name}/{name}.js")
    drawing = own.replace("export default function (", "function drawComponent(")
    return f"{guard}{drawing}export default whenFresh(drawComponent);\n"


def mount(name: str, **arguments: Any) -> None:
    # Declared at each use, since the declaration belongs to the running server and not to this module.
    st.components.v2.component(name, js=_script(name), isolate_styles=False)(**arguments)
