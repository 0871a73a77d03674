"""What the floods that a user typed mean for a chronology."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from freqcore.errors import Note
from freqcore.io.record import Record
from freqcore.series.chronology import Flood, Period
from freqcore.series.sample import Sample
from freqcore.series.years import year_start, years_from
from freqcore.wording import amount, listed

_LEAST_CHANCE = 0.05  # of the quiet years that an assumed period claims, going by the gauged peaks


def period_of(year: float, periods: Sequence[Period]) -> Period | None:
    """The last period that holds a year, which is the one that applies; None if none holds it."""
    return next((period for period in reversed(periods) if period.first <= year <= period.last), None)


def threshold_in(year: float, periods: Sequence[Period]) -> float | None:
    """The threshold that applies in a year; None if no period holds it."""
    period = period_of(year, periods)
    return period.lower if period else None


def measured_years(record: Record, sample: Sample) -> set[int]:
    """The years that have a gauged peak, even one that is set aside or that its codes leave out."""
    index = record.values.index
    if record.kind == "continuous":
        return {*sample.values.index, *(int(name) for name in sample.set_aside if name.isdecimal())}
    if record.peak_codes is None and isinstance(index, pd.DatetimeIndex):
        return set(years_from(index, year_start(pd.DatetimeIndex(sample.values.index))).tolist())
    return set(years_from(index, 10).tolist())


def with_own(
    floods: dict[int, Flood],
    historic: set[int],
    own: Sequence[Flood],
    periods: Sequence[Period],
    measured: set[int],
    periods_set: bool,
) -> tuple[dict[int, Flood], set[int], list[Note]]:
    """The floods and the historic years once the user's `own` rows replace the file's historic peaks, and notes.

    A flood in a year without a gauged peak is historic, unless it has a threshold of 0 that was set for such years.
    If the user set the periods (`periods_set`), an interval within a gauged one is gauged too: that is how Bulletin 17C
    enters the Arkansas River's flood of 1921.
    """
    gauged = {year: flood for year, flood in floods.items() if year not in historic}
    older, replaced, ordinary, notes = set(), [], [], []
    for year, lower, upper in own:
        period = period_of(year, periods)
        if year not in gauged and (year in historic or (period and period.lower)):
            older.add(year)
        elif year in gauged or year in measured:
            replaced.append(year)
        elif lower <= 0 or (period and ((periods_set and lower < upper) or not _holds_any(period, measured))):
            ordinary.append(year)
        else:
            older.add(year)
    if replaced:
        notes.append(Note("floods_replaced", f"Your rows replace the gauged peaks of {listed(replaced, 12)}."))
    if dropped := sorted(historic - {each.year for each in own}):
        message = f"Your rows leave out the file's historic peaks of {listed(dropped, 12)}."
        notes.append(Note("historic_left_out", message))
    if ordinary:
        message = "Your rows count as ordinary gauged years, since no threshold above 0 applies to them"
        notes.append(Note.info("floods_as_gauged", f"{message}: {listed(ordinary, 12)}."))
    return gauged | {each.year: each for each in own}, older, notes


def _holds_any(period: Period, years: set[int]) -> bool:
    return any(period.first <= year <= period.last for year in years)


def assumed_periods(
    bare: Sequence[Flood], gauged: Sequence[Flood], known: set[int], periods: Sequence[Period]
) -> list[Period]:
    """Periods for the `bare` historic floods, which have no threshold, much as PeakFQ assumes them for a file's.

    Each starts at a flood and ends before the next year that is `known` or has a threshold. If the `gauged` peaks make
    it unlikely that its other years all stayed lower, as they do for a modest flood, each flood gets its own year only:
    those quiet years would lower the design values without cause.
    """
    edges = {edge for period in periods for edge in (period.first, period.last + 1) if threshold_in(edge, periods)}
    stops = sorted(known | edges)
    assumed = []
    for place, group in groupby(sorted(bare), key=lambda flood: bisect_right(stops, flood.year)):
        run = list(group)
        first, last = run[0].year, stops[place] - 1 if place < len(stops) else run[-1].year
        least = min(flood.lower for flood in run)
        share_below = sum(peak.lower < least for peak in gauged) / max(len(gauged), 1)
        if share_below ** (last - first + 1 - len(run)) >= _LEAST_CHANCE:
            assumed.append(Period(first, last, least, math.inf))
        else:
            assumed += [Period(flood.year, flood.year, flood.lower, math.inf) for flood in run]
    return assumed


def assumption_note(floods: Sequence[Flood], assumed: Sequence[Period], factor: float, unit: str) -> Note:
    """The warning for typed `floods` whose periods were `assumed`. `factor` turns a flow into the `unit` shown."""
    claims = (
        f"{f'in {first} alone' if first == last else f'from {first} to {last}'} every flood of "
        f"{amount(lower * factor, unit)} or more is known"
        for first, last, lower, _ in assumed
    )
    years = listed((flood.year for flood in floods), 12)
    taken = f"flood of {years} is" if len(floods) == 1 else f"floods of {years} are"
    return Note(
        "assumed_threshold",
        f"Your {taken} taken as historic, having no gauged peak. It was assumed that {listed(claims, 12)}. Too short a "
        "period overstates how often such floods come, so add a perception threshold for all the years in which one "
        "would have been noticed. If a flood was gauged, add a threshold of 0 for its year alone.",
    )
