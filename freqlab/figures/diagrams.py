"""Moment ratio diagrams."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from freqcore.distributions import FAMILIES
from freqcore.regions.curves import AXES, Orders, bounds, family_curves, family_points
from freqcore.regions.ratios import weighted_mean
from freqlab.figures import base
from freqlab.figures.base import GREY, Trace

_TITLES = {
    "t2": "L-Cv",
    "t3": "L-skewness",
    "t4": "L-kurtosis",
    "cv": "Coefficient of variation",
    "skew": "Skew",
    "kurtosis": "Kurtosis",
    "lq3": "LQ-skewness",
    "lq4": "LQ-kurtosis",
    "tl3": "Trimmed L-skewness",
    "tl4": "Trimmed L-kurtosis",
}
_SHORT = {"gev": "Gen. extreme value", "glo": "Gen. logistic", "gpa": "Gen. Pareto", "gpa2": "Gen. Pareto"}
# What textbooks show. Other diagrams have no usual view, and follow the stations.
_CONVENTIONAL = {"t3": (-0.2, 0.6), "t4": (-0.1, 0.5)}
# The least that a chart spans, so that one station still has curves around it.
_LEAST_SPAN = {"skew": 2.5, "kurtosis": 9, "cv": 0.8, "t3": 0.45, "lq3": 0.45, "tl3": 0.45}
_STEADY: Trace = {"unselected": {"marker": {"opacity": 0.9}, "textfont": {"color": "white"}}}
_MARGIN = {"l": 60, "r": 165, "t": 44, "b": 76}  # style.css cuts the right one off a narrow chart
_LINE, _LETTER, _NARROWEST = 19, 17, 265  # pixels: of a name, of a lettered point, and of the plot


def _window(values: np.ndarray, needed: np.ndarray, name: str, conventional: bool) -> list[float]:
    """A few wild stations do not stretch it, but it always holds what is `needed`."""
    usual = np.percentile(values, [5, 95], method="nearest") if values.size > 10 else values
    low, high = (end(np.concatenate([usual, needed])) for end in (np.min, np.max))
    if conventional:
        start, end = _CONVENTIONAL[name]
        return [start if low > start + 0.01 else low - 0.03, end if high < end - 0.01 else high + 0.03]
    half = max(0.62 * (high - low), _LEAST_SPAN.get(name, 0.3) / 2)
    return [(low + high) / 2 - half, (low + high) / 2 + half]


def _inside(at: np.ndarray, window: list[list[float]]) -> np.ndarray:
    low, high = np.transpose(window)
    return ((at >= low) & (at <= high)).all(axis=1)


def _labels(lines: list[Trace], window: list[list[float]], pixels: int) -> list[dict[str, Any]]:
    """Names stand in the right margin, where nothing can cross them, in the order in which their curves leave."""
    (left, right), (bottom, top) = window
    leaving = []
    for line in lines:
        along = np.linspace(0, len(line["x"]) - 1, 3001)
        path = np.column_stack([np.interp(along, np.arange(len(line[side])), line[side]) for side in "xy"])
        if (seen := path[_inside(path, window)]).size:
            x, y = seen[seen[:, 0].argmax()]
            at_edge = right - x < 0.02 * (right - left)
            leaving.append(((y - bottom) / (top - bottom) * pixels + (right - x) / (right - left), y, at_edge, line))
    leaving.sort(key=lambda each: each[0])
    steps = _LINE * np.arange(len(leaving))
    wanted = np.array([each[0] for each in leaving]) - steps
    # Half way between pushing the crowded ones up and pushing them down.
    places = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
    places = np.clip(places, 0, pixels - _LINE * len(leaving) + _LINE) + steps
    labels = []
    for place, (height, y, at_edge, line) in zip(places, leaving, strict=True):
        colour, bold = line["line"]["color"], line["line"]["width"] > 3
        words = {"text": f"<b>{line['meta']}</b>" if bold else line["meta"], "font": {"color": colour, "size": 13}}
        leader = {"arrowhead": 0, "arrowwidth": 0.8, "arrowcolor": colour if at_edge else "rgba(0,0,0,0)"}
        where = {"xref": "paper", "x": 1, "yref": "paper", "y": (y - bottom) / (top - bottom), "xanchor": "left"}
        words["name"] = line["name"]
        labels.append(words | leader | where | {"ax": 20, "ay": height - place, "yanchor": "middle", "borderpad": 0})
    return labels


def _lettered(
    points: dict[str, np.ndarray], window: list[list[float]], pixels: int, family: str
) -> tuple[Trace, list[Trace]]:
    """The families without a shape, and the key to their letters. One that would hide another is only a dot."""
    codes = sorted(points, key=lambda code: code != family)
    names, at = [FAMILIES[code].label for code in codes], np.array([points[code] for code in codes])
    apart = np.abs(at[:, None] - at) / np.ptp(window, axis=1) * [_NARROWEST, pixels] > _LETTER
    shown = _inside(at, window) & [apart[index, :index].any(axis=1).all() for index in range(len(at))]
    letters = [name[0] if each else "" for name, each in zip(names, shown, strict=True)]
    words: Trace = {"mode": "markers+text", "textfont": {"size": 11, "color": "white"}, "text": letters}
    hover: Trace = {"hovertext": names, "hoverinfo": "text", "showlegend": False, **_STEADY}
    colours: Any = [base.BLUE if code == family else "#59616b" for code in codes]
    trace = base.points(at[:, 0], at[:, 1], "", colours, np.where(shown, _LETTER, 5), **words, **hover)
    trace["marker"]["opacity"] = 1
    key = [
        base.points([], [], name, colour, mode="markers+text", text=letter)
        for name, colour, letter in zip(names, colours, letters, strict=True)
        if letter
    ]
    return trace, key


def _curves(diagram: str, pair: Orders, kirby: float | None, family: str) -> list[Trace]:
    lines = []
    for index, (code, (x, y)) in enumerate(family_curves(diagram, pair).items()):
        name, width = _SHORT.get(code, FAMILIES[code].label.split(",")[0]), 4 if code == family else 1.7
        lines.append(base.line(x, y, FAMILIES[code].label, **base.style(index), width=width, meta=name))
    for index, (name, (x, y)) in enumerate(bounds(diagram, kirby).items()):
        lines.append(base.line(x, y, name, GREY, base.DASHES[-2:][index], 0.9, meta=name))
    return [line | {"hoverinfo": "name", "showlegend": False} for line in lines]


def diagram_figure(
    diagram: str,
    table: pd.DataFrame,
    chosen: str = "",
    moved: tuple[str, pd.DataFrame] | None = None,
    region: np.ndarray | None = None,
    pair: Orders = None,
    kirby: float | None = None,
    in_view: pd.DataFrame | None = None,
    family: str = "",
    height: int = 450,
    lasso: bool = False,
) -> go.Figure:
    """`moved` names and holds the stations' ratios after a change, and `region` is the chosen one's sampling region.

    The view holds all of `in_view`, and otherwise most of the stations. `family` is picked out.
    """
    columns, pixels = list(AXES[diagram]), height - _MARGIN["t"] - _MARGIN["b"]
    table = table.dropna(subset=columns)
    at, lines, traces = table[columns].to_numpy(), _curves(diagram, pair, kirby, family), []
    needed = [at[table.index == chosen], *([] if in_view is None else [in_view[columns].dropna().to_numpy()])]
    conventional = diagram == "l-kurtosis"
    if region is not None:
        if len(table) == 1:
            needed.append(region.T)
        fill: Trace = {"fill": "toself", "fillcolor": base.translucent(base.RED, 0.1), "hoverinfo": "skip"}
        traces.append(base.line(region[0], region[1], "Sampling region", base.RED, width=0.8, **fill))
    if moved is not None:
        after = moved[1].reindex(table.index)[columns].to_numpy()
        if len(table) <= 30:
            needed.append(after[np.isfinite(after).all(axis=1)])
        path = np.stack([at, after, np.full_like(at, np.nan)], axis=1).reshape(-1, 2)
        traces.append(base.line(path[:, 0], path[:, 1], "", GREY, width=1, hoverinfo="skip", showlegend=False))
        traces.append(base.points(after[:, 0], after[:, 1], moved[0], GREY, 6, "circle-open", hoverinfo="skip"))
    on_curves = np.hstack(list(family_curves(diagram, pair).values())).T
    needed.append(on_curves[[np.abs(on_curves - np.median(at, axis=0)).sum(axis=1).argmin()]])
    window = [_window(at[:, side], np.vstack(needed)[:, side], columns[side], conventional) for side in (0, 1)]
    traces += _stations(table, columns, chosen, int((~_inside(at, window)).sum()))
    labels = _labels(lines, window, pixels)
    named = {label["name"] for label in labels}
    aside = [line | {"name": line["meta"]} for line in lines if line["name"] in named]
    if special := family_points(diagram, pair):
        lettered, key = _lettered(special, window, pixels, family)
        traces.insert(0 if len(table) == 1 else len(traces), lettered)
        corner = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": 0, "yanchor": "top", "yshift": -54}
        if key:
            aside += key
            text = " · ".join(f"<b>{each['text']}</b> {each['name']}" for each in key)
            labels.append({"text": text, "showarrow": False, "font": {"size": 12}} | corner)
    # The names are placed for this view, so it holds still.
    frame: dict[str, Any] = {"showgrid": True, "showline": True, "mirror": True, "linecolor": GREY, "fixedrange": True}
    xaxis, yaxis = (base.axis(_TITLES[name], range=span, **frame) for name, span in zip(columns, window, strict=True))
    legend = {
        "orientation": "h",
        "yanchor": "bottom",
        "y": 1.01,
        "x": 0,
        "font": {"size": 12},
        "itemsizing": "constant",
        "bgcolor": "rgba(0,0,0,0)",
    }
    layout = {"annotations": labels, "legend": legend, "margin": _MARGIN | {"autoexpand": False}}
    return base.figure(
        lines + traces, xaxis, yaxis, height, aside=aside, dragmode="lasso" if lasso else False, **layout
    )


def _stations(table: pd.DataFrame, columns: list[str], chosen: str, beyond: int) -> list[Trace]:
    (x, y), n = table[columns].to_numpy().T, table["n"].to_numpy()
    sizes = (13 if len(table) < 60 else 9) * np.sqrt(n / n.max()).clip(0.3)
    name = f"{len(table):,} stations" + (f", {beyond:,} beyond the view" if beyond else "")
    more: Trace = {"customdata": list(table.index), "showlegend": len(table) > 1}
    more |= base.hover(table.index, "%{text}<br>%{x:.3f}, %{y:.3f}")
    more |= {"selected": {"marker": {"color": base.BLUE}}, **_STEADY}
    traces = [base.points(x, y, name, base.translucent(GREY, 0.85), sizes, **more)]
    if chosen in table.index:
        point = table.loc[[chosen], columns].to_numpy().T
        name = chosen if len(chosen) <= 50 else f"{chosen[:49].rstrip()}…"
        traces.append(base.points(point[0], point[1], name, base.RED, 12, "diamond", hoverinfo="skip", **_STEADY))
    if len(table) > 1:
        mean = weighted_mean(table, columns)[:, None]
        traces.append(
            base.points(mean[0], mean[1], "Regional mean", base.BLUE, 15, "cross", hoverinfo="skip", **_STEADY)
        )
    return traces
