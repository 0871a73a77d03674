"""Pin a curve, and make the pinned curves that are more than a model of the sample shown."""

from dataclasses import replace
from typing import NamedTuple

from freqcore import Fit, FreqError, Record, Sample
from freqcore.answers.answer import Answer
from freqcore.answers.request import Request, SeasonsChoice
from freqcore.curves.design_values import BandChoice
from freqcore.estimation.model import Model
from freqcore.series.naming import season_name
from freqlab.state.changes import anchored
from freqlab.state.document import Document
from freqlab.state.sample_pin import EXTREMES, SamplePin, sampling_of
from freqlab.state.settings import MOST_PINS


def with_pin(document: Document, model: Model, combined: bool) -> Document:
    """A pin keeps the season and duration of annual extremes, or its column of a table by duration."""
    settings, record, pin = document.settings, document.record, None
    models, kept = list(settings.pins), list(settings.sample_pins)
    if record.duration is not None:
        document, pin = document.with_settings(station=record.name), SamplePin(model, (), column=record.name)
    elif record.kind == "continuous" and settings.series in EXTREMES:
        pin = SamplePin.of(model, settings, combined)
    if pin:
        kept = list(dict.fromkeys([*kept, pin]))[-MOST_PINS:]
        models = models[max(len(models) + len(kept) - MOST_PINS, 0) :]
    else:
        models = list(dict.fromkeys([*models, model]))[-MOST_PINS:]
        kept = kept[max(len(models) + len(kept) - MOST_PINS, 0) :]
    return document.with_settings(pins=models, sample_pins=kept)


class PinnedCurve(NamedTuple):
    """A pinned curve with its full name, or else the reason that it cannot stand beside the sample shown."""

    label: str
    fit: Fit | None = None
    refusal: str = ""
    of_sample_shown: bool = False  # as a union of its seasons is


def other_pins(document: Document) -> list[PinnedCurve]:
    """Those of another season or duration, and the unions that are not the current fit."""
    settings = document.settings
    current = SamplePin.of(settings.model, settings, True) if document.request.combined else None
    return [_curve(document, pin) for pin in settings.sample_pins if pin != current and not pin.is_model_of(settings)]


def _of_column(document: Document, pin: SamplePin) -> PinnedCurve:
    label, record = f"{pin.column}, {pin.model.label}", document.source.dataset.get(pin.column)
    if record is None or record.duration is None or document.record.duration is None:
        return PinnedCurve(label, refusal="It is of a table by duration, and these values are not of that table.")
    try:
        answer = document.with_settings(station=record.name).answer.with_model(pin.model)
        request = replace(answer.request, band=BandChoice(), design_period=None)
        _, sample, fit = document.source.memo(_made, record, request, keep=MOST_PINS)
        unit = document.answer.sample.unit
    except FreqError as error:
        return PinnedCurve(label, refusal=str(error))
    if sample.unit != unit:
        return PinnedCurve(label, refusal=f"It is in {sample.unit}, and the chart is in {unit}.")
    return PinnedCurve(label, fit)


def _curve(document: Document, pin: SamplePin) -> PinnedCurve:
    if pin.column:
        return _of_column(document, pin)
    label, series = pin.model.label + (", two seasons" if pin.split else ""), pin.settings["series"]
    if document.record.kind != "continuous":
        return PinnedCurve(label, refusal="Its season or duration can be taken only from a continuous record.")
    if series != document.settings.series:
        return PinnedCurve(label, refusal=f"It is of annual {series}, which are another quantity than these values.")
    try:
        shown, request = document.answer.sample, _request(document, pin)
        label, sample, fit = document.source.memo(_made, document.record, request, keep=MOST_PINS)
    except FreqError as error:
        return PinnedCurve(label, refusal=str(error))
    if request.combined:
        label += f" ({season_name(request.combined.season)}, and the rest)"
    if not (same := pin.sampling == sampling_of(document.settings)):
        label = f"{_sample_words(sample, shown, request)}, {label}"
    if sample.unit != shown.unit or (sample.totals is None) != (shown.totals is None):
        kind = "means" if sample.totals is None else "totals"
        units = (
            f" in {sample.unit}, and the chart is in {shown.unit}"
            if sample.unit != shown.unit
            else ", and these are not"
        )
        return PinnedCurve(label, refusal=f"It is of {kind}{units}.")
    return PinnedCurve(label, fit, of_sample_shown=same)


def _request(document: Document, pin: SamplePin) -> Request:
    """Without what cannot change the curve, so that it is not made again as the rest of the page changes."""
    alone = {"neighbour": ""} if pin.split else {}
    # A year that is set aside means the event of the sample shown, and not the same year of another season.
    pinned = anchored(document).with_settings(**pin.settings, **alone, pooled=False)
    request = pinned.answer.with_model(pin.model).request
    combined = (
        SeasonsChoice((pin.settings["split_first"], pin.settings["split_last"]), pin.model) if pin.split else None
    )
    return replace(request, combined=combined, band=BandChoice(), design_period=None)


def _made(record: Record, request: Request) -> tuple[str, Sample, Fit]:
    """It has a memo of its own, so that five pins do not push the current sample out of the session's."""
    answer = Answer(record, request)
    return answer.label, answer.sample, answer.fit


def _sample_words(sample: Sample, shown: Sample, request: Request) -> str:
    if sample.variable != shown.variable or not sample.season:
        return sample.variable
    return (
        f"{sample.variable}, {'windows inside the season' if request.recipe.window == 'inside' else 'centred windows'}"
    )
