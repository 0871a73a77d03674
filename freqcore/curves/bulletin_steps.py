"""The steps of Bulletin 17C: low outliers, the station's moments, and the weighting of its skew."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from freqcore.errors import FreqError, TooFewPeaks
from freqcore.estimation.ema import Sums, expected_moments
from freqcore.moments.low_outliers import logs_of, low_outlier_counts, single_test_limit
from freqcore.numerics.arrays import Array, one_of, real
from freqcore.series.chronology import Years
from freqcore.uncertainty.ema import Errors, Ranges

SKEWS = {"station": "The station's", "weighted": "Weighted with the regional", "regional": "The regional alone"}
WEIGHTINGS = {
    "inv": "Inverse mean square errors (inv)",
    "hwn": "Halloween, PeakFQ's default (hwn)",
    "erl": "Effective record length (erl)",
}
OPTIONS = ("regional_skew", "skew", "weighting", "low_outliers")
_FEWEST_YEARS, _FEWEST_EXACT = 10, 8


@dataclass(frozen=True, eq=False)
class Bulletin:
    """Moments are those of log10 flow."""

    theta: Array
    station_theta: Array
    station_skew_mse: float
    skew: str
    regional_skew: tuple[float, float] | None
    weighting: str
    test: str  # "mgbt", "gbt", "fixed" or "none"
    low_threshold: float  # 0 if nothing is censored
    low: Array  # which years have a listed peak below it
    errors: Errors


def _low_threshold(years: Years, rule: Any) -> tuple[str, float]:
    exact = years.lower[years.exact]
    zeros_need = float(exact[exact > 0].min(initial=np.inf)) if (exact == 0).any() else 0.0
    if rule is None:
        return "none", zeros_need
    if not isinstance(rule, str):
        return "fixed", float(real(rule, "The low-outlier threshold", low=-1e-300)) or zeros_need
    if rule.lower() not in ("mgbt", "gbt"):
        raise FreqError(
            "The low-outlier threshold is not a number. Give one, or choose another rule: the multiple Grubbs-Beck "
            "test (mgbt), the single test (gbt), or none."
        )
    gauged = years.listed & ~years.historic
    peaks = years.lower[gauged & years.exact]
    less = years.upper[gauged & (years.lower == 0) & ~years.exact]
    peaks = np.sort(np.append(peaks, less[less <= peaks.min(initial=np.inf)]))
    if rule.lower() == "gbt":
        return "gbt", 10 ** single_test_limit(logs_of(peaks[peaks > 0])) or zeros_need
    count = int(low_outlier_counts(logs_of(peaks)[None])[0])
    return "mgbt", float(peaks[count]) if 0 < count < peaks.size else zeros_need


def _censored(years: Years, test: str, least: float, floor: float) -> tuple[Array, Array]:
    """The limits of each year's flood, once those below `least` count only as being low."""
    low, top = years.upper < least, least
    if test == "gbt":  # its limit is no peak, and PeakFQ censors up to the smallest peak that is kept
        top = years.lower[years.exact & ~years.historic & ~low].min(initial=np.inf)
    return np.where(low, floor if floor < least else 0, years.lower), np.where(low, top, years.upper)


def _grouped(lower: Array, upper: Array) -> tuple[Array, Array, Array]:
    pairs, counts = np.unique(np.log10([lower, upper]), axis=1, return_counts=True)
    return pairs[0], pairs[1], counts


def _regional(regional_skew: Any, skew: str | None) -> tuple[tuple[float, float] | None, str]:
    skew = one_of(skew or ("station" if regional_skew is None else "weighted"), "skew", SKEWS)
    if regional_skew is None:
        if skew != "station":
            raise FreqError(f"A {skew} skew needs the regional skew and its error. Give both, or use the station's.")
        return None, skew
    if np.ndim(regional_skew) != 1 or len(regional_skew) != 2 or any(each is None for each in regional_skew):
        raise FreqError("A regional skew needs two numbers: the skew and its mean square error. Give both, or neither.")
    value, error = regional_skew
    return (real(value, "The regional skew", -3, 3), real(error, "The regional skew's mean square error", 0)), skew


def analyse(
    years: Years,
    floor: float,
    regional_skew: Any = None,
    skew: str | None = None,
    weighting: str = "inv",
    low_outliers: Any = "mgbt",
) -> Bulletin:
    """Low outliers are taken to lie above the `floor`."""
    (regional, skew), weighting = _regional(regional_skew, skew), one_of(weighting, "weighting", WEIGHTINGS)
    if (years.lower < 0).any():
        raise FreqError("Bulletin 17C takes logarithms, and a peak is negative. Remove it, or fit the GEV.")
    test, least = _low_threshold(years, low_outliers)
    low = years.upper < least
    lower, upper = _censored(years, test, least, floor)
    known = lower == upper
    if lower.size < _FEWEST_YEARS or known.sum() < _FEWEST_EXACT:
        raise TooFewPeaks(
            f"Too few values: Bulletin 17C needs {_FEWEST_YEARS} years and {_FEWEST_EXACT} exact peaks that are no low "
            f"outliers. There are {lower.size} and {known.sum()}.",
            "Use another method.",
        )
    if not np.ptp(lower[known]):
        raise FreqError("The exact peaks are equal, so there is no spread to fit. Check that this is the right column.")
    intervals = (each[None] for each in _grouped(lower[~known], upper[~known]))
    sums = Sums.of(np.log10(lower[known])[None], np.ones((1, known.sum()), dtype=bool), *intervals)
    ranges = Ranges(*_grouped(np.maximum(years.seen_from, least), np.maximum(years.seen_to, least)))
    errors = Errors(ranges, test == "mgbt" and least > 0)
    theta = station = _settled(sums)
    mse = float(errors.skew_mse(station)[0])
    if regional and skew != "station":
        shares = {"hwn": errors.information_share, "erl": errors.length_share}
        share = shares[weighting](station) if weighting in shares and skew == "weighted" else 1.0
        theta = _settled(sums, regional[0], np.inf if skew == "regional" else share * lower.size * mse / regional[1])
        errors = errors._replace(regional_mse=regional[1], regional_only=skew == "regional")
    return Bulletin(theta[:, 0], station[:, 0], mse, skew, regional, weighting, test, least, low & years.listed, errors)


def _settled(sums: Sums, regional: float = 0.0, weight: float = 0.0) -> Array:
    theta = expected_moments(sums, regional, weight)
    if not np.isfinite(theta).all():
        raise FreqError(
            "The expected moments do not settle. Check the thresholds, or set a lower one for low outliers."
        )
    return theta
