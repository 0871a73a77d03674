"""Samples in, fits out."""

from freqcore.fits.answer import Answer, Request, answer_to
from freqcore.fits.comparison import RANKINGS, Candidate, assess, ranked, shared_notes
from freqcore.fits.design import BandChoice, across_notes, curve_bands, labelled_values, predictive_curve
from freqcore.fits.faults import judged_period
from freqcore.fits.plotting import (
    SPACINGS,
    axis_position,
    density_curve,
    drawn_subset,
    expected_values,
    flow_duration,
    histogram,
    observed_periods,
    period_grid,
    thinned,
)
from freqcore.fits.single import fit_model, fitted_of
from freqcore.fits.suggestion import national_model, suggest, usual_models, with_orders
from freqcore.fits.thresholds import threshold_table
from freqcore.fits.verdict import Remedy, remedies
from freqcore.moments.positions import POSITIONS

__all__ = [
    "POSITIONS",
    "RANKINGS",
    "SPACINGS",
    "Answer",
    "BandChoice",
    "Candidate",
    "Remedy",
    "Request",
    "across_notes",
    "answer_to",
    "assess",
    "axis_position",
    "curve_bands",
    "density_curve",
    "drawn_subset",
    "expected_values",
    "fit_model",
    "fitted_of",
    "flow_duration",
    "histogram",
    "judged_period",
    "labelled_values",
    "national_model",
    "observed_periods",
    "period_grid",
    "predictive_curve",
    "ranked",
    "remedies",
    "shared_notes",
    "suggest",
    "thinned",
    "threshold_table",
    "usual_models",
    "with_orders",
]
