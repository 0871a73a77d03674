"""The papers' simulations, rerun. Each is a list of cases and a function that gives one case's row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from freqcore.distributions.distribution import Distribution, distribution, parts_of
from freqcore.estimation.model import Model
from freqcore.moments.linear import lmoment_weights, with_ratios
from freqcore.moments.product import product_moments
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import sorted_uniforms
from freqcore.numerics.progress import Progress, stage, unwatched
from freqcore.simulation import printed
from freqcore.simulation.errors import Errors
from freqcore.simulation.study import simulate
from freqcore.simulation.surface import TOLERATED_FAILURES, order_surface

Row = dict[str, Any]


@dataclass(frozen=True)
class Study:
    """One table or figure of a paper: its `cases`, and the function that simulates the `row` of each.

    Its chart has a panel for each value of the `panels` columns, and draws the `lines` columns against the column `x`.
    `y` is the title of the vertical axis.
    """

    title: str
    about: str
    cases: Sequence[tuple[Any, ...]]
    row: Callable[..., Row]  # takes a case, then replicates, seed and progress by name
    x: str
    y: str
    panels: tuple[str, ...]
    lines: tuple[str, ...]

    def run(self, replicates: int, seed: int, progress: Progress = unwatched) -> pd.DataFrame:
        """Simulate every case with this many records, and give a row for each."""
        return pd.DataFrame(
            self.row(*case, replicates=replicates, seed=seed, progress=stage(progress, index, len(self.cases)))
            for index, case in enumerate(self.cases)
        )


def _with_error(name: str, result: pd.Series, unit: float = 1.0, measure: str = "rmse") -> Row:
    return {name: result[measure] * unit, f"{name} ±": result[f"{measure}_se"] * unit}


def _best(surface: pd.DataFrame, measure: str, replicates: int) -> pd.Series:
    reliable = surface[surface["failed"] <= TOLERATED_FAILURES * replicates]
    return reliable.iloc[int(reliable[measure].argmin())]


def _pair_text(first: float, second: float) -> str:
    return f"({first:g}, {second:g})"


def _ashkar_table(prefix: str, beta: float, n: int, **run: Any) -> Row:
    surface = order_surface(distribution("ll2", alpha=1, beta=beta), "gm", n, **run)
    table = printed.ASHKAR_TABLE_1 if prefix == "shape_" else printed.ASHKAR_TABLE_2
    pair = table[n][printed.ASHKAR_SHAPES.index(beta)]
    theirs = surface[(surface["order1"] == pair[0]) & (surface["order2"] == pair[1])].iloc[0]
    best = _best(surface, f"{prefix}rmse", run["replicates"])
    return {
        "β": beta,
        "n": n,
        "Printed pair": _pair_text(*pair),
        **_with_error("At the printed pair", theirs, measure=f"{prefix}rmse"),
        "Best pair here": _pair_text(best["order1"], best["order2"]),
        **_with_error("At the best pair", best, measure=f"{prefix}rmse"),
        "Its bias": best[f"{prefix}bias"],
        "Printed pair as good": "yes" if theirs[f"{prefix}near_best"] else "no",
    }


_ASHKAR_FIXED = {"ML": "ll2:ml", "Log moments": "ll2:logmom", "GM(0, 1)": "ll2:gm:0:1", "GM(1, 2)": "ll2:gm:1:2"}


def _ashkar_figure(prefix: str, beta: float, n: int, progress: Progress, **run: Any) -> Row:
    parent, measure = distribution("ll2", alpha=1, beta=beta), f"{prefix}rmse"
    row: Row = {"β": beta, "n": n}
    for index, method in enumerate(("gm", "gpwm")):
        surface = order_surface(parent, method, n, progress=stage(progress, index, 2), **run)
        row |= _with_error(f"Best {method.upper()}", _best(surface, measure, run["replicates"]), measure=measure)
    results = simulate(parent, _ASHKAR_FIXED.values(), n, **run)
    for index, (name, code) in enumerate(_ASHKAR_FIXED.items()):
        if beta > 2 or code != "ll2:gm:1:2":  # the moment of order 2 needs β > 2
            row |= _with_error(name, results.iloc[index], measure=measure)
    return row


def lognormal(cv: float) -> Distribution:
    """The lognormal with mean 1, lower bound 0 and this coefficient of variation."""
    variance = np.log1p(cv * cv)
    return distribution("ln2", mu=-variance / 2, sigma=np.sqrt(variance))


_SHABRI_P, _SHABRI_ALPHA = (0.1, 0.2, 0.25, 0.3), np.arange(1, 19) / 50
_SHABRI_METHODS = ("MOM", "LMOM", "LQMOM")


def _lq(pairs: Sequence[tuple[float, float]]) -> list[str]:
    return [Model.of("ln3", "lqmom", {"p": p, "alpha": alpha}).code for p, alpha in pairs]


def _shabri_table_1(T: int, cv: float, n: int, **run: Any) -> Row:
    p, alpha, rmse = printed.SHABRI_TABLE_1[T][n][printed.SHABRI_CVS.index(cv)]
    pairs = list(product(_SHABRI_P, _SHABRI_ALPHA))
    results = simulate(lognormal(cv), _lq(pairs), n, T, **run)
    best, true = int(results["rmse"].argmin()), results["true"].iloc[0]
    return {
        "T": T,
        "Cv": cv,
        "n": n,
        "Printed pair": _pair_text(p, alpha),
        "At the printed pair, printed": rmse,
        **_with_error("At the printed pair", results.iloc[pairs.index((p, alpha))], true),
        "Best pair here": _pair_text(*pairs[best]),
        **_with_error("At the best pair", results.iloc[best], true),
        "Its bias": results["bias"].iloc[best] * true,
    }


def _shabri_methods(T: int, n: int, cv: float, **run: Any) -> Row:
    results = simulate(lognormal(cv), ["ln3:mom", "ln3:lmom", *_lq([printed.shabri_pair(n, cv)])], n, T, **run)
    theirs = printed.SHABRI_TABLE_2[n][printed.SHABRI_CVS.index(cv)]
    rmse: Row = {}
    bias: Row = {}
    for index, name in enumerate(_SHABRI_METHODS):
        result = results.iloc[index]
        rmse |= _with_error(name, result, result["true"])
        bias[f"{name} bias"] = result["bias"] * result["true"]
        if T == 100:
            rmse[f"{name}, printed"], bias[f"{name} bias, printed"] = theirs[index], -theirs[3 + index]
    return {"T": T, "n": n, "Cv": cv} | rmse | bias | {"Failed": results["failed"].sum()}


def _shabri_figure_3(alpha: float, **run: Any) -> Row:
    results = simulate(lognormal(0.25), _lq([(p, alpha) for p in _SHABRI_P]), 30, **run)
    row: Row = {"α": alpha}
    for p, (_, result) in zip(_SHABRI_P, results.iterrows(), strict=True):
        row |= _with_error(f"p = {p:g}", result, result["true"])
    return row


@quiet
def moment_ratio_errors(parent: Distribution, n: int, replicates: int, seed: int, progress: Progress) -> Errors:
    """Relative errors of the sample Cv, L-Cv, skew and L-skewness, as the four targets of one model."""

    def ratios(moments: Array, lmoments: Array) -> Array:
        cv, l_cv = moments[..., 1] / moments[..., 0], lmoments[..., 1] / lmoments[..., 0]
        return np.stack([cv, l_cv, moments[..., 2], lmoments[..., 2]])

    family, theta = parts_of(parent)
    truth, parts, done = ratios(family.product_moments(3, theta[2:]), parent.lmoments(3)), [], 0
    for p in sorted_uniforms(replicates, n, seed):
        x = family.quantile(p, theta)
        parts.append(ratios(product_moments(x, corrected=False), with_ratios(x @ lmoment_weights(n, 3))))
        done += len(x)
        progress(done / replicates)
    return Errors.of(np.hstack(parts)[None] / truth[:, None] - 1)


_VOGEL_TARGETS = ("Cv", "L-Cv", "Skew", "L-skewness")  # in the order of `moment_ratio_errors`


def _vogel(targets: tuple[int, int], family: str, cv: float, n: int, **run: Any) -> Row:
    parent = lognormal(cv) if family == "lognormal" else distribution("gpa2", alpha=1, k=(1 / cv**2 - 1) / 2)
    errors = moment_ratio_errors(parent, n, **run)
    row: Row = {"Parent": family, "Cv": cv, "n": n}
    for target in targets:
        name, result = _VOGEL_TARGETS[target], pd.DataFrame(errors.columns(target)).iloc[0]
        row |= _with_error(f"{name} bias", result, measure="bias") | _with_error(f"{name} RMSE", result)
    return row


def _studies() -> dict[str, Study]:
    studies = {}
    cases: list[tuple[Any, ...]] = list(product(printed.ASHKAR_SHAPES, printed.ASHKAR_LENGTHS))
    pairs = ("At the printed pair", "At the best pair")
    for number, prefix, target in ((1, "shape_", "β"), (2, "", "the 100-event value")):
        axes = ("n", f"Relative RMSE of {target}", ("β",))
        about = f"The log-logistic orders that best estimate {target}, beside the pairs that the paper prints."
        studies[f"ashkar-table-{number}"] = Study(
            f"Ashkar & Mahdi, Table {number}", about, cases, partial(_ashkar_table, prefix), *axes, pairs
        )
        about = f"Methods compared for {target}. The best pairs are chosen knowing the true β, which no user does."
        lines: tuple[str, ...] = ("Best GM", "Best GPWM", *_ASHKAR_FIXED)
        studies[f"ashkar-figure-{number + 1}"] = Study(
            f"Ashkar & Mahdi, Fig. {number + 1}", about, cases, partial(_ashkar_figure, prefix), *axes, lines
        )
    cvs, lengths = printed.SHABRI_CVS, tuple(printed.SHABRI_TABLE_2)
    parents = "Parents are lognormal with mean 1, and bias is estimate minus true."
    about = f"The best (p, α). The printed rows for n = 50 and 100 at T = 100 appear swapped. {parents}"
    cases = list(product((10, 100), cvs, lengths))
    studies["shabri-table-1"] = Study(
        "Shabri & Jemain, Table 1", about, cases, _shabri_table_1, "n", "RMSE", ("T", "Cv"), pairs
    )
    about = f"Three methods for the 100-year value. {parents} The printed biases have their sign turned to match."
    cases = list(product((100,), lengths, cvs))
    studies["shabri-table-2"] = Study(
        "Shabri & Jemain, Table 2", about, cases, _shabri_methods, "n", "RMSE", ("Cv",), _SHABRI_METHODS
    )
    about = f"The 100-year value from 30 observations with Cv = 0.25. {parents}"
    cases = [(alpha,) for alpha in _SHABRI_ALPHA]
    lines = tuple(f"p = {p:g}" for p in _SHABRI_P)
    studies["shabri-figure-3"] = Study(
        "Shabri & Jemain, Fig. 3", about, cases, _shabri_figure_3, "α", "RMSE", (), lines
    )
    about = f"Three methods against Cv, with the paper's pairs for T = 100. {parents}"
    cases = list(product((100, 1000), (30, 100), cvs))
    studies["shabri-figure-4"] = Study(
        "Shabri & Jemain, Fig. 4", about, cases, _shabri_methods, "Cv", "RMSE", ("T", "n"), _SHABRI_METHODS
    )
    for number, targets, families in ((5, (0, 1), ("lognormal", "Pareto")), (6, (2, 3), ("lognormal",))):
        names = [_VOGEL_TARGETS[target] for target in targets]
        about = f"{' and '.join(names)} of skewed samples. Bias is estimate minus true, the reverse of the paper's."
        cases = list(product(families, (1, 2, 5, 10), (10, 20, 50, 100, 200, 500, 1000, 5000)))
        lines = tuple(f"{name} {measure}" for name in names for measure in ("bias", "RMSE"))
        title, row = f"Vogel & Fennessey, Fig. {number}", partial(_vogel, targets)
        studies[f"vogel-figure-{number}"] = Study(
            title, about, cases, row, "n", "Share of the true value", ("Parent", "Cv"), lines
        )
    return studies


STUDIES = _studies()
