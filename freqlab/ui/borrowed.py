"""A current fit that borrows from other stations: the button that makes it so, its origin, and the way back."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqcore.answers.borrowed import origin_of
from freqlab.state.analysis import Analysis
from freqlab.state.borrowing import way_back
from freqlab.state.document import Document
from freqlab.text import for_markdown
from freqlab.ui.site import script


def use_button(
    analysis: Analysis,
    result: str,
    is_current: bool,
    change: Callable[..., Document],
    *arguments: object,
    about: str = "",
) -> None:
    """Once the result is the current fit, a link to it takes the button's place."""

    def use() -> None:
        try:
            analysis.apply(change, *arguments)
        except FreqError as error:
            st.session_state["messages"] = [f"The current fit is unchanged. {error}"]

    if is_current:
        st.page_link(script("fit"), label=f"The {result} is the current fit", icon=":material/check:")
    else:
        hint = "Makes it the current fit, which Fit, Compare and the report then show."
        st.button(f"Use the {result}", help=f"{hint} {about}".strip(), on_click=use)


def origin(analysis: Analysis) -> None:
    """It offers the way back even if the fit cannot be made, since that may be the cause."""
    settings = analysis.settings
    if not (settings.pooled or settings.neighbour):
        return
    with st.container(gap=None):
        with suppress(FreqError):  # said in place of the chart
            st.info(for_markdown(origin_of(analysis.document.answer)))
        label = "Back to the station's own fit" if settings.pooled else "Back to the gauged years alone"
        st.button(label, "way-back", None, analysis.apply, (way_back,), type="tertiary", icon=":material/undo:")
