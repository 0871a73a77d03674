"""The entry to the dashboard, and its Data page."""

import streamlit as st

from freqlab import tables
from freqlab.figures.record import record_figure
from freqlab.text import for_markdown
from freqlab.ui import controls, loading, shell, show

with shell.page("data") as analysis:
    left, middle, right = st.columns([25, 53, 22], gap="medium")
    data, record = analysis.source.dataset, analysis.record
    with left:
        loading.source_controls()
        controls.select("station", {name: name for name in data})
        controls.select("tail")
        if record.kind == "events":
            controls.switch("per_event")
    with middle:
        loading.refusal()
        st.markdown(f"**{for_markdown(analysis.source.label)}**")
        show.chart(record_figure(record), "The record")
        st.caption(for_markdown(analysis.source.credit))
        show.notes([*data.notes, *record.notes])
    with right:
        show.table(tables.summary_table(analysis.sample.values), "Summary", analysis.sample.unit)
