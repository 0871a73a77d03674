"""The explorer for one sample and one method."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from freqcore import FreqError, Sample
from freqcore.advice.study import reference_fit
from freqcore.backtesting.pair_scores import river_scores
from freqcore.curves.plotting import axis_position
from freqcore.estimation.estimator import Pair
from freqcore.estimation.model import Model
from freqcore.numerics.progress import Progress, unwatched
from freqcore.series.naming import design_name
from freqcore.simulation.station import Lookup, slider_levels, slider_weights
from freqlab.report.payload import Layer, packed
from freqlab.state.analysis import Analysis
from freqlab.ui import explorer, work


def readout(sample: Sample, T: float) -> str:
    """With {} where the value goes, and nowhere else."""
    name, unit = (re.sub("[{}]", "", words) for words in (design_name(sample, T), sample.unit))
    return f"{name} {{}} {unit}".strip()


def payload_of(
    sample: Sample,
    model: Model,
    pair: Pair,
    zeros: str,
    grid: Sequence[float],
    spacing: str,
    periods: Sequence[float],
    T: float,
    with_weights: bool,
    progress: Progress = unwatched,
) -> bytes:
    model = model.bounded if sample.excess else model
    if scores := river_scores(model, len(sample.values)):  # the sliders start there
        pair = pair.resting_at(scores.best())
    reference, drawn = reference_fit(sample, model, zeros), np.union1d(grid[::2], grid[-1:])
    (rows, index), reasons = slider_levels(reference, model, pair, np.append(drawn, periods), progress)
    layers = {
        "curve": Layer(
            Lookup(rows[:, : drawn.size], index), axis_position(drawn, sample.rate, spacing), reasons=reasons
        ),
        "values": Layer(Lookup(rows[:, drawn.size :], index), reasons=reasons),
    }
    if with_weights:
        ranks, weights = slider_weights(reference.sample, model, pair)
        layers["weights"] = Layer(weights, ranks)
    return packed([axis.slider_values() for axis in pair.axes], layers, (readout(sample, T), list(periods).index(T)))


def send_table(
    analysis: Analysis, model: Model, grid: np.ndarray, periods: Sequence[float], with_weights: bool
) -> None:
    """Without a table the sliders still work, and the page says why there is no fit."""
    with suppress(FreqError):
        pair, settings = analysis.pair_of(model), analysis.settings
        T = settings.T if settings.own_period else periods[-1]
        request = analysis.sample, model.at(*pair.default), pair, settings.zeros, grid.tolist(), settings.spacing
        explorer.table(work.kept("Fitting every pair", payload_of, *request, periods, T, with_weights))
