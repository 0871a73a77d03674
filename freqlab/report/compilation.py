"""One report of many stations: a summary table, and a page for each."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from freqcore import FreqError, Note
from freqcore.numerics.progress import Halted, Progress, unwatched
from freqcore.printing import mixed
from freqcore.wording import percent, titled
from freqlab.report import evidence, result
from freqlab.report.blocks import Block, Chapter, Heading, Items, Paragraph, Study, Table, field_lines
from freqlab.report.contents import Input, Report, source_table
from freqlab.report.outline import OPTIONAL, chapters_of, fields_of, station_study
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.report_settings import FIELDS
from freqlab.state.scopes import SCOPES
from freqlab.state.settings import Settings
from freqlab.state.source import Source
from freqlab.text import headline_of

OF_STATION = tuple(name for name in FIELDS if name in SCOPES)


class StationPage(NamedTuple):
    """All that is kept of a station, so that its fits need not be. One that has no result has only its `refusal`."""

    name: str
    row: dict[str, object]
    blocks: Sequence[Block] = ()
    notes: Sequence[Note] = ()
    references: Sequence[str] = ()
    inputs: Sequence[Input] = ()
    refusal: str = ""


class Compilation(NamedTuple):
    """`display` has the fields and the paper."""

    source: Source
    pages: Sequence[StationPage]
    display: Settings


def _page(report: Report) -> StationPage:
    adopted, sample = report.adopted, report.sample
    found, site = adopted.at(report.period), report.display.report_site.strip()
    blocks: list[Block] = [*field_lines({"Site": site} if site else {}), *result.result(report, unwatched)]
    chapters = {chapter.code: chapter for chapter in chapters_of(report)}
    if "estimates" in chapters:
        blocks += chapters["estimates"].write(unwatched)
    blocks += [Paragraph(evidence.sample_sentence(sample)), *result.method(report, unwatched)]
    blocks += result.remarks(report.display.report_remarks)
    row = {
        "Values": len(sample.values),
        "Design value": headline_of(found).name,
        "Estimate": adopted.label,
        "Level": percent(adopted.design.choice.level),
        "Unit": sample.unit,
        "Value": float(found.estimate[0]),
        "Lower": found.cells(found.lower)[0],
        "Upper": found.cells(found.upper)[0],
        "Verdict": adopted.design.verdict.level,
    }
    for code, chapter in chapters.items():
        if code in OPTIONAL:
            blocks += [Heading(chapter.title, 2), *chapter.write(unwatched)]
    return StationPage(sample.station, row, blocks, report.notes, report.references, report.inputs)


def _in_brief(report: Report) -> Report:
    """A site with no gauge belongs on no station's page."""
    answer = replace(report.answer, request=replace(report.answer.request, ungauged=None))
    if lows := answer.request.low_flows:  # each page has its own station's rows
        own = replace(lows, stations=tuple(each for each in lows.stations if each[0] is answer.record))
        answer = replace(answer, request=replace(answer.request, low_flows=own))
    return replace(report, answer=answer, brief=True)


def station_pages(names: Sequence[str], report_of: Callable[[str], Report], progress: Progress) -> list[StationPage]:
    """A station that fails keeps its place, with the reason."""
    pages = []
    for name in names:
        try:
            pages.append(_page(_in_brief(report_of(name))))
        except Halted:
            raise
        except FreqError as error:
            pages.append(StationPage(name, {}, refusal=str(error)))
        progress(len(pages) / len(names))
    if all(page.refusal for page in pages):
        raise FreqError(f"None of these stations gives a result. {pages[0].name}: {pages[0].refusal}")
    return pages


def stations_in(document: Document) -> list[str]:
    """Those that the document's report covers, if it is a report of many."""
    settings, names = document.settings, [record.name for record in document.stations]
    if settings.report_covers == "shown" or len(names) == 1:
        return []
    return names if settings.report_covers == "all" else [name for name in settings.report_stations if name in names]


def pages_of(document: Document, progress: Progress = unwatched) -> list[StationPage]:
    """Each station as the report of it alone would have it, with its own choices."""
    return station_pages(
        stations_in(document), lambda name: Report.of(Analysis(document.with_settings(station=name))), progress
    )


def without_front(document: Document) -> Document:
    """Without what only the first page shows, so that typing it does not make every station's page again."""
    return document.with_settings(paper=Settings.paper.default, **{name: "" for name in FIELDS if name not in SCOPES})


def front_of(settings: Settings) -> Settings:
    """Without the fields of the station shown, which stand on its own page."""
    return settings.changed(**dict.fromkeys(OF_STATION, ""))


def shared_notes(pages: Sequence[StationPage]) -> list[Note]:
    """Those that every station has, which are said once."""
    first, *others = (page for page in pages if not page.refusal)
    return [note for note in first.notes if all(note in page.notes for page in others)]


def _summary_table(pages: Sequence[StationPage]) -> Table:
    """What all the stations have in common goes from its column into the caption."""
    first, *others = (page.row for page in pages if page.row)
    same = {
        name: str(first[name])
        for name in ("Design value", "Estimate", "Level", "Unit")
        if all(row[name] == first[name] for row in others)
    }
    names = [name for name in first if name not in same]
    blank = {name: "" if isinstance(first[name], str) else math.nan for name in names} | {"Verdict": "no result"}
    rows = ([page.name, *((page.row or blank)[name] for name in names)] for page in pages)
    table = mixed(
        rows, ["Station", *(titled(name, same.get("Unit", "")) if name == "Value" else name for name in names)]
    )
    detail = f"with their {same.get('Design value', 'design value')}"
    detail += f" and {same['Level']} limits" if "Level" in same else " and limits"
    return Table("Stations", table, detail + (f" ({same['Estimate']})" if "Estimate" in same else ""))


def _summary(found: Compilation) -> Iterator[Block]:
    pages = found.pages
    counts = pd.Series([page.row["Verdict"] for page in pages if page.row]).value_counts()
    verdicts = ", ".join(f"{count:,} {level}" for level, count in counts.items())
    refused = [page for page in pages if page.refusal]
    lacking = f", and {len(refused):,} with no result" if refused else ""
    yield Paragraph(f"Verdicts on the stations' design values: {verdicts}{lacking}.", tone="answer")
    yield _summary_table(pages)
    if refused:
        yield Items([Paragraph(f"{page.name} has no result. {page.refusal}", page.name) for page in refused])
    yield from result.remarks(found.display.report_remarks)


def _ready(code: str, title: str, blocks: Sequence[Block], new_page: bool = False) -> Chapter:
    return Chapter(code, title, lambda progress: blocks, new_page)


def _compiled_study(found: Compilation) -> Study:
    pages, shared = [page for page in found.pages if not page.refusal], shared_notes(found.pages)
    references = sorted({each for page in pages for each in page.references})
    inputs = dict.fromkeys(each for page in pages for each in page.inputs)
    chapters = [
        _ready("summary", "Summary", list(_summary(found))),
        _ready("doubts", "Assumptions and doubts", [result.ASSUMED, *result.note_items(shared)]),
    ]
    if references:
        chapters.append(_ready("references", "References", list(evidence.reference_items(references))))
    sources = Table("Source", source_table(found.source, None, inputs), "of the data")
    chapters.append(_ready("inputs", "Input files", [sources, evidence.closing()]))
    for page in pages:
        notes = result.note_items(note for note in page.notes if note not in shared)
        end = next((at for at, block in enumerate(page.blocks) if isinstance(block, Heading)), len(page.blocks))
        chapters.append(_ready("station", page.name, [*page.blocks[:end], *notes, *page.blocks[end:]], new_page=True))
    count = len(found.pages)
    title = f"Frequency analysis of {count:,} station{'' if count == 1 else 's'}"
    return Study(title, fields_of(found.display), chapters, found.display.paper)


def study_of(subject: Report | Compilation) -> Study:
    """The report of one station or of many, as every format renders it."""
    return _compiled_study(subject) if isinstance(subject, Compilation) else station_study(subject)
