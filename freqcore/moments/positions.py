"""Plotting positions, (i − a)/(n + 1 − 2a)."""

import numpy as np

from freqcore.numerics.arrays import Array, one_of

# Code: label and a.
POSITIONS = {
    "gringorten": ("Gringorten", 0.44),
    "weibull": ("Weibull", 0.0),
    "median": ("Median", 0.3175),
    "blom": ("Blom", 0.375),
    "cunnane": ("Cunnane", 0.4),
    "hazen": ("Hazen", 0.5),
}


def plotting_positions(n: int, formula: str = "gringorten") -> Array:
    """The non-exceedance probabilities of n values in ascending order, by one of `POSITIONS`."""
    _, a = POSITIONS[one_of(formula, "The plotting position", POSITIONS)]
    return (np.arange(1, n + 1) - a) / (n + 1 - 2 * a)


def threshold_positions(floods: Array, quiet_below: Array, thresholds: Array) -> Array:
    """The chance that each flood is exceeded in a year, by Hirsch and Stedinger's method for historic records.

    `quiet_below` has an entry for each year without a recorded flood: the level that it is known to have stayed below.
    `thresholds` are the levels above which floods would have been recorded.
    """
    chances, reached, ceiling = np.empty(floods.size), 0.0, np.inf
    for threshold in np.unique(np.append(thresholds, min(0, floods.min())))[::-1]:
        within = np.flatnonzero((floods >= threshold) & (floods < ceiling))
        below = (floods < threshold).sum() + (quiet_below <= threshold).sum()
        step = (1 - reached) * within.size / max(within.size + below, 1)
        ranked = within[np.argsort(-floods[within], kind="stable")]
        chances[ranked] = reached + step * np.arange(1, within.size + 1) / (within.size + 1)
        reached, ceiling = reached + step, threshold
    return chances
