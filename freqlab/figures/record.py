"""The data against time, and the charts that help to choose a series."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore import Record, Sample
from freqcore.curves.plotting import flow_duration, thinned
from freqcore.io.record import index_labels
from freqcore.series.extraction import as_sampled
from freqcore.series.sample import extension_of, gauged_part
from freqcore.wording import figure, titled
from freqlab.figures import base
from freqlab.figures.base import GREY, ORANGE, VALUE, Trace

_HOVER = f"%{{text}}: %{{y:{VALUE}}}"


def _dots(values: pd.Series, record: Record | Sample, name: str, color: str, symbol: str = "circle") -> Trace:
    values = thinned(values).dropna()
    hover = base.hover(index_labels(values.index, record.labels), _HOVER)
    return base.points(values.index.to_numpy(), values.to_numpy(), name, color, symbol=symbol, **hover)


def _events(sample: Sample) -> Trace:
    if isinstance(sample.times, pd.IntervalIndex):
        ends = sample.times.left.to_numpy(), sample.times.right.to_numpy() + np.timedelta64(1, "D")
        x = np.stack([*ends, ends[1]], axis=1).ravel()
        y = np.tile([sample.threshold, sample.threshold, np.nan], len(sample.times))
        hover = base.hover(np.repeat([f"{figure(value)} {sample.unit}" for value in sample.values], 3), "%{text}")
        return base.line(x, y, "Deficits", ORANGE, width=7, **hover)
    hover = base.hover(index_labels(pd.DatetimeIndex(np.asarray(sample.times)), {}), _HOVER)
    return base.points(np.asarray(sample.times), sample.values.to_numpy(), sample.variable, ORANGE, **hover)


def _estimates(sample: Sample, beside: pd.Index) -> list[Trace]:
    """The years that a neighbour adds, if any. `beside` dates, each stands in the middle of its calendar year."""
    if not len(added := sample.added):
        return []
    when = pd.DatetimeIndex([f"{year}-07-01" for year in added.index]) if beside.name == "date" else added.index
    marks = base.hover(added.index, _HOVER)
    return [base.points(when.to_numpy(), added.to_numpy(), base.ESTIMATED, base.PURPLE, symbol="square-open", **marks)]


def record_figure(record: Record, sample: Sample | None, log: bool, height: int = 340) -> go.Figure:
    """`record` is the prepared one. The sample's events are drawn on it; totals, on its running totals."""
    estimates = _estimates(sample, record.values.index) if sample else []
    if sample:
        sample = gauged_part(sample)
        record = as_sampled(record, sample)
    values = record.values
    if record.kind == "continuous":
        drawn = thinned(values)
        traces = [base.line(drawn.index.to_numpy(), drawn.to_numpy(), "Record", width=1)]
        if sample and sample.threshold is not None:
            ends = values.index[[0, -1]].to_numpy()
            traces.append(base.line(ends, [sample.threshold] * 2, "Threshold", GREY, "dash", 1))
        if sample and sample.times is not None:
            traces.append(_events(sample))
    else:
        traces = [_dots(sample.values if sample else values, record, "Values", base.BLUE)]
    if len(record.excluded):
        traces.append(_dots(record.excluded, record, "Set apart by the file", base.RED, "x"))
    traces += estimates
    shown = np.concatenate([values, record.excluded, *(trace["y"] for trace in estimates)])
    yaxis = base.value_axis(titled(record.variable, record.unit), shown if shown.size else [0], log)
    counted = sample.values if sample and record.kind != "continuous" else values
    traces[0] = _counting_hidden(traces[0], counted, yaxis)
    return base.figure(traces, base.axis(str(values.index.name).capitalize()), yaxis, height)


def sample_figure(sample: Sample, log: bool, height: int = 340) -> go.Figure:
    """The values against time, for a sample whose record is not at hand."""
    values, yaxis = thinned(sample.values), base.value_axis(sample.quantity, sample.values, log)
    if extension := extension_of(sample):
        traces = [_dots(extension.by_year, sample, "Gauged", base.BLUE), *_estimates(sample, sample.values.index)]
    elif sample.independent:
        traces = [_dots(sample.values, sample, "Values", base.BLUE)]
    else:
        traces = [base.line(values.index.to_numpy(), values.to_numpy(), "Record", width=1)]
    traces[0] = _counting_hidden(traces[0], sample.values, yaxis)
    if sample.threshold is not None and sample.series != "deficits":
        ends = values.index.sort_values()[[0, -1]].to_numpy()
        traces.append(base.line(ends, [sample.threshold] * 2, "Threshold", GREY, "dash", 1))
        yaxis = base.value_axis(sample.quantity, [*sample.values, sample.threshold], log)
    return base.figure(traces, base.axis(str(values.index.name or "row").capitalize()), yaxis, height)


def _counting_hidden(trace: Trace, values: pd.Series, yaxis: dict[str, Any]) -> Trace:
    """The key shows for this alone, if a log axis hides any of the values."""
    name = base.with_hidden(trace["name"], values, yaxis)
    return trace if name == trace["name"] else trace | {"name": name, "showlegend": True}


def threshold_figure(table: pd.DataFrame, column: str, title: str, sample: Sample, height: int = 240) -> go.Figure:
    x, (middle, lower, upper) = (
        table.index.to_numpy(),
        table[[column, f"{column}_lower", f"{column}_upper"]].to_numpy().T,
    )
    yaxis = base.value_axis(title, [*middle, *lower[: x.size // 2], np.median(upper)], log=False)
    traces = [base.ribbon(x, lower, upper, "90% limits"), base.line(x, middle, title)]
    if sample.threshold is not None:
        traces.append(base.line([sample.threshold] * 2, yaxis["range"], "Threshold", ORANGE, "dash", 1.5))
    return base.figure(traces, base.axis(titled("Threshold", sample.unit)), yaxis, height, showlegend=False)


def duration_figure(sample: Sample, log: bool, height: int = 260) -> go.Figure:
    percent, flows = flow_duration(sample.values.to_numpy())
    yaxis = base.value_axis(sample.quantity, flows, log)
    traces = [base.line(percent, flows, base.with_hidden("Duration curve", sample.values, yaxis), showlegend=True)]
    return base.figure(traces, base.axis("Time exceeded (%)"), yaxis, height)
