"""The `durations` command, and the flags by which a report asks for the same curves."""

import argparse
from collections.abc import Callable, Mapping
from typing import Any

from freqcore.answers.request import DurationsChoice
from freqcore.assessment.borrowing import AUTO, OWN
from freqcore.assessment.verdict_reasons import USUAL_TABLE
from freqcore.cli import flags
from freqcore.durations.fitting import can_be_joint, require_no_single_series
from freqcore.durations.joint import JOINT_FAMILIES
from freqcore.durations.maxima import as_durations, columns_beside
from freqcore.durations.volumes import VOLUME_UNITS
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.series.recipe import Recipe
from freqcore.wording import listed

DURATION_FLAGS = ("durations", "durations_model", "separate", "allowance", "volume_unit", "extrapolate_durations")


def add_duration_flags(parser: argparse.ArgumentParser, in_report: bool = False) -> None:
    """A report's own model and its trend have taken the shorter names."""
    group = parser.add_argument_group("curves across durations")
    words = "such as 15min 1h 3d; those that suit the data unless any are given"
    group.add_argument("--durations", nargs="*", metavar="D", help=words)
    if in_report:
        group.add_argument("--durations-model", metavar="MODEL", help="such as gum:mom (default gev:lmom)")
    group.add_argument("--separate", action="store_true", help="fit each duration alone, by any model")
    group.add_argument("--allowance", type=float, metavar="PERCENT", help="for climate change, beside the values")
    group.add_argument("--volume-unit", choices=VOLUME_UNITS, help="for flows; the customary one unless given")
    group.add_argument(
        "--extrapolate-durations" if in_report else "--extrapolate",
        dest="extrapolate_durations",
        action="store_true",
        help="allow durations beyond those of the data",
    )


def add_command_flags(parser: argparse.ArgumentParser) -> None:
    add_duration_flags(parser)
    flags.add_model_flags(parser)
    parser.add_argument("--return-periods", type=float, nargs="+", default=USUAL_TABLE, metavar="T")
    flags.add_level_flags(parser)
    flags.add_sample_flags(parser)


def settle(given: dict[str, Any]) -> None:
    """What the command asks for without being told."""
    require_no_single_series(given)
    if str(given.get("dist")).lower() in (AUTO, OWN):
        raise FreqError("Curves across durations need one family for all. Name it, as in --dist gev.")
    given.setdefault("durations", [])
    given.setdefault("return_periods", USUAL_TABLE)


def one_for_each_table(records: list[Record]) -> list[Record]:
    """Without the further columns of a table by duration, which its first stands for."""
    return [each for each in records if each is (columns_beside(each, records) or [each])[0]]


def durations_choice(
    given: Mapping[str, Any], data: Dataset, record: Record, recipe_of: Callable[[Record], Recipe], model: Model | None
) -> DurationsChoice:
    """`model` is the command's own, where it has one."""
    records = columns_beside(record, data.values()) or [record]
    words = [word for each in given.get("durations", ()) for word in each.split(",") if word.strip()]
    model = model or Model.parse(given.get("durations_model", DurationsChoice.model.code))
    if "separate" not in given and not can_be_joint(model):
        raise FreqError(f"A joint fit is by L-moments, of {listed(JOINT_FAMILIES)}. For {model.label}, add --separate.")
    return DurationsChoice(
        tuple((each, recipe_of(each)) for each in records),
        as_durations(words) if words else (),
        model,
        "separate" not in given,
        given.get("allowance", 0.0),
        given.get("volume_unit"),
        "extrapolate_durations" in given,
    )
