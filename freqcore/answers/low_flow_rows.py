"""Each row of the low-flow table is the answer to the request that the Fit page would make for it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from freqcore.answers.low_flow_table import LowFlowTable, Row, with_order_checked
from freqcore.answers.request import LowFlowChoice, request_for
from freqcore.assessment.verdict import unsaid
from freqcore.assessment.verdict_reasons import USUAL_TABLE
from freqcore.curves.design_values import BandChoice
from freqcore.curves.dry import counts_dry_years
from freqcore.errors import FreqError, Note
from freqcore.io.record import Record
from freqcore.memo import Memo
from freqcore.numerics.progress import Progress
from freqcore.profiles import LIBRARY
from freqcore.series.annual import Season
from freqcore.series.low_flow_names import Statistic
from freqcore.series.quantities import has_datum, is_rain
from freqcore.series.recipe import Recipe

if TYPE_CHECKING:
    from freqcore.answers.answer import Answer

# The choices that describe the record, and those that hold only if they were made for its minima.
_OF_RECORD = ("first_year", "last_year", "to_unit", "restored", "skip_days", "absent_dry", "start_hour", "completeness")
_OF_MINIMA = ("start_month", "aside")
_SAMPLES_KEPT = 1000  # so that a table which was stopped, or gains a statistic, does not start again
_NOT_A_FLOW = Note("not_a_flow", "This record is not named as a flow, so check that it is the right column.")


def row_recipe(recipe: Recipe, days: int, season: Season) -> Recipe:
    """For the lowest means of so many days, which in a season lie wholly inside it."""
    kept = {name: getattr(recipe, name) for name in (*_OF_RECORD, *(_OF_MINIMA if recipe.series == "minima" else ()))}
    return Recipe(series="minima", days=days, season=season, window="inside" if season else Recipe.window, **kept)


def low_flow_table(
    choice: LowFlowChoice, band: BandChoice, zeros: str, *, asking: "Answer", progress: Progress
) -> LowFlowTable:
    """Of the answer that is `asking`, only the memo is used."""
    spans = dict.fromkeys(statistic.days for statistic in choice.statistics)
    rows, done, samples = [], 0, len(choice.stations) * len(choice.seasons) * len(spans)
    for record, recipe in choice.stations:
        found = {}
        for season, days in ((season, days) for season in choice.seasons for days in spans):
            periods = tuple(each.period for each in choice.statistics if each.days == days)
            taken = row_recipe(recipe, days, season)
            request = request_for(LIBRARY, taken, choice.model, vars(band), zeros=zeros, periods=periods)
            for row in asking.memo(_rows_of, replace(asking, record=record, request=request), keep=_SAMPLES_KEPT):
                found[season, row.statistic] = row
            done += 1
            progress(done / samples)
        rows += with_order_checked([found[season, each] for season in choice.seasons for each in choice.statistics])
    return LowFlowTable(rows, choice.model, band.level)


def _rows_of(asked: "Answer") -> list[Row]:
    """Of one sample, at each return period of the request."""
    answer = replace(asked, memo=Memo())  # the fit and its replicates are not kept
    record, recipe = answer.record, answer.request.recipe
    rows = []
    for period in answer.request.periods:
        statistic = Statistic(recipe.chosen("days"), period)
        row = Row(record.name, recipe.season, statistic, recipe.to_unit or record.unit)
        try:
            require_continuous(record)
            row = replace(row, sample=answer.sample)
            row = _with_result(row, answer)
        except FreqError as error:
            row = replace(row, refusal=str(error))
        rows.append(row)
    return rows


def require_continuous(record: Record) -> None:
    """Refuses a record that has no days to take means of."""
    if record.values.empty:
        raise FreqError(" ".join(["The station has no values.", *map(str, record.notes)]))
    if record.kind != "continuous":
        raise FreqError(
            "Low-flow statistics need daily or finer flows, and this record is not continuous. If it lists yearly "
            "minima, fit it as it stands, in the lower tail."
        )


def _with_result(row: Row, answer: "Answer") -> Row:
    """The verdict is on the usual return periods too, as it is wherever the fit is shown."""
    periods = np.union1d(USUAL_TABLE, row.statistic.period).tolist()
    design = replace(answer, request=replace(answer.request, periods=tuple(periods))).design
    at, sample = periods.index(row.statistic.period), answer.sample
    warnings = [note for note in unsaid(design.notes, design.verdict) if note.severity == "warning"]
    if is_rain(answer.record.variable, sample.unit) or has_datum(answer.record.variable, sample.unit):
        warnings.append(_NOT_A_FLOW)
    return replace(
        row,
        model=None if counts_dry_years(design.fit) else answer.model,
        label=answer.label,
        estimate=float(design.estimate[at]),
        lower=design.cells(design.lower)[at],
        upper=design.cells(design.upper)[at],
        verdict=design.verdict,
        warnings=tuple(warnings),
    )
