"""The choices that turn a record into a sample."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from freqcore.io.record import Record
from freqcore.numerics.arrays import one_of, real, whole
from freqcore.series import annual, events, units
from freqcore.series import days as by_day
from freqcore.series.sample import Sample, index_labels
from freqcore.trouble import FreqError, Note
from freqcore.wording import figure

SERIES = {
    "maxima": "Annual maxima",
    "minima": "Annual minima",
    "peaks": "Peaks over a threshold",
    "deficits": "Deficits below a threshold",
    "all": "All values",
}
THRESHOLD_RULES = {"percentile": "A flow percentile", "value": "A value", "month": "A month's median"}
MEASURES = {"volume": "Volume", "duration": "Duration", "intensity": "Intensity"}
# What a choice left as None means for each series.
USUAL = {
    "maxima": {"days": 1, "start_month": 10},
    "minima": {"days": 7, "start_month": 4},
    "peaks": {"exceeded": 2},
    "deficits": {"exceeded": 90},
}


@dataclass(frozen=True)
class Recipe:
    """`series` and the choices after it apply to continuous records only. The threshold is in `to_unit`."""

    tail: str = "upper"
    per_event: bool = False
    observed_years: float | None = None
    first_year: float | None = None
    last_year: float | None = None
    to_unit: str = ""
    aside: tuple[str, ...] = ()
    restored: tuple[str, ...] = ()
    series: str = "maxima"
    days: int | None = None
    start_month: int | None = None
    season: tuple[int, int] | None = None
    completeness: float = annual.COMPLETENESS
    threshold_rule: str = "percentile"
    threshold: float | None = None
    exceeded: float | None = None  # percent of the time
    month: int = 8
    separation_days: float = 7
    smooth_days: int = 1
    pool_days: int = 0
    min_days: int = 1
    measure: str = "volume"

    def chosen(self, name: str) -> int:
        return USUAL[self.series][name] if getattr(self, name) is None else getattr(self, name)


def value_names(values: pd.Series, record: Record) -> list[str]:
    """A name for each value, by which it is set aside or restored; a repeated date is numbered."""
    seen: Counter[str] = Counter()
    names = []
    for label in index_labels(values.index, record.labels):
        seen[label] += 1
        names.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return names


def prepared(record: Record, recipe: Recipe) -> Record:
    """The record with values restored, within the chosen years, in the chosen unit."""
    values, excluded, notes = record.values, record.excluded, []
    if recipe.restored:
        names = np.array(value_names(excluded, record), dtype=object)
        if (back := np.isin(names, recipe.restored)).any():
            values = pd.concat([values, excluded[back]] if len(values) else [excluded[back]]).sort_index(kind="stable")
            excluded = excluded[~back]
            notes.append(
                Note(
                    "restored",
                    f"Set apart by the file, but restored by choice as ordinary values: {by_day.listed(names[back])}.",
                )
            )
    years, first, last = record.observed_years, recipe.first_year or -np.inf, recipe.last_year or np.inf
    if (recipe.first_year or recipe.last_year) and len(values) and values.index.name != "row":
        every = getattr(values.index, "year", values.index)
        if record.kind == "continuous" and recipe.series in ("maxima", "minima"):
            every = annual.period_years(values.index, recipe.chosen("start_month"), recipe.season)
        inside = (every >= first) & (every <= last)
        if not inside.any():
            raise FreqError(f"No value lies in the chosen years; the record runs from {every.min()} to {every.max()}.")
        if not inside.all():
            message = f"Only the years {every[inside][0]} to {every[inside][-1]} are used"
            notes.append(Note("period", f"{message}, which leaves out {(~inside).sum():,} values."))
            values, years = values[inside], None
    unit, variable = record.unit, record.variable
    if recipe.to_unit:
        factor = units.factor(unit, recipe.to_unit)
        notes.append(Note("converted", f"The values are converted from {unit} to {recipe.to_unit}."))
        variable = variable.replace(f"({unit})", "").replace(f"[{unit}]", "").strip()
        values, excluded, unit = values * factor, excluded * factor, recipe.to_unit
    changes = {"values": values, "excluded": excluded, "unit": unit, "variable": variable, "observed_years": years}
    return replace(record, notes=tuple(notes), **changes)


def threshold_of(values: pd.Series, recipe: Recipe) -> float:
    rule = one_of(recipe.threshold_rule, "The threshold rule", THRESHOLD_RULES)
    if rule == "value":
        if recipe.threshold is None:
            raise FreqError(f"Enter a threshold. The values run from {figure(values.min())} to {figure(values.max())}.")
        return recipe.threshold
    if rule == "percentile":
        return float(values.quantile(1 - real(recipe.chosen("exceeded"), "The share of time exceeded", 0, 100) / 100))
    within = values[values.index.month == whole(recipe.month, "month", 1, 12)]
    if within.empty:
        raise FreqError(f"The record has no value in {by_day.MONTHS[recipe.month]}. Choose another month.")
    return float(within.median())


def sample_of(record: Record, recipe: Recipe) -> Sample:
    record = prepared(record, recipe)
    if record.values.empty:
        restore = f", besides {len(record.excluded):,} set apart, which can be restored" * bool(len(record.excluded))
        raise FreqError(f"The file has no value for this station{restore}. Choose another station.")
    sample = Sample(record.name, record.values, record.variable, record.unit, recipe.tail, labels=record.labels)
    notes, years = list(record.notes), recipe.observed_years or record.observed_years
    if record.kind == "continuous":
        sample, facts = _extract(sample, recipe)
        notes += facts.get("notes", ())
        years = facts.get("observed_years")
    elif record.kind == "annual":
        years = None
    elif record.kind == "undated" and not years:
        notes.append(Note("undated", "The values have no dates, and are taken as one a year in the order given."))
    elif not years:
        every = getattr(record.values.index, "year", record.values.index)
        years = every[-1] - every[0] + 1
        message = f"The time observed is not stated, so the years {every[0]} to {every[-1]} are counted in full."
        notes.append(Note("years_assumed", f"{message} If there were gaps or further years, enter the years observed."))
    if record.kind != "continuous" and recipe.tail == "upper" and re.search(r"(?i)\bmin(im\w+)?\b", record.variable):
        notes.append(Note("tail", "These look like minima, yet large values are taken as rare. Choose the lower tail."))
    if recipe.aside:
        names = np.array(value_names(sample.values, record), dtype=object)
        if (aside := np.isin(names, recipe.aside)).any():
            gone = (f"{name}: {figure(value)}" for name, value in zip(names[aside], sample.values[aside], strict=True))
            notes.append(Note("set_aside", f"Set aside by choice: {by_day.listed(gone, 200)}."))
            times = None if sample.times is None else sample.times[~aside]
            sample = replace(sample, values=sample.values[~aside], times=times)
    if not len(sample.values):
        raise FreqError("Every value is set aside. Restore some, or choose another station.")
    if years:
        rate = len(sample.values) / real(years, "The years observed", low=0)
        counted = "events, as Ashkar & Mahdi do" if recipe.per_event else "years"
        message = (
            f"{len(sample.values):,} events in {years:.4g} years is {rate:.3g} a year. Return periods count {counted}."
        )
        notes.append(Note("event_rate", message))
        sample = replace(sample, period_unit="events") if recipe.per_event else replace(sample, rate=rate)
    return replace(sample, notes=tuple(notes))


def _extract(whole_record: Sample, recipe: Recipe) -> tuple[Sample, dict[str, Any]]:
    """The chosen series of a continuous record, and the facts that came with it."""
    values, kind = whole_record.values, one_of(recipe.series, "The series", SERIES)
    name = (whole_record.variable or "value").replace(f"({whole_record.unit})", "").strip()
    name = name[:1].lower() + name[1:] if name[1:2].islower() else name
    sample = replace(whole_record, labels={}, tail="lower" if kind == "minima" else "upper")
    if kind == "all":
        step, notes = by_day.step_days(by_day.readings(values)), []
        if step < 0.9:
            values = by_day.daily_means(by_day.readings(values)).dropna()
            notes.append(Note("series", "The readings are averaged by day; a thinly read day is left out."))
        unit = "days" if step <= 1.5 else "time steps"
        return replace(sample, values=values, tail=recipe.tail, period_unit=unit, independent=False), {"notes": notes}
    if kind in ("maxima", "minima"):
        take = annual.annual_maxima if kind == "maxima" else annual.annual_minima
        days, start = recipe.chosen("days"), recipe.chosen("start_month")
        found = take(values, days=days, start_month=start, season=recipe.season, completeness=recipe.completeness)
        first, last = recipe.season or (start, (start - 2) % 12 + 1)
        title = f"Annual {f'{days}-day ' if days > 1 else ''}{kind[:-1]}um"
        rule = (
            f"{title} from {by_day.MONTHS[first]} to {by_day.MONTHS[last]}, named by the year in which that ends. "
            f"A year needs values on {recipe.completeness:.0%} of those days."
        )
        facts, variable, times = found.attrs, f"{title} {name}", pd.DatetimeIndex(found.attrs["dates"].values())
    else:
        level = threshold_of(values, recipe)
        sample = replace(sample, threshold=level)
        if kind == "peaks":
            found = events.peaks_over_threshold(values, level, recipe.separation_days)
            facts, variable, times = found.attrs, f"Peak {name}", found.index
            rule = f"Peaks over {level:,.6g} {sample.unit}, in clusters over {recipe.separation_days:g} days apart."
        else:
            spells = events.deficit_events(values, level, recipe.smooth_days, recipe.pool_days, recipe.min_days)
            measure = one_of(recipe.measure, "The measure", MEASURES)
            found = spells.set_index("start")[measure].rename_axis("date").astype(float)
            facts, variable, times = (
                spells.attrs,
                f"Deficit {measure}",
                pd.IntervalIndex.from_arrays(spells["start"], spells["end"]),
            )
            rule = (
                f"Deficits of the {recipe.smooth_days:g}-day mean below {level:,.6g} {sample.unit}. Pooling gap: "
                f"{recipe.pool_days:g} days. Shortest duration kept: {recipe.min_days:g}."
            )
            measured = {"volume": f"{sample.unit or 'unit'}·days", "duration": "days", "intensity": sample.unit}
            sample = replace(sample, unit=measured[measure])
    plain = pd.Series(found.to_numpy(), found.index)
    return replace(sample, values=plain, variable=variable, times=times), facts | {
        "notes": (Note("series", rule), *facts["notes"])
    }
