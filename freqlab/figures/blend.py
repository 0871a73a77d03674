"""A blend on the L-moment diagram: the record's ratios, those of the other rivers, and where it lands."""

import numpy as np
import plotly.graph_objects as go

from freqcore.curves.blended import Blending
from freqcore.estimation.prior import lenders_of, outline_of
from freqlab.figures import base
from freqlab.figures.base import BLUE, GREY, RED, Trace

_HELD = 0.9
_RATIOS = "L-Cv %{y:.3f}, L-skewness %{x:.3f}"


def _mark(ratios: np.ndarray, name: str, colour: str, size: int, symbol: str) -> Trace:
    return base.points(
        ratios[1:], ratios[:1], name, colour, size, symbol, **base.hover([name], f"%{{text}}<br>{_RATIOS}")
    )


def blend_figure(blending: Blending, height: int = 340) -> go.Figure:
    prior, path = blending.prior, np.array([blending.own, blending.blended])
    outline, shown = outline_of(prior, _HELD), [path]
    fill: Trace = {"fill": "toself", "fillcolor": base.translucent(GREY, 0.12), "hoverinfo": "skip"}
    traces = [base.line(outline[:, 1], outline[:, 0], f"{_HELD:.0%} of the prior's rivers", GREY, "dash", 1.2, **fill)]
    if lenders := lenders_of(prior):
        cloud = np.column_stack([np.exp(lenders.ratios[:, 0]), lenders.ratios[:, 1]])
        name, size = f"Records of {len(cloud):,} stations", 7 if len(cloud) < 60 else 4
        hover = base.hover(lenders.names, f"%{{text}}<br>{_RATIOS}")
        traces.append(base.points(cloud[:, 1], cloud[:, 0], name, base.translucent(GREY, 0.6), size, **hover))
        shown.append(cloud)
    traces += [
        base.line(path[:, 1], path[:, 0], "", BLUE, width=1.5, hoverinfo="skip", showlegend=False),
        _mark(np.array([prior.l_cv, prior.l_skewness]), "The prior's mean", base.ORANGE, 12, "cross"),
        _mark(blending.own, "The record alone", RED, 12, "diamond"),
        _mark(blending.blended, "The blend", BLUE, 12, "square"),
    ]
    cv, skewness = np.vstack([outline, *shown]).T
    return base.figure(
        traces, base.value_axis("L-skewness", skewness, False), base.value_axis("L-Cv", cv, False), height
    )
