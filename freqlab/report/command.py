"""The `freqlab report` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from freqcore import FreqError, cli
from freqcore.io.containers.source import load
from freqcore.numerics.arrays import real
from freqlab.report.page import html_report
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.record_settings import settings_of_recipe
from freqlab.state.settings import defaults, settings_of
from freqlab.state.source import Source


def main(argv: Sequence[str]) -> int:
    purpose = "Write a self-contained HTML report from a data file or a saved analysis."
    parser = argparse.ArgumentParser(prog="freqlab report", description=purpose, allow_abbrev=False)
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("report.html"), help="default report.html")
    cli.add_model_flags(parser)
    cli.add_reading_flags(parser)
    arguments = parser.parse_args(argv)
    given = [name for name, value in vars(arguments).items() if value != parser.get_default(name)]
    return cli.run_command("freqlab", lambda: _write(arguments, set(given) - {"file", "output"}))


def _write(arguments: argparse.Namespace, choices_given: set[str]) -> int:
    content = load(arguments.file, None).content
    if arguments.output.resolve() == arguments.file.resolve():
        raise FreqError("The report would overwrite the file that it is made from. Give another name after -o.")
    if not saved.looks_saved(content):
        analysis = _analysis(arguments, content)
    elif choices_given:
        raise FreqError(f"A saved analysis holds its own choices, so leave out {', '.join(sorted(choices_given))}.")
    else:
        analysis, messages = saved.restore(content)
        for message in messages:
            print(f"freqlab: {message}", file=sys.stderr)
    arguments.output.write_bytes(html_report(analysis))
    print(f"Wrote {arguments.output}: {analysis.record.name}, {analysis.model.label}")
    return 0


def _analysis(arguments: argparse.Namespace, content: bytes) -> Analysis:
    source = Source(((arguments.file.name, content),), cli.reading_overrides(arguments))
    record = cli.chosen_record(source.dataset, arguments.station)
    settings = defaults() | settings_of(cli.chosen_model(arguments)) | {"station": record.name}
    settings |= settings_of_recipe(cli.chosen_recipe(arguments, record))
    settings |= {name: getattr(arguments, name) for name in ("zeros", "band", "seed")}
    settings["periods"] = " ".join(map(repr, arguments.return_periods))
    settings["level"] = 100 * real(arguments.level, "The confidence level", 0, 1)
    return Analysis(source, settings)
