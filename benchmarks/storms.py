"""Simulated annual maxima of rain, in which one storm often sets the maxima of several durations."""

import numpy as np
from scipy import special

HOURS = np.array([5 / 60, 0.25, 1, 2, 6, 24])


def _depths(generator, years, storms, hours, intensity, spread, length):
    """Each storm has a peak intensity, and a length beyond which its intensity falls off. Fierce ones are brief."""
    first, second = generator.standard_normal((2, years, storms, 1))
    peak, lasts = intensity * np.exp(spread * first), length * np.exp(-0.45 * first + 0.75 * second)
    return (peak * hours / (1 + hours / lasts) ** 0.78).max(axis=1)


def one_kind(generator, years, hours=HOURS):
    """Twenty storms a year. No duration follows a GEV exactly, and each has its own L-skewness."""
    return _depths(generator, years, 20, hours, 45, 0.55, 0.09)


def two_kinds(generator, years, hours=HOURS):
    """Thunderstorms set the short durations and frontal rain the long, so the shape changes with the duration."""
    brief, frontal = (10, hours, 55, 0.6, 0.06), (10, hours, 5, 0.45, 2.5)
    return np.maximum(_depths(generator, years, *brief), _depths(generator, years, *frontal))


def joint_model(generator, years, hours=HOURS):
    """GEVs with k = −0.1 and one growth curve. Neighbouring durations are the most closely correlated."""
    correlation = np.exp(-0.25 * np.abs(np.log(hours[:, None] / hours)))
    chances = special.ndtr(generator.standard_normal((years, hours.size)) @ np.linalg.cholesky(correlation).T)
    return 20 * hours**0.33 * (1 + 0.3 * ((-np.log(chances)) ** -0.1 - 1) / 0.1)
