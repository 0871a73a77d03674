"""The Report page."""

from functools import partial

import streamlit as st

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqlab.report.compilation import stations_in, study_of
from freqlab.report.contents import Report
from freqlab.state import saved
from freqlab.ui import (
    duration_panels,
    fit_panels,
    keeper,
    loading,
    low_flow_panel,
    region_panels,
    report_controls,
    report_view,
    shell,
    show,
    work,
)

with shell.page("report") as analysis:
    left, main = st.columns([22, 78], gap="medium")
    with left:
        with show.early_on_phone(2):
            handing_on = st.container(gap="xsmall")
        report_controls.choices(analysis)
        st.markdown("**Come back to it**")
        with show.in_place():
            saved.require_openable(analysis.document, 1_000_000 * st.get_option("server.maxUploadSize"))
            name, kept = report_controls.file_stem(analysis.record.name), "One file with the data and every choice."
            report_controls.download(
                "Save the analysis",
                partial(report_controls.once_typed, partial(saved.save, analysis)),
                f"{name}.freqlab.json",
                help=kept,
            )
        loading.saved_analysis_control()
        if analysis.document.has_own_data:
            keeper.forget_button()
    with main, show.in_place():
        if stations_in(analysis.document):
            many = report_controls.compilation(analysis)
            report_view.study(study_of(many))
            with handing_on:
                report_controls.slow_downloads(analysis, many)
        else:
            fit_panels.prepare_band(analysis)
            report = Report.of(analysis)
            if report.answer.request.region:
                region_panels.prepare_bounds(region_panels.pooling_of(report.answer))
            if report.answer.request.low_flows:
                low_flow_panel.table_of(report.answer)
            if report.answer.request.durations:
                duration_panels.prepared(report.answer)
            if report.fitted is not report.answer:
                with work.watched("Working out the adopted band", report.fitted) as progress:
                    report.fitted.request.band.prepare(report.fitted.fit, report.overlays, progress)
            study = study_of(report)
            with handing_on:
                report_controls.downloads(analysis, report)
            report_view.study(study, [note for note in report.notes if note.severity == "warning"])
