"""Simulated error at every pair of orders, with the same random numbers for all."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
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
    for first, second in product(axes[0].map_values().tolist(), axes[1].map_values().tolist()):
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
    """The orders of these models, as the table columns `order1` and `order2`."""
    return dict(zip(("order1", "order2"), np.array([model.orders for model in models]).T, strict=True))


def rivals(model: Model) -> list[Model]:
    """The same family by likelihood and by L-moments, where it has them. The first is the benchmark for pairs."""
    return [Model.of(model.dist, method) for method in ("ml", "lmom") if method in model.family.methods]


def errs_safely(median_errors: Array, benchmark: Value, tail: str) -> Array:
    """Whether each relative error is acceptable, given the benchmark's.

    A flood that is too small is unsafe, and so is a low flow that is too large. An error on that side must be under
    `SMALL_ERROR`, or within `LEEWAY` of the benchmark's.
    """
    sign = 1 if tail == "upper" else -1
    return sign * median_errors >= np.fmin(sign * benchmark - LEEWAY, -SMALL_ERROR)


def measure_of(table: pd.DataFrame) -> str:
    """The column that ranks the pairs: `log_rmse`, or `rmse` where the design value is not positive."""
    return "log_rmse" if table["log_rmse"].notna().any() else "rmse"


def surface_table(models: Sequence[Model], errors: Errors, replicates: int, safe: Array) -> pd.DataFrame:
    """The table that `order_surface` describes. Entries of `errors` and `safe` beyond `models` are left out."""
    errors = Errors(*(field[: len(models)] for field in errors))
    table = pd.DataFrame(pair_columns(models) | errors.columns(0) | errors.shape_columns())
    reliable = errors.failed[:, 0] <= TOLERATED_FAILURES * replicates
    for name, target in (("near_best", 0), ("shape_near_best", -1)):
        rmse = np.where(reliable & np.isfinite(errors.rmse[:, target]), errors.rmse[:, target], np.inf)
        table[name] = np.isfinite(rmse) & ~errors.worse_than(int(rmse.argmin()), target)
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
    """Simulate the error of a design value at every pair of orders of a method.

    Every pair is fitted to the same records, so the map is smooth.

    Parameters
    ----------
    parent : Distribution
        The true distribution, from `distribution` or from a fit.
    method : {"gm", "gpwm", "tlmom", "lqmom"}
        A method that has a pair of orders.
    n : int
        The record length.
    T : float, default 100
        The return period in years.
    replicates : int, default 2000
        How many records to draw, from 40 to 1,000,000.
    seed : int, default 0
        The same seed gives the same table.
    dist : str, optional
        The code of the family to fit. The default is the parent's.
    tail : {"upper", "lower"}, default "upper"
        Whether large or small values are the rare ones.
    rate : float, default 1
        The mean number of values a year.
    progress : callable, optional
        Called with the share of the work that is done. It may raise an exception to cancel the run.
    **options
        The method's other options, such as `quantile_estimator`.

    Returns
    -------
    DataFrame
        A row for each pair that the family allows, with `order1`, `order2`, the errors that `simulate` gives, and four
        flags. A pair that fails on over 1% of the records gets none of them.

        - `near_best`: its RMSE cannot be told from the least, given the Monte Carlo error.
        - `shape_near_best`: the same for the RMSE of the shape.
        - `safe`: its median error is not far on the unsafe side, which is too low for a flood and too high for a low
        flow. Far means over 10%, and over 5 points worse than by maximum likelihood (L-moments for the Wakeby).
        - `best_safe`: it is safe, and its `log_rmse` is within 5% of the least among the safe pairs.

    Raises
    ------
    FreqError
        If the method has no orders or cannot fit the family, or n is too small.

    Examples
    --------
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
