"""The axes, points and map cells of the explorer file. Its script only scales them to the screen."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from plotly.colors import sample_colorscale

from freqcore import Advice
from freqcore.answers.defence import Defence
from freqcore.curves.plotting import axis_position, drawn_subset, observed_periods
from freqcore.series.sample import is_estimate
from freqcore.wording import figure, titled
from freqlab.figures.frequency import frequency_figure, period_axis
from freqlab.figures.order_maps import river_layer, simulated_layer
from freqlab.figures.orders import Layer
from freqlab.report.contents import Report
from freqlab.report.every_pair import AtPair, Orders, Sweep

_SHADES, _WEIGHT_AXES = 24, 8


def _round_values(low: float, high: float) -> list[float]:
    rough = (high - low) / 6
    power = 10 ** np.floor(np.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    return (np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step + 0.0).tolist()


def _axis(title: str, low: float, high: float, log: bool = False) -> dict[str, Any]:
    """The ends of a `log` axis are logarithms. Ticks that come first have the first claim to room."""
    values = _round_values(*((10**low, 10**high) if log else (low, high)))
    if log and high - low > 0.8:
        powers = range(int(np.floor(low)), int(np.ceil(high)) + 1)
        values = [first * 10.0**power for first in (1, 5, 2) for power in powers]
    ticks = [[value, f"{value:,.8g}".replace("-", "−")] for value in values]
    return {"title": title, "range": [low, high], "type": "log" if log else "linear", "ticks": ticks}


def curve_chart(report: Report, periods: np.ndarray) -> dict[str, Any]:
    """The axes suit the report's own pair and hold still, so that a change of the curve can be seen."""
    answer, display, sample = report.answer, report.display, report.answer.sample
    bands = [answer.request.band.band(answer.fit, periods)] if answer.design.band else []
    value_axis = frequency_figure(sample, {"": answer.fit}, periods, display, bands).to_dict()["layout"]["yaxis"]
    log, (low, high) = value_axis.get("type") == "log", map(float, value_axis["range"])
    paper = period_axis(periods, sample.rate, display.spacing, sample.period_unit)
    ticks = list(zip(paper["tickvals"], paper["ticktext"], strict=True))
    values = sample.values.to_numpy()
    shown = drawn_subset(values)
    observed = observed_periods(values, sample.tail, sample.rate, display.position)[shown]
    places = axis_position(observed, sample.rate, display.spacing).tolist()
    labels = [f"{date}: {figure(value)}" for date, value in zip(sample.dates(shown), values[shown], strict=True)]
    hidden, estimated = int((values <= 0).sum()) if log else 0, is_estimate(sample)[shown]
    key = "Observed, or hollow if estimated" if estimated.any() else "Observed"
    return {
        "x": {"title": f"Return period ({sample.period_unit})", "range": paper["range"], "ticks": ticks},
        "y": _axis(sample.quantity, low, high, log),
        "points": list(zip(places, values[shown].tolist(), labels, strict=True)),
        "estimated": np.flatnonzero(estimated).tolist(),
        "observed": f"{key} ({hidden:,} at or below 0 are off the log axis)" if hidden else key,
    }


def weights_charts(fits: list[AtPair], ranks: np.ndarray) -> list[dict[str, Any]]:
    """Axes from the shortest to the tallest. One for all pairs would flatten the weights of the usual ones."""
    weights = np.array([list(fit.weights.values()) for fit in fits])
    sizes = np.where(np.isfinite(weights), np.abs(weights), 0).max(axis=(1, 2))
    reaches = [1.05 * float(sizes.max())]
    while len(reaches) < _WEIGHT_AXES and reaches[0] / 3 > sizes.min():
        reaches.insert(0, reaches[0] / 3)
    x, signed = _axis("Rank, from the smallest value", 1, int(ranks[-1]) + 1), (weights < 0).any()
    return [{"x": x, "y": _axis("Weight", -reach if signed else 0, reach)} for reach in reaches]


def _edges(values: np.ndarray) -> list[float]:
    middles = (values[1:] + values[:-1]) / 2
    return [2 * values[0] - middles[0], *middles.tolist(), 2 * values[-1] - middles[-1]]


def _colouring(
    name: str, about: str, grids: list[np.ndarray], values: np.ndarray, top: float, unsafe: Any = ()
) -> dict[str, Any]:
    """The scale runs to the `top` percentile, so that the wildest corners do not use it up."""
    known = np.isfinite(values)
    low, high = np.percentile(values[known], [2, top]) if known.any() else (0, 0)
    shares = np.clip((np.where(known, values, low) - low) / (high - low or 1), 0, 1)
    return {
        "name": name,
        "about": about,
        "edges": [_edges(grid) for grid in grids],
        "shades": np.where(known, np.rint(shares * (_SHADES - 1)), -1).astype(int).tolist(),
        "unsafe": unsafe,
        "palette": sample_colorscale("Viridis", _SHADES),
        "ends": [f"{figure(low, 3)} or less", f"{figure(high, 3)} or more"],
    }


def _scored(layer: Layer, name: str, about: str, top: float) -> dict[str, Any]:
    grids = [axis.map_values() for axis in layer.pair.axes]
    table = layer.table.set_index(["order1", "order2"])

    def cells(column: str, empty: object) -> np.ndarray:
        found: Mapping[Any, Any] = table[column].to_dict()
        if layer.pair.unordered:
            found = {(b, a): value for (a, b), value in found.items()} | dict(found)
        return np.array([[found.get((a, b), empty) for b in grids[1].tolist()] for a in grids[0].tolist()])

    unsafe = np.argwhere(~cells(layer.safe, True)).tolist() if layer.safe else []
    colouring = _colouring(name, about, grids, 100 * cells(layer.column, np.nan), top, unsafe)
    return colouring | {"palette": colouring["palette"][::-1]}  # the best are brightest, as on the page


def map_chart(defence: Defence, found: Sweep, design_name: str) -> dict[str, Any]:
    """Coloured first as the report's map is, and then by the record's own design value."""
    answer, advice, colourings = defence.answer, defence.advice(), []
    if scores := defence.rivers:
        about = (
            f"The {scores.period_near(defence.T):g}-year flood from {scores.n} years, scored on the other years of "
            f"{scores.source}. Below 0 is better than the GEV."
        )
        layer = river_layer(scores, answer.model, defence.T)
        colourings.append(_scored(layer, "Real rivers: score against the GEV, %", about, 85))
    if isinstance(advice, Advice):
        layer = simulated_layer(advice, found.pair)
        about = "The error of the design value on records simulated like this one. Less is better."
        colourings.append(_scored(layer, f"Simulated: {layer.title}", about, 75))
    firsts, seconds = (grid.tolist() for grid in found.grids)
    results = [[found.at(a, b) for b in seconds] for a in firsts]
    values = np.array([[each.value if isinstance(each, AtPair) else np.nan for each in row] for row in results])
    about = f"This record's own {design_name} at each pair."
    colourings.append(_colouring(titled("Design value", answer.sample.unit), about, found.grids, values, 90))
    for each in colourings:  # real rivers were scored over a narrower range than some records' sliders have
        for name, axis, ends in zip("xy", found.pair.axes, each["edges"], strict=True):
            each[name] = _axis(axis.label, ends[0], ends[-1])
    edges = [_edges(grid) for grid in found.grids]
    return {"edges": edges, "colourings": colourings}


def named_pairs(defence: Defence, presets: Mapping[str, Orders]) -> dict[str, Orders]:
    """The advised pair, if there is one, and the method's own named ones."""
    advice = defence.advice()
    if not isinstance(advice, Advice) or not advice.orders:
        return dict(presets)
    first, second = advice.orders
    return {"The best pair" if advice.better_model else "The advised pair": (first, second), **presets}
