"""From a record, its agency's codes and the user's own rows to a chronology."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.containers.source import Source
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.io.specification import Block, read_specification
from freqcore.series.chronology import Chronology, Flood, Period, floods_from, periods_from
from freqcore.series.extraction import shown_unit
from freqcore.series.history_checks import contradictions, cut_notes
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import chosen_record, sample_of
from freqcore.series.selection import value_names
from freqcore.series.years import years_from
from freqcore.wording import amount, listed

Rows = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True)
class History:
    """What a user adds to a record. Flows are in the file's own unit, and None leaves the rows to the file."""

    floods: Rows | None = None  # historic ones, and any that replace a gauged year's
    thresholds: Rows | None = None
    regulated: bool = False  # whether peaks with codes 6 and C are admitted
    regional_skew: tuple[float | None, float | None] | None = None
    skew: str | None = None
    weighting: str = "inv"
    low_outliers: str | float | None = "mgbt"
    notes: tuple[Note, ...] = ()


def is_annual_floods(sample: Sample) -> bool:
    annual = sample.series in ("annual", "maxima", "undated") and not sample.observed_years
    return annual and sample.tail == "upper" and sample.threshold is None


def _as_chosen(record: Record, sample: Sample) -> Record:
    """A historic peak that the user restored is an ordinary one, and may then be set aside like any other."""
    if not record.peak_codes or record.excluded.empty:
        return record
    named = zip(record.excluded.index, value_names(record.excluded, record), strict=True)
    ordinary = {when for when, name in named if when in sample.values.index or name in sample.set_aside}
    codes = {
        when: tuple(code for code in codes if code != "7" or when not in ordinary)
        for when, codes in record.peak_codes.items()
    }
    return replace(record, peak_codes=codes)


def has_history(record: Record, sample: Sample, history: History) -> bool:
    coded = any({"4", "7", "8"} & set(codes) for codes in (_as_chosen(record, sample).peak_codes or {}).values())
    own = history.floods or any(row[2] for row in history.thresholds or ())
    return is_annual_floods(sample) and bool(coded or own)


def _as_coded(values: pd.Series, record: Record, regulated: bool) -> tuple[dict[int, Flood], set[int], list[Note]]:
    """Each year's flood, and the historic years."""
    floods: dict[int, Flood] = {}
    historic, notes = set(), []
    told: dict[str, list[int]] = {}
    years = years_from(values.index, None if record.peak_codes is None else 10).tolist()
    for year, when, value in sorted(zip(years, values.index, values.tolist(), strict=True), key=lambda row: -row[2]):
        codes = set((record.peak_codes or {}).get(when, ()))
        reason = "unfit" if codes & {"3", "O"} else "regulated" if codes & {"6", "C"} and not regulated else ""
        if reason or year in floods:
            told.setdefault(reason or "lesser", []).append(year)
            continue
        floods[year] = Flood(year, 0.0 if "4" in codes else value, math.inf if "8" in codes else value)
        if codes & {"4", "8"}:
            told.setdefault("bounded", []).append(year)
        if "7" in codes:
            historic.add(year)
        if since := [code for code in codes if code.startswith("since") and int(code[6:]) < year - 1]:
            message = f"The file calls the flood of {year} the highest {since[0]}. If so, a period can start then."
            notes.append(Note.info("highest_since", message))
    for reason, words in (
        ("unfit", "Left out, as from a dam failure or recorded by chance (codes 3 and O)"),
        (
            "regulated",
            "Left out as regulated or urban (codes 6 and C), unless admitted on the Fit page or by --regulated",
        ),
        ("lesser", "Only the largest peak is used in these years"),
        ("bounded", "Taken as intervals, being less or greater than stated (codes 4 and 8)"),
    ):
        if reason in told:
            notes.append(Note(f"{reason}_peaks", f"{words}: {listed(sorted(told[reason]), 12)}."))
    return floods, historic, notes


def _usual_periods(floods: dict[int, Flood], historic: set[int]) -> list[Period]:
    """PeakFQ's: a run of historic floods reaches to the next gauged year, with the least as its threshold."""
    years = sorted(floods)
    gauged = [year for year in years if year not in historic]
    periods = [Period(gauged[0], gauged[-1], 0.0, math.inf)] if gauged else []
    for is_historic, group in groupby(years, key=historic.__contains__):
        run = list(group)
        if is_historic:
            last = next((year - 1 for year in gauged if year > run[-1]), run[-1])
            periods.append(
                Period(run[0], last, min(floods[year].lower or floods[year].upper for year in run), math.inf)
            )
    return periods


def _from_file(
    record: Record, sample: Sample, recipe: Recipe, regulated: bool
) -> tuple[dict[int, Flood], set[int], list[Note]]:
    """In the file's unit, with the historic peaks that it sets apart."""
    if not is_annual_floods(sample):
        raise FreqError(
            "Historic floods and Bulletin 17C need one maximum a year. Choose annual maxima, or another method."
        )
    values, factor, record = sample.values, _factor(record, sample, recipe), _as_chosen(record, sample)
    apart = ["7" in (record.peak_codes or {}).get(when, ()) for when in record.excluded.index]
    older = record.excluded[np.array(apart, dtype=bool)]
    if len(older):
        years = np.asarray(getattr(older.index, "year", older.index))
        older = older[(years >= (recipe.first_year or -np.inf)) & (years <= (recipe.last_year or np.inf))]
    return _as_coded(pd.concat([values / factor, older]) if len(older) else values / factor, record, regulated)


def _factor(record: Record, sample: Sample, recipe: Recipe) -> float:
    return shown_unit(replace(sample, unit=record.unit), recipe)[0] if recipe.to_unit else 1.0


def rows_from_file(record: Record, sample: Sample, recipe: Recipe, regulated: bool) -> tuple[Rows, Rows]:
    """The floods and the thresholds that a user starts from."""
    floods, historic, _ = _from_file(record, sample, recipe, regulated)
    return tuple(floods[year] for year in sorted(historic)), tuple(_usual_periods(floods, historic))


def chronology_of(record: Record, sample: Sample, recipe: Recipe, history: History) -> Chronology:
    floods, historic, notes = _from_file(record, sample, recipe, history.regulated)
    if not floods:
        raise FreqError(f"No peak is left. {' '.join(map(str, notes))}")
    factor = _factor(record, sample, recipe)
    periods = _usual_periods(floods, historic) if history.thresholds is None else periods_from(history.thresholds)
    notes += [
        Note(
            "assumed_threshold",
            f"No historic period was set. It was assumed that from {each.first} to {each.last} every flood of "
            f"{amount(each.lower * factor, sample.unit)} or more is known. A period that starts at a great flood "
            "overstates how often they come, so check it.",
        )
        for each in _usual_periods(floods, historic)
        if each.lower and _in_force(each, periods)
    ]
    if history.floods is not None:
        floods, historic = _with_own(floods, historic, floods_from(history.floods), tuple(periods), notes)
    if bare := [
        year for year in sorted(historic) if not [0, *(p.lower for p in periods if p.first <= year <= p.last)][-1]
    ]:
        message = "These historic floods lie in no period with a threshold, so they count as ordinary years"
        notes.append(Note("no_threshold", f"{message}, which raises the design values: {listed(bare, 12)}. Add one."))
    if factor != 1 and (history.floods or history.thresholds or isinstance(history.low_outliers, float)):
        message = f"Your historic floods and thresholds are taken as {record.unit}, as the file is, and converted."
        notes.append(Note.info("history_unit", message))
    peaks = list(floods.values())
    if recipe.first_year or recipe.last_year:
        first, last = math.ceil(recipe.first_year or -1e9), math.floor(recipe.last_year or 1e9)
        gauged = set(floods) - historic
        every = _from_file(record, sample, replace(recipe, first_year=None, last_year=None), history.regulated)[1]
        notes += cut_notes(every if history.floods is None else historic, periods, first, last)
        peaks = [peak for peak in peaks if first <= peak.year <= last or peak.year in gauged]
        periods = [each._replace(first=max(each.first, first), last=min(each.last, last)) for each in periods]
        periods = [each for each in periods if each.first <= each.last]
    as_typed = Chronology(peaks, periods)  # so that an error quotes the numbers as they were typed
    notes += contradictions(as_typed, record, sample, recipe)
    low = history.low_outliers
    options = {"regional_skew": history.regional_skew, "skew": history.skew, "weighting": history.weighting}
    return Chronology(
        [(year, lower * factor, upper * factor) for year, lower, upper in peaks],
        [(first, last, lower * factor, upper * factor) for first, last, lower, upper in periods],
        historic & {peak.year for peak in peaks},
        station=sample.station,
        variable=sample.variable,
        unit=sample.unit,
        notes=(*(note for note in sample.notes if note.code not in _SETTLED), *history.notes, *notes),
        options=options | {"low_outliers": low * factor if isinstance(low, float) else low},
    )


def _in_force(period: Period, periods: Sequence[Period]) -> bool:
    """Whether it is among them, and some year of it is left by those that follow."""
    if period not in periods:
        return False
    later = periods[periods.index(period) + 1 :]
    return any(not any(p.first <= year <= p.last for p in later) for year in range(period.first, period.last + 1))


_SETTLED = ("historic_peaks", "bounded_values", "repeated_years")  # what the reader says of peaks that are now used


def _with_own(
    floods: dict[int, Flood], historic: set[int], own: tuple[Flood, ...], periods: tuple[Period, ...], notes: list[Note]
) -> tuple[dict[int, Flood], set[int]]:
    gauged = {year: flood for year, flood in floods.items() if year not in historic}
    levels = {each.year: [0.0, *(p.lower for p in periods if p.first <= each.year <= p.last)] for each in own}
    for code, words, years in (
        (
            "floods_replaced",
            "Your rows replace the gauged peaks of",
            [each.year for each in own if each.year in gauged],
        ),
        ("historic_left_out", "Your rows leave out the file's historic peaks of", sorted(historic - set(levels))),
        (
            "no_threshold",
            "No period holds these floods, so each counts as an ordinary gauged year. Add a threshold for",
            [year for year, found in levels.items() if len(found) == 1 and year not in (*gauged, *historic)],
        ),
    ):
        if years:
            notes.append(Note(code, f"{words} {listed(years, 12)}."))
    older = {year for year, found in levels.items() if year not in gauged and (found[-1] or year in historic)}
    return gauged | {each.year: each for each in own}, older


def specified(block: Block, record: Record, sample: Sample, recipe: Recipe) -> History:
    """What a block of a PeakFQ specification file says."""
    words, numbers = block.words, block.numbers
    regulated, skew = words.get("urb/reg") == "yes", words.get("skewopt")
    floods = None
    if block.floods:
        given = {row[0] for row in block.floods}
        floods = (
            *(row for row in rows_from_file(record, sample, recipe, regulated)[0] if row[0] not in given),
            *block.floods,
        )
    # Half of a pair is passed on, so that the fit says what it lacks.
    error = float(f"{numbers['skewse'] ** 2:.12g}") if "skewse" in numbers else None
    regional = (numbers.get("genskew"), error)
    wanted = None not in regional or (regional != (None, None) and skew != "station")
    kind = words.get("lotype", "fixed" if numbers.get("lothresh") else "mgbt")
    low = {"mgbt": "mgbt", "none": None, "fixed": numbers.get("lothresh", "unset")}[kind]
    skew = "regional" if skew == "generalized" else skew
    return History(
        floods,
        tuple(block.thresholds) or None,
        regulated,
        regional if wanted else None,
        skew,
        words.get("weightopt", "inv"),
        low,
    )


def history_in(specification: Source, record: Record, sample: Sample, recipe: Recipe) -> History:
    found = read_specification(specification)
    if (block := found.block_of(record.name)) is None:
        raise FreqError(f"The specification file has no station {record.name}. It has: {listed(found.stations, 12)}.")
    return replace(specified(block, record, sample, recipe), notes=found.notes)


def chronology(
    record: Any, *, station: str | None = None, regulated: bool = False, specification: Source | None = None
) -> Chronology:
    """A Record's, or a Dataset's, from its agency's codes. Its notes say what was assumed.

    `regulated` admits peaks with the USGS's codes 6 and C. `specification` is a PeakFQ file, whose options `fit` takes.
    """
    record = chosen_record(record, station) if isinstance(record, Dataset) else record
    if not isinstance(record, Record):
        raise FreqError("A chronology is made from the result of read. For rows of your own, use Chronology.")
    sample, history = sample_of(record, Recipe()), History()
    if specification is not None:
        history = history_in(specification, record, sample, Recipe())
    return chronology_of(record, sample, Recipe(), replace(history, regulated=regulated or history.regulated))
