"""A fit over its data: the frequency curve, the density and the Q-Q plot."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore import Band, Fit, Sample
from freqcore.answers.pooling import Pooling
from freqcore.curves.plotting import (
    axis_position,
    chronology_points,
    density_curve,
    drawn_subset,
    expected_values,
    histogram,
    observed_periods,
    period_grid,
)
from freqcore.uncertainty.band import band_name
from freqcore.wording import percent
from freqlab.figures import base
from freqlab.figures.base import GREY, VALUE, Trace
from freqlab.figures.chronology import flood_traces
from freqlab.state.settings import Settings

_TICKS = (0.05, 0.1, 0.2, 0.5, 1, 1.01, 1.1, 1.5, 2, 5, 10, 20, 50, 100, 200, 500, *(10.0**e for e in range(3, 10)))
_PERCENTS = (99.9, 99, 95, 90, 80, 50, 20, 10, 4, 2, 1, 0.5, 0.2, 0.1, 0.01, 0.001)


def _with_room(labels: dict[float, str], scale: float) -> dict[float, str]:
    """Each label that clears those before it, at `scale` pixels to the unit of their places."""
    kept: dict[float, str] = {}
    for place, label in labels.items():
        if all(abs(place - at) * scale > 6 + 3.5 * len(label + other) for at, other in kept.items()):
            kept[place] = label
    return kept


def period_axis(
    grid: np.ndarray,
    rate: float,
    spacing: str,
    unit: str,
    chances: bool = False,
    ends: tuple[float, float] | None = None,
) -> dict[str, Any]:
    """`chances` labels it in percent a year, which suits only one value a year. It spans `ends`, or else the grid."""
    chances = chances and rate == 1 and unit == "years"
    start, end = ends or axis_position(grid[[0, -1]], rate, spacing).tolist()
    # Powers of ten claim their places first; the others fill in where there is room.
    periods = [tick for tick in ([100 / each for each in _PERCENTS] if chances else _TICKS) if rate * tick > 1]
    periods.sort(key=lambda tick: (math.log10(tick) % 1 != 0, tick != 2))
    if ends:  # a short stretch may hold none of the usual ticks
        finer = [first * 10.0**power for first in (3, 4, 6, 8, 7, 9, 1.5, 2.5, 1.2) for power in range(-2, 7)]
        usual = axis_position(np.array(periods), rate, spacing)
        if ((start <= usual) & (usual <= end)).sum() < 4:
            periods += [tick for tick in ([100 / each for each in finer] if chances else finer) if rate * tick > 1]
    places = axis_position(np.array(periods), rate, spacing).tolist()
    labels = {at: f"{100 / T:.6g}" if chances else f"{T:,.10g}" for at, T in zip(places, periods, strict=True)}
    ticks = _with_room(labels, base.WIDE_PLOT / (end - start))
    always = _with_room(ticks, base.NARROW_PLOT / (end - start))
    margin = 0.02 * (end - start)
    marks: dict[str, Any] = {
        "tickvals": list(ticks),
        "ticktext": [label if place in always else base.spare(label) for place, label in ticks.items()],
        "showgrid": True,
        "tickangle": 0,
        "meta": {"paper": {"rate": float(rate), "spacing": spacing, "unit": unit, "chances": chances}},
    }
    return base.axis(
        "Annual exceedance probability (%)" if chances else f"Return period ({unit})",
        range=[start - margin, end + margin],
        **marks,
    )


def _drawn(sample: Sample) -> tuple[np.ndarray, np.ndarray, list[str]]:
    values = sample.values.to_numpy()
    shown = drawn_subset(values)
    dates = sample.dates(shown)
    return values, shown, dates


def frequency_figure(
    sample: Sample,
    fits: Mapping[str, Fit],
    grid: np.ndarray,
    settings: Settings,
    bands: Sequence[Band] = (),
    height: int = 460,
    predictive: np.ndarray | None = None,
    **layout: Any,
) -> go.Figure:
    """The first of `fits` is the one that `bands` belong to. All are drawn at the return periods of `grid`."""
    values = sample.values.to_numpy()
    x = axis_position(grid, sample.rate, settings.spacing)
    curves = {name: fit.return_level(grid) for name, fit in fits.items()}
    first = next(iter(fits.values()), None)
    floods = chronology_points(first) if first else None
    if floods is not None:
        values = np.concatenate([floods["lower"], floods["upper"][np.isfinite(floods["upper"])]])
    in_view = values
    if curves:
        # The first curve and the typical one set the axis; a wild one may run off it.
        every = list(curves.values())
        in_view = np.concatenate([values, every[0], np.median(every, axis=0)])
    if floods is not None and settings.log:  # the curve runs far below low outliers and zeros
        in_view = np.maximum(in_view, values[values > 0].min() / 1.5)
    elif values.min() > 0 and settings.log:
        in_view = np.maximum(in_view, values.min() / 3)
    yaxis = base.value_axis(sample.quantity, in_view, settings.log, 0.2 if len(fits) > 1 else 0.06)
    if bands:
        # The axis makes room for the band, but the data and the curve keep about half of the chart.
        low, high = yaxis["range"]
        top = max(np.max(band.upper) for band in bands if band is bands[0] or band.kind != "across_families")
        top = np.log10(max(top, 1e-300)) if yaxis.get("type") == "log" else top
        yaxis["range"] = [low, float(np.clip(np.nan_to_num(top + 0.02 * (high - low)), high, low + 1.9 * (high - low)))]

    traces = [trace for index, band in enumerate(bands) for trace in _band(x, band, index, yaxis)]
    lines = _curves(x, grid, curves)
    if predictive is not None:
        traces.append(_curves(x, grid, {"Predictive": predictive})[0] | {"line": {"color": base.BLUE, "dash": "dot"}})
    traces = [*base.live(traces + lines[:1]), *lines[1:]]
    logged = yaxis.get("type") == "log"
    traces += (
        [_observed(sample, settings, logged)]
        if floods is None
        else flood_traces(floods, axis_position(floods["period"], 1, settings.spacing), logged)
    )
    chances = settings.chances and sample.tail == "upper"
    xaxis = period_axis(grid, sample.rate, settings.spacing, sample.period_unit, chances)
    return base.figure(traces, xaxis, yaxis, height, legend=_legend(sample), **layout)


def _legend(sample: Sample) -> dict[str, Any]:
    return base.corner_legend("left" if sample.tail == "upper" else "right") | {"traceorder": "normal"}


def _curves(x: np.ndarray, grid: np.ndarray, curves: Mapping[str, np.ndarray]) -> list[Trace]:
    hover: Trace = {"customdata": grid, "hovertemplate": f"T = %{{customdata:,.3~r}}: %{{y:{VALUE}}}<extra></extra>"}
    return [
        base.line(x, curve, name, width=1.8 if index else 2.6, **base.style(index), **hover)
        for index, (name, curve) in enumerate(curves.items())
    ]


def _observed(sample: Sample, settings: Settings, log: bool) -> Trace:
    values, shown, dates = _drawn(sample)
    periods = observed_periods(values, sample.tail, sample.rate, settings.position)[shown]
    hidden = int((values <= 0).sum()) if log else 0
    return base.points(
        axis_position(periods, sample.rate, settings.spacing),
        values[shown],
        f"Observed ({hidden:,} at or below 0 are off the log axis)" if hidden else "Observed",
        size=7 if shown.size < 200 else 4,
        customdata=periods,
        **base.hover(dates, f"%{{text}}: %{{y:{VALUE}}}<br>T = %{{customdata:,.3~r}}"),
    )


def _band(x: np.ndarray, band: Band, index: int, yaxis: dict[str, Any]) -> list[Trace]:
    low, high = yaxis["range"]
    window = np.array([2 * low - high, 2 * high - low])
    lower, upper = np.clip([band.lower, band.upper], *(10**window if yaxis.get("type") == "log" else window))
    name = f"{band_name(band)} band"
    if not index:
        return [base.ribbon(x, lower, upper, name)]
    if band.kind == "across_families":
        return [base.ribbon(x, lower, upper, name) | {"fillcolor": base.translucent(base.BLUE, 0.08)}]
    both = np.concatenate([x, [np.nan], x]), np.concatenate([lower, [np.nan], upper])
    return [base.line(*both, name, base.PALETTE[-index], base.DASHES[index], 1.4, hoverinfo="y+name")]


def density_figure(sample: Sample, fits: Mapping[str, Fit], height: int = 460, **layout: Any) -> go.Figure:
    current = next(iter(fits.values()))
    edges, densities = histogram(current)
    bars = {
        "type": "bar",
        "name": "Observed, zeros apart" if current.zero_share else "Observed",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": densities,
        "width": np.diff(edges) * 0.97,
        "marker": {"color": base.translucent(GREY, 0.45)},
    }
    curves = [
        base.line(*density_curve(fit, edges), name, **base.style(index))
        for index, (name, fit) in enumerate(fits.items())
    ]
    top = max(densities.max(), min(np.max(curves[0]["y"]), 3 * densities.max()))
    yaxis = base.axis(f"Density (per {sample.unit or 'unit'})", range=[0, 1.08 * top])
    return base.figure([bars, *base.live(curves)], base.axis(sample.quantity), yaxis, height, **layout)


def qq_figure(
    sample: Sample, fits: Mapping[str, Fit], settings: Settings, height: int = 460, **layout: Any
) -> go.Figure:
    values, shown, dates = _drawn(sample)
    hover = base.hover(dates, f"%{{text}}: %{{y:{VALUE}}}<br>fitted %{{x:{VALUE}}}")
    expected = {name: expected_values(fit, values, settings.position)[shown] for name, fit in fits.items()}
    everything = np.concatenate([values, *expected.values()])
    positive = everything[everything > 0]
    ends = [(positive if settings.log and positive.size else everything).min(), everything.max()]
    traces = [base.line(ends, ends, "Perfect fit", GREY, "dash", 1, hoverinfo="skip")]
    for index, (name, x) in enumerate(expected.items()):
        traces.append(base.points(x, values[shown], name, base.style(index)["color"], **hover))
    xaxis, yaxis = (
        base.value_axis(f"{side}: {sample.quantity}", everything, settings.log) for side in ("Fitted", "Observed")
    )
    return base.figure(base.live(traces), xaxis, yaxis, height, **layout)


def regional_figure(pooling: Pooling, settings: Settings, height: int = 420) -> go.Figure:
    """A station's pooled curve beside its own. With no values, the growth curve alone."""
    curve, sample = pooling.curve, pooling.sample or Sample(pooling.station, pd.Series(dtype=float), "Growth factor")
    grid = period_grid(
        int(pooling.region.ratios["n"][pooling.station]), curve.rate, pooling.design(curve).periods.max()
    )
    x, band = axis_position(grid, curve.rate, settings.spacing), curve.band(grid, pooling.level)
    curves = {"Pooled with the region": band.estimate}
    if pooling.alone:
        curves["This station alone"] = pooling.alone.return_level(grid)
    traces = [
        base.ribbon(x, band.lower, band.upper, f"{percent(band.level)} regional bounds"),
        *_curves(x, grid, curves),
    ]
    if len(sample.values):
        traces.append(_observed(sample, settings, log=False))
    yaxis = base.value_axis(sample.quantity, np.concatenate([sample.values, band.upper, *curves.values()]), log=False)
    xaxis = period_axis(grid, curve.rate, settings.spacing, sample.period_unit)
    return base.figure(traces, xaxis, yaxis, height, legend=_legend(sample))
