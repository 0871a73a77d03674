"""Low-flow statistics such as 7Q10, and seasons such as June to October, as users write them."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

from freqcore.errors import FreqError
from freqcore.numerics.arrays import whole
from freqcore.series.annual import Season
from freqcore.series.days import MONTHS
from freqcore.series.naming import season_name
from freqcore.wording import exact

WHOLE_YEAR = "Whole year"
EVERY_MONTH: tuple[Season, ...] = tuple((month, month) for month in MONTHS)
_LONGEST_PERIOD = 1e6
_SEASON_FORMS = "Write a season like Jun-Oct or 11-4, one month like Aug, “year” for the whole year, or “months”."


class Statistic(NamedTuple):
    """The lowest mean flow of `days` days that comes once in `period` years."""

    days: int
    period: float

    @property
    def name(self) -> str:
        return f"{self.days}Q{exact(self.period)}"


USUAL_STATISTICS = (Statistic(1, 10.0), Statistic(7, 10.0), Statistic(30, 5.0))


def statistics_from(given: Any) -> tuple[Statistic, ...]:
    """Each once, from a list of names or from one text that lists them."""
    texts = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [name for text in texts for name in re.split(r"[,;\s]+", str(text)) if name]
    if not names:
        raise FreqError("No low-flow statistic was given. Give at least one, such as 7Q10.")
    return tuple(dict.fromkeys(map(_statistic, names)))


def _statistic(name: str) -> Statistic:
    if not (found := re.fullmatch(r"([0-9]{1,9})[Qq]([0-9]+(?:\.[0-9]+)?)", name)):
        raise FreqError(f"“{name}” is not a low-flow statistic. Write the days, Q and the years, as in 7Q10.")
    days, period = int(found[1]), float(found[2])
    if not 1 <= days <= 366:
        raise FreqError(f"{name} is a mean of {days:,} days. Take from 1 to 366.")
    if not 1 < period <= _LONGEST_PERIOD:
        raise FreqError(f"The return period of {name} must be above 1 year, and at most a million. Try 7Q2 or 7Q10.")
    return Statistic(days, period)


def seasons_from(given: Any) -> tuple[Season, ...]:
    """Each once, with None for the whole year. A tuple of two months is one season, and a list holds several."""
    is_pair = isinstance(given, tuple) and len(given) == 2 and all(isinstance(each, Integral) for each in given)
    items = [given] if is_pair or isinstance(given, str) or not isinstance(given, Iterable) else given
    return tuple(dict.fromkeys(season for item in items for season in _seasons(item))) or (None,)


def _seasons(item: Any) -> list[Season]:
    if item is None:
        return [None]
    if isinstance(item, str):
        return [season for text in re.split("[,;]", item) if text.strip() for season in _written(text.strip())]
    ends = item if isinstance(item, tuple | list) else (item, item)
    if len(ends) != 2:
        raise FreqError(f"A season is a first and a last month, such as (11, 4), not {item!r}.")
    first, last = (whole(month, "A month of a season", 1, 12) for month in ends)
    return [(first, last)]


def _written(text: str) -> Iterable[Season]:
    words = text.lower()
    if words in ("year", "annual", WHOLE_YEAR.lower()):
        return [None]
    if words in ("months", "monthly"):
        return EVERY_MONTH
    ends = [_month(word) for word in re.split(r"\s*[-–]\s*|\s+to\s+", words)]
    if len(ends) > 2 or not all(ends):
        raise FreqError(f"“{text}” is not a season. {_SEASON_FORMS}")
    return [(ends[0], ends[-1])]


def _month(word: str) -> int:
    """From its number, or at least three letters of its name; 0 for anything else."""
    for number, name in MONTHS.items():
        if word.lstrip("0") == str(number) or (len(word) >= 3 and name.lower().startswith(word)):
            return number
    return 0


def season_label(season: Season) -> str:
    """As a table shows it."""
    return season_name(season) if season else WHOLE_YEAR


def seasons_text(seasons: tuple[Season, ...]) -> str:
    """The shortest text that `seasons_from` reads as these seasons. It is empty for the whole year alone."""

    def written(season: Season) -> str:
        return "-".join(MONTHS[month][:3] for month in dict.fromkeys(season)) if season else "year"

    text = "" if seasons == (None,) else ", ".join(map(written, seasons))
    return re.sub(f"(?<![^ ]){', '.join(map(written, EVERY_MONTH))}(?![^,])", "months", text)
