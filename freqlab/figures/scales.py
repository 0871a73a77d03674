"""A figure's axes as a picture needs them: where values fall, and limits in the axis's own terms."""

import html
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from freqcore import FreqError
from freqcore.curves.plotting import axis_position
from freqlab.figures.base import Trace
from freqlab.figures.frequency import period_axis

Limits = tuple[Any, Any]  # None or "" leaves that end where it is
_TAGS = re.compile(r"</?(?:b|i|em|span|sub|sup)>")
_DATE = re.compile(r"\d{4}(-\d\d?(-\d\d?( \d\d:\d\d)?)?)?")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_EPOCH, _DAY = np.datetime64("1970-01-01", "s"), np.timedelta64(1, "D")
_LARGEST, _NARROWEST = 1e100, 1e-9


def plain(text: object) -> str:
    """The words of plotly's text, without its tags and escapes."""
    return html.unescape(_TAGS.sub("", str(text).replace("<br>", "\n")))


def days(values: Any) -> np.ndarray:
    """Dates as days since 1970, by their own clock."""
    return (pd.DatetimeIndex(values).tz_localize(None).as_unit("s").to_numpy() - _EPOCH) / _DAY


def date_at(day: float) -> pd.Timestamp:
    """The reverse of `days`."""
    return pd.Timestamp(_EPOCH + np.timedelta64(round(day * 86400), "s"))


def cell_edges(middles: np.ndarray) -> np.ndarray:
    """Of a heatmap's rows or columns."""
    if middles.size < 2:
        return middles + np.array([-0.5, 0.5])
    between = (middles[1:] + middles[:-1]) / 2
    return np.concatenate([[2 * middles[0] - between[0]], between, [2 * middles[-1] - between[-1]]])


def bar_width(trace: Trace, places: np.ndarray) -> np.ndarray:
    """That of all the bars at one place together."""
    steps = np.diff(np.unique(places))
    return np.asarray(trace.get("width", 0.8 * steps.min() if steps.size else 0.8), dtype=float)


@dataclass(frozen=True)
class Scale:
    """One axis. Its `ends` are as plotly has them: logarithms on a log axis, and days on one of dates."""

    axis: dict[str, Any]
    kind: str  # "linear", "log", "date" or "category"
    ends: tuple[float, float] = (0, 1)
    categories: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """In full, though a page may cut it short."""
        text = self.axis.get("meta", {}).get("title") or self.axis.get("title", {}).get("text", "")
        return plain(text)

    @property
    def paper(self) -> dict[str, Any] | None:
        """The arguments of `period_axis`, if that made it."""
        return self.axis.get("meta", {}).get("paper")

    @property
    def visible(self) -> bool:
        """Whether it has ticks and a title."""
        return self.axis.get("visible", True)

    @property
    def adjustable(self) -> bool:
        """Whether limits mean anything on it."""
        return self.visible and self.kind != "category"

    def numbers(self, values: Any) -> np.ndarray:
        """Values in the terms of `ends`. On a log axis, zero lies infinitely far down."""
        if self.kind == "date":
            return days(values)
        if self.kind == "category":
            return np.array([self.categories.index(each) if isinstance(each, str) else each for each in values], float)
        found = np.asarray(values, dtype=float)
        with np.errstate(divide="ignore"):
            return np.log10(np.maximum(found, 0)) if self.kind == "log" else found

    def shares(self, numbers: Any) -> np.ndarray:
        """How far along the axis, from 0 to 1. What lies far outside is brought near enough to draw."""
        low, span = self.ends[0], self.ends[1] - self.ends[0]
        reach = 200 * abs(span)
        return (np.clip(np.asarray(numbers, dtype=float), low - reach, low + reach) - low) / span

    def within(self, limits: Limits | None) -> "Scale":
        """The axis between a user's limits, or a FreqError that says what is wrong with them."""
        if limits is None:
            return self
        if not isinstance(limits, tuple | list | np.ndarray) or len(limits) != 2:
            raise FreqError(f"The limits of an axis are a pair, its start and its end, and not {limits!r}.")
        given = [each is not None and str(each).strip() != "" for each in limits]
        if not any(given):
            return self
        name = f"“{' '.join(self.title.split())}”" if self.title else "this axis"
        if not self.adjustable:
            raise FreqError(f"There are no numbers on {name}, so it takes no limits. Leave them out.")
        low, high = (self._place(limits[end], name, end == 1) if given[end] else self.ends[end] for end in (0, 1))
        chances = bool(self.paper and self.paper["chances"])
        if chances and all(given):  # they fall along the axis, so either order is natural
            low, high = sorted((low, high))
        if high - low <= _NARROWEST * max(abs(low), abs(high), 1 / _LARGEST):
            way_out = "Give a start that comes before the end." if all(given) else "Give its other limit too."
            raise FreqError(f"With these limits, {name} would end before it starts. {way_out}")
        axis = self.axis
        if self.paper:
            axis = axis | period_axis(np.array([]), **self.paper, ends=(low, high))
        return replace(self, axis=axis, ends=(low, high))

    def _place(self, limit: Any, name: str, is_end: bool) -> float:
        if self.kind == "date":
            return _day(limit, name, is_end)
        value = _number(limit, name)
        if self.paper:
            rate, chances = self.paper["rate"], self.paper["chances"]
            if chances and not 1e-10 < value < 100:
                raise FreqError(f"The limits of {name} must lie between 0 and 100, and {value:g} does not.")
            if not chances and not 1 < value * rate < 1e12:
                shortest = f"{1 / rate:.4g}"
                raise FreqError(f"The limits of {name} must be above {shortest} and finite, and {value:g} is not.")
            return float(axis_position(np.array([100 / value if chances else value]), rate, self.paper["spacing"])[0])
        if self.kind == "log" and value <= 0:
            raise FreqError(f"The axis {name} is logarithmic, so its limits must be above 0, and {value:g} is not.")
        return float(self.numbers([value])[0])


def _number(limit: Any, name: str) -> float:
    text = str(limit).strip().replace("−", "-")
    with suppress(ValueError):
        value = float(text.replace(",", "") if _THOUSANDS.fullmatch(text) else text)
        if abs(value) < _LARGEST:
            return value
    raise FreqError(f"“{text[:30]}” cannot be a limit of {name}. Give a plain number, such as 2.5 or 1200.")


def _day(limit: Any, name: str, is_end: bool) -> float:
    """An axis that ends with a year, a month or a day holds all of it."""
    text = str(limit).strip()
    with suppress(ValueError):
        if isinstance(limit, date | np.datetime64) and not pd.isna(limit):
            return float(days([limit])[0])
        if _DATE.fullmatch(text) and "1000" <= text < "9000":
            period = pd.Period(text)
            return float(days([period.end_time if is_end else period.start_time])[0])
    raise FreqError(f"“{text[:30]}” cannot be a limit of {name}. Give a year, or a date such as 1995-10-01.")


def scale_of(traces: list[Trace], layout: dict[str, Any], letter: str) -> Scale:
    """The "x" or the "y" axis of a figure, as it first shows."""
    axis = layout.get(f"{letter}axis", {})
    columns = [trace[letter] for trace in traces if len(trace.get(letter, ()))]
    kinds = {pd.api.types.infer_dtype(np.asarray(column)) for column in columns}
    if axis.get("type") == "date" or kinds & {"datetime64", "datetime", "date"}:
        scale = Scale(axis, "date")
    elif "string" in kinds:
        scale = Scale(axis, "category", categories=tuple(dict.fromkeys(name for each in columns for name in each)))
    else:
        scale = Scale(axis, "log" if axis.get("type") == "log" else "linear")
    ends = list(axis.get("range", (None, None)))
    if scale.kind == "date":
        ends = [end if end is None else days([end])[0] for end in ends]
    if None in ends or not np.isfinite(ends).all() or ends[0] == ends[1]:
        found = _data_ends(scale, traces, letter)
        known = [end is not None and np.isfinite(end) and ends[0] != ends[1] for end in ends]
        ends = [ends[end] if known[end] else found[end] for end in (0, 1)]
    return replace(scale, ends=(float(ends[0]), float(ends[1])))


def _data_ends(scale: Scale, traces: list[Trace], letter: str) -> tuple[float, float]:
    from_zero = scale.axis.get("rangemode") == "tozero"
    reached = [np.empty(0)]
    for trace in traces:
        at = scale.numbers(trace.get(letter, ()))
        reached.append(at)
        if trace.get("type") == "heatmap":
            reached.append(cell_edges(at))
        elif trace.get("type") == "bar" and letter == "x":
            reached += [at + side * bar_width(trace, at) / 2 for side in (-1, 1)]
        elif trace.get("type") == "bar":
            from_zero = True
        if f"error_{letter}" in trace:
            reached += [scale.numbers(each) for each in error_ends(trace, letter)]
    values = np.concatenate([*reached, [0.0] if from_zero and scale.kind == "linear" else []])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    margin = 0.04 * (high - low) or 0.1 * abs(high) or 1
    ends = (low if from_zero and low == 0 else low - margin), high + margin
    return ends[::-1] if scale.axis.get("autorange") == "reversed" else ends


def error_ends(trace: Trace, letter: str) -> tuple[np.ndarray, np.ndarray]:
    """The low and the high ends of a trace's error bars."""
    bars, middle = trace[f"error_{letter}"], np.asarray(trace[letter], dtype=float)
    return middle - np.asarray(bars.get("arrayminus", bars["array"])), middle + np.asarray(bars["array"])
