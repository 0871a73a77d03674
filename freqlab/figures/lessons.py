"""Charts that only the Learn page uses. Each is low enough to share a phone's screen with its sliders."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.backtesting.lessons import score_grid
from freqcore.regions.curves import AXES, family_curves
from freqcore.simulation.lesson_moments import ESTIMATORS, TEN_FLOODS, Steps, steps
from freqcore.simulation.lessons import DIAGRAM_FAMILIES, Scatter, encounter_chance
from freqlab.figures import base
from freqlab.figures.base import Trace

SHORT_NAMES = {"gev": "GEV", "glo": "GLO", "gpa": "GPA", "ln3": "LN3", "pe3": "PE3"}
_TWO_PARAMETERS = {"ll2": "Log-logistic", "ln2": "Lognormal", "gam": "Gamma", "gpa2": "Pareto"}
_TITLES = {"t2": "L-Cv", "t3": "L-skewness", "t4": "L-kurtosis", "cv": "Cv", "skew": "Skew"}
_DARK_TO_LIGHT = ("#1a6fb8", base.ORANGE, "#9fdcc9")
_HEIGHT = 330
_MARGIN = {"l": 56, "r": 10, "t": 24, "b": 48}
Point = tuple[float, float]


def _still(traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], height: int, **more: Any) -> go.Figure:
    """A figure that does not zoom, so that a swipe over it scrolls the page."""
    held = {"fixedrange": True}
    return base.figure(traces, xaxis | held, yaxis | held, height, **{"dragmode": False, "margin": _MARGIN} | more)


def positions_figure(tables: Mapping[str, pd.DataFrame]) -> go.Figure:
    """The same floods at the return periods of two formulas."""
    looks = ((base.BLUE, 9, "circle"), (base.ORANGE, 11, "circle-open"))
    traces = [
        base.points(table["T"], table["x"], name, *look)
        for (name, table), look in zip(tables.items(), looks, strict=True)
    ]
    xaxis = base.axis("Return period (years)", log=True, range=[-0.03, 1.36], tickvals=[1, 2, 5, 10, 20])
    return _still(traces, xaxis, base.axis("Annual flood (m³/s)"), _HEIGHT)


def terms_figure(worked: Steps) -> go.Figure:
    """Each flood times its factors: the mean height of one colour is a PWM."""
    ranks, names = np.arange(1, worked.values.size + 1), ("Flood", "Term of b₁", "Term of b₂")
    traces = [
        {"type": "bar", "x": ranks, "y": terms, "name": name, "marker": {"color": colour}}
        for terms, name, colour in zip(worked.terms.T, names, _DARK_TO_LIGHT, strict=False)
    ]
    xaxis = base.axis("Rank, from the smallest value", dtick=1)
    return _still(traces, xaxis, base.axis("Flood times its factor (m³/s)"), _HEIGHT)


def shift_figure(shift: float, most: float) -> go.Figure:
    """The L-skewness of the ten floods by each estimator, as a constant of up to `most` is added to them."""
    shifts, traces = np.linspace(0, most, 41), []
    for index, (code, name) in enumerate(ESTIMATORS.items()):
        colour, skews = base.PALETTE[index], [steps(TEN_FLOODS, code, each).t3 for each in shifts]
        traces.append(base.line(shifts, skews, name, colour, base.DASHES[index]))
        traces.append(base.points([shift], [steps(TEN_FLOODS, code, shift).t3], name, colour, 11, showlegend=False))
    return _still(traces, base.axis("Added to every value (m³/s)"), base.axis("L-skewness", zeroline=True), _HEIGHT)


def _curves(diagram: str, names: Mapping[str, str]) -> list[Trace]:
    curves = family_curves(diagram)
    return [
        base.line(
            curves[code][0], curves[code][1], name, base.PALETTE[index], base.DASHES[index], 1.6, hoverinfo="name"
        )
        for index, (code, name) in enumerate(names.items())
    ]


def _labelled(point: Sequence[float] | np.ndarray, name: str, colour: str, symbol: str, side: str) -> Trace:
    """A point that is named where it stands, which keeps the legend short."""
    words: Trace = {"mode": "markers+text", "text": [name], "textposition": side, "showlegend": False}
    return base.points([point[0]], [point[1]], name, colour, 12, symbol, cliponaxis=False, **words)


def moved_figure(diagram: str, table: pd.DataFrame) -> go.Figure:
    """A station after a change and before it, which are the table's first two rows. The view holds all its rows."""
    at = table[list(AXES[diagram])].to_numpy()
    traces = [
        *_curves(diagram, _TWO_PARAMETERS),
        _labelled(at[1], "As observed", base.GREY, "circle-open", "bottom center"),
        _labelled(at[0], "Changed", base.RED, "circle", "top center"),
    ]
    ends = [1.0, 1.0] if diagram == "l-cv" else 1.25 * at.max(axis=0)
    xaxis, yaxis = (base.axis(_TITLES[name], range=[0, end]) for name, end in zip(AXES[diagram], ends, strict=True))
    return _still(traces, xaxis, yaxis, 245)


def scatter_figure(scatter: Scatter) -> go.Figure:
    """Simulated records among the families' curves."""
    grey = base.translucent(base.GREY, 0.5)
    traces = [
        base.points(scatter.ratios[:, 0], scatter.ratios[:, 1], "A record", grey, 5, showlegend=False),
        *_curves("l-kurtosis", {code: SHORT_NAMES[code] for code in DIAGRAM_FAMILIES}),
        base.points(scatter.truth[:1], scatter.truth[1:], "Truth", base.BLUE, 15, "star"),
        base.points(scatter.mean[:1], scatter.mean[1:], "Mean", base.RED, 11, "cross"),
    ]
    xaxis, yaxis = base.axis("L-skewness", range=[-0.2, 0.85]), base.axis("L-kurtosis", range=[-0.2, 0.75])
    return _still(traces, xaxis, yaxis, 370)


def rivers_figure(chosen: Point, papers: Point, best: Point) -> go.Figure:
    """Every pair's score for the 100-year flood. Swapping the orders gives the same fit, so the map is symmetric."""
    orders, scores = score_grid(100)
    bar = {"thickness": 8, "x": 1.01, "xpad": 0, "tickvals": [-6, 0, 6], "ticktext": ["−6%", "GEV", "+6%"]}
    heat: Trace = {"type": "heatmap", "x": orders, "y": orders, "z": scores, "zmin": -8, "zmax": 8, "colorbar": bar}
    heat["colorscale"] = base.TWO_SIDED
    traces = [heat | {"hovertemplate": "(%{x}, %{y}): %{z:+.1f}%<extra></extra>", "hoverongaps": False}]
    marks = (("Paper's", papers, "white", "diamond"), ("Best", best, base.ORANGE, "star"))
    for name, (x, y), colour, symbol in (*marks, ("Yours", chosen, base.GREEN, "circle")):
        mark = base.points([x], [y], name, colour, 12, symbol, hoverinfo="skip")
        mark["marker"]["line"] = {"color": "black", "width": 1.5}
        traces.append(mark)
    xaxis, yaxis = (base.axis(f"{side} order", range=[-2.1, 2.1], showgrid=False) for side in ("First", "Second"))
    return _still(traces, xaxis, yaxis, _HEIGHT, margin=_MARGIN | {"l": 46, "r": 48})


def encounter_figure(T: int, life: int, height: int = _HEIGHT) -> go.Figure:
    years = np.arange(201)
    traces = [
        base.line(years, 100 * encounter_chance(T, years), f"The {T:,}-year event", width=2.6),
        base.points([life], [100 * encounter_chance(T, life)], "Your design life", base.ORANGE, 13),
    ]
    yaxis = base.axis("Chance of at least one (%)", range=[0, 102])
    return _still(traces, base.axis("Design life (years)"), yaxis, height)


def bands_figure(results: np.ndarray, truth: float, height: int = 105) -> go.Figure:
    """One upright line a record, in order of the estimate. Those that miss differ in width as well as colour."""
    _, lower, upper = results[:, results[0].argsort()]
    missed, place = (truth < lower) | (truth > upper), np.arange(lower.size)
    traces = []
    for rows, name, colour, width in ((~missed, "Holds", base.SKY, 1.5), (missed, "Misses", base.RED, 3.5)):
        ends = np.stack([lower[rows], upper[rows], np.full(rows.sum(), np.nan)], axis=1).clip(0, 4 * truth)
        traces.append(base.line(place[rows].repeat(3), ends.ravel(), name, colour, width=width, hoverinfo="name+y"))
    traces.append(base.line([-1, 100], [truth] * 2, "True value", base.GREY, "dash", 1.5, hoverinfo="name+y"))
    yaxis, margin = base.axis("x100 (m³/s)", range=[0, 3 * truth]), {"l": 56, "r": 8, "t": 4, "b": 8}
    return _still(traces, base.axis("", visible=False), yaxis, height, margin=margin, showlegend=False)


def chances_figure(chances: dict[str, np.ndarray], height: int = _HEIGHT) -> go.Figure:
    traces = []
    for index, (name, each) in enumerate(chances.items()):
        traces.append(base.line(np.arange(1, each.size + 1), 100 * np.sort(each), f"{name} value", **base.style(index)))
    traces.append(base.line([1, each.size], [1, 1], "The 1% promised", base.GREY, "dash", 1.5))
    xaxis, yaxis = base.axis("Simulated records, safest first"), base.axis("True chance in a year (%)")
    return _still(traces, xaxis, yaxis, height)


def drift_figure(values: np.ndarray, line: np.ndarray, height: int = _HEIGHT) -> go.Figure:
    years = np.arange(1, values.size + 1)
    traces = [base.points(years, values, "Simulated, with no trend"), base.line(years, line, "Its apparent trend")]
    return _still(traces, base.axis("Year"), base.axis("Annual flood (m³/s)"), height)
