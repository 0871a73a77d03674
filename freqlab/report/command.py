"""The `freqlab report` command."""

import argparse
import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from freqcore.cli.trend import TREND_FLAGS, add_trend_flags, chosen_outlook

from freqcore import FreqError
from freqcore.answers.answer import answer_to
from freqcore.cli.flags import add_fit_flags, add_reading_flags, chosen_request, flag, reading_overrides
from freqcore.cli.program import run_command
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.io.containers.source import load
from freqcore.series.sampling import chosen_record
from freqlab.report.contents import Report
from freqlab.report.page import html_report
from freqlab.state import saved
from freqlab.state.changing import reported_outlook
from freqlab.state.source import Source


def main(argv: Sequence[str]) -> int:
    purpose = "Write a self-contained HTML report from a data file or a saved analysis."
    parser = argparse.ArgumentParser(prog="freqlab report", description=purpose, allow_abbrev=False)
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("report.html"), help="default report.html")
    add_fit_flags(parser)
    parser.add_argument("--trend", choices=TREND_FAMILIES, help="add a changing model of this family")
    add_trend_flags(parser)
    add_reading_flags(parser)
    arguments = parser.parse_args(argv)
    given = [name for name, value in vars(arguments).items() if value != parser.get_default(name)]
    return run_command("freqlab", lambda: _write(arguments, set(given) - {"file", "output"}))


def _write(arguments: argparse.Namespace, choices_given: set[str]) -> int:
    content = load(arguments.file, None).content
    if arguments.output.resolve() == arguments.file.resolve():
        raise FreqError("The report would overwrite the file that it is made from. Give another name after -o.")
    if not saved.looks_saved(content):
        source = Source(((arguments.file.name, content),), reading_overrides(arguments))
        record = chosen_record(source.dataset, arguments.station)
        if not arguments.trend and (idle := sorted(choices_given & set(TREND_FLAGS))):
            raise FreqError(f"{flag(idle[0])} would have no effect. Add --trend gev, or another family.")
        outlook = chosen_outlook(arguments, record, arguments.trend) if arguments.trend else None
        report = Report(source, answer_to(record, chosen_request(arguments, record)), outlook=outlook)
    elif choices_given:
        flags = ", ".join(map(flag, sorted(choices_given)))
        raise FreqError(f"A saved analysis holds its own choices, so leave out {flags}.")
    else:
        report = _of_saved(content)
    arguments.output.write_bytes(html_report(report))
    print(f"Wrote {arguments.output}: {report.answer.record.name}, {report.answer.model.label}")
    return 0


def _of_saved(content: bytes) -> Report:
    analysis, messages = saved.restore(content)
    for message in messages:
        print(f"freqlab: {message}", file=sys.stderr)
    request = analysis.answer.request
    # The cap on simulation protects a shared server, and this is none.
    uncapped = replace(request, band=replace(request.band, most_values=math.inf))
    return Report(
        analysis.source, replace(analysis.answer, request=uncapped), analysis.settings, reported_outlook(analysis)
    )
