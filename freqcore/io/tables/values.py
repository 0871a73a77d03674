"""The numbers in a table's value columns, less the codes among them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.dataset import AmbiguousFile, Options
from freqcore.io.tables.column_quantities import Meaning
from freqcore.io.tables.facts import Facts
from freqcore.io.tables.legends import explained_codes
from freqcore.io.tables.numbers import Numbers, decimal_mark, parse_numbers, proven_marks, without_flags
from freqcore.io.wording import counted

_KEEP = 'To keep them, set the missing codes to "none".'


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
    numbers = {}
    for name, mark in marks.items():
        missing = (*(options.missing or ()), *_stated_missing(name, facts))
        numbers[name] = parse_numbers(bare[name], mark, missing, mixed=len(proven[name]) > 1, written=written[name])
    return numbers, marks, notes


def _stated_missing(heading: str, facts: Facts) -> list[str]:
    """The file's codes for no value, less any that the column's own entry in a legend explains as zero."""
    own = explained_codes(facts.description(heading)) if facts.missing else {}
    zeros = {f"{code:g}" for code, is_zero in own.items() if is_zero}
    return [code for code in facts.missing if code not in zeros]


def _as_zero(numbers: Numbers, code: float) -> tuple[Numbers, Note]:
    coded = numbers.values == code
    message = f"Read {counted(int(coded.sum()), 'value')} of {code:g} as 0, as the file explains. {_KEEP}"
    return replace(numbers, values=np.where(coded, 0, numbers.values)), Note("repeated_code", message)


def without_repeated_code(
    numbers: Numbers, meaning: Meaning, options: Options, facts: Facts
) -> tuple[Numbers, list[Note]]:
    """One record's numbers and notes. A lone round negative number that repeats among positive ones is a code."""
    values, notes = numbers.values, numbers.notes()
    negative = values < 0
    if not negative.any() or options.missing == () or "none" in map(str.lower, options.missing or ()):
        return numbers, notes
    own = explained_codes(meaning.entry)
    for code in [code for code, is_zero in own.items() if is_zero and code in values]:
        numbers, note = _as_zero(numbers, code)
        notes.insert(0, note)
    values, negative = numbers.values, numbers.values < 0
    if not negative.any():
        return numbers, notes
    code, others = values[negative][0], values[values >= 0]
    if (values[negative] != code).any() or np.unique(others).size < 3:  # as in a switch of -1 and 1
        return numbers, notes
    count = counted(int(negative.sum()), "value")
    # A trace of rain is no code in a column of temperatures.
    if own.get(code, facts.explained.get(code)) and meaning.role != "minor":
        numbers, note = _as_zero(numbers, code)
        return numbers, [note, *notes]
    round_number = re.fullmatch(r"-(?:[1-9]0*|([1-9])\1*\.?\1+)", f"{code:.10g}")
    # A level in whole centimetres may well pass through 1, 0 and -1.
    continues = meaning.role != "flow" and code == -1 and not (others % 1).any() and others.min() == 0 and 1 in others
    if negative.sum() < 2 or not round_number or continues or code in facts.explained or meaning.role == "minor":
        return numbers, notes
    note = Note("repeated_code", f"Left out {count} of {code:g} as missing: no other value is negative. {_KEEP}")
    return replace(numbers, values=np.where(negative, np.nan, values)), [note, *notes]
