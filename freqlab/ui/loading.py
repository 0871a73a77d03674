"""Bring data in: by upload, by pasting or from the examples. What cannot be read leaves the loaded data alone."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import streamlit as st

from freqcore import AmbiguousFile, FreqError
from freqcore.examples import EXAMPLES
from freqcore.io.containers.archive import data_and_specifications
from freqcore.io.containers.source import File
from freqcore.io.dataset import Layout, Options
from freqcore.io.duration_tables import BY_DURATION
from freqlab.state import opening, saved
from freqlab.state.document import Document
from freqlab.state.source import Source
from freqlab.state.specification import with_specifications
from freqlab.text import for_markdown
from freqlab.ui import controls, reading, session, show


def load(source: Source) -> None:
    st.session_state["welcome"] = False
    try:
        if len(source.files) == 1 and saved.looks_saved(source.files[0][1]):
            session.open_saved(source.files[0][1])
        else:
            session.current().apply(_with_files, source, st.session_state.setdefault("messages", []))
        st.session_state.pop("refused", None)
    except FreqError as error:
        st.session_state["refused"] = (source, error.with_traceback(None))


def _parted(source: Source) -> tuple[tuple[tuple[str, bytes], ...], list[File]]:
    """The files that hold data, and the specifications that lie beside them or in their archives."""
    data, specifications = [], []
    for name, content in source.files:
        members, found = [file := File(content, name)], list[File]()
        with suppress(FreqError):  # reading the data says what is wrong with an archive
            members, found = data_and_specifications(file)
        specifications += found
        if members or not found:
            data.append((name, content))
    return tuple(data), specifications


def _with_files(document: Document, source: Source, messages: list[str]) -> Document:
    """Data, with any specification files that came with them. What the user must be told is added to `messages`."""
    # When the loaded files are only read in another way, their specification must not undo the choices made since.
    data, specifications = (source.files, []) if source.files is document.source.files else _parted(source)
    if data:
        loaded = source if data == source.files else replace(source, files=data)
        if data != document.source.files and opening.continues(document, loaded):
            messages.append("These data repeat the record that was loaded, so your choices for it are kept.")
        document = opening.load(document, loaded)
    document, said = with_specifications(document, specifications)
    messages += said
    return document


def _taking(take: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments for an uploader that then gives way to an empty one, so that the next files do not join these."""
    show.style("uploading")
    count = st.session_state.get("uploads", 0)
    # Fixed now: on a slow connection, the page or the count may have moved on when the files arrive.
    key = f"{st.session_state['page']}-upload-{count}"
    # Each click starts a thread, and a large file must not be read by several at once.
    reading_turn = st.session_state.setdefault("reading-turn", threading.Lock())

    def arrived() -> None:
        if files := st.session_state[key]:
            with reading_turn:
                take(files)
            st.session_state["uploads"] = count + 1

    if st.session_state.get(key):  # a click cut their reading short, and Streamlit calls back only once
        arrived()
        st.rerun()
    return {"key": key, "on_change": arrived}


def _load_upload(files: list[Any]) -> None:
    load(Source(tuple((file.name, file.getvalue()) for file in files)))


def _load_pasted() -> None:
    load(Source((("Pasted values", st.session_state["pasted"].encode()),)))


def source_controls() -> None:
    upload, paste, example = st.tabs(["Upload", "Paste", "Examples"])
    upload.file_uploader(
        "One file, or several at once",
        accept_multiple_files=True,
        help="As served by USGS, NRFA, WSC, GRDC, BoM, HidroWeb or CAMELS, or any table in text, a workbook or a zip.",
        **_taking(_load_upload),
    )
    with paste.form("paste", border=False):
        st.text_area("Values", key="pasted", height=120, help="One value a line, with or without dates and a header.")
        st.form_submit_button("Read these values", on_click=_load_pasted)
    example.selectbox(
        "Example",
        list(EXAMPLES),
        index=None,  # a slow browser may send the default back as if chosen, and that must load nothing
        format_func=lambda code: EXAMPLES[code].label,
        placeholder="Choose an example",
        help="Records that come with Freqlab.",
        **controls.bound("example", session.current().source.example or None, _load_example),
    )


def _load_example(code: str | None) -> None:
    if code:
        load(Source.of_example(code))


def saved_analysis_control() -> None:
    def open_file(file: Any) -> None:
        try:
            session.open_saved(file.getvalue())
        except FreqError as error:
            st.session_state["not-opened"] = f"{file.name} was not opened. {error} The open analysis is unchanged."

    st.file_uploader(
        "Open a saved analysis", help="It replaces the open one, which Undo brings back.", **_taking(open_file)
    )
    if problem := st.session_state.pop("not-opened", None):
        show.problem(problem)


def refusal() -> None:
    """Say why the last file was not loaded, and ask if an answer would settle it."""
    if "refused" not in st.session_state:
        return
    source, error = st.session_state["refused"]
    kept = f"{session.current().source.label} is still loaded."
    if not isinstance(error, AmbiguousFile):
        show.problem(f"{source.label} was not loaded. {error} {kept}")
        reading.first_rows(source, None, load)
        with st.expander("Tell Freqlab how to read it"):
            overrides(source, None)
        return
    st.warning(for_markdown(f"{source.label} needs one answer. {error} {kept}"))
    with st.container(horizontal=True):
        for value, words in error.choices.items():
            answered = replace(source, overrides={**source.overrides, error.option: value})
            st.button(for_markdown(words), on_click=load, args=(answered,))
    reading.first_rows(source, None, load)


_CHOICES: dict[str, dict[str, str]] = {
    "separator": {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces", "": "None"},
    "decimal": {".": "Point", ",": "Comma"},
    "date_order": {"dmy": "Day first", "mdy": "Month first"},
    "kind": {"annual": "One a year", "events": "Events", "continuous": "Continuous", "undated": "Undated"},
    "by_duration": BY_DURATION,
}
_LABELS = {"decimal": "Decimal mark", "missing": "More missing codes", "kind": "Kind of record", "unit": "File's unit"}
_LABELS["by_duration"] = "A table by duration holds"


def overrides(source: Source, layout: Layout | None) -> None:
    """A field for each guess. One left empty stays automatic, and shows what was found."""
    form, choices = f"overrides-{id(source)}", dict(_CHOICES)
    if layout:
        columns = {name: name for name in layout.columns}
        choices |= {"value_column": columns, "sheet": {name: name for name in layout.sheets}}
        choices |= {name: {"": "None"} | columns for name in ("date_column", "station_column")}
    names = [option.name for option in fields(Options)]

    def apply() -> None:
        typed = {name: st.session_state[f"{form}-{name}"] for name in names}
        given = {name: value for name, value in typed.items() if value is not None and (value != "" or name in choices)}
        if "missing" in given:
            given["missing"] = given["missing"].replace("−", "-").split()
        load(replace(source, overrides=given))

    with st.form(form, border=False):
        places = st.columns(3)
        for index, name in enumerate(names):
            place, given = places[index % 3], source.overrides.get(name)
            found = getattr(layout, name, None)
            shown = "Automatic" if found in (None, ()) else f"Found: {choices.get(name, {}).get(found, found)}"
            common: dict[str, Any] = {"key": f"{form}-{name}", "placeholder": shown}
            common["label"] = _LABELS.get(name, name.replace("_", " ").capitalize())
            if name in choices:
                words = choices[name] if given is None else {given: given} | choices[name]
                start = None if given is None else 0
                place.selectbox(options=list(words), index=start, format_func=words.__getitem__, **common)
            elif name == "header_row":
                place.number_input(min_value=0, value=given, help="A line number; 0 for no header.", **common)
            else:
                place.text_input(value=" ".join(given or ()) if name == "missing" else given or "", **common)
        st.form_submit_button("Read again", on_click=apply, key=f"{form}-submit")
