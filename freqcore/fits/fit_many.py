"""Fit a family to many samples at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from freqcore.context import NO_RATE, unsaid_notes
from freqcore.distributions.distribution import checked_probabilities
from freqcore.errors import FreqError, Note
from freqcore.estimation import engine
from freqcore.estimation.estimator import Status
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, floats, one_of, quiet
from freqcore.numerics.probabilities import Probabilities


class Fits:
    """One fit a sample, made by `fit_many`. A row that failed is NaN, with `ok` false."""

    def __init__(
        self,
        model: Model,
        recurrence: Recurrence,
        samples: Any,
        solutions: engine.Solutions,
        notes: tuple[Note, ...] = (),
    ) -> None:
        self.notes = notes
        self._model, self._recurrence, self._samples, self._solutions = model, recurrence, samples, solutions

    def __len__(self) -> int:
        return len(self._samples)

    def __repr__(self) -> str:
        warnings = f"; warnings: {', '.join(note.code for note in self.notes)}" * bool(self.notes)
        return f"<Fits {self._model.label}: {len(self):,} samples, {self.failed:,} failed{warnings}>"

    @property
    def ok(self) -> Array:
        return self._solutions.status <= Status.FALLBACK.value

    @property
    def failed(self) -> int:
        return int((~self.ok).sum())

    @property
    def fallback(self) -> Array:
        """Rows that were fitted by a special case of the family, as the Wakeby falls back to the Pareto."""
        return self._solutions.status == Status.FALLBACK.value

    @property
    def zero_share(self) -> Array:
        zeros = self._solutions.zeros
        return zeros / np.maximum([len(row) for row in self._samples], 1) if zeros.any() else np.zeros(len(self))

    @property
    @quiet
    def params(self) -> dict[str, Array]:
        family = self._model.family
        return dict(zip(family.parameters, family.to_params(*self._solutions.theta.copy()), strict=True))

    @quiet
    def reason(self, row: int) -> str:
        """Why this row failed; empty if it did not."""
        status, zeros = self._solutions.status[row], self._solutions.zeros[row]
        if status <= Status.FALLBACK.value:
            return ""
        return engine.explain(status, self._model.estimator, np.sort(self._samples[row])[zeros:], zeros)

    @quiet
    def quantile(self, F: Any) -> Array:
        return self._at(checked_probabilities(F))

    @quiet
    def return_level(self, T: Any) -> Array:
        levels = self._at(self._recurrence.probabilities(T))
        for row in np.flatnonzero((levels < 0).reshape(len(self), -1).any(axis=1)):
            if self._samples[row].min() >= 0:  # as in `Fit.return_level`
                levels[row] = np.maximum(levels[row], 0)
        return levels

    def _at(self, p: Probabilities) -> Array:
        spare = (..., *[None] * p.below.ndim)
        return engine.quantile_with_zeros(self._model.family, p, self._solutions.theta[spare], self.zero_share[spare])


@quiet
def fit_many(
    samples: Any,
    dist: str,
    method: str = "lmom",
    *,
    tail: str = "upper",
    rate: float = NO_RATE,
    zeros: str = "auto",
    **options: Any,
) -> Fits:
    """`fit` for each row of a 2-D array, or for each of a list of samples of any lengths.

    >>> fits = fit_many([[3, 9, 4, 6, 5], [2, 2, 2, 2, 2]], "gum", "lmom")
    >>> fits.ok.tolist(), fits.return_level([10, 100]).shape
    ([True, False], (2, 2))
    """
    model, recurrence = Model.of(dist, method, options), Recurrence(tail, rate)
    one_of(zeros, "zeros", engine.ZERO_RULES)
    if isinstance(samples, Mapping):
        samples = list(samples.values())
    if isinstance(samples, list | tuple):
        rows = [_row(sample) for sample in samples]
        if rows and all(row.ndim == 1 for row in rows):
            solutions = engine.solve_ragged(model.estimator, rows, zeros)
            return Fits(model, recurrence, rows, solutions, unsaid_notes(samples, tail, rate))
    table = floats(samples, "The samples")
    if table.ndim != 2 or not len(table):
        raise FreqError(
            f"fit_many needs at least one sample, a sample a row, not an array of shape {table.shape}. "
            "For one sample, use fit."
        )
    return Fits(model, recurrence, table, engine.solve(model.estimator, table, zeros))


def _row(sample: Any) -> Array:
    return sample if type(sample) is np.ndarray and sample.dtype == float else floats(sample, "Each sample")
