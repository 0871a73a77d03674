"""The flags that the commands share."""

import argparse
from dataclasses import fields
from typing import Any

from freqcore.answers.request import USUAL_TABLE, Request, TrendChoice
from freqcore.cli.borrowing import add_neighbour_flags, add_site_flags
from freqcore.cli.history import add_history_flags
from freqcore.cli.prior import add_prior_flags
from freqcore.cli.seasons import add_two_seasons_flag
from freqcore.curves.design_values import BandChoice
from freqcore.distributions import FAMILIES
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.fitted import TAILS
from freqcore.estimation.model import METHODS, option_controls
from freqcore.io.dataset import Options
from freqcore.io.duration_tables import BY_DURATION
from freqcore.regions.growth import GROWTH_FAMILIES
from freqcore.series.annual import WINDOWS
from freqcore.series.recipe import MEASURES, SERIES, Recipe
from freqcore.uncertainty.band import KINDS

TREND_FLAGS = ("changes", "step", "covariate", "covariate_file", "year", "extrapolate", "life", "risk")


class Parser(argparse.ArgumentParser):
    """A flag that is left out is None, so it is never taken for a choice. Its `default` only says what is usual."""

    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        blank = argparse.Namespace(**{action.dest: None for action in self._actions})
        return super().parse_known_args(args, namespace or blank)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (each is worked out unless given)")
    special: dict[str, dict[str, Any]] = {"header_row": {"type": int}, "missing": {"nargs": "+"}}
    special["by_duration"] = {"choices": BY_DURATION, "help": "what a table with a column for each duration holds"}
    for option in fields(Options):
        group.add_argument(flag(option.name), **special.get(option.name, {}))


def add_sample_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the sample")
    group.add_argument("--station", help="the station or column; the likeliest unless given")
    group.add_argument(
        "--tail", choices=TAILS, default=Recipe.tail, help="upper unless given, or unless minima call for lower"
    )
    group.add_argument("--per-event", action="store_true", help="count return periods in events, not years")
    group.add_argument("--observed-years", type=float, help="the time behind a table of events")
    group.add_argument("--excess", action="store_true", default=None, help="fit peaks as excesses over their threshold")
    group.add_argument("--first-year", type=int, help="leave out earlier years")
    group.add_argument("--last-year", type=int, help="leave out later years")
    group.add_argument("--to-unit", default="", help="convert the values, to m3/s or cfs for instance")
    group = parser.add_argument_group("taking a sample from a continuous record")
    group.add_argument("--series", choices=SERIES, default=Recipe.series)
    group.add_argument("--days", type=int, help="days averaged: 1 for maxima and 7 for minima unless given")
    group.add_argument("--duration", help="in place of days, a sliding window such as 15min, 3h or 2d")
    group.add_argument("--total", action="store_true", help="sum those days or that duration, as for rain")
    group.add_argument("--sliding-correction", action="store_true", help="raise rain of fixed days: by 1.13 for one")
    group.add_argument("--absent-dry", action="store_true", help="count the steps that a rain gauge omits as dry")
    group.add_argument("--start-month", type=int, help="10 for maxima and 4 for minima unless given")
    group.add_argument("--start-hour", type=int, help="the hour at which days and years start; 0 unless given")
    group.add_argument("--season", type=int, nargs=2, metavar="MONTH", help="the first and the last month")
    group.add_argument(
        "--window",
        choices=WINDOWS,
        default=Recipe.window,
        help="inside keeps all those days within the season; centred, the default, only the middle one",
    )
    group.add_argument("--skip-days", nargs="+", metavar="DATE", help="leave out these days, such as 1999-04-11")
    level = group.add_mutually_exclusive_group()
    level.add_argument("--threshold", type=float, help="for a table of peaks too, whose excesses are then fitted")
    level.add_argument(
        "--exceeded", type=float, help="the threshold as a percentage of time: 2 for peaks, 90 for deficits"
    )
    level.add_argument("--month", type=int, help="the threshold as the median of this month")
    for name in ("completeness", "separation_days", "smooth_days", "pool_days", "min_days"):
        usual = getattr(Recipe, name)
        group.add_argument(flag(name), type=float, default=usual, help=f"default {usual}")
    group.add_argument("--measure", choices=MEASURES, default=Recipe.measure)


def add_period_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--return-periods", type=float, nargs="+", default=USUAL_TABLE, metavar="T")


def add_level_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--level", type=float, default=BandChoice.level)
    parser.add_argument("--seed", type=int, default=BandChoice.seed)


def add_band_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--zeros", choices=ZERO_RULES, default=Request.zeros)
    parser.add_argument("--band", choices=KINDS, default=BandChoice.kind)
    add_level_flags(parser)


def add_model_flags(parser: argparse.ArgumentParser, usual: str = "gev") -> None:
    parser.add_argument(
        "--dist",
        default=usual,
        help=f"auto, to suit the record; own, to borrow nothing; or one of {', '.join(FAMILIES)} (default {usual})",
    )
    parser.add_argument("--method", default="lmom", help=f"one of {', '.join(METHODS)} (default lmom)")
    parser.add_argument("--orders", type=float, nargs=2, help="the pair of orders, for gm and gpwm")
    axes, choices = option_controls(keywords_only=True)
    for axis in axes:
        parser.add_argument(flag(axis.name), type=float, help=axis.help.replace("%", "%%"))
    for choice in choices:
        parser.add_argument(flag(choice.name), choices=choice.values, help=choice.help)


def add_fit_flags(parser: argparse.ArgumentParser) -> None:
    add_model_flags(parser)
    add_prior_flags(parser)
    add_period_flag(parser)
    parser.add_argument("--rate-error", action="store_true", help="count the error of an event rate, as auto does")
    parser.add_argument("--predictive", action="store_true", help="add the values that allow for estimation error")
    parser.add_argument("--region", choices=GROWTH_FAMILIES, help="add the curve pooled from the file's stations")
    add_two_seasons_flag(parser)
    add_band_flags(parser)
    add_history_flags(parser)
    add_neighbour_flags(parser)
    add_site_flags(parser)
    add_sample_flags(parser)


def add_trend_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a changing model")
    group.add_argument("--changes", nargs="+", choices=("location", "scale"), default=TrendChoice.changes)
    group.add_argument("--step", type=int, metavar="YEAR", help="follow a step in this year, in place of time")
    group.add_argument("--covariate", metavar="COLUMN", help="follow this column, in place of time")
    group.add_argument("--covariate-file", metavar="FILE", help="a table that holds the covariate, joined by year")
    group.add_argument("--year", type=int, help="of the design values; the record's last unless given")
    group.add_argument("--extrapolate", action="store_true", help="let the covariate go on beyond the record")
    group.add_argument("--life", type=int, default=TrendChoice.life, help="the design life in years (default 50)")
    group.add_argument("--risk", type=float, default=TrendChoice.risk, help="accepted over that life (default 0.1)")
