"""The button that saves a chart as a picture for print."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from freqcore import FreqError
from freqlab.figures.finished import Finished
from freqlab.figures.picture import FORMATS, LONGEST_TITLE, NARROWEST, WIDEST, picture
from freqlab.figures.scales import Scale, scale_of
from freqlab.text import for_markdown

_FORMAT_HELP = "PNG has 300 dots an inch. SVG is sharp at any size."
_WIDTH_HELP = "As it will be printed. The text keeps its size."
_AXES = {"x": "Horizontal axis", "y": "Vertical axis"}
_FORM_HEIGHT = 330  # pixels
_TYPING_PAUSE = "200ms"  # so that what was typed has arrived by the click


@dataclass
class Shown:
    """The figure that is on the page now, which a redraw may replace, and how it is to be saved."""

    figure: Finished | None = None
    name: str = ""  # of the file
    choices: dict[str, Any] = field(default_factory=dict)

    def picture(self) -> bytes:
        """Made at the click, and not before."""
        return picture(self.figure, **self.choices)


def corner(key: str) -> DeltaGenerator:
    """The place for a `button`, at the top left of the chart that follows."""
    return st.container(key=f"picture-corner-{key}")


@st.fragment
def button(shown: Shown, key: str) -> None:
    """An icon that opens the choices. Neither it nor they run the rest of the page."""
    if shown.figure is None:
        return
    opener, hint = f"picture-open-{key}", "Save this chart as a picture"
    with st.popover(
        "Save picture", icon=":material/download:", type="tertiary", help=hint, key=opener, on_change="rerun"
    ):
        if st.session_state[opener]:
            with st.container(key=f"picture-form-{key}", gap="xsmall"):
                _form(shown, shown.figure, key)
        else:
            st.space(_FORM_HEIGHT)  # the browser picks the side to open on before the form arrives


def _form(shown: Shown, figure: Finished, key: str) -> None:
    traces, layout, _ = figure.parts()
    scales = {letter: scale_of(traces, layout, letter) for letter in "xy"}
    usual = st.session_state.setdefault("picture-usual", {"format": "png", "width": 16.0})  # for every chart
    with st.container(horizontal=True, gap="xsmall"):
        format = st.segmented_control(
            "Format",
            list(FORMATS),
            default=usual["format"],
            required=True,
            format_func=str.upper,
            help=_FORMAT_HELP,
            key=f"picture-format-{key}",
        )
        width = st.number_input(
            "Width (cm)", NARROWEST, WIDEST, usual["width"], 0.5, "%g", f"picture-width-{key}", _WIDTH_HELP, width=135
        )
    usual |= {"format": format, "width": width}
    title = _text("Title", f"title-{key}", help="It stands above the plot.", max_chars=LONGEST_TITLE)
    limits, problem = {}, None
    for letter, scale in scales.items():
        if scale.adjustable:
            limits[f"{letter}_limits"] = typed = _limits(scale, letter, key)
            try:
                scale.within(typed)
            except FreqError as error:
                problem = error
    if problem:
        st.error(for_markdown(problem))
    else:
        shown.choices = {"format": format, "width": width, "title": title, **limits}
    st.download_button(
        "Download",
        shown.picture,
        f"{shown.name}.{format}",
        FORMATS[format],
        key=f"picture-download-{key}",
        on_click="ignore",
        type="primary",
        disabled=problem is not None,
        width="stretch",
    )


def _text(label: str, name: str, **more: Any) -> str:
    """A box that keeps its text while the form is closed, which Streamlit alone would not."""
    kept = st.session_state.setdefault("picture-texts", {})
    kept[name] = st.text_input(label, kept.get(name, ""), key=f"picture-{name}", live=_TYPING_PAUSE, **more)
    return kept[name]


def _limits(scale: Scale, letter: str, key: str) -> tuple[str, str]:
    """They are kept by the axis's title, so that those typed for one quantity never apply to another."""
    title = " ".join(scale.title.split())
    hint = "Years, or dates such as 1995-10-01." if scale.kind == "date" else "Numbers as on the axis."
    st.caption(for_markdown(title or _AXES[letter]), help=f"{hint} An empty box keeps that end of the axis.")
    with st.container(horizontal=True, gap="xsmall"):
        start, end = (
            _text(
                f"{_AXES[letter]} {word.lower()}",
                f"{word}-{letter}-{key}-{title}",
                placeholder=word,
                label_visibility="collapsed",
                width=135,
            )
            for word in ("From", "To")
        )
    return start, end
