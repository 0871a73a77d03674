"""The chapter of curves across durations."""

from collections.abc import Iterator

from freqcore.answers.by_duration import OWN_MAXIMA
from freqcore.numerics.progress import Progress
from freqcore.wording import percent
from freqlab.figures.durations import durations_figure
from freqlab.report.blocks import Block, Figure, Paragraph, Table
from freqlab.report.contents import Report
from freqlab.report.result import note_items, verdict_paragraph

_APART = "The result above is for one series, fitted alone, so it may differ from the value for that duration here."


def chapter(report: Report, progress: Progress) -> Iterator[Block]:
    found = report.answer.durations
    found.prepare(progress)
    yield Paragraph(found.finding, tone="answer")
    if found.allowance_sentence:
        yield Paragraph(found.allowance_sentence)
    yield verdict_paragraph(found.verdict)
    request = report.answer.request
    unused = [OWN_MAXIMA] if request.region or request.neighbour or request.two_seasons else []
    apart = [] if report.led_by_durations else [_APART]
    yield Paragraph(" ".join([*found.method_sentences, *unused, *apart]))
    limits = f"with the {percent(found.band.level)} limits of the {found.period:,.7g}-year curve"
    for number, as_rate in enumerate((False, True)):
        caption = f"{found.quantity(as_rate)[0]} against duration, {limits}"
        yield Figure(f"durations-{number}", durations_figure(found, as_rate, 360), caption)
    for name, rows in found.tables().items():
        yield Table(name, rows, f"in {found.season} only" if found.season else "")
    if found.formula is not None:
        yield Paragraph(found.formula_sentence)
    yield from note_items(each for each in report.findings(found.notes) if each not in report.notes)
