"""The parts of the Durations page, and the link to it from the Data page."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.answers.answer import Answer
from freqcore.answers.by_duration import OWN_MAXIMA, DurationAnswer
from freqcore.durations.curves import maxima_of
from freqcore.durations.joint import JOINT_FAMILIES
from freqcore.durations.maxima import WHAT_SUITS
from freqcore.durations.volumes import VOLUME_UNITS, volume_units
from freqcore.io.origins import file_notes
from freqcore.series.durations import duration_label
from freqcore.wording import percent, titled
from freqlab.figures.durations import durations_figure
from freqlab.report.outline import choosing
from freqlab.state.analysis import Analysis
from freqlab.state.durations import (
    EXAMPLE,
    durations_choice,
    is_flow_record,
    one_duration,
    shows_low_flows,
    stand_in,
    suits,
)
from freqlab.state.settings import FAMILY_NAMES, METHOD_NAMES
from freqlab.state.source import Source
from freqlab.text import for_markdown
from freqlab.ui import controls, duration_controls, session, show, work
from freqlab.ui.site import script

_REASONS_SHOWN = 2


def link(analysis: Analysis) -> None:
    """On the Data page, wherever the data suit."""
    if suits(analysis.document):
        flows = is_flow_record(analysis.document)
        words = "Flood volumes and low flows by duration" if flows else "Depths and intensities for all durations"
        st.page_link(script("durations"), label=words, icon=":material/timer:")


def task(analysis: Analysis) -> bool:
    """The choice that a record of flow offers. True is low flows."""
    low = shows_low_flows(analysis.document)
    if is_flow_record(analysis.document):
        binding = controls.bound(
            "durations_task", "low" if low else "high", lambda new: session.change(durations_task=new)
        )
        options = {"high": "Flood volumes", "low": "Low flows"}
        st.segmented_control(
            "Task",
            list(options),
            format_func=options.__getitem__,
            required=True,
            label_visibility="collapsed",
            **binding,
        )
    return low


def _answer(analysis: Analysis) -> Answer:
    answer = analysis.answer_with()
    return replace(answer, request=replace(answer.request, durations=durations_choice(analysis.document)))


def prepared(answer: Answer) -> DurationAnswer:
    """With its limits made, under watch."""
    found = answer.durations
    with work.watched("Working out the limits of each duration", (found.curves, found.band)) as progress:
        found.prepare(progress)
    return found


def add_to_report(analysis: Analysis) -> None:
    """For the link to the Report page. Raises FreqError if the loaded data give no curves."""
    if not suits(analysis.document):
        raise FreqError("That page showed other data than the loaded station's.")
    _ = _answer(analysis).durations.frame
    analysis.change(**choosing("durations", True, analysis.settings))


def _settings(analysis: Analysis, found: DurationAnswer | None) -> None:
    settings, model = analysis.settings, analysis.settings.durations_model
    controls.text("durations", placeholder=found and ", ".join(map(duration_label, found.curves)))
    controls.periods()
    with st.container():
        if suits(analysis.document):
            duration_controls.offers(analysis, analysis.source.dataset)
    with st.container():
        if controls.switch("durations_joint"):
            controls.select("durations_dist", {code: FAMILY_NAMES[code] for code in JOINT_FAMILIES})
        else:
            controls.select("durations_dist")
            controls.select("durations_method", {code: METHOD_NAMES[code] for code in model.family.methods})
    controls.number("allowance")
    with st.container():
        if found and not found.depths and len(offered := volume_units(found.curves.unit)) > 1:
            controls.select("volume_unit", {code: VOLUME_UNITS[code] for code in offered})
    with st.expander("Limits and extrapolation", expanded=settings.durations_beyond):
        controls.switch("durations_beyond")
        controls.slider("level")
        controls.number("replicates")
        controls.number("seed")
    controls.switch("report_durations", disabled=not (suits(analysis.document) or settings.report_durations))


def _verdict(found: DurationAnswer) -> None:
    verdict = found.verdict
    first, rest = verdict.reasons[:_REASONS_SHOWN], verdict.reasons[_REASONS_SHOWN:]
    box = st.success if verdict.level == "good" else st.warning
    with st.container(key=f"verdict-{verdict.level}", gap="xxsmall"):
        box(f"**{verdict.level.capitalize()}.** {for_markdown(' '.join(first))}")
        if rest:
            with st.expander(f"More reasons ({len(rest)})"):
                st.caption("\n\n".join(map(for_markdown, rest)))


def _view(found: DurationAnswer) -> bool:
    """The controls above the chart. True is the intensity or the mean flow."""
    with st.container(horizontal=True, vertical_alignment="center"):
        views = {"rate": found.quantity(True)[0], "amount": found.quantity(False)[0]}
        as_rate = controls.segments("durations_view", views) == "rate"
        st.selectbox(
            "Return period with limits",
            found.periods,
            format_func=lambda T: f"Limits of the {T:,.7g}-year curve",
            label_visibility="collapsed",
            width=250,
            **controls.bound(f"period-{hash(found.periods)}", found.period, lambda T: session.change(T=T)),
        )
    return as_rate


def _open_on_fit(analysis: Analysis, found: DurationAnswer) -> None:
    fitted = {duration_label(each): each for each in maxima_of(found.curves).samples}
    usual = min(fitted, key=lambda name: abs(fitted[name] - pd.Timedelta(days=1)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "The Fit page has its observations, its sliders and its working."
        name = st.selectbox("One duration", list(fitted), list(fitted).index(usual), help=hint, width=130)
        opened = st.button("Open on Fit", icon=":material/show_chart:")
    if difference := found.difference(fitted[name]):
        st.caption(for_markdown(f"Fit takes one duration at a time. {difference}"))
    if opened:
        analysis.apply(one_duration, fitted[name])
        st.switch_page(script("fit"))


def _results(analysis: Analysis, found: DurationAnswer, is_example: bool) -> None:
    st.markdown(f"**{for_markdown(found.finding)}** :gray[{for_markdown(found.label)}]")
    chart, figures = st.columns([56, 44], gap="medium")
    with chart:
        as_rate = _view(found)
        name, unit = found.quantity(as_rate)
        show.chart(durations_figure(found, as_rate, 390), f"{name} against duration")
        if not is_example:
            _open_on_fit(analysis, found)
            if analysis.settings.pooled or analysis.settings.neighbour or analysis.combined:
                st.caption(OWN_MAXIMA)
    with figures:
        limits = f"{found.period:,.7g}-year, with {percent(found.band.level)} limits"
        show.table(found.with_limits(as_rate, found.period), "Design values", limits)
        _verdict(found)
        of_file = () if is_example else file_notes(analysis.source.dataset, analysis.record)
        show.notes([*of_file, *found.notes], " ".join(found.method_sentences))
    grid, more = st.columns([56, 44], gap="medium")
    with grid:
        show.table(found.grid(as_rate), "Every return period", titled(name, unit))
        if found.choice.allowance:
            show.table(
                found.grid(as_rate, "raised"),
                "With the allowance",
                f"{titled(name, unit)}, {found.raised_name.lower()}",
            )
        with st.expander("All limits, and each duration's verdict"):
            show.table(found.verdicts(), "Verdicts")
            show.table(found.with_limits(as_rate), "All limits")
    if found.formula is not None:
        with more:
            show.table(found.formula_table(), "Formula")
            st.caption(for_markdown(found.formula_sentence))


def curves(analysis: Analysis) -> None:
    """The whole page, but for low flows."""
    other = stand_in(analysis.document)
    left, main = st.columns([19, 81], gap="medium")
    found = None
    with main, show.early_on_phone(1), show.in_place():
        with st.container():
            if other:
                st.info(
                    for_markdown(
                        f"{WHAT_SUITS} The loaded data are neither, so this is an example: {other.source.label}."
                    )
                )
                if not analysis.document.has_own_data:
                    st.button("Load this example", on_click=lambda: analysis.load(Source.of_example(EXAMPLE)))
        found = prepared(_answer(Analysis(other) if other else analysis))
        _results(analysis, found, bool(other))
    with left:
        _settings(analysis, found)
