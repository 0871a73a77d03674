"""From the flags that were given to the request for each record."""

from argparse import Namespace
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

from freqcore.answers.answer import Answer
from freqcore.answers.low_flow_rows import require_continuous
from freqcore.answers.priors import PriorChoice
from freqcore.answers.request import RegionChoice, TrendChoice, given_only, request_for
from freqcore.assessment.borrowing import may_borrow
from freqcore.cli import prior
from freqcore.cli.borrowing import neighbour_choice, neighbour_record, site_choice
from freqcore.cli.durations import durations_choice
from freqcore.cli.flags import flag
from freqcore.cli.history import chosen_history, wants_history
from freqcore.cli.low_flows import low_flow_choice
from freqcore.cli.seasons import seasons_choices
from freqcore.curves.historic import BULLETIN
from freqcore.estimation.model import Model, models_from, option_controls
from freqcore.fits.fit import named_model
from freqcore.io.containers.source import load
from freqcore.io.dataset import Dataset, Options
from freqcore.io.duration_tables import require_stations, stations_like
from freqcore.io.reader import read
from freqcore.io.record import Record
from freqcore.io.specification import Specification, read_specification
from freqcore.memo import Memo
from freqcore.profiles import NAMED_COMPARISON, NAMED_MODEL, SUGGESTED, Profile
from freqcore.regions.network import Network, network_of
from freqcore.series.covariates import read_covariate
from freqcore.series.recipe import CHOICES, Recipe, checked_recipe, suggested_choices


class Asked:
    """One run of a command. `given` holds only the flags that were typed."""

    def __init__(self, command: str, arguments: Namespace) -> None:
        self.command, self.memo = command, Memo()
        self.given = given_only(**vars(arguments))

    def _among(self, *names: str) -> dict[str, Any]:
        return {name: self.given[name] for name in names if name in self.given}

    @property
    def overrides(self) -> dict[str, Any]:
        """For reading the file."""
        return self._among(*(option.name for option in fields(Options)))

    @cached_property
    def data(self) -> Dataset:
        return read(self.given["file"], **self.overrides)

    @cached_property
    def model(self) -> Model | None:
        """Of `fit` and `report`. None is the suggested one."""
        dist, method = self.given.get("dist", "gev"), self.given.get("method")
        if "psf" in self.given and method is None and dist in ("gev", "lp3"):
            return BULLETIN
        axes, choices = option_controls(keywords_only=True)
        names = ["orders", *(axis.name for axis in axes), *(choice.name for choice in choices)]
        return named_model(dist, method, self._among(*names))

    @cached_property
    def models(self) -> list[Model]:
        """Those that were named."""
        if self.command == "compare":
            return list(models_from(self.given["models"])) if "models" in self.given else []
        return [self.model] if self.model and self.command != "backtest" else []

    @property
    def profile(self) -> Profile:
        if self.command in ("trend", "durations") or not self.models:
            return SUGGESTED
        return NAMED_COMPARISON if self.command == "compare" else NAMED_MODEL

    def _recipe(self, record: Record) -> Recipe:
        if "low_flows" in self.given:
            require_continuous(record)
        return checked_recipe(record, self._among(*CHOICES), self.profile, flag)

    def _durations_recipe(self, record: Record) -> Recipe:
        """Their years start where the `durations` command starts them, whatever a report's own fit is."""
        recipe = self._recipe(record)
        if record.kind != "continuous" or "start_month" in self.given:
            return recipe
        return replace(recipe, start_month=suggested_choices(record, {}, SUGGESTED).get("start_month"))

    def answer(self, record: Record) -> Answer:
        given, recipe = self.given, self._recipe(record)
        band = self._among("level", "seed", "predictive", "rate_error") | {"kind": given.get("band")}
        choices = {"zeros": given.get("zeros"), "trend": self._trend, "region": self._region(record)}
        choices["neighbour"] = neighbour_choice(self._neighbour, self._recipe)
        choices["ungauged"] = site_choice(given, lambda: self._network(record), self._attribute_table)
        choices["low_flows"] = low_flow_choice(given, record, recipe, self.model)
        if "durations" in given:
            own_model = self.model if self.command == "durations" else None
            choices["durations"] = durations_choice(given, self.data, record, self._durations_recipe, own_model)
        choices["prior"] = self._prior(record, recipe)
        choices["borrow"] = may_borrow(given.get("dist"))
        if "two_seasons" in given:
            choices |= seasons_choices(given, self.model, self.command == "report")
        if "return_periods" in given:
            choices["periods"] = tuple(given["return_periods"])
        if wants_history(given, self.models):
            found = self._specification
            choices |= {"history": chosen_history(given, found, record, recipe), "with_history": True}
            band.setdefault("level", found.level if found else None)
        return Answer(record, request_for(self.profile, recipe, self.model, band, **choices), self.memo)

    def _prior(self, record: Record, recipe: Recipe) -> PriorChoice | None:
        prior.require_blend(self.given, self.models)
        if not prior.wants_stations(self.given):
            return prior.typed_prior(self.given)
        stations = (
            tuple(stations_like(self.data.values(), record)),
            recipe,
            recipe.to_unit or record.unit,
            self._prior_attributes,
        )
        return self.memo(prior.lending_stations, self.given, *stations)

    @cached_property
    def _prior_attributes(self) -> bytes | None:
        return prior.attribute_file(self.given)

    @cached_property
    def _specification(self) -> Specification | None:
        return read_specification(self.given["psf"]) if "psf" in self.given else None

    @cached_property
    def _trend(self) -> TrendChoice | None:
        given = self.given
        dist = given.get("dist", "gev") if self.command == "trend" else given.get("trend")
        if dist is None:
            return None
        choices = self._among("step", "year", "extrapolate", "life", "risk")
        if "changes" in given:
            choices["changes"] = tuple(given["changes"])
        if "covariate_file" in given:
            choices["covariates"] = read_covariate(given["covariate_file"], given.get("covariate"))
        elif "covariate" in given:
            choices["covariates"] = read_covariate(given["file"], given["covariate"], **self.overrides)
            choices["own_file"] = self.data
        return TrendChoice(dist, **choices)

    @cached_property
    def _neighbour(self) -> Record | None:
        return neighbour_record(self.given, self.data)

    @cached_property
    def _attribute_table(self) -> bytes | None:
        return load(self.given["attributes"], None).content if "attributes" in self.given else None

    def _region(self, record: Record) -> RegionChoice | None:
        return RegionChoice(self._network(record), self.given["region"]) if "region" in self.given else None

    def _network(self, record: Record) -> Network:
        recipe = self._recipe(record)
        if len(alike := stations_like(self.data.values(), record)) == 1:
            require_stations(self.data.values())
        stations = tuple((each, recipe) for each in alike)
        return self.memo(network_of, stations, recipe.to_unit or record.unit)
