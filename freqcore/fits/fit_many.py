"""Fit a family to many samples at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from freqcore.context import NO_RATE, unsaid_notes
from freqcore.distributions.distribution import checked_probabilities
from freqcore.errors import FreqError, Note
from freqcore.estimation import engine
from freqcore.estimation.estimator import Status, has_failed
from freqcore.estimation.fitted import Recurrence
from freqcore.estimation.model import Model
from freqcore.fits.blend_many import solve_blends
from freqcore.numerics.arrays import Array, floats, one_of, quiet
from freqcore.numerics.probabilities import Probabilities


class Fits:
    """The fits of one model to many samples, made by `fit_many`.

    Every result has one row for each sample, in the order given. A sample that could not be fitted has NaN there, its
    `ok` is false, and `reason` says why. `len` gives the number of samples.

    Attributes
    ----------
    notes : tuple of Note
        Warnings about the samples as a whole, such as annual minima fitted with the upper tail.
    """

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
        warnings = f"; warnings: {', '.join(note.code for note in self.notes)}" if self.notes else ""
        return f"<Fits {self._model.label}: {len(self):,} samples, {self.failed:,} failed{warnings}>"

    @property
    def ok(self) -> Array:
        """For each sample, whether it was fitted."""
        return ~has_failed(self._solutions.status)

    @property
    def failed(self) -> int:
        """How many samples could not be fitted."""
        return int((~self.ok).sum())

    @property
    def fallback(self) -> Array:
        """For each sample, whether a special case of the family was fitted, as a Wakeby falls back to a Pareto."""
        return self._solutions.status == Status.FALLBACK.value

    @property
    def zero_share(self) -> Array:
        """For each sample, the share of its values that were zeros and were set apart from the fit."""
        zeros = self._solutions.zeros
        return zeros / np.maximum([len(row) for row in self._samples], 1) if zeros.any() else np.zeros(len(self))

    @property
    @quiet
    def params(self) -> dict[str, Array]:
        """The parameters by name, each as an array with one value for each sample."""
        family = self._model.family
        return dict(zip(family.parameters, family.to_params(*self._solutions.theta.copy()), strict=True))

    @quiet
    def reason(self, row: int) -> str:
        """Say why a sample could not be fitted.

        Parameters
        ----------
        row : int
            The sample's position, counted from 0.

        Returns
        -------
        str
            The cause and a way out, or "" if the sample was fitted.
        """
        status, zeros = self._solutions.status[row], self._solutions.zeros[row]
        if not has_failed(status):
            return ""
        return engine.explain(status, self._model.estimator, np.sort(self._samples[row])[zeros:], zeros)

    @quiet
    def quantile(self, F: Any) -> Array:
        """The value of each fit that is not exceeded with probability F.

        Parameters
        ----------
        F : float or array_like
            Non-exceedance probabilities, from 0 to 1.

        Returns
        -------
        ndarray
            A row for each sample, followed by the axes of `F`.
        """
        return self._at(checked_probabilities(F))

    @quiet
    def return_level(self, T: Any) -> Array:
        """The design value of each fit at return period T.

        Parameters
        ----------
        T : float or array_like
            Return periods in years, counted with the `tail` and `rate` that `fit_many` was given.

        Returns
        -------
        ndarray
            A row for each sample, followed by the axes of `T`. A sample with no negative value gets no negative design
            value: it is cut at 0.

        Raises
        ------
        FreqError
            If a return period is not finite, or not longer than the mean time between events.
        """
        levels = self._at(self._recurrence.probabilities(T))
        for row in np.flatnonzero((levels < 0).reshape(len(self), -1).any(axis=1)):
            if self._samples[row].min() >= 0:  # as in `Fit.return_level`
                levels[row] = np.maximum(levels[row], 0)
        return levels

    def _at(self, p: Probabilities) -> Array:
        spare = (..., *[np.newaxis] * p.below.ndim)  # an axis for each of p's, after that of the samples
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
    """Fit one model to many samples at once, far faster than a loop over `fit`.

    A sample that cannot be fitted raises no error and spoils no other: see `Fits.ok` and `Fits.reason`.

    Parameters
    ----------
    samples : array_like, list or mapping
        A 2-D array with one sample a row, or a list or mapping of samples of any lengths.
    dist : str
        The family's code, such as "gev".
    method : str, default "lmom"
        The method's code, such as "lmom" for L-moments or "ml" for maximum likelihood.
    tail : {"upper", "lower"}, default "upper"
        Whether large values are the rare ones, as with floods, or small ones, as with low flows.
    rate : float, default 1
        The mean number of values a year.
    zeros : {"auto", "conditional", "keep"}, default "auto"
        "conditional" fits the positive values and adds the share of zeros as a probability. "keep" treats zeros as
        ordinary values. "auto" is conditional where zero is the lowest value and either occurs more than once or is a
        value that the family cannot take.
    **options
        The method's options, as in `fit`, such as ``orders=(-0.5, 0.5)``.

    Returns
    -------
    Fits
        The parameters, quantiles and design values of every sample.

    Raises
    ------
    FreqError
        If there is no sample, or the family, method or options are not valid.

    Examples
    --------
    >>> fits = fit_many([[3, 9, 4, 6, 5], [2, 2, 2, 2, 2]], "gum", "lmom")
    >>> fits.ok.tolist(), fits.return_level([10, 100]).shape
    ([True, False], (2, 2))
    """
    model, recurrence = Model.of(dist, method, options), Recurrence(tail, rate)
    one_of(zeros, "zeros", engine.ZERO_RULES)
    names = list(samples) if isinstance(samples, Mapping) else []
    if isinstance(samples, Mapping):
        samples = list(samples.values())
    if isinstance(samples, list | tuple):
        rows = [_row(sample) for sample in samples]
        if rows and all(row.ndim == 1 for row in rows):
            if model.prior:
                solutions = solve_blends(model, recurrence, rows, names, zeros)
            else:
                solutions = engine.solve_ragged(model.estimator, rows, zeros)
            return Fits(model, recurrence, rows, solutions, unsaid_notes(samples, tail, rate))
    table = floats(samples, "The samples")
    if table.ndim != 2 or not len(table):
        raise FreqError(
            f"fit_many needs at least one sample, a sample a row, not an array of shape {table.shape}. "
            "For one sample, use fit."
        )
    if model.prior:
        return Fits(model, recurrence, table, solve_blends(model, recurrence, list(table), names, zeros))
    return Fits(model, recurrence, table, engine.solve(model.estimator, table, zeros))


def _row(sample: Any) -> Array:
    return sample if type(sample) is np.ndarray and sample.dtype == float else floats(sample, "Each sample")
