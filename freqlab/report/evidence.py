"""The chapters that support the answer, from the data to the input files."""

import math
from collections.abc import Iterable, Iterator

import pandas as pd

from freqcore import Sample, __version__
from freqcore.answers.comparison import assess_each, own_notes, ranked, recommendation, shared_notes
from freqcore.answers.estimates import FURTHER
from freqcore.answers.neighbours import ranks_sentence
from freqcore.assessment.suggestion import usual_models
from freqcore.assessment.verdict import unsaid
from freqcore.curves.blended import blending_of
from freqcore.curves.kind import Section
from freqcore.numerics.progress import Budget, Progress
from freqcore.printing import mixed
from freqcore.regions.curves import curve_of, distances
from freqcore.regions.network import Network
from freqcore.series.flood_days import flood_days
from freqcore.series.sample import extension_of
from freqcore.wording import figure, percent, titled
from freqcore.working.notation import Plain
from freqcore.working.working import column_formulas, ranks_table
from freqcore.working.worksheet import NoWorking
from freqlab.figures.blend import blend_figure
from freqlab.figures.chronology import chronology_figure
from freqlab.figures.comparison import forest_figure
from freqlab.figures.diagrams import diagram_figure
from freqlab.figures.extension import scatter_figure
from freqlab.figures.frequency import qq_figure, regional_figure, site_figure
from freqlab.figures.order_maps import defence_figure
from freqlab.figures.record import record_figure
from freqlab.figures.seasons import flood_days_figure
from freqlab.figures.trend import residual_figure, trend_figure
from freqlab.report import hints, tables
from freqlab.report.blocks import MOST_ROWS, Block, Figure, Items, Paragraph, Table
from freqlab.report.contents import Report, choices_table, source_table
from freqlab.report.result import design_table, note_items, verdict_paragraph
from freqlab.text import symbol

_SHARED_SECONDS, _OWN_SECONDS = 30, 86_400  # for a comparison, on a server that others use and in a command
_ACROSS = 3  # columns of values, side by side


def of_section(report: Report, section: Section) -> Iterator[Block]:
    """Its sentences and its tables, whatever it is about."""
    yield from map(Paragraph, report.sentences(section))
    for name, rows in section.tables.items():
        yield Table(name, rows) if len(rows) else Paragraph(f"{name}: none.")


def _of_sections(report: Report, *ids: str) -> Iterator[Block]:
    for section in report.sections:
        if section.id in ids:
            yield from of_section(report, section)


def sample_sentence(sample: Sample) -> str:
    dated = sample.values.index.name != "row"
    span = ", from {} to {}".format(*sample.dates()[:: max(len(sample.values) - 1, 1)]) if dated else ""
    rate = f" They come {figure(sample.rate, 3)} times a year." if sample.rate != 1 else ""
    rare = " The small values are taken as the rare ones." if sample.tail == "lower" else ""
    estimates = f" Of these, {len(sample.added):,} are estimates from a neighbour." if len(sample.added) else ""
    return f"The sample is {len(sample.values):,} values of “{sample.quantity}”{span}.{estimates}{rate}{rare}"


def data(report: Report, progress: Progress) -> Iterator[Block]:
    answer, sample = report.answer, report.answer.sample
    aside = tables.aside_table(answer.prepared, sample.set_aside)
    yield Paragraph(f"{sample_sentence(sample)} Source: {report.source.label}. {report.source.credit}".strip())
    yield Figure("record", record_figure(answer.prepared, sample, report.display.log, 260), "The record")
    yield Table("Summary", tables.summary_table(sample.values), "of the sample")
    if len(aside):
        yield Table("Values set aside", aside)


def screening(report: Report, progress: Progress) -> Iterator[Block]:
    yield from map(Paragraph, map(str, report.screening.sentences))
    for name, rows in report.screening.tables.items():
        yield Table(name, rows, "tests of the sample")


def fit(report: Report, progress: Progress) -> Iterator[Block]:
    answer = report.fitted
    label = answer.model.label if answer.fit.params else answer.label
    if report.further_adopted:
        verdict = answer.design.verdict
        yield Paragraph(f"This fit was not adopted: {label}.")
        yield verdict_paragraph(verdict)
        yield from note_items(
            each for each in report.findings(unsaid(answer.notes, verdict)) if each not in report.notes
        )
        yield design_table("Design values of this fit", answer.design)
    yield Table("Parameters", tables.parameter_table(answer.fit, answer.sample.independent), f"of the fit ({label})")
    yield from _of_sections(report, "goodness")
    chart = qq_figure(answer.sample, {label: answer.fit}, report.display, 300)
    yield Figure("qq", chart, "Each observation against the fitted value at its plotting position")


def blend(report: Report, progress: Progress) -> Iterator[Block]:
    blending = blending_of(report.fitted.fit)
    assert blending
    yield from _of_sections(report, "blend")
    caption = "The record's L-moment ratios, those of the rivers that it borrows from, and the blend of the two"
    yield Figure("blend-0", blend_figure(blending), caption)


def history(report: Report, progress: Progress) -> Iterator[Block]:
    yield Figure("history-0", chronology_figure(report.fitted.chronology), "The floods and the perception thresholds")
    yield from _of_sections(report, "bulletin17c", "history")


def working(report: Report, progress: Progress) -> Iterator[Block]:
    try:
        found = report.fitted.fit.working(report.period)
    except NoWorking:
        yield Paragraph(f"This fit cannot be worked by hand, step by step: {report.fitted.model.label}.")
        return
    yield Paragraph(
        f"These steps lead to the value at T = {report.period:,g} by this fit: {report.fitted.model.label}."
    )
    for number, step in enumerate(found.steps, 1):
        title = f"{number}. {step.title}"
        yield Paragraph(f"{title}: {step.plain}", f"{title}:", "formula")
    yield Paragraph(f"In the table, {'; '.join(column_formulas(found, Plain))}.")
    yield Table("Ranked values", ranks_table(found), "with Gringorten's positions F")
    if estimates := ranks_sentence(report.answer.sample):
        yield Paragraph(estimates)


def orders(report: Report, progress: Progress) -> Iterator[Block]:
    defence = report.defence
    assert defence
    defence.advice(progress)
    yield from of_section(report, defence.section)
    yield Figure("orders-0", defence_figure(defence), "The map of pairs of orders")


def comparison(report: Report, progress: Progress) -> Iterator[Block]:
    answer, display, T, band = report.fitted, report.display, report.period, report.answer.request.band
    sample = answer.sample
    models = list(dict.fromkeys([answer.model, report.answer.model, *(display.compared or usual_models(sample))]))
    budget = Budget(_OWN_SECONDS if band.most_values == math.inf else _SHARED_SECONDS, progress, "")
    candidates = ranked(assess_each(answer, models, T, budget), display.rank)
    yield Paragraph(f"The comparison advises as follows. {recommendation(sample, candidates, T)[1]}")
    table, at = tables.comparison_table(candidates), f"at T = {T:,g} {sample.period_unit}"
    shown = table[[name for name in ("Fit", "Standing", "Value", "Lower", "Upper", "A-D p", "AIC") if name in table]]
    detail = f"{at}, with {percent(band.level)} limits. A-D p is from the Anderson-Darling test"
    yield Table("Models compared", shown.rename(columns={"Value": titled("Value", sample.unit)}), detail)
    if fitted := [each for each in candidates if each.fit]:
        chart = forest_figure(fitted, sample.quantity, display.log, 300)
        yield Figure("comparison", chart, f"The value {at} by each model, with its limits")
    notes = [*own_notes(candidates), *shared_notes(sample, candidates, T, band)]
    yield from note_items(each for each in hints.findings(notes, sample.independent) if each not in report.notes)


def diagram(report: Report, progress: Progress) -> Iterator[Block]:
    sample = report.answer.gauged
    network = report.network() if report.network else Network({}, {sample.station: sample})
    ratios, left_out = network.ratios(report.display.fewest)
    if sample.station not in ratios.index:
        yield Paragraph("The station's L-moment ratios cannot be worked out, so there is no diagram.")
        return
    family = curve_of(report.fitted.model.dist, "l-kurtosis", logs=False)
    yield Paragraph(
        "A family suits the stations that lie near its curve, though the ratios of one record scatter widely."
        + (f" {len(left_out):,} of the loaded records have no ratios, and are not drawn." if left_out else "")
    )
    chart = diagram_figure("l-kurtosis", ratios, sample.station, family=family)
    yield Figure("diagram", chart, "The L-moment ratio diagram")
    nearest = tables.distance_table(distances(ratios, "l-kurtosis"))
    yield Table("Nearest families", nearest, "by the mean vertical distance to their curves")


def trend(report: Report, progress: Progress) -> Iterator[Block]:
    outlook = report.answer.outlook
    yield from _of_sections(report, "trend")
    named = ([" ".join(map(symbol, name.split("_"))), value] for name, value in outlook.change.trend.params.items())
    parameters = mixed(named, ["Parameter", "Estimate"])
    yield Table("Changing parameters", parameters, "at the end of the record")
    yield Figure("trend-0", trend_figure(outlook), "The record and its moving quantiles")
    caption = "The residuals of the changing model. If it is right, they show no pattern in time"
    yield Figure("trend-1", residual_figure(outlook.change, "year", 220), caption)


def region(report: Report, progress: Progress) -> Iterator[Block]:
    pooling = report.answer.pooling()
    yield from _of_sections(report, "region")
    yield Figure("region-0", regional_figure(pooling, report.display, 380), "The pooled curve beside the station's own")
    yield Table("Growth curve", pooling.growth_table(), f"with {percent(pooling.level)} bounds")
    members = pooling.members()
    shown = members[["Station", "n", "Mean", "L-Cv", "L-skewness", "L-kurtosis", "Discordancy"]]
    yield Table("Stations in the region", shown)


def two_seasons(report: Report, progress: Progress) -> Iterator[Block]:
    union, choice = report.answer.by_seasons, report.answer.request.two_seasons
    assert choice
    yield from _of_sections(report, "two_seasons")
    if report.display.adopted != "two_seasons":
        yield Paragraph(" ".join(FURTHER["two_seasons"].of(report.answer).method))
        yield verdict_paragraph(union.design.verdict)
    yield Table("Parameters of the seasons", tables.parameter_table(union.fit, False).iloc[:, :2])
    if floods := flood_days(union.sample):
        chart = flood_days_figure(union.sample, floods, choice.season, report.display.log)
        yield Figure("two-seasons", chart, "The annual maxima by their day of the year")


def extension(report: Report, progress: Progress) -> Iterator[Block]:
    found = extension_of(report.answer.sample)
    assert found
    yield from _of_sections(report, "extension")
    yield Figure("extension", scatter_figure(found, 320), "The record against its neighbour's, with the estimates")


def ungauged(report: Report, progress: Progress) -> Iterator[Block]:
    """A report that is of the site has its design values and its curve already."""
    site = report.answer.site
    yield from of_section(report, site.basis) if report.elsewhere else _of_sections(report, "ungauged")
    if not report.elsewhere:
        yield Paragraph(" ".join(site.design.method_sentences))
        yield Figure("ungauged", site_figure(site, report.display, 340), f"The frequency curve at {site.name}")


def _side_by_side(table: pd.DataFrame) -> pd.DataFrame:
    """A long and narrow table in several columns, to be read down each in turn."""
    across = _ACROSS if table.shape[1] == 2 else 2
    rows, length = table.to_numpy(dtype=object).tolist(), math.ceil(len(table) / across)
    rows += [[""] * table.shape[1]] * (across * length - len(rows))
    lines = ([cell for row in rows[start::length] for cell in row] for start in range(length))
    return mixed(lines, list(table.columns) * across)


def values(report: Report, progress: Progress) -> Iterator[Block]:
    sample = report.answer.sample
    if len(sample.values) > MOST_ROWS:
        yield Paragraph(f"The {len(sample.values):,} values are too many to list.")
        return
    table = tables.values_table(sample).rename(columns={sample.quantity: titled("Value", sample.unit)})
    yield Table("Values", _side_by_side(table), "of the sample")


def reference_items(references: Iterable[str]) -> Iterator[Block]:
    yield Items([Paragraph(reference) for reference in references])


def references(report: Report, progress: Progress) -> Iterator[Block]:
    yield from reference_items(report.references)


def closing() -> Paragraph:
    return Paragraph(
        f"This report was made with Freqlab {__version__}. The same files and choices give the same numbers."
    )


def inputs(report: Report, progress: Progress) -> Iterator[Block]:
    record = None if report.elsewhere else report.answer.record
    yield Table("Source", source_table(report.source, record, report.inputs), "of the data")
    if record:
        which = "the fit that was not adopted" if report.further_adopted else "the fit"
        yield Table("Choices", choices_table(report.fitted), f"behind {which}")
    yield closing()
