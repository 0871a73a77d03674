"""From a record, its agency's codes and the user's own rows to a chronology."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.containers.source import Source
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.io.specification import Block, Specification, read_specification
from freqcore.io.wording import counted
from freqcore.series.chronology import Chronology, Flood, Period, floods_from, periods_from
from freqcore.series.history_cards import rejected_years, rows_of
from freqcore.series.history_checks import contradictions, cut_notes, excluded_notes, level_notes, with_peaks_left_out
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import chosen_record, sample_of
from freqcore.series.selection import value_names
from freqcore.series.typed_floods import assumed_periods, assumption_note, measured_years, threshold_in, with_own
from freqcore.series.units import unit_factor
from freqcore.series.years import years_from
from freqcore.wording import amount, listed

Rows = tuple[tuple[float | None, ...], ...]
UNSTATED = "unstated"  # the weighting of a specification file that names none: inv, with a warning
# The reader's notes on peaks that a chronology goes on to use, and which are therefore no longer true.
_SETTLED = ("historic_peaks", "bounded_values", "repeated_years")
_CODED_PEAKS = {
    "unfit": "Left out, as from a dam failure or recorded by chance (codes 3 and O)",
    "regulated": "Left out {peaks} as regulated or urban (codes 6 and C)",
    "lesser": "Only the largest peak is used in these years",
    "bounded": "Taken as intervals, being less or greater than stated (codes 4 and 8)",
}


@dataclass(frozen=True)
class History:
    """What a user adds to a record. Flows are in the file's own unit.

    Attributes
    ----------
    floods
        Rows of historic floods, and of any that replace a gauged year's. None leaves them to the file.
    thresholds
        Rows of periods and their thresholds. None leaves them to the file.
    regulated
        Whether peaks with the USGS's codes 6 and C are admitted.
    regional_skew, skew, weighting, low_outliers
        The options of Bulletin 17C, as `fit` takes them.
    notes
        Notes on the specification file that these came from, if any.
    periods_stated
        Whether that file set the periods, so that none of `thresholds` is an assumption.
    """

    floods: Rows | None = None
    thresholds: Rows | None = None
    regulated: bool = False
    regional_skew: tuple[float | None, float | None] | None = None
    skew: str | None = None
    weighting: str = "inv"
    low_outliers: str | float | None = "mgbt"
    notes: tuple[Note, ...] = ()
    periods_stated: bool = False


def is_annual_floods(sample: Sample) -> bool:
    """Whether a sample is one maximum a year, as historic floods and Bulletin 17C need."""
    annual = sample.series in ("annual", "maxima", "undated") and not sample.observed_years
    return annual and sample.tail == "upper" and sample.threshold is None


def _as_chosen(record: Record, sample: Sample) -> Record:
    """The record without code 7 on each historic peak that the user restored, which is then an ordinary peak."""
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
    """Whether the file's codes or the user's rows say more about annual floods than their values do."""
    coded = any({"4", "7", "8"} & set(codes) for codes in (_as_chosen(record, sample).peak_codes or {}).values())
    own = history.floods or any(lower for _, _, lower, *_ in history.thresholds or ())
    return is_annual_floods(sample) and bool(coded or own)


def _why_left_out(codes: set[str], regulated: bool, has_larger: bool) -> str:
    """The key of `_CODED_PEAKS` under which a peak is left out; "" if it is used."""
    if codes & {"3", "O"}:
        return "unfit"
    if codes & {"6", "C"} and not regulated:
        return "regulated"
    return "lesser" if has_larger else ""


def _as_coded(values: pd.Series, record: Record, regulated: bool) -> tuple[dict[int, Flood], set[int], list[Note]]:
    """Each year's flood as its USGS codes describe it, the years that are historic, and notes on the codes."""
    floods: dict[int, Flood] = {}
    historic, notes = set(), []
    told: dict[str, list[int]] = {}
    years = years_from(values.index, None if record.peak_codes is None else 10).tolist()
    largest_first = sorted(zip(values.tolist(), years, values.index, strict=True), key=itemgetter(0), reverse=True)
    for value, year, when in largest_first:
        codes = set((record.peak_codes or {}).get(when, ()))
        if reason := _why_left_out(codes, regulated, year in floods):
            told.setdefault(reason, []).append(year)
            continue
        floods[year] = Flood(year, 0.0 if "4" in codes else value, math.inf if "8" in codes else value)
        if codes & {"4", "8"}:
            told.setdefault("bounded", []).append(year)
        if "7" in codes:
            historic.add(year)
        if since := [code for code in codes if code.startswith("since") and int(code[6:]) < year - 1]:
            message = f"The file calls the flood of {year} the highest {since[0]}. If so, a period can start then."
            notes.append(Note.info("highest_since", message))
    for reason, words in _CODED_PEAKS.items():
        if reason in told:
            years = sorted(told[reason])
            message = f"{words.format(peaks=counted(len(years), 'peak'))}: {listed(years, 12)}."
            if reason == "regulated":
                message += " To use them, choose to admit regulated peaks."
            notes.append(Note(f"{reason}_peaks", message))
    return floods, historic, notes


def _usual_periods(floods: dict[int, Flood], historic: set[int]) -> list[Period]:
    """The periods that PeakFQ assumes when none is given.

    The gauged years form one. Each run of historic floods forms another, which reaches to the next gauged year and has
    the least of those floods as its threshold.
    """
    years = sorted(floods)
    gauged = [year for year in years if year not in historic]
    periods = [Period(gauged[0], gauged[-1], 0.0, math.inf)] if gauged else []
    for is_historic, group in groupby(years, key=lambda year: year in historic):
        run = list(group)
        if is_historic:
            last = next((year - 1 for year in gauged if year > run[-1]), run[-1])
            least = min(floods[year].lower or floods[year].upper for year in run)
            periods.append(Period(run[0], last, least, math.inf))
    return periods


def _from_file(
    record: Record, sample: Sample, recipe: Recipe, regulated: bool
) -> tuple[dict[int, Flood], set[int], list[Note]]:
    """As `_as_coded`, for the sample and the historic peaks that the file sets apart, in the file's unit."""
    if not is_annual_floods(sample):
        raise FreqError(
            "Historic floods and Bulletin 17C need one maximum a year. Choose annual maxima, or another method."
        )
    values = sample.values / _factor(record, recipe)
    record = _as_chosen(record, sample)
    apart = ["7" in (record.peak_codes or {}).get(when, ()) for when in record.excluded.index]
    older = record.excluded[np.array(apart, dtype=bool)]
    if len(older):
        years = np.asarray(getattr(older.index, "year", older.index))
        older = older[(years >= (recipe.first_year or -np.inf)) & (years <= (recipe.last_year or np.inf))]
    return _as_coded(pd.concat([values, older]) if len(older) else values, record, regulated)


def _factor(record: Record, recipe: Recipe) -> float:
    """The factor from the file's unit to the one that is shown."""
    return unit_factor(record.unit, recipe.to_unit) if recipe.to_unit else 1.0


def rows_from_file(record: Record, sample: Sample, recipe: Recipe, regulated: bool) -> tuple[Rows, Rows]:
    """The floods and the thresholds that a user starts from."""
    floods, historic, _ = _from_file(record, sample, recipe, regulated)
    return tuple(floods[year] for year in sorted(historic)), tuple(_usual_periods(floods, historic))


def chronology_of(record: Record, sample: Sample, recipe: Recipe, history: History) -> Chronology:
    """The chronology of a sample, from the codes in its record and the user's `history`, in the sample's unit."""
    floods, historic, notes = _from_file(record, sample, recipe, history.regulated)
    if not floods:
        raise with_peaks_left_out("No peak is left.", notes)
    factor = _factor(record, recipe)
    usual = _usual_periods(floods, historic)
    periods = usual if history.thresholds is None else list(periods_from(history.thresholds))
    stated = history.periods_stated and history.thresholds is not None
    for each in usual:
        if each.lower and not stated and _in_force(each, periods):
            message = (
                f"No historic period was set. It was assumed that from {each.first} to {each.last} every flood of "
                f"{amount(each.lower * factor, sample.unit)} or more is known. A period that starts at a great flood "
                "overstates how often they come, so check it."
            )
            notes.append(Note("assumed_threshold", message))
    earliest, latest = recipe.span
    if history.floods is not None:
        from_file, measured = historic, measured_years(record, sample)
        own, periods_set = floods_from(history.floods), history.thresholds is not None
        floods, historic, told = with_own(floods, historic, own, periods, measured, periods_set)
        notes += told
        if stated:  # a card's flood that lies below its threshold can only have been gauged
            historic -= {year for year, _, upper in own if upper < (threshold_in(year, periods) or 0)} - from_file
        added = [floods[year] for year in sorted(historic - from_file) if earliest <= year <= latest]
        if added := [flood for flood in added if not threshold_in(flood.year, periods)]:
            gauged_peaks = [flood for flood in floods.values() if flood.year not in historic]
            known = measured | (set(floods) - {flood.year for flood in added})
            assumed = assumed_periods(added, gauged_peaks, known, periods)
            periods = [*periods, *assumed]
            notes.append(assumption_note(added, assumed, factor, sample.unit))
    if bare := [year for year in sorted(historic) if earliest <= year <= latest and not threshold_in(year, periods)]:
        message = "These historic floods lie in no period with a threshold, so they count as ordinary years"
        notes.append(Note("no_threshold", f"{message}, which raises the design values: {listed(bare, 12)}. Add one."))
    if factor != 1 and (history.floods or history.thresholds or isinstance(history.low_outliers, float)):
        message = f"Your historic floods and thresholds are taken as {record.unit}, as the file is, and converted."
        notes.append(Note.info("history_unit", message))
    excluded = sorted(year for year in floods if threshold_in(year, periods) == math.inf)
    notes += excluded_notes(excluded, len(floods))
    peaks = [floods[year] for year in floods.keys() - excluded]
    if recipe.first_year or recipe.last_year:
        first, last = math.ceil(recipe.first_year or -1e9), math.floor(recipe.last_year or 1e9)
        gauged = set(floods) - historic
        _, every, _ = _from_file(record, sample, replace(recipe, first_year=None, last_year=None), history.regulated)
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
    """Whether a period is among `periods`, and has a year that no later one overrides."""
    if period not in periods:
        return False
    later = periods[periods.index(period) + 1 :]
    return any(threshold_in(year, later) is None for year in range(period.first, period.last + 1))


def specified(block: Block, record: Record, sample: Sample, recipe: Recipe) -> History:
    """What a block of a PeakFQ specification file says. Raises if it has a bad line."""
    if block.fault:
        raise FreqError(block.fault)
    words, numbers = block.words, block.numbers
    regulated, skew = words.get("urb/reg") == "yes", words.get("skewopt")
    floods, historic, _ = _from_file(record, sample, recipe, regulated)
    of_file = [floods[year] for year in sorted(historic)]
    rejected = historic & rejected_years(block, regulated)  # these set no threshold
    usual = _usual_periods({year: flood for year, flood in floods.items() if year not in rejected}, historic)
    cards = rows_of(block, of_file, usual, measured_years(record, sample), regulated)
    # Half of a pair is passed on, so that the fit says what it lacks.
    error = float(f"{numbers['skewse'] ** 2:.12g}") if "skewse" in numbers else None
    regional = (numbers.get("genskew"), error)
    wanted = None not in regional or (regional != (None, None) and skew != "station")
    kind, notes = words.get("lotype", "mgbt"), [*block.notes, *cards.notes]
    if kind != "fixed" and numbers.get("lothresh"):
        notes.append(Note("threshold_unused", "As in PeakFQ, LoThresh has no effect without LOType FIXED."))
    return History(
        floods=cards.floods,
        thresholds=cards.thresholds,
        regulated=regulated,
        regional_skew=regional if wanted else None,
        skew="regional" if skew == "generalized" else skew,
        weighting=words.get("weightopt", UNSTATED),
        low_outliers={"none": None, "fixed": numbers.get("lothresh", "unset")}.get(kind, kind),
        notes=tuple(notes),
        periods_stated=cards.periods_stated,
    )


def history_in(found: Specification, record: Record, sample: Sample, recipe: Recipe) -> History:
    """What a PeakFQ specification file says of the record's station. Raises if it does not list the station."""
    if (block := found.block_of(record.name)) is None:
        raise FreqError(f"The specification file has no station {record.name}. It has: {listed(found.stations, 12)}.")
    history = specified(block, record, sample, recipe)
    return replace(history, notes=(*found.notes, *history.notes))


def chronology(
    record: Any, *, station: str | None = None, regulated: bool = False, specification: Source | None = None
) -> Chronology:
    """The chronology of a record of annual peaks, made from its agency's codes.

    The USGS's codes mark the peaks that are historic (7), less or greater than stated (4, 8), or unfit for a fit
    (3, O). Without a specification, the periods and their thresholds are assumed as PeakFQ assumes them.

    Parameters
    ----------
    record : Record or Dataset
        The result of `read`, or one of its records.
    station : str, optional
        The name of the record to take from a Dataset.
    regulated : bool, default False
        Whether to admit the peaks that are marked as regulated or urban (codes 6 and C).
    specification : str, path, bytes or binary file, optional
        A PeakFQ specification file (.psf). Its years, thresholds and floods for the station are used, and `fit` takes
        its options. If it asks for a confidence level other than 0.9, a warning says to give that to `band`.

    Returns
    -------
    Chronology
        To pass to `fit`. Its notes say what was assumed and what was left out.

    Raises
    ------
    FreqError
        If the record does not give one maximum a year, no peak is left, or the specification lacks the station.

    Examples
    --------
    >>> import freqcore
    >>> content = b'''agency_cd,site_no,peak_dt,peak_va,peak_cd
    ... USGS,01234567,1927-04-02,9000,7
    ... USGS,01234567,1990-03-11,3100,
    ... USGS,01234567,1991-05-20,4550,'''
    >>> floods = freqcore.chronology(freqcore.read(content))
    >>> floods.historic
    (1927,)
    >>> floods.thresholds[-1]
    Period(first=1927, last=1989, lower=9000.0, upper=inf)
    """
    record = chosen_record(record, station) if isinstance(record, Dataset) else record
    if not isinstance(record, Record):
        raise FreqError("A chronology is made from the result of read. For rows of your own, use Chronology.")
    sample, history = sample_of(record, Recipe()), History()
    if specification is not None:
        found = read_specification(specification)
        history = history_in(found, record, sample, Recipe())
        history = replace(history, notes=(*history.notes, *level_notes(found.level)))
    return chronology_of(record, sample, Recipe(), replace(history, regulated=regulated or history.regulated))
