"""What a record measures, as far as its name and unit tell."""

import re

from freqcore.series.units import conversions, standard_unit

_RAIN = (
    r"rain|precip|prcp|\bppt\b|\brr\b|storm|snow|"
    r"pluvi|chuva|lluvia|pluie|niederschlag|regen|neerslag|pioggia|opad|雨|降水"
)
_FLOW = r"flow|discharge|abfluss|débit|caudal|vaz[aã]o"
_NO_PEAK = (
    r"total|base ?flow|velocity|speed|month|week|spring|summer|autumn|winter|season|"
    r"(?<![\d.])([2-9]|\d\d+)[ -]?(d|days?)\b"
)
_RIVER = rf"{_FLOW}|runoff|\bq\b|stage|level|height|evap"
_HAS_DATUM = (
    r"stage|level|height|elevation|gage_ht|\bhead\b|temp|tmin|tmax|anomal|surge|tide|pegel|wasserstand|cota|nivel"
)


def is_rain(variable: str, unit: str) -> bool:
    """Whether the variable is named as rain or snow, or is a depth that is not named as a river's."""
    if re.search(_RAIN, re.sub("drain|grain|train", "", variable.lower())):
        return True
    return standard_unit(unit.split("/")[0]) in ("mm", "in") and not re.search(_RIVER, variable.lower())


def is_flow(variable: str, unit: str) -> bool:
    """Whether the variable is a river's flow, by its unit or its name."""
    return "m³/s" in conversions(unit) or bool(re.search(_FLOW, variable.lower()))


def is_flood_flow(variable: str, unit: str) -> bool:
    """Whether yearly values are named as a river's highest flows, and not as volumes, means or those of a season."""
    words = variable.lower().replace("_", " ")
    if is_minimum(variable) or is_deficit(variable) or re.search(_NO_PEAK, words):
        return False
    if re.search(r"\b(mean|average|median)\b", words) and not re.search("max|peak", words):
        return False
    if unit:
        return "m³/s" in conversions(unit) or ("/" in unit and bool(re.search(_FLOW, words)))
    return bool(
        re.search(_FLOW, words) or re.fullmatch(r"((annual|max\w*|peak) )*(floods?|q ?(max)?)( peaks?)?", words)
    )


def is_momentary(variable: str) -> bool:
    """Whether a daily value is named as the day's peak or lowest reading, and so is not its mean."""
    return bool(re.search(r"max|peak|instant", variable.lower())) or is_minimum(variable)


def names_quantity(variable: str) -> bool:
    """Whether the words say what is measured, as the name of a station does not."""
    words = re.sub("drain|grain|train", "", variable.lower())
    if re.search(r"\b(river|creek|brook|at|near|nr)\b", words):  # such as Rainy River
        return False
    return bool(re.search(rf"{_RAIN}|{_RIVER}|{_HAS_DATUM}|flood|\bwind\b", words)) or is_deficit(variable)


def has_datum(variable: str, unit: str) -> bool:
    """Whether zero is only a point on the scale, as for a stage or a temperature, so that values may lie below it."""
    return bool(re.search(_HAS_DATUM, variable.lower())) or "°" in unit


def is_deficit(variable: str) -> bool:
    """Whether the variable is named as a measure of drought, such as a deficit or its duration."""
    return bool(re.search(r"d[eé]fi[cz]it|drought|volume|duration|severity|shortfall", variable.lower()))


def is_minimum(variable: str) -> bool:
    """Whether the variable is named as minima or low flows. "60 min" is a duration, and no minimum."""
    words = re.sub(r"\d[\s_-]*min(s|utes?)?\b", "", variable.lower().replace("_", " "))
    return bool(re.search(r"\bmin(im\w+)?\b|\blow[\s-]*flows?\b|\blowest\b", words)) and "max" not in words
