"""What the Diagrams and Region pages share: the choice of stations."""

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.printing import mixed
from freqcore.regions import read_ratios
from freqlab.state import stations as station_sets
from freqlab.state.analysis import Analysis
from freqlab.state.stations import Stations
from freqlab.text import for_markdown
from freqlab.ui import controls, session, show


def _load_ratios() -> None:
    if file := st.session_state["ratio-upload"]:
        try:
            read_ratios(file.getvalue())
            session.current().ratio_file = file.name, file.getvalue()
        except FreqError as error:
            st.session_state["ratios-refused"] = f"{file.name} was not loaded. {error}"


def network_controls() -> str:
    network = controls.select("network")
    if network == "table":
        hint = "Columns: station, n, t2, t3, t4, and if known mean, cv, skew, kurtosis."
        st.file_uploader("A table of ratios", key="ratio-upload", on_change=_load_ratios, help=hint)
        if refusal := st.session_state.pop("ratios-refused", None):
            show.problem(refusal)
    return network


def station_control(analysis: Analysis, stations: Stations, names: pd.Index) -> str:
    chosen = station_sets.chosen_station(analysis, stations, names)
    binding = controls.bound("site", chosen, lambda name: station_sets.choose_station(analysis, stations, name))
    controls.select("site", {name: name for name in names}, **binding)
    return chosen


def left_out(reasons: dict[str, str]) -> None:
    if reasons:
        with st.expander(for_markdown(f"Stations left out: {len(reasons):,}"), icon=":material/warning:"):
            show.table(mixed([list(item) for item in reasons.items()], ["Station", "Reason"]), "Left out")
