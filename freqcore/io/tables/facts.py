"""What the lines around a table state about it: the station, the variable, the unit, the scale and the codes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from freqcore.io.tables.headings import ROLES, names_rain, words_of
from freqcore.io.tables.legends import CODE, IS, explained_codes, run_on
from freqcore.io.tables.numbers import is_number
from freqcore.io.tables.spellings import fold
from freqcore.io.tables.unit_words import SCALE, find_unit, scale_factor, unit_of, whole_unit

_KEYS = {
    "unit": r"(?:data|value|flow|discharge|parameter|c)?(?:units?(?:ofmeasure(?:ment)?)?|einheit)|enhe[td]|unite|"
    "unidad(?:es|e)?|unita|eenheid|单位|単位",
    "name": r"(?:station|site|gauge|gage)s?(?:name|namn|navn)?|messstelle|pegel(?:name)?|sname|estacion|"
    "estacao|stazione",
    "number": r"(?:station|site|gauge|gage|messstellen|hzb)s?(?:number|no|id|code|nummer|nr)|sanr",
    "variable": r"(?:parameter|variable)(?:name|namn)?|exportzeitreihe",
    "missing": r"(?:missing|nodata|fill)(?:values?|data)?(?:code|flag)?|rinval|fehl(?:wert|kennung)",
    "scale": r"scal(?:e|ing)factor|scale|multiplier|faktor",
}
_ABSENT = r"(?:missing|no[ _]?data|not available|gaps?)"
_LINKS = "values?|data|codes?|are|is|marked|coded|shown|given|indicated|denoted|by|as|with"
_MISSING = re.compile(rf"{_ABSENT}(?: (?:{_LINKS}))*[ :=]+{CODE}|{CODE}{IS}(?:a )?{_ABSENT}")
_NVE_PARAMETERS = {"1001": ("Discharge", "m3/s"), "1000": ("Water level", "m")}
_MOST_ROWS, _LONGEST = 400, 400


@dataclass(frozen=True)
class Facts:
    """What the lines around a table state.

    Attributes
    ----------
    station, variable, unit, scale
        Each as stated, if it is stated once.
    missing
        The codes that stand for no value.
    explained
        The negative numbers that the lines explain, and whether each stands for zero, as a trace of rain does.
    lines, passages
        The lines themselves, and the same with each entry of a legend joined to the lines on which it runs on.
    """

    station: str = ""
    variable: str = ""
    unit: str = ""
    scale: float = 1.0
    missing: tuple[str, ...] = ()
    explained: dict[float, bool] = field(default_factory=dict)
    lines: tuple[str, ...] = ()
    passages: tuple[str, ...] = ()

    def description(self, heading: str) -> str:
        """What a legend says of a heading, as in "24-28 RR : Precipitation amount in 0.1 mm"; "" if nothing."""
        pattern = re.compile(rf"[\W0-9]*{re.escape(heading)} *(?:[:=\t]| - )\s*(.*[^\W\d].*)")
        return next((match[1] for line in self.passages if (match := pattern.match(line))), "")

    def units_in_words(self) -> list[tuple[str, str]]:
        """Each unit that a line gives to flow, rain or level, with that line."""
        found = []
        for line in self.lines:
            text = fold(line)
            unit, start, end = find_unit(text)
            # In "Bankfull flow 120 cfs" and "Mean rain (mm): 850" the unit is that of one number.
            before, after = text[:start], text[end:]
            quantity = re.search(r"[0-9]\s*$", before) or re.match(r"\W*(?!9+\.?9*\b)[0-9][0-9.,]*\W*$", after)
            scaled = SCALE.search(text[:end].rsplit(" ", 1)[0]) and not re.search(r"(?:\bin |[(\[x])$", before)
            measured = any(ROLES.get(word) in ("flow", "level", "peak") for word in words_of(line)) or names_rain(line)
            if unit and measured and not quantity and not scaled:
                found.append((unit, line))
        return found


def _key(label: str) -> str:
    bare = re.sub(r"[\W\d_]", "", fold(label))
    return next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, bare)), "")


def _pairs(rows: list[list[str]], lines: list[str]) -> Iterator[tuple[str, str]]:
    """Each label and its value, whether the value stands beside the label or in the row below."""
    tabled = set()
    for place, (row, below) in enumerate(pairwise(rows)):
        if len(row) == len(below) and sum(bool(_key(cell)) for cell in row) > 1 and not _key(below[0]):
            tabled |= {place, place + 1}
            yield from zip(row, below, strict=True)
    for place, line in enumerate(lines):
        if "|*|" in line:  # ZRXP
            yield from re.findall(r"(?:^|\|)(SANR|SNAME|CUNIT|RINVAL)([^|*]+)", line)
        elif place not in tabled:
            parts = [part for part in re.split(r"\s*[:=\t]\s*", line) if part]
            yield from zip(parts[::2], parts[1::2], strict=False)


def _stated_scale(stated: str, text: str) -> float:
    if told := re.search(r"\b(divide|multiply)(?: [a-z]+){0,3} by (10+|0\.0*1)\b", text):
        return float(told[2]) ** (-1 if told[1] == "divide" else 1)
    return scale_factor(fold(stated)) or 1.0


def read_facts(around: Sequence[list[str]], separator: str | None) -> Facts:
    """The facts in the rows around a table, whose cells were split at `separator`."""
    around = [row for row in around[:_MOST_ROWS] if any(row)]
    indents = [next(place for place, cell in enumerate(row) if cell) for row in around]
    rows = [[cell[:_LONGEST] for cell in row[at : at + 20] if cell] for row, at in zip(around, indents, strict=True)]
    lines = [(" " if separator == " " else "\t").join(row).lstrip("#%!/ ")[:_LONGEST] for row in rows]
    if separator == ",":  # which has split the scale in "0,1 mm"
        lines = [re.sub(r"(?<![\w.])0\t(?=0*1 ?[a-z])", "0,", line) for line in lines]
    text = fold("\n".join(lines)).replace("\t", " ")
    stated: dict[str, list[str]] = {}
    for label, value in _pairs(rows, lines):
        stated.setdefault(_key(label), []).append(value.strip())

    def only(key: str) -> str:
        values = set(stated.get(key, ()))
        return values.pop() if len(values) == 1 else ""

    number, written = only("number"), only("unit")
    variable = only("variable").split(",")[0]
    unit = whole_unit(written) or unit_of(written)
    if not unit and len(written) <= 12 and not is_number(written):
        unit = written
    if nve := re.search(r"(?m)^dcha ([0-9]+\.[0-9]+\.[0-9]+)\.([0-9]+)\.", text):
        number = nve[1]
        variable, unit = _NVE_PARAMETERS.get(nve[2], ("", ""))
    alone = [line for line in lines if re.fullmatch(r"[A-Z][A-Z0-9]*[0-9]{3}[A-Z0-9]*", line)]
    missing = [code for code in stated.get("missing", ()) if is_number(code)]
    missing += [before or after for before, after in _MISSING.findall(text)]
    return Facts(
        station=f"{number} {only('name')}".strip() or (alone[0] if len(alone) == 1 else ""),
        variable=variable if re.match(r"[^\W\d]", variable) else "",
        unit=unit.strip("-– "),
        scale=_stated_scale(only("scale"), text),
        # "Missing values: 12" counts them, and "9 = missing" explains a flag.
        missing=tuple(code for code in missing if re.fullmatch(r"-.*[1-9].*|([789])\1{2,}(?:[.,](?:\1*|0*))?", code)),
        explained=explained_codes(text),
        lines=tuple(lines),
        passages=tuple(passage[: 2 * _LONGEST] for passage in run_on(lines, indents)),
    )
