"""Choices that were made for one series or column, put by while another is analysed."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from freqlab.state.record_settings import RecordSettings, defaults


@dataclass
class Shelf:
    """It lasts for the session, and is not saved."""

    names: tuple[str, ...]
    _kept: dict[Hashable, dict[str, dict[str, Any]]] = field(default_factory=dict)

    def put(self, key: Hashable, stations: Mapping[str, RecordSettings]) -> None:
        """Leaves each station with the defaults."""
        self._kept[key] = {station: {name: own.plain(name) for name in self.names} for station, own in stations.items()}
        for own in stations.values():
            own.update(**defaults(self.names))

    def take(self, key: Hashable, settings_at: Callable[[str], RecordSettings]) -> None:
        usual = RecordSettings()
        for station, choices in self._kept.pop(key, {}).items():
            if any(value != usual.plain(name) for name, value in choices.items()):
                settings_at(station).update(**choices)

    def clear(self) -> None:
        self._kept.clear()
