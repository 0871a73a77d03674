"""A report keeps each finding of a note, and none of its hints. Only this test reads their English."""

import re
from contextlib import suppress

import pytest

import freqcore as fc
from freqlab.report import hints
from freqlab.report.contents import Report
from freqlab.state.analysis import Analysis
from tests.support import FLOODS, ROOT, SHARED

VERBS = "Add|Allow|Check|Choose|Compare|Consider|Enter|Fit|Set|Try|Use"
ADVICE = re.compile(rf"({VERBS}|If|To|For|A family with|A band by|Too short a period|A period that starts) ")
ON_THE_INTERFACE = re.compile(
    r"(?i)\b(choose|set the|the missing codes|a page|enter (it|the)|allow for shared)\b|--[a-z]"
)


def notes_of(path):
    found = []
    with suppress(fc.FreqError):
        found += (data := fc.read(path)).notes
        for method in (("gev", "lmom"), ("lp3", "ema")):
            found += fc.fit(data, *method).notes
    return found


def test_only_hints_are_taken_off_the_notes_of_real_files():
    folders = [ROOT / "tests" / name for name in ("cases", "io/cases", "io/samples")]
    folders += [SHARED / "files" / name for name in ("usgs_rdb_peaks", "annual_csv", "watstore_peakfq")]
    paths = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    notes = {note for path in paths for note in notes_of(path)}
    cut = {note: hints.finding(note).message for note in notes if hints.finding(note) != note}
    assert len({note.code for note in cut}) >= 8
    lost = {note.message.removeprefix(kept).strip() for note, kept in cut.items() if note.code != "assumed_threshold"}
    assert [words for words in lost if not ADVICE.match(words)] == []
    assert [note for note in hints.findings(notes) if ON_THE_INTERFACE.search(note.message)] == []


def test_a_verdict_loses_the_hint_of_the_note_that_it_repeats():
    fit = fc.fit(FLOODS, "wak")
    (note,) = (note for note in fit.band(100).notes if note.code == "weak_band")
    assert note.message.endswith("Compare a simpler family.") and note.message in fit.verdict.reasons
    assert note.message.removesuffix(" Compare a simpler family.") in hints.reasons(fit.verdict)


@pytest.mark.parametrize(
    "reason", ["You stopped this work.", "This would take 40 s, and a page allows 15 s. Use fewer."]
)
def test_a_band_that_a_page_halted_is_missed_without_a_word_of_that_page(reason):
    analysis = Analysis.of_example("fish-maxima")
    analysis.halted_band = (analysis.band_request, reason)
    (note,) = (note for note in Report.of(analysis).notes if note.code == "no_band")
    assert note.message == "There is no calibrated band. The simulation was stopped, or would have taken too long."
