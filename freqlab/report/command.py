"""The `freqlab report` command."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from freqcore import FreqError
from freqcore.cli import packed
from freqcore.cli.asked import Asked
from freqcore.cli.flags import TREND_FLAGS, Parser, add_fit_flags, add_reading_flags, add_trend_flags, flag
from freqcore.cli.program import run_command
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.io.containers.source import load
from freqcore.series.sampling import chosen_record
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.state import saved
from freqlab.state.source import Source

_USUAL_OUTPUT = Path("report.html")


def main(argv: Sequence[str]) -> int:
    purpose = "Write a self-contained HTML report from a data file or a saved analysis."
    parser = Parser(prog="freqlab report", description=purpose)
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=_USUAL_OUTPUT, help=f"default {_USUAL_OUTPUT}")
    add_fit_flags(parser)
    parser.add_argument("--trend", choices=TREND_FAMILIES, help="add a changing model of this family")
    add_trend_flags(parser)
    add_reading_flags(parser)
    arguments = parser.parse_args(argv)
    return run_command("freqlab", lambda: _write(Asked("report", arguments), parser))


def _write(asked: Asked, parser: Parser) -> int:
    file, output = asked.given["file"], asked.given.get("output", _USUAL_OUTPUT)
    loaded = load(file, None)
    content = loaded.content
    if output.resolve() == file.resolve():
        raise FreqError("The report would overwrite the file that it is made from. Give another name after -o.")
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
    output.write_bytes(html_report(report))
    print(f"Wrote {output}: {report.answer.record.name}, {report.answer.model.label}")
    return 0


def _of_saved(content: bytes) -> Report:
    analysis, messages = saved.restore(content)
    for message in messages:
        print(f"freqlab: {message}", file=sys.stderr)
    report = Report.of(analysis)
    answer = report.answer
    # The cap on simulation protects a shared server, and this is none.
    uncapped = replace(answer.request, band=replace(answer.request.band, most_values=math.inf))
    return replace(report, answer=replace(answer, request=uncapped))
