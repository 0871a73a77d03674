"""What a report says, whatever its form."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from freqcore import FreqError, Note, Record, __version__, screen
from freqcore.answers.answer import Answer
from freqcore.answers.defence import Defence
from freqcore.assessment.verdict import unsaid
from freqcore.curves.curve import chronology_in
from freqcore.curves.design_values import across_notes
from freqcore.curves.historic import BULLETIN
from freqcore.curves.kind import Section
from freqcore.curves.method_words import BAND_WORDS, METHOD_WORDS
from freqcore.io.origins import file_notes
from freqcore.io.specification import NOT_FOLLOWED
from freqcore.moments.positions import POSITIONS
from freqcore.printing import mixed
from freqcore.uncertainty.band import band_name
from freqcore.wording import figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.settings import Settings
from freqlab.state.source import Source
from freqlab.text import band_assumptions, rarity_sentence, reading_sentence

_DIFFERED = Note(
    "saved_values_differ",
    "This analysis was opened from a saved file, and its design values differed from those saved with it. Either the "
    "file was edited, or this version of Freqlab corrects a result.",
)


@dataclass(frozen=True, eq=False)
class Report:
    """`display` holds the choices of how to draw; every number comes from `answer`.

    `remarks` are on how the analysis came to be, and lead the notes.
    """

    source: Source
    answer: Answer
    display: Settings = field(default_factory=Settings)
    remarks: tuple[Note, ...] = ()

    @classmethod
    def of(cls, analysis: Analysis) -> "Report":
        remarks = cls.remarks_on(analysis)
        return analysis.memo(cls, analysis.source, analysis.reported, analysis.settings, remarks, keep=1)

    @staticmethod
    def remarks_on(analysis: Analysis) -> tuple[Note, ...]:
        unfollowed = tuple(Note(NOT_FOLLOWED, sentence) for sentence in analysis.settings.unfollowed)
        return (_DIFFERED, *unfollowed) if analysis.document.differed else unfollowed

    @cached_property
    def sections(self) -> list[Section]:
        return self.answer.sections(full=True)

    @cached_property
    def defence(self) -> Defence | None:
        return Defence(self.answer) if self.answer.model.pair else None

    @property
    def every_section(self) -> list[Section]:
        """With the defence of the orders, which a page leaves until it is asked for, since it takes a second."""
        return [self.defence.section, *self.sections] if self.defence else self.sections

    @cached_property
    def _screening(self) -> Section:
        try:
            return Section(
                "screening", "Screening", tables={"Screening": tables.screening_table(screen(self.answer.sample))}
            )
        except FreqError as reason:
            return Section(
                "screening", "Screening", notes=[Note("no_screening", f"The sample was not screened. {reason}")]
            )

    @cached_property
    def notes(self) -> list[Note]:
        """Of the data and the fit. Those of a further curve stand in its own section."""
        answer, request = self.answer, self.answer.request
        notes = [*self.remarks, *file_notes(self.source.dataset, answer.record), *answer.notes]
        if answer.design.band and "across_families" in self.display.overlays(answer.fit):
            notes += across_notes(answer.fit, request.band, request.period)
        notes += [note for section in (*self.sections, self._screening) if not section.tables for note in section.notes]
        return unsaid(dict.fromkeys(notes), answer.design.verdict)

    def sentences(self, section: Section) -> list[str]:
        """What a section says in words, without what the report has said before."""
        return [
            *section.sentences,
            *(note.message for note in section.notes if note not in (*self.notes, *self.answer.notes)),
        ]

    @property
    def magnitude(self) -> float | None:
        """The value whose return period was asked for."""
        value = self.display.readable("magnitude")
        return value if isinstance(value, float) else None

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By name, with the sentences of each section as a table too."""
        answer, sample, fit = self.answer, self.answer.sample, self.answer.fit
        verdict = answer.design.verdict
        found = {
            "Design values": answer.design.labelled(),
            "Verdict": mixed([[verdict.level, reason] for reason in verdict.reasons], ["Verdict", "Reason"]),
            "Parameters": tables.parameter_table(fit, sample.independent),
            "Source": source_table(self.source, answer.record),
            "Choices": choices_table(answer),
            "Summary": tables.summary_table(sample.values),
            "Values set aside": tables.aside_table(answer.prepared, sample.set_aside),
            "Values": tables.values_table(sample),
        }
        if self.magnitude is not None:
            found["How rare a value is"] = mixed(
                [[rarity_sentence(fit, answer.request.band, self.magnitude)]], ["Finding"]
            )
        for section in (self._screening, *self.every_section):
            if sentences := self.sentences(section):
                found[section.title] = mixed([[sentence] for sentence in sentences], ["Finding"])
            found |= section.tables
        return found

    @property
    def methods(self) -> str:
        return _methods_paragraph(self.answer, self.display.position)

    @property
    def references(self) -> tuple[str, ...]:
        return METHOD_WORDS[self.answer.fit.method].references


def source_table(source: Source, record: Record) -> pd.DataFrame:
    rows = [["Station", record.name], ["Read as", reading_sentence(source.dataset, record)]]
    rows += [[name, f"SHA-256 {checksum}"] for name, checksum in source.checksums]
    rows += [[f"Override: {name}", repr(value)] for name, value in source.overrides.items()]
    return mixed([*rows, ["Credit", source.credit]] if source.credit else rows, ["Item", "Detail"])


def choices_table(answer: Answer) -> pd.DataFrame:
    sample, model, band = answer.sample, answer.model, answer.design.band
    rate = f", at {figure(sample.rate)} events a year" if sample.rate != 1 else ""
    rows = [
        ["Sample", f"{len(sample.values):,} values of {sample.quantity}"],
        ["Tail", sample.tail],
        ["Return periods count", sample.period_unit + rate],
        ["Family", model.family.label],
        ["Method and orders", model.method_label],
        ["Limits", band_name(band) if band else "none"],
        ["Seed", str(answer.request.band.seed)],
        ["Freqlab version", __version__],
    ]
    return mixed(rows, ["Item", "Choice"])


def _methods_paragraph(answer: Answer, position: str) -> str:
    model, sample, design, band = answer.model, answer.sample, answer.design, answer.design.band
    sentences = design.method_sentences
    if chronology_in(answer.fit):
        sentences.append("Floods are drawn at Hirsch and Stedinger's plotting positions.")
    else:
        label, _ = POSITIONS[position]
        sentences.append(f"Observations are drawn at the {label} plotting position.")
    if band:
        simulated = f" ({band.replicates:,} replicates, {band.failed:,} failed)" if band.replicates else ""
        sentences.append(f"The {band_name(band)} limits come from {BAND_WORDS[band.kind]}{simulated}.")
        sentences.append(band_assumptions(band, answer))
    if band and answer.request.band.rate_error and sample.observed_years and sample.period_unit == "years":
        sentences.append("They count the error of the rate.")
    if design.predictive is not None and not np.isnan(design.predictive).all():
        sentences.append(
            "A predictive value is passed once in T, as a mean over the calibrated draws of the parameters."
        )
    if model != BULLETIN:
        sentences.append("This is not a Bulletin 17C analysis.")
    return " ".join(sentences)
