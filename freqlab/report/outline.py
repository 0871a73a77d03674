"""The chapters of a station's report, in their order. A new one is an entry in `PARTS`."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal, NamedTuple

from freqcore.curves.blended import blending_of
from freqcore.curves.curve import chronology_in
from freqcore.curves.kind import Section
from freqcore.durations.maxima import suits_durations
from freqcore.io.duration_tables import stations_like
from freqcore.numerics.progress import Progress
from freqlab.report import durations, evidence, low_flows, result
from freqlab.report.blocks import Block, Chapter, Study
from freqlab.report.contents import Report
from freqlab.state.report_settings import FIELDS
from freqlab.state.settings import Settings

Writer = Callable[[Report, Progress], Iterable[Block]]


class Part(NamedTuple):
    """One kind of chapter.

    Attributes
    ----------
    title : str
        Its heading.
    write : callable
        Gives its blocks.
    presence : {"always", "usual", "asked"}
        Whether it is in every report, in one unless it is declined, or in one only if it is asked for.
    applies : callable
        Whether a report could have it.
    shows : tuple of str
        The sections of the answer that it holds. Any section that no part holds gets a plain chapter of its own.
    switch : str
        For a further part of the request, the setting that adds it. The request's field has the chapter's code.
    in_brief : bool
        Whether a usual chapter also follows each station's page in a report of many.
    """

    title: str
    write: Writer
    presence: Literal["always", "usual", "asked"] = "usual"
    applies: Callable[[Report], object] = lambda report: True
    shows: tuple[str, ...] = ()
    switch: str = ""
    in_brief: bool = False


PARTS = {
    "result": Part("Result", result.result, "always"),
    "estimates": Part(
        "Other estimates",
        result.estimates,
        "always",
        lambda report: report.other_models or report.other_curves or report.other_pins,
    ),
    "durations": Part(
        "Durations",
        durations.chapter,
        applies=lambda report: suits_durations(report.answer.record, report.source.dataset.values()),
        shows=("durations",),
        switch="report_durations",
        in_brief=True,
    ),
    "low_flows": Part(
        "Low flows",
        low_flows.chapter,
        applies=lambda report: report.answer.record.kind == "continuous",
        shows=("low_flows",),
        switch="report_low_flows",
        in_brief=True,
    ),
    "data": Part("Data", evidence.data),
    "extension": Part(
        "Extended record",
        evidence.extension,
        applies=lambda report: report.answer.request.neighbour,
        shows=("extension",),
    ),
    "screening": Part("Screening", evidence.screening, applies=lambda report: report.screening.tables),
    "method": Part("Method", result.method, "always"),
    "doubts": Part("Assumptions and doubts", result.doubts, "always"),
    "fit": Part("Fit to the station's record", evidence.fit, shows=("goodness",)),
    "blend": Part("The blend", evidence.blend, applies=lambda report: blending_of(report.fitted.fit), shows=("blend",)),
    "history": Part(
        "Historic floods and thresholds",
        evidence.history,
        applies=lambda report: chronology_in(report.fitted.fit),
        shows=("bulletin17c", "history"),
    ),
    "working": Part("Working", evidence.working, "asked"),
    "orders": Part("Choice of orders", evidence.orders, applies=lambda report: report.defence),
    "comparison": Part("Comparison of models", evidence.comparison, "asked"),
    "diagram": Part("L-moment diagram", evidence.diagram, "asked"),
    "trend": Part(
        "Trend",
        evidence.trend,
        applies=lambda report: report.answer.sample.independent and not report.answer.sample.observed_years,
        shows=("trend",),
        switch="report_trend",
    ),
    "region": Part(
        "Region",
        evidence.region,
        applies=lambda report: len(stations_like(report.source.dataset.values(), report.answer.record)) > 1,
        shows=("region",),
        switch="report_region",
    ),
    "two_seasons": Part(
        "Two seasons",
        evidence.two_seasons,
        applies=lambda report: report.answer.request.combined,
        shows=("two_seasons",),
        switch="report_two_seasons",
    ),
    "ungauged": Part(
        "Site with no gauge",
        evidence.ungauged,
        applies=lambda report: len(stations_like(report.source.dataset.values(), report.answer.record)) > 1,
        shows=("ungauged",),
        switch="report_ungauged",
    ),
    "values": Part("Listing of the sample", evidence.values),
    "references": Part("References", evidence.references, "always", lambda report: report.references),
    "inputs": Part("Input files and choices", evidence.inputs, "always"),
}
OPTIONAL = {code: part for code, part in PARTS.items() if part.presence != "always"}
_PLAIN_BEFORE = "values"
_OF_ANY_PLACE = ("result", "method", "doubts", "ungauged", "references", "inputs")  # the rest describe the station


def is_chosen(code: str, settings: Settings, brief: bool = False) -> bool:
    """Whether the user wants this chapter. A `brief` report has only those that were asked for."""
    part = PARTS[code]
    if part.presence == "always" or code in settings.report_with:
        return True
    return part.presence == "usual" and (part.in_brief or not brief) and code not in settings.report_without


def choosing(code: str, wanted: bool, settings: Settings) -> dict[str, Any]:
    """The settings that put a chapter in or take it out. A further curve comes and goes with its chapter."""
    added, declined = (
        [each for each in old if each != code] for old in (settings.report_with, settings.report_without)
    )
    if switch := PARTS[code].switch:
        dropped = {"adopted": ""} if settings.adopted == code and not wanted else {}
        return {switch: wanted, "report_with": added, "report_without": declined} | dropped
    (added if wanted else declined).append(code)
    return {"report_with": added, "report_without": declined}


def _written(write: Writer, report: Report, progress: Progress) -> list[Block]:
    return list(write(report, progress))


def _plain(section: Section, report: Report, progress: Progress) -> list[Block]:
    return list(evidence.of_section(report, section))


def chapters_of(report: Report) -> list[Chapter]:
    held = {section for part in PARTS.values() for section in part.shows}
    chapters = []
    for code, part in PARTS.items():
        if code == _PLAIN_BEFORE and not report.brief:
            others = (section for section in report.sections if section.id not in held)
            chapters += [Chapter(each.id, each.title, partial(_plain, each, report)) for each in others]
        if not is_chosen(code, report.display, report.brief) or (report.elsewhere and code not in _OF_ANY_PLACE):
            continue
        if getattr(report.answer.request, code) if part.switch else part.applies(report):
            chapters.append(Chapter(code, part.title, partial(_written, part.write, report)))
    return _durations_first(chapters) if report.led_by_durations else chapters


def _durations_first(chapters: list[Chapter]) -> list[Chapter]:
    """Two values for one duration would otherwise vie for the lead."""
    renamed = (each._replace(title="One series, fitted alone") if each.code == "result" else each for each in chapters)
    return sorted(renamed, key=lambda chapter: chapter.code != "durations")


def fields_of(settings: Settings) -> dict[str, str]:
    """Those that stand under the title, and were filled in."""
    lines = {field.label: settings[name].strip() for name, field in FIELDS.items() if name != "report_remarks"}
    return {label: text for label, text in lines.items() if text}


def station_study(report: Report) -> Study:
    return Study(report.title, fields_of(report.display), chapters_of(report), report.display.paper)
