"""What each kind of curve supplies: its limits, its faults and its sections. `Fit` builds all else on these."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault
from freqcore.context import Context
from freqcore.errors import Note
from freqcore.estimation.estimator import NoBand, NoVariance
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.series.chronology import Chronology
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import DEFAULT_KIND, KINDS, Limits, checked

if TYPE_CHECKING:
    from freqcore.curves.curve import Fit
    from freqcore.curves.design_values import BandChoice


class Section(NamedTuple):
    """A part of a result that only some curves or requests have. Pages, commands and reports show each alike."""

    id: str
    title: str
    sentences: Sequence[str] = ()
    tables: Mapping[str, pd.DataFrame] = {}
    keys: Mapping[str, Any] = {}  # for JSON
    rows: Sequence[Mapping[str, Any]] = ()  # for CSV: further columns, a row a return period
    notes: Sequence[Note] = ()


class CurveKind:
    _kind_name: str  # at the start of a sentence
    # Whether the curve rests on its complete sample and nothing else, as simulations and standard errors assume.
    _of_sample = False
    _band_kinds: tuple[str, ...]
    _chronology: Chronology | None = None
    _adjusted: Array | None = None  # the values that the curve describes, if not those observed
    _censored_below = -np.inf  # values under it count only as being low

    def __init__(self, fitted: Fitted, context: Context) -> None:
        self._fitted, self._context, self._sample = fitted, context, context.sample
        self._kept_limits: dict[tuple[float, str, int, int], Limits] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Limits hold functions, which cannot be pickled. They are made again from their seed."""
        return vars(self) | {"_kept_limits": {}}

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        """Of one of `_band_kinds`, or of the default kind."""
        raise NotImplementedError

    def _examined(self) -> Findings:
        """At the usual return periods, and leaving aside the band."""
        raise NotImplementedError

    def _faults_at(self, periods: Array) -> list[Fault]:
        """At any further return periods that a table has."""
        return []

    @cached_property
    def _findings(self) -> Findings:
        return self._examined()

    def _own_notes(self) -> Sequence[Note]:
        return ()

    def _own_notes_at(self, periods: Array) -> Sequence[Note]:
        return ()

    def _method_sentences(self) -> list[str]:
        """How the curve was made, for a report."""
        raise NotImplementedError

    def _sections(self, choice: "BandChoice", T: float, full: bool) -> list[Section]:
        """`T` is the return period of most interest. Only a report wants them in `full`."""
        return []

    @property
    def _of_one_record(self) -> bool:
        """Whether it is fitted to one complete sample, with a prior or not, as workings and predictive values need."""
        return self._of_sample

    @property
    def _label(self) -> str:
        return self._fitted.model.label

    @property
    def _period_unit(self) -> str:
        own_rate = self._sample and self._sample.rate == self._fitted.recurrence.rate
        return self._sample.period_unit if self._sample and own_rate else "years"

    @property
    def _counted(self) -> str:
        """As in "100-year"."""
        return self._period_unit.removesuffix("s")

    def _annual_chance(self, periods: Array) -> Array:
        """Of at least one value so extreme. Events come as a Poisson process, so for them it is below 1/T."""
        sample, recurrence = self._sample, self._fitted.recurrence
        if sample and not sample.independent:
            return np.full(periods.shape, np.nan)
        if sample and sample.observed_years and self._period_unit == "events":
            return -np.expm1(-len(sample.values) / sample.observed_years / periods)
        if (sample and sample.observed_years) or recurrence.rate != 1 or recurrence.events:
            return -np.expm1(-1 / periods)
        return 1 / periods

    @property
    def _companions(self) -> Mapping[str, "Fit"]:
        return {}

    def _predictive(self, p: Probabilities, replicates: int, seed: int) -> Array:
        if not self._of_one_record:
            raise NoBand(f"{self._kind_name} has no calibrated draws. Fit the station's gauged values alone.")
        # The level settles how far the search for the draws goes, so the answer must not follow the band's.
        limits = self._limits(0.9, DEFAULT_KIND, replicates, seed)
        if limits.kind not in ("calibrated", "blended") or not limits.draws:
            raise NoBand("A family with several shapes has no predictive value. Choose one with three parameters.")
        return limits.draws.predictive(p)

    def _require_variance(self) -> None:
        if not self._of_sample:
            raise NoVariance(f"{self._kind_name} has no standard errors. Use its band.")

    def _limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        """A chart and its table ask for the same replicates, so the last few sets are kept."""
        require_independence(self._sample)
        request = level, kind, replicates, seed = checked(level, kind, replicates, seed)
        if kind not in (DEFAULT_KIND, *self._band_kinds):
            raise NoBand(f"{self._kind_name} does not have this kind of band. Choose the default kind.")
        if request not in self._kept_limits:
            limits = self._new_limits(*request)
            latest = list(self._kept_limits.items())[-len(KINDS) :]
            self._kept_limits = dict([*latest, (request, limits)])
        return self._kept_limits[request]


def require_independence(sample: Sample | None) -> None:
    if sample and not sample.independent:
        raise NoBand(
            "Consecutive values of a continuous record are not independent, so limits or simulations would "
            "overstate what is known. For design values, choose annual extremes or events."
        )
