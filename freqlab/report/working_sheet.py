"""The working as a sheet of live formulas."""

from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from freqcore import Fit, FreqError
from freqcore.wording import titled
from freqcore.working.notation import Plain, Spreadsheet
from freqcore.working.working import column_formulas, worksheet_of, written
from freqcore.working.worksheet import RESIDUAL_LIMIT, Line, Role

MOST_VALUES = 2000  # ranking in a spreadsheet takes time in proportion to the square of this
SOLVED = "Up to date"
UNSOLVED = "Out of date: solve for the orange cells again"
_TITLE, _SYMBOL, _VALUE, _RESIDUAL, _FORMULA = range(5)  # the columns of the steps
_FIRST_STEP = 7
_HOW = (
    "Change a yellow cell, such as one of the values below the steps, and the design value follows. The other sheets "
    "do not change, and Freqlab's checks and its rules for zeros are not applied again."
)
_HOW_TO_SOLVE = (
    "An orange cell was found by iteration. After a change, bring the residual beside it to 0 with Goal Seek, or with "
    "Solver if there are two."
)
_SHADES = {Role.CHOSEN: "#FFF2CC", Role.ITERATED: "#F8CBAD"}


def write_working(book: Any, sheet: Any, fit: Fit, T: float) -> None:
    """Fill a worksheet with the working of the T-year value, or with the reason that there is none."""
    try:
        if fit.n > MOST_VALUES:
            raise FreqError(
                f"The live formulas cover up to {MOST_VALUES:,} values, and this fit has {fit.n:,}. The Fit page shows "
                "the working of a longer sample."
            )
        _WorkingSheet(book, sheet, fit, T).write()
    except FreqError as reason:
        sheet.set_column(0, 0, 90)
        sheet.write_string(0, 0, "Working", book.add_format({"bold": True}))
        sheet.write_string(1, 0, str(reason), book.add_format({"text_wrap": True}))


class _WorkingSheet:
    """The design value stays in view at the top. The steps follow, a number a row, and then the ranked values."""

    def __init__(self, book: Any, sheet: Any, fit: Fit, T: float) -> None:
        self.book, self.sheet, self.unit, self.working = book, sheet, fit.unit, fit.working(T)
        self.source = worksheet_of(self.working)
        self.lines = [line for _, lines in self.source.steps for line in lines]
        self.rows = {line.name: row for row, line in enumerate(self.lines, _FIRST_STEP)}
        self.cells = {name: xl_rowcol_to_cell(row, _VALUE, True, True) for name, row in self.rows.items()}
        self.iterated = [line for line in self.lines if line.role is Role.ITERATED]
        # Weights that no formula makes would go stale, so they are left out.
        self.columns = [each for each in self.source.columns if each.formula or each.heading in ("rank", "value")]
        self.places = {column.name: place for place, column in enumerate(self.columns, _VALUE)}
        self.first_value = _FIRST_STEP + len(self.lines) + 2
        self.ranges = {name: self._range(place) for name, place in self.places.items()}
        self.symbols = Plain(self.source.symbols, self.source.known)
        self.bold = book.add_format({"bold": True})
        self.shaded = {role: book.add_format({"bg_color": shade, "border": 1}) for role, shade in _SHADES.items()}

    def _range(self, place: int) -> str:
        return str(xl_range_abs(self.first_value, place, self.first_value + self.source.sample.size - 1, place))

    def write(self) -> None:
        self.sheet.set_column(_TITLE, _TITLE, 50)
        self.sheet.set_column(_SYMBOL, _VALUE + len(self.columns), 19)
        self._write_heading()
        wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})
        for title, lines in self.source.steps:
            self.sheet.write_string(self.rows[lines[0].name], _TITLE, title, wrapped)
            for line in lines:
                self._write_line(line)
        self._write_ranks(wrapped)
        self.sheet.freeze_panes(2, 0)

    def _write_heading(self) -> None:
        sheet = self.sheet
        sheet.write_string(0, _TITLE, f"Working for {self.source.fitted.model.label}", self.bold)
        sheet.write_string(1, _TITLE, titled("Design value", self.unit), self.bold)
        sheet.write_formula(1, _VALUE, f"={self.cells['estimate']}", self.bold, self.working.values["estimate"])
        sheet.write_string(3, _TITLE, _HOW)
        if self.iterated:
            small = ",".join(
                f"ABS({self.cells[f'residual_{each.name}']})<={RESIDUAL_LIMIT:f}" for each in self.iterated
            )
            status = f'=IF(IFERROR(AND({small}),FALSE),"{SOLVED}","{UNSOLVED}")'
            sheet.write_formula(1, _RESIDUAL, status, self.bold, SOLVED)
            alarm = self.book.add_format({"font_color": "#C00000"})
            stale = f'={xl_rowcol_to_cell(1, _RESIDUAL, True, True)}<>"{SOLVED}"'
            sheet.conditional_format(1, _TITLE, 1, _RESIDUAL, {"type": "formula", "criteria": stale, "format": alarm})
            sheet.write_string(4, _TITLE, _HOW_TO_SOLVE)
        headings = ["Step", "Symbol", "Value", "Residual, millionths" if self.iterated else "", "Formula"]
        sheet.write_row(_FIRST_STEP - 1, _TITLE, headings, self.bold)

    def _write_line(self, line: Line) -> None:
        sheet, row = self.sheet, self.rows[line.name]
        sheet.write_string(row, _SYMBOL, self.symbols.write(line.name))
        if line.role in (Role.COMPUTED, Role.RESIDUAL):
            formula = Spreadsheet(self.cells, self.ranges).write(line.formula)
            sheet.write_formula(row, _VALUE, f"={formula}", None, line.value)
        else:
            sheet.write_number(row, _VALUE, line.value, self.shaded.get(line.role))
        if line.role is Role.ITERATED:
            # In millionths, because Goal Seek stops within 0.001 of its goal.
            name = f"residual_{line.name}"
            sheet.write_formula(row, _RESIDUAL, f"=1000000*{self.cells[name]}", None, 1e6 * self.working.values[name])
        if line.formula:
            sheet.write_string(row, _FORMULA, written(self.source, line, Plain).formula)

    def _write_ranks(self, wrapped: Any) -> None:
        sheet, top = self.sheet, self.first_value
        sheet.write_string(top - 1, _TITLE, "The ranked values", self.bold)
        sheet.write_string(top - 1, _SYMBOL, "Values, in any order", self.bold)
        for row, formula in enumerate(column_formulas(self.working, Plain), top):
            sheet.write_string(row, _TITLE, formula, wrapped)
        for name, place in self.places.items():
            sheet.write_string(top - 1, place, self.symbols.write(name), self.bold)
        for index, row in enumerate(range(top, top + self.source.sample.size)):
            here = {name: xl_rowcol_to_cell(row, place) for name, place in self.places.items()}
            notation = Spreadsheet(self.cells | here, self.ranges)
            for column in self.columns:
                place, value = self.places[column.name], float(column.values[index])
                if column.heading == "rank":
                    sheet.write_number(row, place, value)
                elif column.heading == "value":
                    sheet.write_number(row, _SYMBOL, value, self.shaded[Role.CHOSEN])
                    sheet.write_formula(row, place, f"=SMALL({self._range(_SYMBOL)},{here['i']})", None, value)
                else:
                    sheet.write_formula(row, place, f"={notation.write(column.formula)}", None, value)
