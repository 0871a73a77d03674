"""The `freqlab report` and `freqlab explorer` commands, which take the same flags."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from freqcore import FreqError, Note
from freqcore.cli import packed
from freqcore.cli.asked import Asked
from freqcore.cli.flags import TREND_FLAGS, Parser, add_fit_flags, add_reading_flags, add_trend_flags, flag
from freqcore.cli.program import run_command
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.io.containers.source import load
from freqcore.series.sampling import chosen_record
from freqlab.report.contents import Report
from freqlab.report.explorer import HOLDS_DATA, explorer_file
from freqlab.report.page import html_report
from freqlab.state import saved
from freqlab.state.source import Source

_USUAL_OUTPUT, _USUAL_EXPLORER = Path("report.html"), Path("explorer.html")
_EXPLORER_SECONDS = 120
_STATION_ALONE = Note(
    "station_alone", "The explorer shows the station's own stationary curve. The report has the trend or the region."
)


def main(argv: Sequence[str]) -> int:
    purpose = "Write a self-contained HTML report from a data file or a saved analysis."
    parser = _parser("report", purpose, _USUAL_OUTPUT)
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
    report = _report(asked, parser, output, "report")
    output.write_bytes(html_report(report))
    print(f"Wrote {output}: {report.answer.record.name}, {report.answer.model.label}")
    return 0


def _write_explorer(asked: Asked, parser: Parser) -> int:
    output = asked.given.get("output", _USUAL_EXPLORER)
    report = _report(asked, parser, output, "explorer")
    answer = report.answer
    if not answer.model.pair:
        raise FreqError(
            f"{answer.model.label} has no pair of orders to explore. Give a data file with a method that has, such as "
            "--dist ll2 --method gm, or save the analysis with one."
        )
    if answer.request.trend or answer.request.region:
        print(f"freqlab: {_STATION_ALONE}", file=sys.stderr)
        report = replace(report, remarks=(*report.remarks, _STATION_ALONE))
    made = explorer_file(report, _EXPLORER_SECONDS)
    output.write_bytes(made.content)
    print(f"Wrote {output}: {answer.record.name}, {answer.model.label}, {made.pairs:,} pairs of orders")
    if made.thinned:
        print("The bands were slow to make, so the sliders take larger steps than usual.")
    print(f"The file {HOLDS_DATA}")
    return 0


def _report(asked: Asked, parser: Parser, output: Path, product: str) -> Report:
    file = asked.given["file"]
    loaded = load(file, None)
    content = loaded.content
    if output.resolve() == file.resolve():
        raise FreqError(f"The {product} would overwrite the file that it is made from. Give another name after -o.")
    if saved.looks_saved(content):
        unused = asked.given.keys() - {"file", "output"}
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
        report = _of_saved(content)
    else:
        packed.unpack_specification(asked)
        source = Source(((loaded.name, content),), asked.overrides)
        asked.data = source.dataset
        report = Report(source, asked.answer(chosen_record(asked.data, asked.given.get("station"))))
        if note := packed.unused_specification(asked):
            print(f"freqlab: {note} {packed.HOW_TO_USE}", file=sys.stderr)
            report = replace(report, remarks=(note,))
    return report


def _of_saved(content: bytes) -> Report:
    analysis, messages = saved.restore(content)
    for message in messages:
        print(f"freqlab: {message}", file=sys.stderr)
    report = Report.of(analysis)
    answer = report.answer
    # The cap on simulation protects a shared server, and this is none.
    uncapped = replace(answer.request, band=replace(answer.request.band, most_values=math.inf))
    return replace(report, answer=replace(answer, request=uncapped))
