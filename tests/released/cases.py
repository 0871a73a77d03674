"""What programs, links and saved files did with release d938191. They reach it by public routes alone."""

import argparse
import contextlib
import dataclasses
import html
import inspect
import io
import json
import re
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

import freqcore as fc

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FILES = {path.stem: str(path) for path in (HERE / "data").iterdir()}
T = [2, 10, 100]


def first(name, **overrides):
    return next(iter(fc.read(FILES[name], **overrides).values()))


def plain(value):
    """As JSON holds it. Of a note, only the code is promised."""
    if isinstance(value, pd.DataFrame):
        return {name: plain(column.tolist()) for name, column in value.items()}
    if isinstance(value, pd.Series):
        return {"index": plain(value.index.tolist()), "values": plain(value.tolist()), "attrs": plain(value.attrs)}
    if dataclasses.is_dataclass(value):
        return plain({field.name: getattr(value, field.name) for field in dataclasses.fields(value)})
    if isinstance(value, dict):
        return {
            str(key): {note.code: True for note in each} if key == "notes" else plain(each)
            for key, each in value.items()
        }
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return value if isinstance(value, str | int | float | None) else str(value)


def attributes(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


def parameters(function):
    """Name, kind and default of each."""
    return [
        [each.name, each.kind.name, "required" if each.default is each.empty else _default(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def _default(value):
    return plain(value) if isinstance(value, str | int | float | tuple | None) else "computed"


def signatures():
    """None stands for an attribute. Only the classes that users build have their constructor pinned."""
    found = {}
    for name in fc.__all__:
        thing = getattr(fc, name)
        built = name in ("Record", "Note", "Band", "Goodness", "AmbiguousFile")
        found[name] = parameters(thing) if inspect.isfunction(thing) or built else None
        if inspect.isclass(thing):
            for member, value in inspect.getmembers(thing):
                if not member.startswith("_"):
                    found[f"{name}.{member}"] = parameters(value) if inspect.isfunction(value) else None
    return found


def whole_fit(x, *model, **options):
    fit = fc.fit(x, *model, **options)
    middle = float(np.median(x))
    return attributes(fit, "dist method options n tail rate zero_share params") | {
        "notes": (*fit.notes, *fit.notes_at(1000)),
        "levels": fit.return_level(T),
        "quantile": fit.quantile(0.9),
        "cdf": fit.cdf(middle),
        "period": fit.return_period(middle),
        "band": attributes(fit.band(T, replicates=200), "estimate lower upper level kind replicates failed"),
    }


def uncertainty():
    fit = fc.fit(first("annual").values, "gev", "ml")
    kinds = ("calibrated", "bootstrap", "studentized", "asymptotic", "profile")
    return {kind: fit.band(T, 0.8, kind, 300, 4) for kind in kinds} | {
        "default": fit.band(100),
        "rarity": fit.return_period_band(450, replicates=300),
        "errors": [fit.standard_error(T), fit.param_errors()],
        "goodness": fit.goodness(99, 2),
    }


def distribution():
    parent = fc.distribution("gev", xi=100, alpha=30, k=-0.1)
    values = [parent.quantile([0.1, 0.99]), parent.cdf(150), parent.pdf(150), parent.sample(4, seed=3)]
    return [attributes(parent, "dist params support"), *values, parent.lmoments(), parent.pwm(1, 2, 0)]


def many():
    fits = fc.fit_many([first("annual").values, [2] * 9, [0, 0, 3, 5, 4, 9, 7]], "gum", "ml", rate=2)
    found = attributes(fits, "ok failed fallback zero_share params")
    return [len(fits), found, fits.return_level(T), fits.quantile(0.5), bool(fits.reason(1))]


def region():
    pooled = fc.regional({name: each.values for name, each in fc.read(FILES["stations"]).items()}, 100, 1)
    found = attributes(pooled, "ratios left_out discordancy critical_discordancy H Z")
    return [found, pooled.growth("gev").params, pooled.band("gev", T), pooled.band("glo", 50, station="Simulated 03")]


def reading(name, **overrides):
    data = fc.read(FILES[name], **overrides)
    records = [
        attributes(record, "name unit kind variable observed_years")
        | {"count": len(record.values), "sum": record.values.sum(), "ends": record.values.iloc[[0, -1]]}
        for record in data.values()
    ]
    return [records, attributes(data.layout, "format separator decimal date_column value_column station_column")]


def ambiguous():
    try:
        fc.read(b"Date,Flow\n01/02/2001,5.5\n03/04/2002,6.5\n05/06/2003,7.5")
    except fc.AmbiguousFile as error:
        return [error.option, list(error.choices), isinstance(error, fc.FreqError), isinstance(error, ValueError)]


def daily():
    return first("daily").values


def deficits():
    events = fc.deficit_events(daily(), 0.5, 3, 5, 2)
    return [events, events.attrs]


LOG_LOGISTIC = {"dist": "ll2", "alpha": 1, "beta": 3}
MODELS = """ll2:gm ll2:gpwm ll2:logmom ll2:ml gev:lmom gev:lqmom glo:lmom gpa:lmom gum:pwm ln3:lmom ln2:ml pe3:mom
lp3:mom gam:gm wei:pwm wei2:gpwm gpa2:lmom kap:lmom wak:lmom wak4:lmom nor:mom logistic:ml exp:lmom uni:mom"""
CALLS = {
    **{code: lambda code=code: whole_fit(first("annual").values, *code.split(":")) for code in MODELS.split()},
    "orders": lambda: whole_fit(first("annual").values, "ll2", "gm", orders=(-1, 0.25), rate=2.5),
    "lq options": lambda: whole_fit(first("annual").values, "ln3", "lqmom", p=0.3, quantile_estimator="linear"),
    "zeros": lambda: whole_fit([0, 0, *first("annual").values], "ln2", zeros="conditional"),
    "minima, tail given": lambda: whole_fit(fc.annual_minima(daily()), "wei2", tail="lower"),
    "minima, tail forgotten": lambda: whole_fit(fc.annual_minima(daily()), "wei2"),
    "peaks, rate given": lambda: whole_fit(fc.peaks_over_threshold(daily(), 2), "gpa", rate=3.1),
    "peaks, rate forgotten": lambda: whole_fit(fc.peaks_over_threshold(daily(), 2), "gpa"),
    "deficits, rate forgotten": lambda: whole_fit(fc.deficit_events(daily(), 0.5)["volume"], "wei2"),
    "daily values": lambda: whole_fit(daily(), "ln2"),
    "uncertainty": uncertainty,
    "distribution": distribution,
    "fit_many": many,
    "regional": region,
    "lmoments": lambda: fc.lmoments(first("annual").values, 5),
    "annual_maxima": lambda: [fc.annual_maxima(daily()), fc.annual_maxima(daily(), 1, days=3, season=(11, 3))],
    "annual_minima": lambda: [fc.annual_minima(daily()), fc.annual_minima(daily(), 30, 1, completeness=0.5)],
    "peaks_over_threshold": lambda: fc.peaks_over_threshold(daily(), 5, 10),
    "deficit_events": deficits,
    "simulate": lambda: fc.simulate(fc.distribution(**LOG_LOGISTIC), ["ll2:gm:0:1", ("gev", "lmom")], 20, T, 200),
    "order_surface": lambda: fc.order_surface(fc.distribution(**LOG_LOGISTIC), "gm", 30, replicates=80).iloc[::60],
    **{f"read {name}": lambda name=name: reading(name) for name in sorted(FILES)},
    "read with overrides": lambda: reading("annual", unit="cfs", kind="events", missing=[506.9]),
    "AmbiguousFile": ambiguous,
}

COMMANDS = [
    "read annual",
    "read stations --station-column station",
    "fit annual",
    "fit annual --dist ll2 --method gm --orders -0.65 0.15 --return-periods 5 50 --level 0.8 --seed 3",
    "fit annual --dist ln3 --method lqmom --p 0.3 --alpha 0.1 --quantile-estimator linear --band bootstrap",
    "fit annual --dist wei2 --tail lower --to-unit cfs --band asymptotic --zeros keep",
    "fit annual --band profile",
    "fit events --dist wei2 --observed-years 19",
    "fit events --dist wei2 --per-event",
    "fit stations --all --dist gum --return-periods 100",
    "fit daily --dist ln2 --days 3 --start-month 1 --completeness 0.5",
    "fit daily --series minima --dist wei2 --season 5 9",
    "fit daily --series peaks --threshold 2 --separation-days 10 --dist gpa",
    "fit daily --series peaks --exceeded 5 --dist gpa2 --method ml",
    "fit daily --series deficits --smooth-days 3 --pool-days 5 --min-days 2 --measure duration --dist gam",
    "fit daily --series deficits --threshold 17.3 --unit m3/s --to-unit cfs --dist wei2",
    "fit daily --series all --dist ln2",
]


def run(program, *words):
    (entry,) = entry_points(group="console_scripts", name=program)
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as errors:
        status = entry.load()(list(map(str, words)))
    return status, out.getvalue(), errors.getvalue()


def command(line):
    verb, file, *flags = line.split()
    status, out, errors = run("freqcore", verb, FILES[file], *flags, "--json")
    assert (status, errors) == (0, "")
    result = json.loads(out)
    for part in (result, *result["stations"]):
        part["notes"] = {note["code"]: isinstance(note["message"], str) for note in part["notes"]}
        if "variable" in part:  # words for people, like a note's message
            part["variable"] = isinstance(part["variable"], str)
    return result


def flags(program, *words):
    """Each flag of a command, with its default, its count of values and its choices."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=StopIteration) as parse:
        with contextlib.suppress(StopIteration):
            run(program, *words)
        parser = parse.call_args[0][0]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            parser = action.choices[words[0]]
    return {
        flag: {"default": plain(each.default), "nargs": each.nargs, "choices": dict.fromkeys(each.choices or (), True)}
        for each in parser._actions
        for flag in each.option_strings
    }


PROGRAMS = ["freqcore read", "freqcore fit", "freqlab", "freqlab report"]


def rows(markup, name):
    body = re.search(rf'(?s)aria-label="{name}".*?</table>', markup)[0]
    found = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in body.split("<tr>")]
    return [list(map(html.unescape, row)) for row in found if row]


def design_values(markup):
    """Return period, value and limits."""
    return [row[:4] for row in rows(markup, "Design values")]


def reported(folder, file, *flags):
    status, _, errors = run("freqlab", "report", file, "-o", folder / "report.html", *flags)
    markup = (folder / "report.html").read_text(encoding="utf-8")
    return {
        "status": status,
        "complaint": errors,
        "station": html.unescape(re.search("<h1>(.*?)</h1>", markup)[1]),
        "design values": design_values(markup),
        "parameters": [row[1] for row in rows(markup, "Parameters")],
        "summary": dict(rows(markup, "Summary")),
    }


REPORTS = ["annual", "daily --series minima --days 30 --dist wei2 --return-periods 10 1000 --level 0.8"]
SAVED = sorted(path.name for path in (HERE / "saved").iterdir())
ADDRESSES = ["", "fit", "orders", "compare", "diagrams", "region", "simulate", "learn", "report"]
LINKS = [
    "",
    "l1=-0.3&l2=0.2&per_event=true&periods=10,+200&level=80&seed=5&replicates=500",
    "method=gpwm&r1=0.5&r2=1.5&observed_years=21&band=bootstrap&aside=1981-01-10",
    "example=fish-maxima",
    "example=fish-maxima&dist=ln3&method=lqmom&p=0.3&alpha=0.1&quantile_estimator=linear&first_year=1985&last_year=2010",
    "example=fish-maxima&dist=wei2&tail=lower&to_unit=ft³/s&band=asymptotic&zeros=keep",
    "example=usgs-daily",
    "example=usgs-daily&threshold_rule=value&threshold=100&to_unit=ft³/s&separation_days=10",
    "example=usgs-daily&series=maxima&maxima_days=3&maxima_start=1&completeness=50&dist=ln2",
    "example=usgs-daily&series=minima&minima_days=30&season_first=5&season_last=10&dist=wei2",
    "example=usgs-daily&series=deficits&threshold_rule=month&month=6&smooth_days=3&pool_days=5&min_days=2&dist=gam",
    "example=usgs-daily&series=deficits&deficits_exceeded=80&measure=intensity&dist=wei2",
    "example=usgs-daily&series=all&dist=ln2",
    "example=simulated-region&station=Simulated+03&dist=glo",
]


def follow(query, page="report"):
    app = AppTest.from_file(str(ROOT / (f"pages/{page}.py" if page else "app.py")), default_timeout=120)
    app.query_params.update(dict(parse_qsl(query, keep_blank_values=True)))
    app.run()
    assert not app.exception
    assert not [warning.value for warning in app.warning if "was not used" in warning.value]
    return app


def linked(query):
    return design_values("".join(element.proto.body for element in follow(query).get("html")))
