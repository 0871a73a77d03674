"""The set of stations that the Diagrams and Region pages work on."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from freqcore import FreqError, Record
from freqcore.answers.request import RegionChoice, Request
from freqcore.examples import EXAMPLES, MASSACHUSETTS, load_example
from freqcore.regions.network import Network, network_of, published_network
from freqcore.series.history import History
from freqcore.series.recipe import Recipe
from freqcore.series.units import units_alike

if TYPE_CHECKING:  # a document asks for its own network
    from freqlab.state.document import Document

_EXAMPLE_REGIONS = {"example": "simulated-region", "nebraska": "nebraska-region"}
_MOST_SIMULATED_VALUES = 20_000_000


class Stations(NamedTuple):
    code: str
    label: str
    credit: str
    network: Network
    unit: str = ""


def has_several_stations(document: "Document") -> bool:
    return sum(units_alike(document.record.unit, other.unit) for other in document.stations) > 1


def is_suggested_blend(document: "Document") -> bool:
    """Whether the model is a blend that was suggested for this record, and so may not suit any other."""
    return bool(document.settings.model.prior) and not document.settings.own_model


def station_requests(document: "Document", code: str) -> tuple[tuple[Record, Request], ...]:
    """What the Fit page would ask of each station. An example network takes no choice that describes a record."""
    periods, prior = document.settings.table_periods, document.request.prior
    requests = _requests(document, code)
    if is_suggested_blend(document):
        requests = [(record, replace(request, model=None)) for record, request in requests]
    return tuple((record, replace(request, periods=periods, prior=prior)) for record, request in requests)


def _requests(document: "Document", code: str) -> list[tuple[Record, Request]]:
    if code == "loaded":
        records = document.stations
        return [(record, document.settings_at(document.place_of(record)).request) for record in records]
    request = replace(document.settings.request, recipe=Recipe(), history=History())
    return [(record, request) for record in load_example(_EXAMPLE_REGIONS[code]).values()]


def stations_of(document: "Document", code: str) -> Stations:
    """`code` is a value of the setting `network`."""
    source = document.source
    if code == "massachusetts":
        label, credit, content = MASSACHUSETTS
        return Stations(code, label, credit, source.memo(published_network, content, False))  # of daily flows
    if code == "table":
        if "ratio_file" not in document.tables:
            raise FreqError("Upload a table of ratios: a row a station, with columns station, n, t2, t3 and t4.")
        name, content = document.tables["ratio_file"]
        return Stations(code, name, "", source.memo(published_network, content))
    recipes = tuple((record, request.recipe) for record, request in _requests(document, code))
    origin = source if code == "loaded" else EXAMPLES[_EXAMPLE_REGIONS[code]]
    unit = document.unit if code == "loaded" else recipes[0][0].unit
    return Stations(code, origin.label, origin.credit, source.memo(network_of, recipes, unit), unit)


def region_choice(document: "Document", network: Network, code: str | None = None) -> RegionChoice:
    """With the choices made for the network of that `code`, or else for the one shown."""
    settings = document.settings_at(document.here._replace(network=code)) if code else document.settings
    return RegionChoice(
        network,
        dist=settings.growth,
        correlation=settings.correlation if settings.shared else 0.0,
        outside=settings.outside,
        fewest=settings.fewest,
        picked_by_ratios=settings.picked_by_ratios,
        most_values=_MOST_SIMULATED_VALUES,
    )
