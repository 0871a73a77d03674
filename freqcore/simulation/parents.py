"""Records drawn from every family that a station's values allow, each judged against its own parent."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from freqcore.assessment.candidates import field_of
from freqcore.context import Context, solved
from freqcore.errors import FreqError
from freqcore.estimation.engine import solve_sorted
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import CHUNK, Array, chunks, quiet
from freqcore.numerics.probabilities import Probabilities, sorted_uniforms
from freqcore.numerics.progress import Progress
from freqcore.simulation.errors import require_nonzero

# Tried as well as the sample's usual candidates, because their tails differ far more than those of the candidates.
_TWO_PARAMETERS = tuple(Model.of(code, "ml") for code in ("ll2", "ln2", "wei2", "gam"))


class Parent(NamedTuple):
    """A fit to draw records from.

    `behind` is half the amount by which its AIC exceeds the best parent's, so exp(−behind) is its Akaike weight.
    """

    fitted: Fitted
    behind: float


@quiet
def parents_of(context: Context, reference: Fitted) -> list[Parent]:
    """The reference fit, and then one fit of each other family, in order of AIC with the best first."""
    field = field_of(context)
    others = {rival.fitted.family: rival.fitted for rival in field.rivals}
    for model in _TWO_PARAMETERS:
        with suppress(FreqError):  # values at or below zero
            others[model.family] = solved(model, context, "auto")
    others.pop(reference.family, None)
    fits = [reference, *(each for each in others.values() if each.zeros == reference.zeros)]
    behind = np.array([field.behind(each) for each in fits])
    own, *rest = map(Parent, fits, behind - behind.min())
    return [own, *sorted(rest, key=lambda parent: parent.behind)]


def _above_zero(parent: Fitted, p: Probabilities) -> Array:
    """Its quantiles, without the negative values that a positive record would never hold."""
    if parent.sample[0] > 0 and (share := parent.family.cdf(np.zeros(()), parent.theta).below):
        p = Probabilities(share + (1 - share) * p.below, (1 - share) * p.above)
    return parent.family.quantile(p, parent.theta)


@quiet
def errors_by_parent(
    parents: Sequence[Fitted], models: Sequence[Model], p: Probabilities, records: int, seed: int, progress: Progress
) -> tuple[Array, Array]:
    """Fit every model to records from every parent.

    Gives the relative errors of the quantile at p, by model, parent and record, with NaN where a fit failed. Then gives
    each parent's true quantile.
    """
    n, origin = parents[0].sample.size, parents[0].origin
    truths = np.array([origin + _above_zero(parent, p) for parent in parents])
    require_nonzero(truths)
    errors, done = np.empty((len(models), len(parents), records), np.float32), 0
    for uniforms in sorted_uniforms(records, n, seed):
        for part in chunks(len(uniforms.below), n * len(parents), 4 * CHUNK):
            rows, count = uniforms[part], part.stop - part.start
            batch = Batch(np.vstack([_above_zero(parent, rows) for parent in parents]))
            for index, model in enumerate(models):
                found = origin + model.family.quantile(p, solve_sorted(model.estimator, batch, rough=True).theta)
                errors[index, :, done : done + count] = (found.reshape(-1, count) - truths) / np.abs(truths)
                progress((done + count * (index + 1) / len(models)) / records)
            done += count
    return errors, truths[:, 0]
