"""The parts of the Fit page that belong to a blend: its prior, and its place on the L-moment diagram."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqcore.curves.blended import OWN_CURVE, blending_of
from freqcore.estimation.prior import lenders_of
from freqlab.figures.blend import blend_figure
from freqlab.state.analysis import Analysis
from freqlab.state.prior_settings import TYPED_NUMBERS
from freqlab.state.settings import Settings
from freqlab.state.stations import has_several_stations
from freqlab.ui import controls, session, show

_OF_STATIONS = ("network", "region")


def prior_controls(analysis: Analysis) -> None:
    if not analysis.model.prior:
        return
    document, source = analysis.document, analysis.settings.prior_source
    offered = {
        code: words
        for code, words in Settings.prior_source.options.items()
        if code == source or code not in _OF_STATIONS or has_several_stations(document)
    }
    controls.select("prior_source", offered)
    if source in _OF_STATIONS and "attribute_file" in document.tables:
        controls.switch("prior_attributes")
    if source == "typed":
        with st.popover("The study's numbers", icon=":material/edit:", width="stretch"):
            for name in TYPED_NUMBERS:
                controls.number(name)
    st.button(
        OWN_CURVE,
        "own-curve",
        "The same family by L-moments, with nothing borrowed.",
        lambda: session.change(method="lmom"),
        type="tertiary",
        icon=":material/arrow_forward:",
    )


def diagram(analysis: Analysis) -> None:
    with suppress(FreqError):  # the chart says why there is no fit
        if not (blending := blending_of(analysis.fit)):
            return
        with st.expander("Show the blend", key="blend", on_change="rerun", icon=":material/scatter_plot:"):
            if st.session_state["blend"]:
                show.chart(blend_figure(blending), "The blend on the L-moment diagram")
                if lenders_of(blending.prior):
                    st.caption("Records scatter more than their rivers do, since each has a sampling error of its own.")
