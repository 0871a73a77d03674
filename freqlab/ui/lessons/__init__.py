"""The course on the Learn page. The setting `lesson` holds its order, its titles and its addresses."""

from urllib.parse import urlencode

import streamlit as st

from freqlab.state.settings import Settings
from freqlab.ui import controls, session, show
from freqlab.ui.lessons import chance, diagrams, moments, orders, uncertainty
from freqlab.ui.lessons.lesson import Lesson
from freqlab.ui.lessons.questions import ask
from freqlab.ui.site import PAGES

LESSONS: dict[str, Lesson] = {
    "1": chance.RETURN_PERIOD,
    "positions": chance.POSITIONS,
    "moments": moments.DEFINITIONS,
    "estimators": moments.TWO_ESTIMATORS,
    "2": diagrams.WHY_LMOMENTS,
    "diagram": diagrams.READING,
    "4": orders.WEIGHTS,
    "3": orders.ORDERS,
    "rivers": orders.RIVERS,
    "5": uncertainty.BANDS,
    "6": uncertainty.PREDICTIVE,
    "7": uncertainty.TRENDS,
}


def course() -> None:
    """Draw the chosen lesson, and the ways to the others."""
    show.style("lessons/lessons")
    code = _chosen()
    lesson = LESSONS[code]
    st.markdown(f"**Aim.** {lesson.aim}")
    with st.container(key="lesson"):
        stage, words = st.columns([56, 44], gap="medium")
    with words:
        page, state = lesson.draw(stage.container(key="lesson-stage"))
        ask(code, lesson.questions())
        # A new tab is a new session, so the example cannot displace the user's own data.
        st.link_button(
            f"Try it on the {PAGES[page].title} page", f"{page}?{urlencode(state)}", icon=":material/open_in_new:"
        )


def _chosen() -> str:
    codes = list(Settings.lesson.options)
    place = codes.index(session.current().settings.lesson)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="lesson-choice"):
        controls.select("lesson", label_visibility="collapsed", filter_mode=None, width=420)
        for label, icon, other in (("Previous", "chevron_left", place - 1), ("Next", "chevron_right", place + 1)):
            exists = 0 <= other < len(codes)
            st.button(
                f"{label} lesson",
                icon=f":material/{icon}:",
                disabled=not exists,
                on_click=session.change,
                kwargs={"lesson": codes[other if exists else place]},
            )
    return codes[place]
