"""The data against time."""

import plotly.graph_objects as go

from freqcore import Record
from freqcore.series.sample import index_labels, quantity
from freqlab.figures import base


def record_figure(record: Record, height: int = 380) -> go.Figure:
    values = record.values
    hover = base.hover(index_labels(values.index, record.labels), f"%{{text}}: %{{y:{base.VALUE}}}")
    trace = base.points(values.index.to_numpy(), values.to_numpy(), "Values", base.BLUE, **hover)
    xaxis = base.axis(str(values.index.name).capitalize())
    return base.figure([trace], xaxis, base.axis(quantity(record.variable, record.unit)), height)
