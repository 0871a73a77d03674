"""Lengths of time, as users type them and as tables head their columns."""

import re
from datetime import timedelta

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.io.tables.spellings import fold

LONGEST = pd.Timedelta(days=366)
_WORDS_BY_SECONDS = {
    1: "s sec secs second seconds",
    60: "min mins mn minute minutes minuten minuti minuto minutos minut minuter minutter мин 分 分钟 分間 분 '",
    3600: "h hr hrs hs hour hours heure heures hora horas ora ore std stunde stunden uur uren timmar timer godz ч час "
    "小时 時間 시간",
    86400: "d day days j jour jours dia dias g gg giorno giorni tag tage dag dagen dagar dygn dni сут 天 日間",
}
SECONDS = {fold(word): seconds for seconds, words in _WORDS_BY_SECONDS.items() for word in words.split()}
# A number and the word after it, in folded text.
LENGTH = re.compile(r"(?<![0-9.,/])([0-9]{1,6}(?:[.,][0-9]{1,6}|/[1-9])?)[ _-]?([^\W\d_]+|')(?![^\W_])")


def length_of(number: str, seconds: int) -> pd.Timedelta | None:
    """That many of a unit with so many `seconds`; None unless it is from a second to 366 days."""
    above, _, below = number.replace(",", ".").partition("/")
    total = round(float(above) / float(below or 1) * seconds)
    return pd.Timedelta(seconds=total) if 0 < total <= LONGEST.total_seconds() else None


def parse_duration(text: str | timedelta | np.timedelta64) -> pd.Timedelta:
    """The length of time that a text such as "15min", "1.5 h" or "3 days" names. A Timedelta is only checked.

    >>> parse_duration("90 min") == parse_duration("1,5 ore")
    True
    """
    found = None
    if isinstance(text, timedelta | np.timedelta64):
        seconds = pd.Timedelta(text).total_seconds()
        found = length_of(f"{seconds:f}", 1) if seconds > 0 else None
    elif isinstance(text, str):
        match = LENGTH.fullmatch(" ".join(fold(text).split()).rstrip("."))
        # "1,440 min" has its thousands marked, and is not a minute and a half.
        if match and match[2] in SECONDS and not re.fullmatch("[1-9][0-9]*,[0-9]{3}", match[1]):
            found = length_of(match[1], SECONDS[match[2]])
    if found is None:
        raise FreqError(f"“{text}” is not a duration of up to 366 days. Write one like 15 min, 3 h or 2 d.")
    return found


def duration_label(duration: pd.Timedelta) -> str:
    """In the largest unit that it is a whole number of. `parse_duration` reads it back.

    >>> [duration_label(pd.Timedelta(minutes=minutes)) for minutes in (15, 90, 60, 4320)]
    ['15 min', '90 min', '1 h', '3 d']
    """
    seconds = round(duration.total_seconds())
    size, unit = next(each for each in ((86400, "d"), (3600, "h"), (60, "min"), (1, "s")) if seconds % each[0] == 0)
    return f"{seconds // size} {unit}"


def duration_words(duration: pd.Timedelta) -> str:
    """To stand before a noun, as in "24-hour rain". Up to three days are given in hours, unlike fixed days."""
    number, unit = duration_label(duration).split()
    if unit == "d" and int(number) <= 3:
        return f"{24 * int(number)}-hour"
    return f"{number}-" + {"d": "day", "h": "hour", "min": "minute", "s": "second"}[unit]
