"""The ways one day, one time of day or one year is written."""

import re
import unicodedata
from typing import NamedTuple

MONTH_NAMES = (
    "january janvier januar janner enero janeiro gennaio januari",
    "february fevrier februar febrero fevereiro febbraio februari",
    "march mars marz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juin juni junio junho giugno",
    "july juillet juli julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october octobre oktober octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dezembro dicembre",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
FIRST_YEAR, LAST_YEAR = 1000, 2999
ZONE = r"(?:Z|[-+][0-9]{2}(?::?[0-9]{2})?|[A-Z]{1,3}T|UTC|MES?Z)"
CLOCK = r"[0-9]{1,2}[:h][0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?:\s?[AaPp]\.?[Mm]\.?)?"
TIME_SUFFIX = rf"(?:T|,?\s+|_)({CLOCK})\s?{ZONE}?$"
# Digits that run on from the day to the hour, with at most one mark between the two.
COMPACT = (
    r"(?:1[789]|2[01])[0-9]{2}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])"
    r"[/T_: -]?(?:[01][0-9]|2[0-4])(?::?[0-5][0-9]){0,2}Z?"
)
WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")


class Day(NamedTuple):
    """A month or day of 0 is unknown. If `swappable`, month and day are in written order and may be the reverse."""

    year: int
    month: int
    day: int
    swappable: bool = False
    short_year: bool = False


def fold(text: str) -> str:
    """Lower case without accents or superscripts."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).lower()


def month_number(text: str) -> int:
    """The month, from 1, that a name or its abbreviation stands for; 0 if none."""
    return MONTHS.get(fold(text).rstrip("."), 0)


def parse_year(text: str) -> int | None:
    """A bare year, or the year in which a water year such as 1975/76 ends."""
    match = re.fullmatch(r"(?i:wy\s?)?([12][0-9]{3})(?:[.,]0+|\s?[-/–_]\s?([0-9]{4}|[0-9]{2}))?\**", text)
    if not match:
        return None
    year, ending = int(match[1]), match[2]
    if ending is None:
        return year
    return year + 1 if str(year + 1).endswith(ending) else None


def short_year(text: str) -> int | None:
    """The two digits of a year such as 82, or of the end of 81/82."""
    if re.fullmatch("[0-9]{1,2}", text):
        return int(text)
    match = re.fullmatch(r"([0-9]{2})\s?[-/–]\s?([0-9]{2})", text)
    return int(match[2]) if match and (int(match[1]) + 1) % 100 == int(match[2]) else None


def parse_day(text: str) -> Day | None:
    """The day that a text without a time of day spells; None if it is no date."""
    if len(text) > 40:
        return None
    text = WEEKDAY.sub("", fold(text))
    if match := re.fullmatch(r"([12][0-9]{3})([-/. ])\s?([0-9]{1,2})\2\s?([0-9]{1,2})\.?", text):
        return _checked(Day(int(match[1]), int(match[3]), int(match[4])))
    if match := re.fullmatch(r"([0-9]{1,2})([-/.]| (?=.* [0-9]{4}))\s?([0-9]{1,2})\2\s?([0-9]{4}|[0-9]{2})", text):
        return _checked(Day(int(match[4]), int(match[1]), int(match[3]), True, len(match[4]) == 2))
    if match := re.fullmatch(r"([12][0-9]{3})([01][0-9])([0-3][0-9])?", text):
        return _checked(Day(int(match[1]), int(match[2]), int(match[3] or 0)))
    if match := re.fullmatch(r"([12][0-9]{3})(?:[-/m]([0-9]{1,2}))?", text):
        return _checked(Day(int(match[1]), int(match[2] or 0), 0))
    if match := re.fullmatch(r"([0-9]{1,2})[-/.]([12][0-9]{3})", text):
        return _checked(Day(int(match[2]), int(match[1]), 0))
    if match := re.fullmatch(r"([0-9]{4})[年년]\s?([0-9]{1,2})[月월]\s?([0-9]{1,2})[日일]", text):
        return _checked(Day(int(match[1]), int(match[2]), int(match[3])))
    return _named_month(text)


def _named_month(text: str) -> Day | None:
    words = [word for word in re.findall(r"[^\W\d]+", text) if word not in ("st", "nd", "rd", "th", "er", "de", "of")]
    digits = re.findall("[0-9]+", text)
    if len(words) != 1 or words[0] not in MONTHS or len(digits) not in (1, 2):
        return None
    # "13-Jan" and "Jan 13" have no year; "Jan-13" is how Excel shows a month.
    if len(digits) == 1 and len(digits[0]) < 4 and int(digits[0]) <= 31 and not re.fullmatch(r"\D+-[0-9]+", text):
        return None
    year = digits.pop(0 if len(digits[0]) == 4 else -1)
    if len(year) not in (2, 4):
        return None
    return _checked(Day(int(year), MONTHS[words[0]], int(digits[0]) if digits else 0, False, len(year) == 2))


def _checked(day: Day) -> Day | None:
    month = min(day.month, day.day) if day.swappable else day.month
    in_range = day.short_year or FIRST_YEAR <= day.year <= LAST_YEAR
    return day if in_range and month <= 12 and max(day.month, day.day) <= 31 else None


def parse_clock(text: str) -> int | None:
    """Seconds after midnight; 24:00 is the end of the day."""
    pattern = r"([0-9]{1,2})[:h]?([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?\s?(?:([ap])\.?m\.?)?"
    match = re.fullmatch(pattern, text.lower())
    if not match:
        return None
    hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
    if half := match[4]:
        hour = hour % 12 + (12 if half == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    return seconds if minute < 60 and seconds <= 86400 else None


def is_clock(text: str) -> bool:
    """Whether the text is a time of day, such as 09:30."""
    return re.fullmatch(CLOCK, text) is not None


def is_date(text: str) -> bool:
    """Whether the text is a date, with or without a time, or a year."""
    if re.fullmatch(COMPACT, text):
        return True
    return len(text) < 60 and (parse_year(text) is not None or parse_day(re.sub(TIME_SUFFIX, "", text)) is not None)
