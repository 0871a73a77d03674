"""Hydrological frequency analysis. The names in `__all__` are the public interface; submodules are not."""

from freqcore.advice.advice import Advice, advise
from freqcore.answers.comparison import compare
from freqcore.answers.low_flows import low_flows
from freqcore.assessment.verdict import Verdict
from freqcore.backtesting.backtest import backtest
from freqcore.curves.curve import Fit
from freqcore.curves.plotting import plotting_positions
from freqcore.curves.trend import Trend, fit_trend
from freqcore.distributions.distribution import Distribution, distribution
from freqcore.durations.curves import DurationCurves
from freqcore.durations.fitting import fit_durations
from freqcore.errors import FreqError, Note
from freqcore.estimation.prior import RatioPrior
from freqcore.fits.combine import combine
from freqcore.fits.fit import fit
from freqcore.fits.fit_many import Fits, fit_many
from freqcore.io.dataset import AmbiguousFile, Dataset
from freqcore.io.reader import read
from freqcore.io.record import Record
from freqcore.moments.linear import lmoments
from freqcore.regions.groups import group_stations
from freqcore.regions.network_prior import ratio_prior
from freqcore.regions.region import Region, regional
from freqcore.regions.ungauged import ungauged
from freqcore.series.annual import annual_maxima, annual_minima
from freqcore.series.chronology import Chronology
from freqcore.series.events import deficit_events, peaks_over_threshold
from freqcore.series.extension import extend
from freqcore.series.flow_duration import flow_duration
from freqcore.series.history import chronology
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample
from freqcore.series.screening import screen
from freqcore.simulation.study import simulate
from freqcore.simulation.surface import order_surface
from freqcore.uncertainty.band import Band
from freqcore.uncertainty.goodness import Goodness
from freqcore.version import __version__

__all__ = [
    "Advice",
    "AmbiguousFile",
    "Band",
    "Chronology",
    "Dataset",
    "Distribution",
    "DurationCurves",
    "Fit",
    "Fits",
    "FreqError",
    "Goodness",
    "Note",
    "RatioPrior",
    "Record",
    "Region",
    "Sample",
    "Trend",
    "Verdict",
    "__version__",
    "advise",
    "annual_maxima",
    "annual_minima",
    "backtest",
    "chronology",
    "combine",
    "compare",
    "deficit_events",
    "distribution",
    "extend",
    "fit",
    "fit_durations",
    "fit_many",
    "fit_trend",
    "flow_duration",
    "group_stations",
    "lmoments",
    "low_flows",
    "order_surface",
    "peaks_over_threshold",
    "plotting_positions",
    "ratio_prior",
    "read",
    "regional",
    "sample",
    "screen",
    "simulate",
    "ungauged",
]
