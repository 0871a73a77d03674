"""One record fitted at every pair of orders."""

import numpy as np
import pandas as pd

from freqcore.estimation import engine
from freqcore.estimation.estimator import NoVariance, Status
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import quiet
from freqcore.numerics.progress import Progress, unwatched
from freqcore.simulation.surface import mapped_pairs, pair_columns
from freqcore.uncertainty.asymptotic import quantile_error
from freqcore.uncertainty.goodness import misfits


@quiet
def station_surface(
    reference: Fitted, model: Model, T: float, with_errors: bool, progress: Progress = unwatched
) -> pd.DataFrame:
    """A row a pair: design `value`, misfits, `standard_error` if asked for, and the `reason` for what is missing.

    `reference` is any fit of the same family, and supplies the record.
    """
    models, _ = mapped_pairs(model)
    sample, p = reference.sample, reference.recurrence.probabilities(T)
    batch, theta = Batch(sample[None]), np.empty((reference.theta.size, len(models)))
    errors, reasons = np.full(len(models), np.nan), [""] * len(models)
    for index, each in enumerate(models):
        found, (status,) = engine.solve_sorted(each.estimator, batch)
        theta[:, index] = found[:, 0]
        if status > Status.FALLBACK:
            reasons[index] = engine.explain(status, each.estimator, sample, reference.zeros)
        elif with_errors:
            try:
                fitted = Fitted(each, found[:, 0], sample, reference.zeros, reference.recurrence)
                errors[index] = quantile_error(fitted, p)
            except NoVariance as reason:
                reasons[index] = str(reason)
        progress((index + 1) / len(models))
    table = pd.DataFrame(pair_columns(models) | misfits(model.family, sample, theta))
    levels = reference.origin + engine.quantile_with_zeros(model.family, p, theta, reference.zero_share)
    table["value"] = np.maximum(levels, reference.floor)
    table.loc[np.isnan(theta[1]), ["overall", "upper", "lower", "gap"]] = np.nan
    return table.assign(standard_error=errors, reason=reasons)
