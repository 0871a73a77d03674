"""The frame around every page."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any

import streamlit as st

from freqcore import FreqError
from freqlab.state.analysis import Analysis
from freqlab.text import for_markdown
from freqlab.ui import keeper, onward, parts, session, show, welcome
from freqlab.ui.site import PAGES, script

_LOGO = files("freqlab.ui").joinpath("logo.svg").read_text(encoding="utf-8")


@contextmanager
def page(name: str) -> Iterator[Analysis]:
    """All that a page needs. Each calls it, since a server's first visit may run a page without app.py."""
    navigated = st.session_state.pop("navigated", False)
    if not navigated:
        _navigation()
    # The browser makes new widgets when a page that ran directly is next reached through app.py.
    st.session_state["new-widgets"] = st.session_state.get("route") != (name, navigated)
    st.session_state["route"] = (name, navigated)
    st.set_page_config(f"{PAGES[name].title} · Freqlab", "🌊", layout="wide")
    show.style("style")
    show.style("saving")
    show.page_scripts(name)
    st.session_state["page"] = name
    analysis = session.current()
    parts.begin_page(in_parts=name == "fit")
    st.logo(_LOGO, size="large")
    keeper.wait_for_tab(analysis)
    welcoming = name == "data" and st.session_state.get("welcome")
    if name != "data":
        st.session_state["welcome"] = False
    with st.container():
        if welcoming:
            welcome.starts()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="heading"):
        st.markdown(f"**{PAGES[name].title}** &nbsp; :gray[{PAGES[name].question}]", width="stretch")
        _whereabouts(analysis)
        if PAGES[name].next:
            onward.link(analysis, name)
        keeper.keep_files(analysis)
        keeper.remarks(analysis)
        for message in st.session_state.pop("messages", ()):
            st.warning(for_markdown(message), width=2000)
    try:
        yield analysis
    except FreqError as error:
        show.problem(error)
    parts.draw_parts()
    session.update_address()
    parts.end_page()


def _undo() -> None:
    session.current().undo()
    st.rerun()  # the whole page, though the button is in a part of it


def _whereabouts(analysis: Analysis) -> None:
    parts.part(_station_and_model, analysis, place=st.container(width="content"))
    with st.container(width="content"):
        parts.undo_part(_undo_button, analysis)
    place = st.container(key="unseen-choices")
    if analysis.document.has_own_data:
        parts.part(keeper.keep_choices, analysis, place=place)
    else:
        with place:
            keeper.keep_choices(analysis)


def _station_and_model(analysis: Analysis) -> None:
    st.caption(for_markdown(f"{analysis.record.name} · {analysis.label}"), width="content")


def _undo_button(analysis: Analysis) -> None:
    hint = "Take back the last change, on whichever page it was made."
    st.button("Undo", "undo", hint, _undo, type="tertiary", icon=":material/undo:", disabled=not analysis.earlier)


@cache
def _set_aside_what_is_loaded() -> None:
    """The garbage collector would otherwise walk every imported module now and then, while all users wait."""
    gc.freeze()


def route(data_page: Callable[[], None]) -> None:
    """app.py is the entry for every address as well as the Data page.

    It must run to its end: after st.stop, Streamlit would keep the fragments of earlier runs and redraw them too.
    """
    _set_aside_what_is_loaded()
    wanted = _navigation()
    st.session_state["navigated"] = True
    (data_page if wanted.title == PAGES["data"].title else wanted.run)()


def _navigation() -> Any:
    groups: dict[str, list[Any]] = {}
    for name, (title, icon, question, group, _) in PAGES.items():
        look: dict[str, Any] = {"title": title, "icon": f":material/{icon}:", "help": question}
        groups.setdefault(group, []).append(st.Page(script(name), url_path=name, default=name == "data", **look))
    return st.navigation(groups, position="top")
