"""Notes and verdicts as a report gives them: what was found, without the hints on what to set or choose next.

A note is known by its code. `tests/report/test_hints.py` holds these tables to the notes that real files draw.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

from freqcore import Note
from freqcore.assessment.verdict import Verdict, faults_in

_ALL_HINT = {"column_passed_over", "idle_flag", "other_columns"}
_ENDS_IN_HINT = {
    *("calculated_values", "doubtful_scale", "duplicate_dates", "encoding_guessed", "negative_values"),
    *("rain_and_flow", "repeated_code", "several_statistics", "split_by_codes", "station_list", "stations_mixed"),
    *(
        "suspect_code",
        "suspect_total",
        "tables_stacked",
        "units_unmatched",
        "continuous_record",
    ),
    *("highest_since", "history_cut", "mean_rain", "no_threshold", "not_quiet", "regulated_peaks", "slip", "tail"),
    *("years_assumed", "zero_year", "false_spread", "few_replicates", "negative_quantile", "no_concurrent_years"),
    *("other_weighting", "outside_band", "outside_support", "shared_floods", "weak_band", "doubtful_column"),
    *("unlike_prior", "dry"),
    *("depths_or_intensities", "fixed_steps", "wet_steps"),
}
_WARNING_ENDS_IN_HINT = {"block_left_out", "sheet_skipped", "zeros"}
# For these the hints vary in number, and the sentences of the finding do not.
_SENTENCES_FOUND = {"assumed_threshold": 2, "no_band": 2, "no_predictive": 2, "no_variance": 1, "window": 1}
_HINT_AT = {"dropped_extreme": 1}  # a sentence of the finding may follow it
# A doubt that shares its sentence with a hint.
_SAID_INSTEAD = {"assumed_threshold": "Too short a period overstates how often such floods come."}
_UNSIMULATED = "The simulation was stopped, or would have taken too long."


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z\d])", text)


def finding(note: Note, halted: bool = False) -> Note:
    """The note without its hint. If a page `halted` the band, the cause that the note gives is that page's own."""
    sentences = _sentences(note.message)
    if halted and note.code in ("no_band", "no_predictive"):
        sentences = [sentences[0], _UNSIMULATED]
    elif note.code in _SENTENCES_FOUND:
        sentences = [*sentences[: _SENTENCES_FOUND[note.code]], _SAID_INSTEAD.get(note.code, "")]
    elif note.code in _HINT_AT:
        del sentences[_HINT_AT[note.code]]
    elif note.code in _ENDS_IN_HINT or (note.code in _WARNING_ENDS_IN_HINT and note.severity == "warning"):
        sentences = sentences[:-1] or sentences
    return replace(note, message=" ".join(sentences).strip())


def findings(notes: Iterable[Note], halted: bool = False) -> list[Note]:
    """Each once, with the warnings first."""
    kept = dict.fromkeys(finding(note, halted) for note in notes if note.code not in _ALL_HINT)
    return sorted(kept, key=lambda note: note.severity != "warning")


def reasons(verdict: Verdict) -> list[str]:
    """A fault that repeats a note has that note's code, and so loses the same hint."""
    codes = {fault.reason: fault.code for fault in faults_in(verdict)}
    return [finding(Note(codes.get(reason, ""), reason)).message for reason in verdict.reasons]
