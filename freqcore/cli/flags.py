"""The flags that the commands share, and what they ask for."""

import argparse
from dataclasses import fields, replace
from typing import Any

from freqcore.answers.answer import Request
from freqcore.cli.history import add_history_flags, chosen_history, wants_history
from freqcore.context import UNSAID_METHOD
from freqcore.curves.design_values import BandChoice
from freqcore.curves.historic import BULLETIN
from freqcore.distributions import FAMILIES
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.fitted import TAILS
from freqcore.estimation.model import METHODS, Model, option_controls
from freqcore.fits.fit import named_model
from freqcore.io.dataset import Options
from freqcore.io.record import Record
from freqcore.series.recipe import CHOICES, MEASURES, SERIES, Recipe, checked_recipe, suggested_choices
from freqcore.uncertainty.band import DEFAULT_KIND, KINDS


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file (each is worked out unless given)")
    special: dict[str, dict[str, Any]] = {"header_row": {"type": int}, "missing": {"nargs": "+"}}
    for option in fields(Options):
        group.add_argument(flag(option.name), **special.get(option.name, {}))


def reading_overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {option.name: getattr(arguments, option.name) for option in fields(Options)}
    return {name: value for name, value in given.items() if value is not None}


def add_sample_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the sample")
    group.add_argument("--station", help="the station or column; the likeliest unless given")
    group.add_argument("--tail", choices=TAILS, default="upper")
    group.add_argument("--per-event", action="store_true", help="count return periods in events, not years")
    group.add_argument("--observed-years", type=float, help="the time behind a table of events")
    group.add_argument("--excess", action="store_true", default=None, help="fit peaks as excesses over their threshold")
    group.add_argument("--first-year", type=int, help="leave out earlier years")
    group.add_argument("--last-year", type=int, help="leave out later years")
    group.add_argument("--to-unit", default="", help="convert the values, to m3/s or cfs for instance")
    group = parser.add_argument_group("taking a sample from a continuous record")
    group.add_argument("--series", choices=SERIES, default="maxima")
    group.add_argument("--days", type=int, help="days averaged: 1 for maxima and 7 for minima unless given")
    group.add_argument("--total", action="store_true", help="sum those days, as for rain")
    group.add_argument("--start-month", type=int, help="10 for maxima and 4 for minima unless given")
    group.add_argument("--start-hour", type=int, help="the hour at which days and years start; 0 unless given")
    group.add_argument("--season", type=int, nargs=2, metavar="MONTH", help="the first and the last month")
    level = group.add_mutually_exclusive_group()
    level.add_argument("--threshold", type=float, help="for a table of peaks too, whose excesses are then fitted")
    level.add_argument(
        "--exceeded", type=float, help="the threshold as a percentage of time: 2 for peaks, 90 for deficits"
    )
    level.add_argument("--month", type=int, help="the threshold as the median of this month")
    for name in ("completeness", "separation_days", "smooth_days", "pool_days", "min_days"):
        usual = getattr(Recipe, name)
        group.add_argument(flag(name), type=float, default=usual, help=f"default {usual}")
    group.add_argument("--measure", choices=MEASURES, default="volume")


def chosen_recipe(arguments: argparse.Namespace, record: Record, suggested: bool = False) -> Recipe:
    """`suggested` fills in the choices that suit the record, where a flag is left at its default."""
    given = {name: getattr(arguments, name) for name in CHOICES if name in arguments}
    for name, value in (suggested_choices(record, arguments.series) if suggested else {}).items():
        if given[name] in (None, getattr(Recipe, name)):
            given[name] = value
    return checked_recipe(record, given, flag)


def add_band_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--zeros", choices=ZERO_RULES, default="auto")
    parser.add_argument("--band", choices=KINDS, default=DEFAULT_KIND)
    parser.add_argument("--level", type=float, default=0.9)
    parser.add_argument("--seed", type=int, default=0)


def chosen_band(arguments: argparse.Namespace) -> BandChoice:
    return BandChoice(arguments.level, arguments.band, seed=arguments.seed)


def add_fit_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dist", default="gev", help=f"auto, to suit the record, or one of {', '.join(FAMILIES)} (default gev)"
    )
    parser.add_argument("--method", default=UNSAID_METHOD, help=f"one of {', '.join(METHODS)} (default lmom)")
    parser.add_argument("--orders", type=float, nargs=2, help="the pair of orders, for gm and gpwm")
    axes, choices = option_controls(keywords_only=True)
    for axis in axes:
        parser.add_argument(flag(axis.name), type=float, help=axis.help.replace("%", "%%"))
    for choice in choices:
        parser.add_argument(flag(choice.name), choices=choice.values, help=choice.help)
    parser.add_argument("--return-periods", type=float, nargs="+", default=[2, 10, 100], metavar="T")
    parser.add_argument("--rate-error", action="store_true", help="count the error of an event rate, as auto does")
    parser.add_argument("--predictive", action="store_true", help="add the values that allow for estimation error")
    add_band_flags(parser)
    add_history_flags(parser)
    add_sample_flags(parser)


def chosen_model(arguments: argparse.Namespace) -> Model | None:
    """None is the suggested one."""
    if arguments.psf and arguments.method is UNSAID_METHOD and arguments.dist in ("gev", "lp3"):
        return BULLETIN
    axes, choices = option_controls(keywords_only=True)
    names = ["orders", *(axis.name for axis in axes), *(choice.name for choice in choices)]
    return named_model(arguments.dist, arguments.method, {name: getattr(arguments, name) for name in names})


def chosen_request(arguments: argparse.Namespace, record: Record) -> Request:
    model, periods = chosen_model(arguments), tuple(arguments.return_periods)
    recipe = chosen_recipe(arguments, record, suggested=model is None)
    band = replace(
        chosen_band(arguments), predictive=arguments.predictive, rate_error=arguments.rate_error or not model
    )
    request = Request(recipe, model, arguments.zeros, periods, band)
    if not wants_history(arguments, model):
        return request
    return replace(request, history=chosen_history(arguments, record, recipe), with_history=True)
