"""Colours and pieces that all figures share. Traces are plain dicts."""

import html
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go

from freqlab.figures.finished import Finished
from freqlab.text import for_chart

Trace = dict[str, Any]

# After Okabe and Ito, with the blue lightened to read on a dark ground as well.
BLUE, ORANGE, GREEN, PURPLE, RED, SKY = "#2b83d1", "#e08a00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"
GREY = "#7d8590"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY)
# The pixels of ink and of gap in plotly's named patterns.
_NAMED_DASHES = {
    "solid": (),
    "dash": (7, 4),
    "dot": (2, 3),
    "dashdot": (8, 3, 2, 3),
    "longdash": (14, 7),
    "longdashdot": (15, 5, 2, 5),
}
_MORE_DASHES = ("8,3,2,3,2,3", "2,8", "18,3", "2,2,2,9", "4,2", "7,2,7,9", "2,2,2,2,2,9")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", *_MORE_DASHES)
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x", "star")
# Blue below the middle and orange above it. It lightens all the way, so that grey tells the two sides apart.
TWO_SIDED = ((0, "#10285e"), (0.25, "#2b66ad"), (0.5, "#a391ad"), (0.75, "#f5b15c"), (1, "#fff3c2"))
VALUE = ",.4~r"
ESTIMATED = "Estimated from the neighbour"  # drawn as hollow squares, in every figure
NARROW_PLOT, WIDE_PLOT = 250, 470  # pixels: on a phone, and the least at which spare labels show
_TITLE_LETTERS, _LETTER, _LINE = 42, 6.8, 16  # of an axis title: the most on a line, and the pixels of each


def style(index: int) -> dict[str, Any]:
    """A colour and a dash pattern, so that curves differ in grey too."""
    return {"color": PALETTE[index % len(PALETTE)], "dash": DASHES[index % len(DASHES)]}


def symbol(index: int) -> str:
    """The marker that goes with `style`. Once the shapes run out they come again, hollow."""
    return SYMBOLS[index % len(SYMBOLS)] + "-open" * (index // len(SYMBOLS) % 2)


def dash_lengths(dash: str) -> tuple[float, ...]:
    """The pixels of ink and of gap in a pattern, by turns."""
    if dash in _NAMED_DASHES:
        return _NAMED_DASHES[dash]
    return tuple(map(float, dash.replace("px", "").replace(",", " ").split()))


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def line(x: Any, y: Any, name: str, color: str = BLUE, dash: str = "solid", width: float = 2, **more: Any) -> Trace:
    pen = {"color": color, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": for_chart(name), "line": pen} | more


def points(x: Any, y: Any, name: str, color: str = GREY, size: Any = 7, symbol: str = "circle", **more: Any) -> Trace:
    marker = {"color": color, "size": size, "symbol": symbol}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": for_chart(name), "marker": marker} | more


def ribbon(x: Any, lower: Any, upper: Any, name: str, color: str = BLUE, **more: Any) -> Trace:
    outline = np.concatenate([x, x[::-1]]), np.concatenate([lower, upper[::-1]])
    return line(*outline, name, width=0, fill="toself", fillcolor=translucent(color, 0.18), hoverinfo="skip", **more)


def hover(texts: Iterable[object], template: str) -> Trace:
    """Users' text goes in as data, never into the template."""
    return {"text": [for_chart(text) for text in texts], "hovertemplate": f"{template}<extra></extra>"}


def axis(title: str, log: bool = False, **more: Any) -> dict[str, Any]:
    scale = {"type": "log", "minorloglabels": "complete"} if log else {}
    # Fixed margins: measuring the labels makes plotly draw everything twice.
    plain = {
        "title": {"text": for_chart(title)},
        "zeroline": False,
        "exponentformat": "power",
        "minexponent": 7,
        "automargin": False,
    }
    return plain | scale | more


def log_step(decades: float) -> str | None:
    """Plotly's name for the ticks that suit a log axis of this length."""
    return "D1" if decades < 0.8 else "D2" if decades < 4 else None


def value_axis(title: str, shown: Any, log: bool, headroom: float = 0.06) -> dict[str, Any]:
    """An axis that spans `shown` and nothing else, so that a wide band cannot flatten the chart."""
    values = np.asarray(shown, dtype=float)
    values = values[np.isfinite(values)]
    log = log and bool((values > 0).any())
    scaled = np.log10(values[values > 0]) if log else values
    low, span = scaled.min(), np.ptp(scaled) or 1
    ticks: dict[str, Any] = {"tickformat": ",~r"} if 1e-4 < np.abs(values).max() < 1e8 else {}
    if log:
        ticks["dtick"] = log_step(span)
    return axis(title, log, range=[low - 0.05 * span, low + (1 + headroom) * span], **ticks)


def with_hidden(name: str, values: Any, yaxis: dict[str, Any]) -> str:
    """The name of a trace, which counts any of its values that a log axis cannot show."""
    hidden = int((np.asarray(values) <= 0).sum()) if yaxis.get("type") == "log" else 0
    return f"{name} ({hidden:,} at or below 0 are off the log axis)" if hidden else name


def corner_legend(side: str) -> dict[str, Any]:
    """A legend inside the plot, in the top corner that the data leave empty."""
    return {"x": 0.01 if side == "left" else 0.99, "xanchor": side, "y": 0.99, "bgcolor": "rgba(0,0,0,0)"}


def spare(label: str) -> str:
    """Marks a tick's label as one that a narrow chart leaves out. The page's style sheet looks for the mark."""
    return f"<span>{label}</span>"


def _fit_title(axis: dict[str, Any], letters: int) -> tuple[dict[str, Any], int]:
    """The axis with its title on two lines at most, and the pixels that this adds.

    The end, with the unit, stays. A picture has room for it all, and finds it under "meta".
    """
    lines = textwrap.wrap(html.unescape(axis.get("title", {}).get("text", "")), letters)
    if len(lines) < 2:
        return axis, 0
    rest = " ".join(lines[1:])
    rest = rest if len(rest) <= letters else f"…{rest[1 - letters :]}"
    title = axis["title"] | {"text": f"{for_chart(lines[0])}<br>{for_chart(rest)}"}
    return axis | {"title": title, "meta": axis.get("meta", {}) | {"title": axis["title"]["text"]}}, _LINE


def figure(traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], height: int, **more: Any) -> go.Figure:
    """`more` is layout, but for `aside`: a key to what the annotations name, for a chart too narrow to show them."""
    aside = more.pop("aside", ())
    margin = {"l": 72, "r": 14, "t": 24, "b": 48} | more.pop("margin", {})
    xaxis, below = _fit_title(xaxis, _TITLE_LETTERS)
    yaxis, beside = _fit_title(yaxis, min(_TITLE_LETTERS, int((height - 24) / _LETTER)))
    layout = {
        "xaxis": xaxis,
        "yaxis": yaxis,
        "height": height,
        "margin": margin | {"l": margin["l"] + beside, "b": margin["b"] + below},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.0, "x": 0, "traceorder": "normal"},
        "hovermode": "closest",
    }
    return Finished(traces, layout | more, aside)


def for_page(drawn: Finished) -> Finished:
    """A page hides the legend and shows a key, so the legend may take no room. It shows on a full screen."""
    traces, layout, aside = drawn.parts()
    legend = layout["legend"]
    if legend.get("yanchor") == "bottom" and legend["y"] >= 1:  # it would grow out of the chart
        legend = legend | {"yref": "container", "y": 1, "yanchor": "top", "bgcolor": "rgba(0,0,0,0)"}
    return Finished(traces, layout | {"legend": legend, "margin": layout["margin"] | {"autoexpand": False}}, aside)


def stamp(layer: str, orders: Iterable[float], **more: Any) -> dict[str, Any]:
    """Layout that tells the explorer which orders a chart was drawn for, and which of its layers to draw over it."""
    return {"meta": {"layer": layer, "orders": list(orders)} | more}


def live(traces: list[Trace]) -> list[Trace]:
    """Marks the traces that depend on the orders, which the explorer fades while it shows others."""
    return [trace | {"meta": "live"} for trace in traces]
