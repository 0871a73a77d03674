"""The link to the next page. From a page whose curve a report can hold, it takes that curve along."""

from collections.abc import Callable

import streamlit as st

from freqcore import FreqError
from freqcore.answers.estimates import FURTHER
from freqlab.report.outline import PARTS, choosing
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.durations import shows_low_flows
from freqlab.state.stations import has_several_stations
from freqlab.state.trend import stand_in
from freqlab.ui import duration_panels, low_flow_panel
from freqlab.ui.site import PAGES, script


def _of_other_stations(document: Document) -> bool:
    return document.settings.network != "loaded" or not has_several_stations(document)


# By curve: whether its page shows an example's curve, or a table's, in place of one of the loaded station.
_SHOWS_OTHER_DATA: dict[str, Callable[[Document], object]] = {
    "trend": stand_in,
    "region": _of_other_stations,
    "ungauged": _of_other_stations,
}
_CURVE_OF_TASK = {"pool": "region", "site": "ungauged"}  # an extension is in the report once it is the current fit


def _add_to_report(analysis: Analysis, code: str) -> None:
    """A curve that cannot be reported is left out, with the reason, so that the rest of the report still opens."""
    chosen = choosing(code, True, analysis.settings)
    try:
        if _SHOWS_OTHER_DATA[code](analysis.document):
            raise FreqError("That page showed other data than the loaded station's.")
        FURTHER[code].of(Analysis(analysis.document.with_settings(**chosen)).reported)
    except FreqError as reason:
        st.session_state["messages"] = [f"The section “{PARTS[code].title}” was not added to the report. {reason}"]
    else:
        analysis.change(**chosen)


def _add_durations(analysis: Analysis) -> None:
    low = shows_low_flows(analysis.document)
    try:
        (low_flow_panel if low else duration_panels).add_to_report(analysis)
    except FreqError as reason:
        title = PARTS["low_flows" if low else "durations"].title
        st.session_state["messages"] = [f"The section “{title}” was not added to the report. {reason}"]


def link(analysis: Analysis, page: str) -> None:
    following = PAGES[page].next
    label, arrow = f"Next: {PAGES[following].title}", ":material/arrow_forward:"
    curve = _CURVE_OF_TASK.get(analysis.settings.task, "") if page == "region" else page
    if curve not in (*_SHOWS_OTHER_DATA, "durations"):
        st.page_link(script(following), label=label, icon=arrow, icon_position="right")
    elif st.button(label, "onward", "With this page's work in it.", type="tertiary", icon=arrow, icon_position="right"):
        if curve == "durations":
            _add_durations(analysis)
        else:
            _add_to_report(analysis, curve)
        st.switch_page(script(following))
