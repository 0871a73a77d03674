"""The Region page."""

import streamlit as st

from freqcore.regions.network import fit_stations
from freqlab.state.stations import stations_of, with_history
from freqlab.ui import controls, forming, region_panels, shell, show, station_panels

with shell.page("region") as analysis:
    settings = analysis.settings
    left, main = st.columns([21, 79], gap="medium")
    with left:
        network = station_panels.network_controls()
    with main, show.in_place():
        if network == "loaded" and not analysis.has_several_stations:
            st.info("The loaded data hold one station, so this is the simulated example. Load more on the Data page.")
            network = "example"
        stations = stations_of(analysis, network)
        table, reasons = analysis.remember(
            "region-ratios", (stations, settings.fewest), lambda: stations.ratios(settings.fewest)
        )
        with left:
            place = st.container()
            controls.select("growth")
            if controls.switch("shared"):
                controls.text("correlation", placeholder="From concurrent years")
            controls.number("fewest", disabled=stations.samples is None)
            region_panels.membership(analysis, table.index)
        with st.expander("Form a region from these stations", icon=":material/hub:"), show.in_place():
            forming.panel(analysis, stations, table)
        with show.in_place():
            region = region_panels.region_of(analysis, stations, table, reasons)
            with place:
                chosen = station_panels.station_control(analysis, stations, region.ratios.index)
            region_panels.results(analysis, stations, region, chosen)
        samples = stations.samples or {}
        if samples:
            request = (analysis.model, settings.zeros, list(settings.periods), with_history(analysis, stations))
            fits = analysis.remember(
                "station-fits", (stations, repr(request)), lambda: fit_stations(samples, stations.reasons, *request)
            )
            show.table_heading(fits, "Every station", f"on its own, by {analysis.model.label}")
            show.grid(fits, "Every station")
            st.caption(analysis.model.family.convention)
