"""A report's blocks on the Report page, so that it shows what will be sent."""

from collections.abc import Iterable, Sequence

import streamlit as st

from freqcore import Note
from freqcore.printing import as_html
from freqlab.report.blocks import Block, Chapter, Figure, Heading, Items, Paragraph, Study, Table
from freqlab.text import for_markdown
from freqlab.ui import session, show, work

_VERDICTS = {"good": (st.success, "check_circle"), "doubtful": (st.warning, "help"), "poor": (st.warning, "cancel")}
_CHAPTER_SECONDS = 3 * work.PAGE_SECONDS  # a comparison shares out 30 of them itself


def _markdown(paragraph: Paragraph) -> str:
    before, strong, after = paragraph.runs
    if not strong:
        return for_markdown(before)
    gap = " " if after.startswith(" ") else ""
    return f"{for_markdown(before)} **{for_markdown(strong)}**{gap}{for_markdown(after)}".strip()


def blocks(found: Iterable[Block], leading: bool = False) -> None:
    for block in found:
        match block:
            case Heading(text):
                st.markdown(f"**{for_markdown(text)}**")
            case Paragraph(tone=tone) if tone in _VERDICTS:
                box, icon = _VERDICTS[tone]
                with st.container(key=f"verdict-{tone}" if leading else None):  # style.css colours it by this key
                    box(_markdown(block), icon=f":material/{icon}:")
            case Paragraph():
                st.markdown(_markdown(block))
            case Items(items):
                st.markdown("\n".join(f"- {_markdown(item)}" for item in items))
            case Table():
                show.table_heading(block.rows, block.name, block.caption.removeprefix(block.name))
                st.html(as_html(block.shown, block.name))
            case Figure():
                show.chart(block.chart, block.caption, f"report-{block.name}")
                st.caption(for_markdown(block.caption))


def _written(chapter: Chapter) -> Sequence[Block]:
    request = chapter.code, session.current().document
    with work.watched(f"Writing “{chapter.title}”", request, _CHAPTER_SECONDS) as progress:
        return chapter.write(progress)


def _opening(study: Study) -> None:
    """The first chapter, with its figure beside its table so that both are on the first screen."""
    found = _written(study.chapters[0])
    end = next((at for at, block in enumerate(found) if isinstance(block, Figure | Table)), len(found))
    with show.early_on_phone(1):
        blocks([*study.front, *found[:end]], leading=True)
    below = show.early_on_phone(3)
    if not isinstance(found[end], Figure):
        with below:
            blocks(found[end:])
        return
    if end + 1 < len(found) and isinstance(found[end + 1], Figure):  # two figures, and tables too wide for a column
        for column, figure in zip(below.columns(2, gap="medium"), found[end : end + 2], strict=True):
            with column:
                blocks([figure])
        with below:
            blocks(found[end + 2 :])
        return
    chart, beside = below.columns([63, 37], gap="medium")
    with chart:
        blocks(found[end : end + 1])
    with beside:
        blocks(found[end + 1 :])


def _folded(chapter: Chapter) -> None:
    """It is written only once it is opened. Curves across durations are an answer too, so they start open."""
    key = f"chapter-{chapter.code}"
    with (
        st.expander(for_markdown(chapter.title), chapter.code == "durations", key=key, on_change="rerun"),
        show.in_place(),
    ):
        if st.session_state[key]:
            blocks(_written(chapter))


def study(found: Study, warnings: Sequence[Note] = ()) -> None:
    """The answer and its warnings, then every other chapter folded away. The pages of many stations share one fold."""
    _opening(found)
    show.notes(warnings)
    for chapter in found.chapters[1:]:
        if not chapter.new_page:
            _folded(chapter)
    if pages := {chapter.title: chapter for chapter in found.chapters if chapter.new_page}:
        with st.expander("The page of each station", key="chapter-stations", on_change="rerun"):
            if st.session_state["chapter-stations"]:
                blocks(_written(pages[st.selectbox("Station", list(pages), help="The one whose page is shown.")]))
