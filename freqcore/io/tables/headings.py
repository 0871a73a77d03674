"""What a column's heading says about its role and its unit."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from freqcore.io.tables.spellings import fold

VOCABULARY = {
    "flag": "flag flags code codes cd qualifier quality qc sym symbol status grade remark remarks comment comments "
    "note notes unit units tz param parameter element",
    "place": "lat latitude lon long lng longitude easting northing altitude utm coordinate",
    "date": "date datetime timestamp dt datum fecha data dates start дата 日期",
    "year": "year years yr yyyy wy wateryear jahr annee an ano anno jaar rok год 年",
    "month": "month mon mo mnth monat mois mes mese maand месяц 月",
    "day": "day dd dy doy tag jour dia giorno dag день 日",
    "clock": "time tm hour hr hh minute zeit uhrzeit heure hora",
    "station": "station stations stationid stn staid site siteid gauge gage id name river catchment basin location "
    "messstelle estacion estacao stazione",
    "counter": "no nr num number sl sno serial index rank row obs count unnamed",
    "flow": "flow flows discharge streamflow inflow outflow runoff q qmax qmin qpeak hq amax volume deficit flood rain "
    "rainfall precip precipitation prcp ppt abfluss durchfluss niederschlag debit pluie caudal vazao chuva lluvia "
    "portata pioggia afvoer расход 流量",
    "level": "level stage wl height ht elevation gh wasserstand hauteur niveau nivel cota уровень",
    "peak": "peak peaks max maximum value values mean mittelwert wert valeur valor",
    "minor": "duration days dauer duree temp temperature tmax tmin tmean area normalized normalised probability period",
}
ROLES = {word: role for role, words in VOCABULARY.items() for word in words.split()}
LINKING_WORDS = ("of", "the", "julian", "calendar")
VALUE_RANKS = {"flow": 0, "peak": 1, "": 2, "level": 3, "minor": 4, "counter": 5}
SUMMARY = (
    r"(?i:\W*(?:(?:grand|annual|overall|sample|long.term) )?(?:mean|average|avg|(?:sub)?totals?|sum|median|"
    r"min(?:imum)?|max(?:imum)?|count|std|stdev|s\.?d|st(?:d|andard)?\.? ?dev(?:iation)?|variance|skew(?:ness)?|cv|"
    r"mittel(?:wert)?|summe|gesamt|moyenne|somme|media|promedio)(?:[^a-zA-Z].*)?)"
)

PER_SECOND = r"(?:\s?/\s?s(?:ec)?|[ ._·]?s\^?[-−]1|_per_s|[ _]?s)"
CUBIC_METRES = rf"(?:m\^?3{PER_SECOND}|cumecs?|cms|cubic met(?:er|re)s? per second|м3/с)"
CUBIC_FEET = rf"(?:cfs|cusecs?|ft\^?3{PER_SECOND}|cubic feet per second)"
PER_DAY = r"(?:/|_|_per_| per )d(?:ay)?"
UNITS = tuple(
    (re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_]|/)"), unit)
    for pattern, unit in (
        (rf"{CUBIC_METRES}\)?[ _.·*x×-]+d(?:ays?)?", "m3/s days"),
        (rf"{CUBIC_FEET}[ _.·*x×-]+d(?:ays?)?", "cfs days"),
        (rf"l{PER_SECOND}[/ _]km2", "L/s/km2"),
        (rf"{CUBIC_METRES}[/ _]km2", "m3/s/km2"),
        (CUBIC_METRES, "m3/s"),
        (CUBIC_FEET, "cfs"),
        ("kcfs", "kcfs"),
        (rf"ml{PER_DAY}|mld", "ML/day"),
        (rf"m3{PER_DAY}", "m3/day"),
        (r"l/s(?:ec)?|l[ _]s(?:-1)?|lps", "L/s"),
        (rf"mm{PER_DAY}", "mm/day"),
        (r"mm[/_]h(?:r|our)?", "mm/h"),
        ("mm", "mm"),
        ("cm", "cm"),
        ("hm3", "hm3"),
        ("mm3", "Mm3"),
        ("ml", "ML"),
        (r"m\^?3", "m3"),
        (r"acre[- _]?f(?:ee)?t", "acre-ft"),
        (r"inch(?:es)?|(?<=[(\[_])in$|(?<=[(\[])in(?=[)\]])", "in"),
        ("ft|feet", "ft"),
        (r"met(?:er|re)s|(?<=[(\[_ ])m(?=$|[)\]])", "m"),
    )
)
FLOW_UNITS = ("m3/s", "cfs", "kcfs", "ML/day", "L/s", "m3/day", "m3/s days", "cfs days")
# The "day" of "7-day" is a length of time, not a date.
SPAN = re.compile(r"(?i)\d[- _]?(?:day|h|min|month|y)|\b(?:day|month|hour)[ _]?\d")
SCALE = re.compile(r"(?<![\w.])(?:x\s?)?(?:10\^?[369]|1,?000s?|thousands?|millions?)\b(?: of)?[\s_]*$")


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*?[)\]]", " ", heading))
    return re.findall(r"[^\W\d_]+", fold(spaced))


_remembered_role: ContextVar[Callable[[str], str]] = ContextVar("remembered_role")


@contextmanager
def remembering_roles() -> Iterator[None]:
    """Roles are asked for again and again, but headings are the user's text, so the cache ends with the reading."""
    token = _remembered_role.set(cache(_role_of))
    try:
        yield
    finally:
        _remembered_role.reset(token)


def role_of(heading: str) -> str:
    """A key of VOCABULARY, or "" for a heading that says nothing."""
    return _remembered_role.get(_role_of)(heading)


def _role_of(heading: str) -> str:
    words = words_of(heading)
    found = {ROLES[word] for word in words if word in ROLES}
    last = ROLES.get(words[-1], "") if words else ""
    unit = unit_of(heading)
    if not unit:
        if "station" in found and last == "flag":
            return "station"
        if last == "flag" or "place" in found or (words and words[0] in ("flag", "quality", "qc")):
            return "place" if "place" in found else "flag"
        if words and words[-1] in ("id", "no", "nr", "number") and found - {"counter"}:
            return "station"
        # "Peak date" and "Date of peak" are dates; "Flow data" and "Max 1-day rain" are values.
        for role in ("date", "year", "month", "day", "clock"):
            named = role in found and not ("data" in words and len(words) > 1) and not SPAN.search(heading)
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
    if not unit and found and all(word in ROLES for word in words) and not re.search(r"\d", heading):
        return "station" if "station" in found else "counter" if "counter" in found else ""
    return "counter" if found == {"counter"} and not unit else ""


def _find_unit(text: str) -> tuple[str, int, int]:
    """The unit in a folded heading, and where it starts and ends."""
    if not re.search(r"yy|dd[-/. ]mm|hh:mm", text):
        for pattern, unit in UNITS:
            if match := pattern.search(text):
                # "1000 m3/s" must not pass as "m3/s".
                scale = SCALE.search(text[: match.start()])
                factor = re.sub(r"^10(?=[369])", "10^", scale[0].strip(" _")) if scale else ""
                return f"{factor} {unit}".strip(), (scale or match).start(), match.end()
    return "", 0, 0


def unit_of(heading: str) -> str:
    return _find_unit(fold(heading))[0]


def name_of(heading: str, unit: str = "") -> str:
    """What a heading calls its quantity, without its unit. `unit` may be one that `unit_of` does not know."""
    found, start, end = _find_unit(fold(heading))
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


def is_unit(cell: str) -> bool:
    """Whether a cell belongs in a row of units."""
    bare = fold(cell).strip("()[] ")
    return (
        re.fullmatch(r"[(\[].*[)\]]|[-–%]|[ymdh]{2,4}(?:[-/.: ][ymdhs]{2,4})+|yyyy|°.|deg ?c", cell.lower()) is not None
        or bare in ("m", "in", "unit", "units", "days")
        or any(pattern.fullmatch(bare) for pattern, _ in UNITS)
    )
