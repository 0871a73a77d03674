"""The kinds of choice that only the table of low flows has."""

from typing import Any

from freqcore.estimation.model import Model
from freqcore.series.annual import Season
from freqcore.series.low_flow_names import Statistic, seasons_from, seasons_text, statistics_from
from freqlab.state.setting_types import Name, Typed


class Statistics(Typed[tuple[Statistic, ...]]):
    def parse(self, text: str) -> tuple[Statistic, ...]:
        return statistics_from(text)

    def plain(self, value: tuple[Statistic, ...]) -> str:
        return ", ".join(Statistic(*each).name for each in value)


class Seasons(Typed[tuple[Season, ...]]):
    def parse(self, text: str) -> tuple[Season, ...]:
        return seasons_from(text)

    def plain(self, value: tuple[Season, ...]) -> str:
        return seasons_text(seasons_from(list(value)))


class ModelOrBlank(Name):
    """A model's code. Empty is the suggested one."""

    def check(self, value: Any) -> str:
        return Model.parse(value).code if super().check(value) else ""
