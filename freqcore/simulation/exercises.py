"""Homework: a simulated record for each student, and its fit."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from freqcore.curves.curve import Fit, fitted_of
from freqcore.distributions import find_family
from freqcore.distributions.distribution import Distribution
from freqcore.distributions.family import Family
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit
from freqcore.series.sample import Sample
from freqcore.wording import figure

MOST_STUDENTS = 500
USUAL_STUDENTS, USUAL_LENGTH = 30, 15
SHORTEST, LONGEST = 8, 100
_MOST_DRAWS = 50


class Parent(NamedTuple):
    """What the records are drawn from. `origin` says so in words."""

    distribution: Distribution
    origin: str
    positive: bool
    tail: str = "upper"
    unit: str = ""

    @classmethod
    def stated(cls, distribution: Distribution, tail: str = "upper") -> "Parent":
        return cls(distribution, "a stated distribution", distribution.quantile(0.01) > 0, tail)

    @classmethod
    def fitted(cls, curve: Fit, sample: Sample) -> "Parent":
        if sample.rate != 1 or sample.excess or sample.period_unit != "years":
            raise FreqError("Homework has one value a year. Take annual maxima or minima, or state a parent.")
        if curve.zero_share:
            raise FreqError("Homework has no years of zero flow. Take another record, or state a parent.")
        found, origin = fitted_of(curve), f"the curve fitted to {sample.station}"
        positive = bool((sample.values > 0).all())
        return cls(Distribution(found.family, found.theta), origin, positive, sample.tail, sample.unit)

    @property
    def family(self) -> Family:
        return find_family(self.distribution.dist)

    @property
    def decimals(self) -> int:
        """Three figures suit a hand calculation, so long as they show the spread and the small values."""
        low, high = np.ravel(self.distribution.quantile([0.1, 0.9]))
        digits = 2 - math.floor(math.log10(high - low))
        return max(0, digits, 1 - math.floor(math.log10(low)) if self.positive and low > 0 else 0)


class Exercise(NamedTuple):
    """One student's record. `redrawn` counts the records before it that were of no use."""

    number: int
    values: list[float]
    fit: Fit
    redrawn: int


@dataclass(frozen=True)
class Assignment:
    """A student's record depends on the seed and their number alone, so a class can grow later."""

    parent: Parent
    model: Model
    T: float = 100.0
    students: int = USUAL_STUDENTS
    length: int = USUAL_LENGTH
    seed: int = 0

    def __post_init__(self) -> None:
        if not 1 <= self.students <= MOST_STUDENTS:
            raise FreqError(
                f"A class has 1 to {MOST_STUDENTS} students. For more, make a second set with another seed."
            )
        if not SHORTEST <= self.length <= LONGEST:
            raise FreqError(f"A student's record has {SHORTEST} to {LONGEST} values, not {self.length}.")
        if not 1 < self.T < math.inf:
            raise FreqError("The return period must be a number of years above 1.")
        if self.seed < 0:
            raise FreqError("The seed must be 0 or more.")

    @property
    def true_value(self) -> float:
        """The parent's own design value."""
        return float(self.parent.distribution.quantile(1 / self.T if self.parent.tail == "lower" else 1 - 1 / self.T))

    def exercise(self, number: int) -> Exercise:
        """The values are rounded before they are fitted, so a student's answer can match the key exactly."""
        parent, model = self.parent, self.model
        seed = int(np.random.SeedSequence([self.seed, number]).generate_state(1, np.uint64)[0] >> 11)
        records = np.round(parent.distribution.sample((_MOST_DRAWS, self.length), seed), parent.decimals)
        for redrawn, values in enumerate(records):
            try:
                return Exercise(number, values.tolist(), self._sound_fit(values), redrawn)
            except FreqError as error:
                cause = error
        raise FreqError(
            f"None of {_MOST_DRAWS} records from this parent suits {model.label}. {cause} Take another parent or model."
        )

    def _sound_fit(self, values: np.ndarray) -> Fit:
        if self.parent.positive and values.min() <= 0:
            raise FreqError(f"The last had a value of {figure(values.min())}.")
        found = fit(values, self.model.dist, self.model.method, tail=self.parent.tail, **self.model.options)
        if self.parent.positive and found.return_level(self.T) <= 0:
            raise FreqError("The last had a design value of zero.")
        return found
