"""Each station's moment ratios, as a table with a row a station."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from freqcore.moments.linear import lmoment_weights, with_ratios
from freqcore.moments.lq_moments import DEFAULT_ALPHA, DEFAULT_P, lq_weights
from freqcore.moments.product import product_moments
from freqcore.moments.trimmed import checked_trim, trimmed_weights
from freqcore.numerics.arrays import Array, quiet

FEWEST_VALUES = 5
COLUMNS = ("n", "mean", "t2", "t3", "t4", "t5", "cv", "skew", "kurtosis", "lq3", "lq4", "lowest", "tl3", "tl4")
Quick = tuple[float, float, str]  # p, alpha and the quantile estimator of the LQ-moments
USUAL_QUICK: Quick = (DEFAULT_P, DEFAULT_ALPHA, "linear")


def lmoment_ratios(rows: Array, count: int = 4) -> Array:
    """The mean, L-Cv, t3, ... of each sorted row."""
    ratios = with_ratios(rows @ lmoment_weights(rows.shape[-1], count))
    ratios[..., 1] /= ratios[..., 0]
    return ratios


def _why_not(x: Array, fewest: int, logs: bool) -> str:
    if not np.isfinite(x).all():
        return "It holds missing or infinite values."
    if x.size < fewest:
        return f"It has {x.size} values, and {fewest} are needed."
    if logs and x[0] <= 0:
        return "It has values at or below zero, which have no logarithm."
    return "All its values are equal." if x[0] == x[-1] else ""


@quiet
def ratio_table(
    samples: Mapping[Any, Array],
    fewest: int = FEWEST_VALUES,
    logs: bool = False,
    drop_largest: bool = False,
    quick: Quick = USUAL_QUICK,
    trim: tuple[float, float] = (1, 1),
) -> tuple[pd.DataFrame, dict[Any, str]]:
    """The table, and the reason for each station that is not in it. Product moments are uncorrected."""
    by_length: dict[int, dict[Any, Array]] = {}
    left_out = {}
    for name, values in samples.items():
        x = np.sort(values)[: -1 if drop_largest else None]
        if reason := _why_not(x, max(fewest, FEWEST_VALUES), logs):
            left_out[name] = reason
        else:
            by_length.setdefault(x.size, {})[name] = np.log(x) if logs else x
    found: dict[Any, Array] = {}
    for n, group in by_length.items():
        rows = np.array(list(group.values()))
        mean, deviation, skew, kurtosis = product_moments(rows, corrected=False).T
        quick_ratios = with_ratios(rows @ lq_weights(n, *quick, 4))[:, 2:]
        trimmed = with_ratios(rows @ trimmed_weights(n, 4, checked_trim(trim)))[:, 2:]
        products = deviation / mean, skew, kurtosis
        block = np.column_stack([0 * mean + n, lmoment_ratios(rows, 5), *products, quick_ratios, rows[:, 0], trimmed])
        found.update(zip(group, block, strict=True))
    names = [name for name in samples if name in found]
    table = pd.DataFrame([found[name] for name in names], pd.Index(names, tupleize_cols=False), COLUMNS, dtype=float)
    table.loc[table["mean"] <= 0, ["t2", "cv"]] = np.nan
    return table.replace([np.inf, -np.inf], np.nan), left_out


def weighted_mean(table: pd.DataFrame, columns: list[str]) -> Array:
    """By record length, over the stations that have every one of these columns; NaN if none has."""
    known = table[["n", *columns]].dropna()
    return np.average(known[columns], axis=0, weights=known["n"]) if len(known) else np.full(len(columns), np.nan)
