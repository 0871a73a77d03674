"""All that is asked of one record. Every route makes its request in `request_for`, and reads the `Answer` to it."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from freqcore.answers.priors import PriorChoice
from freqcore.curves.design_values import BandChoice
from freqcore.estimation.model import Model
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.profiles import Profile
from freqcore.regions.network import Network
from freqcore.series.annual import Season
from freqcore.series.flow_duration import USUAL_PERCENTAGES
from freqcore.series.history import History
from freqcore.series.low_flow_names import USUAL_STATISTICS, Statistic
from freqcore.series.recipe import Recipe

USUAL_TABLE = (2.0, 10.0, 100.0)
USUAL_DURATIONS_MODEL = Model.of("gev", "lmom")


@dataclass(frozen=True)
class TrendChoice:
    """A changing model of the same sample. It follows time, unless it has a `step` or `covariates`."""

    dist: str = "gev"
    changes: tuple[str, ...] = ("location",)
    step: float | None = None
    covariates: Dataset | None = None  # a table that was read for the covariate's column
    own_file: Dataset | None = None  # the record's, if that table is another reading of it
    year: float | None = None  # of the design values; None is the record's last
    extrapolate: bool = False
    life: int = 50  # years, from the one after that
    risk: float = 0.1


@dataclass(frozen=True)
class RegionChoice:
    """The stations that the record is pooled with."""

    network: Network
    dist: str = "gev"
    correlation: float | None = None  # None estimates it
    outside: tuple[str, ...] = ()
    fewest: int = 5  # values of a station that takes part
    picked_by_ratios: bool = False
    most_values: float = math.inf  # that may be simulated


@dataclass(frozen=True)
class LowFlowChoice:
    """A table of low flows, a row a station, season and statistic. The record of the request is among its stations."""

    stations: tuple[tuple[Record, Recipe], ...]
    statistics: tuple[Statistic, ...] = USUAL_STATISTICS
    seasons: tuple[Season, ...] = (None,)
    model: Model | None = None  # None: the one suggested for each row
    percentages: tuple[float, ...] = USUAL_PERCENTAGES  # of the time, on the record's flow-duration curve


@dataclass(frozen=True)
class DurationsChoice:
    """Curves across durations. The fields from `joint` on are arguments of `fit_durations` or of its table."""

    records: tuple[tuple[Record, Recipe], ...]  # one continuous record, or the columns of a table by duration
    durations: tuple[pd.Timedelta, ...] = ()  # none: those that suit the data
    model: Model = USUAL_DURATIONS_MODEL
    joint: bool = True
    allowance: float = 0.0  # for climate change, in percent
    volume_unit: str | None = None
    extrapolate: bool = False


@dataclass(frozen=True)
class NeighbourChoice:
    """The long record that extends this one, and how its own sample is taken."""

    name: str
    record: Record | None  # None if no station has that name any more
    recipe: Recipe


@dataclass(frozen=True)
class SiteChoice:
    """A site with no gauge, and the stations that lend to it. The fields from `site` on are those of `ungauged`."""

    network: Network
    dist: str = "glo"
    outside: tuple[str, ...] = ()
    fewest: int = 5
    attributes: bytes | None = None  # a table of them, as it was given
    site: tuple[tuple[str, float], ...] = ()
    name: str = "Ungauged site"
    gauge: str | None = None
    area: float | None = None
    gauge_area: float | None = None
    exponent: float | None = None
    mean: float | None = None
    error: float | None = None


@dataclass(frozen=True)
class SeasonsChoice:
    """The year as two seasons: these months, and the rest. Each is fitted by the `model`; None is the suggested one."""

    season: tuple[int, int]
    model: Model | None


@dataclass(frozen=True)
class OrdersChoice:
    """How the model's orders came about, for the report's defence of them."""

    tuned: bool = False  # they were moved while this record was shown
    shortlist: tuple[Model, ...] = ()
    trust_family: bool = False


@dataclass(frozen=True)
class Request:
    recipe: Recipe
    model: Model | None  # None: the suggested one
    band: BandChoice
    with_history: bool  # for maximum likelihood; Bulletin 17C always uses it
    history: History = field(default_factory=History)
    zeros: str = "auto"
    borrow: bool = True  # whether the suggested model may borrow from other rivers
    prior: PriorChoice | None = None  # of any blend that is named; None is the one that ships
    periods: tuple[float, ...] = USUAL_TABLE
    design_period: float | None = None  # the one of them that the user singled out
    low_flows: LowFlowChoice | None = None
    trend: TrendChoice | None = None
    durations: DurationsChoice | None = None
    region: RegionChoice | None = None
    ungauged: SiteChoice | None = None
    neighbour: NeighbourChoice | None = None
    pooled: RegionChoice | None = None  # the fit is then the record's curve in this region, in place of the model's
    two_seasons: SeasonsChoice | None = None
    combined: SeasonsChoice | None = None  # the fit is then the union of these seasons, in place of the model's
    orders: OrdersChoice = field(default_factory=OrdersChoice)
    rate_error_asked: bool = False  # and not merely the route's habit

    @property
    def period(self) -> float:
        """The return period of most interest."""
        return self.design_period or max(self.periods)


def given_only(**choices: Any) -> dict[str, Any]:
    """Without the choices that are None, so that each of those takes its default."""
    return {name: value for name, value in choices.items() if value is not None}


def request_for(
    profile: Profile,
    recipe: Recipe,
    model: Model | None,
    band: dict[str, Any],
    **choices: Any,
) -> Request:
    """The request with these choices, in which None is no choice: the `profile` or a default then decides.

    `band` has fields of a `BandChoice`, and `choices` those of a `Request`.
    """
    choices["rate_error_asked"] = bool(band.get("rate_error")) and not profile.rate_error
    band = given_only(rate_error=profile.rate_error) | given_only(**band)
    choices = given_only(with_history=profile.with_history) | given_only(**choices)
    return Request(recipe, model, BandChoice(**band), **choices)
