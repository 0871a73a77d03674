"""A changing record with its moving quantiles, and the residuals."""

import numpy as np
import plotly.graph_objects as go

from freqcore.answers.trend_outlook import Change, Outlook
from freqlab.figures import base
from freqlab.figures.base import GREY, VALUE


def trend_figure(outlook: Outlook, height: int = 340) -> go.Figure:
    sample, curves, last = outlook.change.trend.sample, outlook.curves(), outlook.change.years[-1]
    undated = sample.values.index.name == "row"
    if undated:  # there are no years to come
        curves = curves.loc[:last]
    hover: base.Trace = {"hovertemplate": f"%{{x}}: %{{y:{VALUE}}}<extra></extra>"}
    traces = [base.points(sample.values.index, sample.values, "Observed", size=5, **hover)]
    for index, (T, values) in enumerate(reversed(list(curves.items()))):
        curve = base.line(curves.index, values, "Median" if T == 2 else f"T = {T:,g}", **base.style(index), **hover)
        curve["line"]["simplify"] = False  # or the bend at the record's end is drawn some years late
        traces.append(curve)
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "x0": last, "x1": curves.index[-1], "layer": "below"}
    shade |= {"fillcolor": base.translucent(GREY, 0.12), "line": {"width": 0}}
    beyond = f"Year (shaded: {'extrapolated' if outlook.choice.extrapolate else 'held as at the end of the record'})"
    xaxis = base.axis(beyond if curves.index[-1] > last else "Row" if undated else "Year", tickformat="d")
    return base.figure(traces, xaxis, base.axis(sample.quantity), height, shapes=[shade])


def residual_figure(change: Change, against: str, height: int = 260) -> go.Figure:
    """Against "year" or "expected"."""
    table = change.residual_points()
    x = table.index.to_numpy() if against == "year" else table["expected"].to_numpy()
    ends = np.array([x.min(), x.max()])
    guide = base.line(
        ends, ends if against == "expected" else [np.euler_gamma] * 2, "", GREY, "dash", 1, hoverinfo="skip"
    )
    points = base.points(x, table["residual"], "Residual", base.BLUE, 5, **base.hover(table.index, "%{text}: %{y:.2f}"))
    xaxis = base.axis("Year", tickformat="d") if against == "year" else base.axis("Expected of a standard Gumbel")
    return base.figure([guide, points], xaxis, base.axis("Residual"), height, showlegend=False)
