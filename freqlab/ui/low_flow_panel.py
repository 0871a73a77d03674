"""The low-flow view of the Durations page, and what the Data page says of all the values of a record."""

import streamlit as st

from freqcore import Note, Sample
from freqcore.answers.answer import Answer
from freqcore.answers.low_flow_table import LowFlowTable, Row
from freqcore.assessment.candidates import KINDS_OF_SAMPLE
from freqcore.estimation.model import Model
from freqcore.series.flow_duration import FlowDuration, checked_percentages
from freqlab.figures.flow_duration import flow_duration_figure
from freqlab.report.outline import choosing
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.durations import suits
from freqlab.state.low_flows import led_by_low_flows, like_records, low_flow_answer, open_row
from freqlab.text import for_markdown
from freqlab.ui import controls, show, work
from freqlab.ui.site import script

_SECONDS = 120  # of a shared server's processor
_FEWER = "Take fewer stations, seasons or statistics, or use the low-flows command."
_MODELS = (Model.of("lp3", "mom"), *KINDS_OF_SAMPLE["low flows"].models)
_MOST_WARNINGS = 3


def panel(analysis: Analysis) -> None:
    """The whole body of the view: its controls, the table, and beside it the flow-duration curve."""
    left, right = st.columns([60, 40], gap="medium")
    with left, show.in_place():
        _controls(analysis)
        answer = low_flow_answer(analysis.document)
        with right, show.in_place():  # it is quick, so it is there while the table is worked out
            _duration(answer.flow_duration)
        _table(analysis, table_of(answer))
    with right:
        controls.text("low_flow_percentages")


def _controls(analysis: Analysis) -> None:
    settings = analysis.settings
    models = list(_MODELS)
    if settings.series == "minima" and settings.own_model:
        models.append(settings.model)
    if settings.low_flow_model:
        models.append(Model.parse(settings.low_flow_model))
    options = {"": "Suggested for each row"} | {model.code: model.label for model in models}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.text("low_flow_statistics", width=170)
        controls.text("low_flow_seasons", width=250, placeholder="Whole year. Try Jun-Oct, or months")
        controls.select("low_flow_model", options, width=260)
        if len(like_records(analysis.document)) > 1:
            with st.container(width=240):
                controls.station()
            controls.switch("low_flow_every")


def table_of(answer: Answer) -> LowFlowTable:
    """With progress and a way to stop. It goes on from the rows that were done."""
    request = answer.request
    with work.watched("Fitting the low flows", (request.low_flows, request.band), _SECONDS, _FEWER) as progress:
        return answer.low_flows(progress)


def _table(analysis: Analysis, table: LowFlowTable) -> None:
    with st.container(key="low-flow-table"):
        show.table(table.labelled(), "Low flows", table.detail)
    crossed = table.order_notes
    if (more := len(crossed) - _MOST_WARNINGS) > 1:
        rest = Note("out_of_order", f"{more:,} more pairs are in the wrong order. They are listed below.")
        crossed = [*crossed[:_MOST_WARNINGS], rest]
    show.notes(crossed)
    _one_row(analysis, table)
    st.caption(for_markdown(" ".join(table.sentences)))
    if remarks := [note.about(subject) for subject, note in table.remarks()]:
        with st.expander(f"Reasons and warnings for all the rows ({len(remarks):,})"):
            st.caption("\n\n".join(map(for_markdown, remarks)))


def _one_row(analysis: Analysis, table: LowFlowTable) -> None:
    several = len(table.stations) > 1
    rows = {f"{row.station}, {row.name}" if several else row.name: row for row in table.rows}
    shown = next(at for at, row in enumerate(rows.values()) if row.station == analysis.record.name)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = rows[st.selectbox("Row", list(rows), shown, help="Read its verdict here, or open it on the Fit page.")]
        hint = "Make this row the current fit, with its curve and its band. Undo takes that back."
        if st.button("Open on Fit", "low-flow-open", hint, icon=":material/show_chart:"):
            analysis.apply(open_row, row.station, row.season, row.statistic)
            st.switch_page(script("fit"))
    _verdict(row)


def _verdict(row: Row) -> None:
    if not row.verdict:
        show.verdict(True, f"No result. {row.refusal}")
        return
    show.verdict(row.level != "good", str(row.verdict))
    if row.warnings:
        st.caption(for_markdown(" ".join(note.message for note in row.warnings)))


def _duration(duration: FlowDuration) -> None:
    show.chart(flow_duration_figure(duration, 250), "Flow-duration curve")
    show.table(duration.labelled(), "Flow duration", duration.sample.station)
    _counted(duration)


def _counted(duration: FlowDuration) -> None:
    said = [note.message for note in duration.notes if note.severity == "info"]
    st.caption(for_markdown(" ".join([duration.sentence, *said])))
    show.notes(note for note in duration.notes if note.severity == "warning")


def all_values(analysis: Analysis, sample: Sample) -> None:
    """In place of a design value, which consecutive days cannot give."""
    duration = FlowDuration(sample, checked_percentages(analysis.settings.low_flow_percentages))
    st.markdown("All the values show how often each is equalled or exceeded. They give no T-year value.")
    show.table(duration.labelled(), "Flow duration" if duration.is_flow else "Percentiles")
    _counted(duration)
    label = "Low flows, such as 7Q10" if duration.is_flow else "Design values by duration"
    if suits(analysis.document) and st.button(label, "way-durations", type="tertiary", icon=":material/arrow_forward:"):
        analysis.change(durations_task="low")
        st.switch_page(script("durations"))


def _in_report(document: Document) -> Document:
    return led_by_low_flows(document).with_settings(**choosing("low_flows", True, document.settings))


def add_to_report(analysis: Analysis) -> None:
    """For the link to the Report page. Raises FreqError if the table's choices cannot be read."""
    low_flow_answer(analysis.document)
    before = analysis.settings.series
    analysis.apply(_in_report)
    if analysis.settings.series != before:
        st.session_state["messages"] = ["The report now leads with a low flow, and has the table under “Low flows”."]
