"""Widgets for the entries of the settings table. The analysis holds the value; a widget only shows and changes it."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from freqcore import FreqError
from freqcore.advice.reasons import pair_name
from freqcore.assessment.candidates import is_river_floods
from freqcore.backtesting.pair_scores import river_scores
from freqcore.estimation.model import METHODS, Model
from freqcore.wording import exact, figure, listed
from freqlab.state.changes import model_with
from freqlab.state.setting_types import MOST_MODELS, Number, Numbers, OneOf
from freqlab.state.settings import EVERY_MODEL, METHOD_NAMES, SETTINGS, settings_of
from freqlab.state.typed_numbers import could_be_one_number
from freqlab.text import for_markdown
from freqlab.ui import explorer, parts, session, show
from freqlab.ui.explorer.station import readout


def bound(name: str, value: Any, store: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand its changes to `store`."""
    place, editions = f"{st.session_state['page']}-{name}", st.session_state.setdefault("editions", Counter())
    # A slow browser sends a replaced value back with its next click, as if chosen. So a new value gets a new widget.
    if st.session_state.get(f"{place}#{editions[place]}", value) != value:
        editions[place] += 1
    key = f"{place}#{editions[place]}"
    # Assigning an unchanged value would snap a slider back under the user's hand.
    if st.session_state["new-widgets"] or key not in st.session_state:
        st.session_state[key] = value

    def changed() -> None:
        nonlocal value
        # Streamlit calls back for a widget that has gone, too, when the browser repeats its value.
        if st.session_state[key] != value:
            value = st.session_state[key]
            store(value)

    return {"key": key, "on_change": changed}


def _arguments(name: str, value: Any = None, store: Callable[[Any], object] | None = None) -> dict[str, Any]:
    setting = SETTINGS[name]
    shown = session.current().settings.plain(name) if value is None else value
    binding = bound(name, shown, store or (lambda new: session.change(**{name: new})))
    return {"label": setting.label, "help": setting.help} | binding


def _options(name: str, options: Mapping[str, str] | None) -> Mapping[str, str]:
    setting = SETTINGS[name]
    return setting.options if options is None and isinstance(setting, OneOf) else options or {}


def _one_of(name: str, options: Mapping[str, str] | None) -> dict[str, Any]:
    words = _options(name, options)
    value = session.current().settings.plain(name)
    shown = value if value in words else next(iter(words))
    return {"options": list(words), "format_func": lambda code: words.get(code, code)} | _arguments(name, shown)


def _range(name: str) -> dict[str, Any]:
    setting = SETTINGS[name]
    assert isinstance(setting, Number)
    return {"min_value": setting.low, "max_value": setting.high, "step": setting.step} | _arguments(name)


def _relabelled(arguments: dict[str, Any]) -> dict[str, Any]:
    """The browser reports a choice by its label, so it must be told the value again whenever the labels change."""
    key, labels = arguments["key"], hash(tuple(map(arguments["format_func"], arguments["options"])))
    if st.session_state.get(f"{key}-labels") != labels:
        st.session_state.update({key: st.session_state[key], f"{key}-labels": labels})
    return arguments


def _starting(parameter: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """With the value as the widget's default too. A browser that missed it sends the default back as a choice."""
    value = st.session_state[arguments["key"]]
    if parameter == "index":
        value = arguments["options"].index(value) if value in arguments["options"] else 0
    return {parameter: value} | arguments


def select(name: str, options: Mapping[str, str] | None = None, **more: Any) -> str:
    if "key" in more:  # bound by the caller, whose value must not be written over
        words, setting = _options(name, options), SETTINGS[name]
        more = {"label": setting.label, "help": setting.help, "options": list(words), "format_func": words.get} | more
        return st.selectbox(**_starting("index", _relabelled(more)))
    return st.selectbox(**_starting("index", _relabelled(_one_of(name, options) | more)))


def segments(name: str, options: Mapping[str, str] | None = None, **more: Any) -> str:
    arguments = _starting("default", _one_of(name, options))
    return st.segmented_control(**arguments, required=True, label_visibility="collapsed", **more)


def several(name: str, options: Mapping[str, str], shown: Sequence[str] = (), **more: Any) -> list[str]:
    chosen = [code for code in shown or session.current().settings.plain(name) if code in options]
    arguments: dict[str, Any] = {"options": list(options), "format_func": lambda code: options.get(code, code)}
    return st.multiselect(**_starting("default", _relabelled(arguments | _arguments(name, chosen) | more)), wrap=True)


def models(name: str, shown: Sequence[Model] = ()) -> list[str]:
    analysis = session.current()
    offered = [*analysis.settings[name], analysis.model, *analysis.settings.pinned_models, *EVERY_MODEL]
    labels = {model.code: model.label for model in offered}
    return several(name, labels, [model.code for model in shown], max_selections=MOST_MODELS)


def slider(name: str, **more: Any) -> Any:
    return st.slider(**_starting("value", _range(name) | more))


def number_box(
    name: str, label: str, value: float, read: Callable[[str], float], store: Callable[[float], object], **more: Any
) -> None:
    """A box for one number. It is a text box, since a browser's number box drops a comma or a − without a word.

    Parameters
    ----------
    name, label : str
        The widget's name within the page, and what the user sees.
    value : float
        The number in use.
    read : callable
        Gives the number for a text. If it raises FreqError, the text stays in the box and the reason is shown.
    store : callable
        Is given a new number.
    **more
        For the text box.
    """
    state, place = st.session_state, f"{st.session_state['page']}-{name}-refused"

    def take(typed: str) -> None:
        state.pop(place, None)
        try:
            new = read(typed)
        except FreqError as error:
            state[place] = value, typed, f"{error} The value in use is still {exact(value)}."
        else:
            store(new)

    if place in state and (state["new-widgets"] or state[place][0] != value):
        del state[place]
    _, shown, refusal = state.get(place, (value, exact(value), ""))
    st.text_input(label, **_starting("value", bound(name, shown, take)), **more)
    if refusal:
        show.problem(refusal)


def number(name: str, **more: Any) -> Any:
    setting, value = SETTINGS[name], session.current().settings[name]
    assert isinstance(setting, Number)
    more.pop("format", None)  # every digit is shown
    label, more = more.pop("label", setting.label), {"help": setting.help} | more
    number_box(
        name, label, value, partial(setting.read, field=label), lambda new: session.change(**{name: new}), **more
    )
    return value


def station() -> None:
    analysis = session.current()
    if len(analysis.source.dataset) > 1:
        names = {name: name for name in analysis.source.dataset}
        select("station", names, **bound("station", analysis.record.name, lambda name: session.change(station=name)))


def period(**more: Any) -> float:
    return number("T", label=f"Return period ({session.current().sample.period_unit})", **more)


def periods() -> None:
    """It shows one that was chosen on another page too, so that it can be taken out here."""
    shown = None
    with suppress(FreqError):  # said beside the table
        shown = SETTINGS["periods"].plain(session.current().settings.table_periods)
    text("periods", shown)


def switch(name: str, **more: Any) -> bool:
    return st.toggle(**_starting("value", _arguments(name) | more))


def text(name: str, shown: str | None = None, store: Callable[[str], object] | None = None, **more: Any) -> str:
    place = f"{st.session_state['page']}-{name}-typed"

    def take(typed: str) -> None:
        (store or (lambda new: session.change(**{name: new})))(typed)
        st.session_state[place] = typed, session.current().settings.held(name)

    in_box = st.text_input(**_starting("value", _arguments(name, shown, take) | more), max_chars=300)
    typed, values = st.session_state.get(place, ("", ()))
    is_current_list = isinstance(SETTINGS[name], Numbers) and values == session.current().settings.held(name)
    if is_current_list and could_be_one_number(typed) and ",000" not in typed:
        reading = f"“{typed}” was read as the list {listed(map(exact, values))}."
        st.warning(for_markdown(f"{reading} For one number, write {typed.replace(',', '')}."))
    return in_box


def _pooled_controls() -> None:
    """The family is that of the growth curve. Any method goes back to the station's own record."""
    select("growth", label="Family")
    own = {code: METHOD_NAMES[code] for code in session.current().model.family.methods}
    binding = bound("method", "pooled", lambda method: session.change(method=method))
    select("method", {"pooled": "Pooled with the region"} | own, **binding)


def model_controls() -> None:
    if session.current().settings.pooled:
        _pooled_controls()
        return
    select("dist")
    select("method", {code: METHOD_NAMES[code] for code in session.current().model.family.methods})


def order_controls(model: Model, T: float | None = None) -> None:
    """The options of `model`. Changing one makes it the current model, if it was not."""
    kept = {"dist": model.dist, "method": model.method}
    if model.pair:
        parts.part(_orders, kept, T)
    for choice in METHODS[model.method].choices(model.family):
        store = partial(lambda name, new: session.change(**kept, **{name: new}), choice.name)
        select(choice.name, **bound(choice.name, session.current().settings[choice.name], store))


def _orders(kept: dict[str, str], T: float | None) -> None:
    analysis = session.current()
    model = model_with(analysis.document, **kept)
    pair, caption, presets = analysis.pair_of(model), "", {}
    of_orders = T is not None  # that page studies the annual sample's fit
    with suppress(FreqError):  # the chart says why
        T = T or analysis.document.answer.request.design_period or analysis.settings.table_periods[-1]
        sample = analysis.sample
        if is_river_floods(sample) and (scores := river_scores(model, len(sample.values))):
            presets[f"Best on real rivers {pair_name(scores.best(T))}"] = scores.best(T)
        if model == analysis.model:  # a pair that is not the fit has no value to show
            fit = analysis.one_curve if of_orders else analysis.fit
            caption = readout(sample, T).replace("{}", figure(fit.return_level(T)))

    def store(orders: list[float]) -> None:
        parts.change_parts(**settings_of(model.at(*orders)))

    explorer.sliders(pair.axes, model.orders, store, caption)
    _preset(model, presets | dict(pair.presets))


def _preset(model: Model, presets: Mapping[str, tuple[float, float]]) -> None:
    orders = sorted(model.orders) if model.pair and model.pair.unordered else model.orders
    named = [name for name, at in presets.items() if math.dist(at, orders) < 1e-6]

    def choose(preset: str | None) -> None:
        parts.change_all(**settings_of(model.at(*presets[preset]) if preset else model))

    binding = bound(f"preset-{model.dist}-{model.method}", named[0] if named else None, choose)
    hint = "The pairs that the papers use and, for annual floods, the one that real rivers favour."
    st.selectbox("Named pair", list(presets), placeholder="Your own pair", help=hint, **binding)


def typed_orders(model: Model) -> None:
    """For orders that lie between the steps of a slider, or beyond its ends."""
    assert model.pair
    with st.container(horizontal=True, gap="xsmall"):
        for axis, order in zip(model.pair.axes, model.orders, strict=True):
            setting = SETTINGS[axis.name]
            assert isinstance(setting, Number)
            store = partial(lambda name, new: session.change(**settings_of(model) | {name: new}), axis.name)
            number_box(axis.name, axis.label, order, partial(setting.read, field=axis.label), store, width=120)
