"""Maximum likelihood where the location, and perhaps the ln scale, follow a covariate.

A point is the location and the ln scale where the covariate is 0, then the slopes, then any shape.
"""

import numpy as np

from freqcore.distributions.family import Family
from freqcore.estimation.censored import density_slopes, neutral_start, within_shapes
from freqcore.estimation.climbing import Surface, climb
from freqcore.estimation.linear import LMoments
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, chunks


def along(point: Array, slopes: int, covariate: Array) -> tuple[Array, Array]:
    """The location and the ln scale at each covariate, a row a point."""
    location, log_scale = (point[i, :, None] + (point[2 + i, :, None] * covariate if i < slopes else 0) for i in (0, 1))
    return location, log_scale


def _surface(family: Family, values: Array, covariate: Array, point: Array) -> Surface:
    slopes = len(point) - 2 - family.shape_count
    location, log_scale = along(point, slopes, covariate)
    inverse = np.exp(-log_scale)
    z = (values - location) * inverse
    terms = family.density_terms(z, *point[2 + slopes :, :, None])
    first, second = density_slopes(z, terms)
    powers = np.vander(covariate, 3, increasing=True)
    rises = [(each * inverse if i == 0 else each) @ powers for i, each in enumerate(first)]
    bends = [
        [(row[0] * inverse ** (1 + (i == 0))) @ powers, *(each @ powers for each in row[1:])]
        for i, row in enumerate(second)
    ]
    # Which of location, ln scale and shape each parameter moves, and by which power of the covariate.
    roles = [(0, 0), (1, 0), *[(0, 1), (1, 1)][:slopes], *[(2, 0)] * family.shape_count]
    hessian = np.array([[bends[max(i, j)][min(i, j)][:, a + b] for j, b in roles] for i, a in roles])
    return (terms.value - log_scale).sum(axis=1), np.array([rises[i][:, a] for i, a in roles]), -hessian


def surface(family: Family, values: Array, covariate: Array, point: Array) -> Surface:
    """`values` has a row for each point, or one for all."""
    every = np.broadcast_to(values, (point.shape[1], covariate.size))
    parts = (_surface(family, every[p], covariate, point[:, p]) for p in chunks(len(every), covariate.size, 12_000))
    value, gradient, information = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    return within_shapes(family, point[len(point) - family.shape_count :], value), gradient, information


def nested_fits(
    family: Family, values: Array, covariate: Array, slopes: int, rough: bool = False
) -> list[tuple[Array, Array, Array]]:
    """The points, log-likelihoods and successes with no slope, one, and so on. Values and covariate are standardised.

    Each starts from the last, so that the likelihood cannot fall as the model grows. `rough` gives the
    log-likelihood to about five decimals, as a simulation can afford to.
    """

    def from_start(start: Array, rows: Array) -> tuple[Array, Array, Array]:
        longest = np.where(np.arange(len(start)) < len(start) - family.shape_count, 1.0, 0.3)
        return climb(
            lambda at, own: surface(family, values[rows[own]], covariate, at),
            start,
            longest,
            1e-3 if rough else 1e-9,
            80,
        )

    fits: list[tuple[Array, Array, Array]] = []
    neutral, every = neutral_start(family, len(values)), np.arange(len(values))
    start = LMoments(family).estimate(Batch(np.sort(values, axis=1)), rough=True).theta
    start[1], start[2:] = np.log(start[1]), start[2:].clip(-0.5, 0.3)
    for count in range(slopes + 1):
        point, best, arrived = from_start(start, every)
        if (again := np.flatnonzero(~arrived)).size:
            # L-moments may rule out a value, and a strong trend can leave the smaller model at the edge of its shapes.
            other, height, found = from_start(neutral[:, again], again)
            if count:
                found &= height >= np.where(fits[-1][2][again], fits[-1][1][again] - 1e-9, -np.inf)
            taken = found | np.isneginf(best[again])
            rows = again[taken]
            point[:, rows], best[rows], arrived[rows] = other[:, taken], height[taken], found[taken]
        fits.append((point, best, arrived))
        start, neutral = (np.insert(each, 2 + count, 0, axis=0) for each in (point, neutral))
    return fits
