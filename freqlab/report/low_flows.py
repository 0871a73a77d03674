"""The chapter on low flows."""

from collections.abc import Iterator

from freqcore import FreqError
from freqcore.numerics.progress import Progress
from freqlab.figures.flow_duration import flow_duration_figure
from freqlab.report import hints
from freqlab.report.blocks import Block, Figure, Items, Paragraph, Table
from freqlab.report.contents import Report
from freqlab.report.result import note_items


def chapter(report: Report, progress: Progress) -> Iterator[Block]:
    table = report.answer.low_flows(progress)
    yield Paragraph(" ".join(table.sentences))
    yield Table("Low flows", table.labelled(), table.detail)
    remarks = [(f"{subject}:", found) for subject, note in table.remarks() for found in hints.findings([note])]
    if remarks:
        yield Items([Paragraph(f"{lead} {note}", lead) for lead, note in remarks])
    try:
        duration = report.answer.flow_duration
    except FreqError as reason:
        yield Paragraph(f"There is no flow-duration curve. {reason}")
        return
    station = duration.sample.station
    yield Figure("flow-duration", flow_duration_figure(duration, 320), f"The flow-duration curve of {station}")
    yield Table("Flow duration", duration.labelled(), f"at {station}")
    yield Paragraph(f"A percentile such as Q95 is equalled or exceeded for 95% of the time. {duration.sentence}")
    yield from note_items(hints.findings(duration.notes))
