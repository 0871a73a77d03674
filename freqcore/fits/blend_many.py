"""`fit_many` by the blend, in which each station is left out of its own prior."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from freqcore.assessment.blend_checks import require_blendable
from freqcore.context import Context
from freqcore.estimation import engine
from freqcore.estimation.estimator import Status, has_failed
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.estimation.prior import for_record
from freqcore.numerics.arrays import Array


def solve_blends(
    model: Model, recurrence: Recurrence, rows: list[Array], names: Sequence[Any], zeros: str
) -> engine.Solutions:
    """`names` is empty if the rows have none. A row with a value below zero fails, as it would alone."""
    prior = model.prior
    assert prior
    require_blendable(Context(np.empty(0), recurrence), prior)
    theta, status, counts = solutions = engine.solve_ragged(model.estimator, rows, zeros)
    for index in np.flatnonzero(~has_failed(status)).tolist():
        row = rows[index]
        if row.min() < 0:
            theta[:, index], status[index], counts[index] = np.nan, Status.NO_SOLUTION, 0
        elif (own := for_record(prior, names[index] if names else None, row)) is not prior:
            alone = engine.solve(model.with_prior(own).estimator, row[None], zeros)
            theta[:, index], status[index] = alone.theta[:, 0], alone.status[0]
    return solutions
