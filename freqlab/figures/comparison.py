"""One design value by several fits."""

import numpy as np
import plotly.graph_objects as go

from freqcore.answers.comparison import Candidate
from freqlab.figures import base
from freqlab.figures.base import VALUE
from freqlab.text import wrapped

_MARGINS = {"l": 14, "r": 14, "t": 24, "b": 48}


def forest_figure(candidates: list[Candidate], title: str, log: bool, height: int = 360) -> go.Figure:
    """The rows serve as the legend of the curves. A limit that would flatten the rest runs off with an arrow."""
    values = np.array([candidate.values for candidate in candidates])
    estimates = values[:, 0].tolist()
    limits = np.where(np.isnan(values[:, 1:]), values[:, :1], values[:, 1:]).clip(-1e300, 1e300)
    typical = np.median(limits, axis=0)
    window = typical + np.array([-1, 1]) * np.ptp(typical)
    if log and typical[0] > 0:
        window = typical * (typical[1] / typical[0]) ** np.array([-1, 1])
    shown = limits.clip(min(window[0], *estimates), max(window[1], *estimates))
    traces = []
    for index, candidate in enumerate(candidates):
        colour, name, rank = base.style(index)["color"], candidate.label, index + 1
        ends = [
            "line-ns-open" if limit == end else f"triangle-{side}"
            for limit, end, side in zip(limits[index], shown[index], ("left", "right"), strict=True)
        ]
        marker = {"symbol": ends, "size": 9}
        traces.append(
            base.line(shown[index], [rank] * 2, name, **base.style(index), mode="lines+markers", marker=marker)
        )
        traces[-1]["hoverinfo"] = "skip"
        text = f"%{{text}}<br>%{{x:{VALUE}}} (%{{customdata[0]:{VALUE}}} to %{{customdata[1]:{VALUE}}})"
        hover: base.Trace = base.hover([name], text) | {"customdata": [limits[index].tolist()]}
        traces.append(base.points([estimates[index]], [rank], name, colour, 11, **hover))
    traces = [trace | {"showlegend": False} for trace in traces]
    names = [wrapped(f"{rank}. {each.label}") for rank, each in enumerate(candidates, 1)]
    lines = 1 + max(name.count("<br>") for name in names)
    height = max(height, 100 + (18 + 16 * lines) * len(names))
    ranks = base.axis("", range=[len(candidates) + 0.3, 0.1], visible=False)
    place = {"xref": "paper", "x": 0, "xanchor": "left", "yanchor": "bottom", "yshift": 5, "align": "left"}
    labels = [place | {"y": rank, "text": name, "showarrow": False} for rank, name in enumerate(names, 1)]
    xaxis = base.value_axis(title, [*shown.flat, *estimates], log and shown.min() > 0) | {"showgrid": True}
    return base.figure(traces, xaxis, ranks, height, showlegend=False, margin=_MARGINS, annotations=labels)
