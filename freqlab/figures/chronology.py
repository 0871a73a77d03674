"""Floods of a chronology: against time with their thresholds, and as marks for a frequency curve."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore import Chronology
from freqcore.wording import titled
from freqlab.figures import base
from freqlab.figures.base import GREY, VALUE, Trace


def flood_traces(floods: pd.DataFrame, x: np.ndarray, log: bool) -> list[Trace]:
    """Exact floods as points, intervals as bars, and low outliers hollow."""
    lower, upper, x = floods["lower"].to_numpy(), floods["upper"].to_numpy(), np.asarray(x)
    exact, historic = lower == upper, (floods["kind"] == "historic").to_numpy()
    low = floods["low"].to_numpy() if "low" in floods else np.zeros(len(floods), dtype=bool)
    estimated = (floods["kind"] == "estimated").to_numpy()
    exact = exact & ~estimated
    zeros = int((upper <= 0).sum())
    low_name = f"Low outlier ({zeros:,} zeros are off the axis)" if zeros and log else "Low outlier"
    traces = []
    for rows, name, colour, symbol in (
        (exact & ~historic & ~low, "Gauged", GREY, "circle"),
        (exact & historic & ~low, "Historic", base.ORANGE, "diamond"),
        (exact & low, low_name, GREY, "circle-open"),
        (estimated & ~low, base.ESTIMATED, base.PURPLE, "square-open"),
        (estimated & low, "Estimated low outlier", GREY, "square-open"),
        (np.isinf(upper), "At least", base.ORANGE, "triangle-up"),
        ((lower == 0) & ~exact, "Less than", GREY, "triangle-down"),
    ):
        if rows.any():
            hover = base.hover(floods.index[rows], f"%{{text}}: %{{y:{VALUE}}}")
            marker = {"color": colour, "symbol": symbol, "size": 10 if colour == base.ORANGE else 7}
            traces.append(
                base.points(x[rows], np.where(lower > 0, lower, upper)[rows], name, **hover) | {"marker": marker}
            )
    if (rows := ~exact & ~estimated & np.isfinite(upper) & (lower > 0)).any():
        ends = np.column_stack([lower[rows], upper[rows], np.full(rows.sum(), np.nan)]).ravel()
        hover = base.hover(floods.index[rows].repeat(3), f"%{{text}}: %{{y:{VALUE}}}")
        traces.append(base.line(x[rows].repeat(3), ends, "Interval", base.ORANGE, width=4, **hover))
    return traces


def chronology_figure(chronology: Chronology, height: int = 300) -> go.Figure:
    years = chronology.table()
    levels = years["threshold"].where(np.isfinite(years["threshold"]), 0)
    starts = (levels != levels.shift()) | (years.index.to_series().diff() != 1)
    runs = pd.DataFrame({"year": years.index, "level": levels}).groupby(starts.cumsum().to_numpy())
    boxes = [(run["year"].min() - 0.5, run["year"].max() + 0.5, run["level"].max()) for _, run in runs]
    x = [each for start, end, level in boxes if level for each in (start, start, end, end, np.nan)]
    y = [each for _, _, level in boxes if level for each in (0, level, level, 0, np.nan)]
    shade = {"fill": "toself", "fillcolor": base.translucent(base.BLUE, 0.18), "hoverinfo": "skip"}
    traces = [base.line(x, y, "Floods here would be unknown", width=0, **shade)] if x else []
    floods = years[years["kind"] != "quiet"]
    traces += flood_traces(floods, floods.index.to_numpy(), log=False)
    yaxis = base.axis(titled(chronology.variable, chronology.unit), rangemode="tozero")
    return base.figure(traces, base.axis("Year", tickformat="d"), yaxis, height)
