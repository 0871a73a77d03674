"""What a column's heading says about its role."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from freqcore.io.tables.spellings import fold
from freqcore.io.tables.unit_words import FLOW_UNITS, find_unit, unit_of

VOCABULARY = {
    "flag": "flag flags code codes cd qualifier quality qc sym symbol status grade remark remarks comment comments "
    "note notes unit units tz param parameter element kvalitet qualitat qualite calidad qualidade kwaliteit",
    "place": "lat latitude lon long lng longitude easting northing altitude utm coordinate latitud longitud",
    "date": "date datetime timestamp dt datum fecha data dates start дата 日期",
    "year": "year years yr yyyy wy wateryear jahr annee an ano anno jaar rok год 年",
    "month": "month mon mo mnth monat mois mes mese maand месяц 月",
    "day": "day dd dy doy yday jday dayofyear tag jour dia giorno dag день 日",
    "clock": "time tm hour hr hh minute zeit uhrzeit heure hora",
    "station": "station stations stationid stn staid site siteid gauge gage id name river catchment basin location "
    "messstelle estacion estacao stazione",
    "counter": "no nr num number sl sno serial index rank row obs count unnamed",
    "flow": "flow flows discharge streamflow inflow outflow runoff q qmax qmin qpeak hq amax volume deficit flood rain "
    "rainfall precip precipitation prcp ppt abfluss durchfluss niederschlag debit pluie caudal vazao chuva lluvia "
    "portata pioggia afvoer расход 流量 nederbordsmangd nederbord nedbor neerslag precipitacion precipitacao "
    "vattenforing vannforing 雨量 降水量 降雨量 παροχη βροχη 유량 강수량",
    "level": "level stage wl height ht elevation gh wasserstand hauteur niveau nivel cota уровень vattenstand "
    "vannstand waterstand 水位 수위",
    "peak": "peak peaks max maximum value values mean mittelwert wert valeur valor",
    "minor": "duration days dauer duree temp temperature tmax tmin tmean area normalized normalised probability period",
}
# A new word for flow or level also goes into the list in `first_release`.
ROLES = {fold(word): role for role, words in VOCABULARY.items() for word in words.split()}
RAIN_WORDS = re.compile(r"rain|prec(?!ed|is)|prcp|ppt|nieder|ne[de]er[bs]|nedbor|pluie|chuva|lluvia|pioggia|雨|降水")
LINKING_WORDS = ("of", "the", "julian", "calendar")
VALUE_RANKS = {"flow": 0, "peak": 1, "": 2, "level": 3, "minor": 4, "counter": 5}
SUMMARY = (
    r"(?i:\W*(?:(?:grand|annual|overall|sample|long.term) )?(?:mean|average|avg|(?:sub)?totals?|sum|median|"
    r"min(?:imum)?|max(?:imum)?|count|std|stdev|s\.?d|st(?:d|andard)?\.? ?dev(?:iation)?|variance|skew(?:ness)?|cv|"
    r"mittel(?:wert)?|summe|gesamt|moyenne|somme|media|promedio)(?:[^a-zA-Z].*)?)"
)

# The "day" of "7-day" is a length of time, not a date.
SPAN = re.compile(r"(?i)\d[- _]?(?:day|h|min|month|y)|\b(?:day|month|hour)[ _]?\d")
FOREIGN_SPAN = re.compile(r"(?i)(?<!\d)\d{1,2}[- _]?(?:giorno|jour|tag|d[ií]a|dag)(?![a-z])")


def words_of(heading: str) -> list[str]:
    """The words of a heading in lower case, without accents, digits or what stands in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*?[)\]]", " ", heading))
    return re.findall(r"[^\W\d_]+", fold(spaced))


_remembered_role: ContextVar[Callable[[str], str]] = ContextVar("remembered_role")


@contextmanager
def remembering_roles() -> Iterator[None]:
    """Cache `role_of` while one file is read. Headings are the user's text, so none is kept after that."""
    token = _remembered_role.set(cache(_role_of))
    try:
        yield
    finally:
        _remembered_role.reset(token)


def role_of(heading: str) -> str:
    """A key of VOCABULARY, or "" for a heading that says nothing."""
    return _remembered_role.get(_role_of)(heading)


def names_rain(text: str) -> bool:
    """Whether the text has a word for rain."""
    return any(RAIN_WORDS.match(word) or "雨" in word for word in words_of(text))


def names_maxima(text: str) -> bool:
    """Whether the text has a word for maxima or peaks."""
    return bool({"max", "maximum", "maxima", "peak", "peaks", "qmax", "qpeak", "amax", "hq"} & set(words_of(text)))


def names_lesser_statistic(text: str) -> bool:
    """Whether the text names means, minima or totals, and not maxima."""
    lesser = {"mean", "average", "avg", "median", "min", "minimum", "minima", "qmin", "low", "total", "mittelwert"}
    return bool(lesser & set(words_of(text))) and not names_maxima(text)


def _role_of(heading: str) -> str:
    words = words_of(heading)
    found = {ROLES[word] for word in words if word in ROLES}
    last = ROLES.get(words[-1], "") if words else ""
    unit = unit_of(heading)
    if not unit:
        if "station" in found and last == "flag":
            return "station"
        if "place" in found:
            return "place"
        if last == "flag" or (words and words[0] in ("flag", "quality", "qc")):
            return "flag"
        if words and words[-1] in ("id", "no", "nr", "number") and found - {"counter"}:
            return "station"
        # "Peak date" and "Date of peak" are dates; "Flow data" and "Max 1-day rain" are values.
        for role in ("date", "year", "month", "day", "clock"):
            is_span = SPAN.search(heading) or (role == "day" and FOREIGN_SPAN.search(heading))
            named = role in found and not ("data" in words and len(words) > 1) and not is_span
            rate = bool(found & {"flow", "peak"}) and (last != role or "per" in words) and ROLES.get(words[0]) != role
            # "John Day River" is a station.
            if role in ("month", "day") and not all(word in ROLES or word in LINKING_WORDS for word in words):
                continue
            if named and not rate:
                return "day" if role == "year" and words[0] == "day" else role
    if ("minor" in found and "flow" not in found and unit not in FLOW_UNITS) or words[:1] == ["duration"]:
        return "minor"
    if unit in FLOW_UNITS:
        return "flow"
    for role in ("level", "flow", "peak"):
        if role in found:
            return role
    # "Station 12" and "Fish River" head the values of a station; a bare "Station" heads names.
    only_known = all(word in ROLES for word in words) and not re.search(r"\d", heading)
    if not unit and "station" in found and only_known:
        return "station"
    return "counter" if not unit and "counter" in found and (only_known or len(found) == 1) else ""


def name_of(heading: str, unit: str = "") -> str:
    """What a heading calls its quantity, without its unit. `unit` may be one that `unit_of` does not know."""
    found, start, end = find_unit(fold(heading))
    name = heading.replace(f"({unit})", "").replace(f"[{unit}]", "")
    if found:
        # Folding may turn one character into several, or none.
        places = [place for place, letter in enumerate(heading) for _ in fold(letter)]
        before, after = heading[: places[start]], heading[places[end - 1] + 1 :]
        before = re.sub(r"(?i)[\s_,/]*(?:(?<![^\W_])(?:in|en|em)[\s_]+)?$", "", before)
        if ")" in heading[places[start] : places[end - 1]] and before.endswith("("):  # as in (m3/s)·days
            before = before[:-1]
        name = re.sub(r"\(\s*\)|\[\s*\]", "", before + after)
    return " ".join(name.replace("_", " ").split()).strip(" ,;:-")
