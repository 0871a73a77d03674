"""Simulated error at every pair of orders, with the same random numbers for all."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from freqcore.distributions.distribution import Distribution, parts_of
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import METHODS, Model
from freqcore.numerics.arrays import Array, real
from freqcore.numerics.progress import Progress, unwatched
from freqcore.simulation.errors import Errors, checked_run, simulate_errors
from freqcore.trouble import FreqError

# Above this share of failures, the error among the surviving records flatters a pair.
TOLERATED_FAILURES = 0.01


@lru_cache(maxsize=16)
def _pairs(model: Model) -> tuple[list[Model], dict[tuple[float, float], str]]:
    assert model.pair
    models, reasons = [], {}
    for first in model.pair.axes[0].map_values().tolist():
        for second in model.pair.axes[1].map_values().tolist():
            if first <= second or not model.pair.unordered:
                try:
                    moved = model.at(first, second)
                    moved.estimator  # noqa: B018 (raises if the pair is inadmissible)
                    models.append(moved)
                except FreqError as error:
                    reasons[first, second] = str(error)
    return models, reasons


def mapped_pairs(model: Model) -> tuple[list[Model], dict[tuple[float, float], str]]:
    """The model at each admissible pair of its map, and the reason for each other pair. Unordered pairs ascend."""
    if not model.pair:
        offered = ", ".join(code for code, method in METHODS.items() if method.pair)
        raise FreqError(f"{model.method_label} has no pair of orders to map. Use one of: {offered}.")
    return _pairs(model.at(*model.pair.default))


def pair_columns(models: Sequence[Model]) -> dict[str, Array]:
    return dict(zip(("order1", "order2"), np.array([model.orders for model in models]).T, strict=True))


def least(values: Array, allowed: Array) -> int | None:
    usable = np.flatnonzero(allowed & np.isfinite(values))
    return int(usable[values[usable].argmin()]) if usable.size else None


def surface_table(models: Sequence[Model], errors: Errors, replicates: int) -> pd.DataFrame:
    """`errors` may go on to further models, which are left out."""
    errors = Errors(*(field[: len(models)] for field in errors))
    table = pd.DataFrame(pair_columns(models) | errors.columns(0) | errors.shape_columns())
    reliable = errors.failed[:, 0] <= TOLERATED_FAILURES * replicates
    for name, target in (("near_best", 0), ("shape_near_best", -1)):
        best = least(errors.rmse[:, target], reliable)
        table[name] = False if best is None else reliable & ~errors.worse_than(best, target)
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

    Errors are as in `simulate`. `near_best` marks the pairs whose RMSE cannot be told from the least.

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
    return surface_table(models, simulate_errors(parent, models, n, p, replicates, seed, progress), replicates)
