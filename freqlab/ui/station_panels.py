"""What the Diagrams and Region pages share: the choice of stations."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from freqcore import FreqError
from freqcore.printing import mixed
from freqcore.regions.published import read_ratios
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.stations import Stations, stations_of
from freqlab.text import for_markdown
from freqlab.ui import controls, session, show


def table_upload(kept_as: str, label: str, hint: str, read: Callable[[bytes], object]) -> None:
    """A table that `read` accepts is kept in the document under that name."""
    key = f"{kept_as}-{id(session.current().source)}"  # so that the file goes with the analysis

    def load() -> None:
        if file := st.session_state[key]:
            try:
                read(file.getvalue())
                session.current().apply(Document.with_table, kept_as, (file.name, file.getvalue()))
            except FreqError as error:
                st.session_state["table-refused"] = f"{file.name} was not loaded. {error}"

    show.style("uploading")
    st.file_uploader(label, key=key, on_change=load, help=hint)
    if refusal := st.session_state.pop("table-refused", None):
        show.problem(refusal)
    # The box forgets its file when the page is left, and shows a refused one.
    kept, shown = session.current().document.tables.get(kept_as), st.session_state.get(key)
    if kept and (refusal or not shown or shown.name != kept[0]):
        st.caption(for_markdown(f"In use: {kept[0]}"))


def network_controls() -> str:
    network = controls.select("network")
    if network == "table":
        hint = "Columns: station, n, t2, t3, t4, and if known mean, cv, skew, kurtosis."
        table_upload("ratio_file", "A table of ratios", hint, read_ratios)
        document = session.current().document
        if "ratio_file" in document.tables:
            show.notes(stations_of(document, network).network.notes)
    return network


def choose_station(stations: Stations, name: str) -> None:
    session.change(**{"station" if stations.code == "loaded" else "site": name})


def station_control(analysis: Analysis, stations: Stations, names: pd.Index, key: str = "site") -> str:
    wanted = analysis.record.name if stations.code == "loaded" else analysis.settings.site
    chosen = wanted if wanted in names else names[0]
    controls.select(
        "site", {name: name for name in names}, **controls.bound(key, chosen, partial(choose_station, stations))
    )
    if stations.code == "loaded" and chosen != wanted:
        st.caption(for_markdown(f"{wanted} is not among these, so this is {chosen}."))
    return chosen


def left_out(reasons: dict[str, str]) -> None:
    if reasons:
        with st.expander(for_markdown(f"Stations left out: {len(reasons):,}"), icon=":material/warning:"):
            show.table(mixed([list(item) for item in reasons.items()], ["Station", "Reason"]), "Left out")
