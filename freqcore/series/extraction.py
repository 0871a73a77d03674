"""One series of a continuous record. It is taken in the file's own unit, so that no choice of unit can change it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import one_of, real, whole
from freqcore.series import annual, events, units
from freqcore.series import days as by_day
from freqcore.series.recipe import MEASURES, SERIES, THRESHOLD_RULES, Recipe
from freqcore.series.sample import Sample
from freqcore.wording import figure


def extract(readings: Sample, recipe: Recipe) -> Sample:
    """`readings` holds the whole record in the file's unit. The result is in the unit chosen."""
    series = one_of(recipe.series, "The series", SERIES)
    name = readings.variable or "value"
    name = "precipitation" if name.lower() in ("prcp", "ppt", "precip", "rr") else name
    readings = replace(readings, series=series, labels={}, tail="lower" if series == "minima" else "upper")
    if series == "all":
        return _every_value(readings, recipe)
    readings = replace(readings, variable=name[:1].lower() + name[1:] if name[1:2].islower() else name)
    if series in ("maxima", "minima"):
        return _extremes(readings, recipe)
    return (_peaks if series == "peaks" else _deficits)(readings, recipe)


def shown_unit(sample: Sample, recipe: Recipe) -> tuple[float, str]:
    """The unit chosen, and the factor to it from the sample's."""
    return (units.unit_factor(sample.unit, recipe.to_unit), recipe.to_unit) if recipe.to_unit else (1.0, sample.unit)


def _noted(readings: Sample, rule: str, notes: tuple[Note, ...]) -> Sample:
    return replace(readings, notes=(*readings.notes, Note.info("series", rule), *notes))


def _plain(found: pd.Series, factor: float) -> pd.Series:
    return pd.Series(found.to_numpy() * factor, found.index)


def _every_value(readings: Sample, recipe: Recipe) -> Sample:
    (factor, unit), values = shown_unit(readings, recipe), readings.values
    step = by_day.step_days(by_day.readings(values))
    if step < 0.9:
        values = by_day.daily_means(by_day.readings(values)).dropna()
        readings = _noted(readings, "The readings are averaged by day; a thinly read day is left out.", ())
    counted = "days" if step <= 1.5 else "time steps"
    return replace(readings, values=values * factor, unit=unit, tail=recipe.tail, period_unit=counted)


def _extremes(readings: Sample, recipe: Recipe) -> Sample:
    (factor, unit), values = shown_unit(readings, recipe), readings.values
    days, start = whole(recipe.chosen("days"), "days", 1, 366), recipe.chosen("start_month")
    if recipe.total:
        amounts = units.is_amount(readings.unit)
        scale, unit = (1.0, unit) if amounts else units.summed_over_days(unit)
        shifted = by_day.from_hour(by_day.readings(values), recipe.start_hour)
        # The mean of n days, each scaled by n, is their total.
        values = days * scale * (by_day.daily_sums if amounts else by_day.daily_means)(shifted)
    sign, start_hour = 1 if recipe.series == "maxima" else -1, 0 if recipe.total else recipe.start_hour
    found = annual.extremes_of(values, sign, days, start, recipe.season, recipe.completeness, start_hour, recipe.span)
    first, last = recipe.season or (start, (start - 2) % 12 + 1)
    span = f"{days}-day " if days > 1 or recipe.total else ""
    title = f"Annual {span}{recipe.series[:-1]}um{' total' * recipe.total}"
    hour = f"Days and years start at {recipe.start_hour:02.0f}:00. " if recipe.start_hour else ""
    notes = found.attrs["notes"]
    if readings.rain and days > 1 and not recipe.total:
        notes += (Note("mean_rain", f"These are means over {days} days. For the depth of a storm, choose the total."),)
    rule = (
        f"{title} from {by_day.MONTHS[first]} to {by_day.MONTHS[last]}, named by the year in which that ends. "
        f"{hour}A year needs values on {recipe.completeness:.0%} of those days."
    )
    notes = tuple(
        replace(note, message=f"{note} {_in_file_unit(readings)}")
        if factor != 1 and note.code == "dropped_extreme"
        else note
        for note in notes
    )
    return replace(
        _noted(readings, rule, notes),
        values=_plain(found, factor),
        unit=unit,
        variable=f"Annual {recipe.series[:-1]}um {span}{readings.variable}"
        if recipe.total and readings.rain
        else f"{title} {readings.variable}",
        times=pd.DatetimeIndex(found.attrs["dates"].values()),
    )


def _in_file_unit(readings: Sample) -> str:
    return f"These figures are in {readings.unit}, as the file is."


def threshold_of(readings: Sample, recipe: Recipe) -> float:
    """In the file's unit."""
    values, rule = readings.values, one_of(recipe.threshold_rule, "The threshold rule", THRESHOLD_RULES)
    if rule == "percentile":
        return float(values.quantile(1 - real(recipe.chosen("exceeded"), "The share of time exceeded", 0, 100) / 100))
    if rule == "month":
        within = values[values.index.month == whole(recipe.month, "month", 1, 12)]
        if within.empty:
            raise FreqError(f"The record has no value in {by_day.MONTHS[recipe.month]}. Choose another month.")
        return float(within.median())
    if recipe.threshold is None:
        low, high = shown_unit(readings, recipe)[0] * values.agg(["min", "max"])
        raise FreqError(f"Enter a threshold. The values run from {figure(low)} to {figure(high)}.")
    level, unit = real(recipe.threshold, "The threshold"), recipe.threshold_unit or recipe.to_unit
    if not unit or (factor := units.unit_factor(readings.unit, unit)) == 1:
        return level
    # Many readings may equal the threshold, and rounding in the conversion must not put them on one side of it.
    level /= factor
    nearest = float(values.iloc[np.abs(values.to_numpy() - level).argmin()])
    return nearest if abs(nearest - level) <= 1e-9 * abs(level) else level


def _events_at(readings: Sample, recipe: Recipe) -> tuple[float, pd.Series | pd.DataFrame]:
    level = threshold_of(readings, recipe)
    try:
        if recipe.series == "peaks":
            return level, events.peaks_over_threshold(readings.values, level, recipe.separation_days)
        rules = recipe.smooth_days, recipe.pool_days, recipe.min_days
        return level, events.deficit_events(readings.values, level, *rules)
    except events.NoEvents as error:
        if shown_unit(readings, recipe)[0] == 1:
            raise
        raise FreqError(f"{error} {_in_file_unit(readings)}") from None


def _peaks(readings: Sample, recipe: Recipe) -> Sample:
    (factor, unit), (level, peaks) = shown_unit(readings, recipe), _events_at(readings, recipe)
    amount = f"{level * factor:,.6g} {unit}".strip()
    rule = f"Peaks over {amount}, in clusters over {recipe.separation_days:g} days apart."
    return replace(
        _noted(readings, rule, peaks.attrs["notes"]),
        values=_plain(peaks, factor),
        unit=unit,
        variable=f"Peak {readings.variable}",
        times=peaks.index,
        excess=recipe.excess,
        threshold=level * factor,
        observed_years=peaks.attrs["observed_years"],
    )


def _deficits(readings: Sample, recipe: Recipe) -> Sample:
    (factor, unit), (level, spells) = shown_unit(readings, recipe), _events_at(readings, recipe)
    measure, amount = one_of(recipe.measure, "The measure", MEASURES), f"{level * factor:,.6g} {unit}".strip()
    rule = (
        f"Deficits of the {recipe.smooth_days:g}-day mean below {amount}. Pooling gap: "
        f"{recipe.pool_days:g} days. Shortest duration kept: {recipe.min_days:g}."
    )
    found = spells.set_index("start")[measure].rename_axis("date")
    return replace(
        _noted(readings, rule, spells.attrs["notes"]),
        values=_plain(found, 1.0 if measure == "duration" else factor),
        unit={"volume": f"{unit or 'unit'}·days", "duration": "days", "intensity": unit}[measure],
        variable=f"Deficit {measure}",
        times=pd.IntervalIndex.from_arrays(spells["start"], spells["end"]),
        threshold=level * factor,
        observed_years=spells.attrs["observed_years"],
    )
