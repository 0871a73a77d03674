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
    pen = base.style(index)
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
    rows = 20 * len(traces)
    layout = {"margin": {"l": 60, "r": 14, "t": 10 + rows, "b": 48}, "showlegend": True}
    legend = {"yanchor": "bottom", "y": 1, "x": 0}
    return base.figure(traces, _x_axis("Record length", results["n"]), yaxis, height + rows, legend=legend, **layout)


def study_figure(study: Study, table: pd.DataFrame) -> go.Figure:
    """Small multiples. Open circles are the paper's printed values."""
    panels = list(table.groupby(list(study.panels), sort=False)) if study.panels else [((), table)]
    columns = min(len(panels), 4)
    rows = -(-len(panels) // columns)
    traces, layout, titles = [], {}, []
    for place, (values, part) in enumerate(panels):
        suffix = str(place + 1) if place else ""
        on = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": place == len(panels) - 1}
        for index, name in enumerate(study.lines):
            traces.append(_series(part[study.x], part[name], part[f"{name} ±"], name, index, legendgroup=name, **on))
            if (theirs := f"{name}, printed") in part:
                colour = base.style(index)["color"]
                traces.append(base.points(part[study.x], part[theirs], theirs, colour, 12, "circle-open", **on))
        layout[f"xaxis{suffix}"] = _x_axis(study.x, part[study.x])
        layout[f"yaxis{suffix}"] = base.axis("" if place % columns else study.y, zeroline=True)
        heading = ", ".join(
            v if isinstance(v, str) else f"{n} = {v:g}" for n, v in zip(study.panels, values, strict=True)
        )
        corner = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
        titles.append(corner | {"text": heading, "showarrow": False})
    grid = {"rows": rows, "columns": columns, "pattern": "independent", "ygap": 0.35, "xgap": 0.22}
    legend = {"orientation": "h", "yref": "container", "y": 1, "yanchor": "top"}
    more = {"grid": grid, "annotations": titles, "legend": legend, "margin": {"l": 64, "r": 14, "t": 64, "b": 48}}
    return base.figure(traces, layout.pop("xaxis"), layout.pop("yaxis"), 170 + 200 * rows, **layout, **more)
