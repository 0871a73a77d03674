"""The map over pairs of orders, and the weights that a pair gives the observations."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.estimation.estimator import Pair
from freqcore.wording import figure
from freqlab.figures import base
from freqlab.figures.base import GREY, Trace
from freqlab.text import for_chart, wrapped

Point = tuple[float, float]


class Layer(NamedTuple):
    """What to colour the map by: a table with order1, order2, and this column, on the axes of `pair`."""

    pair: Pair
    table: pd.DataFrame
    column: str
    title: str
    outline: str = ""  # a column that marks the best pairs
    safe: str = ""  # and one that marks those not to hatch


def _cells(pair: Pair, values: Mapping[Any, object], empty: object) -> np.ndarray:
    """A row for each second order. An unordered pair is drawn once, with its smaller order first."""
    xs, ys = (axis.map_values().tolist() for axis in pair.axes)
    cells = [[values.get((x, y), empty) for x in xs] for y in ys]
    return np.array(cells, dtype=object)


def _outline(xs: np.ndarray, ys: np.ndarray, inside: np.ndarray, name: str) -> Trace:
    x, y = (np.linspace(1.5 * v[0] - 0.5 * v[1], 1.5 * v[-1] - 0.5 * v[-2], v.size + 1) for v in (xs, ys))
    upright = [[(x[i], y[j]), (x[i], y[j + 1])] for j, i in np.argwhere(np.diff(np.pad(inside, ((0, 0), (1, 1)))))]
    level = [
        [(x[i], y[j]), (x[i + 1], y[j])] for j, i in np.argwhere(np.diff(np.pad(inside, ((1, 1), (0, 0))), axis=0))
    ]
    path = np.array([point for edge in upright + level for point in (*edge, (np.nan, np.nan))]).reshape(-1, 2)
    return base.line(path[:, 0], path[:, 1], name, "#e8175d", width=1.6, hoverinfo="skip")


def _hatching(xs: np.ndarray, ys: np.ndarray, unsafe: np.ndarray) -> Trace:
    rows, columns = np.nonzero(unsafe)
    ends = np.array([-0.5, 0.5, np.nan])
    x, y = ((v[at, None] + (v[1] - v[0]) * ends).ravel().astype(np.float32) for v, at in ((xs, columns), (ys, rows)))
    return base.line(x, y, "Unsafe", "rgba(150,150,150,0.9)", width=1, hoverinfo="skip")


def _colours(known: np.ndarray, column: str, factor: int) -> Trace:
    """The worst corners must not use up the scale, nor may small differences fill it."""
    if not known.size:
        return {}
    if column == "held_out":
        return {"zmin": factor * known.min(), "zmax": factor * max(known.min() + 0.2, np.percentile(known, 25))}
    if "bias" in column:
        reach = factor * max(np.abs(np.percentile(known, [4, 90])).max(), 0.1)
        return {"zmin": -reach, "zmax": reach, "colorscale": base.TWO_SIDED, "reversescale": False}
    low, middle, high = np.percentile(known, [4, 50, 90])
    return {
        "zmin": min(low, middle - 0.2 * abs(middle)),
        "zmax": max(high, middle + 0.2 * abs(middle)),
        "reversescale": False,
    }


def _heat(z: np.ndarray, layer: Layer, factor: int) -> Trace:
    """Errors span several powers of ten, so they are coloured by their logarithm."""
    known = z[np.isfinite(z)]
    # Below the map, since beside it the bar would take a fifth of a phone's width.
    bar: Trace = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "xpad": 0, "ypad": 0}
    bar |= {"title": {"text": for_chart(layer.title), "side": "bottom", "font": {"size": 12}}, "thickness": 9}
    bar |= {"nticks": 5, "tickangle": 0}
    heat: Trace = {"type": "heatmap", "z": z * factor, "colorscale": "Viridis", "reversescale": True, "colorbar": bar}
    if layer.column in ("held_out", "value") or "bias" in layer.column or not (known > 0).any():
        return heat | _colours(known, layer.column, factor)
    low = factor * known[known > 0].min()
    high = np.clip(factor * np.percentile(known, 98), 2 * low, 30 * low)
    ticks = [float(f"{tick:.2g}") for tick in np.geomspace(1.06 * low, high / 1.06, 5)]
    bar |= {"tickvals": np.log10(ticks), "ticktext": [figure(tick, 2) for tick in ticks]}
    return heat | {"z": np.log10(np.maximum(z * factor, low)), "zmin": np.log10(low), "zmax": np.log10(high)}


def map_figure(
    layer: Layer, refused: Mapping[Point, str], marks: Mapping[str, list[Point]], sliders: Point, height: int = 430
) -> go.Figure:
    """`marks` holds the classical, the paper's, the recommended and the current pairs, in that order."""
    pair = layer.pair
    xs, ys = (axis.map_values() for axis in pair.axes)
    table = layer.table.set_index(["order1", "order2"])
    z = _cells(pair, table[layer.column].to_dict(), np.nan).astype(float)
    share = layer.title.endswith("%")
    factor = 100 if share else 1
    heat = _heat(z, layer, factor) | {"x": xs, "y": ys}
    wrap = cache(wrapped)  # many cells share a reason
    reasons = {at: wrap(why) for at, why in refused.items()}
    for at, row in zip(table.index, table.to_dict("records"), strict=True):
        value, failed = row[layer.column], f" ({row['failed']:,} records failed)" if row.get("failed") else ""
        shown = f"{figure(value * factor, 3)}{'%' if share else ''}{failed}"
        reasons[at] = wrap(row.get("reason") or "No simulated record could be fitted.") if np.isnan(value) else shown
    texts = {"text": _cells(pair, reasons, "").tolist(), "hovertemplate": "(%{x}, %{y})<br>%{text}<extra></extra>"}
    traces = [heat | texts]
    if layer.safe:
        traces.append(_hatching(xs, ys, ~_cells(pair, table[layer.safe].to_dict(), True).astype(bool) & np.isfinite(z)))
    if layer.outline:
        inside = _cells(pair, table[layer.outline].to_dict(), False).astype(bool)
        traces.append(_outline(xs, ys, inside, "Best safe pairs" if layer.safe else "Best pairs"))
    looks = (("square", 8, "white"), ("diamond", 9, "white"), ("star", 14, base.ORANGE), ("circle", 14, base.SKY))
    for (name, points), (symbol, size, colour) in zip(marks.items(), looks, strict=True):
        if points:
            at_x, at_y = zip(*(map(sorted, points) if pair.unordered else points), strict=True)
            trace = base.points(at_x, at_y, name, colour, size, symbol, hoverinfo="skip")
            trace["marker"]["line"] = {"color": "black", "width": 1.5}
            traces.append(trace)
    axes = []
    for axis, values, now in zip(pair.axes, (xs, ys), sliders, strict=True):
        margin = (values[1] - values[0]) / 2
        span = [min(values[0], now) - margin, max(values[-1], now) + margin]
        axes.append(base.axis(axis.label, range=span, showgrid=False))
    axes[0]["title"]["standoff"] = 8  # clear of the colour bar
    layout: dict[str, Any] = {
        "plot_bgcolor": base.translucent(GREY, 0.08 if pair.unordered else 0.3),
        "margin": {"l": 56, "t": 32, "b": 104, "autoexpand": False},
        "legend": {"orientation": "h", "yref": "container", "yanchor": "top", "y": 1, "x": 0, "font": {"size": 11}},
    }
    if pair.unordered:  # the half that is not drawn has room for it
        layout["legend"] = {
            "x": 1,
            "xanchor": "right",
            "y": 0,
            "yanchor": "bottom",
            "font": {"size": 11},
            "orientation": "v",
            "yref": "paper",
            "bgcolor": "rgba(0,0,0,0)",
        }
    stamp = base.stamp("map", sliders, cells=[xs.tolist(), ys.tolist()])
    return base.figure(traces, axes[0], axes[1], height, dragmode="zoom", **layout, **stamp)


def weights_figure(weights: Mapping[str, np.ndarray], height: int = 250, **layout: Any) -> go.Figure:
    traces = [
        base.line(np.arange(1, row.size + 1), row, name, **base.style(index))
        for index, (name, row) in enumerate(weights.items())
    ]
    # With room for other orders, since the axis holds still while a slider is dragged.
    every = np.concatenate(list(weights.values()))
    reach = max(1.6 * np.abs(every).max(), 4 / every.size * len(weights))
    yaxis = base.axis("Weight", zeroline=True, range=[-reach if every.min() < 0 else 0, reach])
    xaxis = base.axis("Rank, from the smallest value")
    return base.figure(base.live(traces), xaxis, yaxis, height, margin={"l": 60}, **layout)
