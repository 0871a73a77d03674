"""The union of two seasons in a document, and the changes that make it the current fit."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from freqcore import FreqError
from freqcore.answers.request import Request, SeasonsChoice
from freqcore.answers.seasons import why_no_seasons
from freqcore.series.flood_days import flood_days, proposed_split
from freqlab.state.settings import SETTINGS, Settings

if TYPE_CHECKING:
    from freqlab.state.document import Document

_MONTHS = ("split_first", "split_last")


def seasons_choice(settings: Settings) -> SeasonsChoice:
    return SeasonsChoice((settings.split_first, settings.split_last), settings.model)


def with_seasons(document: "Document", request: Request) -> Request:
    """The split waits while the sample is of one season, or the fit borrows from other stations."""
    if not document.settings.combined or request.pooled or request.neighbour:
        return request
    if why_no_seasons(document.record, request.recipe):
        return request
    return replace(request, combined=seasons_choice(document.settings))


def use_seasons(document: "Document", season: tuple[int, int] | None = None) -> "Document":
    """Without a `season`, the months are those that the user chose before, or else the proposed ones."""
    document = document.with_settings(combined=True, pooled=False, neighbour="", adopted="")
    if season is None and all(document.settings[name] == SETTINGS[name].default for name in _MONTHS):
        with suppress(FreqError):  # said in place of the chart
            floods = flood_days(document.answer.sample)
            season = split.season if floods and (split := proposed_split(floods)) else None
    return document.with_settings(**dict(zip(_MONTHS, season, strict=True))) if season else document
