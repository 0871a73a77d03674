"""The curve of a record whose ratios are blended with those of other rivers."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from freqcore.assessment.blend_checks import blended_field, require_blendable
from freqcore.assessment.candidates import Field
from freqcore.assessment.fit_notes import fit_notes
from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings, Remedy
from freqcore.assessment.verdict_reasons import Fault, disagreement, faults_of, judged_period
from freqcore.context import Context, solved
from freqcore.curves.across_families import envelope
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.curves.kind import Section
from freqcore.curves.stationary import sample_sentences
from freqcore.errors import Note
from freqcore.estimation.blend import Blend
from freqcore.estimation.flood_prior import FLOOD_PRIOR, MOST_VARIABLE
from freqcore.estimation.model import Model
from freqcore.estimation.prior import NUMBERS, RatioPrior, for_record
from freqcore.estimation.ratio_errors import sample_ratios, with_ratios
from freqcore.numerics.arrays import Array, quiet
from freqcore.printing import fixed, mixed
from freqcore.uncertainty.band import DEFAULT_KIND, Limits, prepare
from freqcore.wording import amount, figure, listed

OWN_CURVE = "Use the record's own curve"
_FAR_FROM_PRIOR = 1e-4  # the chance below which the verdict is poor
_STEP = 1e-3


class Blending(NamedTuple):
    """What a blend did. Ratios are L-Cv and L-skewness."""

    prior: RatioPrior
    own: Array
    blended: Array
    n: int  # values behind the record's own ratios
    share: float  # of what is known of the growth factor at the customary period, the part that the record gives
    chance: float  # that a record from one of the prior's rivers lies further from it

    @property
    def worth(self) -> float:
        """How many more values of its own would tell as much of that growth factor as the prior does."""
        return self.n * (1 / self.share - 1)


class BlendedFit(Fit):
    _kind_name = "A blend"
    _band_kinds = ("across_families",)  # its own band answers to the default kind

    def __init__(self, model: Model, context: Context, zeros: str) -> None:
        assert model.prior
        require_blendable(context, model.prior)
        if model.options:
            name, values = context.sample and context.sample.station, context.values - (context.threshold or 0)
            model = model.with_prior(for_record(model.prior, name, values))
        super().__init__(solved(model, context, zeros), context)

    @property
    def _of_one_record(self) -> bool:
        return True

    @cached_property
    @quiet
    def _blending(self) -> Blending:
        fitted, blend, n = self._fitted, self._fitted.model.estimator, self._fitted.sample.size
        assert isinstance(blend, Blend)
        _, own = sample_ratios(fitted.sample)
        landed = blend.blended(own, n)
        # How the growth factor follows each ratio turns their covariances into its variance.
        moved = with_ratios(fitted.family, 1.0, landed + _STEP * np.vstack([np.eye(2), -np.eye(2)])).theta
        growth = fitted.family.quantile(fitted.recurrence.probabilities(judged_period(fitted)), moved)
        slopes, alone = growth[:2] - growth[2:], blend.sampling_error(n)
        share = float(slopes @ blend.weights(n) @ alone @ slopes / (slopes @ alone @ slopes))
        before, after = (np.array([np.exp(log_cv), skewness]) for log_cv, skewness in (own, landed))
        return Blending(blend.prior, before, after, n, share, float(blend.chance_of(own, n)))

    @cached_property
    def _field(self) -> Field:
        return blended_field(self._fitted, self._context)

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        if kind == DEFAULT_KIND:
            return prepare(self._fitted, level, kind, replicates, seed)
        others = (rival.fitted for rival in self._field.rivals if rival.model.dist != self.dist)
        rivals = {each.model: prepare(each, level, DEFAULT_KIND, replicates, seed) for each in others}
        return envelope(self._fitted.model, self._limits(level, DEFAULT_KIND, replicates, seed), rivals)

    def _own_notes(self) -> tuple[Note, ...]:
        return (*fit_notes(self._fitted), *self._blending.prior.notes)

    def _examined(self) -> Findings:
        if not self._context.independent:
            reason = "Consecutive values of a continuous record are not independent, so this fit gives no design value."
            way = Remedy("Take the annual maxima", choices={"series": "maxima"})
            return Findings([Fault("poor", reason)], "", [way])
        own = faults_of(self._fitted, self._field, self._counted)
        if self._blending.chance < _FAR_FROM_PRIOR:
            own = [fault._replace(level="poor") if fault.code == "unlike_prior" else fault for fault in own]
        own += self._too_variable()
        shared, ways_out = sample_faults(self._context)
        good = "The record is like the rivers that it borrows from, and the family passes the test of fit."
        return Findings(own + shared, good, self._ways_out(own) + ways_out)

    def _too_variable(self) -> list[Fault]:
        """A short record of a desert river mostly lacks its great floods, so only its spread gives it away."""
        if self._blending.prior != FLOOD_PRIOR or (l_cv := self._blending.own[0]) <= MOST_VARIABLE:
            return []
        reason = (
            f"These floods vary more (L-Cv {l_cv:.2f}) than those of nearly all the rivers that lend to them. On such "
            "a river, as in a desert, the upper limit is often too low."
        )
        return [Fault("doubtful", reason, "very_variable")]

    def _ways_out(self, own: list[Fault]) -> list[Remedy]:
        """A family that fails its test would fail it unblended too, so that fault calls for another family."""
        ways, rivals = [], sorted(self._field.rivals, key=lambda rival: rival.behind)
        if any(fault.code != "test" for fault in own) and self._fitted.unblended:
            ways.append(Remedy(OWN_CURVE, Model.of(self.dist, "lmom")))
        if any(fault.code == "test" for fault in own) and rivals and rivals[0].model.dist != self.dist:
            likeliest = Model.of(rivals[0].model.dist, "blend")
            ways.append(Remedy(f"Use {likeliest.label}", likeliest))
        return ways

    def _faults_at(self, periods: Array) -> list[Fault]:
        return disagreement(self._fitted, self._field, periods, self._counted)

    def _method_sentences(self) -> list[str]:
        prior = self._blending.prior
        fitted, *rest = sample_sentences(self._fitted)
        numbers = (
            f"The prior is from {_source(prior)}. It has an L-Cv of {figure(prior.l_cv, 3)} and an L-skewness of "
            f"{figure(prior.l_skewness, 3)}, standard deviations of {figure(prior.log_cv_sd, 2)} in ln L-Cv and "
            f"{figure(prior.skewness_sd, 2)} in L-skewness, and a correlation of {figure(prior.correlation, 2)}."
        )
        return [fitted, numbers, *rest]

    @quiet
    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        found, alone, usual = self._blending, self._fitted.unblended, judged_period(self._fitted)
        prior, unit = found.prior, "years" if self.rate == 1 and self._period_unit == "years" else "values"
        sentences = [
            f"The record's L-Cv and L-skewness are blended with those of {_source(prior)}. The mean is its own.",
            f"The curve's shape rests {found.share:.0%} on the record's {found.n:,} {unit}; the other rivers are worth "
            f"about {found.worth:,.0f} more.",
        ]
        value = float(alone.level(alone.recurrence.probabilities(usual))) if alone else np.nan
        if alone:
            sentences.append(
                f"The record alone gives a {usual:,.7g}-{self._counted} value of {amount(value, self.unit)}."
            )
        rows = {"own": found.own, "prior": np.array([prior.l_cv, prior.l_skewness]), "blended": found.blended}
        names = ("The record alone", "The other rivers", "The blend")
        cells = ([name, *(fixed(each, 3) for each in row)] for name, row in zip(names, rows.values(), strict=True))
        keys: dict[str, object] = {
            "prior": {name: getattr(prior, name) for name in (*NUMBERS, "source", "stations", "attributes")},
            **{
                name: dict(zip(("l_cv", "l_skewness"), rows[name].tolist(), strict=True)) for name in ("own", "blended")
            },
            "record_share": found.share,
            "years_worth": found.worth / self.rate,
            "return_period": usual,
            "record_alone": value,
        }
        table = mixed(cells, ["Ratios of", "L-Cv", "L-skewness"])
        return [
            Section("blend", "The blend", [" ".join(sentences)], {"Ratios before and after": table}, {"blend": keys})
        ]


def _source(prior: RatioPrior) -> str:
    return f"{prior.source}, allowing for {listed(prior.attributes)}" if prior.attributes else prior.source


def blending_of(fit: Fit) -> Blending | None:
    """What the blend did, if the curve is one."""
    return fit._blending if isinstance(fit, BlendedFit) else None
