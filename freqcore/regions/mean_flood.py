"""The mean flood of a site with no gauge, and its error: by regression, from a gauge's area, or as it was typed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from freqcore.assessment.verdict_reasons import Fault
from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import Array, real
from freqcore.printing import fixed, mixed
from freqcore.regions.attributes import coordinates
from freqcore.wording import exact, figure, listed

USUAL_EXPONENT = 0.8
EXPONENT_DOUBT = 0.4  # assumed: the standard deviation of the exponent from river to river
_NEAR_RATIO, _FAR_RATIO = 2, 10  # of two catchment areas
_FEWEST_DEGREES = 4  # stations beyond the number of coefficients
_STATIONS_AN_ATTRIBUTE = 10  # fewer get a warning
_COLLINEAR = 0.01  # of an attribute's variance, the least that the earlier ones must leave unexplained
_FAR_OUTSIDE = 0.1  # of the stations' range


class MeanFlood(NamedTuple):
    """The logarithm of the true mean is that of `value`, plus `error` times a Student's t with these `degrees`."""

    value: float
    error: float
    degrees: float
    way: str  # a code: "regression", "area_ratio" or "typed"
    origin: str  # after "The mean flood comes from"
    method: Sequence[str] = ()
    table: pd.DataFrame | None = None
    faults: Sequence[Fault] = ()
    notes: Sequence[Note] = ()

    def quantile(self, F: Array) -> Array:
        """The true mean lies below this with probability F."""
        scores = special.ndtri(F) if np.isinf(self.degrees) else special.stdtrit(self.degrees, F)
        return self.value * np.exp(self.error * scores)


def typed_mean(mean: float, error: float | None) -> MeanFlood:
    if error is None:
        raise FreqError("A typed mean flood needs its standard error too, or the limits would leave that out.")
    if real(error, "The standard error of the mean flood's logarithm", high=3) < 0:
        raise FreqError(f"A standard error cannot be negative, and this is {error:g}.")
    method = [f"The mean flood was given, with a standard error of {exact(error)} in its natural logarithm."]
    return MeanFlood(real(mean, "The mean flood", low=0), error, np.inf, "typed", "the value that was given", method)


def scaled_mean(gauge: str, floods: Array, area: float, gauge_area: float, exponent: float) -> MeanFlood:
    """Its error joins that of the gauge's own mean with a doubt in the exponent."""
    ratio = real(area, "The site's area", low=0) / real(gauge_area, "The gauge's area", low=0)
    exponent, sampling = real(exponent, "The exponent", 0, 2), floods.std(ddof=1) / floods.mean() / floods.size**0.5
    faults = []
    if (apart := max(ratio, 1 / ratio)) > _NEAR_RATIO:
        reason = f"The site's area is {figure(ratio, 2)} times the gauge's, and an area ratio suits 0.5 to 2."
        faults.append(Fault("poor" if apart > _FAR_RATIO else "doubtful", reason, "outside_range"))
    method = [
        f"The mean flood at {gauge}, {figure(floods.mean())} from {floods.size:,} years, was multiplied by the ratio "
        f"of the areas ({figure(area)} to {figure(gauge_area)}) to the power {exact(exponent)}.",
        f"Its error joins the sampling error of that mean with a standard deviation of {EXPONENT_DOUBT} in the "
        "exponent. It assumes that no large lake, dam or unlike tributary lies between the two.",
    ]
    error = float(np.hypot(sampling, EXPONENT_DOUBT * np.log(ratio)))
    origin = f"{gauge}, by the ratio of the areas to the power {exact(exponent)}"
    value = float(floods.mean() * ratio**exponent)
    return MeanFlood(value, error, floods.size - 1, "area_ratio", origin, method, faults=faults)


def _is_logged(name: str, known: pd.DataFrame) -> bool:
    """A coordinate has no true zero, and an attribute that reaches zero has no logarithm."""
    return name not in (coordinates(known.columns) or ())[:2] and bool(known[name].min() > 0)


def _with_site(name: str, known: pd.DataFrame, value: float) -> Array:
    """An attribute as the regression takes it, with the site's last."""
    values = np.append(known[name], value)
    if not _is_logged(name, known):
        return values
    if value <= 0:
        raise FreqError(
            f"The site's {name} is {value:g}, which has no logarithm. It is above zero at every station, so give a "
            "value above zero or leave that attribute out."
        )
    return np.log(values)


def range_faults(known: pd.DataFrame, site: Mapping[str, float]) -> list[Fault]:
    """One for each of the site's attributes that lies outside the stations' range."""
    faults = []
    for name, value in site.items():
        low, high = known[name].min(), known[name].max()
        if value < low or value > high:
            *stations, own = _with_site(name, known.dropna(subset=name), value)
            beyond = max(min(stations) - own, own - max(stations)) > _FAR_OUTSIDE * np.ptp(stations)
            reason = (
                f"The site's {name} of {figure(value)} lies {'far ' if beyond else ''}outside the stations' range of "
                f"{figure(low)} to {figure(high)}, so the limits may not hold."
            )
            faults.append(Fault("poor" if beyond else "doubtful", reason, "outside_range"))
    return faults


def _leverages(design: Array) -> Array:
    return (np.linalg.qr(design)[0] ** 2).sum(axis=1)


def _why_unused(column: Array, design: Array) -> str:
    """Why an attribute adds nothing to those that are in the `design` already; empty if it does."""
    if not np.ptp(column):
        return "is the same at every station"
    standard = (column - column.mean()) / column.std()
    if (standard - design @ np.linalg.lstsq(design, standard)[0]).var() < _COLLINEAR:
        return "follows almost exactly from the attributes before it"
    if _leverages(np.column_stack([design, standard])).max() > 1 - 1e-6:
        return "sets only one station apart, so its effect cannot be checked"
    return ""


def _require_stations(count: int, attributes: int) -> None:
    if count < (needed := attributes + 1 + _FEWEST_DEGREES):
        raise FreqError(
            f"A regression on {attributes} of the attributes needs {needed} stations that have them, and there are "
            f"{count}. Give fewer attributes, add stations, or scale the mean flood from a gauge on the same river."
        )


def regressed_mean(means: pd.Series, attributes: pd.DataFrame, site: Mapping[str, float]) -> MeanFlood:
    """By least squares on the logarithms. `attributes` has the stations' rows, and every column that `site` names."""
    known, notes = attributes[list(site)].dropna(), []
    if lacking := attributes.index.difference(known.index).tolist():
        message = f"Stations that lack an attribute, and are not in the regression: {len(lacking):,}"
        notes.append(Note("no_attributes", f"{message} ({listed(lacking, 6)})."))
    _require_stations(len(known), len(site))
    design, scales = np.ones((len(known) + 1, 1)), {}  # the site is its last row
    for name, value in site.items():
        column = _with_site(name, known, value)
        if reason := _why_unused(column[:-1], design[:-1]):
            notes.append(Note("attribute_unused", f"The regression leaves out {name}, which {reason}."))
        else:
            scales[name] = column[:-1].std()
            design = np.column_stack([design, (column - column[:-1].mean()) / scales[name]])
    if not scales:
        raise FreqError(f"None of these attributes can explain the mean flood. {notes[-1]} Give another.")
    stations, logs = design[:-1], np.log(means[known.index].to_numpy())
    coefficients, leverages = np.linalg.lstsq(stations, logs)[0], _leverages(stations)
    # Each is exactly what a regression without that station would miss it by.
    left_out = float(np.sqrt(np.mean(((logs - stations @ coefficients) / (1 - leverages)) ** 2)))
    leverage = design[-1] @ np.linalg.solve(stations.T @ stations, design[-1])
    # A site further from the stations' centre than they typically are has a greater error than theirs.
    error = left_out * float(np.sqrt((1 + leverage) / np.mean(1 / (1 - leverages))))
    slopes = dict(zip(scales, coefficients[1:] / list(scales.values()), strict=True))
    method = [
        f"The logarithm of the mean flood was regressed by least squares on {_terms(list(scales), known)}.",
        f"With each of the {len(known):,} stations left out in turn, the root mean square error was "
        f"{left_out:.2f} in natural logarithms, a factor of {np.exp(left_out):.2f}. At the site's own attributes it is "
        f"{error:.2f}.",
    ]
    return MeanFlood(
        float(np.exp(design[-1] @ coefficients)),
        error,
        len(known) - design.shape[1],
        "regression",
        f"a regression on {listed(scales)} at {len(known):,} stations",
        method,
        _attribute_table(known, site, slopes),
        _regression_faults(known, site, len(scales), leverage > leverages.max()),
        notes,
    )


def _terms(names: list[str], known: pd.DataFrame) -> str:
    logged = [name for name in names if _is_logged(name, known)]
    plain = [name for name in names if name not in logged]
    terms = [f"the logarithm of {listed(logged)}"] if logged else []
    if plain:
        terms.append(f"{listed(plain)} without a logarithm, being coordinates or reaching zero")
    return ", and on ".join(terms)


def _regression_faults(known: pd.DataFrame, site: Mapping[str, float], used: int, remote: bool) -> list[Fault]:
    faults = range_faults(known, site)
    if remote and not faults:
        reason = "No station has a combination of attributes as unusual as the site's, so the limits may not hold."
        faults.append(Fault("doubtful", reason, "outside_range"))
    if len(known) < _STATIONS_AN_ATTRIBUTE * used:
        reason = f"The regression has only {len(known)} stations, fewer than {_STATIONS_AN_ATTRIBUTE} to an attribute."
        faults.append(Fault("doubtful", reason, "few_stations"))
    return faults


def _attribute_table(known: pd.DataFrame, site: Mapping[str, float], slopes: Mapping[str, float]) -> pd.DataFrame:
    rows = []
    for name, value in site.items():
        taken = "not used" if name not in slopes else "logarithm" if _is_logged(name, known) else "as it is"
        slope = fixed(slopes[name], 3) if taken == "logarithm" else slopes.get(name, np.nan)
        rows.append([name, value, float(known[name].min()), float(known[name].max()), taken, slope])
    return mixed(rows, ["Attribute", "At the site", "Least", "Greatest", "Taken", "Coefficient"])
