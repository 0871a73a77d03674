"""A solved fit as plain data, and the scale on which its return periods are counted."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from freqcore.distributions.family import Family
from freqcore.errors import FreqError
from freqcore.estimation.engine import cdf_with_zeros, quantile_with_zeros, solve_sorted
from freqcore.estimation.estimator import Status, has_failed
from freqcore.estimation.model import Model
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, numbers, one_of, quiet, real
from freqcore.numerics.probabilities import Probabilities

TAILS = {"upper": "Upper: large values are rare", "lower": "Lower: small values are rare"}


@dataclass(frozen=True)
class Recurrence:
    """Which tail is rare, and how many events there are in a year."""

    tail: str = "upper"
    rate: float = 1.0
    events: int = 0  # counted to estimate the rate; 0 where it is known

    def __post_init__(self) -> None:
        one_of(self.tail, "tail", TAILS)
        real(self.rate, "rate (events a year)", low=0)

    def probabilities(self, T: Any) -> Probabilities:
        """The non-exceedance probabilities of one event that match a user's return periods in years."""
        periods = numbers(T, "The return period")
        events = self.rate * periods
        wrong = ~((events > 1) & (events < np.inf))
        if wrong.any():
            shortest = "1" if self.rate == 1 else f"{1 / self.rate:.3g}, the mean time between events"
            raise FreqError(
                f"A return period must be finite and greater than {shortest}, not {periods[wrong].flat[0]:g}. "
                "For the event with a 1% chance a year, give 100."
            )
        return self.from_rarity(1 / events)

    def from_rarity(self, rarity: Array) -> Probabilities:
        """The F at which one event has this chance of being more extreme: the inverse of `rarity`."""
        p = Probabilities(rarity)
        return p.flipped if self.tail == "upper" else p

    def rarity(self, p: Probabilities) -> Array:
        """The chance that one event is more extreme: 1 − F for the upper tail, and F for the lower."""
        return p.above if self.tail == "upper" else p.below

    def at_rates(self, p: Probabilities, factors: Array) -> Probabilities:
        """The F that would give the same return periods if the rate of events were `factors` times its estimate."""
        return self.from_rarity(np.minimum(self.rarity(p) / factors, 1 - 1e-9))

    def period(self, p: Probabilities) -> Array:
        """The return period in years at each F."""
        return 1 / (self.rate * self.rarity(p))


@dataclass(frozen=True, eq=False)
class Fitted:
    """One model fitted to one sample: all that quantiles, bands and tests are computed from."""

    model: Model
    theta: Array
    sample: Array  # sorted, without the zeros that were set apart
    zeros: int = 0
    recurrence: Recurrence = Recurrence()
    status: int = Status.OK
    continuous: bool = False  # the values came as a daily or finer series
    threshold: float | None = None  # `theta` and `sample` then describe the excesses over it
    floor: float = -np.inf  # no design value or limit lies below it

    @property
    def origin(self) -> float:
        """The value that `sample` is measured from: the threshold, or 0."""
        return self.threshold or 0.0

    @property
    def family(self) -> Family:
        return self.model.family

    @property
    def fell_back(self) -> bool:
        """Whether a special case of the family was fitted in its place."""
        return self.status == Status.FALLBACK

    @property
    def n(self) -> int:
        """The number of values, zeros included."""
        return self.sample.size + self.zeros

    @property
    def zero_share(self) -> float:
        return self.zeros / self.n if self.zeros else 0.0

    @property
    def values(self) -> Array:
        """The whole sample, sorted."""
        return self.origin + np.concatenate([np.zeros(self.zeros), self.sample])

    @property
    def working_sample(self) -> Array:
        """The sample as the estimator saw it."""
        return np.log10(self.sample) if self.family.logarithmic else self.sample

    @cached_property
    def covariance(self) -> Array:
        """The large-sample covariance of theta. Raises `NoVariance` if there is none."""
        return self.model.estimator.covariance(self.theta, self.working_sample)

    @property
    @quiet
    def unblended(self) -> "Fitted | None":
        """The fit itself or, for a blend, the same family by the record's own L-moments. None if that has no fit."""
        if not self.model.prior:
            return self
        model = Model.of(self.model.dist, "lmom")
        theta, status = solve_sorted(model.estimator, Batch(self.sample[None]))
        return None if has_failed(status[0]) else replace(self, model=model, theta=theta[:, 0])

    def quantile(self, p: Probabilities) -> Array:
        """The quantiles in the record's own terms, with the threshold and the share of zeros put back."""
        return self.origin + quantile_with_zeros(self.family, p, self.theta, self.zero_share)

    def level(self, p: Probabilities) -> Array:
        """The design values: the quantiles, but not below `floor`."""
        return np.maximum(self.quantile(p), self.floor)

    def cdf(self, x: Array) -> Probabilities:
        """The probabilities below and above each x: the inverse of `quantile`."""
        return cdf_with_zeros(self.family, x - self.origin, self.theta, self.zero_share)
