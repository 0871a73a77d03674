"""Charts that only the Learn page uses."""

import numpy as np
import plotly.graph_objects as go

from freqcore.simulation.lessons import encounter_chance
from freqlab.figures import base


def encounter_figure(T: int, life: int, height: int = 420) -> go.Figure:
    years = np.arange(201)
    traces = [
        base.line(years, 100 * encounter_chance(T, years), f"The {T:,}-year event", width=2.6),
        base.points([life], [100 * encounter_chance(T, life)], "Your design life", base.ORANGE, 13),
    ]
    yaxis = base.axis("Chance of at least one (%)", range=[0, 102])
    return base.figure(traces, base.axis("Design life (years)"), yaxis, height)


def bands_figure(results: np.ndarray, truth: float, height: int = 150) -> go.Figure:
    """One upright line a record, in order of the estimate. Those that miss differ in width as well as colour."""
    _, lower, upper = results[:, results[0].argsort()]
    missed, place = (truth < lower) | (truth > upper), np.arange(lower.size)
    traces = []
    for rows, name, colour, width in ((~missed, "Holds", base.SKY, 1.5), (missed, "Misses", base.RED, 3.5)):
        ends = np.stack([lower[rows], upper[rows], np.full(rows.sum(), np.nan)], axis=1).clip(0, 4 * truth)
        traces.append(base.line(place[rows].repeat(3), ends.ravel(), name, colour, width=width, hoverinfo="name+y"))
    traces.append(base.line([-1, 100], [truth] * 2, "True value", base.GREY, "dash", 1.5, hoverinfo="name+y"))
    yaxis, margin = base.axis("x100 (m³/s)", range=[0, 3 * truth]), {"l": 64, "r": 8, "t": 4, "b": 8}
    return base.figure(traces, base.axis("", visible=False), yaxis, height, margin=margin, showlegend=False)


def chances_figure(chances: dict[str, np.ndarray], height: int = 420) -> go.Figure:
    traces = []
    for index, (name, each) in enumerate(chances.items()):
        traces.append(base.line(np.arange(1, each.size + 1), 100 * np.sort(each), f"{name} value", **base.style(index)))
    traces.append(base.line([1, each.size], [1, 1], "The 1% promised", base.GREY, "dash", 1.5))
    xaxis, yaxis = base.axis("Simulated records, safest first"), base.axis("True chance in a year (%)")
    return base.figure(traces, xaxis, yaxis, height)


def drift_figure(values: np.ndarray, line: np.ndarray, height: int = 420) -> go.Figure:
    years = np.arange(1, values.size + 1)
    traces = [base.points(years, values, "Simulated, with no trend"), base.line(years, line, "Its apparent trend")]
    return base.figure(traces, base.axis("Year"), base.axis("Annual flood (m³/s)"), height)
