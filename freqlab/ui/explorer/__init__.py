"""Sliders that charts and tables follow without the server."""

from collections.abc import Callable, Sequence
from urllib.parse import urlencode

import streamlit as st

from freqcore.estimation.estimator import Axis
from freqlab.state import address
from freqlab.ui import parts, session
from freqlab.ui.component import mount


def sliders(
    axes: Sequence[Axis], orders: Sequence[float], store: Callable[[list[float]], object], caption: str = ""
) -> None:
    """`store` gets the orders once they are released."""
    key = f"{st.session_state['page']}-explorer"

    def commit() -> None:
        if sent := st.session_state[key].get("pair"):
            st.session_state.update(echo=sent["sent"], explored=True)
            store(sent["orders"])

    described = [{name: getattr(axis, name) for name in ("label", "help", "low", "high", "step")} for axis in axes]
    query = urlencode(address.query_of(session.current().document)) if st.session_state.get("explored") else None
    if parts.redrawing():  # no end of the page will come to clear it
        st.session_state.pop("explored", None)
    data = {"axes": described, "orders": list(orders), "caption": caption, "query": query}
    mount("explorer", key=key, data=data | {"echo": st.session_state.get("echo", 0)}, on_pair_change=commit)


def table(payload: bytes) -> None:
    """Outside the parts that a new pair redraws. On a whole redraw, Streamlit sends only the hash of the same bytes."""
    with st.container(key="unseen-table"):
        mount("explorer", key=f"{st.session_state['page']}-explorer-table", data=payload)
