"""Plain JavaScript that runs in the page."""

from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st


@cache
def _script(name: str) -> str:
    return files(f"freqlab.ui.{name}").joinpath(f"{name}.js").read_text(encoding="utf-8")


def mount(name: str, **arguments: Any) -> None:
    # Declared at each use, since the declaration belongs to the running server and not to this module.
    st.components.v2.component(name, js=_script(name), isolate_styles=False)(**arguments)
