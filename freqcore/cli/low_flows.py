"""The flags of the low-flow table, for the `low-flows` command and for a report."""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from freqcore.answers.request import LowFlowChoice
from freqcore.cli.flags import add_band_flags, add_model_flags, flag
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.io.record import Record
from freqcore.series.flow_duration import USUAL_PERCENTAGES, checked_percentages
from freqcore.series.low_flow_names import USUAL_STATISTICS, seasons_from, statistics_from
from freqcore.series.recipe import Recipe

COMMAND = "low-flows"
_USUAL = " ".join(each.name for each in USUAL_STATISTICS)


def _add_table_flags(group: Any, seasons: str) -> None:
    forms = "such as Jun-Oct, 11-4 or Aug; year, the default, for the whole year; months for all twelve"
    group.add_argument(seasons, dest="low_flow_seasons", nargs="+", metavar="SEASON", help=forms)
    shares = "of the time exceeded, on the flow-duration curve"
    group.add_argument("--percentages", type=float, nargs="+", metavar="P", help=shares)


def add_command_flags(parser: argparse.ArgumentParser) -> None:
    words = f"any number of days and of years (default {_USUAL})"
    parser.add_argument("--statistics", dest="low_flows", nargs="+", metavar="nQT", help=words)
    _add_table_flags(parser, "--seasons")
    add_model_flags(parser, usual="auto")
    add_band_flags(parser)
    group = parser.add_argument_group("the record")
    group.add_argument("--station", help="this station or column alone; every one unless given")
    group.add_argument("--first-year", type=int, help="leave out earlier years")
    group.add_argument("--last-year", type=int, help="leave out later years")
    group.add_argument("--to-unit", help="convert the values, to m3/s or cfs for instance")
    group.add_argument("--start-month", type=int, help="of the whole year; 4 unless given")
    group.add_argument("--start-hour", type=int, help="the hour at which days and years start; 0 unless given")
    group.add_argument("--skip-days", nargs="+", metavar="DATE", help="leave out these days, such as 1999-04-11")
    group.add_argument("--completeness", type=float, help=f"default {Recipe.completeness}")


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the table of low flows")
    group.add_argument("--low-flows", nargs="*", metavar="nQT", help=f"add it, with these statistics or with {_USUAL}")
    _add_table_flags(group, "--low-flow-seasons")


def settle(command: str, given: dict[str, Any]) -> None:
    """Add what the table implies to the flags that were `given`: minima, and their suggested model."""
    if command == COMMAND or "low_flows" in given.get("sections", ()):
        given.setdefault("low_flows", [])
    if "low_flows" not in given:
        if idle := [name for name in ("low_flow_seasons", "percentages") if name in given]:
            raise FreqError(f"{flag(idle[0])} would have no effect. Add --low-flows.")
        return
    if given.setdefault("series", "minima") == "minima":
        given.setdefault("dist", "lp3" if "method" in given else "auto")
    _asked_for(given)  # a slip is refused here, and not at each station


def _asked_for(given: Mapping[str, Any]) -> LowFlowChoice:
    statistics = statistics_from(given["low_flows"]) if given["low_flows"] else USUAL_STATISTICS
    percentages = checked_percentages(given.get("percentages", USUAL_PERCENTAGES))
    return LowFlowChoice((), statistics, seasons_from(given.get("low_flow_seasons")), percentages=percentages)


def low_flow_choice(
    given: Mapping[str, Any], record: Record, recipe: Recipe, model: Model | None
) -> LowFlowChoice | None:
    """Of this station. A model that was named for another series is not one of low flows."""
    if "low_flows" not in given:
        return None
    return replace(_asked_for(given), stations=((record, recipe),), model=model if recipe.series == "minima" else None)
