"""What a legend above the table says of a column: its quantity, its unit with the scale, and its codes."""

import re
from collections.abc import Iterator, Sequence

from freqcore.io.tables.headings import ROLES, names_rain, words_of
from freqcore.io.tables.spellings import fold
from freqcore.io.tables.unit_words import DEPTH_UNITS, FLOW_UNITS, FRACTIONS, find_unit, unscaled

CODE = r"(?<![\w.-])(-?[0-9]+(?:\.[0-9]+)?)(?![\w-]|\.[0-9])"
IS = r" ?(?:=|:| (?:means|marks|indicates|denotes|is|for|voor)\b) ?"
_MEANS = re.compile(rf"(?=-){CODE}{IS}(?=(.{{1,40}}))")
_NOTHING = re.compile(r"trace|<|less than|\bdry\b|zero|no (?:flow|rain)")
_ENTRY = re.compile(r"(?:[0-9]+-[0-9]+ +)?[^\W\d]\S{0,24} *(?:[:=]| - )")
_OTHER_QUANTITY = re.compile(
    r"radiation|straling|strahlung|rayonnement|radiacion|temperatu|sunshine|zonneschijn|sonnenschein|humidity|"
    r"wind ?(?:speed|direction|gust|snelheid|richting)|(?:air|level|vapou?r) pressure|luchtdruk|luftdruck|"
    r"cloud cover|visibility|snow (?:depth|cover)|conductivity|turbidity"
)
_DURATION = re.compile(r"\b(?:duration|duur|dauer|duree)\b")
_QUALITY = re.compile(r"\W*(?:data )?quality (?:code|flag|ind)")
# A threshold or a precision, as in "-1 for <0.05 mm" or "to the nearest 0.1 mm", is no unit.
_AMOUNT = re.compile(
    r"(?:[<>≤≥]=?|\b(?:than|below|under|above|over|least|nearest|exceeding|at|to|resolution|precision|accuracy)\b"
    r"(?: of| is|:)?) ?[0-9][0-9.,]* ?[a-z][\w/]*|[0-9][0-9.,]* ?[a-z][\w/]* (?:resolution|precision|accuracy|tip\w*)"
)
_LOOSE_SCALE = re.compile(
    rf"\b(?:{FRACTIONS})\b|\b1/10+\b|(?<![a-z])[x×*] ?(?:10+|0[.,]0*1)\b|"
    r"\b(?:times|by|factor(?: of)?) (?:10+|0[.,]0*1)\b|\b(?:in|of) 0[.,][0-9]+ ?(?:mm|cm|m|in|m3/s)\b"
)
_SCALE_STATED = re.compile(
    rf"(?:\bin|\bunits?\b\D{{0,4}}|[(\[]) ?(?:0[.,]0*1|1/10|1,?000|10\^|thousands|millions)|\b(?:{FRACTIONS})\b"
)


def run_on(lines: Sequence[str], indents: Sequence[int]) -> list[str]:
    """The lines, with each entry of a legend joined to the indented lines on which it goes on."""
    joined: list[str] = []
    depth = None
    for line, indent in zip(lines, indents, strict=True):
        is_entry = _ENTRY.match(line) is not None
        if depth is not None and not is_entry and (indent > depth or joined[-1].endswith("/")):
            joined[-1] += f" {line}"
        else:
            joined.append(line)
            depth = indent if is_entry else None
    return joined


def explained_codes(text: str) -> dict[float, bool]:
    """The negative numbers that a text explains, and whether each stands for zero, as a trace of rain does."""
    found = _MEANS.findall(fold(text).replace("\t", " "))
    own = ((code, re.split(rf"(?=-){CODE}{IS}", meaning)[0]) for code, meaning in found)
    return {float(code): bool(_NOTHING.search(meaning)) for code, meaning in own}


def without_amounts(text: str) -> str:
    """A text folded, less its thresholds and precisions."""
    return _AMOUNT.sub(" ", fold(text).replace("\t", " "))


def _units_named(text: str) -> Iterator[str]:
    """Every unit in a folded text, with its scale; the likeliest first."""
    while (found := find_unit(text))[0]:
        unit, start, end = found
        yield unit
        text = f"{text[:start]};{text[end:]}"


def unit_told(entry: str) -> str:
    """The unit that an entry gives, with its scale if one stands beside it; "" if none."""
    return "" if re.match(r"(?!0[.,]0*1 |1/10)[-0-9.,]+ ", entry) else find_unit(without_amounts(entry))[0]


def states_scale(line: str) -> bool:
    """Whether a line says that values are in a scaled unit, as "in 0.1 mm" does and "bankfull 1000 cfs" does not."""
    text = fold(line)
    return bool(_SCALE_STATED.search(text)) and not _OTHER_QUANTITY.search(text)


def gives_other_scale(line: str, unit: str) -> bool:
    """Whether a line has this unit under another scale, or says that the values are in tenths or the like."""
    text = without_amounts(line)
    alike = {each for each in _units_named(text) if unscaled(each) == unscaled(unit)}
    return bool(alike - {unit}) or (unit == unscaled(unit) and bool(re.search(rf"\bin (?:{FRACTIONS})\W*$", text)))


def leaves_scale_open(entry: str, unit: str) -> bool:
    """Whether a column's own entry has a scale that its `unit` does not carry."""
    loose = unit == unscaled(unit) and not re.search("[x×*]", unit) and _LOOSE_SCALE.search(without_amounts(entry))
    return bool(loose) or gives_other_scale(entry, unit)


def names_other_quantity(entry: str, unit: str) -> bool:
    """Whether an entry is about something other than flow, rain or level, such as radiation or how long it rained."""
    text = fold(entry)
    if unit and (unscaled(unit) in FLOW_UNITS or (unscaled(unit) in DEPTH_UNITS and names_rain(entry))):
        return False
    if other := _OTHER_QUANTITY.search(text):
        return not any(ROLES.get(word) in ("flow", "level") for word in words_of(text[: other.start()]))
    return bool(_DURATION.search(" ".join(words_of(text)[:3])) and not unit)


def role_told(entry: str, unit: str, by_heading: str, heading: str) -> str:
    """The role of a column with this entry. A legend outranks an abbreviation, but not a heading such as "Flow"."""
    abbreviated = by_heading in ("flow", "level") and all(len(word) <= 2 for word in words_of(heading))
    if by_heading not in ("", "peak") and not abbreviated:
        return by_heading
    if _QUALITY.match(fold(entry)) and len(words_of(heading)) == 1:
        return "flag"
    if names_other_quantity(entry, unit):
        return "minor"
    if by_heading:
        return by_heading
    roles = [ROLES.get(word) for word in words_of(entry)]
    if "identifier" in words_of(entry) or roles[:1] == ["flag"]:
        return "flag"
    return next((role for role in roles if role in ("flow", "level")), "")
