"""What a column holds and in which unit, where its heading alone does not say."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.tables import legends
from freqcore.io.tables.facts import Facts
from freqcore.io.tables.headings import ROLES, names_rain, role_of, words_of
from freqcore.io.tables.numbers import is_number
from freqcore.io.tables.table import Table
from freqcore.io.tables.timeline import TIME_ROLES, Samples, mostly, sample_columns
from freqcore.io.tables.unit_words import (
    DEPTH_UNITS,
    FLOW_UNITS,
    LENGTH_UNITS,
    MEASURE,
    split_measure,
    unit_of,
    unscaled,
    whole_unit,
)
from freqcore.io.wording import listed


@dataclass(frozen=True)
class Meaning:
    """What a column holds: its role (see `role_of`), its unit, and whether it is rain.

    `entry` is what a legend says of the column. `scales` are the other lines that state a scale.
    """

    role: str
    unit: str = ""
    rain: bool = False
    entry: str = ""
    scales: tuple[str, ...] = ()


# Abbreviations that no file explains, under the heading that gives their source away.
GLOSSARIES = {
    "mess_datum": {  # German Weather Service
        r"rsk?|r1|rws_10|niederschlagshoehe": Meaning("flow", "mm", rain=True),
        r"qn(?:_[0-9]+)?|rsk?f|rs_ind|rws_ind_10|wrtr": Meaning("flag"),
        r"f[xm]|sdk|n?shk?_tag|nm|v?pm|upm|t[mxng]k|rws_dau_10": Meaning("minor"),
    },
    "discharge_vol": {  # CAMELS-GB
        "discharge_vol": Meaning("flow", "m3/s"),
        "discharge_spec": Meaning("flow", "mm/day"),
        "precipitation": Meaning("flow", "mm/day", rain=True),
        "peti?": Meaning("", "mm/day"),
    },
}
UNIT_HEADINGS = {"unit", "units", "uom", "einheit", "parametereinheit", "enhet", "unite", "unidad", "unidade"}


def meanings_of(names: list[str], facts: Facts, units_in_cells: dict[str, str]) -> dict[str, Meaning]:
    """The meaning of each column, from its heading, its cells, a glossary or the lines around the table."""
    glossary = next((GLOSSARIES[name.lower()] for name in names if name.lower() in GLOSSARIES), {})
    entries = {name: _entry(name, facts) for name in names} if len(names) <= 100 and facts.passages else {}
    told = tuple(filter(None, entries.values()))
    scales = tuple(each for each in facts.passages if not each.endswith(told) and legends.states_scale(each))[:10]
    meanings = {}
    for name in names:
        meaning = Meaning(role_of(name), unit_of(name) or units_in_cells.get(name, ""), names_rain(name))
        if name in units_in_cells and meaning.unit in FLOW_UNITS:
            meaning = replace(meaning, role="flow")
        if not meaning.unit:
            meaning = next((known for key, known in glossary.items() if re.fullmatch(key, name.lower())), meaning)
        if entries.get(name):
            meaning = _by_legend(meaning, name, entries[name])
        meanings[name] = replace(meaning, scales=scales)
    return meanings


def _entry(heading: str, facts: Facts) -> str:
    bare = re.sub(r" ?[(\[].*", "", heading) or heading
    return facts.description(heading) or (facts.description(bare) if bare != heading else "")


def _by_legend(meaning: Meaning, heading: str, entry: str) -> Meaning:
    """A column's meaning under its entry in a legend. To a unit that is known already, that can only add a scale."""
    unit = legends.unit_told(entry)
    if meaning.unit:
        return replace(meaning, unit=unit if unscaled(unit) == meaning.unit else meaning.unit, entry=entry)
    role = legends.role_told(entry, unit, meaning.role, heading)
    return Meaning(role, unit, meaning.rain or (names_rain(entry) and role != "minor"), entry)


def with_its_scale(unit: str, meaning: Meaning, heading: str, facts: Facts) -> tuple[str, list[Note]]:
    """The unit of a column, or else no unit and a warning if the file leaves its scale in doubt.

    A unit in the `heading` stays, with the warning.
    """
    if not unit or facts.scale != 1:
        return unit, []
    own = unit_of(heading)
    if meaning.entry and (legends.leaves_scale_open(meaning.entry, unit) or (own and own == unscaled(unit) != unit)):
        said = meaning.entry
    elif unit == unscaled(unit):
        said = next((line for line in meaning.scales if legends.gives_other_scale(line, unit)), "")
    else:
        said = ""
    if not said:
        return unit, []
    outcome = f"Its values were taken to be in {unit}" if own else "Its values were given no unit"
    message = f'The scale of "{heading}" is in doubt, since the file says "{" ".join(said.split())[:160]}". {outcome}.'
    return unit if own else "", [Note("doubtful_scale", f"{message} Set the unit with its scale, such as 0.1 mm.")]


def _suits(meaning: Meaning, unit: str) -> bool:
    bare = unscaled(unit)
    if meaning.rain:
        return bare in DEPTH_UNITS
    if meaning.role == "level":
        return bare in LENGTH_UNITS
    return meaning.role in ("", "peak") or (meaning.role == "flow" and bare not in ("m", "ft", "cm"))


def stated_unit(meaning: Meaning, facts: Facts, alone: bool) -> str:
    """The unit that the lines around the table give to a column; "" if they give none, or several.

    `alone` says that the column has the best rank, so that a unit for an unnamed quantity can be taken as its own.
    """
    if facts.unit:
        return facts.unit if _suits(meaning, facts.unit) else ""
    units = set()
    for unit, line in facts.units_in_words():
        roles = {ROLES.get(word) for word in words_of(line)}
        is_level = "level" in roles and unscaled(unit) in LENGTH_UNITS
        about = Meaning("level" if is_level else "flow", rain=names_rain(line))
        # A level in the description of a station is its datum, unless the column is a level too.
        same = (about.role, about.rain) == (meaning.role, meaning.rain)
        unnamed = meaning.role in ("", "peak") and alone and (about.role == "flow" or len(facts.lines) == 1)
        if (same or unnamed) and _suits(about, unit) and _suits(meaning, unit):
            units.add(unit)
    return units.pop() if len(units) == 1 else ""


def unit_columns(samples: Samples, values: list[str]) -> dict[str, str]:
    """The column that holds the unit of each value column that has one."""
    names = list(samples)
    found: dict[str, str] = {}
    for place, name in enumerate(names):
        headed = bool(UNIT_HEADINGS & set(words_of(name))) and not mostly(samples[name], is_number)
        if name not in values and (headed or (samples[name] and mostly(samples[name], whole_unit, 0.99))):
            if len(values) == 1:
                found.setdefault(values[0], name)
            elif place and names[place - 1] in values:
                found[names[place - 1]] = name
    return found


def unit_in_column(column: pd.Series, name: str) -> str:
    """The one unit that a column of units holds for the record called `name`; "" if it is empty."""
    units = {unit_of(f"({cell})") or cell for cell in column.unique() if cell}
    if len(units) > 1:
        raise mixed_units(name, units)
    return units.pop() if units else ""


def mixed_units(name: str, units: set[str]) -> FreqError:
    """The error for a column or a record whose values are in several units."""
    return FreqError(f'"{name}" mixes units ({listed(sorted(units))}). Convert the values to one unit in the file.')


def with_plain_cells(table: Table) -> tuple[Table, Samples, dict[str, str]]:
    """Strip the units that are written in cells, and the ".0" of whole numbers that name a time or a station.

    Returns the table, a sample of each of its columns, and the unit that was stripped from each column that had one.
    """
    cells, samples, units = table.cells, sample_columns(table.cells), {}
    plain = {}
    for name, sample in samples.items():
        naming = role_of(name) in (*TIME_ROLES, "station") or (not table.header_row and name != cells.columns[-1])
        if naming and sample and all(re.fullmatch(r"[0-9]+(?:[.,]0)?", cell) for cell in sample):
            if not all(map(str.isdecimal, sample)) and words_of(name) not in (["gauge"], ["gage"], ["data"]):
                plain[name] = cells[name].str.replace(r"^([0-9]+)[.,]0$", r"\1", regex=True)
        elif any(map(split_measure, sample)) and (unit := _unit_in_cells(name, cells[name], sample)):
            units[name] = unit
            spellings = {cell: parts[0] for cell in cells[name].unique() if (parts := split_measure(cell))}
            plain[name] = cells[name].map(lambda cell, known=spellings: known.get(cell, cell))
    if plain:
        cells = cells.copy()
        for name, column in plain.items():
            cells[name] = column
        table, samples = replace(table, cells=cells), sample_columns(cells)
    return table, samples, units


def _unit_in_cells(name: str, column: pd.Series, sample: list[str]) -> str:
    suffixes = column.str.extract(f"^{MEASURE.pattern}$")[1].dropna().unique()
    units = {parts[1] for suffix in suffixes if (parts := split_measure(f"1 {suffix}"))}
    usual = mostly(sample, split_measure)
    units |= {unit_of(name)} - {""}
    if len(units) > 1 and usual and role_of(name) in ("flow", "peak", ""):
        raise mixed_units(name, units)
    return units.pop() if len(units) == 1 and (usual or unit_of(name)) else ""
