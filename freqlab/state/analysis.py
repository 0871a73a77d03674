"""One analysis: a source and the choices made, from which every number follows."""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from freqcore import Band, Fit, FreqError, Record
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.model import Model
from freqcore.fits import plotting
from freqcore.fits.single import fit_model, require_independence
from freqcore.numerics.arrays import Array
from freqcore.regions.published import ratio_columns
from freqcore.series import units
from freqcore.series.recipe import Recipe, prepared, sample_of, value_names
from freqcore.series.sample import Sample
from freqcore.series.screening import Finding, screen
from freqcore.uncertainty.band import KINDS
from freqlab.state.record_settings import RECORD_SETTINGS, STATION_SETTINGS, recipe_of
from freqlab.state.setting_types import Settings, number_list, number_or_blank
from freqlab.state.settings import defaults, model_of
from freqlab.state.source import Source

T = TypeVar("T")

# What suits each example best, over the defaults.
EXAMPLE_SETTINGS: dict[str, Settings] = {
    "fish-deficits": {"dist": "ll2", "method": "gm", "log": True},
    "fish-maxima": {"dist": "gev", "method": "lmom", "log": False},
    "usgs-daily": {"dist": "gpa", "method": "lmom", "log": True, "series": "peaks", "peaks_exceeded": 10.0},
    "simulated-region": {"dist": "gev", "method": "lmom", "log": False},
}
FIRST_EXAMPLE = "fish-deficits"
MOST_SIMULATED_VALUES = 10_000_000  # in one band, so that one user cannot occupy a shared server
_UNTOUCHED = {name: RECORD_SETTINGS[name].default for name in STATION_SETTINGS}


@dataclass(eq=False)
class Analysis:
    source: Source
    settings: Settings
    other_stations: dict[str, Settings] = field(default_factory=dict)  # their own settings, while another is chosen
    ratio_file: tuple[str, bytes] | None = None
    _memory: dict[str, tuple[Hashable, Any]] = field(default_factory=dict, repr=False)

    @classmethod
    def of_example(cls, code: str = FIRST_EXAMPLE) -> "Analysis":
        return cls(Source.of_example(code), defaults() | EXAMPLE_SETTINGS[code])

    def load(self, source: Source) -> None:
        """Move to other data, keeping the choices that outlast a record. If it cannot be read, nothing moves."""
        if {"t3", "t4"} <= set(ratio_columns(list(source.dataset.layout.columns))):
            raise FreqError("It is a table of ratios, not a record. Load it under Stations on the Diagrams page.")
        same_files, self.source = source.files == self.source.files and not source.example, source
        self._memory.clear()
        if same_files:  # read again with other overrides
            self.choose_station(self.record.name)
            return
        self.settings.update(defaults(RECORD_SETTINGS) | EXAMPLE_SETTINGS.get(source.example, {"log": False}))
        self.settings.update(magnitude="", network="loaded")
        self.other_stations.clear()

    def remember(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last result under each name is kept, so memory is bounded and never shared between users."""
        kept = self._memory.get(name)
        if kept is None or kept[0] != key:
            kept = self._memory[name] = (key, compute())
        return kept[1]

    @property
    def record(self) -> Record:
        data = self.source.dataset
        return data.get(self.settings["station"]) or next(iter(data.values()))

    @property
    def has_several_stations(self) -> bool:
        return sum(units.alike(self.record.unit, other.unit) for other in self.source.dataset.values()) > 1

    def choose_station(self, name: str) -> None:
        if (own := {each: self.settings[each] for each in STATION_SETTINGS}) != _UNTOUCHED:
            self.other_stations[self.record.name] = own
        self.settings.update(self.other_stations.pop(name, _UNTOUCHED), station=name)
        if self.settings["to_unit"] and self.settings["to_unit"] not in units.conversions(self.record.unit):
            self.convert("")

    def convert(self, unit: str) -> None:
        """A threshold that the user typed keeps its meaning in the new unit."""
        factors = units.conversions(self.record.unit)
        ratio = factors.get(unit, 1) / factors.get(self.settings["to_unit"], 1)
        with suppress(FreqError):
            if (threshold := number_or_blank(self.settings["threshold"])) is not None:
                self.settings["threshold"] = f"{threshold * ratio:.10g}"
        self.settings.update(to_unit=unit, magnitude="")

    @property
    def recipe(self) -> Recipe:
        return recipe_of(self.settings)

    @property
    def recipes(self) -> dict[Record, Recipe]:
        usual = recipe_of(self.settings | _UNTOUCHED)
        own = {name: recipe_of(self.settings | settings) for name, settings in self.other_stations.items()}
        own[self.record.name] = self.recipe
        return {record: own.get(name, usual) for name, record in self.source.dataset.items()}

    @property
    def prepared(self) -> Record:
        record, recipe = self.record, self.recipe
        key: tuple[Hashable, ...] = (record, recipe.restored, recipe.first_year, recipe.last_year, recipe.to_unit)
        key += (recipe.series, recipe.start_month, recipe.season)
        return self.remember("prepared", key, lambda: prepared(record, recipe))

    @property
    def sample(self) -> Sample:
        record, recipe = self.record, self.recipe
        return self.remember("sample", (record, recipe), lambda: sample_of(record, recipe))

    @property
    def whole_sample(self) -> Sample:
        """With the values that the user set aside."""
        record, recipe = self.record, replace(self.recipe, aside=())
        return self.remember("whole-sample", (record, recipe), lambda: sample_of(record, recipe))

    @property
    def set_aside(self) -> dict[str, float]:
        values = self.whole_sample.values
        named = zip(value_names(values, self.record), values, strict=True) if self.settings["aside"] else ()
        return {name: value for name, value in named if name in self.settings["aside"]}

    @property
    def screening(self) -> list[Finding]:
        return self.remember("screening", self.sample, lambda: screen(self.sample))

    @property
    def model(self) -> Model:
        return model_of(self.settings)

    @property
    def fit(self) -> Fit:
        return self.fit_of(self.model)

    def fit_of(self, model: Model) -> Fit:
        sample, zeros = self.sample, self.settings["zeros"]
        return self.remember("fit", (sample, model, zeros), lambda: fit_model(sample, model, zeros))

    @property
    def periods(self) -> list[float]:
        return number_list(self.settings["periods"])

    @property
    def curve_periods(self) -> Array:
        longest = 100.0
        with suppress(FreqError):
            longest = self.periods[-1]
        return plotting.period_grid(len(self.sample.values), self.sample.rate, longest)

    @property
    def band_options(self) -> dict[str, Any]:
        chosen = self.settings
        require_independence(self.sample)
        if len(self.sample.values) * chosen["replicates"] > MOST_SIMULATED_VALUES:
            raise NoBand(
                f"{chosen['replicates']:,} replicates of {len(self.sample.values):,} values are more than a page "
                "simulates. Lower the replicates under Band on the Fit page, or use the freqcore library."
            )
        return {
            "level": chosen["level"] / 100,
            "kind": chosen["band"],
            "replicates": chosen["replicates"],
            "seed": chosen["seed"],
        }

    def band(self, periods: Any, **changes: Any) -> Band:
        return self.fit.band(periods, **self.band_options | changes)

    def curve_bands(self, periods: Array) -> tuple[list[Band], list[str]]:
        """The chosen band and those overlaid on it, and why any overlay is missing."""
        bands: dict[str, Band] = {}
        refusals = []
        for index, kind in enumerate(dict.fromkeys([self.settings["band"], *self.settings["overlay"]])):
            try:
                band = self.band(periods, kind=kind)
                bands.setdefault(band.kind, band)
            except NoBand as reason:
                if index:  # the design values say why the chosen one is missing
                    refusals.append(f"No {KINDS[kind].lower()} overlay. {reason}")
            except FreqError:
                break
        return list(bands.values()), refusals

    def rarity(self, value: float) -> Band:
        try:
            return self.fit.return_period_band(value, **self.band_options)
        except NoBand:
            return Band(self.fit.return_period(value), math.nan, math.nan, math.nan, "")
