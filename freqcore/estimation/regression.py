"""Maximum likelihood where the location, and perhaps the ln scale, follow a covariate.

A point is the location and the ln scale where the covariate is 0, then the slopes, then any shape.
"""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.censored import density_slopes, neutral_start, within_shapes
from freqcore.estimation.linear import LMoments
from freqcore.estimation.ml import CACHED_VALUES
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, chunks, joined
from freqcore.numerics.newton import Maxima, Surface, maximise


def along(point: Array, slopes: int, covariate: Array) -> tuple[Array, Array]:
    """The location and the ln scale at each value of the covariate, a row for each point."""
    location, log_scale = point[:2, :, None]
    if slopes >= 1:
        location = location + point[2, :, None] * covariate
    if slopes == 2:
        log_scale = log_scale + point[3, :, None] * covariate
    return location, log_scale


def _surface(family: Family, values: Array, covariate: Array, point: Array) -> Surface:
    slopes = len(point) - 2 - family.shape_count
    location, log_scale = along(point, slopes, covariate)
    inverse = np.exp(-log_scale)
    z = (values - location) * inverse
    terms = family.density_terms(z, *point[2 + slopes :, :, None])
    first, second = density_slopes(z, terms)
    powers = np.vander(covariate, 3, increasing=True)
    # Derivatives by the location come in units of the scale, which here differs from year to year.
    first[0] = first[0] * inverse
    for row, factor in zip(second, (inverse**2, inverse, inverse), strict=False):
        row[0] = row[0] * factor
    rises = [each @ powers for each in first]
    bends = [[each @ powers for each in row] for row in second]
    # Each parameter moves the location (0), the ln scale (1) or the shape (2), by some power of the covariate.
    roles = [(0, 0), (1, 0), *((moved, 1) for moved in range(slopes))]
    if family.shape_count:
        roles.append((2, 0))
    hessian = np.array([[bends[max(i, j)][min(i, j)][:, a + b] for j, b in roles] for i, a in roles])
    return Surface((terms.value - log_scale).sum(axis=1), np.array([rises[i][:, a] for i, a in roles]), -hessian)


def surface(family: Family, values: Array, covariate: Array, point: Array) -> Surface:
    """The log-likelihood at each point, with its derivatives. `values` has a row for each point, or one for all."""
    every = np.broadcast_to(values, (point.shape[1], covariate.size))
    parts = chunks(len(every), covariate.size, CACHED_VALUES)
    value, gradient, information = joined(_surface(family, every[p], covariate, point[:, p]) for p in parts)
    return Surface(within_shapes(family, point[len(point) - family.shape_count :], value), gradient, information)


def nested_fits(family: Family, values: Array, covariate: Array, slopes: int, rough: bool = False) -> list[Maxima]:
    """Fit each row of `values` with no slope, then one, up to `slopes`. Values and covariate must be standardised.

    Each fit starts from the one before, so that the likelihood cannot fall as the model grows. `rough` gives the
    log-likelihood to about five decimals, which is enough for a simulation.
    """

    def from_start(start: Array, records: Array) -> Maxima:
        def objective(point: Array, rows: Array) -> Surface:
            return surface(family, records[rows], covariate, point)

        longest = np.where(np.arange(len(start)) < len(start) - family.shape_count, 1.0, 0.3)
        return maximise(objective, start, longest, tolerance=1e-3 if rough else 1e-9, most_trials=80)

    fits: list[Maxima] = []
    neutral = neutral_start(family, len(values))
    start = LMoments(family).estimate(Batch(np.sort(values, axis=1)), rough=True).theta
    start[1], start[2:] = np.log(start[1]), start[2:].clip(-0.5, 0.3)
    for count in range(slopes + 1):
        point, best, converged = from_start(start, values)
        if (again := np.flatnonzero(~converged)).size:
            # L-moments may rule out a value, and a strong trend can leave the smaller model at the edge of its shapes.
            other, height, found = from_start(neutral[:, again], values[again])
            if fits:
                smaller = fits[-1]
                found &= height >= np.where(smaller.converged[again], smaller.value[again] - 1e-9, -np.inf)
            taken = found | np.isneginf(best[again])
            rows = again[taken]
            point[:, rows], best[rows], converged[rows] = other[:, taken], height[taken], found[taken]
        fits.append(Maxima(point, best, converged))
        start, neutral = (np.insert(each, 2 + count, 0, axis=0) for each in (point, neutral))
    return fits
