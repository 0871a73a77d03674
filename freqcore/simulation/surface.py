"""Simulated error at every pair of orders, with the same random numbers for all."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from freqcore.distributions.distribution import Distribution, parts_of
from freqcore.errors import FreqError
from freqcore.estimation.estimator import Axis
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import METHODS, Model
from freqcore.numerics.arrays import Array, Value, real
from freqcore.numerics.progress import Progress, unwatched
from freqcore.simulation.errors import Errors, checked_run, simulate_errors

# Above this share of failures, the error among the surviving records flatters a pair.
TOLERATED_FAILURES = 0.01
# On the unsafe side, a pair's median error must be small, or within the leeway of the benchmark's.
SMALL_ERROR, LEEWAY = 0.10, 0.05
_AS_GOOD = 1.05  # times the least error


@lru_cache(maxsize=16)
def _pairs(model: Model, axes: tuple[Axis, Axis]) -> tuple[list[Model], dict[tuple[float, float], str]]:
    assert model.pair
    models, reasons = [], {}
    for first in axes[0].map_values().tolist():
        for second in axes[1].map_values().tolist():
            if first <= second or not model.pair.unordered:
                try:
                    moved = model.at(first, second)
                    moved.estimator  # noqa: B018 (raises if the pair is inadmissible)
                    models.append(moved)
                except FreqError as error:
                    reasons[first, second] = str(error)
    return models, reasons


def mapped_pairs(model: Model, sample: Array | None = None) -> tuple[list[Model], dict[tuple[float, float], str]]:
    """The model at each admissible pair of its map, and the reason for each other pair. Unordered pairs ascend.

    With a `sample`, the map is the one that suits it.
    """
    if not model.pair:
        offered = ", ".join(code for code, method in METHODS.items() if method.pair)
        raise FreqError(f"{model.method_label} has no pair of orders to map. Use one of: {offered}.")
    pair = model.pair if sample is None else model.pair.for_sample(sample)
    return _pairs(model.at(*pair.default), pair.axes)


def pair_columns(models: Sequence[Model]) -> dict[str, Array]:
    return dict(zip(("order1", "order2"), np.array([model.orders for model in models]).T, strict=True))


def least(values: Array, allowed: Array) -> int | None:
    usable = np.flatnonzero(allowed & np.isfinite(values))
    return int(usable[values[usable].argmin()]) if usable.size else None


def rivals(model: Model) -> list[Model]:
    """The first is the benchmark."""
    return [Model.of(model.dist, method) for method in ("ml", "lmom") if method in model.family.methods]


def errs_safely(median_errors: Array, benchmark: Value, tail: str) -> Array:
    """A flood that is too small is unsafe, and so is a low flow that is too large."""
    sign = 1 if tail == "upper" else -1
    return sign * median_errors >= np.fmin(sign * benchmark - LEEWAY, -SMALL_ERROR)


def measure_of(table: pd.DataFrame) -> str:
    """The log error needs a positive design value."""
    return "log_rmse" if table["log_rmse"].notna().any() else "rmse"


def surface_table(models: Sequence[Model], errors: Errors, replicates: int, safe: Array) -> pd.DataFrame:
    """`errors` and `safe` may go on to further models, which are left out."""
    errors = Errors(*(field[: len(models)] for field in errors))
    table = pd.DataFrame(pair_columns(models) | errors.columns(0) | errors.shape_columns())
    reliable = errors.failed[:, 0] <= TOLERATED_FAILURES * replicates
    for name, target in (("near_best", 0), ("shape_near_best", -1)):
        best = least(errors.rmse[:, target], reliable)
        table[name] = False if best is None else reliable & ~errors.worse_than(best, target)
    table["safe"] = reliable & safe[: len(models)]
    error = table[measure_of(table)]
    table["best_safe"] = table["safe"] & (error <= _AS_GOOD * error[table["safe"]].min())
    return table


def order_surface(
    parent: Distribution,
    method: str,
    n: int,
    T: float = 100,
    replicates: int = 2000,
    seed: int = 0,
    *,
    dist: str | None = None,
    tail: str = "upper",
    rate: float = 1.0,
    progress: Progress = unwatched,
    **options: Any,
) -> pd.DataFrame:
    """A row for each admissible pair of `method`, fitting `dist` (the parent's family unless given).

    Errors are as in `simulate`. `near_best` marks the pairs whose RMSE cannot be told from the least. `safe`
    marks those that seldom fail and whose median error is not far on the unsafe side, and `best_safe` those of them
    within 5% of their least `log_rmse`.

    >>> from freqcore import distribution
    >>> surface = order_surface(distribution("ll2", alpha=1, beta=3), "gm", n=30, replicates=400)
    >>> len(surface), bool(surface["near_best"].any())
    (741, True)
    """
    models, _ = mapped_pairs(Model.of(dist or parts_of(parent)[0].code, method, options))
    n, replicates, seed = checked_run(n, replicates, seed)
    if n < models[0].estimator.minimum_size:
        raise FreqError(f"n must be at least {models[0].estimator.minimum_size} to fit this family.")
    p = Recurrence(tail, rate).probabilities([real(T, "The return period")])
    errors = simulate_errors(parent, [*models, rivals(models[0])[0]], n, p, replicates, seed, progress)
    medians = errors.median_error[:, 0]
    return surface_table(models, errors, replicates, errs_safely(medians, medians[-1], tail))
