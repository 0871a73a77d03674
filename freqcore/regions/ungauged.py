"""`ungauged`: from a network and what is known of a site to that site's curve."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from freqcore.distributions import FAMILIES, find_family
from freqcore.errors import FreqError, Note
from freqcore.estimation.model import Model
from freqcore.io.dataset import station_key
from freqcore.io.duration_tables import require_stations
from freqcore.io.record import no_values
from freqcore.numerics.arrays import quiet, real
from freqcore.regions.attributes import attributes_of
from freqcore.regions.mean_flood import (
    USUAL_EXPONENT,
    MeanFlood,
    range_faults,
    regressed_mean,
    scaled_mean,
    typed_mean,
)
from freqcore.regions.network_prior import FEWEST_STATIONS, ratio_prior
from freqcore.regions.ratios import FEWEST_VALUES
from freqcore.regions.site_curve import UngaugedFit
from freqcore.series.history import is_annual_floods
from freqcore.series.quantities import has_datum
from freqcore.series.sample import Sample, gauged_part
from freqcore.series.sampling import as_sample
from freqcore.series.units import conversions, standard_unit
from freqcore.wording import listed

SITE_FAMILIES = tuple(code for code, family in FAMILIES.items() if "blend" in family.methods)


@quiet
def ungauged(
    samples: Any,
    attributes: pd.DataFrame | None = None,
    site: Mapping[str, float] | None = None,
    dist: str = "glo",
    *,
    name: str = "Ungauged site",
    gauge: Any = None,
    area: float | None = None,
    gauge_area: float | None = None,
    exponent: float | None = None,
    mean: float | None = None,
    error: float | None = None,
) -> UngaugedFit:
    """Give the frequency curve of a site with no gauge: its mean flood times the growth curve of a network.

    The mean flood comes from a regression on the attributes that `site` names, unless a `gauge` or a `mean` is given.
    The band carries its error and the spread of the growth curves between stations.

    Parameters
    ----------
    samples : Dataset or mapping
        Each station's annual maxima, as a Series, a `Sample`, a `Record` or a sequence of numbers. At least 5 must have
        5 values or more. The result is in the first one's unit, and a note names any that are left out.
    attributes : pandas.DataFrame, optional
        Numbers that describe each station, such as its area and rainfall, indexed by name.
    site : mapping, optional
        The site's own attributes, by those headings. The regression takes their logarithms, but for coordinates and
        those that reach zero. One outside the stations' range gets a warning.
    dist : {"glo", "gev", "ln3", "pe3", "gpa"}
        The family of the growth curve.
    name : str
        What results call the site.
    gauge : optional
        A station on the same river, whose mean flood is scaled by the ratio of the catchment areas.
    area, gauge_area : float, optional
        Those of the site and of that gauge. Unless given, they are read from the attribute that is named as an area.
    exponent : float, optional
        The power of that ratio; 0.8 unless given.
    mean, error : float, optional
        A mean flood from elsewhere, and the standard error of its natural logarithm: 0.3 is about 30%.

    Returns
    -------
    UngaugedFit
        A `Fit`, whose verdict is doubtful at best.

    Raises
    ------
    FreqError
        If the stations are too few, or nothing gives the mean flood, or two things do.

    Examples
    --------
    >>> from freqcore import distribution
    >>> areas = pd.DataFrame({"area": np.geomspace(10, 1000, 20)})
    >>> growth = distribution("glo", xi=0.93, alpha=0.19, k=-0.2)
    >>> floods = {row: area**0.8 * growth.sample(40, row) for row, area in areas["area"].items()}
    >>> fit = ungauged(floods, areas, site={"area": 120})
    >>> round(fit.mean_flood().estimate / 120**0.8, 1), fit.verdict.level
    (1.0, 'doubtful')
    """
    if (family := find_family(dist)).code not in SITE_FAMILIES:
        raise FreqError(f"{family.label} cannot be a site's growth curve. Use one of: {', '.join(SITE_FAMILIES)}.")
    stations, notes = _stations(samples)
    known, at_site = _attributes(list(stations), attributes, site)
    if gauge is not None and mean is not None:
        raise FreqError("A gauge and a typed value each give the mean flood. Give one of them.")
    if gauge is None and (area, gauge_area, exponent) != (None, None, None):
        raise FreqError("Areas and an exponent scale the mean flood of a gauge. Name the gauge, or leave them out.")
    if mean is None and error is not None:
        raise FreqError("The standard error is that of a typed mean flood. Give that too, or leave it out.")
    if mean is not None:
        found = typed_mean(mean, error)
    elif gauge is not None:
        found = _from_gauge(stations, gauge, known, at_site, (area, gauge_area), exponent)
    elif at_site:
        means = pd.Series([each.values.to_numpy().mean() for each in stations.values()], known.index)
        found = regressed_mean(means, known, at_site)
    else:
        raise FreqError("The site needs a mean flood. Give its attributes, a gauge on its river, or the value.")
    if mean is not None or gauge is not None:  # the growth curve still follows the attributes
        found = found._replace(faults=[*found.faults, *range_faults(known, at_site)])
    prior = ratio_prior(stations, known[list(at_site)] if at_site else None).for_site(at_site)
    first = next(iter(stations.values()))
    place = Sample(str(name), no_values(), first.variable, first.unit, series="annual")
    return UngaugedFit(place, Model.of(family.code, "lmom"), found, prior, notes)


def _why_not(sample: Sample) -> str:
    values = sample.values.to_numpy()
    if not is_annual_floods(sample):
        return "not being annual maxima"
    if has_datum(sample.variable, sample.unit) or values.min(initial=0) < 0:
        return "having no true zero"
    if (values > 0).sum() < FEWEST_VALUES or not np.ptp(values[values > 0]):
        return f"having under {FEWEST_VALUES} values above zero, or no spread"
    return ""


def _stations(samples: Any) -> tuple[dict[Any, Sample], list[Note]]:
    """Those that can lend, in the unit of the first, and notes on the others."""
    if not hasattr(samples, "items"):
        raise FreqError("A site borrows from several stations: the result of read, or a dict of each one's values.")
    require_stations(samples.values())
    kept, reasons, unit = dict[Any, Sample](), dict[str, list[Any]](), None
    for name, values in samples.items():
        try:
            sample = gauged_part(as_sample(values.dropna() if isinstance(values, pd.Series) else values))
        except FreqError:
            reasons.setdefault("having no usable sample", []).append(name)
            continue
        if reason := _why_not(sample):
            reasons.setdefault(reason, []).append(name)
            continue
        unit = sample.unit if unit is None else unit
        factor = 1.0 if sample.unit == unit else conversions(sample.unit).get(standard_unit(unit) or "")
        if factor is None:
            reasons.setdefault(f"not being in {unit or 'an unstated unit'}", []).append(name)
        else:
            kept[name] = sample if factor == 1 else replace(sample, values=sample.values * factor, unit=unit)
    notes = [
        Note("left_out", f"Stations left out for {why}: {len(names):,} ({listed(names, 6)}).")
        for why, names in reasons.items()
    ]
    if len(kept) < FEWEST_STATIONS:
        shortfall = f"A growth curve needs at least {FEWEST_STATIONS} stations, and these data have {len(kept)}."
        raise FreqError(" ".join([shortfall, *map(str, notes), "Load the annual maxima of more."]))
    if dry := [name for name, each in kept.items() if (each.values.to_numpy() == 0).sum() > 1]:
        message = (
            f"Some stations have years with no flood ({listed(dry, 6)}). Their mean floods count those years and "
            "their growth curves do not, so the site's values may be too low."
        )
        notes.append(Note("dry_years", message))
    return kept, notes


def _attributes(names: list[Any], attributes: Any, site: Any) -> tuple[pd.DataFrame, dict[str, float]]:
    """The stations' rows of the table, and the site's checked values."""
    if site is not None and not hasattr(site, "items"):
        raise FreqError("The site must be a dict of its attributes, by the headings of the stations' table.")
    at_site = {str(name): real(value, f"The site's {name}") for name, value in (() if site is None else site.items())}
    if attributes is None:
        if at_site:
            raise FreqError("The site's attributes can be compared only with the stations'. Give a table of those.")
        return pd.DataFrame(index=names), at_site
    if not isinstance(attributes, pd.DataFrame) or not attributes.select_dtypes("number").size:
        raise FreqError("The attributes must be a DataFrame of numbers, indexed by station.")
    numbers = attributes.select_dtypes("number").rename(columns=str).astype(float).replace([np.inf, -np.inf], np.nan)
    if unknown := [name for name in at_site if name not in numbers]:
        raise FreqError(f"The stations have no attribute {listed(unknown, 4)}. They have: {listed(numbers.columns)}.")
    return attributes_of(names, numbers), at_site


def area_heading(known: pd.DataFrame) -> str | None:
    """The one attribute that is named as a catchment's area, if there is just one."""
    named = [name for name in known.columns if re.search(r"(\b|_)area(\b|_)", name.casefold())]
    whole = [name for name in named if re.match(r"(catchment|drainage|drain|basin)?[\W_]*area", name.casefold())]
    return whole[0] if len(whole) == 1 else None


def _from_gauge(
    stations: Mapping[Any, Sample],
    gauge: Any,
    known: pd.DataFrame,
    at_site: Mapping[str, float],
    areas: tuple[float | None, float | None],
    exponent: float | None,
) -> MeanFlood:
    alike = [gauge] if gauge in stations else [name for name in stations if station_key(name) == station_key(gauge)]
    if len(alike) != 1:
        raise FreqError(f"The gauge {gauge} is not among the stations that can lend. They are: {listed(stations, 6)}.")
    (gauge,), (area, gauge_area) = alike, areas
    if heading := area_heading(known):
        area = at_site.get(heading) if area is None else area
        gauge_area = known[heading].dropna().get(gauge) if gauge_area is None else gauge_area
    if area is None or gauge_area is None:
        raise FreqError(f"An area ratio needs the catchment area of {'the site' if area is None else gauge}. Give it.")
    floods = stations[gauge].values.to_numpy()
    return scaled_mean(str(gauge), floods, area, gauge_area, USUAL_EXPONENT if exponent is None else exponent)
