"""`combine`: from the fits of several seasons to the curve of the year."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from freqcore.context import Context, context_of
from freqcore.curves.combined import CombinedFit
from freqcore.curves.curve import Fit
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Recurrence
from freqcore.fits.fit import fit_model
from freqcore.numerics.arrays import quiet
from freqcore.series import seasons as parts
from freqcore.series.naming import season_name
from freqcore.series.sample import Sample
from freqcore.series.sampling import as_sample
from freqcore.wording import listed


@quiet
def combine(seasons: Iterable[Fit | Sample], annual: Fit | Sample | None = None) -> Fit:
    """Give the annual curve of independent seasons, such as those of snowmelt and of rain.

    For floods, the year's F(x) is the product of the seasons'. For low flows, its 1 − F(x) is the product of theirs.

    Parameters
    ----------
    seasons : iterable of Fit or Sample
        Two or more, each with one extreme a year. Together they must hold every month once. Their families may differ,
        and a sample is fitted by its own suggested model.
    annual : Fit or Sample, optional
        The annual extremes to draw with the union, or a fit to them, whose value is then given beside it. Unless
        given, they are the extremes of the seasons in each year that has them all.

    Returns
    -------
    Fit
        Its `params` are the seasons', numbered in the order of the year. Its verdict covers each season's fit, their
        rank correlation by year, and how well the union follows the annual extremes.

    Raises
    ------
    FreqError
        If the seasons overlap or leave out a month, or differ in their unit, their quantity or their tail.

    Examples
    --------
    >>> from freqcore import distribution, fit
    >>> melt = fit(distribution("gum", xi=100, alpha=20).sample(40, seed=1), "gum")
    >>> rain = fit(distribution("gum", xi=60, alpha=35).sample(40, seed=2), "gum")
    >>> flood = combine([melt, rain]).return_level(100)
    >>> round(melt.cdf(flood) * rain.cdf(flood), 6)
    0.99
    """
    fits = [_as_fit(each) for each in seasons] if isinstance(seasons, Iterable) else []
    if len(fits) < 2:
        raise FreqError("A union needs a list of at least two seasons. Fit each season's sample, and give them all.")
    whole = None if annual is None else _as_fit(annual)
    tail = _checked_tail(fits if whole is None else [*fits, whole])
    samples = [_sample_of(each) for each in fits]
    known = [each for each in samples if each]
    notes = [*parts.checked_cover(samples), *parts.checked_quantity(known)]
    if len(months := [each.season for each in known if each.season]) == len(fits):
        order = parts.year_order(months, tail)
        fits, known = [fits[index] for index in order], [known[index] for index in order]
    table = None
    if len(known) == len(fits):
        table = parts.by_year(known)
        notes += parts.shared_event_notes(known)
    if whole:
        context = _annual_context(whole, known)
    else:
        context = _context_from(known, table if all(each._adjusted is None for each in fits) else None, tail)
        whole = _one_curve(fits, context)
    return CombinedFit(_named(fits), context._replace(notes=(*context.notes, *notes)), table, whole)


def _as_fit(given: Any) -> Fit:
    if isinstance(given, Sample):
        return fit_model(context_of(given), None, borrow=False)
    if isinstance(given, CombinedFit):
        raise FreqError("One of these is a union already. Give all its seasons in one list with the others.")
    if not isinstance(given, Fit):
        raise FreqError(f"A season must be a fit or a sample, and not a {type(given).__name__}. Fit it first.")
    return given


def _checked_tail(fits: Sequence[Fit]) -> str:
    for each in fits:
        sample = each._sample
        if each.rate != 1 or not each._context.independent or (sample and sample.observed_years):
            raise FreqError("A union needs one extreme a year from each season. Take maxima or minima, and not events.")
    if len({each.tail for each in fits}) > 1:
        raise FreqError("Large values are rare in some of these fits and small ones in others. Give all one tail.")
    return fits[0].tail


def _sample_of(fit: Fit) -> Sample | None:
    """Bare values still have their years, if they came as a Series."""
    series = fit._context.series
    return fit._sample or (None if series is None else as_sample(series))


def _named(fits: Sequence[Fit]) -> dict[str, Fit]:
    seasons = (each._sample and each._sample.season for each in fits)
    names = [season_name(season) if season else f"Season {number}" for number, season in enumerate(seasons, 1)]
    return dict(zip(names, fits, strict=True))


def _annual_context(annual: Fit, seasons: Sequence[Sample]) -> Context:
    sample = annual._sample
    if sample is None:
        return Context(annual._context.values, Recurrence(annual.tail))
    if sample.season:
        raise FreqError(f"The annual values are only those of {season_name(sample.season)}. Take the whole year's.")
    parts.checked_quantity([sample, *seasons])
    kinds = dict.fromkeys(parts.quantity_words(each) for each in (sample, *seasons) if each.times is not None)
    if len(kinds) > 1:
        raise FreqError(f"The year and the seasons measure different things: {listed(kinds)}. Take them alike.")
    return context_of(sample, annual.tail)


def _context_from(seasons: Sequence[Sample], table: pd.DataFrame | None, tail: str) -> Context:
    if table is not None and len(table.dropna()):
        return context_of(parts.annual_sample(seasons, table, tail))
    note = Note.info("no_annual", "The seasons share no known years, so the union was not tested on annual values.")
    unit = next((each.unit for each in seasons if each.unit), "")
    return Context(np.empty(0), Recurrence(tail), Sample("", pd.Series(dtype=float), unit=unit, tail=tail), (note,))


def _one_curve(fits: Sequence[Fit], context: Context) -> Fit | None:
    """The annual values by the seasons' model, or by their own if those differ. None if they cannot be fitted."""
    models = {each._fitted.model for each in fits}
    try:
        return (
            fit_model(context, models.pop() if len(models) == 1 else None, borrow=False)
            if context.values.size
            else None
        )
    except FreqError:
        return None
