"""The chapters that give the answer: the adopted estimate, the others beside it, the method and the doubts."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import plotly.graph_objects as go

from freqcore import FreqError, Note
from freqcore.answers.by_duration import DurationAnswer
from freqcore.answers.estimates import FURTHER, Estimate, model_estimate, with_model
from freqcore.assessment.verdict import Verdict
from freqcore.curves.curve import chronology_in, companions_of
from freqcore.curves.design_values import Design, curve_bands, predictive_curve
from freqcore.curves.plotting import period_grid
from freqcore.numerics.progress import Halted, Progress, stage
from freqcore.printing import fixed, mixed
from freqcore.uncertainty.band import band_name
from freqcore.wording import exact, percent, titled
from freqlab.figures.frequency import USUAL_LENGTH, frequency_figure
from freqlab.report import hints
from freqlab.report.blocks import Block, Figure, Heading, Items, Paragraph, Table
from freqlab.report.contents import Report
from freqlab.text import headline_of, rarity_sentence

ASSUMED = Paragraph(
    "The design values assume that the record is accurate, and that it describes the years to come. Any limits allow "
    "for the shortness of the record, and not for errors of measurement."
)
_ASSUMED_UNGAUGED = Paragraph(
    "The design values assume that the site behaves as the gauged stations do, and that their records are accurate "
    "and describe the years to come. Even a few years of gauging there would tell more."
)


def curve_periods(report: Report) -> np.ndarray:
    """The return periods at which the adopted curve is drawn. They span the points that are drawn with it."""
    fit = report.adopted.design.fit
    n = fit.n if chronology_in(fit) else len(report.sample.values) or USUAL_LENGTH
    return period_grid(n, fit.rate, max(report.period, *report.answer.request.periods))


def frequency_chart(report: Report, height: int = 400) -> go.Figure:
    design, grid = report.adopted.design, curve_periods(report)
    bands, _ = curve_bands(design.fit, grid, design.choice, report.overlays)
    fits = {report.adopted.label: design.fit, **companions_of(design.fit)}
    predictive = predictive_curve(design.fit, grid, design.choice)
    return frequency_figure(report.sample, fits, grid, report.display, bands, height, predictive)


def verdict_paragraph(verdict: Verdict) -> Paragraph:
    lead = f"Verdict: {verdict.level}."
    return Paragraph(" ".join([lead, *hints.reasons(verdict)]), lead, verdict.level)


def note_items(notes: Iterable[Note]) -> Iterator[Items]:
    """One list, if there are any notes."""
    items = [
        Paragraph(f"Warning. {note}", "Warning.") if note.severity == "warning" else Paragraph(note.message)
        for note in notes
    ]
    if items:
        yield Items(items)


def design_table(name: str, design: Design) -> Table:
    limits = f"with {band_name(design.band)} limits" if design.band else "with no limits"
    return Table(name, design.labelled(), limits)


def remarks(text: str) -> Iterator[Block]:
    """The author's own."""
    if lines := [line.strip() for line in text.splitlines() if line.strip()]:
        yield Heading("Remarks", 2)
        yield from map(Paragraph, lines)


def _across_durations(found: DurationAnswer) -> Paragraph:
    lead, allowance = f"All durations, fitted {'together' if found.curves.joint else 'separately'}.", ""
    if found.choice.allowance:
        allowance = f", with and without an allowance of {exact(found.choice.allowance)}% for climate change"
    rest = f"The section “Durations” has every value{allowance}. The rest of this section is for one series alone."
    return Paragraph(f"{lead} {found.finding} {rest}", lead)


def result(report: Report, progress: Progress) -> Iterator[Block]:
    adopted, design = report.adopted, report.adopted.design
    headline = headline_of(adopted.at(report.period))
    name = f"{headline.name} {adopted.when}".strip()
    place = f" at {report.sample.station}" if report.elsewhere else ""
    said = f"The {name}{place} is {headline.value}, with {headline.limits}."
    if report.led_by_durations:
        yield Paragraph(f"For comparison, this section and those after it describe one series, fitted alone. {said}")
        basis = f"Model: {adopted.label}."
    else:
        yield Paragraph(said, headline.value, "answer")
        basis = f"Adopted estimate: {adopted.label}."
    warnings = sum(note.severity == "warning" for note in report.notes)
    if warnings and not report.brief:
        count = "One warning stands" if warnings == 1 else f"{warnings} warnings stand"
        basis += f" {count} under “Assumptions and doubts”."
    yield Paragraph(basis)
    yield verdict_paragraph(design.verdict)
    has_durations = report.answer.request.durations and "durations" not in report.display.report_without
    if has_durations and not (report.elsewhere or report.led_by_durations):
        yield _across_durations(report.answer.durations)
    caption = f"The frequency curve {adopted.when}".strip() + (", its limits" if design.band else "")
    if report.elsewhere:
        caption = f"The frequency curve{place}, which has no observations"
    else:
        caption += " and the observations" + (" of all years" if adopted.when else "")
        caption += ", with the estimated years" if len(report.sample.added) else ""
    yield Figure("frequency", frequency_chart(report, 330 if report.brief else 400), caption)
    yield design_table("Design values", design)
    if report.magnitude is not None:
        lead = "How rare a value is."
        yield Paragraph(f"{lead} {rarity_sentence(design.fit, design.choice, report.magnitude)}", lead)
    if not report.brief:
        yield from remarks(report.display.report_remarks)


def _row(estimate: Estimate, T: float, adopted: float) -> list[object]:
    found = estimate.at(T)
    value = float(found.estimate[0])
    difference = fixed(100 * (value / adopted - 1), 1) if adopted > 0 else math.nan
    limits = found.cells(found.lower)[0], found.cells(found.upper)[0]
    return [estimate.label, value, *limits, difference, estimate.design.verdict.level]


def estimates(report: Report, progress: Progress) -> Iterator[Block]:
    """A model that cannot be fitted keeps its row."""
    T, adopted, answer = report.period, report.adopted, report.answer
    value = float(adopted.at(T).estimate[0])
    rows = [_row(adopted._replace(label=f"Adopted: {adopted.label}"), T, value)]
    for index, model in enumerate(report.other_models):
        try:
            other = with_model(answer, model)
            answer.request.band.prepare(other.fit, (), stage(progress, index, len(report.other_models)))
            rows.append(_row(model_estimate(other), T, value))
        except Halted:
            raise
        except FreqError:
            rows.append([with_model(answer, model).label, *[math.nan] * 4, "not fitted"])
    rows += [_row(FURTHER[code].of(answer), T, value) for code in report.other_curves]
    for pin in report.other_pins:
        if pin.fit:
            design = answer.request.band.design(pin.fit, answer.request.periods)
            rows.append(_row(Estimate(f"Pinned: {pin.label}", design, ()), T, value))
    headings = ["Estimate", titled("Value", answer.sample.unit), "Lower", "Upper", "Difference (%)", "Verdict"]
    name, level = headline_of(adopted.at(T)).name, percent(answer.request.band.level)
    yield Table("Estimates", mixed(rows, headings), f"of the {name}, with {level} limits")
    if any(pin.fit and not pin.of_sample_shown for pin in report.other_pins):
        yield Paragraph(
            f"A pinned curve of another season or duration is no estimate of the {name}. Its row names its own "
            "quantity, and is there for comparison."
        )
    if left_out := [pin.label for pin in report.other_pins if not pin.fit]:
        yield Paragraph(
            f"These pinned curves are of another quantity or have no fit, and are left out: {'; '.join(left_out)}."
        )


def method(report: Report, progress: Progress) -> Iterator[Block]:
    if not report.further_adopted:
        yield Paragraph(report.methods)
        return
    yield Paragraph(" ".join(report.adopted.method))
    if not (report.brief or report.elsewhere):
        lead = "The fit that stands beside it."
        yield Paragraph(f"{lead} {report.methods}", lead)


def doubts(report: Report, progress: Progress) -> Iterator[Block]:
    yield _ASSUMED_UNGAUGED if report.elsewhere else ASSUMED
    yield from note_items(report.notes)
