"""What a document borrows from the other loaded stations, and the changes that make it the current fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from freqcore.answers.request import NeighbourChoice, Request
from freqcore.io.dataset import same_station
from freqcore.regions.growth import GROWTH_FAMILIES
from freqcore.series.recipe import Recipe
from freqlab.state.settings import Settings
from freqlab.state.stations import region_choice, stations_of

if TYPE_CHECKING:
    from freqlab.state.document import Document


def with_borrowing(document: "Document", request: Request) -> Request:
    """A pooled curve rests on gauged values alone, so a neighbour waits until the pooling is given up."""
    settings = document.settings
    if settings.pooled:
        return replace(request, pooled=region_choice(document, stations_of(document, "loaded").network, "loaded"))
    return with_neighbour(document, request, settings.neighbour) if settings.neighbour else request


def with_neighbour(document: "Document", request: Request, name: str) -> Request:
    """The neighbour's sample is taken by its own choices, so a value that is set aside there takes no part."""
    record = same_station(document.source.dataset, name)
    recipe = document.settings_at(document.place_of(record)).recipe if record else Recipe()
    return replace(request, neighbour=NeighbourChoice(name, record, recipe), pooled=None, combined=None)


def while_pooled(now: Settings, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """What a choice of family or method means for a pooled fit.

    Another family is that of the growth curve, if it can be. A method is one of fitting the station's own record.
    """
    if not now.pooled or "pooled" in chosen or not chosen.keys() & {"dist", "method"}:
        return dict(chosen)
    if "method" not in chosen and chosen["dist"] in GROWTH_FAMILIES:
        return {"growth" if name == "dist" else name: value for name, value in chosen.items()}
    return {"pooled": False, "dist": now.growth, "own_model": True, **chosen}


def use_pooled(document: "Document") -> "Document":
    """The model of the record is kept, for the way back."""
    return document.with_settings(pooled=True, adopted="")


def use_neighbour(document: "Document", name: str) -> "Document":
    return document.with_settings(neighbour=name, pooled=False, adopted="")


def way_back(document: "Document") -> "Document":
    """To the fit that was current before the last of these."""
    return document.with_settings(pooled=False) if document.settings.pooled else document.with_settings(neighbour="")
