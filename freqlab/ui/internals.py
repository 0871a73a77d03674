"""All that the dashboard relies on in Streamlit and plotly, and that neither promises to keep.

A style sheet or a script writes `:--name` for a selector listed here, and `source` fills it in. Everything else that
they select is our own: a container's key (`st-key-…`), a class that we set, or an ARIA role.
docs/architecture.md says how to upgrade.
"""

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Internal(NamedTuple):
    """How it is written, and what we use it for."""

    code: str
    purpose: str


def _test_id(name: str) -> str:
    """With single quotes, since a script has it between double ones."""
    return f"[data-testid='{name}']"


_STREAMLIT_LAYOUT = {
    "app": Internal(_test_id("stApp"), "Holds the links and the page, and tells whether the server is connected"),
    "main": Internal(_test_id("stMain"), "Says that a kept analysis is being opened; scrolled to a new page's top"),
    "page": Internal(_test_id("stMainBlockContainer"), "Narrow side margins; hidden while a kept analysis is opened"),
    "stack": Internal(_test_id("stVerticalBlock"), "A smaller gap in all columns and containers, which no theme sets"),
    "row": Internal(_test_id("stHorizontalBlock"), "On a phone, columns dissolve so that their contents can be sorted"),
    "column": Internal(_test_id("stColumn"), "Dissolves on a phone; dimmed during an upload"),
    "column-stack": Internal(f"{_test_id('stColumn')} > {_test_id('stVerticalBlock')}", "Dissolves with its column"),
    "element-box": Internal(_test_id("stElementContainer"), "Around each element: what its container lays out"),
    "container-box": Internal(_test_id("stLayoutWrapper"), "Around each container: hidden, or kept in view"),
}
_STREAMLIT_ELEMENTS = {
    "caption": Internal(_test_id("stCaptionContainer"), "More contrast"),
    "alert": Internal(_test_id("stAlertContainer"), "Compact notes, and red for a poor verdict"),
    "coloured-text": Internal(".stMarkdownColoredText", "A phone leaves out the question beside a page's title"),
    "metric-label": Internal(_test_id("stMetricLabel"), "The design value's name wraps, and is not cut short"),
    "slider": Internal(_test_id("stSlider"), "Room for the labels at its ends, in a lesson"),
    "typing-hint": Internal(_test_id("InputInstructions"), "Hidden where it would cover the number in a short box"),
    "grid": Internal(_test_id("stDataFrame"), "Room below it for its toolbar"),
    "toolbar": Internal(_test_id("stElementToolbar"), "Moved below a grid, off the CSV button"),
    "page-link": Internal(_test_id("stPageLink-NavLink"), "Coloured as a link; switched off during an upload"),
    "top-link": Internal(_test_id("stTopNavLink"), "Switched off during an upload"),
    "top-menu": Internal(_test_id("stTopNavSection"), "Switched off during an upload"),
    "formula": Internal(".katex", "The size of formulas"),
    "formula-block": Internal(".katex-display", "A wide formula scrolls"),
    "formula-piece": Internal(".katex-html > span", "Space between the lines of a formula that wraps"),
}
_STREAMLIT_STATES = {
    "connected": Internal("[data-test-connection-state='CONNECTED']", "The tab greets a server that has restarted"),
    "stale": Internal("[data-stale='true']", "A component waits while it holds an earlier run's data"),
    "file": Internal(_test_id("stFileChip"), "A file that is uploaded but not yet read"),
    "file-arriving": Internal(_test_id("stFileChipIconSpinner"), "An upload is under way"),
    "file-failed": Internal(_test_id("stFileChipIconError"), "A failed upload does not hold the page"),
    "own-stop": Internal(f"{_test_id('stStatusWidget')} button", "Streamlit's Stop is hidden while ours shows"),
    "leave-fullscreen": Internal("[data-title='Close fullscreen']", "A chart that fills the screen shows its legend"),
}
_PLOTLY = {
    "plot": Internal(".js-plotly-plot", "The element that has a chart's public `data` and `layout`"),
    "plot-area": Internal(".nsewdrag", "Where the explorer draws its preview, and reads the pointer on the map"),
    "trace": Internal(".scatterlayer > .trace", "Faded during a preview, which `restyle` would have to redraw"),
    "legend": Internal(".legend", "Hidden, since the key stands in for it"),
    "chart-tools": Internal(".modebar", "Kept in the top margin, and in view on a cropped chart"),
    "annotation": Internal(".annotation", "A narrow chart leaves out the names in its margin"),
    "spare-tick": Internal(r".xtick text[data-unformatted^='\3c span']", "A narrow chart leaves out these labels"),
}
SELECTORS = _STREAMLIT_LAYOUT | _STREAMLIT_ELEMENTS | _STREAMLIT_STATES | _PLOTLY

# What no selector can say. Each is written out in the one file of `freqlab` that is named here.
IN_ONE_FILE = {
    "ui/charts.js": Internal(
        "globalThis).Plotly",
        "Streamlit's copy of plotly.js is a global, whose public `restyle` hides a curve at a click on the key",
    ),
    "figures/finished.py": Internal(
        "(go.Figure):",
        "A Figure that is never initialised. Streamlit asks it only for `to_dict`, and would check and copy a dict",
    ),
    "ui/parts.py": Internal(
        "thread.join(",
        "A session's thread ends with its run, so redraws can go in turn by waiting for it",
    ),
}


@cache
def source(name: str) -> str:
    """Read a style sheet or a script, ready for the browser.

    Parameters
    ----------
    name : str
        Its path within `freqlab/ui`.

    Returns
    -------
    str
        Its text, with a selector in place of each `:--name`.
    """
    text = files("freqlab.ui").joinpath(name).read_text(encoding="utf-8")
    return re.sub(r":--([a-z-]+)", lambda found: SELECTORS[found[1]].code, text)
