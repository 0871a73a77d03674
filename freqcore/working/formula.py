"""Formulas, written once in Python's syntax, and their values. `notation` writes them out.

A formula holds numbers, names, + − * / **, the `FUNCTIONS`, and `total(...)` or `average(...)` over the ranked values.
`a if test else b` chooses a special case. A bare name as the test means "is not zero".
"""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from freqcore.numerics.arrays import Value

NEAR_ZERO = 1e-7  # a shape or an order below this takes the formula's limit at 0
CONSTANTS = {"pi": np.pi, "euler": np.euler_gamma}
SUMS = ("total", "average")
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.Gt: operator.gt,
    ast.Lt: operator.lt,
}


class Function(NamedTuple):
    """How to compute a function, and how to write it with its arguments in place of #1, #2 and #3."""

    compute: Callable[..., Value]
    latex: str
    plain: str
    sheet: str


def _owen_in_sheet() -> str:
    """Spreadsheets lack Owen's T, so its integral is written out by Gauss-Legendre quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(10)
    squares, shares = (",".join(f"{each:.15f}" for each in row) for row in (((nodes + 1) / 2) ** 2, weights / 2))
    stretch = f"(1+(#2)^2*{{{squares}}})"
    return f"((#2)/(2*PI())*SUMPRODUCT({{{shares}}}*EXP(-0.5*(#1)^2*{stretch})/{stretch}))"


FUNCTIONS = {
    "ln": Function(np.log, r"\ln\left(#1\right)", "ln(#1)", "LN(#1)"),
    "log10": Function(np.log10, r"\log_{10}\left(#1\right)", "log₁₀(#1)", "LOG10(#1)"),
    "exp": Function(np.exp, r"\exp\left(#1\right)", "exp(#1)", "EXP(#1)"),
    "sin": Function(np.sin, r"\sin\left(#1\right)", "sin(#1)", "SIN(#1)"),
    "sqrt": Function(np.sqrt, r"\sqrt{#1}", "√(#1)", "SQRT(#1)"),
    "abs": Function(np.abs, r"\left|#1\right|", "|#1|", "ABS(#1)"),
    "sign": Function(np.sign, r"\operatorname{sign}\left(#1\right)", "sign(#1)", "SIGN(#1)"),
    "max": Function(np.maximum, r"\max\left(#1, #2\right)", "max(#1, #2)", "MAX(#1,#2)"),
    "min": Function(np.minimum, r"\min\left(#1, #2\right)", "min(#1, #2)", "MIN(#1,#2)"),
    # A spreadsheet's MAX would reduce a whole column to one number.
    "positive": Function(lambda x: np.maximum(x, 0), r"\max\left(#1, 0\right)", "max(#1, 0)", "((#1+ABS(#1))/2)"),
    "Gamma": Function(special.gamma, r"\Gamma\left(#1\right)", "Γ(#1)", "EXP(GAMMALN(#1))"),
    "lnGamma": Function(special.gammaln, r"\ln\Gamma\left(#1\right)", "ln Γ(#1)", "GAMMALN(#1)"),
    "digamma": Function(
        special.digamma,
        r"\psi\left(#1\right)",
        "ψ(#1)",
        "((GAMMALN((#1)*1.00001)-GAMMALN((#1)*0.99999))/((#1)*0.00002))",
    ),
    "Beta": Function(special.beta, r"B\left(#1, #2\right)", "B(#1, #2)", "EXP(GAMMALN(#1)+GAMMALN(#2)-GAMMALN(#1+#2))"),
    "Phi": Function(special.ndtr, r"\Phi\left(#1\right)", "Φ(#1)", "NORMSDIST(#1)"),
    "phi": Function(
        lambda z: np.exp(-z * z / 2) / np.sqrt(2 * np.pi),
        r"\varphi\left(#1\right)",
        "φ(#1)",
        "(EXP(-0.5*(#1)^2)/SQRT(2*PI()))",
    ),
    "PhiInverse": Function(special.ndtri, r"\Phi^{-1}\left(#1\right)", "Φ⁻¹(#1)", "NORMSINV(#1)"),
    "GammaInverse": Function(special.gammaincinv, r"P^{-1}\left(#1, #2\right)", "P⁻¹(#1, #2)", "GAMMAINV(#2,#1,1)"),
    "BetaCdf": Function(special.betainc, r"I\left(#3; #1, #2\right)", "I(#3; #1, #2)", "BETADIST(#3,#1,#2)"),
    "BetaInverse": Function(
        special.betaincinv, r"I^{-1}\left(#3; #1, #2\right)", "I⁻¹(#3; #1, #2)", "BETAINV(#3,#1,#2)"
    ),
    "Owen": Function(special.owens_t, r"T_O\left(#1, #2\right)", "T_O(#1, #2)", _owen_in_sheet()),
}


@lru_cache(maxsize=2048)
def parsed(formula: str) -> ast.expr:
    return ast.parse(formula, mode="eval").body


def names_in(formula: str) -> set[str]:
    return {node.id for node in ast.walk(parsed(formula)) if isinstance(node, ast.Name)}


def branch(node: ast.IfExp, known: Mapping[str, Value]) -> ast.expr:
    """The case that applies at these values."""
    return node.body if abs(float(evaluate(node.test, known))) > NEAR_ZERO else node.orelse


def evaluate(node: ast.expr, known: Mapping[str, Value]) -> Value:
    """The value of a parsed formula. A name is a number, or an array with an entry for each ranked value."""
    match node:
        case ast.Constant(int() | float() as number):
            return np.float64(number)
        case ast.Name(name):
            return np.asarray(CONSTANTS[name] if name in CONSTANTS else known[name], dtype=float)
        case ast.UnaryOp(ast.USub(), operand):
            return -evaluate(operand, known)
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return _OPERATORS[type(sign)](evaluate(left, known), evaluate(right, known))
        case ast.IfExp(test, body, orelse) if np.ndim(applies := evaluate(test, known)):
            return np.where(applies, evaluate(body, known), evaluate(orelse, known))
        case ast.IfExp():
            return evaluate(branch(node, known), known)
        case ast.Call(ast.Name(name), [term]) if name in SUMS:
            return (np.sum if name == "total" else np.mean)(evaluate(term, known))
        case ast.Call(ast.Name(name), arguments):
            return FUNCTIONS[name].compute(*(evaluate(each, known) for each in arguments))
    raise ValueError(f"A formula cannot hold {ast.unparse(node)}.")
