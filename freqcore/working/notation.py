"""A formula written out: as LaTeX, as plain text or for a spreadsheet; in symbols or with its numbers."""

import ast
import math
import re
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from freqcore.numerics.arrays import Value
from freqcore.working.formula import CONSTANTS, FUNCTIONS, NEAR_ZERO, SUMS, Function, branch, evaluate, parsed

_DIGITS = 6  # differences of moments lose two or three, and a reader must still be able to check the next step
GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "eta": "η", "lambda": "λ", "mu": "μ"}
GREEK |= {"xi": "ξ", "pi": "π", "sigma": "σ", "tau": "τ", "zeta": "ζ"}
_SUBSCRIPTS = str.maketrans("0123456789i()", "₀₁₂₃₄₅₆₇₈₉ᵢ₍₎")
_SUPERSCRIPTS = {"2": "²", "3": "³", "4": "⁴"}


class Binding(IntEnum):
    """How tightly a piece of a formula holds together, which decides where it needs brackets."""

    SUM = 0
    NEGATIVE = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class Piece(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM


def number_text(value: float) -> str:
    """Six significant figures, and more for a probability that would otherwise read as 1."""
    nines = int(-math.log10(1 - value)) if 0.999 < value < 1 - 1e-13 else 0
    text = f"{value + 0.0:.{_DIGITS + nines}g}"
    return f"{float(text):.0f}" if 1e5 < abs(value) < 1e12 else text


class Plain:
    """One line of Unicode text. A symbol is given as "alpha" or "b_1", and `known` settles the special cases."""

    minus, dots, brackets = "−", "…", "({})"

    def __init__(self, symbols: Mapping[str, str], known: Mapping[str, Value], with_numbers: bool = False) -> None:
        self.symbols, self.known, self.with_numbers = symbols, known, with_numbers
        self.row = 0  # of the ranked values, while the terms of a sum are written

    def write(self, formula: str) -> str:
        return self.piece(parsed(formula)).text

    def piece(self, node: ast.expr) -> Piece:
        match node:
            case ast.Constant(int() | float() as number):
                return self.number(number)
            case ast.Name(name):
                return self.name(name)
            case ast.UnaryOp(ast.USub(), operand):
                return self.negative(operand)
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                between = "+" if isinstance(sign, ast.Add) else self.minus
                return Piece(f"{self.piece(left).text} {between} {self.held(right, Binding.PRODUCT)}", Binding.SUM)
            case ast.BinOp(left, ast.Mult(), right):
                factors = self.held(left, Binding.NEGATIVE), self.held(right, Binding.PRODUCT)
                return self.led_by(factors[0], self.times(*factors).join(factors))
            case ast.BinOp(left, ast.Div(), right):
                return self.quotient(left, right)
            case ast.BinOp(left, ast.Pow(), right):
                return Piece(self.held(left, Binding.ATOM) + self.exponent(right), Binding.POWER)
            case ast.Compare(left, [sign], [right]):
                between = ">" if isinstance(sign, ast.Gt) else "<"
                return Piece(f"{self.piece(left).text} {between} {self.piece(right).text}", Binding.SUM)
            case ast.IfExp():
                return self.case(node)
            case ast.Call(ast.Name(name), [term]) if name in SUMS:
                return self.over_ranks(term, name == "average")
            case ast.Call(ast.Name(name), arguments):
                texts = [self.piece(each).text for each in arguments]
                return Piece(re.sub(r"#(\d)", lambda at: texts[int(at[1]) - 1], self.template(FUNCTIONS[name])))
        raise ValueError(f"A formula cannot hold {ast.unparse(node)}.")

    def held(self, node: ast.expr, least: Binding) -> str:
        """In brackets, unless it binds at least so tightly."""
        text, binding = self.piece(node)
        return text if binding >= least else self.brackets.format(text)

    def led_by(self, first: str, product: str) -> Piece:
        return Piece(product, Binding.NEGATIVE if first.startswith(self.minus) else Binding.PRODUCT)

    def template(self, function: Function) -> str:
        return function.plain

    def number(self, value: float) -> Piece:
        digits, _, power = number_text(value).partition("e")
        text = digits.replace("-", self.minus) + (self.power_of_ten(int(power)) if power else "")
        return Piece(text, Binding.NEGATIVE if value < 0 else Binding.SUM if power else Binding.ATOM)

    def power_of_ten(self, power: int) -> str:
        return " × 10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))

    def name(self, name: str) -> Piece:
        if name == "euler":
            return self.number(CONSTANTS[name])
        if name == "pi" or not self.with_numbers:
            return Piece(self.symbol(self.symbols.get(name, name)))
        value = self.known[name]
        return self.number(float(value[self.row] if np.ndim(value) else value))

    def symbol(self, symbol: str) -> str:
        base, _, below = symbol.partition("_")
        lowered = below.translate(_SUBSCRIPTS)
        if any(letter.isascii() for letter in lowered):
            lowered = f"_{below}" if below.isalpha() else f"[{below}]"
        return {"xbar": "x̄", "ybar": "ȳ", **GREEK}.get(base, base) + lowered

    def negative(self, operand: ast.expr) -> Piece:
        return Piece(self.minus + self.held(operand, Binding.PRODUCT), Binding.NEGATIVE)

    def times(self, left: str, right: str) -> str:
        return " × " if self.with_numbers else "·"

    def quotient(self, left: ast.expr, right: ast.expr) -> Piece:
        above = self.held(left, Binding.NEGATIVE)
        return self.led_by(above, f"{above}/{self.held(right, Binding.POWER)}")

    def exponent(self, node: ast.expr) -> str:
        text = self.held(node, Binding.ATOM)
        return _SUPERSCRIPTS.get(text, f"^{text}")

    def case(self, node: ast.IfExp) -> Piece:
        if np.ndim(evaluate(node.test, self.known)):  # a column's rows may differ
            body, test, other = (self.piece(each).text for each in (node.body, node.test, node.orelse))
            return Piece(f"{body}{self.words(' if ')}{test}{self.words(', and otherwise ')}{other}", Binding.SUM)
        return self.piece(branch(node, self.known))

    def words(self, text: str) -> str:
        return text

    def over_ranks(self, term: ast.expr, averaged: bool) -> Piece:
        if self.with_numbers:
            first, second, last = (self.term_at(term, row) for row in (0, 1, -1))
            total = f"({first} + {second} + {self.dots} + {last})"  # plain brackets let a long line break inside
        else:
            total = self.sum_sign() + self.held(term, Binding.PRODUCT)
        if averaged:
            return Piece(self.per_value(total), Binding.PRODUCT)
        return Piece(total, Binding.ATOM if self.with_numbers else Binding.PRODUCT)

    def term_at(self, term: ast.expr, row: int) -> str:
        self.row = row
        return self.held(term, Binding.PRODUCT)

    def sum_sign(self) -> str:
        return "Σ "

    def per_value(self, total: str) -> str:
        return f"(1/{self.name('n').text}) {total}"


class Latex(Plain):
    """LaTeX, without dollar signs."""

    minus, dots, brackets = "-", r"\cdots", r"\left({}\right)"
    _in_exponent = False

    def template(self, function: Function) -> str:
        return function.latex

    def words(self, text: str) -> str:
        return rf"\text{{{text}}}"

    def power_of_ten(self, power: int) -> str:
        return rf" \times 10^{{{power}}}"

    def symbol(self, symbol: str) -> str:
        base, _, below = symbol.partition("_")
        if base in ("xbar", "ybar"):
            base = rf"\bar{{{base[0]}}}"
        elif len(base) > 1:
            base = rf"\{base}" if base in GREEK else rf"\mathrm{{{base}}}"
        return f"{base}_{{{below}}}" if below else base

    def times(self, left: str, right: str) -> str:
        return r" \times " if self.with_numbers or right[0].isdigit() else r"\,"

    def quotient(self, left: ast.expr, right: ast.expr) -> Piece:
        if self._in_exponent:
            return super().quotient(left, right)
        return Piece(rf"\frac{{{self.piece(left).text}}}{{{self.piece(right).text}}}", Binding.POWER)

    def exponent(self, node: ast.expr) -> str:
        before, self._in_exponent = self._in_exponent, True
        text, self._in_exponent = self.piece(node).text, before
        return f"^{{{text}}}"

    def sum_sign(self) -> str:
        return r"\sum_{i=1}^{n} "

    def per_value(self, total: str) -> str:
        return rf"\frac{{1}}{{{self.name('n').text}}} {total}"


class Spreadsheet(Plain):
    """A cell's formula, without its equals sign. It keeps every special case, since the numbers may change.

    `cells` has the address of each name, and `ranges` that of each column of the ranked values.
    """

    minus = "-"

    def __init__(self, cells: Mapping[str, str], ranges: Mapping[str, str]) -> None:
        super().__init__({}, {})
        self.cells, self.ranges = cells, ranges

    def template(self, function: Function) -> str:
        return function.sheet

    def number(self, value: float) -> Piece:
        return Piece(repr(float(value)).removesuffix(".0").upper())

    def name(self, name: str) -> Piece:
        if name in CONSTANTS:
            return Piece("PI()") if name == "pi" else self.number(CONSTANTS[name])
        return Piece(self.cells[name])

    def negative(self, operand: ast.expr) -> Piece:
        # A spreadsheet reads -a^2 as (-a)^2.
        return Piece("-" + self.held(operand, Binding.ATOM), Binding.NEGATIVE)

    def times(self, left: str, right: str) -> str:
        return "*"

    def exponent(self, node: ast.expr) -> str:
        return "^" + self.held(node, Binding.ATOM)

    def case(self, node: ast.IfExp) -> Piece:
        test = self.piece(node.test).text
        if not isinstance(node.test, ast.Compare):
            test = f"ABS({test}) > {self.number(NEAR_ZERO).text}"
        return Piece(f"IF({test},{self.piece(node.body).text},{self.piece(node.orelse).text})")

    def over_ranks(self, term: ast.expr, averaged: bool) -> Piece:
        total = f"SUMPRODUCT({Spreadsheet({**self.cells, **self.ranges}, self.ranges).piece(term).text})"
        return Piece(f"{total}/{self.cells['n']}", Binding.PRODUCT) if averaged else Piece(total)
