"""Freqlab's dashboard, and its figures for a notebook. The names in `__all__` and the `freqlab` command are public."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import plotly.graph_objects as go

__all__ = ["plot", "save"]

# Each function imports what it needs when called, so that `import freqlab` loads nothing.


def plot(result: Any, **options: Any) -> "go.Figure":
    """Draw a result of freqcore as the dashboard does.

    Parameters
    ----------
    result : Fit, Sample, Region, Trend or DurationCurves
        A fit of any kind gives its frequency curve, a sample its values against time, a region its growth curve, and a
        trend its moving quantiles. Curves across durations give the intensity, or the mean flow, against duration.
    **options
        `T`, the design period; `level`, that of the band; and `log`, for a log axis, which low flows have by default.
        A region also takes `dist`, and a `station` for that station's pooled curve. An extended sample takes
        `scatter=True`, for its values against the neighbour's. Curves across durations take `intensity=False` for
        depths or volumes, `allowance` and `volume_unit`.

    Returns
    -------
    plotly.graph_objects.Figure
        An ordinary figure, to show, change or `save`.

    Examples
    --------
    >>> import freqcore as fc
    >>> figure = plot(fc.fit([210, 340, 180, 265, 410, 300, 225, 280], "gum"), T=50)
    >>> figure.layout.xaxis.title.text
    'Return period (years)'
    """
    from freqlab.figures.picture import editable
    from freqlab.figures.results import figure_of

    return editable(figure_of(result, **options))


def save(
    figure: "go.Figure",
    path: str | PathLike[str],
    width: float = 16.0,
    title: str = "",
    x_limits: tuple[Any, Any] | None = None,
    y_limits: tuple[Any, Any] | None = None,
) -> None:
    """Write a figure for print: on white, with its key underneath, and with no need of a browser.

    Parameters
    ----------
    figure : plotly.graph_objects.Figure
        From `plot`, changed or not.
    path : str or Path
        Ending in .svg, or in .png for 300 dots an inch.
    width : float, default 16
        In centimetres, from 8 to 40. The text keeps its size.
    title : str, optional
        Plain text. By default it is the figure's own title, if it has one.
    x_limits, y_limits : pair, optional
        The start and the end of the axis in its own terms: return periods, dates or values. None leaves an end alone.
    """
    from freqlab.figures.picture import picture

    file = Path(path)
    file.write_bytes(picture(figure, file.suffix.lower().lstrip(".") or file.name, width, title, x_limits, y_limits))
