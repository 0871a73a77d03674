"""A report's analysis as a Python script that needs only freqcore."""

import textwrap
from dataclasses import fields, replace
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from freqcore import FreqError, RatioPrior, Sample, __version__
from freqcore.answers.site import site_arguments
from freqcore.curves.curve import chronology_in
from freqcore.durations.curves import maxima_of
from freqcore.series.durations import duration_label
from freqcore.series.recipe import Recipe
from freqcore.series.sample import extension_of
from freqlab.report.contents import Report

_FACTS = ("variable", "unit", "tail", "rate", "period_unit", "series", "threshold", "excess", "observed_years")


def script(report: Report) -> str:
    """Users' text enters only through `ascii`, so it cannot become code."""
    answer, request = report.fitted, report.answer.request
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
    environment.filters |= {"literal": _literal, "keywords": _keywords, "sample": _sample, "frame": _frame}
    options = answer.model.options | {"zeros": request.zeros}
    if prior := answer.fit.options.get("prior"):  # as it was made for this station
        options["prior"] = prior
    if not request.band.rate_error:
        options["rate"] = answer.sample.rate  # a rate that is given is taken as known
    predictive, extension = answer.design.predictive, extension_of(answer.sample)
    return environment.from_string(files(__package__).joinpath("script.py.jinja").read_text(encoding="utf-8")).render(
        version=__version__,
        answer=answer,
        request=request,
        adopted=report.display.adopted if report.further_adopted else "",
        adopted_label=report.adopted.label,
        options=options,
        chronology=chronology_in(answer.fit),
        predictive=predictive is not None and not np.isnan(predictive).all(),
        magnitude=report.magnitude,
        taken_with=_rain_choices(request.recipe) if answer.record.kind == "continuous" else {},
        extension=extension,
        gauged=extension and replace(extension.gauged, values=extension.by_year),
        union=report.answer.by_seasons if request.two_seasons else None,
        lows=answer.low_flows() if request.low_flows else None,
        duration=_duration(report),
        by_duration=_by_duration(report),
        site=site_arguments(request.ungauged) if request.ungauged else None,
    )


def _duration(report: Report) -> dict[str, Any] | None:
    """The values behind the flow-duration curve, with each one's day counted from the first."""
    if not report.answer.request.low_flows:
        return None
    try:
        found = report.answer.flow_duration
    except FreqError:  # the report says why
        return None
    values, times = found.sample.values, pd.DatetimeIndex(found.sample.values.index).normalize()
    return {
        "values": _wrapped(values.tolist()),
        "days": _wrapped((times - times[0]).days.tolist()),
        "first": f"{times[0]:%Y-%m-%d}",
        "percentages": list(found.percentages),
    }


def _by_duration(report: Report) -> dict[str, Any] | None:
    """The maxima behind the curves across durations, and the arguments that fit and tabulate them."""
    if not report.answer.request.durations:
        return None
    found = report.answer.durations
    choice, band = found.choice, found.band
    fitting = {"dist": choice.model.dist, "method": choice.model.method, "joint": choice.joint, **choice.model.options}
    table = {"level": band.level, "replicates": band.replicates, "seed": band.seed, "allowance": choice.allowance}
    return {
        "samples": {duration_label(name): each for name, each in maxima_of(found.curves).samples.items()},
        "durations": list(map(duration_label, found.curves)),
        "fitting": fitting | {"extrapolate": choice.extrapolate, "total": found.depths},
        "periods": list(found.periods),
        "table": table | {"volume_unit": choice.volume_unit},
        "has_formula": found.formula is not None,
    }


def _rain_choices(recipe: Recipe) -> dict[str, Any]:
    """Those that the listed values already hold, and that nothing else in the script would show."""
    names = ["duration", "absent_dry", *(["sliding_correction"] if recipe.series == "maxima" else [])]
    return {name: getattr(recipe, name) for name in names if getattr(recipe, name)}


def _literal(value: Any) -> str:
    if isinstance(value, RatioPrior):
        numbers = {each.name: getattr(value, each.name) for each in fields(value) if each.repr}
        return f"fc.RatioPrior({_keywords(numbers)})"
    return ascii(value.tolist() if isinstance(value, np.generic | np.ndarray) else value)


def _keywords(options: dict[str, Any]) -> str:
    return ", ".join(f"{name}={_literal(value)}" for name, value in options.items())


def _wrapped(items: list[Any]) -> str:
    return textwrap.fill(ascii(items), 110, subsequent_indent=" " * 9, break_on_hyphens=False)


def _frame(table: pd.DataFrame | None) -> str:
    """A blank cell is written as None, since NaN has no literal."""
    if table is None:
        return "None"
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    lines = "".join(f"    {name!a}: {row!a},\n" for name, row in zip(table.index, rows, strict=True))
    return f"pd.DataFrame.from_dict({{\n{lines}}}, 'index', float, {table.columns.tolist()!a})"


def _sample(sample: Sample) -> str:
    index = sample.values.index
    if isinstance(index, pd.DatetimeIndex):
        when = f"pd.DatetimeIndex({_wrapped([time.isoformat() for time in index])})"
    else:
        when = f"pd.Index({_wrapped(index.tolist())}, name={index.name!a})"
    values = f"pd.Series(\n        {_wrapped(sample.values.tolist())},\n        {when},\n    )"
    facts = _keywords({name: getattr(sample, name) for name in (*_FACTS, *(["season"] if sample.season else []))})
    if sample.duration is not None:
        facts += f", duration=pd.Timedelta(seconds={sample.duration.total_seconds():.0f})"
    return f"fc.Sample(\n    {sample.station!a},\n    {values},\n    {facts},\n)"
