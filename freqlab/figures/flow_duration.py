"""The flow-duration curve, with its percentiles and the harmonic mean."""

import numpy as np
import plotly.graph_objects as go

from freqcore.curves.plotting import flow_duration
from freqcore.series.flow_duration import FlowDuration
from freqcore.wording import figure
from freqlab.figures import base
from freqlab.figures.base import GREY, ORANGE, VALUE


def flow_duration_figure(duration: FlowDuration, height: int = 300) -> go.Figure:
    """On a log axis, unless the values have a datum or none is above zero."""
    percent, flows = flow_duration(duration.values)
    mean = duration.harmonic_mean
    yaxis = base.value_axis(duration.sample.quantity, [*flows, mean], log=duration.is_flow)

    def drawn(values: np.ndarray) -> np.ndarray:
        return np.where(values > 0, values, np.nan) if yaxis.get("type") == "log" else values

    name = base.with_hidden("Flow-duration curve", duration.values, yaxis)
    marks = base.hover(map(duration.name_at, duration.percentages), f"%{{text}}: %{{y:{VALUE}}}")
    traces = [
        base.line(percent, drawn(flows), name, hovertemplate=f"%{{x:.3~r}}%: %{{y:{VALUE}}}<extra></extra>"),
        base.points(np.array(duration.percentages), drawn(duration.flows), "Percentiles", ORANGE, 8, **marks),
    ]
    if mean > 0:
        traces.append(base.line([0, 100], [mean, mean], f"Harmonic mean, {figure(mean)}", GREY, "dash", 1.5))
    return base.figure(traces, base.axis("Time equalled or exceeded (%)", range=[-2, 102]), yaxis, height)
