"""The stations that lend to a prior, and how much their rivers differ once sampling error is taken out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from freqcore.distributions import FAMILIES
from freqcore.errors import FreqError
from freqcore.estimation.ratio_errors import errors_of, possible, sample_ratios
from freqcore.numerics.arrays import Array, quiet

FEWEST_LENDERS, FEWEST_VALUES = 4, 5
_STATIONS_AN_ATTRIBUTE = 8
# A record of this many years counts half as much as an endless one, since rivers differ about as much as it errs.
_HALF_WEIGHT = 15
# Floods with a correlation of r give errors of ln L-Cv with one of about r², and of L-skewness about r³.
SHARING_POWERS = np.array([[2, 2.5], [2.5, 3]])
_NODES = (np.arange(400) + 0.5) / 400


class Spread(NamedTuple):
    """What the lenders say of the ratios at one site."""

    mean: Array
    covariance: Array  # between rivers, plus the doubt in `mean`
    attributes: tuple[str, ...]  # those that `mean` follows
    years: float  # of a typical lender


@quiet
def own_ratios(values: Array) -> tuple[int, Array]:
    """How many values a blend would fit, and their ratios. Repeated zeros are set apart, as in a fit."""
    x = np.sort(values)
    x = x[x != 0] if (x == 0).sum() > 1 else x
    return x.size, sample_ratios(x)[1] if x.size >= FEWEST_VALUES else np.full(2, np.nan)


@dataclass(frozen=True, eq=False)
class Lenders:
    """Each array has a row a station."""

    names: Array
    lengths: Array
    ratios: Array  # ln L-Cv and L-skewness
    sharing: float  # the mean correlation between two stations' floods
    attributes: Mapping[str, Array]  # NaN where one is not known

    def like(self, values: Array) -> Array:
        """Which stations have this very record, in whatever unit."""
        n, ratios = own_ratios(values)
        return (self.lengths == n) & (np.abs(self.ratios - ratios) < 1e-9).all(axis=1)

    def site(self, row: int) -> dict[str, float]:
        """One station's attributes."""
        return {name: float(column[row]) for name, column in self.attributes.items()}

    def without(self, rows: Array) -> "Lenders":
        kept = ~rows
        return replace(
            self,
            names=self.names[kept],
            lengths=self.lengths[kept],
            ratios=self.ratios[kept],
            attributes={name: column[kept] for name, column in self.attributes.items()},
        )

    def spread(self, site: Mapping[str, float]) -> Spread:
        """At a site with these attributes, of which any may be missing."""
        if self.names.size < FEWEST_LENDERS:
            raise FreqError(
                f"A prior needs at least {FEWEST_LENDERS} stations besides the one that borrows, and there are "
                f"{self.names.size}. Add stations, or take the prior that comes with Freqlab."
            )
        weights = self.lengths / (self.lengths + _HALF_WEIGHT)
        weights /= weights.sum()
        offered = {name: _scaled(column, site.get(name, np.nan)) for name, column in self.attributes.items()}
        columns = _helpful({name: each for name, each in offered.items() if each is not None}, self.ratios, weights)
        design = np.column_stack([np.ones(weights.size + 1), *columns.values()])  # the site is its last row
        smoother, residuals = _regression(design[:-1], self.ratios, weights)
        shares = design[-1] @ smoother  # of each station in the site's mean
        leverage = (design[:-1] * smoother.T).sum(axis=1)
        observed = (residuals.T * weights) @ residuals / (weights @ (1 - leverage))
        # The families of floods differ little in these errors, and the GEV lies among them.
        errors = np.tensordot(weights, errors_of(FAMILIES["gev"], weights @ self.ratios, self.lengths).covariance, 1)
        # An error that all stations share does not scatter them, and is not averaged away either.
        shared = errors * self.sharing**SHARING_POWERS
        between = _between_rivers(observed, errors - shared, 1 / (weights @ weights) - design.shape[1])
        doubt = (between + errors - shared) * (shares @ shares) + shared
        years = 1 / (weights @ (1 / self.lengths))
        return Spread(possible(shares @ self.ratios), between + doubt, tuple(columns), float(years))


def _scaled(column: Array, at_site: float) -> Array | None:
    """An attribute in standard units, with the site's last. None if the site lacks it, or it tells no stations apart.

    A station that lacks it gets the mean. The site is held within the stations' range, so nothing is extrapolated.
    """
    known = column[np.isfinite(column)]
    if not np.isfinite(at_site) or known.size < _STATIONS_AN_ATTRIBUTE or not np.ptp(known):
        return None
    values = np.append(column, np.clip(at_site, known.min(), known.max()))
    if 0 < 3 * known.min() < known.max():  # such as areas
        values, known = np.log(values), np.log(known)
    return np.where(np.isfinite(values), (values - known.mean()) / known.std(), 0)


def _regression(design: Array, ratios: Array, weights: Array) -> tuple[Array, Array]:
    """The matrix that turns the stations' ratios into coefficients, and the residuals."""
    weighted = design.T * weights
    smoother = np.linalg.solve(weighted @ design + 1e-12 * np.eye(design.shape[1]), weighted)
    return smoother, ratios - design @ (smoother @ ratios)


def _helpful(offered: Mapping[str, Array], ratios: Array, weights: Array) -> dict[str, Array]:
    """Take attributes one at a time, the best first, while each lowers the Bayesian information criterion."""
    count, chosen = weights.size, dict[str, Array]()

    def criterion(columns: list[Array]) -> float:
        _, residuals = _regression(np.column_stack([np.ones(count + 1), *columns])[:-1], ratios, weights)
        scatter = (residuals.T * weights) @ residuals + 1e-12 * np.eye(2)
        return float(count * np.linalg.slogdet(scatter)[1] + 2 * len(columns) * np.log(count))

    best = criterion([]) if offered else 0.0
    while len(chosen) < min(len(offered), count // _STATIONS_AN_ATTRIBUTE):
        tried = {name: criterion([*chosen.values(), each]) for name, each in offered.items() if name not in chosen}
        name = min(tried, key=tried.__getitem__)
        if tried[name] >= best:
            break
        best, chosen[name] = tried[name], offered[name]
    return chosen


def _between_rivers(observed: Array, errors: Array, degrees: float) -> Array:
    """The stations' covariance less that of their sampling errors, allowing for how few they are.

    The plain difference is often negative in a small network, which would claim that its rivers are all alike. So along
    each principal axis, in units of the sampling error, this takes the posterior mean of the variance between rivers.
    The prior of its root s has the density 1/√(1 + s²). With many stations, the result is the plain difference.
    """
    root = np.linalg.cholesky(errors)
    scatters, axes = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, observed).T))
    # The prior is even in arcsinh s, so nodes that are even in that need no weights.
    reach = np.arcsinh(np.sqrt(np.maximum(scatters, 1))) + 8 / np.sqrt(degrees)
    variances = np.sinh(reach[:, None] * _NODES) ** 2
    log_likelihood = -degrees / 2 * (np.log1p(variances) + scatters[:, None] / (1 + variances))
    posterior = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
    directions = root @ axes
    return (directions * np.average(variances, axis=1, weights=posterior)) @ directions.T
