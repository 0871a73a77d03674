"""The pages, and where their scripts are."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the scripts inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent


class Page(NamedTuple):
    title: str
    icon: str
    question: str


# The key is the page's address, except for the first, which is the front page.
PAGES = {
    "data": Page("Data", "table_chart", "What was read, which series do I analyse, and is it fit for analysis?"),
    "fit": Page("Fit", "show_chart", "What is the T-year value, and how sure is it?"),
    "orders": Page("Orders", "grid_on", "Which order pair should I use for this station?"),
    "compare": Page("Compare", "compare_arrows", "How much does the answer depend on family and method?"),
    "diagrams": Page("Diagrams", "scatter_plot", "Which family do these stations follow?"),
    "region": Page("Region", "hub", "Can these stations be pooled, and what does pooling give?"),
    "simulate": Page("Simulate", "casino", "How does an estimator behave when the truth is known?"),
    "learn": Page("Learn", "school", "Why do these methods exist?"),
    "report": Page("Report", "description", "How do I hand this on, or come back to it?"),
}


def script(page: str) -> Path:
    return ROOT / "app.py" if page == "data" else ROOT / "pages" / f"{page}.py"
