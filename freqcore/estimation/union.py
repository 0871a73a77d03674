"""The distribution of a year's extreme, from those of independent seasons.

A year stays short of x only if every season does, so those chances multiply. The sums here are of their negative
logarithms, called hazards, which keep the digits of a rare event in either tail.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import elementwise

from freqcore.distributions.family import Family
from freqcore.estimation.engine import cdf_with_zeros, quantile_with_zeros
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array, Value, quiet
from freqcore.numerics.probabilities import Probabilities


class Curves(Protocol):
    """One or more curves of a season. Each value is read from the curve that its entry of `which` numbers."""

    def quantile(self, p: Probabilities, which: Array) -> Array: ...
    def cdf(self, x: Array, which: Array) -> Probabilities: ...


class SeasonCurves(NamedTuple):
    """A season's family at several sets of parameters, a column of `theta` each."""

    fitted: Fitted
    theta: Array
    zero_shares: Array

    @classmethod
    def of(cls, fitted: Fitted) -> "SeasonCurves":
        """The fitted curve alone."""
        return cls(fitted, fitted.theta[:, None], np.array([fitted.zero_share]))

    def quantile(self, p: Probabilities, which: Array) -> Array:
        family, origin = self.fitted.family, self.fitted.origin
        return origin + quantile_with_zeros(family, p, self.theta[:, which], self.zero_shares[which])

    def cdf(self, x: Array, which: Array) -> Probabilities:
        return cdf_with_zeros(self.fitted.family, x - self.fitted.origin, self.theta[:, which], self.zero_shares[which])


def hazard_of(p: Probabilities, tail: str) -> Array:
    """−ln of the chance of no value so extreme."""
    return -(p.log_below if tail == "upper" else p.log_above)


def from_hazard(hazard: Value, tail: str) -> Probabilities:
    """The inverse of `hazard_of`."""
    p = Probabilities.from_log_below(-hazard)
    return p if tail == "upper" else p.flipped


@quiet
def union_quantile(seasons: Sequence[Curves], tail: str, p: Probabilities, which: Value = 0) -> Array:
    """The quantiles of the year's extreme, for the curves of each season that `which` numbers."""
    target, which = np.broadcast_arrays(hazard_of(p, tail), which)
    shape, target, which = target.shape, target.ravel(), which.ravel()
    outermost = np.max if tail == "upper" else np.min

    def excess(x: Array, target: Array, which: Array) -> Array:
        total = sum(hazard_of(each.cdf(x, which), tail) for each in seasons)
        return np.log(np.clip(total / target, 1e-9, 1e9))

    # The answer lies between where one season alone has the whole hazard, and where none has over an equal share.
    near, far = (
        outermost([each.quantile(from_hazard(target / parts, tail), which) for each in seasons], axis=0)
        for parts in (1, len(seasons))
    )
    at_near, at_far = excess(near, target, which), excess(far, target, which)
    values = np.where(at_near <= 0, near, far)  # right where a bound or a share of zeros leaves no root between them
    if (rows := (at_near > 0) & (at_far < 0) & np.isfinite(near + far) & (near != far)).any():
        ends = np.minimum(near, far)[rows], np.maximum(near, far)[rows]
        close = {"xrtol": 1e-13, "fatol": 1e-12}
        values[rows] = elementwise.find_root(excess, ends, args=(target[rows], which[rows]), tolerances=close).x
    return values.reshape(shape)


class UnionFamily(Family):
    """The union as a family with one member, at location 0 and scale 1, so that it is read like any distribution."""

    code, label, methods = "union", "Union of seasons", ()

    def __init__(self, seasons: Sequence[Fitted], names: Sequence[str]) -> None:
        self.seasons, self.tail = tuple(seasons), seasons[0].recurrence.tail
        self.parameters = {  # type: ignore[misc]
            f"{name}_{number}": f"{role}, {season}"
            for number, (each, season) in enumerate(zip(seasons, names, strict=True), 1)
            for name, role in each.family.parameters.items()
        }

    @property
    def shape_count(self) -> int:
        return 0

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        return tuple(value for each in self.seasons for value in each.family.to_params(*each.theta))

    def has_mean(self, *shapes: Value) -> Value:
        means = (each.family.has_mean(*each.theta[2:]) for each in self.seasons)
        return all(means) if self.tail == "upper" else any(means)

    def hazards(self, x: Array) -> Array:
        """A row a season."""
        return np.array([hazard_of(each.cdf(np.asarray(x)), self.tail) for each in self.seasons])

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        return union_quantile([SeasonCurves.of(each) for each in self.seasons], self.tail, p)

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        return from_hazard(self.hazards(z).sum(axis=0), self.tail)

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        """One season gives the value, and the others stay short of it."""
        hazards, terms = self.hazards(z), []
        for index, each in enumerate(self.seasons):
            own = each.family.logpdf(z - each.origin, each.theta) + np.log1p(-each.zero_share)
            terms.append(own - np.delete(hazards, index, axis=0).sum(axis=0))
        return np.logaddexp.reduce(terms, axis=0)


@dataclass(frozen=True, eq=False)
class UnionFitted(Fitted):
    """Its `sample` is the annual extremes, if they are known, and its `model` the first season's."""

    union: UnionFamily = field(kw_only=True)

    @classmethod
    def of(cls, seasons: Sequence[Fitted], names: Sequence[str], annual: Array) -> "UnionFitted":
        first, floor = seasons[0], min(each.floor for each in seasons)
        union = UnionFamily(seasons, names)
        return cls(first.model, np.array([0.0, 1.0]), np.sort(annual), 0, first.recurrence, floor=floor, union=union)

    @property
    def family(self) -> Family:
        return self.union
