"""Moment ratio diagrams."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.estimation import FAMILIES
from freqcore.regions import AXES, USUAL_QUICK, bounds, family_curves, family_points, weighted_mean
from freqlab.figures import base
from freqlab.figures.base import GREY, Trace

_TITLES = {
    "t2": "L-Cv",
    "t3": "L-skewness",
    "t4": "L-kurtosis",
    "cv": "Coefficient of variation",
    "skew": "Skew",
    "kurtosis": "Kurtosis",
    "lq3": "LQ-skewness",
    "lq4": "LQ-kurtosis",
    "tl3": "Trimmed L-skewness",
    "tl4": "Trimmed L-kurtosis",
}
_SHORT = {"gev": "Extreme value", "glo": "Gen. logistic", "gpa": "Pareto", "gpa2": "Pareto", "wei2": "Weibull"}
# The least that a chart spans, so that one station still has curves around it.
_LEAST_SPAN = {"skew": 2.5, "kurtosis": 9, "cv": 0.8, "t3": 0.45, "lq3": 0.45}


def _window(values: np.ndarray, name: str) -> list[float]:
    half = max(0.62 * np.ptp(values), _LEAST_SPAN.get(name, 0.3) / 2)
    middle = (values.min() + values.max()) / 2
    return [middle - half, middle + half]


def _labels(
    lines: dict[str, tuple[np.ndarray, str]], window: list[list[float]], taken: np.ndarray
) -> list[dict[str, Any]]:
    """Each name goes on its own curve, at the place in view that is furthest from the stations and other names."""
    low, span = np.array(window)[:, 0], np.ptp(window, axis=1)
    taken, labels = (taken - low) / span, []
    for name, (curve, colour) in lines.items():
        along = np.linspace(0, curve.shape[1] - 1, 3000)
        path = np.column_stack([np.interp(along, np.arange(row.size), row) for row in curve])
        scaled, half_width = (path - low) / span, 0.008 * len(name)
        inside = (np.abs(scaled - 0.5) < [0.5 - half_width, 0.47]).all(axis=1)
        if inside.any():
            path, scaled = (array[inside][:: 1 + inside.sum() // 60] for array in (path, scaled))
            gaps = np.linalg.norm((scaled[:, None] - taken) * [0.4, 1], axis=-1).min(axis=1)
            (x, y), taken = path[gaps.argmax()], np.vstack([taken, scaled[gaps.argmax()]])
            font = {"color": colour, "size": 12}
            labels.append({"x": x, "y": y, "text": name, "showarrow": False, "font": font, "yshift": 9})
    return labels


def _two_parameter_points(points: dict[str, np.ndarray], window: list[list[float]]) -> Trace:
    """A name that would run into an earlier one shows on hover only."""
    names, at = [FAMILIES[code].label for code in points], np.array(list(points.values()))
    apart = np.abs(at[:, None] - at) / np.ptp(window, axis=1) > [0.14, 0.045]
    texts = [name if apart[index, :index].any(axis=1).all() else "" for index, name in enumerate(names)]
    words: Trace = {"mode": "markers+text", "textposition": "bottom center", "textfont": {"size": 11}, "text": texts}
    hover: Trace = {"hovertext": names, "hoverinfo": "text", "showlegend": False}
    return base.points(at[:, 0], at[:, 1], "", GREY, 8, "square-open", **words, **hover)


def diagram_figure(
    diagram: str,
    table: pd.DataFrame,
    chosen: str = "",
    moved: tuple[str, pd.DataFrame] | None = None,
    region: np.ndarray | None = None,
    pair: tuple[float, float] = USUAL_QUICK[:2],
    kirby: float | None = None,
    in_view: pd.DataFrame | None = None,
    height: int = 450,
) -> go.Figure:
    """`moved` names and holds the stations' ratios after a change, and `region` is the chosen one's sampling region."""
    columns = list(AXES[diagram])
    table = table.dropna(subset=columns)
    at = table[columns].to_numpy()
    lines, traces = {}, []
    for index, (code, curve) in enumerate(family_curves(diagram, pair).items()):
        colour = base.style(index)["color"]
        lines[_SHORT.get(code, FAMILIES[code].label.split(",")[0])] = curve, colour
        traces.append(
            base.line(curve[0], curve[1], FAMILIES[code].label, colour, width=1.6, hoverinfo="name", showlegend=False)
        )
    for name, curve in bounds(diagram, kirby).items():
        lines[name] = curve, GREY
        traces.append(base.line(curve[0], curve[1], name, GREY, "dot", 1.3, hoverinfo="skip", showlegend=False))
    shown = [at if in_view is None else in_view[columns].to_numpy()]
    if region is not None:
        shown.append(region.T)
        fill: Trace = {"fill": "toself", "fillcolor": base.translucent(base.RED, 0.1), "hoverinfo": "skip"}
        traces.append(base.line(region[0], region[1], "Sampling region", base.RED, width=0.8, **fill))
    if moved is not None:
        after = moved[1].reindex(table.index)[columns].to_numpy()
        shown.append(after[np.isfinite(after).all(axis=1)])
        path = np.stack([at, after, np.full_like(at, np.nan)], axis=1).reshape(-1, 2)
        traces.append(base.line(path[:, 0], path[:, 1], "", GREY, width=1, hoverinfo="skip", showlegend=False))
        traces.append(base.points(after[:, 0], after[:, 1], moved[0], GREY, 6, "circle-open", hoverinfo="skip"))
    traces += _stations(table, columns, chosen)
    everything = np.vstack(shown)
    window = [_window(everything[:, side], columns[side]) for side in (0, 1)]
    xaxis, yaxis = (
        base.axis(_TITLES[name], range=span, showgrid=True) for name, span in zip(columns, window, strict=True)
    )
    if special := family_points(diagram, pair):
        traces.insert(0, _two_parameter_points(special, window))
    labels = _labels(lines, window, np.vstack([at[:: 1 + len(at) // 300], *special.values()]))
    legend = {"orientation": "h", "yanchor": "bottom", "y": 1, "x": 0, "font": {"size": 11}, "itemsizing": "constant"}
    margin = {"l": 56, "r": 10, "t": 44, "b": 48}
    return base.figure(traces, xaxis, yaxis, height, annotations=labels, legend=legend, margin=margin)


def _stations(table: pd.DataFrame, columns: list[str], chosen: str) -> list[Trace]:
    (x, y), n = table[columns].to_numpy().T, table["n"].to_numpy()
    sizes = (13 if len(table) < 60 else 9) * np.sqrt(n / n.max()).clip(0.3)
    hover = base.hover(table.index, "%{text}<br>%{x:.3f}, %{y:.3f}")
    steady: Trace = {"unselected": {"marker": {"opacity": 0.8}}}
    colour = base.translucent(GREY, 0.85)
    traces = [
        base.points(
            x, y, "Stations", colour, sizes, customdata=list(table.index), showlegend=len(table) > 1, **hover, **steady
        )
    ]
    if chosen in table.index:
        point = table.loc[[chosen], columns].to_numpy().T
        traces.append(base.points(point[0], point[1], chosen[:30], base.RED, 12, hoverinfo="skip", **steady))
    if len(table) > 1:
        mean = weighted_mean(table, columns)[:, None]
        traces.append(
            base.points(mean[0], mean[1], "Regional mean", base.BLUE, 15, "cross", hoverinfo="skip", **steady)
        )
    return traces
