"""Several models fitted to one sample, and ranked."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from freqcore.estimation.estimator import NoBand
from freqcore.estimation.model import Model
from freqcore.fits.single import Fit, fit_model, fitted_of
from freqcore.series.sample import Sample
from freqcore.trouble import FreqError, Note
from freqcore.uncertainty.band import Band
from freqcore.uncertainty.goodness import Goodness, goodness_of

# Field of Goodness: its name. Only for the correlation is more better.
RANKINGS = {
    "anderson_darling": "Anderson-Darling",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
    "correlation": "Plot correlation",
    "tail_error": "Tail error",
    "aic": "AIC",
    "bic": "BIC",
}


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model with its results, or with the reason that it has none among its notes."""

    model: Model
    fit: Fit | None = None
    goodness: Goodness | None = None
    design_value: float = np.nan
    band: Band | None = None
    notes: tuple[Note, ...] = ()


def assess(sample: Sample, model: Model, zeros: str, T: float, band_options: dict[str, Any] | None) -> Candidate:
    """Without `band_options` nothing is simulated, so there are no limits and no p-values."""
    try:
        fit = fit_model(sample, model, zeros)
    except FreqError as error:
        return Candidate(model, notes=(Note("not_fitted", str(error)),))
    notes = [note for note in fit.notes if note.code != "no_variance"]
    if band_options is None:
        return Candidate(model, fit, goodness_of(fitted_of(fit), 0, 0), fit.return_level(T), None, tuple(notes))
    goodness = fit.goodness(min(band_options["replicates"], 999), band_options["seed"])
    if goodness.failed:
        notes.append(Note("failed_replicates", f"{goodness.failed:,} replicates of the tests could not be fitted."))
    try:
        band = fit.band(T, **band_options)
        notes += [note for note in band.notes if note.code != "extrapolation"]
    except NoBand as reason:
        band = None
        notes.append(Note("no_band", str(reason)))
    return Candidate(model, fit, goodness, fit.return_level(T), band, tuple(notes))


def ranked(candidates: Iterable[Candidate], by: str) -> list[Candidate]:
    """Best first; those without that measure follow, and those that failed come last."""
    candidates = list(candidates)
    zero_share = max((candidate.fit.zero_share for candidate in candidates if candidate.fit), default=0)

    def comparable(candidate: Candidate) -> Candidate:
        if not (candidate.fit and candidate.goodness) or candidate.fit.zero_share == zero_share:
            return candidate
        # A density at zero and a probability of zero are in different units, so their likelihoods do not compare.
        return replace(candidate, goodness=replace(candidate.goodness, aic=np.nan, bic=np.nan))

    def key(candidate: Candidate) -> tuple[float, ...]:
        if not candidate.goodness:
            return (2,)
        value = getattr(candidate.goodness, by) * (-1 if by == "correlation" else 1)
        return (1, candidate.goodness.anderson_darling) if np.isnan(value) else (0, value)

    return sorted(map(comparable, candidates), key=key)
