"""The parts of the Region page."""

from collections.abc import Callable

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore.answers.answer import Answer
from freqcore.answers.pooling import Pooling
from freqcore.answers.stations import station_table
from freqcore.wording import listed, percent
from freqlab.figures.frequency import regional_figure
from freqlab.state.analysis import Analysis
from freqlab.state.blending import blend_with_region
from freqlab.state.borrowing import use_pooled
from freqlab.state.changes import form_region
from freqlab.state.document import Document
from freqlab.state.stations import Stations, is_suggested_blend, region_choice, station_requests
from freqlab.text import for_markdown
from freqlab.ui import borrowed, controls, guidance, session, show, station_panels, work

_MOST_LISTED = 6


def _mover(name: str, label: str, hint: str, stations: list[str], move: Callable[[str], object]) -> None:
    """A list that acts on the station chosen, and is then empty again."""
    binding = controls.bound(name, None, lambda station: station is None or move(station))
    st.selectbox(label, stations, placeholder="Choose a station", help=hint, **binding)


def membership(analysis: Analysis, names: pd.Index) -> None:
    outside, is_out = analysis.settings.outside, names.isin(analysis.settings.outside)
    members, out = names[~is_out].tolist(), names[is_out].tolist()

    def take_out(station: str) -> None:
        session.change(outside=(*outside, station))

    def put_back(station: str) -> None:
        session.change(outside=[name for name in outside if name != station])

    _mover("take-out", "Take a station out", "It then takes no part in the pooling.", members, take_out)
    if out:
        _mover("put-back", "Put a station back", "Any that is out of the region can join it.", out, put_back)
        named = f" Out: {listed(out)}." if len(out) <= _MOST_LISTED else ""
        st.caption(for_markdown(f"{len(members):,} of {len(names):,} stations are in the region.{named}"))
        st.button("Take them all in", on_click=analysis.apply, args=(form_region, (), ()))


def pooling_of(answer: Answer, station: str | None = None) -> Pooling:
    with work.watched("Simulating homogeneous regions", (answer.request.region, answer.request.band)) as progress:
        return answer.pooling(station, progress)


def prepare_bounds(pooling: Pooling) -> None:
    with work.watched("Simulating the error bounds", pooling) as progress:
        pooling.prepare(progress)


def pooling_controls() -> None:
    controls.select("growth")
    if controls.switch("shared"):
        controls.text("correlation", placeholder="From concurrent years")


def pooled(analysis: Analysis, stations: Stations, place: DeltaGenerator) -> None:
    """The task of pooling. The choice of station goes in `place`, once the region's members are known."""
    with show.in_place():
        answer = analysis.answer_with(region=region_choice(analysis.document, stations.network))
        members = pooling_of(answer).region.ratios.index
        with place:
            chosen = station_panels.station_control(analysis, stations, members)
        results(analysis, stations, answer.pooling(chosen))
    if stations.network.samples:
        requests = station_requests(analysis.document, stations.code)
        fits, model = (
            work.kept("Fitting every station", station_table, requests, stations.unit),
            analysis.settings.model,
        )
        each = is_suggested_blend(analysis.document)
        how = "by the model suggested for it" if each else f"on its own, by {model.label}"
        show.table_heading(fits, "Every station", how)
        show.grid(fits, "Every station")
        st.caption("The manual's Methods page defines the parameters." if each else model.family.convention)


def _use_blend(document: Document) -> Document:
    return blend_with_region(document).with_settings(adopted="")


def _use_buttons(analysis: Analysis, stations: Stations, pooling: Pooling) -> None:
    """Only the loaded station has a current fit."""
    settings = analysis.settings
    if stations.code == "loaded" and pooling.station == analysis.record.name:
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            borrowed.use_button(analysis, "pooled curve", settings.pooled, use_pooled)
            blended = settings.model.prior and settings.prior_source == "region" and not settings.pooled
            hint = "The blend keeps the station's own shape as far as its length warrants, so the stations may differ."
            borrowed.use_button(analysis, "blend", bool(blended), _use_blend, about=hint)


def results(analysis: Analysis, stations: Stations, pooling: Pooling) -> None:
    region, settings = pooling.region, analysis.settings
    with st.container(gap="xxsmall"):
        for doubtful, words in pooling.findings:
            show.verdict(doubtful, words)
    chart, figures = st.columns([62, 38], gap="medium")
    with chart, show.in_place():
        prepare_bounds(pooling)
        show.chart(regional_figure(pooling, settings), "Regional curve")
        growth, bounds = pooling.design(pooling.growth), f"{percent(pooling.level)} bounds"
        if growth.band:
            st.caption(f"The bounds are from {growth.band.replicates:,} simulated regions.")
        show.notes(pooling.notes)
        with figures:
            if pooling.sample:
                show.table(pooling.station_table(), "Station, pooled", bounds)
                st.caption(for_markdown(pooling.alone_sentence))
                _use_buttons(analysis, stations, pooling)
            guidance.verdict(analysis, pooling.design(pooling.curve))
            show.table(pooling.growth_table(), "Growth curve", bounds)
    show.table(pooling.statistics(), "Regional statistics", "H below 1 is homogeneous; |Z| up to 1.64 fits")
    station_panels.left_out(region.left_out)
    members = pooling.members()
    show.table_heading(members, "Stations in the region", f"{len(members):,} from {stations.label}")
    show.grid(members, "Stations in the region", height=min(36 * len(members) + 38, 290))
    discordant = region.discordancy.index[region.discordancy > region.critical_discordancy]
    if len(discordant):
        outside = tuple(dict.fromkeys([*settings.outside, *discordant]))
        st.button("Take the discordant stations out", on_click=lambda: session.change(outside=outside))
    st.caption(for_markdown(stations.credit))
