"""A fit over its data: the frequency curve, the density and the Q-Q plot."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore import Band, Fit, Sample
from freqcore.answers.pooling import Pooling
from freqcore.answers.site import SiteAnswer
from freqcore.assessment.verdict_reasons import judged_period
from freqcore.curves.curve import fitted_of
from freqcore.curves.design_values import curve_bands
from freqcore.curves.dry import counts_dry_years
from freqcore.curves.plotting import (
    axis_position,
    chronology_points,
    density_curve,
    drawn_sample,
    drawn_subset,
    expected_values,
    histogram,
    observed_periods,
    period_grid,
)
from freqcore.series.sample import is_estimate
from freqcore.uncertainty.band import band_name
from freqcore.wording import percent
from freqlab.figures import base
from freqlab.figures.base import GREY, VALUE, Trace
from freqlab.figures.chronology import flood_traces
from freqlab.state.settings import Settings

CURVE_SETTINGS = ("spacing", "log", "T", "own_period", "position", "chances")  # all that `frequency_figure` reads
_TICKS = (0.05, 0.1, 0.2, 0.5, 1, 1.01, 1.1, 1.5, 2, 5, 10, 20, 50, 100, 200, 500, *(10.0**e for e in range(3, 10)))
_PERCENTS = (99.9, 99, 95, 90, 80, 50, 20, 10, 4, 2, 1, 0.5, 0.2, 0.1, 0.01, 0.001)
# How many times its length the axis may grow for a band: anywhere, and at the design period. The data stay readable.
_USUAL_STRETCH, _MOST_STRETCH = 1.9, 5
USUAL_LENGTH = 50  # years that a curve without values is drawn for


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


def frequency_figure(
    sample: Sample,
    fits: Mapping[str, Fit],
    grid: np.ndarray,
    settings: Settings,
    bands: Sequence[Band] = (),
    height: int = 460,
    predictive: np.ndarray | None = None,
    period: float | None = None,
    **layout: Any,
) -> go.Figure:
    """The first of `fits` is the one that `bands` belong to. All are drawn at the return periods of `grid`.

    The view holds the first band at the design `period`, which is by default that of the settings.
    """
    values = sample.values.to_numpy()
    x = axis_position(grid, sample.rate, settings.spacing)
    curves = {name: fit.return_level(grid) for name, fit in fits.items()}
    first = next(iter(fits.values()), None)
    floods = chronology_points(first) if first else None
    if floods is not None:
        values = np.concatenate([floods["lower"], floods["upper"][np.isfinite(floods["upper"])]])
    in_view = values
    if bands and not values.size:  # with no data to keep readable, the band sets the axis
        in_view = np.concatenate([bands[0].lower[grid >= 2], bands[0].estimate[grid >= 1.1], bands[0].upper])
    elif curves:
        # The first curve and the typical one set the axis; a wild one may run off it.
        every = list(curves.values())
        in_view = np.concatenate([values, every[0], np.median(every, axis=0)])
    log = settings.log and not (first and counts_dry_years(first))  # a log axis would hide all of such a curve
    if log and (values > 0).any():  # the curve runs far below low outliers and zeros
        in_view = np.maximum(in_view, values[values > 0].min() / (3 if floods is None else 1.5))
    yaxis = base.value_axis(sample.quantity, in_view, log, 0.2 if len(fits) > 1 else 0.06)
    traces = []
    if bands and first:
        period = period or (settings.T if settings.own_period else judged_period(fitted_of(first)))
        yaxis, beyond = _with_room_for(bands, grid, float(np.clip(period, grid[0], grid[-1])), yaxis)
        names = [f"{band_name(bands[0])} band{beyond}", *(f"{band_name(band)} band" for band in bands[1:])]
        for index, (band, name) in enumerate(zip(bands, names, strict=True)):
            traces.append(_band(x, band, name, index, yaxis, base.DASHES[(len(fits) + index) % len(base.DASHES)]))
    lines = _curves(x, grid, curves)
    if predictive is not None:
        pen = {"color": base.BLUE, "dash": base.style(len(fits))["dash"]}
        traces.append(_curves(x, grid, {"Predictive": predictive})[0] | {"line": pen})
    traces = [*base.live(traces + lines[:1]), *lines[1:]]
    if floods is not None:
        traces += flood_traces(floods, axis_position(floods["period"], 1, settings.spacing), yaxis.get("type") == "log")
    elif values.size:
        traces += _observed(sample, settings, yaxis)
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


def _observed(sample: Sample, settings: Settings, yaxis: dict[str, Any]) -> list[Trace]:
    values = sample.values.to_numpy()
    shown, periods = drawn_subset(values), observed_periods(values, sample.tail, sample.rate, settings.position)
    estimated = is_estimate(sample)[shown]
    kinds = [
        (shown[~estimated], base.with_hidden("Observed", values, yaxis), GREY, "circle"),
        (shown[estimated], base.ESTIMATED, base.PURPLE, "square-open"),
    ]
    return [
        base.points(
            axis_position(periods[rows], sample.rate, settings.spacing),
            values[rows],
            name,
            colour,
            7 if shown.size < 200 else 4,
            symbol,
            customdata=periods[rows],
            **base.hover(sample.dates(rows), f"%{{text}}: %{{y:{VALUE}}}<br>T = %{{customdata:,.3~r}}"),
        )
        for rows, name, colour, symbol in kinds
        if rows.size
    ]


def _band(x: np.ndarray, band: Band, name: str, index: int, yaxis: dict[str, Any], dash: str) -> Trace:
    low, high = yaxis["range"]
    # Far enough out for a picture whose axis a user has widened.
    is_log = yaxis.get("type") == "log"
    window = 10.0 ** np.clip([low - 12, high + 12], -300, 300) if is_log else low + np.array([-1e4, 1e4]) * (high - low)
    lower, upper = np.clip([band.lower, band.upper], *window)
    if not index:
        return base.ribbon(x, lower, upper, name)
    if band.kind == "across_families":
        return base.ribbon(x, lower, upper, name) | {"fillcolor": base.translucent(base.BLUE, 0.08)}
    both = np.concatenate([x, [np.nan], x]), np.concatenate([lower, [np.nan], upper])
    return base.line(*both, name, base.PALETTE[-index], dash, 1.4, hoverinfo="y+name")


def _with_room_for(
    bands: Sequence[Band], grid: np.ndarray, period: float, yaxis: dict[str, Any]
) -> tuple[dict[str, Any], str]:
    """The axis widened for the bands, and words for the key if the first still runs off it at the design period."""
    (low, high), is_log = yaxis["range"], yaxis.get("type") == "log"
    span = high - low

    def placed(values: Any) -> np.ndarray:
        return np.log10(np.clip(values, 1e-300, 1e300)) if is_log else np.clip(values, -1e300, 1e300)

    top = max(placed(band.upper).max() for band in bands if band is bands[0] or band.kind != "across_families")
    ends = [low, float(np.clip(np.nan_to_num(top + 0.02 * span), high, low + _USUAL_STRETCH * span))]
    lower, upper = (np.interp(np.log(period), np.log(grid), placed(each)) for each in (bands[0].lower, bands[0].upper))
    if upper - low <= _MOST_STRETCH * span:
        ends[1] = max(ends[1], upper + 0.03 * (upper - low))
    if ends[1] - lower <= _MOST_STRETCH * span:
        ends[0] = min(ends[0], lower - 0.03 * (high - lower))
    beyond = ""
    if upper > ends[1] or lower < ends[0]:
        way_out = "; a log axis shows more" if upper > ends[1] and not is_log else ""
        beyond = f" (off the chart at T = {round(period, 2):,g}{way_out})"
    ticks = {"dtick": base.log_step(ends[1] - ends[0])} if is_log else {}
    return yaxis | {"range": ends} | ticks, beyond


def density_figure(sample: Sample, fits: Mapping[str, Fit], height: int = 460, **layout: Any) -> go.Figure:
    current = next(iter(fits.values()))
    edges, densities = histogram(current)
    counted = f"Observed, with {len(sample.added):,} estimates" if len(sample.added) else "Observed"
    bars = {
        "type": "bar",
        "name": f"{counted}, zeros apart" if current.zero_share else counted,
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
    values = sample.values.to_numpy()
    shown = drawn_subset(values)
    estimated, template = is_estimate(sample)[shown], f"%{{text}}: %{{y:{VALUE}}}<br>fitted %{{x:{VALUE}}}"
    observed, hover = values[shown[~estimated]], base.hover(sample.dates(shown[~estimated]), template)
    expected = {name: expected_values(fit, values, settings.position)[shown] for name, fit in fits.items()}
    everything = np.concatenate([values, *expected.values()])
    positive = everything[everything > 0]
    ends = [(positive if settings.log and positive.size else everything).min(), everything.max()]
    traces = [base.line(ends, ends, "Perfect fit", GREY, "dash", 1, hoverinfo="skip")]
    xaxis, yaxis = (
        base.value_axis(f"{side}: {sample.quantity}", everything, settings.log) for side in ("Fitted", "Observed")
    )
    for index, (name, x) in enumerate(expected.items()):
        label = base.with_hidden(name, np.minimum(x, values[shown]), yaxis)
        colour = base.style(index)["color"]
        traces.append(base.points(x[~estimated], observed, label, colour, 7, base.symbol(index), **hover))
        if estimated.any():
            rows = shown[estimated]
            marks: Trace = base.hover(sample.dates(rows), template) | {"showlegend": not index}
            traces.append(base.points(x[estimated], values[rows], base.ESTIMATED, colour, 7, "square-open", **marks))
    return base.figure(base.live(traces), xaxis, yaxis, height, **layout)


def regional_figure(pooling: Pooling, settings: Settings, height: int = 420, log: bool | None = None) -> go.Figure:
    """A station's pooled curve beside its own, or the growth curve. Unless `log` is given, only low flows take one."""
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
    shown = np.concatenate([sample.values, band.lower, band.upper, *curves.values()])
    yaxis = base.value_axis(sample.quantity, shown, settings.log and curve.tail == "lower" if log is None else log)
    if len(sample.values):
        traces += _observed(sample, settings, yaxis)
    xaxis = period_axis(grid, curve.rate, settings.spacing, sample.period_unit)
    return base.figure(traces, xaxis, yaxis, height, legend=_legend(sample))


def site_figure(site: SiteAnswer, settings: Settings, height: int = 420) -> go.Figure:
    """The curve of a site with no gauge, with its band. It has no floods to draw."""
    fit, longest = site.fit, max(site.periods)
    grid = period_grid(USUAL_LENGTH, fit.rate, longest)
    bands, _ = curve_bands(fit, grid, site.design.choice, ())
    return frequency_figure(drawn_sample(fit), {site.name: fit}, grid, settings, bands, height, period=longest)
