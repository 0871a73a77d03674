"""Setting homework, on the Learn page."""

from functools import partial

import streamlit as st

from freqcore.estimation.model import Model
from freqcore.simulation.exercises import Assignment, Parent
from freqlab.report.homework import homework
from freqlab.state.analysis import Analysis
from freqlab.text import for_markdown
from freqlab.ui import controls, show, simulation_panels


def panel(analysis: Analysis) -> None:
    with st.expander("For teachers: set homework", key="homework", on_change="rerun"):
        if st.session_state["homework"]:
            with show.in_place():
                _form(analysis)


def _form(analysis: Analysis) -> None:
    st.caption("Each student gets a simulated record and a question sheet. Your key has every intermediate value.")
    settings = analysis.settings
    with st.container(horizontal=True):
        sizes = [controls.number(f"homework_{name}", width=130) for name in ("period", "students", "length", "seed")]
    with st.container(width=560):
        stated = simulation_panels.parent_controls(analysis)
    if settings.parent == "current":
        parent, model = Parent.fitted(analysis.fit, analysis.sample), analysis.model
    else:
        parent = Parent.stated(stated)
        model = analysis.model if analysis.model.dist == stated.dist else Model.of(stated.dist, "lmom")
    assignment = Assignment(parent, model, *sizes)
    assignment.exercise(1).fit.working(assignment.T)  # a refusal is shown here, since a download cannot show one
    choice = "To set another model, choose it on the Fit page."
    st.markdown(for_markdown(f"Records come from {parent.origin}, and students fit {model.label}. {choice}"))
    make = partial(homework, assignment)
    st.download_button("Download the homework", make, "homework.zip", on_click="ignore", icon=":material/download:")
