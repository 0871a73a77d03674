"""Whether the product would warn against a model on this record. The advice never recommends one that it would."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from freqcore.assessment.fit_notes import method_warnings
from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.suggestion import suggestion_for
from freqcore.assessment.verdict import faults_in
from freqcore.assessment.verdict_reasons import Fault
from freqcore.context import Context
from freqcore.curves.curve import Fit, fitted_of
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model

COMMON_PERIODS = (2.0, 10.0)
_MOST_OFF = 0.15  # from the suggested model's values at those periods
_OF_THE_FIT = ("outside_support", "no_mean")  # warnings that the verdict may pass over
# Where the suggested model has these doubts too, they belong to the record and no choice escapes them.
_UNAVOIDABLE = ("apart", "imprecise")
_MISFITS = ("test", "light_tail", "heavy_tail", "apart", "imprecise")
_MOST_JUDGED = 8


class Judge:
    """`trusting` the family, only the method's own warnings count.

    `on_rivers`, a test of fit must find the pair poor, and not merely doubtful. Held-out years show that most of a
    pair's gain comes from the short records that it does not follow closely; see docs/orders.md.
    """

    def __init__(self, context: Context, zeros: str, trusting: bool, on_rivers: bool) -> None:
        self._context, self._zeros, self._trusting, self._on_rivers = context, zeros, trusting, on_rivers
        self._fits: dict[Model, Fit] = {}
        self.suggested = suggestion_for(context).model
        self.common = [T for T in COMMON_PERIODS if T * context.recurrence.rate > 1]

    def fit(self, model: Model) -> Fit:
        if model not in self._fits:
            self._fits[model] = fit_model(self._context, model, self._zeros)
        return self._fits[model]

    @cached_property
    def suggested_fit(self) -> Fit | None:
        with suppress(FreqError):
            return self.fit(self.suggested)
        return None

    def shifts(self, model: Model, periods: list[float]) -> list[float]:
        """The model's design values over those of the suggested model, less 1; empty if they have no such ratio."""
        usual = self.suggested_fit
        if usual is None or fitted_of(usual).floor < 0 or not (theirs := np.ravel(usual.return_level(periods))).all():
            return []
        return (self.fit(model).return_level(periods) / theirs - 1).tolist()

    def _quick_objection(self, model: Model) -> str:
        try:
            if warnings := method_warnings(fitted_of(self.fit(model))):
                return warnings[0].message
        except FreqError as error:
            return str(error)
        for T, shift in zip(self.common, [] if self._trusting else self.shifts(model, self.common), strict=False):
            if abs(shift) > _MOST_OFF:
                side = "below" if shift < 0 else "above"
                return f"Its value at T = {T:g} is {abs(shift):.0%} {side} the suggested model's."
        return ""

    def objection(self, model: Model) -> str:
        """The gravest thing that would be said against the model, in a sentence; empty if there is none."""
        if (quick := self._quick_objection(model)) or self._trusting:
            return quick
        found = [fault.reason for fault in self._faults(model) if not self._is_tolerated(fault)]
        return next(iter([*found, *(note.message for note in self.fit(model).notes if note.code in _OF_THE_FIT)]), "")

    def doubt(self, model: Model) -> str:
        """What the verdict will say of a model that is sound all the same; empty if nothing."""
        return "" if self._trusting else next((fault.reason for fault in self._faults(model)), "")

    def _is_tolerated(self, fault: Fault) -> bool:
        return self._on_rivers and fault.level == "doubtful" and fault.code in _MISFITS

    def _faults(self, model: Model) -> list[Fault]:
        shared, _ = sample_faults(self._context)
        own = [fault for fault in faults_in(self.fit(model).verdict) if fault not in shared]
        if not (self.suggested_fit and any(fault.code in _UNAVOIDABLE for fault in own)):
            return own
        usual = {(fault.code, fault.level) for fault in faults_in(self.suggested_fit.verdict)}
        return [fault for fault in own if fault.code not in _UNAVOIDABLE or (fault.code, fault.level) not in usual]

    def first_sound(self, models: list[Model]) -> Model | None:
        """A verdict takes some time, so only the first few that pass the quick checks get one."""
        likely = (model for model in models if not self._quick_objection(model))
        return next(
            (model for _, model in zip(range(_MOST_JUDGED), likely, strict=False) if not self.objection(model)), None
        )
