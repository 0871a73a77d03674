"""Keeps an analysis of the user's own data in their browser tab, so that it outlasts the server's session."""

import hashlib
import json
import uuid
from collections.abc import Mapping
from typing import Any

import streamlit as st

from freqcore import FreqError
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.document import File
from freqlab.state.source import Source
from freqlab.text import for_markdown
from freqlab.ui import session
from freqlab.ui.component import mount

_COOKIE = "freqlab-kept"  # keeper.js sets it, since the server cannot see a tab's storage
_MOST_KEPT = 4_000_000  # characters; browsers allow a tab about 5 million
_MOST_TRIED = 30_000_000  # bytes of files, beyond which packing them is not worth the wait
_TOO_LARGE = (
    "These data are too large to keep in the browser, so a reload would lose them. Save the analysis on the Report "
    "page."
)


def _packed(source: Source, tables: Mapping[str, File]) -> tuple[str, str]:
    text = json.dumps(saved.files_of(source, tables)) if saved.size_of(source, tables) <= _MOST_TRIED else ""
    return (hashlib.sha256(text.encode()).hexdigest(), text) if 0 < len(text) <= _MOST_KEPT else ("", "")


def _files(analysis: Analysis) -> tuple[str, str]:
    """Their digest and their JSON; both empty if they cannot be kept."""
    document = analysis.document
    digest, text = (
        analysis.memo(_packed, document.source, document.tables, keep=1) if document.has_own_data else ("", "")
    )
    return ("", "") if digest == st.session_state.get("no-room") else (digest, text)


def wait_for_tab(analysis: Analysis) -> None:
    """A new session starts on an example, which must not be seen while the tab may still bring the user's own data."""
    if "awaiting-tab" not in st.session_state:
        st.session_state["awaiting-tab"] = st.context.cookies.get(_COOKIE) == "1" and not st.query_params
    if st.session_state["awaiting-tab"]:
        st.caption("Opening your analysis…")
        with st.container(key="unseen-choices"):
            keep_choices(analysis)
        st.stop()


def _restore(kept: Any) -> None:
    try:
        document = json.loads(kept["choices"]) | json.loads(kept["files"])
        session.start(*saved.restore(json.dumps(document).encode(), with_results=False))
    except (FreqError, ValueError, TypeError, LookupError) as error:
        st.session_state["messages"] = [f"The analysis kept in this tab could not be opened. {error}"]


def _answered() -> None:
    answer = st.session_state["keeper"].get("answer")
    if not isinstance(answer, dict):
        return
    st.session_state["awaiting-tab"] = False
    # The tab may answer before its widgets have loaded. They would miss their values, so these are sent again.
    st.session_state.pop("route", None)
    st.session_state["waiting"] = str(answer.get("waiting", ""))[:200]
    if "kept" in answer:
        _restore(answer["kept"])
        st.session_state["restored"] = st.session_state.get("restored", 0) + 1
    if "full" in answer:
        st.session_state["no-room"] = answer["full"]
    if "lost" in answer:
        st.session_state["messages"] = ["Your data were too large to keep in the browser. Load them again."]
    st.rerun()


def keep_choices(analysis: Analysis) -> None:
    """At every run that may follow a change."""
    data = {
        "session": st.session_state.setdefault("session-id", uuid.uuid4().hex),
        "restored": st.session_state.get("restored", 0),
        "awaited": st.session_state["awaiting-tab"],
        "order": st.session_state.pop("keeper-order", ""),
        "digest": _files(analysis)[0],
        "label": analysis.source.label,
        "choices": json.dumps(saved.choices_of(analysis.document)) if analysis.document.has_own_data else "",
    }
    if data["choices"]:
        st.session_state["waiting"] = ""
    mount("keeper", key="keeper", data=data, on_answer_change=_answered)


def keep_files(analysis: Analysis) -> None:
    """Streamlit sends only the hash of a long message that the browser already has."""
    digest, text = _files(analysis)
    with st.container(key="unseen-files"):
        mount("keeper", key="keeper-files", data={"digest": digest, "files": text}, on_back_change=lambda: None)


def remarks(analysis: Analysis) -> None:
    if analysis.document.has_own_data and not _files(analysis)[0] and st.session_state["page"] in ("data", "report"):
        st.warning(_TOO_LARGE, width=2000)
    if label := st.session_state.get("waiting"):
        with st.container(horizontal=True, vertical_alignment="center", width=2000):
            st.caption(for_markdown(f"This is an example. Your {label} is still kept in this tab."), width="content")
            st.button(
                "Go back to it", type="tertiary", on_click=st.session_state.update, args=({"keeper-order": "open"},)
            )
            forget_button()


def forget_button() -> None:
    hint = "Your files and choices are kept in this browser tab, so that a reload loses nothing. This erases them."
    st.button("Forget my data", help=hint, type="tertiary", icon=":material/delete:", on_click=_forget)


def _forget() -> None:
    for key in ("refused", "pasted", "halted", "waiting"):
        st.session_state.pop(key, None)
    session.start(Analysis.of_example(), [])
    st.session_state.update({"keeper-order": "forget", "welcome": True})
