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
    _, a = POSITIONS[one_of(formula, "The plotting position", POSITIONS)]
    return (np.arange(1, n + 1) - a) / (n + 1 - 2 * a)
