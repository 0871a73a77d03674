"""The Region page."""

import streamlit as st

import freqcore  # noqa: F401 (first, or two first visitors can deadlock importing its modules)
from freqcore.regions.network import Network
from freqlab.state.stations import has_several_stations, stations_of
from freqlab.ui import controls, extension_panel, forming, region_panels, shell, show, site_panel, station_panels

with shell.page("region") as analysis:
    document, settings = analysis.document, analysis.settings
    task = controls.segments("task")
    left, main = st.columns([21, 79], gap="medium")
    with left:
        code = station_panels.network_controls()
    with main, show.in_place():
        if code == "loaded" and not has_several_stations(document):
            # The simulated stations share no floods, so none could extend another.
            code, example = ("nebraska", "Nebraska") if task == "extend" else ("example", "simulated")
            st.info(f"The loaded data hold one station, so this is the {example} example. Load more on the Data page.")
        stations = stations_of(document, code)
        if task == "extend":
            extension_panel.panel(analysis, stations, left)
        else:
            table, _ = analysis.memo(Network.ratios, stations.network, settings.fewest)
            of_task = left.container()
            if task == "site":
                with show.in_place():
                    site_panel.panel(analysis, stations, of_task)
            with left:
                if task == "pool":
                    region_panels.pooling_controls()
                controls.number("fewest", disabled=not stations.network.samples)
                region_panels.membership(analysis, table.index)
                if code == "loaded":
                    controls.switch("report_region" if task == "pool" else "report_ungauged")
            with st.expander("Form a region from these stations", icon=":material/hub:"), show.in_place():
                forming.panel(
                    analysis, stations, table, with_upload=task == "pool" or settings.site_from != "attributes"
                )
            if task == "pool":
                region_panels.pooled(analysis, stations, of_task)
