"""The worksheet on which a method writes its steps."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from freqcore.errors import FreqError
from freqcore.numerics.arrays import Array, Value
from freqcore.working.formula import evaluate, names_in, parsed
from freqcore.working.notation import GREEK

if TYPE_CHECKING:
    from freqcore.estimation.fitted import Fitted

RESIDUAL_LIMIT = 1e-6  # an equation counts as satisfied within this
_LOST_DIGITS = (
    "There is no working for this fit: at its numbers the textbook formulas lose too many digits to be checked. The "
    "fit itself is computed in a safer form. Try other orders, a shorter return period or another family."
)


class NoWorking(FreqError):
    """The fit is sound, but its working cannot be shown."""


class Role(Enum):
    """Where the number of a line comes from."""

    FIXED = "fixed"  # a fact of the sample, such as its size
    CHOSEN = "chosen"  # by the user, such as an order
    COMPUTED = "computed"
    ITERATED = "iterated"  # its formula is the residual that the iteration brings to 0
    RESIDUAL = "residual"


class Line(NamedTuple):
    """One number of the working, with the formula that gives it."""

    name: str
    value: float
    role: Role
    formula: str = ""


class Column(NamedTuple):
    """One column of the ranked values. With no formula, it is shown but no step uses it."""

    name: str
    heading: str
    values: Array
    formula: str = ""


class Worksheet:
    """Collects the steps for one fit.

    A line takes the engine's own number wherever the engine has one, and its formula must then reproduce that number.
    So a working can never disagree with its fit.
    """

    def __init__(self, fitted: "Fitted") -> None:
        self.fitted, self.family, self.sample = fitted, fitted.family, fitted.working_sample
        self.params = dict(zip(self.family.parameters, map(float, self.family.to_params(*fitted.theta)), strict=True))
        self.known: dict[str, Value] = {}
        self.symbols: dict[str, str] = {}
        self.columns: list[Column] = []
        self.steps: list[tuple[str, list[Line]]] = []

    def step(self, title: str) -> None:
        """Start a step, to which the next lines belong."""
        self.steps.append((title, []))

    def column(self, name: str, symbol: str, heading: str, formula: str = "", values: Array | None = None) -> None:
        found = evaluate(parsed(formula), self.known) if values is None else values
        self.known[name], self.symbols[name] = np.broadcast_to(found, self.sample.shape), symbol
        self.columns.append(Column(name, heading, self.known[name], formula))

    def given(self, name: str, value: float, symbol: str = "", role: Role = Role.CHOSEN) -> None:
        self._add(Line(name, float(value), role), symbol)

    def compute(self, name: str, formula: str, engine: float | None = None, symbol: str = "") -> None:
        """Add a line. `engine` is the engine's own value of it, which for a parameter is known already."""
        value = float(evaluate(parsed(formula), self.known))
        own = self.params.get(name, value) if engine is None else float(engine)
        largest = max((np.abs(self.known[each]).max() for each in names_in(formula) & self.known.keys()), default=0)
        if not abs(value - own) <= 1e-6 * abs(own) + 1e-7 * largest + 1e-12:
            raise NoWorking(_LOST_DIGITS)
        self._add(Line(name, own, Role.COMPUTED, formula), symbol)

    def parameters(self, formulas: Mapping[str, str]) -> None:
        """A step for each parameter, or for a term that they share. "a = b" is an equation to solve by iteration."""
        for name, formula in formulas.items():
            if " = " in formula:
                self.iterate({name: formula})
                self.check({name: formula})
            else:
                self.step(f"The {self._named(name)}" if name in self.params else "A term that the next steps use")
                self.compute(name, formula)

    def iterate(self, equations: Mapping[str, str]) -> None:
        """Take these parameters from the engine's iteration. `check` follows, after any terms that it needs."""
        self.step(f"The {' and the '.join(map(self._named, equations))}, found by iteration")
        for name, equation in equations.items():
            self._add(Line(name, self.params[name], Role.ITERATED, equation))

    def check(self, equations: Mapping[str, str]) -> None:
        """Show that the iterated parameters satisfy their equations."""
        self.step("Check the solution: the residual is the left side less the right")
        for name, equation in equations.items():
            difference = "({}) - ({})".format(*equation.split(" = "))
            residual = float(evaluate(parsed(difference), self.known))
            if not abs(residual) <= RESIDUAL_LIMIT:
                raise NoWorking(_LOST_DIGITS)
            self._add(Line(f"residual_{name}", residual, Role.RESIDUAL, difference), "residual")

    def _named(self, parameter: str) -> str:
        return f"{self.family.parameters[parameter]} ({GREEK.get(parameter, parameter)})"

    def _add(self, line: Line, symbol: str = "") -> None:
        assert line.name not in self.known, line.name
        self.known[line.name] = line.value
        self.symbols[line.name] = symbol or re.sub(r"(?<=[A-Za-z])(\d+)$", r"_\1", line.name)
        self.steps[-1][1].append(line)


@dataclass(frozen=True)
class Steps:
    """How a method describes its working: the codes of the `families` covered, and how to `write` the steps.

    The steps lead from the ranked values x, their ranks i and their number n to the parameters.
    """

    families: Collection[str]
    write: Callable[[Worksheet], None]
