"""The part of the Fit page that shows how a design value is calculated."""

import streamlit as st

from freqcore import FreqError
from freqcore.answers.neighbours import ranks_sentence
from freqcore.working.notation import Latex
from freqcore.working.working import Working, column_formulas, ranks_table, worksheet_of, written
from freqlab.state.analysis import Analysis
from freqlab.text import for_markdown
from freqlab.ui import controls, show
from freqlab.ui.parts import part


def panel(analysis: Analysis) -> None:
    with st.expander("Show the working", key="working", on_change="rerun", icon=":material/function:"):
        # While it is closed it is no part of the page, so a slider redraws nothing more.
        if st.session_state["working"]:
            show.style("working")
            controls.period(width=170)
            part(_contents, analysis)


def _contents(analysis: Analysis) -> None:
    try:
        working = analysis.fit.working(analysis.settings.T)
    except FreqError as reason:
        st.info(for_markdown(reason))
        return
    with st.container(key="working-steps"):
        show.table(ranks_table(working), "Ranked values", "with Gringorten's positions F")
        if estimates := ranks_sentence(analysis.sample):
            st.caption(for_markdown(estimates))
        st.markdown("\n\n".join(map(_typeset, column_formulas(working, Latex))))
        st.markdown("\n\n".join(_paragraphs(working)))
        st.caption("The Excel workbook on the Report page has these steps as live formulas.")


def _typeset(latex: str) -> str:
    return rf"$\displaystyle {latex}$"


def _paragraphs(working: Working) -> list[str]:
    sheet, paragraphs = worksheet_of(working), []
    for number, (title, lines) in enumerate(sheet.steps, 1):
        paragraphs.append(f"**{number}\\. {for_markdown(title)}**")
        for line in lines:
            paragraphs += map(_typeset, dict.fromkeys(written(sheet, line, Latex)))
    return paragraphs
