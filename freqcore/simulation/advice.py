"""Recommend a pair of orders for a record, by simulation from its reference fit."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from freqcore.distributions.distribution import Distribution
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.estimation.orders import held_shape_note
from freqcore.fits.single import fit_model, fitted_of, require_independence
from freqcore.numerics.arrays import real
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.progress import Progress, unwatched
from freqcore.series.sample import Sample
from freqcore.series.taking import as_sample
from freqcore.simulation.errors import checked_run, simulate_errors
from freqcore.simulation.surface import TOLERATED_FAILURES, least, mapped_pairs, surface_table
from freqcore.trouble import FreqError

# On the unsafe side, a pair's median and mean error must be small, or within the leeway of the benchmark's.
SMALL_ERROR, LEEWAY = 0.10, 0.05
WORTHWHILE = 0.05  # the least gain in RMSE, as a share, that counts as beating it


@dataclass(frozen=True, eq=False)
class Advice:
    """Made by `advise`. `figures` has a row for the recommended pair and then for each rival, by the model's code."""

    orders: tuple[float, float] | None  # None: no pair qualifies
    beats_benchmark: bool
    reasons: tuple[str, ...]
    figures: pd.DataFrame
    surface: pd.DataFrame


def rivals(model: Model) -> list[Model]:
    return [Model.of(model.dist, method) for method in ("ml", "lmom") if method in model.family.methods]


def reference_fit(sample: Sample, model: Model, zeros: str) -> Fitted:
    """The family by likelihood, or else by L-moments. Unlike the fit at a pair, it holds still as the sliders move."""
    *first, last = [*rivals(model), model]
    for each in first:
        try:
            return fitted_of(fit_model(sample, each, zeros))
        except FreqError:
            continue
    return fitted_of(fit_model(sample, last, zeros))


def design_probability(reference: Fitted, T: float) -> Probabilities:
    """Where the design value lies in the distribution of the values that are not zero."""
    p, share = reference.recurrence.probabilities([T]), reference.zero_share
    if p.below[0] <= share:
        raise FreqError("At this return period the design value is zero at every pair. Choose another return period.")
    return Probabilities((p.below - share) / (1 - share), p.above / (1 - share))


def advise(
    sample: Any,
    dist: str,
    method: str,
    T: float = 100,
    *,
    zeros: str = "auto",
    replicates: int = 2000,
    seed: int = 0,
    progress: Progress = unwatched,
    **options: Any,
) -> Advice:
    """The pair of orders to use for this sample's value at T, with the reasons and the simulated errors behind it."""
    sample, model = as_sample(sample), Model.of(dist, method, options)
    require_independence(sample)
    mapped_pairs(model)  # refuses a method without orders
    _, replicates, seed = checked_run(max(len(sample.values), 4), replicates, seed)
    return _advice(reference_fit(sample, model, zeros), model, real(T, "The return period"), replicates, seed, progress)


def _advice(
    reference: Fitted, model: Model, T: float, replicates: int, seed: int, progress: Progress = unwatched
) -> Advice:
    pairs, others = mapped_pairs(model)[0], rivals(model)
    models, parent = [*pairs, *others], Distribution(reference.family, reference.theta)
    p = design_probability(reference, T)
    errors = simulate_errors(parent, models, reference.sample.size, p, replicates, seed, progress)
    figures = pd.DataFrame(errors.columns(0), index=pd.Index([each.code for each in models], name="model"))
    surface = surface_table(pairs, errors, replicates)

    # A flood that is too small is unsafe, and so is a low flow that is too large.
    sign, wrong = (1, "underestimate") if reference.recurrence.tail == "upper" else (-1, "overestimate")
    benchmark, name = len(pairs), others[0].method_label.replace("Max", "max")
    safety = sign * np.stack([errors.median_error[:, 0], errors.bias[:, 0]])
    safe = (safety >= np.fmin(safety[:, benchmark, None] - LEEWAY, -SMALL_ERROR)).all(axis=0)
    reliable = (np.arange(len(models)) < benchmark) & (errors.failed[:, 0] <= TOLERATED_FAILURES * replicates)
    allowed = reliable & safe & ~np.array([_holds_shape(each, reference) for each in models])
    rmse = errors.rmse[:, 0]
    lowest, choice = least(rmse, reliable), least(rmse, allowed)
    if choice is None:
        reasons = f"No pair is recommended: each fails too often, holds the shape or tends to {wrong}. Use {name}."
        return Advice(None, False, (reasons,), figures.iloc[benchmark:], surface)
    assert model.pair and lowest is not None
    usual = models.index(model.at(*model.pair.default))
    reasons = (
        f"{models[choice].orders} has the least RMSE of the pairs that leave the shape free and do not {wrong} "
        f"much more than {name}."
    )
    if allowed[usual] and not errors.worse_than(choice, 0)[usual]:
        choice, reasons = (
            usual,
            f"The usual pair, {model.pair.default}, cannot be told from the best of those that do not {wrong} much.",
        )
    beats = bool(errors.worse_than(choice, 0)[benchmark] and rmse[choice] < (1 - WORTHWHILE) * rmse[benchmark])
    reasons += f" Here it beats {name}." if beats else f" But no pair safely beats {name} here, so prefer that."
    if beats and safe[-1] and rmse[-1] < rmse[choice]:
        reasons += " L-moments do better still."
    if not safe[lowest]:
        reasons += (
            f" The least RMSE of all, {rmse[lowest]:.0%} at {models[lowest].orders}, comes with a median error of "
            f"{errors.median_error[lowest, 0]:+.0%} and a bias of {errors.bias[lowest, 0]:+.0%}."
        )
    return Advice(
        models[choice].orders,
        beats,
        tuple(re.split(r"(?<=\.) ", reasons)),
        figures.iloc[[choice, *range(benchmark, len(models))]],
        surface,
    )


def _holds_shape(model: Model, reference: Fitted) -> bool:
    """Such a pair can score well as a stopped clock does: only when the reference fit happens to be the truth."""
    family, theta = reference.family, reference.theta
    return bool(family.shape_count and held_shape_note(family, model.estimator.order_limits, theta, theta[2], ""))
