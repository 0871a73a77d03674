"""What the report of one station rests on: its answer, the adopted estimate, and the notes."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore import FreqError, Note, Record, Sample, __version__, screen
from freqcore.answers.answer import Answer
from freqcore.answers.defence import Defence
from freqcore.answers.estimates import FURTHER, Estimate, further_in, model_estimate, with_model
from freqcore.answers.neighbours import extension_method
from freqcore.answers.priors import LendingStations
from freqcore.assessment.verdict import unsaid
from freqcore.assessment.verdict_reasons import USUAL_PERIODS
from freqcore.curves.curve import chronology_in
from freqcore.curves.design_values import across_notes
from freqcore.curves.historic import BULLETIN
from freqcore.curves.kind import Section
from freqcore.curves.method_words import BAND_WORDS, METHOD_WORDS
from freqcore.curves.plotting import drawn_sample
from freqcore.estimation.model import Model
from freqcore.io.origins import file_notes
from freqcore.io.specification import NOT_FOLLOWED
from freqcore.moments.positions import POSITIONS
from freqcore.printing import mixed
from freqcore.regions.network import Network
from freqcore.series.sample import extension_of
from freqcore.uncertainty.band import band_name
from freqcore.wording import figure
from freqlab.report import hints, tables
from freqlab.state.analysis import Analysis
from freqlab.state.document import Document
from freqlab.state.pins import PinnedCurve, other_pins
from freqlab.state.settings import Settings
from freqlab.state.source import Source
from freqlab.state.stations import stations_of
from freqlab.text import band_assumptions, reading_sentence

_DIFFERED = Note(
    "saved_values_differ",
    "This analysis was opened from a saved file, and its design values differed from those saved with it. Either the "
    "file was edited, or this version of Freqlab corrects a result.",
)


class Input(NamedTuple):
    """A file that was used besides the data."""

    role: str
    name: str
    checksum: str

    @classmethod
    def of(cls, role: str, name: str, content: bytes) -> "Input":
        return cls(role, name, hashlib.sha256(content).hexdigest())


@dataclass(frozen=True, eq=False)
class Report:
    """`display` holds the choices of what to show and how to draw it; every number comes from `answer`.

    `remarks` are on how the analysis came to be, and lead the notes. `network` gives the loaded stations. A `brief`
    report is one station's page among many. `other_pins` are those that are more than a model of its sample.
    """

    source: Source
    answer: Answer
    display: Settings = field(default_factory=Settings)
    remarks: tuple[Note, ...] = ()
    inputs: tuple[Input, ...] = ()
    network: Callable[[], Network] | None = None
    brief: bool = False
    other_pins: Sequence[PinnedCurve] = ()

    @classmethod
    def of(cls, analysis: Analysis) -> "Report":
        return analysis.memo(_report_of, analysis.document, analysis.reported, cls.remarks_on(analysis), keep=1)

    @staticmethod
    def remarks_on(analysis: Analysis) -> tuple[Note, ...]:
        unfollowed = tuple(Note(NOT_FOLLOWED, sentence) for sentence in analysis.settings.unfollowed)
        return (_DIFFERED, *unfollowed) if analysis.document.differed else unfollowed

    @cached_property
    def fitted(self) -> Answer:
        """The answer whose model the report describes: the adopted model's, if one was adopted."""
        code = self.display.adopted
        return with_model(self.answer, Model.parse(code)) if code and code not in FURTHER else self.answer

    @property
    def further_adopted(self) -> bool:
        """Whether the adopted estimate is a further curve, such as the pooled one, and not a model of the record."""
        return self.display.adopted in further_in(self.answer)

    @property
    def elsewhere(self) -> bool:
        """Whether the adopted estimate is for another place than the station, so that the report is of that place."""
        return self.further_adopted and FURTHER[self.display.adopted].elsewhere

    @property
    def led_by_durations(self) -> bool:
        """Whether its answer is the curves across durations. For a flow record they only add volumes to the flood."""
        if not self.answer.request.durations or self.brief or self.display.adopted:
            return False
        chosen = "durations" not in self.display.report_without
        return chosen and (self.answer.record.duration is not None or self.answer.durations.depths)

    @property
    def title(self) -> str:
        """The columns of a table by duration are named for their durations, so its file names the place."""
        is_column = self.led_by_durations and self.answer.record.duration is not None
        return self.source.label if is_column else self.sample.station

    @property
    def sample(self) -> Sample:
        """The values behind the adopted estimate, under the name of its place. A site with no gauge has none."""
        if self.elsewhere:
            return drawn_sample(self.adopted.design.fit)
        return self.answer.gauged if self.further_adopted else self.answer.sample

    @cached_property
    def adopted(self) -> Estimate:
        if self.further_adopted:
            _ = self.sections  # these say which curve is at fault
            return FURTHER[self.display.adopted].of(self.answer)
        return model_estimate(self.fitted)

    @cached_property
    def period(self) -> float:
        """The return period of the headline."""
        if self.elsewhere:
            return self.answer.request.design_period or USUAL_PERIODS["upper"]
        return float(self.fitted.headline.periods[0])

    @property
    def other_models(self) -> list[Model]:
        """The current, pinned and compared ones, less any that was adopted."""
        models = dict.fromkeys([self.answer.model, *self.display.pinned_models, *self.display.compared])
        return [model for model in models if self.further_adopted or model != self.fitted.model]

    @property
    def other_curves(self) -> list[str]:
        """The codes of the station's further curves that were not adopted."""
        others = (code for code in further_in(self.answer) if code != self.display.adopted)
        return [code for code in others if not FURTHER[code].elsewhere]

    @property
    def overlays(self) -> tuple[str, ...]:
        """The kinds of band that are drawn beside the adopted estimate's own."""
        if self.further_adopted:
            return ()
        return self.display.overlay if self.brief else self.display.overlays(self.fitted.fit)

    @cached_property
    def sections(self) -> list[Section]:
        return [self.answer.site_section] if self.elsewhere else self.answer.memo(Answer.sections, self.fitted, True)

    @cached_property
    def defence(self) -> Defence | None:
        return Defence(self.fitted) if self.fitted.model.pair and self.fitted.fit.params else None

    @cached_property
    def screening(self) -> Section:
        try:
            found = screen(self.answer.sample)
        except FreqError as reason:
            return Section(
                "screening", "Screening", notes=[Note("no_screening", f"The sample was not screened. {reason}")]
            )
        return Section("screening", "Screening", found.attrs["notes"], {"Screening": tables.screening_table(found)})

    @cached_property
    def notes(self) -> list[Note]:
        """Of the data and the adopted estimate. Those of another curve stand in its own section."""
        answer, band = self.fitted, self.answer.request.band
        if self.elsewhere:
            found = [*self.remarks, *self.source.dataset.notes, *self.adopted.notes]
            return self.findings(unsaid(found, self.adopted.design.verdict))
        notes = [*self.remarks, *file_notes(self.source.dataset, answer.record)]
        notes += [*self.sample.notes, *self.adopted.notes] if self.further_adopted else self.adopted.notes
        if self.adopted.design.band and "across_families" in self.overlays:
            notes += across_notes(answer.fit, band, answer.request.period)
        if not self.brief:
            notes += [note for each in (*self.sections, self.screening) if not each.tables for note in each.notes]
        return self.findings(unsaid(notes, self.adopted.design.verdict))

    def findings(self, notes: Iterable[Note]) -> list[Note]:
        """The notes without their hints."""
        band = self.answer.request.band
        too_many = len(self.answer.sample.values) * band.replicates > band.most_values
        return hints.findings(notes, halted=bool(band.withheld) or (too_many and self.answer.sample.independent))

    def sentences(self, section: Section) -> list[str]:
        """What a section says in words, without what the report says elsewhere."""
        said = (*self.notes, *self.findings(() if self.elsewhere else self.fitted.notes))
        own = [hints.finding(each).message if isinstance(each, Note) else each for each in section.sentences]
        return [*own, *(note.message for note in self.findings(section.notes) if note not in said)]

    @property
    def magnitude(self) -> float | None:
        """The value whose return period was asked for."""
        value = self.display.readable("magnitude")
        return value if isinstance(value, float) else None

    @property
    def methods(self) -> str:
        """How the model of the record and its limits were made, and what those assume."""
        return _methods_paragraph(self.fitted, self.display.position)

    @property
    def references(self) -> list[str]:
        if self.elsewhere:
            return list(self.adopted.references)
        extending = METHOD_WORDS["ema"].references if self.answer.request.neighbour else ()
        further = (each for code in further_in(self.answer) for each in FURTHER[code].of(self.answer).references)
        return sorted({*METHOD_WORDS[self.fitted.fit.method].references, *extending, *further})


def _report_of(document: Document, answer: Answer, remarks: tuple[Note, ...]) -> Report:
    prior = answer.request.prior
    lends_by_attributes = isinstance(prior, LendingStations) and prior.attribute_file
    site_by_attributes = answer.request.ungauged and answer.request.ungauged.attributes
    used = {
        "covariate_file": "Covariate" if answer.request.trend and document.settings.follows == "table" else "",
        "attribute_file": "Attributes" if answer.request.region or lends_by_attributes or site_by_attributes else "",
    }
    inputs = tuple(Input.of(used[name], *file) for name, file in document.tables.items() if used.get(name))
    if len(specified := document.settings.specified_by) == 2:
        inputs += (Input("Specification", *specified),)
    display = document.settings
    current = "region" if display.pooled else "two_seasons" if document.request.combined else ""
    if current and (not display.adopted or display.adopted in FURTHER.keys() - further_in(answer)):
        display = display.changed(adopted=current)
    report = Report(document.source, answer, display, remarks, inputs, lambda: stations_of(document, "loaded").network)
    return replace(report, other_pins=other_pins(document))


def source_table(source: Source, record: Record | None, inputs: Iterable[Input] = ()) -> pd.DataFrame:
    """Every input file with its checksum, and how any one `record` was read."""
    rows = [["Station", record.name], ["Read as", reading_sentence(source.dataset, record)]] if record else []
    rows += [[name, f"SHA-256 {checksum}"] for name, checksum in source.checksums]
    rows += [[f"{role}: {name}", f"SHA-256 {checksum}"] for role, name, checksum in inputs]
    rows += [[f"Override: {name}", repr(value)] for name, value in source.overrides.items()]
    return mixed([*rows, ["Credit", source.credit]] if source.credit else rows, ["Item", "Detail"])


def choices_table(answer: Answer) -> pd.DataFrame:
    sample, model, band = answer.sample, answer.model, answer.design.band
    rate = f", at {figure(sample.rate)} events a year" if sample.rate != 1 else ""
    rows = [
        ["Sample", f"{len(sample.values):,} values of {sample.quantity}"],
        *([["Extended from", answer.request.neighbour.name]] if answer.request.neighbour else []),
        ["Tail", sample.tail],
        ["Return periods count", sample.period_unit + rate],
        ["Family", model.family.label if answer.fit.params else "none could be fitted"],
        ["Method and orders", model.method_label if answer.fit.params else answer.label],
        ["Limits", band_name(band) if band else "none"],
        ["Seed", str(answer.request.band.seed)],
        ["Freqlab version", __version__],
    ]
    return mixed(rows, ["Item", "Choice"])


def _methods_paragraph(answer: Answer, position: str) -> str:
    model, sample, design, band = answer.model, answer.sample, answer.design, answer.design.band
    extension = extension_of(sample)
    sentences = [*(extension_method(extension) if extension else ()), *design.method_sentences]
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
        draws = "blended" if model.prior else "calibrated"
        sentences.append(f"A predictive value is passed once in T, as a mean over the {draws} draws of the parameters.")
    if model != BULLETIN:
        sentences.append("This is not a Bulletin 17C analysis.")
    return " ".join(sentences)
