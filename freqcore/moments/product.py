"""Product moments along the last axis."""

import numpy as np

from freqcore.numerics.arrays import Array


def product_moments(values: Array, corrected: bool) -> Array:
    """Mean, standard deviation, skew and kurtosis (3 for the normal).

    `corrected` gives the n − 1 standard deviation and the usual small-sample factors on skew and kurtosis.
    """
    n = values.shape[-1]
    mean = values.mean(axis=-1)
    deviations = values - mean[..., None]
    # Dividing by the range first keeps fourth powers within floating point in any unit.
    span = np.abs(deviations).max(axis=-1)
    deviations /= span[..., None]
    squares = deviations * deviations
    variance = squares.mean(axis=-1)
    skew = (squares * deviations).mean(axis=-1) / variance**1.5
    kurtosis = (squares * squares).mean(axis=-1) / variance**2
    if corrected:
        size = np.float64(n)
        variance = variance * size / (size - 1)
        skew = skew * np.sqrt(size * (size - 1)) / (size - 2)
        kurtosis = 3 + (size - 1) * ((size + 1) * (kurtosis - 3) + 6) / ((size - 2) * (size - 3))
    return np.stack([mean, span * np.sqrt(variance), skew, kurtosis], axis=-1)
