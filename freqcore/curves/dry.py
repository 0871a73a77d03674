"""The low-flow curve of a stream that is dry in so many years that no family can be fitted to the others."""

from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from scipy import stats

from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault
from freqcore.context import Context
from freqcore.curves.curve import Fit
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.uncertainty.band import DISTRIBUTION_FREE, Limits
from freqcore.wording import figure

COUNTED = "Dry years counted, with no family"
_FEWEST_ZEROS = 2


def dries_up(context: Context, model: Model, zeros: str) -> bool:
    """Whether these are low flows, and their zeros are why the model has no fit."""
    if context.recurrence.tail != "lower" or context.floor != 0 or not context.independent:
        return False
    if zeros not in ("auto", "conditional"):
        return False
    flowing = context.values[context.values > 0]
    dry = context.values.size - flowing.size
    too_few = flowing.size < model.estimator.minimum_size or not np.ptp(flowing)
    return dry >= _FEWEST_ZEROS and (too_few or dry >= flowing.size)


class Ranked(Fitted):
    """The values by their ranks, in place of a distribution. Whatever needs parameters is told why there are none."""

    def __init__(self, model: Model, context: Context) -> None:
        flowing = np.sort(context.values[context.values > 0])
        zeros = context.values.size - flowing.size
        vars(self).update(model=model, sample=flowing, zeros=zeros, recurrence=context.recurrence, floor=0.0)

    @property
    def theta(self) -> NoReturn:
        raise FreqError(
            f"This needs a fitted family, and none can be fitted: {self.zeros:,} of {self.n:,} values are zero. "
            "Average over more days, or take a wetter season."
        )

    def quantile(self, p: Probabilities) -> Array:
        """The smallest value that at least this share of the record does not exceed."""
        return self.values[np.searchsorted(np.arange(1, self.n + 1) / self.n, p.below)]

    def cdf(self, x: Array) -> Probabilities:
        return Probabilities(np.searchsorted(self.values, x, side="right") / self.n)


class DryFit(Fit):
    _kind_name = "A curve that counts dry years"
    _band_kinds = ()

    def __init__(self, model: Model, context: Context) -> None:
        # The reason for a suggested family does not hold where none is fitted.
        notes = tuple(note for note in context.notes if note.code != "suggested")
        super().__init__(Ranked(model, context), context._replace(notes=notes))

    @property
    def params(self) -> dict[str, float]:
        """Empty, since no family was fitted."""
        return {}

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What was done to the sample, and why no family was fitted."""
        message = f"{self._count} No family can be fitted to the rest, so the curve is read from the ranked values."
        return (*self._context.notes, Note("dry", f"{message} If these zeros stand for missing data, remove them."))

    def notes_at(self, T: Any) -> tuple[Note, ...]:
        """None, since nothing is extrapolated."""
        return ()

    @property
    def _label(self) -> str:
        return COUNTED

    def _headline(self) -> str:
        return f"{COUNTED}: zero in {self._fitted.zeros:,} of {self.n:,}"

    @property
    def _count(self) -> str:
        return (
            f"The low flow is zero in {self._fitted.zeros:,} of {self.n:,} {'years' if self.rate == 1 else 'values'}."
        )

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        """How many values lie below a quantile is binomial, whatever their distribution, so two ranks bound it."""
        by_rank = np.concatenate([[0.0], self._fitted.values, [np.inf]])

        def at(p: Probabilities) -> Array:
            fewest, most = stats.binom.ppf([[(1 - level) / 2], [(1 + level) / 2]], self.n, p.below)
            return by_rank[np.array([fewest, most + 1]).clip(0, self.n + 1).astype(int)]

        return Limits(at, level, DISTRIBUTION_FREE)

    def _examined(self) -> Findings:
        shared, ways_out = sample_faults(self._context)
        own = []
        if self.zero_share < 0.5:  # so the usual table has a value above zero
            reason = f"Below a return period of {self._zero_from}, its values are single observations."
            own.append(Fault("doubtful", reason, "ranked"))
        return Findings(own + shared, self._count, ways_out)

    @property
    def _zero_from(self) -> str:
        return figure(1 / (self.rate * self.zero_share), 3)

    def _method_sentences(self) -> list[str]:
        return [
            f"{self._count} No family could be fitted to the rest.",
            f"The design value is zero at every return period from {self._zero_from} up. At a shorter one, it is the "
            "smallest observation that so large a share of the record does not exceed.",
        ]


def counts_dry_years(fit: Fit) -> bool:
    """Whether the curve is one that has no family."""
    return isinstance(fit, DryFit)
