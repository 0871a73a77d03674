"""The records of a table whose columns are understood, with their names and units."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.assembly import assemble
from freqcore.io.dataset import Options, renamed
from freqcore.io.record import Record
from freqcore.io.tables.column_quantities import Meaning, stated_unit, unit_columns, unit_in_column, with_its_scale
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
    """What has been worked out about a table.

    Attributes
    ----------
    cells, samples, meanings
        The table, and a sample and the meaning of each column.
    numbers, ranks
        The numbers and the rank of each value column.
    facts, stamps
        What the lines around the table state, and the time of each row.
    groups
        The positions of each station's rows; None stands for all rows.
    """

    cells: pd.DataFrame
    samples: Samples
    numbers: dict[str, Numbers]
    ranks: dict[str, int]
    meanings: dict[str, Meaning]
    facts: Facts
    stamps: Stamps | None
    groups: Mapping[str, np.ndarray | None]


def build_records(
    parts: Parts, options: Options, shared_notes: list[Note], passed_over: bool
) -> tuple[list[Record], list[Note]]:
    """A record for each value column and station, and a note on those without values.

    Every record gets the `shared_notes`. `passed_over` says that the table has other columns of numbers.
    """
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
            unit = usual
            own_rows = slice(None) if rows is None else rows
            if variable in units and options.unit is None and not parts.meanings[variable].unit:
                unit = unit_in_column(cells[units[variable]].iloc[own_rows], name) or usual
            if period:
                notes += _accumulated(own, cells[period].iloc[own_rows])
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
        return with_its_scale(unit, meaning, variable, facts)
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


def _last_word(record: Record) -> str:
    return record.name.rpartition(" ")[2].casefold()


def lesser_statistic_leads(records: list[Record]) -> bool:
    """Whether the rows were split by a column of statistics, and the first record is not the maxima."""
    first, word = records[0], _last_word(records[0])
    return word in STATISTICS and not word.startswith("max") and first.name != first.variable


def maxima_first(records: list[Record]) -> list[Record]:
    """The records with those that are named as maxima in front."""
    return sorted(records, key=lambda record: not _last_word(record).startswith("max"))


def named_for_station(record: Record, parts: Parts, passed_over: bool) -> Record:
    """A table's only record, under its station's name if its heading says too little to be one.

    That is so if the heading lacks the unit that the file states elsewhere, or if there is no heading.
    """
    name, variable, facts = record.name, record.variable, parts.facts
    words = words_of(variable)
    plain = len(words) == 1 and words[0] in PLAIN_HEADINGS and not unit_of(variable)
    says_too_little = (record.unit and not unit_of(variable)) or words == ["column"]
    if name == variable and says_too_little:
        in_column = next(iter(parts.groups)) if len(parts.groups) == 1 and passed_over else ""
        name = facts.station or in_column or name
    if plain and facts.variable and name != variable:
        variable = facts.variable
    return replace(renamed(record, name), variable=variable)
