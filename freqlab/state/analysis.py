"""One analysis: a source and the choices made, from which every number follows."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

import freqcore as fc
from freqcore import Chronology, Fit, FreqError, Record, Sample
from freqcore.answers.answer import Answer, Request, fit_requested
from freqcore.assessment.suggestion import suggest, usual_models
from freqcore.assessment.verdict_reasons import USUAL_PERIODS
from freqcore.curves.design_values import BandChoice
from freqcore.curves.historic import HistoricFit, uses_history
from freqcore.curves.plotting import period_grid
from freqcore.estimation.estimator import Pair
from freqcore.estimation.model import Model
from freqcore.io.dataset import likeliest_record, same_station, value_column_of
from freqcore.regions.published import ratio_columns
from freqcore.series.history import chronology_of, has_history
from freqcore.series.recipe import Recipe, suggested_choices
from freqcore.series.sampling import sample_of
from freqcore.series.selection import prepared
from freqcore.series.units import conversions, standard_unit, unit_factor, units_alike, without_scale
from freqlab.state.record_settings import STATION_SETTINGS, RecordSettings, defaults
from freqlab.state.settings import Settings, settings_of
from freqlab.state.shelf import Shelf
from freqlab.state.source import Source

T = TypeVar("T")

AS_IN_BULLETIN: dict[str, Any] = {"dist": "lp3", "method": "ema", "log": True, "spacing": "normal", "chances": True}
# What suits each example best, over the defaults.
EXAMPLE_SETTINGS: dict[str, dict[str, Any]] = {
    "fish-deficits": {"dist": "ll2", "method": "gm", "log": True},
    "fish-maxima": {"dist": "gev", "method": "lmom", "log": False},
    "arkansas-history": AS_IN_BULLETIN
    | {
        "floods": "1864:41000:60000;1893:20000:25000;1894:35000:40000;1921:80000:103000",
        "thresholds": "1165:1858:150000:;1859:1892:40000:;1893:1894:19900:;1895:1976:0:;1977:2004:20000:",
        "with_history": True,
    },
    "usgs-daily": {"dist": "gpa", "method": "lmom", "log": True, "series": "peaks", "peaks_exceeded": 10.0},
    "simulated-region": {"dist": "gev", "method": "lmom", "log": False},
    "nebraska-region": {"dist": "gev", "method": "lmom", "log": False, "shared": True},
}
FIRST_EXAMPLE = "fish-deficits"
# A change of one of these makes another kind of sample, which may want another model.
_KIND_SETTINGS = {"series", "tail", "measure", "excess"}
_QUANTITY_SETTINGS = {"series", "measure", "total"}
_THRESHOLD_SETTINGS = {"threshold_rule", "threshold", "threshold_unit"}
_EVENTS = {"peaks", "deficits"}


@dataclass(eq=False)
class Analysis:
    source: Source
    settings: Settings
    # Their own settings, while another is chosen.
    other_stations: dict[str, RecordSettings] = field(default_factory=dict)
    ratio_file: tuple[str, bytes] | None = None
    attribute_file: tuple[str, bytes] | None = None
    covariate_file: tuple[str, bytes] | None = None
    # The model that an example or a suggestion last wrote into the settings. Any other is the user's own.
    offered: Model | None = None
    _awaiting_sample: bool = False
    _threshold_series: str = ""  # the last series of events
    _offered_period: float = USUAL_PERIODS["upper"]
    # A year set aside for its flood is no false drought, and a flow is no stage.
    _by_series: Shelf = field(default_factory=lambda: Shelf(("aside",)))
    _by_column: Shelf = field(default_factory=lambda: Shelf(("floods", "thresholds", "low_threshold")))
    halted_band: tuple[Hashable, str] = (None, "")  # its request, and why it is not made
    _memory: dict[str, tuple[Hashable, Any]] = field(default_factory=dict, repr=False)

    @classmethod
    def of_example(cls, code: str = FIRST_EXAMPLE) -> "Analysis":
        settings = Settings(**EXAMPLE_SETTINGS[code])
        return cls(Source.of_example(code), settings, offered=settings.model)

    def load(self, source: Source) -> None:
        """Move to other data, keeping the choices that outlast a record. If it cannot be read, nothing moves."""
        if {"t3", "t4"} <= set(ratio_columns(list(source.dataset.layout.columns))):
            raise FreqError("It is a table of ratios, not a record. Load it under Stations on the Diagrams page.")
        self._memory.clear()
        if source.files == self.source.files and not source.example:
            self._read_again(source)
            return
        self.source = source
        self._by_series.clear()
        self._by_column.clear()
        self._threshold_series = ""
        suggested = EXAMPLE_SETTINGS.get(
            source.example, {"log": False, "rate_error": True, "shared": True, "with_history": True}
        )
        self.settings.update(**defaults(RecordSettings.table) | suggested)
        self.settings.update(magnitude=None, network="loaded", compared=(), correlation=None)
        self.other_stations.clear()
        if (likeliest := likeliest_record(source.dataset)) is not self.record:
            self.settings.station = likeliest.name
        self.settings.update(to_unit=without_scale(self.record.unit) or self.settings.to_unit)
        self._suggest_choices()
        self._suggest_period()
        if source.example:
            self.offered = self.model
        else:
            self._suggest_model()

    def _read_again(self, source: Source) -> None:
        self._by_column.put(self.value_column, self.station_settings)
        station, self.source = same_station(source.dataset, self.record.name), source
        self.settings.station = station.name if station else ""
        self.choose_station(self.record.name)
        self._by_column.take(self.value_column, self._settings_at)

    @property
    def value_column(self) -> str:
        data, variable = self.source.dataset, self.record.variable
        return variable if variable in data.layout.columns else value_column_of(data)

    @property
    def station_settings(self) -> dict[str, RecordSettings]:
        return self.other_stations | {self.record.name: self.settings}

    def _settings_at(self, station: str) -> RecordSettings:
        found = same_station(self.source.dataset, station)
        if found is self.record:
            return self.settings
        return self.other_stations.setdefault(found.name if found else station, RecordSettings())

    def change(self, **settings: Any) -> None:
        """As a user does, so that suggestions follow. They are written as settings, and no default ever changes."""
        changed = {name for name, value in settings.items() if value != self.settings.plain(name)}
        series = self.settings.series
        self.settings.update(**settings)
        if "series" in changed:
            if "aside" not in settings:
                self._by_series.put(series, self.station_settings)
                self._by_series.take(self.settings.series, self._settings_at)
            self.settings.update(compared=(), excess=False)
            self._suggest_choices()
            self._leave_threshold_of(series, set(settings))
        if changed & _QUANTITY_SETTINGS and "magnitude" not in settings:
            self.settings.magnitude = None
        if {"dist", "method"} & set(settings):
            self._awaiting_sample = False
        elif changed & _KIND_SETTINGS or self._awaiting_sample:
            self._suggest_model()
        if changed & _KIND_SETTINGS and "T" not in settings:
            self._suggest_period()

    def _leave_threshold_of(self, former: str, given: set[str]) -> None:
        """A threshold for floods is none for droughts."""
        self._threshold_series = former if former in _EVENTS else self._threshold_series
        if {self._threshold_series, self.settings.series} == _EVENTS:
            self.settings.update(**defaults(_THRESHOLD_SETTINGS - given))

    @property
    def has_own_data(self) -> bool:
        return bool(not self.source.example or self.ratio_file or self.attribute_file or self.covariate_file)

    @property
    def has_own_model(self) -> bool:
        return not self.offered or (self.model.dist, self.model.method) != (self.offered.dist, self.offered.method)

    def take_suggestion(self) -> None:
        self.offered = suggest(self.sample).model
        self.settings.update(**settings_of(self.offered))

    def _suggest_choices(self) -> None:
        series = self.settings.series
        for name, value in suggested_choices(self.record, series).items():
            name = f"{series}_start" if name == "start_month" else name
            if self.settings[name] == Settings.table[name].default:
                self.settings.update(**{name: value})

    def _suggest_period(self) -> None:
        with suppress(FreqError):  # the page says why there is no sample yet
            if self._offered_period == self.settings.T:
                self.settings.T = self._offered_period = USUAL_PERIODS[self.sample.tail]

    def _suggest_model(self) -> None:
        self._awaiting_sample = not self.has_own_model
        if self._awaiting_sample:
            with suppress(FreqError):  # the page says why there is no sample yet
                self.take_suggestion()
                self._awaiting_sample = False

    @property
    def compared(self) -> tuple[Model, ...]:
        return self.settings.compared or usual_models(self.sample)

    def remember(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last result under each name is kept, so memory is bounded and never shared between users."""
        kept = self._memory.get(name)
        if kept is None or kept[0] != key:
            kept = self._memory[name] = (key, compute())
        return kept[1]

    @property
    def record(self) -> Record:
        data = self.source.dataset
        return data.get(self.settings.station) or next(iter(data.values()))

    @property
    def has_several_stations(self) -> bool:
        return sum(units_alike(self.record.unit, other.unit) for other in self.source.dataset.values()) > 1

    def choose_station(self, name: str) -> None:
        if (own := RecordSettings(**station_choices(self.settings))) != RecordSettings():
            self.other_stations[self.record.name] = own
        shown, typed_in = self.unit, standard_unit(self.unit)
        self.settings.update(**station_choices(self.other_stations.pop(name, RecordSettings())), station=name)
        if self.settings.plain("threshold") and typed_in != standard_unit(self.unit):
            self.settings.threshold_unit = self.settings.threshold_unit or typed_in or ""
        known = conversions(self.record.unit)
        if self.settings.to_unit not in ("", *known):
            self.settings.to_unit = ""
        if (standard_unit(self.unit) or self.unit) != (typed_in or shown):
            self.settings.magnitude = None
        if self.settings.threshold_unit not in known:
            self.settings.threshold_unit = ""
        if self.record.kind != "continuous" and self.settings.excess and not self.settings.plain("threshold"):
            self.settings.excess = self.record.threshold is not None
        if not self.source.example:
            self._suggest_model()

    def choose_years(self, **years: Any) -> None:
        """A time observed belongs to the years that it was entered for, so it is asked for again."""
        self.change(**years | ({"station_from": None} if "first_year" in years else {}))
        if self.record.kind == "events":
            for settings in (self.settings, *self.other_stations.values()):
                settings.observed_years = None

    def start_station_at(self, year: int) -> None:
        """A break in one station's record says nothing of the others."""
        if len(self.source.dataset) == 1:
            self.choose_years(first_year=year)
        else:
            self.change(station_from=year, **({"observed_years": None} if self.record.kind == "events" else {}))

    @property
    def unit(self) -> str:
        """The one shown."""
        return self.settings.to_unit or self.record.unit

    def convert(self, unit: str) -> None:
        """A threshold stays in the unit that it was typed in."""
        if self.settings.plain("threshold") and not self.settings.threshold_unit:
            if without_scale(self.unit):  # no setting names such a unit
                with suppress(FreqError):
                    self.settings.update(
                        threshold=f"{(self.settings.threshold or 0) * unit_factor(self.unit, unit):.12g}"
                    )
                    self.settings.threshold_unit = unit
            else:
                self.settings.threshold_unit = standard_unit(self.unit) or ""
        self.settings.update(to_unit=unit, magnitude=None)

    @property
    def shown_threshold(self) -> str:
        settings = self.settings
        with suppress(FreqError):
            if settings.threshold is not None and settings.threshold_unit not in ("", standard_unit(self.unit)):
                return f"{settings.threshold / unit_factor(self.unit, settings.threshold_unit):.6g}"
        return settings.plain("threshold")

    @property
    def recipe(self) -> Recipe:
        return self.settings.recipe

    @property
    def recipes(self) -> dict[Record, Recipe]:
        usual = self.settings.changed(**defaults(STATION_SETTINGS)).recipe
        own = {
            name: self.settings.changed(**station_choices(each)).recipe for name, each in self.other_stations.items()
        }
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
    def screening(self) -> pd.DataFrame:
        return self.remember("screening", self.sample, lambda: fc.screen(self.sample))

    @property
    def model(self) -> Model:
        return self.settings.model

    @property
    def fit(self) -> Fit:
        return self.fit_of(self.model)

    def fit_of(self, model: Model) -> Fit:
        sample, request = self.sample, self._request(model, (), BandChoice(rate_error=self.settings.rate_error))
        return self.remember("fit", (sample, request), lambda: fit_requested(self.record, sample, request))

    def other_fit(self, model: Model) -> Fit:
        """Not remembered, so that it does not displace the current one."""
        return fit_requested(self.record, self.sample, self._request(model, (), self.settings.band_choice))

    def _request(self, model: Model, periods: tuple[float, ...], band: BandChoice) -> Request:
        settings = self.settings
        return Request(self.recipe, model, settings.zeros, periods, band, settings.history, settings.with_history)

    def historic_fit(self, model: Model) -> HistoricFit | None:
        with suppress(FreqError):  # said where the fit is shown
            if uses_history(model):
                fit = self.fit if model == self.model else self.other_fit(model)
                return fit if isinstance(fit, HistoricFit) else None
        return None

    @property
    def has_history(self) -> bool:
        return has_history(self.record, self.sample, self.settings.history)

    @property
    def chronology(self) -> Chronology:
        request = self.record, self.sample, self.recipe, self.settings.history
        return self.remember("chronology", request, lambda: chronology_of(*request))

    def pair_of(self, model: Model) -> Pair:
        """The model's orders, on axes that suit the sample."""
        assert model.pair
        values = np.array([1.0, 9.0])
        with suppress(FreqError):
            sample = self.sample
            values = sample.values.to_numpy() - ((sample.threshold or 0) if sample.excess else 0)
        return model.pair.for_sample(values[values > 0])

    @property
    def overlays(self) -> tuple[str, ...]:
        plain = self.sample.independent and not self.historic_fit(self.model)
        return self.settings.overlays(len(self.sample.values)) if plain else self.settings.overlay

    @property
    def band_request(self) -> Hashable:
        return self.fit, self.settings.band_choice, self.overlays

    @property
    def band_choice(self) -> BandChoice:
        request, reason = self.halted_band
        return replace(self.settings.band_choice, withheld=reason if request == self.band_request else "")

    @property
    def answer(self) -> Answer:
        settings, fit = self.settings, self.fit
        request = self._request(self.model, settings.periods, self.band_choice)
        return self.remember("answer", (fit, request), lambda: Answer(self.record, request, self.sample, fit))

    @property
    def curve_periods(self) -> np.ndarray:
        longest = 100.0
        with suppress(FreqError):
            longest = self.settings.periods[-1]
        historic = self.historic_fit(self.model)
        return period_grid(historic.n if historic else len(self.sample.values), self.sample.rate, longest)


def station_choices(settings: RecordSettings) -> dict[str, Any]:
    return {name: settings.plain(name) for name in STATION_SETTINGS}
