"""One series of a continuous record. It is taken in the file's own unit, so that no choice of unit can change it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.durations import duration_label, duration_words, parse_duration
from freqcore.io.record import Record
from freqcore.numerics.arrays import one_of, real, whole
from freqcore.series import annual, events, units
from freqcore.series import days as by_day
from freqcore.series.fixed_steps import with_shortfall
from freqcore.series.naming import season_name
from freqcore.series.quantities import is_flow, is_momentary
from freqcore.series.recipe import MEASURES, SERIES, THRESHOLD_RULES, Recipe
from freqcore.series.sample import Sample
from freqcore.series.sliding import DAY, Steps, seconds_of, sliding_extremes, steps_of, usual_step
from freqcore.series.slips import without_days
from freqcore.wording import figure


def extract(readings: Sample, recipe: Recipe, steps: Steps | None = None) -> Sample:
    """The series that the recipe asks for, in the unit that it chose, from a whole record in the file's unit.

    A recipe with a duration needs what `steps_for` gives.
    """
    series = one_of(recipe.series, "The series", SERIES)
    name = readings.variable or "value"
    name = "precipitation" if name.lower() in ("prcp", "ppt", "precip", "rr") else name
    readings = replace(readings, series=series, labels={}, tail="lower" if series == "minima" else "upper")
    if series == "all":
        return _every_value(readings, recipe)
    if name[1:2].islower():  # "Flow" becomes "flow" within a title, but "Q" and "RR" stay
        name = name[0].lower() + name[1:]
    readings = replace(readings, variable=name)
    if series in ("maxima", "minima"):
        return _extremes(readings, recipe, steps)
    return _peaks(readings, recipe) if series == "peaks" else _deficits(readings, recipe)


def shown_unit(sample: Sample, recipe: Recipe) -> tuple[float, str]:
    """The factor from the sample's unit to the one that the recipe chose, and that unit."""
    return (units.unit_factor(sample.unit, recipe.to_unit), recipe.to_unit) if recipe.to_unit else (1.0, sample.unit)


def as_sampled(record: Record, sample: Sample) -> Record:
    """The prepared record in the sample's terms: less the days left out, and as running totals if it is of totals."""
    record = without_days(record, sample.skipped_days)
    if sample.totals is None or (sample.days == 1 and sample.unit == record.unit and _is_daily(record.values)):
        return record
    first, last = pd.DatetimeIndex(record.values.index[[0, -1]]).normalize()
    totals = sample.totals.loc[first - pd.Timedelta(days=1) : last].dropna()  # a day may start the evening before
    length = duration_words(sample.duration) if sample.duration and not sample.days else f"{sample.days}-day"
    variable = f"{record.variable or 'Value'}, {length} total"
    return replace(record, values=totals, variable=variable, unit=sample.unit, excluded=record.excluded.iloc[:0])


def _is_daily(values: pd.Series) -> bool:
    return 0.9 <= by_day.step_days(by_day.readings(values)) <= 1.5


def _noted(readings: Sample, rule: str, notes: Iterable[Note]) -> Sample:
    return replace(readings, notes=(*readings.notes, Note.info("series", rule), *notes))


def _plain(found: pd.Series, factor: float) -> pd.Series:
    """The values times the factor, without their name and `attrs`."""
    return pd.Series(found.to_numpy() * factor, found.index)


def _every_value(readings: Sample, recipe: Recipe) -> Sample:
    factor, unit = shown_unit(readings, recipe)
    values = readings.values
    step = by_day.step_days(by_day.readings(values))
    if step < 0.9:
        values = by_day.daily_means(by_day.readings(values)).dropna()
        readings = _noted(readings, "The readings are averaged by day; a thinly read day is left out.", ())
    counted = "days" if step <= 1.5 else "time steps"
    return replace(readings, values=values * factor, unit=unit, tail=recipe.tail, period_unit=counted)


def steps_for(readings: Sample, total: bool) -> Steps | None:
    """The record laid out for sliding windows; None for a daily one, whose windows are its days."""
    values = by_day.readings(readings.values)
    if by_day.step_days(values) >= 0.9 and not 0 < usual_step(seconds_of(values.index)) < 0.9 * DAY:
        return None
    return steps_of(values, amounts=(total or readings.rain) and units.is_amount(readings.unit))


class _Windows(NamedTuple):
    """Annual extremes in the file's unit, and what they are extremes of."""

    found: pd.Series
    totals: pd.Series | None  # by day
    step: pd.Timedelta | None  # None if it is over a day, or irregular
    steps: int  # in a window
    name: str  # of the window, with a space after it; empty for single values
    days: int | None = None
    finer: bool = False  # whether the record has a shorter step than was used


def _of_days(readings: Sample, recipe: Recipe, sign: int) -> _Windows:
    days, start = whole(recipe.chosen("days"), "days", 1, 366), recipe.chosen("start_month")
    values, start_hour, totals = readings.values, recipe.start_hour, None
    own_step = by_day.step_days(by_day.readings(values))
    if recipe.total:
        amounts = units.is_amount(readings.unit)
        scale, _ = (1.0, "") if amounts else units.summed_over_days(shown_unit(readings, recipe)[1])
        shifted = by_day.from_hour(by_day.readings(values), start_hour)
        daily = by_day.daily_sums(shifted) if amounts else by_day.daily_means(shifted)
        # The mean of n days, each scaled by n, is their total. These days already start at the hour.
        values, start_hour = days * scale * daily, 0
        totals = by_day.moving_mean(values, days, "days")
    found = annual.extremes_of(
        values, sign, days, start, recipe.season, recipe.completeness, start_hour, recipe.window, recipe.span
    )
    by_days = by_day.step_days(by_day.readings(values)) <= 1.5
    name, step = f"{days}-day " if days > 1 or recipe.total else "", pd.Timedelta(days=1) if own_step <= 1.5 else None
    if single_readings := own_step < 0.9 and not name and sign > 0:
        seconds = usual_step(seconds_of(values.index)) if readings.rain or recipe.sliding_correction else 0
        step = pd.Timedelta(seconds=seconds) if seconds else None
    return _Windows(found, totals, step, days, name, days if by_days else None, own_step < 0.9 and not single_readings)


def _of_duration(readings: Sample, recipe: Recipe, sign: int, steps: Steps) -> _Windows:
    duration = parse_duration(recipe.duration)
    width = steps.width(duration)
    scale = 1.0 if recipe.total else 1 / width
    if recipe.total and not units.is_amount(readings.unit):
        scale = units.summed_over_days(shown_unit(readings, recipe)[1])[0] * steps.step / DAY
    found = sliding_extremes(steps, width, sign, recipe, scale, totals=recipe.total or readings.rain)
    daily, step = found.attrs.pop("daily"), pd.Timedelta(seconds=steps.step)
    return _Windows(found, daily if recipe.total else None, step, width, f"{duration_words(duration)} ")


def _in_days(readings: Sample, recipe: Recipe) -> Recipe:
    """The recipe with its duration as the days of a daily record."""
    duration, step = parse_duration(recipe.duration), by_day.step_days(by_day.readings(readings.values))
    if step > 1.5 or duration != pd.Timedelta(days=duration.days):
        raise FreqError(
            f"The record has a value {'a day' if step <= 1.5 else f'about every {step:.0f} days'}, so it cannot give "
            f"{duration_label(duration)}. Use a finer record{', or take whole days' if step <= 1.5 else ''}."
        )
    return replace(recipe, days=duration.days, duration="")


def _extremes(readings: Sample, recipe: Recipe, steps: Steps | None) -> Sample:
    factor, unit = shown_unit(readings, recipe)
    if recipe.total and not units.is_amount(readings.unit):
        _, unit = units.summed_over_days(unit)
    sign, extreme = (1, "maximum") if recipe.series == "maxima" else (-1, "minimum")
    if recipe.duration and steps is None:
        recipe = _in_days(readings, recipe)
    windows = _of_duration(readings, recipe, sign, steps) if steps else _of_days(readings, recipe, sign)
    found, span, start = windows.found, windows.name, recipe.chosen("start_month")
    first, last = map(int, recipe.season or (start, (start - 2) % 12 + 1))
    season = (first, last) if (last - first) % 12 < 11 else None
    period = season_name(season) if season else "Annual"
    taken = f"{span}{extreme} total" if recipe.total else f"{span}{extreme}"
    variable = f"{period} {taken} {readings.variable}"
    if recipe.total and readings.rain:
        variable = f"{period} {extreme} {span}{readings.variable}"
    hour = f"Days and years start at {recipe.start_hour:02.0f}:00. " if recipe.start_hour else ""
    rule = (
        f"Annual {taken} from {by_day.MONTHS[first]} to {by_day.MONTHS[last]}, named by the year in which that ends. "
        f"{hour}A year needs values on {recipe.completeness:.0%} of those days."
    )
    notes = _sliding_notes(windows, recipe) if steps else _window_notes(windows.steps, recipe)
    if sign > 0 and not span:
        notes += _daily_mean_notes(readings)
    for note in found.attrs["notes"]:
        quotes_values = factor != 1 and note.code == "dropped_extreme"
        notes.append(replace(note, message=f"{note} {_in_file_unit(readings)}") if quotes_values else note)
    if readings.rain and windows.steps > 1 and not recipe.total:
        length = duration_label(parse_duration(recipe.duration)) if steps else f"{windows.steps} days"
        notes.append(Note("mean_rain", f"These are means over {length}. For the depth of a storm, choose the total."))
    is_timed = windows.step is not None and (span or readings.rain or windows.step.days)
    sample = replace(
        _noted(readings, rule, notes),
        values=_plain(found, factor),
        unit=unit,
        variable=variable,
        times=pd.DatetimeIndex(found.attrs["dates"].values()),
        days=windows.days,
        duration=windows.steps * windows.step if is_timed and windows.step else None,
        season=season,
        totals=None if windows.totals is None else factor * windows.totals,
    )
    if sign < 0:
        return sample
    return with_shortfall(sample, windows.step, windows.steps, recipe.sliding_correction, windows.finer)


def _sliding_notes(windows: _Windows, recipe: Recipe) -> list[Note]:
    assert windows.step
    period = "season" if recipe.season else "year"
    place = f"lies inside the {period}" if recipe.window == "inside" else f"belongs to the {period} of its middle"
    message = (
        f"The {windows.name}window slides in steps of {duration_label(windows.step)}. Each {place}, and one with a "
        "gap in it counts as a gap."
    )
    return [Note.info("sliding", message)]


def _window_notes(days: int, recipe: Recipe) -> list[Note]:
    period = "season" if recipe.season else "year"
    if days > 1 and recipe.window == "inside":
        return [Note.info("window", f"Each {days}-day window lies wholly inside the {period}.")]
    if days > 1 and recipe.season:
        message = (
            f"Each {days}-day window is centred on a day of the season, so up to {days // 2} of its days may lie "
            "outside. To use the season's own days only, choose windows inside the season."
        )
        return [Note.info("window", message)]
    return []


def _daily_mean_notes(readings: Sample) -> list[Note]:
    if (
        not is_flow(readings.variable, readings.unit)
        or is_momentary(readings.variable)
        or not _is_daily(readings.values)
    ):
        return []
    message = (
        "Maxima of daily mean flows lie below the instantaneous peaks, and far below in a small or flashy basin. "
        "To size a structure for the peak, use a record of peak flows."
    )
    return [Note.info("daily_means", message)]


def _in_file_unit(readings: Sample) -> str:
    return f"These figures are in {readings.unit}, as the file is."


def threshold_of(readings: Sample, recipe: Recipe) -> float:
    """The threshold for peaks or deficits that the recipe's rule gives, in the file's unit."""
    values, rule = readings.values, one_of(recipe.threshold_rule, "The threshold rule", THRESHOLD_RULES)
    if rule == "percentile":
        return float(values.quantile(1 - real(recipe.chosen("exceeded"), "The share of time exceeded", 0, 100) / 100))
    if rule == "month":
        within = values[pd.DatetimeIndex(values.index).month == whole(recipe.month, "month", 1, 12)]
        if within.empty:
            raise FreqError(f"The record has no value in {by_day.MONTHS[recipe.month]}. Choose another month.")
        return float(within.median())
    if recipe.threshold is None:
        factor, _ = shown_unit(readings, recipe)
        low, high = factor * values.min(), factor * values.max()
        raise FreqError(f"Enter a threshold. The values run from {figure(low)} to {figure(high)}.")
    level, unit = real(recipe.threshold, "The threshold"), recipe.threshold_unit or recipe.to_unit
    if not unit or (factor := units.unit_factor(readings.unit, unit)) == 1:
        return level
    # Many readings may equal the threshold, and rounding in the conversion must not put them on one side of it.
    level /= factor
    nearest = float(values.iloc[np.abs(values.to_numpy() - level).argmin()])
    return nearest if abs(nearest - level) <= 1e-9 * abs(level) else level


@contextmanager
def _naming_file_unit(readings: Sample, factor: float) -> Iterator[None]:
    """If no event is found, say that the error's figures are in the file's unit, where another is shown."""
    try:
        yield
    except events.NoEvents as error:
        if factor == 1:
            raise
        raise FreqError(f"{error} {_in_file_unit(readings)}") from None


def _peaks(readings: Sample, recipe: Recipe) -> Sample:
    factor, unit = shown_unit(readings, recipe)
    level = threshold_of(readings, recipe)
    with _naming_file_unit(readings, factor):
        peaks = events.peaks_over_threshold(readings.values, level, recipe.separation_days)
    amount = f"{level * factor:,.6g} {unit}".strip()
    rule = f"Peaks over {amount}, in clusters over {recipe.separation_days:g} days apart."
    return replace(
        _noted(readings, rule, [*peaks.attrs["notes"], *_daily_mean_notes(readings)]),
        values=_plain(peaks, factor),
        unit=unit,
        variable=f"Peak {readings.variable}",
        times=peaks.index,
        excess=recipe.excess,
        threshold=level * factor,
        observed_years=peaks.attrs["observed_years"],
    )


def _deficits(readings: Sample, recipe: Recipe) -> Sample:
    factor, unit = shown_unit(readings, recipe)
    level = threshold_of(readings, recipe)
    with _naming_file_unit(readings, factor):
        spells = events.deficit_events(readings.values, level, recipe.smooth_days, recipe.pool_days, recipe.min_days)
    measure = one_of(recipe.measure, "The measure", MEASURES)
    amount = f"{level * factor:,.6g} {unit}".strip()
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
