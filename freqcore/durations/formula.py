"""The formula i = a/(d + b)^c that drainage programs take in place of a table of intensities."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from freqcore.numerics.arrays import Array

FORMULA = "i = a/(d + b)^c"
FEWEST_DURATIONS = 3
_FEWEST_FOR_OFFSET = 4  # with fewer, three coefficients would pass through every point and show no error
_DIGITS = 4


class Formula(NamedTuple):
    """For d in hours. `largest_error` is the formula over the curve, less 1, at the duration in place `worst`."""

    a: float
    b: float
    c: float
    largest_error: float
    worst: int


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def fitted_formula(hours: Array, intensities: Array) -> Formula:
    """By least squares in logarithms. The coefficients are rounded as they are shown, and the error is of those."""
    logs = np.log(intensities)

    def misfit(offset: float) -> float:
        x = np.log(hours + offset)
        return float(np.sum((np.polyval(np.polyfit(x, logs, 1), x) - logs) ** 2))

    offset = 0.0
    if hours.size >= _FEWEST_FOR_OFFSET:
        # A larger offset gains little, and makes a and c absurd.
        tried = np.append(0, np.geomspace(hours[0] / 100, np.sqrt(hours[0] * hours[-1]), 30))
        best = int(np.argmin([misfit(each) for each in tried]))
        if best:
            ends = tried[best - 1], tried[min(best + 1, tried.size - 1)]
            offset = _rounded(optimize.minimize_scalar(misfit, bounds=ends, method="bounded").x)
    exponent = _rounded(-np.polyfit(np.log(hours + offset), logs, 1)[0])
    scale = _rounded(np.exp(np.mean(logs + exponent * np.log(hours + offset))))
    errors = scale / (hours + offset) ** exponent / intensities - 1
    worst = int(np.abs(errors).argmax())
    return Formula(scale, offset, exponent, float(errors[worst]), worst)
