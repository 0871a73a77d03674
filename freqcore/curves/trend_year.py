"""The curve of a changing model in one year."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from freqcore.assessment.candidates import field_of
from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault, faults_of, too_large
from freqcore.context import context_of
from freqcore.curves.curve import Fit
from freqcore.distributions import FAMILIES
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, quiet
from freqcore.uncertainty.band import Limits

if TYPE_CHECKING:
    from freqcore.curves.trend import Trend


class TrendAt(Fit):
    """It is judged as any fit is, on the record adjusted to its year: each value keeps its own year's probability."""

    _adjusted: Array
    _kind_name = "A changing model"
    _band_kinds = ("profile",)

    @quiet
    def __init__(self, trend: "Trend", covariate: float) -> None:
        self._trend, self.covariate = trend, covariate
        context, family = trend._context, FAMILIES[trend.dist]
        theta = np.array(family.from_params(*map(np.float64, trend._params_at(covariate).values())), dtype=float)
        self._adjusted = family.quantile(trend._cdf(context.values, trend.covariate), theta)
        if not (np.isfinite(theta).all() and theta[1] > 0):
            raise FreqError("So far beyond the record the model gives no finite value. Choose a nearer year.")
        model = Model.of(trend.dist, "ml")
        super().__init__(
            Fitted(model, theta, np.sort(self._adjusted), 0, context.recurrence, floor=context.floor), context
        )

    @property
    def _label(self) -> str:
        return f"{self._fitted.family.label} at {self.covariate:g}"

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        return Limits(partial(self._trend._profile_limits, self.covariate, level), level, "profile")

    def _own_notes(self) -> tuple[Note, ...]:
        return self._trend.notes_at(self.covariate)

    def _own_notes_at(self, periods: Array) -> tuple[Note, ...]:
        return self._own_notes()

    def _examined(self) -> Findings:
        faults = too_large(replace(self._fitted, sample=np.sort(self._context.values)), "year")
        if self._own_notes():
            faults.append(Fault("doubtful", "It carries the change beyond the record, which cannot confirm that."))
        good = (
            "With the change allowed for, it passes the tests of fit, and no family that fits as well is far from it."
        )
        return Findings([*faults, *self._faults_when_adjusted()], good)

    def _faults_when_adjusted(self) -> list[Fault]:
        if not (np.isfinite(self._adjusted).all() and np.ptp(self._adjusted) > 0):
            return [Fault("poor", "The record cannot be adjusted to this year, so the fit could not be tested.")]
        sample = self._trend.sample
        context = context_of(replace(sample, values=pd.Series(self._adjusted, sample.values.index)))
        own = [fault for fault in faults_of(self._fitted, field_of(context)) if fault.code != "too_large"]
        shared, _ = sample_faults(context)
        return [
            fault._replace(reason=f"With the record adjusted to this year, {fault.reason[0].lower()}{fault.reason[1:]}")
            if fault.code in ("outside_support", "unlikely_extreme", "change")
            else fault
            for fault in (*own, *shared)
        ]
