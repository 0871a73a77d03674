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
    group: str = ""  # the main way has none
    next: str = ""


# The key is the page's address, except for the first, which is the front page.
PAGES = {
    "data": Page("Data", "table_chart", "What was read, and is it fit for analysis?", next="fit"),
    "fit": Page("Fit", "show_chart", "What is the T-year value, and how sure is it?", next="compare"),
    "orders": Page("Orders", "grid_on", "Which order pair should I use for this station?", next="fit"),
    "diagrams": Page("Diagrams", "scatter_plot", "Which family do these stations follow?", next="region"),
    "compare": Page("Compare", "compare_arrows", "How much do the family and the method matter?", next="report"),
    "trend": Page("Trend", "trending_up", "Has the record changed, and what then?", next="report"),
    "region": Page("Region", "hub", "What can these stations lend to one another?", next="report"),
    "durations": Page("Durations", "timer", "How much rain or flow comes in each length of time?", next="report"),
    "report": Page("Report", "description", "How do I hand this on, or come back to it?"),
    "learn": Page("Learn", "school", "Why do these methods exist?", "Teaching", "simulate"),
    "simulate": Page(
        "Simulate", "casino", "How does an estimator behave when the truth is known?", "Teaching", "orders"
    ),
}


def script(page: str) -> Path:
    return ROOT / "app.py" if page == "data" else ROOT / "pages" / f"{page}.py"
