"""What the Diagrams and Region pages share: the choice of stations."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.printing import mixed
from freqcore.regions.published import read_ratios
from freqlab.state import stations as station_sets
from freqlab.state.analysis import Analysis
from freqlab.state.stations import Stations
from freqlab.text import for_markdown
from freqlab.ui import controls, session, show


def table_upload(kept_as: str, label: str, hint: str, read: Callable[[bytes], object]) -> None:
    """A table that `read` accepts becomes that attribute of the analysis."""
    key = f"{kept_as}-{id(session.current())}"  # so that the file goes with the analysis

    def load() -> None:
        if file := st.session_state[key]:
            try:
                read(file.getvalue())
                setattr(session.current(), kept_as, (file.name, file.getvalue()))
            except FreqError as error:
                st.session_state["table-refused"] = f"{file.name} was not loaded. {error}"

    show.style("uploading")
    st.file_uploader(label, key=key, on_change=load, help=hint)
    if refusal := st.session_state.pop("table-refused", None):
        show.problem(refusal)
    # The box forgets its file when the page is left, and shows a refused one.
    kept, shown = getattr(session.current(), kept_as), st.session_state.get(key)
    if kept and (refusal or not shown or shown.name != kept[0]):
        st.caption(for_markdown(f"In use: {kept[0]}"))


def network_controls() -> str:
    def store(code: str) -> None:
        session.change(network=code, outside=(), picked_by_ratios=False, shared=True, correlation=None)

    network = controls.select("network", **controls.bound("network", session.current().settings.network, store))
    if network == "table":
        hint = "Columns: station, n, t2, t3, t4, and if known mean, cv, skew, kurtosis."
        table_upload("ratio_file", "A table of ratios", hint, read_ratios)
    return network


def station_control(analysis: Analysis, stations: Stations, names: pd.Index, key: str = "site") -> str:
    chosen = station_sets.chosen_station(analysis, stations, names)
    binding = controls.bound(key, chosen, lambda name: station_sets.choose_station(analysis, stations, name))
    controls.select("site", {name: name for name in names}, **binding)
    if stations.network == "loaded" and chosen != analysis.record.name:
        st.caption(for_markdown(f"{analysis.record.name} is not among these, so this is {chosen}."))
    return chosen


def left_out(reasons: dict[str, str]) -> None:
    if reasons:
        with st.expander(for_markdown(f"Stations left out: {len(reasons):,}"), icon=":material/warning:"):
            show.table(mixed([list(item) for item in reasons.items()], ["Station", "Reason"]), "Left out")
