"""The figure of each kind of result that the library gives. A new kind needs only a function marked `@_draws`."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore import DurationCurves, Fit, FreqError, Region, Sample, Trend
from freqcore.answers.by_duration import DurationAnswer
from freqcore.answers.pooling import Pooling
from freqcore.answers.request import DurationsChoice, RegionChoice, TrendChoice
from freqcore.answers.trend_outlook import Change, Outlook
from freqcore.curves.curve import chronology_in, companions_of, label_of
from freqcore.curves.design_values import BandChoice, curve_bands
from freqcore.curves.plotting import drawn_sample, period_grid
from freqcore.numerics.arrays import real
from freqcore.regions.network import Network
from freqcore.series.sample import extension_of
from freqlab.figures.durations import durations_figure
from freqlab.figures.extension import scatter_figure
from freqlab.figures.frequency import USUAL_LENGTH, frequency_figure, regional_figure
from freqlab.figures.record import sample_figure
from freqlab.figures.trend import trend_figure
from freqlab.state.changes import suits_log_axis
from freqlab.state.settings import Settings

Draw = Callable[..., go.Figure]
_BY_KIND: dict[type, Draw] = {}
_USUAL_LONGEST = max(Settings().periods)


def _draws(kind: type) -> Callable[[Draw], Draw]:
    """Marks the function for this class and its subclasses. Its keywords are the options of `freqlab.plot`."""
    return lambda draw: _BY_KIND.setdefault(kind, draw)


def figure_of(result: Any, **options: Any) -> go.Figure:
    """The figure that a page shows of such a result."""
    kind = next((each for each in type(result).__mro__ if each in _BY_KIND), None)
    if kind is None:
        *some, last = (each.__name__ for each in _BY_KIND)
        raise FreqError(
            f"There is no figure of a {type(result).__name__}. Give a {', a '.join(some)} or a {last}, "
            "such as freqcore.fit or freqcore.sample makes."
        )
    _, *known = inspect.signature(_BY_KIND[kind]).parameters
    if unknown := [name for name in options if name not in known]:
        raise FreqError(f"The figure of a {kind.__name__} has no option {unknown[0]}. It takes: {', '.join(known)}.")
    return _BY_KIND[kind](result, **options)


def _is_log(sample: Sample, asked: bool | None) -> bool:
    return sample.tail == "lower" and suits_log_axis(sample) if asked is None else bool(asked)


def _period(T: float | None, rate: float) -> float | None:
    if T is not None and not 1 < real(T, "The return period") * rate < 1e9:
        raise FreqError(f"The return period must be above {1 / rate:.4g} and below a billion, and {T:g} is not.")
    return T


@_draws(Fit)
def _fit(fit: Fit, T: float | None = None, level: float = 0.9, log: bool | None = None) -> go.Figure:
    sample, T = drawn_sample(fit), _period(T, fit.rate)
    settings = Settings(log=_is_log(sample, log))
    length = fit.n if chronology_in(fit) else len(sample.values) or USUAL_LENGTH
    grid = period_grid(length, fit.rate, max(T or 0, _USUAL_LONGEST))
    choice = replace(settings.request.band, level=real(level, "The level", 0, 1))
    bands, _ = curve_bands(fit, grid, choice, settings.overlays(fit))
    name = label_of(fit) if bands else f"{label_of(fit)} (it has no band)"
    return frequency_figure(sample, {name: fit, **companions_of(fit)}, grid, settings, bands, period=T)


@_draws(Sample)
def _sample(sample: Sample, log: bool | None = None, scatter: bool = False) -> go.Figure:
    if not scatter:
        return sample_figure(sample, _is_log(sample, log))
    if (extension := extension_of(sample)) is None:
        raise FreqError("Only a sample from freqcore.extend has a neighbour to be drawn against. Leave out scatter.")
    return scatter_figure(extension)


@_draws(Region)
def _region(
    region: Region,
    station: Any = None,
    dist: str = "gev",
    T: float | None = None,
    level: float = 0.9,
    log: bool | None = None,
) -> go.Figure:
    curve = region.at(station, dist)
    sample = drawn_sample(curve)
    if station is not None and sample.values.empty:
        raise FreqError(f"Only the ratios of {station} are known. Plot the region without a station.")
    network = Network({}, {} if station is None else {station: sample})
    periods = (max(_period(T, curve.rate) or 0, _USUAL_LONGEST),)
    named: Any = region.ratios["n"].idxmax() if station is None else station  # its length sets the span of the axis
    pooling = Pooling(region, RegionChoice(network, dist), named, periods, level, has_history=False)
    return regional_figure(pooling, Settings(), log=_is_log(sample, log))


@_draws(DurationCurves)
def _durations(
    curves: DurationCurves,
    T: float | None = None,
    level: float = 0.9,
    intensity: bool = True,
    allowance: float = 0.0,
    volume_unit: str | None = None,
) -> go.Figure:
    period = _period(T, 1) or _USUAL_LONGEST
    periods, band = tuple(sorted({*Settings().periods, period})), BandChoice(real(level, "The level", 0, 1))
    choice = DurationsChoice((), allowance=allowance, volume_unit=volume_unit)
    return durations_figure(DurationAnswer(curves, choice, periods, period, band), bool(intensity))


@_draws(Trend)
def _trend(trend: Trend, T: float | None = None) -> go.Figure:
    years = trend.sample.values.index
    is_time = np.array_equal(trend.covariate, years)
    change = Change(trend, pd.Series(trend.covariate, years), "time" if is_time else "the covariate", is_time)
    return trend_figure(Outlook(change, TrendChoice(), (_period(T, 1) or _USUAL_LONGEST,), 0.9))
