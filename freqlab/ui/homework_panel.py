"""Setting homework, on the Learn page."""

from functools import partial

import streamlit as st

from freqcore import FreqError
from freqcore.estimation.model import Model
from freqcore.simulation.exercises import Assignment, Parent
from freqcore.simulation.study import typical_parent
from freqlab.report.homework import homework
from freqlab.state.analysis import Analysis
from freqlab.state.stations import is_suggested_blend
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
    parent = _current(analysis) if settings.parent == "current" else Parent.stated(stated)
    dist = parent.distribution.dist
    chosen = analysis.model.dist == dist and not is_suggested_blend(analysis.document)
    model = analysis.model if chosen else Model.of(dist, "lmom")
    assignment = Assignment(parent, model, *sizes)
    assignment.exercise(1).fit.working(assignment.T)  # a refusal is shown here, since a download cannot show one
    choice = "To set another model, choose it on the Fit page."
    st.markdown(for_markdown(f"Records come from {parent.origin}, and students fit {model.label}. {choice}"))
    make = partial(homework, assignment)
    st.download_button("Download the homework", make, "homework.zip", on_click="ignore", icon=":material/download:")


def _current(analysis: Analysis) -> Parent:
    """The opening example is of droughts, and a teacher who has touched nothing should still get homework."""
    try:
        return Parent.fitted(analysis.one_curve, analysis.sample)
    except FreqError as reason:
        st.info(for_markdown(f"{reason} Until then, the parent is a typical flood record's."))
        return Parent.stated(typical_parent("gev"))._replace(origin="a typical distribution of floods")
