"""The suggested model and the verdict, each with its buttons."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from freqcore import FreqError
from freqcore.assessment.suggestion import blend_if_floods, national_model, suggest, with_orders
from freqcore.assessment.verdict import Remedy, remedies
from freqcore.curves.blended import OWN_CURVE
from freqcore.curves.design_values import Design
from freqcore.curves.historic import BULLETIN, uses_history, with_history
from freqcore.estimation.model import Model
from freqlab.state.analysis import Analysis
from freqlab.state.changes import start_station_at, with_suggested_model
from freqlab.state.opening import AS_IN_BULLETIN
from freqlab.state.settings import settings_of
from freqlab.text import for_markdown
from freqlab.ui import parts
from freqlab.ui.site import script

_BOXES: dict[str, tuple[Callable[..., object], str]] = {
    "good": (st.success, "check_circle"),
    "doubtful": (st.warning, "help"),
    "poor": (st.warning, "cancel"),
}
_LATER_WEIGHTING = Remedy("Weight the skew as PeakFQ 7.5.1 does (hwn)", choices={"weighting": "hwn"})


def _take(analysis: Analysis, way: Remedy) -> None:
    if "first_year" in way.choices:
        analysis.apply(start_station_at, way.choices["first_year"])
    elif way.model == BULLETIN:
        analysis.change(**AS_IN_BULLETIN)
    elif way.model and way.model == suggest(analysis.sample).model:
        analysis.apply(with_suggested_model)
    else:
        analysis.change(**(settings_of(way.model) if way.model else {}), **way.choices)
    parts.change_all()


def _button(analysis: Analysis, way: Remedy, key: str, icon: str, help: str | None = None) -> None:
    label = for_markdown(way.words)
    st.button(label, key, help, _take, (analysis, way), type="tertiary", icon=f":material/{icon}:")


def verdict(analysis: Analysis, design: Design) -> None:
    found = design.verdict
    box, icon = _BOXES[found.level]
    with st.container(key=f"verdict-{found.level}", gap=None):
        box(f"**{found.level.capitalize()}.** {for_markdown(' '.join(found.reasons))}", icon=f":material/{icon}:")
        for index, way in enumerate(remedies(found)):
            _button(analysis, way, f"way-{index}", "arrow_forward")
        if note := next((note for note in design.notes if note.code == "other_weighting"), None):
            _button(analysis, _LATER_WEIGHTING, "way-weighting", "arrow_forward", for_markdown(note))


def _offer_blend(analysis: Analysis) -> None:
    if blend := blend_if_floods(analysis.sample):
        way = Remedy("River floods? Borrow from other rivers", blend, {"prior_source": "shipped"})
        why = "No heading or unit says what these values are. For a short record of floods, borrowing does better."
        _button(analysis, way, "way-borrow", "arrow_forward", why)


def borrowing(analysis: Analysis) -> None:
    """Under the Data page's design value: what the suggested model borrowed, and the way to the other choice."""
    suggested, reason = suggest(analysis.sample)
    if analysis.model != suggested or analysis.combined:
        return
    if not suggested.prior:
        _offer_blend(analysis)
    elif analysis.settings.prior_source == "shipped":
        st.caption(for_markdown(reason))
        alone = Model.of(suggested.dist, "lmom")
        _button(analysis, Remedy(OWN_CURVE, alone), "way-alone", "arrow_forward", alone.label)


def suggestion(analysis: Analysis) -> None:
    if analysis.settings.pooled or analysis.combined:  # these are all single curves of the station's own record
        return
    with suppress(FreqError), st.container(gap=None):  # the chart says why there is no sample
        (suggested, reason), model = suggest(analysis.sample), analysis.model
        has_history = analysis.document.answer.has_history
        on_history = model == BULLETIN or (has_history and uses_history(model) and analysis.settings.with_history)
        if model == suggested and (not model.prior or analysis.settings.prior_source == "shipped"):
            st.caption(for_markdown(f"Suggested. {reason}"))
            _offer_blend(analysis)
        elif not on_history:  # the suggestion knows only the gauged values
            way = Remedy(f"Suggested: {suggested.label}", suggested)
            _button(analysis, way, "way-suggested", "lightbulb", for_markdown(reason))
            own, why = suggest(analysis.sample, borrow=False)
            if own not in (model, suggested):
                way = Remedy(f"Suggested without borrowing: {own.label}", own)
                _button(analysis, way, "way-own", "lightbulb", for_markdown(why))
        custom = national_model(analysis.sample, analysis.source.dataset.layout.format)
        if custom and custom[1] not in (model, suggested):
            words = "Bulletin 17C" if custom[1] == BULLETIN else f"As in {custom[0]}"
            _button(analysis, Remedy(words, custom[1]), "way-national", "flag", f"{custom[1].label}, as in {custom[0]}")
        if has_history and not uses_history(model):
            way = Remedy("Use the historic floods", with_history(model), {"with_history": True})
            _button(analysis, way, "way-history", "history", with_history(model).label)
        if not model.pair and model != BULLETIN:
            paired = with_orders(model.bounded if analysis.sample.excess else model)
            _button(analysis, Remedy("Show order sliders", paired), "way-orders", "tune", paired.label)


def trend_link(analysis: Analysis) -> None:
    if analysis.sample.series in ("annual", "maxima", "minima"):
        st.page_link(script("trend"), label="Model the change", icon=":material/trending_up:")
