"""A chart's legend as HTML. It wraps like text at any width, where plotly's own would narrow or cover the plot."""

import html
from typing import Any

from freqlab.figures.base import GREY, Trace, dash_lengths
from freqlab.figures.finished import Finished

# By plotly's name for each, around the middle of a swatch.
_SYMBOLS = {
    "circle": "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    "square": "M-4-4h8v8h-8z",
    "diamond": "M0-6l6 6-6 6-6-6z",
    "triangle-up": "M0-5l5.5 9h-11z",
    "triangle-down": "M0 5l5.5-9h-11z",
    "cross": "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
    "x": "M0-2l3-3 2 2-3 3 3 3-2 2-3-3-3 3-2-2 3-3-3-3 2-2z",
    "star": "M0-7l1.7 4.8h5l-4 3.1 1.4 4.8-4.1-2.9-4.1 2.9 1.4-4.8-4-3.1h5z",
}


def key_html(figure: Finished) -> str:
    """List what plotly's legend would, and then the names that a narrow chart has no margin for.

    Parameters
    ----------
    figure : Finished
        The chart.

    Returns
    -------
    str
        A list whose buttons hold their traces' places, or nothing if the chart needs no key.
    """
    traces, layout, aside = figure.parts()
    listed = {index: each for index, each in enumerate(traces) if each.get("showlegend", True) and each.get("name")}
    if not layout.get("showlegend", len(listed) > 1 or any(each.get("showlegend") for each in listed.values())):
        listed = {}
    items = [
        f'<li><button value="{index}" aria-pressed="true">{_entry(trace)}</button></li>'
        for index, trace in listed.items()
    ]
    items += [f'<li class="aside"><span>{_entry(trace)}</span></li>' for trace in aside]
    return f'<ul class="chart-key" aria-label="Key">{"".join(items)}</ul>' if items else ""


def _entry(trace: Trace) -> str:
    # As an image, since Streamlit strips inline SVG.
    drawing = f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='-13 -8 26 16'>{_swatch(trace)}</svg>"
    source = html.escape("data:image/svg+xml," + drawing.replace("#", "%23").replace("<", "%3C").replace(">", "%3E"))
    return f'<img alt="" src="{source}">{html.escape(html.unescape(trace["name"]))}'


def _swatch(trace: Trace) -> str:
    pen, marker, mode = trace.get("line", {}), trace.get("marker", {}), trace.get("mode", "")
    if trace["type"] == "bar" or trace.get("fill"):
        return f"<path d='M-12-6h24v12h-24z' fill='{trace.get('fillcolor') or _colour(marker)}'/>"
    drawn = ""
    if "lines" in mode:
        dashes = " ".join(f"{each:g}" for each in dash_lengths(pen.get("dash", "solid"))) or "none"
        width = min(pen.get("width", 2), 5)
        drawn += f"<path d='M-13 0h26' stroke='{_colour(pen)}' stroke-width='{width}' stroke-dasharray='{dashes}'/>"
    if "text" in mode:
        disc = f"<circle r='8' fill='{_colour(marker)}'/>"
        return f"{disc}<text y='4' text-anchor='middle' style='font:11px sans-serif;fill:white'>{trace['text']}</text>"
    if "markers" in mode:
        symbol, colour = str(marker.get("symbol", "circle")), _colour(marker or pen)
        fill, edge = ("none", colour) if symbol.endswith("-open") else (colour, marker.get("line", {}).get("color"))
        outline = _SYMBOLS.get(symbol.removesuffix("-open"), _SYMBOLS["circle"])
        drawn += f"<path d='{outline}' fill='{fill}' stroke='{edge or 'none'}'/>"
    return drawn


def _colour(style: dict[str, Any]) -> str:
    """Grey stands for points that each have their own."""
    colour = style.get("color")
    return colour if isinstance(colour, str) else GREY
