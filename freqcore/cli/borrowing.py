"""The flags for borrowing from other stations: a neighbour that extends the record, and a site with no gauge."""

import argparse
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from freqcore.answers.request import NeighbourChoice, SiteChoice, given_only
from freqcore.errors import FreqError
from freqcore.io.containers.source import load
from freqcore.io.dataset import Dataset, same_station
from freqcore.io.reader import read
from freqcore.io.record import Record
from freqcore.regions.mean_flood import USUAL_EXPONENT
from freqcore.regions.network import Network
from freqcore.regions.ungauged import SITE_FAMILIES
from freqcore.series.recipe import Recipe
from freqcore.series.sampling import chosen_record

_SITE_FLAGS = ["site_name", "attributes", "site_attributes", "gauge", "area", "gauge_area", "exponent"]
_SITE_FLAGS += ["mean_flood", "mean_error"]


def add_neighbour_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("extending the record from a long neighbour (MOVE.3)")
    group.add_argument("--neighbour", metavar="STATION", help="a station of the same file, or of --neighbour-file")
    group.add_argument("--neighbour-file", metavar="FILE", help="a file that holds the neighbour's record")


def add_site_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a site with no gauge, from the file's stations")
    group.add_argument("--ungauged", choices=SITE_FAMILIES, help="add the site's curve, of this family")
    group.add_argument("--site-name", metavar="NAME", help=f"default: {SiteChoice.name}")
    group.add_argument("--attributes", metavar="FILE", help="a table with a row a station, such as its area and rain")
    group.add_argument("--site-attributes", nargs="+", metavar="NAME=VALUE", help="for a regression of the mean flood")
    group.add_argument("--gauge", metavar="STATION", help="scale the mean flood of this gauge on the same river")
    group.add_argument("--area", type=float, help="the site's catchment area, for --gauge")
    group.add_argument("--gauge-area", type=float, help="the gauge's, in the same unit; or from --attributes")
    group.add_argument("--exponent", type=float, help=f"of the ratio of those areas; default {USUAL_EXPONENT}")
    group.add_argument("--mean-flood", type=float, help="the site's mean flood, if it is known from elsewhere")
    group.add_argument("--mean-error", type=float, help="the standard error of its logarithm: 0.3 is about 30%%")


def neighbour_record(given: Mapping[str, Any], data: Dataset) -> Record | None:
    """The record that the flags name. One that is named for its column alone takes its file's name."""
    if "neighbour_file" not in given:
        return _station(data, given["neighbour"]) if "neighbour" in given else None
    file = load(given["neighbour_file"], None)
    other = read(file.content, name=file.name)
    if "neighbour" in given:
        return _station(other, given["neighbour"])
    if len(other) > 1:
        raise FreqError(f"{file.name} has {len(other):,} records. Name the one to extend from, after --neighbour.")
    record = chosen_record(other, None)
    return replace(record, name=Path(file.name).stem) if record.name in other.layout.columns else record


def _station(data: Dataset, name: str) -> Record:
    return same_station(data, name) or chosen_record(data, name)


def neighbour_choice(record: Record | None, recipe_of: Callable[[Record], Recipe]) -> NeighbourChoice | None:
    """The neighbour's sample is taken by the same flags. Its unit does not matter, so it is not converted."""
    return NeighbourChoice(record.name, record, replace(recipe_of(record), to_unit="")) if record else None


def _attribute(word: str) -> tuple[str, float]:
    name, _, value = word.rpartition("=")
    try:
        return name, float(value if name else "")
    except ValueError:
        raise FreqError(f"--site-attributes takes a name and a number, as in area=120, and not {word!r}.") from None


def site_choice(given: Mapping[str, Any], network: Callable[[], Network], table: bytes | None) -> SiteChoice | None:
    """`table` is the content of the file of attributes."""
    if "ungauged" not in given:
        if idle := [f"--{name.replace('_', '-')}" for name in _SITE_FLAGS if name in given]:
            raise FreqError(f"{', '.join(idle)} would have no effect. Add --ungauged glo, or another family.")
        return None
    if given.keys() & {"all", "stations"}:
        raise FreqError("--ungauged describes one site, from every station. Leave out --all and --stations.")
    choices = {name: given.get(name) for name in ("gauge", "area", "gauge_area", "exponent")}
    choices |= {"name": given.get("site_name"), "mean": given.get("mean_flood"), "error": given.get("mean_error")}
    site = tuple(map(_attribute, given.get("site_attributes", ())))
    return SiteChoice(network(), given["ungauged"], attributes=table, site=site, **given_only(**choices))
