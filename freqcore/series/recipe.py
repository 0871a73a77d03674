"""The choices that turn a record into a sample."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from freqcore.errors import FreqError, Note
from freqcore.io.durations import duration_label, parse_duration
from freqcore.io.record import Record
from freqcore.numerics.arrays import one_of, real
from freqcore.profiles import Profile
from freqcore.series import annual
from freqcore.series.quantities import is_minimum, is_rain

SERIES = {
    "maxima": "Annual maxima",
    "minima": "Annual minima",
    "peaks": "Peaks over a threshold",
    "deficits": "Deficits below a threshold",
    "all": "All values",
}
THRESHOLD_RULES = {"percentile": "A percentile", "value": "A value", "month": "A month's median"}
MEASURES = {"volume": "Volume", "duration": "Duration", "intensity": "Intensity"}
# What a choice left as None means for each series.
USUAL = {
    "maxima": {"days": 1, "start_month": 10},
    "minima": {"days": 7, "start_month": 4},
    "peaks": {"exceeded": 2},
    "deficits": {"exceeded": 90},
}

_ALWAYS = ("to_unit", "first_year", "last_year", "aside", "restored")
_READINGS = ("skip_days", "absent_dry")
_EXTREMES = ("days", "duration", "total", "start_month", "start_hour", "season", "window", "completeness", *_READINGS)
_RULES = {"threshold": "value", "exceeded": "percentile", "month": "month"}
# By series, or by the kind of a record that is not continuous.
_APPLICABLE = {
    "maxima": (*_EXTREMES, "sliding_correction"),
    "minima": (*_EXTREMES, "tail"),
    "peaks": (*_RULES, "per_event", "separation_days", "excess", *_READINGS),
    "deficits": (*_RULES, "per_event", "smooth_days", "pool_days", "min_days", "measure", *_READINGS),
    "all": ("tail", *_READINGS),
    "annual": ("tail",),
    "events": ("tail", "per_event", "observed_years", "threshold", "excess"),
    "undated": ("tail", "per_event", "observed_years", "threshold", "excess"),
}
CHOICES = tuple(dict.fromkeys(["series", *chain(*_APPLICABLE.values()), *_ALWAYS]))


@dataclass(frozen=True)
class Recipe:
    """`series` and the choices after it apply to continuous records only, but for the threshold of listed peaks."""

    tail: str = "upper"
    per_event: bool = False
    observed_years: float | None = None
    first_year: float | None = None
    last_year: float | None = None
    to_unit: str = ""
    aside: tuple[str, ...] = ()
    restored: tuple[str, ...] = ()
    excess: bool = False  # fit what peaks have above their threshold
    series: str = "maxima"
    days: int | None = None
    duration: str = ""  # of a sliding window, such as "3 h", in place of days
    total: bool = False  # of those days, in place of their mean
    sliding_correction: bool = False  # raise maxima of fixed days or steps by the customary factor
    absent_dry: bool = False  # for a rain gauge that lists only its wet steps
    start_month: int | None = None
    start_hour: int = 0
    season: tuple[int, int] | None = None
    window: str = "centred"  # or "inside": whether those days may reach out of the season
    skip_days: tuple[str, ...] = ()  # left out of the record before the series is taken
    completeness: float = annual.COMPLETENESS
    threshold_rule: str = "percentile"
    threshold: float | None = None
    threshold_unit: str = ""  # where that is not the unit shown
    exceeded: float | None = None  # percent of the time
    month: int = 8
    separation_days: float = 7
    smooth_days: int = 1
    pool_days: int = 0
    min_days: int = 1
    measure: str = "volume"
    notes: tuple[Note, ...] = ()  # on these choices

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last year chosen."""
        first = np.ceil(real(self.first_year, "The first year")) if self.first_year else -np.inf
        return first, np.floor(real(self.last_year, "The last year")) if self.last_year else np.inf

    @property
    def window_days(self) -> float:
        """How long the window of an annual extreme is."""
        return parse_duration(self.duration).total_seconds() / 86400 if self.duration else self.chosen("days")

    def chosen(self, name: str) -> int:
        """That choice, or what is usual for the series."""
        return USUAL[self.series][name] if getattr(self, name) is None else getattr(self, name)


def checked_recipe(
    record: Record, choices: Mapping[str, Any], profile: Profile, spelled: Callable[[str], str] = str
) -> Recipe:
    """The recipe for these choices, in which None is no choice. The `profile` says which of those suit the record.

    A choice that would have no effect on this record is refused. `spelled` writes a choice's name for the user.
    """
    if unknown := [name for name in choices if name not in CHOICES]:
        raise FreqError(f"There is no choice called {', '.join(unknown)}. Use any of: {', '.join(CHOICES)}.")
    given = {name: value for name, value in choices.items() if value is not None}
    notes = _checked_effect(record, given, spelled)
    given = suggested_choices(record, given, profile) | given
    rules = [name for name in _RULES if name in given]
    if len(rules) > 1:
        raise FreqError(f"{' and '.join(map(spelled, rules))} each set the threshold. Give one of them.")
    if given.get("duration", "") != "":
        if "days" in given:
            raise FreqError(f"{spelled('days')} and {spelled('duration')} each set the window. Give one of them.")
        given["duration"] = duration_label(parse_duration(given["duration"]))
    if record.kind != "continuous" and "threshold" in given:
        given["excess"] = True
    for name in {"aside", "restored"} & set(given):
        given[name] = tuple(map(str, np.atleast_1d(given[name])))
    if "skip_days" in given:
        named = ",".join(map(str, np.atleast_1d(given["skip_days"])))
        given["skip_days"] = tuple(dict.fromkeys(filter(None, map(str.strip, named.split(",")))))
    if isinstance(given.get("season"), list):
        given["season"] = tuple(given["season"])
    return Recipe(threshold_rule=_RULES[rules[0]] if rules else "percentile", notes=notes, **given)


def _checked_effect(record: Record, given: Mapping[str, Any], spelled: Callable[[str], str]) -> tuple[Note, ...]:
    """Refuses an idle choice, unless it is the default, which released programs may pass to any record."""
    if record.kind == "continuous":
        kind = one_of(given.get("series", Recipe.series), "The series", SERIES)
        applies = {*_ALWAYS, *_APPLICABLE[kind], "series"}
        what, way_out = f"{spelled('series')} {kind}", f"Leave that out, or choose another {spelled('series')}."
    else:
        kind = record.kind
        applies = {*_ALWAYS, *_APPLICABLE[kind]}
        what, way_out = f"a record of {kind} values", "Leave that out."
    if idle := [name for name, value in given.items() if name not in applies and value != getattr(Recipe, name)]:
        raise FreqError(f"{', '.join(map(spelled, idle))} would have no effect on {what}. {way_out}")
    if kind == "minima" and given.get("tail") == "upper":
        return (Note("idle_flag", f"{spelled('tail')} upper has no effect on {what}, whose small values are rare."),)
    return ()


def suggested_choices(record: Record, given: Mapping[str, Any], profile: Profile) -> dict[str, Any]:
    """Where this record wants something other than a default, among the choices that the profile makes."""
    series, wanted = given.get("series", Recipe.series), dict[str, Any]()
    if record.kind != "continuous":
        if is_minimum(record.variable):
            wanted["tail"] = "lower"
        if record.kind == "events" and record.threshold is not None:
            wanted["excess"] = True
    elif series == "peaks":
        wanted["excess"] = True
    elif series in ("maxima", "minima") and is_rain(record.variable, record.unit):
        wanted["start_month"] = 1
        if len(record.values) > 1 and np.median(np.diff(record.values.index)) <= np.timedelta64(36, "h"):
            wanted["total"] = True
    wanted = {name: value for name, value in wanted.items() if name in profile.suggested}
    if given.get("tail", wanted.get("tail")) == "lower":
        wanted.pop("excess", None)
    return wanted
