"""The chronology of an extended record: what is known of the gauged one, and the estimates where nothing is."""

import math
from dataclasses import replace

from freqcore.errors import Note
from freqcore.io.record import Record
from freqcore.series.chronology import Chronology
from freqcore.series.history import History, chronology_of
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample, extension_of
from freqcore.series.typed_floods import threshold_in
from freqcore.wording import listed


def chronology_with_estimates(record: Record, sample: Sample, recipe: Recipe, history: History) -> Chronology:
    """As `chronology_of`, for a sample that may be extended. An estimate never overrules what was seen."""
    if (extension := extension_of(sample)) is None:
        return chronology_of(record, sample, recipe, history)
    gauged = replace(extension.gauged, notes=sample.notes)
    if record.peak_codes is None:  # codes are found by date, and their years start in October
        gauged = replace(gauged, values=extension.by_year, times=None)
    known = chronology_of(record, gauged, recipe, history)
    with_peak, used, overruled = {peak.year for peak in known.peaks}, {}, []
    for year, value in zip(extension.added.index.tolist(), extension.added.tolist(), strict=True):
        if year in with_peak or 0 < (threshold_in(year, known.thresholds) or 0) < value:
            overruled.append(year)
        else:
            used[year] = value
    message = f"The history says otherwise of {listed(overruled, 12)}, so it is used there in place of the estimate."
    return Chronology(
        [*known.peaks, *((year, value, value) for year, value in used.items())],
        [*known.thresholds, *((first, last, 0.0, math.inf) for first, last in _runs(list(used)))],
        known.historic,
        station=known.station,
        variable=known.variable,
        unit=known.unit,
        notes=(*known.notes, Note("estimates_overruled", message)) if overruled else known.notes,
        options=known.options,
        estimated=used,
    )


def _runs(years: list[int]) -> list[tuple[int, int]]:
    """The first and the last of each unbroken run."""
    firsts = [year for year in years if year - 1 not in years]
    return list(zip(firsts, (year for year in years if year + 1 not in years), strict=True))
