"""The Report page."""

import re
from functools import partial

import streamlit as st

from freqlab.report.contents import Report, choices_table
from freqlab.report.page import frequency_chart, html_report
from freqlab.report.script import script
from freqlab.report.workbook import workbook
from freqlab.state import saved
from freqlab.text import for_markdown
from freqlab.ui import fit_panels, guidance, keeper, loading, order_panels, region_panels, shell, show

DOWNLOADS = (
    ("HTML report", html_report, "html", "One file that opens offline and prints well."),
    ("Excel workbook", workbook, "xlsx", "The tables at full precision, and the working as live formulas."),
    ("Python script", script, "py", "Gives the same numbers with freqcore."),
)

with shell.page("report") as analysis:
    left, middle, right = st.columns([23, 50, 27], gap="medium")
    stem = re.sub(r"[^\w-]+", "-", analysis.record.name).strip("-")[:60] or "analysis"
    download = partial(st.download_button, on_click="ignore", icon=":material/download:", width="stretch")
    with left:
        handing_on = st.container()
        st.markdown("**Come back to it**")
        kept = "One file with the data and every choice."
        with show.in_place():
            saved.require_openable(analysis.document, 1_000_000 * st.get_option("server.maxUploadSize"))
            download("Save the analysis", partial(saved.save, analysis), f"{stem}.freqlab.json", help=kept)
        loading.saved_analysis_control()
        if analysis.document.has_own_data:
            keeper.forget_button()
    with middle, show.in_place():
        fit_panels.prepare_band(analysis)
        report = Report.of(analysis)
        if report.answer.request.region:
            region_panels.prepare_bounds(region_panels.pooling_of(report.answer))
        show.chart(frequency_chart(report, 400), "Frequency curve")
        st.markdown(for_markdown(report.methods))
        show.notes(report.notes)
        if report.defence:
            order_panels.defence(report.defence)
        for section in report.sections:
            if section.tables:
                with st.expander(section.title):
                    show.section(section._replace(sentences=report.sentences(section)))
        with handing_on:
            st.markdown("**Hand it on**")
            for label, write, suffix, purpose in DOWNLOADS:
                download(label, partial(write, report), f"{stem}.{suffix}", help=purpose)
        with right:
            guidance.verdict(analysis, report.answer.design)
            show.table(report.answer.design.labelled(), "Design values")
            show.table(choices_table(report.answer), "Choices")
