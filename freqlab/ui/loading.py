"""Bring data in: by upload, by pasting or from the examples. What cannot be read leaves the loaded data alone."""

from dataclasses import replace

import streamlit as st

from freqcore import AmbiguousFile, FreqError
from freqcore.examples import EXAMPLES
from freqlab.source import Source
from freqlab.text import for_markdown
from freqlab.ui import controls, session, show


def load(source: Source) -> None:
    try:
        session.current().load(source)
        st.session_state.pop("refused", None)
    except FreqError as error:
        st.session_state["refused"] = (source, error.with_traceback(None))


def _load_upload() -> None:
    if file := st.session_state["upload"]:
        load(Source(((file.name, file.getvalue()),)))


def _load_pasted() -> None:
    load(Source((("Pasted values", st.session_state["pasted"].encode()),)))


def source_controls() -> None:
    upload, paste, example = st.tabs(["Upload", "Paste", "Examples"])
    upload.file_uploader(
        "A station's record",
        key="upload",
        on_change=_load_upload,
        help="A CSV, text or Excel table.",
    )
    with paste.form("paste", border=False):
        st.text_area("Values", key="pasted", height=120, help="One value a line, with or without dates and a header.")
        st.form_submit_button("Read these values", on_click=_load_pasted)
    example.selectbox(
        "Example",
        list(EXAMPLES),
        format_func=lambda code: EXAMPLES[code].label,
        placeholder="Choose an example",
        help="Records that come with Freqlab.",
        **controls.bound("example", session.current().source.example or None, _load_example),
    )


def _load_example(code: str | None) -> None:
    if code:
        load(Source.of_example(code))


def refusal() -> None:
    """Say why the last file was not loaded, and ask if an answer would settle it."""
    if "refused" not in st.session_state:
        return
    source, error = st.session_state["refused"]
    kept = f"{session.current().source.label} is still loaded."
    if not isinstance(error, AmbiguousFile):
        show.problem(f"{source.label} was not loaded. {error} {kept}")
        return
    st.warning(for_markdown(f"{source.label} needs one answer. {error} {kept}"))
    with st.container(horizontal=True):
        for value, words in error.choices.items():
            answered = replace(source, overrides={**source.overrides, error.option: value})
            st.button(for_markdown(words), on_click=load, args=(answered,))
