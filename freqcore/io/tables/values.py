"""The numbers in a table's value columns, less the codes among them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.dataset import AmbiguousFile, Options
from freqcore.io.tables.column_quantities import Meaning
from freqcore.io.tables.facts import Facts
from freqcore.io.tables.numbers import Numbers, decimal_mark, parse_numbers, proven_marks, without_flags
from freqcore.io.wording import counted


def read_numbers(
    cells: pd.DataFrame, ranks: dict[str, int], separator: str | None, options: Options, facts: Facts
) -> tuple[dict[str, Numbers], dict[str, str], list[Note]]:
    """The numbers and the decimal mark of each column, and a note on any lesser one that reads in two ways."""
    bare, written, notes = {}, {}, []
    for name in ranks:
        bare[name], written[name] = without_flags(cells[name])
    proven = {name: set() if options.decimal else proven_marks(bare[name]) for name in ranks}
    in_file = set().union(*proven.values())
    marks = {}
    for name, rank in ranks.items():
        try:
            marks[name] = options.decimal or decimal_mark(bare[name], proven[name], in_file, separator)
        except AmbiguousFile as doubt:
            if rank == min(ranks.values()):
                raise
            notes.append(Note("doubtful_column", f'Left out "{name}". {doubt}'))
    missing = (*(options.missing or ()), *facts.missing)
    numbers = {
        name: parse_numbers(bare[name], mark, missing, mixed=len(proven[name]) > 1, written=written[name])
        for name, mark in marks.items()
    }
    return numbers, marks, notes


def without_repeated_code(
    numbers: Numbers, meaning: Meaning, options: Options, facts: Facts
) -> tuple[Numbers, list[Note]]:
    """One record's numbers and notes. A lone round negative number that repeats among positive ones is a code."""
    values, notes = numbers.values, numbers.notes()
    negative = values < 0
    if not negative.any() or options.missing == () or "none" in map(str.lower, options.missing or ()):
        return numbers, notes
    code, others = values[negative][0], values[values >= 0]
    if (values[negative] != code).any() or np.unique(others).size < 3:  # as in a switch of -1 and 1
        return numbers, notes
    keep = 'To keep them, set the missing codes to "none".'
    count = counted(int(negative.sum()), "value")
    if facts.explained.get(code):
        note = Note("repeated_code", f"Read {count} of {code:g} as 0, as the file explains. {keep}")
        return replace(numbers, values=np.where(negative, 0, values)), [note, *notes]
    round_number = re.fullmatch(r"-(?:[1-9]0*|([1-9])\1*\.?\1+)", f"{code:.10g}")
    # A level in whole centimetres may well pass through 1, 0 and -1.
    continues = meaning.role != "flow" and code == -1 and not (others % 1).any() and others.min() == 0 and 1 in others
    if negative.sum() < 2 or not round_number or continues or code in facts.explained or meaning.role == "minor":
        return numbers, notes
    note = Note("repeated_code", f"Left out {count} of {code:g} as missing: no other value is negative. {keep}")
    return replace(numbers, values=np.where(negative, np.nan, values)), [note, *notes]
