"""The controls of the Data page for sliding durations, and those that only some records of rain need."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from freqcore import Dataset, FreqError
from freqcore.io.duration_tables import BY_DURATION
from freqcore.series.sliding import is_finer_than_daily
from freqcore.series.wet_steps import lists_wet_steps
from freqlab.state.analysis import Analysis
from freqlab.ui import controls, loading


def window_controls(analysis: Analysis) -> bool:
    """Days, or for a finer record a duration in their place. Returns whether the window is of more than one value."""
    settings = analysis.settings
    sliding = bool(settings.duration.strip())
    days = 1 if sliding else controls.number(f"{settings.series}_days", width=90)
    if sliding or analysis.memo(is_finer_than_daily, analysis.record):
        controls.text("duration", width=110, placeholder="e.g. 3 h")
    return sliding or days > 1


def offers(analysis: Analysis, data: Dataset) -> None:
    """Each is shown only where a note speaks of it, or once it is chosen."""
    if any(note.code == "depths_or_intensities" for note in data.notes):
        _ask_what_it_holds(analysis)
    if analysis.record.kind != "continuous":
        return
    settings = analysis.settings
    wet = settings.absent_dry or analysis.memo(lists_wet_steps, analysis.record)
    fixed = settings.sliding_correction and settings.series == "maxima"
    with suppress(FreqError):  # said above the chart
        fixed = fixed or any(note.code == "fixed_steps" for note in analysis.sample.notes)
    if wet or fixed:
        with st.container(horizontal=True):
            if wet:
                controls.switch("absent_dry")
            if fixed:
                controls.switch("sliding_correction")


def _ask_what_it_holds(analysis: Analysis) -> None:
    source = analysis.source
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("What does this table hold?", width="content")
        for code, words in BY_DURATION.items():
            answered = replace(source, overrides={**source.overrides, "by_duration": code})
            st.button(words, f"holds-{code}", on_click=loading.load, args=(answered,))
