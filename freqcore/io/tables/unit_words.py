"""Units as headings, cells and descriptions spell them."""

import re

from freqcore.io.tables.spellings import fold

METRES = "met(?:er|re)s?+"  # whose s is no second
PER_SECOND = r"(?:\s?/\s?s(?:ec(?:ond)?)?|[ ._·]?s\^?[-−]1|[ _]per[ _]s(?:ec(?:ond)?)?|[ _]?s(?:ec)?)"
METRE_CUBED = rf"(?:m\^?3|m\*\*3|cu(?:bic|\.)?[ _](?:{METRES}|m))"
FOOT_CUBED = r"(?:ft\^?3|cu(?:bic|\.)?[ _]f(?:ee|oo)?t)"
CUBIC_METRES = rf"(?:{METRE_CUBED}{PER_SECOND}|cumecs?|cms|м3/с)"
CUBIC_FEET = rf"(?:cfs|cusecs?|{FOOT_CUBED}{PER_SECOND})"
MILLIMETRES = rf"(?:mm|milli{METRES})"
PER_DAY = r"(?:/|_|_per_| per )d(?:ay)?"
UNITS = tuple(
    (re.compile(rf"(?:(?<![^\W_])|(?<=\b0[.,]1)(?=[cm]m))(?:{pattern})(?![^\W_]|/(?!10+\b))"), unit)
    for pattern, unit in (
        (rf"{CUBIC_METRES}\)?[ _.·*x×-]+d(?:ays?)?", "m3/s days"),
        (rf"{CUBIC_FEET}[ _.·*x×-]+d(?:ays?)?", "cfs days"),
        (rf"l{PER_SECOND}[/ _]km2", "L/s/km2"),
        (rf"{CUBIC_METRES}[/ _]km2", "m3/s/km2"),
        (CUBIC_METRES, "m3/s"),
        (CUBIC_FEET, "cfs"),
        ("kcfs", "kcfs"),
        (rf"(?:ml|megalit(?:er|re)s?){PER_DAY}|mld", "ML/day"),
        (rf"{METRE_CUBED}{PER_DAY}", "m3/day"),
        (rf"l/s(?:ec)?|l[ _]s(?:-1)?|lps|lit(?:er|re)s?+{PER_SECOND}", "L/s"),
        (rf"{MILLIMETRES}{PER_DAY}", "mm/day"),
        (rf"{MILLIMETRES}(?:[/_]|[ _]per[ _])h(?:r|our)?", "mm/h"),
        (MILLIMETRES, "mm"),
        (f"cm|centi{METRES}", "cm"),
        ("hm3", "hm3"),
        ("mm3", "Mm3"),
        ("ml|megalit(?:er|re)s", "ML"),
        (METRE_CUBED, "m3"),
        (FOOT_CUBED, "ft3"),
        (r"ac(?:res?)?[- _.]?f(?:ee|oo)?t", "acre-ft"),
        (r"inch(?:es)?|(?<=[(\[_])in$|(?<=[(\[])in(?=[)\]])|(?<=[01] )in(?=$|[)\]])", "in"),
        ("ft|feet", "ft"),
        (r"met(?:er|re)s|(?<=[(\[_ ])m(?=$|[)\]])", "m"),
    )
)
FLOW_UNITS = ("m3/s", "cfs", "kcfs", "ML/day", "L/s", "m3/day", "m3/s days", "cfs days")
DEPTH_UNITS = ("mm", "cm", "in", "mm/day", "mm/h")
LENGTH_UNITS = ("mm", "cm", "in", "m", "ft")
TENTHS = r"tenths?|10ths?|tienden?|zehntel|dixiemes?|decim[aoi]s?|tiondels?|tiendedels?"
HUNDREDTHS = r"hundredths?|100ths?|honderdsten?|hundertstel|centiemes?|centesim[aoi]s?"
FRACTIONS = f"{TENTHS}|{HUNDREDTHS}"
OF = r"[ _](?:of(?:[ _]an?)?|d[ei]|van(?: een)?)"
SCALE = re.compile(
    r"(?:(?<![^\W_])(?<!\.)(?:x\s?)?(?:10\^?[369]|10\^-?[0-9]|1e-?[0-9]|1,?000s?|thousands?|millions?|0[.,]0*1|"
    rf"1/10+(?:ths?)?|{FRACTIONS})|(?:(?<=[(\[x×])|(?<=\bin ))10+s?)(?![^\W_])(?:{OF})?[\s_-]*$"
)
TRAILING_SCALE = re.compile(r"\s?(?:/(10+)|[x×*]\s?(?:10\^?-?[0-9]+|10|0[.,]0*1))\b")
FACTORS = {"thousand": 1e3, "million": 1e6}
# With these beside it, a word that we know is part of a unit that we do not.
PREFIX = re.compile(r"(?<![^\W_])(?:sq\.?|square|ha|hectare|acres?|ac|kilo|cfs|second)[ _-]$")
SUFFIX = re.compile(r"[ _]per[ _](?!y|ann|month)|[_ ·](?:s|sec|km2|mi2|sq[ _]?mi)(?![^\W_])|_(?:h|hr|d|day)$|\^[0-9]")
OTHER_UNITS = ("unit", "units", "days", "hours", "hrs", "hpa", "kpa", "mbar", "m/s", "km/h", "knots", "w/m2", "degf")
MEASURE = re.compile(r"([-+]?[0-9][0-9.,]*)\s?([^\W\d][\w/^ .·-]{0,14})")


def find_unit(text: str) -> tuple[str, int, int]:
    """The unit in a folded heading, and where it starts and ends."""
    if re.search(r"yy|dd[-/. ]mm|hh:mm", text):
        return "", 0, 0
    for pattern, unit in UNITS:
        if match := pattern.search(text):
            before, end = text[: match.start()], match.end()
            if PREFIX.search(before) or SUFFIX.match(text, end):
                break
            # "1000 m3/s" must not pass as "m3/s".
            if scale := SCALE.search(before):
                written = re.sub(r"^10(?=[369])", "10^", scale[0].strip(" _-"))
                factor = scale_factor(written)
                if factor and factor < 1:
                    written = f"{factor:g}"
                return f"{written} {unit}", scale.start(), end
            if scale := TRAILING_SCALE.match(text, end):
                # "mm x 10" may mean tens or tenths, so it stays as it is written.
                return f"{1 / int(scale[1]):g} {unit}" if scale[1] else unit + scale[0], match.start(), scale.end()
            return unit, match.start(), end
    return "", 0, 0


def scale_factor(written: str) -> float | None:
    """The number that the words before a unit stand for, such as "1000s of" or "tenths"; None if unknown."""
    for words, factor in ((TENTHS, 0.1), (HUNDREDTHS, 0.01)):
        if re.fullmatch(f"(?:{words})(?:{OF})?", written):
            return factor
    bare = re.sub(r"^x\s?|(?:(?<=0)th)?s?(?:[ _]of.*)?$", "", written).replace("10^", "1e").replace("1,000", "1000")
    if re.fullmatch("1/10+", bare):
        return 1 / int(bare[2:])
    if re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?(?:e-?[0-9])?", bare):
        return float(bare.replace(",", "."))
    return FACTORS.get(bare)


def unit_of(heading: str) -> str:
    """The unit that a heading states, in its standard spelling; "" if none."""
    return find_unit(fold(heading))[0]


def unscaled(unit: str) -> str:
    """A unit without its scale: "mm" for "0.1 mm"."""
    return next((bare for _, bare in UNITS if unit.endswith(f" {bare}")), unit)


def whole_unit(cell: str) -> str:
    """The unit, if the cell holds one and nothing else."""
    text = f"({fold(cell).strip('()[] ')})"
    unit, start, end = find_unit(text)
    return unit if (start, end) == (1, len(text) - 1) else ""


def split_measure(cell: str) -> tuple[str, str] | None:
    """The number and the unit of a cell such as "61.2 mm"; None for any other cell."""
    match = MEASURE.fullmatch(cell)
    # M may multiply, or mean missing.
    return (match[1], unit) if match and match[2] != "M" and (unit := whole_unit(match[2])) else None


def is_unit(cell: str) -> bool:
    """Whether a cell belongs in a row of units."""
    if re.fullmatch(r"[(\[].*[)\]]|[-–%]|[ymdh]{2,4}(?:[-/.: ][ymdhs]{2,4})+|yyyy|°.|deg ?c", cell.lower()):
        return True
    return fold(cell).strip("()[] ") in OTHER_UNITS or (len(cell) < 40 and bool(whole_unit(cell)))
