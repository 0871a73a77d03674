"""The `freqcore` command."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields
from typing import Any

from freqcore.distributions import FAMILIES
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import TAILS
from freqcore.estimation.model import METHODS, Model, option_controls
from freqcore.fits.single import fit_model, require_independence
from freqcore.io import AmbiguousFile, Dataset, read
from freqcore.io.dataset import Options
from freqcore.io.record import Record
from freqcore.series.recipe import MEASURES, SERIES, Recipe, sample_of
from freqcore.series.sample import index_labels
from freqcore.trouble import FreqError, Note
from freqcore.uncertainty.band import DEFAULT_KIND, KINDS
from freqcore.version import __version__
from freqcore.wording import figure

Result = dict[str, Any]

_EXTREMES, _EVENTS = ("days", "start_month", "season", "completeness"), ("threshold", "exceeded", "per_event")
# By series, or by the kind of a record that is not continuous.
_APPLICABLE = {
    "maxima": _EXTREMES,
    "minima": (*_EXTREMES, "tail"),
    "peaks": (*_EVENTS, "separation_days"),
    "deficits": (*_EVENTS, "smooth_days", "pool_days", "min_days", "measure"),
    "all": ("tail",),
    "annual": ("tail",),
    "events": ("tail", "per_event", "observed_years"),
    "undated": ("tail", "per_event", "observed_years"),
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    return run_command("freqcore", lambda: arguments.run(arguments))


def run_command(program: str, action: Callable[[], int]) -> int:
    """Errors go to stderr, with a non-zero status and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows console may lack a station name's letters
    try:
        return action()
    except AmbiguousFile as error:
        flags = " or ".join(f"{_flag(error.option)} {value}" for value in error.choices)
        print(f"{program}: {error} Add {flags}.", file=sys.stderr)
    except BrokenPipeError:
        pass
    except (FreqError, OSError) as error:
        print(f"{program}: {error}", file=sys.stderr)
    return 1


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (each is worked out unless given)")
    special: dict[str, Result] = {"header_row": {"type": int}, "missing": {"nargs": "+"}}
    for option in fields(Options):
        group.add_argument(_flag(option.name), **special.get(option.name, {}))


def reading_overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {option.name: getattr(arguments, option.name) for option in fields(Options)}
    return {name: value for name, value in given.items() if value is not None}


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--station", help="the station or column; the likeliest unless given")
    parser.add_argument("--dist", default="gev", help=f"one of {', '.join(FAMILIES)} (default gev)")
    parser.add_argument("--method", default="lmom", help=f"one of {', '.join(METHODS)} (default lmom)")
    parser.add_argument("--orders", type=float, nargs=2, help="the pair of orders, for gm and gpwm")
    axes, choices = option_controls(keywords_only=True)
    for axis in axes:
        parser.add_argument(_flag(axis.name), type=float, help=axis.help.replace("%", "%%"))
    for choice in choices:
        parser.add_argument(_flag(choice.name), choices=choice.values, help=choice.help)
    parser.add_argument("--return-periods", type=float, nargs="+", default=[2, 10, 100], metavar="T")
    parser.add_argument("--zeros", choices=ZERO_RULES, default="auto")
    parser.add_argument("--band", choices=KINDS, default=DEFAULT_KIND)
    parser.add_argument("--level", type=float, default=0.9)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--tail", choices=TAILS, default="upper")
    parser.add_argument("--per-event", action="store_true", help="count return periods in events, not years")
    parser.add_argument("--observed-years", type=float, help="the time behind a table of events")
    parser.add_argument("--to-unit", default="", help="convert the values, to m3/s or cfs for instance")
    group = parser.add_argument_group("taking a sample from a continuous record")
    group.add_argument("--series", choices=SERIES, default="maxima")
    group.add_argument("--days", type=int, help="days averaged: 1 for maxima and 7 for minima unless given")
    group.add_argument("--start-month", type=int, help="10 for maxima and 4 for minima unless given")
    group.add_argument("--season", type=int, nargs=2, metavar="MONTH", help="the first and the last month")
    level = group.add_mutually_exclusive_group()
    level.add_argument("--threshold", type=float)
    level.add_argument(
        "--exceeded", type=float, help="the threshold as a percentage of time: 2 for peaks, 90 for deficits"
    )
    for name in ("completeness", "separation_days", "smooth_days", "pool_days", "min_days"):
        usual = getattr(Recipe, name)
        group.add_argument(_flag(name), type=float, default=usual, help=f"default {usual}")
    group.add_argument("--measure", choices=MEASURES, default="volume")


def chosen_recipe(arguments: argparse.Namespace, record: Record) -> Recipe:
    """A flag that would have no effect on this record is refused."""
    given = {field.name: getattr(arguments, field.name) for field in fields(Recipe) if field.name in arguments}
    continuous = record.kind == "continuous"
    applies = {"to_unit", *_APPLICABLE[arguments.series if continuous else record.kind], *["series"] * continuous}
    if idle := [_flag(name) for name, value in given.items() if name not in applies and value != getattr(Recipe, name)]:
        what = f"--series {arguments.series}" if continuous else f"a record of {record.kind} values"
        way_out = "Leave that out, or choose another --series." if continuous else "Leave that out."
        raise FreqError(f"{', '.join(idle)} would have no effect on {what}. {way_out}")
    return Recipe(threshold_rule="percentile" if arguments.threshold is None else "value", **given)


def chosen_model(arguments: argparse.Namespace) -> Model:
    axes, choices = option_controls(keywords_only=True)
    names = ["orders", *(axis.name for axis in axes), *(choice.name for choice in choices)]
    return Model.of(arguments.dist, arguments.method, {name: getattr(arguments, name) for name in names})


def chosen_record(data: Dataset, name: str | None) -> Record:
    if name is not None and name not in data:
        raise FreqError(f"The file has no station or column {name!r}. It has: {', '.join(list(data)[:20])}.")
    return data[next(iter(data)) if name is None else name]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="freqcore", description="Hydrological frequency analysis.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, run, purpose in (("read", _read, "show what a file holds"), ("fit", _fit, "print design values")):
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        command.set_defaults(run=run)
        command.add_argument("file")
        command.add_argument("--json", action="store_true", help="print JSON")
        if name == "fit":
            command.add_argument("--all", action="store_true", help="fit every station of the file")
            add_model_flags(command)
        add_reading_flags(command)
    return parser


def _read(arguments: argparse.Namespace) -> int:
    data = read(arguments.file, **reading_overrides(arguments))
    stations = [_describe(record) for record in data.values()]
    if arguments.json:
        return _print_json({"format": data.layout.format, "notes": _notes(data.notes), "stations": stations})
    print(data.layout.format)
    _print_notes(_notes(data.notes))
    for station in stations:
        print("\n{name}: {count:,} values ({kind}), {excluded} set apart, {first} to {last}".format(**station))
        print("  " + ", ".join(f"{key} {figure(station[key])}" for key in ("min", "mean", "max")), station["unit"])
        _print_notes(station["notes"])
    return 0


def _describe(record: Record) -> Result:
    values = record.values
    first, last = index_labels(values.index[[0, -1]], record.labels) if len(values) else (None, None)
    return {
        "name": record.name,
        "kind": record.kind,
        "unit": record.unit,
        "count": len(values),
        "excluded": len(record.excluded),
        "first": first,
        "last": last,
        "min": values.min(),
        "mean": values.mean(),
        "max": values.max(),
        "notes": _notes(record.notes),
    }


def _fit(arguments: argparse.Namespace) -> int:
    model = chosen_model(arguments)
    data = read(arguments.file, **reading_overrides(arguments))
    stations: list[Result] = []
    for record in data.values() if arguments.all else [chosen_record(data, arguments.station)]:
        try:
            stations.append(_fit_record(record, model, arguments))
        except FreqError as error:
            if not arguments.all:
                raise
            stations.append({"name": record.name, "error": str(error)})
    if arguments.json:
        header = {"dist": model.dist, "method": model.method, "options": model.options, "notes": _notes(data.notes)}
        _print_json(header | {"stations": stations})
    else:
        print(model.label)
        _print_notes(_notes(data.notes))
        for station in stations:
            _print_fit(station)
    if all("error" in station for station in stations):
        raise FreqError("No station could be fitted; each one's reason is in the output.")
    return 0


def _fit_record(record: Record, model: Model, arguments: argparse.Namespace) -> Result:
    sample = sample_of(record, chosen_recipe(arguments, record))
    result = fit_model(sample, model, arguments.zeros)
    periods = arguments.return_periods
    levels = result.return_level(periods)
    try:
        require_independence(sample)
        band = result.band(periods, arguments.level, arguments.band, seed=arguments.seed)
        lower, upper, kind, notes = band.lower, band.upper, band.kind, band.notes
    except NoBand as reason:
        lower = upper = [math.nan] * len(periods)
        kind, notes = None, (Note("no_band", str(reason)), *result.notes_at(periods))
    return {
        "name": record.name,
        "variable": sample.variable,
        "unit": sample.unit,
        "n": result.n,
        "tail": result.tail,
        "rate": result.rate,
        "period_unit": sample.period_unit,
        "params": result.params,
        "band": kind,
        "level": arguments.level,
        "design_values": [
            dict(zip(("return_period", "value", "lower", "upper"), row, strict=True))
            for row in zip(periods, levels, lower, upper, strict=True)
        ],
        "notes": _notes((*record.notes, *sample.notes, *result.notes, *notes)),
    }


def _print_fit(station: Result) -> None:
    if "error" in station:
        print("\n{name}: not fitted. {error}".format(**station))
        return
    print("\n{name}: {n} values, {tail} tail".format(**station), station["variable"], station["unit"], sep="; ")
    print("  " + ", ".join(f"{name} = {figure(value)}" for name, value in station["params"].items()))
    limits = f"{station['level']:.0%} {station['band']} limits" if station["band"] else ""
    print(f"  {'T (' + station['period_unit'] + ')':>12}{'value':>12}   {limits}")
    for row in station["design_values"]:
        print(
            f"  {row['return_period']:>12g}{figure(row['value']):>12}  ",
            f"{figure(row['lower'])} to {figure(row['upper'])}",
        )
    _print_notes(station["notes"])


def _notes(notes: Sequence[Note]) -> list[Result]:
    return [asdict(note) for note in dict.fromkeys(notes)]


def _print_notes(notes: list[Result]) -> None:
    for note in notes:
        print(f"  Note: {note['message']}")


def _print_json(result: Result) -> int:
    # JSON has no NaN or infinity, so they become null.
    print(json.dumps(json.loads(json.dumps(result), parse_constant=lambda _: None), indent=2))
    return 0


if __name__ == "__main__":
    sys.exit(main())
