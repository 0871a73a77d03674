"""Any figure as a picture for print, drawn with no browser."""

import numbers
import threading
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from freqcore import FreqError
from freqlab.figures.base import Trace
from freqlab.figures.finished import Finished
from freqlab.figures.scales import Limits

FORMATS = {"png": "image/png", "svg": "image/svg+xml"}
NARROWEST, WIDEST = 8.0, 40.0  # cm
LONGEST_TITLE = 300
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's fonts and caches are shared


def picture(
    figure: go.Figure,
    format: str = "png",
    width: float = 16.0,
    title: str = "",
    x_limits: Limits | None = None,
    y_limits: Limits | None = None,
) -> bytes:
    """Draw a figure on white, with its key underneath.

    Parameters
    ----------
    figure : plotly Figure
        Any of Freqlab's.
    format : {"png", "svg"}, default "png"
        A PNG has 300 dots an inch, and records that.
    width : float, default 16
        In centimetres, from 8 to 40. The height follows from it, and the text keeps its size.
    title : str, optional
        Plain text, to stand above the plot.
    x_limits, y_limits : pair, optional
        The start and the end of the axis in its own terms: return periods, dates or values. None leaves an end alone.

    Returns
    -------
    bytes
        The file's content.
    """
    if format not in FORMATS:
        raise FreqError(f"A picture is saved as PNG or SVG, and not as “{format}”. Choose one of those.")
    if not isinstance(width, numbers.Real) or not NARROWEST <= float(width) <= WIDEST:
        raise FreqError(f"The width of a picture is from {NARROWEST:g} to {WIDEST:g} cm, and {width!r} is not.")
    if len(title := str(title or "")) > LONGEST_TITLE:
        raise FreqError(f"The title of a picture has at most {LONGEST_TITLE} letters. Shorten it.")
    with _ONE_AT_A_TIME:
        from freqlab.figures.print_layout import laid_out  # here, since matplotlib is slow to load

        return laid_out(parts_of(figure), float(width), title, x_limits, y_limits).saved(format)


def parts_of(figure: go.Figure) -> tuple[list[Trace], dict[str, Any], Sequence[Trace]]:
    """As `Finished.parts`, also of a figure that `editable` gave and a user has changed since."""
    if isinstance(figure, Finished):
        return figure.parts()
    if not isinstance(figure, go.Figure):
        raise FreqError(f"A picture is made of a figure, not of a {type(figure).__name__}. Plot the result first.")
    layout = figure.layout.to_plotly_json()
    if isinstance(meta := layout.get("meta"), dict) and "paper" in meta:
        layout["xaxis"] = layout.get("xaxis", {}) | {"meta": meta}
    return [trace.to_plotly_json() for trace in figure.data], layout, ()


def editable(figure: go.Figure) -> go.Figure:
    """One of Freqlab's figures as an ordinary plotly Figure, light, with room for a title and the legend below."""
    traces, layout, _ = parts_of(figure)
    axes = {name: {key: each for key, each in layout[name].items() if key != "meta"} for name in ("xaxis", "yaxis")}
    paper = layout["xaxis"].get("meta", {}).get("paper")
    own = {
        "template": "plotly_white",
        "meta": {"paper": paper} if paper else None,  # plotly checks an axis's keys, and takes anything here
        "height": layout["height"] + 80,
        "margin": layout["margin"] | {"t": 56},
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "traceorder": "normal"},
    }
    return go.Figure(traces, layout | axes | own)
