"""The plain kind of curve: a family fitted to one complete sample."""

import math

import numpy as np

from freqcore.assessment.candidates import field_of
from freqcore.assessment.fit_notes import fit_notes
from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings, Remedy, better_model
from freqcore.assessment.verdict_reasons import Fault, disagreement, faults_of, judged_period, rival_values, span_of
from freqcore.curves.across_families import across_families
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.curves.kind import Section
from freqcore.curves.method_words import METHOD_WORDS
from freqcore.errors import Note
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array
from freqcore.printing import mixed
from freqcore.uncertainty.band import DEFAULT_KIND, KINDS, Limits, prepare
from freqcore.wording import figure


class SampleFit(Fit):
    _kind_name = "A fit that is not by Bulletin 17C"
    _of_sample = True
    _band_kinds = tuple(kind for kind in KINDS if kind != "ema")

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        if kind == "across_families":
            own = self._limits(level, DEFAULT_KIND, replicates, seed)
            return across_families(self._fitted, self._context, own, seed)
        return prepare(self._fitted, level, kind, replicates, seed)

    def _own_notes(self) -> tuple[Note, ...]:
        return fit_notes(self._fitted)

    def _examined(self) -> Findings:
        fitted, context = self._fitted, self._context
        if not context.independent:
            reason = "Consecutive values of a continuous record are not independent, so this fit gives no design value."
            return Findings(
                [Fault("poor", reason)], "", [Remedy("Take the annual maxima", choices={"series": "maxima"})]
            )
        own = faults_of(fitted, field_of(context), self._counted)
        shared, ways_out = sample_faults(context)
        T, good = judged_period(fitted), "It passes the tests of fit."
        if (others := rival_values(fitted, field_of(context), np.array([T]))).size:
            good += f" Other families that fit give a {T:,.7g}-{self._counted} value of {span_of(others)}."
        return Findings(own + shared, good, better_model(fitted, context, own) + ways_out)

    def _faults_at(self, periods: Array) -> list[Fault]:
        return disagreement(self._fitted, field_of(self._context), periods, self._counted)

    def _method_sentences(self) -> list[str]:
        return sample_sentences(self._fitted)

    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        if not full:
            return []
        band = choice.design(self, T).band
        if not (band and band.replicates):
            note = Note.info("no_tests", "Without a simulated band, the table of tests of fit is left out.")
            return [Section("goodness", "Goodness of fit", notes=[note])]
        found = self.goodness(min(band.replicates, 999), choice.seed)
        rows = [
            ("Anderson-Darling", found.anderson_darling, found.anderson_darling_p),
            ("Kolmogorov-Smirnov", found.kolmogorov_smirnov, found.kolmogorov_smirnov_p),
            ("Probability-plot correlation", found.correlation, math.nan),
            ("Replicates of the tests that failed", found.failed, math.nan),
        ]
        return [
            Section("goodness", "Goodness of fit", tables={"Goodness of fit": mixed(rows, ["Measure", "Value", "p"])})
        ]


def sample_sentences(fitted: Fitted) -> list[str]:
    """How a family was fitted to one complete sample, and how its design values are read."""
    family, threshold, rate = fitted.family, fitted.threshold, fitted.recurrence.rate
    values = f"{fitted.n:,} values"
    if threshold is not None:
        values = f"the excesses over {figure(threshold, 5)} of {values}"
    chance, events = "1/T", ""
    if rate != 1:
        chance, events = f"1/({rate:.4g}·T)", f", since there are {rate:.4g} events a year"
    F = f"1 − {chance}" if fitted.recurrence.tail == "upper" else chance
    return [
        f"The {family.label} family was fitted to {values} by {METHOD_WORDS[fitted.model.method].how}.",
        family.convention,
        f"The value for return period T is the quantile at F = {F}{events}.",
    ]
