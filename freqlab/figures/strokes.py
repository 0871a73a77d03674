"""Draw each type of plotly trace on a sheet, and its swatch for a key."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from plotly.colors import get_colorscale

from freqcore import FreqError
from freqlab.figures.base import BLUE, GREY, Trace, dash_lengths
from freqlab.figures.scales import Scale, bar_width, cell_edges, error_ends, plain
from freqlab.figures.sheet import INK, PIXEL, TEXT, Box, Sheet, rgba

SWATCH = 26  # points wide
_CLEAR = (0.0, 0.0, 0.0, 0.0)
_STEPS = {"hv": (slice(1, None), slice(-1)), "vh": (slice(-1), slice(1, None))}


@dataclass(frozen=True)
class Plot:
    """The part of a sheet between the axes."""

    sheet: Sheet
    box: Box
    x: Scale
    y: Scale

    def across(self, shares: Any) -> np.ndarray:
        """Points from the sheet's left edge, of shares of the x axis."""
        return self.box.left + np.asarray(shares) * (self.box.right - self.box.left)

    def down(self, shares: Any) -> np.ndarray:
        """Points from the sheet's top, of shares of the y axis."""
        return self.box.bottom - np.asarray(shares) * (self.box.bottom - self.box.top)

    def at(self, x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
        """Where values fall on the sheet."""
        return self.across(self.x.shares(self.x.numbers(x))), self.down(self.y.shares(self.y.numbers(y)))


def rectangle(left: float, top: float, right: float, bottom: float) -> list[tuple[float, float]]:
    """Its corners."""
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def stroke(sheet: Sheet, x: Any, y: Any, pen: dict[str, Any]) -> None:
    """A line with one of plotly's pens."""
    if width := pen.get("width", 2):
        dashes = [PIXEL * each for each in dash_lengths(pen.get("dash", "solid"))]
        sheet.line(x, y, pen.get("color", BLUE), PIXEL * width, dashes)


def _mode(trace: Trace) -> str:
    return trace.get("mode", "lines+markers")


def _each(value: Any, shown: np.ndarray) -> list[Any]:
    """For the points shown, of a property that is given once or for every point."""
    return np.broadcast_to(np.asarray(value, dtype=object), shown.shape)[shown].tolist()


def _markers(sheet: Sheet, x: np.ndarray, y: np.ndarray, shown: np.ndarray, trace: Trace) -> None:
    marker, edge = trace.get("marker", {}), trace.get("marker", {}).get("line", {})
    colour = marker.get("color", trace.get("line", {}).get("color", BLUE))
    if np.asarray(colour).dtype.kind in "fiu":
        colours = list(_shades(np.asarray(colour, dtype=float), marker, "c")[shown])
    else:
        known = {each: rgba(each) for each in np.unique(colour).tolist()}
        colours = [known[each] for each in _each(colour, shown)]
    symbols = _each(marker.get("symbol", "circle"), shown)
    hollow = [symbol.endswith("-open") for symbol in symbols]
    rim = rgba(edge["color"]) if "color" in edge else _CLEAR
    sheet.marks(
        np.column_stack([x, y])[shown],
        [symbol.removesuffix("-open") for symbol in symbols],
        PIXEL * np.array(_each(marker.get("size", 6), shown), dtype=float),
        facecolors=[_CLEAR if is_open else own for own, is_open in zip(colours, hollow, strict=True)],
        edgecolors=[own if is_open else rim for own, is_open in zip(colours, hollow, strict=True)],
        linewidths=PIXEL * edge.get("width", 1.2),
    )


def _point_labels(sheet: Sheet, x: np.ndarray, y: np.ndarray, shown: np.ndarray, trace: Trace) -> None:
    font, position = trace.get("textfont", {}), trace.get("textposition", "middle center")
    size, gap = 0.7 * font.get("size", TEXT / 0.7), PIXEL * np.max(trace.get("marker", {}).get("size", 6)) / 2 + 2
    vertical, horizontal = position.split()
    ha, right = {"left": ("right", -gap), "center": ("center", 0), "right": ("left", gap)}[horizontal]
    va, down = {"top": ("bottom", -gap), "middle": ("center_baseline", 0), "bottom": ("top", gap)}[vertical]
    for across, below, text in zip(x[shown], y[shown], _each(trace.get("text", ""), shown), strict=True):
        words = plain(text)
        half = sheet.measure(words, size) / 2
        across = np.clip(across + right, half + 1, sheet.width - half - 1)
        sheet.text(across, below + down, words, size, font.get("color", INK), ha=ha, va=va)


def _error_bars(plot: Plot, trace: Trace, letter: str) -> None:
    bars, other = trace[f"error_{letter}"], "y" if letter == "x" else "x"
    cap = PIXEL * bars.get("width", 4) * np.array([1, 0] if letter == "y" else [0, 1])
    low, high = (np.column_stack(plot.at(**{letter: end, other: trace[other]})) for end in error_ends(trace, letter))
    gap = np.full_like(low, np.nan)
    path = np.stack([low, high, gap, low - cap, low + cap, gap, high - cap, high + cap, gap], axis=1).reshape(-1, 2)
    colour = bars.get("color") or trace.get("line", {}).get("color") or _one_colour(trace)
    stroke(plot.sheet, path[:, 0], path[:, 1], {"color": colour, "width": bars.get("thickness", 2)})


def _one_colour(trace: Trace) -> Any:
    """Grey stands for points that each have their own."""
    colour = trace.get("marker", {}).get("color", trace.get("line", {}).get("color", BLUE))
    return colour if isinstance(colour, str) else GREY


def _fill_colour(trace: Trace) -> tuple[float, ...]:
    return rgba(trace["fillcolor"]) if "fillcolor" in trace else (*rgba(_one_colour(trace))[:3], 0.5)


def _scatter(plot: Plot, trace: Trace) -> None:
    sheet, box, pen = plot.sheet, plot.box, trace.get("line", {})
    x, y = plot.at(trace["x"], trace["y"])
    path = np.column_stack([x, y])
    if steps := _STEPS.get(pen.get("shape")):
        path = np.column_stack([x.repeat(2)[steps[0]], y.repeat(2)[steps[1]]])
    if (fill := trace.get("fill", "none")) != "none":
        pieces = np.split(path, np.flatnonzero(np.isnan(path[:, 0])))
        pieces = [known for piece in pieces if len(known := piece[~np.isnan(piece).any(axis=1)])]
        if fill == "tozeroy":
            zero = plot.down(plot.y.shares(plot.y.numbers([0])))[0]
            pieces = [np.vstack([piece, [[piece[-1, 0], zero], [piece[0, 0], zero]]]) for piece in pieces]
        sheet.areas(pieces, [_fill_colour(trace)])
    if "lines" in _mode(trace):
        stroke(sheet, path[:, 0], path[:, 1], pen)
    for letter in "xy":
        if f"error_{letter}" in trace:
            _error_bars(plot, trace, letter)
    shown = (np.abs(x - x.clip(box.left, box.right)) < 0.01) & (np.abs(y - y.clip(box.top, box.bottom)) < 0.01)
    sheet.clip = None  # a point on the frame is drawn whole
    if "markers" in _mode(trace) and shown.any():
        _markers(sheet, x, y, shown, trace)
    if "text" in _mode(trace):
        _point_labels(sheet, x, y, shown, trace)


def _bar(plot: Plot, trace: Trace) -> None:
    (turn, count), middles = trace["turn"], plot.x.numbers(trace["x"])
    width = bar_width(trace, middles) / count
    start = middles + width * (turn - count / 2)
    left, right = (plot.across(plot.x.shares(edge)) for edge in (start, start + width))
    top, zero = (plot.down(plot.y.shares(plot.y.numbers(each))) for each in (trace["y"], [0]))
    outlines = [rectangle(*each, zero[0]) for each in zip(left, top, right, strict=True)]
    colours = np.atleast_1d(trace.get("marker", {}).get("color", BLUE)).tolist()
    plot.sheet.areas(outlines, [rgba(each) for each in colours])
    if "error_y" in trace:
        _error_bars(plot, trace | {"x": start + width / 2}, "y")


def colour_span(values: Any, style: Trace, letter: str = "z") -> tuple[float, float]:
    """The values at the two ends of a colour scale."""
    values = np.asarray(values, dtype=float)
    known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    low, high = style.get(f"{letter}min", known.min()), style.get(f"{letter}max", known.max())
    return (low, high) if high > low else (low - 0.5, low + 0.5)


def _shades(values: np.ndarray, style: Trace, letter: str = "z") -> np.ndarray:
    scale, (low, high) = style.get("colorscale", "Viridis"), colour_span(values, style, letter)
    stops, colours = zip(*(get_colorscale(scale) if isinstance(scale, str) else scale), strict=True)
    shares = (values - low) / (high - low)
    shares = 1 - shares if style.get("reversescale") else shares
    channels = np.array([rgba(each) for each in colours]).T
    return np.nan_to_num(np.stack([np.interp(shares, stops, channel) for channel in channels], axis=-1))


def _heatmap(plot: Plot, trace: Trace) -> None:
    z = np.asarray(trace["z"], dtype=float)
    x = plot.across(plot.x.shares(cell_edges(plot.x.numbers(trace["x"]))))
    y = plot.down(plot.y.shares(cell_edges(plot.y.numbers(trace["y"]))))
    rows, columns = np.nonzero(~np.isnan(z))
    cells = [rectangle(x[i], y[j], x[i + 1], y[j + 1]) for j, i in zip(rows, columns, strict=True)]
    plot.sheet.areas(np.reshape(cells, (-1, 4, 2)), _shades(z, trace)[rows, columns], seamless=True)


# By type, from the lowest layer to the highest, as plotly stacks them.
_DRAW: dict[str, Callable[[Plot, Trace], None]] = {"heatmap": _heatmap, "bar": _bar, "scatter": _scatter}


def require_drawable(traces: list[Trace], layout: dict[str, Any]) -> None:
    """Refuse a figure of which a picture would lose a part, or show it wrongly."""
    for trace in traces:
        unknown = {
            f"a trace of the type “{trace['type']}”": trace["type"] not in _DRAW,
            "a second axis": (trace.get("xaxis", "x"), trace.get("yaxis", "y")) != ("x", "y"),
            "a trace without both x and y": "x" not in trace or "y" not in trace,
            f"the fill “{trace.get('fill')}”": trace.get("fill", "none") not in ("none", "toself", "tozeroy"),
            "level bars": trace.get("orientation") == "h",
            "stacked traces": "stackgroup" in trace or layout.get("barmode") in ("stack", "relative"),
        }
        for what in filter(unknown.get, unknown):
            raise FreqError(f"A picture cannot show {what}. It draws lines, points, bands, upright bars and heatmaps.")


def draw_traces(plot: Plot, traces: list[Trace], side_by_side: bool) -> None:
    """Bars of different traces stand `side_by_side`, or else over each other."""
    for kind, draw in _DRAW.items():
        alike = [trace for trace in traces if trace["type"] == kind]
        for turn, trace in enumerate(alike):
            plot.sheet.clip = plot.box
            draw(plot, trace | {"turn": (turn, len(alike)) if side_by_side else (0, 1)})
    plot.sheet.clip = None


def swatch(sheet: Sheet, left: float, middle: float, trace: Trace) -> None:
    """A sample of the trace, for a key."""
    if trace["type"] == "bar" or trace.get("fill", "none") != "none":
        colour = rgba(_one_colour(trace)) if trace["type"] == "bar" else _fill_colour(trace)
        sheet.areas([rectangle(left, middle - 4, left + SWATCH, middle + 4)], [colour])
        return
    if "lines" in _mode(trace):
        stroke(sheet, [left, left + SWATCH], [middle, middle], trace.get("line", {}))
    marker, lettered = trace.get("marker", {}), "text" in _mode(trace) and isinstance(trace.get("text"), str)
    size = 15 if lettered else min(np.max(marker.get("size", 6)), 12)
    one = marker | {"color": _one_colour(trace), "size": size, "symbol": np.ravel(marker.get("symbol", "circle"))[0]}
    if "markers" in _mode(trace):
        _markers(sheet, np.array([left + SWATCH / 2]), np.array([middle]), np.array([True]), {"marker": one})
    if lettered:
        sheet.text(left + SWATCH / 2, middle, plain(trace["text"]), 7.5, "white", ha="center", va="center_baseline")
