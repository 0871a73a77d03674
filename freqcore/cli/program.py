"""The commands, and how any of them is run."""

import argparse
import sys
from collections.abc import Callable, Sequence

from freqcore.answers.comparison import RANKINGS
from freqcore.cli import backtest, borrowing, durations, flags, low_flows, output, packed, results
from freqcore.cli.asked import Asked
from freqcore.cli.history import add_history_flags
from freqcore.cli.output import Keys, Result
from freqcore.cli.prior import add_prior_flags
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.errors import FreqError, Note
from freqcore.io.dataset import AmbiguousFile
from freqcore.io.origins import file_notes
from freqcore.io.record import Record
from freqcore.numerics.progress import stage
from freqcore.series.sampling import chosen_record
from freqcore.version import __version__

_COMMANDS = {
    "read": (results.described, "show what a file holds"),
    "screen": (results.screened, "test for trend, change, dependence and outliers"),
    "fit": (results.fitted, "print design values"),
    low_flows.COMMAND: (results.low_flows, "give 7Q10 and its like, flow percentiles and the harmonic mean"),
    "durations": (results.by_duration, "fit rain depths or flood volumes across durations"),
    "compare": (results.compared, "rank several models"),
    "trend": (results.trended, "model a record that changes"),
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    return run_command("freqcore", lambda: _run(Asked(arguments.command, arguments)))


def run_command(program: str, action: Callable[[], int]) -> int:
    """Errors go to stderr, with a non-zero status and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows console may lack a station name's letters
    try:
        return action()
    except AmbiguousFile as error:
        ways = " or ".join(f"{flags.flag(error.option)} {value}" for value in error.choices)
        print(f"{program}: {error} Add {ways}.", file=sys.stderr)
    except BrokenPipeError:
        pass
    except KeyboardInterrupt:
        return 130
    except (FreqError, OSError) as error:
        print(f"{program}: {output.refusal(error)}", file=sys.stderr)
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = flags.Parser(prog="freqcore", description="Hydrological frequency analysis.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    purposes = {name: purpose for name, (_, purpose) in _COMMANDS.items()}
    for name, purpose in (purposes | {"backtest": "score models on years held out of every station"}).items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.add_argument("file")
        form = command.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true", help="print JSON")
        form.add_argument("--csv", action="store_true", help="print one table")
        if name not in ("read", "backtest"):
            command.add_argument("--all", action="store_true", help="take every station of the file")
        if name == "fit":
            flags.add_fit_flags(command)
            shown = "show each step to the value at return period T, or at 100"
            command.add_argument("--working", type=float, nargs="?", const=100.0, metavar="T", help=shown)
        elif name == "compare":
            command.add_argument("--models", nargs="+", metavar="MODEL", help="such as gev:lmom or ll2:gm:-0.5:0.5")
            command.add_argument("--return-period", type=float, default=100.0, metavar="T")
            command.add_argument("--rank", choices=RANKINGS, default="evidence")
            flags.add_band_flags(command)
            add_history_flags(command)
            borrowing.add_neighbour_flags(command)
            add_prior_flags(command)
        elif name == low_flows.COMMAND:
            low_flows.add_command_flags(command)
        elif name == "durations":
            durations.add_command_flags(command)
        elif name == "trend":
            command.add_argument("--dist", choices=TREND_FAMILIES, default="gev")
            flags.add_period_flag(command)
            flags.add_level_flags(command)
            flags.add_trend_flags(command)
        elif name == "backtest":
            backtest.add_flags(command)
        if name in ("screen", "compare", "trend", "backtest"):
            flags.add_sample_flags(command)
        flags.add_reading_flags(command)
    return parser


def _header(asked: Asked) -> tuple[str, Keys]:
    """The first line of the text, and the first keys of the JSON. A bad model is refused here, not at each station."""
    models, file_format = asked.models, asked.data.layout.format
    if asked.command != "fit":
        return file_format, {"format": file_format}
    if not models:
        return "The model that suits each record", {
            "dist": asked.given["dist"].lower(),
            "method": "auto",
            "options": {},
        }
    (model,) = models
    return model.label, {"dist": model.dist, "method": model.method, "options": model.options}


def _only_record(asked: Asked) -> Record | None:
    """None if the command takes every record."""
    every = asked.command == "read" or "all" in asked.given
    every = every or (asked.command == low_flows.COMMAND and "station" not in asked.given)
    return None if every else chosen_record(asked.data, asked.given.get("station"))


def _results(asked: Asked) -> list[Result]:
    only = _only_record(asked)
    records = [only] if only else list(asked.data.values())
    if asked.command == "durations" and not only:
        records = durations.one_for_each_table(records)
    result_of, _ = _COMMANDS[asked.command]
    found = []
    with output.progress_line(f"freqcore {asked.command}") as progress:
        for index, record in enumerate(records):
            try:
                found.append(result_of(record, asked, stage(progress, index, len(records))))
            except FreqError as error:
                if only:
                    raise
                found.append(Result.failure(record.name, error))
            progress(len(found) / len(records))
    return found


def _station_flag_notes(asked: Asked) -> list[Note]:
    """With --all, a flag that describes one station is refused, or said to be idle where scripts may rely on it."""
    given = asked.given
    if "all" not in given:
        return []
    if len(asked.data) > 1 and ("historic" in given or "perception" in given):
        raise FreqError(
            "--historic and --perception describe one station. With --all, give each its own in a --psf file."
        )
    return [Note("idle_flag", "--station has no effect beside --all.")] if "station" in given else []


def _run(asked: Asked) -> int:
    packed.unpack_specification(asked)
    low_flows.settle(asked.command, asked.given)
    if asked.command == "durations":
        durations.settle(asked.given)
    if asked.command == "backtest":
        return backtest.run(asked)
    if "working" in asked.given and "csv" in asked.given:
        raise FreqError("The working does not fit in one table. Leave out --csv, or use --json.")
    on_flags = _station_flag_notes(asked)
    title, header = _header(asked)
    if unused := packed.unused_specification(asked):
        on_flags.append(Note(unused.code, f"{unused} {packed.HOW_TO_USE}"))
    only = _only_record(asked)
    notes = (*(file_notes(asked.data, only) if only else asked.data.notes), *on_flags)
    found = _results(asked)
    if "json" in asked.given:
        output.print_json(header, notes, found)
    elif "csv" in asked.given:
        output.print_csv(notes, found)
    else:
        output.print_text(title, notes, found)
    if all("error" in result.keys for result in found):
        raise FreqError("No station gave a result; each one's reason is in the output.")
    return 0
