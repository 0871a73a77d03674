"""A short record against its neighbour."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.series.sample import Extension
from freqcore.wording import titled
from freqlab.figures import base
from freqlab.figures.base import VALUE, Trace


def scatter_figure(extension: Extension, height: int = 340) -> go.Figure:
    """The shared years and the estimates, on log axes, where the estimates lie on a straight line."""
    neighbour, gauged = extension.neighbour, extension.gauged

    def marks(values: pd.Series, name: str, colour: str, symbol: str) -> Trace:
        hover = base.hover(values.index, f"%{{text}}: %{{y:{VALUE}}}<br>neighbour %{{x:{VALUE}}}")
        x = neighbour.values[values.index].to_numpy()
        return base.points(x, values.to_numpy(), name, colour, symbol=symbol, **hover)

    shared = f"Gauged at both (correlation {extension.correlation:.2f})"
    traces = [
        marks(extension.by_year[extension.shared], shared, base.BLUE, "circle"),
        marks(extension.added, base.ESTIMATED, base.PURPLE, "square-open"),
    ]
    xaxis, yaxis = (
        base.value_axis(titled(title, sample.unit), np.concatenate([trace[side] for trace in traces]), log=True)
        for side, title, sample in (("x", f"At {neighbour.station}", neighbour), ("y", "At this station", gauged))
    )
    return base.figure(traces, xaxis | {"showgrid": True}, yaxis, height)
