"""What Streamlit and plotly do not promise is named in freqlab/ui/internals.py, and nowhere else."""

import json
import re

import numpy as np
import plotly.graph_objects as go
import plotly.io as pio
import pytest

from freqlab.figures.finished import Finished
from freqlab.ui.internals import IN_ONE_FILE, SELECTORS
from tests.support import ROOT

PATHS = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(ROOT / "freqlab").rglob("*")]
SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in PATHS
    if path.suffix in (".py", ".js", ".css") and path.name != "internals.py"
}
THEIRS = re.compile(
    r"data-test[\w-]*|data-stale|data-baseweb|data-title|data-unformatted|\bst[A-Z]\w+|st-emotion"  # Streamlit's marks
    r"|> (?:div\b|:has\()"  # its boxes, by their depth
    r"|js-plotly|\.modebar|\.katex|\b_full[A-Z]\w+|__data__|calcdata"
    r"|(?:from|import) (?:streamlit\.(?!delta_generator import DeltaGenerator|typing)|_plotly|plotly\.basedata)\w*"
)
CLASS_SET = re.compile(r"""class(?:Name)?(?:=|: | = )(?:["']([\w -]+)|(\w+))""")
OUR_CLASSES = {
    name
    for text in (*SOURCES.values(), (ROOT / "freqcore/printing.py").read_text(encoding="utf-8"))
    for quoted, bare in CLASS_SET.findall(text)
    for name in (quoted or bare).split()
}


def selectors(name, text):
    if name.endswith(".css"):
        return re.findall(r"([^{};]*)\{", re.sub(r"(?s)/\*.*?\*/", "", text))
    return re.findall(r"(?:querySelector|querySelectorAll|closest|matches)\(([\"'`].*?[\"'`])\)", text)


def strays(name, text):
    classes = {each for selector in selectors(name, text) for each in re.findall(r"\.([a-zA-Z][\w-]*)", selector)}
    foreign = {each for each in classes - OUR_CLASSES if not each.startswith("st-key-")}
    return foreign | set(THEIRS.findall(text))


def test_no_other_file_uses_an_internal():
    assert not {name: found for name, text in SOURCES.items() if (found := strays(name, text))}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.css", '[data-testid="x"] { top: 0; }'),
        ("a.css", ".st-key-a { .hoverlayer { top: 0; } }"),
        ("a.css", ".st-key-a > div > div { top: 0; }"),
        ("a.js", 'chart.querySelector(".gridlayer")'),
        ("a.js", "chart._fullLayout"),
        ("a.py", "from streamlit.runtime import get_instance"),
        ("a.py", 'st.html("<style>.stButton { top: 0; }</style>")'),
    ],
)
def test_a_stray_would_be_found(name, text):
    assert strays(name, text)


def test_the_selectors_listed_are_those_in_use():
    assert {name for text in SOURCES.values() for name in re.findall(r":--([a-z-]+)", text)} == set(SELECTORS)


@pytest.mark.parametrize("file", IN_ONE_FILE)
def test_the_rest_stay_in_their_files(file):
    assert [name for name, text in SOURCES.items() if IN_ONE_FILE[file].code in text] == [f"freqlab/{file}"]


def test_a_finished_figure_is_sent_as_a_checked_one_would_be():
    traces = [{"type": "scatter", "x": np.array([1.5, 2.5]), "y": np.array([0.1, 30.0])}]
    layout = {"height": 300, "xaxis": {"range": [1, 3]}}
    quick, checked = (json.loads(pio.to_json(kind(traces, layout), validate=False)) for kind in (Finished, go.Figure))
    assert quick == checked
