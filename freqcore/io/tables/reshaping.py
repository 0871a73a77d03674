"""Tables that run across the page, turned to run down it."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.tables.headings import SUMMARY, VALUE_RANKS, role_of, words_of
from freqcore.io.tables.numbers import is_number
from freqcore.io.tables.spellings import month_number, parse_year
from freqcore.io.tables.table import Table, distinct_names, years_across
from freqcore.io.wording import listed


def split_side_by_side(table: Table) -> list[Table]:
    """Tables that stand next to each other, each beginning with its own dates."""
    names = list(table.cells.columns)
    if role_of(names[0]) not in ("date", "year"):
        return [table]
    starts = [0]
    for column, name in enumerate(names[2:-1], 2):
        alike = role_of(name) == role_of(names[0]) and set(words_of(name)) & set(words_of(names[0]))
        between_values = role_of(names[column - 1]) in (*VALUE_RANKS, "flag") and role_of(names[column + 1]) != "flag"
        filled = table.cells[[name, names[column + 1]]] != ""
        if alike and between_values and filled[name].sum() >= 0.9 * filled.iloc[:, 1].sum() > 0:
            starts.append(column)
    if len(starts) == 1:
        return [table]
    message = f"Read {len(starts)} tables standing side by side, each with its own dates."
    notes = (*table.notes, Note.info("tables_side_by_side", message))
    blocks = [table.cells.iloc[:, left:right] for left, right in pairwise([*starts, len(names)])]
    return [replace(table, cells=block[(block != "").any(axis=1)], notes=notes) for block in blocks]


def run_down(table: Table, value_column: str | None) -> Table:
    """The table with one value a row, if it is one pasted row or has a column for each month, day or year."""
    cells = table.cells
    names = list(cells.columns)
    if len(cells) == 1 and not table.header_row and sum(map(is_number, cells.iloc[0])) >= 3:
        return _from_pasted_row(table)
    if value_column in names:
        return table
    months = {name: name for name in names if month_number(name)}
    days = {name: match[1] for name in names if (match := re.fullmatch(r"[^\d(]*?0?([1-3]?[0-9])", name))}
    if len(months) >= 6:
        return _stacked(table, months, "Month")
    if sorted(map(int, days.values())) == list(range(1, 32)) and "month" in map(role_of, names):
        if "day" not in map(role_of, names):
            return _stacked(table, days, "Day")
    elif years_across(names) and not any(role_of(name) in ("date", "year") for name in names if len(cells) > 3):
        return _stacked(table, {name: name for name in names if parse_year(name)}, "Year")
    return table


def stack_columns(columns: list[pd.Series]) -> pd.Series:
    """Several columns as one, taken row by row. Each cell keeps the number of its line."""
    cells = np.column_stack([column.to_numpy(dtype=object) for column in columns]).ravel()
    return pd.Series(cells, index=np.repeat(columns[0].index, len(columns)), name=columns[0].name, dtype=str)


def _from_pasted_row(table: Table) -> Table:
    row = table.cells.iloc[0].tolist()
    name = "Column 1" if is_number(row[0]) else row.pop(0)
    return replace(table, cells=pd.DataFrame({name: row}, index=[table.cells.index[0]] * len(row), dtype=str))


def _counts_to_31(column: pd.Series) -> bool:
    """Whether a column may be the days of the month, whatever its heading."""
    numbers = {int(cell) for cell in column.unique() if cell.isdecimal() and len(cell) < 5}
    return numbers == set(range(1, 32)) and len(column) > 31


def _stacked(table: Table, across: dict[str, str], part: str) -> Table:
    """Join the columns in `across`, each of which holds the month, day or year (`part`) that it maps to."""
    cells = table.cells
    names = list(cells.columns)
    leading = names[: names.index(next(iter(across)))]
    keys = [name for name in leading if role_of(name) in ("year", "month", "day", "station", "flag")]
    if part == "Month" and "year" in map(role_of, keys):
        keys = [name for name in leading if name in keys or _counts_to_31(cells[name])]
    headings = list(keys)
    if part == "Year" and len(cells) == 1:
        keys = headings = []
    elif not keys and leading:
        keys = leading[:1]
        headings = ["Station" if part == "Year" else "Year"]
        if part == "Year" and any(month_number(cell) for cell in cells[keys[0]] if not re.fullmatch(SUMMARY, cell)):
            headings = ["Month"]
    columns = [np.repeat(cells[key].to_numpy(), len(across)) for key in keys]
    columns += [np.tile(list(across.values()), len(cells)), cells[list(across)].to_numpy().ravel()]
    stacked = pd.DataFrame(
        dict(zip(distinct_names([*headings, part, "Value"]), columns, strict=True)),
        index=np.repeat(cells.index, len(across)),
        dtype=str,
    )
    message = f"The table has a column for each {part.lower()}; these were joined into one series."
    if unused := [name for name in names if name not in across and name not in keys]:
        message += f" Not read unless set as the value column: {listed(unused)}."
    return replace(table, cells=stacked, notes=(*table.notes, Note.info("columns_joined", message)))
