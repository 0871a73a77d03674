"""One record fitted at every pair of orders."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.errors import FreqError
from freqcore.estimation import engine
from freqcore.estimation.estimator import NoVariance, Pair
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.estimation.orders import ascending
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.progress import Progress, unwatched
from freqcore.simulation.surface import mapped_pairs, pair_columns
from freqcore.uncertainty.asymptotic import quantile_error
from freqcore.uncertainty.goodness import misfits

_RANKS = 48  # at which weights are given


def _solved_at(reference: Fitted, model: Model, pairs: Array, progress: Progress) -> tuple[Array, list[str]]:
    """Theta, a column a pair; and for each pair why it has no fit, if it has none."""
    batch, family = Batch(reference.sample[None]), model.family
    together = model.estimator.at_pairs(batch, pairs)
    theta = np.full((2 + family.shape_count, len(pairs)), np.nan) if together is None else together
    reasons = [""] * len(pairs)
    unmatched = f"No {family.label} distribution has this record's moments at these orders."
    for index in np.flatnonzero(np.isnan(theta[1])):
        try:
            if together is None:
                theta[:, index] = engine.solve_sorted(model.at(*pairs[index].tolist()).estimator, batch).theta[:, 0]
            else:
                ascending(tuple(pairs[index]), family.power_order_floor, family)
            reasons[index] = unmatched if np.isnan(theta[1, index]) else ""
        except FreqError as error:
            reasons[index] = str(error)
        progress((index + 1) / len(pairs))
    return theta, reasons


@quiet
def station_surface(
    reference: Fitted, model: Model, T: float, with_errors: bool, progress: Progress = unwatched
) -> pd.DataFrame:
    """Fit one record at every pair of orders, and give a row for each pair.

    The columns are the orders, the `misfits`, the design `value` at T, its `standard_error` if `with_errors`, and the
    `reason` for anything that is missing. `reference` is any fit of the same family, and supplies the record.
    """
    sample, p = reference.sample, reference.recurrence.probabilities(T)
    models, _ = mapped_pairs(model, sample)
    theta, reasons = _solved_at(reference, models[0], np.array([each.orders for each in models]), progress)
    errors = np.full(len(models), np.nan)
    for index in np.flatnonzero(np.isfinite(theta[1])) if with_errors else ():
        try:
            fitted = Fitted(models[index], theta[:, index], sample, reference.zeros, reference.recurrence)
            errors[index] = quantile_error(fitted, p)
        except NoVariance as reason:
            reasons[index] = str(reason)
        progress((index + 1) / len(models))
    table = pd.DataFrame(pair_columns(models) | misfits(model.family, sample, theta))
    table["value"] = replace(reference, model=model, theta=theta).level(p)
    table.loc[np.isnan(theta[1]), ["overall", "upper", "lower", "gap"]] = np.nan
    return table.assign(standard_error=errors, reason=reasons)


class Lookup(NamedTuple):
    """Lines of a chart for every position of two sliders, with each distinct line stored once in `rows`.

    `places[i, j, line]` is the number of the row to draw when the sliders are at their i-th and j-th values.
    """

    rows: Array
    places: Array


def _slider_pairs(pair: Pair) -> tuple[Array, Array]:
    """The distinct pairs that the sliders reach, and which of them each position of the two is."""
    grid = np.stack(np.meshgrid(*(axis.slider_values() for axis in pair.axes), indexing="ij"), axis=-1)
    pairs, index = np.unique((np.sort(grid) if pair.unordered else grid).reshape(-1, 2), axis=0, return_inverse=True)
    return pairs, index.reshape(*grid.shape[:2], 1)


@quiet
def slider_levels(
    reference: Fitted, model: Model, pair: Pair, periods: Array, progress: Progress = unwatched
) -> tuple[Lookup, list[str]]:
    """The design values at every position of the sliders, and for each row why it has none."""
    pairs, index = _slider_pairs(pair)
    theta, reasons = _solved_at(reference, model.at(*pair.default), pairs, progress)
    fits = replace(reference, model=model, theta=theta[..., None])
    return Lookup(fits.level(reference.recurrence.probabilities(periods)), index), reasons


@quiet
def slider_weights(sample: Array, model: Model, pair: Pair) -> tuple[Array, Lookup]:
    """Some ranks of the sample, and their weights at every position of the sliders."""
    ranks = np.unique(np.rint((sample.size - 1) * (1 - np.cos(np.linspace(0, np.pi, 2 * _RANKS))) / 2).astype(int))
    ranks = ranks if ranks.size <= _RANKS else np.union1d(ranks[::2], ranks[-1:])
    lines = len(model.at(*pair.default).estimator.observation_weights(sample))

    def weights(first: float, second: float) -> Array:
        with suppress(FreqError):
            return np.array(list(model.at(first, second).estimator.observation_weights(sample).values()))[:, ranks]
        return np.full((lines, ranks.size), np.nan)

    if pair.unordered:  # each order has its own weights, whatever the other is
        orders = pair.axes[0].slider_values().tolist()
        rows = [weights(order, order + 0.01)[0] for order in orders]
        return ranks + 1, Lookup(np.array(rows), np.sort(np.moveaxis(np.indices((len(orders),) * 2), 0, -1)))
    pairs, index = _slider_pairs(pair)
    return ranks + 1, Lookup(np.vstack([weights(*each) for each in pairs.tolist()]), lines * index + np.arange(lines))
