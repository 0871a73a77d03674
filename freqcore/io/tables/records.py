"""The records of a table whose columns are understood, with their names and units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.assembly import assemble
from freqcore.io.dataset import Options, renamed
from freqcore.io.record import Record
from freqcore.io.tables.column_quantities import Meaning, stated_unit, unit_columns, unit_in_column
from freqcore.io.tables.columns import STATISTICS
from freqcore.io.tables.dates import Stamps
from freqcore.io.tables.facts import Facts
from freqcore.io.tables.headings import role_of, words_of
from freqcore.io.tables.numbers import Numbers, to_floats
from freqcore.io.tables.table import NoNumbers
from freqcore.io.tables.timeline import Samples
from freqcore.io.tables.unit_words import unit_of, unscaled
from freqcore.io.tables.value_columns import ACCUMULATION
from freqcore.io.tables.values import without_repeated_code
from freqcore.io.wording import counted, listed, quoted_cells

PLAIN_HEADINGS = ("column", "value", "values", "wert", "valeur", "valor", "data")


@dataclass(frozen=True)
class Parts:
    cells: pd.DataFrame
    samples: Samples
    numbers: dict[str, Numbers]
    ranks: dict[str, int]
    meanings: dict[str, Meaning]
    facts: Facts
    stamps: Stamps | None
    groups: Mapping[str, np.ndarray | None]  # the rows of each station; None for all


def build_records(
    parts: Parts, options: Options, shared_notes: list[Note], passed_over: bool
) -> tuple[list[Record], list[Note]]:
    """The records, and a note on those without values."""
    cells, numbers, stamps = parts.cells, parts.numbers, parts.stamps
    spells = any({"duration", "deficit", "dauer", "duree"} & set(words_of(name)) for name in cells.columns)
    units = unit_columns(parts.samples, list(numbers))
    period = next((name for name in cells.columns if ACCUMULATION.search(name) and name not in numbers), None)
    # One station's values go by their heading if the table has other columns of numbers.
    by_station = len(numbers) == 1 and (len(parts.groups) > 1 or not passed_over)
    records, empty = [], []
    for variable, column in numbers.items():
        usual, unit_notes = (options.unit, []) if options.unit is not None else _unit(variable, parts)
        for station, rows in parts.groups.items():
            name = station if station and by_station else variable
            own = column if rows is None else column.take(rows)
            if np.isnan(own.values).all():
                empty.append(name)
                continue
            own, notes = without_repeated_code(own, parts.meanings[variable], options, parts.facts)
            unit, everywhere = usual, slice(None) if rows is None else rows
            if variable in units and options.unit is None and not parts.meanings[variable].unit:
                unit = unit_in_column(cells[units[variable]].iloc[everywhere], name) or usual
            if period:
                notes += _accumulated(own, cells[period].iloc[everywhere])
            record = assemble(
                name,
                own.values,
                stamps.take(rows) if stamps and rows is not None else stamps,
                unit=unit,
                variable=variable,
                kind=options.kind,
                spells=spells,
                notes=[*notes, *unit_notes, *shared_notes],
            )
            records.append(record)
    if not records:
        raise NoNumbers(
            f"No numbers were found in {listed(numbers)}: every cell is empty, text or a missing code. Set another "
            "value column or decimal mark."
        )
    if options.unit is None:
        records = _with_shared_unit(records, list(cells.columns), list(numbers))
    message = f"Left out {len(empty):,} without any value: {listed(empty)}."
    return records, [Note.info("empty_records", message)] if empty else []


def _unit(variable: str, parts: Parts) -> tuple[str, list[Note]]:
    meaning, facts, ranks = parts.meanings[variable], parts.facts, parts.ranks
    leads = ranks[variable] == min(ranks.values())
    unit = meaning.unit or (stated_unit(meaning, facts, leads) if leads or not facts.unit else "")
    if facts.scale == 1 or not leads or unscaled(unit) != unit:
        return unit, []
    message = f"The file gives a scale factor of {facts.scale:g}. The values are as written, and the unit carries it."
    return f"{facts.scale:g} {unit or 'units'}", [Note("scale_factor", message)]


def _accumulated(numbers: Numbers, periods: pd.Series) -> list[Note]:
    totals = (to_floats(periods) > 1) & ~np.isnan(numbers.values)
    if not totals.any():
        return []
    largest = numbers.cells[totals].iloc[np.argsort(-numbers.values[totals])]
    message = f"Kept {counted(int(totals.sum()), 'total')} over more than one day, which can pass for one day's"
    return [Note("accumulated_totals", f"{message}: {quoted_cells(largest)}.")]


def _with_shared_unit(records: list[Record], headings: list[str], read: list[str]) -> list[Record]:
    """Columns headed only "Mean" or "Maximum" take the unit of the one heading that has a unit but no values."""
    spare = [unit_of(name) for name in headings if name not in read and role_of(name) == "flow" and unit_of(name)]
    bare = [name for name in read if name.lower() in STATISTICS]
    if len(spare) != 1 or len(bare) < 2:
        return records
    return [replace(record, unit=spare[0]) if record.variable in bare else record for record in records]


def named_for_station(
    records: list[Record], parts: Parts, former_first: str, passed_over: bool
) -> tuple[list[Record], dict[str, str]]:
    """The records, and the names that they had in earlier releases.

    A lone record takes the station's name only where its heading told too little, so that right names stay.
    """
    first, facts = records[0], parts.facts
    former = {"": former_first} if former_first in [record.name for record in records] else {}
    if len(records) > 1:
        lasts = [record.name.rpartition(" ")[2].casefold() for record in records]
        if lasts[0] in STATISTICS and lasts[0][:3] != "max" and first.name != first.variable:
            former[""] = first.name
            order = sorted(range(len(records)), key=lambda place: lasts[place][:3] != "max")
            records = [records[place] for place in order]
        return records, former | {f"{record.name}.0": record.name for record in records if record.name.isdecimal()}
    words = words_of(first.variable)
    plain = len(words) == 1 and words[0] in PLAIN_HEADINGS and not unit_of(first.variable)
    untold = (bool(first.unit) and not unit_of(first.variable)) or words == ["column"]
    own_station = next(iter(parts.groups)) if len(parts.groups) == 1 else ""
    name = first.name
    if name == first.variable and untold:
        name = facts.station or (own_station if passed_over else "") or name
    former |= dict.fromkeys({first.name, first.variable} - {name}, name)
    if first.variable == former_first:
        former[""] = name
    if name.isdecimal():
        former[f"{name}.0"] = name
    variable = facts.variable if plain and facts.variable and name != first.variable else first.variable
    return [replace(renamed(first, name), variable=variable)], former
