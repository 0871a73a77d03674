"""Lay a figure out for print, from the top down: its title, the plot, a colour bar and the key.

Text keeps its size at any width. Each part takes the room that its text needs, and the sheet ends after the last.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from freqcore import FreqError
from freqlab.figures.base import Trace
from freqlab.figures.scales import Limits, Scale, plain, scale_of
from freqlab.figures.sheet import INK, LEADING, PIXEL, POINTS, TEXT, Box, Sheet, rgba
from freqlab.figures.strokes import SWATCH, Plot, colour_span, draw_traces, rectangle, require_drawable, stroke, swatch
from freqlab.figures.ticks import Ticks, ticks_of

_EDGE, _TICK, _GAP, _LINE = 4, 3, 3, LEADING * TEXT  # points
_TITLE, _GRID, _FRAME = 10.5, "#e2e5e9", "#555555"
_USUAL_WIDTH, _WIDE_ENOUGH_FOR_NAMES = 16, 13  # cm
Note = dict[str, Any]  # one of plotly's annotations


def laid_out(
    parts: tuple[list[Trace], dict[str, Any], Sequence[Trace]],
    width: float,
    title: str = "",
    x_limits: Limits | None = None,
    y_limits: Limits | None = None,
) -> Sheet:
    """The sheet of a figure's `parts`, `width` centimetres wide."""
    traces, layout, aside = parts
    traces = [{"type": "scatter"} | trace for trace in traces if trace.get("visible", True) is True]
    require_drawable(traces, layout)
    usual = scale_of(traces, layout, "x"), scale_of(traces, layout, "y")
    x, y = usual[0].within(x_limits), usual[1].within(y_limits)
    own_view = (x.ends, y.ends) != (usual[0].ends, usual[1].ends)
    notes = list(layout.get("annotations", ()))
    if aside:  # names in the margin are placed for the usual view, and need room; the key has them otherwise
        in_margin = not own_view and width >= _WIDE_ENOUGH_FOR_NAMES
        notes = [note for note in notes if in_margin and "ax" in note]
        aside = [entry for entry in aside if not (in_margin and "lines" in entry["mode"])]

    sheet = Sheet(width / 2.54 * POINTS)
    top = _heading(sheet, title or plain(layout.get("title", {}).get("text", "")))
    if any(note.get("yref") == "paper" and note.get("y", 0) >= 1 and "ax" not in note for note in notes):
        top += _LINE
    margin = layout.get("margin", {})
    pixels = layout.get("height", 450) - margin.get("t", 24) - margin.get("b", 48)
    # An axis without ticks has rows of names, which need their height at any width.
    height = max(PIXEL * pixels * ((width / _USUAL_WIDTH) ** 0.6 if y.visible else 1), 100)
    names = [sheet.measure(plain(note["text"]), bold=True) + PIXEL * note["ax"] + 4 for note in notes if aside]
    right = sheet.width - _EDGE - max([10, *names])
    plot = Plot(sheet, Box(_left_margin(sheet, y, height), top, right, top + height), x, y)
    if y.axis.get("scaleanchor") and not own_view:
        plot = _true_to_scale(plot)
        plot = _true_to_scale(replace(plot, box=plot.box._replace(left=_left_margin(sheet, plot.y, height))))

    if "plot_bgcolor" in layout:
        sheet.areas([rectangle(*plot.box)], [rgba(layout["plot_bgcolor"])])
    _y_axis(plot)
    bottom = _x_axis(plot)
    _shapes(plot, [shape for shape in layout.get("shapes", ()) if shape.get("layer") == "below"])
    draw_traces(plot, traces, layout.get("barmode") != "overlay")
    _shapes(plot, [shape for shape in layout.get("shapes", ()) if shape.get("layer") != "below"])
    frame = np.array([*rectangle(*plot.box), plot.box[:2]])
    sheet.line(frame[:, 0], frame[:, 1], _FRAME, 0.6)
    for note in notes:
        _annotate(plot, note, height / pixels)
    for trace in traces:
        if trace["type"] == "heatmap" and trace.get("showscale", True):
            bottom = _colour_bar(plot, trace, bottom + 2 * _GAP)
    sheet.cut(_key(plot, [*_listed(traces, layout), *aside], bottom) + _EDGE)
    return sheet


def _lines(sheet: Sheet, x: float, top: float, lines: list[str], size: float = TEXT, **look: Any) -> float:
    """Write them, and give the height at which they end."""
    for row, line in enumerate(lines):
        sheet.text(x, top + size * (LEADING * row + 0.95), line, size, va="baseline", **look)
    return top + LEADING * size * len(lines)


def _heading(sheet: Sheet, title: str) -> float:
    lines = sheet.wrapped(title, sheet.width - 2 * _EDGE, _TITLE, bold=True)
    return _lines(sheet, sheet.width / 2, _EDGE, lines, _TITLE, bold=True, ha="center") + 5


def _y_ticks(y: Scale, height: float) -> Ticks:
    kept: Ticks = []
    for place, label in ticks_of(y, int(np.clip(height / 26, 4, 9))) if y.visible else ():
        if all(abs(y.shares(place) - y.shares(other)) * height > _LINE for other, _ in kept):
            kept.append((place, label))
    return kept


def _y_title(sheet: Sheet, y: Scale, height: float) -> list[str]:
    return sheet.wrapped(y.title, height + 10) if y.visible else []


def _left_margin(sheet: Sheet, y: Scale, height: float) -> float:
    labels = max((sheet.measure(label) for _, label in _y_ticks(y, height)), default=0)
    return _EDGE + _LINE * len(_y_title(sheet, y, height)) + 2 * _GAP + labels + _TICK


def _true_to_scale(plot: Plot) -> Plot:
    """With one axis widened, so that a map is not stretched."""
    (left, top, right, bottom), ratio = plot.box, plot.y.axis.get("scaleratio", 1)
    lengths = np.array([right - left, (bottom - top) / ratio])
    spans = lengths * max(np.ptp([plot.x.ends, plot.y.ends], axis=1) / lengths)
    x, y = (
        replace(scale, ends=(sum(scale.ends) / 2 - span / 2, sum(scale.ends) / 2 + span / 2))
        for scale, span in zip((plot.x, plot.y), spans, strict=True)
    )
    return replace(plot, x=x, y=y)


def _rules(sheet: Sheet, places: Any, start: float, end: float, upright: bool, colour: str = _FRAME) -> None:
    """Parallel lines, as of a grid."""
    along, across = np.tile([start, end, np.nan], len(places)), np.repeat(places, 3)
    x, y = (across, along) if upright else (along, across)
    sheet.line(x, y, colour, 0.5)


def _y_axis(plot: Plot) -> None:
    sheet, y, (left, top, right, bottom) = plot.sheet, plot.y, plot.box
    ticks = _y_ticks(y, bottom - top)
    places = plot.down(y.shares([place for place, _ in ticks]))
    if y.axis.get("showgrid", True):
        _rules(sheet, places, left, right, False, _GRID)
    if y.axis.get("zeroline") and y.kind == "linear" and 0 < y.shares(0) < 1:
        _rules(sheet, plot.down(y.shares([0])), left, right, False, "#999999")
    _rules(sheet, places, left - _TICK, left, False)
    for place, (_, label) in zip(places, ticks, strict=True):
        sheet.text(left - _TICK - 2, place, label, ha="right", va="center_baseline")
    upright: dict[str, Any] = {"rotation": 90, "rotation_mode": "anchor", "ha": "center", "va": "baseline"}
    for row, line in enumerate(_y_title(sheet, y, bottom - top)):
        sheet.text(_EDGE + TEXT * 0.9 + _LINE * row, (top + bottom) / 2, line, **upright)


def _x_axis(plot: Plot) -> float:
    """Gives the height at which its title ends."""
    sheet, x, (left, top, right, bottom) = plot.sheet, plot.x, plot.box
    if not x.visible:
        return bottom + _GAP
    taken: dict[float, float] = {}  # half the width of each label, by its place
    for number, label in ticks_of(x, int(np.clip((right - left) / 42, 4, 10))):
        place, half = float(plot.across(x.shares(number))), sheet.measure(label) / 2
        clear = all(abs(place - other) > half + reach + 4 for other, reach in taken.items())
        if clear and half < place < sheet.width - half:
            taken[place] = half
            _lines(sheet, place, bottom + _TICK + 1, [label.replace("\n", " ")], ha="center")
    if x.axis.get("showgrid"):
        _rules(sheet, list(taken), top, bottom, True, _GRID)
    if x.axis.get("zeroline") and x.kind == "linear" and 0 < x.shares(0) < 1:
        _rules(sheet, plot.across(x.shares([0])), top, bottom, True, "#999999")
    _rules(sheet, list(taken), bottom, bottom + _TICK, True)
    middle = (left + right) / 2
    lines = sheet.wrapped(x.title, 2 * (min(middle, sheet.width - middle) - _EDGE))
    return _lines(sheet, middle, bottom + _TICK + _LINE + _GAP, lines, ha="center")


def _share(scale: Scale, value: Any, reference: str, logged: bool = False) -> float:
    """Plotly places an annotation on a log axis by its logarithm, and a shape by its value."""
    if reference == "paper" or reference.endswith("domain"):
        return value
    return float(scale.shares(value if logged and scale.kind == "log" else scale.numbers([value])[0]))


def _shapes(plot: Plot, shapes: list[dict[str, Any]]) -> None:
    plot.sheet.clip = plot.box
    for shape in shapes:
        if shape.get("type") not in ("rect", "line"):
            raise FreqError(f"A picture cannot show a shape of the type “{shape.get('type')}”. Use lines or boxes.")
        x0, x1 = plot.across([_share(plot.x, shape[end], shape.get("xref", "x")) for end in ("x0", "x1")])
        y0, y1 = plot.down([_share(plot.y, shape[end], shape.get("yref", "y")) for end in ("y0", "y1")])
        path = [(x0, y0), (x1, y1)] if shape["type"] == "line" else [*rectangle(x0, y0, x1, y1), (x0, y0)]
        if "fillcolor" in shape:
            plot.sheet.areas([path], [(*rgba(shape["fillcolor"])[:3], _opacity(shape))])
        x, y = np.transpose(path)
        stroke(plot.sheet, x, y, {"color": INK} | shape.get("line", {}))
    plot.sheet.clip = None


def _opacity(shape: dict[str, Any]) -> float:
    return rgba(shape["fillcolor"])[3] * shape.get("opacity", 1)


def _annotate(plot: Plot, note: Note, stretch: float) -> None:
    """`stretch` is the points of height to each of the figure's pixels."""
    across = _share(plot.x, note.get("x", 0.5), note.get("xref", "x" if "x" in note else "paper"), logged=True)
    up = _share(plot.y, note.get("y", 0.5), note.get("yref", "y" if "y" in note else "paper"), logged=True)
    if any(note.get(side) != "paper" and not 0 <= share <= 1 for side, share in (("xref", across), ("yref", up))):
        return
    x = float(plot.across(across)) + PIXEL * note.get("xshift", 0)
    y = float(plot.down(up)) - PIXEL * note.get("yshift", 0)
    if note.get("showarrow", True):
        tail = x + PIXEL * note.get("ax", -10), y + stretch * note.get("ay", -30)
        pen = {"color": note.get("arrowcolor", INK), "width": note.get("arrowwidth", 1)}
        stroke(plot.sheet, [x, tail[0]], [y, tail[1]], pen)
        x, y = tail
    ha = {"left": "left", "right": "right"}.get(note.get("xanchor", ""), "center")
    va = {"top": "top", "bottom": "bottom"}.get(note.get("yanchor", ""), "center")
    text, colour = note.get("text", ""), note.get("font", {}).get("color", INK)
    x += {"left": 2, "right": -2}.get(ha, 0)
    plot.sheet.text(x, y, plain(text), TEXT, colour, text.startswith("<b>") and text.endswith("</b>"), ha=ha, va=va)


def _colour_bar(plot: Plot, trace: Trace, top: float) -> float:
    """A heatmap of one row, with an axis of its own."""
    bar, (low, high) = trace.get("colorbar", {}), colour_span(trace["z"], trace)
    axis = {name: bar[name] for name in ("title", "tickvals", "ticktext") if name in bar}
    box = plot.box._replace(top=top, bottom=top + 6)
    strip = Plot(plot.sheet, box, Scale(axis, "linear", (low, high)), Scale({}, "linear", (-0.5, 0.5)))
    values = np.linspace(low, high, 128)
    draw_traces(strip, [trace | {"x": values, "y": [0], "z": [values], "zmin": low, "zmax": high}], False)
    return _x_axis(strip)


def _listed(traces: list[Trace], layout: dict[str, Any]) -> list[Trace]:
    """A picture stands alone, so it has a key even where a page names the curves beside the chart."""
    named = [each for each in traces if each.get("name") and each.get("showlegend", True) and each["type"] != "heatmap"]
    return named if len(named) > 1 or layout.get("showlegend") or any(each.get("showlegend") for each in named) else []


def _key(plot: Plot, entries: list[Trace], top: float) -> float:
    """Under the plot, in as many columns as fit. Gives the height at which it ends."""
    if not entries:
        return top
    sheet, indent, between = plot.sheet, SWATCH + 4, 10
    room = sheet.width - 2 * _EDGE
    names = [sheet.wrapped(plain(entry["name"]), room - indent) for entry in entries]
    widths = [indent + sheet.measure("\n".join(lines)) for lines in names]
    for count in range(len(entries), 0, -1):
        rows = math.ceil(len(entries) / count)
        columns = [range(len(entries))[rows * each :][:rows] for each in range(math.ceil(len(entries) / rows))]
        needed = sum(max(widths[index] for index in column) + between for column in columns) - between
        if needed <= room:
            break
    left, ends = max(_EDGE, min(plot.box.left, sheet.width - _EDGE - needed)), []
    for column in columns:
        y = top + 2 * _GAP
        for index in column:
            swatch(sheet, left, y + 0.6 * TEXT, entries[index])
            y = _lines(sheet, left + indent, y, names[index]) + 1
        ends.append(y)
        left += max(widths[index] for index in column) + between
    return max(ends)
