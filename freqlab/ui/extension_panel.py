"""The task of the Region page that extends one record from a neighbour."""

from dataclasses import replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import FreqError
from freqcore.answers.answer import Answer
from freqcore.answers.neighbours import gain_sentence, neighbour_table, ranked_neighbours
from freqcore.answers.request import NeighbourChoice
from freqcore.series.sample import extension_of
from freqcore.uncertainty.band import band_name
from freqlab.figures.extension import scatter_figure
from freqlab.figures.record import sample_figure
from freqlab.state.analysis import Analysis
from freqlab.state.borrowing import use_neighbour, with_neighbour
from freqlab.state.stations import Stations, station_requests
from freqlab.text import for_markdown
from freqlab.ui import borrowed, controls, session, show, station_panels, work

_SHORT_EXAMPLE = "06803080"  # a record of the Nebraska example that has a good neighbour


def _answer(analysis: Analysis, stations: Stations, station: str, neighbour: str = "") -> Answer:
    """What the Fit page would ask of that station, with this neighbour or with none."""
    if stations.code == "loaded":
        answer = analysis.answer_with().alone
        request = with_neighbour(analysis.document, answer.request, neighbour) if neighbour else answer.request
        return replace(answer, request=request)
    asked = {record.name: (record, request) for record, request in station_requests(analysis.document, stations.code)}
    record, request = asked[station]
    lender = NeighbourChoice(neighbour, asked[neighbour][0], request.recipe) if neighbour else None
    return Answer(record, replace(request, neighbour=lender), analysis.memo)


def _station(analysis: Analysis, stations: Stations) -> str:
    if stations.code == "loaded":
        controls.station()
        return analysis.record.name
    names = sorted(stations.network.names, key=lambda name: name != _SHORT_EXAMPLE)
    return station_panels.station_control(analysis, stations, pd.Index(names))


def _neighbour(analysis: Analysis, ranking: pd.DataFrame) -> str:
    """The one chosen here, or else the one in use, or else the best."""
    settings = analysis.settings
    chosen = next(name for name in (settings.candidate, settings.neighbour, ranking.index[0]) if name in ranking.index)
    options = {name: f"{name}: {f'{years} years' if years else 'none'}" for name, years in ranking["added"].items()}
    binding = controls.bound("candidate", chosen, lambda name: session.change(candidate=name))
    controls.select("candidate", {str(name): words for name, words in options.items()}, **binding)
    return chosen


def panel(analysis: Analysis, stations: Stations, left: DeltaGenerator) -> None:
    if not stations.network.samples:
        raise FreqError("An extension needs the stations' yearly values, and not only their ratios. Choose records.")
    with left:
        station = _station(analysis, stations)
    own = _answer(analysis, stations, station)
    request = own.request
    ranking = own.memo(
        ranked_neighbours, own.record, request.recipe, own.gauged, stations.network, request.history.floods
    )
    with left:
        neighbour = _neighbour(analysis, ranking)
    top = st.container()
    listing, figures = st.columns([55, 45], gap="medium")
    with listing:
        table = neighbour_table(ranking)
        show.table_heading(table, "Neighbours", "by the years that each would add")
        show.grid(table, "Neighbours", height=min(28 * len(table) + 38, 234), row_height=28)
    with top, show.in_place():
        answer = _answer(analysis, stations, station, neighbour)
        if not ranking["added"].any():
            show.verdict(True, f"No other station here would add years to {station}.")
        try:
            _ = answer.sample
        except FreqError as reason:  # a finding, and no mistake of the user's
            show.verdict(True, str(reason))
        else:
            _extended(analysis, stations, answer, left, figures)
    st.caption(for_markdown(stations.credit))


def _extended(
    analysis: Analysis, stations: Stations, answer: Answer, left: DeltaGenerator, figures: DeltaGenerator
) -> None:
    extension, settings = extension_of(answer.sample), analysis.settings
    assert extension
    show.verdict(False, gain_sentence(extension))
    with left:
        if stations.code == "loaded":
            name = extension.neighbour.station
            in_use = settings.neighbour == name and not settings.pooled
            borrowed.use_button(analysis, "extended record", in_use, use_neighbour, name)
    years, scatter = st.columns([55, 45], gap="medium")
    with years:
        show.chart(sample_figure(answer.sample, settings.log, 260), "The extended record")
    with scatter:
        show.chart(scatter_figure(extension, 260), "The record against its neighbour")
    with figures, show.in_place():
        with work.watched("Working out the extended band", answer) as progress:
            answer.request.band.prepare(answer.fit, (), progress)
        design = answer.design
        detail = f"{band_name(design.band)} limits" if design.band else ""
        show.table(design.labelled().assign(**{"Gauged alone": answer.gauged_values}), "Extended", detail)
        st.caption(for_markdown(f"By the model of the Fit page: {answer.model.label}."))
        show.notes(answer.sample.notes)
