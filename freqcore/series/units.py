"""Units that convert into one another."""

import re

from freqcore.errors import FreqError

# Each group gives its units' sizes in the first.
_GROUPS = (
    {"m³/s": 1.0, "ft³/s": 0.3048**3, "L/s": 0.001, "ML/day": 1 / 86.4},
    {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8},
)
UNITS = tuple(unit for group in _GROUPS for unit in group)
_SPELLINGS = {
    "m³/s": r"m3(/s|/sec|s|s-1)|cms|cumecs?|cubicmet(er|re)spersecond",
    "ft³/s": r"ft3(/s|/sec|s)|cfs|cusecs?|cubicfeetpersecond",
    "L/s": r"l/s|lps",
    "in": r"in|inch|inches",
    "ft": r"ft|feet",
    "m": r"m|met(er|re)s",
    "mm": r"mm",
    "cm": r"cm",
}


def standard_unit(unit: str) -> str | None:
    """The one of `UNITS` that a text spells; None if it is none of them."""
    # Letter case alone tells megalitres from millilitres.
    if unit.strip() in ("ML/day", "ML/d", "Ml/day", "Ml/d"):
        return "ML/day"
    plain = re.sub(r"[\s^*.]", "", unit.lower().replace("³", "3"))
    return next((name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, plain)), None)


def conversions(unit: str) -> dict[str, float]:
    """The factor from `unit` to each unit of its kind; empty for a unit that is not known."""
    scaled = re.fullmatch(r"(?:x ?)?(0\.0*1|1,?0+|10\^-?[0-9]|1e-?[0-9])s? (?:of )?(.+)", unit.strip())
    scale = float(scaled[1].replace("10^", "1e").replace(",", "")) if scaled else 1.0
    name = standard_unit(scaled[2] if scaled else unit)
    return {other: scale * group[name] / size for group in _GROUPS if name in group for other, size in group.items()}


def unit_factor(unit: str, wanted: str) -> float:
    """The factor that turns values in `unit` into the `wanted` unit. Raises if they do not convert."""
    known = conversions(unit)
    if wanted not in known and standard_unit(wanted) not in known:
        raise FreqError(
            f"Values in {unit or 'an unstated unit'} cannot be converted to {wanted}. State the file's own unit as one "
            f"of {', '.join(UNITS)}, and choose another of its kind."
        )
    return known[standard_unit(wanted) or wanted]


def units_alike(unit: str, other: str) -> bool:
    """Whether two units measure the same thing, as far as can be told."""
    return unit == other or bool(conversions(other).keys() & conversions(unit).keys())


def without_scale(unit: str) -> str:
    """The plain unit behind one such as "0.1 mm"; "" for any other."""
    if standard_unit(unit) or not conversions(unit):
        return ""
    return standard_unit(unit.rpartition(" ")[2]) or ""


def is_amount(unit: str) -> bool:
    """Whether readings add up as they stand, like depths of rain, and are not rates like flows."""
    return standard_unit(unit) not in _GROUPS[0] and "/" not in unit and not unit.endswith("cfs")


def summed_over_days(unit: str) -> tuple[float, str]:
    """The factor from a sum of daily means of a rate to an amount, and that amount's unit."""
    for period, factor in (("d(?:ay)?", 1.0), ("h", 24.0)):
        if rate := re.fullmatch(rf"(.+)/{period}", unit):
            return factor, rate[1]
    return 1.0, f"{unit or 'unit'}·days"
