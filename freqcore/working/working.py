"""A fit's working, as users read it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from freqcore.moments.positions import plotting_positions
from freqcore.printing import as_text, mixed
from freqcore.working import quantiles
from freqcore.working.notation import Latex, Plain
from freqcore.working.worksheet import Column, Line, Role, Steps, Worksheet

if TYPE_CHECKING:
    from freqcore.estimation.fitted import Fitted


class Written(NamedTuple):
    """One line of a step, in symbols and then with its numbers."""

    formula: str
    numbers: str


@dataclass(frozen=True)
class Step:
    """One step of a working.

    Attributes
    ----------
    title : str
        What the step finds, in words.
    formula, numbers : str
        The step in symbols, and with the sample's own numbers. Both are LaTeX, without dollar signs.
    plain : str
        The formula and its numbers in one line of plain text.
    values : dict of str to float
        The numbers that the step gives, by name.
    """

    title: str
    formula: str
    numbers: str
    plain: str
    values: dict[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class Working:
    """The calculation of one design value, made by `Fit.working`. Print it to read it.

    Attributes
    ----------
    ranks : pandas.DataFrame
        The fitted values from the smallest up: `rank`, `value`, Gringorten's position `F`, and the method's weights.
    steps : tuple of Step
        From the sample to the design value.
    values : dict of str to float
        Every number of the steps by name, such as "b0", "b1", "l2", "t3", each parameter, and lastly "estimate".
    """

    ranks: pd.DataFrame
    steps: tuple[Step, ...]
    values: dict[str, float]
    _sheet: Worksheet = field(repr=False)

    def __repr__(self) -> str:
        return f"<Working {self._sheet.fitted.model.label}: {len(self.steps)} steps to {self.values['estimate']:.6g}>"

    def __str__(self) -> str:
        lines = [f"Working for {self._sheet.fitted.model.label}", as_text(ranks_table(self))]
        lines += [f"  {formula}" for formula in column_formulas(self, Plain)]
        for number, step in enumerate(self.steps, 1):
            lines += [f"  {number}. {step.title}", f"     {step.plain}"]
        return "\n".join(lines)


def work_out(fitted: "Fitted", steps: Steps, T: float) -> Working:
    """The working of this fit's design value, by the steps that its method describes."""
    sheet = Worksheet(fitted)
    _rank(sheet)
    steps.write(sheet)
    quantiles.write(sheet, T)
    shown = tuple(_step(sheet, title, lines) for title, lines in sheet.steps)
    ranks = pd.DataFrame({column.heading: column.values for column in sheet.columns}).astype({"rank": int})
    return Working(ranks, shown, {name: value for step in shown for name, value in step.values.items()}, sheet)


def _rank(sheet: Worksheet) -> None:
    """The first step and the first columns. The column x holds the values as the method sees them."""
    fitted, n = sheet.fitted, sheet.sample.size
    sheet.step("The number of values above zero, and of zeros" if fitted.zeros else "The number of values")
    sheet.given("n", n, role=Role.FIXED)
    position = "(i - 0.44) / (n + 0.12)"
    if fitted.zeros:
        sheet.given("zeros", fitted.zeros, "n_0", Role.FIXED)
        position = "(zeros + i - 0.44) / (zeros + n + 0.12)"
    seen, heading = "value", ""
    if fitted.threshold is not None:
        sheet.step("The threshold, whose excesses are fitted")
        sheet.given("threshold", fitted.threshold, "x_0", Role.FIXED)
        seen, heading = "value - threshold", "excess"
    if sheet.family.logarithmic:
        seen, heading = f"log10({seen})", "log10"
    sheet.column("i", "i", "rank", values=np.arange(1.0, n + 1))
    sheet.column(
        "value" if heading else "x", "q_(i)" if heading else "x_(i)", "value", "", fitted.origin + fitted.sample
    )
    sheet.column("position", "F_i", "F", position, plotting_positions(fitted.n)[fitted.zeros :])
    if heading:
        sheet.column("x", "x_(i)", heading, seen, sheet.sample)


def written(sheet: Worksheet, line: Line, notation: type[Plain]) -> Written:
    """A line in one notation. A number that is simply given reads the same both ways."""
    symbols, numbers = (notation(sheet.symbols, sheet.known, with_numbers) for with_numbers in (False, True))
    name = symbols.write(line.name)
    value = numbers.number(round(line.value, 6) if line.role is Role.RESIDUAL else line.value).text
    if not line.formula:
        return Written(f"{name} = {value}", f"{name} = {value}")
    if line.role is Role.ITERATED:
        return Written(" = ".join(map(symbols.write, line.formula.split(" = "))), f"{name} = {value}")
    results = dict.fromkeys([name, numbers.write(line.formula), value])
    return Written(f"{name} = {symbols.write(line.formula)}", " = ".join(results))


def _plain(sheet: Worksheet, line: Line) -> str:
    formula, numbers = written(sheet, line, Plain)
    if line.role is Role.ITERATED:
        return f"{formula} gives {numbers}"
    return " = ".join(dict.fromkeys([*formula.split(" = "), *numbers.split(" = ")]))


def _step(sheet: Worksheet, title: str, lines: list[Line]) -> Step:
    formulas, numbers = zip(*(written(sheet, line, Latex) for line in lines), strict=True)
    plain = "; ".join(_plain(sheet, line) for line in lines)
    values = {line.name: line.value for line in lines}
    return Step(title, r",\quad ".join(formulas), r",\quad ".join(numbers), plain, values)


def worksheet_of(working: Working) -> Worksheet:
    """The formulas behind a working, for the rest of this project."""
    return working._sheet


def column_title(sheet: Worksheet, column: Column) -> str:
    """A column's heading for people, which is the symbol that the steps use."""
    return Plain(sheet.symbols, sheet.known).write(column.name)


def ranks_table(working: Working) -> pd.DataFrame:
    """The ranked values for people."""
    titles = [column_title(working._sheet, column) for column in working._sheet.columns]
    return mixed(working.ranks.itertuples(index=False), titles)


def column_formulas(working: Working, notation: type[Plain]) -> list[str]:
    """How each column of the ranked values is made."""
    sheet = working._sheet
    symbols = notation(sheet.symbols, sheet.known)
    made = [column for column in sheet.columns if column.formula]
    return [f"{symbols.write(column.name)} = {symbols.write(column.formula)}" for column in made]
