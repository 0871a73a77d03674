"""The Report page's choices and downloads."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from freqcore import FreqError
from freqcore.answers.estimates import FURTHER
from freqcore.assessment.suggestion import usual_models
from freqcore.estimation.model import Model
from freqlab.report.compilation import Compilation, front_of, pages_of, stations_in, without_front
from freqlab.report.contents import Report
from freqlab.report.formats import FORMATS
from freqlab.report.outline import OPTIONAL, PARTS, choosing, is_chosen
from freqlab.report.script import script
from freqlab.state.analysis import Analysis
from freqlab.state.report_settings import FIELDS
from freqlab.ui import controls, session, show, work

_MANY_SECONDS = 120  # of a shared server's processor
_TYPING_SECONDS = 0.5
_FEWER = "Choose fewer stations, or save the analysis and use the report command."
download = partial(st.download_button, on_click="ignore", icon=":material/download:", width="stretch")


def file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "analysis"


def _offered(analysis: Analysis) -> list[str]:
    """The sections that this analysis could have. One whose curve was added is offered even if that curve fails."""
    found, settings = [], analysis.settings
    plain = Report(analysis.source, analysis.document.answer, settings)
    for code, part in OPTIONAL.items():
        with suppress(FreqError):  # said in place of the report
            if (part.switch and settings[part.switch]) or part.applies(plain):
                found.append(code)
    return found


def _adopted(analysis: Analysis, offered: list[str]) -> None:
    settings, code = analysis.settings, analysis.settings.adopted
    models = [settings.model, *settings.pinned_models, *settings.compared]
    with suppress(FreqError):
        models += [] if settings.compared else usual_models(analysis.sample)
    if code and code not in FURTHER:
        models.append(Model.parse(code))
    options = {"": "The current fit"} | {name: each.title for name, each in FURTHER.items() if name in offered}
    current = None if settings.pooled or analysis.combined else settings.model
    options |= {model.code: model.label for model in models if model != current or model.code == code}
    in_force = code not in FURTHER or settings[PARTS[code].switch]

    def adopt(new: str) -> None:
        session.change(adopted=new, **(choosing(new, True, session.current().settings) if new in FURTHER else {}))

    controls.select("adopted", options, **controls.bound("adopted", code if in_force else "", adopt))


def _choose(code: str, wanted: bool) -> None:
    session.change(**choosing(code, wanted, session.current().settings))


def _sections(analysis: Analysis, offered: list[str]) -> None:
    settings, brief = analysis.settings, bool(stations_in(analysis.document))
    if brief:
        st.caption("Those that you tick follow each station's page.")
    for code in offered:
        part = OPTIONAL[code]
        chosen = settings[part.switch] if part.switch else is_chosen(code, settings, brief)
        hint = "Sets its curve beside the station's own, as chosen on its page." if code in FURTHER else None
        held = {"region": settings.pooled, "two_seasons": analysis.combined}.get(code, False)  # as the current fit
        binding = controls.bound(f"section-{code}", chosen or held, partial(_choose, code))
        st.checkbox(part.title, help=hint, disabled=held, **binding)


def _store(name: str, text: str) -> None:
    session.change(**{name: text})


def choices(analysis: Analysis) -> None:
    offered = _offered(analysis)
    _adopted(analysis, offered)
    if len(stations := analysis.document.stations) > 1 and controls.select("report_covers") == "chosen":
        controls.several("report_stations", {each.name: each.name for each in stations})
    with st.expander("Sections"), st.container(gap="xxsmall"):
        _sections(analysis, offered)
    with st.expander("Project, author and paper"):
        for name, field in FIELDS.items():
            box = st.text_area if name == "report_remarks" else st.text_input
            binding = controls.bound(name, analysis.settings[name], partial(_store, name))
            box(field.label, help=field.help, max_chars=field.most, **binding)
        controls.select("paper")


def once_typed(write: Callable[[], bytes]) -> bytes:
    """A field is sent as it loses the focus, so a button's press may be served before its text is stored."""
    time.sleep(_TYPING_SECONDS)
    return write()


def _with_latest_fields(write: Callable[[Report], bytes], report: Report, analysis: Analysis) -> bytes:
    if analysis.record is not report.answer.record:
        return write(report)
    return write(replace(report, display=report.display.changed(**{name: analysis.settings[name] for name in FIELDS})))


def downloads(analysis: Analysis, report: Report) -> None:
    """Each file is made only once its button is pressed."""
    stem = file_stem(report.sample.station)
    for ending, form in FORMATS.items():
        latest = partial(_with_latest_fields, form.write, report, analysis)
        download(form.label, partial(once_typed, latest), stem + ending, help=form.purpose)
    download("Python script", partial(script, report), f"{stem}.py", help="Gives the same numbers with freqcore.")


def compilation(analysis: Analysis) -> Compilation:
    document = without_front(analysis.document)
    with work.watched("Fitting each station", document, _MANY_SECONDS, _FEWER) as progress:
        pages = analysis.memo(pages_of, document, keep=1, progress=progress)
    return Compilation(analysis.source, pages, front_of(analysis.settings))


def slow_downloads(analysis: Analysis, found: Compilation) -> None:
    """A report of many stations takes a while, so one button makes it, with progress, and the next hands it over."""
    for ending, form in FORMATS.items():
        place = st.empty()
        if not analysis.memo.holds(form.write, found):
            label = f"Make the {form.label}"
            if not place.button(label, help=form.purpose, icon=":material/play_arrow:", width="stretch"):
                continue
        with show.in_place():
            with work.watched(f"Making the {form.label}", found, _MANY_SECONDS, _FEWER) as progress:
                content = analysis.memo(form.write, found, keep=1, progress=progress)
            with place:
                download(form.label, content, f"stations{ending}", help=form.purpose, type="primary")
