"""An example-based analysis as the query of a link, and back."""

import json
from collections.abc import Mapping
from dataclasses import replace

from freqcore.examples import EXAMPLES
from freqcore.series.units import conversions
from freqlab.state import opening
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.report_settings import FIELDS
from freqlab.state.scopes import SCOPES, Place
from freqlab.state.settings import LESSON_SETTINGS, SETTINGS

_INFERRED = ("own_model", "tuned")  # a link has these only where the rest of it would suggest otherwise
_OWN_WORDS = (*FIELDS, "site_name")


def _from_example(start: Document, values: Mapping[str, object]) -> Document:
    """A link gives the settings shown, as far as they differ from those that the example shows first."""
    moves = values.keys() & {"station", "series", "network"}  # to a place that may have other settings
    shown = {name: start.settings.plain(name) for name in SCOPES} if moves else {}
    document = start.with_settings(**shown | dict(values))
    usual, model = start.settings.model, document.settings.model
    inferred = {
        "own_model": (model.dist, model.method) != (usual.dist, usual.method),
        "tuned": bool(model.pair and model.orders != model.pair.default),
    }
    return document.with_settings(**{name: values.get(name, value) for name, value in inferred.items()})


def _without_fields(document: Document) -> Document:
    """The report's fields are the user's own words, so no link holds or sets them."""
    for name in _OWN_WORDS:
        document = document.without(name, Place())
    return document


def query_of(document: Document) -> dict[str, str]:
    """What differs from the example as it first loads. Nothing about a user's own data goes into an address."""
    code = document.source.example
    if not code:
        return {}
    document = _without_fields(document)
    start, now = replace(document, choices=opening.example_choices(code)), document.settings
    changed = [name for name in now.differing(start.settings) if name not in _INFERRED]
    opened = _from_example(start, {name: now.plain(name) for name in changed})
    unexpected = {name: now[name] for name in _INFERRED if opened.settings[name] != now[name]}
    query = {name: now.as_text(name) for name in (*changed, *unexpected)}
    if elsewhere := document.differences(opened.with_settings(**unexpected)):
        query["elsewhere"] = json.dumps(elsewhere, separators=(",", ":"))
    return query if code == opening.FIRST_EXAMPLE else {"example": code} | query


def lesson_query(document: Document) -> dict[str, str]:
    """The lesson and its sliders. They say nothing of the data, so a link may hold them whatever is loaded."""
    now = document.settings
    return {name: now.as_text(name) for name in LESSON_SETTINGS if now[name] != SETTINGS[name].default}


def analysis_at(query: Mapping[str, str]) -> tuple[Analysis, list[str]]:
    """The analysis that a link describes, and a message for each value that had to give way to its default."""
    given, values, messages = dict(query), {}, []

    def refuse(name: str, text: str, reason: object) -> None:
        messages.append(f"The link's {name[:40]} = “{text[:60]}” was not used: {str(reason).rstrip('.')}.")

    code, elsewhere = given.pop("example", opening.FIRST_EXAMPLE), given.pop("elsewhere", "[]")
    if code not in EXAMPLES:
        refuse("example", code, f"it must be one of {', '.join(EXAMPLES)}")
        code = opening.FIRST_EXAMPLE
    start = opening.example(code)
    for name, text in given.items():
        try:
            if name not in SETTINGS:
                raise ValueError("there is no such setting")
            if name in _OWN_WORDS:
                raise ValueError("a link cannot write into the report")
            if name == "station" and text not in start.source.dataset:
                raise ValueError("the example has no such station")
            if name in ("to_unit", "threshold_unit") and text and text not in conversions(start.record.unit):
                raise ValueError("the example cannot be converted to it")
            values[name] = SETTINGS[name].check(text)
        except ValueError as reason:
            refuse(name, text, reason)
    document = _from_example(start, values)
    try:
        document = _without_fields(document.with_differences(json.loads(elsewhere)))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        refuse("elsewhere", elsewhere, "it is cut short or changed, so choices for other stations and series are lost")
    if "method" in given and document.settings.method != document.settings.model.method:
        refuse("method", given["method"], f"it cannot fit the {document.settings.model.family.label} family")
    return Analysis(document), messages
