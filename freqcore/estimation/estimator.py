"""What every estimator provides, and how a method describes itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from freqcore.distributions.family import Family, Limits
from freqcore.errors import FreqError, Note
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, Value, joined
from freqcore.working.worksheet import Steps


class Status(IntEnum):
    """How one row's fit ended. Everything after FALLBACK is a failure."""

    OK = 0
    FALLBACK = 1
    TOO_FEW = 2
    NOT_FINITE = 3
    CONSTANT = 4
    NOT_POSITIVE = 5
    NO_SOLUTION = 6
    UNBOUNDED = 7
    NOT_CONVERGED = 8


def has_failed(status: Array) -> Array:
    """Which of these statuses mean that there is no fit."""
    return status > Status.FALLBACK.value


class Estimates(NamedTuple):
    """The fits of a batch: theta (location, scale and shapes), and the `Status` of each sample."""

    theta: Array  # one row a parameter, one column a sample
    status: Array


class Summary(NamedTuple):
    """The statistics that decide a fit: one of location, one of scale and, if the family has a shape, one of shape.

    If the values x become a + bx, these become a + b·centre, b·spread and the same form. Calibrated bands rely on that.
    """

    centre: Value
    spread: Array
    form: Value = None


class NoBand(FreqError):
    """The request is sound, but this fit has no band of that kind."""


class NoVariance(NoBand):
    """The estimator has no asymptotic variance at this fit."""


class Estimator:
    """One family, by one method, at fixed options. It sees logarithms where the family is logarithmic."""

    depends_on_datum = False
    censors_zeros = False  # True: a zero is a low outlier, and is not set apart

    def __init__(self, family: Family) -> None:
        self.family = family
        self.band_limits: Limits = family.band_limits or family.root_limits()
        self.order_limits: Limits = family.shape_limits  # narrower where a choice of orders confines the shape

    @property
    def minimum_size(self) -> int:
        """The fewest values that can be fitted."""
        return len(self.family.parameters) + 2

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        """Fit every row. `rough` gives about seven digits and is faster, which suits simulations."""
        raise NotImplementedError

    def estimate_all(self, batches: list[Batch]) -> Estimates:
        """Fit the rows of several batches, and give the estimates in the same order."""
        return Estimates(*joined(map(self.estimate, batches)))

    def from_lmoments(self, moments: Array) -> Estimates:
        """Fit each row of l1, l2, ..., for the method of L-moments."""
        raise NotImplementedError

    def summarise(self, batch: Batch) -> Summary:
        """The `Summary` of every row."""
        raise NotImplementedError

    def covariance(self, theta: Array, sample: Array) -> Array:
        """The large-sample covariance of theta, fitted to this sample. Raises `NoVariance` if there is none."""
        raise NotImplementedError

    def observation_weights(self, sample: Array) -> dict[str, Array]:
        """The weight of each sorted value in each statistic, by the statistic's label. For methods with orders."""
        raise NotImplementedError

    def at_pairs(self, batch: Batch, pairs: Array) -> Array | None:
        """Theta of one record at each pair of orders, or None if the method must solve them one at a time."""
        return None

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        """The method's own warnings about this fit to this sorted sample."""
        return []

    def why_no_solution(self, sample: Array) -> str:
        """The message for a sorted sample whose status is NO_SOLUTION."""
        return f"No {self.family.label} distribution has this sample's moments. Try another family or method."


def located_theta(family: Family, location: Value, scale: Array, *shapes: Array) -> Estimates:
    """Gather parameters into `Estimates`. A sample fails if one is not finite, or its scale is not positive."""
    theta = np.empty((2 + len(shapes), scale.size))
    for row, values in enumerate((location if family.located else 0, scale, *shapes)):
        theta[row] = values
    solved = np.isfinite(theta).all(axis=0) & (scale > 0)
    return Estimates(theta, np.where(solved, Status.OK.value, Status.NO_SOLUTION.value))


@dataclass(frozen=True)
class Axis:
    """One of a pair of orders: its slider, and the values that an order map tries."""

    name: str
    label: str
    help: str
    low: float
    high: float
    step: float
    default: float
    mapped: tuple[float, float, float]  # first, last, step
    between: tuple[float, ...] = ()  # where the slider may rest between its steps

    def map_values(self) -> Array:
        return _grid(*self.mapped)

    def slider_values(self) -> Array:
        return np.union1d(_grid(self.low, self.high, self.step), self.between)


def _grid(first: float, last: float, step: float) -> Array:
    return np.linspace(first, last, round((last - first) / step) + 1).round(6) + 0.0


@dataclass(frozen=True)
class Pair:
    """The two orders that a method lets a user choose, with the named pairs that it offers.

    `unordered` says that (a, b) gives the same fit as (b, a).
    """

    axes: tuple[Axis, Axis]
    presets: Mapping[str, tuple[float, float]]
    classical: tuple[str, ...] = ()  # the presets that predate the papers
    keyword: str | None = "orders"  # None: each axis is a keyword of its own
    unordered: bool = True
    # For orders that are large or small only beside the record's spread: the pair with axes that suit those values.
    suited: Callable[["Pair", Array], "Pair"] | None = None

    def for_sample(self, sample: Array) -> "Pair":
        """The pair with axes that suit this sample's spread."""
        return self.suited(self, sample) if self.suited else self

    def resting_at(self, orders: tuple[float, float]) -> "Pair":
        """The pair with sliders that also hold these orders, whatever their steps."""
        first, second = (
            replace(axis, between=orders if self.unordered else (order,))
            for axis, order in zip(self.axes, orders, strict=True)
        )
        return replace(self, axes=(first, second))

    @property
    def default(self) -> tuple[float, float]:
        return self.axes[0].default, self.axes[1].default

    def options(self, first: float, second: float) -> dict[str, Any]:
        """The keyword arguments of `fit` that choose these two orders."""
        if self.keyword:
            return {self.keyword: (first, second)}
        return {self.axes[0].name: first, self.axes[1].name: second}

    def within(self, options: Mapping[str, Any]) -> tuple[float, float]:
        """The two orders that these keyword arguments choose: the inverse of `options`."""
        return options[self.keyword] if self.keyword else (options[self.axes[0].name], options[self.axes[1].name])


@dataclass(frozen=True)
class Choice:
    """An option of a method that takes one of a few named values."""

    name: str
    label: str
    help: str
    values: Mapping[str, str]  # code: words; the first is the default


@dataclass(frozen=True)
class Method:
    """A method's entry in the registry: how to `build` its estimator for a family, its options and its `steps`."""

    code: str
    label: str
    build: Callable[..., Estimator]
    pair: Callable[[Family], Pair] | None = None
    choices: Callable[[Family], tuple[Choice, ...]] = lambda family: ()
    steps: Steps | None = None
