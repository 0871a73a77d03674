"""All that a user chose, as one value. It is what is saved, kept in the tab, put in a link and undone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from freqcore import Record
from freqcore.answers.answer import Answer
from freqcore.answers.priors import LendingStations
from freqcore.answers.request import Request
from freqcore.io.dataset import value_column_of
from freqcore.io.duration_tables import stations_like
from freqlab.state.borrowing import with_borrowing
from freqlab.state.scopes import SCOPES, Place
from freqlab.state.settings import SETTINGS, Settings
from freqlab.state.source import Source

TABLES = ("ratio_file", "attribute_file", "covariate_file")
File = tuple[str, bytes]  # its name and its content


@dataclass(frozen=True)
class Document:
    source: Source
    # Only what differs from the defaults. A column keeps its entry when that is empty, to show that it was seen.
    choices: Mapping[Place, Mapping[str, Any]] = field(default_factory=dict)
    tables: Mapping[str, File] = field(default_factory=dict)  # uploaded beside the data, under the names in TABLES
    differed: bool = False  # whether it was opened from a saved file whose design values it did not repeat

    @cached_property
    def _general(self) -> Settings:
        return Settings(self.choices.get(Place()))

    @cached_property
    def record(self) -> Record:
        data = self.source.dataset
        return data.get(self._general.station) or next(iter(data.values()))

    @cached_property
    def stations(self) -> list[Record]:
        """The loaded records, less those that are other durations of a table."""
        return stations_like(self.source.dataset.values(), self.record)

    def place_of(self, record: Record) -> Place:
        series = self._general.series if record.kind == "continuous" else ""
        return Place(record.name, self.source.columns[record.name], series, self._general.network)

    @cached_property
    def here(self) -> Place:
        """The place that the pages show."""
        return self.place_of(self.record)

    @cached_property
    def settings(self) -> Settings:
        return self.settings_at(self.here)

    @cached_property
    def _views(self) -> dict[object, Settings]:
        """Most stations of a network have no choice of their own, and share one view."""
        return {}

    def settings_at(self, place: Place) -> Settings:
        """Every choice that holds at a place."""
        around = tuple(each for each in place.around() if each in self.choices)
        if (around, place.series) not in self._views:
            held = {name: value for each in around for name, value in self.choices[each].items()}
            self._views[around, place.series] = Settings(held, series=place.series or self._general.series)
        return self._views[around, place.series]

    @cached_property
    def request(self) -> Request:
        """That of the settings, with what they borrow from the other stations."""
        return with_borrowing(self, self._with_lenders())

    def _with_lenders(self) -> Request:
        """That of the settings, with any stations that lend a blend its prior."""
        settings, columns = self.settings, self.source.columns
        if settings.prior_source not in ("network", "region"):
            return settings.request
        alike = (each for each in self.stations if columns[each.name] == self.here.column)
        stations = tuple((each, self.settings_at(self.place_of(each)).recipe) for each in alike)
        formed = self.settings_at(self.here._replace(network="loaded"))
        members = (formed.outside, formed.fewest) if settings.prior_source == "region" else ((), 0)
        file = self.tables.get("attribute_file") if settings.prior_attributes else None
        lending = self.source.memo(LendingStations, stations, self.unit, *members, file[1] if file else None)
        return replace(settings.request, prior=lending)

    @property
    def answer(self) -> Answer:
        return Answer(self.record, self.request, self.source.memo, public=not self.has_own_data)

    @property
    def unit(self) -> str:
        """The one shown."""
        return self.settings.to_unit or self.record.unit

    @property
    def value_column(self) -> str:
        """The heading that the record was read from."""
        data, variable = self.source.dataset, self.record.variable
        return variable if variable in data.layout.columns else value_column_of(data)

    @property
    def has_own_data(self) -> bool:
        return bool(self.tables) or not self.source.example

    def with_settings(self, **values: Any) -> "Document":
        """With these values and no consequence. Those with a scope go to the place that the others lead to."""
        moved = self.with_settings_at(Place(), **{name: value for name, value in values.items() if name not in SCOPES})
        scoped = {name: value for name, value in values.items() if name in SCOPES}
        return moved.with_settings_at(moved.here, **scoped) if scoped else moved

    def with_settings_at(self, place: Place, /, **values: Any) -> "Document":
        """With each value written in its own scope around that place."""
        choices = dict(self.choices)
        scoped: dict[tuple[str, ...], dict[str, Any]] = defaultdict(dict)
        for name, value in values.items():
            scoped[SCOPES.get(name, ())][name] = Settings.checked(name, value)
        for scope, new in scoped.items():
            home = place.widened(scope)
            own = {name: held for name, held in choices.get(home, {}).items() if name not in new}
            own |= {name: held for name, held in new.items() if held != SETTINGS[name].default}
            if own or (home.column is not None and home == Place(column=home.column)):
                choices[home] = own
            else:
                choices.pop(home, None)
        return replace(self, choices=choices)

    def without(self, name: str, within: Place) -> "Document":
        """With that setting at its default throughout a place."""
        document = self
        for place, own in self.choices.items():
            if name in own and within.holds(place):
                document = document.with_settings_at(place, **{name: SETTINGS[name].default})
        return document

    def with_table(self, name: str, file: File) -> "Document":
        return replace(self, tables={**self.tables, name: file})

    def differences(self, base: "Document") -> list[dict[str, Any]]:
        """The places whose choices are not those of `base`, in plain form."""
        found = []
        for place in {**base.choices, **self.choices}:
            if (own := self.choices.get(place)) != base.choices.get(place):
                where = {name: value for name, value in place._asdict().items() if value is not None}
                found.append(where | {"choices": {name: Settings(own).plain(name) for name in own or ()}})
        return found

    def with_differences(self, places: Iterable[Mapping[str, Any]]) -> "Document":
        """The reverse of `differences`. Raises ValueError, TypeError or KeyError for what that did not write."""
        document = self
        for entry in places:
            place = Place(**{name: str(value) for name, value in entry.items() if name != "choices"})
            scope = tuple(name for name, value in place._asdict().items() if value is not None)
            usual = {name: SETTINGS[name].default for name in SCOPES if SCOPES[name] == scope}
            if not usual or not entry["choices"].keys() <= usual.keys():
                raise ValueError("a choice lies outside its scope")
            document = document.with_settings_at(place, **usual | entry["choices"])
        return document
