"""The cards of a PeakFQ specification, as rows of floods and thresholds that a user could have typed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from freqcore.errors import FreqError, Note
from freqcore.io.specification import Block, not_followed
from freqcore.series.chronology import Flood, Period, periods_from
from freqcore.series.typed_floods import threshold_in
from freqcore.wording import listed

# A code is written as NWIS writes it, or as PeakFQ's own letter.
_UNFIT, _REGULATED, _LESS, _GREATER, _HISTORIC = map(set, ("3DOX", "6CK", "4L", "8G", "7H"))


class Cards(NamedTuple):
    """Rows, or None where a block leaves them to the peak file."""

    floods: tuple[Flood, ...] | None
    thresholds: tuple[Period, ...] | None
    periods_stated: bool
    notes: tuple[Note, ...]


def rows_of(
    block: Block, historic: Sequence[Flood], usual: Sequence[Period], measured: set[int], regulated: bool
) -> Cards:
    """The rows of a block, for a peak file with these `historic` floods, `usual` periods and `measured` years."""
    if block.no_historic and not block.thresholds:
        usual = [period for period in usual if not period.lower]
    periods = list(periods_from(block.thresholds) if block.thresholds else usual)
    floods, rejected = _floods(block, regulated)
    of_file = {flood.year for flood in historic}
    years = measured | of_file | set(floods) | {year for period in periods for year in period[:2]}
    first, last = _years_to_use(block, min(years), max(years))
    lengthened, notes = _with_historic_period(block, periods, first, last)
    stated, periods = bool(block.thresholds) or lengthened is not None, lengthened or periods

    # To PeakFQ a card's flood is a gauged one unless its year has a threshold, and a row of its own says so here.
    gauged = [year for year in sorted(set(floods) - measured - of_file) if not threshold_in(year, periods)]
    notes += _marks_not_followed(block, [year for year in floods if year in measured or year in gauged], of_file)
    periods += [Period(year, year, 0.0, math.inf) for year in gauged]
    for year in sorted(rejected | (of_file - set(floods) if block.no_historic else set())):
        threshold = threshold_in(year, periods)
        if threshold and threshold < math.inf:  # the year is then a quiet one
            floods[year] = Flood(year, 0.0, threshold)
            message = f"The specification file rejects the peak of {year}, so that year counts as below its threshold."
            notes.append(Note("rejected_as_quiet", message))
        else:
            periods.append(_left_out(year, year))
    earliest = min(years | {period.first for period in periods})
    if block.numbers.get("begyear") and earliest < first:
        periods.append(_left_out(earliest, first - 1))
    if last < max(years):
        periods.append(_left_out(last + 1, max(years)))

    rows = (*(flood for flood in historic if flood.year not in floods), *floods.values())
    has_own_periods = stated or block.no_historic or periods != list(usual)
    return Cards(rows if floods else None, tuple(periods) if has_own_periods else None, stated, tuple(notes))


def rejected_years(block: Block, regulated: bool) -> set[int]:
    """The years whose peak a card rejects."""
    return _floods(block, regulated)[1]


def _left_out(first: int, last: int) -> Period:
    return Period(first, last, math.inf, math.inf)


def _floods(block: Block, regulated: bool) -> tuple[dict[int, Flood], set[int]]:
    """The floods on the cards, and the years whose peak they reject. An `Interval` wins over a `Peak`."""
    floods, rejected = {}, set()
    for written, (flow, letters) in block.peaks.items():
        year, codes = int(written), set(letters)
        if flow < 0 or codes & _UNFIT or (codes & _REGULATED and not regulated):
            rejected.add(year)
        else:
            floods[year] = Flood(year, 0.0 if codes & _LESS else flow, math.inf if codes & _GREATER else flow)
    floods |= {int(year): Flood(int(year), *limits) for year, limits in block.intervals.items()}
    return floods, rejected - set(floods)


def _years_to_use(block: Block, earliest: int, latest: int) -> tuple[int, int]:
    """`BegYear` and `EndYear`, which are water years. Zero leaves one unset."""
    first, last = int(block.numbers.get("begyear") or earliest), int(block.numbers.get("endyear") or latest)
    if first > min(last, latest) or last < earliest:
        raise FreqError(
            f"BegYear and EndYear leave no year of the record, which runs from {earliest} to {latest}. Mend them in "
            "the specification file."
        )
    return first, last


def _with_historic_period(
    block: Block, periods: list[Period], first: int, last: int
) -> tuple[list[Period] | None, list[Note]]:
    """`HistPeriod` counts back from the last year, and starts the first historic period. None if it sets nothing."""
    length = int(block.numbers.get("histperiod", 0))
    if length <= 0 or block.no_historic:
        return None, []
    start, line = last - length + 1, f"HistPeriod {length}"
    oldest = min((period for period in periods if period.lower), default=None)
    if block.thresholds or oldest is None:
        reason = "The PCPT_Thresh lines set the periods." if block.thresholds else "The file has no historic peak."
        return None, [not_followed(line, reason)] if start < first else []
    if start > oldest.first:
        is_used = oldest.first >= first
        return None, [not_followed(line, f"It does not reach the flood of {oldest.first}.")] if is_used else []
    longer = oldest._replace(first=start)
    # It may now reach over gauged years, which keep their own period.
    gauged = [period._replace(last=min(period.last, oldest.first - 1)) for period in periods if not period.lower]
    kept = [period for period in gauged if period.first <= period.last]
    return [*(longer if period == oldest else period for period in periods), *kept], []


def _marks_not_followed(block: Block, gauged: list[int], of_file: set[int]) -> list[Note]:
    marked = [year for year in gauged if year not in of_file and set(block.peaks.get(year, (0, ""))[1]) & _HISTORIC]
    reason = "A card's flood in a gauged year takes part in the test for low outliers."
    return [not_followed(f"Peak {listed(marked, 12)} ... H", reason)] if marked else []
