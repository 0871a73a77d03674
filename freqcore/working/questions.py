"""A working with its answers left blank."""

from freqcore.working.notation import Plain
from freqcore.working.working import Working, worksheet_of, written
from freqcore.working.worksheet import Line, Role, Worksheet

_BLANK = "________"


def questions(working: Working) -> list[tuple[str, list[str]]]:
    """Each step's title, and its formulas in plain text. Only what the student is told has a number."""
    sheet = worksheet_of(working)
    return [(title, [_asked(sheet, line) for line in lines]) for title, lines in sheet.steps]


def _asked(sheet: Worksheet, line: Line) -> str:
    formula, numbers = written(sheet, line, Plain)
    if line.role in (Role.FIXED, Role.CHOSEN):
        return formula
    if line.role is Role.ITERATED:
        return f"{formula} gives {numbers.partition(' = ')[0]} = {_BLANK}"
    return f"{formula} = {_BLANK}"
