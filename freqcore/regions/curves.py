"""Where each family lies on the ratio diagrams. Every curve is computed from the family itself."""

from functools import lru_cache

import numpy as np
import pandas as pd

from freqcore.distributions import FAMILIES
from freqcore.distributions.family import Family
from freqcore.moments.linear import with_ratios
from freqcore.moments.lq_moments import quantile_mix
from freqcore.moments.trimmed import checked_trim, trimmed_moments
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.quadrature import NODES
from freqcore.regions.ratios import USUAL_QUICK

# Diagram: the columns of a ratio table that it shows across and up.
AXES = {
    "l-kurtosis": ("t3", "t4"),
    "l-cv": ("t3", "t2"),
    "kurtosis": ("skew", "kurtosis"),
    "cv": ("skew", "cv"),
    "lq": ("lq3", "lq4"),
    "tl": ("tl3", "tl4"),
}
Orders = tuple[float, float] | None  # of the LQ-moments, or the trim; None for the usual ones
_THREE_PARAMETERS = ("gev", "glo", "gpa", "ln3", "pe3", "wei")
_TWO_PARAMETERS = ("ll2", "ln2", "gam", "wei2", "gpa2")
_POINTS = ("nor", "gum", "exp", "uni", "logistic")
_WAKEBY_BOUND, _ANY_BOUND = "Wakeby lower bound", "Bound of all distributions"


def position(family: Family, diagram: str, *shapes: Array, pair: Orders = None) -> Array:
    """Rows x and y of the family at these shapes."""
    if diagram == "tl":
        return with_ratios(trimmed_moments(family.standard_quantile(NODES, *shapes), 4, checked_trim(pair or (1, 1))))[
            ..., 2:
        ].T
    if diagram == "lq":
        levels, mix = quantile_mix(*(pair or USUAL_QUICK[:2]), 4)
        return with_ratios(family.standard_quantile(Probabilities(levels), *shapes) @ mix)[..., 2:].T
    if diagram in ("l-kurtosis", "l-cv"):
        l1, l2, t3, *t4 = with_ratios(family.lmoments(3 if diagram == "l-cv" else 4, *shapes)).T
        return np.array([t3, t4[0] if t4 else l2 / l1])
    mean, deviation, skew, *kurtosis = family.product_moments(3 if diagram == "cv" else 4, *shapes).T
    return np.array([skew, kurtosis[0] if kurtosis else deviation / mean])


def curve_of(dist: str, diagram: str, logs: bool) -> str:
    """The code of the curve or point on which a family lies; empty if the diagram has none."""
    if logs:
        return {"lp3": "pe3", "ln2": "nor", "ll2": "logistic"}.get(dist, "")
    special_cases = dict(zip(_TWO_PARAMETERS, ("glo", "ln3", "pe3", "wei", "gpa"), strict=True))
    return dist if diagram.endswith("cv") else special_cases.get(dist, dist)


def curve_shapes(family: Family, diagram: str) -> Array:
    order = {"kurtosis": 4, "cv": 3}.get(diagram)
    low, high = (
        family.product_limits(order) if order else family.shape_limits if diagram == "lq" else family.moment_limits(1)
    )
    # Quadrature needs the tail to be clear of the pole of the moment; and past these ends no river lies.
    reach = 40 if family.code in ("pe3", "gpa") else 4
    low, high = np.arcsinh(np.clip([0.97 * low, 0.97 * high], -reach, reach))
    return np.sinh(np.linspace(low, high, 402)[1:-1])


def _wakeby_bound() -> Array:
    """There the slope of x(F) is −ln(1 − F)·(1 − F)^(k − 1), so the L-moments are the Pareto's differentiated in k."""
    k = np.expm1(np.linspace(-4, 4, 400)) + 1e-30j
    l2 = 1 / ((1 + k) * (2 + k))
    l3 = l2 * (1 - k) / (3 + k)
    return np.array([l3.imag, (l3 * (2 - k) / (4 + k)).imag])[:, ::-1] / l2.imag[::-1]


@lru_cache(maxsize=16)
@quiet
def family_curves(diagram: str, pair: Orders = None) -> dict[str, Array]:
    """By family code, with x rising."""
    curves = {}
    for code in _TWO_PARAMETERS if diagram.endswith("cv") else _THREE_PARAMETERS:
        curve = position(FAMILIES[code], diagram, curve_shapes(FAMILIES[code], diagram)[:, None], pair=pair)
        curve = curve[:, np.isfinite(curve).all(axis=0)]
        curves[code] = curve[:, curve[0].argsort()]
    return curves


@quiet
def family_points(diagram: str, pair: Orders = None) -> dict[str, Array]:
    return {} if diagram.endswith("cv") else {code: position(FAMILIES[code], diagram, pair=pair) for code in _POINTS}


def bounds(diagram: str, n: float | None) -> dict[str, Array]:
    """Limits that no family passes, and those that no sample of n values passes (Kirby's)."""
    if diagram == "l-kurtosis":
        t3 = np.linspace(-1, 1, 201)
        return {_WAKEBY_BOUND: _wakeby_bound(), _ANY_BOUND: np.array([t3, (5 * t3 * t3 - 1) / 4])}
    found = {}
    if diagram == "kurtosis":
        skew = np.sinh(np.linspace(-5, 5, 301))
        found[_ANY_BOUND] = np.array([skew, skew * skew + 1])
    if n and diagram in ("cv", "kurtosis"):
        skew, top = (n - 2) / np.sqrt(n - 1), np.sqrt(n - 1) if diagram == "cv" else n - 2 + 1 / (n - 1)
        found[f"Kirby's bounds, n = {n:,.0f}"] = np.array([[-skew, -skew, skew, skew], [0, top, top, 0]])
    return found


def distances(table: pd.DataFrame, diagram: str, pair: Orders = None) -> pd.Series:
    """The stations' mean vertical distance to each family's curve, nearest first.

    For a station beyond the end of a curve it is the distance to that end.
    """
    x, y = table[list(AXES[diagram])].dropna().to_numpy().T
    found = {
        code: np.hypot(y - np.interp(x, across, up), x - x.clip(across[0], across[-1])).mean()
        for code, (across, up) in family_curves(diagram, pair).items()
        if x.size
    }
    return pd.Series(found, dtype=float).sort_values()
