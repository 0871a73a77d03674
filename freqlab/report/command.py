"""The `freqlab report` and `freqlab explorer` commands, which take the same flags."""

import io
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from freqcore import FreqError, Note, Record
from freqcore.answers.estimates import further_in
from freqcore.cli import low_flows, packed
from freqcore.cli.asked import Asked
from freqcore.cli.durations import DURATION_FLAGS, add_duration_flags
from freqcore.cli.flags import TREND_FLAGS, Parser, add_fit_flags, add_reading_flags, add_trend_flags, flag
from freqcore.cli.output import progress_line
from freqcore.cli.program import run_command
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.io.containers.source import load
from freqcore.io.duration_tables import require_stations, stations_like
from freqcore.numerics.progress import stage
from freqcore.regions.network import network_of
from freqcore.series.sampling import chosen_record
from freqlab.report.compilation import OF_STATION, Compilation, front_of, station_pages, stations_in
from freqlab.report.contents import Input, Report
from freqlab.report.explorer import HOLDS_DATA, explorer_file
from freqlab.report.flags import REPORT_FLAGS, add_report_flags, curves_named, settings_given
from freqlab.report.formats import FORMATS
from freqlab.report.outline import PARTS, chapters_of
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.changes import suits_log_axis
from freqlab.state.settings import Settings
from freqlab.state.source import Source

_USUAL_OUTPUT, _USUAL_EXPLORER = Path("report.html"), Path("explorer.html")
_EXPLORER_SECONDS = 120
_STATION_ALONE = Note(
    "station_alone",
    "The explorer shows the station's own stationary curve. The report has the further ones.",
)
_INPUTS = {"covariate_file": "Covariate", "psf": "Specification", "prior_attributes": "Attributes"}
_INPUTS |= {"neighbour_file": "Neighbour", "attributes": "Attributes"}


class _Subject(NamedTuple):
    """What a command works on. `stations` is empty unless the report is of many, which `display` then heads."""

    source: Source
    report_of: Callable[[str], Report]
    station: str
    stations: Sequence[str]
    display: Settings


def main(argv: Sequence[str]) -> int:
    purpose = (
        "Write a report from a data file or a saved analysis. The output's ending sets its form: .docx is Word, "
        ".xlsx a workbook, and any other HTML."
    )
    parser = _parser("report", purpose, _USUAL_OUTPUT)
    add_report_flags(parser)
    add_duration_flags(parser, in_report=True)
    low_flows.add_report_flags(parser)
    arguments = parser.parse_args(argv)
    return run_command("freqlab", lambda: _write(Asked("report", arguments), parser))


def explorer_main(argv: Sequence[str]) -> int:
    purpose = (
        "Write one offline HTML file with sliders for a method's orders, such as those of --dist ll2 --method gm. "
        f"It {HOLDS_DATA}"
    )
    parser = _parser("explorer", purpose, _USUAL_EXPLORER)
    arguments = parser.parse_args(argv)
    return run_command("freqlab", lambda: _write_explorer(Asked("report", arguments), parser))


def _parser(command: str, purpose: str, output: Path) -> Parser:
    parser = Parser(prog=f"freqlab {command}", description=purpose)
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=output, help=f"default {output}")
    add_fit_flags(parser)
    parser.add_argument("--trend", choices=TREND_FAMILIES, help="add a changing model of this family")
    add_trend_flags(parser)
    add_reading_flags(parser)
    return parser


def _write(asked: Asked, parser: Parser) -> int:
    output = asked.given.get("output", _USUAL_OUTPUT)
    subject = _subject(asked, parser, output, "report")
    write = FORMATS.get(output.suffix.lower(), FORMATS[".html"]).write
    with progress_line("freqlab report") as progress:
        if subject.stations:
            pages = station_pages(subject.stations, subject.report_of, stage(progress, 0, 2))
            content = write(Compilation(subject.source, pages, subject.display), stage(progress, 1, 2))
            remarks = [f"{page.name} has no result. {page.refusal}" for page in pages if page.refusal]
            about = f"{len(pages) - len(remarks):,} of {len(pages):,} stations"
        else:
            report = subject.report_of(subject.station)
            if report.answer.request.low_flows:  # where it can be watched
                report.answer.low_flows(progress)
            content, remarks = write(report, progress), _idle(asked, report)
            about = f"{report.sample.station}, {report.adopted.label}"
    output.write_bytes(content)
    for remark in remarks:
        print(f"freqlab: {remark}", file=sys.stderr)
    print(f"Wrote {output}: {about}")
    return 0


def _idle(asked: Asked, report: Report) -> list[str]:
    """What is said of the flags that had no effect. It is for whoever typed them, so the report leaves it out."""
    held = [chapter.code for chapter in chapters_of(report)]
    absent = [code for code in asked.given.get("sections", ()) if code not in held]
    remarks = [f"The section {code} does not apply to this analysis, so it is left out." for code in absent]
    notes = () if report.elsewhere else report.fitted.notes
    return remarks + [note.message for note in notes if note.code == "idle_flag"]


def _write_explorer(asked: Asked, parser: Parser) -> int:
    output = asked.given.get("output", _USUAL_EXPLORER)
    subject = _subject(asked, parser, output, "explorer")
    report = subject.report_of(subject.station)
    answer = report.answer
    if not answer.model.pair:
        raise FreqError(
            f"{answer.model.label} has no pair of orders to explore. Give a data file with a method that has, such as "
            "--dist ll2 --method gm, or save the analysis with one."
        )
    if further_in(answer):
        print(f"freqlab: {_STATION_ALONE}", file=sys.stderr)
        report = replace(report, remarks=(*report.remarks, _STATION_ALONE))
    made = explorer_file(report, _EXPLORER_SECONDS)
    output.write_bytes(made.content)
    print(f"Wrote {output}: {answer.record.name}, {answer.model.label}, {made.pairs:,} pairs of orders")
    if made.thinned:
        print("The bands were slow to make, so the sliders take larger steps than usual.")
    print(f"The file {HOLDS_DATA}")
    return 0


def _subject(asked: Asked, parser: Parser, output: Path, product: str) -> _Subject:
    file = asked.given["file"]
    loaded = load(file, None)
    content = loaded.content
    if output.resolve() in (Path(asked.given[name]).resolve() for name in ("file", *_INPUTS) if name in asked.given):
        raise FreqError(f"The {product} would overwrite the file that it is made from. Give another name after -o.")
    if saved.looks_saved(content):
        unused = asked.given.keys() - {"file", "output", *REPORT_FLAGS}
        refusal = "A saved analysis holds its own choices, so leave out {}."
    else:
        unused = set() if "trend" in asked.given else asked.given.keys() & TREND_FLAGS
        refusal = "{} would have no effect. Add --trend gev, or another family."
    # Released scripts may pass a flag with its default, where it has no effect. So that is only remarked on.
    if refused := sorted(name for name in unused if not np.array_equal(asked.given[name], parser.get_default(name))):
        raise FreqError(refusal.format(", ".join(map(flag, refused))))
    if unused:
        print(f"freqlab: {refusal.format(', '.join(map(flag, sorted(unused))))}", file=sys.stderr)
    if saved.looks_saved(content):
        return _of_saved(content, asked)
    return _of_data(Source(((loaded.name, content),), asked.overrides), asked, product == "report")


def _stations_named(asked: Asked, source: Source) -> list[str]:
    names = source.dataset if "all" in asked.given else dict.fromkeys(asked.given.get("stations", ()))
    records = [chosen_record(source.dataset, name) for name in names]
    require_stations(records)
    return [record.name for record in records]


def _read_inputs(asked: Asked) -> tuple[Input, ...]:
    """Each file is read once, since it may be a pipe, and is handed on as a stream under its name."""
    found = []
    for name, role in _INPUTS.items():
        if name in asked.given and (name != "covariate_file" or "trend" in asked.given):
            file = load(asked.given[name], None)
            asked.given[name] = stream = io.BytesIO(file.content)
            stream.name = file.name
            found.append(Input.of(role, file.name, file.content))
    return tuple(found)


def _add_durations_of_table(asked: Asked, record: Record) -> None:
    """The report of a table by duration has all its durations unasked, if they can be fitted."""
    if record.duration is None:
        return
    asked.given["durations"] = []
    try:
        _ = asked.answer(record).durations.section
    except FreqError as reason:
        del asked.given["durations"]
        print(f"freqlab: The report has no curves across durations. {reason}", file=sys.stderr)


def _of_data(source: Source, asked: Asked, in_report: bool) -> _Subject:
    given, display = asked.given, Settings(**settings_given(asked.given))
    low_flows.settle(asked.command, given)
    if missing := [code for code in curves_named(given) if code not in given]:
        if missing[0] == "two_seasons":
            raise FreqError("There are no two seasons to report. Add --two-seasons 4 8, or other months.")
        raise FreqError(f"There is no {missing[0]} to report. Add {flag(missing[0])} gev, or another family.")
    if "two_seasons" in given and "adopt" not in given:
        display = display.changed(adopted="two_seasons")
    inputs = _read_inputs(asked)
    packed.unpack_specification(asked)
    asked.data = data = source.dataset
    stations = _stations_named(asked, source)
    if stations and "station" in given:
        raise FreqError("--station gives the report of one station. Leave it out, or leave out --all and --stations.")
    if len(stations) > 1 and given.keys() & {"historic", "perception"}:
        raise FreqError("--historic and --perception describe one station. Give each its own in a --psf file.")
    if given.keys() & DURATION_FLAGS or "durations" in given.get("sections", ()):
        given.setdefault("durations", [])
    elif in_report and not stations and "sections" not in given:
        _add_durations_of_table(asked, chosen_record(data, given.get("station")))
    remarks = tuple(filter(None, [packed.unused_specification(asked)]))
    for note in remarks:
        print(f"freqlab: {note} {packed.HOW_TO_USE}", file=sys.stderr)

    def report_of(name: str) -> Report:
        answer = asked.answer(data[name])
        recipes = tuple((record, answer.request.recipe) for record in stations_like(data.values(), answer.record))
        network = partial(asked.memo, network_of, recipes, answer.request.recipe.to_unit or answer.record.unit)
        shown = front_of(display) if stations else display
        if answer.sample.tail == "lower" and suits_log_axis(answer.sample):
            shown = shown.changed(log=True)
        return Report(source, answer, shown, remarks, inputs, network)

    return _Subject(source, report_of, chosen_record(data, given.get("station")).name, stations, display)


def _of_saved(content: bytes, asked: Asked) -> _Subject:
    """The flags overrule what was saved. A site and remarks that they give for many stations head the report."""
    analysis, messages = saved.restore(content)
    for message in messages:
        print(f"freqlab: {message}", file=sys.stderr)
    document, chosen = analysis.document, settings_given(asked.given)
    chosen |= {PARTS[code].switch: True for code in curves_named(asked.given)}
    if "low_flows" in asked.given.get("sections", ()):
        chosen["report_low_flows"] = True
    if "durations" in asked.given.get("sections", ()):
        chosen["report_durations"] = True
    if chosen.get("adopted") == "" and document.settings.pooled:  # its own curve, with the pooled one beside it
        chosen |= {"pooled": False, "report_region": True}
    if chosen.get("adopted") == "" and document.request.combined:
        chosen |= {"combined": False, "report_two_seasons": True}
    stations = _stations_named(asked, document.source) or stations_in(document)
    own = {name: value for name, value in chosen.items() if not (stations and name in OF_STATION)}

    def report_of(name: str) -> Report:
        report = Report.of(Analysis(document.with_settings(station=name, **own)))
        answer = report.answer
        # The cap on simulation protects a shared server, and this is none.
        uncapped = replace(answer.request, band=replace(answer.request.band, most_values=math.inf))
        return replace(report, answer=replace(answer, request=uncapped))

    display = front_of(document.settings).changed(**chosen)
    return _Subject(document.source, report_of, document.record.name, stations, display)
