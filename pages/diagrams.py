"""The Diagrams page."""

from functools import partial
from typing import Any

import streamlit as st

from freqcore import FreqError
from freqcore.regions.curves import AXES, curve_of, distances
from freqcore.regions.growth import station_ellipse
from freqcore.regions.network import Network
from freqcore.regions.ratios import USUAL_QUICK
from freqlab.figures.diagrams import diagram_figure
from freqlab.report import tables
from freqlab.state.changes import form_region
from freqlab.state.settings import FAMILY_NAMES
from freqlab.state.stations import stations_of
from freqlab.text import for_markdown
from freqlab.ui import controls, session, shell, show, station_panels
from freqlab.ui.site import script

SIDE_BY_SIDE = {
    "kurtosis": ("l-kurtosis", "kurtosis"),
    "cv": ("l-cv", "cv"),
    "lq": ("lq", "l-kurtosis"),
    "tl": ("tl", "l-kurtosis"),
}

with shell.page("diagrams") as analysis:
    settings = analysis.settings
    left, main = st.columns([20, 80], gap="medium")
    with left:
        code = station_panels.network_controls()
    with main, show.in_place():
        stations, quick = stations_of(analysis.document, code), USUAL_QUICK
        network, full = stations.network, stations.network.published is None
        with left:
            view = controls.select("diagram")
            place = st.container()
            paired, whole = controls.switch("counterpart"), controls.switch("whole_view")
            drop = controls.switch("drop_largest", disabled=not full) and full
            logs = controls.switch("logarithms", disabled=not full) and full
            if not full:
                st.caption("A table of ratios holds no values, so none can be dropped and there are no logarithms.")
            elif view == "lq":
                quick = (controls.slider("p"), controls.slider("alpha"), controls.select("diagram_estimator"))
            elif view == "tl":
                controls.slider("trim_low", format="%d")
                controls.slider("trim_high", format="%d")
            else:
                controls.number("fewest")
        trim = (round(settings["trim_low"]), round(settings["trim_high"]))
        pair = trim if view == "tl" else quick[:2]
        table, reasons = analysis.memo(Network.ratios, network, settings.fewest, logs, quick, trim)
        if table.empty:
            station_panels.left_out(reasons)
            raise FreqError("No station can be drawn, for the reasons above. Change the choices, or the stations.")
        with place:
            chosen = station_panels.station_control(analysis, stations, table.index)
            hint = "Draw round the stations to pool. While this is off, a click chooses a station."
            lasso = len(table) > 2 and st.toggle("Lasso a region", help=hint)
            pooling = st.container()
        moved = None
        if drop:
            moved = "Without the largest", network.ratios(settings.fewest, logs, quick, trim, drop_largest=True)[0]

        def select_stations(key: str) -> None:
            points = st.session_state[key]["selection"]["points"]
            names = [point["customdata"] for point in points if point.get("customdata") in table.index]
            st.session_state["lassoed"] = (network, names)
            if len(names) == 1:
                station_panels.choose_station(stations, names[0])

        for column, diagram in zip(st.columns(2 if paired else 1), SIDE_BY_SIDE[view], strict=False):
            with column:
                if table[list(AXES[diagram])].dropna().empty:
                    st.info("This diagram needs ratios that these stations lack: more columns, or a positive mean.")
                    continue
                region = None
                if network.independent:
                    region = station_ellipse(table.T[chosen], diagram, settings.level / 100, settings.seed)
                kirby, key = table["n"].max() if full else None, f"diagram-{diagram}-{lasso}"
                family = curve_of(analysis.model.dist, diagram, logs)
                figure = diagram_figure(
                    diagram,
                    table,
                    chosen,
                    moved,
                    region,
                    pair,
                    kirby,
                    table if whole else None,
                    family,
                    480 if paired else 610,
                    lasso,
                )
                picking: dict[str, Any] = {
                    "on_select": partial(select_stations, key),
                    "selection_mode": "lasso" if lasso else "points",
                }
                show.chart(figure, f"{diagram} diagram", key, **picking)
        among, names = st.session_state.get("lassoed", (None, []))
        picked = lasso and among is network and len(names) > 1
        if picked and pooling.button(f"Pool these {len(names):,} stations", type="primary", icon=":material/hub:"):
            analysis.apply(form_region, network.names, names, by_ratios=True)
            st.switch_page(script("region"))

        nearest = distances(table, SIDE_BY_SIDE[view][0], pair)
        ranking, sending = st.columns(2, gap="medium")
        with ranking:
            show.table(tables.distance_table(nearest), "Nearest families", "by the stations' mean vertical distance")
        with sending:
            if len(nearest):
                with st.container(horizontal=True, vertical_alignment="bottom"):
                    family = st.selectbox("Family", list(nearest.index), format_func=FAMILY_NAMES.__getitem__)
                    on_logs = {"pe3": "lp3"}.get(family) if logs else family
                    if st.button("Fit it", icon=":material/show_chart:", disabled=not on_logs):
                        session.change(
                            dist=on_logs, method="lqmom" if view == "lq" and not logs and family != "wei" else "lmom"
                        )
                        st.switch_page(script("fit"))
            hints = [
                f"{stations.label}. {stations.credit}",
                "Markers grow with record length, and the current fit's family is bold.",
            ]
            if network.independent:
                hints.append(f"The sampling region holds {settings.level}% of records like the chosen station's.")
            if logs:
                hints.append("L-Cv and Cv of logarithms depend on the unit. Only log-Pearson III is fitted to them.")
            st.caption(for_markdown(" ".join(hints)))
            station_panels.left_out(reasons)
