"""The ticks of a picture's axis, each with its label."""

import math
from datetime import UTC

import numpy as np
from matplotlib import dates
from matplotlib.ticker import MaxNLocator

from freqlab.figures.scales import Scale, date_at, days, plain

Ticks = list[tuple[float, str]]
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def ticks_of(scale: Scale, count: int) -> Ticks:
    """About `count` of them, unless the axis names its own. Those that come first have the first claim to room."""
    low, high = sorted(scale.ends)
    if "tickvals" in scale.axis:
        ticks = _named(scale)
    elif scale.kind == "category":
        ticks = [(place, plain(name)) for place, name in enumerate(scale.categories)]
    elif scale.kind == "date":
        ticks = _dates(low, high, count)
    elif scale.kind == "log":
        ticks = _logarithmic(low, high, count)
    else:
        ticks = _linear(scale, low, high, count)
    slack = 1e-9 * (high - low)
    return [(place, label) for place, label in ticks if low - slack <= place <= high + slack]


def _label(value: float, grouped: bool = True) -> str:
    if value and not 1e-5 <= abs(value) < 1e9:
        digits, power = f"{value:.9e}".split("e")
        words = f"{float(digits):.10g}×10{str(int(power)).translate(_RAISED)}".removeprefix("1×")
    else:
        words = f"{value + 0.0:{',' if grouped else ''}.12f}".rstrip("0") if abs(value) < 1 else f"{value:,.12g}"
    return words.removesuffix(".").replace("-", "−").replace(",", "," if grouped else "")


def _named(scale: Scale) -> Ticks:
    values = list(scale.axis["tickvals"])
    labels = scale.axis.get("ticktext")
    if labels is None:
        labels = [str(value) if scale.kind in ("date", "category") else _label(value) for value in values]
    ticks = sorted(zip(scale.numbers(values), labels, strict=True), key=lambda tick: str(tick[1]).startswith("<span>"))
    return [(place, plain(label)) for place, label in ticks]


def _round_values(low: float, high: float, count: int, whole: bool = False) -> np.ndarray:
    return np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=3).tick_values(low, high))


def _linear(scale: Scale, low: float, high: float, count: int) -> Ticks:
    years = scale.axis.get("tickformat") == "d" or (scale.title.lower().endswith("year") and 1000 < high < 3000)
    step = scale.axis.get("dtick")
    if isinstance(step, int | float) and (high - low) / step <= 3 * count:
        values = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    else:
        values = _round_values(low, high, count, years)
    values = np.where(np.abs(values) < 1e-9 * (high - low), 0, values)
    return [(value, _label(value, not years)) for value in values.tolist()]


def _logarithmic(low: float, high: float, count: int) -> Ticks:
    span, powers = high - low, range(max(math.floor(low), -300), min(math.ceil(high), 300) + 1)
    if span < 0.9:
        values = [value for value in _round_values(10**low, 10**high, count).tolist() if value > 0]
    elif 3 * span <= 1.5 * count or span < 2:
        values = [first * 10.0**power for first in (1, 5, 2) for power in powers]
    else:
        values = [10.0**power for power in powers if power % math.ceil(span / (1.5 * count)) == 0]
    return [(math.log10(value), _label(value)) for value in values]


def _dates(low: float, high: float, count: int) -> Ticks:
    start, end = (date_at(day).to_pydatetime().replace(tzinfo=UTC) for day in (low, high))
    if high - low > 3 * 366:
        years = [int(year) for year in _round_values(start.year, end.year + 1, count, True) if 1 <= year <= 9999]
        return [(days([np.datetime64(f"{year:04}-01-01")])[0], str(year)) for year in years]
    locator = dates.AutoDateLocator(UTC, minticks=3, maxticks=8)
    moments = dates.num2date(locator.tick_values(start, end), UTC)
    form = "%b %Y" if all(each.day == 1 for each in moments) else "%Y-%m-%d"
    if any(each.hour or each.minute for each in moments):
        form = "%Y-%m-%d %H:%M"
    return [(place, f"{moment:{form}}") for place, moment in zip(days(moments), moments, strict=True)]
