"""The button that gives the explorer as a file."""

import re
from dataclasses import replace

import streamlit as st

from freqcore import FreqError
from freqcore.estimation.model import Model
from freqlab.report.contents import Report
from freqlab.report.explorer import HOLDS_DATA, explorer_file
from freqlab.state.analysis import Analysis

_SECONDS = 20  # of a shared server's processor


def explorer_button(analysis: Analysis, model: Model) -> None:
    """The file is made only once the button is pressed, and opens at this model's orders."""
    try:
        answer, T = analysis.answer, analysis.settings.T
        request = replace(answer.request, model=model, design_period=T, pooled=None, combined=None)
        answer = replace(answer, request=request)
        answer.fit.return_level(T)
    except FreqError:  # the page says why there is no design value
        return
    report = Report(analysis.source, answer, analysis.settings, Report.remarks_on(analysis))
    stem = re.sub(r"[^\w-]+", "-", analysis.record.name).strip("-")[:60] or "station"
    st.download_button(
        "Offline explorer",
        lambda: explorer_file(report, _SECONDS).content,
        f"{stem}-explorer.html",
        "text/html",
        help=f"These sliders and charts as one HTML file that needs no server. It may take {_SECONDS} s to make.",
        on_click="ignore",
        icon=":material/download:",
    )
    st.caption(f"The file {HOLDS_DATA}")
