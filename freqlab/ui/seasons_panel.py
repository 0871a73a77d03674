"""Two seasons: the floods by their day of the year on Data, and the split on Fit."""

from contextlib import suppress

import streamlit as st

from freqcore import FreqError, Sample
from freqcore.answers.seasons import NOT_BLENDED, why_no_seasons
from freqcore.series.flood_days import flood_days, proposed_split, timing_sentence
from freqcore.series.naming import season_name
from freqcore.series.seasons import rest_of_year
from freqlab.figures.seasons import flood_days_figure
from freqlab.state.analysis import Analysis
from freqlab.state.seasons import seasons_choice, use_seasons
from freqlab.text import for_markdown
from freqlab.ui import controls, show
from freqlab.ui.site import script

_PURPOSE = "Where snowmelt and rain both bring floods, one curve can miss the tail. Fit each season, and combine them."


def timing(analysis: Analysis, sample: Sample) -> None:
    """For a sample of dated floods."""
    if not (floods := analysis.memo(flood_days, sample)):
        return
    with st.expander("When in the year they come: one season, or two?", key="flood-days", on_change="rerun"):
        if not st.session_state["flood-days"]:
            return
        split, request = proposed_split(floods), analysis.document.request
        season = split.season if split else None
        show.chart(flood_days_figure(sample, floods, season, analysis.settings.log), "Floods by day of the year")
        st.markdown(for_markdown(timing_sentence(floods, split)))
        if reason := why_no_seasons(analysis.record, request.recipe):
            st.caption(for_markdown(reason))
        elif season and st.button("Fit these two seasons", help=_PURPOSE, icon=":material/arrow_forward:"):
            analysis.apply(use_seasons, season)
            st.switch_page(script("fit"))


def _way_back(analysis: Analysis) -> None:
    back = "Back to one curve for the year"
    st.button(
        back, "one-season", on_click=lambda: analysis.change(combined=False), type="tertiary", icon=":material/undo:"
    )


def origin(analysis: Analysis) -> None:
    """On a page that shows the union's value, and has no controls for it."""
    season = season_name(seasons_choice(analysis.settings).season)
    with st.container(gap=None):
        st.info(f"The fit is the union of two seasons: {season}, and the rest of the year.")
        _way_back(analysis)


def split_controls(analysis: Analysis) -> None:
    """Nothing, for a record that cannot be split."""
    with suppress(FreqError):  # said in place of the chart
        request = analysis.document.request
        if request.combined:
            _months(analysis, request.combined.season)
        elif request.recipe.series == "maxima" and not why_no_seasons(analysis.record, request.recipe):
            label, icon = "Split into two seasons", ":material/date_range:"
            st.button(label, "two-seasons", _PURPOSE, analysis.apply, (use_seasons,), type="tertiary", icon=icon)


def _months(analysis: Analysis, season: tuple[int, int]) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        controls.select("split_first", width=118)
        controls.select("split_last", width=118)
    with st.container(gap=None):
        with suppress(FreqError):  # said in place of the chart
            unblended = f" {NOT_BLENDED}" if analysis.model.prior else ""
            st.caption(for_markdown(f"The other season is {season_name(rest_of_year(season))}.{unblended}"))
        _way_back(analysis)
