"""The part of the Region page that picks its stations."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.numerics.progress import Progress, unwatched
from freqcore.regions.attributes import attributes_of, read_attributes
from freqcore.regions.groups import by_list, by_prefix, clusters, group_table, nearest
from freqcore.regions.network import Network
from freqcore.wording import figure, listed
from freqlab.figures.places import places_figure
from freqlab.state.analysis import Analysis
from freqlab.state.changes import form_region
from freqlab.state.stations import Stations
from freqlab.text import for_markdown
from freqlab.ui import controls, show, station_panels, work


def panel(analysis: Analysis, stations: Stations, ratios: pd.DataFrame, with_upload: bool = True) -> None:
    """A page that has a box for the attributes already needs none here."""
    way = controls.segments("forming")
    if way == "prefix":
        _typed(analysis, stations, st.text_input, by_prefix, "Numbers that start with", "Such as 0679, or 0679, 0680.")
    elif way == "list":
        _typed(analysis, stations, st.text_area, by_list, "Station numbers or names", "One a line, or with commas.")
    else:
        hint = "A row a station: its number, and any numbers that describe it, such as area, latitude and longitude."
        if with_upload:
            station_panels.table_upload("attribute_file", "A table of station attributes", hint, read_attributes)
        if file := analysis.document.tables.get("attribute_file"):
            _suggested(analysis, stations, ratios, analysis.memo(read_attributes, file[1]))


def _typed(
    analysis: Analysis,
    stations: Stations,
    box: Callable[..., str],
    pick: Callable[[list[str], str], list[str]],
    label: str,
    hint: str,
) -> None:
    def apply() -> None:
        try:
            if len(members := pick(stations.network.names, st.session_state[label])) < 2:
                raise FreqError(f"A region needs at least 2 stations, and this picks {len(members)}.")
            analysis.apply(form_region, stations.network.names, members)
        except FreqError as error:
            st.session_state["not-formed"] = f"{error} The region is unchanged."

    with st.form(f"form-{label}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        box(label, key=label, help=hint, max_chars=100_000 if pick is by_list else None)
        st.form_submit_button("Form the region", on_click=apply)
    if problem := st.session_state.pop("not-formed", None):
        show.problem(problem)


def _tested(
    network: Network,
    fewest: int,
    groups: list[list[str]],
    correlation: float | None,
    seed: int,
    progress: Progress = unwatched,
) -> pd.DataFrame:
    ratios, _ = network.ratios(fewest)
    return group_table(ratios, groups, network.samples, correlation, seed, progress)


def _suggested(analysis: Analysis, stations: Stations, ratios: pd.DataFrame, attributes: pd.DataFrame) -> None:
    show.notes(attributes.attrs["notes"])
    settings, known = analysis.settings, attributes_of(ratios.index, attributes)
    used = [name for name in settings.grouped_by if name in known] or list(known.columns)
    with st.container(horizontal=True):
        if settings.forming == "nearest":
            centre = station_panels.station_control(analysis, stations, ratios.index, "centre")
        controls.several("grouped_by", {name: name for name in known.columns}, used)
        count = controls.number("groups" if settings.forming == "clusters" else "neighbours", width=130)
    if unused := attributes.attrs["unused"]:
        st.caption(for_markdown(f"These columns hold text, and are not used: {listed(unused, 6)}."))
    if len(lacking := known.index[known[used].isna().any(axis=1)]):
        st.warning(for_markdown(f"These stations lack an attribute, and are in no group: {listed(lacking, 8)}."))
    groups = clusters(known[used], count) if settings.forming == "clusters" else [nearest(known[used], centre, count)]
    correlation = settings.correlation if settings.shared else 0.0
    table = work.kept(
        "Testing each group", _tested, stations.network, settings.fewest, groups, correlation, settings.seed
    )
    listing, chart = st.columns(2)
    names = [f"Group {number}" for number in table.index] if settings.forming == "clusters" else [f"Near {centre}"]
    for name, (members, years, h1) in zip(names, table.itertuples(index=False), strict=True):
        with listing.container(horizontal=True, vertical_alignment="center"):
            words = f"{name}: {len(members):,} stations, {years:,} values, H1 = {figure(h1, 2)}"
            show.verdict(not h1 < 1, words, width="stretch", help=for_markdown(listed(members)))
            picked = (form_region, stations.network.names, members)
            st.button("Use", f"group-{name}", on_click=analysis.apply, args=picked, disabled=len(members) < 2)
    if places := places_figure(known, dict(zip(names, groups, strict=True))):
        with chart:
            show.chart(places, "Stations by their coordinates")
