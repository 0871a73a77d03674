"""Samples in, fits out."""

from freqcore.fits.answer import Answer, Request, answer_to, fit_requested
from freqcore.fits.bulletin import SKEWS, WEIGHTINGS
from freqcore.fits.comparison import RANKINGS, Candidate, assess_each, ranked, shared_notes
from freqcore.fits.design import BandChoice, across_notes, curve_bands, labelled_values, predictive_curve
from freqcore.fits.entry import fit_model
from freqcore.fits.faults import USUAL_PERIODS, judged_period
from freqcore.fits.historic import BULLETIN, BulletinFit, HistoricFit, uses_history, with_history
from freqcore.fits.historic_tables import historic_tables, history_sentence, moments_of
from freqcore.fits.outlook import Change, Outlook, change_of
from freqcore.fits.plotting import (
    SPACINGS,
    axis_position,
    chronology_points,
    density_curve,
    drawn_subset,
    expected_values,
    flow_duration,
    histogram,
    observed_periods,
    period_grid,
    thinned,
)
from freqcore.fits.single import fitted_of
from freqcore.fits.suggestion import national_model, suggest, usual_models, with_orders
from freqcore.fits.thresholds import threshold_table
from freqcore.fits.trend import TREND_FAMILIES
from freqcore.fits.verdict import Remedy, remedies
from freqcore.moments.positions import POSITIONS

__all__ = [
    "BULLETIN",
    "POSITIONS",
    "RANKINGS",
    "SKEWS",
    "SPACINGS",
    "TREND_FAMILIES",
    "USUAL_PERIODS",
    "WEIGHTINGS",
    "Answer",
    "BandChoice",
    "BulletinFit",
    "Candidate",
    "Change",
    "HistoricFit",
    "Outlook",
    "Remedy",
    "Request",
    "across_notes",
    "answer_to",
    "assess_each",
    "axis_position",
    "change_of",
    "chronology_points",
    "curve_bands",
    "density_curve",
    "drawn_subset",
    "expected_values",
    "fit_model",
    "fit_requested",
    "fitted_of",
    "flow_duration",
    "histogram",
    "historic_tables",
    "history_sentence",
    "judged_period",
    "labelled_values",
    "moments_of",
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
    "uses_history",
    "usual_models",
    "with_history",
    "with_orders",
]
