"""Design values against duration, on log axes: a curve for each return period."""

import numpy as np
import plotly.graph_objects as go

from freqcore.answers.by_duration import DurationAnswer
from freqcore.series.durations import duration_label
from freqcore.wording import percent, titled
from freqlab.figures import base
from freqlab.figures.base import GREY, VALUE

_LABEL_ROOM = 0.085  # of the axis, that one label needs on a wide chart; on a narrow one it needs twice that


def _duration_axis(hours: np.ndarray, names: list[str]) -> base.Trace:
    logs = np.log10(hours)
    span, labels = np.ptp(logs) or 1.0, []
    last_label = last_kept = -np.inf
    for place, name in zip(logs / span, names, strict=True):
        if place - last_label < _LABEL_ROOM:
            labels.append("")
            continue
        kept = place - last_kept >= 2 * _LABEL_ROOM
        labels.append(name if kept else base.spare(name))
        last_label, last_kept = place, place if kept else last_kept
    ends = [logs[0] - 0.06 * span, logs[-1] + 0.06 * span]
    return base.axis("Duration", True, range=ends, tickvals=hours.tolist(), ticktext=labels, tickangle=0, showgrid=True)


def durations_figure(answer: DurationAnswer, as_rate: bool, height: int = 400) -> go.Figure:
    """Of the intensity or mean flow, or else of the depth or volume. The chosen return period has its band."""
    values, names = answer.values(as_rate), list(map(duration_label, answer.curves))
    chosen, hover = values[values["return_period"] == answer.period], base.hover(names, f"%{{text}}: %{{y:{VALUE}}}")
    hours, period, traces = chosen["hours"].to_numpy(), f"{answer.period:,.7g}-year", []
    shown = [values["estimate"], chosen["raised"]]
    if chosen["upper"].notna().all():
        # A limit of zero, or one far out, must not flatten the chart.
        lower, upper = (chosen[end].clip(chosen["estimate"] / 5, chosen["estimate"] * 5) for end in ("lower", "upper"))
        drawn = np.maximum(chosen["lower"].to_numpy(), lower.to_numpy() / 1000), chosen["upper"].to_numpy()
        traces.append(base.ribbon(hours, *drawn, f"{percent(answer.band.level)} limits, {period}"))
        shown += [lower, upper]
    others = [T for T in reversed(answer.periods) if answer.period != T]
    for T in reversed(answer.periods):
        pen = base.style(0) | {"width": 3} if answer.period == T else base.style(1 + others.index(T)) | {"width": 1.6}
        curve = values.loc[values["return_period"] == T, "estimate"].to_numpy()
        marks: base.Trace = {"mode": "lines+markers", "marker": {"color": pen["color"], "size": 6}}
        marks = marks if answer.period == T else {}
        traces.append(base.line(hours, curve, f"{T:,.7g}-year", **pen, **hover, **marks))
    if answer.choice.allowance:
        name, marker = f"{period}, {answer.raised_name.lower()}", {"color": GREY, "size": 8, "symbol": "triangle-up"}
        more: base.Trace = {"mode": "lines+markers", "marker": marker} | hover
        traces.append(base.line(hours, chosen["raised"].to_numpy(), name, GREY, width=1.2, **more))
    quantity, unit = answer.quantity(as_rate)
    title = titled(f"{quantity}, {answer.season}" if answer.season else quantity, unit)
    yaxis = base.value_axis(title, np.concatenate(shown), log=True)
    return base.figure(traces, _duration_axis(hours, names), yaxis, height)
