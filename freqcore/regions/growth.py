"""Distributions from L-moment ratios, and simulated regions of stations that follow them."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from freqcore.distributions import FAMILIES, find_family
from freqcore.distributions.distribution import Distribution, parts_of
from freqcore.distributions.family import Family
from freqcore.errors import FreqError
from freqcore.estimation.estimator import Estimates, Status
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, chunks, quiet
from freqcore.numerics.probabilities import Probabilities, sorted_uniforms
from freqcore.numerics.progress import Progress
from freqcore.regions.ratios import FEWEST_VALUES, lmoment_ratios

GROWTH_FAMILIES = tuple(code for code in FAMILIES if code not in ("lp3", "mielke", "gld"))
_FIRST_STREAM = 1000
_CALIBRATIONS = 3
_LONGEST_FOR_ELLIPSE = 5000


def from_ratios(dist: str, ratios: Array) -> Estimates:
    """The family with a mean of 1 and each row's L-Cv, t3, t4 and, for the Wakeby, t5."""
    family = find_family(dist)
    if family.code not in GROWTH_FAMILIES:
        raise FreqError(f"{family.label} cannot be a growth curve. Use one of: {', '.join(GROWTH_FAMILIES)}.")
    moments = np.column_stack([np.ones(len(ratios)), ratios[:, 0], ratios[:, 1:] * ratios[:, :1]])
    theta, status = Model.of(family.code, "lmom").estimator.from_lmoments(moments)
    return Estimates(np.where(status > Status.FALLBACK.value, np.nan, theta), status)


def flexible_parent(ratios: Array) -> Distribution:
    """The kappa with this L-Cv, t3 and t4, or the generalized logistic where no kappa has them."""
    for code in ("kap", "glo"):
        theta = from_ratios(code, ratios[None, :3]).theta[:, 0]
        if np.isfinite(theta).all():
            return Distribution(FAMILIES[code], theta)
    raise FreqError(
        f"No distribution has an L-skewness of {ratios[1]:.4g}. Check the records for ties or a stray value."
    )


def simulated_ratios(parent: Distribution, n: int, count: int, seed: int, stream: int = _FIRST_STREAM) -> Array:
    """The mean, L-Cv, t3, t4 and t5 of `count` records."""
    family, theta = parts_of(parent)
    return np.vstack([lmoment_ratios(family.quantile(p, theta), 5) for p in sorted_uniforms(count, n, seed, stream)])


def simulated_regions(
    parent: Distribution, lengths: Array, count: int, seed: int, progress: Progress
) -> Iterator[Array]:
    """Chunks of regions: `simulated_ratios` by region, station and ratio."""
    for index, part in enumerate(chunks(count, lengths.size, 1 << 19)):
        size, stations = part.stop - part.start, []
        for station, n in enumerate(lengths.tolist()):
            stations.append(simulated_ratios(parent, n, size, seed, _FIRST_STREAM + index * lengths.size + station))
            progress((part.start + size * (station + 1) / lengths.size) / count)
        yield np.stack(stations, axis=1)


def ratios_at(family: Family, theta: Array, stations: list[Probabilities]) -> Array:
    """As one chunk of `simulated_regions`. `theta` is one parent, or has a column for each region."""
    slow = family.slow_quantile and family.shape_count == 1
    quantile = _tabulated(family, theta) if slow else partial(family.quantile, theta=theta[..., None])
    return np.stack([lmoment_ratios(quantile(p), 5) for p in stations], axis=1)


def _tabulated(family: Family, theta: Array) -> Callable[[Probabilities], Array]:
    """The quantile function, linear between nodes of the normal score and of the shape."""
    location, scale, shape = theta.reshape(3, -1, 1)
    shapes, step = np.linspace(shape.min(), shape.max() + 1e-6, 65, retstep=True)
    scores, spacing = np.linspace(-8.5, 8.5, 851, retstep=True)
    table = family.standard_quantile(Probabilities(special.ndtr(scores), special.ndtr(-scores)), shapes[:, None])
    row, share = np.divmod((shape[:, 0] - shapes[0]) / step, 1)
    curves = table[row.astype(int)] * (1 - share[:, None]) + table[row.astype(int) + 1] * share[:, None]

    def quantile(p: Probabilities) -> Array:
        place = (p.normal - scores[0]) / spacing
        node = place.astype(int)
        left, right = (np.take_along_axis(curves, node + side, axis=1) for side in (0, 1))
        return location + scale * (left + (place - node) * (right - left))

    return quantile


def stretched(ratios: Array, stretch: Array) -> tuple[Array, Array]:
    """The stations' means, and their ratios from L-Cv on, where each follows 1 + stretch·(growth − 1)."""
    means = 1 + stretch * (ratios[..., 0] - 1)
    changed = ratios[..., 1:].copy()
    changed[..., 0] *= stretch * ratios[..., 0] / means
    return means, changed


def calibrated_growth(
    dist: str, observed: Array, weights: Array, stations: list[Probabilities], stretch: Array
) -> tuple[Array, Array, int]:
    """For each region, the growth curve at which it returns the observed ratios, and its stations' means there.

    Also how many regions stopped short, at the edge of what the family can be.
    """
    family, count = find_family(dist), len(stretch)
    ratios = np.tile(observed, (count, 1))
    theta, held = from_ratios(dist, ratios).theta, np.zeros(count, dtype=bool)
    for _ in range(_CALIBRATIONS):
        means, found = stretched(ratios_at(family, theta, stations), stretch)
        step = observed - weights @ found
        step[:, 0] *= ratios[:, 0] / (weights @ found)[:, 0]
        step[:, len(family.parameters) - 1 :] = 0
        waiting = np.arange(count)
        for shrinking in (1, 0.5, 0.25):
            trial = ratios[waiting] + shrinking * step[waiting]
            moved = from_ratios(dist, trial).theta
            valid = np.isfinite(moved).all(axis=0)
            ratios[waiting[valid]], theta[:, waiting[valid]] = trial[valid], moved[:, valid]
            waiting = waiting[~valid]
            if shrinking == 1:
                held[:] = ~valid
            if not waiting.size:
                break
    return theta, means, int(held.sum())


@quiet
def station_ellipse(station: pd.Series, diagram: str, level: float, seed: int) -> Array | None:
    """Rows x and y of the ellipse that holds this share of the points of records like the station's.

    None on a diagram other than of L-moments, and for a record whose length is unknown or too great to matter.
    """
    if diagram not in ("l-kurtosis", "l-cv") or not FEWEST_VALUES <= station["n"] <= _LONGEST_FOR_ELLIPSE:
        return None
    # The L-Cv does not affect t3 and t4, so any will do where it is unknown.
    ratios = station[["t2", "t3", "t4"]].fillna(0.2).to_numpy(dtype=float)
    try:
        simulated = simulated_ratios(flexible_parent(ratios), int(station["n"]), 1000, seed)
        points = simulated[:, [2, 3 if diagram == "l-kurtosis" else 1]]
        root = np.linalg.cholesky(np.cov(points.T))
    except (FreqError, np.linalg.LinAlgError):
        return None
    # Centred on the station: the parent differs from its ratios where no kappa has them.
    radius = np.quantile(np.linalg.norm(np.linalg.solve(root, (points - points.mean(axis=0)).T), axis=0), level)
    angle = np.linspace(0, 2 * np.pi, 73)
    centre = ratios[[1, 2 if diagram == "l-kurtosis" else 0], None]
    return centre + radius * root @ np.array([np.cos(angle), np.sin(angle)])
