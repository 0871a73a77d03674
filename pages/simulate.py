"""The Simulate page."""

import streamlit as st

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqlab.ui import controls, shell, show, simulation_panels

with shell.page("simulate") as analysis:
    left, right = st.columns([23, 77], gap="medium")
    parent = None
    with left:
        own = controls.select("study") == "own"
        if own:
            with show.in_place():
                parent = simulation_panels.parent_controls(analysis)
            controls.text("lengths")
            controls.text("simulated_periods")
        controls.number("runs")
        controls.number("seed")
    with right, show.in_place():
        if not own:
            simulation_panels.paper_study(analysis)
        elif parent:
            controls.models("simulated")
            simulation_panels.own_study(analysis, parent)
