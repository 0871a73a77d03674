"""The set of stations that the Diagrams and Region pages work on."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from freqcore import FreqError, Record, Sample
from freqcore.examples import EXAMPLES, MASSACHUSETTS, load_example
from freqcore.regions.network import samples_of
from freqcore.regions.published import read_ratios
from freqcore.regions.ratios import USUAL_QUICK, Quick, ratio_table
from freqcore.series.history import History, has_history
from freqcore.series.recipe import Recipe
from freqlab.state.analysis import Analysis

_EXAMPLE_REGIONS = {"example": "simulated-region", "nebraska": "nebraska-region"}


@dataclass(frozen=True, eq=False)
class Stations:
    """Full records, or else a table of their ratios."""

    network: str
    label: str
    credit: str
    reasons: dict[str, str]  # why a station of the source is missing
    samples: dict[str, Sample] | None = None
    published: pd.DataFrame = None

    def ratios(
        self,
        fewest: int,
        logs: bool = False,
        drop_largest: bool = False,
        quick: Quick = USUAL_QUICK,
        trim: tuple[float, float] = (1, 1),
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        if self.samples is None:
            return self.published, self.reasons
        values: dict[str, Any] = {name: sample.values.to_numpy() for name, sample in self.samples.items()}
        table, left_out = ratio_table(values, fewest - drop_largest, logs, drop_largest, quick, trim)
        return table, self.reasons | left_out

    @property
    def names(self) -> list[str]:
        return list(self.published.index if self.samples is None else self.samples)

    @property
    def independent(self) -> bool:
        """Whether each record length counts independent values, as simulations assume."""
        return self.network != "massachusetts" and all(sample.independent for sample in (self.samples or {}).values())


def stations_of(analysis: Analysis, network: str) -> Stations:
    if network == "massachusetts":
        return analysis.remember("stations", network, lambda: _published(network, *MASSACHUSETTS))
    if network == "table":
        if not analysis.ratio_file:
            raise FreqError("Upload a table of ratios: a row a station, with columns station, n, t2, t3 and t4.")
        name, content = analysis.ratio_file
        return analysis.remember("stations", analysis.ratio_file, lambda: _published(network, name, "", content))
    if code := _EXAMPLE_REGIONS.get(network):
        records, example = list(load_example(code).values()), EXAMPLES[code]
        recipes, like, label, credit = dict.fromkeys(records, Recipe()), records[0], example.label, example.credit
    else:
        recipes, like, label, credit = analysis.recipes, analysis.record, analysis.source.label, analysis.source.credit
    key = (network, tuple(recipes.items()), like.unit)
    return analysis.remember("stations", key, lambda: _from_records(network, label, credit, recipes, like))


def _published(network: str, label: str, credit: str, content: bytes) -> Stations:
    table, reasons = read_ratios(content)
    return Stations(network, label, credit, reasons, published=table)


def _from_records(network: str, label: str, credit: str, recipes: dict[Record, Recipe], like: Record) -> Stations:
    samples, reasons = samples_of(recipes, like)
    return Stations(network, label, credit, reasons, samples)


def with_history(analysis: Analysis, stations: Stations) -> list[str]:
    """The stations of which more is known than their gauged peaks."""
    samples = stations.samples if stations.network == "loaded" else None
    data, own = analysis.source.dataset, analysis.station_settings
    return [
        name
        for name, sample in (samples or {}).items()
        if has_history(data[name], sample, own[name].history if name in own else History())
    ]


def chosen_station(analysis: Analysis, stations: Stations, names: pd.Index) -> str:
    wanted = analysis.record.name if stations.network == "loaded" else analysis.settings.site
    return wanted if wanted in names else names[0]


def choose_station(analysis: Analysis, stations: Stations, name: str) -> None:
    if stations.network == "loaded":
        analysis.choose_station(name)
    else:
        analysis.settings.site = name


def form_region(analysis: Analysis, names: Iterable[str], members: Iterable[str], by_ratios: bool = False) -> None:
    kept = set(members)
    analysis.settings.update(outside=[name for name in names if name not in kept], picked_by_ratios=by_ratios)
