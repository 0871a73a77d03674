"""The flags that give a blend its prior."""

import argparse
from collections.abc import Mapping, Sequence
from typing import Any

from freqcore.answers.priors import LendingStations, PriorChoice
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.estimation.prior import RatioPrior
from freqcore.io.containers.source import load
from freqcore.io.record import Record
from freqcore.regions.groups import by_list
from freqcore.series.recipe import Recipe

PRIOR_FLAGS = ("prior", "prior_stations", "prior_attributes", "prior_ratios")


def add_prior_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the prior of --method blend")
    source = group.add_mutually_exclusive_group()
    source.add_argument(
        "--prior",
        choices=("shipped", "network"),
        help="shipped, for river floods, unless given; network is the file's other stations",
    )
    source.add_argument("--prior-stations", nargs="+", metavar="NAME", help="only these stations; 0679* is a prefix")
    source.add_argument(
        "--prior-ratios",
        type=float,
        nargs=5,
        metavar=("LCV", "LSKEW", "SD_LN_LCV", "SD_LSKEW", "CORRELATION"),
        help="the numbers of a published study",
    )
    group.add_argument("--prior-attributes", metavar="FILE", help="a table of the stations' attributes, such as area")


def require_blend(given: Mapping[str, Any], models: Sequence[Model]) -> None:
    """Refuses flags that would have no effect. A report may name a blend as a further model."""
    further = [*given.get("models", ()), given.get("adopt", "")]
    blends = any(model.prior and not model.options for model in models) or any(
        code.lower().endswith(":blend") for code in further
    )
    if given.keys() & PRIOR_FLAGS and not blends:
        raise FreqError(
            "A prior would have no effect, since no model takes it. Add --method blend, or a model such as glo:blend."
        )
    if "prior_attributes" in given and not wants_stations(given):
        raise FreqError("--prior-attributes describes stations that lend. Add --prior network or --prior-stations.")


def wants_stations(given: Mapping[str, Any]) -> bool:
    return given.get("prior") == "network" or "prior_stations" in given


def typed_prior(given: Mapping[str, Any]) -> PriorChoice | None:
    return RatioPrior(*given["prior_ratios"]) if "prior_ratios" in given else None


def attribute_file(given: Mapping[str, Any]) -> bytes | None:
    return load(given["prior_attributes"], None).content if "prior_attributes" in given else None


def lending_stations(
    given: Mapping[str, Any], records: Sequence[Record], recipe: Recipe, unit: str, attributes: bytes | None
) -> LendingStations:
    names = [record.name for record in records]
    members = set(by_list(names, "\n".join(given["prior_stations"])) if "prior_stations" in given else names)
    outside = tuple(name for name in names if name not in members)
    return LendingStations(tuple((record, recipe) for record in records), unit, outside, attribute_file=attributes)
