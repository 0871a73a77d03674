"""The Region page."""

import streamlit as st

from freqcore.answers.stations import station_table
from freqcore.regions.network import Network
from freqlab.state.stations import (
    has_several_stations,
    is_suggested_blend,
    region_choice,
    station_requests,
    stations_of,
)
from freqlab.ui import controls, forming, region_panels, shell, show, station_panels, work

with shell.page("region") as analysis:
    document, settings = analysis.document, analysis.settings
    left, main = st.columns([21, 79], gap="medium")
    with left:
        code = station_panels.network_controls()
    with main, show.in_place():
        if code == "loaded" and not has_several_stations(document):
            st.info("The loaded data hold one station, so this is the simulated example. Load more on the Data page.")
            code = "example"
        stations = stations_of(document, code)
        table, _ = analysis.memo(Network.ratios, stations.network, settings.fewest)
        with left:
            place = st.container()
            controls.select("growth")
            if controls.switch("shared"):
                controls.text("correlation", placeholder="From concurrent years")
            controls.number("fewest", disabled=not stations.network.samples)
            region_panels.membership(analysis, table.index)
            if code == "loaded":
                controls.switch("report_region")
        with st.expander("Form a region from these stations", icon=":material/hub:"), show.in_place():
            forming.panel(analysis, stations, table)
        with show.in_place():
            answer = analysis.answer_with(region=region_choice(document, stations.network))
            members = region_panels.pooling_of(answer).region.ratios.index
            with place:
                chosen = station_panels.station_control(analysis, stations, members)
            region_panels.results(analysis, stations, answer.pooling(chosen))
        if stations.network.samples:
            fits = work.kept("Fitting every station", station_table, station_requests(document, code), stations.unit)
            each = is_suggested_blend(document)
            how = "by the model suggested for it" if each else f"on its own, by {analysis.model.label}"
            show.table_heading(fits, "Every station", how)
            show.grid(fits, "Every station")
            st.caption("The manual defines each family's parameters." if each else analysis.model.family.convention)
