"""What a newcomer sees first."""

import streamlit as st

from freqlab.ui import loading
from freqlab.ui.site import script


def starts() -> None:
    with st.container(key="welcome"):
        st.title("Freqlab", anchor=False)
        st.container(key="welcome-lead").markdown(
            "How large is the 100-year flood, and how sure is that? Freqlab fits a distribution to a record of floods, "
            "low flows or rain, and gives design values with confidence limits and a verdict."
        )
        own, paper, lesson = st.columns([44, 28, 28], border=True)
        with own:
            st.subheader("Use my own file", anchor=False)
            loading.source_controls()
            st.caption("As the agency serves it, or any table. The server writes nothing to disk.")
        with paper:
            st.subheader("Choose orders", anchor=False)
            st.markdown("On the example of Ashkar & Mahdi's paper, drag two moment orders and watch the curve follow.")
            st.page_link(script("orders"), label="Open the paper's example", icon=":material/grid_on:")
        with lesson:
            st.subheader("Take a lesson", anchor=False)
            st.markdown("A short course with questions: from the 100-year event to L-moments, orders and bands.")
            st.page_link(script("learn"), label="Start the first lesson", icon=":material/school:")
        st.caption("Until you load a file, every page shows the paper's example, as below.")
