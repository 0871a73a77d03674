"""The `trend` command, whose flags the report shares."""

import argparse

from freqcore.answers.trend_outlook import Outlook, change_of
from freqcore.cli import flags
from freqcore.cli.output import Result
from freqcore.curves.trend import TREND_FAMILIES
from freqcore.io.reader import read
from freqcore.io.record import Record
from freqcore.numerics.progress import Progress
from freqcore.printing import as_text
from freqcore.series.covariates import covariate_in
from freqcore.series.sampling import sample_of
from freqcore.wording import percent

TREND_FLAGS = ("changes", "step", "covariate", "covariate_file", "year", "extrapolate", "life", "risk")


def add_trend_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a changing model")
    group.add_argument("--changes", nargs="+", choices=("location", "scale"), default=["location"])
    group.add_argument("--step", type=int, metavar="YEAR", help="follow a step in this year, in place of time")
    group.add_argument("--covariate", metavar="COLUMN", help="follow this column, in place of time")
    group.add_argument("--covariate-file", metavar="FILE", help="a table that holds the covariate, joined by year")
    group.add_argument("--year", type=int, help="of the design values; the record's last unless given")
    group.add_argument("--extrapolate", action="store_true", help="let the covariate go on beyond the record")
    group.add_argument("--life", type=int, default=50, help="the design life in years (default 50)")
    group.add_argument("--risk", type=float, default=0.1, help="accepted over that life (default 0.1)")


def add_command_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dist", choices=TREND_FAMILIES, default="gev")
    parser.add_argument("--return-periods", type=float, nargs="+", default=[2, 10, 100], metavar="T")
    parser.add_argument("--level", type=float, default=0.9)
    parser.add_argument("--seed", type=int, default=0)
    add_trend_flags(parser)


def chosen_outlook(arguments: argparse.Namespace, record: Record, dist: str) -> Outlook:
    recipe, covariate = flags.chosen_recipe(arguments, record, suggested=True), None
    if arguments.covariate or arguments.covariate_file:
        overrides = {} if arguments.covariate_file else flags.reading_overrides(arguments)
        table = read(arguments.covariate_file or arguments.file, **overrides | {"value_column": arguments.covariate})
        own = None if arguments.covariate_file else read(arguments.file, **overrides)
        covariate = covariate_in(table, record, recipe, own)
    change = change_of(sample_of(record, recipe), dist, arguments.changes, covariate, arguments.step, arguments.seed)
    when = arguments.year, arguments.extrapolate, arguments.life, arguments.risk
    return Outlook(change, tuple(arguments.return_periods), arguments.level, *when)


def trended(record: Record, arguments: argparse.Namespace, progress: Progress) -> Result:
    found = chosen_outlook(arguments, record, arguments.dist)
    change, trend, values = found.change, found.change.trend, found.frame().to_dict("records")
    facts = {"unit": trend.sample.unit, "n": trend.covariate.size, "tail": trend.sample.tail, "dist": trend.dist}
    facts |= {"covariate": change.follows, "year": found.year, "level": found.level}
    facts |= {
        name: getattr(trend, name)
        for name in ("log_likelihood", "stationary_log_likelihood", "aic", "stationary_aic", "p_value")
    }
    facts |= {"life": found.life, "risk": found.risk, "design_life_level": found.life_levels[0]}
    lines = [
        f"{record.name}: {trend._headline()}",
        as_text(change.models()),
        f"  {change.finding} {change.caution}",
        f"  Design values, with {percent(found.level)} profile likelihood limits:",
        as_text(found.labelled()),
        f"  {found.life_sentence}",
    ]
    keys = facts | {"changes": trend.changes, "params": trend.params, "design_values": values}
    return Result(record.name, keys, [facts | row | trend.params for row in values], "\n".join(lines), found.notes)
