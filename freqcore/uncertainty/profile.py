"""Profile-likelihood limits: the extremes of a quantile over the region where the deviance is below its χ² point.

The region's edge is found along rays from the estimate, and each limit's ray is then refined by a shrinking search.
Rays miss the far ends of a region that is long and bent, so there the search of `contour.py` has the last word.
"""

from functools import partial

import numpy as np
from scipy import special

from freqcore.estimation import regression
from freqcore.estimation.engine import quantile_with_zeros
from freqcore.estimation.estimator import NoBand, NoVariance
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.matching import intersect
from freqcore.numerics.arrays import Array, Value, chunks
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.contour import contour_limits

_RAYS, _ROUNDS, _NEIGHBOURS = 400, 6, 8
_ROUND_ENOUGH = 2.0  # the longest ray over the shortest, up to which rays alone find the limits
_SAME = 1e-3  # limits that differ by less than this share agree


class LikelihoodRegion:
    """The parameters that a likelihood-ratio test at this confidence level does not reject.

    Points are offsets from the estimate in location, ln scale, shape (or its logarithm, if it must be positive) and the
    logit of the share of zeros.
    """

    def __init__(self, fitted: Fitted, level: float) -> None:
        if fitted.model.method != "ml":
            raise NoBand("A profile-likelihood band needs a fit by maximum likelihood. Choose that, or another band.")
        try:
            covariance = np.pad(fitted.covariance, (0, 1))
        except NoVariance:
            raise NoBand("The likelihood is irregular at this fit. Use the calibrated band.") from None
        self._fitted, self._radius = fitted, special.ndtri((1 + level) / 2)
        family, theta = fitted.family, fitted.theta
        self._logged = np.array([False, True, family.shape_limits[0] == 0])[: theta.size]
        if fitted.zeros:
            covariance[-1, -1] = 1 / (fitted.zeros * (1 - fitted.zero_share))
        errors = np.sqrt(np.diag(covariance))
        free = np.flatnonzero(errors > 0)
        self._axes = np.zeros((errors.size, free.size))
        self._axes[free] = np.linalg.cholesky(covariance[np.ix_(free, free)] / np.outer(errors[free], errors[free]))
        self._axes *= (errors / np.append(np.where(self._logged, theta, 1), 1))[:, None]
        self._peak = self._log_likelihood(np.zeros((errors.size, 1)))[0]
        # A fixed scatter of directions, not a simulation: the band does not depend on the user's seed.
        generator = np.random.default_rng(0)
        self._rays = _unit(generator.standard_normal((free.size, _RAYS)))
        turns = generator.standard_normal((_ROUNDS, free.size, 1, _NEIGHBOURS // 2))
        self._turns = np.concatenate([turns, -turns], axis=-1) * 0.15 * 0.6 ** np.arange(_ROUNDS)[:, None, None, None]
        self._edge = self._edge_along(self._rays)
        lengths = np.linalg.norm(np.linalg.lstsq(self._axes, self._edge)[0], axis=0)
        smooth = family.located and family.shape_count == 1 and not family.starts_at_location
        self._is_bent = smooth and lengths.max() > _ROUND_ENOUGH * lengths.min()

    def limits(self, p: Probabilities) -> Array:
        """The least and the greatest quantile within the region at each probability, as two rows."""
        limits, share = self._along_rays(p), self._fitted.zero_share
        if self._is_bent and (wet := np.flatnonzero(p.below > share)).size:
            found = self._on_contour(Probabilities((p.below[wet] - share) / (1 - share), p.above[wet] / (1 - share)))
            found, known = np.maximum(found, 0) if share else found, limits[:, wet]
            wider = np.array([[-1], [1]]) * (found - known) > _SAME * np.minimum(np.abs(known), np.ptp(known, axis=0))
            limits[:, wet] = np.where(wider, found, known)
        return limits

    def _on_contour(self, p: Probabilities) -> Array:
        """The limits of the values above zero, with the share of zeros held at its estimate."""
        family, (location, scale, shape) = self._fitted.family, self._fitted.theta
        values = (self._fitted.working_sample - location) / scale
        likelihood = partial(regression.surface, family, values, np.zeros(values.size))
        rows = location + scale * contour_limits(family, likelihood, np.array([0, 0, shape]), self._radius**2 / 2, p)
        return 10**rows if family.logarithmic else rows

    def _along_rays(self, p: Probabilities) -> Array:
        count = p.below.size
        both = p[np.tile(np.arange(count), 2), None]  # once for the lower limits, and once for the upper
        sign, rows = np.repeat([-1.0, 1.0], count)[:, None], np.arange(2 * count)
        reach = np.nan_to_num(sign * self._quantiles(both, self._edge[:, None]), nan=-np.inf)
        rays, best = self._rays[:, reach.argmax(axis=1)], reach.max(axis=1)
        for turn in self._turns:
            tried = _unit(rays[:, :, None] + turn)
            edge = self._edge_along(tried.reshape(len(rays), -1)).reshape(-1, 2 * count, _NEIGHBOURS)
            reach = np.nan_to_num(sign * self._quantiles(both, edge), nan=-np.inf)
            rays = np.where(reach.max(axis=1) > best, tried[:, rows, reach.argmax(axis=1)], rays)
            best = np.maximum(best, reach.max(axis=1))
        return (sign[:, 0] * best).reshape(2, count)

    def _parameters(self, offsets: Array) -> tuple[list[Array], Value]:
        fitted = self._fitted
        theta = [
            value * np.exp(offset) if logged else value + offset
            for value, offset, logged in zip(fitted.theta, offsets, self._logged, strict=False)
        ]
        return theta, special.expit(special.logit(fitted.zero_share) + offsets[-1])

    def _quantiles(self, p: Probabilities, offsets: Array) -> Array:
        return quantile_with_zeros(self._fitted.family, p, *self._parameters(offsets))

    def _log_likelihood(self, offsets: Array) -> Array:
        fitted, family = self._fitted, self._fitted.family
        theta, share = self._parameters(offsets)
        total = special.xlogy(fitted.zeros, share) + fitted.sample.size * np.log1p(-share)
        for part in chunks(share.size, fitted.sample.size):
            total[part] += family.logpdf(fitted.sample, [value[part, None] for value in theta]).sum(axis=1)
        if family.shape_count and not self._logged[2]:
            low, high = intersect(family.bounded_likelihood, family.shape_limits)
            total[(theta[2] <= low) | (theta[2] >= high)] = -np.inf
        return total

    def _edge_along(self, rays: Array) -> Array:
        """The root of the deviance is nearly straight along a ray, so a guarded secant method needs few steps."""
        steps = self._axes @ rays
        inside, outside = np.zeros(rays.shape[1]), np.full(rays.shape[1], np.inf)
        last, last_root, length = inside, inside, np.full_like(inside, self._radius)
        active = np.ones(inside.size, dtype=bool)
        for _ in range(24):
            root = last_root.copy()
            root[active] = np.sqrt(2 * np.maximum(self._peak - self._log_likelihood((steps * length)[:, active]), 0))
            arrived = np.abs(root - self._radius) < 1e-4
            within = (root < self._radius) | arrived
            inside = np.where(active & within, length, inside)
            outside = np.where(active & ~within, length, outside)
            active &= ~arrived & (outside - inside > 1e-4)
            if not active.any():
                break
            secant = length + (self._radius - root) * (length - last) / (root - last_root)
            ceiling = np.minimum(outside, 3 * length)
            last, last_root = length, root
            length = np.where((secant > inside) & (secant < ceiling), secant, (inside + ceiling) / 2)
        if np.isinf(outside[active]).any():
            raise NoBand("The likelihood sets no limit to the parameters of this fit. Use the calibrated band.")
        return steps * inside


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=0)
