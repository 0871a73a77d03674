"""The curves across durations that a document asks for, and the way from one of them to the Fit page."""

from typing import Any

import pandas as pd

from freqcore import FreqError
from freqcore.answers.request import DurationsChoice
from freqcore.durations.maxima import DAY, columns_beside, is_totalled, step_of, suits_durations
from freqcore.durations.volumes import volume_units
from freqcore.estimation.model import Model
from freqcore.io.record import Record
from freqcore.series.durations import duration_label
from freqcore.series.recipe import Recipe
from freqlab.state import opening
from freqlab.state.changes import anchored, change
from freqlab.state.document import Document
from freqlab.state.settings import settings_of

EXAMPLE = "simulated-rain"
_CHOICES = (
    *("durations", "durations_joint", "durations_dist", "durations_method", "durations_view", "durations_beyond"),
    *("allowance", "periods", "T", "own_period", "level", "replicates", "seed"),
)


def suits(document: Document) -> bool:
    """Whether the record shown can give curves across durations."""
    return suits_durations(document.record, document.source.dataset.values())


def _maxima_recipe(document: Document, record: Record) -> Recipe:
    """That of the annual maxima, whichever series the Data page shows."""
    place = document.place_of(record)
    return document.settings_at(place._replace(series="maxima") if place.series else place).recipe


def _is_totalled(document: Document) -> bool:
    """It reads no typed choice, so a slip in one cannot hide the Data page."""
    return is_totalled(document.record, Recipe(total=document.settings.total))


def is_flow_record(document: Document) -> bool:
    """Whether it has low flows as well as flood volumes."""
    return document.record.kind == "continuous" and suits(document) and not _is_totalled(document)


def shows_low_flows(document: Document) -> bool:
    """Unless the user has chosen, it follows the series on the Data page."""
    settings = document.settings
    task = settings.durations_task or ("low" if settings.series in ("minima", "deficits") else "high")
    return task == "low" and is_flow_record(document)


def durations_choice(document: Document) -> DurationsChoice:
    """Values that were set aside are named by their events, as they will be once a duration is opened."""
    document = anchored(document)
    settings, record = document.settings, document.record
    records = columns_beside(record, document.source.dataset.values()) or [record]
    offered = volume_units(document.unit)
    return DurationsChoice(
        tuple((each, _maxima_recipe(document, each)) for each in records),
        settings.durations,
        settings.durations_model,
        settings.durations_joint,
        settings.allowance,
        settings.volume_unit if settings.volume_unit in offered and len(offered) > 1 else None,
        settings.durations_beyond,
    )


def reported_durations(document: Document) -> DurationsChoice | None:
    """If they were added to the report, and the record shown can have them."""
    if not (document.settings.report_durations and suits(document)):
        return None
    try:
        return durations_choice(document)
    except FreqError as error:
        raise FreqError(f"The durations cannot be reported; mend them or take them out. {error}") from None


def stand_in(document: Document) -> Document | None:
    """The example with the same choices, where the loaded data do not suit."""
    if suits(document):
        return None
    other = document.source.memo(opening.example, EXAMPLE)
    return other.with_settings(**{name: document.settings.plain(name) for name in _CHOICES})


def one_duration(document: Document, duration: pd.Timedelta) -> Document:
    """With that duration as the current sample, and the same model as the current fit.

    L-moments become untrimmed TL-moments, which give the same curve and have sliders.
    """
    record, model = document.record, document.settings.durations_model
    if record.kind == "continuous":
        total = _is_totalled(document)
        document = change(document, series="maxima")
        window: dict[str, Any] = (
            {"duration": duration_label(duration)} if step_of(record) < DAY else {"maxima_days": duration.days}
        )
        document = change(document, **{"duration": "", "total": total} | window)
    else:
        columns = columns_beside(record, document.source.dataset.values())
        document = change(document, station=next(each.name for each in columns if each.duration == duration))
    if model.method == "lmom" and "tlmom" in model.family.methods:
        model = Model.of(model.dist, "tlmom", {"orders": (0, 0)})
    return document.with_settings(**settings_of(model), own_model=True, pooled=False, combined=False, neighbour="")
