"""The explorer of one station as one HTML file, which needs neither a server nor a network."""

import base64
import re
from dataclasses import replace
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
import numpy as np
from markupsafe import Markup

from freqcore import Advice, FreqError, __version__
from freqcore.answers.defence import Defence
from freqcore.curves.curve import fitted_of
from freqcore.curves.naming import name_at
from freqcore.curves.plotting import axis_position, drawn_subset, period_grid
from freqcore.estimation.model import METHODS
from freqcore.io.origins import file_notes
from freqcore.printing import as_html, cell_text
from freqcore.simulation.station import Lookup
from freqlab.report import explorer_charts, tables
from freqlab.report.contents import Report, source_table
from freqlab.report.every_pair import AtPair, Sweep, sweep
from freqlab.report.payload import Layer, packed

HOLDS_DATA = "holds the station's data, so share it only where you may share them."
MOST_BYTES = 6_000_000
_CURVE_POINTS, _MOST_RANKS, _MOST_ROWS = 24, 60, 400


class ExplorerFile(NamedTuple):
    """The file, the number of pairs in it, and whether time ran out before the finest grid of them."""

    content: bytes
    pairs: int
    thinned: bool


def explorer_file(report: Report, seconds: float) -> ExplorerFile:
    """Write the explorer of a report's sample, family and method. It opens at the report's pair of orders.

    Parameters
    ----------
    report : Report
        Its model must have orders, and a fit at them.
    seconds : float
        The processor time to spend on the pairs. If the bands are slow, the sliders take larger steps.

    Returns
    -------
    ExplorerFile
    """
    report = _with_headline_row(report)
    answer, sample, model = report.answer, report.answer.sample, report.answer.model
    assert model.pair
    values, defence = fitted_of(answer.fit).sample, Defence(answer)
    pair = model.pair.for_sample(values[values > 0])
    tabled = answer.request.periods
    periods = np.union1d(period_grid(answer.fit.n, sample.rate, max(tabled), _CURVE_POINTS), tabled)
    ranks = drawn_subset(values, _MOST_RANKS)
    named = explorer_charts.named_pairs(defence, pair.presets)
    found = sweep(answer, pair, named.values(), periods, ranks, seconds)
    fits = [each for each in found.results.values() if isinstance(each, AtPair)]
    name, advice = name_at(answer.fit, answer.request.period), defence.advice()
    held = {label: at for label, at in named.items() if all(map(np.isin, at, found.grids))}
    axes = [
        {"label": axis.label, "help": axis.help, "low": grid[0], "high": grid[-1], "step": axis.step}
        for axis, grid in zip(pair.axes, found.grids, strict=True)
    ]
    data = _cards(found) | {
        "axes": axes,
        "named": [["The pair that the file opens at", model.orders], *held.items()],
        "name": name,
        "periods": [cell_text(each) for each in fits[0].table.iloc[:, 0]],
        "table": _lines(found, fits[0], axis_position(periods, sample.rate, report.display.spacing), ranks),
        "curve": explorer_charts.curve_chart(report, periods),
        "weights": explorer_charts.weights_charts(fits, ranks),
        "map": explorer_charts.map_chart(defence, found, name),
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    listed = tables.values_table(sample)
    page = environment.from_string(_text_of("report/explorer.html.jinja")).render(
        sample=sample,
        model=model,
        method=METHODS[model.method].label,
        holds_data=HOLDS_DATA,
        columns=fits[0].table.columns,
        advice=" ".join(advice.reasons[:2]) if isinstance(advice, Advice) else f"There is none. {advice}",
        notes=[*report.remarks, *file_notes(report.source.dataset, answer.record)],
        sentences=answer.design.method_sentences,
        band=answer.request.band,
        found=found,
        source=Markup(as_html(source_table(report.source, answer.record), "Source")),
        aside=Markup(as_html(tables.aside_table(answer.prepared, sample.set_aside), "Values set aside")),
        values=Markup(as_html(listed.iloc[:_MOST_ROWS], "Values")),
        unlisted=max(len(listed) - _MOST_ROWS, 0),
        version=__version__,
        data=data,
        script=Markup(_script()),
    )
    if len(content := page.encode()) >= MOST_BYTES:
        raise FreqError(f"The explorer would be {len(content) / 1e6:.1f} MB, and may be 6. Give fewer return periods.")
    return ExplorerFile(content, len(found.results), found.thinned)


def _with_headline_row(report: Report) -> Report:
    """The design value that leads the file is a row of its table, so the verdict covers it."""
    answer = report.answer
    if not answer.model.pair:
        raise FreqError(
            f"{answer.model.label} has no pair of orders to explore. Choose a method that has, such as the "
            "log-logistic by generalized moments."
        )
    T = float(answer.headline.periods[0])
    request = replace(answer.request, periods=tuple(sorted({*answer.request.periods, T})), design_period=T)
    return replace(report, answer=replace(answer, request=request))


def _cards(found: Sweep) -> dict[str, Any]:
    """All that is said of each pair. Many pairs share a sentence, so a card gives it by its place in a list."""
    sentences: dict[str, int] = {}

    def places(said: Any) -> list[int]:
        return [sentences.setdefault(sentence, len(sentences)) for sentence in said]

    def card(result: AtPair | str) -> dict[str, Any]:
        if isinstance(result, str):
            return {"standing": "none", "reasons": places([result])}
        return {
            "standing": result.standing,
            "headline": result.headline,
            "band": result.band,
            "reasons": places(result.verdict.reasons),
            "warnings": places(note.message for note in result.notes if note.severity == "warning"),
            "notes": places(note.message for note in result.notes if note.severity != "warning"),
            "weights": places(result.weights),
            "cells": [list(map(cell_text, row[1:])) for row in result.table.to_numpy().tolist()],
        }

    cards = [card(result) for result in found.results.values()]
    return {"cards": cards, "sentences": list(sentences), "places": found.places.tolist()}


def _lines(found: Sweep, example: AtPair, x: np.ndarray, ranks: np.ndarray) -> str:
    """The curves and the weights, in the table that the page's sliders use. A pair with no fit has NaN."""

    def lookup(rows_of: Any) -> Lookup:
        missing = np.full(np.shape(rows_of(example)), np.nan)
        rows = [rows_of(each) if isinstance(each, AtPair) else missing for each in found.results.values()]
        return Lookup(np.vstack(rows), len(missing) * found.places[..., None] + np.arange(len(missing)))

    layers = {
        "curve": Layer(lookup(lambda fit: fit.curve), x),
        "weights": Layer(lookup(lambda fit: list(fit.weights.values())), ranks + 1),
    }
    return base64.b64encode(packed(found.grids, layers)).decode()


def _text_of(path: str) -> str:
    return files("freqlab").joinpath(path).read_text(encoding="utf-8")


def _script() -> str:
    """The page's script and the file's own as one module, since a lone file can import no other."""
    modules = (_text_of(f"ui/explorer/{name}.js") for name in ("explorer", "drawing", "offline"))
    return re.sub(r"(?m)^import [^;]*;\n", "", "\n".join(modules))
