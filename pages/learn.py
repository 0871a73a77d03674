"""The Learn page."""

from urllib.parse import urlencode

import streamlit as st

from freqlab.ui import controls, shell
from freqlab.ui.lessons import LESSONS
from freqlab.ui.site import PAGES

with shell.page("learn") as analysis:
    lesson = controls.segments("lesson")
    words, chart = st.columns([32, 68], gap="large")
    with words:
        page, state = LESSONS[lesson](chart)
        # A new tab is a new session, so the example cannot displace the user's own data.
        st.link_button(
            f"Open this on the {PAGES[page].title} page", f"{page}?{urlencode(state)}", icon=":material/open_in_new:"
        )
