"""Simulated errors, with their own Monte Carlo error."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.estimation.model import Model
from freqcore.simulation.papers import Study
from freqlab.figures import base
from freqlab.figures.base import Trace


def _series(x: Any, y: Any, error: Any, name: str, index: int, **more: Any) -> Trace:
    bars = {"type": "data", "array": 2 * np.asarray(error), "thickness": 1, "width": 3}
    pen: Trace = base.style(index) | {"marker": {"symbol": base.symbol(index), "size": 7}}
    return base.line(np.asarray(x), np.asarray(y), name, **pen, mode="lines+markers", error_y=bars, **more)


def _x_axis(title: str, values: pd.Series) -> dict[str, Any]:
    ticks = np.unique(values)
    return (
        base.axis(title, log=True, tickvals=ticks[:: 1 + ticks.size // 8], tickangle=0)
        if title != "α"
        else base.axis(title)
    )


def errors_figure(results: pd.DataFrame, measure: str, title: str, height: int = 340) -> go.Figure:
    """`measure` against record length, for one return period."""
    traces = [
        _series(rows["n"], 100 * rows[measure], 100 * rows[f"{measure}_se"], Model.parse(str(code)).label, index)
        for index, (code, rows) in enumerate(results.groupby("estimator", sort=False))
    ]
    yaxis = base.axis(f"{title} (% of the true value)", zeroline=True, rangemode="tozero")
    return base.figure(traces, _x_axis("Record length", results["n"]), yaxis, height, showlegend=True)


def study_figures(study: Study, table: pd.DataFrame, height: int = 280) -> dict[str, go.Figure]:
    """A chart for each of the paper's panels, by its heading. Hollow marks are the paper's printed values."""
    figures = {}
    for values, part in table.groupby(list(study.panels), sort=False) if study.panels else [((), table)]:
        traces = []
        for index, name in enumerate(study.lines):
            traces.append(_series(part[study.x], part[name], part[f"{name} ±"], name, index))
            if (theirs := f"{name}, printed") in part:
                colour, hollow = base.style(index)["color"], f"{base.SYMBOLS[index % len(base.SYMBOLS)]}-open"
                traces.append(base.points(part[study.x], part[theirs], theirs, colour, 13, hollow))
        heading = ", ".join(
            v if isinstance(v, str) else f"{n} = {v:g}" for n, v in zip(study.panels, values, strict=True)
        )
        above = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 1, "yanchor": "bottom", "showarrow": False}
        axes = _x_axis(study.x, part[study.x]), base.axis(study.y, zeroline=True)
        figures[heading] = base.figure(traces, *axes, height, annotations=[above | {"text": heading}], margin={"t": 46})
    return figures
